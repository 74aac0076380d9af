"""The calls of a set of services, and the cheapest ways to ride between ports on them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from linerplan.arrays import Bools, Floats, Ints
from linerplan.case.links import capacity_holders, taking
from linerplan.case.schema import Case, Link, Service
from linerplan.service.sailing import Voyage

Ride = tuple[int, int]
"""The calls at which a box boards and leaves one service."""
Path = tuple[Ride, ...]


@dataclass(frozen=True)
class Network:
    """Calls, numbered service by service. A leg has the number of the call it starts from.

    The links come last. Each is a service of two calls, whose second leg is never ridden.
    """

    port: Ints
    miles: Floats
    start: Ints
    """Each service's first call, and then the number of calls."""
    capacity: Floats
    """By service."""
    services: tuple[Service, ...]
    links: tuple[Link, ...] = ()

    @classmethod
    def of(cls, case: Case, voyages: Sequence[Voyage]) -> "Network":
        ports, miles = [x.ports for x in voyages], [x.legs.miles for x in voyages]
        return cls.joining(case, [voyage.service for voyage in voyages], ports, miles)

    @classmethod
    def joining(
        cls, case: Case, services: Sequence[Service], ports: Sequence[Ints], miles: Sequence[Floats]
    ) -> "Network":
        """Services with the ports and leg miles of their calls, and the case's links."""
        ends = [np.array([case.index[x.origin], case.index[x.destination]]) for x in case.links]
        vessels = [case.vessel(service.vessel) for service in services]
        capacity = [vessel and vessel.capacity for vessel in vessels] + [
            x.capacity for x in case.links
        ]
        return cls(
            np.concatenate([np.zeros(0, np.int64), *ports, *ends]),
            np.concatenate([*miles, np.zeros(2 * len(ends))]),
            np.cumsum([0, *map(len, ports), *map(len, ends)]),
            np.array([np.inf if room is None else room for room in capacity], float),
            (*services, *(Service(service=name) for name in case.link_names)),
            case.links,
        )

    @property
    def ship_calls(self) -> int:
        return len(self) - 2 * len(self.links)

    def fares(self, *, laden: bool) -> Floats:
        """By leg, what a link charges for a box of a type that it takes; infinite where it takes none."""
        fares = np.zeros(len(self))
        fares[self.ship_calls :] = np.inf
        for leg, link in zip(range(self.ship_calls, len(self), 2), self.links, strict=True):
            fare = link.cost if laden or link.empty_cost is None else link.empty_cost
            fares[leg] = np.inf if fare is None else fare
        return fares

    def takes(self, box_type: str | None) -> Bools:
        """By call: false at both ends of a link that is for other types."""
        takes = np.ones(len(self), bool)
        takes[self.ship_calls :] = np.repeat(taking(self.links, box_type), 2)
        return takes

    def takes_cargo(self, box_type: str | None) -> Bools:
        """By call: false also at both ends of a link that is only for empties."""
        return self.takes(box_type) & self._has_laden_fare

    @cached_property
    def _has_laden_fare(self) -> Bools:
        has_fare: Bools = np.isfinite(self.fares(laden=True))[self.start[self.service]]
        return has_fare

    @cached_property
    def holder(self) -> Ints:
        """By leg, the leg whose slots it takes: its own, but for links that share a capacity."""
        holder = np.arange(len(self))
        holder[self.ship_calls :: 2] = holder[self.ship_calls :: 2][capacity_holders(self.links)]
        return holder

    def against_capacity(self, slots: Floats) -> Floats:
        """By leg, its slots together with those on the legs that share its capacity."""
        shared: Floats = np.bincount(self.holder, slots, len(self)).astype(float)[self.holder]
        return shared

    def __len__(self) -> int:
        return len(self.port)

    @cached_property
    def service(self) -> Ints:
        return np.repeat(np.arange(len(self.capacity)), np.diff(self.start))

    @cached_property
    def following(self) -> Ints:
        following = np.arange(1, len(self) + 1)
        following[self.start[1:] - 1] = self.start[:-1]
        return following

    @cached_property
    def rides(self) -> tuple[Ints, Ints]:
        """Every pair of calls of one service at different ports."""
        board, leave = np.nonzero(
            (self.service[:, None] == self.service) & (self.port[:, None] != self.port)
        )
        one_way = (board < self.ship_calls) | (board < leave)
        return board[one_way], leave[one_way]

    @cached_property
    def ride_legs(self) -> Floats:
        """The number of legs of each of the `rides`."""
        return self.along(np.ones(len(self)), *self.rides)

    @cached_property
    def called(self) -> tuple[Ints, Ints]:
        """The ports that are called, and each call's place among them."""
        ports, place = np.unique(self.port, return_inverse=True)
        return ports, place

    def along(self, per_leg: Floats, board: Ints, leave: Ints) -> Floats:
        """The sum of a figure over the legs of each ride."""
        before = np.concatenate([[0.0], np.cumsum(per_leg)])
        at_start = before[self.start]
        lap = (at_start[1:] - at_start[:-1])[self.service[board]]
        total: Floats = before[leave] - before[board] + np.where(leave < board, lap, 0)
        return total

    def loads(self, board: Ints, leave: Ints, amount: Floats) -> Floats:
        """What the rides put on each leg."""
        change = np.zeros(len(self) + 1)
        wraps = leave < board
        service = self.service[board[wraps]]
        np.add.at(change, board, amount)
        np.add.at(change, leave, -amount)
        np.add.at(change, self.start[service], amount[wraps])
        np.add.at(change, self.start[service + 1], -amount[wraps])
        return np.cumsum(change)[:-1]


class CheapestPaths:
    """The cheapest path between every pair of called ports, given a price on each leg."""

    def __init__(
        self,
        network: Network,
        leg_price: Floats,
        transship: Floats,
        usable: Bools | None = None,
        lift_price: Floats | None = None,
    ) -> None:
        """`transship` is the price of changing ship at each port; `usable` marks open calls.

        `lift_price` is paid at each call where a box goes on or off.
        """
        self._network, self._leg_price, self._lift_price = network, leg_price, lift_price
        called, local = network.called
        n = len(called)
        # Ports that are never called share one last row and column, which stay unreachable.
        self._local = np.full(len(transship), n)
        self._local[called] = np.arange(n)
        (board, leave), legs = network.rides, network.ride_legs
        if usable is not None:
            is_open = usable[board]
            board, leave, legs = board[is_open], leave[is_open], legs[is_open]
        price = self.ride_price(board, leave)
        # Among rides of one price, take that with the fewest legs.
        order = np.lexsort((legs, price.round(7)))[::-1]
        pairs = local[board[order]], local[leave[order]]
        self._price = np.full((n + 1, n + 1), np.inf)
        self._board, self._leave = np.zeros((2, n + 1, n + 1), np.int64)
        self._price[pairs], self._board[pairs], self._leave[pairs] = (
            price[order], board[order], leave[order],
        )  # fmt: skip
        self._via = np.full((n + 1, n + 1), -1)
        for hub in np.flatnonzero(np.isfinite(transship[called]) & (np.bincount(local) > 1)):
            through = self._price[:, hub, None] + (self._price[hub] + transship[called[hub]])
            better = through < self._price - 1e-7
            np.copyto(self._price, through, where=better)
            np.copyto(self._via, hub, where=better)

    def ride_price(self, board: Ints, leave: Ints) -> Floats:
        price, lift = self._network.along(self._leg_price, board, leave), self._lift_price
        return price if lift is None else price + lift[board] + lift[leave]

    def price(self, origin: Ints, destination: Ints) -> Floats:
        price: Floats = self._price[self._local[origin], self._local[destination]]
        return price

    def rides(self, origin: Ints, destination: Ints) -> tuple[Ints, Ints, Ints]:
        """Every ride of the paths, in no order: its path, and where it boards and leaves."""
        path, a, b = np.arange(len(origin)), self._local[origin], self._local[destination]
        while (split := self._via[a, b] >= 0).any():
            hub, end = self._via[a[split], b[split]], b[split]
            b[split] = hub
            path, a, b = np.append(path, path[split]), np.append(a, hub), np.append(b, end)
        return path, self._board[a, b], self._leave[a, b]

    def paths(self, origin: Ints, destination: Ints) -> list[Path]:
        via, board, leave = self._via.tolist(), self._board.tolist(), self._leave.tolist()

        def path(a: int, b: int) -> Path:
            hub = via[a][b]
            return ((board[a][b], leave[a][b]),) if hub < 0 else path(a, hub) + path(hub, b)

        return list(map(path, self._local[origin].tolist(), self._local[destination].tolist()))


def flatten(paths: Sequence[Path]) -> tuple[Ints, Ints, Ints]:
    """For every ride of every path: its path, and the calls where it boards and leaves."""
    rides = np.array([ride for path in paths for ride in path], np.int64).reshape(-1, 2)
    lengths = np.array([len(path) for path in paths], np.int64)
    return np.repeat(np.arange(len(paths)), lengths), rides[:, 0], rides[:, 1]


def reachable_miles(
    network: Network, hubs: Bools, origin: Ints, destination: Ints, box_type: str | None = None
) -> Floats:
    """Rules 3 to 7: the shortest distance sailed forward from a call of one port to the other.

    Where no one service calls at both, it is the shortest distance with changes at `hubs`, over
    the links that take the type.
    """
    by_ship = np.arange(len(network)) < network.ship_calls
    direct = CheapestPaths(network, network.miles, np.full(len(hubs), np.inf), by_ship)
    miles = direct.price(origin, destination)
    if len(network.capacity) > 1 and np.isinf(miles).any():
        usable = network.takes_cargo(box_type)
        changing = CheapestPaths(network, network.miles, np.where(hubs, 0, np.inf), usable)
        miles = np.where(np.isinf(miles), changing.price(origin, destination), miles)
    return np.where(origin == destination, 0, miles)
