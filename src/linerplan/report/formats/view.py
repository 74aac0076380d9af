"""A result as plain data, for a page that sorts, filters and draws it: the report's own tables."""

from collections.abc import Sequence
from typing import Any

from linerplan.case.columns import CANALS, STRAITS
from linerplan.case.schema import Case
from linerplan.plan.types import Flow, Plan
from linerplan.report.charts.atlas import Data, dated_atlas, plan_atlas
from linerplan.report.registry import digest_of, tables_of
from linerplan.report.results.plan.digest import sailing
from linerplan.report.results.plan.tables import services_to_read
from linerplan.report.tables import Digest, Table
from linerplan.repositioner.types import DatedPlan
from linerplan.studies.compare.types import Comparison


def view_of(result: Any, case: Case | None = None) -> Data:
    """`case` places the ports of a result that does not hold their positions."""
    digest, tables = digest_of(result), tables_of(result)
    # The digest leaves out lines of no money, and rounds changes so that they add up.
    money = {table.name: table for table in digest.tables if table.name == "profit"}
    tables = [money.get(table.name, table) for table in tables]
    more: Data = {}
    if isinstance(result, Plan):
        tables = [services_to_read(result) if t.name == "services" else t for t in tables]
        more = _plan_view(result)
    elif isinstance(result, Comparison):
        more = {"atlas": plan_atlas({"A": result.a.plan, "B": result.b.plan})}
    elif isinstance(result, DatedPlan) and case is not None:
        more = {"atlas": dated_atlas(result, case)}
    return digest_view(digest, tables) | more


def digest_view(digest: Digest, tables: Sequence[Table]) -> Data:
    return {
        "headline": digest.headline,
        "facts": digest.facts,
        "warnings": digest.warnings,
        "tables": [table_view(table) for table in tables if table.rows or table.if_empty],
    }


def table_view(table: Table) -> Data:
    """`texts` are the figures as every other output rounds them."""
    table = table.keep() if table.rows else table
    return {
        "name": table.name,
        "title": table.title,
        "note": table.note if table.rows else table.if_empty,
        "ends_in_total": table.ends_in_total,
        "columns": [
            {"name": c.name, "heading": c.heading, "kind": c.kind, "is_figure": c.is_figure}
            for c in table.columns
        ],
        "rows": table.rows,
        "texts": [
            [c.show(x) for c, x in zip(table.columns, row, strict=True)] for row in table.rows
        ],
    }


def _plan_view(plan: Plan) -> Data:
    passed = {x for s in plan.services for leg in s.legs for x in (*leg.canals, *(leg.via or ()))}
    return {
        "atlas": plan_atlas({"": plan}),
        "services": [
            {"service": s.service, "rotation": s.rotation, "ships": s.ships, "sailing": sailing(s, plan.unit)}
            for s in plan.services
        ],
        "passages": {name: name in passed for name in (*CANALS, *STRAITS)},
        # In the order of the rows of the tables of these names.
        "flows": {"cargo": list(map(_flow, plan.cargo)), "empties": list(map(_flow, plan.empties))},
    }  # fmt: skip


def _flow(flow: Flow) -> Data:
    return {
        "origin": flow.origin,
        "destination": flow.destination,
        "volume": flow.volume,
        "days": flow.transit_days,
        "rides": [(r.service, r.board_call, r.leave_call, r.board, r.leave) for r in flow.path],
    }
