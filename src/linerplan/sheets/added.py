"""Tables from other files, as sheets that a folder or a workbook can hold."""

from dataclasses import replace
from pathlib import Path

from linerplan.case.schema import TABLES
from linerplan.errors import InputError, Problem, listing, refuse, suggest
from linerplan.files.containers.sources import TEXT_ENDINGS, WORKBOOK_ENDINGS, table_named
from linerplan.sheets.read import sheets_in
from linerplan.sheets.sheet import Sheet


def tables_in(
    file: Path, table: str | None, encoding: str | None, doubts: list[Problem]
) -> list[Sheet]:
    """The sheet that is to be `table`. With None, each that is named as a table, or whose file is."""

    def fault(message: str, remedy: str) -> InputError:
        return InputError(Problem(message, remedy, file.name))

    if table is not None and table not in TABLES:
        raise refuse(f"'{table}' is not a table", suggest(table, TABLES))
    if file.suffix.casefold() not in (*TEXT_ENDINGS, *WORKBOOK_ENDINGS):
        raise fault("tables are not read in this form", "Save it as .csv or .xlsx.")
    filled = [sheet for sheet in sheets_in(file, encoding, doubts, in_folder=False) if sheet.rows]
    if not filled:
        raise fault("it is empty", "Give a file with a header and rows.")
    if named := [sheet for sheet in filled if sheet.table and table in (None, sheet.table)]:
        return named
    if not (table := table or table_named(file.stem)):
        raise fault("its name is not that of a table", "Choose the table that it is to be.")
    if filled[1:]:
        sheets = listing(sheet.name or "" for sheet in filled)
        raise fault(f"it is not clear which of {sheets} is the table", f"Name one sheet '{table}'.")
    return [replace(filled[0], table=table)]


def as_file(sheet: Sheet) -> Sheet:
    """For a folder, where a file is named after its table."""
    if sheet.name is None:
        return replace(sheet, file=f"{sheet.table}.csv")
    return replace(sheet, file=f"{sheet.table}.xlsx", name=sheet.table)


def as_sheet_of(workbook: str, sheet: Sheet) -> Sheet:
    """The cells of a text file are typed in, so that plain figures become numbers."""
    if sheet.name is None:
        blank = Sheet(file=workbook, name=sheet.table, table=sheet.table)
        return blank.with_cells(0, 0, sheet.texts)
    return replace(sheet, file=workbook, name=sheet.table)
