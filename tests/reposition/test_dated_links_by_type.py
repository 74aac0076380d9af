"""Links that take one type of box, in dated plans small enough to work by hand."""

from dataclasses import replace

import numpy as np
import pytest

import linerplan
from linerplan.errors import AuditError
from linerplan.repositioner.audit import audit
from linerplan.repositioner.run import horizon_of
from tests.flow.test_links_by_type import INLAND

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")

HEADER = "origin,destination,link,box_type,cost,capacity,days"
YARDS = {
    "ports": "port,kind,stock,shortage_cost,safety_cost / A,,,1000,0 / D,depot,,1000,0",
    "box_types": "box_type,slots / 20FT,1 / 40FT,2",
    "port_boxes": "port,box_type,stock / A,20FT,50 / A,40FT,50",
    "forecast": "date,port,box_type,need / 2027-01-09,D,20FT,10 / 2027-01-09,D,40FT,10",
    "settings": "setting,value / start_date,2027-01-04 / horizon_days,7",
}


@pytest.fixture
def yards(make_case):
    return lambda rows, **tables: make_case(**YARDS | tables, links=f"{HEADER} / {rows}")


def shortages(plan):
    return [(x.box_type, x.volume, x.cause) for x in plan.shortages]


def test_each_type_is_sent_at_its_own_price(yards):
    plan = linerplan.reposition(yards("A,D,Rail,,50,,1 / A,D,Rail,40FT,80,,2"))
    assert plan.cost == 10 * 50 + 10 * 80
    assert {(x.box_type, x.link) for x in plan.orders} == {("20FT", 0), ("40FT", 1)}


@pytest.mark.parametrize("days", [0, 1])
def test_a_type_with_no_row_has_no_supply(yards, days):
    plan = linerplan.reposition(yards(f"A,D,Rail,20FT,50,,{days}"))
    assert shortages(plan) == [("40FT", 10, "no_supply")]


def test_a_train_is_full_of_all_its_types(yards):
    plan = linerplan.reposition(yards("A,D,Rail,20FT,50,20,1 / A,D,Rail,40FT,80,20,1"))
    assert shortages(plan) == [("40FT", 5, "no_room")]


def test_the_audit_refuses_the_wrong_type_and_an_overfull_train(yards):
    rows = "A,D,Rail,20FT,50,{0},1 / A,D,Rail,40FT,50,{0},1"
    plan, short = linerplan.reposition(yards(rows.format(30))), np.zeros(2)
    swapped = replace(plan, orders=tuple(replace(x, link=1 - x.link) for x in plan.orders))
    for faulty, capacity in ((swapped, 30), (plan, 29)):
        with pytest.raises(AuditError, match="cannot be carried out"):
            audit(faulty, horizon_of(yards(rows.format(capacity)), None, []), short)


def test_an_earlier_order_moves_to_the_row_of_its_type(yards):
    first = linerplan.reposition(yards("A,D,Rail,,50,,1"))
    again = linerplan.reposition(yards("A,D,Rail,,50,,1 / A,D,Rail,40FT,80,,1"), previous=first)
    assert (again.order_changes, again.cost) == ((), 10 * 50 + 10 * 80)


def test_boxes_come_back_by_the_links_of_their_type(yards):
    forecast = "date,port,box_type,need,destination / 2027-01-04,A,20FT,3,D / 2027-01-04,A,40FT,4,D"
    plan = linerplan.reposition(yards("A,D,,,50,,1 / A,D,,40FT,80,,3", forecast=forecast))
    back = [(x.box_type, x.date[5:]) for x in plan.stocks if x.returns]
    assert back == [("20FT", "01-05"), ("40FT", "01-07")]
    plan = linerplan.reposition(yards("A,D,,20FT,50,,1", forecast=forecast))
    assert any("carries A > D (40FT) within" in warning for warning in plan.warnings)


def test_safety_stock_lasts_until_a_link_of_its_type_can_come(yards):
    forecast = "week,port,box_type,need_sd / 2027-01-04,D,20FT,7 / 2027-01-04,D,40FT,7"
    case = yards("A,D,,,50,,1 / A,D,,40FT,80,,4", forecast=forecast)
    # 1.645 deviations of one day and of four, where a day's variance is 7.
    assert horizon_of(case, None, []).safety_stock[:, 1, 0].tolist() == [5, 9]


@pytest.mark.parametrize(
    ("capacities", "left", "holders"),
    [((300, 300), [50, 50], [0, 0]), ((150, 300), [100, 100], [0, 1])],
)
def test_the_weekly_cargo_takes_its_room_and_changes_no_sharing(
    make_case, capacities, left, holders
):
    rows = "B,D,Rail,20FT,500,{} / B,D,Rail,40FT,800,{}".format(*capacities)
    case = make_case(**INLAND, links=f"{HEADER} / {rows}")
    links = horizon_of(case, linerplan.evaluate(case), []).links
    assert (links.capacity.tolist(), links.holder.tolist()) == (left, holders)
