"""However little time there is, rounding to whole boxes loses only a few of them."""

import math
import random

import pytest

import linerplan
from linerplan.budget import Budget
from linerplan.flow import whole
from linerplan.flow.solver import MipResult
from linerplan.search.fixed_rotations import evaluate_services
from tests.support import oracle
from tests.support.cases import random_case
from tests.support.properties import for_seeds, plan_or_refusal


@pytest.fixture
def no_time_to_search(monkeypatch):
    """As on a machine so busy that every integer program is cut off before it finds anything."""
    solve = whole._solve

    def cut_off(solver, budget, *, insist):
        nothing = MipResult(None, -math.inf, math.inf, False)
        return solve(solver, budget, insist=True) if insist else nothing

    monkeypatch.setattr(whole, "_solve", cut_off)


def assert_floor_is_close(case):
    """Within two of the dearest boxes of a random case, at a rate of 700 and a penalty of 80."""
    best = oracle.best_profit(case)
    if plan := plan_or_refusal(best, lambda: linerplan.evaluate(case)):
        assert best - 2 * 780 <= plan.profit <= best + 1e-3


def crowded(make_case, *, lease, required):
    """Two box sizes on three full services, so that the best flows split many boxes."""
    rng, ports = random.Random(3), "ABCDEF"
    lanes = [
        f"{a},{b},{rng.randint(20, 90)},{rng.randint(500, 1500) * slots},{kind},"
        + (required if rng.random() < 0.2 else "")
        for a in ports
        for b in ports
        for kind, slots in (("20", 1), ("40", 2))
        if a != b
    ]
    return make_case(
        ports=" / ".join(["port,transship_cost,lease_cost", *(f"{p},60,{lease}" for p in ports)]),
        demand=" / ".join(["origin,destination,volume,rate,box_type,required", *lanes]),
        distances="origin,destination,distance / A,B,90 / B,C,90 / C,D,90 / D,E,90 / E,F,90",
        box_types="box_type,slots / 20,1 / 40,2",
        vessels="vessel,capacity,max_speed / V,487,20",
        services="service,vessel,rotation / S,V,A > B > D > E / T,V,B > C > F > E / U,V,A > C > D > F",
    )


@pytest.mark.parametrize("required", ["no", "yes"])
@pytest.mark.parametrize("lease", ["", "700"])
def test_the_floor_is_within_a_few_boxes(make_case, no_time_to_search, lease, required):
    case = crowded(make_case, lease=lease, required=required)
    split = evaluate_services(case, case.services, Budget(), whole=False)
    assert (split.stowage.cargo.volume % 1).any()
    plan = linerplan.evaluate(case, time_limit=1e-6)
    assert split.profit - 10 * 3000 <= plan.profit <= split.profit


@for_seeds(60)
def test_the_floor_passes_the_audit_and_never_beats_the_optimum(no_time_to_search, seed):
    case = random_case(seed, ports=(4, 6), hubs=0.8, fixed=2, corridor=False, whole=True)
    assert_floor_is_close(case)


def test_a_slot_on_every_leg_is_worth_what_solving_again_shows(make_case):
    """Half of one more slot is used before the lane runs out, so its price per slot overstates."""
    case = make_case(
        ports="port / A / B",
        demand="origin,destination,volume,rate / A,B,10.5,100",
        distances="origin,destination,distance / A,B,100",
        vessels="vessel,capacity,max_speed / V,10,20",
        services="service,rotation / S,A > B",
        settings="setting,value / empty_balance,off",
    )
    assert linerplan.evaluate(case).services[0].slot_value == 50
