"""A case in the numbers that the compiled search reads."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from linerplan.arrays import Floats
from linerplan.case.boxes import Boxes, boxes_of
from linerplan.case.schema import Case
from linerplan.designer.fleet import fleet_of
from linerplan.designer.gateways import by_gateways
from linerplan.designer.kernel import structures
from linerplan.errors import refuse
from linerplan.flow.constraints import lane_margins
from linerplan.service.costs import ShipCosts

MOST_PORTS = 300
_MUST = 20  # What is required is priced at no less than this many times the richest box.
_HOUR_SHARES = np.array([1e-6, 3e-3, 0.05])
"""What an hour costs at each weighing, as a share of the margin on a typical box."""
_CHANGE_SHARES = np.array([0, 0.3, 20])
_WEEKLY_WAIT_HOURS = 48
"""A box waits 84 hours for a weekly departure by chance, and less once weekdays are chosen."""


@dataclass(frozen=True)
class Instance:
    trade: dict[str, Any]
    """The fields of a `Trade`. The structures themselves are too large to send to a worker."""
    fleet: dict[str, Any]
    rules: dict[str, Any]
    shipload: float
    """The margin on a typical full ship, which sets the scale of the temperatures."""

    def without_empties(self) -> "Instance":
        return replace(self, trade=self.trade | {"balance": structures.NO_EMPTIES})


def _check_size(case: Case, boxes: Boxes) -> None:
    if len(case.carriers) > 1:
        raise refuse(
            "design plans for one carrier", "Clear the carrier columns to design for all as one."
        )
    if not case.vessels:
        raise refuse("design needs a fleet", "Add a vessels table.")
    for what, count, most in (
        ("ports", len(case.ports), MOST_PORTS),
        ("lanes", len(case.demand), structures.LANES),
        ("vessel classes", len(case.vessels), structures.CLASSES),
        ("box types", len(boxes.pools), structures.POOLS),
        (
            "ports times box types",
            len(boxes.pools) * len(case.ports) * (case.empty_balance != "off"),
            1_000,
        ),
    ):
        if count > most:
            raise refuse(
                f"design takes up to {most:,} {what}, and the case has {count:,}",
                "Merge small ones, or split the case by trade.",
            )
    if not boxes.volume.any():
        raise refuse("design needs cargo", "Add rows to demand.")


def _empties(case: Case, boxes: Boxes, must: float, capacity: float) -> dict[str, Any]:
    balance = ("off", "given", "cargo").index(case.empty_balance)
    lease, storage = np.minimum(boxes.table("lease_cost"), must), boxes.table("storage_cost")
    freed = boxes.by_port(boxes.destination, boxes.volume) * (balance == structures.CARGO_EMPTIES)
    return {
        "balance": balance,
        "lease": lease,
        "storage": storage,
        "given": boxes.table("empties"),
        "empty_load": boxes.table("empty_load_cost"),
        "empty_unload": boxes.table("empty_unload_cost"),
        "lot": np.minimum(np.maximum(boxes.table("empties"), 0) + freed, capacity) / 2,
        "broken": 1e-3 * must / _MUST + (lease.max() + storage.max() if balance else 0),
    }


def _rates(case: Case, boxes: Boxes, miles: Floats) -> Floats:
    """Under the per-mile tariff the search counts the direct passage; the final plan, the true ride."""
    direct = np.nan_to_num(miles.min(axis=0)[boxes.origin, boxes.destination], posinf=0)
    rates: Floats = boxes.rate + boxes.by_mile * case.settings.rate_per_mile * direct
    return rates


def _limits(case: Case, limit_hours: Floats, per_box: float) -> dict[str, Any]:
    cap, has_limits = case.settings.max_transshipments, bool(np.isfinite(limit_hours).any())
    wait = _WEEKLY_WAIT_HOURS * (case.settings.connections == "timetable")
    return {
        "limit_hours": limit_hours,
        "is_limited": has_limits or cap is not None,
        "most_rides": structures.RIDES if cap is None else min(cap + 1, structures.RIDES),
        "connection_hours": [case.connection_hours(port) + wait for port in case.ports],
        "hour_price": _HOUR_SHARES * per_box * has_limits,
        "change_price": _CHANGE_SHARES * per_box * (cap is not None),
    }


def _rules(case: Case, may_go_round: bool) -> dict[str, Any]:
    settings = case.settings
    return {
        "max_calls": min(settings.max_calls, structures.CALLS),
        "max_ships": min(settings.max_ships, structures.SHIPS - 1),
        "max_calls_per_port": settings.max_calls_per_port,
        "is_timed": any(lane.max_transit_days for lane in case.demand),
        "may_go_round": may_go_round,
        "max_changes": -1,
    }


def build_instance(case: Case) -> Instance:
    _check_size(case, boxes_of(case))
    boxes = by_gateways(case, boxes_of(case))
    fleet = fleet_of(case, boxes)
    margin = lane_margins(boxes, _rates(case, boxes, fleet["miles"][0]))
    ships = [max(min(count, 100), 1e-9) for count in fleet["count"]]
    capacity = float(np.average(fleet["capacity"], weights=ships))
    per_box = float(np.average(abs(margin), weights=boxes.volume)) or 1.0
    # Even the smallest required lane must be worth a service of its own.
    charter = max(ShipCosts.of(case, vessel).charter for vessel in case.vessels)
    service = 10 * (np.nan_to_num(fleet["toll"][0], posinf=0).max() + charter)
    smallest = max(1.0, boxes.volume[boxes.required].min(initial=capacity / 10))
    must = max(_MUST * abs(margin).max(), _MUST * per_box, service / smallest)
    lanes = np.lexsort((boxes.origin, boxes.pool))
    lanes = lanes[boxes.volume[lanes] > 0]
    margin, volume = (margin + must * boxes.required)[lanes], boxes.volume[lanes]
    appeal = np.cumsum(np.sqrt(np.maximum(margin, 1e-9) * volume))
    tolerance = 2e-5 * per_box
    change = np.stack([boxes.table("transship_cost"), boxes.table("empty_transship_cost")], 1)
    fields = {
        "ports": len(case.ports),
        "lanes": len(lanes),
        "pools": len(boxes.pools),
        "constant": -float((boxes.penalty + must * boxes.required) @ boxes.volume),
        "tolerance": tolerance,
        "per_mile": [case.settings.laden_cost_per_mile, case.settings.empty_cost_per_mile],
        "first_lane": np.searchsorted(boxes.pool[lanes], np.arange(len(boxes.pools) + 1)),
        "origin": boxes.origin[lanes],
        "destination": boxes.destination[lanes],
        "volume": volume,
        "margin": margin,
        "appeal": appeal / appeal[-1],
        "slots": boxes.slots,
        "change": np.clip(change.reshape(-1, len(case.ports)), tolerance / 10, 1e30),
    }
    per_slot = per_box / float(np.average(boxes.slots[boxes.pool], weights=boxes.volume))
    load = min(capacity, float(boxes.volume @ boxes.slots[boxes.pool]) / 2)
    fields |= _empties(case, boxes, must, capacity) | _limits(
        case, boxes.limit_hours[lanes], per_box
    )
    may_go_round = (fleet["toll"][1] < fleet["toll"][0]).any()
    return Instance(fields, fleet, _rules(case, may_go_round), load * per_slot)
