"""The rows of a text file, a sheet or a frame, as columns of text."""

import csv
import io
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path

import polars as pl

from linerplan.case.import_schema import MOST_BOOKINGS
from linerplan.errors import InputError, Problem
from linerplan.files.grid import Broken, Cell, Dated, Grid, trimmed
from linerplan.files.text import (
    DECLARED_DELIMITER,
    INVISIBLE,
    delimiter_of,
    encoding_of,
    read_bytes,
    visible,
)

MOST_BYTES = 500_000_000
STORED_NUMBER = "E0"
"""Ends a figure that a workbook or frame held as a number, whose decimal mark is in no doubt."""
TOO_LONG = "it has more cells than the header"
UNCLOSED = "a quotation mark is never closed"
_TOP, _CHUNK = 300, 50_000
Record = tuple[int, list[str]]


@dataclass
class Records:
    top: Grid
    """Enough of the first rows to find the header by."""
    rows: Iterable[Record]
    """All of them, with their numbers. They can be gone through only once."""
    width: int | None = None
    """Of a text file, the cells that a row should have."""

    def columns(self, positions: Sequence[int], below: int) -> pl.DataFrame:
        """`row`, `fault`, and under its position as text each column, for the rows `below` one."""
        least, pick = max(positions) + 1, itemgetter(*positions)
        width = max(self.width or 0, len(dict(self.top.rows)[below]))
        rows, chunks, count = (row for row in self.rows if row[0] > below), [], 0
        while chunk := list(islice(rows, _CHUNK)):
            if (count := count + len(chunk)) > MOST_BOOKINGS:
                raise too_many_rows(self.top.label)
            faults: list[str | None] = [None] * len(chunk)
            for i, (_, cells) in enumerate(chunk):
                if len(cells) != width or width < least:
                    if self.width and any(map(str.strip, cells[width:])):
                        faults[i] = TOO_LONG
                    faults[i] = UNCLOSED if cells[0] is UNCLOSED else faults[i]
                    cells += [""] * (least - len(cells))
            picked = zip(*(pick(cells) for _, cells in chunk), strict=True)
            chunks.append(_frame([row for row, _ in chunk], faults, positions, picked))
        return pl.concat(chunks or [_frame([], [], positions, [()] * len(positions))])


def too_many_rows(label: str) -> InputError:
    fault = f"there are more rows than the limit of {MOST_BOOKINGS:,}"
    return InputError(Problem(fault, "Export fewer weeks, or one trade at a time.", label))


def _frame(
    rows: list[int], faults: list[str | None], positions: Sequence[int],
    columns: Iterable[Sequence[str]],
) -> pl.DataFrame:  # fmt: skip
    texts = [
        pl.Series(str(position), cells, pl.String).str.strip_chars(f" \t\r\n\xa0{INVISIBLE}")
        for position, cells in zip(positions, columns, strict=True)
    ]
    return pl.DataFrame(
        [pl.Series("row", rows, pl.Int32), pl.Series("fault", faults, pl.String), *texts]
    )


def grid_records(grid: Grid) -> Records:
    """A size such as 20 heads a column as well as text does."""
    top = [(row, [_as_header(cell) for cell in cells]) for row, cells in grid.rows[:_TOP]]
    rows = ((row, list(map(_text, cells))) for row, cells in grid.rows)
    return Records(Grid(grid.label, top, None, grid.merged, grid.formats, grid.doubts), rows)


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


def text_records(path: Path, encoding: str | None, problems: list[Problem]) -> Records:
    data = read_bytes(path, MOST_BYTES)
    codec = encoding_of(data, encoding, path.name, problems, forgiving=True)
    lines = io.TextIOWrapper(io.BytesIO(data), codec, errors="replace", newline="")
    start = [visible(line) for line in islice(lines, _TOP)]
    delimiter = delimiter_of("".join(start))
    if start and DECLARED_DELIMITER.match(start[0]):
        start[0] = "\n"
    records = _records(chain(start, lines), delimiter)
    first = list(islice(records, _TOP))
    top = [
        (row, trimmed([cell.strip() for cell in cells]))
        for row, cells in first
        if cells[0] is not UNCLOSED
    ]
    widths = Counter(len(cells) for _, cells in first).most_common(1)
    grid = Grid(path.name, [line for line in top if line[1]], delimiter)
    # Of two rows, the longer may be the one at fault.
    width = widths[0][0] if widths and widths[0][1] > 1 else 1
    return Records(grid, chain(first, records), width)


def _records(lines: Iterator[str], delimiter: str) -> Iterator[Record]:
    """A quotation mark that is never closed spoils only its own row."""
    taken, again, number = list[str](), deque[str](), 0

    def feed() -> Iterator[str]:
        while (line := again.popleft() if again else next(lines, None)) is not None:
            taken.append(line)
            yield line

    while True:
        try:
            for cells in csv.reader(feed(), delimiter=delimiter, skipinitialspace=True):
                if len(taken) > 1 and _swallows_rows(taken, cells, delimiter):
                    break
                number += 1
                taken.clear()
                if any(cells):
                    yield number, cells
            else:
                return
        except csv.Error:
            pass  # A cell too long to be one, for the same cause.
        number += 1
        yield number, [UNCLOSED]
        again.extendleft(reversed(taken[1:]))
        taken.clear()


def _swallows_rows(lines: list[str], cells: list[str], delimiter: str) -> bool:
    """A cell of several lines is an address, unless its lines are as full as rows."""
    separators = lines[0].count(delimiter)
    if "".join(lines).count('"') % 2:
        return True
    inside = sum(cell.count(delimiter) for cell in cells if "\n" in cell or "\r" in cell)
    return (
        separators > 1
        and inside >= separators
        and all(line.count(delimiter) >= separators - 1 for line in lines[1:])
        and separators >= len(cells) - 1
    )
