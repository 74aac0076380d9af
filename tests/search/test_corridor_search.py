"""The corridor's searches: which of them runs, and what is done once HiGHS does not stop."""

import math
import threading
from unittest.mock import Mock

import pytest

from linerplan.budget import Budget
from linerplan.flow.branch_and_bound import BranchAndBound
from linerplan.flow.evaluator import evaluate_sailings
from linerplan.search.corridor.ring import Ring
from linerplan.search.corridor.tabu_search import TabuSearch, shortlist
from linerplan.search.corridor.untimed_program import UntimedProgram
from linerplan.service.rotation import OUT


@pytest.fixture
def ring(make_case):
    """A > C and D > B have no rate, and how far they ride depends on the calls."""
    case = make_case(
        ports="port,call_cost / A,500 / B,500 / C,500 / D,500",
        demand="origin,destination,volume,rate,max_transit_days / A,D,50,900,6 / A,C,20,,9 / D,B,30,,",
        distances="origin,destination,distance / A,B,400 / B,C,500 / C,D,300 / A,C,700 / B,D,650 / A,D,950",
        vessels="vessel,capacity,daily_cost,max_speed,design_speed,fuel_per_day / V,100,900,20,15,5",
        services="service,vessel,corridor / S,V,A>B>C>D",
        settings="setting,value / empty_balance,off / rate_per_mile,0.5",
    )
    return Ring(case, case.services, 0)


def test_lanes_priced_by_the_mile_leave_the_tabu_search_on(ring):
    assert shortlist(ring, 1, Budget())


def test_the_tabu_search_pays_such_lanes_for_the_miles_of_each_rotation(ring):
    (tabu := TabuSearch(ring)).run_round(Budget(), lambda: None)
    assert len(tabu.trips) > 3
    for trip in tabu.trips.values():
        exact = evaluate_sailings(ring.case, [trip.sailing], Budget(), whole=False)
        assert trip.profit == pytest.approx(exact.profit)


def test_a_model_whose_thread_was_left_is_never_touched_again(ring, monkeypatch):
    search, budget, release = UntimedProgram(ring), Budget().stoppable(), threading.Event()
    monkeypatch.setattr(BranchAndBound, "solve", lambda *_, **__: release.wait())
    monkeypatch.setattr("linerplan.search.corridor.untimed_program._GRACE_SECONDS", 0)
    try:
        search.next_best(budget, 0, -math.inf, lambda *_: budget.stop())
        search.solver = solver = Mock()
        search.exclude(ring.prefer(OUT))
        search.sharpen(15.0)
    finally:
        release.set()
    assert search.next_best(Budget(), 0, -math.inf, lambda *_: None) is None
    assert not solver.mock_calls
