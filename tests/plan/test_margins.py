"""Margins, contributions and shares of fuel: worked by hand, and adding up in every kind of plan."""

from dataclasses import replace

import pytest

import linerplan
from linerplan.errors import AuditError
from linerplan.plan.audit_answers import audit_answers
from linerplan.report.registry import tables_of
from tests.support.cases import ROOT

pytestmark = pytest.mark.filterwarnings("ignore:.*fuel is free")

TABLES = {
    "ports": "port,kind,load_cost,unload_cost,transship_cost,call_cost,lease_cost,storage_cost"
    " / A,port,10,0,,100,40,0 / B,port,10,0,7,100,40,0 / C,port,10,5,7,100,40,0 / D,depot,0,5,,0,40,0",
    "distances": "origin,destination,distance / A,B,300 / B,C,100",
    "vessels": "vessel,capacity,design_speed,fuel_per_day / V,50,10,24",
    "services": "service,vessel,ships,rotation / Main,V,1,A > B / Feeder,V,1,B > C",
    "links": "origin,destination,link,cost,empty_cost / C,D,Rail,20,999",
    "demand": "origin,destination,volume,rate,contract,penalty"
    " / A,C,10,462,Acme,0 / A,B,20,150,Acme,0 / C,D,2,175,,0 / D,A,3,100,,9",
    "settings": "setting,value / empty_balance,cargo",
}


@pytest.fixture
def plan(make_case):
    dear_empties = {"ports.empty_load_cost": 999}
    return linerplan.evaluate(linerplan.change(make_case(**TABLES), set=dear_empties))


def test_by_hand(plan):
    # A leases its boxes at 40, and elsewhere a spare one is worth nothing.
    assert [(x.handling, x.transshipment, x.links, x.empties, x.margin) for x in plan.lanes] == [
        (150, 70, 0, 400, 4000), (200, 0, 0, 800, 2000), (30, 0, 40, 0, 280), (0, 0, 0, 0, -27),
    ]  # fmt: skip
    assert {x.contract: x.margin for x in plan.contracts} == {"Acme": 6000, None: 253}
    assert [x.contribution for x in plan.services] == [3000 + 2000 - 200, 1000 - 200]
    assert (plan.unshared.link_margin, plan.unshared.empties) == (280, 0)
    main, feeder = (x.fuel_tonnes for x in plan.services)
    assert [x.fuel_tonnes for x in plan.lanes] == pytest.approx(
        [main / 3 + feeder, 2 * main / 3, 0, 0], abs=1e-5
    )


@pytest.mark.parametrize(
    ("part", "figure", "fault"),
    [
        ("lanes", "margin", "the lanes' margins"),
        ("lanes", "co2_tonnes", "the lanes' co2_tonnes"),
        ("contracts", "margin", "the contracts' margins"),
        ("services", "contribution", "the services' contributions"),
    ],
)
def test_the_audit_sees_a_part_that_does_not_add_up(plan, part, figure, fault):
    first, *rest = getattr(plan, part)
    wrong = replace(first, **{figure: getattr(first, figure) + 1})
    with pytest.raises(AuditError, match=f"withheld: {fault} make"):
        audit_answers(replace(plan, **{part: (wrong, *rest)}))


def test_scenarios_average_the_answers(make_case):
    scenarios = "scenario,probability,target,factor / none,0.25,demand.volume,0 / twice,0.75,demand.volume,2"
    case = make_case(**TABLES, scenarios=scenarios)
    plan = audit_answers(linerplan.evaluate(case))
    twice = linerplan.evaluate(
        linerplan.change(replace(case, scenarios=()), scale={"demand.volume": 2})
    )
    assert [x.revenue for x in plan.lanes] == [0.75 * x.revenue for x in twice.lanes]
    assert [(x.reason, x.revenue_lost) for x in plan.rejected] == [
        (x.reason, 0.75 * x.revenue_lost) for x in twice.rejected
    ]


def test_a_plan_with_a_link_and_a_depot_is_written_and_read_back(plan, tmp_path):
    for name in ("plan.json", "plan.xlsx", "plan.html", "tables", "tables"):
        linerplan.write(plan, tmp_path / name)
    assert linerplan.read_plan(tmp_path / "plan.json") == plan
    assert "Rail C-D: C > D" in (tmp_path / "tables" / "cargo.csv").read_text("utf-8")
    assert "Margin of each contract" in (tmp_path / "plan.html").read_text("utf-8")
    tables = {table.name: table for table in tables_of(plan)}
    for name in ("cargo", "rejected", "transit_by_lane", "lane_margins"):
        assert "contract" in [column.name for column in tables[name].columns]
    *parts, profit = (row[3] for row in tables["contributions"].rows)
    assert sum(parts) == pytest.approx(profit)


def test_a_plan_saved_without_the_answers_is_still_written(tmp_path):
    old = linerplan.read_plan(ROOT / "tests/released/1/plan.json")
    for name in ("plan.xlsx", "plan.html"):
        linerplan.write(old, tmp_path / name)
    assert "contributions" not in [table.name for table in tables_of(old)]
