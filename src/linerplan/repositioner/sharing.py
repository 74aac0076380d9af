"""The types of box, each solved alone: at a price for room, or within a share of it."""

from concurrent.futures import Executor
from copy import deepcopy
from dataclasses import dataclass

import numpy as np

from linerplan.arrays import Floats
from linerplan.repositioner.arcs import NONE, Network
from linerplan.repositioner.one_type import TypeFlow

_SLACK = 1e-6


@dataclass(frozen=True)
class Priced:
    """The best flows if room could be bought and sold at some prices."""

    flow: Floats
    excess: Floats
    """The slots taken beyond each room."""
    bound: float
    """No plan that keeps within the rooms costs less."""


class Sharing:
    def __init__(self, network: Network, threads: Executor) -> None:
        self._network, self._threads = network, threads
        self._types = [TypeFlow(network, kind) for kind in range(len(network.horizon.slots))]
        self._shared = np.flatnonzero(network.arcs.room != NONE)
        self._arcs = network.arcs[self._shared]
        self._slots = network.horizon.slots[self._arcs.kind]

    def _slots_taken(self, boxes: Floats) -> Floats:
        """By room, from the boxes on the arcs that share one."""
        rooms = len(self._network.room)
        return np.bincount(self._arcs.room, self._slots * boxes, rooms).astype(float)

    def at_prices(self, prices: Floats) -> Priced:
        network = self._network
        cost, flow = network.arcs.cost.copy(), np.zeros(len(network.arcs.cost))
        cost[self._shared] += self._slots * prices[self._arcs.room]
        flows = self._threads.map(lambda kind: kind.solve(cost, network.arcs.upper), self._types)
        for kind, own in zip(self._types, flows, strict=True):
            flow[kind.arcs] = own
        excess = self._slots_taken(flow[self._shared]) - network.room
        return Priced(flow, excess, network.cost(flow) + float(prices @ excess))

    def within_room(self, like: Floats) -> Floats:
        """A plan that fits, in whole boxes if it must be, sharing the room much as `like` does.

        Each type is sure of its share, rounded down. In turn, each may also take what is left.
        """
        network, arcs = self._network, self._arcs
        wanted = np.maximum(self._slots_taken(like[self._shared]), _SLACK)
        share = like[self._shared] * np.minimum(1, network.room / wanted)[arcs.room]
        share = network.horizon.boxes_in(share * self._slots, arcs.kind)
        flow = np.zeros(len(like))
        for kind in np.argsort(-network.horizon.slots, kind="stable").tolist():
            self._fit(kind, share, flow)
            share = np.where(arcs.kind == kind, flow[self._shared], share)
        return flow

    def _fit(self, kind: int, share: Floats, flow: Floats) -> None:
        """Fill in one type's flow. A link's days share a week, so only one may have all that is left."""
        network, arcs = self._network, self._arcs
        solver, is_own = deepcopy(self._types[kind]), arcs.kind == kind
        left = network.horizon.boxes_in(
            np.maximum(network.room - self._slots_taken(share), 0), kind
        )
        extra, upper = left[arcs.room], network.arcs.upper.copy()
        while True:
            upper[self._shared] = np.minimum(arcs.upper, share + extra)
            flow[solver.arcs] = solver.solve(network.arcs.cost, upper)
            boxes = np.where(is_own, flow[self._shared], share)
            is_over = self._slots_taken(boxes) > network.room + 1e-4
            crowded = np.flatnonzero(is_over[arcs.room] & is_own)
            if not len(crowded):
                return
            keenest_first = crowded[np.argsort((share - boxes)[crowded], kind="stable")]
            _, keenest = np.unique(arcs.room[keenest_first], return_index=True)
            extra[np.delete(keenest_first, keenest)] = 0
