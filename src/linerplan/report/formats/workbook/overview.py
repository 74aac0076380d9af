"""The first sheet: a result's digest, with its warnings and what the other sheets hold."""

from collections.abc import Sequence
from dataclasses import replace

from linerplan.report.formats.workbook.page import Page
from linerplan.report.registry import CHANGES
from linerplan.report.tables import Digest, Table
from linerplan.report.wording import Wording

_WIDTH = 860
_MOST_ROWS = {
    "profit": None, "costs": None, "reconciliation": None, "carriers": None, "payments": 12,
    "services": 12, "service_changes": 12, "rotations": 10, "sweep": 20,
    "next_orders": 12, "shortages": 8, "reach": 12, "problems": 20,
}  # fmt: skip
"""The tables of a digest that give the money or the decision. Its others have only their sheets."""
_MOST_LEADING_FACTS = 30
"""More would push the warnings off the page. A check has one for each port and call."""
_WARNING = {"bg_color": "#fdf3e1", "bottom": 1, "bottom_color": "white"}


def overview(digest: Digest, contents: Sequence[tuple[str, str]], wording: Wording) -> Page:
    """`contents` has the name and the title of each other sheet."""
    page = Page(_WIDTH, wording)
    page.title(digest.title, digest.headline[:1].upper() + digest.headline[1:])
    page.figures(digest.figures)
    facts = [(x, fact if x.startswith(CHANGES) else wording.text(fact)) for x, fact in digest.facts]
    facts_lead = len(facts) <= _MOST_LEADING_FACTS
    if facts_lead:
        page.facts(facts)
    if digest.warnings:
        page.heading("Warnings")
    for warning in digest.warnings:
        page.text(warning, _WARNING)
    for table in digest.tables:
        if table.name in _MOST_ROWS and table.rows:
            page.heading(table.title)
            page.table(_first_rows(table))
    if not facts_lead:
        page.heading("In detail")
        page.facts(facts)
    page.heading("The other sheets")
    page.index(contents)
    return page


def _first_rows(table: Table) -> Table:
    rows = table.rows[: _MOST_ROWS[table.name]]
    if len(rows) == len(table.rows):
        return table
    rest = f"The first {len(rows)} of {len(table.rows):,}; the other sheets have them all."
    return replace(table, rows=rows, note=f"{table.note} {rest}".strip())
