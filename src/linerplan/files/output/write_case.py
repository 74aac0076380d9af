"""A case out: a folder of CSV files, or a workbook whose headers explain themselves."""

import io
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from linerplan.case.columns import Assumed, Column
from linerplan.case.schema import SETTINGS, TABLES, Case, Table
from linerplan.errors import InputError, Problem, refuse
from linerplan.files.containers.grid import MOST_BYTES, MOST_CELLS, MOST_UNPACKED
from linerplan.files.output.atomic import Value, csv_bytes, draft_beside, write_file, write_folder
from linerplan.files.output.xlsx import HEADER, ExactNumber, new_workbook, put
from linerplan.files.read import read_tables
from linerplan.files.tables.meanings import lasting_meanings
from linerplan.files.values.numbers import Written, read_number
from linerplan.service.rotation import rotation_text

_ROWS_WITH_LISTS = 2_000


class _Padded(ExactNumber):
    """1.234 is written 1.2340, which nobody takes for a thousand and more."""

    def __format__(self, spec: str) -> str:
        return super().__format__(spec) + "0"


def _exact(column: Column, value: float) -> float:
    number = read_number(f"{ExactNumber(value)}", column)
    return (_Padded if isinstance(number, Written) and number.doubtful else ExactNumber)(value)


def save_case(case: Case, path: Path) -> None:
    """Write a case that the user has made or changed, once a trial has read back as the same."""
    check_place(path)
    with draft_beside(path.resolve()) as folder:
        try:
            write_case(case, trial := folder / ("case.xlsx" if _is_workbook(path) else "case"))
        except InputError as error:
            raise InputError(*(replace(p, file=str(path)) for p in error.problems)) from None
        reading = read_tables(trial)
    faults = [problem.message for problem in reading.problems if problem.is_error] or [
        f"{name} would differ"
        for name in TABLES
        if name != "headers" and getattr(reading.case, name) != getattr(case, name)
    ]
    if faults:
        fault = f"the case was not saved, because it would not read back the same: {faults[0]}"
        raise InputError(Problem(fault, "Undo the change that causes this.", str(path)))
    write_case(case, path)


def _is_workbook(path: Path) -> bool:
    return path.suffix.casefold() == ".xlsx"


def check_place(path: Path) -> None:
    if path.exists() and not (path.is_dir() and not any(path.iterdir())):
        raise InputError(
            Problem("it already exists", "Choose another name, or remove it first.", str(path))
        )
    if path.suffix.casefold() in (".xls", ".ods", ".xlsm", ".csv", ".json", ".html"):
        remedy = "End the name in .xlsx for a workbook, or give no ending for a folder."
        raise InputError(Problem("a case cannot be written in this form", remedy, str(path)))


def write_case(case: Case, path: Path, to_fill: Mapping[str, Sequence[str]] | None = None) -> None:
    """Nothing that exists is replaced. A folder also gets the blank columns `to_fill`, by table."""
    check_place(path)
    if _is_workbook(path):
        content = _workbook(case)
        unpacked = sum(part.file_size for part in ZipFile(io.BytesIO(content)).infolist())
        if len(content) > MOST_BYTES or unpacked > MOST_UNPACKED:
            raise _too_large("the workbook is", "Give a name with no ending, for a folder.")
        write_file(path, content)
        return
    blank = to_fill or {}
    tables = {name: table_rows(case, table, blank.get(name, ())) for name, table in TABLES.items()}
    files = {
        f"{name}.csv": csv_bytes(rows)
        for name, rows in tables.items()
        if rows[1:] or name in blank or (TABLES[name].required and not case.is_for_equipment)
    }
    if name := next((name for name, content in files.items() if len(content) > MOST_BYTES), None):
        raise _too_large(f"{name} is")
    write_folder(path, files)


def _too_large(what: str, remedy: str = "Split it by trade, or keep fewer weeks.") -> InputError:
    return refuse(f"the case was not saved, because {what} too large to be read again", remedy)


def cell_of(column: Column, value: Any) -> Value:
    if column.kind == "yes/no":
        return "yes" if value else "no"
    if column.kind == "time" and value:
        return float(str(value)) if value.kind == "day" else str(value)
    if column.dated and value:
        return str(value)
    if isinstance(value, tuple):
        return (rotation_text(value) if column.kind == "ports" else " ".join(value)) or None
    if isinstance(value, Assumed):
        return None
    if isinstance(value, float) and not value.is_integer():
        return _exact(column, value)
    cell: Value = value
    return cell


def table_rows(case: Case, table: Table, also: Collection[str] = ()) -> list[list[Value]]:
    """The header and the rows. A column that only holds its default is left out, or blank if in `also`."""
    if table.name == "settings":
        values = {name: getattr(case.settings, name) for name in SETTINGS}
        header: list[Value] = ["setting", "value"]
        return [header] + [
            [name, cell_of(column, values[name])]
            for name, column in SETTINGS.items()
            if name in also or values[name] != column.default
        ]
    rows = lasting_meanings(case) if table.name == "headers" else getattr(case, table.name)
    used = {
        c.name
        for c in table.columns.values()
        if any(_is_given(c, getattr(r, c.name)) for r in rows)
    }
    if table.name == "box_types":
        used.add("slots")  # A blank would be read as the box's length.
    columns = [c for c in table.columns.values() if c.name in also or c.required or c.name in used]
    lines = len(rows) + 1
    counted = lines if table.name == "calls" else len(rows)  # Its reader counts the header too.
    if counted > table.most_rows or lines * len(columns) > MOST_CELLS:
        raise _too_large(f"the {len(rows):,} rows of {table.name} make it")
    body = [
        [cell_of(c, getattr(row, c.name)) if c.name in used else None for c in columns]
        for row in rows
    ]
    return [[header_of(column, rows) for column in columns], *body]


def _is_given(column: Column, value: Any) -> bool:
    if isinstance(column.default, Assumed):
        return not isinstance(value, Assumed)
    return bool(value != column.default)


def header_of(column: Column, rows: Sequence[Any]) -> str:
    """Day numbers that could be taken for clock times are headed as days."""
    moments = filter(
        None, (getattr(row, column.name) for row in rows) if column.kind == "time" else ()
    )
    days = [moment.hours / 24 for moment in moments if moment.kind == "day"]
    return f"{column.name}_day" if any(0 < day < 1 or day >= 400 for day in days) else column.name


def _explanation(column: Column) -> str:
    unit = f" In {column.unit}." if column.unit not in ("", "money", "share") else ""
    return f"{column.meaning}{unit} " + (
        "Required." if column.required else f"Blank: {column.if_blank}."
    )


def _workbook(case: Case) -> bytes:
    buffer = io.BytesIO()
    with new_workbook(buffer) as book:
        header, text = book.add_format(HEADER), book.add_format({"num_format": "@"})
        for table in TABLES.values():
            every_column = SETTINGS if table.name == "settings" else table.columns
            sheet, rows = book.add_worksheet(table.name), table_rows(case, table, every_column)
            for i, column in enumerate(table.columns.values()):
                longest = max(len(str(row[i] or "")) for row in rows[:200])
                is_name = (
                    column.kind in ("text", "ports", "date", "week") and table.name != "settings"
                )
                sheet.set_column(i, i, min(max(longest + 3, 10), 70), text if is_name else None)
                sheet.write_comment(0, i, _explanation(column), {"x_scale": 2, "y_scale": 1.3})
                if choices := ["yes", "no"] if column.kind == "yes/no" else list(column.choices):
                    sheet.data_validation(
                        1, i, _ROWS_WITH_LISTS, i, {"validate": "list", "source": choices}
                    )
            for r, row in enumerate(rows):
                for i, value in enumerate(row):
                    put(sheet, r, i, value, None if r else header)
                if r and table.name == "settings":
                    sheet.write_comment(r, 0, _explanation(SETTINGS[str(row[0])]), {"x_scale": 2})
            sheet.freeze_panes(1, 0)
        _guide(book, header)
    return buffer.getvalue()


def _guide(book: Any, header: Any) -> None:
    sheet, wrapped = (
        book.add_worksheet("guide"),
        book.add_format({"text_wrap": True, "valign": "top"}),
    )
    sheet.set_column(0, 1, 22, wrapped)
    sheet.set_column(2, 2, 100, wrapped)
    sheet.write_row(0, 0, ["sheet", "column", "meaning"], header)
    lines = []
    for table in TABLES.values():
        columns = SETTINGS if table.name == "settings" else table.columns
        lines.append(
            [table.name, "", table.meaning + ("" if table.required else " It may stay empty.")]
        )
        lines += [["", name, _explanation(column)] for name, column in columns.items()]
    for r, line in enumerate(lines, 1):
        sheet.write_row(r, 0, line)
    sheet.freeze_panes(1, 0)
