"""Box types and places, however they are spelled."""

import pytest

import linerplan
from tests.support.dated import SHUTTLE, SHUTTLE_COST

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
UNSTOCKED = SHUTTLE | {
    "ports": "port,shortage_cost / A,1000 / B,1000",
    "forecast": "date,port,need / 2027-01-09,B,1",
}


def stocked(make_case, types, *rows):
    return make_case(
        **UNSTOCKED,
        box_types=" / ".join(["box_type", *types.split()]),
        port_boxes=" / ".join(["port,box_type,stock", *rows]),
    )


@pytest.mark.parametrize(
    ("unit", "slots"),
    [
        ("TEU", {"22G1": 1, "25R1": 1, "42G1": 2, "45G1": 2, "45R1": 2, "4EG1": 2, "42U1": 2, "4510": 2}),
        ("TEU", {"L5G1": 2.25, "LEG1": 2.25, "12G1": 0.5, "M5G1": 2.4, "22GP": 1, "42PC": 2, "45GP": 2}),
        ("TEU", {"40HC": 2, "45HC": 2.25, "45' GP": 2.25, "Dry 40ft": 2, "dry": 1, "Clay": 1, "Heavy 40t": 1}),
        ("FFE", {"22G1": 0.5, "45G1": 1}),
        ("spaces", {"22G1": 1, "45G1": 1}),
    ],
)  # fmt: skip
def test_blank_slots_are_the_length_in_the_name(make_case, unit, slots):
    settings = f"{SHUTTLE['settings']} / unit,{unit}"
    case = make_case(**SHUTTLE | {"settings": settings}, box_types=" / ".join(["type", *slots]))
    assert {kind.box_type: kind.slots for kind in case.box_types} == slots


def test_a_ship_takes_half_as_many_forty_foot_boxes(make_case):
    case = make_case(
        **UNSTOCKED | {"forecast": "date,port,need / 2027-01-09,B,70"},
        box_types="box_type / 45G1",
        port_boxes="port,box_type,stock / A,45G1,90",
    )
    assert (linerplan.reposition(case).cost, case.doubts) == ((70 - 100 / 2) * 1000, ())


def test_slots_that_are_given_stay_and_are_saved(make_case, tmp_path):
    case = make_case(**SHUTTLE, box_types="box_type,slots / 42G1,1")
    assert "its length is 2" in case.doubts[0]
    linerplan.write(case, tmp_path / "copy")
    assert linerplan.read_case(tmp_path / "copy").box_types[0].slots == 1


@pytest.mark.parametrize(
    ("meant", "spellings"),
    [
        ("40HC", ["40'HC", "40HQ", "40 hc", "HC40", "45G1", "45G0", "40ft High Cube", "40' Dry 9'6", "4510", "40’HQ"]),
        ("40GP", ["40DC", "40 DV", "42G1", "40' Standard", "42GP"]),
        ("22G1", ["20GP", "20'", "20 dry", "22G0", "20DC", "D20", "2210"]),
        ("40RH", ["45R1", "40RQ", "40HR", "40' HC Reefer"]),
        ("45HC", ["L5G1", "45HQ", "45' high cube"]),
    ],
)  # fmt: skip
def test_a_type_in_another_spelling(make_case, meant, spellings):
    for spelling in spellings:
        case = stocked(make_case, "22G1 40GP 40HC 40RH 45HC", f"A,{spelling},5")
        assert case.port_boxes[0].box_type == meant, spelling
        assert "taken as" not in str(case.doubts)


@pytest.mark.parametrize(
    ("spelling", "meant"), [("40'", "40GP"), ("40RF", "45R1"), ("45GP", "40HC")]
)
def test_a_size_that_is_assumed_is_told(make_case, spelling, meant):
    case = stocked(make_case, "40GP 40HC 45R1", f"A,{spelling},5")
    assert case.port_boxes[0].box_type == meant and f"is taken as {meant}" in str(case.doubts)


@pytest.mark.parametrize("spelling", ["40GP", "40RH", "40NOR", "40HC food grade", "45HC", "40OT"])
def test_another_box_is_not_taken_for_a_listed_one(make_case, spelling):
    with pytest.raises(linerplan.InputError, match=r"row 2, column box_type: .* not in box_types"):
        stocked(make_case, "20GP 40HC", f"A,{spelling},5")


def test_two_spellings_that_are_both_listed_stay_two_types(make_case):
    case = stocked(make_case, "40HC 40HQ", "A,40'HC,5", "A,40hq,7")
    assert [(x.box_type, x.stock) for x in case.port_boxes] == [("40HC", 5), ("40HQ", 7)]
    with pytest.raises(linerplan.InputError, match="'45G1' could be any of 40HC, 40HQ"):
        stocked(make_case, "40HC 40HQ", "A,45G1,5")


def test_stocks_under_two_codes_of_one_type_add_up_but_a_repeated_row_does_not(make_case):
    case = stocked(make_case, "20GP", "A,22G0,5", "B,22G0,1", "A,22G1,7")
    assert [x.stock for x in case.port_boxes] == [12, 1] and "are added" in case.doubts[0]
    with pytest.raises(linerplan.InputError, match="already in row 2"):
        stocked(make_case, "20GP", "A,22G1,5", "A,22G1,7")


def test_a_target_may_spell_its_type_otherwise(make_case):
    case = stocked(make_case, "20GP 40HC", "A,20GP,5", "A,40HC,7")
    changed = linerplan.change(case, set={"port_boxes.stock[A>45G1]": 9})
    assert [x.stock for x in changed.port_boxes] == [5, 9]


NAMESAKES = (
    "port,name,kind,stock,empty_load_cost,empty_unload_cost,storage_cost,shortage_cost"
    " / Y,Aston,depot,0,0,0,0,0 / A,Aston,port,50,10,10,7,1000 / B,Byfleet,port,0,20,20,14,1000"
)


def test_a_ship_calls_at_the_port_and_not_at_the_depot_of_its_name(make_case):
    tables = SHUTTLE | {"ports": NAMESAKES, "links": "origin,destination,empty_cost / Y,A,5"}
    tables["voyages"] = tables["voyages"].replace(",A,", ",ASTON,")
    assert linerplan.reposition(make_case(**tables)).cost == SHUTTLE_COST
    with pytest.raises(linerplan.InputError, match="'Aston' could be any of Y, A"):
        make_case(**tables | {"forecast": "date,port,need / 2027-01-09,Aston,30"})


@pytest.mark.parametrize(
    "calls",
    [{"services": "service,rotation / S,Aston > B"}, {"calls": "service,port / S,Aston / S,B"}],
)
def test_so_does_a_service(make_case, calls):
    demand, links = "origin,destination,volume / Y,B,1", "origin,destination,cost / Y,A,5"
    case = make_case(ports=NAMESAKES, demand=demand, links=links, **calls)
    assert case.services[0].rotation == ("A", "B")
