"""A table as it was saved: cells on a grid, before any of them has a meaning."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from linerplan.errors import Problem

MOST_COLUMNS = 2_100  # A matrix over the most ports, with a margin.
MOST_ROWS = 1_048_576
MOST_CELLS = 8_000_000
MOST_BYTES = 100_000_000
MOST_UNPACKED = 200_000_000
SPREADSHEET_ERRORS = ("#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!")
"""As a text file holds them."""


@dataclass(frozen=True)
class Broken:
    """A cell that holds no usable value."""

    fault: str
    remedy: str


@dataclass(frozen=True)
class Dated(Broken):
    """A spreadsheet's date or time, which only a column of dates or times can use."""

    text: str


DATED_FAULT = "the cell holds a date or a time", "Format it as a number or as text, and retype it."


@dataclass(frozen=True)
class Overnight(Dated):
    """A clock time whose cell also holds whole days, which its format does not show."""

    days: float
    """As stored."""


Cell = str | float | bool | Broken
"""A blank cell is the empty text."""
Line = tuple[int, list[Cell]]
"""A row with its number in the file."""


@dataclass(frozen=True)
class Grid:
    label: str
    """How messages name it: the file, or the file and the sheet."""
    rows: list[Line]
    """The rows that are not blank."""
    delimiter: str | None = None
    merged: frozenset[tuple[int, int]] = frozenset()
    """The cells that repeat the value of a merged range, by row number and position."""
    formats: dict[int, set[str]] = field(default_factory=dict)
    """By position, the text that number formats show beside the figures."""
    doubts: tuple[Problem, ...] = ()
    """Warnings of what the user may not see, such as hidden rows."""
    meanings: Mapping[str, str] = field(default_factory=dict)
    """What the table `headers` says of this one: see meanings.py."""


def error_fault(text: str) -> tuple[str, str]:
    """With its remedy, for one of the `SPREADSHEET_ERRORS`."""
    return f"the cell holds the error {text}", "Mend the formula, or type the value."


def cell_at(cells: list[Cell], position: int) -> Cell:
    return cells[position] if 0 <= position < len(cells) else ""


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def trimmed(cells: list[Cell]) -> list[Cell]:
    while cells and cells[-1] == "":
        cells.pop()
    return cells
