"""The one evaluator: the best laden and empty flows over given services, as an audited plan."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from linerplan.budget import Budget
from linerplan.case.schema import Case, Service
from linerplan.errors import AuditError, InfeasibleError
from linerplan.flow.finder import LanePath
from linerplan.flow.full_legs import Room
from linerplan.flow.paths import PathModel
from linerplan.flow.questions import Questions
from linerplan.flow.rejected import explain_rejected
from linerplan.flow.shortfall import explain, soften
from linerplan.flow.values import marginal_values
from linerplan.flow.whole import make_whole
from linerplan.plan.assemble import Assembly
from linerplan.plan.audit import audit
from linerplan.plan.audit_answers import audit_answers
from linerplan.plan.pricing import Stowage, price
from linerplan.plan.saved import saved_cargo
from linerplan.plan.types import Costs, Plan, tidy
from linerplan.service.clock import Clock
from linerplan.service.network import Network
from linerplan.service.sailing import Sailing, Voyage


@dataclass(frozen=True)
class Evaluation:
    """Solved flows. Searches compare these, and only the winner is written out as a plan."""

    sailings: Sequence[Sailing]
    paths: PathModel
    stowage: Stowage
    profit: float
    bound: float
    """On any flows over these services."""

    @property
    def services(self) -> tuple[Service, ...]:
        return tuple(sailing.remembered for sailing in self.sailings)

    @property
    def used_paths(self) -> list[LanePath]:
        return list(zip(self.stowage.lanes.tolist(), self.stowage.cargo.paths, strict=True))

    def money(self) -> tuple[float, Costs]:
        """Revenue and costs."""
        paths = self.paths
        return price(paths.case, self.sailings, paths.network, self.stowage, paths.rates)

    def questions(self, budget: Budget) -> Questions:
        return Questions.of_flows(self.paths, self.sailings, budget)

    def plan(self, budget: Budget, *, exact_values: bool = True) -> Plan:
        # Rough answers do not make the plan itself one that was cut short.
        budget = budget.afresh()
        paths, questions = self.paths, self.questions(budget)
        room = Room.of(paths, self.stowage)
        values = marginal_values(questions, self.sailings, room, budget, each_alone=exact_values)
        rejected = explain_rejected(
            room,
            questions,
            self.sailings,
            self.stowage,
            self.profit,
            budget,
            each_alone=exact_values,
        )
        plan = Assembly(
            paths.case, self.sailings, paths.clock, self.stowage, paths.rates, values, rejected
        ).plan()
        # Pricing drops any pointless move of an unfinished search, so it may only gain.
        if plan.profit < self.profit - 1e-7 * (plan.revenue + abs(plan.costs.total)) - 1e-3:
            raise AuditError(f"The plan prices at {plan.profit}, but was solved as {self.profit}.")
        return audit_answers(audit(paths.case, plan)).with_bound(self.bound)


def evaluate_sailings(
    case: Case,
    sailings: Sequence[Sailing],
    budget: Budget,
    *,
    whole: bool = True,
    patient: bool = False,
    rounding_seconds: float = math.inf,
    clock: Clock | None = None,
    known: Iterable[LanePath] = (),
) -> Evaluation:
    """Plan the flows over sailings in which nothing is left to choose.

    If `patient`, the best flows are found however long that takes, and only rounding is hurried.
    A `clock` stands in for the sailings' own timetables, and `known` paths spare some searching.
    """
    routing = Budget() if patient else budget
    clock = clock or Clock.of(
        case, Network.of(case, [sailing.voyage for sailing in sailings]), sailings
    )
    saved = saved_cargo(case, [sailing.voyage.service for sailing in sailings])
    sailing_cost = sum(sailing.cost for sailing in sailings)
    paths = PathModel(case, clock, sailing_cost, routing, [*known, *saved])
    outcome = paths.optimise(routing)
    if outcome == "infeasible":
        # The cheapest paths alone may not hold the required cargo, where others would.
        soft = PathModel(soften(case), clock, 0, routing)
        soft.optimise(Budget())
        paths.offer(soft.paths)
        if (outcome := paths.optimise(routing)) == "infeasible":
            raise explain(soft)
    values = paths.solver.values()
    profit = paths.profit_of(values)
    bound = profit if outcome == "solved" else math.inf
    if whole and paths.boxes.whole and not paths.is_whole(values):
        rounded = make_whole(paths, bound, budget.at_most(rounding_seconds), saved)
        if rounded.values is None:
            raise InfeasibleError(
                "The required cargo and empties fit only if boxes are split. Add capacity."
            )
        values, profit, bound = rounded.values, rounded.profit, rounded.bound
    stowage = paths.stowage(values)
    return Evaluation(sailings, paths, stowage, tidy(profit), max(tidy(bound), tidy(profit)))


def at_fastest(
    case: Case, voyages: Sequence[Voyage], cheapest: Sequence[Sailing], budget: Budget
) -> Evaluation:
    """With every ride at its fastest and no more fuel burnt. No timetable could earn more."""
    clock = Clock.at_best(case, Network.of(case, voyages), voyages)
    return evaluate_sailings(case, cheapest, budget, whole=False, clock=clock)
