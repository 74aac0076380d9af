"""A digest on the terminal. Users' text is never read as markup or as control codes."""

import errno
from collections.abc import Sequence
from textwrap import wrap
from typing import TextIO

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from linerplan.errors import Problem, printable
from linerplan.plan.result import Result
from linerplan.report.layouts import digest_of
from linerplan.report.tables import READING_WIDTH, Table
from linerplan.studies.results import Findings

_MOST_ROWS = {
    "empties": 12,
    "rejected": 8,
    "hubs": 10,
    "port_balances": 20,
    "fullest": 8,
    "scenarios": 12,
    "call_worth": 40,
    "groups": 12,
    "slots": 16,
    "service_changes": 20,
    "call_changes": 20,
    "cargo_changes": 12,
    "transit_changes": 8,
    "empty_changes": 8,
    "port_changes": 8,
    "link_changes": 8,
    "next_orders": 60,
    "shortages": 15,
    "order_changes": 20,
}
_MOST_PROBLEMS = 40


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """rich would end the program, with warnings and errors still to be said."""
        raise BrokenPipeError(errno.EPIPE, "Broken pipe")


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style)


def show(result: Result, file: TextIO) -> None:
    console = _Console(file=file, highlight=False, width=None if file.isatty() else READING_WIDTH)
    digest = digest_of(result, console.width)
    console.print(_text(f"{digest.title}: {digest.headline}", "bold"), soft_wrap=True)
    indent = max((len(label) for label, _ in digest.facts), default=0)
    for label, fact in digest.facts:
        # In a pipe, a fact stays on one line, so that a rotation can be searched for and copied.
        lines = (
            wrap(printable(fact), max(20, console.width - indent - 4)) if file.isatty() else [fact]
        )
        for i, line in enumerate(lines):
            console.print(
                _text(f"  {'' if i else label:{indent}}  ", "dim") + _text(line), soft_wrap=True
            )
    for table in digest.tables:
        if isinstance(result, Findings) and table.name == "problems":
            _show_problems(console, result.problems)
        elif table.rows:
            _show_table(console, table)
        elif table.if_empty:
            console.print(_text(f"\n{table.if_empty}"))


def _show_problems(console: Console, problems: Sequence[Problem]) -> None:
    """As whole lines, so that they can be searched and copied."""
    if len(problems) > _MOST_PROBLEMS:
        problems = sorted(problems, key=lambda problem: not problem.is_error)
    for problem in problems[:_MOST_PROBLEMS]:
        level = "error" if problem.is_error else "warning"
        console.print(_text(f"{level}: ", "bold") + _text(str(problem)), soft_wrap=True)
    if more := len(problems[_MOST_PROBLEMS:]):
        console.print(_text(f"And {more:,} more; --out problems.xlsx has them all", "dim"))


def _show_table(console: Console, table: Table) -> None:
    rows = table.rows[: _MOST_ROWS.get(table.name)]
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, collapse_padding=True)
    cells = [[c.show(value) for c, value in zip(table.columns, row, strict=True)] for row in rows]
    least = 0
    for i, column in enumerate(table.columns):
        longest = max(len(column.heading), *(len(row[i]) for row in cells))
        wraps = column.kind == "text" and longest > 16
        least += (16 if wraps else longest) + 2
        grid.add_column(
            _text(column.heading), justify="right" if column.is_figure else "left",
            no_wrap=not wraps, overflow="fold",
        )  # fmt: skip
    for i, row in enumerate(cells, 1):
        grid.add_row(
            *map(_text, row), style="bold" if table.ends_in_total and i == len(cells) else ""
        )
    console.print(_text(f"\n{table.title}", "bold"))
    # A figure is never cut short: a table too wide for the window runs over instead.
    width = console.width
    console.width = max(width, least)
    console.print(grid)
    console.width = width
    if more := len(table.rows) - len(rows):
        console.print(_text(f" and {more:,} more; --out plan.xlsx has them all", "dim"))
    if table.note:
        for line in wrap(table.note, max(20, width - 1)) if console.is_terminal else [table.note]:
            console.print(_text(f" {line}", "dim"), soft_wrap=True)
