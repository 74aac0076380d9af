"""Why cargo is left behind, and the rate that would carry it, worked by hand."""

import pytest

import linerplan

LINE = {
    "ports": "port,load_cost,transship_cost / A,10,5 / B,10,5 / C,10,5 / D,10,5",
    "distances": "origin,destination,distance / A,B,480 / B,C,480 / C,D,480",
    "vessels": "vessel,capacity,min_speed,max_speed,reefer_plugs,deadweight / V,10,20,20,2,100",
    "services": "service,vessel,rotation / S,V,A > B > C",
    "settings": "setting,value / empty_balance,off",
    "box_types": "box_type,slots,reefer,weight / dry,1,no,1 / big,2,no,1 / cold,1,yes,1 / lead,1,no,30",
}


def left_behind(make_case, demand, **tables):
    header = "origin,destination,box_type,volume,rate,max_transit_days"
    return linerplan.evaluate(make_case(**LINE | tables, demand=f"{header} / {demand}")).rejected


@pytest.mark.parametrize(
    ("demand", "reason", "lost", "leg", "rate"),
    [
        ("A,D,dry,4,100,", "not_called", 400, None, None),
        ("A,C,dry,4,100,1", "too_slow", 400, None, None),
        ("A,B,dry,4,7,", "unprofitable", 28, None, 10),
        ("A,C,dry,4,100, / B,C,dry,10,300,", "no_slots", 400, ("S", "B", "C"), 300),
        ("A,B,cold,3,100, / A,B,cold,2,250,", "no_plugs", 300, ("S", "A", "B"), 250),
        ("A,B,lead,5,100,", "no_weight", 200, ("S", "A", "B"), None),
        # Two full legs in a row, whose duals are degenerate: a through box pushes out one on each.
        ("A,C,dry,1,100, / A,B,dry,10,200, / B,C,dry,10,300,", "no_slots", 100, ("S", "B", "C"), 490),
        # One small box pushes out a whole large one, and two of them share that loss.
        ("A,B,dry,1,50, / A,B,big,5,410,", "no_slots", 50, ("S", "A", "B"), 410),
        ("A,B,dry,2,50, / A,B,big,5,410,", "no_slots", 100, ("S", "A", "B"), 210),
    ],
)  # fmt: skip
def test_by_hand(make_case, demand, reason, lost, leg, rate):
    (left,) = left_behind(make_case, demand)
    assert (left.reason, left.revenue_lost, left.rate_proven) == (reason, lost, True)
    assert (left.leg and (left.leg.service, left.leg.origin, left.leg.destination)) == leg
    assert left.rate_to_carry == (rate and pytest.approx(rate, abs=0.01))
    assert left.best_transit_days == (3 if reason == "too_slow" else None)


def test_a_full_link(make_case):
    links = "origin,destination,cost,capacity / C,D,20,3"
    (left,) = left_behind(make_case, "A,D,dry,4,100, / C,D,dry,3,200,", links=links)
    assert (left.reason, left.leg.link, left.leg.origin) == ("link_full", 0, "C")
    assert left.rate_to_carry == pytest.approx(205, abs=0.01)


def test_a_stay_too_short_for_the_cranes(make_case):
    (left,) = left_behind(
        make_case,
        "A,B,dry,9,100,",
        ports="port,moves_per_hour,stay_hours / A,,1 / B,1,1 / C,,1 / D,,1",
        calls="service,port,arrive,depart / S,A,0,0.5 / S,B,2,2.25 / S,C,4,4.5",
    )
    assert (left.reason, left.volume, left.leg.cranes_at) == ("no_slots", 3, "B")


def test_the_empty_that_a_box_needs_is_in_its_rate(make_case):
    (left,) = left_behind(
        make_case,
        "A,B,dry,4,60,",
        ports="port,load_cost,empty_load_cost,lease_cost / A,10,70,500 / B,10,70,500 / C,0,70,500 / D,0,0,0",
        settings="setting,value / empty_balance,cargo",
    )
    assert (left.reason, left.rate_to_carry) == ("unprofitable", pytest.approx(80, abs=0.01))


def test_ports_that_are_called_may_still_lack_a_connection(make_case):
    apart, uncalled = left_behind(
        make_case,
        "A,C,dry,4,100, / A,D,dry,4,100,",
        ports="port / A / B / C / D",
        services="service,vessel,rotation / S,V,A > B / T,V,B > C",
    )
    assert (apart.reason, apart.lacks_connection) == ("not_called", True)
    assert (uncalled.reason, uncalled.lacks_connection) == ("not_called", None)


def test_a_lane_by_the_mile_that_only_a_link_reaches(make_case):
    """The tariff pays nothing for a link, so the whole of its fare and its lift must be found."""
    (left,) = left_behind(
        make_case,
        "C,D,dry,4,,",
        links="origin,destination,cost / C,D,20",
        settings="setting,value / empty_balance,off / rate_per_mile,0.01",
    )
    assert (left.reason, left.rate_to_carry) == ("unprofitable", pytest.approx(30, abs=0.01))
