"""The calls to come: the published rotations, as late as each ship has been running."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from benchmarks.maro.sight import Array, Ship, Sight


@dataclass(frozen=True, order=True)
class Call:
    day: int
    """Counted from today."""
    ship: int
    port: int
    number: int
    """Among all of this ship's calls."""


def forecast_calls(sight: Sight, days: int) -> list[Call]:
    """Today's calls and those of the days to come, in order of day."""
    return sorted(call for ship in range(len(sight.ships)) for call in _calls(sight, ship, days))


def _calls(sight: Sight, index: int, days: int) -> Iterator[Call]:
    ship, arrivals = sight.ships[index], sight.arrivals[index]
    legs = expected_leg_days(ship, arrivals)
    last = len(arrivals) - 1
    day = float(arrivals[last] - sight.today)
    if day == 0:
        yield Call(0, index, ship.rotation[last % len(legs)], last)
    for number in count(last + 1):
        # An overdue ship is expected tomorrow.
        day = max(day + legs[(number - 1) % len(legs)], 1)
        if round(day) >= days:
            return
        yield Call(round(day), index, ship.rotation[number % len(legs)], number)


def expected_leg_days(ship: Ship, arrivals: tuple[int, ...]) -> Array:
    """The mean of each leg's past times, with the ship's usual lateness counted as two more."""
    published = np.array(ship.leg_days, float)
    took = np.diff(arrivals)
    leg = np.arange(len(took)) % len(published)
    # One leg on time is added, so that a single slow leg does not set the pace.
    pace = (took.sum() + published.mean()) / (published[leg].sum() + published.mean())
    total = np.bincount(leg, took, len(published)) + 2 * pace * published
    return total / (np.bincount(leg, minlength=len(published)) + 2)
