"""Planning a case."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from linerplan.api.cases import base_figures, with_services, write
from linerplan.api.given import CaseOrPath, as_case, names_file
from linerplan.api.limit import TimeLimit, reading_within
from linerplan.api.record import recorded, reviewed, warn
from linerplan.budget import Budget, Listener
from linerplan.case.schema import Case, Service
from linerplan.errors import Problem, refuse
from linerplan.plan.types import Plan
from linerplan.search.pace import finishing_seconds, first_plan_seconds, scenario_seconds
from linerplan.search.solve import Method, solve_services
from linerplan.service.given import fixed_services, open_service, with_rotation
from linerplan.service.reach import reach_matrix
from linerplan.studies.baseline import Planner, plan_baseline, solve_against, solve_against_network
from linerplan.studies.call_worth import refusal_of_scenarios, with_call_worth
from linerplan.studies.results import Reach
from linerplan.workers.pool import open_workers

Rotation = str | Sequence[str]
_DESIGN_GRACE_SECONDS = 0.7
"""By about so much a design outstays its budget, to plan the flows of its best network."""
_DESIGN_FIRST_PLANS = 4
"""A design plans the flows of its start and of its result, and hurries neither."""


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
    plan also holds its gain over that: a rotation, or a network as `evaluate` takes for `services`.
    `call_worth` adds the profit lost if each call alone is dropped, and keeps half of the time
    for that. Raises `InfeasibleError` if no plan can exist.

    With scenarios, or a `sample` of them drawn by `seed`, one choice of services serves them all.
    `risk` is the weight, from 0 to 1, on the mean profit of their worst `tail`.
    """
    with reading_within(time_limit, case) as (case, limit):
        case = reviewed(case, "plan" if sample is None else "sample")
        sample, doubts = fitted_to(limit, case, sample, cluster, plans=1 if baseline is None else 2)
        case = warn(case, doubts)
        whole = limit.budget(progress, workers)
        budget = _before_call_worth(case, sample, whole) if call_worth else whole
        terms = method, risk, tail, sample, seed, budget, cluster
        with budget.catching_interrupt():
            if isinstance(baseline, Plan | Path) or (
                isinstance(baseline, str) and names_file(baseline)
            ):
                network = _with_baseline(case, baseline)
                with planning(network, *terms) as planner:
                    today = plan_baseline("network", network.services, budget, planner)
                with planning(case, *terms) as planner:
                    plan = solve_against_network(case, network, today, budget, planner)
                case = replace(case, doubts=(*case.doubts, *network.doubts))
            else:
                with planning(case, *terms) as planner:
                    if baseline is None:
                        plan = planner(case.planned_services, budget, ())
                    else:
                        plan = solve_against(case, baseline, budget, planner)
        return recorded(with_call_worth(plan, case, whole) if call_worth else plan, case)


def fitted_to(
    limit: TimeLimit, case: Case, sample: int | None, cluster: str | None, plans: int = 1
) -> tuple[int | None, list[Problem]]:
    """Cut the sample to what the time allows each of the `plans`, and warn if they will still be late."""
    doubts: list[Problem] = []
    if sample is not None and not cluster:
        from linerplan.studies.uncertainty.draws import draws_in_time

        sample, doubts = draws_in_time(case, sample, limit.left() / plans)
    scenarios = 0 if cluster else sample or len({row.scenario for row in case.scenarios})
    limit.expect(plans * (first_plan_seconds(case) + scenarios * scenario_seconds(case)))
    return sample, doubts


def _before_call_worth(case: Case, sample: int | None, budget: Budget) -> Budget:
    """The plan's part of the time. Scenarios are refused now, and not after a long search."""
    if case.scenarios or sample is not None:
        raise refusal_of_scenarios()
    return budget.share(0.5)


def _with_baseline(case: Case, baseline: str | Path | Plan) -> Case:
    # Changes to the case's own services are not meant for these, and need no warning.
    network = with_services(replace(case, changes=()), baseline)
    if unsettled := [service.service for service in network.planned_services if service.corridor]:
        raise refuse(
            f"the baseline gives no rotation for {unsettled[0]}",
            "Give each of its services the rotation that it sails today.",
        )
    return network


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
        return recorded(with_call_worth(plan, case, whole) if call_worth else plan, notes)


def _sailing(case: Case, fixed: Sequence[Service]) -> Case:
    """The case as its changes are judged: a corridor stays, since a given rotation must fit it."""
    pairs = zip(case.planned_services, fixed, strict=True)
    return replace(case, services=tuple(old if old.corridor else new for old, new in pairs))


@contextmanager
def planning(
    case: Case,
    method: Method,
    risk: float,
    tail: float,
    sample: int | None,
    seed: int,
    budget: Budget,
    cluster: str | None,
) -> Iterator[Planner]:
    with budget.catching_interrupt():
        if case.scenarios or sample is not None:
            from linerplan.studies.uncertainty.futures import Outlook
            from linerplan.studies.uncertainty.study import Study

            outlook = Outlook.of(case, risk, tail, sample, seed)
            with open_workers(budget, cluster) as pool:
                yield Study(outlook, pool, method).plan
        elif risk or cluster:
            raise refuse(
                "--risk and --cluster apply to scenarios", "Add a scenarios table, or use --sample."
            )
        else:
            yield lambda services, share, start: solve_services(
                case, services, share, method, start
            )


def reach(case: CaseOrPath, rotation: Rotation | None = None) -> Reach:
    """The reachable distance matrix of a rotation, or of the case's one fixed service."""
    case = as_case(case)
    services = fixed_services(case) if rotation is None else with_rotation(case, rotation)
    service = services[open_service(case)]
    ports, miles = reach_matrix(case, service)
    result = Reach(ports=tuple(ports), distances=tuple(map(tuple, miles.round(6).tolist())))
    return recorded(result, reviewed(_sailing(case, services), "reach"))


def design(
    case: CaseOrPath,
    *,
    services: str | Path | Plan | None = None,
    keep: Sequence[str] = (),
    fresh: bool = False,
    max_changes: int | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    checkpoint: str | Path | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    progress: Listener | None = None,
) -> Plan:
    """Build services from the fleet: their calls, vessels and ships, and the flows over them.

    The search starts from `services`, or else the case's own, and never returns less. Those named
    in `keep` stay as they are; `fresh` drops the others. At most `max_changes` calls are added,
    dropped or moved against the start. It ends at `time_limit` (60 seconds,
    unless `iterations` is given), after `iterations` moves, or on Ctrl-C. A seed with `iterations`
    repeats exactly. The best so far is saved to `checkpoint`, which `services` can resume from.
    """
    seconds = (math.inf if iterations else 60) if time_limit is None else time_limit
    with reading_within(seconds, case) as (case, limit):
        from linerplan.designer.brief import Brief
        from linerplan.designer.chain import compile_search
        from linerplan.designer.run import design_network

        if services is not None:
            case = with_services(case, services)
        case = reviewed(base_figures(case, "design"), "design")
        save = None if checkpoint is None else lambda plan: write(recorded(plan, case), checkpoint)
        names = [keep] if isinstance(keep, str) else keep
        brief = Brief.of(case, names, fresh, iterations, seed, save, max_changes)
        budget = limit.budget(progress, workers)
    if compile_search():
        limit = TimeLimit(seconds)
        budget = limit.budget(progress, workers)
    budget = budget.keeping_back(_DESIGN_GRACE_SECONDS + 2 * finishing_seconds(case))
    with limit, budget.catching_interrupt(), open_workers(budget, cluster) as pool:
        limit.expect(_DESIGN_FIRST_PLANS * first_plan_seconds(case))
        return recorded(design_network(brief, pool), case)
