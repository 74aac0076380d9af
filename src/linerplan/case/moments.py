"""A time in the calls table: a day number, a weekday and clock time, or a date and time."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_A_MONDAY = datetime(2001, 1, 1)


@dataclass(frozen=True, slots=True)
class Moment:
    kind: Literal["day", "weekday", "date"]
    hours: float
    """After a Monday at 00:00: in UTC for a day number, and else in the port's local time."""

    def __str__(self) -> str:
        if self.kind == "day":
            return f"{self.hours / 24:.12g}"
        if self.kind == "weekday":
            return clock_text(self.hours)
        return f"{_A_MONDAY + timedelta(minutes=round(60 * self.hours)):%Y-%m-%d %H:%M}"


def clock_text(hours: float) -> str:
    """Hours after a Monday at 00:00, as in `Wed 10:00`."""
    day, minutes = divmod(round(60 * hours) % (7 * 1440), 1440)
    return f"{WEEKDAYS[day]} {minutes // 60:02}:{minutes % 60:02}"


def parse_moment(cell: str | float) -> Moment:
    """Raises `ValueError` for a cell that is no time."""
    text = str(cell).strip()
    if re.fullmatch(r"-?\d+(\.\d*)?", text):
        return Moment("day", 24 * float(text))
    if match := re.fullmatch(r"([A-Za-z]{3})[a-z]* (\d\d?):(\d\d)", text):
        day = WEEKDAYS.index(match[1].title())
        return Moment("weekday", 24 * day + int(match[2]) + int(match[3]) / 60)
    return Moment("date", (datetime.fromisoformat(text) - _A_MONDAY) / timedelta(hours=1))
