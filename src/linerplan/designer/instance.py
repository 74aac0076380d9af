"""A case in the numbers that the compiled search reads."""

import math
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from linerplan.arrays import Floats
from linerplan.case.boxes import Boxes, boxes_of
from linerplan.case.columns import CANALS
from linerplan.case.schema import Case, Vessel
from linerplan.designer.kernel import structures
from linerplan.errors import refuse
from linerplan.flow.constraints import lane_margins
from linerplan.sea.chart import chart_for
from linerplan.sea.ways import canal_hours
from linerplan.service.sailing import burn_rate, call_price, fits

MOST_PORTS = 300
_MUST = 20  # What is required is priced at no less than this many times the richest box.


@dataclass(frozen=True)
class Instance:
    trade: dict[str, Any]
    """The fields of a `Trade`. The structures themselves are too large to send to a worker."""
    fleet: dict[str, Any]
    shipload: float
    """The margin on a typical full ship, which sets the scale of the temperatures."""

    def without_empties(self) -> "Instance":
        return replace(self, trade=self.trade | {"balance": structures.NO_EMPTIES})


def by_capacity(case: Case) -> list[Vessel]:
    return sorted(case.vessels, key=lambda vessel: vessel.capacity)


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


def _ways_round(case: Case, vessels: list[Vessel]) -> dict[str, Floats]:
    """For each leg, the way round some canals that spares the most fees for each mile more."""
    size = len(case.ports)
    detour, spared = np.ones((len(vessels), size, size)), np.zeros((len(vessels), size, size))
    ends = np.arange(size)[:, None], np.arange(size)
    for k, vessel in enumerate(vessels if case.settings.passages == "best" else ()):
        shortest = chart_for(case, vessel)
        used = [canal for canal, legs in zip(CANALS, shortest.transits, strict=True) if legs.any()]
        for avoided in (frozenset(x) for n in range(len(used)) for x in combinations(used, n + 1)):
            longer = chart_for(case, vessel, avoided)
            is_open = np.isfinite(longer.miles)
            more = np.subtract(
                longer.miles, shortest.miles, out=np.ones((size, size)), where=is_open
            )
            saving = (shortest.fees(vessel, *ends) - longer.fees(vessel, *ends)) * is_open
            better = saving * detour[k] > spared[k] * more
            detour[k][better], spared[k][better] = more[better], saving[better]
    return {"detour": detour, "spared": spared}


def _fleet(case: Case) -> dict[str, Any]:
    vessels = by_capacity(case)
    charts, every = [chart_for(case, vessel) for vessel in vessels], np.arange(len(case.ports))
    prices = [[call_price(port, vessel) for port in case.ports] for vessel in vessels]
    stays = np.array([port.stay_hours for port in case.ports])
    miles = np.array([chart.miles for chart in charts])
    return {
        "classes": len(vessels),
        "capacity": [v.capacity for v in vessels],
        "count": [10**9 if v.count is None else v.count for v in vessels],
        "charter": [7 * v.daily_cost for v in vessels],
        "burn": [burn_rate(v) for v in vessels],
        "idle": [v.idle_fuel_per_day for v in vessels],
        "min_speed": [v.min_speed for v in vessels],
        "max_speed": [v.max_speed or math.inf for v in vessels],
        "fuel_price": case.fuel_cost,
        "miles": miles,
        **_ways_round(case, vessels),
        "toll": np.array(
            [
                c.fees(v, every[:, None], every) + p
                for c, v, p in zip(charts, vessels, prices, strict=True)
            ]
        ),
        "may_call": [
            [fits(port, v) and port.call != "never" and port.kind == "port" for port in case.ports]
            for v in vessels
        ],
        "idle_hours": np.array(
            [canal_hours(case, x, every[:, None], every) + stays for x in charts]
        ),
        "nearest": np.argsort(miles.min(axis=0) - np.eye(len(every)), kind="stable"),
    }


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


def build_instance(case: Case) -> Instance:
    boxes = boxes_of(case)
    _check_size(case, boxes)
    fleet = _fleet(case)
    margin = lane_margins(boxes, _rates(case, boxes, fleet["miles"]))
    ships = [max(min(count, 100), 1e-9) for count in fleet["count"]]
    capacity = float(np.average(fleet["capacity"], weights=ships))
    per_box = float(np.average(abs(margin), weights=boxes.volume)) or 1.0
    # Even the smallest required lane must be worth a service of its own.
    service = 10 * (np.nan_to_num(fleet["toll"], posinf=0).max() + max(fleet["charter"]))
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
    return Instance(fields | _empties(case, boxes, must, capacity), fleet, load * per_slot)
