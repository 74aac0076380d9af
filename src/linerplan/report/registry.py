"""Which presentation each kind of result has. None is imported until it is needed."""

from pkgutil import resolve_name
from typing import Any

from linerplan.plan.result import Result
from linerplan.report.presentation import Presentation
from linerplan.report.tables import READING_WIDTH, SUMMARY, Digest, Table

_HOMES = {
    "Plan": "plan.presentation:PLAN",
    "DatedPlan": "dated_plan:DATED_PLAN",
    "Comparison": "comparison:COMPARISON",
    "DatedComparison": "dated_comparison:DATED_COMPARISON",
    "Alliance": "alliance:ALLIANCE",
    "Ranking": "rank:RANKING",
    "Sweep": "sweep:SWEEP",
    "Reach": "reach:REACH",
    "Findings": "check:FINDINGS",
    "ImportedSchedules": "imports:SCHEDULES",
    "ImportedBookings": "imports:BOOKINGS",
}
"""By the name of the result's class, the place in `results` of its presentation."""


def _load(home: str) -> Presentation[Any]:
    presentation: Presentation[Any] = resolve_name(f"linerplan.report.results.{home}")
    return presentation


def presentation_of(result: Result) -> Presentation[Any]:
    for kind in type(result).__mro__:
        if kind.__module__.startswith("linerplan.") and kind.__name__ in _HOMES:
            return _load(_HOMES[kind.__name__])
    raise TypeError(f"{type(result).__name__} is not a result of linerplan")


def digest_of(result: Result, width: int = READING_WIDTH) -> Digest:
    return presentation_of(result).digest_of(result, width)


def tables_of(result: Result) -> list[Table]:
    return presentation_of(result).tables_of(result)


def table_names() -> set[str]:
    """Of every table that any result may have."""
    return {SUMMARY, *(name for home in _HOMES.values() for name in _load(home).tables)}
