"""The best plan, beside today's rotation."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from linerplan.budget import Budget
from linerplan.case.schema import Case, Service
from linerplan.errors import InfeasibleError
from linerplan.plan.types import Baseline, Plan, tidy
from linerplan.search.solve import as_sailed
from linerplan.service.given import open_service, with_rotation

Planner = Callable[[Sequence[Service], Budget, Sequence[Service]], Plan]
"""Plans some services within a budget, doing no worse than a start."""


def solve_against(
    case: Case, rotation: str | Sequence[str], budget: Budget, planner: Planner
) -> Plan:
    try:
        today = planner(with_rotation(case, rotation), budget.share(0.5).quiet(), ())
    except InfeasibleError as error:
        raise InfeasibleError(f"The baseline rotation is infeasible. {error}") from None
    plan = planner(case.planned_services, budget, as_sailed(case.planned_services, today))
    baseline = Baseline(
        rotation=today.services[open_service(case)].rotation,
        profit=today.profit,
        revenue=today.revenue,
        costs=today.costs,
        gain=tidy(plan.profit - today.profit),
    )
    return replace(plan, baseline=baseline)
