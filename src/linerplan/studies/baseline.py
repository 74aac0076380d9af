"""The best plan, beside today's rotation or network."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from linerplan.budget import Budget
from linerplan.case.schema import Case, Service
from linerplan.errors import InfeasibleError
from linerplan.plan.types import Baseline, Plan, ServicePlan, tidy
from linerplan.search.solve import as_sailed
from linerplan.service.given import open_service, with_rotation
from linerplan.service.rotation import Corridor
from linerplan.studies.compare.services import same_loop

Planner = Callable[[Sequence[Service], Budget, Sequence[Service]], Plan]
"""Plans some services within a budget, doing no worse than a start."""
_OUT_OF_REACH = (
    "the baseline earns more, with services or times that the case does not leave open. "
    "To improve on it, use design --services."
)


def solve_against(
    case: Case, rotation: str | Sequence[str], budget: Budget, planner: Planner
) -> Plan:
    today = plan_baseline("rotation", with_rotation(case, rotation), budget, planner)
    plan = planner(case.planned_services, budget, as_sailed(case.planned_services, today))
    baseline = replace(_baseline(plan, today), rotation=today.services[open_service(case)].rotation)
    return replace(plan, baseline=baseline)


def plan_baseline(kind: str, services: Sequence[Service], budget: Budget, planner: Planner) -> Plan:
    try:
        return planner(services, budget.share(0.5).quiet(), ())
    except InfeasibleError as error:
        raise error.led_by(f"The baseline {kind} is infeasible.") from None


def solve_against_network(
    case: Case, network: Case, today: Plan, budget: Budget, planner: Planner
) -> Plan:
    """`today` is the plan of `network`, which is the case with the baseline's services."""
    start = start_from(case, today)
    plan = planner(case.planned_services, budget, start)
    # Under risk, a plan may rightly give up some expected profit.
    if plan.profit < today.profit and not (plan.uncertainty and plan.uncertainty.risk):
        if start and _terms(network) == _terms(case) and not plan.uncertainty:
            # A short search for timetables may not find again all that the baseline carried.
            plan = today.with_bound(plan.bound)
        else:
            plan = replace(plan, warnings=(*plan.warnings, _OUT_OF_REACH))
    return against_network(plan, today)


def against_network(plan: Plan, today: Plan) -> Plan:
    return replace(plan, baseline=replace(_baseline(plan, today), services=today.services))


def _terms(case: Case) -> tuple[object, ...]:
    """What binds the services, besides their calls and ships."""
    return case.calls, Counter((s.carrier, s.partner_share) for s in case.planned_services)


def _baseline(plan: Plan, today: Plan) -> Baseline:
    return Baseline(
        rotation=(),
        profit=today.profit,
        revenue=today.revenue,
        costs=today.costs,
        gain=tidy(plan.profit - today.profit),
        status=today.status,
    )


def start_from(case: Case, plan: Plan) -> tuple[Service, ...]:
    """The case's services as a plan sails them, or none if its search could not choose that."""
    from scipy.optimize import linear_sum_assignment

    services = case.planned_services
    if not services or len(services) != len(plan.services):
        return ()
    # Names may differ, so they only settle which service is which where several would fit.
    misfit = len(services) + 1
    costs = [
        [int(s.service != x.service) if _could_sail(case, s, x) else misfit for x in plan.services]
        for s in services
    ]
    order = linear_sum_assignment(costs)[1].tolist()
    if any(costs[i][j] == misfit for i, j in enumerate(order)):
        return ()
    start = as_sailed(services, replace(plan, services=tuple(plan.services[j] for j in order)))
    # Berth windows go by a fixed rotation's own order of calls.
    return tuple(
        new if old.corridor else replace(new, rotation=old.rotation)
        for old, new in zip(services, start, strict=True)
    )


def _could_sail(case: Case, service: Service, sailed: ServicePlan) -> bool:
    vessels = [service.vessel] if service.vessel else [v.vessel for v in case.vessels]
    return (
        (sailed.vessel in vessels if vessels else sailed.vessel is None)
        and service.ships in (None, sailed.ships)
        and (
            Corridor.of(case, service).allows(sailed.rotation)
            if service.corridor
            else same_loop(service.rotation, sailed.rotation)
        )
    )
