"""The MIP, the paper's enumeration and a plain independent model agree on random cases."""

import math

import linerplan
from tests.support import oracle
from tests.support.cases import random_case
from tests.support.properties import assert_proves, for_seeds


@for_seeds(120)
def test_both_methods_find_the_optimum_of_the_plain_model(seed):
    case = random_case(seed, ports=(2, 4))
    best = oracle.best_profit(case)
    assert_proves(best, lambda: linerplan.solve(case))
    assert_proves(best, lambda: linerplan.solve(case, method="enumerate"))


@for_seeds(60)
def test_the_mip_agrees_with_enumeration_on_longer_corridors(seed):
    case = random_case(seed, ports=(5, 7))
    try:
        best = linerplan.solve(case, method="enumerate").bound
    except linerplan.InfeasibleError:
        best = -math.inf
    assert_proves(best, lambda: linerplan.solve(case))


@for_seeds(30)
def test_transshipment_between_two_calls_of_a_corridor_is_exact(seed):
    case = random_case(seed, ports=(5, 5), hubs=1, whole=False)
    assert_proves(oracle.best_profit(case), lambda: linerplan.solve(case))
