"""Clock times that have run past midnight.

A spreadsheet stores 22:00 plus 8 hours as 1.25 days, and shows 06:00. Its readers give a date in
1900 or 1904 for that, so the cell's format has to say that it is a clock.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from linerplan.case.moments import FIRST_SERIAL
from linerplan.errors import Problem, listing
from linerplan.files.containers.grid import DATED_FAULT, Cell, Dated, Overnight, letters

_DAY_MINUTES = 1440
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|am/pm|a/p')


def shows_a_clock(number_format: str) -> bool:
    """Whether a format shows the time of day alone, with no date and no count of hours as `[h]`."""
    code = _LITERALS.sub("", number_format.casefold().split(";")[0])
    return "h" in code and not re.search(r"[dy\[]|mmm", code)


def overnight(days: float) -> Overnight | None:
    """The cell for a figure that is shown as a clock, if it holds whole days but is no date."""
    minutes = round(days * _DAY_MINUTES) if 0 < days < FIRST_SERIAL else 0
    if minutes < _DAY_MINUTES:
        return None
    hour, minute = divmod(minutes % _DAY_MINUTES, 60)
    return Overnight(*DATED_FAULT, f"{hour:02}:{minute:02}", days)


def settle_midnights(rows: Mapping[int, list[Cell]], label: str) -> list[Problem]:
    """Put each cell of exactly 24 hours at one end of its day, and say which. Rows count from 0.

    A typed 24:00 and a sum such as 22:00 plus 2 hours are stored alike, and both show 00:00.
    """
    found: dict[str, list[tuple[int, int]]] = {}
    for row, cells in sorted(rows.items()):
        for column, cell in enumerate(cells):
            if isinstance(cell, Overnight) and round(cell.days * _DAY_MINUTES) == _DAY_MINUTES:
                text = "24:00" if _day_has_begun(cells, column) else "00:00"
                cells[column] = replace(cell, text=text)
                found.setdefault(text, []).append((row + 1, column))
    return [_midnight_doubt(text, places, label) for text, places in found.items()]


def _day_has_begun(cells: Sequence[Cell], column: int) -> bool:
    """Whether the day beside a time also stands beside an earlier one, as in Mon 06:00, Mon 00:00."""
    return any(
        isinstance(cells[i], Dated) and cells[i - 1] == cells[column - 1] != ""
        for i in range(1, column - 1)
    )


def _midnight_doubt(text: str, places: list[tuple[int, int]], label: str) -> Problem:
    (row, column), *others = places
    taken, other = ("end", "00:00") if text == "24:00" else ("start", "24:00")
    fault = (
        "the cell shows 00:00 but holds 24 hours, as 24:00 and 22:00 plus 2 hours both do. "
        f"It was read as '{text}', the {taken} of its day"
    )
    if others:
        fault += f" (likewise {listing(f'{letters(c)}{r}' for r, c in others)})"
    remedy = f"If that is wrong, type {other} as text."
    return Problem(fault, remedy, label, row, letters(column), is_error=False)
