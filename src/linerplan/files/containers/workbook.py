"""Workbooks in: xlsx and ods through calamine, xls through xlrd, which marks its error cells."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import partial
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from linerplan.errors import InputError, Problem
from linerplan.files.containers.clocks import overnight, shows_a_clock
from linerplan.files.containers.grid import DATED_FAULT, MOST_UNPACKED, Cell, Dated, Grid, trimmed
from linerplan.files.containers.scan import (
    ERROR,
    UNCALCULATED,
    Scan,
    scan_ods,
    scan_xlsx,
    xlsx_parts,
)
from linerplan.files.containers.sheet import Rows, as_seen
from linerplan.files.containers.text import read_bytes


def open_workbook(path: Path) -> dict[str, Callable[[], Grid]]:
    """For each sheet's name, a function that reads it."""
    if not (data := read_bytes(path)):
        fault = "the workbook cannot be read (the file is empty)"
        raise InputError(Problem(fault, "Save or copy it again.", path.name))

    def label(sheet: str) -> str:
        return f"{path.name}, sheet {sheet}"

    def grid(sheet: str) -> Grid:
        with _blaming(label(sheet)):
            rows, scan = read(sheet)
        return as_seen({i: cells for i, cells in rows.items() if trimmed(cells)}, scan)

    with _blaming(path.name):
        names, read = (
            _zipped(data, path.name, label) if data.startswith(b"PK") else _xls(data, label)
        )
    return {name: partial(grid, name) for name in names}


@contextmanager
def _blaming(label: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # A damaged file fails in any of the readers' many ways.
        remedy = "Save it again as .xlsx, without a password."
        raise InputError(Problem(f"the workbook cannot be read ({error})", remedy, label)) from None


def _zipped(
    data: bytes, name: str, label: Callable[[str], str]
) -> tuple[list[str], Callable[[str], tuple[Rows, Scan]]]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    archive = ZipFile(io.BytesIO(data))
    # A plan's workbook may be far larger than the few sheets that are read from it.
    opened = {part for part in archive.namelist() if not part.startswith("xl/worksheets/")}
    _check_unpacked(archive, opened, name)
    is_ods = "content.xml" in archive.namelist()
    scans, parts = (scan_ods(archive, label), {}) if is_ods else ({}, xlsx_parts(archive))
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def read(sheet: str) -> tuple[Rows, Scan]:
        scan = scans.get(sheet) or Scan(label(sheet))
        if not is_ods:
            opened.add(parts[sheet])
            _check_unpacked(archive, opened, name)
            scan_xlsx(archive, parts[sheet], scan)
        values = book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        rows = {
            i: list(map(plain_cell, row))
            for i, row in enumerate(values)
            if row.count("") < len(row)
        }
        for (row, column), broken in scan.broken.items():
            cells = rows.setdefault(row, [])
            cells.extend([""] * (column + 1 - len(cells)))
            cells[column] = broken
        scan.hidden = any(
            about.name == sheet and about.visible != SheetVisibleEnum.Visible
            for about in book.sheets_metadata
        )
        return rows, scan

    return book.sheet_names, read


def _check_unpacked(archive: ZipFile, parts: set[str], name: str) -> None:
    if sum(part.file_size for part in archive.infolist() if part.filename in parts) > MOST_UNPACKED:
        fault = f"the workbook is too large: it unpacks to more than {MOST_UNPACKED // 10**6} MB"
        raise InputError(
            Problem(fault, "Copy the case's sheets to a new workbook, or save them as CSV.", name)
        )


def _xls(
    data: bytes, label: Callable[[str], str]
) -> tuple[list[str], Callable[[str], tuple[Rows, Scan]]]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, on_demand=True, ragged_rows=True, formatting_info=True,
        logfile=io.StringIO(),
    )  # fmt: skip

    def date_or_time(cell: Any) -> Cell:
        code = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
        if shows_a_clock(code) and (clock := overnight(cell.value)):
            return clock
        try:
            if cell.value <= 1 or "[h" in code.casefold():
                return _dated(timedelta(cell.value))
            return _dated(xlrd.xldate_as_datetime(cell.value, book.datemode))
        except OverflowError:  # Such as 20270104, typed into a cell in the format of a date.
            return float(cell.value)

    def convert(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
            return UNCALCULATED
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype == xlrd.XL_CELL_DATE:
            return date_or_time(cell)
        return ERROR if cell.ctype == xlrd.XL_CELL_ERROR else plain_cell(cell.value)

    def read(sheet: str) -> tuple[Rows, Scan]:
        page = book.sheet_by_name(sheet)
        scan = Scan(
            label(sheet),
            hidden=bool(page.visibility),
            merges=[(range(*merge[:2]), range(*merge[2:])) for merge in page.merged_cells],
            hidden_rows=[range(i, i + 1) for i, row in page.rowinfo_map.items() if row.hidden],
            hidden_columns=[range(i, i + 1) for i, col in page.colinfo_map.items() if col.hidden],
        )
        return {i: list(map(convert, row)) for i, row in enumerate(page.get_rows()) if row}, scan

    return book.sheet_names(), read


def _dated(value: date | time | timedelta) -> Dated:
    text = str(value)
    if isinstance(value, timedelta):
        hours, minutes = divmod(round(value / timedelta(minutes=1)), 60)
        text = f"{hours:02}:{minutes:02}"
    elif value in (date(1900, 1, 1), datetime(1900, 1, 1)):
        text = "24:00"  # Which a spreadsheet stores as its first whole day.
    elif isinstance(value, datetime) and value.time() == time():
        text = str(value.date())
    return dated(text)


def dated(text: str) -> Dated:
    return Dated(*DATED_FAULT, text)


def plain_cell(value: Any) -> Cell:
    if isinstance(value, str):
        return value.replace("\u200b", "").replace("\ufeff", "").strip()
    if isinstance(value, date | time | timedelta):
        return _dated(value)
    return value if isinstance(value, bool) else float(value)
