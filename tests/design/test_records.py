"""LINERLIB's instances, with and without their transit limits."""

from collections import Counter

import pytest

import linerplan
from tests.support.cases import ROOT, reference

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")


def instance(name, transit_limits=True):
    case = linerplan.import_linerlib(reference("linerlib"), name, transit_limits=transit_limits)
    return linerplan.change(case, set={"max_calls_per_port": 3}) if name == "Baltic" else case


def test_limits_are_the_revised_ones_where_there_are_any():
    def limits(file):
        rows = [
            line.split("\t") for line in (reference("linerlib") / file).read_text().splitlines()
        ]
        return [float(row[4]) for row in rows[1:]]

    assert limits("Demand_Pacific_tt.csv") != limits("Demand_Pacific.csv")
    for name, file in [
        ("Pacific", "Pacific_tt"),
        ("Baltic", "Baltic"),
        ("WorldSmall_Fixed_Sep", "WorldSmall_tt"),
    ]:
        case = instance(name)
        assert [lane.max_transit_days for lane in case.demand] == limits(f"Demand_{file}.csv")
        assert {port.connection_hours for port in case.ports} == {48}
    assert sum(lane.volume for lane in case.demand) == pytest.approx(138_247, abs=1)
    assert not instance("Baltic", transit_limits=False).boxes_feel_the_clock


@pytest.mark.compiles
@pytest.mark.parametrize(
    ("name", "transit_limits", "record"),
    [("Baltic", False, 290_000), ("Baltic", True, 284_000), ("WAF", False, 6_000_000)],
)
def test_the_small_records_fall(name, transit_limits, record):
    assert linerplan.design(instance(name, transit_limits), iterations=100_000).profit > record


@pytest.mark.parametrize(
    ("name", "record"), [("Baltic", 0.284e6), ("WAF", 6e6), ("Mediterranean", -2.08e6)]
)
def test_the_kept_networks_can_be_sailed_and_beat_the_records_with_limits(name, record):
    case = instance(name)
    plan = linerplan.evaluate(
        case, services=ROOT / "benchmarks" / "networks" / name, time_limit=1e-6
    )
    assert plan.profit > record
    for service in plan.services:
        assert len(service.rotation) <= 20 and service.ships <= 18
        assert max(Counter(service.rotation).values()) <= case.settings.max_calls_per_port
