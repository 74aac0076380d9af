"""What one more slot on each leg, and one more empty at each port, is worth."""

from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from linerplan.arrays import Floats, Ints
from linerplan.budget import Budget
from linerplan.flow.paths import PathModel
from linerplan.plan.assemble import Values

_HAIR = 1e-4
_MOST_WORK = 150_000  # Rows tried times columns. Above it, the duals stand as they are.


def marginal_values(paths: PathModel, budget: Budget, *, each_alone: bool) -> Values:
    """The duals of the solved model.

    Where limits tie, many sets of duals are optimal, and most overstate a gain. So every limit is
    eased by a hair before they are read, and in a small model each leg, port and service is then
    eased alone by one, and solved again.
    """
    legs, given = len(paths.network), paths.boxes.table("empties")
    rows, step = paths.limits.slots, np.ones(legs)
    if paths.empties:
        # At a port in deficit, one more empty is one fewer needed.
        at_ports = np.where(given < 0, paths.empties.need, paths.empties.supply).ravel()
        rows = np.concatenate([rows, at_ports])
        step = np.concatenate([step, np.where(given < 0, np.maximum(given, -1), 1).ravel()])
    lower, upper = (bounds[rows] for bounds in paths.model.row_bounds())

    def ease(which: Ints | slice, by: Floats | float) -> None:
        # Links that share a capacity have one row, which the solver must be given only once.
        distinct, first = np.unique(rows[which], return_index=True)
        paths.solver.set_row_bounds(
            distinct, (lower[which] + by)[first], (upper[which] + by)[first]
        )

    if each_alone:
        paths.optimise(budget)
    base = paths.solver.profit
    ease(slice(None), _HAIR * step)
    paths.optimise(budget)
    worth = paths.solver.duals()[rows] * np.sign(step)
    ease(slice(None), 0)
    round_trip = np.bincount(paths.network.service, worth[:legs]).astype(float)
    full = worth[:legs] > 1e-4
    tried = np.flatnonzero(np.concatenate([full, np.full(len(rows) - legs, full.any())]))

    def gain(which: Ints) -> float:
        ease(which, step[which])
        paths.optimise(Budget())
        more = paths.solver.profit - base
        ease(which, 0)
        return more

    def affordable(items: Ints) -> Iterator[int]:
        if each_alone and len(items) * paths.model.column_count <= _MOST_WORK:
            yield from takewhile(lambda _: not budget.interrupt.is_set(), items.tolist())

    for service in affordable(np.flatnonzero(round_trip > 1e-4)):
        round_trip[service] = gain(np.flatnonzero(paths.network.service == service))
    for row in affordable(tried):
        worth[row] = gain(np.array([row])) / abs(step[row])
    empty = worth[legs:].reshape(given.shape) if paths.empties else np.zeros_like(given)
    return Values(np.maximum(worth[:legs], 0), np.maximum(round_trip, 0), empty)
