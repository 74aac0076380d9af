"""One sheet or CSV file, and the edits that can be made to it. Rows and columns count from 0."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from linerplan.errors import refuse
from linerplan.files.containers.grid import (
    MOST_CELLS,
    MOST_COLUMNS,
    MOST_ROWS,
    Broken,
    Cell,
    Dated,
    Grid,
    trimmed,
)
from linerplan.files.containers.scan import UNCALCULATED
from linerplan.sheets.context import Context

_MOST_LETTERS = 32_767
_MAYBE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


class Merge(NamedTuple):
    rows: range
    columns: range


def shown(cell: Cell) -> str:
    """A cell as the text that one would type for it."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, Dated):
        return re.sub(r"(\d\d:\d\d):00$", r"\1", cell.text)
    if isinstance(cell, Broken):
        return "#NO VALUE" if cell == UNCALCULATED else "#ERROR"
    return str(cell).upper() if isinstance(cell, bool) else f"{cell:.15g}"


@dataclass(frozen=True, kw_only=True, repr=False)
class Sheet:
    file: str
    name: str | None = None
    """Within a workbook. A text file has none."""
    table: str | None = None
    """The table of a case that its name stands for."""
    rows: Sequence[Sequence[Cell]] = ()
    merges: tuple[Merge, ...] = ()
    """Every cell of such a range holds its value."""
    delimiter: str | None = None
    formats: dict[int, set[str]] = field(default_factory=dict)
    """By column, the text that number formats show beside the figures, such as a currency."""
    unread: str = ""
    """Why the cells of a sheet that is no table could not be read."""
    context: Context = field(default_factory=Context, compare=False)
    """What the other sheets say of its headers. `Sheets` keeps it up to date."""

    def __repr__(self) -> str:
        return f"<Sheet {self.name or self.file}: {len(self.rows)} rows>"

    @cached_property
    def texts(self) -> list[list[str]]:
        return [list(map(shown, row)) for row in self.rows]

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row] if row < len(self.rows) else ()
        return cells[column] if column < len(cells) else ""

    def grid(self, most_rows: int) -> Grid:
        """The first rows that are not blank, as the reader gets them."""
        filled = ((number, list(cells)) for number, cells in enumerate(self.rows, 1) if cells)
        rows = list(islice(filled, most_rows))
        end = rows[-1][0] if rows else 0
        merged = frozenset(
            (row + 1, column)
            for down, across in self.merges
            for row in range(down.start, min(down.stop, end))
            for column in across
            if (row, column) != (down.start, across.start)
        )
        return Grid(self.file, rows, self.delimiter, merged)

    def in_context(self, context: Context) -> "Sheet":
        if context is self.context:
            return self
        sheet = replace(self, context=context)
        if "texts" in vars(self):  # They are the same, and slow to make for a long sheet.
            vars(sheet)["texts"] = self.texts
        return sheet

    def with_cells(self, top: int, left: int, block: Sequence[Sequence[str]]) -> "Sheet":
        """With a block of text typed or pasted in. A merged range that it changes is unmerged."""
        height, width = top + len(block), left + max(map(len, block), default=0)
        _check_extent(max(height, len(self.rows)), width)
        rows = [*self.rows, *[()] * (height - len(self.rows))]
        changed = set()
        for row, texts in enumerate(block, top):
            cells = [*rows[row], *[""] * (left + len(texts) - len(rows[row]))]
            for column, text in enumerate(map(str.strip, texts), left):
                # A date or a long decimal that is pasted back as it was shown stays as it is.
                if text != shown(cells[column]):
                    cells[column] = self._typed(text)
                    changed.add((row, column))
            rows[row] = trimmed(cells)
        while rows and not rows[-1]:
            rows.pop()
        merges = tuple(merge for merge in self.merges if changed.isdisjoint(_cells_of(merge)))
        return replace(self, rows=rows, merges=merges)

    def with_new_rows(self, at: int, count: int) -> "Sheet":
        """With blank rows before row `at`. A merged range around them grows, as in a spreadsheet."""
        _check_extent(len(self.rows) + count, 1)
        new: list[Cell] = []
        merges = []
        for down, across in self.merges:
            if down.start < at < down.stop:
                new += [""] * (across.stop - len(new))
                new[across.start : across.stop] = [self.cell(down[0], across[0])] * len(across)
            start, stop = (
                down.start + count * (down.start >= at),
                down.stop + count * (down.stop > at),
            )
            merges.append(Merge(range(start, stop), across))
        rows = [*self.rows[:at], *[new] * count, *self.rows[at:]]
        return replace(self, rows=rows, merges=tuple(merges))

    def without_rows(self, at: int, count: int) -> "Sheet":
        merges = (Merge(_closed_up(down, at, count), across) for down, across in self.merges)
        rows = [*self.rows[:at], *self.rows[at + count :]]
        return replace(self, rows=rows, merges=tuple(filter(_spans_cells, merges)))

    def without_columns(self, at: int, count: int) -> "Sheet":
        merges = (Merge(down, _closed_up(across, at, count)) for down, across in self.merges)
        return replace(
            self,
            rows=[trimmed([*row[:at], *row[at + count :]]) for row in self.rows],
            merges=tuple(filter(_spans_cells, merges)),
            formats={
                column - count * (column >= at): texts
                for column, texts in self.formats.items()
                if not at <= column < at + count
            },
        )

    def _typed(self, text: str) -> Cell:
        """A plain figure becomes a workbook's number. `007` and `1.234` are left to the reader."""
        if len(text) > _MOST_LETTERS:
            raise refuse(f"a cell holds at most {_MOST_LETTERS:,} characters", "Shorten the text.")
        is_figure = re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", text) and shown(float(text)) == text
        if self.name is not None and is_figure and not _MAYBE_THOUSANDS.fullmatch(text):
            return float(text)
        return text


def _check_extent(height: int, width: int) -> None:
    if height > MOST_ROWS or width > MOST_COLUMNS or height * width > MOST_CELLS:
        fault = f"the table would be beyond {MOST_ROWS:,} rows, {MOST_COLUMNS:,} columns or {MOST_CELLS:,} cells"
        raise refuse(fault, "Keep only what the case needs.")


def _cells_of(merge: Merge) -> Iterator[tuple[int, int]]:
    return ((row, column) for row in merge.rows for column in merge.columns)


def _spans_cells(merge: Merge) -> bool:
    return len(merge.rows) * len(merge.columns) > 1


def _closed_up(span: range, at: int, count: int) -> range:
    """The span once `count` places from `at` are gone."""
    return range(*(edge - min(max(edge - at, 0), count) for edge in (span.start, span.stop)))
