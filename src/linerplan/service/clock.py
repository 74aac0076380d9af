"""How long rides and changes of ship take on a network."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from linerplan.arrays import Bools, Floats, Ints
from linerplan.case.periods import GRACE_HOURS, HEADWAY_HOURS
from linerplan.case.schema import Case
from linerplan.service.network import Network
from linerplan.service.sailing import Sailing, Voyage
from linerplan.service.timetable import LEGS, STAYS


@dataclass(frozen=True)
class Connections:
    """Each passing of a path from one ship to its next, on the quay or by links."""

    path: Ints
    arrival: Ints
    departure: Ints
    least_hours: Floats
    """The connection_hours of each port on the way, and the days of each link."""

    def __getitem__(self, chosen: Bools) -> "Connections":
        return Connections(*(column[chosen] for column in vars(self).values()))


@dataclass(frozen=True)
class Clock:
    """Hours by event and by spell, numbered as the network's calls are: two for each."""

    network: Network
    events: Floats
    """NaN where the time is not known. A change of ship then takes its least."""
    spells: Floats
    """NaN where a service has no vessel."""
    moves: Floats
    """By call, the most boxes that its stay can lift."""
    connection_hours: Floats
    """By call."""
    weekly: bool
    """Whether a box that changes ship waits for the next departure."""

    @classmethod
    def of(cls, case: Case, network: Network, sailings: Sequence[Sailing]) -> "Clock":
        unknown = [np.full(2 * len(sailing.voyage.ports), np.nan) for sailing in sailings]
        pairs = list(zip((sailing.timetable for sailing in sailings), unknown, strict=True))
        events = _joined([times.events if times else blank for times, blank in pairs])
        spells = _joined([times.spells if times else blank for times, blank in pairs])
        return cls.by_spells(case, network, events, spells, spells[STAYS])

    @classmethod
    def at_best(cls, case: Case, network: Network, voyages: Sequence[Voyage]) -> "Clock":
        """Every ride as fast, and every stay as long, as any timetable could make it on its own."""
        events = _joined([voyage.fixed_times for voyage in voyages])
        settled = _joined([voyage.fixed_spells for voyage in voyages])
        least = _joined([
            np.min([variant.least_spells for variant in (voyage, *voyage.variants)], axis=0)
            for voyage in voyages
        ])  # fmt: skip
        longest = np.where(np.isnan(settled), np.inf, settled)[STAYS]
        return cls.by_spells(
            case, network, events, np.where(np.isnan(settled), least, settled), longest
        )

    @classmethod
    def by_spells(
        cls, case: Case, network: Network, events: Floats, spells: Floats, working_hours: Floats
    ) -> "Clock":
        """The arrays are those of the ships' calls. A link has no timetable, and no cranes to wait for."""
        events = np.append(events, np.full(4 * len(network.links), np.nan))
        spells = np.append(spells, [(0, 24 * link.days, 0, 0) for link in network.links])
        pace = np.array([port.moves_per_hour or np.inf for port in case.ports])[network.port]
        moves, limited = (
            np.full(len(network), np.inf),
            np.flatnonzero(np.isfinite(pace[: network.ship_calls])),
        )
        moves[limited] = pace[limited] * np.maximum(working_hours[limited], 0)
        connection = np.array([case.connection_hours(port) for port in case.ports])[network.port]
        weekly = case.settings.connections == "timetable"
        return cls(network, events, spells, moves, connection, weekly)

    def ride_hours(self, board: Ints, leave: Ints) -> Floats:
        """From the departure of one call to the arrival at another of its service."""
        stays, legs = np.nan_to_num(self.spells[STAYS]), np.nan_to_num(self.spells[LEGS])
        # The stay at which a box boards is not its time, but is NaN with the rest of its service.
        hours: Floats = self.network.along(stays + legs, board, leave) - self.spells[STAYS][board]
        return hours

    def hours_to_catch(self, departure: Ints, since: Floats, least: Floats) -> Floats:
        """From the times `since`, which may be NaN, to the first departures at `least` hours later."""
        if not self.weekly:
            return least
        apart = self.events[2 * departure + 1] - since
        return np.where(np.isnan(apart), least, weekly_wait(apart, least))

    def change_hours(self, arrival: Ints, departure: Ints) -> Floats:
        """From the arrival of one call to the departure of another at the same port."""
        return self.hours_to_catch(
            departure, self.events[2 * arrival], self.connection_hours[arrival]
        )

    def connections(self, path: Ints, board: Ints, leave: Ints) -> Connections:
        """From the rides of some paths, in order."""
        by_ship = np.flatnonzero(board < self.network.ship_calls)
        goes_on = path[by_ship[1:]] == path[by_ship[:-1]]
        first, second = by_ship[:-1][goes_on], by_ship[1:][goes_on]
        ashore = np.concatenate([[0], np.cumsum(self._hours_ashore(path, board, leave))])
        least = (ashore[second + 1] - ashore[first + 1]).round(6)
        return Connections(path[first], leave[first], board[second], least)

    def waits(self, connections: Connections) -> Floats:
        """The hours that each connection takes."""
        since = self.events[2 * connections.arrival]
        return self.hours_to_catch(connections.departure, since, connections.least_hours)

    def _hours_ashore(self, path: Ints, board: Ints, leave: Ints) -> Floats:
        """By ride, the least hours of the change to it, and its own if it is on a link."""
        on_link = np.where(board < self.network.ship_calls, 0, self.ride_hours(board, leave))
        hours: Floats = on_link + (np.diff(path, prepend=-1) == 0) * self.connection_hours[board]
        return hours

    def hours_off_ships(self, path: Ints, board: Ints, leave: Ints, count: int) -> Floats:
        """The time that each path spends on quays and links."""
        hours = np.bincount(path, self._hours_ashore(path, board, leave), count).astype(float)
        if self.weekly:
            each = self.connections(path, board, leave)
            hours += np.bincount(each.path, self.waits(each) - each.least_hours, count)
        return hours

    def path_hours(self, path: Ints, board: Ints, leave: Ints, count: int) -> Floats:
        """The transit time of each path, from its rides in order."""
        aboard = np.where(board < self.network.ship_calls, self.ride_hours(board, leave), 0)
        return np.bincount(path, aboard, count) + self.hours_off_ships(path, board, leave, count)


def weekly_wait(apart: Floats, least: Floats) -> Floats:
    """The first of the weekly departures, one of them `apart` hours off, that leaves `least` hours."""
    wait: Floats = (apart - least + GRACE_HOURS) % HEADWAY_HOURS + least - GRACE_HOURS
    return wait


def _joined(parts: Sequence[Floats]) -> Floats:
    return np.concatenate([np.zeros(0), *parts])
