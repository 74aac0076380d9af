"""Each rule of the audit of time catches a plan, or a case, that was tampered with."""

from dataclasses import replace

import pytest

import linerplan
from linerplan.errors import AuditError
from linerplan.plan.audit import audit
from linerplan.plan.audit_time import boxes_are_in_time
from tests.support.cases import write_tables
from tests.support.timetables import RELAY


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    case = linerplan.read_case(write_tables(tmp_path_factory.mktemp("relay"), **RELAY))
    return linerplan.change(case, set={"ports.stay_hours": 24})


@pytest.fixture(scope="module")
def plan(case):
    return linerplan.evaluate(case)


def first(rows, **changes):
    return (replace(rows[0], **changes), *rows[1:])


def first_leg(plan, **changes):
    legs = first(plan.services[0].legs, **changes)
    return replace(plan, services=first(plan.services, legs=legs))


@pytest.mark.parametrize(
    ("tamper", "fault"),
    [
        (lambda p: first_leg(p, speed=21), "West from A sails outside"),
        (lambda p: first_leg(p, speed=13), "speed of West from A does not fit"),
        (lambda p: first_leg(p, depart_day=0.9, arrive_day=2.9), "too short a time at A"),
        (lambda p: first_leg(p, depart_day=1.1), "West misses its window at A"),
        (lambda p: replace(p, cargo=first(p.cargo, transit_days=7)), "not that of its path"),
    ],
)
def test_a_tampered_timetable_is_withheld(case, plan, tamper, fault):
    with pytest.raises(AuditError, match=fault):
        audit(case, tamper(plan))


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"ports.moves_per_hour[H]": 4}, "too short a time at H"),
        ({"ports.stay_hours[B]": 25}, "too short a time at B"),
        ({"demand.max_transit_days": 7.49}, "longer than its limit"),
        ({"max_transshipments": 0}, "changes ship too often"),
        ({"connections": "timetable"}, "not that of its path"),
        ({"vessels.fuel_per_day": 25}, "fuel is not the sum"),
    ],
)
def test_a_timetable_for_another_case_is_withheld(case, plan, change, fault):
    with pytest.raises(AuditError, match=fault):
        audit(linerplan.change(case, set=change), plan)


def test_a_change_to_the_same_call_is_a_fault(case, plan):
    west = plan.cargo[0].path[0]
    back = replace(west, board="H", leave="A", board_call=1, leave_call=0)
    tampered = replace(plan, cargo=first(plan.cargo, path=(west, back)))
    assert "cargo A > B changes to the call that it left" in boxes_are_in_time(case, tampered)
