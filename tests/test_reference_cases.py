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
TIMED_CORRIDORS = {"asia-europe-7-timed": 5_225_980, "west-africa-19-timed": 1_072_530}
SETTINGS = ({}, {"connections": "timetable"}, {"max_transshipments": 1})
TIMETABLES = {
    "west-africa-timetable": (3_928_125, 2_082_668, 3_928_125),
    "pacific-timetable": (-13_794_782, -25_470_357, -16_834_792),
    "europe-asia-timetable": (9_752_481, -32_801_658, -38_253_944),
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


@pytest.mark.lengthy
@pytest.mark.parametrize("name", TIMED_CORRIDORS)
def test_solve_proves_the_optimum_with_transit_limits(name):
    plan = linerplan.solve(linerplan.read_case(reference("cases", name)), time_limit=600)
    assert plan.status == "optimal"
    assert plan.profit == pytest.approx(TIMED_CORRIDORS[name], rel=1e-4)
    assert plan.bound >= TIMED_CORRIDORS[name] - 1


@pytest.mark.parametrize("setting", range(len(SETTINGS)))
@pytest.mark.parametrize("name", TIMETABLES)
def test_evaluate_reaches_the_optimum_on_a_given_timetable(name, setting):
    case = linerplan.read_case(reference("cases", name))
    plan = linerplan.evaluate(linerplan.change(case, set=SETTINGS[setting]))
    assert plan.status == "optimal"
    assert plan.profit == pytest.approx(TIMETABLES[name][setting], rel=1e-4)
    assert plan.bound == pytest.approx(TIMETABLES[name][setting], abs=1)
