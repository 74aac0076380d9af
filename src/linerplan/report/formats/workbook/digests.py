"""Digests as sheets: the overview of a result, and the pro-forma of each service."""

from collections.abc import Sequence

from linerplan.report.formats.fitting import easy_width
from linerplan.report.formats.workbook.page import Page
from linerplan.report.formats.workbook.styles import RULER
from linerplan.report.presentation import CHANGES
from linerplan.report.tables import Digest
from linerplan.report.wording import Wording

_OVERVIEW_WIDTH, _LEAST_PRO_FORMA_WIDTH = 860, 1120
_MOST_LEADING_FACTS = 30
"""More would push the warnings off the page. A check has one for each port and call."""
_WARNING = {"bg_color": "#fdf3e1", "bottom": 1, "bottom_color": "white"}


def overview(digest: Digest, contents: Sequence[tuple[str, str]], wording: Wording) -> Page:
    """`contents` has the name and the title of each other sheet."""
    page = Page(_OVERVIEW_WIDTH, wording)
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
        if table.overview_rows and table.rows:
            page.heading(table.title)
            most, count = table.overview_rows, len(table.rows)
            rest = f"The first {most} of {count:,}; the other sheets have them all."
            page.table(table.first(most, rest))
    if not facts_lead:
        page.heading("In detail")
        page.facts(facts)
    page.heading("The other sheets")
    page.index(contents)
    return page


def pro_forma(service: Digest, wording: Wording) -> Page:
    (calls,) = service.tables
    page = Page(max(_LEAST_PRO_FORMA_WIDTH, easy_width(wording.table(calls), RULER)), wording)
    page.title(service.title, service.headline)
    page.figures(service.figures)
    page.table(calls)
    return page
