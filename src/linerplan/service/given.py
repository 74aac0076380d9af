"""Put a rotation that the user typed into the case's services."""

from collections.abc import Sequence
from dataclasses import replace

from linerplan.case.checks.rules import services_have_calls, treaty_calls_can_stay
from linerplan.case.schema import Case, Service
from linerplan.errors import InputError, Problem, refuse
from linerplan.service.rotation import Corridor, parse_rotation, rotation_text


def open_service(case: Case) -> int:
    """The service that a lone rotation must mean: the one corridor, or the one service."""
    services = case.planned_services
    candidates = [i for i, s in enumerate(services) if s.corridor or len(services) == 1]
    if len(candidates) != 1:
        raise refuse(
            f"the case has {len(services)} services and {len(candidates)} corridors, so it is not clear which is meant",
            "Give all the rotations in a services table.",
        )
    return candidates[0]


def _fixed_problems(case: Case) -> list[Problem]:
    return [*services_have_calls(case), *treaty_calls_can_stay(case)]


def with_rotation(case: Case, rotation: str | Sequence[str]) -> tuple[Service, ...]:
    """On a corridor the rotation must keep Rules 1 and 2."""
    services, at = case.planned_services, open_service(case)
    text = (
        rotation if isinstance(rotation, str) else rotation_text([str(port) for port in rotation])
    )
    corridor = Corridor.of(case, services[at]) if services[at].corridor else None
    calls = parse_rotation(case, text, corridor)
    if corridor:
        calls = corridor.rotation(corridor.states(calls))
    fixed = replace(services[at], rotation=calls, corridor=())
    if faults := [
        Problem(p.message, p.remedy) for p in _fixed_problems(replace(case, services=(fixed,)))
    ]:
        raise InputError(*faults)
    return (*services[:at], fixed, *services[at + 1 :])


def fixed_services(case: Case) -> tuple[Service, ...]:
    for service in case.planned_services:
        if service.corridor:
            raise refuse(
                f"the calls of {service.service} are still to be chosen",
                "Give --rotation or --services, or use solve.",
            )
    return case.services
