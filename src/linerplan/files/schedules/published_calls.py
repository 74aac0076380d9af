"""The calls table where it holds a published schedule, and not just one round trip."""

from collections import defaultdict
from dataclasses import replace
from itertools import groupby

from linerplan.case.moments import TimeError
from linerplan.case.schema import Call, Case, Port
from linerplan.errors import InputError, Problem
from linerplan.files.schedules.entries import Entry, Where
from linerplan.files.schedules.names import Names
from linerplan.files.schedules.places import Places
from linerplan.files.schedules.proforma import proforma_of
from linerplan.files.schedules.proforma_doubts import NoProforma
from linerplan.files.schedules.runs import sailings_of
from linerplan.sea.zones import zone_of


def lists_several_voyages(entries: list[Entry]) -> bool:
    """One round trip may have a voyage number for each way, and a third on its closing row."""
    ships, voyages = defaultdict(set), defaultdict(set)
    for entry in entries:
        ships[entry.service].add(entry.ship)
        voyages[entry.service].add(entry.voyage)
    several = any(len(ships[name] - {""}) > 1 or len(voyages[name]) > 3 for name in ships)
    return (
        several
        and all(entry.is_dated for entry in entries if entry.times)
        and any(e.times for e in entries)
    )


def calls_of_voyages(
    entries: list[Entry], names: Names, problems: list[Problem]
) -> tuple[Call, ...]:
    """The pro-forma of each service, with a closing row that gives its ships."""
    if nameless := next((entry for entry in entries if not entry.service), None):
        service = only_service(names.case, nameless.where)
        entries = [replace(entry, service=entry.service or service) for entry in entries]
    places = Places(names, problems, may_add=False).of(entries)
    if not any(entry.is_dated for entry in entries):
        return tuple(_as_typed(entries, places, problems))
    sailings, calls = sailings_of(entries, places, problems), list[Call]()
    for service, runs in sailings.by_service.items():
        try:
            proforma = proforma_of(service, runs, sailings, problems)
        except NoProforma as reason:
            remedy = "Correct its dates, or list one weekly round trip."
            problems.append(Where(runs[0].entry.where.file).error(f"{service} {reason}", remedy))
            continue
        calls += proforma.closed
    return tuple(calls)


def _as_typed(
    entries: list[Entry], places: list[Port | str | None], problems: list[Problem]
) -> list[Call]:
    """Ports across the top with weekdays under them. A service's fullest row is its pro-forma."""
    rows: dict[str, list[Call]] = {}
    for _, pairs in groupby(zip(entries, places, strict=True), key=lambda pair: pair[0].run):
        calls = []
        for entry, port in pairs:
            if isinstance(port, Port) and not entry.is_omitted:
                try:
                    arrive, depart = (
                        t.moment(zone_of(port)) if t else None for t in (entry.arrive, entry.depart)
                    )
                except TimeError as error:
                    problems.append(entry.where.error(*error.args))
                    continue
                call = Call(service=entry.service, port=port.port, arrive=arrive, depart=depart)
                calls.append(replace(call, row=entry.where.row))
        if calls and len(calls) > len(rows.get(calls[0].service, ())):
            rows[calls[0].service] = calls
    return [call for calls in rows.values() for call in calls]


def only_service(case: Case, where: Where) -> str:
    services = case.planned_services
    bare = [s for s in services if not s.rotation and not s.corridor]
    if len(candidates := bare or services) != 1:
        fault = "the calls name no service, and the case has several"
        remedy = "Add a column 'service', with the name on the first row of each."
        raise InputError(replace(where, column="service").error(fault, remedy))
    return candidates[0].service
