"""Plugs, weight, links, depots and carbon, in cases small enough to work by hand."""

from dataclasses import replace

import pytest

import linerplan
from linerplan.api.cases import with_services
from linerplan.errors import AuditError
from linerplan.plan.audit import audit
from linerplan.plan.saved import saved_cargo
from tests.support.timetables import RELAY, SHUTTLE

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")

NO_EMPTIES = "setting,value / empty_balance,off"
REEFERS = {
    "ports": "port,lease_cost / A,400 / B,400",
    "box_types": "box_type,reefer,weight,tare / dry,no,10,2 / reefer,yes,20,5",
    "demand": "origin,destination,box_type,volume,rate,weight / A,B,reefer,30,1000, / A,B,dry,50,500,",
    "distances": "origin,destination,distance / A,B,100",
    "vessels": "vessel,capacity,reefer_plugs,deadweight,max_speed / V,100,10,5000,20",
    "services": "service,vessel,rotation / S,V,A > B",
}
# A call at X costs 3,000. The feeder from B costs 80 a box, and the change 20.
FEEDER = {
    "ports": "port,call,call_cost,transship_cost / A,,, / X,optional,3000, / B,,,20",
    "demand": "origin,destination,volume,rate / A,X,20,500",
    "distances": "origin,destination,distance / A,X,100 / X,B,100",
    "links": "origin,destination,cost,days / B,X,80,2",
    "settings": NO_EMPTIES,
}
# The ship takes 2.5 days to B, a change 1 day, and the train 2 days.
DEPOT = SHUTTLE | {
    "ports": "port,kind,transship_cost,connection_hours,unload_cost,lease_cost"
    " / A,,,,0,900 / B,,20,24,0,900 / D,depot,,,7,900",
    "demand": "origin,destination,volume,rate / A,D,40,1000",
    "calls": "service,port,arrive,depart / S,A,0,1 / S,B,3.5,4.5",
    "services": "service,vessel,ships,rotation / S,Feeder,1,A > B",
    "links": "origin,destination,link,cost,empty_cost,days,capacity"
    " / B,D,Rail,100,,2,60 / D,B,Rail,,30,2,60",
    "settings": "setting,value / empty_balance,cargo",
    "vessels": "vessel,capacity,daily_cost,max_speed / Feeder,500,2000,20",
}
CHARTER = 14_000
# West reaches H on day 3. Two changes of a day and the truck's two make day 7 at G, and East left
# on day 4. So the box sails on day 11 and is at B on day 13, twelve days after it left A.
OVERLAND = RELAY | {
    "ports": "port,transship_cost / A, / H,0 / G,0 / B,",
    "distances": "origin,destination,distance / A,H,600 / G,B,600",
    "services": "service,vessel,ships,rotation / West,Feeder,1,A > H / East,Feeder,1,G > B",
    "calls": "service,port,arrive,depart / West,A,0,1 / West,H,3,4 / East,G,3,4 / East,B,6,7",
    "links": "origin,destination,cost,days / H,G,10,2",
    "settings": "setting,value / empty_balance,off / connections,timetable",
}


def evaluate(case, **changes):
    return linerplan.evaluate(linerplan.change(case, set=changes))


def volumes(flows):
    return [flow.volume for flow in flows]


def test_only_laden_reefers_need_plugs(make_case):
    """Of 25 spare reefers at B, ten go to the cargo and 15 to the need at A, all on ten plugs."""
    spare = "port,box_type,empties / A,reefer,-15 / B,reefer,15"
    plan = evaluate(make_case(**REEFERS, port_boxes=spare), empty_balance="cargo")
    assert volumes(plan.cargo) == [10, 50]
    assert {flow.box_type: flow.volume for flow in plan.empties} == {"dry": 50, "reefer": 25}
    assert [leg.reefers for leg in plan.services[0].legs] == [10, 0]
    assert (plan.status, plan.profit) == ("optimal", 35_000)


@pytest.mark.parametrize(
    ("dry_tonnes", "carried"), [(None, [10, 30]), (25, [10, 12]), (6, [10, 50])]
)
def test_a_lane_has_the_weight_of_its_type_or_its_own(make_case, dry_tonnes, carried):
    case = make_case(**REEFERS)
    case = replace(case, demand=(case.demand[0], replace(case.demand[1], weight=dry_tonnes)))
    plan = evaluate(case, **{"vessels.deadweight": 500})
    assert volumes(plan.cargo) == carried
    assert plan.services[0].legs[0].weight == 500


def test_an_empty_weighs_its_tare(make_case):
    spare = "port,box_type,empties / A,reefer,-90 / B,reefer,90"
    case = make_case(**REEFERS, port_boxes=spare)
    plan = evaluate(case, empty_balance="given", **{"vessels.deadweight": 200})
    assert (volumes(plan.empties), plan.costs.leasing) == ([200 / 5], 50 * 400)


@pytest.mark.parametrize("method", ["mip", "enumerate"])
@pytest.mark.parametrize(
    ("boxes", "calls", "profit"), [(29, 2, 29 * 400), (31, 3, 31 * 500 - 3000)]
)
def test_a_feeder_is_weighed_against_a_call(make_case, method, boxes, calls, profit):
    case = linerplan.change(make_case(**FEEDER), set={"demand.volume": boxes})
    plan = linerplan.solve(case, method=method)
    assert (plan.status, len(plan.services[0].rotation), plan.profit) == ("optimal", calls, profit)


def test_a_depot_gets_its_cargo_and_sends_back_its_empties(make_case):
    plan = linerplan.evaluate(make_case(**DEPOT))
    assert [(x.board, x.leave, x.link) for x in plan.cargo[0].path] == [
        ("A", "B", None),
        ("B", "D", 0),
    ]
    assert [(x.board, x.leave, x.link) for x in plan.empties[0].path] == [
        ("D", "B", 1),
        ("B", "A", None),
    ]
    assert [(x.laden, x.empty, x.cost) for x in plan.links] == [(40, 0, 4000), (0, 40, 1200)]
    assert plan.profit == 40 * (1000 - 100 - 30 - 2 * 20 - 7) - CHARTER


@pytest.mark.parametrize(("limit", "days"), [(5.5, [5.5]), (5.4, [])])
def test_a_links_days_count_against_the_limit(make_case, limit, days):
    plan = evaluate(make_case(**DEPOT), **{"demand.max_transit_days": limit})
    assert [flow.transit_days for flow in plan.cargo] == days


def test_a_change_to_a_link_is_a_transshipment(make_case):
    assert not evaluate(make_case(**DEPOT), max_transshipments=0).cargo


def test_a_full_link_has_a_slot_value(make_case):
    plan = evaluate(make_case(**DEPOT), **{"links.capacity[B>D]": 25})
    assert (volumes(plan.cargo), volumes(plan.rejected)) == ([25], [15])
    assert [link.slot_value for link in plan.links] == [1000 - 100 - 30 - 2 * 20 - 7, 0]


def test_links_alone(make_case):
    case = make_case(**FEEDER | {"links": "origin,destination,cost,days / A,B,50,1 / B,X,80,2"})
    plan = linerplan.evaluate(replace(case, sails=False))
    assert (plan.services, plan.status, plan.profit) == ((), "optimal", 20 * (500 - 50 - 20 - 80))
    assert plan.cargo[0].transit_days == 1 + 3.5 + 2


@pytest.mark.parametrize(("limit", "days"), [(12, [12]), (11.9, [])])
def test_a_ship_after_a_link_still_leaves_once_a_week(make_case, limit, days):
    plan = evaluate(make_case(**OVERLAND), **{"demand.max_transit_days": limit})
    assert [flow.transit_days for flow in plan.cargo] == days


def test_a_blank_weekday_is_chosen_to_meet_the_link(make_case):
    """Two days to H, four ashore, and 600 miles at 20 knots."""
    case = make_case(**OVERLAND | {"calls": "service,port,arrive,depart / West,A,0,1 / West,H,3,4"})
    plan = evaluate(case, **{"demand.max_transit_days": 7.25})
    assert (plan.status, volumes(plan.cargo)) == ("optimal", [100])
    assert plan.services[1].legs[0].depart_day % 7 == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize(("price", "ships", "knots"), [(10, 1, 10), (100, 2, 5)])
def test_a_price_on_carbon_buys_a_ship_and_slows_down(make_case, price, ships, knots):
    """Two legs burn 1.2 v^2 tonnes, so a second ship at 14,000 saves 90 of 120."""
    plan = evaluate(make_case(**SHUTTLE), carbon_price=price, **{"demand.max_transit_days": None})
    (service,), tonnes = plan.services, 1.2 * knots**2
    assert (service.ships, service.speed) == (ships, knots)
    assert (service.co2_tonnes, plan.costs.fuel, plan.costs.carbon) == pytest.approx(
        (3.114 * tonnes, 100 * tonnes, price * 3.114 * tonnes)
    )
    assert plan.profit == pytest.approx(100_000 - ships * CHARTER - (100 + 3.114 * price) * tonnes)


@pytest.mark.parametrize(
    ("tables", "change", "reason"),
    [
        (REEFERS, {}, "A > B of S is full at its reefer_plugs of 10"),
        (REEFERS, {"vessels.reefer_plugs": 99, "vessels.deadweight": 900}, "its deadweight of 900"),
        (DEPOT, {"links.capacity[B>D]": 25}, "- Rail B-D is full at its capacity of 25"),
        (DEPOT, {"ports.transship_cost": None}, "no service or link open to it"),
        (DEPOT, {"demand.max_transit_days": 5}, "at best it takes 5.5 days"),
        (DEPOT | {"links": "origin,destination,cost / A,B,1"}, {}, "no service or link reaches D"),
        (OVERLAND, {"demand.max_transit_days": 10}, "at best it takes 12 days"),
    ],
)
def test_required_cargo_that_does_not_fit_is_told_why(make_case, tables, change, reason):
    with pytest.raises(linerplan.InfeasibleError, match=reason) as refusal:
        evaluate(make_case(**tables), **change, **{"demand.required": "yes"})
    assert "no service calls" not in str(refusal.value)


@pytest.mark.parametrize(
    ("tables", "change", "fault"),
    [
        (REEFERS, {"vessels.reefer_plugs": 9}, "more reefers than it has plugs"),
        (REEFERS, {"vessels.deadweight": 699}, "over its deadweight"),
        (REEFERS, {"demand.weight": 90}, "over its deadweight"),
        (REEFERS, {"box_types.tare": 90, "box_types.weight": 90}, "over its deadweight"),
        (DEPOT, {"links.capacity[D>B]": 39}, "Rail D-B is over capacity"),
        (DEPOT, {"links.empty_cost": 31}, "cost of links is not the sum"),
        (DEPOT, {"links.cost": None, "links.empty_cost": 30}, "has no price"),
        (DEPOT, {"links.days": 3}, "transit time of A > D"),
        (SHUTTLE, {"carbon_price": 50}, "carbon is not the sum"),
        (OVERLAND, {"connections": "fixed", "ports.connection_hours": 24}, "transit time of A > B"),
    ],
)
def test_a_plan_for_other_facts_is_withheld(make_case, tables, change, fault):
    case = make_case(**tables)
    with pytest.raises(AuditError, match=fault):
        audit(linerplan.change(case, set=change), linerplan.evaluate(case))


def test_a_call_at_a_depot_and_a_link_ridden_backwards_are_withheld(make_case):
    case = make_case(**DEPOT)
    plan, inland = linerplan.evaluate(case), tuple(replace(x, kind="depot") for x in case.ports)
    with pytest.raises(AuditError, match="calls at the depot"):
        audit(replace(case, ports=inland), plan)
    (flow,) = plan.empties
    back = replace(flow.path[0], service="Rail B-D", link=0, board_call=1, leave_call=0)
    with pytest.raises(AuditError, match="ridden the wrong way"):
        audit(case, replace(plan, empties=(replace(flow, path=(back, flow.path[1])),)))


def test_a_saved_plan_starts_from_its_links_while_they_take_cargo(make_case, tmp_path):
    case = linerplan.change(make_case(**DEPOT), set={"demand.max_transit_days": 9})
    plan = linerplan.evaluate(case)
    linerplan.write(plan, saved := tmp_path / "plan.json")
    again = with_services(case, saved)
    assert saved_cargo(again, again.services) == {(0, ((0, 1), (2, 3))): 40}
    assert linerplan.evaluate(case, services=saved, time_limit=1e-6).profit == plan.profit
    closed = linerplan.change(case, set={"links.cost": None, "links.empty_cost": 30})
    assert not linerplan.evaluate(closed, services=saved).cargo


@pytest.mark.compiles
def test_design_keeps_plugs_weight_and_depots(make_case):
    tables = {name: text for name, text in REEFERS.items() if name != "services"} | {
        "ports": "port,kind,transship_cost,lease_cost / A,,,400 / B,,0,400 / D,depot,,400",
        "demand": REEFERS["demand"] + " / A,D,dry,5,900,",
        "distances": "origin,destination,distance / A,B,100 / B,D,1",
        "vessels": "vessel,capacity,count,reefer_plugs,deadweight,max_speed,design_speed"
        " / V,100,1,10,500,20,15",
        "links": "origin,destination,cost / B,D,100",
        "settings": NO_EMPTIES + " / max_calls_per_port,1",
    }
    plan = linerplan.design(make_case(**tables), iterations=300, workers=1)
    assert {port for service in plan.services for port in service.rotation} == {"A", "B"}
    assert plan.profit == 5 * (900 - 100) + 10 * 1000 + 25 * 500
