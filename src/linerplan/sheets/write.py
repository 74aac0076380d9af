"""Sheets as the bytes of a file, from which every cell reads back the same and in its place."""

import csv
import io
import re
from collections.abc import Sequence
from datetime import datetime, time, timedelta
from typing import Any

from linerplan.case.moments import SHEET_DAY_ZERO
from linerplan.files.containers.grid import Broken, Cell, Dated, Overnight
from linerplan.files.output.guard import guard
from linerplan.files.output.xlsx import ExactNumber, new_workbook, put
from linerplan.sheets.headings import header_row
from linerplan.sheets.sheet import Sheet, shown

_LONGEST_NAME = 31
_SIGNED_FIGURE = re.compile(r"-|[-+][ $€£¥]*\d[\d.,:' ]*(?:[eE][-+]?\d+)?[A-Za-z %$€£¥/]*")


def text_bytes(sheet: Sheet) -> bytes:
    """With a byte-order mark, so that neither Excel nor `--encoding` takes it for anything else."""

    def text(cell: Cell) -> str:
        typed = shown(cell)
        return typed if typed.startswith("'") or _SIGNED_FIGURE.fullmatch(typed) else guard(typed)

    buffer, delimiter = io.StringIO(), sheet.delimiter or ","
    rows = sheet.rows
    if len(rows) > 1 and not rows[0]:  # Excel's `sep=` line was read as a blank row.
        buffer.write(f"sep={delimiter}\r\n")
        rows = rows[1:]
    csv.writer(buffer, delimiter=delimiter).writerows(map(text, row) for row in rows)
    return buffer.getvalue().encode("utf-8-sig")


def workbook_name(name: str, place: int) -> str:
    """Other formats allow names of sheets that .xlsx does not."""
    allowed = re.sub(r"[\[\]:*?/\\]|^'|'$", "_", name)
    return allowed if len(allowed) <= _LONGEST_NAME else f"{allowed[: _LONGEST_NAME - 4]}~{place}"


def workbook_bytes(sheets: Sequence[Sheet]) -> bytes:
    buffer = io.BytesIO()
    with new_workbook(buffer) as book:
        styles = _Styles(book)
        for place, sheet in enumerate(sheets):
            _fill(book.add_worksheet(workbook_name(sheet.name or "", place)), sheet, styles)
    return buffer.getvalue()


class _Styles:
    def __init__(self, book: Any) -> None:
        self._book, self._made = book, dict[str, Any]()
        self.header = book.add_format({"bold": True})

    def number(self, code: str) -> Any:
        if code not in self._made:
            self._made[code] = self._book.add_format({"num_format": code})
        return self._made[code]


def _fill(page: Any, sheet: Sheet, styles: _Styles) -> None:
    covered = set()
    for down, across in sheet.merges:
        page.merge_range(down[0], across[0], down[-1], across[-1], "")
        covered |= {(row, column) for row in down for column in across} - {(down[0], across[0])}
    # Where a column shows several units, it is not known which cell showed which.
    units = {
        column: styles.number(f'General" {min(texts)}"')
        for column, texts in sheet.formats.items()
        if len(texts) == 1
    }
    header = header_row(sheet)
    for row, cells in enumerate(sheet.rows):
        for column, cell in enumerate(cells):
            if cell == "" or (row, column) in covered:
                continue
            if isinstance(cell, Overnight):
                page.write_number(row, column, ExactNumber(cell.days), styles.number("hh:mm"))
            elif isinstance(cell, Dated):
                _put_date(page, row, column, cell.text, styles)
            elif isinstance(cell, Broken):
                page.write_formula(row, column, "=NA()", None, "#N/A")
            elif isinstance(cell, bool):
                page.write_boolean(row, column, cell)
            elif isinstance(cell, str):
                put(page, row, column, cell, styles.header if row == header else None)
            else:
                put(page, row, column, ExactNumber(cell), units.get(column))
    for column in range(max(map(len, sheet.rows), default=0)):
        rows = range(header or 0, (header or 0) + 50)
        longest = max(len(shown(sheet.cell(row, column))) for row in rows)
        page.set_column(column, column, min(max(longest + 2, 9), 60))


def _put_date(page: Any, row: int, column: int, text: str, styles: _Styles) -> None:
    if span := re.fullmatch(r"(-?\d+):(\d\d)", text):
        days = (int(span[1]) + int(span[2]) / 60) / 24
        page.write_number(row, column, days, styles.number("[h]:mm"))
    elif "-" in text:
        code = "yyyy-mm-dd hh:mm" if ":" in text else "yyyy-mm-dd"
        # The writer takes a day off 1 January 1900. Before March, day 0 is a day later, since
        # spreadsheets count a 29 February in that year.
        days = (
            datetime.fromisoformat(text) - datetime.combine(SHEET_DAY_ZERO, time())
        ) / timedelta(days=1)
        if days < 2:
            put(page, row, column, text)
        else:
            page.write_number(row, column, days - (days < 61), styles.number(code))
    else:
        page.write_datetime(row, column, time.fromisoformat(text), styles.number("hh:mm"))
