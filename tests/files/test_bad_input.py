"""What is wrong or unclear is said, with its place and a remedy."""

import datetime

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

import linerplan
from tests.support.cases import write_tables

PORTS = "port,lease_cost / A,1 / B,1"
LANES = "origin,destination,volume,rate"


def problems(path, **options):
    return [
        str(problem)
        for problem in linerplan.check(path, **options).problems
        if "passage" not in problem.message
    ]


def test_every_problem_is_listed_at_once(tmp_path, cli):
    write_tables(
        tmp_path,
        ports="port,call,call_cost / Busan,optinal,x / Kobe,, / busan,,",
        demand=f"{LANES} / Busan,Kobbe,5,90 / Kobe,Kobe,1,90 / Kobe,Busan,-3,90 / Kobe,Busan,,#REF!",
        vessels="vessel,draft / V,3",
        distanses="origin",
    )
    expected = [
        "ports.csv, row 2, column call: 'optinal' is not a known choice. Did you mean 'optional'?",
        "ports.csv, row 2, column call_cost: 'x' is not a number.",
        "ports.csv, row 4, column port: 'busan' is already in row 2.",
        "demand.csv, row 2, column destination: 'Kobbe' is not in ports. Did you mean 'Kobe'?",
        "demand.csv, row 3, column destination: cargo goes from Kobe to itself.",
        "demand.csv, row 4, column volume: -3 is too low.",
        "demand.csv, row 5, column volume: the cell is blank.",
        "demand.csv, row 5, column rate: the cell holds the error #REF!.",
        "vessels.csv, row 1, column capacity: the column is missing.",
        "distanses.csv: unknown table, ignored. Did you mean 'distances'?",
    ]
    done = cli("check", tmp_path)
    assert done.status == 2
    assert [line for line in expected if line not in " ".join(done.out.split())] == []
    assert "9 errors, 1 warning" in done.out


def test_a_fraction_among_whole_numbers_is_pointed_out(tmp_path):
    write_tables(
        tmp_path, ports=PORTS, demand=f"{LANES} / A,B,120,1 / A,B,1.86,1 / B,A,944,1 / B,A,7,1"
    )
    (doubt,) = problems(tmp_path)
    assert (
        "demand.csv, row 3, column volume: 1.86 stands among whole numbers and may mean 1,860"
        in doubt
    )


@pytest.mark.parametrize(
    ("demand", "message"),
    [
        (f"{LANES} / A,B,20.000,1", "'20.000' could be 20 or 20000"),
        (f"{LANES} / A,B,1.234,1", "'1.234' was read as 1.234"),
        (f"{LANES.replace(',', ';')} / A;B;1.234;1", "'1.234' was read as 1234"),
        (f'{LANES} / A,B,1,"1,5" / A,B,1,2.5 / A,B,1,1.234', "'1.234' could be 1.234 or 1234"),
        (f"{LANES} / A,B,1,860,5", "'5' stands in a column with no header"),
        (f"{LANES} / A,B,1,$5 / A,B,1,€5", "the column mixes $, €"),
        (f"{LANES} / A,B,5k,1", "'5k' is not a number"),
        (f"{LANES} / A,B,1.2.3,1", "'1.2.3' is not a number"),
        (f"{LANES} / A,B,1e999,1", "is not a number"),
        (f'{LANES} / A,B,1,"2 / B,A,3,4', "quotation mark is never closed"),
        ("origin,destination,volume (000 TEU),rate / A,B,1,1", "the header names a unit"),
        ("from,pol,destination,volume,rate / A,A,B,1,1", "are both the column origin"),
        ("origin,destination,volume / A,B,1", "have no rate and so earn nothing"),
    ],
)
def test_nothing_unclear_passes_in_silence(tmp_path, demand, message):
    assert message in "\n".join(problems(write_tables(tmp_path, ports=PORTS, demand=demand)))


@pytest.mark.parametrize(("mark", "volume"), [("point", 20), ("comma", 20_000)])
def test_the_decimal_option_settles_it(tmp_path, mark, volume):
    write_tables(tmp_path, ports=PORTS, demand=f"{LANES} / A,B,20.000,1")
    assert linerplan.read_case(tmp_path, decimal=mark).demand[0].volume == volume


def workbook(path, rate, far_cell=None):
    book = openpyxl.Workbook()
    book.active.title = "ports"
    for row in (["port"], ["A"], ["B"]):
        book.active.append(row)
    sheet = book.create_sheet("demand")
    sheet.append(LANES.split(","))
    sheet.append(["A", "B", 1, rate])
    if far_cell:
        sheet[far_cell] = 1
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("rate", "message"),
    [
        ("#DIV/0!", "spreadsheet error"),
        ("=2*3", "no stored value"),
        (datetime.date(2026, 1, 5), "a date"),
    ],
)
def test_xlsx_cells_without_a_value_are_not_zeros(tmp_path, rate, message):
    found = problems(workbook(tmp_path / "case.xlsx", rate))[0]
    assert found.startswith("case.xlsx, sheet demand, row 2, column rate:") and message in found


@pytest.mark.parametrize(("stored", "ok"), [(0, False), (6, True)])
def test_a_formula_counts_only_once_calculated(tmp_path, stored, ok):
    with xlsxwriter.Workbook(tmp_path / "case.xlsx") as book:
        book.add_worksheet("ports").write_column(0, 0, ["port", "A", "B"])
        sheet = book.add_worksheet("demand")
        sheet.write_row(0, 0, LANES.split(","))
        sheet.write_row(1, 0, ["A", "B", 1])
        sheet.write_formula(1, 3, "=2*3", None, stored)
    assert linerplan.check(tmp_path / "case.xlsx").ok == ok


def test_xls_errors_and_formulas(tmp_path):
    book = xlwt.Workbook()
    ports = book.add_sheet("ports")
    for r, row in enumerate([["port", "call_cost"], ["A", xlwt.Formula("2*3")], ["B"]]):
        for c, cell in enumerate(row):
            ports.write(r, c, cell)
    ports.row(2).set_cell_error(1, "#DIV/0!")
    book.save(tmp_path / "case.xls")
    found = "\n".join(problems(tmp_path / "case.xls"))
    assert "row 2, column call_cost: the formula has no stored value" in found
    assert "row 3, column call_cost: the cell holds a spreadsheet error" in found


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ({"formula": "of:=2*3"}, "row 2, column port: the formula has no stored value"),
        ({"valuetype": "float", "value": 1, "numbercolumnsrepeated": 16_000}, "too large"),
    ],
)
def test_ods_formulas_and_repeats(tmp_path, cell, message):
    book = opendocument.OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(sheet := table.Table(name="ports"))
    header = table.TableCell(valuetype="string")
    header.addElement(text.P(text="port"))
    for content in (header, table.TableCell(**cell)):
        sheet.addElement(row := table.TableRow())
        row.addElement(content)
    book.save(tmp_path / "case.ods")
    assert message in "\n".join(problems(tmp_path / "case.ods"))


@pytest.mark.parametrize("cell", ["XFD1048576", "D1000000"])
def test_a_sparse_sheet_is_refused_before_it_is_loaded(tmp_path, cell):
    assert "Delete stray cells" in problems(workbook(tmp_path / "case.xlsx", 1, cell))[0]


@pytest.mark.parametrize("content", [b"", b"PK\x03\x04 torn", b"port\nA\n"])
def test_a_damaged_workbook(tmp_path, content):
    (tmp_path / "case.xlsx").write_bytes(content)
    assert "the workbook cannot be read" in problems(tmp_path / "case.xlsx")[0]


def test_limits(tmp_path):
    write_tables(tmp_path, ports=" / ".join(["port", *map(str, range(2001))]), demand=LANES)
    assert "2,001 rows are more than the limit of 2,000" in problems(tmp_path)[0]
    with (tmp_path / "demand.csv").open("wb") as file:
        file.truncate(101_000_000)
    assert "the limit is 100 MB" in problems(tmp_path)[1]
