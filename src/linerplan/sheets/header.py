"""A sheet's header as the reader of cases finds it, also where the table cannot be read."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache

from linerplan.case.import_schema import AS_TYPED
from linerplan.case.schema import TakenHeader
from linerplan.errors import InputError
from linerplan.files.containers.grid import Cell, Grid, cell_at
from linerplan.files.schedules.across import has_ports_across
from linerplan.files.schedules.columns import find_schedule, role_of
from linerplan.files.schedules.meanings import schedule_headers, under_our_names
from linerplan.files.schedules.names import Names
from linerplan.files.tables.header_rows import HEADER_WITHIN, HeaderFinder, HeaderRows
from linerplan.files.tables.headers import header_key
from linerplan.files.tables.layout import find_cells, lay_out
from linerplan.files.tables.meanings import columns_to_mean, meanings_for
from linerplan.files.tables.port_names import spelling_in
from linerplan.sheets.context import Context
from linerplan.sheets.sheet import Sheet

_TOP_ROWS = 3 * HEADER_WITHIN
"""Enough for the lowest header, and the cells under it by which the reader judges a column."""


@dataclass(frozen=True)
class SheetHeader:
    row: int | None = None
    """Its first, from 0."""
    names: Mapping[int, str] = field(default_factory=dict)
    """By position, the columns of the table that are read."""
    taken: Sequence[TakenHeader] = ()
    """Each with the text by which a row of `headers` would name it, or blank if none can.

    A matrix has none, and nor has a list of settings without a header.
    """


def header_of(sheet: Sheet) -> SheetHeader:
    top = sheet.grid(_TOP_ROWS)
    if not (sheet.table and top.rows):
        return SheetHeader()
    rows = tuple((number, tuple(cells)) for number, cells in top.rows)
    return _header(sheet.table, rows, top.merged, sheet.context)


@lru_cache(maxsize=64)  # Every sheet is asked after each edit, which seldom changes a header.
def _header(
    table: str, rows: tuple[tuple[int, tuple[Cell, ...]], ...], merged: frozenset[tuple[int, int]],
    context: Context,
) -> SheetHeader:  # fmt: skip
    meanings = meanings_for(context.case.headers, table)
    grid = Grid(table, [(n, list(cells)) for n, cells in rows], merged=merged, meanings=meanings)
    if table in ("calls", "voyages"):
        with suppress(InputError):  # With no column of ports, it is judged as any other table.
            return _of_schedule(grid, table, Names(context.case))
    ports = spelling_in(grid, AS_TYPED[table], context.case)
    finder = HeaderFinder(grid, AS_TYPED[table], ports, context.box_types)
    head = finder.best()
    if finder.required <= head.names:
        return _of_list(finder, _with_upper_rows(finder, head))
    try:
        matrix = find_cells(grid, finder.table, ports, context.box_types, [])[0]
    except InputError:
        return _of_list(finder, _with_lower_rows(finder, finder.widest(head)))
    return SheetHeader((matrix.header_row or 1) - 1)


def _of_list(finder: HeaderFinder, head: HeaderRows) -> SheetHeader:
    layout, lines = lay_out(finder, head, []), finder.grid.rows[head.first : head.last + 1]
    names = {i: header.name for i, header in sorted(layout.places.items())}
    if not lines:
        return SheetHeader(names=names)

    def has_text(i: int) -> bool:
        return isinstance(head.cells[i], str) and any(cell_at(x, i) != "" for _, x in lines)

    taken = [x if has_text(x.position) else replace(x, text="") for x in layout.taken]
    return SheetHeader(lines[0][0] - 1, names, taken)


def _with_upper_rows(finder: HeaderFinder, head: HeaderRows) -> HeaderRows:
    """Where `20GP` stands under two unknown headings, only the joined texts tell the two apart."""
    if len({header.text for header in head.places.values()}) == len(head.places):
        return head
    return next((x for x in finder.options if x.last == head.last and x.first < head.first), head)


def _with_lower_rows(finder: HeaderFinder, head: HeaderRows) -> HeaderRows:
    """A meaning must be for the joined text, which the reader takes up once it has every column.

    A row of data would have a cell of its own under the header's first.
    """
    side = next((i for i, cell in enumerate(head.cells) if cell != ""), 0)
    for option in finder.options:
        under = cell_at(finder.grid.rows[option.last][1], side)
        is_next = (option.first, option.last) == (head.first, head.last + 1)
        if is_next and under in ("", cell_at(head.cells, side)):
            head = option
    return replace(head, places=finder.stocks.looser.places(head.cells, head.places, head.last))


def _of_schedule(grid: Grid, table: str, ports: Names) -> SheetHeader:
    ours = under_our_names(grid)
    if has_ports_across(ours, ports):
        filled = {number: len(cells) - cells.count("") for number, cells in grid.rows}
        full = max(filled.values()) - 1
        return SheetHeader(next(number for number in filled if filled[number] >= full) - 1)
    schedule = find_schedule(ours)
    end = min(schedule.rows, default=schedule.header_row + 2)
    lines = [cells for number, cells in grid.rows if schedule.header_row <= number < end]

    def as_typed(header: TakenHeader) -> TakenHeader:
        """In a schedule a meaning is for one cell, even where the header has two rows."""
        texts = [
            x for cells in lines if isinstance(x := cell_at(cells, header.position), str) and x
        ]
        with_meaning = [x for x in texts if header_key(x) in grid.meanings]
        whole = [x for x in texts if header_key(x) == header_key(header.text)]
        is_part = not header.column and not with_meaning and role_of(header.text) == "part"
        text = " ".join([*with_meaning, *whole, *texts, ""][0].split())
        return replace(header, text=text, column="day or time" if is_part else header.column)

    taken, known = list(map(as_typed, schedule_headers(grid, table, ports))), columns_to_mean(table)
    names = {x.position: x.column for x in taken if x.column and x.column in known}
    return SheetHeader(schedule.header_row - 1, names, taken)
