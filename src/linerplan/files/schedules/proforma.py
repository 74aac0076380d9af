"""A service's weekly pro-forma: its voyage with the most calls, on the usual days."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import median

from linerplan.case.days import day_text
from linerplan.case.moments import WEEK_HOURS, Moment, hours_at
from linerplan.case.schema import Call
from linerplan.errors import Problem, figure, listing
from linerplan.files.schedules.entries import Where
from linerplan.files.schedules.round_trips import RoundTrip, by_next_row, round_trips
from linerplan.files.schedules.runs import (
    ASSUMED_ARRIVAL,
    ASSUMED_DEPARTURE,
    DAY,
    HOUR,
    WEEK,
    Run,
    Sailings,
    Visit,
    merged,
)
from linerplan.files.schedules.windows import without_impossible_times

_ENOUGH_TO_TELL = 6
"""Gaps between voyages. Fewer that are all a fortnight may just be blank sailings."""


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
        first, lap = self.calls[0], WEEK_HOURS * self.ships
        arrive, depart = (x and Moment("date", x.hours + lap) for x in (first.arrive, first.depart))
        return *self.calls, replace(first, arrive=arrive, depart=depart, canals=())


class NoProforma(Exception):
    """The argument says why, as the end of a sentence that begins with the service's name."""


def proforma_of(
    service: str, runs: Sequence[Run], sailings: Sailings, problems: list[Problem]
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
    doubts = [*_irregular_starts(max(weekly[1:], key=len)), *_odd_return(trip, visits)]
    doubts += _seldom_called(visits, weekly, runs)
    if not runs[0].entry.is_whole:
        doubts.append(
            ("comes from ports' schedules or routes, which may miss calls", "Check them.")
        )
    if not all(visit.has_clock for visit in visits):
        assumed = f"arrive at {ASSUMED_ARRIVAL:02}:00 and leave at {ASSUMED_DEPARTURE}:00"
        doubts.append(
            (
                f"has dates with no clock time, on which ships are taken to {assumed}",
                "Add the times.",
            )
        )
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


def _fullest_trip(runs: Sequence[Run], sailings: Sailings) -> RoundTrip | None:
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


def _same_calls(visits: Sequence[Visit], runs: Sequence[Run]) -> list[list[Visit]]:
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


def _irregular_starts(weekly: Sequence[Visit]) -> Iterator[tuple[str, str]]:
    """Raises `NoProforma` where the voyages plainly do not follow each other week by week."""
    starts = sorted(visit.start for visit in weekly)
    # A ship that takes over a voyage makes the same call as the one that hands it over.
    gaps = [(b - a) / DAY for a, b in pairwise(starts) if b - a > 1.5 * DAY]
    if not gaps:
        return
    # Ships run late, but one that is due every week is seldom off its day by more than two.
    slack = 2 if median(gaps) < 10 else 0.5
    weeks = [round(gap / 7) for gap in gaps if abs(gap - 7 * round(gap / 7)) <= slack]
    if len(gaps) > 1 and 2 * len(weeks) < len(gaps):
        raise NoProforma(f"is not weekly: it sails about every {median(gaps):.0f} days")
    if weeks and (least := min(weeks)) > 1:
        # A list of calls may be an answer about one ship, where a sheet has all the voyages.
        is_all = weekly[0].entry.slot is not None or len({x.entry.ship for x in weekly}) > 1
        if is_all and len(gaps) >= _ENOUGH_TO_TELL and not any(gap % least for gap in weeks):
            raise NoProforma(f"is not weekly: it sails every {7 * least} days")
        fault = f"is not weekly as listed, with {7 * least} days or more between its voyages"
        if len(gaps) == 1:
            fault = f"has only two voyages, {7 * least} days apart"
        yield f"{fault}. It is planned as weekly", "If no voyages are missing, delete it."


def _odd_return(trip: RoundTrip | None, visits: Sequence[Visit]) -> Iterator[tuple[str, str]]:
    first = visits[0].port.port
    if not trip:
        fault = f"has no voyage that returns to {first}, so it is taken to sail straight back"
        yield f"{fault} from {visits[-1].port.port}", "Give its ships, and any calls on the way."
    elif trip.is_pieced:
        yield (
            "is pieced together from several ships, as none is listed for a round trip",
            "Check its calls.",
        )
    elif not trip.is_whole:
        fault = f"takes {figure(round(trip.length / DAY, 1))} days on its fullest voyage"
        when = f"from {first} on {day_text(visits[0].day)}"
        yield f"{fault}, {when}, which is taken for {trip.weeks} weeks", "Check its ships."


def _seldom_called(
    visits: Sequence[Visit], weekly: Sequence[Sequence[Visit]], runs: Sequence[Run]
) -> Iterator[tuple[str, str]]:
    voyages = len(runs) if runs[0].is_row else max(map(len, weekly))
    seldom = [
        f"{visit.port.port} ({len(calls)} of {voyages})"
        for visit, calls in zip(visits, weekly, strict=True)
        if 2 * len(calls) < voyages
    ]
    if seldom:
        fault = f"keeps calls that most voyages leave out: {listing(seldom)}"
        yield fault, "Delete from calls any that is not regular."
    called = {visit.port for visit in visits}
    others = [x.port.port for run in runs for x in run.visits if x.port not in called]
    if others:
        fault = f"also calls at {listing(dict.fromkeys(others))}, but not on its fullest voyage"
        yield fault, "Add to calls any that is regular."
