"""How much more a lane must pay for one more of its boxes to be carried, found by solving again."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from linerplan.budget import Budget
from linerplan.flow.finder import Prices
from linerplan.flow.listing import every_path
from linerplan.flow.paths import PathModel
from linerplan.flow.solver import Solver

_HAIR = 1e-4
_NOISE = 1e-3  # Of money.
_MOST_PATHS = 300
_SMALL = 400  # Columns, above which one search in whole boxes can take longer than the plan did.
_MOST_WHOLE_WORK = 6_000  # Searches in whole boxes times columns, for all lanes together.
_MOST_NODES = 50


@dataclass(frozen=True)
class Rise:
    amount: float
    """On the lane's rate. Infinite where no rate would do."""
    proven: bool


@dataclass(frozen=True)
class Asked:
    rise: Rise
    prices: Prices
    net: float
    """What the box gains at those prices before it rides: after its lifts and its empty."""


class Asking:
    """It starts from a solved model, and leaves its bounds and profits as they were."""

    def __init__(self, paths: PathModel, profit: float, budget: Budget) -> None:
        """`profit` is that of the plan, which whole boxes may keep below the model's."""
        self._paths, self._profit, self._budget = paths, profit, budget
        self._best = paths.profit_of(paths.solver.values())
        self._prices, self._net = paths.prices(), paths.worth() + paths.gains()
        self._margins = paths.model.profits()[paths.carried]
        self._bribe = 1e3 * max(1.0, float(abs(paths.model.profits()).max()))
        self._is_small, self._whole_work = paths.model.column_count <= _SMALL, 0

    def ask(self, lane: int, carried: float) -> Asked | None:
        """Offer far more than any box is worth for one more, and see what taking it costs.

        The offer stops a hair short of the box, where the duals cannot be those of the next one.
        None if the time ran out.
        """
        paths, solver = self._paths, self._paths.solver
        column, volume = paths.carried[lane : lane + 1], paths.boxes.volume[lane]
        step = min(1.0, volume - carried)
        most = carried + step * (1 - _HAIR)
        solver.set_bounds(column, 0, most)
        solver.set_profit(column, self._margins[lane] + self._bribe)
        outcome = paths.optimise(self._budget)
        values, prices = solver.values(), paths.prices()
        slope = self._bribe - float(solver.reduced_profits()[column[0]])
        net = float(paths.worth()[lane] + paths.gains()[lane]) - self._bribe
        solver.set_bounds(column, 0, volume)
        solver.set_profit(column, self._margins[lane])
        if outcome != "solved":
            return None
        if values[column[0]] < most - 1e-6:
            return Asked(Rise(math.inf, True), self._prices, self._net[lane])
        if not paths.boxes.whole:
            return Asked(Rise(max(slope, 0), True), prices, net)
        # Fractions can only lower the loss, and each further box loses no less than the first.
        # So it is exact if the flows are whole both with and without the box.
        loss = max(self._best - paths.profit_of(values) + _HAIR * slope, 0)
        boxes = values[paths.model.columns_of("boxes")]
        is_whole = (abs(boxes - boxes.round()) < 50 * _HAIR).all()
        if is_whole and self._profit > self._best - _NOISE:
            return Asked(Rise(loss, True), prices, net)
        return Asked(self._in_whole_boxes(lane, carried) or Rise(loss, False), prices, net)

    @cached_property
    def _has_every_path(self) -> bool:
        every = every_path(self._paths.finder, _MOST_PATHS)
        self._paths.offer(every or ())
        return every is not None

    def _in_whole_boxes(self, lane: int, carried: float) -> Rise | None:
        """The least loss per box over any number of boxes more, by Dinkelbach's method.

        Two small boxes can together pay for the large one that they push out, where one cannot.
        """
        paths, model = self._paths, self._paths.model
        column, rise = paths.carried[lane : lane + 1], math.inf
        if not self._is_small or self._whole_work > _MOST_WHOLE_WORK:
            return None
        is_complete, solver = self._has_every_path, Solver(model)
        solver.configure(mip_heuristic_run_feasibility_jump=False, mip_max_nodes=_MOST_NODES)
        solver.make_integer(model.columns_of("boxes"))
        solver.set_bounds(column, carried + 1, paths.boxes.volume[lane])
        while True:
            self._whole_work += model.column_count
            found = solver.solve_integer(Budget(interrupt=self._budget.interrupt), 0)
            proven = found.finished and is_complete
            if found.values is None:
                return Rise(rise, True) if proven else None
            more = np.round(found.values[column[0]]) - carried
            each = max((self._profit - paths.profit_of(found.values)) / more, 0)
            is_last = (
                each > rise - _NOISE or each == 0 or carried + more == paths.boxes.volume[lane]
            )
            rise = min(rise, each)
            if is_last or not found.finished:
                return Rise(rise, proven)
            solver.set_profit(column, self._margins[lane] + rise)
