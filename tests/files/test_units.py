"""A unit is honoured or refused, wherever it is written."""

import pytest

import linerplan
from linerplan.case.columns import CellError, Column
from linerplan.case.schema import SETTINGS, TABLES
from linerplan.files.values.units import factor, read_unit
from tests.support.cases import write_tables

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
BASE = {"ports": "port / CNSHA / USLAX", "demand": "from,to,volume,rate / CNSHA,USLAX,10,900"}
TYPES = "box_type,slots / 20ft,1 / 40ft,2"


def lane(header, cells):
    return {"demand": f"from,to,{header} / CNSHA,USLAX,{cells}"}


def ship(header, cells):
    return {"vessels": f"vessel,max_speed,{header} / V,20,{cells}"}


def port(header, cells):
    return {"ports": f"port,{header} / CNSHA,{cells} / USLAX,{cells}"}


def said(tmp_path, tables, *, errors):
    found = linerplan.check(write_tables(tmp_path, **BASE | tables)).problems
    return "\n".join(str(problem) for problem in found if problem.is_error == errors)


@pytest.mark.parametrize(
    ("tables", "name", "value"),
    [
        (lane("volume ('000 TEU)", "1.1"), "volume", 1100),
        (lane("TEU/day", "10"), "volume", 70),
        (lane("Volume per voyage", "10"), "volume", 10),
        (lane("volume,Rate USD/TEU", '500 TEU,"$1,200 per TEU"'), "rate", 1200),
        (port("call_cost (kUSD)", "12.5"), "call_cost", 12_500),
        (port("Port dues [USD m]", "0.02"), "call_cost", 20_000),
        (port("draft_ft", "150"), "draft", 45.72),
        (port("Port stay (days)", "1.5"), "stay_hours", 36),
        (port("storage cost (USD/box/day)", "2"), "storage_cost", 14),
        (ship("TEU,Charter rate (USD/week)", "9,70000"), "daily_cost", 10_000),
        (ship("TEU,design speed (km/h)", "9,37.04"), "design_speed", 20),
        (ship("TEU,idle_fuel_per_day (kg/h)", "9,250"), "idle_fuel_per_day", 6),
        (ship("TEU,Speed (min)", "9,12"), "min_speed", 12),
        ({"distances": "from,to,distance (km) / CNSHA,USLAX,1852"}, "distance", 1000),
        ({"distances": "from,to,distance / ,,km / CNSHA,USLAX,1852"}, "distance", 1000),
        ({"distances": "from,to,distance / code,code,km / CNSHA,USLAX,1852"}, "distance", 1000),
        ({"distances": ",,km / from,to,distance / CNSHA,USLAX,1852"}, "distance", 1000),
        ({"distances": "Distances in km / ,CNSHA,USLAX / CNSHA,,1852"}, "distance", 1000),
        ({"scenarios": "scenario,probability (%) / a,25 / b,75"}, "probability", 0.25),
        ({"scenarios": "scenario,probability (%) / a,0.25 / b,0.75"}, "probability", 0.25),
        ({"scenarios": "scenario,probability (%) / a,25% / b,75%"}, "probability", 0.25),
    ],
)
def test_exact_units_are_converted(make_case, tables, name, value):
    row = getattr(make_case(**BASE | tables), next(iter(tables)))[0]
    assert getattr(row, name) == pytest.approx(value)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (ship("TEU,charter rate (USD/month)", "9,3"), ["month", "per day"]),
        (ship("TEU,daily_cost (USD/voyage)", "9,3"), ["voyage"]),
        (lane("Annual volume", "5"), ["Annual", "per week"]),
        (lane("TEU p.a.", "5"), ["years"]),
        (lane("volume (tonnes)", "5"), ["tonnes"]),
        ({"demand": f",,Tonnes, / {BASE['demand']}"}, ["tonnes"]),
        (lane("volume", "5 t"), ["'5 t'"]),
        (lane("volume,rate (USD/pallet)", "5,5"), ["pallet"]),
        (lane("volume,unit", "5,TEU/month"), ["TEU/month"]),
        (port("call_cost (USD/TEU)", "5"), ["per call"]),
        (port("lease_cost (USD/day)", "5"), ["USD/day"]),
        (port("draft (ft)", "12 m"), ["header's unit"]),
        ({"settings": "setting,value / Bunker price (USD/bbl),80"}, ["bbl"]),
        (lane("FFE", "8") | ship("TEU", "9"), ["FFE", "TEU"]),
        (lane("volume", "8 FEU") | ship("capacity", "9 TEU"), ["FFE", "TEU"]),
        (lane("FFE,rate per TEU", "8,5"), ["FFE", "TEU"]),
        (lane("TEU,rate (USD/40ft)", "8,5"), ["FFE", "TEU"]),
        (lane("FFE", "8") | {"settings": "setting,value / unit,TEU"}, ["FFE", "setting unit"]),
        (lane("TEU,box_type", "500,40ft") | {"box_types": TYPES}, ["a 40ft box is 2 TEU"]),
        (port("load_cost (USD/TEU)", "5") | {"box_types": TYPES}, ["a 40ft box is 2 TEU"]),
        (port("call_cost (CNY)", "5") | lane("volume,rate (USD)", "1,1"), ["CNY", "USD"]),
        (port("call_cost (€)", "5") | lane("volume,rate $", "1,1"), ["EUR", "$"]),
        (port("call_cost", "€5") | lane("volume,rate", "1,$1"), ["EUR", "$"]),
        (port("call_cost,currency", "5,RMB") | lane("volume,rate (USD)", "1,1"), ["CNY", "USD"]),
        (port("call_cost (EUR)", "5") | {"settings": "setting,value / currency,USD"}, ["EUR"]),
        ({"settings": "Item,Value,Unit / currency,USD / fuel price,500,EUR/t"}, ["EUR", "USD"]),
    ],
)
def test_other_units_are_refused_by_name(tmp_path, tables, words):
    errors = said(tmp_path, tables, errors=True)
    assert [word for word in words if word not in errors] == []


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (lane("volume (000),rate", "5,5"), "multiplied by 1,000"),
        (lane("volume (pallets),rate", "5,5"), "not a known unit"),
        (
            ship("capacity (TEU @ 14t)", "900"),
            "capacity is taken from this intake with heavy cargo",
        ),
        (lane("FFE,rate", "5,5") | ship("capacity", "9"), "so capacity must be too"),
        (lane("containers,rate", "5,5") | ship("TEU", "9"), "each box is taken as one TEU"),
        (port("call_cost (EUR)", "5"), "so rate must be too"),
        ({"demand": f"Annual volumes / {BASE['demand']}"}, "'Annual volumes' names a unit"),
        ({"demand": f"{BASE['demand']} / Note: rates in EUR"}, "is in EUR"),
        ({"box_types": "box_type / 20ft / 40ft"}, "a 40ft box takes 2 TEU"),
        ({"box_types": "box_type,slots / 20ft,1 / 40ft,1"}, "a 40ft box takes 1 TEU"),
    ],
)
def test_doubtful_units_are_warned_of(tmp_path, tables, words):
    assert words in said(tmp_path, tables, errors=False)
    assert said(tmp_path, tables, errors=True) == ""


@pytest.mark.parametrize(
    ("tables", "unit", "currency"),
    [
        (lane("FFE,rate (EUR/FFE)", "5,500") | ship("FEU", "900"), "FFE", "EUR"),
        (lane("TEU,rate (SGD)", "5,$500") | ship("Nominal TEU", "900"), "TEU", "SGD"),
        (lane("FFE,rate,box_type", "5,500,40ft") | {"box_types": TYPES}, "TEU", "USD"),
    ],
)
def test_units_that_agree_label_the_case(tmp_path, tables, unit, currency):
    assert linerplan.check(write_tables(tmp_path, **BASE | tables)).problems == ()
    settings = linerplan.read_case(tmp_path).settings
    assert (settings.unit, settings.currency) == (unit, currency)


def test_every_declared_unit_is_in_known_words():
    columns = [*SETTINGS.values(), *(c for t in TABLES.values() for c in t.columns.values())]
    assert [c.full_unit for c in columns if read_unit(c.full_unit).unknown] == []


def test_a_new_column_needs_only_its_declaration():
    moves = Column("number", "", unit="moves an hour")
    assert factor(read_unit("moves/day"), moves) == pytest.approx(1 / 24)
    with pytest.raises(CellError, match=r"'tonnes/h', but .* is read in moves an hour"):
        factor(read_unit("tonnes/h"), moves)
