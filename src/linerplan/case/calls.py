"""Tie the rows of the calls table to their services, and check them against each other."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from itertools import pairwise

from linerplan.case.columns import fold, squash
from linerplan.case.names import open_loop
from linerplan.case.schema import Call, Case, Service
from linerplan.errors import Problem, figure, suggest

_CANAL_HOURS_APART = 4
"""Less than this is within what convoys and queues vary by."""


def listed_calls(case: Case, service: Service) -> Sequence[Call]:
    """The service's rows of the calls table, if it still sails that rotation."""
    calls = () if service.leaves_windows else case.calls_of.get(service.service, ())
    ports = tuple(call.port for call in calls)
    return calls if ports in (service.rotation, service.rotation + service.rotation[:1]) else ()


def listed_rotation(case: Case, service: Service) -> tuple[str, ...]:
    """That of the service's rows in the calls table, whether or not it still sails it."""
    return open_loop(tuple(call.port for call in case.calls_of.get(service.service, ())))


def as_listed(case: Case, service: Service) -> Service:
    """The service with that rotation again."""
    rotation = listed_rotation(case, service)
    return (
        replace(service, rotation=rotation, corridor=(), leaves_windows=False)
        if rotation
        else service
    )


def with_listed_starts(case: Case) -> Case:
    """A loop that only starts at another call is the same loop, and keeps its windows."""
    services = tuple(
        as_listed(case, service)
        if has_windows(case.calls_of.get(service.service, ()))
        and same_round(service.rotation, listed_rotation(case, service))
        else service
        for service in case.services
    )
    return case if services == case.services else replace(case, services=services)


def has_windows(calls: Sequence[Call]) -> bool:
    return any(call.arrive or call.depart for call in calls)


def lacks_calls(service: Service) -> bool:
    return not service.rotation and not service.corridor


def with_called_services(case: Case) -> tuple[Case, list[Problem]]:
    """The case with a service for each name in calls, which sails the rotation listed there."""
    own = {squash(s.service): s.service for s in case.services}
    own |= {fold(s.service): s.service for s in case.services}
    calls = tuple(
        replace(
            call, service=own.get(fold(call.service), own.get(squash(call.service), call.service))
        )
        for call in case.calls
    )
    case, problems = replace(case, calls=calls), list[Problem]()
    services = {service.service: service for service in case.services}
    for name, rows in case.calls_of.items():
        rotation = open_loop(tuple(call.port for call in rows))
        given = services.get(name)
        faults = list(_disagreements(case, given, rows) if given else _misspelling(case, rows))
        if not any(fault.is_error for fault in faults):
            faults += _rotation_faults(case, rows)
        problems += faults
        if not any(fault.is_error for fault in faults):
            services[name] = replace(given or Service(service=name), rotation=rotation)
    failed = any(problem.is_error for problem in problems)
    # A repeated name stays as it is, to be reported.
    repeats = [
        s
        for s in case.services
        if s is not next(o for o in case.services if o.service == s.service)
    ]
    kept = [
        s
        for s in services.values()
        if not (failed and (lacks_calls(s) or s.service in case.calls_of))
    ]
    return replace(case, services=(*kept, *repeats)), problems


def same_round(a: tuple[str, ...], b: tuple[str, ...]) -> bool:
    return any(a[start:] + a[:start] == b for start in range(len(a)))


def _disagreements(case: Case, service: Service, rows: list[Call]) -> Iterator[Problem]:
    name, called = service.service, open_loop(tuple(call.port for call in rows))
    if service.corridor:
        fault = f"service {name} has a corridor, from which its calls are still to be chosen"
        remedy = "Clear its corridor in services to sail these calls, or delete them."
        yield case.problem("calls", rows[0], "service", fault, remedy)
    elif service.rotation and not same_round(service.rotation, called):
        pairs = zip(rows, service.rotation, strict=False)
        first = next((call for call, port in pairs if call.port != port), rows[-1])
        fault = (
            f"service {name} calls at {' > '.join(called)} here, but its rotation in services is "
            f"{' > '.join(service.rotation)}"
        )
        yield case.problem("calls", first, "port", fault, "Clear the rotation, or make them agree.")


def _misspelling(case: Case, rows: list[Call]) -> Iterator[Problem]:
    """A name that is not in services is a new service, unless it seems meant for one that is."""
    name, called = rows[0].service, open_loop(tuple(call.port for call in rows))
    waiting = [s for s in case.services if s.service not in case.calls_of]
    bare = [s.service for s in waiting if lacks_calls(s)]
    twins = [s.service for s in waiting if same_round(s.rotation, called)]
    # AE1 and AE2 are two services, however alike their names.
    alike = [
        s.service
        for s in case.services
        if re.findall(r"\d+", s.service) == re.findall(r"\d+", name)
    ]
    fault = f"'{name}' is not in services"
    if meant := get_close_matches(name, bare or twins, 1, 0 if twins or bare else 0.6):
        remedy = f"Did you mean '{meant[0]}'? If it is another service, give it a row there."
        yield case.problem("calls", rows[0], "service", fault, remedy)
    elif len(rows) > 1 and (near := get_close_matches(name, alike, 1, 0.75)):
        fault += ", and is planned as one more service"
        yield case.problem(
            "calls", rows[0], "service", fault, f"Did you mean '{near[0]}'?", is_error=False
        )


def _rotation_faults(case: Case, rows: list[Call]) -> Iterator[Problem]:
    name = rows[0].service
    if len(rows) == 1:
        others = {*case.calls_of, *(service.service for service in case.services)} - {name}
        remedy = suggest(name, sorted(others), "Give each of its calls a row.")
        yield case.problem("calls", rows[0], "service", f"service {name} has only one call", remedy)
    for before, call in pairwise(rows):
        if before.port == call.port:
            remedy = "Make them one row, from the first arrival to the last departure."
            yield case.problem(
                "calls", call, "port", f"{call.port} is called twice in a row", remedy
            )


def times_can_be_ordered(case: Case) -> Iterator[Problem]:
    for name, calls in case.calls_of.items():
        kinds: dict[str, tuple[Call, str]] = {}
        for call in calls:
            arrive, depart = call.arrive, call.depart
            for column, moment in (("arrive", arrive), ("depart", depart)):
                if moment and moment.kind != "weekday":
                    kinds.setdefault(moment.kind, (call, column))
            comparable = arrive and depart and arrive.kind == depart.kind != "weekday"
            if comparable and arrive and depart and depart.hours < arrive.hours:
                fault = f"the departure from {call.port}, {depart}, is before the arrival, {arrive}"
                yield case.problem("calls", call, "depart", fault, "Swap or correct them.")
        if len(kinds) > 1:
            fault = f"service {name} mixes day numbers with dates, and day 0 has no date"
            call, column = list(kinds.values())[1]
            yield case.problem("calls", call, column, fault, "Write all its times in one way.")


def canal_rows_take_their_hours(case: Case) -> Iterator[Problem]:
    told = set()
    for row in (row for call in case.calls for row in call.canals):
        planned, name = case.canal_hours(row.canal), f"{row.canal}_hours"
        if row.hours and abs(row.hours - planned) > _CANAL_HOURS_APART and name not in told:
            told.add(name)
            fault = (
                f"the canal takes {figure(row.hours)} hours here, but {name} is {figure(planned)}, "
                "and the leg's speed and fuel follow from that"
            )
            yield case.problem(
                "calls", row, "port", fault, f"Set {name} in settings.", is_error=False
            )


def dropped_windows(case: Case) -> Iterator[Problem]:
    """Windows whose service has been given other calls, or replaced."""
    sailing = {s.service for s in case.services if listed_calls(case, s)}
    for name, calls in case.calls_of.items():
        if name not in sailing and has_windows(calls):
            fault = f"the berth windows of {name} no longer apply, since its rotation was replaced"
            remedy = "To keep windows, edit the rotation in calls."
            yield case.problem("calls", calls[0], None, fault, remedy, is_error=False)
