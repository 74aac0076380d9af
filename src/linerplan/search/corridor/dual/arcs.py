"""The ship's choices: a hop, and a band of speeds in which to sail it."""

from dataclasses import dataclass

import numpy as np

from linerplan.arrays import Floats, Ints
from linerplan.search.corridor.ring import Ring
from linerplan.service.costs import Legs, cycle_hours

_BAND = 0.16  # The share by which the speeds of a band differ, before any is halved.
_NARROWEST_HOURS = 10  # A short hop has fewer bands, so that each spans about this much.


@dataclass(frozen=True)
class SpeedArcs:
    """In order of hop, and then from the fastest band to the slowest."""

    ring: Ring
    tail: Ints
    span: Ints
    """The slots from its tail to its head."""
    legs: Legs
    least_hours: Floats
    """Under way, as are `most_hours`."""
    most_hours: Floats

    @classmethod
    def of(cls, ring: Ring, halvings: int) -> "SpeedArcs":
        """With one more halving, arcs 2a and 2a + 1 are the two halves of arc a."""
        hops, costs = ring.hops.sailable(), ring.costs
        slowest, fastest = costs.speeds(_BAND)[[0, -1]]
        spread = hops.legs.miles * (1 / slowest - 1 / fastest)
        bands = np.minimum(np.log(fastest / slowest) / _BAND, spread / _NARROWEST_HOURS)
        bands = np.maximum(np.ceil(bands), 1).astype(int) * 2**halvings
        hop = np.repeat(np.arange(len(bands)), bands)
        band, legs = np.arange(len(hop)) - (np.cumsum(bands) - bands)[hop], hops.legs[hop]

        def hours_at(edge: Ints) -> Floats:
            """The outer edges are the ends of the vessel's range, which may be open."""
            hours = legs.miles / fastest * (fastest / slowest) ** (edge / bands[hop])
            hours[edge == 0], hours[edge == bands[hop]] = 0, cycle_hours(ring.most_ships)
            return costs.sea_hours(legs.miles, hours)

        span = hops.head - hops.tail
        return cls(ring, hops.tail[hop], span[hop], legs, hours_at(band), hours_at(band + 1))

    def __len__(self) -> int:
        return len(self.tail)

    def priced(self, hour_price: float) -> tuple[Floats, Floats]:
        """The least cost of each with the call at its tail, if time has a price; and its hours then."""
        ring, legs = self.ring, self.legs
        at_sea = ring.costs.cheapest_hours(legs, hour_price).clip(self.least_hours, self.most_hours)
        hours = ring.stay_hours[self.tail] + at_sea + legs.canal_hours
        cost = ring.call_prices[self.tail] + legs.fees + ring.costs.under_way(legs, at_sea)
        return cost + hour_price * hours, hours


def shortest_rides(tail: Ints, span: Ints, length: Floats, at_call: Floats) -> Floats:
    """By [slot, slots on], the least sum of the arcs' `length` and of `at_call` for calls between."""
    size = len(at_call)
    direct, shortest = np.full((2, size, size + 1), np.inf)
    np.minimum.at(direct, (tail, span), length)
    for slots_on in range(1, size + 1):
        first = np.arange(1, slots_on)
        via = (np.arange(size)[:, None] + first) % size
        calling = shortest[:, first] + at_call[via] + direct[via, slots_on - first]
        shortest[:, slots_on] = np.minimum(direct[:, slots_on], calling.min(axis=1, initial=np.inf))
    return np.asarray(shortest)
