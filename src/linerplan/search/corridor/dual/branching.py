"""The bound over time: ever finer at the root, and then by branching on the highest part."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from linerplan.arrays import Floats
from linerplan.budget import Budget
from linerplan.case.boxes import boxes_of
from linerplan.jit import is_compiling_on
from linerplan.search.corridor.dual.copies import STATES
from linerplan.search.corridor.dual.decomposition import Choices, Multipliers, PortDecomposition
from linerplan.search.corridor.dual.descent import Descent, Temperatures
from linerplan.search.corridor.ring import Ring, States
from linerplan.service.rotation import BOTH, SKIP

_AT_THE_ROOT = (
    Temperatures(1 / 30, 1 / 1500, 12),
    Temperatures(1 / 700, 1 / 3000, 15),
    Temperatures(1 / 1400, 1 / 6000, 15),
)
"""By the number of times that the bands of speed have been halved."""
_IN_A_BRANCH = Temperatures(1 / 1200, 1 / 3000, 8)
_TIME_FOR_THE_FINEST = 25
"""As a multiple of the last refinement's time. With less, branching gains more."""
_MOST_PORTS, _MOST_BYTES = 80, 400e6
_SPLITS = np.array([[(s != SKIP, *s)[i] for s in STATES] for i in range(3)])
"""By [question, state]: whether a port is called at all, on the way out, and on the way back."""


@dataclass(frozen=True)
class DualBound:
    bound: float
    """On every rotation and timetable."""
    states: States
    """The likeliest calls where the bound is highest. With its `ships`, they are a good start."""
    ships: int


@dataclass(frozen=True, order=True)
class _Node:
    rank: float
    """Its bound, negated so that the heap gives the highest first."""
    choices: Choices = field(compare=False)
    prices: Multipliers = field(compare=False)
    states: Floats = field(compare=False)
    ships: float = field(compare=False)

    @property
    def dual_bound(self) -> DualBound:
        states = tuple(STATES[i] for i in self.states[1:-1].argmax(axis=1).tolist())
        return DualBound(-self.rank, states, int(np.clip(round(self.ships), *self.choices.ships)))


def falling_bounds(ring: Ring, budget: Budget) -> Iterator[DualBound]:
    """None is above the one before."""
    if not _is_in_reach(ring):
        return
    whole = PortDecomposition(ring)
    if not (prices := whole.first_prices()):
        return

    def solved(
        choices: Choices, prices: Multipliers, ceiling: float, temperatures: Temperatures
    ) -> _Node:
        descent = Descent(whole, prices, choices)
        descent.cool(temperatures, budget)
        bound = min(ceiling, whole.bound(descent.prices, choices))
        return _Node(-bound, choices, descent.prices, descent.states, descent.ships)

    options = [(BOTH,), *ring.corridor.options, (BOTH,)]
    states = np.array([[state in open_ for state in STATES] for open_ in options])
    every = Choices(states, (ring.service.ships or 1, ring.most_ships))
    root = solved(every, prices, math.inf, _AT_THE_ROOT[0])
    yield root.dual_bound
    began = budget.elapsed()
    for temperatures in _AT_THE_ROOT[1:]:
        if not budget.afresh().allows(_TIME_FOR_THE_FINEST * (budget.elapsed() - began)):
            break
        root = solved(every, whole.refine(root.prices), -root.rank, temperatures)
        yield root.dual_bound
    nodes = [root]
    while not budget.spent() and len(nodes) * root.prices.arc.nbytes < _MOST_BYTES:
        if not (parts := _split(nodes[0], whole)):
            return
        parent = heapq.heappop(nodes)
        for part in parts:
            heapq.heappush(nodes, solved(part, parent.prices, -parent.rank, _IN_A_BRANCH))
        yield nodes[0].dual_bound


def _is_in_reach(ring: Ring) -> bool:
    """A rate by the mile changes with the calls, so its rides have no one worth."""
    is_plain = ring.stands_alone and not boxes_of(ring.case).by_mile.any()
    has_ships = bool(ring.vessel) and ring.most_ships >= (ring.service.ships or 1)
    return is_plain and has_ships and len(ring.corridor.ports) <= _MOST_PORTS and is_compiling_on()


def _split(node: _Node, whole: PortDecomposition) -> list[Choices]:
    """In two, on the number of ships or else on the call whose doubt weighs most. None if all is sure."""
    choices, (fewest, most) = node.choices, node.choices.ships
    if fewest <= (below := math.floor(node.ships)) < most and 0.1 < node.ships - below < 0.9:
        return [replace(choices, ships=ships) for ships in ((fewest, below), (below + 1, most))]
    yes, no = node.states @ _SPLITS.T, node.states @ ~_SPLITS.T
    doubt = np.minimum(yes, no)
    weighed = doubt * whole.share.sum(axis=0)[:, None]
    port, question = np.unravel_index(weighed.argmax(), doubt.shape)
    if doubt.max() < 0.02:
        return []
    parts = []
    for answer in (True, False):
        states = choices.states.copy()
        states[port] &= _SPLITS[question] == answer
        parts.append(replace(choices, states=states))
    return parts
