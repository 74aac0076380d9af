"""Corridors among other services."""

import math
from dataclasses import replace

import pytest

import linerplan
from linerplan.case.schema import Service
from tests.support import oracle
from tests.support.cases import random_case
from tests.support.properties import (
    assert_claims_no_more,
    assert_proves,
    for_seeds,
    plan_or_refusal,
)


@for_seeds(50)
def test_one_corridor_among_fixed_services_is_exact(seed):
    case = random_case(seed, ports=(3, 4), hubs=0.8, fixed=1 + seed % 2, tariff=False)
    assert_proves(oracle.best_profit(case), lambda: linerplan.solve(case))


@for_seeds(25)
def test_the_tariff_across_services_claims_no_more_than_it_knows(seed):
    case = random_case(seed, ports=(3, 4), hubs=0.8, fixed=1)
    best = oracle.best_profit(case)
    assert_proves(best, lambda: linerplan.solve(case, method="enumerate"))
    if all(lane.rate is not None for lane in case.demand):
        assert_proves(best, lambda: linerplan.solve(case))
    elif plan := plan_or_refusal(best, lambda: linerplan.solve(case)):
        assert_claims_no_more(plan, best)


@for_seeds(25)
def test_several_corridors_end_where_neither_can_gain_alone(seed):
    case = random_case(seed, ports=(4, 4), hubs=0.8, tariff=False)
    case = replace(
        case, services=(*case.services, Service(service="Second", corridor=("A", "C", "D")))
    )
    try:
        plan = linerplan.solve(case)
    except linerplan.InfeasibleError:
        assert oracle.best_profit(case) == -math.inf
        return
    assert (plan.status, plan.bound) == ("feasible", None)
    for held in (0, 1):
        services, sailed = list(case.services), plan.services[held]
        services[held] = replace(
            services[held], corridor=(), rotation=sailed.rotation, vessel=sailed.vessel
        )
        alone = oracle.best_profit(replace(case, services=tuple(services)))
        assert plan.profit == pytest.approx(alone, rel=1e-4, abs=1e-3)


def test_a_corridor_calls_at_a_hub_for_what_the_feeder_brings(make_case):
    tables = {
        "ports": "port,call,call_cost,transship_cost / A,,, / H,optional,500,10 / B,,, / F,,,",
        "demand": "origin,destination,volume,rate / F,B,20,100",
        "distances": "origin,destination,distance / A,H,100 / H,B,100 / F,H,50",
        "settings": "setting,value / empty_balance,off",
        "services": "service,corridor,rotation / Trunk,A > H > B, / Feeder,,F > H",
    }
    case = make_case(**tables)
    plan = linerplan.solve(case)
    assert (plan.status, plan.profit) == ("optimal", 20 * (100 - 10) - 500 - 500)
    assert [(r.service, r.board, r.leave) for r in plan.cargo[0].path] == [
        ("Feeder", "F", "H"),
        ("Trunk", "H", "B"),
    ]
    cheap = linerplan.solve(linerplan.change(case, set={"demand.rate": 30}))
    assert cheap.services[0].rotation == ("A", "B")
