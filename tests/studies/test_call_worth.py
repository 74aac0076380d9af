"""A call's worth is the real difference: each is checked by planning the edited case."""

from dataclasses import replace

import pytest

import linerplan
from linerplan.budget import Budget
from linerplan.studies.call_worth import with_call_worth
from tests.support.cases import random_case, write_tables

TRIANGLE = {
    "ports": "port,call_cost,stay_hours / A,100,12 / B,200,12 / C,5000,12",
    "distances": "origin,destination,distance / A,B,500 / B,C,500 / A,C,700",
    "demand": "origin,destination,volume,rate / A,B,10,300 / B,C,10,100",
    "settings": "setting,value / empty_balance,off / fuel_price,500",
}


def worths(case):
    return with_call_worth(linerplan.evaluate(case), case, Budget.of(600)).call_worth


def test_by_hand(make_case):
    found = worths(make_case(**TRIANGLE, services="service,rotation / S,A > B > C"))
    assert [(x.port, x.worth, x.proven) for x in found] == [
        ("A", 3000 - 100, True), ("B", 4000 - 200, True), ("C", 1000 - 5000, True),
    ]  # fmt: skip


def test_a_spur_merges_its_neighbours_and_a_shuttle_is_withdrawn(make_case):
    spur = worths(make_case(**TRIANGLE, services="service,rotation / S,A > B > C > B"))[2]
    assert spur.worth == 1000 - 5000 - 200
    assert "become one" in spur.reason
    shuttle = worths(make_case(**TRIANGLE, services="service,rotation / S,A > B"))[0]
    assert shuttle.worth == 3000 - 300
    assert "withdrawn" in shuttle.reason


def test_a_call_that_required_cargo_needs_has_a_reason(make_case):
    tables = TRIANGLE | {"demand": "origin,destination,volume,rate,required / A,B,10,300,yes"}
    first = worths(make_case(**tables, services="service,rotation / S,A > B > C"))[0]
    assert (first.worth, first.proven) == (None, True)
    assert "required" in first.reason


def test_the_other_windows_are_kept(tmp_path):
    rows = ["S,A,0,0.5", "S,B,2,2.5", "S,C,6,6.5"]

    def case(name, calls):
        tables = TRIANGLE | {
            "vessels": "vessel,capacity,design_speed,fuel_per_day,max_speed / V,100,15,20,22",
            "services": "service,vessel,ships / S,V,2",
            "calls": " / ".join(["service,port,arrive,depart", *calls]),
        }
        return linerplan.read_case(write_tables(tmp_path / name, **tables))

    whole = case("whole", [*rows, "S,A,14,"])
    for i, found in enumerate(worths(whole)):
        without = linerplan.evaluate(case(str(i), rows[:i] + rows[i + 1 :]))
        assert found.worth == pytest.approx(linerplan.evaluate(whole).profit - without.profit)


def without_call(service, call):
    """Two calls in a row at one port become one, and a lone call is no rotation."""
    rest = service.rotation[:call] + service.rotation[call + 1 :]
    return replace(service, rotation=tuple(x for i, x in enumerate(rest) if x != rest[i - 1]))


@pytest.mark.parametrize("seed", [1, 2, 3, 4, 5, 6, 7, 8, 11])
def test_against_planning_again(seed):
    case = random_case(seed, ports=(4, 5), fixed=2, corridor=False)
    case = replace(case, demand=tuple(replace(x, required=False) for x in case.demand))
    plan = linerplan.evaluate(case)
    calls = with_call_worth(plan, case, Budget.of(600)).call_worth
    assert len(calls) == sum(len(service.rotation) for service in case.services)
    for found in calls:
        edited = (
            without_call(s, found.call) if s.service == found.service else s for s in case.services
        )
        services = tuple(service for service in edited if service.rotation)
        try:
            lost = plan.profit - linerplan.evaluate(replace(case, services=services)).profit
        except linerplan.InfeasibleError:
            assert found.worth is None
        else:
            assert found.worth == pytest.approx(lost, abs=2e-4 * abs(plan.profit) + 0.01)


def test_with_no_time_left_nothing_is_guessed(six_ports):
    plan = with_call_worth(linerplan.solve(six_ports), six_ports, Budget(deadline=0))
    assert {(x.worth, x.proven, "time" in x.reason) for x in plan.call_worth} == {
        (None, False, True)
    }


def test_scenarios_are_refused(six_ports):
    with pytest.raises(linerplan.InputError, match="scenarios"):
        with_call_worth(
            linerplan.solve(six_ports), linerplan.read_case("example:uncertain"), Budget()
        )
