"""The days of weeks that have a number and no year."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta

from linerplan.case.days import monday_of

_NEW_YEAR_GAP = 4
"""Week numbers that come this near to each other across New Year are one run."""
_SOON = timedelta(weeks=13)


def counted_weeks(start: date, numbers: Sequence[int]) -> dict[int, date]:
    return {number: start + timedelta(weeks=number - 1) for number in numbers}


def nearest_weeks(start: date, numbers: Sequence[int]) -> dict[int, date]:
    """The Monday of each ISO week, in the year that begins two months before the start."""
    monday = monday_of(start)
    days = (monday + timedelta(weeks=ahead) for ahead in range(-8, 44))
    return {week: day for day in days if (week := day.isocalendar().week) in numbers}


def calendar_weeks(start: date, numbers: Sequence[int]) -> dict[int, date]:
    """The same in the start's own year, for weeks that are marked as the calendar's.

    They run on where their numbers pass New Year. `numbers` are in the order typed, and one that
    its year lacks is left out.
    """
    first, year = _first_of_the_run(numbers), start.isocalendar().year
    runs = [dict(_mondays(y, first, numbers)) for y in (year - 1, year, year + 1)]
    last_year, this_year, next_year = runs
    if not all(runs):
        return this_year
    if first != min(numbers) and max(last_year.values()) + timedelta(days=6) >= start:
        return last_year
    is_over = max(this_year.values()) + timedelta(days=6) < start
    return next_year if is_over and min(next_year.values()) <= start + _SOON else this_year


def _first_of_the_run(numbers: Sequence[int]) -> int:
    """The number after the widest gap, as 51 is among 1, 2, 51 and 52."""
    ordered = sorted(numbers)
    before = (min(ordered[-1], 52) - 52, *ordered)
    gaps = {number: number - earlier for number, earlier in zip(ordered, before, strict=False)}
    first = max(ordered, key=lambda number: (gaps[number], number == numbers[0]))
    return first if first == numbers[0] or gaps[ordered[0]] <= _NEW_YEAR_GAP else ordered[0]


def _mondays(year: int, first: int, numbers: Sequence[int]) -> Iterator[tuple[int, date]]:
    for number in numbers:
        with suppress(ValueError):
            yield number, date.fromisocalendar(year + (number < first), number, 1)
