"""The one form in which results are laid out, for the terminal, workbooks, CSV and HTML alike."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from linerplan.errors import Problem, figure
from linerplan.files.output.atomic import Value

Kind = Literal[
    "text", "money", "change", "amount", "decimal", "day", "share", "gap", "exact", "date"
]
MARK = "*"
WHOLE_FROM = 100
"""An amount of this size or more is shown without decimals."""
READING_WIDTH = 120
"""In letters, of a page."""
ALL_ROWS = sys.maxsize
PAGE_ROWS = 20
SUMMARY = "summary"
"""The table that says to a program what the digest says to a person."""


def label_of(name: str) -> str:
    return name.replace("_", " ").capitalize()


class Marked(float):
    """A figure that its table's note explains. `MARK` goes before it, so that digits stay in line."""


@dataclass(frozen=True)
class Column:
    name: str
    """As in CSV files and frames. Programs rely on it, so it never changes."""
    kind: Kind = "text"
    label: str = ""
    """A short heading, for the terminal and the page."""
    title: str = ""
    """A heading that stands by itself, where the short one needs the table's note."""
    unit: str = ""
    """`Wording` fills in `{currency}`, `{slots}`, `{boxes}` and `{box}` from the result."""
    holds: Literal["port", "rotation", "text with ports"] | None = None
    """Where its cells have ids of ports, which a workbook shows by name."""
    words: Callable[[str], str] | None = None
    """Where its cells are codes, what gives each in plain words."""
    signed: bool = False
    """Whether a figure above 0 is shown with its plus, as one of kind `change` always is."""

    @property
    def heading(self) -> str:
        return self.label or label_of(self.name)

    @property
    def is_figure(self) -> bool:
        return self.kind not in ("text", "date")

    @property
    def is_prose(self) -> bool:
        return self.holds in ("rotation", "text with ports")

    def show(self, value: Value) -> str:
        if self.kind == "date" and value:
            day = date.fromisoformat(str(value))
            return f"{day:%a} {day.day} {day:%b}"
        if value is None or isinstance(value, str):
            return value or ""
        if isinstance(value, Marked):
            return MARK + self.show(float(value))
        if self.signed:
            text = replace(self, signed=False).show(value)
            return text.removeprefix("-") if not text.strip("-0.") else "+" * (value > 0) + text
        if self.kind == "gap":
            return f"{value:.4%}"
        if self.kind in ("money", "change"):
            return f"{round(value):{'+' if self.kind == 'change' and round(value) else ''},}"
        if self.kind == "share":
            return f"{value:.0%}" if abs(value) >= 0.095 or not value else f"{100 * value:.2g}%"
        if self.kind in ("decimal", "day"):
            return f"{value:,.1f}"
        if self.kind == "exact":
            return f"{value:,.10g}"
        return f"{value:,.0f}" if abs(value) >= WHOLE_FROM else figure(value)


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
    is_matrix: bool = False
    """Whether every column after the first is named for a port."""
    spare: Sequence[str] = ()
    """The columns to leave out where the table is too wide, the least useful first."""
    terminal_rows: int = ALL_ROWS
    overview_rows: int = 0
    """On a workbook's first sheet, which has only the tables that give the money or the decision."""
    page_rows: int = PAGE_ROWS
    """With more than so many, a page shows the first few and folds the rest away."""
    is_wide: bool = False
    """Whether it takes the whole width of a page."""
    is_dense: bool = False
    """Whether a page sets its columns close, and lets their number decide its width."""
    is_read_back: bool = False
    """Whether its sheet may be edited and read as a table of a case."""
    problems: Sequence[Problem] = ()
    """Where its rows are problems, a terminal says these in its place."""

    def values(self, at: int) -> list[Value]:
        return [row[at] for row in self.rows]

    def keep(self, *names: str) -> "Table":
        """For reading: these columns, less any that are blank throughout."""
        at = {column.name: i for i, column in enumerate(self.columns)}
        kept = [
            at[n] for n in names or at if any(row[at[n]] not in (None, "") for row in self.rows)
        ]
        return self.only(kept)

    def without(self, *names: str) -> "Table":
        return self.keep(*(column.name for column in self.columns if column.name not in names))

    def only(self, places: Sequence[int]) -> "Table":
        rows = [[row[at] for at in places] for row in self.rows]
        return replace(self, columns=[self.columns[at] for at in places], rows=rows)

    def with_column_if_used(self, column: Column, values: Sequence[Value]) -> "Table":
        """It comes last, so that the other columns of a file stay where they are."""
        if all(value is None for value in values):
            return self
        rows = [[*row, value] for row, value in zip(self.rows, values, strict=True)]
        return replace(self, columns=[*self.columns, column], rows=rows)

    def first(self, most: int, rest: str) -> "Table":
        """With no more than so many rows. If any are cut, `rest` ends the note."""
        if len(self.rows) <= most:
            return self
        return replace(self, rows=self.rows[:most], note=f"{self.note} {rest}".strip())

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
    warnings: Sequence[str] = ()
    figures: Sequence[tuple[Column, Value]] = ()
    """What the headline and the proof say in words, for a workbook to hold as numbers."""


def summary_table(rows: Sequence[Sequence[Value]], kind: Kind = "amount") -> Table:
    return Table(SUMMARY, "Summary", [Column("item"), Column("value", kind)], rows)


@dataclass(frozen=True)
class Figure:
    title: str
    svg: str
    caption: str = ""
    wide: bool = False


@dataclass(frozen=True)
class Card:
    """One service of a network."""

    title: str
    lines: list[str]
    route: Figure
    loads: Figure
    schedule: Table
    round_trip: Figure | None


Block = Figure | Table | Card
"""One part of a page."""
