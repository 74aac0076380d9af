"""A day or a week in a dated table, as far as one cell can settle it."""

import re
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import lru_cache

from linerplan.case.moments import Order, TimeError, Typed, read_typed, tidied

_WEEK, _YEAR = r"(?:week|wk|cw|kw|w)\.? ?", r"(?P<year>20\d\d)"
_WEEKS = (
    rf"{_YEAR}[-/ ]*{_WEEK}(?P<number>\d\d?)(?:-(?P<weekday>[1-7]))?",
    rf"{_WEEK}(?P<number>\d\d?)(?:[-/,. ]+{_YEAR})?",
)
_BARE_WEEKS = (
    rf"{_YEAR}[-/ ]?(?P<number>\d\d)",
    rf"(?P<number>\d\d?)[-/ ]{_YEAR}",
    r"(?P<number>\d{1,3})",
)
_ENDING = r"(?:week|wk) ?(?:end(?:ing|ed|s)?|to)|w/e|w\.e\.?|we"
_STARTING = r"(?:week|wk) ?(?:commencing|beginning|starting|of)|w/c|wc"
_BY_A_DAY = re.compile(rf"(?:({_ENDING})|{_STARTING})(?![a-z])[ :.]*(.+)")


@dataclass(frozen=True)
class TypedDay:
    text: str
    readings: tuple[tuple[Order | None, date], ...] = ()
    """For figures such as 06/01/2027, one for each order that makes a date."""
    is_week: bool = False
    number: int | None = None
    """Of a week whose year is not given, and which so has no reading yet."""
    order: Order | None = None
    """As its header says."""
    in_sheet: bool = False
    """Whether the spreadsheet itself held it as a date."""
    is_last_day: bool | None = False
    """Whether its date ends the week. None for a plain date, which leaves that to its header."""
    is_calendar: bool = False
    """Whether its number is marked as the calendar's, as by KW or CW."""

    @property
    def days(self) -> set[date]:
        return {day for _, day in self.readings}

    @property
    def proves(self) -> Order | None:
        return self.readings[0][0] if len(self.readings) == 1 else None

    @property
    def is_dotted(self) -> bool:
        """Wherever dates are written with dots, the day comes first."""
        return bool(re.search(r"\d\.\d\d?\.\d", self.text))

    def day(self, order: Order | None) -> date:
        """Raises `TimeError` if it could be two days, or is not in that order."""
        return Typed(dates=self.readings).date_in(order)

    def first_day(self, order: Order | None) -> date:
        """As `day`, but for a week that is named by its last."""
        return self.day(order) - timedelta(days=6 if self.is_last_day else 0)


def read_day(text: str, *, of_weeks: bool = False) -> TypedDay:
    """Only in a column `of_weeks` is a bare number a week's. Raises `TimeError`."""
    plain = tidied(text)
    if named := _BY_A_DAY.fullmatch(plain):
        day = read_day(named[2])
        return replace(day, text=text, is_week=True, is_last_day=bool(named[1]) and not day.is_week)
    for pattern in (*_WEEKS, *_BARE_WEEKS) if of_weeks else _WEEKS:
        if match := re.fullmatch(pattern, plain):
            return _week(text, **{k: int(v) for k, v in match.groupdict().items() if v})
    try:
        typed = read_typed(re.sub(r"^(20\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", plain))
    except TimeError as error:
        if "calendar" in error.args[0]:
            raise
        typed = Typed()
    if not typed.dates:
        remedy = "Write it with its year, as in 2027-01-04, 4 Jan 2027 or 2027-W01."
        raise TimeError(f"'{text[:60]}' is not a {'week' if of_weeks else 'date'}", remedy)
    on_weekday = tuple(x for x in typed.dates if typed.weekday in (None, x[1].weekday()))
    if not on_weekday:
        raise TimeError(f"'{text}' names the wrong weekday", "Correct the weekday or the date.")
    return TypedDay(text, on_weekday, is_week=of_weeks, is_last_day=None)


def _week(text: str, number: int, year: int | None = None, weekday: int | None = None) -> TypedDay:
    if year is None and number:
        return TypedDay(
            text, is_week=True, number=number, is_calendar=tidied(text)[:2] in ("kw", "cw")
        )
    try:
        day = date.fromisocalendar(year or 0, number, weekday or 1)
    except ValueError:
        remedy = "Weeks are numbered from 1, and a year has 52 or 53."
        raise TimeError(f"'{text}' is no week in the calendar", remedy) from None
    return TypedDay(text, ((None, day),), is_week=weekday is None)


def year_in(text: str) -> int | None:
    match = re.fullmatch(r"(?:20|')?(\d\d)年?", text)
    return 2000 + int(match[1]) if match else None


@lru_cache(maxsize=10_000)
def with_year(text: str, year: int, *, of_weeks: bool) -> str | None:
    """A week that has only its number, written with this year. None for any other text."""
    try:
        number = read_day(text, of_weeks=of_weeks).number
    except TimeError:
        return None
    return f"{year}-W{number:02}" if number and number < 100 else None


def parse_day(text: str) -> date:
    """A day that stands alone, as after --set. A week gives its Monday. Raises `TimeError`."""
    typed = read_day(text)
    if typed.number:
        raise TimeError(f"the week '{text}' has no year", "Write it as 2027-W01.")
    if len(typed.days) > 1 and not typed.is_dotted:
        either = " or ".join(day_text(day) for _, day in typed.readings)
        raise TimeError(f"the date could be {either}", "Write it as 2027-01-06 or 6 Jan 2027.")
    return typed.first_day(typed.readings[0][0])


def monday_of(day: date) -> date:
    return day - timedelta(days=day.weekday())


def day_text(day: date) -> str:
    return f"{day.day} {day:%b %Y}"
