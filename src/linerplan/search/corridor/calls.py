"""The decision: which slots of the ring are called."""

from dataclasses import dataclass

import numpy as np

from linerplan.arrays import Bools, Floats, Ints
from linerplan.case.boxes import boxes_of
from linerplan.flow.model import Model
from linerplan.search.corridor.ring import Ring
from linerplan.service.rotation import SKIP


@dataclass(frozen=True)
class Calls:
    """Columns by slot. The two slots of a port share their `visited` column."""

    called: Ints
    visited: Ints
    alone: Ints
    """Called, while the port's other slot is not. Always 0 at the ends."""

    @property
    def columns(self) -> Ints:
        return np.concatenate([self.called, self.visited[: len(self.called) // 2 + 1], self.alone])

    def values(self, called: Bools) -> Floats:
        """What `columns` hold for a rotation."""
        other = called[twin_slots(len(called))]
        visited = (called | other)[: len(called) // 2 + 1]
        return np.concatenate([called, visited, called & ~other]).astype(float)


def twin_slots(size: int) -> Ints:
    """For each slot, that of the same port on the other way. An end is its own twin."""
    return -np.arange(size) % size


def choose_calls(model: Model, ring: Ring) -> Calls:
    """Rules 1 and 2, and each port's own `call`."""
    size = len(ring.ports)
    twin, place = twin_slots(size), np.minimum(np.arange(size), size - np.arange(size))
    needed = [True, *(SKIP not in options for options in ring.corridor.options), True]
    called = model.variables(size, -ring.call_prices, ring.must_call, ring.may_call, "integer")
    visited = model.variables(len(needed), 0, needed, 1, "integer")[place]
    alone = model.variables(size, upper=twin != np.arange(size))
    rows = model.equations(size)
    model.add(rows, alone)
    model.add(rows, called[twin])
    model.add(rows, visited, -1)
    model.at_most(alone, 1, called)
    return Calls(called, visited, alone)


def branching_weights(model: Model, ring: Ring, calls: Calls, others: float) -> Floats:
    """By column. A busy port's calls matter more, and whether it is called at all matters most."""
    boxes, count = boxes_of(ring.case), len(ring.case.ports)
    trade = sum(np.bincount(end, boxes.volume, count) for end in (boxes.origin, boxes.destination))
    trade = np.asarray(trade)[ring.ports]
    busy = (0.05 + trade / (trade.mean() or 1)) ** 0.75
    weights = np.full(model.column_count, others)
    weights[calls.called], weights[calls.visited] = busy, 1.5 * busy
    return weights
