"""A case's cells, edited and saved, read as the original would with that one change."""

import openpyxl
import pandas
import pytest
import xlwt

import linerplan
from tests.support.cases import write_tables
from tests.support.untidy import SHEETS, untidy_workbook

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
PORTS, LANES, DISTANCES, FLEET, SETTINGS, NOTES = range(len(SHEETS))


@pytest.fixture
def original(tmp_path):
    return untidy_workbook(tmp_path / "loop.xlsx")


def put(book, at, row, column, *texts):
    return book.with_sheet(at, book.sheets[at].with_cells(row, column, [texts]))


def rewritten(book):
    for at, sheet in enumerate(book.sheets):
        book = book.with_sheet(at, sheet)
    assert not book.originals
    return book


def test_a_rewritten_workbook_has_the_same_cells_case_and_problems(original, tmp_path):
    book = linerplan.read_sheets(original)
    assert book.save(tmp_path / "untouched").read_bytes() == original.read_bytes()
    copy = rewritten(book).save(tmp_path / "copy")
    assert linerplan.read_sheets(copy).sheets == book.sheets
    assert book.sheets[LANES].merges == ((range(1, 4), range(1)),)
    assert book.sheets[NOTES].texts == [
        ["Agreed", "2027-01-04 17:30", "2027-01-05", "06:00", "36:00"]
    ]
    assert linerplan.read_case(copy) == linerplan.read_case(original)
    assert linerplan.check(copy) == linerplan.check(original)
    with pytest.raises(linerplan.InputError, match="already exists"):
        book.save(tmp_path)


@pytest.mark.parametrize(
    ("example", "form"),
    [*((name, "folder") for name in linerplan.example_names()), ("empties", "case.xlsx")],
)
def test_every_example_reads_the_same_once_rewritten(example, form, tmp_path):
    path = f"example:{example}" if form == "folder" else linerplan.new(tmp_path / form, example)
    copy = rewritten(linerplan.read_sheets(path)).save(tmp_path / "copy")
    assert linerplan.read_case(copy) == linerplan.read_case(path)


def test_an_edit_is_in_the_unit_of_its_header(original, tmp_path):
    book = put(put(linerplan.read_sheets(original), PORTS, 3, 1, "30"), DISTANCES, 2, 2, "1852")
    case = linerplan.read_case(book.save(tmp_path / "copy"))
    assert (case.ports[0].call_cost, case.distances[0].distance) == (30_000, pytest.approx(1000))


def test_typed_text_stays_text_and_an_unclear_figure_is_not_guessed(original, tmp_path):
    typed = ("=1+1", "{=2*3}", "007", "1.10", "20.000", "12.5")
    book = put(put(linerplan.read_sheets(original), NOTES, 1, 0, *typed), LANES, 4, 2, "20.000")
    copy = book.save(tmp_path / "copy")
    cells = openpyxl.load_workbook(copy)["Notes"][2]
    assert [(c.value, c.data_type) for c in cells] == [*((t, "s") for t in typed[:-1]), (12.5, "n")]
    errors = [problem.message for problem in linerplan.check(copy).problems if problem.is_error]
    assert errors == ["'20.000' could be 20 or 20000"]


def test_a_text_file_keeps_its_separator_rows_and_signs(tmp_path):
    folder = write_tables(tmp_path / "case", demand="origin,destination,volume / Köln,B,1")
    ports = "sep=;\nport;empties;lease_cost;note\n\nKöln;-80;1.250,5;'=kept\nB;80;2,5;a,b\n"
    (folder / "ports.csv").write_bytes(ports.encode("cp1252"))
    copy = put(linerplan.read_sheets(folder), 0, 4, 3, "=1+1").save(tmp_path / "copy")
    assert (copy / "ports.csv").read_text("utf-8-sig") == ports.replace("a,b", "'=1+1")
    assert (copy / "demand.csv").read_bytes() == (folder / "demand.csv").read_bytes()
    assert linerplan.read_case(copy) == linerplan.read_case(folder)


def test_merged_cells_follow_the_rows_and_part_when_edited(original, tmp_path):
    book = linerplan.read_sheets(original)
    lanes = book.sheets[LANES]

    def origins(sheet, name):
        case = linerplan.read_case(book.with_sheet(LANES, sheet).save(tmp_path / name))
        return [lane.origin for lane in case.demand][:4]

    longer = lanes.with_new_rows(2, 1).with_cells(2, 1, [["HKHKG", "5", "100"]])
    assert origins(longer, "longer") == ["CNSHA"] * 4
    assert origins(lanes.without_rows(1, 1), "shorter") == ["CNSHA", "CNSHA", "SGSIN", "HKHKG"]
    parted = lanes.with_cells(2, 0, [["HKHKG"]])
    assert origins(parted, "parted") == ["CNSHA", "HKHKG", "CNSHA", "SGSIN"]
    assert lanes.without_columns(0, 1).merges == ()


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        (("Port list", 4, 1), "dear"),
        (("Port list", 5, 3), "optinal"),
        (("Lanes", 4, 1), "CNSHX"),
        (("Lanes", 5, 3), "#DIV/0!"),
        (("Lanes", 0, 3), "Rtae"),
        (("Distances", 3, 4), "far"),
        (("Fleet", 1, 1), -5),
        (("Settings", 1, 1), "cheap"),
    ],
)
def test_a_problem_is_placed_at_its_cell_also_after_an_edit_elsewhere(
    cell, value, original, tmp_path
):
    usual = linerplan.check(original).problems
    book = linerplan.read_sheets(untidy_workbook(tmp_path / "loop.xlsx", {cell: value}))
    for name, version in {"first": book, "edited": put(book, NOTES, 3, 0, "x")}.items():
        new = [p for p in linerplan.check(version.save(tmp_path / name)).problems if p not in usual]
        assert (list(SHEETS).index(cell[0]), *cell[1:]) in version.places(new), new


def test_a_table_can_be_added_and_a_misnamed_one_renamed(tmp_path):
    folder = write_tables(
        tmp_path / "case", ports="port / CNSHA / SGSIN", demnad="from,to,volume / CNSHA,SGSIN,5"
    )
    book = linerplan.read_sheets(folder).renamed(1, "demand").with_table("settings")
    case = linerplan.read_case(put(book, 2, 1, 0, "fuel_price", "700").save(tmp_path / "copy"))
    assert (len(case.demand), case.settings.fuel_price) == (1, 700)
    for name, fault in (("../demand", "cannot name a table"), ("ports", "a table 'ports' already")):
        with pytest.raises(linerplan.InputError, match=fault):
            book.renamed(1, name)


@pytest.mark.parametrize("ending", ["xls", "ods"])
def test_an_edited_workbook_of_another_format_becomes_xlsx(ending, tmp_path):
    sheets = {
        "ports": [["port", "lease_cost"], ["CNSHA", 500], ["SGSIN", "dear"]],
        "demand": [["from", "to", "volume"], ["CNSHA", "SGSIN", 5]],
    }
    if ending == "xls":
        old = xlwt.Workbook()
        for page, rows in zip(map(old.add_sheet, sheets), sheets.values(), strict=True):
            for r, row in enumerate(rows):
                for c, value in enumerate(row):
                    page.write(r, c, value)
        old.save(tmp_path / "old.xls")
    else:
        with pandas.ExcelWriter(tmp_path / "old.ods") as old:
            for name, rows in sheets.items():
                pandas.DataFrame(rows).to_excel(old, sheet_name=name, header=False, index=False)
    book = put(linerplan.read_sheets(tmp_path / f"old.{ending}"), 1, 1, 2, "7")
    findings = linerplan.check(copy := book.save(tmp_path / "copy"))
    assert (copy.name, findings.case.demand[0].volume) == ("old.xlsx", 7)
    assert book.places(p for p in findings.problems if p.is_error) == [(0, 2, 1)]
