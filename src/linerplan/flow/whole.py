"""From the best flows in fractions of a box to the best in whole boxes."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from linerplan.arrays import Floats
from linerplan.budget import Budget
from linerplan.flow.constraints import balance_empties, sell_cargo, share_capacity, stream_cargo
from linerplan.flow.decompose import decompose
from linerplan.flow.model import Model
from linerplan.flow.paths import PathModel
from linerplan.flow.solver import MipResult, Solver
from linerplan.plan.types import PROVEN_GAP, relative_gap

_SMALL = 2_000  # Columns up to which the very best is sought, rather than a proven one.
_MOST_ARCS = 20_000
_REACH_BOXES = 2


@dataclass(frozen=True)
class Rounded:
    values: Floats | None
    profit: float
    bound: float


def is_whole(paths: PathModel, values: Floats) -> bool:
    boxes = values[paths.model.columns_of("boxes")]
    return bool((abs(boxes - boxes.round()) < 1e-6).all())


def make_whole(paths: PathModel, bound: float, budget: Budget) -> Rounded:
    """Look near the fractional flows, then on the paths at hand, then on all paths, until proven."""
    arcs = len(np.unique(paths.boxes.origin)) * len(paths.boxes.pools) * len(paths.network)

    def goes_on(worthwhile: bool) -> bool:
        unproven = relative_gap(best.profit, bound) > PROVEN_GAP
        return best.values is None or (unproven and worthwhile and not budget.spent())

    def better(result: MipResult) -> MipResult:
        return result if result.profit > best.profit else best

    # A search that was cut short still deserves a moment to round its best plan well.
    best = _nearby(paths, 0, Budget.of(max(1, min(budget.left(), 10))))
    wanted = PROVEN_GAP / 100 if paths.model.column_count <= _SMALL else PROVEN_GAP
    if relative_gap(best.profit, bound) > wanted and not budget.spent():
        best = better(_nearby(paths, _REACH_BOXES, budget))
    if goes_on(worthwhile=True):
        best = better(_solve(Solver(paths.model), budget, insist=best.values is None))
    if goes_on(worthwhile=arcs <= _MOST_ARCS):
        bound = min(bound, _find_whole_paths(paths, budget, insist=best.values is None))
        if bound > best.profit + 1e-6:
            best = better(_solve(Solver(paths.model), budget, insist=best.values is None))
    if best.values is None:
        return Rounded(None, -math.inf, bound)
    values = np.zeros(paths.model.column_count)
    values[: len(best.values)] = best.values
    boxes = paths.model.columns_of("boxes")
    values[boxes] = values[boxes].round()
    return Rounded(values, paths.unnudged(best.profit, values), bound)


def _solve(solver: Solver, budget: Budget, *, insist: bool) -> MipResult:
    model = solver.model
    solver.configure(mip_heuristic_run_feasibility_jump=False)
    solver.make_integer(model.columns_of("boxes"))
    gap = 1e-8 if model.column_count <= _SMALL else PROVEN_GAP / 2
    return solver.solve_integer(budget.share(1 / 3), gap, insist=insist)


def _nearby(paths: PathModel, boxes_away: int, budget: Budget) -> MipResult:
    """Round each flow, and move it a few boxes more unless that alone would spoil the proof."""
    boxes, solver = paths.model.columns_of("boxes"), Solver(paths.model)
    values, loss = paths.solver.values()[boxes], abs(paths.solver.reduced_profits()[boxes])
    reach = boxes_away * (loss <= PROVEN_GAP * abs(paths.solver.profit))
    lower = np.maximum(solver.lower[boxes], np.floor(values + 1e-6) - reach)
    solver.set_bounds(boxes, lower, np.minimum(solver.upper[boxes], np.ceil(values - 1e-6) + reach))
    return _solve(solver, budget, insist=False)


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
