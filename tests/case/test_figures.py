"""A figure that cannot be right gets one warning, with its likely cause."""

import subprocess
import sys
import warnings

import pytest

import linerplan
from linerplan.case.schema import SETTINGS, TABLES
from tests.support.cases import ROOT, reference, write_tables

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")

SHIP = {
    "vessel": "V", "capacity": 4000, "daily_cost": 20000, "draft": 11, "min_speed": 10,
    "max_speed": 23, "design_speed": 18, "fuel_per_day": 60, "idle_fuel_per_day": 5,
}  # fmt: skip
LANES = "origin,destination,volume,rate / ITGOA,EGALY,800,600 / EGALY,ITGOA,300,450 / "
MILES = "origin,destination,distance / "
MADE_UP = {
    "ports": "port / A / B",
    "demand": "origin,destination,volume,rate / A,B,90000,2",
    "distances": MILES + "A,B,10",
    "services": "service,rotation / S,A > B",
}


def ship(**cells):
    cells = SHIP | cells
    return {"vessels": f"{','.join(cells)} / {','.join(map(str, cells.values()))}"}


def ports(column, *cells):
    rows = zip(("ITGOA", "EGALY", "GRPIR"), cells, strict=True)
    return {"ports": " / ".join([f"port,{column}", *(f"{port},{cell}" for port, cell in rows)])}


def settings(**values):
    values = {"fuel_price": 600, "empty_balance": "off"} | values
    return {"settings": " / ".join(["setting,value", *(f"{k},{v}" for k, v in values.items())])}


HUBS = ports("transship_cost", 50, 50, 50)
FEEDER = ship(capacity=900, daily_cost=8000, draft=8, fuel_per_day=30)
CORRIDOR = {"services": "service,corridor / S,ITGOA > EGALY > GRPIR"}
CLEAN = {
    "ports": "port / ITGOA / EGALY / GRPIR",
    "demand": LANES + "ITGOA,GRPIR,200,500",
    "services": "service,rotation / S,ITGOA > EGALY > GRPIR",
    **ship(),
    **settings(),
}


@pytest.fixture
def folder(tmp_path):
    return lambda **tables: write_tables(tmp_path / "case", **CLEAN | tables)


def doubts(path):
    return linerplan.read_case(path).doubts


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"demand": LANES + "ITGOA,GRPIR,200,100000"}, "row 4, column rate|total for the row|it 500"),
        ({"demand": LANES + "ITGOA,GRPIR,1,12000"}, "50 to 10,000|a digit too many|it 1,200"),
        (ship(daily_cost=20), "in thousands|it 20,000"),
        ({"demand": LANES + "ITGOA,GRPIR,200,0"}, "column rate|not known"),
        ({"demand": LANES + "ITGOA,GRPIR,200,99999"}, "stand-in"),
        ({"demand": LANES + "ITGOA,GRPIR,41600,500"}, "a year|it 800"),
        ({"demand": LANES + "ITGOA,GRPIR,5200,500", **FEEDER}, "5.8 times the 900 TEU"),
        ({"demand": LANES + " / ".join(["ITGOA,GRPIR,5200,500"] * 30)}, "over all lanes|a year"),
        ({"demand": "origin,destination,volume,rate,weight / ITGOA,EGALY,20,600,280"}, "total for the row|it 14"),
        ({"demand": "origin,destination,volume,rate,max_transit_days / ITGOA,EGALY,20,600,240"}, "hours|it 10"),
        ({"demand": "origin,destination,volume,rate,volume_sd / ITGOA,EGALY,100,600,2500"}, "variance"),
        (ports("draft", 49, 46, 52), "row 2, column draft|feet|likewise rows 3, 4"),
        (ports("draft", 15, 1.4, 14), "row 3|a lost digit|it 14"),
        (ports("draft", 15, 99, 14), "stand-in|blank (no limit)"),
        (ports("draft", 9, 10, 9.5), "vessels.csv|can call nowhere"),
        (ports("stay_hours", 24, 0.75, 20), "days|it 18"),
        (ports("stay_hours", 24, 720, 20), "minutes|it 12"),
        (ports("load_cost", 150, 1800, 160), "a digit too many"),
        (ports("call_cost", 9000, -12500, 8000), "earn 12,500|sign"),
        (ports("call_cost,call_cost_per_slot", "0,0", "-12500,2", "0,0"), "by V earn 4,500"),
        (ports("safety_stock,max_stock", "500,50", ",", ","), "swapped"),
        (ship(draft=36), "feet|it 10.97"),
        (ship(capacity=400), "column capacity|ship of 4,000|lost digit"),
        (ship(capacity=50000), "column capacity|deadweight"),
        (ship(daily_cost=2000), "for a ship of 4,000 TEU|lost digit"),
        (ship(daily_cost=140000), "a week|it 20,000"),
        (ship(daily_cost=600000), "a month|it 20,000"),
        (ship(fuel_per_day=2.5), "an hour|it 60"),
        (ship(fuel_per_day=6), "at 18 knots|lost digit"),
        (ship(fuel_per_day=20, idle_fuel_per_day=24), "idle_fuel_per_day|swapped"),
        (ship(max_speed=42.6), "faster than container ships sail|km/h|it 23"),
        (ship(max_speed=13), "design_speed|far above the max_speed"),
        (ship(deadweight=5000) | {"box_types": "box_type,weight / dry,14"}, "deadweight|lost digit"),
        (ship(reefer_plugs=4500) | {"box_types": "box_type,reefer / cold,yes"}, "reefer_plugs|digit too many"),
        (settings(fuel_price=0.6), "column fuel_price|kilogram"),
        (settings(fuel_price=90000), "set currency"),
        ({"scenarios": "scenario,probability,target,value / dear,1,fuel_price,9000"}, "scenarios.csv, row 2|it 900"),
        ({"links": "origin,destination,cost,days / ITGOA,GRPIR,300,48", **HUBS}, "hours"),
        ({"links": "origin,destination,cost,days / ITGOA,EGALY,300,0.5", **HUBS}, "no lorry"),
        ({"distances": MILES + "ITGOA,EGALY,0"}, "great circle|not known"),
        ({"distances": MILES + "ITGOA,EGALY,13100"}, "a digit too many|it 1,310"),
        ({"distances": MILES + "ITGOA,EGALY,1310 / EGALY,ITGOA,3110"}, "row 3|way back as 1,310 in row 2"),
        ({"distances": MILES + "ITGOA,EGALY,1310 / EGALY,ITGOA,131"}, "row 3|great circle"),
        ({"distances": MILES + "ITGOA,EGALY,2426 / EGALY,GRPIR,950 / GRPIR,ITGOA,1800"}, "kilometres|1,310 miles"),
    ],
)  # fmt: skip
def test_a_slip_gets_one_warning_with_its_cause(folder, tables, words):
    (doubt,) = doubts(folder(**tables))
    assert [word for word in words.split("|") if word not in doubt] == [], doubt


@pytest.mark.parametrize(
    "tables",
    [
        {},
        {"demand": LANES + "ITGOA,GRPIR,0.08,500"},
        {"demand": "origin,destination,volume,rate,required / ITGOA,EGALY,8,0,yes / EGALY,GRPIR,8,0,yes"},
        ports("call_cost,call_cost_per_slot", "900,9", "-30000,25", "900,9"),
        ship(capacity=24000, daily_cost=110000, draft=16.5, design_speed=22, fuel_per_day=250),
        ship(capacity=300, daily_cost=4000, draft=5.5, design_speed=14, fuel_per_day=9),
        ship(capacity=450, daily_cost=5000, draft=8, design_speed=12, fuel_per_day=19) | settings(unit="FFE"),
        ship(daily_cost=20) | settings(currency="kUSD", fuel_price=0.6),
        {"distances": MILES + "ITGOA,EGALY,1250 / EGALY,ITGOA,1390"},
        {"distances": "origin,destination,distance,draft / ITGOA,EGALY,1310,9 / ITGOA,EGALY,9000,"},
        MADE_UP | ship(capacity=30, daily_cost=4, draft=40),
    ],
)  # fmt: skip
def test_what_may_be_right_is_left_alone(folder, tables):
    assert doubts(folder(**tables)) == ()


@pytest.mark.parametrize(
    ("a", "b", "miles"),
    [
        ("DEHAM", "ITTRS", 3300),
        ("CNSHA", "NLRTM", 10500),
        ("EGPSD", "SAJED", 11500),  # Round the Cape.
        ("HKHKG", "CNSHK", 5),
    ],
)
def test_a_long_way_round_or_a_short_hop_is_no_slip(folder, a, b, miles):
    tables = {
        "ports": f"port / {a} / {b}",
        "demand": f"origin,destination,volume,rate / {a},{b},100,900",
        "services": f"service,rotation / S,{a} > {b}",
    }
    assert doubts(folder(**tables, distances=f"{MILES}{a},{b},{miles}")) == ()


@pytest.mark.parametrize(
    ("currency", "to_a_dollar"),
    [("JPY", 155), ("KRW", 1450), ("INR", 84), ("rmb", 7.2), ("EUR", 0.92), ("IDR", 16500)],
)
def test_money_is_judged_in_the_currency_of_the_case(folder, currency, to_a_dollar):
    money = ("demand.rate", "vessels.daily_cost", "fuel_price")
    case = linerplan.change(
        folder(), set={"currency": currency}, scale=dict.fromkeys(money, to_a_dollar)
    )
    assert case.doubts == ()
    assert len(linerplan.change(case, scale={"fuel_price": 100}).doubts) == 1


def test_speeds_and_weights_are_judged_among_made_up_ports(folder):
    found = doubts(folder(**MADE_UP, **ship(max_speed=45), box_types="box_type,tare / dry,220"))
    assert len(found) == 2
    assert "45 knots is faster" in str(found)
    assert "220 tonnes is more than one box can weigh" in str(found)


def test_a_wrong_position_is_not_blamed_on_the_distances(folder):
    tables = ports("latitude,longitude", ",", "-31.2,29.9", ",")
    (doubt,) = doubts(folder(**tables, distances=MILES + "ITGOA,EGALY,1310"))
    assert "south is negative" in doubt


@pytest.mark.parametrize(
    ("command", "wrong", "right", "words"),
    [
        ("evaluate", {"distances": MILES + "ITGOA,EGALY,131"}, "distances.distance=1310", "great circle"),
        ("solve", ports("call,draft", ",16", "optional,0.0", ",14.5") | CORRIDOR, "ports.draft[EGALY]=", "not known"),
        ("evaluate", ship(draft=39.4), "vessels.draft=12", "looks like feet"),
    ],
    ids=["distance-below-great-circle", "draft-zero-unknown", "vessel-draft-in-feet"],
)  # fmt: skip
def test_a_warning_reaches_every_output_until_it_is_mended(
    folder, cli, command, wrong, right, words
):
    path = folder(**wrong)
    done = cli(command, path, "--json")
    assert done.err.count(words) == 1
    assert sum(words in warning for warning in done.json["warnings"]) == 1
    assert sum(words in str(problem) for problem in linerplan.check(path).problems) == 1
    mended = cli(command, path, "--json", "--set", right)
    assert mended.status == 0
    assert words not in mended.err + mended.out


def test_a_change_raises_a_warning(folder):
    with pytest.warns(linerplan.CaseWarning, match="looks like feet"):
        linerplan.change(folder(), set={"vessels.draft": 39.4})
    swept = linerplan.sweep(folder(), vary={"fuel_price": [600, 6000]})
    assert [w.partition(":")[0] for w in swept.warnings if "far too high" in w] == [
        "At fuel_price=6000"
    ]


def test_frames_are_judged_too():
    polars = pytest.importorskip("polars")
    lane = {"origin": "ITGOA", "destination": "EGALY", "volume": 800, "rate": 480000}
    with pytest.warns(linerplan.CaseWarning, match="total for the row"):
        linerplan.from_frames(
            ports=polars.DataFrame({"port": ["ITGOA", "EGALY"]}), demand=polars.DataFrame([lane])
        )


@pytest.mark.parametrize(
    "example", sorted((ROOT / "src/linerplan/examples").glob("[a-z]*")), ids=lambda path: path.name
)
def test_the_examples_are_free_of_warnings(example):
    with warnings.catch_warnings():
        warnings.simplefilter("error", linerplan.CaseWarning)
        linerplan.read_case(example)


def test_linerlib_is_warned_only_of_its_wrong_distances():
    folder = reference("linerlib")
    assert not [x for x in linerplan.import_linerlib(folder, "Baltic").doubts if "usual" in x]
    # The Panama Canal, from Balboa to Manzanillo, is 44 miles long.
    found = linerplan.import_linerlib(folder, "Pacific").doubts
    (doubt,) = (x for x in found if not x.startswith("ports.csv"))
    assert "PABLB > PAMIT is given as 733 miles" in doubt


def test_every_amount_of_money_has_a_usual_range():
    columns = [*SETTINGS.values(), *(x for t in TABLES.values() for x in t.columns.values())]
    assert [x.name for x in columns if x.unit == "money" and not x.usual] == []


def test_a_small_case_is_judged_without_the_sea_lanes(folder):
    script = (
        "import sys; from linerplan.files.read import read_tables; "
        "print(len(read_tables(sys.argv[1]).problems), 'numpy' in sys.modules)"
    )
    path = folder(distances=MILES + "ITGOA,EGALY,131 / EGALY,GRPIR,515")
    done = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True)
    assert done.stdout.split() == ["1", "False"], done.stderr
