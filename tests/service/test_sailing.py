"""Sailings worked by hand."""

import pytest

import linerplan


@pytest.fixture
def shuttle(make_case):
    return make_case(
        ports="port,call_cost,call_cost_per_slot,draft / A,-100,2,12 / B,500,,",
        demand="origin,destination,volume,rate / A,B,10,100",
        distances="origin,destination,distance,canal,draft / A,B,1440,suez,11 / A,B,2000,,",
        vessels="vessel,capacity,daily_cost,draft,min_speed,max_speed,design_speed,fuel_per_day,"
        "idle_fuel_per_day,suez_fee / V,100,1000,10,8,20,20,80,2,7000",
        services="service,ships,rotation / S,2,A > B",
        settings="setting,value / fuel_price,500 / empty_balance,off",
    )


def test_two_ships_sail_at_ten_knots(shuttle):
    plan = linerplan.evaluate(shuttle)
    service, costs = plan.services[0], plan.costs
    assert service.speed == 2880 / (336 - 48) == 10
    assert (costs.port_calls, costs.canals, costs.charter) == (600, 14_000, 14_000)
    assert costs.fuel == 500 * (12 * 80 / 8 + 2 * 2)
    assert [(leg.depart_day, leg.arrive_day) for leg in service.legs] == [(1, 7), (8, 14)]
    assert plan.cargo[0].transit_days == 6


def test_a_ship_held_to_its_least_speed_idles(shuttle):
    plan = linerplan.evaluate(linerplan.change(shuttle, set={"services.ships": 3}))
    assert plan.services[0].speed == 8
    assert plan.costs.fuel == pytest.approx(500 * (15 * 80 * 0.4**3 + 6 * 2))


@pytest.mark.parametrize(("count", "ships"), [(None, 3), (2, 2)])
def test_blank_ships_are_the_cheapest_that_the_fleet_allows(shuttle, count, ships):
    case = linerplan.change(shuttle, set={"services.ships": None, "vessels.count": count})
    assert linerplan.evaluate(case).services[0].ships == ships


@pytest.mark.parametrize(
    "change", [{"closed_canals": "suez"}, {"vessels.suez_fee": None}, {"vessels.draft": 11.5}]
)
def test_a_closed_passage_sends_the_ship_the_long_way(shuttle, change):
    plan = linerplan.evaluate(linerplan.change(shuttle, set=change))
    assert (plan.services[0].distance, plan.costs.canals) == (4000, 0)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"services.ships": 1}, "Service S is short of ships: it has 1 and needs at least 2"),
        ({"vessels.count": 1}, "The fleet is short of V ships: it has 1, and the services need 2"),
        ({"vessels.draft": 13}, "port A takes a draft of 12 m, and V draws 13 m"),
        ({"distances.draft": 5}, "no passage from A to B is open to V"),
        (
            {"demand.required": "yes", "vessels.capacity": 4},
            "Lane A > B must carry 10 TEU and falls 6 short",
        ),
        ({"demand.required": "yes", "vessels.capacity": 4}, "Leg A > B of S is full"),
        ({"empty_balance": "given", "ports.empties[B]": -5}, "Port B lacks 5 empties"),
    ],
)
def test_an_infeasible_case_says_why(shuttle, change, reason):
    with pytest.raises(linerplan.InfeasibleError, match=reason):
        linerplan.evaluate(linerplan.change(shuttle, set=change))


def test_a_speed_that_no_ship_can_sail_is_warned_of(shuttle):
    case = linerplan.change(
        shuttle, set={"vessels.max_speed": None, "services.ships": 1, "ports.stay_hours": 48}
    )
    assert any("this plan has S at 40" in note for note in linerplan.evaluate(case).warnings)
