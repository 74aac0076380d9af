"""The schedule in a plan's workbook or folder, as a start for the search of a timetable."""

from dataclasses import replace
from pathlib import Path

from linerplan.case.calls import listed_calls
from linerplan.case.periods import HEADWAY_HOURS
from linerplan.case.schema import Case, Sailed, Service
from linerplan.errors import InputError, Problem
from linerplan.files.containers.sources import SCHEDULE, WORKBOOK_ENDINGS, find_sources
from linerplan.files.schedules.calls import read_calls


def with_saved_schedule(case: Case, plan: Path, encoding: str | None) -> tuple[Case, list[Problem]]:
    """As with a plan saved as JSON, the times are a start and not a pin."""
    if not plan.is_dir() and plan.suffix.casefold() not in WORKBOOK_ENDINGS:
        return case, []
    if not (source := find_sources(plan, encoding, []).get(SCHEDULE)):
        return case, []
    problems: list[Problem] = []
    try:
        saved = replace(case, calls=read_calls(source(), case, problems))
    except InputError as error:
        saved, problems = case, list(error.problems)
    services = tuple(replace(s, sailed=_as_sailed(saved, s)) for s in case.services)
    if not any(
        (problem.row and problem.column in ("arrive", "depart")) or problem.is_error
        for problem in problems
    ):
        return replace(case, services=services), []
    fault = "the schedule has been edited, but its times are only a start for the search"
    remedy = "Copy it into the case as the table calls to fix them."
    doubt = Problem(fault, remedy, plan.name, is_error=False)
    return replace(case, services=services), [doubt]


def _as_sailed(saved: Case, service: Service) -> Sailed | None:
    calls = listed_calls(saved, service)
    moments = [moment for call in calls for moment in (call.arrive, call.depart)]
    times = [moment.hours for moment in moments if moment and moment.kind == "day"]
    if len(times) != 2 * len(service.rotation) + 1:
        return None
    return Sailed(
        rotation=service.rotation,
        vessel=service.vessel,
        ships=round((times[-1] - times[0]) / HEADWAY_HOURS),
        avoided=(frozenset(),) * len(service.rotation),
        times=tuple(times[:-1]),
    )
