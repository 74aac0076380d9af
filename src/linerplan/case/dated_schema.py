"""The tables and columns that only the dated plan for empties reads."""

import datetime
from dataclasses import dataclass
from typing import Any

from linerplan.case.columns import Row, column, money, port_id
from linerplan.case.usual import HOURS_FOR_DAYS, Usual

MOST_DAYS = 730
_NIGHTLY = "a hundredth of shortage_cost, with a warning"
_IN_A_YARD = Usual(0, 40_000)
_ON_A_SHIP = Usual(0, 24_000, far=1.25)
_FOR_A_NIGHT = Usual(0, 500)


def _boxes(meaning: str, default: float | None = None, **details: Any) -> Any:
    return column("number", meaning, default, unit="boxes", usual=_IN_A_YARD, **details)


def _days(meaning: str, blank: str = "0") -> Any:
    usual = Usual(0, 60, (HOURS_FOR_DAYS,), far=1.5)
    return column("whole", meaning, None, unit="days", high=999, blank=blank, usual=usual)


def _ship(meaning: str) -> Any:
    return column("text", meaning, synonyms=("ship name", "vessel", "vessel name"))


def _place() -> Any:
    return port_id("A port or depot.", "place", "location", "depot")


def _box_type() -> Any:
    names = ("type", "container type", "equipment", "equipment type", "size type")
    return column("text", "From box_types.", None, blank="the first type", synonyms=names)


@dataclass(frozen=True, slots=True, kw_only=True)
class Yard(Row):
    """The columns that ports and port_boxes share."""

    stock: float | None = _boxes(
        "Empties on hand at the start.", blank="0", synonyms=("opening stock", "on hand")
    )
    shortage_cost: float | None = money(
        "Per box needed and not there. The booking is lost.",
        None,
        blank="2,000, or three times the dearest lease if that is more, with a warning",
        usual=Usual(50, 20_000, far=2.5, zero="odd"),
    )
    safety_stock: float | None = _boxes(
        "The stock to keep in hand.",
        blank="from need_sd and service_level",
        synonyms=("min stock", "minimum stock"),
    )
    safety_cost: float | None = money(
        "Per box below safety_stock.", None, "box and day", blank=_NIGHTLY, usual=_FOR_A_NIGHT
    )
    max_stock: float | None = _boxes(
        "The most that the yard should hold.", blank="no limit", synonyms=("maximum stock",)
    )
    overflow_cost: float | None = money(
        "Per box above max_stock.", None, "box and day", blank=_NIGHTLY, usual=_FOR_A_NIGHT
    )
    lease_days: int | None = _days("No leased box is here until so long after the start.")
    max_lease: float | None = _boxes("The most to be leased here.", per="week", blank="no limit")
    offhire_cost: float | None = money(
        "Per box given back to its lessor here.", None, blank="not allowed", usual=Usual(0, 2_000)
    )
    pickup_days: int | None = _days("From a shipper's taking an empty to its loading.")
    return_days: int | None = _days("From the discharge of a laden box to its return, empty.")


@dataclass(frozen=True, slots=True, kw_only=True)
class VoyageCall(Row):
    """For reposition: the calls of named ships, one a row, each ship's in order."""

    ship: str = _ship("Name.")
    voyage: str | None = column(
        "text", "The number under which it leaves the call, for the orders.", None,
        blank="none", synonyms=("voy", "voyage no", "voyage number"),
    )  # fmt: skip
    service: str | None = column(
        "text", "From services, where room is blank.", None, blank="the only one that calls there"
    )
    port: str = port_id("Port id.")
    date: datetime.date = column(
        "date", "The local day of the call.", synonyms=("call date", "eta", "arrival")
    )
    room: float | None = column(
        "number", "Free for empties on leaving.", None, blank="what the weekly plan's cargo leaves",
        unit="slots", usual=_ON_A_SHIP, synonyms=("free slots", "space", "empty allocation"),
    )  # fmt: skip


@dataclass(frozen=True, slots=True, kw_only=True)
class Aboard(Row):
    """For reposition: the empties on each ship before its first call in the horizon."""

    ship: str = _ship("Name, as in voyages.")
    box_type: str | None = _box_type()
    empties: float = column(
        "number", "On board.", unit="boxes", usual=_ON_A_SHIP,
        synonyms=("boxes", "quantity", "qty", "on board"),
    )  # fmt: skip


@dataclass(frozen=True, slots=True, kw_only=True)
class Forecast(Row):
    """For reposition: the empties taken and handed back. Rows for one place and day add up."""

    date: datetime.date | None = column(
        "date", "The day.", None, blank="give a week", synonyms=("day",)
    )
    week: datetime.date | None = column(
        "week", "Its number, or its first day. The figures are spread over its seven days.", None,
        blank="give a date", synonyms=("wk", "week no", "week number", "week starting", "cw", "kw"),
    )  # fmt: skip
    port: str = _place()
    box_type: str | None = _box_type()
    need: float = _boxes("Taken by shippers.", 0.0, synonyms=("needs", "pickups", "releases"))
    returns: float = _boxes("Handed back.", 0.0, synonyms=("return", "returned"))
    need_sd: float = _boxes("Standard deviation of need.", 0.0)
    destination: str | None = column(
        "text", "Where the boxes of need come back, unless they were short.", None,
        blank="they do not come back",
    )  # fmt: skip
    transit_days: int | None = _days(
        "From their loading to their discharge at the destination.",
        "the earliest arrival by voyages and links",
    )

    @property
    def first_day(self) -> datetime.date:
        day = self.date or self.week
        assert day, "dated_checks refuses a row with neither"
        return day

    @property
    def days(self) -> int:
        return 1 if self.date else 7
