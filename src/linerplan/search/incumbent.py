"""The best services found so far. Every search hands its candidates to this."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

from linerplan.budget import Budget
from linerplan.case.schema import Case, Service
from linerplan.errors import InfeasibleError
from linerplan.flow.shortfall import timeless
from linerplan.plan.types import PROVEN_GAP, Costs, Plan
from linerplan.search.corridor.program import CorridorProgram
from linerplan.search.corridor.ring import Ring
from linerplan.search.corridor.trial import Pricer, Trial
from linerplan.search.corridor.untimed_program import UntimedProgram
from linerplan.search.fixed_rotations import evaluate_services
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
    def plan(self, budget: Budget, *, exact_values: bool = True) -> Plan: ...


class Incumbent:
    """Its first four methods say what profit means; planning for scenarios replaces them."""

    def __init__(self, case: Case, budget: Budget) -> None:
        self.case, self.budget = case, budget
        self.best: Judged | None = None
        self.refusals: list[InfeasibleError] = []
        """Why candidates were infeasible."""

    def judge(self, services: Sequence[Service], ceiling: float = math.inf) -> Judged:
        # While calls are still being chosen, one rotation's bound is not that of the search.
        budget = self.budget.quiet() if any(s.corridor for s in services) else self.budget
        return evaluate_services(self.case, services, budget, ceiling=ceiling)

    def program_for(self, ring: Ring) -> CorridorProgram:
        """With time if that is in reach. One without is a relaxation, and so serves too."""
        if not self.case.boxes_feel_the_clock:
            return UntimedProgram(ring)
        from linerplan.search.corridor.timed_program import TimedProgram

        return TimedProgram.of(ring) or UntimedProgram(ring)

    def suits_tabu_search(self, ring: Ring) -> bool:
        return self.case.boxes_feel_the_clock and ring.stands_alone

    def trial(self, ring: Ring, *, with_time: bool = False) -> Pricer:
        """Without time, it never understates a rotation's profit."""
        return Trial(ring if with_time else replace(ring, case=timeless(ring.case)))

    @property
    def profit(self) -> float:
        return self.best.profit if self.best else -math.inf

    @property
    def refusals_are_proven(self) -> bool:
        """If not, a refused candidate may have a plan after all, and no bound can leave it out."""
        return all(refusal.is_proven for refusal in self.refusals)

    @property
    def enough(self) -> float:
        """The highest bound that would prove the best."""
        return (
            self.profit + 0.99 * PROVEN_GAP * max(abs(self.profit), 1) if self.best else -math.inf
        )

    def offer(self, services: Sequence[Service], ceiling: float = math.inf) -> Judged | None:
        """`ceiling` is a bound on their profit that a search has already proven."""
        # With time, the same services may come again with a better timetable.
        if (
            self.best
            and self.best.services == tuple(services)
            and (not self.case.boxes_feel_the_clock or self.best.bound <= self.enough)
        ):
            return self.best
        try:
            evaluation = self.judge(services, ceiling)
        except InfeasibleError as error:
            self.refusals.append(error)
            return None
        if evaluation.profit > self.profit + 1e-6:
            self.best = evaluation
        return evaluation
