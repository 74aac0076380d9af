"""Which digest and which tables each kind of result has."""

from linerplan.plan.types import Plan, Result
from linerplan.report.plan_digest import plan_digest
from linerplan.report.plan_tables import plan_tables
from linerplan.report.study_tables import study_digest, study_tables
from linerplan.report.tables import Digest, Table


def digest_of(result: Result) -> Digest:
    return plan_digest(result) if isinstance(result, Plan) else study_digest(result)


def tables_of(result: Result) -> list[Table]:
    return plan_tables(result) if isinstance(result, Plan) else study_tables(result)
