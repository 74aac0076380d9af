"""A sheet laid out as a page, from the top down: headings, text, and tables of any shape."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import ceil
from typing import Any

from xlsxwriter.utility import xl_range

from linerplan.errors import listing
from linerplan.files.output.atomic import Value
from linerplan.files.output.xlsx import HEADER
from linerplan.report.formats.fitting import column_widths
from linerplan.report.formats.workbook.printing import (
    LONG_SIDE,
    SHORT_SIDE,
    TOP_AND_FOOT,
    set_up_page,
)
from linerplan.report.formats.workbook.styles import (
    GREY,
    HEADING,
    LINE_PIXELS,
    LINED,
    MOST_LINES,
    RULER,
    TOTAL,
    Style,
    Styles,
    aligned,
    cell_style,
    marked,
    put_across,
    stored,
)
from linerplan.report.tables import Column, Marked, Table
from linerplan.report.wording import Wording

_FONT_SIZE = 11
_LABEL_PIXELS = 130
_STEP = 5
"""In pixels. Cells start and end on its multiples, so that no column of the sheet is a sliver."""
_TEXT: Style = {"align": "left", "indent": 1, "valign": "top", "text_wrap": True}
_NAVY = HEADER["bg_color"]
_SMALLEST_PRINT = 0.62
_MOST_STRETCH = 1.6
"""A narrow table is not spread over the page, since the eye would lose its rows."""


@dataclass(frozen=True)
class _Cell:
    left: int
    right: int
    value: Value
    style: Style

    @property
    def lines(self) -> list[str]:
        if not isinstance(self.value, str):
            return [""]
        # Rounding to steps may take a few pixels, for which the ruler has a margin.
        return RULER.wrap(self.value, round((self.right - self.left - _STEP) / self.scale))

    @property
    def scale(self) -> float:
        return float(self.style.get("font_size", _FONT_SIZE)) / _FONT_SIZE


class Page:
    """Widths and heights are in pixels. The sheet gets a column between each two edges of cells."""

    def __init__(self, width: int, wording: Wording) -> None:
        self._width, self._wording = _STEP * ceil(width / _STEP), wording
        self._rows: list[tuple[int, Sequence[_Cell]]] = []

    def title(self, title: str, headline: str) -> None:
        self.text(title, {"font_size": 18, "bold": True, "font_color": _NAVY})
        self.text(headline, {"font_size": 14})
        self.space()

    def heading(self, text: str) -> None:
        self.space()
        self.text(text, {"font_size": 12, "bold": True, "font_color": _NAVY})

    def space(self) -> None:
        self._rows.append((LINE_PIXELS // 2, ()))

    def text(self, text: str, style: Style | None = None) -> None:
        self._add([_Cell(0, self._width, text, _TEXT | (style or {}))])

    def note(self, text: str) -> None:
        self.text(text, {"font_size": 10, "font_color": GREY})

    def facts(self, facts: Sequence[tuple[str, str]]) -> None:
        widest = max((RULER.width_of(label) for label, _ in facts), default=0) + RULER.gap
        edge = min(max(widest, _LABEL_PIXELS), 2 * _LABEL_PIXELS) // _STEP * _STEP
        for label, text in facts:
            label_cell = _Cell(0, edge, label, _TEXT | {"font_color": GREY})
            self._add([label_cell, _Cell(edge, self._width, text, _TEXT)])

    def index(self, entries: Sequence[tuple[str, str]]) -> None:
        """Names with what they mean, in two columns."""
        half, lines = self._width // 2 // _STEP * _STEP, (len(entries) + 1) // 2
        style = _TEXT | {"font_size": 10}
        for line in range(lines):
            cells = []
            for (name, meaning), left in zip(entries[line::lines], (0, half), strict=False):
                middle = left + _LABEL_PIXELS
                cells.append(_Cell(left, middle, name, style | {"font_color": GREY}))
                cells.append(_Cell(middle, left + half, meaning, style))
            self._add(cells)

    def figures(self, figures: Sequence[tuple[Column, Value]]) -> None:
        """Side by side, each under its header."""
        if not (known := [(column, value) for column, value in figures if value is not None]):
            return
        each = self._width // len(known) // _STEP * _STEP
        edges = [*range(0, each * len(known), each), self._width]
        tile = _TEXT | {"bg_color": "#eaf0f5"}
        caption = tile | {"font_size": 10, "font_color": GREY, "valign": "bottom"}
        headers, values = [], []
        for (column, value), left, right in zip(known, edges, edges[1:], strict=False):
            headers.append(_Cell(left, right, self._wording.header(column), caption))
            style = cell_style(column, [value]) | tile | {"font_size": 14, "bold": True}
            values.append(_Cell(left, right, value, style))
        self._add(headers)
        self._add(values)
        self.space()

    def table(self, table: Table) -> None:
        table = self._wording.table(table)
        widths = column_widths(table, self._width - RULER.gap, RULER)
        stretch = min(_MOST_STRETCH, self._width / sum(x + RULER.gap for x in widths.values()))
        places, left = {}, 0.0
        for at, width in widths.items():
            right = left + (width + RULER.gap) * stretch
            places[at], left = (_STEP * round(left / _STEP), _STEP * round(right / _STEP)), right
        columns = {at: table.columns[at] for at in widths}
        self._add(
            [_Cell(*places[at], c.heading, HEADING | aligned(c)) for at, c in columns.items()]
        )
        styles = {
            at: cell_style(column, table.values(at)) | LINED | {"text_wrap": True}
            for at, column in columns.items()
        }
        for number, row in enumerate(table.rows, 1):
            if table.ends_in_total and number == len(table.rows):
                styles = {at: style | TOTAL for at, style in styles.items()}
            self._add([
                _Cell(*places[at], stored(columns[at], row[at]), marked(x) if isinstance(row[at], Marked) else x)
                for at, x in styles.items()
            ])  # fmt: skip
        if left_out := [
            c.heading.partition("\n")[0] for at, c in enumerate(table.columns) if at not in widths
        ]:
            self.note(f"Not shown here: {listing(left_out)}.")
        if table.note:
            self.note(table.note)

    def _add(self, cells: Sequence[_Cell]) -> None:
        """Merged cells do not find their own height. Text too long for one row goes on in the next."""
        lines = [cell.lines for cell in cells]
        scale = max(cell.scale for cell in cells)
        most = int(MOST_LINES / scale)
        for start in range(0, max(map(len, lines)), most):
            parts = [own[start : start + most] for own in lines]
            row = [
                replace(cell, value=" ".join(part) or None) if start or len(own) > most else cell
                for cell, own, part in zip(cells, lines, parts, strict=True)
            ]
            self._rows.append((round(LINE_PIXELS * scale * max(map(len, parts))) + 1, row))

    def write(self, sheet: Any, footer: str, styles: Styles, *, one_page: bool = False) -> None:
        """It is printed on one page unless that would be too small to read."""
        edges = sorted({x for _, cells in self._rows for c in cells for x in (c.left, c.right)})
        for at, (left, right) in enumerate(pairwise(edges)):
            sheet.set_column_pixels(at, at, right - left)
        for row, (height, cells) in enumerate(self._rows):
            sheet.set_row_pixels(row, height)
            for cell in cells:
                first, last = edges.index(cell.left), edges.index(cell.right) - 1
                put_across(sheet, (row, first, row, last), cell.value, styles(cell.style))
        height = sum(height for height, _ in self._rows)
        upright = min(SHORT_SIDE / self._width, (LONG_SIDE - TOP_AND_FOOT) / height)
        sideways = min(LONG_SIDE / self._width, (SHORT_SIDE - TOP_AND_FOOT) / height)
        set_up_page(sheet, "", footer, landscape=one_page and sideways > upright)
        sheet.fit_to_pages(1, int(one_page or upright >= _SMALLEST_PRINT))
        sheet.print_area(0, 0, len(self._rows) - 1, len(edges) - 2)
        sheet.ignore_errors({"number_stored_as_text": xl_range(0, 0, len(self._rows), len(edges))})
        sheet.hide_gridlines(2)
