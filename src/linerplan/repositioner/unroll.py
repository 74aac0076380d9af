"""A weekly plan, repeated over dated weeks: its ships' calls, and the boxes that its cargo moves."""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

from linerplan.case.boxes import boxes_of
from linerplan.case.dated_schema import Forecast, VoyageCall
from linerplan.case.schema import Case
from linerplan.errors import refuse
from linerplan.plan.types import Flow, Plan, ServicePlan
from linerplan.repositioner.rooms import room_on
from linerplan.repositioner.yards import YardFigures
from linerplan.sea.zones import zone_of

_DAY_ZERO = date(2001, 1, 1)
"""The Monday from which timetables are unrolled, so that a ship keeps its name from day to day."""
_LEAST_DAYS = 84


def natural_days(plan: Plan) -> int:
    return max(_LEAST_DAYS, 2 * 7 * max((s.ships or 0 for s in plan.services), default=0))


def _call_days(case: Case, service: ServicePlan) -> list[int]:
    """The local day on which each call begins. Crossing the date line does not turn the order."""
    arrivals = service.as_sailed().times[::2]
    if not arrivals:
        raise refuse(
            f"service {service.service} has no timetable, since the case has no vessels",
            "Add a vessels table, or give voyages and a forecast.",
        )
    days: list[int] = []
    for port, hours in zip(service.rotation, arrivals, strict=True):
        local = math.floor((hours + zone_of(case.port(port)).standard) / 24 + 1e-6)
        days.append(
            min(max(local, days[-1]), days[0] + 7 * (service.ships or 1)) if days else local
        )
    return days


def voyages(case: Case, plan: Plan, start: date, days: int) -> Iterator[VoyageCall]:
    """Each ship's calls, from the round trip before the horizon."""
    first = (start - _DAY_ZERO).days
    for service in plan.services:
        call_days, trip = _call_days(case, service), 7 * (service.ships or 1)
        for ship in range(service.ships or 1):
            begun = first - trip - (first - call_days[0] - 7 * ship) % trip
            for origin in range(begun, first + days, trip):
                for leg, day in zip(service.legs, call_days, strict=True):
                    yield VoyageCall(
                        ship=f"{service.service}-{ship + 1}",
                        port=leg.origin,
                        date=_DAY_ZERO + timedelta(days=origin + day - call_days[0]),
                        room=room_on(case, service, leg),
                    )


def cargo_on_links(case: Case, plan: Plan) -> list[float]:
    """By row of links, the slots a week that the cargo takes."""
    laden = {link.link: link.laden for link in plan.links or ()}
    return [laden.get(name, 0.0) for name in case.link_names]


def _loaded_and_landed(flow: Flow, call_days: dict[str, list[int]]) -> tuple[int, int]:
    """The day of loading, in some week, and the days until it is discharged."""
    first, last = flow.path[0], flow.path[-1]
    loaded = 0 if first.link is not None else call_days[first.service][first.board_call]
    transit = math.ceil(flow.transit_days or 0)
    if last.link is None:  # It lands on the weekday of its last ship's call.
        transit = math.floor(flow.transit_days or 0)
        transit += (call_days[last.service][last.leave_call] - loaded - transit + 1) % 7 - 1
    return loaded, max(transit, 0)


def forecast(case: Case, plan: Plan, start: date, days: int) -> Iterator[Forecast]:
    if case.empty_balance != "given":
        yield from _of_cargo(case, plan, start, days)
    for pool in boxes_of(case).pools:
        for port, boxes in zip(case.index, pool.empties.tolist(), strict=True):
            for day in range(-start.weekday(), days, 7) if boxes else ():
                yield Forecast(
                    week=start + timedelta(days=day), port=port, box_type=pool.box_type,
                    need=max(-boxes, 0), returns=max(boxes, 0),
                )  # fmt: skip


def _whole(mean: float, week: int) -> float:
    """No order can be for part of a box, so 2.5 boxes a week are 2 and 3 by turns."""
    return float(math.floor(mean * (week + 1) + 0.5) - math.floor(mean * week + 0.5))


def _of_cargo(case: Case, plan: Plan, start: date, days: int) -> Iterator[Forecast]:
    """Boxes that were taken before the start come back all the same."""
    call_days = {service.service: _call_days(case, service) for service in plan.services}
    figures, first = YardFigures(case, []), (start - _DAY_ZERO).days
    pickup_days, return_days = figures["pickup_days"], figures["return_days"]
    kinds = {pool.box_type: k for k, pool in enumerate(boxes_of(case).pools)}
    weekly: dict[tuple[str, str, str | None, int, int], float] = defaultdict(float)
    for flow in plan.cargo:
        loaded, transit = _loaded_and_landed(flow, call_days)
        weekly[flow.origin, flow.destination, flow.box_type, loaded % 7, transit] += flow.volume
    for (origin, destination, box_type, weekday, transit), mean in weekly.items():
        before = int(pickup_days[kinds[box_type], case.index[origin]])
        away = before + transit + int(return_days[kinds[box_type], case.index[destination]])
        for taken in range((weekday - before - first + away) % 7 - away, days, 7):
            if not (boxes := _whole(mean, (first + taken + before) // 7)):
                continue
            if taken >= 0:
                yield Forecast(
                    date=start + timedelta(days=taken), port=origin, box_type=box_type, need=boxes,
                    destination=destination, transit_days=transit,
                )  # fmt: skip
            else:
                back = start + timedelta(days=taken + away)
                yield Forecast(date=back, port=destination, box_type=box_type, returns=boxes)
