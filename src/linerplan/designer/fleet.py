"""The vessel classes of a case, and the sea as each finds it, in the numbers of the compiled search."""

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
from linerplan.service.costs import Legs, ShipCosts, call_price
from linerplan.service.sailing import fits
from linerplan.service.ways import SHORTEST

_BUSIEST_CALL = 0.6  # The boxes that a call is expected to lift at most, as a share of the ship.


def by_capacity(case: Case) -> list[Vessel]:
    return sorted(case.vessels, key=lambda vessel: vessel.capacity)


@dataclass(frozen=True)
class WaysRound:
    """By [origin, end], the way round some canals that spares the most fees for each mile more."""

    avoided: NDArray[np.object_]
    shortest: Legs
    longer: Legs
    """The shortest again, where no way round spares anything."""

    @classmethod
    def of(cls, case: Case, vessel: Vessel) -> "WaysRound":
        chart, every = chart_for(case, vessel), np.arange(len(case.ports))
        ends, shape = (every[:, None], every), chart.miles.shape
        avoided, detour, spared = np.full(shape, SHORTEST), np.ones(shape), np.zeros(shape)
        shortest = Legs.on(case, vessel, chart, *ends)
        best = np.array(shortest.figures)
        used = [canal for canal, legs in zip(CANALS, chart.transits, strict=True) if legs.any()]
        for size in range(len(used) if case.settings.passages == "best" else 0):
            for canals in map(frozenset, combinations(used, size + 1)):
                longer = Legs.on(case, vessel, chart_for(case, vessel, canals), *ends)
                is_open = np.isfinite(longer.miles)
                more = np.subtract(longer.miles, shortest.miles, out=np.ones(shape), where=is_open)
                saving = (shortest.fees - longer.fees) * is_open
                better = saving * detour > spared * more
                avoided[better], detour[better] = canals, more[better]
                spared[better], best[:, better] = saving[better], longer[better].figures
        return cls(avoided, shortest, Legs(*best))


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
    vessels = by_capacity(case)
    costs = [ShipCosts.of(case, vessel) for vessel in vessels]
    ways = [WaysRound.of(case, vessel) for vessel in vessels]
    both = [[way.shortest.figures for way in ways], [way.longer.figures for way in ways]]
    legs = Legs(*np.moveaxis(np.array(both), 2, 0))
    calls = np.array([[call_price(port, vessel) for port in case.ports] for vessel in vessels])
    return {
        "classes": len(vessels),
        "capacity": [_capacity(v, boxes) for v in vessels],
        "count": [10**9 if v.count is None else v.count for v in vessels],
        "standing_cost": [x.standing_cost for x in costs],
        "burn": [x.burn for x in costs],
        "idle_cost": [x.idle_cost for x in costs],
        "min_speed": [x.min_speed for x in costs],
        "max_speed": [x.max_speed for x in costs],
        "miles": legs.miles,
        "toll": legs.fees + calls[:, None],
        "canal_hours": legs.canal_hours,
        "tonne_price": legs.tonne_price,
        "stay_hours": np.array([_stay_hours(case, v, boxes) for v in vessels]),
        "may_call": [
            [fits(port, v) and port.call != "never" and port.kind == "port" for port in case.ports]
            for v in vessels
        ],
        "nearest": np.argsort(legs.miles[0].min(axis=0) - np.eye(len(case.ports)), kind="stable"),
    }
