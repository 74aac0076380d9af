"""Columns of dates and weeks."""

from collections import Counter
from dataclasses import replace
from datetime import date, timedelta

import polars as pl

from linerplan.case.days import TypedDay, day_text, monday_of, read_day, with_year, year_in
from linerplan.case.moments import Order, TimeError
from linerplan.errors import InputError, Problem
from linerplan.files.bookings.listing import ImportedList, each, name_in
from linerplan.files.bookings.records import STORED_NUMBER
from linerplan.files.tables.meanings import row_of_headers
from linerplan.files.values.dates import order_in, under_header
from linerplan.files.values.weeks import calendar_weeks

_CLOCK = rf"(?:[T ]+[0-9]{{1,2}}:[0-9]{{2}}.*|^(?<day>[0-9]{{5}})[.,][0-9]+(?:{STORED_NUMBER})?)$"
_YEARS_OF_A_WEEK_53 = 7
"""Any so many years in a row have one."""


def days_at(listing: ImportedList, position: int, problems: list[Problem]) -> pl.Series:
    """The day as typed, whatever the time and zone beside it. A week gives its Monday."""
    texts = listing.at(position).str.replace(_CLOCK, "${day}")
    header = listing.layout.places[position]
    of_weeks = header.name == "week"
    if of_weeks and "year" in listing.layout.parts:
        texts = each(listing.at(listing.layout.parts["year"]) + "|" + texts, _in_year, pl.String)
    counts: dict[str, int] = dict(texts.alias("text").value_counts().iter_rows())
    typed = {
        x: under_header(day, header.text) for x in sorted(counts) if (day := _typed(x, of_weeks))
    }
    proofs = Counter[Order]()
    for text, day in typed.items():
        proofs.update({day.proves: counts[text]} if day.proves else {})
    order = order_in(f"{header.text} {header.unit.text}") or _order(
        listing, position, typed, proofs
    )
    days = _numbered_weeks(listing, position, typed, problems)
    for text, day in typed.items():
        if day.readings and (order is None or day.proves in (None, order)):
            days[text] = day.first_day(order)
            if day.is_week:  # One from Sunday to Saturday has most of its days in the next of ours.
                days[text] = monday_of(days[text] + timedelta(days=3 * (days[text].weekday() > 4)))
    return each(texts, days.get, pl.Date)


def _in_year(both: str) -> str:
    year, _, week = both.partition("|")
    number = year_in(name_in(year))
    return (number and with_year(name_in(week), number, of_weeks=True)) or week


def _typed(text: str, of_weeks: bool) -> TypedDay | None:
    text = name_in(text)
    try:
        return read_day(text, of_weeks=of_weeks) if text else None
    except TimeError:
        return None


def _order(
    listing: ImportedList, position: int, typed: dict[str, TypedDay], proofs: Counter[Order]
) -> Order | None:
    """What most of the dates that can be read in only one way show."""
    unclear = next((day for day in typed.values() if len(day.days) > 1), None)
    if proofs or not unclear:
        return proofs.most_common(1)[0][0] if proofs else None
    if unclear.is_dotted:
        return "day first"
    header = listing.layout.places[position]
    row = row_of_headers(listing.table.name, header.text, f"{header.name} (dd/mm)")
    fault = f"'{unclear.text}' could be {' or '.join(day_text(day) for _, day in unclear.readings)}"
    remedy = f"Add the row {row} to the table headers, or the same with mm/dd."
    raise InputError(replace(listing.doubt(position, fault, remedy), is_error=True))


def _numbered_weeks(
    listing: ImportedList, position: int, typed: dict[str, TypedDay], problems: list[Problem]
) -> dict[str, date]:
    """Weeks with no year are the latest that fit: one with a week 53 only if the list has that."""
    numbers = {text: day.number for text, day in typed.items() if day.number}
    if not numbers:
        return {}
    weeks, year = sorted(set(numbers.values())), date.today().year
    readings = (
        calendar_weeks(date(year - back, 7, 1), weeks) for back in range(_YEARS_OF_A_WEEK_53)
    )
    mondays = min(readings, key=lambda x: (-len(x), max(x.values()) - min(x.values()) if x else 0))
    if mondays:
        first = min(mondays, key=mondays.__getitem__)
        fault = f"the weeks have no year, so week {first} is taken to begin on {day_text(mondays[first])}"
        problems.append(listing.doubt(position, fault, "If that matters, add a column 'year'."))
    return {text: mondays[number] for text, number in numbers.items() if number in mondays}
