"""The cheapest path of each lane that keeps its transit limit and the cap on changes of ship.

All lanes are searched at once, a ride at a time. A label is a partial path with its price and its
hours. It is dropped when even the fastest way on would be late, when even the cheapest way on
would cost more than the best path known, or when another label at its call is no dearer and no slower.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from linerplan.arrays import Bools, Floats, Ints
from linerplan.case.periods import GRACE_HOURS, HEADWAY_HOURS
from linerplan.service.clock import Clock
from linerplan.service.network import CheapestPaths, Network, Path

_NOISE = 1e-7
_QUICK_WIDTH = 2  # Labels kept for each lane at each step of the quick search.
_MOST_CELLS = 4_000_000  # Of a table by ride and destination, held at one time.


@dataclass(frozen=True)
class _Steps:
    """Rides, or changes of ship, sorted by the call from which they start."""

    tail: Ints
    head: Ints
    hours: Floats
    first: Ints
    """Each call's first step, and then the number of steps."""

    @classmethod
    def of(cls, tail: Ints, head: Ints, hours: Floats, calls: int) -> "_Steps":
        return cls(tail, head, hours, np.searchsorted(tail, np.arange(calls + 1)))

    def from_each(self, calls: Ints) -> tuple[Ints, Ints]:
        """Every step from each of the calls, after that call's place among them."""
        counts = self.first[calls + 1] - self.first[calls]
        place = np.repeat(np.arange(len(calls)), counts)
        return place, np.arange(len(place)) + (self.first[calls] - np.cumsum(counts) + counts)[
            place
        ]

    def least(self, cost: Floats, onward: Floats) -> Floats:
        """By [call, destination], the least cost of a step from there and the way `onward` from its head."""
        result = np.full(onward.shape, np.inf)
        calls = np.flatnonzero(np.diff(self.first))
        width = max(1, _MOST_CELLS // max(len(cost), 1))
        for at in range(0, onward.shape[1] * bool(len(calls)), width):
            through = onward[self.head, at : at + width] + cost[:, None]
            result[calls, at : at + width] = np.minimum.reduceat(through, self.first[calls])
        return result


@dataclass(frozen=True)
class _Labels:
    lane: Ints
    call: Ints
    price: Floats
    hours: Floats
    parent: Ints
    """Its place among the labels of the step before."""
    zero: Floats
    """The time by its last ship's timetable, less its hours. NaN before any ship, or if not known."""

    def __getitem__(self, chosen: Bools | Ints) -> "_Labels":
        return _Labels(*(column[chosen] for column in vars(self).values()))


@dataclass(frozen=True)
class Wanted:
    """Lanes to find paths for."""

    origin: Ints
    destination: Ints
    limit_hours: Floats
    heavier: Floats
    """Tonnes by which a box outweighs those that the routes are priced for."""
    worth: Floats
    """Only a path that costs less is of use."""


class TimedRoutes:
    """The rides and changes open to one pool of boxes, with their hours."""

    def __init__(
        self, clock: Clock, transship: Floats, usable: Bools, most_changes: int | None
    ) -> None:
        """`transship` is the price of changing ship at each port; `usable` marks open calls."""
        self.clock, self.waits_after_links = clock, clock.weekly and bool(clock.network.links)
        network = self.network = clock.network
        self._transship, self._usable, self._most_changes = transship, usable, most_changes
        board, leave = (calls[usable[network.rides[0]]] for calls in network.rides)
        self.rides = _Steps.of(
            board, leave, np.nan_to_num(clock.ride_hours(board, leave)), len(network)
        )
        hub = usable & np.isfinite(transship[network.port]) & (most_changes != 0)
        same_port = (network.port[:, None] == network.port) & hub[:, None] & hub
        arrival, departure = np.nonzero(same_port & ~np.eye(len(network), dtype=bool))
        self.changes = _Steps.of(
            arrival, departure, clock.change_hours(arrival, departure), len(network)
        )
        self._called = np.unique(network.port)
        # Ports that are never called share a last column, which stays unreachable.
        self.column = np.full(len(transship), len(self._called))
        self.column[self._called] = np.arange(len(self._called))
        self._arrived = np.where(
            self.column[network.port, None] == np.arange(len(self._called) + 1), 0, np.inf
        )

    @cached_property
    def _fastest(self) -> list[tuple[Floats, Floats]]:
        """By the changes still allowed, the least hours by [call, destination]: on arriving, and on boarding."""
        tables = [(self._arrived, self.rides.least(self.rides.hours, self._arrived))]
        while self._most_changes is None or len(tables) <= self._most_changes:
            arriving = np.minimum(
                self._arrived, self.changes.least(self.changes.hours, tables[-1][1])
            )
            if not (arriving < tables[-1][0] - _NOISE).any():
                break
            tables.append((arriving, self.rides.least(self.rides.hours, arriving)))
        return tables

    def fastest_after(self, changes: int) -> tuple[Floats, Floats]:
        """The least hours on arriving and on boarding, once so many changes have been made."""
        left = len(self._fastest) if self._most_changes is None else self._most_changes - changes
        return self._fastest[min(left, len(self._fastest) - 1)]

    def fastest_hours(self, origin: Ints, destination: Ints) -> Floats:
        # The tables leave out the wait for a ship after a link, which depends on the ship before it.
        if self.waits_after_links:
            never, free = np.full(len(origin), np.inf), np.zeros(len(self.rides.tail))
            wanted = Wanted(origin, destination, never, np.zeros(len(origin)), never)
            race = _Race(self, wanted, (free, free), *self._fastest[-1])
            race.run(_QUICK_WIDTH)
            race.run(None)
            return race.to_beat
        by_port = np.full((len(self._called) + 1,) * 2, np.inf)
        np.minimum.at(by_port, self.column[self.network.port], self.fastest_after(0)[1])
        hours: Floats = by_port[self.column[origin], self.column[destination]]
        return hours

    def cheapest(
        self, routes: CheapestPaths, tonne_price: Floats, wanted: Wanted, *, exact: bool
    ) -> tuple[Floats, "Found"]:
        """The price of each lane's best path, infinite if none costs less than its worth, and the paths.

        `routes` has the prices, and `tonne_price` is by leg. Unless `exact`, the search is quick
        and may miss the best path.
        """
        network, ride_price = self.network, routes.ride_price(self.rides.tail, self.rides.head)
        ends = np.append(self._called, -1)
        onward = self._transship[network.port, None] + routes.price(network.port[:, None], ends)
        onward[:, -1] = np.inf
        arriving = np.minimum(self._arrived, onward)
        by_ride = ride_price, network.along(tonne_price, self.rides.tail, self.rides.head)
        search = _Search(self, wanted, by_ride, arriving, self.rides.least(ride_price, arriving))
        search.run(_QUICK_WIDTH)
        if exact:
            search.run(None)
        return np.where(search.found.run >= 0, search.to_beat, np.inf), search.found

    def boardings(self, origin: Ints) -> tuple[Ints, Ints]:
        """Every open call at each of the ports, after that port's place among them."""
        calls = np.flatnonzero(self._usable)
        calls = calls[np.argsort(self.network.port[calls], kind="stable")]
        at_ports = _Steps.of(self.network.port[calls], calls, np.zeros(0), len(self._transship))
        place, step = at_ports.from_each(origin)
        return place, calls[step]

    def change_price(self, arrival: Ints) -> Floats:
        price: Floats = self._transship[self.network.port[arrival]]
        return price


class Found:
    """The best path of each lane, as the label at which it ends."""

    def __init__(self, lanes: int) -> None:
        self.runs: list[list[_Labels]] = []
        """The labels of each step of each run: boarding, arriving, boarding, and so on."""
        self.run, self.step, self.parent, self.call = np.full((4, lanes), -1)

    def paths(self, lanes: Ints) -> list[Path]:
        paths = []
        for lane in lanes.tolist():
            calls, place = [int(self.call[lane])], self.parent[lane]
            for labels in self.runs[self.run[lane]][self.step[lane] :: -1]:
                calls.append(int(labels.call[place]))
                place = labels.parent[place]
            paths.append(tuple(zip(calls[::-2], calls[-2::-2], strict=True)))
        return paths


class _Search:
    def __init__(
        self, routes: TimedRoutes, wanted: Wanted, by_ride: tuple[Floats, Floats], arriving: Floats, boarding: Floats
    ) -> None:  # fmt: skip
        """`by_ride` has the price of a box, and of a tonne more.

        `arriving` and `boarding` are least prices by [call, destination], whatever the hours.
        """
        self.routes, self.wanted = routes, wanted
        self.ride_price, self.tonne_price = by_ride
        self.cheapest = arriving, boarding
        self.end, self.limit = routes.column[wanted.destination], wanted.limit_hours + GRACE_HOURS
        self.to_beat, self.found = wanted.worth.copy(), Found(len(wanted.worth))

    def run(self, width: int | None) -> None:
        routes, steps = self.routes, list[_Labels]()
        self.found.runs.append(steps)
        lane, call = routes.boardings(self.wanted.origin)
        nothing, clock = np.zeros(len(lane)), routes.clock
        labels = _Labels(lane, call, nothing, nothing, lane, nothing + np.nan)
        while len((labels := self._promising(labels, steps, width)).lane):
            steps.append(labels)
            if len(steps) % 2:
                place, ride = routes.rides.from_each(labels.call)
                heavier = self.wanted.heavier[labels.lane][place]
                price = self.ride_price[ride] + heavier * self.tonne_price[ride]
                labels = _extended(labels, place, routes.rides, ride, price)
                if routes.waits_after_links:
                    by_ship = labels.call < routes.network.ship_calls
                    labels.zero[by_ship] = (clock.events[2 * labels.call] - labels.hours)[by_ship]
                labels = self._deliver(labels, len(steps) - 1)
            else:
                place, change = routes.changes.from_each(labels.call)
                price = routes.change_price(labels.call)[place]
                labels = _extended(labels, place, routes.changes, change, price)
                if routes.waits_after_links:
                    labels.hours[:] = clock.hours_to_catch(labels.call, labels.zero, labels.hours)

    def _deliver(self, labels: _Labels, step: int) -> _Labels:
        """Note the paths that have arrived, and return those that have not."""
        there = self.routes.network.port[labels.call] == self.wanted.destination[labels.lane]
        done, found = labels[there], self.found
        done = done[
            (done.hours <= self.limit[done.lane]) & (done.price < self.to_beat[done.lane] - _NOISE)
        ]
        done = done[np.argsort(-done.price)]  # Of several for one lane, the last one stays.
        self.to_beat[done.lane] = done.price
        found.run[done.lane], found.step[done.lane] = len(found.runs) - 1, step
        found.parent[done.lane], found.call[done.lane] = done.parent, done.call
        return labels[~there]

    def _promising(self, labels: _Labels, steps: list[_Labels], width: int | None) -> _Labels:
        boards, end = len(steps) % 2 == 0, self.end[labels.lane]
        price = labels.price + self.cheapest[boards][labels.call, end]
        hours = labels.hours + self.routes.fastest_after(len(steps) // 2)[boards][labels.call, end]
        kept = np.flatnonzero(
            (price < self.to_beat[labels.lane] - _NOISE)
            & (hours <= self.limit[labels.lane])
            & np.isfinite(hours)
        )
        labels = labels[kept]
        if width is not None:
            order = np.lexsort((price[kept], labels.lane))
            lanes = labels.lane[order]
            labels = labels[order[np.arange(len(order)) - np.searchsorted(lanes, lanes) < width]]
        if boards and steps:
            return labels[_unbeaten(labels, steps[::2], self.routes.network)]
        return labels


class _Race(_Search):
    """The search in which a path's price is its hours."""

    def _deliver(self, labels: _Labels, step: int) -> _Labels:
        return super()._deliver(replace(labels, price=labels.hours), step)

    def _promising(self, labels: _Labels, steps: list[_Labels], width: int | None) -> _Labels:
        return super()._promising(replace(labels, price=labels.hours), steps, width)


def _extended(labels: _Labels, place: Ints, steps: _Steps, step: Ints, price: Floats) -> _Labels:
    hours = labels.hours[place] + steps.hours[step]
    price = labels.price[place] + price
    return _Labels(labels.lane[place], steps.head[step], price, hours, place, labels.zero[place])


def _unbeaten(new: _Labels, earlier: list[_Labels], network: Network) -> Ints:
    """The places of the new labels that are faster than every cheaper one of their lane and call."""
    every = [*earlier, new]
    key = np.concatenate([labels.lane * len(network) + labels.call for labels in every])
    # On a link, a label with fewer hours may still miss a ship, unless both keep the same time.
    zero = np.concatenate([np.where(x.call < network.ship_calls, np.nan, x.zero) for x in every])
    if not np.isnan(zero).all():
        times, same = np.unique((zero % HEADWAY_HOURS).round(4), return_inverse=True)
        key = key * len(times) + same
    price = np.concatenate([labels.price for labels in every])
    hours = np.concatenate([labels.hours for labels in every])
    order = np.lexsort((hours, price, key))
    # Each group's hours are put below all those before it, so one running minimum serves them all.
    group = np.cumsum(np.diff(key[order], prepend=-1) != 0)
    level = hours[order] - group * (hours.max(initial=0) + 1)
    fastest_before = np.minimum.accumulate(np.concatenate([[np.inf], level[:-1]]))
    places: Ints = order[level < fastest_before - 1e-6] - (len(key) - len(new.lane))
    return places[places >= 0]
