"""Every table, saved again in each way that people and spreadsheets save them, reads the same."""

import csv
import io
import re
import warnings

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

import linerplan
from tests.support.cases import write_tables

TABLES = {
    "ports": "port,name,latitude,longitude,call,call_cost,lease_cost,empties"
    " / 1,Busan,35.1,129.04,required,20000,1250.5,1200 / Two,Kobe,34.68,135.17,optional,1500,,-80"
    " / CNSHA,Shanghai,31.22,121.453,required,12500,600,-1120",
    "demand": "origin,destination,volume,rate,required,box_type / 1,Two,1860,750.25,yes,Dry"
    " / Two,CNSHA,20,1300,no,Dry / CNSHA,1,3000,90,no,Reefer",
    "distances": "origin,destination,distance,canal / 1,Two,1050, / Two,CNSHA,790.5,suez panama",
    "vessels": "vessel,capacity,daily_cost,draft / Big,7500,55000,12.5",
    "services": "service,vessel,ships,corridor / Loop,Big,3,1 > Two > CNSHA",
    "settings": "setting,value / fuel_price,1600 / laden_cost_per_mile,0.25 / empty_balance,given",
    "box_types": "box_type,slots / Dry,1 / Reefer,2.25",
    "port_boxes": "port,box_type,lease_cost / 1,Reefer,4000",
}
NUMBER = re.compile(r"-?\d+(\.\d+)?")
NAMES = ("port", "origin", "destination")
MONEY = ("call_cost", "lease_cost", "rate", "daily_cost")
SYNONYMS = {
    "origin": "POL",
    "destination": "To",
    "volume": "Quantity",
    "distance": "Distance (nm)",
    "port": "Port Code",
}

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")


def rows_of(name):
    return [line.split(",") for line in TABLES[name].split(" / ")]


def saved(rows, delimiter=",", encoding="utf-8", lead="", **dialect):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter, **dialect).writerows(rows)
    return (lead + buffer.getvalue()).encode(encoding)


def each(rows, change, *, only=None, numbers=True):
    """The rows with some of their body's cells rewritten."""

    def cell(head, value):
        figure = bool(NUMBER.fullmatch(value)) and head not in NAMES
        return change(value) if value and (head in only if only else figure == numbers) else value

    return [
        rows[0],
        *(
            [cell(head, value) for head, value in zip(rows[0], row, strict=True)]
            for row in rows[1:]
        ),
    ]


def grouped(value):
    return f"{float(value):,}".removesuffix(".0")


def european(value):
    return grouped(value).translate(str.maketrans(",.", ".,"))


KINDS = {
    "BOM": lambda r: saved(r, encoding="utf-8-sig"),
    "UTF-16 with tabs": lambda r: saved(r, "\t", "utf-16"),
    "UTF-16 without a mark": lambda r: saved(r, encoding="utf-16-le"),
    "old Mac line ends": lambda r: saved(r, lineterminator="\r"),
    "all quoted": lambda r: saved(r, quoting=csv.QUOTE_ALL),
    "sep line": lambda r: saved(r, ";", lead="sep=;\r\n"),
    "semicolons": lambda r: saved(r, ";"),
    "decimal commas": lambda r: saved(each(r, lambda v: v.replace(".", ",")), ";"),
    "thousands commas": lambda r: saved(each(r, grouped)),
    "thousands points": lambda r: saved(each(r, european), ";"),
    "thousands spaces": lambda r: saved(each(r, lambda v: european(v).replace(".", "\u202f")), ";"),
    "thousands apostrophes": lambda r: saved(each(r, lambda v: grouped(v).replace(",", "’"))),
    "dollars": lambda r: saved(each(r, lambda v: f"${float(v):,.2f}", only=MONEY)),
    "euros in cp1252": lambda r: saved(
        each(each(r, european), lambda v: f"{v} €", only=MONEY), ";", "cp1252"
    ),
    "accounting minus": lambda r: saved(each(r, lambda v: f"({v[1:]})" if v[0] == "-" else v)),
    "typeset minus": lambda r: saved(each(r, lambda v: v.replace("-", "−"))),
    "exponents": lambda r: saved(each(r, lambda v: f"{float(v):.6E}")),
    "stray spaces": lambda r: saved([[f" {cell}\u00a0" for cell in row] for row in r]),
    "header case": lambda r: saved([[cell.replace("_", " ").title() for cell in r[0]], *r[1:]]),
    "name case": lambda r: saved(
        each(r, str.swapcase, only=("origin", "destination", "corridor", "call", "canal"))
    ),
    "synonyms": lambda r: saved([[SYNONYMS.get(cell, cell) for cell in r[0]], *r[1:]]),
    "title": lambda r: saved([["Ports, demand and costs; week 12"], [], *r]),
    "blank rows and columns": lambda r: saved(
        [x for row in r for x in (["", *row, "", ""], [""] * 3)]
    ),
    "totals row": lambda r: saved([*r, ["Total", *[""] * (len(r[0]) - 2), "4880"]]),
    "port 1 as 1.0": lambda r: saved(each(r, lambda v: "1.0" if v == "1" else v, only=NAMES)),
    "columns reversed": lambda r: saved([row[::-1] for row in r]),
}


@pytest.fixture
def clean(tmp_path):
    return linerplan.read_case(write_tables(tmp_path / "clean", **TABLES))


@pytest.mark.parametrize("kind", KINDS)
def test_text_files(tmp_path, clean, kind):
    for name in TABLES:
        (tmp_path / f" {name.replace('_', ' ').title()}.CSV").write_bytes(
            KINDS[kind](rows_of(name))
        )
    currency = "EUR" if "euros" in kind else "USD"
    assert linerplan.read_case(tmp_path) == linerplan.change(clean, set={"currency": currency})


def typed(name):
    body = [
        [float(cell) if NUMBER.fullmatch(cell) else cell for cell in row] for row in rows_of(name)
    ]
    return [[f"The {name} table"], [], *body]


def save_xlsx(path):
    book = openpyxl.Workbook()
    book.active.title = "Notes"
    for name in TABLES:
        sheet = book.create_sheet(f"{name.upper()} ")
        for row in typed(name):
            sheet.append([cell if cell != "" else None for cell in row])
    book.save(path)


def save_xls(path):
    book = xlwt.Workbook()
    for name in TABLES:
        sheet = book.add_sheet(name)
        for r, row in enumerate(typed(name)):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell)
    book.save(path)


def save_ods(path):
    book = opendocument.OpenDocumentSpreadsheet()
    for name in TABLES:
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in typed(name):
            sheet.addElement(line := table.TableRow())
            for value in row or [""]:
                kind = (
                    {"valuetype": "float", "value": value}
                    if isinstance(value, float)
                    else {"valuetype": "string"}
                )
                line.addElement(cell := table.TableCell(**kind if value != "" else {}))
                cell.addElement(text.P(text=str(value)))
    book.save(path)


@pytest.mark.parametrize(
    ("ending", "save"), [("xlsx", save_xlsx), ("xls", save_xls), ("ods", save_ods)]
)
def test_workbooks(tmp_path, clean, ending, save):
    save(path := tmp_path / f"case.{ending}")
    assert linerplan.read_case(path) == clean


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Göteborg", "São Luís"]),
        ("gbk", ["上海", "宁波"]),
        ("big5", ["高雄港", "基隆港", "台中港"]),
        ("cp1251", ["Новороссийск", "Владивосток"]),
    ],
)
def test_code_pages_are_guessed_aloud_or_given(tmp_path, encoding, names):
    (tmp_path / "ports.csv").write_bytes(
        saved([["port"], *([name] for name in names)], encoding=encoding)
    )
    (tmp_path / "demand.csv").write_bytes(
        saved([["from", "to", "teu", "rate"], [*names[:2], 1, 1]])
    )
    with pytest.warns(linerplan.CaseWarning, match="not UTF-8 and was read as"):
        assert list(linerplan.read_case(tmp_path).index) == names
    (tmp_path / "demand.csv").write_text("origin,destination,volume")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert list(linerplan.read_case(tmp_path, encoding=encoding).index) == names


@pytest.mark.parametrize("corner", [[""], ["from/to"], ["Origin"], []])
def test_matrices_as_the_paper_prints_them(tmp_path, six_ports, corner):
    linerplan.new(tmp_path)
    volume = {(lane.origin, lane.destination): lane.volume for lane in six_ports.demand}
    miles = linerplan.reach(six_ports, "1 2 3 4 5 6 5 4 3 2 1").distances
    demand = [
        [a, *("-" if a == b else volume.get((a, b), 0) for b in "123456"), 99] for a in "123456"
    ]
    (tmp_path / "demand.csv").write_bytes(
        saved([["Laden"], [*corner, *"123456", "Total"], *demand, ["Total", 1]])
    )
    (tmp_path / "distances.csv").write_bytes(
        saved([[*corner, *"123456"], *([i + 1, *row] for i, row in enumerate(miles))])
    )
    case = linerplan.read_case(tmp_path)
    assert {(lane.origin, lane.destination): lane.volume for lane in case.demand} == volume
    assert linerplan.solve(case).profit == 1_119_400


@pytest.mark.parametrize("example", ["six-ports", "asia-europe", "network"])
@pytest.mark.parametrize("name", ["folder", "book.xlsx"])
def test_a_new_case_is_its_example(tmp_path, example, name):
    findings = linerplan.check(linerplan.new(tmp_path / name, example))
    assert findings.problems == ()
    assert linerplan.read_case(tmp_path / name) == linerplan.read_case(f"example:{example}")


def test_the_template_explains_its_headers(tmp_path):
    sheet = openpyxl.load_workbook(linerplan.new(tmp_path / "case.xlsx"))["ports"]
    notes = {cell.value: cell.comment.text for cell in sheet[1]}
    assert notes["lease_cost"] == "Per box leased here. Blank: none to be had."
