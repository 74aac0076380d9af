"""A time in the calls table: a day number, a weekday and clock time, or a date and time."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Literal

from linerplan.case.zone import UTC, Zone

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
WEEK_HOURS, MINUTE = 168, 1 / 60
_A_MONDAY = datetime(2001, 1, 1)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = (
    r"(?P<name>jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)\.?"
)
_DAY, _YEAR = (
    r"(?P<day>\d\d?)(?:st|nd|rd|th)?",
    r"(?P<year>(?:19|20)\d\d|\d\d)(?![\d:]|\.\d| ?[ap]m)",
)
_DATES = (
    r"(?P<year>\d{4}) ?[-/.年] ?(?P<month>\d\d?) ?[-/.月] ?(?P<day>\d\d?)[t日]?",
    r"^(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d)(?:t|\b)",
    rf"(?<![\d:.]){_DAY}[-/ .]*{_MONTH}[-/ ,]*{_YEAR}",
    rf"{_MONTH}[-/ ]*{_DAY}[-/ ,]+{_YEAR}",
    rf"(?<![\d:.])(?P<day>\d\d?)(?P<either>[-/.])(?P<month>\d\d?)(?P=either){_YEAR}",
)
_WEEKDAY = re.compile(
    r"(?<![a-z])(mo(?:n|nday)?|tu(?:e|es|esday)?|we(?:d|ds|dnesday)?|th(?:u|ur|urs|ursday)?"
    r"|fr(?:i|iday)?|sa(?:t|turday)?|su(?:n|nday)?)(?![a-z])\.?"
)
_CLOCK = re.compile(
    r"(\d\d?)(?:[:.h]?(\d\d)(?::(\d\d)(?:\.\d+)?)?)? ?(?:([ap])\.?m\.?|h|hrs?|hours)?"
)
_ZONE = re.compile(
    r"\(?(?<![a-z])(?:z|utc|gmt)\)?$|\(?(?:utc|gmt) ?([-+])(\d\d?)(?::?([034][05]))?\)?$"
    r"|(?:(?<=:\d\d)|(?<=:\d\d\.\d{3})|(?<=:\d\d\.\d{6})) ?([-+])(\d\d):?([034][05])$"
)
NUMBER = re.compile(r"-?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][-+]?\d\d?)?")
SHEET_DAY_ZERO = date(1899, 12, 30)
FIRST_SERIAL, _LAST_SERIAL = 20_000, 80_000
"""The years 1954 to 2119 as a spreadsheet counts days."""
LAST_DAY = 7_000
"""No round trip is longer: a service has at most 999 ships."""
Order = Literal["day first", "month first"]


class TimeError(ValueError):
    """The arguments are the fault and the remedy."""


@dataclass(frozen=True, slots=True)
class Moment:
    kind: Literal["day", "weekday", "date"]
    hours: float
    """After a Monday at 00:00: in UTC for a day number, and else in the port's local time."""

    def __post_init__(self) -> None:
        # Rounded, so that a time which is written and read again is the same time.
        hours = self.hours % WEEK_HOURS if self.kind == "weekday" else self.hours
        object.__setattr__(self, "hours", round(hours, 7))

    def __str__(self) -> str:
        if self.kind == "day":
            return f"{self.hours / 24:.14g}"
        if self.kind == "weekday":
            return clock_text(self.hours)
        return f"{time_at(self.hours):%Y-%m-%d %H:%M}"

    def utc_hours(self, zone: Zone) -> float:
        """A date follows summer time, and a weekday keeps standard time."""
        if self.kind == "date":
            return hours_at(zone.to_utc(time_at(self.hours)))
        return self.hours - (zone.standard if self.kind == "weekday" else 0)


def time_at(hours: float) -> datetime:
    """To the minute. Dates count their hours from one Monday long ago."""
    return _A_MONDAY + timedelta(minutes=round(60 * hours))


def hours_at(time: datetime) -> float:
    return (time - _A_MONDAY) / timedelta(hours=1)


def clock_text(hours: float) -> str:
    """Hours after a Monday at 00:00, as in `Wed 10:00`."""
    day, minutes = divmod(round(60 * hours) % (7 * 1440), 1440)
    return f"{WEEKDAYS[day]} {minutes // 60:02}:{minutes % 60:02}"


@dataclass(frozen=True)
class Typed:
    """What a cell says of a time. Several cells may each give a part."""

    day: float | None = None
    weekday: int | None = None
    dates: tuple[tuple[Order | None, date], ...] = ()
    """One date, or for figures such as 06/01/2027 one for each order that makes a date."""
    clock: float | None = None
    """In hours."""
    zone: float | None = None
    """Hours ahead of UTC, where the time is not the port's own."""

    @property
    def has_day(self) -> bool:
        return self.day is not None or self.weekday is not None or bool(self.dates)

    def local_time(self, zone: Zone, order: Order | None = None) -> datetime:
        """Of one with a date, on the clocks of the zone. A date alone is never moved."""
        hours = 24 * (self.date_in(order) - _A_MONDAY.date()).days + (self.clock or 0.0)
        if self.zone is None or self.clock is None:
            return time_at(hours)
        return zone.to_local(time_at(hours - self.zone))

    def moment(self, zone: Zone = UTC, order: Order | None = None) -> Moment:
        """By its date, or else its weekday, or else its day number."""
        if self.dates:
            return Moment("date", hours_at(self.local_time(zone, order)))
        local = (self.clock or 0.0) + (0.0 if self.zone is None else zone.standard - self.zone)
        if self.weekday is not None:
            return Moment("weekday", 24 * self.weekday + local)
        if self.day is None:
            remedy = "Add the weekday or date, as in Wed 10:00."
            raise TimeError(f"the clock time {clock_text(local)[4:]} has no day", remedy)
        if self.clock is None:
            return Moment("day", 24 * self.day)
        if self.day % 1:
            fault = f"day {self.day:g} holds a time of day, and a clock time is given too"
            raise TimeError(fault, "Make the day whole, or clear the clock time.")
        return Moment("day", 24 * self.day + local - zone.standard)

    def date_in(self, order: Order | None) -> date:
        days = {day for own, day in self.dates if not order or own in (None, order)}
        if len(days) != 1:
            either = " or ".join(f"{day.day} {day:%B %Y}" for _, day in self.dates)
            fault = f"the date could be {either}" if days else f"{either} is not written {order}"
            remedy = "Write it as 2027-01-06, or put dd/mm or mm/dd in the header."
            raise TimeError(fault, remedy)
        day = days.pop()
        if self.weekday not in (None, day.weekday()):
            fault = f"{day} is a {WEEKDAYS[day.weekday()]}, not a {WEEKDAYS[self.weekday or 0]}"
            raise TimeError(fault, "Correct the weekday or the date.")
        return day


def not_a_time(text: str) -> TimeError:
    remedy = "Write a day number, Wed 10:00, or a date with its year, as in 2027-01-06 10:00."
    return TimeError(f"'{text[:60]}' is not a time", remedy)


def tidied(text: str) -> str:
    """In lower case, with plain characters and single spaces, as the patterns of dates expect."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


@lru_cache(maxsize=20_000)
def read_typed(text: str) -> Typed:
    """A plain number is a day number, or a spreadsheet's date that has lost its format."""
    rest = tidied(text)
    if NUMBER.fullmatch(rest):
        return _from_number(float(rest.replace(",", ".")), text)
    day = weekday = zone = None
    rest = re.sub(r"\(?(?<![a-z])(lt|local|local time)\)?$", "", rest).strip()
    if match := _ZONE.search(rest):
        sign, hours, minutes = match.groups()[:3] if match[1] else match.groups()[3:]
        zone = (-1 if sign == "-" else 1) * (int(hours or 0) + int(minutes or 0) / 60)
        rest = rest[: match.start()]
    if match := _WEEKDAY.search(rest):
        weekday = [name[:2].lower() for name in WEEKDAYS].index(match[1][:2])
        rest = rest.replace(match[0], " ", 1).strip()
    dates: tuple[tuple[Order | None, date], ...] = ()
    if match := next(filter(None, (re.search(pattern, rest) for pattern in _DATES)), None):
        dates, rest = _dates(match.groupdict(), text), rest.replace(match[0], " ", 1)
    elif match := re.search(r"\b(?:day|d) ?\+?(\d{1,3}(?:\.\d+)?)\b|^(\d{1,3})d? (?=\d\d?:)", rest):
        day, rest = float(match[1] or match[2]), rest.replace(match[0], " ", 1)
    rest = re.sub(r"^at ", "", rest.strip(" ,-–/@()"))
    typed = Typed(day, weekday, dates, read_clock(rest, text) if rest else None, zone)
    if not typed.has_day and typed.clock is None:
        raise not_a_time(text)
    return typed


def _from_number(number: float, text: str) -> Typed:
    if FIRST_SERIAL <= number <= _LAST_SERIAL:
        day = SHEET_DAY_ZERO + timedelta(days=int(number))
        return Typed(dates=((None, day),), clock=round(number % 1 * 1440) / 60 or None)
    if abs(number) > LAST_DAY:
        raise not_a_time(text)
    return Typed(day=number)


def _dates(parts: dict[str, str], text: str) -> tuple[tuple[Order | None, date], ...]:
    year, day = int(parts["year"]) + 2000 * (len(parts["year"]) == 2), int(parts["day"])
    month = _MONTHS.index(parts["name"][:3]) + 1 if "name" in parts else int(parts["month"])
    if year < 1950:
        fault = f"'{text}' looks like a number in the format of a date"
        raise TimeError(fault, "Format a day number as a number, or type the date with its year.")
    readings: dict[Order | None, tuple[int, int]] = {None: (month, day)}
    if "either" in parts:
        readings = {"day first": (month, day), "month first": (day, month)}
    found = []
    for order, figures in readings.items():
        try:
            found.append((order, date(year, *figures)))
        except ValueError:
            continue
    if not found or year > 2200:
        raise TimeError(f"'{text}' is no date in the calendar", "Correct it.")
    return tuple(found)


def read_clock(clock: str, text: str) -> float:
    """The hours in `10:00`, `1000`, `10.00`, `10h00` or `10am`, to the minute."""
    if not (match := _CLOCK.fullmatch({"noon": "12:00"}.get(clock, clock))):
        raise not_a_time(text)
    hour, minute, second = (int(part or 0) for part in match.groups()[:3])
    if minute > 59 or 60 * hour + minute > 1440 or (match[4] and hour > 12):
        raise TimeError(f"'{text}' has no clock time from 00:00 to 24:00", "Correct it.")
    if match[4]:
        hour = hour % 12 + 12 * (match[4] == "p")
    return hour + (minute + (second >= 30)) / 60


def parse_moment(text: str) -> Moment:
    """A time that stands alone, as after --set. Raises `TimeError`."""
    typed = read_typed(text)
    if typed.zone is not None or (typed.day is not None and typed != Typed(typed.day)):
        raise not_a_time(text)  # Either needs the port's zone, which is not known here.
    return typed.moment()
