"""How much more a lane must pay for one more of its boxes to be carried, by the linear program."""

import math
from dataclasses import dataclass

from linerplan.budget import Budget
from linerplan.flow.asking_exactly import Rise
from linerplan.flow.finder import Prices
from linerplan.flow.questions import Questions

_HAIR = 1e-4
_NOISE = 1e-3  # Of money.


@dataclass(frozen=True)
class Asked:
    rise: Rise
    prices: Prices
    net: float
    """What the box gains at those prices before it rides: after its lifts and its empty."""


class Asking:
    """It starts from a solved model, and leaves its bounds and profits as they were."""

    def __init__(self, questions: Questions, profit: float, budget: Budget) -> None:
        """`profit` is that of the plan, which whole boxes may keep below the model's."""
        paths = self._paths = questions.linear
        self._is_complete, self._profit, self._budget = questions.is_complete, profit, budget
        self._best = paths.profit_of(paths.solver.values())
        self._prices, self._net = paths.prices(), paths.worth() + paths.gains()
        self._margins = paths.model.profits()[paths.carried]
        self._bribe = 1e3 * max(1.0, float(abs(paths.model.profits()).max()))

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
            return Asked(Rise(math.inf, self._is_complete), self._prices, self._net[lane])
        if not (paths.boxes.whole and self._is_complete):
            return Asked(Rise(max(slope, 0), self._is_complete), prices, net)
        # Fractions can only lower the loss, and each further box loses no less than the first.
        # So it is exact if the flows are whole both with and without the box.
        loss = max(self._best - paths.profit_of(values) + _HAIR * slope, 0)
        boxes = values[paths.model.columns_of("boxes")]
        is_whole = bool((abs(boxes - boxes.round()) < 50 * _HAIR).all())
        return Asked(Rise(loss, is_whole and self._profit > self._best - _NOISE), prices, net)
