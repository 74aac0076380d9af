"""The table `headers` for schedules, whose readers know a column by the words above it."""

from dataclasses import replace

from linerplan.case.schema import TakenHeader
from linerplan.errors import InputError
from linerplan.files.containers.grid import Cell, Grid
from linerplan.files.schedules.across import has_ports_across
from linerplan.files.schedules.columns import cell_text, find_schedule, role_of
from linerplan.files.schedules.names import Names
from linerplan.files.tables.header_rows import HEADER_WITHIN
from linerplan.files.tables.headers import Headers
from linerplan.files.tables.meanings import SCHEDULES, columns_to_mean

_SAME_COLUMN = {"name": "port", "berth": "arrive", "date": "arrive"}


def under_our_names(grid: Grid) -> Grid:
    """Each header that has a meaning gets that name, and any rival in its row is headed as a note."""
    if not grid.meanings:
        return grid
    headers = Headers(columns_to_mean(SCHEDULES), meanings=grid.meanings)

    def column_of(cell: Cell) -> str:
        role = role_of(cell) if isinstance(cell, str) else ""
        return _SAME_COLUMN.get(role, role)

    def renamed(cells: list[Cell]) -> list[Cell]:
        meant = {i: headers.read(x) for i, x in enumerate(cells) if headers.has_meaning(x)}
        names = {i: header.name if header else "note" for i, header in meant.items()}
        claimed = {_SAME_COLUMN.get(name, name) for name in names.values()}
        return [
            names.get(i, "note" if column_of(cell) in claimed else cell)
            for i, cell in enumerate(cells)
        ]

    top = [cells for _, cells in grid.rows[:HEADER_WITHIN] if any(map(headers.has_meaning, cells))]
    rows = [(row, renamed(cells) if cells in top else cells) for row, cells in grid.rows]
    return replace(grid, rows=rows, meanings={})


def schedule_headers(grid: Grid, table: str, names: Names) -> tuple[TakenHeader, ...]:
    """What each header of a schedule with a call a row was taken to be."""
    ours, known = under_our_names(grid), Headers(columns_to_mean(table))
    try:
        if has_ports_across(ours, names):
            return ()
        schedule = find_schedule(ours)
    except InputError:
        return ()
    typed, renamed = (dict(x.rows)[schedule.header_row] for x in (grid, ours))
    taken = []
    for field in (field for field in schedule.fields if field.header):
        at, role = field.position, field.role.removesuffix("?")
        header = known.read(field.header)
        column = _SAME_COLUMN.get(role, role) if role not in ("spare", "unknown", "part") else None
        is_renamed = at < len(typed) and typed[at] != renamed[at]
        text = str(cell_text(typed[at])) if is_renamed else field.header
        if table == "voyages" and column in ("arrive", "depart"):
            column = "date"
        taken.append(TakenHeader(at, text, header.name if header else column))
    return tuple(taken)
