"""A long text file, in which one bad line spoils no other.

Polars splits the lines that are plainly whole rows. The few others, with a cell of several lines or
a stray quotation mark, are read one by one as in any text file of a case.
"""

import csv
import io
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import polars as pl

from linerplan.errors import Problem
from linerplan.files.bookings.records import TOP_ROWS, Records, check_size
from linerplan.files.containers.grid import Grid, trimmed
from linerplan.files.containers.text import (
    DECLARED_DELIMITER,
    INVISIBLE,
    delimiter_of,
    encoding_of,
    read_bytes,
    visible,
)

MOST_BYTES = 500_000_000
TOO_LONG = "it has more cells than the header"
UNCLOSED = "a quotation mark is never closed"
_CHUNK = 100_000
_MOST_LINES_OF_A_ROW = 50


@dataclass(frozen=True)
class _Record:
    line: int
    """Its first, from 0."""
    length: int
    cells: list[str] | None
    """None where a quotation mark is never closed."""


def text_records(path: Path, encoding: str | None, problems: list[Problem]) -> Records:
    text = _Text(_lines(path, encoding, problems), path.name)
    return Records(text.top, text.columns)


def _lines(path: Path, encoding: str | None, problems: list[Problem]) -> pl.Series:
    data = read_bytes(path, MOST_BYTES)
    codec = encoding_of(data, encoding, path.name, problems, forgiving=True)
    file = io.TextIOWrapper(io.BytesIO(data), codec, errors="replace")
    lines = pl.Series("line", [visible(line) for line in islice(file, TOP_ROWS)], pl.String)
    while chunk := list(islice(file, _CHUNK)):
        lines.append(pl.Series("line", chunk, pl.String))
        check_size(len(lines) - TOP_ROWS, path.name)
    return lines


class _Text:
    def __init__(self, lines: pl.Series, label: str) -> None:
        start = lines.head(TOP_ROWS).to_list()
        self._lines, self._delimiter, self._width = lines, delimiter_of("".join(start)), 0
        self._first = int(bool(start and DECLARED_DELIMITER.match(start[0])))
        records = list(self._records(list(enumerate(start))[self._first :]))
        widths = Counter(len(x.cells) for x in records if x.cells and any(x.cells)).most_common(1)
        # Of two rows, the longer may be the one at fault.
        self._usual_width = widths[0][0] if widths and widths[0][1] > 1 else 1
        self._ends = {row: x.line + x.length for row, x in enumerate(records, self._first + 1)}
        rows = [
            (row, cells)
            for row, record in enumerate(records, self._first + 1)
            if (cells := trimmed([cell.strip() for cell in record.cells or ()]))
        ]
        self.top = Grid(label, rows, self._delimiter)

    def columns(self, positions: Sequence[int], below: int) -> pl.DataFrame:
        self._width = max(self._usual_width, len(dict(self.top.rows)[below]), max(positions) + 1)
        start, mark = self._ends[below], f"\\x{{{ord(self._delimiter):x}}}"
        cell = f'(?:"(?:[^"]|"")*"|[^"{mark}]*)'
        is_whole = pl.col("line").str.contains(
            f"^{cell}(?:{mark}{cell}){{0,{self._width - 1}}}\n?$"
        )
        lines = self._lines.to_frame().with_row_index("at").slice(start)
        lines = lines.with_columns(is_whole=is_whole & self._delimiter.isascii())
        others = list(self._records(lines.filter(~pl.col("is_whole")).select("at", "line").rows()))
        later = [at for x in others for at in range(x.line + 1, x.line + x.length)]
        # A spreadsheet shows a cell of several lines in one row, and so do messages.
        lines = lines.filter(~pl.col("at").is_in(later)).with_row_index("row", below + 1)
        lines = lines.filter(pl.col("line").str.contains(f'[^\\s"{mark}{INVISIBLE}]'))
        parts = [self._split(x, positions) for x in lines.filter("is_whole").iter_slices(_CHUNK)]
        parts.append(
            lines.select("at", "row").join(self._frame(others, positions), "at").drop("at")
        )
        self._lines = self._lines.clear()
        texts = pl.col(*map(str, positions)).fill_null("").str.strip_chars(f" \t\n\xa0{INVISIBLE}")
        return pl.concat(parts).sort("row").with_columns(pl.col("row").cast(pl.Int32), texts)

    def _split(self, lines: pl.DataFrame, positions: Sequence[int]) -> pl.DataFrame:
        header = self._delimiter.join(map(str, range(self._width)))
        data = f"{header}\n{lines['line'].str.join('').item()}".encode()
        cells = pl.read_csv(data, separator=self._delimiter, infer_schema=False, columns=positions)
        return lines.select("row", fault=pl.lit(None, pl.String)).hstack(cells)

    def _frame(self, records: list[_Record], positions: Sequence[int]) -> pl.DataFrame:
        def fault(cells: list[str] | None) -> str | None:
            is_long = cells and any(map(str.strip, cells[self._width :]))
            return UNCLOSED if cells is None else TOO_LONG if is_long else None

        def column(i: int) -> list[str]:
            return [x.cells[i] if x.cells and i < len(x.cells) else "" for x in records]

        return pl.DataFrame([
            pl.Series("at", [x.line for x in records], pl.UInt32),
            pl.Series("fault", [fault(x.cells) for x in records], pl.String),
            *(pl.Series(str(i), column(i), pl.String) for i in positions),
        ])  # fmt: skip

    def _records(self, starts: list[tuple[int, str]]) -> Iterator[_Record]:
        """Those that start at these lines, but for lines that an earlier one has taken."""
        free = 0
        for at, line in starts:
            if at >= free:
                yield (record := self._record(at, line))
                free = at + record.length

    def _record(self, at: int, line: str) -> _Record:
        taken = [line]

        def feed() -> Iterator[str]:
            yield line
            for later in self._lines.slice(at + 1, _MOST_LINES_OF_A_ROW):
                taken.append(later)
                yield later

        try:
            cells = next(csv.reader(feed(), delimiter=self._delimiter, skipinitialspace=True), [])
        except csv.Error:  # A cell too long to be one.
            return _Record(at, 1, None)
        if len(taken) > 1 and self._swallows_rows(taken, cells):
            return _Record(at, 1, None)
        return _Record(at, len(taken), cells)

    def _swallows_rows(self, lines: list[str], cells: list[str]) -> bool:
        """A cell of several lines is an address, unless it leaves no whole row, or holds one."""
        if "".join(lines).count('"') % 2 or (self._width and len(cells) < self._usual_width):
            return True
        separators = lines[0].count(self._delimiter)
        inside = sum(cell.count(self._delimiter) for cell in cells if "\n" in cell)
        are_rows = all(line.count(self._delimiter) >= len(cells) - 1 for line in lines)
        return are_rows and 1 < separators <= inside
