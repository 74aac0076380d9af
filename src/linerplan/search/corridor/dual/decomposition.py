"""The copies of the round trip, the prices between them, and the bound that any such prices give."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from linerplan.arrays import Bools, Floats, Singles
from linerplan.case.boxes import boxes_of
from linerplan.case.periods import HEADWAY_HOURS
from linerplan.search.corridor.dual.arcs import SpeedArcs
from linerplan.search.corridor.dual.cargo import FlowPlane, FlowPlanes, LaneRides
from linerplan.search.corridor.dual.copies import PortCopies
from linerplan.search.corridor.dual.kernel import Chances
from linerplan.search.corridor.ring import Ring
from linerplan.service.costs import cycle_hours

_DELAYS, _MORE_DELAYS = 112, 1.6  # The steps of delay at first, and their growth with each halving.
_LEAST_SHARE = 0.3  # Of the mean, for a copy with no cargo.
_ROUNDING = 2e-5  # The most by which a sum in single precision may be out, as a share.


@dataclass(frozen=True)
class Choices:
    """A part of the rotations and fleets."""

    states: Bools
    """By [port, state]: whether it is open."""
    ships: tuple[int, int]


@dataclass(frozen=True)
class Multipliers:
    """Copies are by [side, port]: the origins, and then the destinations."""

    arc: Singles
    """By copy and arc: what it is paid, as if it were the whole ship. The mean by share is 0."""
    call: Floats
    """Likewise, by copy, slot and kind."""
    origin_part: Floats
    """By ride: the part of its worth that the copy of its origin gets."""
    hour: float
    """Of the round trip."""
    plane: FlowPlane

    @property
    def parts(self) -> Floats:
        """By [side, ride]."""
        return np.stack([self.origin_part, 1 - self.origin_part])

    @property
    def ride(self) -> Floats:
        """By [side, ride]."""
        return np.asarray(self.plane.ride_worth * self.parts)


class PortDecomposition:
    def __init__(self, ring: Ring) -> None:
        self.ring, self.halvings = ring, 0
        self.arcs = SpeedArcs.of(ring, self.halvings)
        self.rides = rides = LaneRides.of(ring, self.arcs)
        self.flows = FlowPlanes(ring, rides)
        self._first_plane = plane = self.flows.first()
        self._lay_out()
        ports, likely = len(ring.corridor.ports), np.where(rides.is_detour, 0.2, 1)
        worth = likely * (plane.ride_worth if plane else 0)
        self.scale = max(float(worth.sum()), ring.costs.standing_cost, *ring.call_prices, 1.0)
        """About what all the cargo is worth. Temperatures are shares of it."""
        self.boxes = max(float(likely @ boxes_of(ring.case).volume[rides.lane]), 1.0)
        own = np.stack([np.bincount(side.ride_port, worth, ports) for side in self.sides])
        share = own + _LEAST_SHARE * self.scale / ports
        self.share: Floats = share / share.sum()
        """By copy, its part in the ship's costs and in the temperature."""

    def _lay_out(self) -> None:
        delays = int(_DELAYS * _MORE_DELAYS**self.halvings)
        self.sides = [PortCopies(self.arcs, self.rides, delays, backwards=x) for x in (False, True)]

    @property
    def usual_hour_price(self) -> float:
        """That of a ship, which holds while neither end of the range of ships binds."""
        return self.ring.costs.standing_cost / HEADWAY_HOURS

    @property
    def ride_share(self) -> Floats:
        """By [side, ride]: the share of the copy that has it."""
        return np.stack([x[side.ride_port] for x, side in zip(self.share, self.sides, strict=True)])

    def first_prices(self) -> Multipliers | None:
        """None if the boxes have no flows on any rotation."""
        if not self._first_plane:
            return None
        return Multipliers(
            arc=np.zeros((*self.share.shape, len(self.arcs)), np.float32),
            call=np.zeros((*self.share.shape, len(self.ring.ports), 2)),
            origin_part=np.full(len(self.rides.lane), 0.5),
            hour=self.usual_hour_price,
            plane=self._first_plane,
        )

    def refine(self, prices: Multipliers) -> Multipliers:
        """Halve the bands of speed, and tell more delays apart. No other prices fit afterwards."""
        self.halvings += 1
        self.arcs = SpeedArcs.of(self.ring, self.halvings)
        self._lay_out()
        return replace(prices, arc=prices.arc.repeat(2, axis=-1))

    def mean(self, by_copy: NDArray[Any]) -> NDArray[Any]:
        """By share, and in the array's own precision."""
        return np.tensordot(self.share.astype(by_copy.dtype), by_copy, 2)

    def chances(self, prices: Multipliers, choices: Choices, temperature: float) -> Chances:
        """With the side as their first axis."""
        sides = self._plan(prices, choices, temperature * self.scale, soft=True)
        return Chances(*map(np.stack, zip(*(chances for _, chances in sides), strict=True)))

    def bound(self, prices: Multipliers, choices: Choices) -> float:
        """No plan within the choices earns more, whatever the prices are."""
        arc, call = prices.arc - self.mean(prices.arc), prices.call - self.mean(prices.call)
        sides = self._plan(replace(prices, arc=arc, call=call), choices, self.scale, soft=False)
        if not np.isfinite([arc.sum(), call.sum(), prices.ride.sum(), prices.hour]).all():
            return math.inf  # The kernel cannot be trusted with such prices.
        if np.isneginf(best := np.stack([best for best, _ in sides])).any():
            return -math.inf
        copies = self.scale * float(self.mean(best + _ROUNDING * (1 + abs(best))))
        fleet = max((prices.hour - self.usual_hour_price) * cycle_hours(n) for n in choices.ships)
        return prices.plane.constant + copies + fleet

    def _plan(
        self, prices: Multipliers, choices: Choices, unit: float, *, soft: bool
    ) -> list[tuple[Floats, Chances]]:
        arc = (prices.arc - self.arcs.priced(prices.hour)[0].astype(np.float32)) / np.float32(unit)
        call = (prices.call + prices.plane.call_worth[:, None]) / unit
        ride = prices.ride / self.ride_share / unit
        return [
            side.plan(arc[i], call[i], ride[i], choices.states, soft=soft)
            for i, side in enumerate(self.sides)
        ]
