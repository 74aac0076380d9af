"""A time zone, and the step between its clock and UTC."""

import re
from dataclasses import dataclass
from datetime import UTC as _UTC
from datetime import datetime, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

_HOUR = timedelta(hours=1)
_WINTERS = (datetime(2027, 1, 1), datetime(2027, 7, 1))
"""A fixed year, so that a plan does not depend on the day on which it is made."""
_OFFSET = re.compile(r"(?i)(?:utc|gmt)? ?(?:([-+−]?) ?(\d\d?)(?::([0-5]\d))?)?")


@dataclass(frozen=True)
class Zone:
    """Its datetimes are naive: a local one is what the port's clocks show."""

    standard: float = 0.0
    """Hours ahead of UTC outside summer time."""
    name: str | None = None
    """As in the IANA database. A zone with no name has no summer time."""

    @property
    def rules(self) -> tzinfo:
        return ZoneInfo(self.name) if self.name else timezone(self.standard * _HOUR)

    def to_utc(self, local: datetime) -> datetime:
        return local - (self.rules.utcoffset(local) or timedelta())

    def to_local(self, utc: datetime) -> datetime:
        return utc.replace(tzinfo=_UTC).astimezone(self.rules).replace(tzinfo=None)

    def __str__(self) -> str:
        return self.name or f"UTC{offset_text(self.standard) if self.standard else ''}"


UTC = Zone()


def offset_text(hours: float) -> str:
    """As in `+05:30`."""
    whole, minutes = divmod(round(60 * abs(hours)), 60)
    return f"{'-' if hours < 0 else '+'}{whole:02}:{minutes:02}"


def offset_in(text: str) -> float | None:
    """The hours of `UTC+8`, `+05:30` or `GMT`."""
    if not (text and (match := _OFFSET.fullmatch(text))):
        return None
    return (-1 if match[1] in ("-", "−") else 1) * (int(match[2] or 0) + int(match[3] or 0) / 60)


def zone_name(text: str) -> str | None:
    """The proper spelling of a name such as `america/los angeles`."""
    key = text.strip().casefold().replace(" ", "_")
    # Names such as EST and CST mean different zones in different countries, and none with a summer.
    return zone_names().get(key) if re.match(r"[a-z]+/|cet$|eet$|wet$", key) else None


@cache
def zone_names() -> dict[str, str]:
    return {name.casefold(): name for name in available_timezones()}


@cache
def is_zone(name: str) -> bool:
    """By its proper spelling. This opens one file, where `zone_names` opens them all."""
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError):
        return False
    return True


@cache
def named_zone(name: str) -> Zone:
    offsets = (ZoneInfo(name).utcoffset(day) or timedelta() for day in _WINTERS)
    return Zone(min(offsets) / _HOUR, name)
