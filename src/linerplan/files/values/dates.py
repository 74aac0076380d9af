"""Settle what single cells leave open: whether day or month comes first, and which week is meant."""

import re
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from linerplan.case.columns import CellError, Column, as_text
from linerplan.case.days import TypedDay, day_text, read_day
from linerplan.case.moments import Order, TimeError
from linerplan.case.schema import Case
from linerplan.case.targets import rows_of
from linerplan.errors import Problem
from linerplan.files.containers.grid import Dated
from linerplan.files.values.weeks import calendar_weeks, counted_weeks, nearest_weeks

_COLUMNS = (
    ("settings", "start_date"),
    ("voyages", "date"),
    ("forecast", "date"),
    ("forecast", "week"),
)
_ENDING = re.compile(r"\b(end(ing|ed|s)?|last day)\b|(week|wk)\W*(end|to\b|until)|\bw\W?e\b")
_STARTING = re.compile("start|begin|commenc|from|first")
_CALENDAR = re.compile(r"\b(kw|cw|iso)\b|[ck]alend[ae]r|isoweek")
_SAY_THE_ORDER = "write dates as 2027-01-06 or 6 Jan 2027, or put dd/mm or mm/dd in the header."


def typed_day(cell: str | float | Dated, column: Column) -> TypedDay | CellError:
    """What a row holds in place of its date, until `settle_dates` has seen the whole case."""
    text = cell.text if isinstance(cell, Dated) else as_text(cell)
    try:
        typed = read_day(text, of_weeks=column.kind == "week")
    except TimeError as error:
        return CellError(*error.args)
    return replace(typed, in_sheet=isinstance(cell, Dated))


def under_header(typed: TypedDay, header: str) -> TypedDay:
    """With what its header says: the order of day and month, and how weeks are named."""
    words = header.casefold().replace("_", " ")
    typed = replace(typed, order=order_in(header))
    if typed.number and _CALENDAR.search(words):
        return replace(typed, is_calendar=True)
    of_weeks = typed.is_week or re.search(r"week|wk|w/e", words)
    names_the_end = _ENDING.search(words) and not _STARTING.search(words)
    if typed.is_last_day is None and of_weeks and names_the_end:
        return replace(typed, is_week=True, is_last_day=True)
    return typed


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
                found[typed] = typed.first_day(typed.order or order)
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
        numbers = list(dict.fromkeys(weeks.values()))
        counted = counted_weeks(start, numbers)
        if any(typed.is_calendar for typed in weeks):
            days = calendar = calendar_weeks(start, numbers)
        else:
            calendar = nearest_weeks(start, numbers)
            is_counted = (
                max(numbers) == len(numbers)
                or len(calendar) < len(numbers)
                or max(counted.values()) <= max(calendar.values())
            )
            days = counted if is_counted else calendar
        if missing := [typed for typed, number in weeks.items() if number not in days]:
            fault = f"'{missing[0].text}' is no week in the calendar of its year"
            self.note(missing[0], fault, "Write it with its year, as in 2026-W53.")
        elif counted != calendar:
            rule = "counted from start_date" if days is counted else "taken as the calendar's"
            fault = f"weeks are {rule}, so '{first.text}' begins on {day_text(days[weeks[first]])}"
            remedy = "If that is wrong, add a column 'year', or write each as its first day."
            self.note(first, fault, remedy, is_error=False)
        return {typed: days[number] for typed, number in weeks.items() if number in days}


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
