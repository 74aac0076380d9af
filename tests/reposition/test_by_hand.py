"""Dated plans small enough to work by hand: orders, safety stocks, causes and yesterday's plan."""

from dataclasses import replace

import numpy as np
import pytest

import linerplan
from linerplan.errors import AuditError
from linerplan.repositioner.audit import audit
from linerplan.repositioner.run import horizon_of
from tests.support.dated import SHUTTLE, SHUTTLE_COST, orders

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")


@pytest.fixture
def plan_it(make_case):
    def plan(set=None, previous=None, **tables):
        case = linerplan.change(make_case(**SHUTTLE | tables), set=set)
        return linerplan.reposition(case, previous=previous)

    return plan


def test_boxes_go_on_the_ship_that_comes_in_time(plan_it):
    plan = plan_it()
    assert orders(plan) == [("01-05", "A", "load", 30), ("01-08", "B", "discharge", 30)]
    assert (plan.cost, plan.bound, plan.status) == (SHUTTLE_COST, SHUTTLE_COST, "optimal")
    assert [x.stock for x in plan.stocks if x.port == "B"] == [0, 0, 0, 0, 30, 0, 0]


def test_with_no_costs_nothing_moves_for_no_reason(plan_it):
    plan = plan_it(ports="port,stock / A,50 / B,0")
    assert [x.volume for x in plan.orders] == [30, 30]
    assert any("a box that is short costs 2,000 USD" in warning for warning in plan.warnings)


def test_a_week_is_spread_in_whole_boxes(plan_it):
    plan = plan_it(forecast="week,port,need / 1,A,10")
    assert [x.need for x in plan.stocks if x.port == "A"] == [1, 2, 1, 2, 1, 2, 1]


@pytest.mark.parametrize(("stock", "back"), [(50, 20), (8, 8)])
def test_boxes_come_back_by_the_first_ship_unless_they_were_short(plan_it, stock, back):
    plan = plan_it(
        {"ports.stock[A]": stock, "ports.pickup_days": 1, "ports.return_days": 2},
        forecast="date,port,need,destination / 2027-01-04,A,20,B",
    )
    assert [(x.date, x.port, x.returns) for x in plan.stocks if x.returns] == [
        ("2027-01-10", "B", back)
    ]


def test_boxes_that_miss_their_ship_are_said_never_to_come_back(plan_it):
    plan = plan_it(
        {"ports.pickup_days": 2}, forecast="date,port,need,destination / 2027-01-04,A,20,B"
    )
    assert not any(x.returns for x in plan.stocks)
    assert any("A > B" in warning for warning in plan.warnings)


@pytest.mark.parametrize(
    ("level", "expected"), [(0.95, [33, 29, 24, 17]), (0.5, [0] * 4), (0.99, [47, 41, 33, 24])]
)
def test_a_safety_stock_covers_the_days_to_the_next_ship(plan_it, level, expected):
    """1.645 or 2.326, times 10, times the root of 4, 3, 2 and 1 days."""
    days = " / ".join(f"2027-01-{day:02},B,5,10" for day in range(4, 11))
    plan = plan_it({"service_level": level}, forecast=f"date,port,need,need_sd / {days}")
    assert [x.safety_stock for x in plan.stocks if x.port == "B"][:4] == expected


@pytest.mark.parametrize(
    ("changes", "cause", "words"),
    [
        ({"voyages.room[Ada>A]": 10}, "no_room", "Ada leaves A full on 5 Jan 2027"),
        ({"ports.stock[A]": 10}, "no_boxes", "needed elsewhere"),
        ({"ports.empty_load_cost": 2000}, "too_dear", "a spare box from A"),
        ({"voyages.date[Ada>B]": "10 Jan 2027"}, "too_soon", "until 10 Jan 2027"),
        ({"voyages.date[Ada>B]": "2027-02-01"}, "no_supply", "within the horizon"),
        (
            {"ports.stock": 0, "ports.lease_cost[B]": 100, "ports.max_lease": 5},
            "no_room",
            "max_lease",
        ),
    ],
)
def test_each_shortage_has_its_cause(plan_it, changes, cause, words):
    (shortage,) = plan_it(changes).shortages
    assert (shortage.port, shortage.date, shortage.cause) == ("B", "2027-01-09", cause)
    assert words in shortage.detail


def test_holding_boxes_back_is_said_and_can_be_forbidden(plan_it):
    changes = {
        "ports.stock[A]": 0,
        "ports.stock[B]": 10,
        "ports.safety_stock[B]": 10,
        "ports.safety_cost": 20,
    }
    forecast = "date,port,need / 2027-01-04,B,10 / 2027-01-06,B,10"
    held = plan_it(changes, forecast=forecast)
    served = plan_it(changes | {"hold_back": "no"}, forecast=forecast)
    assert [plan.shortages[0].date for plan in (held, served)] == ["2027-01-04", "2027-01-06"]
    assert served.cost - held.cost == 2 * 10 * (20 - 2)
    assert "costs 360 more" in held.warnings[0] and not served.warnings


@pytest.mark.parametrize(("price", "action", "kept_for"), [(20, "load", 300), (5, "lease", 0)])
def test_yesterdays_orders_stand_unless_changing_them_gains_enough(
    plan_it, price, action, kept_for
):
    """A box shipped costs 30 + 2 - 6 nights saved, so a lease at 16 gains 10, for three changes."""
    changes = {"ports.lease_cost[B]": 16, "change_cost": price / 2}
    plan = plan_it(changes, previous=plan_it())
    assert (plan.orders[0].action, plan.cost_of_keeping) == (action, kept_for)
    assert plan.bound == SHUTTLE_COST - 300
    assert len(plan.order_changes) == (0 if kept_for else 3)


def test_orders_follow_a_late_ship(plan_it):
    plan = plan_it(
        {"voyages.date[Ada>B]": "2027-01-09", "start_date": "2027-01-05"}, previous=plan_it()
    )
    (change,) = plan.order_changes
    assert (change.date_before, change.date, change.before, change.volume) == (
        "2027-01-08",
        "2027-01-09",
        30,
        30,
    )


def test_a_cancelled_call_loses_its_orders(plan_it):
    plan = plan_it(
        {"change_cost": 1}, previous=plan_it(), voyages="ship,port,date,room / Ada,A,2027-01-05,100"
    )
    assert [(x.action, x.before, x.volume, x.reason) for x in plan.order_changes] == [
        ("load", 30, 0, None),
        ("discharge", 30, 0, "the call is cancelled"),
    ]


def test_a_previous_plan_of_other_days_is_refused(plan_it):
    with pytest.raises(linerplan.InputError, match="none of which"):
        plan_it(
            {"start_date": "2027-03-01"},
            previous=plan_it(),
            forecast="date,port,need / 2027-03-02,B,3",
        )


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda plan: {"orders": plan.orders[1:]}, r"has \[0.\] aboard"),
        (
            lambda plan: {"orders": tuple(replace(x, volume=101) for x in plan.orders)},
            "cannot leave A",
        ),
        (
            lambda plan: {"orders": (replace(plan.orders[0], date="2027-01-04"), plan.orders[1])},
            "cannot be carried out",
        ),
        (
            lambda plan: {"stocks": (replace(plan.stocks[0], stock=49), *plan.stocks[1:])},
            "has 50.0 boxes",
        ),
        (lambda plan: {"costs": replace(plan.costs, storage=1)}, "storage is given as 1,"),
        (lambda plan: {"cost": plan.cost + 1}, "the costs do not add up"),
    ],
)
def test_the_audit_catches_a_spoilt_plan(make_case, spoil, fault):
    case = make_case(**SHUTTLE)
    plan, horizon = linerplan.reposition(case), horizon_of(case, None, [])
    audit(plan, horizon, np.zeros(1))
    with pytest.raises(AuditError, match=fault):
        audit(replace(plan, **spoil(plan)), horizon, np.zeros(1))
