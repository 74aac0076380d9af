"""A sheet as its author sees it: merged cells filled in, and a warning of whatever is hidden."""

import re
from bisect import bisect_left
from collections.abc import Iterator

from linerplan.errors import Problem, listing
from linerplan.files.containers.clocks import settle_midnights
from linerplan.files.containers.grid import Cell, Grid, cell_at, letters
from linerplan.files.containers.scan import Scan

Rows = dict[int, list[Cell]]
"""The rows that are not blank, from 0."""
_FORMAT_TEXT = re.compile(r'\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|"([^"]*)"|[_*].|([$€£¥₩₹])')


def as_seen(rows: Rows, scan: Scan) -> Grid:
    midnights = settle_midnights(rows, scan.label)
    merged = frozenset(_fill_merges(rows, scan))
    formats = {
        column: shown
        for column, codes in scan.formats.items()
        if (shown := set(map(_shown_text, codes)) - {""})
    }
    lines = [(row + 1, rows[row]) for row in sorted(rows)]
    return Grid(scan.label, lines, None, merged, formats, (*_hidden(rows, scan), *midnights))


def _fill_merges(rows: Rows, scan: Scan) -> Iterator[tuple[int, int]]:
    """Give each cell of a merged range its value, and yield those cells."""
    width, numbers = max(map(len, rows.values()), default=0), sorted(rows)
    for down, across in scan.merges:
        first = rows.get(down.start, [])
        value = cell_at(first, across.start)
        # Text that has its row to itself is a title or a note, however far it stretches.
        alone = isinstance(value, str) and first.count("") == len(first) - 1
        if value == "" or (alone and len(across) > 1):
            continue
        for row in _within(numbers, down):
            for column in range(across.start, min(across.stop, width)):
                if (row, column) != (down.start, across.start):
                    rows[row].extend([""] * (column + 1 - len(rows[row])))
                    rows[row][column] = value
                    yield row + 1, column


def _within(numbers: list[int], span: range) -> list[int]:
    return numbers[bisect_left(numbers, span.start) : bisect_left(numbers, span.stop)]


def _shown_text(number_format: str) -> str:
    """The words and signs of a format, such as the euro of `#,##0 [$€-407]`."""
    parts = _FORMAT_TEXT.findall(number_format.split(";")[0])
    return " ".join(filter(None, map("".join, parts))).strip()


def _hidden(rows: Rows, scan: Scan) -> Iterator[Problem]:
    """What is hidden is read, as a spreadsheet's own sums count it."""
    numbers, width = sorted(rows), max(map(len, rows.values()), default=0)
    hidden_rows = [row + 1 for span in scan.hidden_rows for row in _within(numbers, span)]
    hidden_columns = [
        letters(column)
        for span in scan.hidden_columns
        for column in range(span.start, min(span.stop, width))
        if any(cell_at(cells, column) != "" for cells in rows.values())
    ]
    faults = {
        "the sheet is hidden, and was read all the same": scan.hidden and len(rows) > 1,
        f"hidden or filtered rows were read with the rest: {listing(map(str, hidden_rows))}": hidden_rows,
        f"hidden columns were read with the rest: {listing(hidden_columns)}": hidden_columns,
    }
    for fault in (fault for fault, found in faults.items() if found):
        yield Problem(fault, "Unhide to keep, or delete to leave out.", scan.label, is_error=False)
