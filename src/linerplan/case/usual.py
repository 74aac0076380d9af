"""How a column declares its usual range, and the slips that take a figure out of it."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Slip:
    """A way to mistype a figure. `{name}` in the remedy stands for the column."""

    looks_like: str
    factor: float
    """What the typed figure is multiplied by to give the one that was meant."""
    remedy: str
    shared_by: str = ""
    """For a total: the column of the same row that it is to be divided by."""


@dataclass(frozen=True)
class Limit:
    """A top that holds even in a case whose ports are made up."""

    most: float
    beyond: str
    """What a greater figure is, as in `faster than container ships sail`."""


@dataclass(frozen=True)
class Usual:
    """Where a column's figures lie in the trade, with money in USD and slots in TEU."""

    low: float
    high: float
    slips: tuple[Slip, ...] = ()
    """Those that are special to the column. A digit can be lost or added in any."""
    far: float = 2
    """A figure is far outside when it is this many times above `high` or below `low`."""
    zero: Literal["meant", "odd", "never"] = "meant"
    """`odd`: 0 is doubted where other rows have a figure, but not when the whole column is 0."""
    limit: Limit | None = None


def _in_unit(looks_like: str, factor: float, ours: str, theirs: str) -> Slip:
    return Slip(looks_like, factor, f"Give {ours}, or head the column '{{name}} ({theirs})'.")


def _for_period(period: str, factor: float, ours: str) -> Slip:
    return Slip(f"a figure for {period}", factor, f"Give it for {ours}.")


FEET = _in_unit("feet", 0.3048, "metres", "ft")
KILOMETRES = _in_unit("kilometres", 1 / 1.852, "nautical miles", "km")
KM_AN_HOUR = _in_unit("km/h", 1 / 1.852, "knots", "km/h")
KILOGRAMS = _in_unit("kilograms", 0.001, "tonnes", "kg")
MINUTES_FOR_HOURS = _in_unit("minutes", 1 / 60, "hours", "minutes")
DAYS_FOR_HOURS = _in_unit("days", 24, "hours", "days")
HOURS_FOR_DAYS = _in_unit("hours", 1 / 24, "days", "hours")
PERCENT = Slip("a percentage", 0.01, "Give a share, such as 0.8 for 80%.")
YEAR_FOR_WEEK = _for_period("a year", 1 / 52, "a week")
YEAR_FOR_DAY = _for_period("a year", 1 / 365, "a day")
MONTH_FOR_DAY = _for_period("a month", 1 / 30, "a day")
WEEK_FOR_DAY = _for_period("a week", 1 / 7, "a day")
HOUR_FOR_DAY = _for_period("an hour", 24, "a day")
DAY_FOR_HOUR = _for_period("a day", 1 / 24, "an hour")
ROW_TOTAL = Slip("the total for the row", 1, "Give it for one box.", shared_by="volume")
PER_KILOGRAM = Slip("a price for a kilogram", 1000, "Give it for a tonne.")
PER_BARREL = Slip("a price for a barrel", 6.7, "Give it for a tonne.")
DEADWEIGHT_FOR_SLOTS = Slip("tonnes of deadweight", 1 / 12, "Give the slots.")

_RETYPE = "Check it against its source."
DIGIT_SLIPS = (
    Slip("a digit too many", 0.1, _RETYPE),
    Slip("a lost digit", 10, _RETYPE),
    Slip("a lost decimal mark", 0.01, _RETYPE),
    Slip("a misplaced decimal mark", 100, _RETYPE),
    Slip("three digits too many", 0.001, "Check the unit and the decimal mark."),
    Slip("a figure in thousands", 1000, "Write it in full, with no thousands separator."),
)
