"""Settle what single cells leave open: whether day or month comes first, and which week is meant."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

from linerplan.case.columns import CellError, Column, as_text
from linerplan.case.days import TypedDay, day_text, read_day
from linerplan.case.moments import Order, TimeError
from linerplan.case.schema import Case
from linerplan.case.targets import rows_of
from linerplan.errors import Problem
from linerplan.files.grid import Dated

_COLUMNS = (
    ("settings", "start_date"),
    ("voyages", "date"),
    ("forecast", "date"),
    ("forecast", "week"),
)
_SAY_THE_ORDER = "write dates as 2027-01-06 or 6 Jan 2027, or put dd/mm or mm/dd in the header."


def typed_day(cell: str | float | Dated, column: Column) -> TypedDay | CellError:
    """What a row holds in place of its date, until `settle_dates` has seen the whole case."""
    text = cell.text if isinstance(cell, Dated) else as_text(cell)
    try:
        typed = read_day(text, of_weeks=column.kind == "week")
    except TimeError as error:
        return CellError(*error.args)
    return replace(typed, in_sheet=isinstance(cell, Dated))


def order_in(header: str) -> Order | None:
    match = re.search(r"(dd)\W?mm|mm\W?dd", header.casefold())
    return None if not match else "day first" if match[1] else "month first"


@dataclass
class _Dates:
    """The distinct cells of one column, each with the first row that holds it."""

    case: Case
    table: str
    name: str
    problems: list[Problem]

    def __post_init__(self) -> None:
        self.rows: dict[TypedDay, Any] = {}
        for row in rows_of(self.case, self.table):
            if isinstance(typed := getattr(row, self.name), TypedDay):
                self.rows.setdefault(typed, None if self.table == "settings" else row)
        self.proven: set[Order] = {order for x in self.rows if (order := x.order or x.proves)}

    def note(self, typed: TypedDay, fault: str, remedy: str, *, is_error: bool = True) -> None:
        self.problems.append(
            self.case.problem(
                self.table, self.rows[typed], self.name, fault, remedy, is_error=is_error
            )
        )

    def days(self, elsewhere: set[Order]) -> dict[TypedDay, date]:
        """The day of each cell that has one. The others are noted."""
        self._doubt_the_spreadsheet()
        order, found = self._order(elsewhere), {}
        for typed in (typed for typed in self.rows if typed.readings):
            try:
                found[typed] = typed.day(typed.order or order)
            except TimeError as error:
                self.note(typed, *error.args)
        return found

    def _order(self, elsewhere: set[Order]) -> Order | None:
        unclear = next((x for x in self.rows if len(x.days) > 1), None)
        if not unclear or self.proven:
            return next(iter(self.proven)) if len(self.proven) == 1 else None
        if len(elsewhere) != 1 and not unclear.is_dotted:
            return None
        order: Order = next(iter(elsewhere)) if len(elsewhere) == 1 else "day first"
        if unclear.is_dotted and order != "day first":
            return None
        fault = f"dates are read {order}, so '{unclear.text}' is {day_text(unclear.day(order))}"
        self.note(unclear, fault, f"If that is wrong, {_SAY_THE_ORDER}", is_error=False)
        return order

    def _doubt_the_spreadsheet(self) -> None:
        """A spreadsheet set to the other order swaps the dates that it can, and leaves the rest as text."""
        held = {x: min(x.days) for x in self.rows if x.in_sheet}
        left = [x for x in self.rows if x.readings and x.readings[0][0]]
        swappable = [x for x, day in held.items() if day.day != day.month]
        if (
            swappable
            and left
            and all(day.day <= 12 for day in held.values())
            and all(x.proves for x in left)
        ):
            fault = (
                f"dates up to the 12th are the spreadsheet's own, and others such as '{left[0].text}' "
                "are text, so it has probably swapped day and month"
            )
            self.note(swappable[0], fault, "Paste them again as text, or type them as 2027-01-06.")

    def numbered_weeks(self, start: date | None) -> dict[TypedDay, date]:
        weeks = {typed: typed.number for typed in self.rows if typed.number}
        if not weeks:
            return {}
        first = next(iter(weeks))
        if self.table != "forecast":
            self.note(first, f"the week '{first.text}' has no year", "Write a date.")
            return {}
        if not start:
            remedy = "Set start_date in settings, or write weeks as 2027-W01."
            self.note(
                first, f"the week '{first.text}' has no year, nor a day to count from", remedy
            )
            return {}
        numbers = sorted(set(weeks.values()))
        counted = {n: start + timedelta(weeks=n - 1) for n in numbers}
        calendar = dict(_calendar_weeks(start, numbers))
        from_one = numbers == list(range(1, len(numbers) + 1))
        is_counted = (
            from_one
            or len(calendar) < len(numbers)
            or max(counted.values()) <= max(calendar.values())
        )
        days = counted if is_counted else calendar
        if counted != calendar:
            rule = "counted from start_date" if is_counted else "taken as the calendar's"
            fault = f"weeks are {rule}, so '{first.text}' begins on {day_text(days[weeks[first]])}"
            remedy = "If that is wrong, write each as 2027-W01, or as its first day."
            self.note(first, fault, remedy, is_error=False)
        return {typed: days[number] for typed, number in weeks.items()}


def _calendar_weeks(start: date, numbers: Sequence[int]) -> Iterator[tuple[int, date]]:
    """The Monday of each ISO week, in the year that begins two months before the start."""
    monday = start - timedelta(days=start.weekday())
    for day in (monday + timedelta(weeks=ahead) for ahead in range(-8, 44)):
        if day.isocalendar().week in numbers:
            yield day.isocalendar().week, day


def settle_dates(case: Case) -> tuple[Case, list[Problem]]:
    """The case with a date for each typed day, less the rows whose day cannot be settled."""
    problems: list[Problem] = []
    columns = [_Dates(case, table, name, problems) for table, name in _COLUMNS]
    elsewhere = {order for column in columns for order in column.proven}
    for column in (column for column in columns if column.rows):
        days = column.days(elsewhere) | column.numbered_weeks(_start(case))
        if column.table == "settings":
            start = next(iter(days.values()), None)
            case = replace(case, settings=replace(case.settings, start_date=start))
            continue
        for week in (x for x in days if x.is_week and column.table == "voyages"):
            column.note(week, f"'{week.text}' is a week, and a call needs its day", "Write a date.")
        rows = (_dated(row, column, days) for row in getattr(case, column.table))
        table: dict[str, Any] = {column.table: tuple(filter(None, rows))}
        case = replace(case, **table)
    return case, problems


def _start(case: Case) -> date | None:
    start = case.settings.start_date
    return start if isinstance(start, date) else None


def _dated(row: Any, column: _Dates, days: dict[TypedDay, date]) -> Any:
    typed = getattr(row, column.name)
    if not isinstance(typed, TypedDay):
        return row
    if typed not in days:
        return None
    if typed.is_week and (column.table, column.name) == ("forecast", "date"):
        return replace(row, date=None, week=days[typed])
    return replace(row, **{column.name: days[typed]})
