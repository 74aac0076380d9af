"""Cases whose optima an independent implementation established."""

import pytest

import linerplan
from tests.support.cases import reference

CORRIDORS = {
    "six-ports": 1_119_400,
    "tariff-8": 5_758_300,
    "tariff-12": 18_178_500,
    "tariff-60": 3_021_920_000,
    "tariff-200": 108_949_816_500,
    "asia-europe-7": 5_864_440,
    "asia-europe-12": 12_167_273,
    "asia-europe-30": 14_685_986,
    "asia-europe-45": 6_378_834,
    "west-africa-19": 1_082_731,
}
NETWORKS = {
    "baltic-network-empties": -14_536,
    "west-africa-network-empties": 4_437_995,
    "pacific-network-empties": -359_858,
}


@pytest.mark.parametrize("name", CORRIDORS)
def test_solve_proves_the_optimum(name):
    plan = linerplan.solve(linerplan.read_case(reference("cases", name)))
    assert plan.status == "optimal"
    assert plan.profit == pytest.approx(CORRIDORS[name], abs=1)


@pytest.mark.parametrize("name", NETWORKS)
def test_evaluate_reaches_the_optimum(name):
    plan = linerplan.evaluate(linerplan.read_case(reference("cases", name)))
    assert plan.status == "optimal"
    assert plan.profit == pytest.approx(NETWORKS[name], rel=1e-4)
    assert plan.bound == pytest.approx(NETWORKS[name], abs=1)
