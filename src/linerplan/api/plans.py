"""Planning a case."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from linerplan.api.cases import with_services
from linerplan.api.given import CARGO_FIRST, CaseOrPath, Rotation, as_case
from linerplan.api.limit import reading_within
from linerplan.api.planning import fitted_to, planning
from linerplan.api.record import recorded, reviewed, warn
from linerplan.budget import Budget, Listener
from linerplan.case.schema import Case, Service
from linerplan.errors import refuse
from linerplan.plan.types import Plan
from linerplan.search.solve import Method
from linerplan.service.given import fixed_services, open_service, with_rotation

if TYPE_CHECKING:
    from linerplan.studies.results import Reach


def solve(
    case: CaseOrPath,
    *,
    method: Method = "mip",
    baseline: Rotation | Path | Plan | None = None,
    call_worth: bool = False,
    risk: float = 0,
    tail: float = 0.1,
    sample: int | None = None,
    seed: int = 0,
    time_limit: float = 60,
    workers: int | None = None,
    cluster: str | None = None,
    progress: Listener | None = None,
) -> Plan:
    """Choose the calls along the corridors, any blank vessel and ships, and the flows.

    At the time limit or on Ctrl-C, the best plan so far is returned. With a `baseline` the
    plan also holds its gain over that: a rotation, a network as `evaluate` takes for `services`,
    or "cargo-first", the services that are best for laden cargo alone.
    `call_worth` adds the profit lost if each call alone is dropped, and keeps half of the time
    for that. Raises `InfeasibleError` if no plan can exist.

    With scenarios, or a `sample` of them drawn by `seed`, one choice of services serves them all.
    `risk` is the weight, from 0 to 1, on the mean profit of their worst `tail`.
    """
    with reading_within(time_limit, case) as (case, limit):
        case = reviewed(case, "plan" if sample is None else "sample")
        plans = 1 + (baseline is not None) + (baseline == CARGO_FIRST)
        sample, doubts = fitted_to(limit, case, sample, cluster, plans)
        case = warn(case, doubts)
        whole = limit.budget(progress, workers)
        budget = _before_call_worth(case, sample, whole) if call_worth else whole
        planner_of = partial(
            planning, method=method, risk=risk, tail=tail, sample=sample, seed=seed, budget=budget, cluster=cluster
        )  # fmt: skip
        with budget.catching_interrupt():
            if baseline is None:
                with planner_of(case) as planner:
                    plan = planner(case.planned_services, budget, ())
            else:
                from linerplan.api.baselines import solve_with_baseline

                plan = solve_with_baseline(case, baseline, planner_of, budget)
        return recorded(_with_call_worth(plan, case, whole) if call_worth else plan, case)


def _before_call_worth(case: Case, sample: int | None, budget: Budget) -> Budget:
    """The plan's part of the time. Scenarios are refused now, and not after a long search."""
    from linerplan.studies.call_worth import refusal_of_scenarios

    if case.scenarios or sample is not None:
        raise refusal_of_scenarios()
    return budget.share(0.5)


def _with_call_worth(plan: Plan, case: Case, budget: Budget) -> Plan:
    from linerplan.studies.call_worth import with_call_worth

    return with_call_worth(plan, case, budget)


def evaluate(
    case: CaseOrPath,
    rotation: Rotation | None = None,
    *,
    services: str | Path | Plan | None = None,
    call_worth: bool = False,
    risk: float = 0,
    tail: float = 0.1,
    sample: int | None = None,
    seed: int = 0,
    time_limit: float = 60,
    workers: int | None = None,
    cluster: str | None = None,
    progress: Listener | None = None,
) -> Plan:
    """Plan the flows of given rotations: the case's own, one `rotation`, or `services`.

    `services` is a plan, a saved JSON plan, or a services table. `call_worth` and scenarios work
    as in `solve`.
    """
    with reading_within(time_limit, case) as (case, limit):
        if rotation is not None and services is not None:
            raise refuse("both a rotation and services are given", "Give one of them.")
        if services is not None:
            case = with_services(case, services)
        fixed = fixed_services(case) if rotation is None else with_rotation(case, rotation)
        notes = reviewed(_sailing(case, fixed), "plan" if sample is None else "sample")
        sample, doubts = fitted_to(limit, case, sample, cluster)
        notes = warn(notes, doubts)
        whole = limit.budget(progress, workers)
        budget = _before_call_worth(case, sample, whole) if call_worth else whole
        with planning(case, "mip", risk, tail, sample, seed, budget, cluster) as planner:
            plan = planner(fixed, budget, ())
        return recorded(_with_call_worth(plan, case, whole) if call_worth else plan, notes)


def _sailing(case: Case, fixed: Sequence[Service]) -> Case:
    """The case as its changes are judged: a corridor stays, since a given rotation must fit it."""
    pairs = zip(case.planned_services, fixed, strict=True)
    return replace(case, services=tuple(old if old.corridor else new for old, new in pairs))


def reach(case: CaseOrPath, rotation: Rotation | None = None) -> "Reach":
    """The reachable distance matrix of a rotation, or of the case's one fixed service."""
    from linerplan.service.reach import reach_matrix
    from linerplan.studies.results import Reach

    case = as_case(case)
    services = fixed_services(case) if rotation is None else with_rotation(case, rotation)
    service = services[open_service(case)]
    ports, miles = reach_matrix(case, service)
    result = Reach(ports=tuple(ports), distances=tuple(map(tuple, miles.round(6).tolist())))
    return recorded(result, reviewed(_sailing(case, services), "reach"))
