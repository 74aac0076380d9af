"""Checks of links, depots, plugs, weights and contracts, and of older cases that use their names."""

import pytest

import linerplan
from tests.support.cases import write_tables
from tests.support.shuttle import SHUTTLE

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
INLAND = SHUTTLE | {
    "ports": "port,kind,transship_cost / A,, / B,,10 / Inland,depot, / Outport,,",
    "demand": "origin,destination,volume,rate,contract / A,Inland,9,900,ACME / B,A,5,500,A / A,Outport,1,800,acme",
    "distances": "origin,destination,distance / A,B,1200",
    "links": "origin,destination,cost,days,mode / B,Inland,70,2,rail / B,Outport,90,1,",
}
PLUGGED = "vessel,capacity,reefer_plugs / Feeder,500,50"
LIMITED = "vessel,capacity,deadweight / Feeder,500,5000"


@pytest.fixture
def case(tmp_path):
    return lambda base=INLAND, **tables: write_tables(
        tmp_path, **{k: v for k, v in (base | tables).items() if v}
    )


def test_places_that_only_links_reach_raise_no_doubt(case):
    changes = {"demand.rate[ACME]": 1000, "ports.unload_cost[Inland,Outport]": 5}
    found = linerplan.check(case(), set=changes)
    assert found.problems == ()
    assert {
        "Depots: Inland",
        "Reached only by links: Outport",
        "Contracts: 2, on 3 rows (ACME, A)",
        "Link B > Inland (rail): 70 USD a laden box, 70 USD an empty, 2 days",
    } <= set(found.understood)


@pytest.mark.parametrize(
    ("tables", "is_error", "words"),
    [
        ({"services": "service,rotation / S,A > Inland"}, True, "row 2, column rotation: Inland is a depot"),
        ({"services": "service,corridor / S,A > Inland > B"}, True, "column corridor: Inland is a depot"),
        ({"services": "", "calls": "port / A / Inland"}, True, "calls.csv, row 3, column port: Inland is a depot"),
        ({"links": "from,to,cost / B,B,5"}, True, "to itself"),
        ({"links": "from,to,cost / B,Inland,"}, True, "no price"),
        ({"links": "from,to,cost / B,Inlnd,5"}, True, "Did you mean 'Inland'"),
        ({"links": "from,to,cost / A,Inland,5"}, False, "A has no transship_cost"),
        ({"links": "from,to,fare / B,Inland,5"}, True, "no price"),
        ({"links": ""}, False, "no link reaches the depot Inland"),
        ({"services": "", "ports": "port,kind / A,depot / B, / Inland,depot / Outport,depot"}, True, "fewer than two"),
        ({"services": "", "ports": "port,kind,call / Inland,depot, / Outport,,never / A,, / B,,"}, True, "once depots"),
        ({"ports": "port,kind / A, / B, / Inland,depto / Outport,"}, True, "Did you mean 'depot'"),
        ({"vessels": PLUGGED}, False, "no box type is a reefer"),
        ({"vessels": PLUGGED, "box_types": "box_type / 20RF"}, False, "looks like a reefer"),
        ({"vessels": LIMITED}, False, "no box has a weight"),
        ({"box_types": "box_type,weight,tare / dry,2,3"}, False, "lighter than its tare"),
        ({"vessels": LIMITED, "box_types": "box_type,weight / dry,14000"}, False, "weight (kg)"),
        ({"vessels": LIMITED, "box_types": "box_type,weight / dry,14 / wet,14000"}, True, "too high"),
        ({"vessels": LIMITED, "box_types": "box_type,weight / dry,-14"}, True, "too low"),
        ({"settings": "setting,value / carbon_price,80"}, False, "no vessel burns fuel"),
    ],
)  # fmt: skip
def test_a_fault_is_named(case, tables, is_error, words):
    found = linerplan.check(case(**tables))
    assert [p.is_error for p in found.problems if words in str(p)] == [is_error]
    assert found.ok != is_error


def test_a_port_that_is_only_fed_from_a_hub_needs_no_transshipment(case):
    found = linerplan.check(case(links="from,to,cost / B,Inland,5 / B,Outport,5 / B,A,5"))
    assert found.problems == ()


def test_weights_in_kg_are_converted(case):
    (kind,) = linerplan.read_case(
        case(box_types="type,Weight (kg),tare_kg / dry,14000,2200")
    ).box_types
    assert (kind.weight, kind.tare) == (14, 2.2)


@pytest.mark.parametrize(
    "tables",
    [
        {"ports": "port,load_cost,kind / A,100,hub / B,100,port / C,100,feeder"},
        {"demand": "origin,destination,volume,rate,weight / A,B,100,2000,heavy"},
        {"demand": "origin,destination,volume,rate,weight / A,B,100,2000,1400"},
        {"demand": "origin,destination,volume,rate,Weight (t/year) / A,B,100,2000,14"},
        {
            "demand": "origin,destination,volume,rate,weight (20ft),weight (40ft) / A,B,100,2000,14,25"
        },
        {"demand": "origin,destination,volume,rate,contract / A,B,100,2000,#N/A"},
        {"vessels": "vessel,capacity,daily_cost,plugs / Feeder,500,1000,yes / Spare,900,2000,no"},
        {"settings": "setting,value / empty_balance,off / carbon price,to be agreed"},
        {"links": "title,address / Tariff,see the intranet"},
        {"links": "from,to,remark / A,B,by rail"},
        {"links": "from,to,cost / Sales,Finance,5"},
    ],
)
def test_a_namesake_of_the_planners_own_is_passed_over(case, tables):
    plain = linerplan.read_case(case(SHUTTLE))
    own = linerplan.read_case(case(SHUTTLE, **tables))
    assert own == plain
    assert sum("passed over" in doubt for doubt in own.doubts) == 1
    assert not any("unknown" in doubt for doubt in own.doubts)


@pytest.mark.parametrize(
    ("rows", "rates", "doubted"),
    [
        ("acme", [1, 500, 1], False),
        ("B,ACME", [1, 1, 1], False),
        ("A", [1, 500, 1], True),
        ("A>*", [1, 500, 1], False),
        ("contract: A", [900, 1, 800], False),
    ],
)
def test_targets_select_contracts(case, rows, rates, doubted):
    changed = linerplan.change(case(), set={f"demand.rate[{rows}]": 1})
    assert [lane.rate for lane in changed.demand] == rates
    assert (
        sum("both a port and a contract" in str(p) for p in linerplan.check(changed).problems)
        == doubted
    )


def test_a_misspelt_contract_is_suggested(case):
    with pytest.raises(linerplan.InputError, match="Did you mean 'ACME'"):
        linerplan.change(case(), set={"demand.rate[ACMEE]": 1})


@pytest.mark.parametrize(
    ("target", "reason"),
    [
        ("ports.call_cost[Inland]", "this is a depot"),
        ("ports.call_cost[Outport]", "only links go there"),
        ("vessels.reefer_plugs[Feeder]", "no box type is a reefer"),
        ("vessels.deadweight[Feeder]", "no box has a weight"),
        ("demand.weight", "no vessel in use has a deadweight"),
        ("carbon_price", "no vessel in use has a fuel_per_day"),
        ("links.empty_cost[rail]", "empty_balance is off"),
    ],
)
def test_an_idle_change_is_warned_of(case, target, reason):
    problems = linerplan.check(case(), set={target: 9}).problems
    assert any("has no effect" in str(p) and reason in str(p) for p in problems)
