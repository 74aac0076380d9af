"""Which digest and which tables each kind of result has."""

from dataclasses import replace

from linerplan.plan.result import Result
from linerplan.plan.types import Plan
from linerplan.report.results.alliance import alliance_digest, alliance_tables
from linerplan.report.results.comparison import comparison_digest, comparison_tables
from linerplan.report.results.dated_plan import dated_digest, dated_tables
from linerplan.report.results.plan.digest import plan_digest
from linerplan.report.results.plan.tables import plan_tables
from linerplan.report.results.sweep import study_digest, study_tables
from linerplan.report.tables import READING_WIDTH, Column, Digest, Table
from linerplan.repositioner.types import DatedPlan
from linerplan.studies.compare.types import Comparison
from linerplan.studies.results import Alliance

CHANGES = "Changes"


def digest_of(result: Result, width: int = READING_WIDTH) -> Digest:
    """Whatever its kind, a result shows the changes and warnings that it was made with."""
    digest = _own_digest(result, width)
    label = f"{CHANGES} in B" if isinstance(result, Comparison) else CHANGES
    changes = [(label, "; ".join(result.changes))] if result.changes else []
    return replace(digest, facts=[*digest.facts, *changes], warnings=result.warnings)


def tables_of(result: Result) -> list[Table]:
    """The changes and warnings end the summary, which is added to a result that has none."""
    tables = _own_tables(result)
    notes = [["change", text] for text in result.changes]
    notes += [["warning", text] for text in result.warnings]
    if notes and not any(table.name == "summary" for table in tables):
        tables.append(Table("summary", "Summary", [Column("item"), Column("value")], []))
    return [replace(t, rows=[*t.rows, *notes]) if t.name == "summary" else t for t in tables]


def _own_digest(result: Result, width: int) -> Digest:
    if isinstance(result, Alliance):
        return alliance_digest(result)
    if isinstance(result, Comparison):
        return comparison_digest(result)
    if isinstance(result, DatedPlan):
        return dated_digest(result)
    return plan_digest(result, width) if isinstance(result, Plan) else study_digest(result)


def _own_tables(result: Result) -> list[Table]:
    if isinstance(result, Alliance):
        return [*alliance_tables(result), *plan_tables(result.plan)]
    if isinstance(result, Comparison):
        return comparison_tables(result)
    if isinstance(result, DatedPlan):
        return dated_tables(result)
    return plan_tables(result) if isinstance(result, Plan) else study_tables(result)
