"""The room for empties that a weekly plan's cargo leaves, on its legs and on real voyages."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cache

from linerplan.case.columns import fold
from linerplan.case.dated_schema import VoyageCall
from linerplan.case.schema import Case
from linerplan.errors import Problem, listing
from linerplan.plan.types import Leg, Plan, ServicePlan


def room_on(case: Case, service: ServicePlan, leg: Leg) -> float:
    """What the cargo leaves, of slots and of deadweight."""
    room = (service.capacity or 0) - leg.laden
    tare = max((kind.tare / kind.slots for kind in case.box_types), default=0)
    if service.deadweight and tare:
        room = min(room, leg.empty + math.floor((service.deadweight - (leg.weight or 0)) / tare))
    return max(0.0, round(room, 6))


def with_rooms(
    case: Case, plan: Plan, start: date, doubts: list[Problem]
) -> tuple[VoyageCall, ...]:
    """The case's voyages, with each blank room filled in from its service in the plan."""
    services = {fold(service.service): service for service in plan.services}
    rooms = cache(lambda name: [room_on(case, services[name], x) for x in services[name].legs])
    filled, unplanned = list[VoyageCall](), list[VoyageCall]()
    for calls in case.voyages_of.values():
        ports = [None, *(call.port for call in calls), None]
        calling = [name for name, x in services.items() if set(ports[1:-1]) <= set(x.rotation)]
        for at, call in enumerate(calls):
            name = fold(call.service) if call.service else calling[0] if len(calling) == 1 else ""
            if call.room is not None:
                filled.append(call)
            elif name in services:
                legs = _legs_sailed(services[name].rotation, *ports[at : at + 3])
                filled.append(replace(call, room=min(rooms(name)[leg] for leg in legs)))
            else:
                unplanned += [call] * (call.date >= start)
                filled.append(replace(call, room=0.0))
    if unplanned:
        names = listing(dict.fromkeys(call.service or call.ship for call in unplanned))
        fault = (
            f"the weekly plan has no service for {names}, so those calls have no room for empties"
        )
        remedy = "Fill in their room, or their service."
        doubts.append(case.problem("voyages", unplanned[0], "room", fault, remedy, is_error=False))
    return tuple(filled)


def _legs_sailed(
    rotation: Sequence[str], before: str | None, port: str | None, after: str | None
) -> list[int]:
    """The legs of the rotation from a call to the ship's next: several, if it omits some calls."""
    size = len(rotation)

    def steps(start: int, end: str | None, way: int) -> int:
        return next((n for n in range(1, size) if rotation[(start + way * n) % size] == end), size)

    # Of two calls at the port, it is the one nearest to those before and after it.
    starts = [at for at in range(size) if rotation[at] == port]
    starts = starts or [at for at in range(size) if rotation[at] == before]
    if not starts:
        return list(range(size))
    start = min(starts, key=lambda at: steps(at, before, -1) + steps(at, after, 1))
    count = steps(start, after, 1)
    return [(start + n) % size for n in range(count if count < size else 1)]
