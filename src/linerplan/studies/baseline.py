"""The best plan, beside today's rotation."""

from collections.abc import Sequence
from dataclasses import replace

from linerplan.budget import Budget
from linerplan.case.schema import Case
from linerplan.errors import InfeasibleError
from linerplan.plan.types import Baseline, Plan, tidy
from linerplan.search.solve import Method, solve_services
from linerplan.service.given import open_service, with_rotation


def solve_against(
    case: Case, rotation: str | Sequence[str], budget: Budget, method: Method
) -> Plan:
    try:
        today = solve_services(case, with_rotation(case, rotation), budget.share(0.5).quiet())
    except InfeasibleError as error:
        raise InfeasibleError(f"The baseline rotation is infeasible. {error}") from None
    start = [
        replace(service, vessel=sailed.vessel, rotation=sailed.rotation)
        for service, sailed in zip(case.planned_services, today.services, strict=True)
    ]
    plan = solve_services(case, case.planned_services, budget, method, start)
    baseline = Baseline(
        rotation=today.services[open_service(case)].rotation,
        profit=today.profit,
        revenue=today.revenue,
        costs=today.costs,
        gain=tidy(plan.profit - today.profit),
    )
    return replace(plan, baseline=baseline)
