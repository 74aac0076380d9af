"""A round trip in time: when each call starts and ends.

Its events are the arrival and the departure of each call, in order. Its spells are the hours from
each event to the next: the first stay, the first leg, the second stay, and so on round.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from linerplan.arrays import Floats, Ints
from linerplan.case.periods import HEADWAY_HOURS
from linerplan.service.costs import cycle_hours

STAYS, LEGS = slice(0, None, 2), slice(1, None, 2)


@dataclass(frozen=True)
class Timetable:
    first_arrival: float
    """In hours after a Monday at 00:00 UTC."""
    spells: Floats

    @classmethod
    def of(cls, events: Floats, ships: int) -> "Timetable":
        return cls(float(events[0]), np.diff(events, append=events[0] + cycle_hours(ships)))

    @cached_property
    def events(self) -> Floats:
        return self.first_arrival + np.cumsum(self.spells) - self.spells

    @property
    def ships(self) -> int:
        return round(float(self.spells.sum()) / HEADWAY_HOURS)


def spans(fixed: Floats, ships: int) -> Iterator[tuple[Ints, float]]:
    """The spells from each fixed event to the next, and the hours that they must fill.

    `fixed` is NaN for a blank event. The last span runs round the end of the rotation.
    """
    size, known = len(fixed), np.flatnonzero(~np.isnan(fixed))
    if not len(known):
        yield np.arange(size), cycle_hours(ships)
        return
    ends = np.append(known[1:], known[0] + size)
    hours = np.diff(fixed[known], append=fixed[known[0]] + cycle_hours(ships))
    for start, end, total in zip(known.tolist(), ends.tolist(), hours.tolist(), strict=True):
        yield np.arange(start, end) % size, total


def even_timetable(
    idle: Floats, miles: Floats, min_speed: float, fixed: Floats, ships: int
) -> Timetable:
    """One speed between each two fixed times, which burns the least fuel.

    `idle` holds the least stays and the canal hours, by spell. Hours that are left even at the
    least speed are spent before the first departure of their span.
    """
    distance, spells = np.zeros(len(idle)), idle.copy()
    distance[LEGS] = miles
    for span, hours in spans(fixed, ships):
        spare, total = hours - idle[span].sum(), distance[span].sum()
        at_sea = min(spare, total / min_speed) if min_speed else spare if total else 0.0
        spells[span] += distance[span] * (at_sea / total if total else 0)
        stays = span[span % 2 == 0]
        spells[stays.min() if len(stays) else span[0]] += spare - at_sea
    if np.isnan(fixed).all():
        return Timetable(float(idle[0] - spells[0]), spells)
    return keeping(fixed, spells)


def filling(spells: Floats, least: Floats, hours: Floats | float, weights: Floats) -> Floats:
    """Stretched by the weights, or squeezed wherever there is time to spare, to fill the hours.

    Any axes before the last are timetables.
    """
    more, spare = np.asarray(hours - spells.sum(axis=-1))[..., None], spells - least
    shares = np.where(more < 0, spare, weights)
    return np.asarray(
        spells + more * shares / np.maximum(shares.sum(axis=-1, keepdims=True), 1e-12)
    )


def keeping(fixed: Floats, spells: Floats) -> Timetable:
    """The spells, started so that they meet the fixed times."""
    first = int(np.flatnonzero(~np.isnan(fixed))[0])
    return Timetable(float(fixed[first] - spells[:first].sum()), spells)
