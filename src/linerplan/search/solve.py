"""Settle whatever the services leave open: calls, vessels and ships."""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from functools import partial
from typing import Literal

from linerplan.budget import Budget
from linerplan.case.schema import Case, Service
from linerplan.errors import InfeasibleError, refuse
from linerplan.flow.shortfall import soften
from linerplan.plan.saved import SailedWithCargo
from linerplan.plan.types import Plan
from linerplan.search.coordinate_ascent import coordinate_ascent
from linerplan.search.enumeration import usable_rings
from linerplan.search.fixed_rotations import warn_of_better_passages
from linerplan.search.incumbent import Incumbent
from linerplan.search.one_corridor import search_corridor
from linerplan.search.pace import before_finishing, finishing_seconds, first_plan_seconds
from linerplan.search.vessels import Services, assignment_count, assignments
from linerplan.service.rotation import OUT, SKIP, rotation_text

Method = Literal["mip", "enumerate"]
Search = Callable[[Incumbent, Services, Budget], float]
"""It offers plans to the incumbent, and returns a bound on all that it could have offered."""
MOST_CORRIDOR_PORTS = 300
MOST_CALLS = 3_000
MOST_ASSIGNMENTS = 100
_ANSWERS_SHARE, _MOST_ANSWERS_SECONDS = 0.1, 2
"""Held back from a search, for the marginal figures of its plan."""


def solve_services(
    case: Case,
    services: Sequence[Service],
    budget: Budget,
    method: Method = "mip",
    start: Sequence[Service] = (),
) -> Plan:
    """`start` settles the same services, and the plan is no worse than it."""
    # After a search for calls, the winner's flows are planned in the time that it held back.
    choosing = any(service.corridor for service in services)
    searching = budget.less(min(_ANSWERS_SHARE * budget.left(), _MOST_ANSWERS_SECONDS))
    incumbent = Incumbent(case, searching if choosing else before_finishing(case, searching))
    if start:
        incumbent.offer(start)
    bound = search(incumbent, tuple(services), method)
    assert incumbent.best
    plan = incumbent.best.plan(budget.less(finishing_seconds(case))).with_bound(bound)
    return warn_of_better_passages(plan, case, incumbent.best.sailings, budget)


def as_sailed(services: Sequence[Service], plan: Plan) -> tuple[Service, ...]:
    """The services with the calls and vessels that a plan gave them, and its cargo to start from."""
    return tuple(
        replace(
            service,
            vessel=sailed.vessel,
            rotation=sailed.rotation,
            sailed=SailedWithCargo(**asdict(sailed.as_sailed()), cargo=plan.cargo),
        )
        for service, sailed in zip(services, plan.services, strict=True)
    )


def search(incumbent: Incumbent, services: Services, method: Method = "mip") -> float:
    """Leave the best in the incumbent and return a bound, or say why there is no plan."""
    check_size(services)
    budget = before_finishing(incumbent.case, incumbent.budget)
    bound = _search_for(incumbent.case, services, method)(incumbent, services, budget)
    if not incumbent.refusals_are_proven:
        bound = math.inf
    if incumbent.best:
        return bound
    if budget.spent() and (bound > -math.inf or not incumbent.refusals):
        raise budget.no_plan()
    raise InfeasibleError.joining(incumbent.refusals)


def _search_for(case: Case, services: Services, method: Method) -> Search:
    if method not in ("mip", "enumerate"):
        raise refuse(f"'{method}' is not a method", "Use mip or enumerate.")
    corridors = sum(bool(service.corridor) for service in services)
    if corridors <= 1 and assignment_count(case, services) <= MOST_ASSIGNMENTS:
        return (
            partial(_choose_calls, listing=method == "enumerate") if corridors else _try_each_vessel
        )
    if method == "enumerate":
        fault = "enumeration takes one corridor and few blank vessels"
        raise refuse(fault, "Use the default method.")
    return coordinate_ascent


def _choose_calls(incumbent: Incumbent, services: Services, budget: Budget, listing: bool) -> float:
    at = next(i for i, service in enumerate(services) if service.corridor)
    choices = assignments(incumbent.case, services)
    bound = search_corridor(incumbent, choices, at, budget, listing=listing)
    is_ruled_out = bound == -math.inf and incumbent.refusals_are_proven
    if not incumbent.best and (is_ruled_out or not budget.spent()):
        raise why_no_rotation(incumbent.case, services, at, budget)
    return bound


def check_size(services: Services) -> None:
    for service in services:
        if len(service.corridor) > MOST_CORRIDOR_PORTS:
            raise refuse(
                f"the corridor of {service.service} has {len(service.corridor):,} ports, "
                f"and the limit is {MOST_CORRIDOR_PORTS}",
                "Give a shorter corridor, or fixed rotations, in a services table.",
            )
    if (calls := sum(len(s.rotation) + 2 * len(s.corridor) for s in services)) > MOST_CALLS:
        raise refuse(
            f"the services make up to {calls:,} calls, and the limit is {MOST_CALLS:,}",
            "Split the case by trade.",
        )


def _try_each_vessel(incumbent: Incumbent, services: Services, budget: Budget) -> float:
    bound = -math.inf
    for choice in assignments(incumbent.case, services):
        if incumbent.best and not budget.allows(first_plan_seconds(incumbent.case) / 2):
            return math.inf
        if evaluation := incumbent.offer(choice):
            bound = max(bound, evaluation.bound)
        budget.report(incumbent.profit)
    return bound


def why_no_rotation(case: Case, services: Services, at: int, budget: Budget) -> InfeasibleError:
    """Show what goes wrong on the rotation that comes closest, or else on the shortest."""
    choices = list(assignments(case, services))
    closest, witness = Incumbent(soften(case), budget), Incumbent(case, budget)
    search_corridor(closest, choices, at, budget.quiet())
    if closest.best:
        witness.offer(closest.best.services)
        lead = f"No rotation works. The closest is {rotation_text(closest.best.services[at].rotation)}."
    else:
        rings = usable_rings(witness, choices, at)
        for ring in rings:
            witness.offer(ring.with_calls(ring.prefer(SKIP, OUT)))
        lead = "No rotation can be sailed" + (", even with the fewest calls." if rings else ".")
    return InfeasibleError.joining(witness.refusals, lead)
