"""Seeded property tests. LINERPLAN_FUZZ multiplies the number of cases for a longer hunt."""

import inspect
import math
import os
import random
from functools import wraps

import pytest

import linerplan


def for_seeds(count):
    """Call the test with so many values of `seed`, which depend on nothing but its name."""
    count *= int(os.environ.get("LINERPLAN_FUZZ", 1))

    def decorate(test):
        @wraps(test)
        def with_each_seed(**fixtures):
            draw = random.Random(test.__name__)
            for seed in (draw.randrange(10**9) for _ in range(count)):
                try:
                    test(seed=seed, **fixtures)
                except BaseException as error:
                    error.add_note(f"With seed={seed}")
                    raise

        others = (x for x in inspect.signature(test).parameters.values() if x.name != "seed")
        with_each_seed.__signature__ = inspect.Signature(others)  # Or pytest seeks a fixture.
        return with_each_seed

    return decorate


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


def assert_claims_no_more(plan, best):
    """For a plan that need not be proven. The best lies between its profit and any bound."""
    bound = math.inf if plan.bound is None else plan.bound
    assert plan.profit - 1e-3 <= best <= bound + 1e-3
    if plan.status == "optimal":
        assert plan.bound is not None
        assert plan.profit >= best - 1e-4 * abs(best) - 1e-3
