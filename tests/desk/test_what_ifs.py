"""Each question becomes the changes that a planner would type, and its command repeats it."""

import json

import pytest

import linerplan
from linerplan.desk.case_facts import CaseFacts
from linerplan.desk.recipes import SERVICES_FILE, Recipe
from linerplan.desk.what_ifs import WhatIf, ask
from tests.support.cases import write_tables

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
MILES = {"A,H": 900, "H,B": 700, "A,B": 1400, "H,C": 300, "A,C": 1000, "B,C": 800}
TABLES = {
    "ports": "port,transship_cost,call_cost,lease_cost / A,,900,50 / H,20,900,50 / B,,900,50 / C,,900,50",
    "demand": "origin,destination,volume,rate / A,B,100,900 / A,C,50,800 / B,H,80,400",
    "distances": " / ".join(["origin,destination,distance", *(f"{ends},{n}" for ends, n in MILES.items())]),
    "vessels": "vessel,capacity,count,daily_cost,max_speed,design_speed,fuel_per_day / V,500,3,100,20,15,30",
    "services": "service,vessel,ships,rotation / Main,V,2,A > H > B > H / Feeder,V,1,",
    "calls": "service,port,arrive,depart / Feeder,H,0,1 / Feeder,C,3,4 / Feeder,H,7,",
    "settings": "setting,value / fuel_price,500 / closed_canals,kiel",
}  # fmt: skip


@pytest.fixture
def asking(tmp_path, cli):
    """Ask questions in turn, each of the answer to the last, and repeat the last by its command."""

    def answer(*questions):
        path, recipe = write_tables(tmp_path / "case", **TABLES), Recipe(command="evaluate")
        plan = recipe.run(case := recipe.case(path, tmp_path), tmp_path, None)
        for question in questions:
            made = ask(WhatIf(**question), recipe, plan.to_dict(), CaseFacts.of(case))
            (tmp_path / SERVICES_FILE).write_text(json.dumps(made.services))
            recipe = made.recipe
            plan = recipe.run(case := recipe.case(path, tmp_path), tmp_path, None)
        assert cli(*recipe.arguments(path, tmp_path), "--json").json["profit"] == plan.profit
        return {s.service: ("".join(s.rotation), s.ships) for s in plan.services}, case

    return answer


@pytest.mark.parametrize(
    ("question", "services"),
    [
        ({"kind": "drop_call", "service": "Main", "call": 3}, {"Main": ("AHB", 2), "Feeder": ("HC", 1)}),
        ({"kind": "drop_call", "service": "Main", "call": 2}, {"Main": ("AH", 2), "Feeder": ("HC", 1)}),
        ({"kind": "add_call", "service": "Main", "call": 2, "value": "C"}, {"Main": ("AHBCH", 2), "Feeder": ("HC", 1)}),
        ({"kind": "drop_port", "value": "H"}, {"Main": ("AB", 2)}),
        ({"kind": "withdraw", "service": "Feeder"}, {"Main": ("AHBH", 2)}),
        ({"kind": "add_ship", "service": "Feeder"}, {"Main": ("AHBH", 2), "Feeder": ("HC", 2)}),
    ],
)  # fmt: skip
def test_a_question_about_services(asking, question, services):
    assert asking(question)[0] == services


def test_questions_build_on_each_other(asking):
    services, case = asking(
        {"kind": "add_ship", "service": "Feeder"},
        {"kind": "scale", "target": "fuel_price", "value": "2"},
        {"kind": "fuel", "value": "700"},
        {"kind": "close", "value": "suez"},
        {"kind": "scale", "target": "demand.volume", "value": "2"},
        {"kind": "scale", "target": "demand.volume", "value": "1.5"},
        {"kind": "drop_call", "service": "Main", "call": 3},
    )
    assert services == {"Main": ("AHB", 2), "Feeder": ("HC", 2)}
    assert (case.settings.fuel_price, case.settings.closed_canals) == (700, ("suez", "kiel"))
    assert (case.demand[0].volume, case.vessels[0].count) == (300, 4)


def test_a_service_can_be_withdrawn_after_its_ship_was_added(asking):
    feeder = {"service": "Feeder"}
    assert asking({"kind": "add_ship"} | feeder, {"kind": "withdraw"} | feeder)[0] == {
        "Main": ("AHBH", 2)
    }


def test_ships_are_chosen_again_only_if_asked(asking):
    free = {"kind": "set", "target": "vessels.daily_cost", "value": "900000", "free_ships": True}
    shorter = {"kind": "drop_port", "value": "B"}
    assert asking(shorter, free)[0]["Main"] == ("AH", 1)
    assert asking(shorter, free | {"free_ships": False})[0]["Main"] == ("AH", 2)


@pytest.mark.parametrize(
    ("question", "fault"),
    [
        ({"kind": "add_call", "service": "Main", "call": 0, "value": "H"}, "twice in a row"),
        ({"kind": "drop_call", "service": "Main", "call": 4}, "no such service or call"),
        ({"kind": "drop_port", "value": "X"}, "no service calls at X"),
        ({"kind": "scale", "target": "fuel_price", "value": "twice"}, "not a factor"),
    ],
)
def test_a_question_that_makes_no_sense_is_refused(asking, question, fault):
    with pytest.raises(linerplan.InputError, match=fault):
        asking(question)
