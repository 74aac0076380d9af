"""A service's weekly pro-forma: its voyage with the most calls, on the usual days."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import median

from linerplan.case.moments import Moment, hours_at
from linerplan.case.periods import HEADWAY_HOURS
from linerplan.case.schema import Call
from linerplan.errors import Problem, figure, listing
from linerplan.files.schedules.entries import Where
from linerplan.files.schedules.proforma_doubts import NoProforma, doubts_of
from linerplan.files.schedules.round_trips import RoundTrip, by_next_row, round_trips
from linerplan.files.schedules.runs import (
    DAY,
    HOUR,
    WEEK,
    Sailings,
    ShipRun,
    Visit,
    merged,
)
from linerplan.files.schedules.windows import without_impossible_times


@dataclass(frozen=True)
class Proforma:
    calls: tuple[Call, ...]
    ships: int | None
    """None where no voyage shows the return to the first port."""

    @property
    def closed(self) -> tuple[Call, ...]:
        """With the first call again, which says how many ships there are."""
        if not self.ships:
            return self.calls
        first, lap = self.calls[0], HEADWAY_HOURS * self.ships
        arrive, depart = (x and Moment("date", x.hours + lap) for x in (first.arrive, first.depart))
        return *self.calls, replace(first, arrive=arrive, depart=depart, canals=())


def proforma_of(
    service: str, runs: Sequence[ShipRun], sailings: Sailings, problems: list[Problem]
) -> Proforma:
    """Raises `NoProforma` for a service that is no weekly loop."""
    where = Where(runs[0].entry.where.file)
    trip, fullest = _fullest_trip(runs, sailings), max((merged(r.visits) for r in runs), key=len)
    visits = trip.visits if trip else fullest
    if len(visits) < 2:
        raise NoProforma(f"is listed only at {visits[0].port.port}")
    if not trip and not runs[0].is_row and (len(runs) > 1 or runs[0].entry.where.row is None):
        raise NoProforma("is not listed for long enough to show a round trip")
    if 3 * sum(not sailings.can_follow(*leg) for leg in pairwise(visits)) >= len(visits):
        raise NoProforma("has calls that no one ship could make in turn")
    weekly = _same_calls(visits, runs)
    doubts = list(doubts_of(trip, visits, weekly, runs))
    weeks = trip.weeks if trip else None
    usual = list(map(_on_its_usual_day, visits, weekly))
    # Of two timetables with as few faults, the usual one is taken.
    kept, blanked = min(
        (without_impossible_times(x, weeks, sailings.seaway) for x in (usual, visits)),
        key=lambda outcome: len(outcome[1]),
    )
    if blanked:
        fault = f"cannot keep {listing(blanked)}, so the plan chooses {'it' if len(blanked) == 1 else 'those'}"
        doubts.append((fault, "Fill in the true times in calls."))
    problems += [where.doubt(f"{service} {fault}", remedy) for fault, remedy in doubts]
    return Proforma(tuple(_call(service, visit) for visit in kept), weeks)


def _call(service: str, visit: Visit) -> Call:
    arrive, depart = (
        Moment("date", hours_at(t)) if t else None for t in (visit.arrive, visit.depart)
    )
    return Call(
        service=service, port=visit.port.port, arrive=arrive, depart=depart, canals=visit.canals,
        row=visit.entry.where.row,
    )  # fmt: skip


def _fullest_trip(runs: Sequence[ShipRun], sailings: Sailings) -> RoundTrip | None:
    """Of those with the most calls, one of the most common length. None if there is no return."""
    trips, most = round_trips(runs), max(len(merged(run.visits)) for run in runs)
    # A row that only happens to end where it began, as one cut short may, is no round trip.
    if runs[0].is_row and 3 * max((len(t.visits) + 1 for t in trips), default=0) < 2 * most:
        trips, strayed = by_next_row(runs, sailings)
        if strayed > len(trips):
            raise NoProforma("is only part of a loop: its ships are long away between voyages")
    if not trips:
        return None
    most = max(len(trip.visits) for trip in trips)
    fullest = [trip for trip in trips if len(trip.visits) == most]
    whole = [trip for trip in fullest if trip.is_whole]
    slack = DAY if runs[0].is_row else 2 * DAY  # A list of calls may have the actual times.
    # A loop of 47 days is not made weekly by the few voyages that took 42.
    is_weekly = 2 * sum(trip.is_whole or trip.slip < slack for trip in trips) > len(trips)
    if not whole and len(trips) > 2 and is_weekly:
        whole = [trip for trip in fullest if trip.weeks]  # It was late, or called out of turn.
    if not whole or (runs[0].is_row and len(trips) > 2 and not is_weekly):
        days = figure(round(median(trip.length / DAY for trip in trips), 1))
        raise NoProforma(f"is not weekly: its round trip takes {days} days")
    if runs[0].is_row:
        whole.reverse()  # The latest is the nearest to today's.
    weeks = Counter(trip.weeks for trip in whole).most_common(1)[0][0]
    alike = [trip for trip in whole if trip.weeks == weeks]
    orders = Counter(_legs(trip) for trip in alike)
    usual = [visit.port for visit in max(alike, key=lambda trip: orders[_legs(trip)]).visits]
    same = (trip for trip in alike if [visit.port for visit in trip.visits] == usual)
    # A weekly plan shows standard time, and so shows a winter's voyage just as it was published.
    return min(same, key=lambda trip: sum(map(_is_summer, trip.visits)))


def _is_summer(visit: Visit) -> bool:
    return visit.first - visit.start != visit.zone.standard * HOUR


def _legs(trip: RoundTrip) -> frozenset[tuple[str, str]]:
    return frozenset(pairwise(visit.port.port for visit in (*trip.visits, trip.back)))


def _same_calls(visits: Sequence[Visit], runs: Sequence[ShipRun]) -> list[list[Visit]]:
    """For each call of the round, that call on every voyage."""
    found: dict[Hashable, list[Visit]] = defaultdict(list)
    if runs[0].is_row:
        for visit in (visit for run in runs for visit in run.visits):
            found[visit.entry.slot].append(visit)
        return [found[visit.entry.slot] for visit in visits]
    ports = [visit.port for visit in visits]
    for calls in (merged(run.visits) for run in runs):
        around = [None, *(call.port for call in calls), None]
        for i, call in enumerate(calls):
            # Of a port's two calls, it is the one with the same neighbours, or else the same day.
            likeness = {
                at: (
                    (ports[at - 1] == around[i]) + (ports[(at + 1) % len(ports)] == around[i + 2]),
                    -abs(_within_the_week(call.start - visits[at].start)),
                )
                for at, port in enumerate(ports)
                if port == call.port
            }
            found[max(likeness, key=likeness.__getitem__, default=None)].append(call)
    return [found[at] or [visit] for at, visit in enumerate(visits)]


def _within_the_week(gap: timedelta) -> timedelta:
    """Less the nearest whole weeks."""
    return (gap + WEEK / 2) % WEEK - WEEK / 2


def _on_its_usual_day(visit: Visit, weekly: Sequence[Visit]) -> Visit:
    def usual(own: datetime | None, times: list[datetime | None]) -> datetime | None:
        if own is None:
            return None
        shifts = Counter(_within_the_week(time - own) for time in times if time)
        shift, voyages = shifts.most_common(1)[0] if shifts else (timedelta(), 0)
        # An hour is summer time, on a timetable that is kept in UTC.
        return own + shift if 2 * voyages > shifts.total() and abs(shift) > HOUR else own

    return replace(
        visit,
        arrive=usual(visit.arrive, [other.arrive for other in weekly]),
        depart=usual(visit.depart, [other.depart for other in weekly]),
    )
