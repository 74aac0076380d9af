"""Why required cargo or empties cannot be served."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from linerplan.arrays import Floats
from linerplan.case.links import has_types
from linerplan.case.periods import GRACE_HOURS
from linerplan.case.schema import PER_BOX, Case
from linerplan.errors import InfeasibleError, figure, listing
from linerplan.flow.finder import Prices
from linerplan.flow.paths import PathModel

_MOST_LINES = 8
_MUST = 1_000


def soften(case: Case) -> Case:
    """The case in which nothing is required and the only cost is falling short of what was.

    A missing empty costs less than a box left behind, so that the blame falls on the port.
    """

    def free(row: Any, blank_lease: float | None) -> dict[str, Any]:
        costs = {name: getattr(row, name) for name in PER_BOX if name != "empties"}
        zeroed: dict[str, Any] = {
            name: None if cost is None else 0.0 for name, cost in costs.items()
        }
        return zeroed | {"lease_cost": blank_lease if row.lease_cost is None else 0.0}

    return replace(
        case,
        ports=tuple(
            replace(port, call_cost=0, call_cost_per_slot=0, **free(port, 0.5))
            for port in case.ports
        ),
        port_boxes=tuple(replace(row, **free(row, None)) for row in case.port_boxes),
        demand=tuple(
            replace(lane, rate=0.0, penalty=float(lane.required), required=False)
            for lane in case.demand
        ),
        vessels=tuple(
            replace(
                vessel,
                daily_cost=0,
                suez_fee=vessel.suez_fee and 0.0,
                panama_fee=vessel.panama_fee and 0.0,
                kiel_fee=vessel.kiel_fee and 0.0,
            )
            for vessel in case.vessels
        ),
        settings=replace(
            case.settings,
            rate_per_mile=0,
            laden_cost_per_mile=0,
            empty_cost_per_mile=0,
            fuel_price=0,
            carbon_price=0,
        ),
        links=tuple(
            replace(link, cost=link.cost and 0.0, empty_cost=link.empty_cost and 0.0)
            for link in case.links
        ),
    )


def timeless(case: Case) -> Case:
    """The case without transit limits and crane speeds, in which no plan earns less."""
    if not case.boxes_feel_the_clock:
        return case
    return replace(
        case,
        ports=tuple(replace(port, moves_per_hour=None) for port in case.ports),
        demand=tuple(replace(lane, max_transit_days=None) for lane in case.demand),
    )


def ease(case: Case, times: float = _MUST) -> Case:
    """The case in which required cargo may be left behind, at so many `times` the best rate."""
    if not any(lane.required for lane in case.demand):
        return case
    penalty = times * max(1.0, *((lane.rate or 0) + lane.penalty for lane in case.demand))
    demand = tuple(
        replace(lane, required=False, penalty=penalty) if lane.required else lane
        for lane in case.demand
    )
    return replace(case, demand=demand)


def explain(soft: PathModel) -> InfeasibleError:
    """The shortfalls of a softened model that has been solved."""
    values = soft.solver.values()
    lines = [
        *_capped(list(_short_lanes(soft, values)), "lanes"),
        *_capped(list(_short_ports(soft, values)), "ports"),
        *_capped(list(_full_legs(soft)), "legs"),
        *_capped(list(_busy_calls(soft)), "calls"),
    ]
    return InfeasibleError("\n".join(["Not all that is required can be done.", *lines]))


def _capped(lines: list[str], what: str) -> list[str]:
    more = len(lines) - _MOST_LINES
    return [f"- {line}" for line in lines[:_MOST_LINES]] + [f"- And {more:,} more {what}."] * (
        more > 0
    )


def _short_lanes(soft: PathModel, values: Floats) -> Iterator[str]:
    case, boxes = soft.case, soft.boxes
    short = (boxes.volume - values[soft.carried]) * boxes.penalty
    called = set(soft.network.port.tolist())
    free = Prices.of_slots(np.zeros(len(soft.network)), len(boxes.pools))
    routes = [soft.finder.routes(k, free) for k in range(len(boxes.pools))]
    fastest = soft.finder.fastest_hours()
    for number in np.flatnonzero(short > 1e-6):
        lane = case.demand[number]
        missed = [
            port for port in (lane.origin, lane.destination) if case.index[port] not in called
        ]
        if missed:
            is_depot = any(case.port(port).kind == "depot" for port in missed)
            why = (
                f"no service or link reaches {' or '.join(missed)}. Add a link"
                if is_depot
                else f"no service calls at {' or '.join(missed)}. Add the call"
            )
        elif np.isinf(
            routes[boxes.pool[number]].price(boxes.origin[number], boxes.destination[number])
        ):
            box_type = boxes.pools[boxes.pool[number]].box_type
            for_type = f" for {box_type}" if has_types(case.links) else ""
            why = (
                "no service or link open to it joins the two. Give a transship_cost where they "
                f"meet, and a link in this direction with a cost{for_type}"
                if case.links
                else "no service open to it joins the two. Give a transship_cost where their services meet"
            )
        elif np.isinf(fastest[number]):
            why = "it needs more changes of ship than max_transshipments allows. Raise that"
        elif fastest[number] > boxes.limit_hours[number] + GRACE_HOURS:
            why = (
                f"at best it takes {figure(fastest[number] / 24)} days, and its limit is "
                f"{figure(boxes.limit_hours[number] / 24)}. Raise its max_transit_days"
            )
        else:
            why = "there is no room. Add capacity"
        yield (
            f"Lane {lane.origin} > {lane.destination} must carry {figure(lane.volume)} "
            f"{case.settings.unit} and falls {figure(short[number])} short: {why}, "
            "or set its required to no."
        )


def _short_ports(soft: PathModel, values: Floats) -> Iterator[str]:
    if not soft.empties:
        return
    short = values[soft.empties.leased] * (soft.boxes.table("lease_cost") > 0)
    for k, port in zip(*np.nonzero(short > 1e-6), strict=True):
        kind = soft.boxes.pools[k].box_type
        yield (
            f"Port {soft.case.ports[port].port} lacks {figure(short[k, port])} "
            f"{kind + ' ' if kind else ''}empties that cannot be shipped in, and has none to lease. "
            "Give it a lease_cost, or set empty_balance to off."
        )


def _full_legs(soft: PathModel) -> Iterator[str]:
    network, limits, duals = soft.network, soft.limits, soft.solver.duals()
    upper = soft.model.row_bounds()[1]
    for rows, name in (
        (limits.slots, "capacity"),
        (limits.plugs, "reefer_plugs"),
        (limits.tonnes, "deadweight"),
    ):
        if rows is None:
            continue
        for leg in np.unique(network.holder[duals[rows] > 1e-3]):
            a, b = (soft.case.ports[network.port[x]].port for x in (leg, network.following[leg]))
            sharing = network.service[network.holder == leg]
            service, *others = (network.services[x].service for x in sharing)
            what = f"Leg {a} > {b} of {service}" if leg < network.ship_calls else service
            shared = f", which it shares with {listing(others)}" if others else ""
            yield f"{what} is full at its {name} of {figure(upper[rows[leg]])}{shared}."


def _busy_calls(soft: PathModel) -> Iterator[str]:
    network = soft.network
    for call in (
        np.flatnonzero(soft.solver.duals()[soft.moves] > 1e-3) if soft.moves is not None else ()
    ):
        yield (
            f"The stay of {network.services[network.service[call]].service} at "
            f"{soft.case.ports[network.port[call]].port} has time for only "
            f"{figure(soft.clock.moves[call])} moves. Lengthen it, or raise moves_per_hour."
        )
