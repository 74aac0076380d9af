"""The best services found so far. Every search hands its candidates to this."""

import math
from collections.abc import Sequence
from typing import Protocol

from linerplan.budget import Budget
from linerplan.case.schema import Case, Service
from linerplan.errors import InfeasibleError
from linerplan.plan.types import PROVEN_GAP, Costs, Plan
from linerplan.search.corridor.exact import CorridorSearch
from linerplan.search.corridor.ring import Ring
from linerplan.search.corridor.trial import Pricer, Trial
from linerplan.search.settle import evaluate_services
from linerplan.service.sailing import Sailing


class Judged(Protocol):
    """Settled services, and what they earn."""

    @property
    def profit(self) -> float: ...
    @property
    def bound(self) -> float: ...
    @property
    def services(self) -> tuple[Service, ...]: ...
    @property
    def sailings(self) -> Sequence[Sailing]: ...
    def money(self) -> tuple[float, Costs]: ...
    def plan(self, budget: Budget) -> Plan: ...


class Leader:
    """Its first three methods say what profit means; planning for scenarios replaces them."""

    def __init__(self, case: Case, budget: Budget) -> None:
        self.case, self.budget = case, budget
        self.best: Judged | None = None
        self.refusals: list[str] = []
        """Why candidates were infeasible."""
        self.ceiling = math.inf
        """A bound on the next candidate that its search has proven, and `judge` need not prove again."""

    def judge(self, services: Sequence[Service]) -> Judged:
        return evaluate_services(self.case, services, self.budget, ceiling=self.ceiling)

    def corridor_search(self, ring: Ring) -> CorridorSearch:
        return CorridorSearch(ring)

    def trial(self, ring: Ring) -> Pricer:
        return Trial(ring)

    @property
    def profit(self) -> float:
        return self.best.profit if self.best else -math.inf

    @property
    def enough(self) -> float:
        """The highest bound that would prove the best."""
        return (
            self.profit + 0.99 * PROVEN_GAP * max(abs(self.profit), 1) if self.best else -math.inf
        )

    def offer(self, services: Sequence[Service]) -> Judged | None:
        if self.best and self.best.services == tuple(services):
            return self.best
        try:
            evaluation = self.judge(services)
        except InfeasibleError as error:
            self.refusals.append(str(error))
            return None
        if evaluation.profit > self.profit + 1e-6:
            self.best = evaluation
        return evaluation
