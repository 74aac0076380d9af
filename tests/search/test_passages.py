"""Choosing each leg's passage by profit."""

import math
import random
from dataclasses import replace

import pytest

import linerplan
from linerplan.case.schema import Distance
from tests.support import oracle
from tests.support.cases import random_case
from tests.support.properties import assert_proves, for_seeds


@pytest.fixture
def canal_or_cape(make_case):
    """At 10 knots, a round trip takes two weeks by canal, and a week more for each leg round."""
    return make_case(
        ports="port / A / B",
        demand="origin,destination,volume,rate / A,B,100,1000",
        distances="origin,destination,distance,canal / A,B,1440,suez / A,B,3120,",
        vessels="vessel,capacity,daily_cost,min_speed,max_speed,suez_fee / V,100,1000,10,10,20000",
        services="service,rotation / S,A > B",
        settings="setting,value / empty_balance,off",
    )


def test_the_shortest_stays_the_default_and_warns_with_the_gain(canal_or_cape):
    plan = linerplan.evaluate(canal_or_cape)
    assert plan.profit == 100_000 - 2 * 20_000 - 2 * 7_000
    assert any("would earn 26,000 USD a week more" in warning for warning in plan.warnings)


@pytest.mark.parametrize(("count", "transits"), [(None, 0), (3, 1), (2, 2)])
def test_each_leg_goes_round_for_as_long_as_there_are_ships(canal_or_cape, count, transits):
    case = linerplan.change(canal_or_cape, set={"passages": "best", "vessels.count": count})
    corridor = linerplan.change(case, set={"services.rotation": None, "services.corridor": "A > B"})
    for plan in (linerplan.evaluate(case), linerplan.solve(corridor)):
        assert plan.profit == 100_000 - transits * 20_000 - (4 - transits) * 7_000
        assert sum(len(leg.canals) for leg in plan.services[0].legs) == transits
        assert plan.status == "optimal"
        assert not any("longer way" in warning for warning in plan.warnings)


def test_scenarios_share_the_passages_that_suit_their_mean_charter(canal_or_cape, make_case):
    case = make_case(
        scenarios="scenario,probability,target,value / dear,0.5,vessels.daily_cost,3000 / cheap,0.5,,"
    )
    case = linerplan.change(
        case, set={"passages": "best", "services.rotation": None, "services.corridor": "A > B"}
    )
    plan = linerplan.solve(case)
    assert [scenario.profit for scenario in plan.scenarios] == [
        100_000 - 4 * 21_000,
        100_000 - 4 * 7_000,
    ]
    assert plan.status == "optimal"


def with_dear_canals(seed, **options):
    case, rng = random_case(seed, **options), random.Random(seed)
    shortcuts = [
        Distance(
            origin=r.origin, destination=r.destination, distance=r.distance * 0.7, canal=("suez",)
        )
        for r in case.distances
        if not r.canal and rng.random() < 0.4
    ]
    return replace(
        case,
        distances=(*case.distances, *shortcuts),
        vessels=tuple(replace(v, suez_fee=rng.choice([100, 400, 1500])) for v in case.vessels),
        settings=replace(case.settings, passages="best", closed_canals=()),
    )


@for_seeds(40)
def test_evaluate_agrees_with_trying_every_passage(seed):
    case = with_dear_canals(seed, ports=(3, 4), fixed=1 + seed % 2, corridor=False, whole=False)
    assert_proves(oracle.best_profit(case), lambda: linerplan.evaluate(case))


@for_seeds(40)
def test_solve_agrees_with_trying_every_passage(seed):
    case = with_dear_canals(seed, ports=(2, 3), whole=False)
    assert_proves(oracle.best_profit(case), lambda: linerplan.solve(case))


@for_seeds(40)
def test_closing_a_canal_never_raises_the_profit(seed):
    case = with_dear_canals(seed, ports=(3, 5), tariff=False)
    closed = linerplan.change(case, set={"closed_canals": "suez"})
    try:
        profit = linerplan.solve(closed).profit
    except linerplan.InfeasibleError:
        assert oracle.best_profit(closed) == -math.inf
    else:
        assert linerplan.solve(case).bound >= profit - 1e-3


@pytest.mark.compiles
def test_design_opens_a_service_that_pays_only_round_the_cape(canal_or_cape):
    changes = {"vessels.suez_fee": 60_000, "vessels.count": 4}
    case = linerplan.change(canal_or_cape, set=changes)
    assert linerplan.design(case, fresh=True, iterations=2000).services == ()
    case = linerplan.change(case, set={"passages": "best"})
    assert linerplan.design(case, fresh=True, iterations=2000).profit == 100_000 - 4 * 7_000
