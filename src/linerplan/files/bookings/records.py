"""The rows of a list as columns of text, and how a sheet or a frame gives them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import polars as pl

from linerplan.case.import_schema import MOST_BOOKINGS
from linerplan.errors import InputError, Problem
from linerplan.files.containers.grid import Broken, Cell, Dated, Grid, cell_at

STORED_NUMBER = "E0"
"""Ends a figure that a workbook or frame held as a number, whose decimal mark is in no doubt."""
TOP_ROWS = 300


@dataclass(frozen=True)
class Records:
    top: Grid
    """Enough of the first rows to find the header by."""
    columns: Callable[[Sequence[int], int], pl.DataFrame]
    """Given some positions and the header's last row, the rows below it: their `row` and `fault`,
    and each column under its position as text."""


def check_size(rows: int, label: str) -> None:
    if rows > MOST_BOOKINGS:
        fault = f"there are more rows than the limit of {MOST_BOOKINGS:,}"
        raise InputError(Problem(fault, "Export fewer weeks, or one trade at a time.", label))


def grid_records(grid: Grid) -> Records:
    """A size such as 20 heads a column as well as text does."""
    check_size(len(grid.rows), grid.label)
    top = [(row, [_as_header(cell) for cell in cells]) for row, cells in grid.rows[:TOP_ROWS]]
    return Records(replace(grid, rows=top), partial(_columns, grid))


def _columns(grid: Grid, positions: Sequence[int], below: int) -> pl.DataFrame:
    body = [line for line in grid.rows if line[0] > below]
    return pl.DataFrame([
        pl.Series("row", [row for row, _ in body], pl.Int32),
        pl.Series("fault", [None] * len(body), pl.String),
        *(pl.Series(str(i), [_text(cell_at(cells, i)) for _, cells in body], pl.String) for i in positions),
    ])  # fmt: skip


def _as_header(cell: Cell) -> Cell:
    return _text(cell) if cell in (20.0, 40.0, 45.0) else cell


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, Broken):
        return cell.text if isinstance(cell, Dated) else "#VALUE!"
    if isinstance(cell, bool):
        return str(cell)
    return f"{cell:.0f}" if cell.is_integer() else f"{cell:.12f}{STORED_NUMBER}"
