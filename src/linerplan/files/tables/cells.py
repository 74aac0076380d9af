"""A table once it has been found on its grid: cells by column, not yet read."""

from dataclasses import dataclass, field, replace

from linerplan.case.schema import TakenHeader
from linerplan.files.containers.grid import Cell
from linerplan.files.tables.headers import Header


@dataclass(frozen=True)
class Cells:
    rows: list[int]
    columns: dict[str, list[Cell]]
    header_row: int | None = None
    headers: dict[str, Header] = field(default_factory=dict)
    headings: list[str] | None = None
    """In a matrix, the heading above each value."""
    units: list[list[Cell]] = field(default_factory=list)
    """The columns such as `currency`, which give each row's unit."""
    remarks: list[tuple[int, str]] = field(default_factory=list)
    """Titles and footnotes with their rows, since they too may name a unit."""
    formats: dict[str, set[str]] = field(default_factory=dict)
    """For each column, the text that a workbook shows beside its figures, such as a currency."""
    merged: dict[str, int] = field(default_factory=dict)
    """For each column, the first row whose value comes from a merged cell."""
    taken: tuple[TakenHeader, ...] = ()

    def without(self, name: str) -> "Cells":
        return replace(self, columns={own: x for own, x in self.columns.items() if own != name})
