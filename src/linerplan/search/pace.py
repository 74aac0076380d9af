"""Roughly how long the steps of planning take, from the size of a case.

They decide what is held back from a search, and what is no longer worth starting. The rates were
measured on the machine of docs/benchmarks.md.
"""

from linerplan.budget import Budget
from linerplan.case.boxes import boxes_of
from linerplan.case.schema import Case

_SECONDS_PER_LANE, _SECONDS_PER_DIRECT_LANE = 1.3e-4, 8e-5
_SECONDS_PER_PORT_PAIR = 3e-6
_MOMENT_SECONDS = 0.3
_TIMETABLING_SHARE, _MOST_TIMETABLING_SECONDS = 0.1, 30


def finishing_seconds(case: Case) -> float:
    """From solved flows to an audited plan in whole boxes."""
    a_lane = _SECONDS_PER_DIRECT_LANE if _is_one_loop(case) else _SECONDS_PER_LANE
    return a_lane * len(case.demand)


def _is_one_loop(case: Case) -> bool:
    """There are then no paths to search among."""
    return len(case.planned_services) == 1 and not case.links


def is_slow(case: Case) -> bool:
    """Any other case is finished with care even when it is late, since that takes but a moment."""
    return first_plan_seconds(case) > _MOMENT_SECONDS


def before_finishing(case: Case, budget: Budget) -> Budget:
    return budget.keeping_back(finishing_seconds(case))


def scenario_seconds(case: Case) -> float:
    """For one more plan of the same services, made in a hurry from the paths of the last."""
    return 0.4 * first_plan_seconds(case)


def first_plan_seconds(case: Case) -> float:
    """For a plan of given services that is made in a hurry. Each pool of boxes has its own routes."""
    if _is_one_loop(case):
        return finishing_seconds(case)
    routing = _SECONDS_PER_PORT_PAIR * len(case.ports) ** 2 * len(boxes_of(case).pools)
    return routing + 2 * finishing_seconds(case)


def before_timetabling(case: Case, budget: Budget) -> Budget:
    """A search for calls leaves time to settle its winner's timetable exactly."""
    is_timed = case.boxes_feel_the_clock
    return (
        budget.keeping_back(_MOST_TIMETABLING_SECONDS, _TIMETABLING_SHARE) if is_timed else budget
    )
