"""Each marginal figure is what planning again gives, with the same things left free."""

import math
import random
from collections import Counter
from dataclasses import replace

import pytest

import linerplan
from linerplan.case.schema import Link
from tests.support import oracle, timed_oracle
from tests.support.asking import check_empties, check_links, check_rates, check_ships
from tests.support.cases import random_case
from tests.support.timed_cases import random_timed_case

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
README_ROTATION = "KRPUS CNSHA CNNGB CNYTN SGSIN GRPIR ESVLC FRLEH NLRTM DEHAM NLRTM"
SHUTTLE = {
    "ports": "port,stay_hours / A,0 / B,0",
    "distances": "origin,destination,distance / A,B,840",
    "vessels": "vessel,capacity,max_speed,design_speed,fuel_per_day / V,10,20,10,24",
    "services": "service,vessel,ships,rotation / S,V,1,A > B",
    "settings": "setting,value / empty_balance,off / fuel_price,10",
}
"""It sails at 10 knots and burns a tonne an hour. A leg in `hours` burns 84 ** 3 / hours ** 2 tonnes."""


def fuel_cost(*hours):
    return sum(10 * 84**3 / leg**2 for leg in hours)


def crowded_case(seed):
    """Random services whose ships are short of slots, plugs and deadweight, with a link."""
    case, rng = random_case(seed, ports=(3, 4), fixed=2, corridor=False), random.Random(seed)
    a, b = rng.sample([port.port for port in case.ports], 2)
    return replace(
        case,
        demand=tuple(replace(x, required=False, contract=rng.choice([None, "K"])) for x in case.demand),
        vessels=tuple(
            replace(x, capacity=rng.choice([9, 15]), reefer_plugs=3, deadweight=rng.choice([None, 100]))
            for x in case.vessels[:1]
        ),
        services=tuple(replace(x, vessel=None) for x in case.services),
        box_types=tuple(
            replace(x, reefer=rng.random() < 0.3, weight=rng.choice([7, 18])) for x in case.box_types
        ),
        links=(Link(origin=a, destination=b, cost=30, capacity=5),),
    )  # fmt: skip


def figures_tried(cases, plain_model):
    tried = Counter()
    for case in cases:
        try:
            plan = linerplan.evaluate(case)
        except linerplan.InfeasibleError:
            assert plain_model.best_profit(case) == -math.inf
            continue
        for check in (check_ships, check_links, check_empties, check_rates):
            tried[check.__name__] += check(case, plan)
    return tried


@pytest.mark.parametrize("seeds", [range(10), range(10, 20)])
def test_on_crowded_ships(seeds):
    tried = figures_tried(map(crowded_case, seeds), oracle)
    assert tried["check_rates"] >= 10 and min(tried.values()) >= 2


@pytest.mark.parametrize("seeds", [range(0, 12, 2), (1, 5, 7, 9, 11)])
def test_with_timetables_to_choose(seeds):
    tried = figures_tried(
        (random_timed_case(seed, fixed=1 + seed % 2) for seed in seeds), timed_oracle
    )
    assert min(tried["check_rates"], tried["check_ships"]) >= 3


def test_the_plan_of_the_readme():
    case = linerplan.change("example:asia-europe", set={"services.vessel": "Neo-Panamax"})
    plan = linerplan.evaluate(case, README_ROTATION.split())
    assert round(plan.profit) == 6_217_521
    assert plan.services[0].slot_value == pytest.approx(732.9, abs=0.5)
    assert check_ships(case, plan) == 1
    valencia = next(x for x in plan.rejected if (x.origin, x.destination) == ("CNSHA", "ESVLC"))
    assert valencia.rate_to_carry == pytest.approx(1243.5, abs=0.5)
    assert check_rates(case, replace(plan, rejected=(valencia,))) == 1


def test_a_box_more_takes_crane_time_that_the_ship_makes_up(make_case):
    """Ten boxes off and ten on take 20 hours at each end, and each further box one more at both."""
    ports = "port,stay_hours,moves_per_hour / A,0,1 / B,0,1"
    demand = "origin,destination,volume,rate / A,B,20,500 / B,A,20,500"
    plan = linerplan.evaluate(make_case(**SHUTTLE | {"ports": ports, "demand": demand}))
    (service,), now = plan.services, fuel_cost(64, 64)
    assert service.slot_value == pytest.approx(1000 + now - fuel_cost(62, 62), abs=0.5)
    assert service.legs[0].slot_value == pytest.approx(500 + now - fuel_cost(63, 63), abs=0.5)
    assert plan.marginals.held == ("calls", "ships")


def test_a_high_rate_pays_for_a_faster_ship(make_case):
    """The limit takes 48 hours out, which leaves 120 for the way back. Five boxes share the fuel."""
    demand = "origin,destination,volume,rate,max_transit_days / A,B,5,20,2 / B,A,5,20,1"
    faster, never = linerplan.evaluate(make_case(**SHUTTLE, demand=demand)).rejected
    each = (fuel_cost(48, 120) - fuel_cost(84, 84)) / 5
    assert (faster.reason, faster.rate_proven) == ("too_slow", True)
    assert faster.rate_to_carry == pytest.approx(each, abs=0.1)
    assert (never.reason, never.rate_proven, never.rate_to_carry) == ("too_slow", True, None)


@pytest.mark.parametrize(("capacity", "worth"), [(10, 0), (11, 500)])
def test_one_slot_is_worth_a_whole_box_or_nothing(make_case, capacity, worth):
    case = make_case(
        **SHUTTLE,
        box_types="box_type,slots / 40HC,2",
        demand="origin,destination,volume,rate / A,B,20,500",
    )
    plan = linerplan.evaluate(linerplan.change(case, set={"vessels.capacity": capacity}))
    (service,) = plan.services
    assert (service.slot_value, service.legs[0].slot_value) == (worth, 250)
    assert plan.marginals.estimated == ("legs",)


@pytest.mark.parametrize(("volume", "worth"), [(20, 493), (5, -7)])
def test_a_larger_ship_pays_higher_dues(make_case, volume, worth):
    ports = "port,stay_hours,call_cost_per_slot / A,0,3 / B,0,4"
    demand = f"origin,destination,volume,rate / A,B,{volume},500"
    plan = linerplan.evaluate(make_case(**SHUTTLE | {"ports": ports, "demand": demand}))
    assert plan.services[0].slot_value == worth


def test_a_partners_share_grows_with_the_ship(make_case):
    case = make_case(
        **SHUTTLE | {"services": "service,vessel,ships,rotation,carrier,partner_share / S,V,1,A > B,Own,0.5"},
        demand="origin,destination,volume,rate,carrier / A,B,20.5,500,Partner / A,B,1,100,Own",
    )  # fmt: skip
    plan = linerplan.evaluate(case)
    assert (plan.services[0].slot_value, check_ships(case, plan)) == (250, 1)


def test_one_more_empty_where_only_part_of_one_is_lacking(make_case):
    """Half of it spares a lease, and the other half is stored."""
    ports = "port,stay_hours,empties,lease_cost,storage_cost / A,0,-0.5,60,40 / B,0,0,60,40"
    tables = {"ports": ports, "demand": "origin,destination,volume,rate / A,B,5,500"}
    case = linerplan.change(make_case(**SHUTTLE | tables), set={"empty_balance": "given"})
    plan = linerplan.evaluate(case)
    assert (plan.ports[0].empty_value, check_empties(case, plan)) == (30 - 20, 2)


def test_one_more_empty_beside_a_ship_that_is_just_full(make_case):
    """It could spare a lease at B only if the ship had a slot for it."""
    tables = {
        "ports": "port,stay_hours,empties,lease_cost / A,0,10,50 / B,0,-15,50",
        "demand": "origin,destination,volume,rate / B,A,1,500",
        "vessels": "vessel,capacity,max_speed / V,5,20",
        "services": "service,vessel,ships,rotation / S,V,1,A > B / T,V,1,A > B",
    }
    case = linerplan.change(make_case(**SHUTTLE | tables), set={"empty_balance": "given"})
    plan = linerplan.evaluate(case)
    assert ([port.empty_value for port in plan.ports], check_empties(case, plan)) == ([0, 50], 2)


def test_a_ship_with_room_that_another_timetable_would_fill(make_case):
    """Ten boxes fall just short of paying for the hurry to B, and eleven pay."""
    hurry = fuel_cost(48, 120) - fuel_cost(84, 84)
    demand = f"origin,destination,volume,rate,max_transit_days / A,B,20,{hurry / 10.5},2"
    plan = linerplan.evaluate(make_case(**SHUTTLE, demand=demand))
    assert not plan.cargo
    assert plan.services[0].slot_value == pytest.approx(hurry / 21, abs=0.5)
