"""The vessel classes of a case, and the sea as each finds it, in the numbers of the compiled search."""

import math
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from linerplan.arrays import Floats
from linerplan.case.boxes import Boxes
from linerplan.case.columns import CANALS
from linerplan.case.schema import Case, Vessel
from linerplan.sea.chart import chart_for
from linerplan.sea.ways import SHORTEST, canal_hours
from linerplan.service.sailing import burn_rate, call_price, fits

_BUSIEST_CALL = 0.6  # The boxes that a call is expected to lift at most, as a share of the ship.


def by_capacity(case: Case) -> list[Vessel]:
    return sorted(case.vessels, key=lambda vessel: vessel.capacity)


@dataclass(frozen=True)
class WaysRound:
    """By [origin, end], the way round some canals that spares the most fees for each mile more."""

    avoided: NDArray[np.object_]
    detour: Floats
    spared: Floats
    canal_hours: Floats

    @classmethod
    def of(cls, case: Case, vessel: Vessel) -> "WaysRound":
        shortest, every = chart_for(case, vessel), np.arange(len(case.ports))
        ends, shape = (every[:, None], every), shortest.miles.shape
        avoided, detour, spared = np.full(shape, SHORTEST), np.ones(shape), np.zeros(shape)
        hours = canal_hours(case, shortest, *ends)
        used = [canal for canal, legs in zip(CANALS, shortest.transits, strict=True) if legs.any()]
        for size in range(len(used) if case.settings.passages == "best" else 0):
            for canals in map(frozenset, combinations(used, size + 1)):
                longer = chart_for(case, vessel, canals)
                is_open = np.isfinite(longer.miles)
                more = np.subtract(longer.miles, shortest.miles, out=np.ones(shape), where=is_open)
                saving = (shortest.fees(vessel, *ends) - longer.fees(vessel, *ends)) * is_open
                better = saving * detour > spared * more
                avoided[better], detour[better], spared[better] = (
                    canals,
                    more[better],
                    saving[better],
                )
                hours[better] = canal_hours(case, longer, *ends)[better]
        return cls(avoided, detour * (spared > 0), spared, hours)


def _capacity(vessel: Vessel, boxes: Boxes) -> float:
    """The slots that it can fill with boxes of the average weight."""
    weight = np.array([pool.weight for pool in boxes.pools])[boxes.pool] + boxes.heavier
    per_slot = float(weight @ boxes.volume) / float(boxes.slots[boxes.pool] @ boxes.volume)
    if vessel.deadweight is None or not per_slot:
        return vessel.capacity
    return min(vessel.capacity, vessel.deadweight / per_slot)


def _stay_hours(case: Case, vessel: Vessel, boxes: Boxes) -> Floats:
    """Long enough for the cranes to lift the port's cargo, or as much of it as one call is likely to."""
    cargo = sum(boxes.by_port(end, boxes.volume) for end in (boxes.origin, boxes.destination))
    slots = float(np.average(boxes.slots[boxes.pool], weights=boxes.volume))
    moves = np.minimum(np.sum(cargo, axis=0), _BUSIEST_CALL * vessel.capacity / slots)
    pace = np.array([port.moves_per_hour or np.inf for port in case.ports])
    hours: Floats = np.maximum([port.stay_hours for port in case.ports], moves / pace)
    return hours


def fleet_of(case: Case, boxes: Boxes) -> dict[str, Any]:
    """The fields of a `Fleet`."""
    vessels, every = by_capacity(case), np.arange(len(case.ports))
    charts, ends = [chart_for(case, vessel) for vessel in vessels], (every[:, None], every)
    ways = [WaysRound.of(case, vessel) for vessel in vessels]
    miles = np.array([chart.miles for chart in charts])
    tolls = [
        chart.fees(vessel, *ends) + np.array([call_price(port, vessel) for port in case.ports])
        for chart, vessel in zip(charts, vessels, strict=True)
    ]
    return {
        "classes": len(vessels),
        "capacity": [_capacity(v, boxes) for v in vessels],
        "count": [10**9 if v.count is None else v.count for v in vessels],
        "charter": [7 * v.daily_cost for v in vessels],
        "burn": [burn_rate(v) for v in vessels],
        "idle": [v.idle_fuel_per_day for v in vessels],
        "min_speed": [v.min_speed for v in vessels],
        "max_speed": [v.max_speed or math.inf for v in vessels],
        "fuel_price": case.fuel_cost,
        "miles": miles,
        "toll": np.array(tolls),
        "detour": np.array([way.detour for way in ways]),
        "spared": np.array([way.spared for way in ways]),
        "canal_hours": np.array(
            [
                [canal_hours(case, chart, *ends) for chart in charts],
                [way.canal_hours for way in ways],
            ]
        ),
        "stay_hours": np.array([_stay_hours(case, v, boxes) for v in vessels]),
        "may_call": [
            [fits(port, v) and port.call != "never" and port.kind == "port" for port in case.ports]
            for v in vessels
        ],
        "nearest": np.argsort(miles.min(axis=0) - np.eye(len(every)), kind="stable"),
    }
