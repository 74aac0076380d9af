"""From a file's entries to each ship's calls in order, at known ports and in local time."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import pairwise

from linerplan.case.columns import fold
from linerplan.case.moments import TimeError, Typed
from linerplan.case.schema import FASTEST_KNOTS, CanalRow, Port
from linerplan.case.zone import UTC, Zone
from linerplan.errors import Problem
from linerplan.files.schedules.entries import Entry, Where, left_out
from linerplan.files.schedules.ships import is_unnamed
from linerplan.sea.sailable import Seaway
from linerplan.sea.zones import zone_of

DAY, HOUR, WEEK = timedelta(days=1), timedelta(hours=1), timedelta(weeks=1)
ASSUMED_ARRIVAL, ASSUMED_DEPARTURE = 8, 18
"""The hours for a date that has no clock time."""
_LONGEST_STAY, _LONGEST_LEG = 21 * DAY, 70 * DAY


@dataclass(frozen=True)
class Visit:
    """A dated call. It has an arrival, a departure or both, on the port's clocks."""

    entry: Entry
    port: Port
    zone: Zone
    arrive: datetime | None
    depart: datetime | None
    canals: tuple[CanalRow, ...] = ()
    """Those that the file lists on the leg from here."""

    @property
    def first(self) -> datetime:
        time = self.arrive or self.depart
        assert time
        return time

    @property
    def day(self) -> date:
        return self.first.date()

    @cached_property
    def start(self) -> datetime:
        """In UTC, as `end` is."""
        return self.zone.to_utc(self.first)

    @property
    def end(self) -> datetime:
        return max(self.start, self.zone.to_utc(self.depart or self.first))

    @property
    def has_clock(self) -> bool:
        return all(typed.clock is not None for typed in self.entry.times)

    @property
    def is_exact(self) -> bool:
        """Whether its clock times were given for this very voyage."""
        return self.has_clock and not self.entry.has_usual_clock

    def shifted(self, weeks: int) -> "Visit":
        arrive, depart = (time and time + weeks * WEEK for time in (self.arrive, self.depart))
        return replace(self, arrive=arrive, depart=depart)


@dataclass(frozen=True)
class ShipRun:
    """The calls of one ship on one service: a row of a sheet, or else all that are listed."""

    visits: list[Visit]

    @property
    def entry(self) -> Entry:
        return self.visits[0].entry

    @property
    def is_row(self) -> bool:
        return self.entry.slot is not None


@dataclass(frozen=True)
class Sailings:
    """All the dated calls that were read."""

    runs: list[ShipRun]
    seaway: Seaway

    @cached_property
    def by_service(self) -> dict[str, list[ShipRun]]:
        services: dict[str, list[ShipRun]] = {}
        for run in self.runs:
            services.setdefault(run.entry.service, []).append(run)
        return services

    def can_follow(self, before: Visit, visit: Visit) -> bool:
        days = (visit.day - before.day).days
        return self.seaway.knots(before.port.port, visit.port.port, days) <= FASTEST_KNOTS


def sailings_of(
    entries: Sequence[Entry], places: Sequence[Port | str | None], problems: list[Problem]
) -> Sailings:
    groups: dict[Hashable, list[tuple[Entry, Port | str]]] = defaultdict(list)
    undated: dict[str, list[Where]] = defaultdict(list)
    for entry, place in zip(entries, places, strict=True):
        if place and entry.is_dated and not entry.is_omitted:
            # One ship's calls may come in several files, or on several pages of a reply.
            is_apart = entry.slot is not None or is_unnamed(entry.ship)
            groups[entry.run if is_apart else (entry.service, fold(entry.ship))].append(
                (entry, place)
            )
        elif place and not entry.is_omitted:
            undated[entry.where.file].append(entry.where)
    for places_of in undated.values() if groups else ():
        problems += left_out(places_of, "without a date", "Write it with its year.")
    sailings = Sailings([], Seaway(x for x in places if isinstance(x, Port)))
    strays: dict[str, list[Visit]] = defaultdict(list)
    for group in groups.values():
        visits = list(_visits(group, problems))
        if visits and visits[0].entry.slot is not None:
            kept = _without_wrong_dates(visits, sailings)
            wrong = [] if kept is visits else [visit for visit in visits if visit not in kept]
            strays[visits[0].entry.where.file] += wrong
        else:
            kept = sorted(visits, key=lambda visit: visit.start) if _is_jumbled(visits) else visits
        if kept:
            sailings.runs.append(ShipRun(merged(kept, DAY)))
    for visits in strays.values():
        places_of = [visit.entry.where for visit in visits]
        problems += left_out(
            places_of, "on a date that its voyage cannot have", "Correct the dates."
        )
    return sailings


def _visits(group: list[tuple[Entry, Port | str]], problems: list[Problem]) -> Iterator[Visit]:
    """A canal is no call, and goes with the leg on which it is listed."""
    visit = None
    for entry, place in group:
        zone = UTC if isinstance(place, str) else zone_of(place)
        try:
            arrive = _local(entry.arrive, entry, zone, ASSUMED_ARRIVAL)
            depart = _local(entry.depart, entry, zone, ASSUMED_DEPARTURE)
        except TimeError as error:
            problems.append(entry.where.error(*error.args))
            continue
        if arrive and depart and abs(depart - arrive) > _LONGEST_STAY:
            depart = None
        if isinstance(place, Port):
            yield from [visit] if visit else []
            visit = Visit(entry, place, zone, arrive, depart)
        elif visit:
            hours = (depart - arrive) / HOUR if arrive and depart and depart > arrive else None
            canal = CanalRow(canal=place, hours=hours, row=entry.where.row)
            visit = replace(visit, canals=(*visit.canals, canal))
    yield from [visit] if visit else []


def _local(typed: Typed | None, entry: Entry, zone: Zone, assumed: float) -> datetime | None:
    if not (typed and typed.dates):
        return None
    if typed.clock is None:
        return replace(typed, clock=assumed, zone=None).local_time(zone)
    if entry.zone and typed.zone is None and entry.zone != zone:
        return zone.to_local(entry.zone.to_utc(typed.local_time(zone)))
    return typed.local_time(zone)


def _is_jumbled(visits: Sequence[Visit]) -> bool:
    """Calls on one day with no clock times are in the order listed, whatever their zones."""
    return any(
        b.start < a.start if a.has_clock and b.has_clock else b.start < a.start - DAY / 2
        for a, b in pairwise(visits)
    )


def _without_wrong_dates(visits: list[Visit], sailings: Sailings) -> list[Visit]:
    """The most calls that a ship could make in the columns' order, and any that it made out of turn."""

    def fits(before: Visit, visit: Visit) -> bool:
        is_later = before.day <= visit.day + DAY * _crosses(before, visit)
        is_near = visit.start - before.start < _LONGEST_LEG
        return is_later and is_near and sailings.can_follow(before, visit)

    if all(fits(*leg) for leg in pairwise(visits)):
        return visits
    chains: list[list[Visit]] = []
    for visit in visits:
        best = max((chain for chain in chains if fits(chain[-1], visit)), key=len, default=[])
        chains.append([*best, visit])
    kept = max(chains, key=len)
    for visit in visits:
        at = sum(other.start <= visit.start for other in kept)
        is_between = visit not in kept and 0 < at < len(kept)
        if is_between and fits(kept[at - 1], visit) and fits(visit, kept[at]):
            kept.insert(at, visit)
    return kept


def _crosses(before: Visit, visit: Visit) -> bool:
    """Whether the leg crosses the date line eastwards, and so may end on the day before."""
    return before.zone.standard - visit.zone.standard > 12


def merged(visits: Sequence[Visit], within: timedelta = timedelta.max) -> list[Visit]:
    """Two berths in a port, or one call under two voyage numbers, are one call. The later names it."""
    calls: list[Visit] = []
    for visit in visits:
        if calls and calls[-1].port == visit.port and visit.start - calls[-1].end <= within:
            first = calls.pop()
            is_update = first.entry.where.file != visit.entry.where.file
            arrive = (visit.arrive or first.arrive) if is_update else (first.arrive or visit.arrive)
            entry = replace(visit.entry, slot=first.entry.slot)
            visit = replace(visit, entry=entry, arrive=arrive, depart=visit.depart or first.depart)
        calls.append(visit)
    return calls
