"""Which column of a sheet is which, and so the cell at which a problem stands."""

import re
from collections.abc import Iterator, Mapping

from linerplan.case.columns import Column, fold
from linerplan.case.schema import SETTINGS, TABLES
from linerplan.errors import Problem
from linerplan.files.header_rows import HEADER_WITHIN
from linerplan.files.headers import Headers
from linerplan.sheets.sheet import Sheet, shown

_HEADER_DEPTH = 3


def explanation(column: Column) -> str:
    unit = f" In {column.full_unit}." if column.unit not in ("", "share") else ""
    choices = f" One of: {', '.join(column.choices)}." if column.choices else ""
    blank = "Required." if column.required else f"Blank: {column.if_blank}."
    return f"{column.meaning}{unit}{choices} {blank}"


def _known(sheet: Sheet) -> Mapping[str, Column]:
    return TABLES[sheet.table].columns if sheet.table else {}


def header_row(sheet: Sheet) -> int | None:
    """The first of the top rows that names most columns. In a matrix, the first that is full."""
    headers = Headers(_known(sheet))
    top = sheet.rows[:HEADER_WITHIN] if sheet.table else ()
    named = [len({header.name for cell in row if (header := headers.read(cell))}) for row in top]
    if max(named, default=0) > 1 or (any(named) and max(map(len, top)) < 3):
        return named.index(max(named))
    if sheet.table == "settings":
        return None
    filled = [sum(cell != "" for cell in row) for row in top]
    return next((i for i, count in enumerate(filled) if count >= max(max(filled) - 1, 2)), None)


def _header_cells(sheet: Sheet) -> Iterator[tuple[int, str]]:
    """By column, each text of the header and of the rows next to it, which may be part of it."""
    if (first := header_row(sheet)) is not None:
        for row in (*range(first, first + _HEADER_DEPTH), *range(max(first - 2, 0), first)):
            cells = sheet.rows[row] if row < len(sheet.rows) else ()
            yield from ((i, shown(cell)) for i, cell in enumerate(cells) if cell != "")


def column_names(sheet: Sheet) -> dict[int, str]:
    headers, names = Headers(_known(sheet)), dict[int, str]()
    for position, text in _header_cells(sheet):
        if header := headers.read(text):
            names.setdefault(position, header.name)
    return names


def setting_cells(sheet: Sheet) -> dict[str, tuple[int, int]]:
    """Where the value of each setting stands."""
    headers, found = Headers(SETTINGS), dict[str, tuple[int, int]]()
    values = [i for i, name in column_names(sheet).items() if name == "value"]
    for row, cells in enumerate(sheet.rows if sheet.table == "settings" else ()):
        named = ((i, header) for i, cell in enumerate(cells) if (header := headers.read(cell)))
        if row != header_row(sheet) and (first := next(named, None)):
            found.setdefault(first[1].name, (row, values[0] if values else first[0] + 1))
    return found


class Finder:
    """Finds the cells of one sheet's problems."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self._settings = sheet, setting_cells(sheet)
        self._columns: dict[str, list[int]] = {}
        for position, name in column_names(sheet).items():
            self._columns.setdefault(name, []).append(position)
        for position, text in _header_cells(sheet):
            self._columns.setdefault(fold(text), [position])

    def place(self, problem: Problem) -> tuple[int | None, int | None]:
        """The row and column, each None where the problem is not about just one."""
        name, row = problem.column or "", problem.row - 1 if problem.row else None
        if name in self._settings and row in (None, self._settings[name][0]):
            return self._settings[name]
        columns = self._columns.get(fold(name), [])
        if row is None or row >= len(self._sheet.rows):
            return row, next(iter(columns), None)
        # A message quotes the cell at fault, which tells apart box types that stand side by side.
        quoted = {fold(text) for text in re.findall(r"'(.+?)'", problem.message)}
        quoted.add(fold(problem.message.partition(" ")[0]))
        cells = self._sheet.rows[row]
        holding = [i for i, cell in enumerate(cells) if fold(shown(cell)) in quoted]
        if name == "value" and not columns:
            columns = [column for at, column in self._settings.values() if at == row]
        if "column with no header" in problem.message or "no port above" in problem.message:
            columns = [int(name) - 1]
        candidates = [i for i in columns if i in holding] or columns or (holding if name else [])
        return row, next(iter(candidates), None)
