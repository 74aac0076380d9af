"""The dual bound of a timed corridor holds against enumeration, at any prices, and comes close."""

import math
from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

import linerplan
from linerplan.budget import Budget
from linerplan.errors import InfeasibleError
from linerplan.search.corridor.dual.branching import falling_bounds
from linerplan.search.corridor.dual.copies import STATES
from linerplan.search.corridor.dual.decomposition import Choices, PortDecomposition
from linerplan.search.corridor.dual.descent import Descent, Temperatures
from linerplan.search.corridor.ring import Ring
from linerplan.search.fixed_rotations import evaluate_services
from linerplan.service.rotation import BOTH, SKIP
from tests.support import timed_oracle
from tests.support.properties import for_seeds
from tests.support.timed_cases import THROUGH_CARGO, random_timed_case

pytestmark = pytest.mark.compiles

ERROR = 0.1  # Of the plain model's fuel.


def random_ring(seed, ports):
    """On one vessel, and with a rate for every lane."""
    case = random_timed_case(seed, ports=ports, corridor=True)
    vessel = case.services[0].vessel or case.vessels[0].vessel
    case = replace(
        case,
        services=(replace(case.services[0], vessel=vessel),),
        demand=tuple(replace(lane, rate=lane.rate or 300) for lane in case.demand),
    )
    return Ring(case, case.services, 0)


@for_seeds(10)
def test_no_bound_is_below_the_best_of_the_plain_model(seed):
    ring = random_ring(seed, (3, 4))
    bounds = [found.bound for found in islice(falling_bounds(ring, Budget()), 5)]
    best = timed_oracle.best_profit(ring.case)
    assert bounds or best == -math.inf
    assert bounds == sorted(bounds, reverse=True)
    assert min(bounds, default=math.inf) >= best - ERROR


@for_seeds(8)
def test_each_rotation_is_within_its_own_bound_at_any_prices(seed):
    ring, rng = random_ring(seed, (4, 5)), np.random.default_rng(seed)
    whole, profits = PortDecomposition(ring), {}
    for states in ring.corridor.every():
        try:
            best = evaluate_services(ring.case, ring.with_calls(states), Budget(), whole=False)
        except InfeasibleError:
            continue
        profits[states] = best.profit, best.sailings[0].ships
    first = whole.first_prices()
    assert first or not profits
    for states, (profit, ships) in profits.items():
        is_open = np.array([[own == state for state in STATES] for own in (BOTH, *states, BOTH)])
        descent = Descent(whole, first, choices := Choices(is_open, (ships, ships)))
        descent.cool(Temperatures(1 / 300, 1 / 300, 10), Budget())
        near = descent.prices
        far = replace(
            near,
            arc=near.arc + rng.normal(0, 500, near.arc.shape).astype(np.float32),
            call=near.call + rng.normal(0, 500, near.call.shape),
            origin_part=rng.random(len(near.origin_part)),
            hour=rng.uniform(0, 3) * near.hour,
        )
        assert min(whole.bound(near, choices), whole.bound(far, choices)) >= profit - 1e-3


def test_it_sees_that_a_call_makes_through_cargo_late(make_case):
    case = make_case(**THROUGH_CARGO)
    *_, last = islice(falling_bounds(Ring(case, case.services, 0), Budget()), 12)
    assert linerplan.solve(case).profit == 8_600
    assert 8_600 <= last.bound <= 8_620
    assert (last.states, last.ships) == ((SKIP, SKIP), 2)
