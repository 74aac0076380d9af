"""Seeded property tests. LINERPLAN_FUZZ multiplies the number of cases for a longer hunt."""

import math
import os

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

import linerplan


def for_seeds(count):
    # A seed does not shrink to a smaller case, so shrinking is left out.
    configure = settings(
        max_examples=count * int(os.environ.get("LINERPLAN_FUZZ", 1)),
        derandomize=True,
        deadline=None,
        database=None,
        phases=[Phase.explicit, Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    return lambda test: configure(given(seed=st.integers(0, 10**9))(test))


def plan_or_refusal(best, plan_it):
    """The plan; or, where the best profit is minus infinity, None once it has been refused."""
    if best > -math.inf:
        return plan_it()
    with pytest.raises(linerplan.InfeasibleError):
        plan_it()
    return None


def assert_proves(best, plan_it):
    """The plan is proven and earns `best`; or, where that is minus infinity, none is claimed."""
    if not (plan := plan_or_refusal(best, plan_it)):
        return None
    assert plan.status == "optimal"
    assert best - 1e-4 * abs(best) - 1e-3 <= plan.profit <= best + 1e-3
    assert plan.bound >= best - 1e-3
    return plan


def assert_claims_no_more(plan, best, error=1e-3):
    """For a plan that need not be proven. The best lies between its profit and any bound."""
    bound = math.inf if plan.bound is None else plan.bound
    assert plan.profit - error <= best <= bound + error
    if plan.status == "optimal":
        assert plan.bound is not None
        assert plan.profit >= best - 1e-4 * abs(best) - error
