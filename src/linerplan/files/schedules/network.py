"""From carriers' files to ports, weekly services and dated calls."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import combinations, pairwise
from pathlib import Path
from statistics import median

from linerplan.case.columns import fold
from linerplan.case.dated_schema import VoyageCall
from linerplan.case.days import day_text
from linerplan.case.schema import Call, Case, Port, Service
from linerplan.errors import InputError, Problem, listing
from linerplan.files.schedules.calls import read_calls
from linerplan.files.schedules.entries import Entry, Where
from linerplan.files.schedules.itineraries import itineraries
from linerplan.files.schedules.listings import ScheduleSheet, read_listings
from linerplan.files.schedules.names import Names
from linerplan.files.schedules.places import Places
from linerplan.files.schedules.proforma import Proforma, proforma_of
from linerplan.files.schedules.proforma_doubts import NoProforma
from linerplan.files.schedules.runs import Sailings, sailings_of


@dataclass(frozen=True)
class ListedDays:
    """What a file lists of one ship's run, so that it replaces what a case had for those days."""

    ship: str
    first: date
    last: date
    ports: frozenset[str] | None
    """None where the file has all of the ship's calls, and else the ports that it knows of."""

    def covers(self, call: VoyageCall) -> bool:
        return self.first <= call.date <= self.last and (not self.ports or call.port in self.ports)


@dataclass
class ImportedNetwork:
    ports: dict[str, Port] = field(default_factory=dict)
    proformas: dict[str, Proforma] = field(default_factory=dict)
    voyages: list[VoyageCall] = field(default_factory=list)
    spans: list[ListedDays] = field(default_factory=list)
    omitted: list[tuple[Entry, str]] = field(default_factory=list)
    """Each with its port."""
    canal_hours: dict[str, float] = field(default_factory=dict)
    voyage_counts: dict[str, int] = field(default_factory=dict)
    """Of every service that was read, with a pro-forma or without."""


def read_network(
    files: Sequence[Path], case: Case, start: date | None, encoding: str | None,
    problems: list[Problem],
) -> ImportedNetwork:  # fmt: skip
    """`case` has the ports and services that are known already. Every fault is only a warning."""
    names, found = Names(case), list[Problem]()
    near = start or date.today()
    listings = [x for file in files for x in read_listings(file, names, near, encoding, found)]
    entries = [entry for sheet in listings for entry in sheet.entries]
    spelling = {fold(s.service): s.service for s in case.services}
    entries = [replace(e, service=spelling.setdefault(fold(e.service), e.service)) for e in entries]
    places = Places(names, found, may_add=True).of(entries)
    sailings = _since(start, sailings_of(entries, places, found))
    network = ImportedNetwork()
    for entry, place in zip(entries, places, strict=True):
        if isinstance(place, Port) and entry.is_omitted:
            network.omitted.append((entry, place.port))
    known = {x.port: x for x in (*case.ports, *places) if isinstance(x, Port)}
    _add_services(network, sailings, start, found)
    for sheet in listings:
        _add_undated(network, sheet, replace(case, ports=tuple(known.values())), found)
    _add_voyages(network, sailings, found)
    called = [call.port for proforma in network.proformas.values() for call in proforma.calls]
    network.ports = {port: known[port] for port in (*called, *(x.port for x in network.voyages))}
    problems += _in_brief(list(dict.fromkeys(found)))
    return network


def _in_brief(problems: list[Problem]) -> Iterator[Problem]:
    """Sheet by sheet, with a fault that recurs said once."""
    kinds: dict[str | None, dict[object, list[Problem]]] = defaultdict(lambda: defaultdict(list))
    for problem in problems:
        kind = re.sub(r"'.*'|\d", "", problem.message) if problem.is_error else problem
        kinds[problem.file][kind].append(problem)
    for first, *others in (alike for own in kinds.values() for alike in own.values()):
        more = f" (and {len(others):,} more like it)" if others else ""
        skipped = replace(first, message=f"{first.message}, so it is skipped{more}", is_error=False)
        yield skipped if first.is_error else first


def _since(start: date | None, sailings: Sailings) -> Sailings:
    runs = [run for run in sailings.runs if not start or run.visits[-1].day >= start]
    return replace(sailings, runs=runs)


def _add_services(
    network: ImportedNetwork, sailings: Sailings, start: date | None, problems: list[Problem]
) -> None:
    seasons = {}
    for service, runs in sailings.by_service.items():
        where, rows = Where(runs[0].entry.where.file), [run for run in runs if run.is_row]
        calls = Counter((fold(x.entry.ship), x.entry.voyage) for run in runs for x in run.visits)
        # A closing call may bear the number of a voyage that is not listed.
        network.voyage_counts[service] = (
            len(rows) or sum(n > 1 for n in calls.values()) or len(calls)
        )
        starts = [visit.day for run in runs for visit in run.visits[: 1 if rows else None]]
        try:
            if start and max(starts) < start:
                raise NoProforma(f"begins no voyage from {day_text(start)}")
            network.proformas[service] = proforma_of(service, rows or runs, sailings, problems)
            seasons[service] = min(starts), max(starts)
        except NoProforma as reason:
            problems.append(where.doubt(f"{service} {reason}. Its calls go into voyages only"))
    problems += _seasons_of_one_service(network, seasons)
    hours: dict[str, list[float]] = defaultdict(list)
    for canal in (x for run in sailings.runs for visit in run.visits for x in visit.canals):
        hours[canal.canal] += [canal.hours] if canal.hours else []
    network.canal_hours = {name: round(median(own)) for name, own in hours.items() if own}


def _seasons_of_one_service(
    network: ImportedNetwork, seasons: dict[str, tuple[date, date]]
) -> Iterator[Problem]:
    """A carrier starts a new sheet when a service changes. A weekly plan would sail both."""
    pairs = []
    for old, new in combinations(sorted(seasons, key=seasons.__getitem__), 2):
        a, b = ({call.port for call in network.proformas[x].calls} for x in (old, new))
        stems = {re.sub(r"\s*[-_(]\w+\)?$", "", name) for name in (old, new)}
        if seasons[old][1] <= seasons[new][0] and len(stems) == 1 and 2 * len(a & b) > len(a | b):
            pairs.append((old, new))
    if pairs:
        fault = "some services seem to follow each other, and a weekly plan would sail both: "
        fault += listing((f"{old} then {new}" for old, new in pairs), 12)
        latest = max(seasons[new][0] for _, new in pairs)
        remedy = (
            f"Import with --from and a date, such as {latest}, to have the network of that day."
        )
        yield Problem(fault, remedy, is_error=False)


def _add_undated(
    network: ImportedNetwork, sheet: ScheduleSheet, case: Case, problems: list[Problem]
) -> None:
    """A pro-forma by weekdays or day numbers has no voyages, and stays as it is typed."""
    if not (grid := sheet.undated):
        return
    found: list[Problem] = []
    try:
        calls = read_calls(grid, replace(case, services=(Service(service=sheet.service),)), found)
    except InputError as error:
        calls, found = (), list(error.problems)
    problems += [p for p in found if not p.message.startswith("unknown column")]
    services: dict[str, list[Call]] = defaultdict(list)
    for call in () if any(problem.is_error for problem in found) else calls:
        services[call.service].append(call)
    for name, own in services.items():
        is_loop = len(own) > 1 and all(a.port != b.port for a, b in pairwise(own))
        if name in network.proformas or not is_loop:
            why = "has a dated schedule too" if is_loop else "has no two ports in turn"
            problems.append(Problem(f"{name} {why}", "", grid.label, own[0].row))
        else:
            network.proformas[name], network.voyage_counts[name] = Proforma(tuple(own), None), 0


def _add_voyages(network: ImportedNetwork, sailings: Sailings, problems: list[Problem]) -> None:
    network.voyages = [
        VoyageCall(ship=ship, voyage=x.entry.voyage or None, service=x.entry.service, port=x.port.port, date=x.day)
        for ship, visits in sorted(itineraries(sailings, problems).items())
        for x in visits
    ]  # fmt: skip
    for runs in sailings.by_service.values():
        ports = frozenset(visit.port.port for run in runs for visit in run.visits)
        network.spans += [
            ListedDays(
                x.entry.ship, x.visits[0].day, x.visits[-1].day, None if x.entry.is_whole else ports
            )
            for x in runs
        ]
