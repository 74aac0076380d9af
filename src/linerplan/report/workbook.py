"""Tables as a workbook: one typed, formatted and filterable sheet each."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from linerplan.case.moments import SHEET_DAY_ZERO
from linerplan.files.atomic import Value
from linerplan.files.xlsx import HEADER, SHEET_ROWS, new_workbook, put
from linerplan.report.tables import MARK, Column, Marked, Table

_FORMATS = {
    "money": "#,##0",
    "change": "+#,##0;-#,##0;0",
    "decimal": "0.0",
    "day": "0.000000",  # Cells are pasted as they are shown, and a timetable needs the minute.
    "share": "0%",
    "exact": "General",
    "date": "ddd d mmm yyyy",
    "text": "@",
}
_MARKED = {"bold": True, "bg_color": "#fbe3c8"}
_WIDEST = 80


def _number_format(column: Column, value: Value) -> str:
    if isinstance(value, str):
        return _FORMATS["date" if column.kind == "date" else "text"]
    if isinstance(value, Marked):
        return f'"{MARK}"{_number_format(column, float(value))}'
    return _FORMATS.get(column.kind) or (
        "#,##0.00" if value and value % 1 and abs(value) < 1e5 else "#,##0"
    )


def _stored(column: Column, value: Value) -> Value:
    """A spreadsheet holds a date as a count of days."""
    if column.kind == "date" and value:
        return (date.fromisoformat(str(value)) - SHEET_DAY_ZERO).days
    return value


def _sheets(tables: Sequence[Table]) -> Iterator[Table]:
    """A table too long for one sheet goes on in `cargo 2`, `cargo 3` and so on."""
    most = SHEET_ROWS - 1  # The header takes a row.
    for table in tables:
        starts = range(0, len(table.rows), most)
        if len(starts) < 2:
            yield table
            continue
        for number, start in enumerate(starts, 1):
            yield replace(
                table,
                name=table.name if number == 1 else f"{table.name} {number}",
                rows=table.rows[start : start + most],
                note=f"Sheet {number} of the {len(starts)} that hold this table. {table.note}",
            )


def workbook_bytes(tables: Sequence[Table]) -> bytes:
    buffer = io.BytesIO()
    with new_workbook(buffer) as book:
        styles: dict[tuple[str, bool, bool], object] = {}
        left, right = (
            book.add_format(HEADER | {"indent": 1}),
            book.add_format(HEADER | {"align": "right", "indent": 2}),
        )
        for table in _sheets(tables):
            sheet, is_summary = book.add_worksheet(table.name), table.name == "summary"
            for c, column in enumerate(table.columns):
                put(
                    sheet, 0, c, column.name, right if column.is_figure and not is_summary else left
                )
                longest = max((len(column.show(row[c])) for row in table.rows[:500]), default=0)
                sheet.set_column(
                    c,
                    c,
                    min(
                        max(longest + 3 + 6 * (column.kind == "date"), len(column.name) + 6),
                        _WIDEST,
                    ),
                )
            if table.note:
                sheet.write_comment(0, 0, table.note, {"x_scale": 2.5})
            for r, row in enumerate(table.rows, 1):
                if is_summary:
                    sheet.set_row(r, 15 * (1 + len(str(row[-1])) * 4 // (3 * _WIDEST)))
                is_total = table.ends_in_total and r == len(table.rows)
                for c, (column, value) in enumerate(zip(table.columns, row, strict=True)):
                    key = _number_format(column, value), is_total, is_summary
                    if key not in styles:
                        prose = (
                            {"align": "left", "indent": 1, "valign": "top", "text_wrap": True}
                            if is_summary
                            else {"indent": 1, "align": "left"}
                            if isinstance(value, str)
                            else {}
                        )
                        marked = _MARKED if isinstance(value, Marked) else {}
                        styles[key] = book.add_format(
                            {
                                "num_format": key[0],
                                "bold": is_total,
                                "top": is_total,
                                **prose,
                                **marked,
                            }
                        )
                    put(sheet, r, c, _stored(column, value), styles[key])
            sheet.freeze_panes(1, int(table.name == "transit"))
            if table.rows and not (table.ends_in_total or is_summary):
                sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
            sheet.repeat_rows(0)
    return buffer.getvalue()
