"""Links that take one type of box, in cases small enough to work by hand."""

from dataclasses import replace

import pytest

import linerplan
from linerplan.api.cases import with_services
from linerplan.case.boxes import boxes_of
from linerplan.case.checks.links import typed_links_are_sound
from linerplan.designer.gateways import by_gateways
from linerplan.errors import AuditError
from linerplan.plan.audit import audit
from linerplan.plan.saved import saved_cargo
from linerplan.report.results.plan.answers import links as links_table

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")

HEADER = "origin,destination,link,box_type,cost,capacity,days"
INLAND = {
    "ports": "port,kind,transship_cost / A,, / B,,0 / D,depot,",
    "box_types": "box_type,slots / 20FT,1 / 40FT,2",
    "demand": "origin,destination,box_type,volume,rate / A,D,20FT,50,2000 / A,D,40FT,100,3200",
    "distances": "origin,destination,distance / A,B,100",
    "vessels": "vessel,capacity,max_speed / V,1000,20",
    "services": "service,vessel,rotation / S,V,A > B",
    "settings": "setting,value / empty_balance,off",
}
REVENUE = 50 * 2000 + 100 * 3200
BY_SIZE = "B,D,Rail,20FT,500 / B,D,Rail,40FT,800"
ONE_TRAIN = "B,D,Rail,20FT,500,150 / B,D,Rail,40FT,800,150"


@pytest.fixture
def inland(make_case):
    return lambda rows, **tables: make_case(**INLAND | tables, links=f"{HEADER} / {rows}")


@pytest.mark.parametrize(
    ("rows", "fares"),
    [
        (BY_SIZE, 50 * 500 + 100 * 800),
        ("B,D,Rail,,500 / B,D,RAIL,40FT,800", 50 * 500 + 100 * 800),
        ("B,D,,,500 / B,D,,40FT,800", 50 * 500 + 100 * 800),
        ("B,D,Truck,,500 / B,D,Rail,40FT,800", 150 * 500),
    ],
)
def test_a_blank_type_takes_what_has_no_row_of_its_own(inland, rows, fares):
    plan = linerplan.evaluate(inland(rows))
    assert (plan.costs.links, plan.profit) == (fares, REVENUE - fares)
    assert sum(lane.links for lane in plan.lanes) == fares


def test_rows_with_one_capacity_share_it(inland):
    """A slot earns 1,500 under a 20FT and 1,200 under a 40FT. One more lets a 40FT replace a 20FT."""
    plan = linerplan.evaluate(inland(ONE_TRAIN))
    assert plan.profit == 50 * 1500 + 50 * 2400
    assert [(x.laden, x.slot_value) for x in plan.links] == [(50, 2400 - 1500), (100, 2400 - 1500)]
    (left,) = plan.rejected
    assert (left.volume, left.reason, left.leg.service) == (50, "link_full", "Rail B-D 40FT")


@pytest.mark.parametrize(
    ("rows", "carried"),
    [
        ("B,D,Rail,20FT,500,150 / B,D,Rail,40FT,800,140", 50 + 70),
        ("B,D,Rail,20FT,500,150 / B,D,Barge,40FT,800,150", 50 + 75),
        ("B,D,Rail,,500,50 / B,D,Rail,,600,50 / B,A,Rail,40FT,1,50", 50 + 25),
        (f"{ONE_TRAIN} / {ONE_TRAIN}".replace("150", "100"), 50 + 75),
    ],
)
def test_other_rows_have_a_capacity_each(inland, rows, carried):
    assert sum(flow.volume for flow in linerplan.evaluate(inland(rows)).cargo) == carried


def test_each_type_has_its_own_days(inland):
    demand = "origin,destination,box_type,volume,rate,max_transit_days / A,D,20FT,5,900,9 / A,D,40FT,5,900,9"
    plan = linerplan.evaluate(inland("B,D,Rail,,50,,1 / B,D,Rail,40FT,80,,20", demand=demand))
    assert [(x.box_type, x.reason) for x in plan.rejected] == [("40FT", "too_slow")]


def test_required_cargo_is_told_what_it_lacks(inland):
    must = {"demand.required": "yes"}
    assert linerplan.evaluate(inland("B,D,Rail,20FT,500")).rejected[0].reason == "not_called"
    with pytest.raises(linerplan.InfeasibleError, match="with a cost for 40FT"):
        linerplan.evaluate(linerplan.change(inland("B,D,Rail,20FT,500"), set=must))
    with pytest.raises(linerplan.InfeasibleError) as caught:
        linerplan.evaluate(linerplan.change(inland(ONE_TRAIN), set=must))
    assert str(caught.value).count("is full") == 1
    assert "capacity of 150, which it shares with Rail B-D 40FT" in str(caught.value)


def test_partners_cannot_each_count_on_the_whole_train(inland):
    case = inland(
        ONE_TRAIN,
        demand="origin,destination,box_type,volume,rate,carrier / A,D,20FT,50,2000,X / A,D,40FT,100,3200,Y",
        services="service,vessel,rotation,carrier / S,V,A > B,X / T,V,A > B,Y",
    )
    assert linerplan.alliance(case, workers=1).pooled == 50 * 1500 + 50 * 2400


def test_the_audit_refuses_the_wrong_type_and_an_overfull_train(inland):
    plan = linerplan.evaluate(inland("B,D,Rail,,500"))
    with pytest.raises(AuditError, match="Rail B-D does not take 40FT"):
        audit(inland("B,D,Rail,,500 / B,D,Rail,40FT,500"), plan)
    plan = linerplan.evaluate(inland(BY_SIZE))
    with pytest.raises(AuditError, match="Rail B-D 40FT is over capacity"):
        audit(inland(ONE_TRAIN.replace("150", "249")), plan)


def test_a_saved_path_is_dropped_once_its_type_has_another_row(inland):
    limits = {"demand.max_transit_days": 30}
    plan = linerplan.evaluate(linerplan.change(inland("B,D,Rail,,500"), set=limits))
    case = linerplan.change(inland("B,D,Rail,,500 / B,D,Rail,40FT,800"), set=limits)
    case = with_services(case, plan)
    assert [lane for lane, _ in saved_cargo(case, case.services)] == [0]
    assert linerplan.evaluate(case).costs.links == 50 * 500 + 100 * 800


def test_each_type_has_its_own_gateway(inland):
    ports = "port,kind,transship_cost / A,, / B,,0 / C,,0 / D,depot,"
    case = inland("B,D,,20FT,500 / B,D,,40FT,800 / C,D,,,700", ports=ports)
    boxes = by_gateways(case, boxes_of(case))
    assert (boxes.destination.tolist(), boxes.rate.tolist()) == ([1, 2], [1500, 2500])


@pytest.mark.parametrize(
    ("rows", "costs"),
    [
        ("B>D", [1, 1, 1]),
        ("rail", [1, 1, 9]),
        ("B>D>*>40FT", [500, 1, 1]),
        ("B>D>Rail>40'", [500, 1, 9]),
    ],
)
def test_targets_select_by_type(inland, rows, costs):
    case = linerplan.change(inland(f"{BY_SIZE} / B,D,,40FT,9"), set={f"links.cost[{rows}]": 1})
    assert [link.cost for link in case.links] == costs


def test_a_target_that_misses_is_offered_one_that_works(inland):
    with pytest.raises(linerplan.InputError, match=r"B>D>\*>40FT"):
        linerplan.change(inland("B,D,,40FT,9"), set={"links.cost[B>D>40FT]": 1})


def test_outputs_name_the_type_only_where_links_have_one(inland, tmp_path):
    typed, plain = (linerplan.evaluate(inland(rows)) for rows in (ONE_TRAIN, "B,D,Rail,,500"))
    first, second = typed.to_dict()["links"]
    assert (first["box_type"], second["shares_capacity_with"]) == ("20FT", "Rail B-D 20FT")
    added = ["box_type", "shares_capacity_with"]
    assert list(second) == [*plain.to_dict()["links"][0], *added]
    before, after = ([x.name for x in links_table(plan).columns] for plan in (plain, typed))
    assert after == [*before, *added]
    linerplan.write(typed, tmp_path / "plan.json")
    changes = linerplan.compare(plain, tmp_path / "plan.json").links
    assert {x.box_type for x in changes} == {None, "20FT", "40FT"}


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        (ONE_TRAIN, None),
        ("B,D,Rail,,500,100 / B,D,Rail,,600,200", None),
        ("B,D,Rail,,500,100 / B,D,Rail,40FT,0,0", None),
        (f"{BY_SIZE} / B,D,Rail,40FT,900", "has another row for 40FT"),
        (f"{BY_SIZE} / B,D,Rail,,900", "this row takes no box"),
        ("B,D,Rail,20FT,500,150 / B,D,Rail,40FT,800", "differ in capacity (150"),
        ("B,D,Rail,20FT,500 / D,B,Rail,40FT,800", "the links for A > D take no laden 40FT"),
    ],
)
def test_doubts(inland, rows, warning):
    found = [problem.message for problem in typed_links_are_sound(inland(rows))]
    assert [warning in message for message in found] == [True] * bool(warning)


def test_a_row_for_empties_keeps_laden_boxes_of_its_type_off_the_blank_row(inland):
    case = inland("B,D,Rail,,500")
    (blank,) = case.links
    case = replace(case, links=(blank, replace(blank, box_type="40FT", cost=None, empty_cost=5)))
    assert [x.box_type for x in linerplan.evaluate(case).cargo] == ["20FT"]
    assert "take no laden 40FT" in next(typed_links_are_sound(case)).message
