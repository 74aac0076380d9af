"""Why each shortage is left: follow the ways by which one more box could have come."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from linerplan.case.days import day_text
from linerplan.plan.types import tidy
from linerplan.repositioner.outcome import Outcome
from linerplan.repositioner.types import Cause, Shortage

_SOME = 1e-6
_LONGEST_PAUSE = 3


class Level(IntEnum):
    NONE_SPARE = 0
    BLOCKED = 1
    """A spare box could have come, but for a limit."""
    OPEN = 2


class Access(NamedTuple):
    level: Level = Level.NONE_SPARE
    words: str = ""
    """Of an open way, where its box is from. Of a blocked one, its limit."""
    sources: int = 0
    """A bit for each place whose boxes, spare or not, could have come. The last is for ships."""

    def through(self, limit: str | None, *, has_room: bool) -> "Access":
        """At the far end of a ship's leg or a link. With no room at all, nothing is brought."""
        sources = self.sources if has_room else 0
        if self.level == Level.OPEN and limit:
            return Access(Level.BLOCKED, limit, sources)
        return self if has_room else self._replace(sources=0)

    def supplies(self, place: int) -> bool:
        """Whether any box but the place's own could be there."""
        return bool(self.level or self.sources & ~(1 << place))


def _better(old: Access, new: Access) -> Access:
    """Of two alike, the later says more of today."""
    best, sources = new if new.level >= old.level else old, old.sources | new.sources
    return best if best.sources == sources else Access(best.level, best.words, sources)


class _Ways:
    """How well a spare box of one type can reach each place by each day."""

    def __init__(self, outcome: Outcome, kind: int) -> None:
        self.outcome, self.horizon, self.kind = outcome, outcome.horizon, kind
        horizon, stock = outcome.horizon, outcome.stock[kind]
        self._is_spare = np.minimum.accumulate(stock[:, ::-1], axis=1)[:, ::-1] > _SOME
        self._is_spare |= outcome.moves.offhire[kind] > _SOME
        self._one_box = 1 if horizon.is_whole else _SOME
        weeks = np.arange(0, horizon.days, 7)
        self._leased = np.add.reduceat(outcome.moves.lease[kind], weeks, axis=1)
        sent = horizon.links.against_capacity(np.tensordot(horizon.slots, outcome.moves.send, 1))
        free = horizon.links.capacity[:, None] - np.add.reduceat(sent, weeks, axis=1)
        self._link_is_full = horizon.boxes_in(np.maximum(free, 0), kind) <= _SOME
        free = horizon.calls.room - horizon.slots @ outcome.aboard
        self._ship_is_full = horizon.boxes_in(np.maximum(free, 0), kind) <= _SOME
        self._link_has_room = horizon.boxes_in(horizon.links.capacity, kind) > _SOME
        self._ship_has_room = horizon.boxes_in(horizon.calls.room, kind) > _SOME
        self._has_own = outcome.returns[kind] > _SOME
        self._has_own[:, 0] |= horizon.yards.stock[kind] > _SOME
        aboard = Access(sources=1 << len(horizon.places))
        self._ships = [aboard if boxes else Access() for boxes in horizon.calls.aboard[kind]]
        self.by_day: list[list[Access]] = []
        places = [Access()] * len(horizon.places)
        for day in range(horizon.days):
            places = [_better(old, self._at_hand(p, day)) for p, old in enumerate(places)]
            self.by_day.append(places)
            self._move(places, day)

    def _move(self, places: list[Access], day: int) -> None:
        """Within a day, boxes can change ship and go on by links of no days, in any order."""
        links, arrived = self.horizon.links, list(self._ships)
        takes = links.takes[self.kind]
        sent_earlier = takes & (links.days > 0) & (links.days <= day)
        self._by_link(places, day, np.flatnonzero(sent_earlier).tolist())
        before = None
        while (now := [(access.level, access.sources) for access in places]) != before:
            before, self._ships = now, list(arrived)
            self._by_link(places, day, np.flatnonzero(takes & (links.days == 0)).tolist())
            self._by_ship(places, day)

    def day_text(self, day: int) -> str:
        return day_text(self.horizon.start + timedelta(days=int(day)))

    def _at_hand(self, place: int, day: int) -> Access:
        yards, name, at = self.horizon.yards, self.horizon.places[place], (self.kind, place)
        own = 1 << place if self._has_own[place, day] else 0
        if self._is_spare[place, day]:
            return Access(Level.OPEN, f"a spare box from {name}", own)
        if yards.lease_cost[at] == np.inf or day < yards.lease_days[at]:
            return Access(sources=own)
        if yards.max_lease[at] - self._leased[place, day // 7] < self._one_box:
            return Access(Level.BLOCKED, f"the week's leases at {name} are at max_lease", own)
        return Access(Level.OPEN, f"a box leased at {name}", own)

    def _by_link(self, places: list[Access], day: int, arriving: list[int]) -> None:
        links, names = self.horizon.links, self.horizon.places
        for link in arriving:
            origin, end, sent = links.origin[link], links.destination[link], day - links.days[link]
            is_full = self._link_is_full[link, sent // 7]
            limit = f"the link from {names[origin]} to {names[end]} is full" if is_full else None
            access = self.by_day[sent][origin].through(limit, has_room=self._link_has_room[link])
            places[end] = _better(places[end], access)

    def _by_ship(self, places: list[Access], day: int) -> None:
        calls = self.horizon.calls
        for call in np.flatnonzero(calls.day == day).tolist():
            ship, place, limit = calls.ship[call], calls.place[call], None
            places[place] = _better(places[place], self._ships[ship])
            if self._ship_is_full[call]:
                limit = f"{calls.names[ship]} leaves {self.horizon.places[place]} full on {self.day_text(day)}"
            self._ships[ship] = places[place].through(limit, has_room=self._ship_has_room[call])

    def cause(self, place: int, day: int) -> tuple[Cause, str]:
        access = self.by_day[day][place]
        if access.level == Level.OPEN:
            return "too_dear", f"{access.words} would cost more than the shortage"
        if access.level == Level.BLOCKED:
            return "no_room", access.words
        if access.supplies(place):
            return "no_boxes", "every box that could be here in time is needed elsewhere"
        for later in range(day + 1, self.horizon.days):
            if self.by_day[later][place].supplies(place):
                return (
                    "too_soon",
                    f"no ship, link or lease can bring boxes until {self.day_text(later)}",
                )
        return "no_supply", "no box can reach it within the horizon, by ship, link or lease"


def shortages(outcome: Outcome) -> list[Shortage]:
    found = [
        x
        for kind in np.flatnonzero(outcome.short.any(axis=(1, 2))).tolist()
        for x in _of(outcome, kind)
    ]
    return sorted(found, key=lambda shortage: shortage.date)


def _of(outcome: Outcome, kind: int) -> Iterator[Shortage]:
    horizon, ways = outcome.horizon, _Ways(outcome, kind)
    for place in np.flatnonzero(outcome.short[kind].any(axis=1)).tolist():
        run, last_day = None, 0
        for day in np.flatnonzero(outcome.short[kind, place]).tolist():
            cause, detail = ways.cause(place, day)
            if outcome.stock[kind, place, day] > _SOME:
                detail += "; the boxes on hand are held back"
            date, boxes = horizon.dates[day], tidy(outcome.short[kind, place, day])
            if run and run.cause == cause and day - last_day <= _LONGEST_PAUSE:
                run = replace(run, until=date, volume=tidy(run.volume + boxes))
            else:
                yield from [run] if run else []
                run = Shortage(
                    date=date, until=date, port=horizon.places[place], box_type=horizon.box_types[kind],
                    volume=boxes, cause=cause, detail=detail,
                )  # fmt: skip
            last_day = day
        yield from [run] if run else []
