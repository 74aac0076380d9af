"""Leave blank the times of a pro-forma that no ship could keep.

A header's usual clock time may not suit a voyage's dates, and then a ship leaves before it has
arrived, or crosses a bay at 40 knots. A blank time is the plan's to choose.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from linerplan.case.moments import clock_text, hours_at
from linerplan.files.schedules.runs import HOUR, WEEK, Visit
from linerplan.sea.sailable import Seaway

_TOP_KNOTS = 23
"""More is asked of no timetable, though many ships could do it."""
_BRIEFEST_STAY_HOURS = 4


def without_impossible_times(
    visits: Sequence[Visit], weeks: int | None, seaway: Seaway
) -> tuple[list[Visit], list[str]]:
    """The visits, and each time that was dropped, in words. Events are arrival, departure, and so on."""
    local = [time for visit in visits for time in (visit.arrive, visit.depart)]
    times = [time and visits[event // 2].zone.to_utc(time) for event, time in enumerate(local)]
    least = []
    for visit, following in zip(visits, (*visits[1:], visits[0]), strict=True):
        miles = seaway.miles(visit.port.port, following.port.port)
        is_firm = visit.is_exact and following.is_exact  # Then only a step back in time is dropped.
        canals = sum(canal.hours or 0 for canal in visit.canals)
        least += [
            0 if visit.is_exact else _BRIEFEST_STAY_HOURS,
            0 if is_firm else miles / _TOP_KNOTS + canals,
        ]

    def leads_to(before: int, event: int, time: datetime) -> bool:
        start = times[before]
        assert start
        if event == before + 1 and event % 2:  # A typed stay may be as short as it likes.
            return time > start or (time == start and visits[before // 2].is_exact)
        spells = (least[spell % len(least)] for spell in range(before, event))
        return time >= start + sum(spells) * HOUR

    # The longest chain of times that follow each other, from the first round to the first again.
    known = [event for event, time in enumerate(times) if time]
    chains: list[list[int]] = [[known[0]]]
    for event in known[1:]:
        time = times[event]
        fitting = [chain for chain in chains if time and leads_to(chain[-1], event, time)]
        if fitting:
            longest = max(fitting, key=len)
            chains.append([*longest, event])
    if weeks and (first := times[known[0]]):
        again = known[0] + len(times), first + weeks * WEEK
        chains = [chain for chain in chains if leads_to(chain[-1], *again)] or chains
    kept = max(chains, key=len)
    dropped = [
        f"{clock_text(hours_at(time))} {'from' if event % 2 else 'at'} {visits[event // 2].port.port}"
        for event, time in enumerate(local)
        if time and event not in kept
    ]
    left = [time if event in kept else None for event, time in enumerate(local)]
    pairs = zip(visits, left[::2], left[1::2], strict=True)
    return [
        replace(visit, arrive=arrive, depart=depart) for visit, arrive, depart in pairs
    ], dropped
