"""How a command plans a case: for one future or for its scenarios, within its time."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from linerplan.api.limit import TimeLimit
from linerplan.budget import Budget
from linerplan.case.schema import Case
from linerplan.errors import Problem, refuse
from linerplan.search.pace import first_plan_seconds, scenario_seconds
from linerplan.search.solve import Method, solve_services

if TYPE_CHECKING:
    from linerplan.studies.baseline import Planner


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
) -> Iterator["Planner"]:
    with budget.catching_interrupt():
        if case.scenarios or sample is not None:
            from linerplan.studies.uncertainty.futures import Outlook
            from linerplan.studies.uncertainty.study import Study
            from linerplan.workers.pool import open_workers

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
