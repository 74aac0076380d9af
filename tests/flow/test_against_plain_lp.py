"""The evaluator agrees with a plain arc model on random networks, with empties and box types."""

import math

import pytest

import linerplan
from tests.support import oracle
from tests.support.cases import random_case
from tests.support.properties import assert_proves, for_seeds


def network(seed, **options):
    return random_case(seed, ports=(3, 6), hubs=0.8, fixed=1 + seed % 3, corridor=False, **options)


@for_seeds(200)
def test_profit_is_that_of_the_plain_model(seed):
    case = network(seed)
    assert_proves(oracle.best_profit(case), lambda: linerplan.evaluate(case))


@for_seeds(40)
def test_one_more_slot_is_worth_what_the_plan_says(seed):
    case = network(seed, whole=False)
    try:
        plan = linerplan.evaluate(case)
    except linerplan.InfeasibleError:
        assert oracle.best_profit(case) == -math.inf
        return
    miles = [[leg.distance for leg in service.legs] for service in plan.services]
    base = oracle.flow_profit(case, plan.services, miles, False)
    for s, service in enumerate(plan.services):
        for i, leg in enumerate(service.legs):
            gain = oracle.flow_profit(case, plan.services, miles, False, [(s, i)]) - base
            assert leg.slot_value == pytest.approx(gain, abs=0.01)


def test_one_more_empty_is_worth_what_the_plan_says(six_ports):
    plan = linerplan.solve(six_ports)
    for port, given in zip(plan.ports, six_ports.ports, strict=True):
        more = linerplan.change(six_ports, set={f"ports.empties[{port.port}]": given.empties + 1})
        assert (
            port.empty_value
            == linerplan.evaluate(more, plan.services[0].rotation).profit - plan.profit
        )
