"""A better timetable for one service, by moving hours between its spells, many tries at a time."""

from dataclasses import dataclass

import numpy as np

from linerplan.arrays import Bools, Floats, Ints
from linerplan.case.periods import HEADWAY_HOURS, ROUNDING_HOURS
from linerplan.service.clock import weekly_wait
from linerplan.service.sailing import Sailing, Voyage
from linerplan.service.timetable import LEGS, STAYS, Timetable, spans

_TRIES, _LEANING = 64, 6


@dataclass(frozen=True)
class Waits:
    """Changes of ship that wait for a weekly departure. Times past the service's own are `others`."""

    path: Ints
    arrival: Ints
    departure: Ints
    least: Floats
    others: Floats


@dataclass(frozen=True)
class Wishes:
    """What the cargo would pay one service for its timetable."""

    worth: Floats
    """By path: the gain if it is in time."""
    hours: Floats
    """By path: what its limit leaves for this service's rides and the `waits`."""
    path: Ints
    """By ride on this service, as are `board` and `leave`."""
    board: Ints
    leave: Ints
    busy_hours: Floats
    """By call: the stay that its moves need."""
    hour_lost: Floats
    """By call: the loss for each hour short of that."""
    hour_gained: Floats
    """By call: the gain for each hour more, up to a quarter more."""
    waits: Waits | None = None


class TimetableSearch:
    def __init__(self, voyage: Voyage, wishes: Wishes, rng: np.random.Generator) -> None:
        self.voyage, self.wishes, self.rng = voyage, wishes, rng
        self._size = size = 2 * len(voyage.ports)
        ridden = self._between(2 * wishes.board + 1, (2 * (wishes.leave - wishes.board) - 1) % size)
        self._ridden = np.zeros((len(wishes.worth), size))
        """By [path, spell]."""
        if len(wishes.path) == len(wishes.worth):
            self._ridden[wishes.path] = ridden
        else:
            np.add.at(self._ridden, wishes.path, ridden)
        self._miles = np.zeros(size)
        self._miles[LEGS] = voyage.legs.miles
        self._span = np.zeros(size, np.int64)
        for number, (span, _) in enumerate(spans(voyage.fixed_times, 1)):
            self._span[span] = number
        self._fixed = np.flatnonzero(~np.isnan(voyage.fixed_times))

    def start(self, ships: int) -> Timetable:
        """At an even speed, with time for the cranes as far as the ships allow."""
        voyage = self.voyage
        more = np.zeros(self._size)
        more[STAYS] = np.maximum(self.wishes.busy_hours - voyage.idle_spells[STAYS], 0)
        for span, hours in spans(voyage.fixed_times, ships):
            spare = max(hours - voyage.least_spells[span].sum(), 0)
            more[span] *= min(1, spare / max(more[span].sum(), 1e-9))
        return voyage.even_timetable(ships, voyage.idle_spells + more)

    def with_crane_time(self, timetable: Timetable) -> Timetable:
        """Each stay as long as its moves need, as far as the legs can spare the hours. For no windows."""
        spells, least = timetable.spells.copy(), self.voyage.least_spells
        short = np.maximum(self.wishes.busy_hours - spells[STAYS], 0)
        spare = np.maximum(spells - least, 0)
        spare[STAYS] = np.maximum(spells[STAYS] - self._needed_stays, 0)
        if hours := min(short.sum(), spare.sum()):
            spells[STAYS] += short * hours / short.sum()
            spells -= spare * hours / spare.sum()
        return Timetable(timetable.first_arrival, spells)

    def improve(self, start: Timetable, rounds: int) -> tuple[Sailing, float]:
        """The best sailing found with the start's ships, and what the cargo would pay for it."""
        even, first, spells = self.start(start.ships), start.first_arrival, start.spells
        best = self._value(np.array([first]), spells[None])[0]
        for _ in range(rounds):
            tries = self._tries(first, spells, even.spells)
            firsts = self._first_arrivals(first, spells, tries)
            values = self._value(firsts, tries)
            if values.max() > best + 1e-6:
                best, first, spells = values.max(), firsts[values.argmax()], tries[values.argmax()]
        sailing = self.voyage.sail_by(Timetable(float(first), spells))
        return sailing, float(best + self.voyage.under_way_cost(spells))

    def _late_hours(self, first: Floats, spells: Floats) -> Floats:
        """By [try, path]."""
        late: Floats = spells @ self._ridden.T - self.wishes.hours
        if (waits := self.wishes.waits) is not None:
            own = first[:, None] + np.cumsum(spells, axis=1) - spells
            events = np.hstack([own, np.tile(waits.others, (len(own), 1))])
            hours = weekly_wait(events[:, waits.departure] - events[:, waits.arrival], waits.least)
            np.add.at(late.T, waits.path, hours.T)
        return late

    def _value(self, first: Floats, spells: Floats) -> Floats:
        wishes, voyage = self.wishes, self.voyage
        value = (self._late_hours(first, spells) <= ROUNDING_HOURS) @ wishes.worth
        if wishes.busy_hours.any():
            more = spells[:, STAYS] - wishes.busy_hours
            value += np.minimum(more, 0) @ wishes.hour_lost
            value += more.clip(0, wishes.busy_hours / 4) @ wishes.hour_gained
        return np.asarray(value - voyage.under_way_cost(spells))

    def _tries(self, first: float, spells: Floats, even: Floats) -> Floats:
        """Each takes hours from some spells and gives them to others, or leans towards an even speed."""
        rng, size = self.rng, self._size
        starts, lengths = rng.integers(size, size=(2, 2, _TRIES))
        kind, luck, lean = rng.random((3, _TRIES, 1))
        taken, given = (self._between(a, n + 1) for a, n in zip(starts, lengths, strict=True))
        hours = 0.3 * 300 ** rng.random(_TRIES)
        # The first tries each make one late path just fit, the more valuable and the nearer the likelier.
        late = self._late_hours(np.array([first]), spells[None])[0]
        odds = np.where(late > ROUNDING_HOURS, self.wishes.worth / (abs(late) + 2), 0).clip(0)
        if odds.sum() > 0:
            paths = np.searchsorted(np.cumsum(odds), rng.random(_TRIES // 3) * odds.sum())
            paths = np.minimum(paths, len(odds) - 1)
            taken[: len(paths)], hours[: len(paths)] = self._ridden[paths] > 0, late[paths]
        given = (given | (luck < 0.4)) & ~taken
        share = given * self._miles
        one_stay = np.arange(size) == 2 * (starts[1][:, None] // 2)
        share = np.where((luck > 0.8) | ~share.any(axis=1, keepdims=True), one_stay, share)
        # Hours never cross a fixed time.
        in_span = self._span == self._span[share.argmax(axis=1)][:, None]
        share, spare = share * in_span, np.maximum(spells - self.voyage.least_spells, 0)
        keen = spare.copy()
        keen[STAYS] = 20 * np.maximum(spells[STAYS] - self._needed_stays, 0)
        weight = np.where(kind < 0.7, keen, spare) * (taken & in_span)
        less = np.minimum(weight * (hours / (weight.sum(axis=1) + 1e-12))[:, None], spare)
        moved = spells - less + share * (less.sum(axis=1) / share.sum(axis=1))[:, None]
        leaning = spells + np.minimum(1.2 * lean, 1) * (even - spells)
        moved[-_LEANING:] = leaning[-_LEANING:]
        return np.asarray(moved)

    @property
    def _needed_stays(self) -> Floats:
        return np.asarray(np.maximum(self.wishes.busy_hours, self.voyage.idle_spells[STAYS]))

    def _first_arrivals(self, first: float, spells: Floats, tries: Floats) -> Floats:
        """One event of each try keeps its time. Where boxes wait for it, some tries change weekday."""
        if len(self._fixed) or self.wishes.waits is None:
            anchor = int(self._fixed[0]) if len(self._fixed) else 1
            return np.asarray(first - (tries[:, :anchor] - spells[:anchor]).sum(axis=1))
        before = np.arange(self._size) < self.rng.integers(self._size, size=(_TRIES, 1))
        moved = self.rng.random(_TRIES) < 0.4
        tries[moved] = spells
        shift = moved * HEADWAY_HOURS * (self.rng.random(_TRIES) - 0.5)
        return np.asarray(first - ((tries - spells) * before).sum(axis=1) + shift)

    def _between(self, start: Ints, length: Ints) -> Bools:
        """By [start, spell]: so many spells on from each start, round the end if need be."""
        return np.asarray((np.arange(self._size) - start[:, None]) % self._size < length[:, None])
