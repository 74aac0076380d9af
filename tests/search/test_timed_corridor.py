"""The method for a timed corridor: tabu search, program and dual bound together."""

from dataclasses import replace
from itertools import islice

import pytest

import linerplan
from linerplan.budget import Budget
from linerplan.search import timed_corridor
from linerplan.search.best_first import take_best_first
from linerplan.search.corridor.dual import branching
from linerplan.search.corridor.ring import Ring
from linerplan.search.corridor.tabu_search import shortlist
from linerplan.search.corridor.untimed_program import UntimedProgram
from linerplan.search.incumbent import Incumbent
from tests.support.properties import for_seeds
from tests.support.timed_cases import THROUGH_CARGO, random_timed_case

pytestmark = pytest.mark.compiles


@pytest.fixture
def as_if_long(monkeypatch):
    """Every corridor gets the method, and two steps of the dual bound. They are listed as they start."""
    every, started = branching.falling_bounds, []

    def two_steps(ring, budget):
        started.append(ring)
        return islice(every(ring, budget), 2)

    monkeypatch.setattr(branching, "falling_bounds", two_steps)
    monkeypatch.setattr(timed_corridor, "_QUICK_SWITCHES", -1)
    monkeypatch.setattr(timed_corridor, "_PATIENCE", 1)
    monkeypatch.setattr("linerplan.search.one_corridor._FEW_ROTATIONS", 0)
    return started


@pytest.mark.parametrize("workers", [1, 2])
@for_seeds(4)
def test_it_proves_what_enumeration_does(seed, workers, as_if_long, clock):
    case = random_timed_case(seed, ports=(4, 5), corridor=True)
    case = replace(
        case,
        ports=tuple(replace(port, lease_cost=200) for port in case.ports),
        demand=tuple(replace(lane, required=False) for lane in case.demand),
        vessels=tuple(replace(vessel, count=None) for vessel in case.vessels),
        services=(replace(case.services[0], ships=None),),
    )
    listed, plan = linerplan.solve(case, method="enumerate"), linerplan.solve(case, workers=workers)
    assert (listed.status, plan.status) == ("optimal", "optimal")
    assert plan.profit == pytest.approx(listed.profit, rel=1e-4)


def test_one_worker_has_a_plan_before_it_turns_to_the_bound(make_case, as_if_long, clock):
    before_the_bound = []

    def note(progress):
        if not as_if_long:
            before_the_bound.append(progress.profit)

    plan = linerplan.solve(make_case(**THROUGH_CARGO), workers=1, progress=note)
    assert as_if_long
    assert before_the_bound[-1] == pytest.approx(8_600) == plan.profit


def test_a_good_start_is_kept_when_time_runs_out_on_an_overstated_rival(make_case, clock):
    """Without limits, calling everywhere seems to earn 12,600."""
    case, told = make_case(**THROUGH_CARGO), []
    ring, budget = Ring(case, case.services, 0), Budget.of(60)
    (start,) = shortlist(ring, 1, budget)

    class Slow(Incumbent):
        def offer(self, *arguments):
            clock.now += 60
            return super().offer(*arguments)

    incumbent = Slow(case, Budget())
    bound = take_best_first(
        incumbent, UntimedProgram(ring), budget, lambda profit, _: told.append(profit), start
    )
    assert (incumbent.profit, bound) == (8_600, pytest.approx(12_600, rel=1e-5))
    assert max(told, default=0) <= 8_600
