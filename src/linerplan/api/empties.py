"""The dated plan for empties."""

from pathlib import Path

from linerplan.api.cases import base_figures, with_services
from linerplan.api.given import CaseOrPath
from linerplan.api.limit import reading_within
from linerplan.api.record import recorded, reviewed, warn
from linerplan.budget import Listener
from linerplan.errors import Problem, refuse
from linerplan.files.saved.plan import load_dated_plan
from linerplan.plan.types import Plan
from linerplan.repositioner.pace import first_plan_seconds
from linerplan.repositioner.types import DatedPlan
from linerplan.search.solve import solve_services


def reposition(
    case: CaseOrPath,
    *,
    services: str | Path | Plan | None = None,
    previous: str | Path | DatedPlan | None = None,
    time_limit: float = 60,
    workers: int | None = None,
    progress: Listener | None = None,
) -> DatedPlan:
    """Say which empties to load, discharge, send, lease and off-hire each day, at the least cost.

    A case without voyages or a forecast takes them from its weekly plan, sailing `services` if
    those are given. The orders of `previous`, an earlier result or its JSON, are kept where
    changing them gains little. `progress` is given minus the cost as its profit.
    """
    with reading_within(time_limit, case) as (case, limit):
        from linerplan.repositioner import run

        if isinstance(previous, str | Path):
            previous = load_dated_plan(Path(previous).expanduser())
        if not isinstance(previous, DatedPlan | None):
            raise refuse(
                "previous is not a result of reposition", "Give one, or the path of its JSON."
            )
        if services is not None:
            case = with_services(case, services)
        run.refuse_faults(case)
        case = reviewed(base_figures(case, "reposition"), "reposition")
        doubts: list[Problem] = []
        with limit.budget(progress, workers).catching_interrupt() as budget:
            weekly = None
            if run.needs_weekly_plan(case):
                weekly = solve_services(
                    case, case.planned_services, budget.share(0.5).quiet(), "mip", ()
                )
            try:
                horizon = run.horizon_of(case, weekly, doubts)
            finally:  # They may explain an error.
                case = warn(case, doubts)
            limit.expect(first_plan_seconds(horizon))
            return recorded(run.plan_empties(case, horizon, previous, budget), case)
