"""The best services found so far. Every search hands its candidates to this."""

import math
from collections.abc import Sequence

from linerplan.budget import Budget
from linerplan.case.schema import Case, Service
from linerplan.errors import InfeasibleError
from linerplan.flow.evaluator import Evaluation, evaluate_services
from linerplan.plan.types import PROVEN_GAP


class Leader:
    def __init__(self, case: Case, budget: Budget) -> None:
        self.case, self.budget = case, budget
        self.best: Evaluation | None = None
        self.refusals: list[str] = []
        """Why candidates were infeasible."""

    @property
    def profit(self) -> float:
        return self.best.profit if self.best else -math.inf

    @property
    def enough(self) -> float:
        """The highest bound that would prove the best."""
        return (
            self.profit + 0.99 * PROVEN_GAP * max(abs(self.profit), 1) if self.best else -math.inf
        )

    def offer(self, services: Sequence[Service]) -> Evaluation | None:
        if self.best and self.best.services == tuple(services):
            return self.best
        try:
            evaluation = evaluate_services(self.case, services, self.budget)
        except InfeasibleError as error:
            self.refusals.append(str(error))
            return None
        if evaluation.profit > self.profit + 1e-6:
            self.best = evaluation
        return evaluation
