"""Roughly how long the steps of a dated plan take, on the machine of docs/benchmarks.md."""

import math

from linerplan.budget import Budget
from linerplan.repositioner.horizon import Horizon

_FINISHING_SECONDS_A_STOCK, _HURRIED_SECONDS_A_STOCK = 1.3e-5, 2e-5
_SHORT_WAIT_SECONDS = 2
_SOLVING_SECONDS = 4.5e-7
"""For each type, times its places and days to the power of 1.5."""


def finishing_seconds(horizon: Horizon) -> float:
    """From the flows to an audited plan."""
    return _FINISHING_SECONDS_A_STOCK * math.prod(horizon.shape)


def needs_haste(horizon: Horizon, budget: Budget) -> bool:
    """Whether finding the least-cost flow of each type would outlast the budget by much."""
    kinds, places, days = horizon.shape
    seconds = _SOLVING_SECONDS * kinds * math.pow(places * days, 1.5)
    return seconds > max(budget.left(), _SHORT_WAIT_SECONDS)


def first_plan_seconds(horizon: Horizon) -> float:
    """For a plan that is made in a hurry."""
    return _HURRIED_SECONDS_A_STOCK * math.prod(horizon.shape) + finishing_seconds(horizon)
