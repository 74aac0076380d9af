"""With transit limits, windows and connections, every command agrees with a plain second model."""

import math
from dataclasses import replace
from functools import partial

import pytest

import linerplan
from linerplan.case.schema import Change
from tests.support import timed_oracle
from tests.support.oracle import choices
from tests.support.properties import for_seeds, plan_or_refusal
from tests.support.timed_cases import random_timed_case

ERROR = 0.1  # Of the plain model's fuel.


def assert_agrees(case, plan_it, futures=None, *, proven=True):
    """Times are compared to the minute, so a plan may earn what a minute's lateness would."""
    best = timed_oracle.best_profit(case, futures)
    if not (plan := plan_or_refusal(best, lambda: plan_it(case, workers=1))):
        return
    if plan.profit > best + ERROR:
        assert plan.profit <= timed_oracle.best_profit(case, futures, late_hours=1 / 60) + ERROR
    assert plan.bound is None or plan.bound >= best - ERROR
    assert plan.status == "optimal" or not proven
    if plan.status == "optimal":
        assert plan.bound is not None
        assert plan.profit >= best - 1e-4 * abs(best) - ERROR


def plain_passages(case):
    """Costs by the mile on open passages are beyond the proofs for scenarios and for networks."""
    return not (case.boxes_feel_the_passage and case.settings.passages == "best")


@for_seeds(50)
def test_evaluate_is_exact_on_given_timetables(seed):
    case = random_timed_case(seed, ports=(3, 5), fixed=1 + seed % 3, windows="all")
    assert_agrees(case, linerplan.evaluate)


@for_seeds(10)
def test_evaluate_chooses_the_best_blank_times_and_ships(seed):
    assert_agrees(random_timed_case(seed, fixed=1 + seed % 2), linerplan.evaluate)


@for_seeds(3)
def test_both_methods_choose_the_best_calls_ships_and_timetable(seed):
    case = random_timed_case(seed, corridor=True)
    assert_agrees(case, linerplan.solve)
    assert_agrees(case, partial(linerplan.solve, method="enumerate"))


@for_seeds(3)
def test_solve_beside_a_fixed_service(seed):
    case = random_timed_case(seed, ports=(3, 3), corridor=True, fixed=1)
    has_rates = all(lane.rate is not None for lane in case.demand)
    assert_agrees(case, linerplan.solve, proven=has_rates and plain_passages(case))


@for_seeds(3)
def test_rank_gives_each_rotation_its_best_timetable(seed):
    case, best = random_timed_case(seed, ports=(3, 3), corridor=True), {}
    for services in choices(case):
        profit = timed_oracle.fixed_profit(case, services)
        if profit > best.get(services[0].rotation, -math.inf):
            best[services[0].rotation] = profit
    if not best:
        with pytest.raises(linerplan.InfeasibleError):
            linerplan.rank(case, all=True)
        return
    ranking = linerplan.rank(case, all=True)
    assert ranking.status == "optimal"
    profits = {row.rotation: row.profit for row in ranking.rotations}
    assert profits == pytest.approx(best, rel=1e-4, abs=ERROR)


def with_a_boom(case):
    """The case with two scenarios, and each of them as a case of its own."""
    changes = (
        Change(scenario="usual", probability=0.6),
        Change(scenario="boom", probability=0.4, target="demand.volume", factor=3),
        Change(scenario="boom", target="fuel_price", factor=2),
    )
    boom = replace(
        case,
        demand=tuple(replace(lane, volume=3 * lane.volume) for lane in case.demand),
        settings=replace(case.settings, fuel_price=2 * case.settings.fuel_price),
    )
    return replace(case, scenarios=changes), [(0.6, case), (0.4, boom)]


@for_seeds(5)
def test_one_timetable_serves_every_scenario(seed):
    case, futures = with_a_boom(random_timed_case(seed, ports=(3, 3), fixed=1))
    assert_agrees(case, linerplan.evaluate, futures, proven=plain_passages(case))


def test_the_timetable_for_the_average_is_not_taken_as_proven_for_the_scenarios(clock):
    clock.a_look = 60 / 300
    case, futures = with_a_boom(random_timed_case(8, ports=(3, 3), corridor=True))
    assert_agrees(case, linerplan.solve, futures, proven=False)


@for_seeds(5)
def test_a_saved_plan_earns_as_much_again_in_no_time(seed):
    case = random_timed_case(seed, fixed=1 + seed % 2)
    try:
        saved = linerplan.evaluate(case)
    except linerplan.InfeasibleError:
        assert timed_oracle.best_profit(case) == -math.inf
        return
    again = linerplan.evaluate(case, services=saved, time_limit=1e-6)
    assert again.profit >= saved.profit - 0.05
