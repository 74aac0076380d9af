"""What a plan gains over a baseline: today's rotation or network, or planning for cargo first."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path

from linerplan.api.cases import with_services
from linerplan.api.given import CARGO_FIRST as CARGO_FIRST
from linerplan.api.given import Rotation, names_file
from linerplan.api.limit import LEAST_SECONDS
from linerplan.budget import Budget
from linerplan.case.schema import Case
from linerplan.errors import InfeasibleError, refuse
from linerplan.plan.types import CargoFirst, Plan
from linerplan.search.solve import solve_services
from linerplan.studies.baseline import (
    Planner,
    against_network,
    plan_baseline,
    solve_against,
    solve_against_network,
)

PlannerOf = Callable[[Case], AbstractContextManager[Planner]]
Search = Callable[[Budget], Plan]

_SEARCH_SHARE = 0.45
"""Of the time, for each of the two searches. The rest plans the empties of the one for cargo."""
_PAYING_SHARE = 0.4
"""Of the rest, in `solve`. A hurried plan of the baseline would overstate the gain."""
_NETWORK_SHARE, _MOST_NETWORK_SECONDS = 0.2, 120
_NOTHING_TO_CHOOSE = (
    "every rotation is given, so planning for cargo first makes the same calls. "
    "To let it choose them, give a corridor or use design."
)
_NOTHING_BETTER = (
    "the search with empties found nothing better than the one for cargo alone, so this plan "
    "sails that network. A longer search may."
)
_INTERRUPTED = "the run was stopped before its baseline was planned."


def for_cargo_alone(case: Case) -> Case:
    if case.empty_balance == "off":
        raise refuse(
            f"empty_balance is off, so every plan of this case is {CARGO_FIRST}",
            "Set empty_balance to cargo, or leave out the baseline.",
        )
    return replace(case, settings=replace(case.settings, empty_balance="off"))


def with_baseline(case: Case, baseline: str | Path | Plan) -> Case:
    """The case with the baseline's services."""
    # Changes to the case's own services are not meant for these, and need no warning.
    network = with_services(replace(case, changes=()), baseline)
    if unsettled := [service.service for service in network.planned_services if service.corridor]:
        raise refuse(
            f"the baseline gives no rotation for {unsettled[0]}",
            "Give each of its services the rotation that it sails today.",
        )
    return network


def solve_with_baseline(
    case: Case, baseline: Rotation | Path | Plan, planner_of: PlannerOf, budget: Budget
) -> Plan:
    if baseline == CARGO_FIRST:
        return _solve_against_cargo_first(case, planner_of, budget)
    if isinstance(baseline, Plan | Path) or (isinstance(baseline, str) and names_file(baseline)):
        network = with_baseline(case, baseline)
        with planner_of(network) as planner:
            today = plan_baseline("network", network.services, budget, planner)
        with planner_of(case) as planner:
            plan = solve_against_network(case, network, today, budget, planner)
        return _warning(plan, *network.doubts)
    with planner_of(case) as planner:
        return solve_against(case, baseline, budget, planner)


def _solve_against_cargo_first(case: Case, planner_of: PlannerOf, budget: Budget) -> Plan:
    def share(part: float) -> Budget:
        return budget.share(part).at_least(LEAST_SECONDS)

    with planner_of(for_cargo_alone(case)) as planner:
        laden = planner(case.planned_services, share(_SEARCH_SHARE).quiet(), ())
    network = with_baseline(case, laden)
    with planner_of(case) as planner:
        try:
            paid = planner(network.planned_services, share(_PAYING_SHARE).quiet(), ())
        except InfeasibleError as error:
            return _warning(planner(case.planned_services, share(1), ()), _stranded(error))
        plan = _naming(solve_against_network(case, network, paid, share(1), planner), laden)
    is_open = any(service.corridor for service in case.planned_services)
    return plan if is_open else _warning(plan, _NOTHING_TO_CHOOSE)


def design_against_network(network: Case, search: Search, budget: Budget) -> Plan:
    share = budget.share(_NETWORK_SHARE).at_most(_MOST_NETWORK_SECONDS)
    today = plan_baseline(
        "network", network.services, share, lambda own, time, _: solve_services(network, own, time)
    )
    return _warning(against_network(search(budget), today), *network.doubts)


def design_against_cargo_first(
    case: Case, together: Search, for_cargo: Search, budget: Budget
) -> Plan:
    """Neither search is proven, so they get the same effort, and neither starts from the other."""
    plan = together(budget.share(_SEARCH_SHARE))
    if not budget.interrupt.is_set():
        laden = for_cargo(budget.share(_SEARCH_SHARE / (1 - _SEARCH_SHARE)).quiet())
    if budget.interrupt.is_set():
        return _warning(plan, _INTERRUPTED)
    network = with_baseline(case, laden)
    try:
        paid = solve_services(
            network, network.planned_services, budget.at_most(_MOST_NETWORK_SECONDS).quiet()
        )
    except InfeasibleError as error:
        return _warning(plan, _stranded(error))
    if paid.profit > plan.profit:
        plan = _warning(paid.with_bound(None), _NOTHING_BETTER)
    return _naming(against_network(plan, paid), laden)


def _naming(plan: Plan, laden: Plan) -> Plan:
    """Its baseline, marked as the services that `laden` chose."""
    assert plan.baseline
    rotation = laden.services[0].rotation if len(laden.services) == 1 else ()
    origin = CargoFirst(profit=laden.profit, status=laden.status)
    return replace(plan, baseline=replace(plan.baseline, rotation=rotation, cargo_first=origin))


def _stranded(error: InfeasibleError) -> str:
    why = " ".join(str(error).split())
    return f"there is no baseline, since the calls that suit cargo alone cannot get their empties. {why}"


def _warning(plan: Plan, *texts: str) -> Plan:
    return replace(plan, warnings=(*plan.warnings, *texts))
