"""Which digest and which tables each kind of result has."""

from linerplan.plan.types import Plan, Result
from linerplan.report.alliance import alliance_digest, alliance_tables
from linerplan.report.plan_digest import plan_digest
from linerplan.report.plan_tables import plan_tables
from linerplan.report.study_tables import study_digest, study_tables
from linerplan.report.tables import Digest, Table
from linerplan.studies.results import Alliance


def digest_of(result: Result) -> Digest:
    if isinstance(result, Alliance):
        return alliance_digest(result)
    return plan_digest(result) if isinstance(result, Plan) else study_digest(result)


def tables_of(result: Result) -> list[Table]:
    if isinstance(result, Alliance):
        return [*alliance_tables(result), *plan_tables(result.plan)]
    return plan_tables(result) if isinstance(result, Plan) else study_tables(result)
