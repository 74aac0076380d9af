"""The one form in which results are laid out, for the terminal, workbooks, CSV and HTML alike."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal

from linerplan.errors import figure
from linerplan.files.atomic import Value

Kind = Literal["text", "money", "change", "amount", "decimal", "day", "share", "exact", "date"]
MARK = "*"
READING_WIDTH = 120
"""In letters, of a page or a pipe."""


class Marked(float):
    """A figure that its table's note explains. `MARK` goes before it, so that digits stay in line."""


@dataclass(frozen=True)
class Column:
    name: str
    """As in CSV files and workbooks."""
    kind: Kind = "text"
    label: str = ""

    @property
    def heading(self) -> str:
        return self.label or self.name.replace("_", " ").capitalize()

    @property
    def is_figure(self) -> bool:
        return self.kind not in ("text", "date")

    def show(self, value: Value) -> str:
        if self.kind == "date" and value:
            day = date.fromisoformat(str(value))
            return f"{day:%a} {day.day} {day:%b}"
        if value is None or isinstance(value, str):
            return value or ""
        if isinstance(value, Marked):
            return MARK + self.show(float(value))
        if self.kind in ("money", "change"):
            return f"{round(value):{'+' if self.kind == 'change' and round(value) else ''},}"
        if self.kind == "share":
            return f"{value:.0%}" if abs(value) >= 0.095 or not value else f"{100 * value:.2g}%"
        if self.kind in ("decimal", "day"):
            return f"{value:,.1f}"
        if self.kind == "exact":
            return f"{value:,.10g}"
        return f"{value:,.0f}" if abs(value) >= 100 else figure(value)


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    note: str = ""
    if_empty: str = ""
    """Said in place of a table with no rows. With nothing to say, the table is left out."""
    ends_in_total: bool = False

    def keep(self, *names: str) -> "Table":
        """For reading: these columns, less any that are blank throughout."""
        at = {column.name: i for i, column in enumerate(self.columns)}
        kept = [
            at[n] for n in names or at if any(row[at[n]] not in (None, "") for row in self.rows)
        ]
        rows = [[row[i] for i in kept] for row in self.rows]
        return replace(self, columns=[self.columns[i] for i in kept], rows=rows)

    def with_column_if_used(self, column: Column, values: Sequence[Value]) -> "Table":
        """It comes last, so that the other columns of a file stay where they are."""
        if all(value is None for value in values):
            return self
        rows = [[*row, value] for row, value in zip(self.rows, values, strict=True)]
        return replace(self, columns=[*self.columns, column], rows=rows)

    def largest(self, name: str) -> "Table":
        at = [column.name for column in self.columns].index(name)
        return replace(self, rows=sorted(self.rows, key=lambda row: -abs(float(row[at] or 0))))


@dataclass(frozen=True)
class Digest:
    """A result for a person: the decision first, then the tables that explain it."""

    title: str
    headline: str
    facts: Sequence[tuple[str, str]] = ()
    tables: Sequence[Table] = ()
    warnings: Sequence[str] = field(default=())
