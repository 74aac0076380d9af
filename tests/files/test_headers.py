"""The table `headers`, in which users say what their own headers mean."""

import pandas as pd
import pytest

import linerplan
from tests.support.cases import write_tables

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
OURS = {
    "ports": "port,call_cost / SGSIN,20000 / ZADUR,30000",
    "demand": "origin,destination,volume,rate,weight / SGSIN,ZADUR,3000,1500,14",
    "vessels": "vessel,capacity,max_speed / V,4000,20",
    "calls": "service,port,arrive / S1,SGSIN,Mon 10:00 / S1,ZADUR,",
    "voyages": "ship,port,date / Ada,SGSIN,2027-01-04",
    "settings": "setting,value / suez_hours,19",
}
THEIRS = {
    "ports": "Hafen,Gebühr (kUSD),draft / SGSIN,20,yes / ZADUR,30,no",
    "demand": "Ab,Bis,TEU,Menge,rate,Total,Masse / SGSIN,ZADUR,1,3000,7,1500,14000",
    "vessels": "Schiff,Größe,+/- / V,4000,20",
    "calls": "Linie,Ort,ETA,Ankunft / S1,SGSIN,Fri 10:00,Mon 10:00 / S1,ZADUR,,",
    "voyages": "Dampfer,Ort,Tag / Ada,SGSIN,2027-01-04",
    "settings": "Was,Wieviel / Kanal,19 / Autor,Jo",
    "headers": " / ".join([
        "table,header,column", "ports,hafen,port", "ports,Gebühr (kUSD),call_cost", "ports,draft,",
        "demand,Ab,origin", "demand,Bis,destination", "demand,Menge,volume", "demand,Total,rate",
        "demand,Masse,weight (kg)", "fleet,Schiff,vessel", "fleet,Größe,capacity", "fleet,'+/-,max_speed",
        "calls,Linie,service", "calls,Ort,port", "calls,Ankunft,arrive", "voyages,Dampfer,ship",
        "voyages,Ort,port", "voyages,Tag,date", "settings,Was,setting", "settings,Wieviel,value",
        "settings,Kanal,suez_hours", "settings,Autor,", "bookings,Wann,date",
    ]),
}  # fmt: skip


def test_meanings_serve_every_table_and_beat_our_own_names(tmp_path):
    case = linerplan.read_case(write_tables(tmp_path / "theirs", **THEIRS))
    assert case == linerplan.read_case(write_tables(tmp_path / "ours", **OURS))
    assert [doubt for doubt in case.doubts if "were multiplied" not in doubt] == []


@pytest.mark.parametrize("name", ["saved", "saved.xlsx"])
def test_a_saved_case_is_not_misread_by_the_meanings_of_its_source(tmp_path, name):
    case = linerplan.change(write_tables(tmp_path / "theirs", **THEIRS), set={"ports.draft": 15})
    linerplan.write(case, tmp_path / name)
    saved = linerplan.read_case(tmp_path / name)
    assert saved == case == linerplan.from_frames(**linerplan.to_frames(case))
    assert "Wann" in [row.header for row in saved.headers]


def test_check_shows_what_each_header_was_taken_to_be(cli, tmp_path):
    tables = THEIRS | {"box_types": "box_type / dry"}
    understood = cli("check", write_tables(tmp_path, **tables), "--json").json["understood"]
    assert "Headers: each is its column's own name in headers, box_types" in understood
    for line in (
        "Headers of demand: 'Ab' is origin, 'Bis' is destination, 'Menge' is volume, 'Total' is rate, "
        "'Masse' is weight; passed over: 'TEU', 'rate'",
        "Headers of calls: 'Linie' is service, 'Ort' is port, 'Ankunft' is arrive; passed over: 'ETA'",
        "Headers of voyages: 'Dampfer' is ship, 'Ort' is port, 'Tag' is date",
    ):
        assert line in understood


@pytest.mark.parametrize(
    ("table", "text", "rows"),
    [
        (
            "demand",
            "Q1 / Nr,Ab,Bis,Art,Menge / B1,SGSIN,ZADUR,dry,5",
            ["demand,Ab,origin", "demand,Bis,destination", "demand,Menge,volume"],
        ),
        (
            "vessels",
            'Schiff,"Größe, nominal",Speed / V,4000,20',
            ["vessels,Schiff,vessel", 'vessels,"Größe, nominal",capacity'],
        ),
        ("calls", "service,Lotse,Ort / S1,yes,Singapore / S1,no,Durban", ["calls,Ort,port"]),
    ],
)
def test_a_missing_column_gives_the_row_that_mends_it(tmp_path, table, text, rows):
    findings = linerplan.check(write_tables(tmp_path, **OURS | {table: text}))
    errors = [p for p in findings.problems if p.is_error and "the column is missing" in p.message]
    assert [error.remedy.split("`")[1] for error in errors] == rows
    assert "passed over: '" in errors[0].message
    assert linerplan.check(
        write_tables(tmp_path, headers=" / ".join(["table,header,column", *rows]))
    ).ok


@pytest.mark.parametrize(
    ("rows", "words", "is_error"),
    [
        (
            "demnad,X,rate",
            "row 2, column table: 'demnad' is not a table. Did you mean 'demand'?",
            True,
        ),
        (
            "demand,X,raet",
            "row 2, column column: 'raet' is not a column of demand. Did you mean 'rate'?",
            True,
        ),
        (
            "demand,X,rate / demand,x,penalty",
            "row 3, column header: 'x' has another meaning in row 2",
            True,
        ),
        ("demand,Pries,rate", "demand.csv has no header 'Pries'. Did you mean 'Preis'?", False),
    ],
)
def test_a_fault_in_the_table_is_named(tmp_path, rows, words, is_error):
    tables = {
        "demand": "POL,POD,TEU,Preis / SGSIN,ZADUR,5,900",
        "headers": f"table,header,column / {rows}",
    }
    problems = linerplan.check(write_tables(tmp_path, **OURS | tables)).problems
    assert [p.is_error for p in problems if words in str(p)] == [is_error]


def test_a_file_of_that_name_which_holds_something_else_is_passed_over(tmp_path):
    case = linerplan.read_case(write_tables(tmp_path, **OURS, headers="page,title / 1,Our plan"))
    assert case.headers == () and "so it is passed over" in case.doubts[0]


def test_frames_take_meanings_for_an_index_and_a_duration():
    meanings = [["ports", "Hafen", "port"], ["ports", "Liegezeit", "stay_hours"]]
    case = linerplan.from_frames(
        ports=pd.DataFrame(
            {"Liegezeit": pd.to_timedelta(["1 day", "6h"])}, pd.Index(["A", "B"], name="Hafen")
        ),
        demand=pd.DataFrame({"origin": ["A"], "destination": ["B"], "volume": [1]}),
        headers=pd.DataFrame(meanings, columns=["table", "header", "column"]),
    )
    assert [(port.port, port.stay_hours) for port in case.ports] == [("A", 24), ("B", 6)]


def test_import_schedules_takes_meanings(cli, tmp_path):
    days = {"2027-01-04": "Singapore", "2027-01-18": "Durban", "2027-02-01": "Singapore"}
    write_tables(
        tmp_path, S1=" / ".join(["Dampfer,Ort,Tag", *(f"Ada,{port},{day}" for day, port in days.items())]),
        h="table,header,column / schedules,Dampfer,ship / schedules,Ort,port / schedules,Tag,arrive",
    )  # fmt: skip
    command = "import-schedules", tmp_path / "S1.csv", "--out", tmp_path / "case", "--json"
    assert "Ort,port`" in cli(*command, exits=2).err
    assert cli(*command, "--headers", tmp_path / "h.csv").json["dated_calls"] == 3
