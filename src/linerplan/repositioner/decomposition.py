"""Decomposition by type of box: each is solved alone, at a price for room or within a share of it."""

from concurrent.futures import Executor
from copy import deepcopy
from dataclasses import dataclass

import numpy as np

from linerplan.arrays import Floats
from linerplan.budget import Budget
from linerplan.repositioner.arcs import NONE, TimeSpaceNetwork
from linerplan.repositioner.one_type import TypeFlow

_SLACK = 1e-6


@dataclass(frozen=True)
class Relaxation:
    """The Lagrangian relaxation: the best flows if room could be bought and sold at some prices."""

    flow: Floats
    excess: Floats
    """The slots taken beyond each room."""
    bound: float
    """No plan that keeps within the rooms costs less."""


class Decomposition:
    def __init__(self, network: TimeSpaceNetwork, threads: Executor) -> None:
        self._network, self._threads = network, threads
        self._types = [TypeFlow(network, kind) for kind in range(len(network.horizon.slots))]
        self._shared = np.flatnonzero(network.arcs.room != NONE)
        self._arcs = network.arcs[self._shared]
        self._slots = network.horizon.slots[self._arcs.kind]

    def _slots_taken(self, boxes: Floats) -> Floats:
        """By room, from the boxes on the arcs that share one."""
        rooms = len(self._network.room)
        return np.bincount(self._arcs.room, self._slots * boxes, rooms).astype(float)

    def at_prices(self, prices: Floats) -> Relaxation:
        network = self._network
        cost, flow = network.arcs.cost.copy(), np.zeros(len(network.arcs.cost))
        cost[self._shared] += self._slots * prices[self._arcs.room]
        for kind, own in zip(self._types, self._solve_each(cost, network.arcs.upper), strict=True):
            flow[kind.arcs] = own
        excess = self._slots_taken(flow[self._shared]) - network.room
        return Relaxation(flow, excess, network.cost(flow) + float(prices @ excess))

    def _solve_each(self, cost: Floats, upper: Floats) -> list[Floats]:
        return list(self._threads.map(lambda kind: kind.solve(cost, upper, Budget()), self._types))

    def in_haste(self, budget: Budget) -> Floats:
        """A plan that fits, for a network too large to solve in the time.

        With no room to move a box, each place is solved alone, which is quick. Then the types get
        equal shares of the room, and their flows improve for as long as there is time.
        """
        arcs, began = self._network.arcs, budget.elapsed()
        self._solve_each(arcs.cost, np.where(arcs.room == NONE, arcs.upper, 0))
        # The first moves gain the most, and a plan without any is of no use.
        budget = budget.at_least((budget.elapsed() - began) / 2)
        return self.within_room(np.where(arcs.room == NONE, 0, arcs.upper), budget)

    def within_room(self, like: Floats, budget: Budget | None = None) -> Floats:
        """A plan that fits, in whole boxes if it must be, sharing the room much as `like` does.

        Each type is sure of its share, rounded down. In turn, each may also take what is left.
        """
        network, arcs = self._network, self._arcs
        wanted = np.maximum(self._slots_taken(like[self._shared]), _SLACK)
        share = like[self._shared] * np.minimum(1, network.room / wanted)[arcs.room]
        share = network.horizon.boxes_in(share * self._slots, arcs.kind)
        flow = np.zeros(len(like))
        kinds = np.argsort(-network.horizon.slots, kind="stable").tolist()
        for done, kind in enumerate(kinds):
            self._fit(kind, share, flow, (budget or Budget()).share(1 / (len(kinds) - done)))
            share = np.where(arcs.kind == kind, flow[self._shared], share)
        return flow

    def _fit(self, kind: int, share: Floats, flow: Floats, budget: Budget) -> None:
        """Fill in one type's flow. A link's days share a week, so only one may have all that is left."""
        network, arcs = self._network, self._arcs
        solver, is_own = deepcopy(self._types[kind]), arcs.kind == kind
        left = network.horizon.boxes_in(
            np.maximum(network.room - self._slots_taken(share), 0), kind
        )
        extra, upper = left[arcs.room], network.arcs.upper.copy()
        while True:
            upper[self._shared] = np.minimum(arcs.upper, share + extra)
            flow[solver.arcs] = solver.solve(network.arcs.cost, upper, budget)
            boxes = np.where(is_own, flow[self._shared], share)
            is_over = self._slots_taken(boxes) > network.room + 1e-4
            crowded = np.flatnonzero(is_over[arcs.room] & is_own)
            if not len(crowded):
                return
            keenest_first = crowded[np.argsort((share - boxes)[crowded], kind="stable")]
            _, keenest = np.unique(arcs.room[keenest_first], return_index=True)
            extra[np.delete(keenest_first, keenest)] = 0
