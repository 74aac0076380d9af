"""Comparisons, against cases worked by hand."""

import random
from dataclasses import replace
from itertools import combinations

import openpyxl
import pytest

import linerplan
from linerplan import compare
from linerplan.report.registry import digest_of
from linerplan.report.results.comparison import whole_changes
from linerplan.studies.compare.services import call_changes, matched
from linerplan.studies.compare.types import Pair
from tests.support.cases import ROOT, write_tables

RELEASED = ROOT / "tests" / "released" / "1" / "plan.json"
LINE = {
    "ports": "port,call_cost,lease_cost,transship_cost,call"
    " / A,100,10,0,required / B,500,10,0,optional / C,100,10,0,required",
    "distances": "origin,destination,distance / A,B,100 / B,C,100 / A,C,200",
    "demand": "origin,destination,volume,rate,contract / A,C,10,100,Acme / A,C,5,100,Bolt / A,B,8,100,Acme",
    "settings": "setting,value / empty_balance,off",
}


@pytest.fixture
def line(tmp_path):
    return lambda name="line", **tables: write_tables(tmp_path / name, **LINE | tables)


@pytest.fixture(scope="module")
def plan(six_ports):
    return linerplan.solve(six_ports)


def test_a_dearer_call_is_dropped_with_its_cargo(cli, line):
    """B brings 800 for a call of 500. At 900 it goes, and the line is 300 the poorer."""
    found = cli("compare", line(), "--set", "ports.call_cost[B]=900", "--json").json
    assert (found["a"]["profit"], found["b"]["profit"], found["gain"]) == (1600, 1300, -300)
    changes = {name: x["change"] for name, x in found["lines"].items() if x["change"]}
    assert changes == {"revenue": -800, "port_calls": 500}
    assert [(x["port"], x["change"]) for x in found["calls"]] == [("B", "dropped")]
    assert [(x["destination"], x["volume"]["change"]) for x in found["cargo"]] == [("B", -8)]
    assert (found["cargo_won"], found["cargo_lost"], found["within_gaps"]) == (0, 8, False)


def test_lanes_are_matched_by_what_they_are_and_not_by_row(line):
    demand = (
        "origin,destination,volume,rate,contract / A,B,8,100,Acme / A,C,7,100,Bolt / A,C,8,100,Acme"
    )
    found = compare(line(), line("other", demand=demand))
    assert {x.contract: x.volume.change for x in found.cargo} == {"Acme": -2, "Bolt": 2}
    unnamed = "origin,destination,volume,rate / A,B,8,100 / A,C,15,100"
    assert compare(line(), line("unnamed", demand=unnamed)).cargo == ()


def test_a_link_in_place_of_a_call(line):
    """8 boxes at 20 each replace a call of 500."""
    links = "origin,destination,cost / C,B,20"
    found = compare(line(), line("linked", links=links))
    assert found.gain == 340
    assert [(x.laden.change, x.cost.change) for x in found.links] == [(8, 160)]
    assert (found.cargo_won, found.cargo_lost) == (0, 0)


def test_empties_are_leased_when_that_becomes_cheaper_than_moving_them(line):
    case = line(
        ports="port,lease_cost,empty_load_cost / A,50,0 / C,50,20",
        distances="origin,destination,distance / A,C,200",
        demand="origin,destination,volume,rate / A,C,10,100",
        settings="setting,value / empty_balance,cargo",
    )
    found = compare(case, set={"ports.lease_cost": 5})
    assert found.gain == 150
    assert [(x.origin, x.volume) for x in found.empties] == [("C", Pair(10, 0, -10))]
    assert {x.port: (x.leased.change, x.stored.change) for x in found.ports} == {
        "A": (10, 0),
        "C": (0, 10),
    }


def test_a_second_ship_halves_the_speed_and_doubles_the_days(line):
    case = line(
        ports="port,lease_cost,stay_hours / A,0,0 / C,0,0",
        distances="origin,destination,distance / A,C,1680",
        demand="origin,destination,volume,rate / A,C,10,100",
        vessels="vessel,capacity,min_speed,max_speed,design_speed,fuel_per_day / V,50,5,25,20,10",
        services="service,vessel,ships,rotation / S,V,1,A > C",
        settings="setting,value / empty_balance,off / fuel_price,1",
    )
    found = compare(case, set={"services.ships": 2})
    ((service,), (lane,)) = found.services, found.cargo
    assert (service.a.speed, service.b.speed) == pytest.approx((20, 10))
    assert found.totals["ships"] == Pair(1, 2, 1)
    assert lane.transit_days == Pair(3.5, 7, 3.5)


def loop(plan, ports, name="S"):
    return replace(plan.services[0], service=name, rotation=tuple(ports), legs=())


@pytest.mark.parametrize(
    ("old", "new", "changes"),
    [
        ("ABCD", "CDAB", []),
        ("ABCDE", "ACDEB", [("B", "moved")]),
        ("ABCDB", "ABCDE", [("B", "dropped"), ("E", "added")]),
    ],
)
def test_calls(plan, old, new, changes):
    assert [(x.port, x.change) for x in call_changes(loop(plan, old), loop(plan, new))] == changes


def test_the_calls_changed_are_as_few_as_enumeration_finds(plan):
    rng = random.Random(1)
    for _ in range(100):
        old, new = (rng.choices("ABCD", k=rng.randint(2, 6)) for _ in range(2))
        turns = [new[i:] + new[:i] for i in range(len(new))]
        most = max(
            n
            for n in range(7)
            if any(set(combinations(old, n)) & set(combinations(turn, n)) for turn in turns)
        )
        found = [x.change for x in call_changes(loop(plan, old), loop(plan, new))]
        assert len(found) - found.count("added") == len(old) - most
        assert len(found) - found.count("dropped") == len(new) - most


def test_services_are_matched_by_name_and_then_by_likeness(plan):
    old = [loop(plan, "ABC", "one"), loop(plan, "DEFG", "two"), loop(plan, "HX", "three")]
    new = [loop(plan, "HY", "x"), loop(plan, "DEF", "y"), loop(plan, "DEFG", "one")]
    names = [tuple(s and s.service for s in match) for match in matched(old, new)]
    assert names == [("one", "one"), ("two", "y"), ("three", None), (None, "x")]


@pytest.mark.parametrize(
    ("room", "within", "said"),
    [(299, False, "beyond"), (301, True, "within"), (None, None, "not proven")],
)
def test_the_poorer_plans_gap_decides_whether_the_order_is_sure(line, room, within, said):
    richer = linerplan.solve(line()).with_bound(9999)
    poorer = linerplan.evaluate(line(), "A > C").with_bound(room and 1300 + room)
    for found in (compare(poorer, richer), compare(richer, poorer)):
        assert found.within_gaps is within
        assert said in dict(digest_of(found).facts)["Verdict"]


def test_rounded_changes_still_add_up(plan):
    lines = dict.fromkeys(("fuel", "charter", "canals"), Pair(0, 0.4, 0.4))
    found = replace(compare(plan, plan), lines=lines | {"links": Pair(0, 0, 0)}, gain=1.2)
    assert sorted(whole_changes(found).values()) == [0, 0, 0, 1]
    assert whole_changes(found)["Links"] == 0


def test_a_released_plan_equals_itself_in_every_form(cli, tmp_path):
    outputs = [f"--out={tmp_path / name}" for name in ("c.xlsx", "c.html", "tables")]
    found = cli("compare", RELEASED, RELEASED, "--json", *outputs).json
    assert [found[key] for key in ("gain", "calls", "cargo", "empties")] == [0, [], [], []]
    *lines, total = list(openpyxl.load_workbook(tmp_path / "c.xlsx")["profit"].values)[1:]
    assert sum(row[1] for row in lines) == pytest.approx(total[1])
    assert total[1] == pytest.approx(linerplan.read_plan(RELEASED).profit)


def test_scenarios_are_compared_by_their_averages(line):
    """With B's 8 boxes at 4 half the time, it brings 600 on average, not 800."""
    scenarios = "scenario,probability,target,factor / low,0.5,demand.volume[A>B],0.5 / high,0.5,demand.volume[A>B],1"
    found = compare(line(), line("unsure", scenarios=scenarios))
    assert found.gain == found.lines["revenue"].change == -200
    assert any("only B has scenarios" in warning for warning in found.warnings)


def test_what_cannot_be_compared_is_refused(plan):
    for arguments, changes, told in [
        ((plan, replace(plan, currency="EUR")), {}, "currency of A is USD and that of B is EUR"),
        ((plan, replace(plan, unit="FFE")), {}, "unit"),
        ((plan, replace(plan, profit=1)), {}, "do not add up"),
        ((plan,), {}, "nothing to compare"),
        ((plan,), {"set": {"fuel_price": 1}}, "not a plan"),
        ((plan, 3), {}, "type int"),
    ]:
        with pytest.raises(linerplan.InputError, match=told):
            compare(*arguments, **changes)


@pytest.mark.parametrize("name", ["plan.xlsx", "tables"])
def test_a_plans_tables_are_refused_with_the_form_to_save(cli, plan, tmp_path, name):
    linerplan.write(plan, tmp_path / name)
    done = cli("compare", tmp_path / name, RELEASED)
    assert done.status == 2
    assert "--out plan.json" in done.err


def test_a_baseline_may_be_a_table_a_workbook_or_a_plan(cli, line, tmp_path):
    case, table = line(), tmp_path / "today.csv"
    table.write_text("service,rotation\nToday,C > A\n")
    cli(
        "evaluate",
        case,
        "--services",
        table,
        "--out",
        tmp_path / "p.json",
        "--out",
        tmp_path / "p.xlsx",
        exits=0,
    )
    for name in ("today.csv", "p.json", "p.xlsx"):
        baseline = cli("solve", case, "--baseline", tmp_path / name, "--json").json["baseline"]
        assert (baseline["profit"], baseline["gain"]) == (1300, 300)
        assert baseline["services"][0]["rotation"] == ["C", "A"]
    assert (
        cli("solve", case, "--baseline", tmp_path / "p.json", "--out", tmp_path / "p.json").status
        == 2
    )
    assert "absent.csv" in cli("solve", case, "--baseline", "absent.csv", exits=2).err


def test_with_no_time_to_search_the_plan_is_still_as_good_as_its_baseline(
    asia_europe, asia_europe_plan
):
    best = asia_europe_plan
    renamed = replace(best, services=(replace(best.services[0], service="Today"),))
    plan = linerplan.solve(asia_europe, baseline=renamed, time_limit=1e-6)
    assert plan.profit == pytest.approx(best.profit)
    assert plan.services[0].service == best.services[0].service


def test_a_baseline_that_the_case_rules_out_may_earn_more(line):
    case = linerplan.change(linerplan.read_case(line()), set={"ports.call[B]": "never"})
    plan = linerplan.solve(case, baseline=linerplan.solve(line()))
    assert plan.baseline.gain == -300
    assert any("the baseline earns more" in warning for warning in plan.warnings)
