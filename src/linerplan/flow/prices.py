"""A quick guess at the price of a slot on each leg.

Paths that are cheapest at nearly the right prices are nearly the right paths, so starting from them
spares the simplex method most of its work on a large network.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from linerplan.arrays import Bools, Floats
from linerplan.budget import Budget
from linerplan.case.boxes import Boxes
from linerplan.service.network import CheapestPaths, Network

_STEPS = np.geomspace(0.1, 0.0025, 100)
"""As shares of the mean margin on a slot."""
_MOMENTUM = 0.7
_KEPT = 10
_STEPS_A_LEAP = 12
"""So many are taken as one when time is short."""


def guess_slot_prices(
    boxes: Boxes,
    network: Network,
    margin: Floats,
    riding: Floats,
    in_time: Bools,
    usable: Sequence[Bools],
    budget: Budget,
) -> Sequence[Floats]:
    """Raise the price of overfull legs and lower that of slack ones. Return the last few guesses.

    `usable` marks the open calls of each pool. Steps are skipped to keep up with the budget.
    """
    capacity = np.maximum(network.capacity[network.service], 1e-9)
    slots = boxes.volume * boxes.slots[boxes.pool]
    scale = float(np.maximum(margin, 0) @ boxes.volume) / max(slots.sum(), 1)
    guesses, drift = [np.zeros(len(network))], np.zeros(len(network))
    for step in _steps_in_time(budget):
        load = np.zeros(len(network))
        for k, pool in enumerate(boxes.pools):
            routes = CheapestPaths(
                network, riding + pool.slots * guesses[-1], pool.transship_cost, usable[k]
            )
            pays = routes.price(boxes.origin, boxes.destination) < np.where(
                boxes.required, np.inf, margin
            )
            lanes = np.flatnonzero(pays & in_time & (boxes.pool == k))
            path, board, leave = routes.rides(boxes.origin[lanes], boxes.destination[lanes])
            load += network.loads(board, leave, slots[lanes[path]])
        load = network.against_capacity(load)
        drift = _MOMENTUM * drift + (1 - _MOMENTUM) * np.minimum(load / capacity - 1, 2)
        guesses.append(np.maximum(guesses[-1] + scale * step * drift, 0))
    return guesses[-max(1, _KEPT * len(guesses) // len(_STEPS)) :]


def _steps_in_time(budget: Budget) -> Iterator[float]:
    """The steps must shrink all the way for the prices to settle, so haste thins them out."""
    allowed, at = budget.left(), 0
    while at < len(_STEPS):
        yield _STEPS[at]
        is_behind = budget.left() < allowed * (1 - (at + 1) / len(_STEPS)) or budget.spent()
        at += _STEPS_A_LEAP if is_behind else 1
