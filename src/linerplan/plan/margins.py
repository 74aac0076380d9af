"""Share a plan's money and fuel among its lanes, contracts and services. docs/answers.md says how."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from linerplan.arrays import Floats
from linerplan.case.boxes import boxes_of
from linerplan.case.schema import Case
from linerplan.plan.pricing import Moves, Stowage
from linerplan.plan.types import LaneMargin, Margin, Plan, Unshared, tidy
from linerplan.service.network import Network

FIGURES = tuple(field.name for field in fields(Margin) if field.name != "contract")
_LEAST_MILES = 1e-9  # A ride of no miles still has a share.


def with_margins(
    plan: Plan, case: Case, network: Network, stowage: Stowage, rates: Floats, empty_value: Floats
) -> Plan:
    """`empty_value` is by [pool, port]."""
    cargo, ships = stowage.cargo, len(plan.services)
    costs = _costs_by_path(case, network, cargo, empty_value)
    revenue = rates[stowage.lanes] * cargo.volume
    margin = revenue - sum(costs.values())

    path, board, leave = (column[cargo.rides[1] < network.ship_calls] for column in cargo.rides)
    service = network.service[board]
    miles = np.maximum(network.along(network.miles, board, leave), _LEAST_MILES)
    path_miles = np.bincount(path, miles, len(margin))
    earned = np.bincount(service, margin[path] * miles / path_miles[path], ships)

    burnt = np.array([x.fuel_tonnes or 0 for x in plan.services], float)
    slot_miles = miles * (cargo.volume * boxes_of(case).slots[cargo.pool])[path]
    work = np.bincount(service, slot_miles, ships)
    fuel = np.bincount(path, burnt[service] * slot_miles / work[service], len(margin))
    idle_fuel, co2 = burnt[work == 0].sum(), case.settings.fuel_co2

    by_path: dict[str, Any] = {
        "volume": cargo.volume,
        "revenue": revenue,
        **costs,
        "margin": margin,
    }
    by_path |= {"fuel_tonnes": fuel, "co2_tonnes": co2 * fuel}
    lanes = _lanes(case, stowage, by_path)
    of_empties = (
        plan.costs.empty_transport + plan.costs.empty_handling + plan.costs.leasing + plan.costs.storage
        + _changes(case, network, stowage.empties, "empty_transship_cost").sum()
        + stowage.empties.fares(network, laden=False).sum()
    )  # fmt: skip
    return replace(
        plan,
        services=tuple(
            replace(x, cargo_margin=tidy(share), contribution=tidy(share - x.cost))
            for x, share in zip(plan.services, earned, strict=True)
        ),
        lanes=lanes,
        contracts=by_contract(lanes),
        unshared=Unshared(
            empties=tidy(of_empties - costs["empties"].sum()),
            link_margin=tidy(margin[path_miles == 0].sum()),
            fuel_tonnes=tidy(idle_fuel),
            co2_tonnes=tidy(co2 * idle_fuel),
        ),
    )


def by_contract(lanes: Sequence[LaneMargin]) -> tuple[Margin, ...] | None:
    """Lanes under no contract make one entry with no name. None if no lane has a contract."""
    groups = defaultdict[str | None, list[LaneMargin]](list)
    for lane in lanes:
        groups[lane.contract].append(lane)
    if not any(groups):
        return None
    return tuple(
        Margin(contract=name, **{n: tidy(sum(getattr(x, n) for x in group)) for n in FIGURES})
        for name, group in groups.items()
    )


def _changes(case: Case, network: Network, moves: Moves, column: str) -> Floats:
    """By path, what its changes of ship cost."""
    path, board, _ = moves.rides
    change = np.flatnonzero(path[1:] == path[:-1]) + 1
    each = boxes_of(case).table(column)[moves.pool[path[change]], network.port[board[change]]]
    return moves.volume * np.bincount(path[change], each, len(moves.paths))


def _costs_by_path(
    case: Case, network: Network, cargo: Moves, empty_value: Floats
) -> dict[str, Floats]:
    boxes, volume = boxes_of(case), cargo.volume
    origin, destination = ((cargo.pool, port) for port in cargo.ends(network))
    lifts = boxes.table("load_cost")[origin] + boxes.table("unload_cost")[destination]
    empty = (empty_value[origin] - empty_value[destination]).round(3)
    return {
        "handling": volume * lifts,
        "transshipment": _changes(case, network, cargo, "transship_cost"),
        "transport": volume
        * case.settings.laden_cost_per_mile
        * cargo.total(network, network.miles),
        "links": volume * cargo.total(network, np.nan_to_num(network.fares(laden=True), posinf=0)),
        "empties": volume * empty * (case.empty_balance == "cargo"),
    }


def _lanes(case: Case, stowage: Stowage, by_path: dict[str, Floats]) -> tuple[LaneMargin, ...]:
    """Those that are carried, or pay a penalty."""
    boxes = boxes_of(case)
    sums = {
        name: np.bincount(stowage.lanes, figure, len(case.demand)).astype(float)
        for name, figure in by_path.items()
    }
    sums["penalties"] = boxes.penalty * stowage.left_behind(boxes)
    sums["margin"] -= sums["penalties"]
    listed = np.flatnonzero((sums["volume"] > 0) | (sums["penalties"] != 0))
    rows = (np.column_stack([sums[name][listed] for name in FIGURES]).round(6) + 0.0).tolist()
    lanes = []
    for number, row in zip(listed.tolist(), rows, strict=True):
        lane, pool = case.demand[number], boxes.pools[boxes.pool[number]]
        figures: dict[str, Any] = dict(zip(FIGURES, row, strict=True))
        lanes.append(
            LaneMargin(
                lane=number, origin=lane.origin, destination=lane.destination, box_type=pool.box_type,
                carrier=pool.carrier, contract=lane.contract, **figures,
            )
        )  # fmt: skip
    return tuple(lanes)
