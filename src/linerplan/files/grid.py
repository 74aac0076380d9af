"""A table as it was saved: cells on a grid, before any of them has a meaning."""

from dataclasses import dataclass

MOST_COLUMNS = 2_100  # A matrix over the most ports, with a margin.
MOST_ROWS = 1_048_576
MOST_CELLS = 8_000_000
MOST_BYTES = 100_000_000


@dataclass(frozen=True)
class Broken:
    """A cell that holds no usable value."""

    fault: str
    remedy: str


Cell = str | float | bool | Broken
"""A blank cell is the empty text."""


@dataclass(frozen=True)
class Grid:
    label: str
    """How messages name it: the file, or the file and the sheet."""
    rows: list[tuple[int, list[Cell]]]
    """The rows that are not blank, each with its number in the file."""
    delimiter: str | None = None


def trimmed(cells: list[Cell]) -> list[Cell]:
    while cells and cells[-1] == "":
        cells.pop()
    return cells
