"""Where laden boxes will go, which the planner does not choose.

They load by themselves, for the nearest stop first, and wait when a ship is full. Following them
gives the room left for empties, and the day on which each box is handed back.
"""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass, field
from math import ceil

import numpy as np

from benchmarks.maro.schedule import Call
from benchmarks.maro.sight import Array, Sight

RECENT_DAYS = 56
"""A port is expected to fill the share of its orders that it filled over these."""


@dataclass
class Lane:
    """The queue of laden boxes from one port to another: first in, first out."""

    booked: Array
    """Boxes booked up to each day. Those of day 0 are the ones that are laden already."""
    sailings: list[int] = field(default_factory=list)
    shipped: list[float] = field(default_factory=list)
    """Boxes loaded up to each sailing."""
    handed_back: list[int] = field(default_factory=list)
    """The day on which each sailing's boxes are empty again."""


class LadenFlow:
    """All days are counted from today."""

    def __init__(self, sight: Sight, calls: list[Call], orders: Array) -> None:
        days = len(orders)
        self.room: dict[Call, float] = {}
        """Slots free for empties on leaving each call."""
        self.returns = np.zeros((days, len(sight.ports)))
        """By day and port, the empties that come of boxes that are laden today."""
        self._packing = _whole_days(sight.packing_days)
        self._unpacking = _whole_days(sight.unpacking_days)
        self._lanes = _lanes(sight, orders)
        for port, boxes in enumerate(sight.with_consignees):
            self._hand_back(1, port, boxes)
        self._sail(sight, calls)

    def back_on(self, origin: int, destination: int, ordered_on: int) -> int | None:
        """The day on which a box ordered on that day is empty again, if that is in sight."""
        lane = self._lanes[origin, destination]
        place_in_queue = (lane.booked[ordered_on - 1] + lane.booked[ordered_on]) / 2
        sailing = max(
            bisect_left(lane.sailings, ordered_on + self._packing),
            bisect_left(lane.shipped, place_in_queue - 1e-6),
        )
        return lane.handed_back[sailing] if sailing < len(lane.sailings) else None

    def _sail(self, sight: Sight, calls: list[Call]) -> None:
        to_come = defaultdict(list)
        for call in calls:
            to_come[call.ship].append(call)
        aboard = sight.laden_aboard.copy()
        for ship, own_calls in to_come.items():
            for port, day in _first_visits([call for call in own_calls if call.day > 0]).items():
                self._hand_back(day + self._unpacking, port, aboard[ship, port])
        for call in calls:
            ship = sight.ships[call.ship]
            to_come[call.ship].pop(0)
            if call.day > 0:  # Today's laden boxes have moved already.
                aboard[call.ship, call.port] = 0
                due = _first_visits(to_come[call.ship])
                for ahead in range(1, len(ship.rotation)):
                    port = ship.rotation[(call.number + ahead) % len(ship.rotation)]
                    free = ship.capacity - aboard[call.ship].sum()
                    arrival = due.get(port, len(self.returns))
                    aboard[call.ship, port] += self._load(call, port, arrival, free)
            self.room[call] = max(ship.capacity - aboard[call.ship].sum(), 0)

    def _load(self, call: Call, destination: int, arrival: int, free: float) -> float:
        if (lane := self._lanes.get((call.port, destination))) is None:
            return 0
        gone = lane.shipped[-1] if lane.shipped else 0
        boxes = max(min(lane.booked[max(call.day - self._packing, 0)] - gone, free), 0)
        lane.sailings.append(call.day)
        lane.shipped.append(gone + boxes)
        lane.handed_back.append(arrival + self._unpacking)
        laden_today = min(boxes, max(lane.booked[0] - gone, 0))
        self._hand_back(arrival + self._unpacking, destination, laden_today)
        return boxes

    def _hand_back(self, day: int, port: int, boxes: float) -> None:
        if day < len(self.returns):
            self.returns[day, port] += boxes


def _lanes(sight: Sight, orders: Array) -> dict[tuple[int, int], Lane]:
    so_far = sight.ordered.sum(axis=0)
    destinations = so_far / np.maximum(so_far.sum(axis=1, keepdims=True), 1)
    laden = sight.laden_waiting + sight.with_shippers[:, None] * destinations
    recent_orders = sight.ordered[-RECENT_DAYS:].sum(axis=(0, 2))
    filled = np.minimum(sight.packed[-RECENT_DAYS:].sum(axis=0) / np.maximum(recent_orders, 1), 1)
    booked = np.cumsum([laden, *(orders * filled[:, None])], axis=0)
    return {(o, d): Lane(booked[:, o, d]) for o, d in np.argwhere(so_far).tolist()}


def _first_visits(calls: list[Call]) -> dict[int, int]:
    return {call.port: call.day for call in reversed(calls)}


def _whole_days(mean: float) -> int:
    """Rounded up from a quarter: a box that is late costs more than one that is early."""
    return max(ceil(mean - 0.25), 1)
