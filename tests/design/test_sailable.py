"""Designs keep their shape, the transit limits and the limit on changes."""

from collections import Counter
from dataclasses import replace

import pytest

import linerplan
from linerplan.budget import Budget
from linerplan.designer.instance import build_instance
from linerplan.designer.services import Start
from linerplan.flow.shortfall import timeless
from linerplan.search.fixed_rotations import evaluate_services
from tests.support.designs import annealed
from tests.support.properties import for_seeds
from tests.support.results import result_of
from tests.support.timed_cases import random_timed_case

pytestmark = pytest.mark.compiles


@pytest.fixture(scope="module")
def network():
    return replace(timeless(linerplan.read_case("example:network")), calls=())


@pytest.fixture(scope="module")
def today(network):
    return linerplan.evaluate(network)


@for_seeds(80)
def test_the_search_never_counts_on_a_box_that_its_own_timetable_makes_late(seed):
    case = random_timed_case(seed, ports=(4, 7), fixed=2, windows="none")
    case = replace(
        case,
        services=(),
        calls=(),
        ports=tuple(
            replace(p, moves_per_hour=None, lease_cost=p.lease_cost or 400) for p in case.ports
        ),
        demand=tuple(replace(x, required=False, rate=6 * (x.rate or 200)) for x in case.demand),
        vessels=tuple(replace(vessel, count=vessel.count or 6) for vessel in case.vessels),
        settings=replace(case.settings, connections="fixed"),
    )
    instance = build_instance(case)
    end = annealed(instance, seed)
    services = [
        replace(s, sailed=replace(s.sailed, binding=True))
        for s in Start(case, (), 0, None).services(end)
    ]
    exact = evaluate_services(case, services, Budget(), whole=False).profit
    assert end.profit <= exact + 2e-3 * instance.shipload + 0.5


def test_a_limit_buys_speed_only_on_the_leg_that_needs_it(make_case):
    """One ship has 120 hours at sea for 1,800 miles. A to B must take 48, which leaves 72 to return."""
    case = make_case(
        ports="port,stay_hours / A,24 / B,24",
        demand="origin,destination,volume,rate,max_transit_days / A,B,100,1000,2",
        distances="origin,destination,distance / A,B,900",
        vessels="vessel,capacity,count,min_speed,max_speed,design_speed,fuel_per_day / V,100,1,8,20,15,24",
        settings="setting,value / empty_balance,off / fuel_price,100",
    )
    plan = linerplan.design(case, iterations=4000)
    fuel = 100 * (48 * (18.75 / 15) ** 3 + 72 * (12.5 / 15) ** 3)
    assert plan.profit == pytest.approx(100_000 - fuel, rel=1e-4)


def test_a_cap_on_changes_of_ship_shapes_the_network(make_case):
    """Each service may make two calls, so one ship to H and one from it would carry all three lanes."""
    case = make_case(
        ports="port,transship_cost,call_cost / A,,100 / H,1,100 / B,,100",
        demand="origin,destination,volume,rate / A,H,10,100 / H,B,10,100 / A,B,10,100",
        distances="origin,destination,distance / A,H,100 / H,B,100 / A,B,200",
        vessels="vessel,capacity,count / V,50,3",
        settings="setting,value / empty_balance,off / max_calls,2",
    )
    assert linerplan.design(case, iterations=4000).profit == 3000 - 400 - 10
    direct = linerplan.change(case, set={"max_transshipments": 0})
    assert linerplan.design(direct, iterations=4000).profit == 3000 - 600


def test_new_services_keep_the_shape_and_given_ones_may_break_it(network, today):
    tight = linerplan.change(network, set={"max_calls": 5, "max_ships": 6, "max_calls_per_port": 1})
    given = {(s.vessel, s.rotation) for s in today.services}
    fresh, grown = (linerplan.design(tight, fresh=x, iterations=3000) for x in (True, False))
    assert fresh.services
    assert max(len(s.rotation) for s in grown.services) > 5
    for service in (
        *fresh.services,
        *(s for s in grown.services if (s.vessel, s.rotation) not in given),
    ):
        assert len(set(service.rotation)) == len(service.rotation) <= 5
        assert service.ships <= 6


def edits(old, new):
    """The fewest calls to add, drop or move, found by trying every part of the old rotation."""

    def is_within(part, whole):
        rest = iter(whole)
        return all(port in rest for port in part)

    parts = ([p for i, p in enumerate(old) if mask >> i & 1] for mask in range(2 ** len(old)))
    turns = [new[i:] + new[:i] for i in range(len(new))] or [()]
    in_order = max(len(part) for part in parts if any(is_within(part, turn) for turn in turns))
    return len(old) + len(new) - (Counter(old) & Counter(new)).total() - in_order


@pytest.mark.parametrize("most", [0, 1, 3])
def test_no_more_calls_change_than_are_allowed(network, today, most):
    plan = linerplan.design(network, max_changes=most, iterations=3000)
    old, new = ({s.service: s.rotation for s in p.services} for p in (today, plan))
    made = sum(edits(old.get(name, ()), new.get(name, ())) for name in old | new)
    assert min(most, 1) <= made <= most
    assert plan.profit >= today.profit
    assert (plan.profit == today.profit) == (most == 0)


def test_a_service_that_is_not_changed_keeps_its_berth_windows():
    today = result_of("network")
    plan = linerplan.design("example:network", max_changes=1, iterations=1500)
    assert plan.profit > today.profit
    known = {(s.vessel, s.ships, s.rotation): s for s in today.services}
    same = [s for s in plan.services if (s.vessel, s.ships, s.rotation) in known]
    assert len(same) >= 3
    for after in same:
        before = known[after.vessel, after.ships, after.rotation]
        assert after.service == before.service
        assert after.as_sailed().times == pytest.approx(before.as_sailed().times, abs=0.02)


def test_changes_are_shown_against_today(cli, network, short_searches):
    options = ["design", "example:network", "--max-changes", 2, "--iterations", 500]
    done = cli(*options)
    assert (done.status, "Today" in done.out) == (0, True)
    with pytest.raises(linerplan.InputError, match="Leave out --fresh"):
        linerplan.design(network, fresh=True, max_changes=2)


def test_inland_cargo_draws_a_service_to_its_gateway(make_case):
    case = make_case(
        ports="port,kind,transship_cost,call_cost / A,,,100 / G,,5,100 / D,depot,,",
        demand="origin,destination,volume,rate / A,D,10,100",
        distances="origin,destination,distance / A,G,100",
        links="origin,destination,cost / G,D,20",
        vessels="vessel,capacity,count / V,50,1",
        settings="setting,value / empty_balance,off",
    )
    assert linerplan.design(case, iterations=2000).profit == 1000 - 200 - 10 * (5 + 20)
