"""All that is known of the days to be planned, as arrays. Day 0 is `start`."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from linerplan.arrays import Bools, Floats, Ints

PARTS_OF_A_BOX = 10**6
"""Fractional boxes are counted in millionths."""


@dataclass(frozen=True)
class Yards:
    """Each array is by [type, place]. An infinite cost means that it cannot be done there."""

    stock: Floats
    load_cost: Floats
    unload_cost: Floats
    night_cost: Floats
    shortage_cost: Floats
    safety_cost: Floats
    max_stock: Floats
    overflow_cost: Floats
    lease_cost: Floats
    lease_days: Floats
    max_lease: Floats
    offhire_cost: Floats


@dataclass(frozen=True)
class HorizonCalls:
    """The calls within the horizon, ship by ship and in order."""

    names: tuple[str, ...]
    aboard: Floats
    """By [type, ship], before its first call."""
    ship: Ints
    place: Ints
    day: Ints
    room: Floats
    voyage: tuple[str | None, ...]
    dates: tuple[str, ...]
    """At the port. Just past the date line this is the day before `day`."""

    @cached_property
    def is_first(self) -> Bools:
        return np.diff(self.ship, prepend=-1).astype(bool)

    @cached_property
    def is_last(self) -> Bools:
        return np.diff(self.ship, append=-1).astype(bool)


@dataclass(frozen=True)
class Links:
    names: tuple[str | None, ...]
    origin: Ints
    destination: Ints
    cost: Floats
    days: Ints
    capacity: Floats
    takes: Bools
    """By [type, link]."""
    holder: Ints
    """The link whose slots it takes: itself, unless several share a capacity."""

    def against_capacity(self, slots: Floats) -> Floats:
        """By link first, its slots together with those on the links that share its capacity."""
        totals = np.zeros_like(slots)
        np.add.at(totals, self.holder, slots)
        return totals[self.holder]


@dataclass(frozen=True)
class Bookings:
    """Boxes that shippers take. Those with a `back_place`, which is else -1, return there."""

    kind: Ints
    place: Ints
    day: Ints
    need: Floats
    back_place: Ints
    back_day: Ints


@dataclass(frozen=True)
class Horizon:
    start: date
    days: int
    places: tuple[str, ...]
    box_types: tuple[str | None, ...]
    slots: Floats
    yards: Yards
    calls: HorizonCalls
    links: Links
    bookings: Bookings
    returns: Floats
    """By [type, place, day], apart from the bookings that come back."""
    safety_stock: Floats
    """By [type, place, day]."""

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.box_types), len(self.places), self.days

    @property
    def weeks(self) -> int:
        return -(-self.days // 7)

    @cached_property
    def dates(self) -> tuple[str, ...]:
        return tuple(str(self.start + timedelta(days=day)) for day in range(self.days))

    @cached_property
    def is_whole(self) -> bool:
        """Whether the input is in whole boxes, so that the plan must be."""
        amounts = (self.yards.stock, self.calls.aboard, self.bookings.need, self.returns)
        return all((amount == np.round(amount)).all() for amount in amounts)

    def boxes_in(self, slots: Floats, kind: Ints | int) -> Floats:
        """How many of a type fit."""
        parts = 1 if self.is_whole else PARTS_OF_A_BOX
        boxes: Floats = np.floor(slots / self.slots[kind] * parts + 1e-6) / parts
        return boxes

    def taken(self, boxes: Floats) -> Floats:
        """A figure for each booking, added up by [type, place, day] where the boxes are taken."""
        totals, bookings = np.zeros(self.shape), self.bookings
        np.add.at(totals, (bookings.kind, bookings.place, bookings.day), boxes)
        return totals

    def handed_back(self, boxes: Floats) -> Floats:
        """The same, where they come back."""
        totals, bookings = np.zeros(self.shape), self.bookings
        back = bookings.back_place >= 0
        at = bookings.kind[back], bookings.back_place[back], bookings.back_day[back]
        np.add.at(totals, at, boxes[back])
        return totals


@dataclass(frozen=True)
class EmptyMoves:
    """A plan's decisions, from which its stocks and costs follow."""

    load: Floats
    """By [type, call]."""
    discharge: Floats
    send: Floats
    """By [type, link, day]."""
    lease: Floats
    """By [type, place, day]."""
    offhire: Floats
    short: Floats
    """By booking."""

    @classmethod
    def none(cls, horizon: Horizon) -> "EmptyMoves":
        kinds, calls = len(horizon.box_types), len(horizon.calls.ship)
        return cls(
            load=np.zeros((kinds, calls)),
            discharge=np.zeros((kinds, calls)),
            send=np.zeros((kinds, len(horizon.links.names), horizon.days)),
            lease=np.zeros(horizon.shape),
            offhire=np.zeros(horizon.shape),
            short=np.zeros(len(horizon.bookings.need)),
        )
