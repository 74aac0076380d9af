"""How cells look, and how much room their text takes."""

from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from typing import Any
from unicodedata import east_asian_width

from xlsxwriter.utility import xl_pixel_width

from linerplan.case.moments import SHEET_DAY_ZERO
from linerplan.files.output.atomic import Value
from linerplan.files.output.xlsx import HEADER, put
from linerplan.report.formats.fitting import Ruler
from linerplan.report.tables import MARK, Column

Style = dict[str, Any]
GREY = "#55636e"
HEADING: Style = HEADER | {"text_wrap": True, "valign": "bottom", "left": 1, "left_color": "white"}
LINED: Style = {"bottom": 1, "bottom_color": "#d5dde3"}
TOTAL: Style = {"bold": True, "top": 1}
LINE_PIXELS = 20
MOST_LINES = 26
"""Of one row, whose height has a limit of 409 points."""

_FORMATS = {
    "money": "#,##0",
    "change": "#,##0",
    "decimal": "0.0",
    "day": "0.000000",  # Cells are pasted as they are shown, and a timetable needs the minute.
    "date": "ddd d mmm yyyy",
    "text": "General",
}


@lru_cache(maxsize=4096)
def _pixels(text: str) -> int:
    """With a margin for bold type, and for a reader who lacks the font."""
    wide = 0 if text.isascii() else sum(east_asian_width(x) in "WF" for x in text)
    return round(1.1 * (int(xl_pixel_width(text)) + 7 * wide))


class Styles:
    """Each distinct style is added to the workbook once."""

    def __init__(self, book: Any) -> None:
        self._book, self._formats = book, dict[frozenset[tuple[str, Any]], Any]()

    def __call__(self, style: Style) -> Any:
        if (key := frozenset(style.items())) not in self._formats:
            self._formats[key] = self._book.add_format(style)
        return self._formats[key]


def aligned(column: Column) -> Style:
    return {"align": "right"} if column.is_figure else {"align": "left", "indent": 1}


def cell_style(column: Column, values: Iterable[Value]) -> Style:
    """A column has one number format, so that its digits stay in line."""
    code = _FORMATS.get(column.kind) or _fitting_format(column, values)
    if column.signed or column.kind == "change":
        code = f"+{code};-{code};0"
    return aligned(column) | {"num_format": code, "valign": "vcenter"}


def _fitting_format(column: Column, values: Iterable[Value]) -> str:
    sizes = [abs(x) for x in set(values) if x and not isinstance(x, str)]
    if column.kind == "gap":
        return "0.0000%" if any(size < 1e-4 for size in sizes) else "0.00%"
    if column.kind == "share":
        return "0.0%" if any(size < 0.095 for size in sizes) else "0%"
    if column.kind == "exact":
        return "General" if any(size % 1 for size in sizes) else "#,##0"
    fractions = [size for size in sizes if abs(size - round(size)) >= 0.005]
    if not fractions or min(fractions) >= 1000:
        return "#,##0"
    is_large = max(sizes) >= 1e5 or (max(sizes) >= 100 and min(fractions) >= 0.05)
    return "#,##0.0" if is_large else "#,##0.00"


def marked(style: Style) -> Style:
    """The mark is part of the format, so that the cell stays a number."""
    code = f'"{MARK}"{style["num_format"]}'
    return style | {"num_format": code, "bold": True, "bg_color": "#fbe3c8"}


def stored(column: Column, value: Value) -> Value:
    """A spreadsheet holds a date as a count of days."""
    if column.kind == "date" and value:
        return (date.fromisoformat(str(value)) - SHEET_DAY_ZERO).days
    return value


def put_across(sheet: Any, corners: tuple[int, int, int, int], value: Value, style: Any) -> None:
    """In the cells from one row and column to another, merged."""
    if corners[:2] == corners[2:]:
        sheet.write_blank(*corners[:2], None, style)
    else:
        sheet.merge_range(*corners, "", style)
    put(sheet, *corners[:2], value, style)


def _as_shown(column: Column, value: Value) -> str:
    """No narrower than what its cell shows, whatever format the column gets."""
    if column.kind == "date":
        return "Wed 30 May 2020" if value else ""
    if value is None or isinstance(value, str):
        return value or ""
    if column.kind == "exact":
        return f"{value:,.11g}"
    if column.kind in ("share", "gap"):
        return f"{value:.{4 if column.kind == 'gap' else 1}%}"
    decimals = {"money": 0, "change": 0, "decimal": 1, "day": 6}.get(
        column.kind, 2 if abs(value) < 1e5 else 1
    )
    return f"{value:+,.{decimals}f}"


RULER = Ruler(_pixels, 16, _as_shown)
