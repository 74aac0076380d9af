"""From the best flows in fractions of a box to the best in whole boxes."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from linerplan.arrays import Floats
from linerplan.budget import Budget
from linerplan.flow.constraints import balance_empties, sell_cargo, share_capacity, stream_cargo
from linerplan.flow.decompose import decompose
from linerplan.flow.finder import LanePath
from linerplan.flow.listing import every_path
from linerplan.flow.model import Model
from linerplan.flow.paths import PathModel
from linerplan.flow.solver import MipResult, Solver
from linerplan.plan.types import PROVEN_GAP, relative_gap

_SMALL = 2_000  # Columns up to which the very best is sought, rather than a proven one.
_LARGE = 5_000  # Columns from which no time is taken beyond the budget.
_MOST_ARCS = 20_000
_MOST_PATHS = 5_000
_REACH_BOXES = 2
_RESTORING_SECONDS = 10


@dataclass(frozen=True)
class Rounded:
    values: Floats | None
    profit: float
    bound: float


class _Rounding:
    """The best whole flows so far. No later attempt can replace them with worse."""

    def __init__(self, paths: PathModel) -> None:
        self.paths, self.fractional = paths, paths.solver.values()
        self.values: Floats | None = None
        self.profit = -math.inf

    def offer(self, values: Floats | None) -> None:
        if values is None:
            return
        values, boxes = self._padded(values), self.paths.model.columns_of("boxes")
        values[boxes] = values[boxes].round()
        if (profit := self.paths.profit_of(values)) > self.profit:
            self.values, self.profit = values, profit

    def search(self, budget: Budget, boxes_away: int | None, *, insist: bool = False) -> None:
        """Within so many boxes of the fractional flows, or with None anywhere on the known paths."""
        paths, solver = self.paths, Solver(self.paths.model)
        if boxes_away is not None:
            boxes = paths.model.columns_of("boxes")
            values, loss = self.fractional[boxes], abs(paths.solver.reduced_profits()[boxes])
            # A flow stays put where moving it by one box would alone spoil the proof.
            reach = boxes_away * (insist | (loss <= PROVEN_GAP * abs(paths.solver.profit)))
            solver.set_bounds(
                boxes,
                np.maximum(solver.lower[boxes], np.floor(values + 1e-6) - reach),
                np.minimum(solver.upper[boxes], np.ceil(values - 1e-6) + reach),
            )
        self.offer(_solve(solver, budget, insist=insist).values)

    def restore(self, cargo: Mapping[LanePath, float]) -> None:
        """Carry just this cargo, if its paths are all open, and plan the empties around it."""
        paths = self.paths
        if not cargo or any(key not in paths.paths or boxes % 1 for key, boxes in cargo.items()):
            return
        solver, volumes = Solver(paths.model), [cargo.get(key, 0) for key in paths.paths]
        solver.set_bounds(list(paths.paths.values()), volumes, volumes)
        solver.make_integer(paths.model.columns_of("boxes"))
        self.offer(solver.solve_integer(Budget.of(_RESTORING_SECONDS), 0).values)

    def result(self, bound: float) -> Rounded:
        values = None if self.values is None else self._padded(self.values)
        return Rounded(values, self.profit, bound)

    def _padded(self, values: Floats) -> Floats:
        """With no boxes on the paths that were found since."""
        return np.pad(values, (0, self.paths.model.column_count - len(values)))


def make_whole(
    paths: PathModel, bound: float, budget: Budget, saved: Mapping[LanePath, float] | None = None
) -> Rounded:
    """Look near the fractional flows, then on the paths at hand, then on all paths, until proven.

    The result is no worse than the `saved` cargo, however little time there is.
    """
    arcs = len(np.unique(paths.boxes.origin)) * len(paths.boxes.pools) * len(paths.network)
    best = _Rounding(paths)
    best.restore(saved or {})

    def goes_on(gap: float = PROVEN_GAP, *, worthwhile: bool = True) -> bool:
        unproven = relative_gap(best.profit, bound) > gap
        return best.values is None or (unproven and worthwhile and not budget.spent())

    # A search that was cut short still deserves a moment to round its best plan well. On a large
    # model a moment finds nothing, and rounding down loses little.
    if paths.model.column_count <= _LARGE or not budget.spent():
        best.search(Budget.of(max(1, min(budget.left(), 10))), 0)
    if best.values is None or relative_gap(best.profit, bound) > PROVEN_GAP:
        from linerplan.flow.floor import round_down  # It needs SciPy, which is slow to import.

        best.offer(round_down(paths, best.fractional))
    if goes_on(PROVEN_GAP / 100 if paths.model.column_count <= _SMALL else PROVEN_GAP):
        best.search(budget, _REACH_BOXES, insist=best.values is None)
    if goes_on():
        best.search(budget, None, insist=best.values is None)
    if paths.finder.is_limited or paths.moves is not None:
        if goes_on(worthwhile=arcs <= _MOST_ARCS):
            bound = min(bound, _search_every_path(best, budget))
    elif goes_on(worthwhile=arcs <= _MOST_ARCS):
        bound = min(bound, _find_whole_paths(paths, budget, insist=best.values is None))
        if bound > best.profit + 1e-6:
            best.search(budget, None, insist=best.values is None)
    return best.result(bound)


def _solve(solver: Solver, budget: Budget, *, insist: bool) -> MipResult:
    model = solver.model
    solver.configure(mip_heuristic_run_feasibility_jump=False)
    solver.make_integer(model.columns_of("boxes"))
    gap = 1e-8 if model.column_count <= _SMALL else PROVEN_GAP / 2
    return solver.solve_integer(budget.share(1 / 3), gap, insist=insist)


def _search_every_path(best: _Rounding, budget: Budget) -> float:
    """Where paths have limits, list them all if they are few, and return the bound that this gives."""
    paths = best.paths
    if (every := every_path(paths.finder, most=_MOST_PATHS)) is None:
        return math.inf
    paths.offer(every)
    result = _solve(Solver(paths.model), budget, insist=best.values is None)
    best.offer(result.values)
    return result.bound


def _find_whole_paths(paths: PathModel, budget: Budget, *, insist: bool) -> float:
    """Solve the flow from each origin in whole boxes, hand over its paths, and return its bound."""
    case, network, boxes, model = paths.case, paths.network, paths.boxes, Model()
    carried = sell_cargo(model, boxes, paths.rates)
    model.offset = paths.model.offset
    cargo = stream_cargo(model, case, network, carried)
    empties = balance_empties(model, case, network, carried)
    loads = [pool.streams.load for pool in cargo] + (empties.loads if empties else [])
    share_capacity(model, case, network, loads)
    result = _solve(Solver(model), budget, insist=insist)
    if result.values is None:
        return result.bound
    values, lanes = result.values.round(), defaultdict(list)
    for lane, key in enumerate(zip(boxes.pool, boxes.origin, boxes.destination, strict=True)):
        lanes[key].append(lane)
    for k, pool in enumerate(cargo):
        for stream in range(len(pool.streams.at_call)):
            put_on, taken_off = (
                np.bincount(call[of == stream], values[column[of == stream]], len(network)).astype(
                    float
                )
                for of, call, column in (pool.boarding, pool.leaving)
            )
            for origin, end, path, _ in decompose(
                network, pool.streams, stream, values, put_on, taken_off
            ):
                paths.offer((lane, path) for lane in lanes[k, origin, end])
    return result.bound
