"""Ask again in a mixed-integer program, which keeps boxes whole and may choose the timetables."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from linerplan.arrays import Floats, Ints
from linerplan.budget import Budget
from linerplan.case.boxes import Boxes
from linerplan.flow.constraints import Flows
from linerplan.flow.model import Model
from linerplan.flow.solver import MipResult, Solver

_SAME_RATE = 2e-4  # As a share of the lane's margin.
_FEW_BOXES = 200
_LAST_PART = 0.01  # Of a box that may be split.
_MOST_NODES = 100
Search = Callable[[Solver, Ints, Budget], MipResult]
"""For the very best solution, in which these columns of boxes are whole too."""


def search_by_highs(solver: Solver, whole: Ints, budget: Budget) -> MipResult:
    solver.configure(mip_heuristic_run_feasibility_jump=False, mip_max_nodes=_MOST_NODES)
    solver.make_integer(np.append(solver.model.columns_of("integer"), whole))
    return solver.solve_integer(budget, 0)


@dataclass(frozen=True)
class Rise:
    amount: float
    """On the lane's rate. Infinite where no rate would do."""
    proven: bool


class UnansweredError(Exception):
    """The work or the time that a model is allowed has run out."""


class ExactModel:
    def __init__(
        self, model: Model, flows: Flows, boxes: Boxes,
        search: Search, budget: Budget, most_work: int,
    ) -> None:  # fmt: skip
        """Work is solves times columns."""
        self.model, self.flows, self._boxes = model, flows, boxes
        self._search, self._budget, self._work_left = search, budget, most_work

    def gain(self, change: Callable[[Solver], None]) -> float:
        """What a change to the limits adds to the best profit."""
        values = self._solve(change)
        return -math.inf if values is None else self._profit(values) - self._best

    def rise(self, lane: int, carried: float, guess: float) -> Rise:
        """The least loss per box over any number of boxes more, by Dinkelbach's method.

        Many boxes can together pay for a faster ship, or for a large box that they push out,
        where one cannot.
        """
        volume, column = self._boxes.volume[lane], self.flows.carried[lane]
        margin, step = self.model.profits()[column], min(1.0, volume - carried)
        offer, least = guess if math.isfinite(guess) else 0.0, math.inf

        def best_with(fewest: float, most: float) -> Floats | None:
            def change(solver: Solver) -> None:
                solver.set_bounds([column], fewest, most)
                solver.set_profit([column], margin + offer)

            return self._solve(change)

        try:
            while (values := best_with(carried + step, volume)) is not None:
                more = values[column] - carried
                each = max((self._best - self._profit(values)) / more, 0)
                least = min(least, each)
                if abs(each - offer) <= _SAME_RATE * (abs(margin) + each) or not each:
                    break
                offer = each
            else:
                return Rise(math.inf, True)
            if self._boxes.whole or more > step + 1e-6:
                return Rise(least, True)
            # A box that may be split is all on board only once its last part pays too.
            short = carried + step * (1 - _LAST_PART)
            if (before := best_with(short, short)) is not None:
                last = (self._profit(before) - self._profit(values)) / (step * _LAST_PART)
                least = max(least, last)
            return Rise(least, True)
        except UnansweredError:
            return Rise(least if math.isfinite(least) else guess, False)

    @cached_property
    def _best(self) -> float:
        if (values := self._solve(lambda _: None)) is None:
            raise UnansweredError
        return self._profit(values)

    def _profit(self, values: Floats) -> float:
        return float(self.model.profits() @ values)

    def _solve(self, change: Callable[[Solver], None]) -> Floats | None:
        """None if the change leaves no solution."""
        boxes = self.model.columns_of("boxes") if self._boxes.whole else np.zeros(0, np.int64)
        # With thousands of boxes on a lane, HiGHS takes seconds if all must be whole, though few are split.
        whole = boxes if self._boxes.volume.max(initial=0) <= _FEW_BOXES else boxes[:0]
        while self._work_left > 0 and not self._budget.spent():
            self._work_left -= self.model.column_count
            change(solver := Solver(self.model))
            found = self._search(solver, whole, self._budget)
            if not found.finished:
                break
            if (values := found.values) is None:
                return None
            if not len(split := boxes[abs(values[boxes] - values[boxes].round()) > 1e-5]):
                return values
            whole = np.union1d(whole, split)
        self._work_left = 0  # The other questions would be as hard.
        raise UnansweredError
