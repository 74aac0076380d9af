"""Whole boxes without a search: the plan to fall back on, however little time there is.

Each flow gets a whole-numbered cap near its fractional volume, such that all the caps together fit
on the ships. Capacity then cannot bind, and what is left is a network flow between the ports'
balances, whose linear program has a whole-numbered optimum.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.sparse import csc_array

from linerplan.arrays import Floats, Ints
from linerplan.flow.constraints import lane_margins
from linerplan.flow.paths import PathModel
from linerplan.flow.solver import QUICK_PRESOLVE, Solver

_NOISE = 1e-6
Cut = tuple[int, float]
"""A column, and the most boxes that may be taken off its cap."""


def round_down(paths: PathModel, values: Floats) -> Floats | None:
    """Whole flows within a few boxes of `values`, or None if what is required does not fit so."""
    usage, limits = _usage(paths, values)
    boxes = paths.model.columns_of("boxes")
    limited = np.union1d(boxes[np.diff(usage.indptr)[boxes] > 0], list(paths.paths.values()))
    limited = limited.astype(np.int64)
    spare_cargo, required, whole_cargo = _cargo_cuts(paths, values)
    empties = [
        (column, 1.0)
        for column in np.setdiff1d(limited, list(paths.paths.values())).tolist()
        if _is_split(values[column])
    ]
    solver = Solver(paths.model, **QUICK_PRESOLVE)
    # Empties yield before whole boxes of cargo do, unless some port cannot do without them.
    for cuts in (
        [*required, *spare_cargo, *empties, *whole_cargo],
        [*required, *spare_cargo, *whole_cargo, *empties],
    ):
        caps = np.zeros(len(values))
        caps[limited] = np.ceil(values[limited] - _NOISE)
        if _trim(caps, usage, limits, cuts):
            solver.set_bounds(limited, 0, caps[limited])
            if solver.solve() == "solved" and paths.is_whole(solver.values()):
                return solver.values()
    return None


def _is_split(volume: float) -> bool:
    return abs(volume - round(volume)) > _NOISE


def _usage(paths: PathModel, values: Floats) -> tuple[csc_array, Floats]:
    """What one box of each column takes of each limit, by [limit, column], and the limits."""
    model, arrays = paths.model, paths.model.arrays()
    lower, upper = model.row_bounds()
    rows = np.flatnonzero(np.isinf(lower) & np.isfinite(upper))
    shape = model.row_count, model.column_count
    direct = csc_array((arrays.value, arrays.row, arrays.start), shape)[rows]
    # A path is in no limit itself: it counts through the load of each leg that it rides.
    ridden = csc_array(paths.legs_ridden(values > _NOISE), (shape[1], shape[1]))
    usage = csc_array(direct + direct @ ridden)
    usage.eliminate_zeros()
    return usage, upper[rows]


def _cargo_cuts(paths: PathModel, values: Floats) -> tuple[list[Cut], list[Cut], list[Cut]]:
    """Split boxes of optional cargo, those of required cargo, and whole boxes; cheapest first."""
    boxes = paths.boxes
    margin = lane_margins(boxes, paths.rates) / boxes.slots[boxes.pool]
    used = [(lane, column) for (lane, _), column in paths.paths.items() if values[column] > _NOISE]
    optional = [(lane, column) for lane, column in used if not boxes.required[lane]]
    split = sorted(
        (pair for pair in optional if _is_split(values[pair[1]])),
        key=lambda pair: margin[pair[0]] * (values[pair[1]] % 1),
    )
    by_lane: dict[int, list[int]] = {}
    for lane, column in used:
        if boxes.required[lane] and _is_split(values[column]):
            by_lane.setdefault(lane, []).append(column)
    return (
        [(column, 1.0) for _, column in split],
        [cut for columns in by_lane.values() for cut in _beyond_volume(np.array(columns), values)],
        [(column, np.inf) for _, column in sorted(optional, key=lambda pair: margin[pair[0]])],
    )


def _beyond_volume(columns: Ints, values: Floats) -> Iterator[Cut]:
    """Rounded up, a required lane's paths hold more than its volume. The emptiest may yield that."""
    parts = values[columns] % 1
    for column in columns[np.argsort(parts)][: round(float((1 - parts).sum()))]:
        yield int(column), 1.0


def _trim(caps: Floats, usage: csc_array, limits: Floats, cuts: Sequence[Cut]) -> bool:
    """Lower the caps that use an overfull limit, in the order given. Say whether all then fit."""
    over = usage @ caps - limits
    for column, most in cuts:
        span = slice(usage.indptr[column], usage.indptr[column + 1])
        rows, per_box = usage.indices[span], usage.data[span]
        needed = np.ceil(over[rows] / per_box - _NOISE).max(initial=0)
        cut = min(needed, most, caps[column])
        caps[column] -= cut
        over[rows] -= cut * per_box
    return bool((over <= _NOISE).all())
