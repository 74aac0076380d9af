"""A result as plain data, for a page that sorts, filters and draws it: the report's own tables."""

from collections.abc import Sequence
from typing import Any

from linerplan.case.schema import Case
from linerplan.plan.result import Result
from linerplan.report.registry import presentation_of
from linerplan.report.tables import Digest, Table

Data = dict[str, Any]


def view_of(result: Result, case: Case | None = None) -> Data:
    """`case` places the ports of a result that does not hold their positions."""
    view = presentation_of(result).view_of(result, case)
    return {**digest_view(view.digest, view.tables), **view.extras}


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
