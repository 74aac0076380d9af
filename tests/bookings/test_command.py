"""The command, and what it does to a case that exists."""

import subprocess
import sys

import openpyxl
import pytest

import linerplan
from linerplan.files.bookings import records
from tests.support.cases import write_tables

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
BOOKINGS = (
    "date,POL,POD,Equipment,Qty,Rate,Status / 2027-01-04,Singapore,=Depot,40HC,6,2000,"
    " / 2027-01-17,SGSIN,ZADUR,20GP,8,1000, / 2027-01-17,SGSIN,ZADUR,20GP,1,1000,void"
)
CASE = {
    "ports": "Our ports / Hafen;call_cost;note / SGSIN;1.200,5;hub / ZADUR;900; / Source: tariffs",
    "headers": "table,header,column / ports,Hafen,port",
    "box_types": "box_type,slots / 20DC,1",
    "services": "service,rotation / S,SGSIN > ZADUR",
    "demand": "origin,destination,volume,max_transit_days",
}


@pytest.fixture
def bookings(tmp_path):
    return write_tables(tmp_path, bookings=BOOKINGS) / "bookings.csv"


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


def test_a_case_gains_rows_and_keeps_the_rest_as_typed(cli, bookings, tmp_path):
    before = contents(case := write_tables(tmp_path / "case", **CASE))
    done = cli("import-bookings", bookings, "--out", case)
    assert done.status == 0 and "2 rows of demand from 2 bookings" in done.out
    assert "no service calls at =Depot" in done.err
    lines = [line.split() for line in done.out.splitlines()]
    assert ["Read", "3", "15", "21,000"] in lines and ["Used", "2", "14", "20,000"] in lines
    after = contents(case)
    assert after["ports.csv"].decode().splitlines()[2:] == [
        "SGSIN;1.200,5;hub",
        "ZADUR;900",
        "'=Depot",
        "Source: tariffs",
    ]
    assert after["services.csv"] == before["services.csv"]
    assert contents(case / "before-import-1") == {
        x: before[x] for x in ("ports.csv", "box_types.csv", "demand.csv")
    }
    lanes = [(x.destination, x.box_type, x.volume) for x in linerplan.read_case(case).demand]
    assert lanes == [("=Depot", "40HC", 3), ("ZADUR", "20DC", 4)]


@pytest.mark.parametrize(
    "demand", ["origin,destination,volume,penalty / SGSIN,ZADUR,5,9", "Ab,Bis / x,y"]
)
def test_demand_is_given_up_only_when_asked(cli, bookings, tmp_path, demand):
    before = contents(case := write_tables(tmp_path / "case", **CASE | {"demand": demand}))
    refused = cli("import-bookings", bookings, "--out", case)
    assert (refused.status, contents(case)) == (2, before) and "--replace" in refused.err
    done = cli(
        "import-bookings", bookings, "--out", case, "--replace", "--json", "--to", "2027-01-10"
    )
    assert (done.json["lanes"], done.json["weeks"]) == (1, 1)
    assert ("the old demand had penalty" in done.err) == ("penalty" in demand)
    assert (case / "before-import-1" / "demand.csv").read_bytes() == before["demand.csv"]


@pytest.mark.parametrize("name", ["new", "new.xlsx"])
def test_a_missing_column_is_mended_by_the_row_that_the_error_gives(cli, tmp_path, name):
    write_tables(tmp_path, b="Nr,Wann,Ab,Bis,TEU / 7,2027-01-04,Singapore,Durban,5")
    refused = cli("import-bookings", tmp_path / "b.csv", "--out", tmp_path / name)
    assert refused.status == 2 and not (tmp_path / name).exists()
    assert "passed over: 'Nr', 'Wann', 'Ab', 'Bis'" in refused.err
    rows = refused.err.split("`")[1::2]
    assert rows == ["bookings,Wann,date", "bookings,Ab,origin", "bookings,Bis,destination"]
    write_tables(tmp_path, h=" / ".join(["table,header,column", *rows]))
    arguments = "import-bookings", tmp_path / "b.csv", "--out", tmp_path / name, "--json"
    assert cli(*arguments, "--headers", tmp_path / "h.csv").json["weekly_boxes"] == 5
    assert cli(*arguments, "--replace").json["weekly_boxes"] == 5  # The case has kept the rows.


def test_nothing_is_written_from_input_that_cannot_serve(cli, bookings, tmp_path, monkeypatch):
    case = write_tables(tmp_path / "case", **CASE | {"demand": BOOKINGS})
    write_tables(tmp_path, empty="", bare="date,POL,POD")
    (tmp_path / "b.pdf").write_bytes(b"%PDF")
    before = contents(case)
    for files, words in (
        ([case / "demand.csv"], "an input is never changed"),
        ([bookings, bookings], "given twice"),
        ([tmp_path / "none.csv"], "no such file"),
        ([tmp_path / "b.pdf"], "not read in this form"),
        ([tmp_path / "empty.csv"], "the table is empty"),
        ([tmp_path / "bare.csv"], "no booking can be used"),
        ([bookings, "--from", "2030-01-01"], "before --from"),
        ([bookings, "--from", "2027-02-01", "--to", "2027-01-01"], "is after the last"),
    ):
        done = cli("import-bookings", *files, "--out", case, "--replace")
        assert done.status == 2 and words in done.err
    monkeypatch.setattr(records, "MOST_BOOKINGS", 2)
    assert (
        "more rows than the limit of 2"
        in cli("import-bookings", bookings, "--out", case, "--replace", exits=2).err
    )
    assert contents(case) == before


def test_a_meaning_that_the_case_contradicts_is_not_written(cli, bookings, tmp_path):
    before = contents(case := write_tables(tmp_path / "case", **CASE))
    write_tables(tmp_path, h="table,header,column / ports,Hafen,name")
    done = cli("import-bookings", bookings, "--out", case, "--headers", tmp_path / "h.csv")
    assert (done.status, contents(case)) == (2, before)
    assert "'Hafen' has another meaning in row 2" in done.err


def test_every_sheet_of_bookings_is_read_but_not_one_of_rates(tmp_path):
    book = openpyxl.Workbook()
    for name in ("Spot", "Corporate", "Q1 rates"):
        sheet = book.create_sheet(name)
        sheet.append(["date", "POL", "POD", "TEU"])
        sheet.append(["2027-01-04", "SGSIN", "ZADUR", 5])
    book.save(tmp_path / "all.xlsx")
    result = linerplan.import_bookings(tmp_path / "all.xlsx", tmp_path / "case")
    assert list(result.headers) == ["all.xlsx, sheet Spot", "all.xlsx, sheet Corporate"]


def test_no_other_command_loads_polars():
    code = "import linerplan, sys; linerplan.check('example:six-ports'); linerplan.import_bookings"
    code += "; print('polars' in sys.modules)"
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
        == "False\n"
    )
