"""Write what was imported into a case that exists, and leave the rest of it as it was typed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from linerplan.case.schema import SETTINGS, TABLES, Case
from linerplan.errors import InputError, Problem
from linerplan.files.containers.grid import Cell, trimmed
from linerplan.files.output.atomic import Value, write_file, write_files, write_folder
from linerplan.files.output.write_case import cell_of, table_rows
from linerplan.files.schedules.columns import role_of
from linerplan.files.tables.headers import header_key
from linerplan.files.tables.meanings import meanings_for
from linerplan.sheets import headings
from linerplan.sheets.book import Sheets, open_sheets
from linerplan.sheets.sheet import Sheet, shown

_ADDED_COLUMNS = {
    "ports": ("port", "name", "utc_offset"),
    "box_types": ("box_type", "slots", "reefer"),
    "headers": ("table", "header", "column"),
}


def update_case(path: Path, old: Case, new: Case, encoding: str | None) -> Path | None:
    """Returns the copy that is kept of what it replaces, if anything."""
    before = sheets = open_sheets(path, encoding)
    for table, edit in (
        ("ports", _with_new_rows),
        ("box_types", _with_new_rows),
        ("demand", _rewritten),
        ("services", _with_services),
        ("calls", _rewritten),
        ("voyages", _rewritten),
        ("settings", _with_settings),
        ("headers", _with_new_rows),
    ):
        if getattr(old, table) != getattr(new, table):
            sheets = sheets.with_table(table) if table in sheets.missing_tables else sheets
            at = _place_of(sheets, table, old)
            sheets = sheets.with_sheet(at, edit(sheets.sheets[at], table, old, new))
    changed = {name: x for name, x in sheets.files().items() if name not in sheets.originals}
    replaced = {name: x for name, x in before.originals.items() if name not in sheets.originals}
    if other := next((name for name in replaced if name not in changed), None):
        fault = "only .xlsx workbooks and text files can be updated"
        raise InputError(Problem(fault, "Save it as .xlsx first.", other))
    if not replaced:
        if changed:
            write_files(path, changed)
        return None
    if sheets.is_folder:
        write_folder(copy := _free(path / "before-import", ""), replaced)
        write_files(path, changed)
    else:
        write_file(
            copy := _free(path.with_name(f"{path.stem}-before-import"), path.suffix),
            replaced[path.name],
        )
        write_file(path, changed[path.name])
    return copy


def _free(stem: Path, ending: str) -> Path:
    places = (stem.with_name(f"{stem.name}-{number}{ending}") for number in count(1))
    return next(place for place in places if not place.exists())


def _place_of(sheets: Sheets, table: str, case: Case) -> int:
    """Of two sheets that could be the table, it is the one that was read."""
    places = [at for at, sheet in enumerate(sheets.sheets) if sheet.table == table]
    ((read, _, _),) = sheets.places([Problem("", file=case.sources.get(table))])
    return read if read is not None and read in places else places[0]


def _with_values(sheet: Sheet, row: int, values: Mapping[str, Value]) -> Sheet:
    """With cells set by their columns' names. A column that is missing is added, if it would be read."""
    meanings = meanings_for(sheet.context.case.headers, sheet.table or "")
    for name, value in values.items():
        columns = {name: i for i, name in reversed(headings.column_names(sheet).items())}
        if name not in columns and value is not None and header_key(name) not in meanings:
            columns[name] = max(map(len, sheet.rows), default=0)
            sheet = sheet.with_cells(headings.header_row(sheet) or 0, columns[name], [[name]])
        if name in columns:
            sheet = sheet.with_cells(row, columns[name], [[shown(_cell(value))]])
    return sheet


def _appended(
    sheet: Sheet, table: str, old: Sequence[Any], rows: Sequence[Any], *names: str
) -> Sheet:
    """Under the last row that was read, and so above any total or note."""
    at = max((row.row or 0 for row in old), default=0) or max(len(sheet.rows), 1)
    sheet = sheet.with_new_rows(at, len(rows)) if at < len(sheet.rows) else sheet
    for number, row in enumerate(rows, at):
        columns = TABLES[table].columns
        sheet = _with_values(
            sheet, number, {x: cell_of(columns[x], getattr(row, x)) for x in names}
        )
    return sheet


def _with_new_rows(sheet: Sheet, table: str, old: Case, new: Case) -> Sheet:
    had = getattr(old, table)
    return _appended(sheet, table, had, getattr(new, table)[len(had) :], *_ADDED_COLUMNS[table])


def _with_services(sheet: Sheet, table: str, old: Case, new: Case) -> Sheet:
    """The calls table gives an imported service its rotation, so its own is cleared."""
    changed = [service for service in new.services if service not in old.services]
    for service in (service for service in changed if service.row):
        values: dict[str, Value] = {"ships": service.ships, "rotation": None, "corridor": None}
        sheet = _with_values(sheet, (service.row or 0) - 1, values)
    return _appended(
        sheet, table, old.services, [x for x in changed if not x.row], "service", "ships"
    )


def _with_settings(sheet: Sheet, table: str, old: Case, new: Case) -> Sheet:
    for name in SETTINGS:
        if (value := getattr(new.settings, name)) == getattr(old.settings, name):
            continue
        cells, columns = headings.setting_cells(sheet), headings.column_names(sheet)
        if name in cells:
            sheet = sheet.with_cells(*cells[name], [[shown(_cell(value))]])
        elif {"setting", "value"} <= set(columns.values()):
            sheet = _with_values(sheet, len(sheet.rows), {"setting": name, "value": value})
        else:
            left = max(next((column for _, column in cells.values()), 1) - 1, 0)
            sheet = sheet.with_cells(len(sheet.rows), left, [[name, shown(_cell(value))]])
    return sheet


def _rewritten(sheet: Sheet, table: str, old: Case, new: Case) -> Sheet:
    """As a plain list, whatever its layout was. Calls that stay keep their cells of notes."""
    blank = ("rate", "weight", "volume_sd") if table == "demand" else TABLES[table].columns
    header, *body = table_rows(new, TABLES[table], blank)
    top, known = headings.header_row(sheet) or 0, headings.column_names(sheet)
    is_plain = {"port", "date" if table == "voyages" else "arrive"} <= set(known.values())
    titles = sheet.rows[top] if is_plain else ()
    notes = [i for i, title in enumerate(titles) if title != "" and _is_a_note(i, title, known)]
    rows = [[*map(_cell, header), *(sheet.cell(top, i) for i in notes)]]
    for values, row in zip(body, getattr(new, table), strict=True):
        kept = (sheet.cell(row.row - 1, i) for i in notes if row.row)
        rows.append(trimmed([*map(_cell, values), *kept]))
    return replace(sheet, rows=rows, merges=(), formats={})


def _is_a_note(position: int, title: Cell, known: Mapping[int, str]) -> bool:
    return position not in known and role_of(shown(title)) in ("spare", "unknown")


def _cell(value: Value) -> Cell:
    return "" if value is None else value if isinstance(value, str) else float(value)
