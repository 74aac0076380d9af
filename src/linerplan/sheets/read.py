"""From the files of a case to its sheets, through the readers that every command uses."""

from collections.abc import Iterator
from pathlib import Path

from linerplan.errors import InputError, Problem
from linerplan.files.containers.grid import Cell, Grid, cell_at
from linerplan.files.containers.sources import WORKBOOK_ENDINGS, table_named
from linerplan.files.containers.text import read_text_grid
from linerplan.files.containers.workbook import open_workbook
from linerplan.sheets.sheet import Merge, Sheet


def sheets_in(
    file: Path, encoding: str | None, doubts: list[Problem], *, in_folder: bool
) -> Iterator[Sheet]:
    """In a folder it is the file's name that says which table it holds."""
    if file.suffix.casefold() not in WORKBOOK_ENDINGS:
        yield _sheet(
            read_text_grid(file, encoding, doubts), file.name, None, table_named(file.stem)
        )
        return
    readers = open_workbook(file)
    for name, read in readers.items():
        table = table_named(name)
        if in_folder:
            own = table_named(file.stem)
            table = own if table == own or own not in map(table_named, readers) else None
        try:
            yield _sheet(read(), file.name, name, table)
        except InputError as error:
            if table:
                raise
            yield Sheet(file=file.name, name=name, unread=error.problems[0].message)


def _sheet(grid: Grid, file: str, name: str | None, table: str | None) -> Sheet:
    filled = dict(grid.rows)
    rows = [filled.get(number, ()) for number in range(1, max(filled, default=0) + 1)]
    return Sheet(
        file=file, name=name, table=table, rows=rows, merges=tuple(_merges(grid)),
        delimiter=grid.delimiter, formats=grid.formats,
    )  # fmt: skip


def _merges(grid: Grid) -> Iterator[Merge]:
    """The ranges, put together again from the cells that the reader filled in."""
    unclaimed = set(grid.merged)

    def repeats(at: int, columns: range, value: Cell) -> bool:
        number, cells = grid.rows[at]
        return all((number, i) in unclaimed and cell_at(cells, i) == value for i in columns)

    for at, (number, cells) in enumerate(grid.rows):
        for left, value in enumerate(cells if unclaimed else ()):
            if value == "" or (number, left) in grid.merged:
                continue
            right, last = left + 1, at
            while repeats(at, range(right, right + 1), value):
                right += 1
            while last + 1 < len(grid.rows) and repeats(last + 1, range(left, right), value):
                last += 1
            if last > at or right > left + 1:
                bottom = grid.rows[last][0]
                unclaimed -= {(r, c) for r in range(number, bottom + 1) for c in range(left, right)}
                yield Merge(range(number - 1, bottom), range(left, right))
