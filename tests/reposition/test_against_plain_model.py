"""The dated plan against a plain day-by-day program, the reference case and the weekly plan."""

from dataclasses import replace
from datetime import timedelta
from unittest.mock import patch

import pytest

import linerplan
from benchmarks.depots import depots_case
from benchmarks.plain_dated import plain_cost
from linerplan.repositioner import search
from tests.support.cases import reference
from tests.support.dated import START, random_dated_case
from tests.support.facts import with_link_types
from tests.support.properties import for_seeds

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")


@pytest.mark.parametrize("whole", [True, False])
@for_seeds(40)
def test_the_cost_is_the_least(whole, seed):
    case = random_dated_case(seed, whole=whole)
    plan, best = linerplan.reposition(case), plain_cost(case, whole=whole)
    assert plan.cost == pytest.approx(best, rel=1e-6, abs=0.02)
    assert plan.bound <= best + 0.02
    assert plan.cost == pytest.approx(sum(plan.costs.lines().values()))
    assert sum(x.volume for x in plan.shortages) == pytest.approx(sum(x.short for x in plan.stocks))
    assert not whole or all(order.volume % 1 == 0 for order in plan.orders)


@pytest.mark.parametrize("whole", [True, False])
@for_seeds(12)
def test_the_method_for_large_cases_brackets_the_least_cost(whole, seed):
    case = random_dated_case(seed, whole=whole)
    with patch.object(search, "SMALL_ARCS", 0):
        plan = linerplan.reposition(case)
    assert plan.bound - 0.02 <= plain_cost(case, whole=whole) <= plan.cost + 0.02


@pytest.mark.parametrize("whole", [True, False])
@for_seeds(10)
def test_both_methods_with_links_by_type(whole, seed):
    case = with_link_types(random_dated_case(seed, whole=whole), seed)
    best = plain_cost(case, whole=whole)
    assert linerplan.reposition(case).cost == pytest.approx(best, rel=1e-6, abs=0.02)
    with patch.object(search, "SMALL_ARCS", 0):
        plan = linerplan.reposition(case)
    assert plan.bound - 0.02 <= best <= plan.cost + 0.02


def test_the_method_for_large_cases_comes_within_a_thousandth(monkeypatch):
    monkeypatch.setattr(search, "SMALL_ARCS", 0)
    case = depots_case(16, days=35)
    plan, best = linerplan.reposition(case), plain_cost(case)
    assert 0.999 * best <= plan.bound <= best + 0.02 <= plan.cost <= 1.001 * best


def test_the_shortest_time_still_gives_a_plan_that_moves_boxes():
    case = depots_case(16, days=35)
    plan = linerplan.reposition(case, time_limit=1e-6)
    assert plan.status == "feasible"
    assert plan.cost < 0.9 * linerplan.reposition(replace(case, voyages=(), aboard=())).cost


@for_seeds(20)
def test_serving_first_keeps_the_orders_and_adds_no_shortage(seed):
    case = random_dated_case(seed)
    case = replace(
        case, forecast=tuple(replace(x, destination=None, transit_days=None) for x in case.forecast)
    )
    held = linerplan.reposition(case)
    served = linerplan.reposition(linerplan.change(case, set={"hold_back": "no"}))
    assert served.orders == held.orders
    assert served.costs.shortage <= held.costs.shortage
    assert served.cost >= held.cost - 0.02


def test_the_reference_case():
    """Its figure is in fractions of a box. Whole ones cost 114 more."""
    case = linerplan.read_case(reference("cases", "depots-12"))
    assert plain_cost(case) == pytest.approx(1_267_003)
    plan = linerplan.reposition(case)
    assert plan.status == "optimal"
    assert 1_267_003 - 0.01 <= plan.bound <= plan.cost <= 1_267_003 * 1.0001


def test_the_middle_weeks_are_those_of_the_steady_plan(make_case):
    case = make_case(
        ports="port,load_cost,unload_cost,lease_cost,storage_cost,utc_offset,pickup_days,return_days"
        " / A,40,40,900,70,8,3,2 / B,50,50,900,70,0,1,6 / C,30,30,900,70,-5,0,0",
        demand="origin,destination,volume,rate / A,B,300,900 / B,A,100,500 / A,C,120,900 / C,B,50,700",
        distances="origin,destination,distance / A,B,3000 / B,C,1500 / C,A,4000",
        vessels="vessel,capacity,min_speed,max_speed / V,450,10,18",
        services="service,ships,rotation / Loop,4,A > B > C",
        settings="setting,value / start_date,2027-01-04 / horizon_days,280",
    )
    steady, dated = linerplan.evaluate(case), linerplan.reposition(case)
    first, last = (str(START + timedelta(weeks=week)) for week in (14, 26))

    def weekly(port, action):
        middle = (x for x in dated.orders if first <= x.date < last)
        return sum(x.volume for x in middle if (x.port, x.action) == (port, action)) / 12

    assert sum(flow.volume for flow in steady.empties) == 320
    for port in steady.ports:
        assert weekly(port.port, "load") == pytest.approx(port.boxes[0].shipped_out)
        assert weekly(port.port, "discharge") == pytest.approx(port.boxes[0].shipped_in)
        assert weekly(port.port, "lease") == pytest.approx(port.leased)
    assert not dated.shortages
    rooms = {(call.port, call.room) for call in dated.calls}
    assert rooms == {(leg.origin, 450 - leg.laden) for leg in steady.services[0].legs}


def test_a_solved_rotation_goes_on_to_dated_orders(cli, tmp_path):
    rotation = "KRPUS > CNSHA > SGSIN > NLRTM > DEHAM"
    saved = tmp_path / "plan.json"
    weekly = cli(
        "evaluate", "example:asia-europe", "--rotation", rotation, "--json", "--out", saved
    ).json

    def calls(start):
        done = cli(
            "reposition",
            "example:asia-europe",
            "--services",
            saved,
            "--set",
            f"start_date={start}",
            "--json",
        )
        assert done.json["horizon_days"] == max(84, 14 * weekly["services"][0]["ships"])
        return {
            (x["ship"], x["port"], x["date"]) for x in done.json["calls"] if "2027-02" in x["date"]
        }

    february = calls("2027-01-04")
    assert {port for _, port, _ in february} == set(rotation.split(" > "))
    assert len(february) == 5 * 4
    assert calls("2027-01-13") == february


def planned_twice(monkeypatch, seconds):
    monkeypatch.setattr(search, "SMALL_ARCS", 0)
    case = depots_case(16, days=35)
    first = linerplan.reposition(case, time_limit=seconds)
    return first, linerplan.reposition(case, previous=first, time_limit=seconds)


def test_a_large_plan_made_again_in_no_time_is_no_worse(monkeypatch):
    first, again = planned_twice(monkeypatch, 1e-6)
    assert again.cost <= first.cost * 1.0005


def test_a_large_plan_made_again_with_time_is_no_worse_and_changes_little(monkeypatch):
    first, again = planned_twice(monkeypatch, 600)
    assert again.cost <= first.cost * 1.0005
    changed = sum(abs(x.volume - x.before) for x in again.order_changes)
    assert changed <= 0.01 * sum(x.volume for x in first.orders)
