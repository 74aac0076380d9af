"""Which column of a sheet is which, and so the cell at which a problem stands."""

import re
from collections.abc import Iterator

from linerplan.case.columns import Column, fold
from linerplan.case.schema import SETTINGS
from linerplan.errors import Problem
from linerplan.files.tables.headers import Headers
from linerplan.files.tables.meanings import meanings_for
from linerplan.sheets.header import header_of
from linerplan.sheets.sheet import Sheet, shown

_HEADER_DEPTH = 3


def explanation(column: Column) -> str:
    unit = f" In {column.full_unit}." if column.unit not in ("", "share") else ""
    choices = f" One of: {', '.join(column.choices)}." if column.choices else ""
    blank = "Required." if column.required else f"Blank: {column.if_blank}."
    return f"{column.meaning}{unit}{choices} {blank}"


def header_row(sheet: Sheet) -> int | None:
    """The first, if the header has several."""
    return header_of(sheet).row


def _header_cells(sheet: Sheet) -> Iterator[tuple[int, str]]:
    """By column, each text of the header and of the rows next to it, which may be part of it."""
    if (first := header_row(sheet)) is not None:
        for row in (*range(first, first + _HEADER_DEPTH), *range(max(first - 2, 0), first)):
            cells = sheet.rows[row] if row < len(sheet.rows) else ()
            yield from ((i, shown(cell)) for i, cell in enumerate(cells) if cell != "")


def column_names(sheet: Sheet) -> dict[int, str]:
    """By position, the columns that are read. One that gives way to a rival is not."""
    return dict(header_of(sheet).names)


def setting_cells(sheet: Sheet) -> dict[str, tuple[int, int]]:
    """Where the value of each setting stands."""
    if sheet.table != "settings":
        return {}
    header, found = header_of(sheet), dict[str, tuple[int, int]]()
    places = {name: i for i, name in header.names.items()}
    names = Headers(SETTINGS, meanings=meanings_for(sheet.context.case.headers, "settings"))
    start = 0 if header.row is None else header.row + 1
    for row in range(start, len(sheet.rows)) if "setting" in places else ():
        if setting := names.read(sheet.cell(row, places["setting"])):
            found.setdefault(setting.name, (row, places.get("value", places["setting"] + 1)))
    return found


class Finder:
    """Finds the cells of one sheet's problems."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self._settings = sheet, setting_cells(sheet)
        header = header_of(sheet)
        self._header_row = header.row
        self._named: dict[str, list[int]] = {}
        for position, name in header.names.items():
            self._named.setdefault(name, []).append(position)
        self._headed: dict[str, list[int]] = {}
        for position, text in (
            *((x.position, x.text) for x in header.taken if x.text),
            *_header_cells(sheet),
        ):
            self._headed.setdefault(fold(text), [position])

    def place(self, problem: Problem) -> tuple[int | None, int | None]:
        """The row and column, each None where the problem is not about just one."""
        name, row = problem.column or "", problem.row - 1 if problem.row else None
        if name in self._settings and row in (None, self._settings[name][0]):
            return self._settings[name]
        named, headed = (x.get(fold(name), []) for x in (self._named, self._headed))
        # A problem in the header gives the user's own word, which may be our name for another column.
        columns = (headed or named) if row == self._header_row else (named or headed)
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
