"""Give years to dates such as `04-Jan` or `1/4`, as a schedule saved as text often shows them."""

import re
from dataclasses import replace
from datetime import date

from linerplan.case.days import day_text
from linerplan.case.moments import TimeError, read_typed
from linerplan.errors import Problem
from linerplan.files.containers.grid import Cell, Dated, Grid

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_YEARLESS = re.compile(
    rf"(?i)(?P<before>(?:[a-z]{{3}},? )?)(?P<date>\d\d?[-/ ]?{_MONTH}|{_MONTH}[-/ ]?\d\d?"
    r"|\d\d?[-/]\d\d?|\d\d?\.\d\d?\.|\d\d?月\d\d?日)(?P<after>(?: \(?[a-z]{3}\)?)?(?: \d\d?:\d\d)?)"
)
_YEAR = re.compile(r"(?<![\w:-])20[1-9]\d(?![\w:-])")
_LEAST_DATES = 3
_HALF_A_YEAR = 184


def with_years(grid: Grid, near: date, problems: list[Problem]) -> Grid:
    """The year is the title's, or else the first in which the schedule is not over by `near`.

    Each date is nearest to the date before it, so a voyage may run into January.
    """
    cells = [cell for _, row in grid.rows for cell in row]
    found = [match for x in cells if isinstance(x, str) and (match := _YEARLESS.fullmatch(x))]
    if len(found) < _LEAST_DATES or 2 * sum(map(_has_year, cells)) >= len(found):
        return grid
    row, line = next(x for x in grid.rows if found[0].string in x[1])
    titles = (str(cell) for number, own in grid.rows if number < row for cell in own)
    year = _YEAR.search(" ".join((grid.label, *(x for x in titles if not x.isdigit()))))
    orders = ("dd/mm", "mm/dd")
    named = [order for order in orders if order in " ".join(map(str, cells[:2_000])).casefold()]
    middle = int(year[0]) if year else near.year
    readings = [
        _Reading(grid, date(middle + shift, 7, 2), order == "dd/mm")
        for order in named or orders
        for shift in (-1, 0, 1)
    ]

    def misfit(reading: _Reading) -> tuple[int, int]:
        if year:
            return reading.unread, sum(day.year != middle for day in reading.days)
        return reading.unread, max(reading.days, default=near) < near

    steadier = min(readings, key=lambda reading: (reading.unread, reading.jumps))
    best = min((x for x in readings if x.day_first == steadier.day_first), key=misfit)
    if best.days:
        fault = (
            f"the dates have no year, so '{found[0].string}' is read as {day_text(best.days[0])}"
        )
        remedy = "If that is wrong, put the year in the title, or write dates as 2027-01-06."
        column = str(line.index(found[0].string) + 1)
        problems.append(Problem(fault, remedy, grid.label, row, column, is_error=False))
    return replace(grid, rows=best.rows)


def _has_year(cell: Cell) -> bool:
    text = cell.text if isinstance(cell, Dated) else cell
    return isinstance(text, str) and bool(re.search(r"\d[-/. ]\w+[-/. ]\d\d(?!:)|20\d\d年", text))


class _Reading:
    """The grid's rows with years, where figures are read day first or month first."""

    def __init__(self, grid: Grid, near: date, day_first: bool) -> None:
        self.days: list[date] = []
        self.unread = self.jumps = 0
        self.day_first, self._above = day_first, near
        self.rows = [(number, self._row(cells)) for number, cells in grid.rows]

    def _row(self, cells: list[Cell]) -> list[Cell]:
        before, row = None, list(cells)
        for i, cell in enumerate(cells):
            if not (isinstance(cell, str) and (match := _YEARLESS.fullmatch(cell))):
                continue
            near = before or self._above
            days = [x for year in (0, 1, -1) if (x := self._day(match, near.year + year))]
            day = min(days, key=lambda day: abs(day - near), default=None)
            if not day or abs((day - near).days) > _HALF_A_YEAR:  # As 29 February may be.
                self.unread += 1
                continue
            self.jumps += abs((day - near).days) if self.days else 0
            self.days.append(day)
            self._above = self._above if before else day
            before, row[i] = day, f"{day}{match['after']}"
        return row

    def _day(self, match: re.Match[str], year: int) -> date | None:
        """None if there is no such day that year, or it is on another weekday than it says."""
        text = match["date"]
        dated = f"{year}年{text}" if "月" in text else f"{text.rstrip('.')} {year}"
        if figures := re.fullmatch(r"(\d+)([-/.])(\d+)\.?", text):
            is_day_first = self.day_first or figures[2] == "."
            day, month = (figures[1], figures[3]) if is_day_first else (figures[3], figures[1])
            dated = f"{year}-{month}-{day}"
        try:
            return read_typed(f"{match['before']}{dated}{match['after']}").date_in(None)
        except TimeError:
            return None
