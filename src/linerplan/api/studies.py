"""Questions that take many plans to answer."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from linerplan.api.cases import base_figures
from linerplan.api.given import CaseOrPath
from linerplan.api.limit import reading_within
from linerplan.api.record import need_demand, recorded, reviewed
from linerplan.budget import Listener
from linerplan.case.targets import Value
from linerplan.search.pace import first_plan_seconds
from linerplan.studies.alliance import MOST_CARRIERS, study_alliance
from linerplan.studies.rank import rank_rotations
from linerplan.studies.results import Alliance, Ranking, Sweep
from linerplan.studies.sweep import sweep_case
from linerplan.workers.pool import open_workers


def rank(
    case: CaseOrPath,
    top: int | None = 10,
    *,
    all: bool = False,
    random: int | None = None,
    seed: int = 0,
    time_limit: float = 60,
    workers: int | None = None,
    progress: Listener | None = None,
) -> Ranking:
    """The `top` rotations of the corridor by profit, `all` of them, or a `random` draw.

    The draw is the paper's Algorithm 1, and `seed` repeats it.
    """
    with reading_within(time_limit, case) as (case, limit):
        case = reviewed(base_figures(case, "rank"))
        limit.expect(first_plan_seconds(case))
        with limit.budget(progress, workers).catching_interrupt() as budget:
            ranking = rank_rotations(case, None if all or random else top, budget, random, seed)
    return recorded(ranking, case)


def sweep(
    case: CaseOrPath,
    vary: Mapping[str, Sequence[Value]],
    *,
    all: bool = False,
    time_limit: float | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    progress: Listener | None = None,
) -> Sweep:
    """The best plan at every combination of values: `vary={"fuel_price": [400, 600, 800]}`.

    A value such as "x1.1" scales its target. With `all`, every rotation is ranked at each value.
    `time_limit` is for the whole sweep; without one, each plan gets 60 seconds.
    """
    with reading_within(math.inf if time_limit is None else time_limit, case) as (case, limit):
        need_demand(case)
        limit.expect(first_plan_seconds(case))
        budget = limit.budget(progress, workers)
        with budget.catching_interrupt(), open_workers(budget, cluster) as pool:
            # Each point is a case of its own, so the sweep itself reviews and records them.
            return sweep_case(base_figures(case, "sweep"), vary, pool, rank_all=all)


def alliance(
    case: CaseOrPath,
    *,
    time_limit: float = 60,
    workers: int | None = None,
    progress: Listener | None = None,
) -> Alliance:
    """Each carrier's profit alone and pooled, what they exchange, and who should pay whom."""
    with reading_within(time_limit, case) as (case, limit):
        case = reviewed(base_figures(case, "alliance"))
        # Every group needs a plan, and the average group has half of the cargo.
        limit.expect(2 ** min(len(case.carriers), MOST_CARRIERS) / 2 * first_plan_seconds(case))
        budget = limit.budget(progress, workers)
        with budget.catching_interrupt(), open_workers(budget) as pool:
            result = study_alliance(case, pool)
        plan = recorded(result.plan, case)
        return recorded(
            replace(result, plan=plan, warnings=(*plan.warnings, *result.warnings)), case
        )
