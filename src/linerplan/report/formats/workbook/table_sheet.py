"""A table as a sheet: its header in row 1, and nothing but its rows below, so that it can be read back."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from heapq import nlargest
from math import ceil
from typing import Any

from xlsxwriter.utility import xl_range

from linerplan.errors import printable
from linerplan.files.output.atomic import Value
from linerplan.files.output.xlsx import SHEET_ROWS, put
from linerplan.files.saved.services import with_names
from linerplan.report.formats.fitting import HEADING_LINES
from linerplan.report.formats.workbook.printing import LONG_SIDE, SHORT_SIDE, set_up_page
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
    stored,
)
from linerplan.report.tables import Column, Marked, Table
from linerplan.report.wording import Wording

# In pixels.
_WIDEST_NAME, _WIDEST_TEXT, _WIDEST_COLUMN = 220, 440, 1780
_SMALLEST_PRINT = 0.55
_MOST_FROZEN = 3


@dataclass(frozen=True)
class _SheetColumn:
    column: Column
    header: str
    values: Sequence[Value]


def split(table: Table) -> Iterator[Table]:
    """A table too long for one sheet goes on in `cargo 2`, `cargo 3` and so on."""
    most = SHEET_ROWS - 1  # The header takes a row.
    starts = range(0, len(table.rows), most)
    if len(starts) < 2:
        yield table
        return
    for number, start in enumerate(starts, 1):
        yield replace(
            table,
            name=table.name if number == 1 else f"{table.name} {number}",
            is_read_back=table.is_read_back and number == 1,
            rows=table.rows[start : start + most],
            note=f"Sheet {number} of the {len(starts)} that hold this table. {table.note}",
        )


def _columns(table: Table, wording: Wording) -> Iterator[_SheetColumn]:
    """The table's own, and after them the codes of any ports that those give by name."""
    codes = []
    for at, (column, header) in enumerate(zip(table.columns, wording.headers(table), strict=True)):
        values = table.values(at)
        if table.is_read_back and column.holds == "rotation":
            # This one may be edited and read back, so it must not have a twin.
            yield _SheetColumn(column, header, [with_names(str(x), wording.names) for x in values])
            continue
        worded = wording.cells(column, values)
        yield _SheetColumn(column, header, worded)
        if column.holds in ("port", "rotation") and worded != values:
            title = "From" if table.is_matrix else header
            codes.append(
                _SheetColumn(column, f"{title} (code{'s' * (column.holds != 'port')})", values)
            )
    yield from codes


def write_table(sheet: Any, table: Table, wording: Wording, styles: Styles) -> list[int]:
    """It returns the widths of the table's own columns."""
    has_filter = bool(table.rows) and not (table.ends_in_total or table.is_matrix)
    # A case's reader would warn of a hidden column.
    may_hide = bool(table.rows) and not (table.is_matrix or table.is_read_back)
    widths, lines = list[int](), Counter[int]()
    for at, each in enumerate(_columns(table, wording)):
        style = cell_style(each.column, each.values)
        if at >= len(table.columns):
            style |= {"font_color": GREY}
        room, wraps = _room_for_cells(each.column, each.values)
        room = max(room, min(RULER.room_for(each.header, HEADING_LINES), _WIDEST_TEXT))
        # A column that is blank throughout keeps its place, for those who read by position.
        is_blank = may_hide and all(value is None for value in each.values)
        sheet.set_column_pixels(at, at, room + RULER.gap, None, {"hidden": is_blank})
        widths.append(0 if is_blank else room + RULER.gap)
        if not is_blank:
            lines |= _lines_by_row(
                [each.header, *(each.values if wraps else ())], room + RULER.gap // 2
            )
        put(sheet, 0, at, each.header, styles(HEADING | aligned(each.column) | {"valign": "top"}))
        _write_cells(sheet, at, each, style | {"text_wrap": wraps}, table, styles)
    # A filter's button gets a line of its own, since it would hide the end of a header.
    lines[0] = max(lines[0], 1) + has_filter
    for row, count in lines.items():
        sheet.set_row_pixels(row, LINE_PIXELS * min(count, MOST_LINES))
    whole = 0, 0, len(table.rows), len(widths) - 1
    if has_filter:
        sheet.autofilter(*whole)
    # Unlike borders, these lines need no blank cells to be written, and outlast a sort.
    if (lined := len(table.rows) - 2 * table.ends_in_total) > 0:
        sheet.conditional_format(
            1, 0, lined, whole[3], {"type": "no_errors", "format": styles(LINED)}
        )
    sheet.ignore_errors({"number_stored_as_text": xl_range(*whole)})
    sheet.freeze_panes(1, _naming_columns(table, widths))
    return widths[: len(table.columns)]


def present_table(sheet: Any, table: Table, title: str, wording: Wording, styles: Styles) -> None:
    """With its note, and set up for printing. `title` is that of the whole result."""
    width = sum(widths := write_table(sheet, table, wording, styles))
    note = wording.note(table) if table.rows else table.if_empty or "There are none."
    last_row = len(table.rows) + _write_note(sheet, note, len(table.rows), width)
    set_up_page(sheet, table.title, title, landscape=width > SHORT_SIDE)
    sheet.print_area(0, 0, min(last_row, SHEET_ROWS - 1), len(widths) - 1)
    sheet.repeat_rows(0)
    pages_across = ceil(width * _SMALLEST_PRINT / LONG_SIDE) if table.is_matrix else 1
    sheet.fit_to_pages(pages_across, 0)
    if pages_across > 1:
        sheet.repeat_columns(0)


def _lines_by_row(values: Sequence[Value], room: int) -> Counter[int]:
    """Of the rows that take more than one. Not every spreadsheet finds their height itself."""
    long = (x for x in set(values) if isinstance(x, str) and RULER.width_of(x) > room)
    lines: dict[Value, int] = {text: len(RULER.wrap(text, room)) for text in long}
    return Counter({row: lines[x] for row, x in enumerate(values) if x in lines})


def _room_for_cells(column: Column, values: Sequence[Value]) -> tuple[int, bool]:
    """In pixels, and whether some text must wrap in it."""
    distinct = set(values)
    figures = [x for x in distinct if isinstance(x, int | float)]
    texts = nlargest(200, (x for x in distinct if isinstance(x, str)), key=len)
    ends = figures if column.kind == "exact" or not figures else [min(figures), max(figures)]
    extremes: list[Value] = [*ends, *texts]
    widest = max((RULER.width_of(RULER.show(column, x)) for x in extremes), default=0)
    is_prose = column.is_prose or widest > 2 * _WIDEST_NAME
    if widest <= (most := _WIDEST_TEXT if is_prose else _WIDEST_NAME):
        return widest, False
    return min(max(most, widest // (MOST_LINES - 4)), _WIDEST_COLUMN), True


def _write_cells(
    sheet: Any, at: int, each: _SheetColumn, style: Style, table: Table, styles: Styles
) -> None:
    plain, last = styles(style), len(each.values) if table.ends_in_total else None
    is_mixed = table.columns[0].name == "item"  # Each row has another kind of figure.
    for row, value in enumerate(each.values, 1):
        own = plain
        if row == last:
            own = styles(style | TOTAL)
        elif is_mixed and each.column.is_figure:
            own = styles(style | {"num_format": cell_style(each.column, [value])["num_format"]})
        elif isinstance(value, Marked):
            own = styles(marked(style))
        if value is not None:
            put(sheet, row, at, stored(each.column, value), own)
        elif row == last:
            sheet.write_blank(row, at, None, own)


def _naming_columns(table: Table, widths: Sequence[int]) -> int:
    """How many of the first columns say what a row is about, and so stay in view."""
    count = 1
    for column in table.columns[1:_MOST_FROZEN]:
        if not (column.holds == "port" or column.name in ("name", "call", "port")):
            break
        count += 1
    return count if sum(widths[:count]) <= _WIDEST_TEXT or table.is_matrix else 0


def _write_note(sheet: Any, note: str, rows: int, width: int) -> int:
    """In a box under the table, where no reader of cells takes it for a row. It returns the rows taken."""
    if not note:
        return 0
    if rows:  # The foot of a long table is far from view.
        sheet.write_comment(0, 0, note, {"x_scale": 3, "y_scale": 1 + len(note) / 200})
    if rows + 1 >= SHEET_ROWS:
        return 0
    lines = len(RULER.wrap(note, width - 2 * RULER.gap))
    box = {
        "width": width - 4, "height": LINE_PIXELS * lines + 10, "y_offset": 6, "object_position": 2,
        "font": {"size": 10, "color": GREY}, "line": {"none": True}, "fill": {"none": True},
    }  # fmt: skip
    sheet.insert_textbox(rows + 1, 0, printable(note), box)
    return lines + 1
