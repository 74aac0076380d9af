"""Clock times and odd dates, as each format of workbook stores them."""

import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt

import linerplan
from linerplan.files.containers.workbook import open_workbook
from linerplan.sheets.sheet import shown


def xlsx(path, value, code, **options):
    with xlsxwriter.Workbook(path := path / "case.xlsx", options) as book:
        sheet, style = book.add_worksheet("calls"), book.add_format({"num_format": code})
        sheet.write(0, 0, "ETD time")
        if isinstance(value, tuple):
            sheet.write_formula(1, 0, value[0], style, value[1])
        else:
            sheet.write_number(1, 0, value, style)
    return path


def xlsx_1904(path, value, code):
    return xlsx(path, value, code, date_1904=True)


def xls(path, value, code):
    book = xlwt.Workbook()
    sheet = book.add_sheet("calls")
    sheet.write(0, 0, "ETD time")
    sheet.write(1, 0, value, xlwt.easyxf(num_format_str=code))
    book.save(path := path / "case.xls")
    return path


def ods(path, duration, text):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    rows = (
        '<table:table-cell office:value-type="string"><text:p>ETD time</text:p></table:table-cell>',
        f'<table:table-cell office:value-type="time" office:time-value="{duration}" '
        f'table:number-columns-repeated="2"><text:p>{text}</text:p></table:table-cell>',
    )
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(path := path / "case.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="calls">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def read(path):
    grid = open_workbook(path)["calls"]()
    return shown(grid.rows[1][1][-1]), [(p.row, p.column) for p in grid.doubts]


@pytest.mark.parametrize("save", [xlsx, xlsx_1904, xls])
@pytest.mark.parametrize(
    ("value", "code", "text", "is_told"),
    [
        (1.25, "hh:mm", "06:00", False),
        (2.75, "h:mm AM/PM", "18:00", False),
        (1.25, "h:mm", "06:00", False),
        (2, '[$-F400]hh"h"mm;@', "00:00", False),
        (1, "hh:mm", "00:00", True),
        (0.99999999999, "hh:mm", "00:00", True),
        (1, "[h]:mm", "24:00", False),
        (1.25, "[h]:mm", "30:00", False),
        (20270104, "dd/mm/yyyy", "20270104", False),
    ],
)
def test_a_time_is_read_as_it_is_shown(tmp_path, save, value, code, text, is_told):
    assert read(save(tmp_path, value, code)) == (text, [(2, "A")] * is_told)


def test_a_date_that_shows_only_its_clock_keeps_its_day(tmp_path):
    assert read(xlsx(tmp_path, 46393.25, "hh:mm")) == ("2027-01-06 06:00", [])


def test_a_sum_that_comes_to_midnight_is_the_start_of_its_day(tmp_path):
    assert read(xlsx(tmp_path, ("=22/24+2/24", 1), "hh:mm")) == ("00:00", [(2, "A")])


@pytest.mark.parametrize("date_1904", [False, True])
@pytest.mark.parametrize(("day", "text"), [("Wed", "00:00"), ("Mon", "24:00")])
def test_a_midnight_ends_its_day_only_where_that_day_has_begun(tmp_path, date_1904, day, text):
    with xlsxwriter.Workbook(path := tmp_path / "case.xlsx", {"date_1904": date_1904}) as book:
        sheet = book.add_worksheet("calls")
        sheet.write_row(0, 0, ["ETA day", "ETA time", "ETD day", "ETD time"])
        sheet.write_row(1, 0, ["Mon", 0.25, day, 1], book.add_format({"num_format": "hh:mm"}))
    assert read(path) == (text, [(2, "D")])


@pytest.mark.parametrize(
    ("duration", "typed", "text", "is_told"),
    [
        ("PT24H00M00S", "24:00", "24:00", False),
        ("PT24H00M00S", "00:00", "00:00", True),
        ("PT30H15M00S", "06:15", "06:15", False),
        ("P1DT6H", "30:00:00", "30:00", False),
    ],
)
def test_a_day_or_more_in_ods(tmp_path, duration, typed, text, is_told):
    assert read(ods(tmp_path, duration, typed)) == (text, [(2, "A")] * is_told)


@pytest.mark.parametrize(
    ("value", "code"),
    [
        (1.25, "hh:mm"), (1, "hh:mm"), (("=22/24+2/24", 1), "hh:mm"), (1.25, "yyyy-mm-dd hh:mm"),
        (45, "yyyy-mm-dd"), (46393.25, "yyyy-mm-dd hh:mm"),
    ],
)  # fmt: skip
def test_an_edit_elsewhere_leaves_the_cell_as_it_was(tmp_path, value, code):
    sheets = linerplan.read_sheets(path := xlsx(tmp_path, value, code))
    edited = sheets.with_sheet(0, sheets.sheets[0].with_cells(0, 1, [["notes"]]))
    (tmp_path / "copy").mkdir()
    saved = edited.save(tmp_path / "copy")
    assert read(saved) == read(path)
    before, after = (openpyxl.load_workbook(p, data_only=True).active["A2"] for p in (path, saved))
    assert (after.value, after.number_format) == (before.value, before.number_format)
