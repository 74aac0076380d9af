"""How soon a laden box can be at its destination, by the ships' calls and the links."""

import math
from collections.abc import Sequence
from itertools import compress

import numpy as np

from linerplan.arrays import Ints
from linerplan.case.schema import Case
from linerplan.repositioner.horizon import HorizonCalls

_DESTINATIONS_AT_ONCE = 100
"""Memory grows with days, places and destinations."""


def earliest_arrivals(
    case: Case,
    calls: HorizonCalls,
    takes: Sequence[bool],
    days: int,
    origin: Ints,
    ready: Ints,
    destination: Ints,
) -> Ints:
    """The day of discharge for each box, or `days` if that is not within the horizon.

    `takes` marks the links that are open to these boxes.
    """
    arrival = np.full(len(origin), days)
    targets = np.unique(destination)
    for first in range(0, len(targets), _DESTINATIONS_AT_ONCE):
        some = targets[first : first + _DESTINATIONS_AT_ONCE]
        asked = np.isin(destination, some) & (ready < days)
        table = _arrivals(case, calls, takes, days, some)
        arrival[asked] = table[
            ready[asked], origin[asked], np.searchsorted(some, destination[asked])
        ]
    return arrival


def _arrivals(
    case: Case, calls: HorizonCalls, takes: Sequence[bool], days: int, targets: Ints
) -> Ints:
    """By [day ready, place, target], worked backwards. A box goes on from the day after it lands."""
    table = np.full((days + 1, len(case.ports), len(targets)), days, np.int16)
    by_ship = np.full((len(calls.names), len(targets)), days)
    links = [
        (case.index[link.origin], case.index[link.destination], math.ceil(link.days))
        for link in compress(case.links, takes)
        if link.cost is not None
    ]

    def after_landing(place: int, day: int) -> Ints:
        return np.where(targets == place, day, table[day + 1, place])

    for day in reversed(range(days)):
        table[day] = table[day + 1]
        table[day, targets, np.arange(len(targets))] = day
        for call in np.flatnonzero(calls.day == day)[::-1]:
            ship, place = calls.ship[call], calls.place[call]
            table[day, place] = np.minimum(table[day, place], by_ship[ship])
            by_ship[ship] = np.minimum(by_ship[ship], after_landing(place, day))
        for origin, end, length in links:
            if day + length < days:
                table[day, origin] = np.minimum(
                    table[day, origin], after_landing(end, day + length)
                )
    return table.astype(np.int64)
