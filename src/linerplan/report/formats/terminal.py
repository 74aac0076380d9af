"""A digest on the terminal. Users' text is never read as markup or as control codes."""

import errno
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import TextIO

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from linerplan.errors import Problem, listing, printable
from linerplan.plan.result import Result
from linerplan.report.columns import counted
from linerplan.report.formats.fitting import Ruler, column_widths
from linerplan.report.registry import digest_of
from linerplan.report.tables import Column, Table

_MOST_PROBLEMS = 20
_PIPE_WIDTH = 80
_LONGEST_LABEL = 16
"""In letters. A fact with a longer one starts on the next line."""
_RULER = Ruler(cell_len, 2, Column.show)


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """rich would end the program, with warnings and errors still to be said."""
        raise BrokenPipeError(errno.EPIPE, "Broken pipe")


def _say(
    console: Console, text: str, style: str = "", lead: str = "", lead_style: str = ""
) -> None:
    """Wrapped to the window. `lead` starts the first line, and the others are indented as far."""
    indent = cell_len(lead)
    for i, line in enumerate(_RULER.wrap(printable(text), max(20, console.width - indent))):
        start = (" " * indent, "") if i else (lead, lead_style)
        console.print(Text.assemble(start, (line, style)), soft_wrap=True)


def show(result: Result, file: TextIO) -> None:
    console = _Console(file=file, highlight=False, width=None if file.isatty() else _PIPE_WIDTH)
    digest = digest_of(result, console.width)
    fits = cell_len(f"{digest.title}: {digest.headline}") <= console.width
    _say(console, (": " if fits else ":\n").join((digest.title, digest.headline)), "bold")
    _show_facts(console, digest.facts)
    for table in digest.tables:
        if table.problems:
            _show_problems(console, table.problems)
        elif table.rows:
            _show_table(console, table)
        elif table.if_empty:
            _say(console, f"\n{table.if_empty}")


def _show_facts(console: Console, facts: Sequence[tuple[str, str]]) -> None:
    labels = [printable(label) for label, _ in facts]
    width = max((n for n in map(cell_len, labels) if n <= _LONGEST_LABEL), default=0)
    for label, (_, fact) in zip(labels, facts, strict=True):
        if is_long := cell_len(label) > width:
            _say(console, label, "dim", "  ")
        _say(console, fact, "", f"  {_padded('' if is_long else label, width)}  ", "dim")


def _show_problems(console: Console, problems: Sequence[Problem]) -> None:
    if len(problems) > _MOST_PROBLEMS:
        problems = sorted(problems, key=lambda problem: not problem.is_error)
    for problem in problems[:_MOST_PROBLEMS]:
        level = "error" if problem.is_error else "warning"
        _say(console, str(problem), "", f"{level}: ", "bold")
    if more := len(problems[_MOST_PROBLEMS:]):
        _say(console, f"And {more:,} more; --out problems.xlsx has them all", "dim")


def _show_table(console: Console, table: Table) -> None:
    shown = replace(table, rows=table.rows[: table.terminal_rows])
    left_out = _show_columns(console, shown)
    while table.is_matrix and left_out:  # It goes on below, with its first column again.
        shown = shown.only([0, *left_out])
        left_out = _show_columns(console, shown)
    missing = []
    if more := len(table.rows) - len(shown.rows):
        missing.append(counted(more, "more row"))
    if left_out:
        columns = (shown.columns[at] for at in left_out)
        missing.append(listing((column.title or column.heading for column in columns), 8))
    if missing:
        _say(console, f"Not shown: {'; '.join(missing)}. --out plan.xlsx has all.", "dim", " ")
    if table.note:
        _say(console, table.note, "dim", " ")


def _show_columns(console: Console, table: Table) -> list[int]:
    """Those that fit. It returns the places of the others."""
    widths = column_widths(table, console.width - 1, _RULER)

    def show_row(texts: Sequence[str], style: str = "", *, is_heading: bool = False) -> None:
        cells = [_RULER.wrap(printable(texts[at]), width) for at, width in widths.items()]
        if is_heading:  # Headings of several lines end on the same one.
            cells = [[""] * (max(map(len, cells)) - len(cell)) + cell for cell in cells]
        for parts in zip_longest(*cells, fillvalue=""):
            line = (" " * _RULER.gap).join(
                _padded(part, width, right=table.columns[at].is_figure)
                for part, (at, width) in zip(parts, widths.items(), strict=True)
            )
            console.print(Text(f" {line}".rstrip(), style), soft_wrap=True)

    length = sum(widths.values()) + _RULER.gap * (len(widths) - 1) + 1
    rule = ("-" if console.options.ascii_only else "─") * (length - cell_len(table.title) - 1)
    _say(console, f"\n{table.title} {rule}", "bold")
    show_row([column.heading for column in table.columns], "bold", is_heading=True)
    for number, row in enumerate(table.rows, 1):
        texts = [column.show(value) for column, value in zip(table.columns, row, strict=True)]
        show_row(texts, "bold" if table.ends_in_total and number == len(table.rows) else "")
    return [at for at in range(len(table.columns)) if at not in widths]


def _padded(text: str, width: int, *, right: bool = False) -> str:
    """A Chinese letter takes two places, which `str.ljust` does not know."""
    padding = " " * (width - cell_len(text))
    return padding + text if right else text + padding
