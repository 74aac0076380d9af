"""How many of the draws that were asked for can be planned in the time."""

from linerplan.case.schema import Case
from linerplan.errors import Problem
from linerplan.search.pace import first_plan_seconds, scenario_seconds
from linerplan.studies.uncertainty.futures import MOST_SCENARIOS

_FEWEST_DRAWS = 2
_OTHER_PLANS = 1.5
"""In hurried plans, the time to plan for the average beforehand and to sum up afterwards."""
_ASSURED_SECONDS = 1
"""A sample that takes no longer is never cut."""


def draws_in_time(case: Case, sample: int, seconds: float) -> tuple[int, list[Problem]]:
    """The first draws of a sample are a sample too. If they are fewer, a warning comes with them."""
    each = scenario_seconds(case)
    allowed = max(seconds - _OTHER_PLANS * first_plan_seconds(case), _ASSURED_SECONDS)
    if not _FEWEST_DRAWS < sample <= MOST_SCENARIOS or sample * each <= allowed:
        return sample, []
    count = max(_FEWEST_DRAWS, int(allowed / each))
    fault = f"the time limit allows only {count:,} of the {sample:,} draws"
    return count, [Problem(fault, "Allow more time to plan them all.", is_error=False)]
