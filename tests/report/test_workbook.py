"""The workbook as a planner meets it: its first sheet, its headers, its pages, and pasting back."""

import io
import re
import warnings
from dataclasses import replace
from functools import cache

import openpyxl
import pytest

import linerplan
from linerplan.report.formats.workbook.book import workbook_bytes
from linerplan.report.registry import digest_of, tables_of
from linerplan.report.wording import Wording
from tests.support.cases import write_tables
from tests.support.results import KINDS, LONG_LOOP, NAMES, SERVICES, result_of


def opened(result):
    return openpyxl.load_workbook(io.BytesIO(workbook_bytes(result)))


def rows_of(sheet):
    return [[cell for cell in row if cell is not None] for row in sheet.values]


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


@cache
def measures(sheet):
    widths = {
        at: x.width for x in sheet.column_dimensions.values() for at in range(x.min, x.max + 1)
    }
    return widths, {(x.min_row, x.min_col): x.max_col for x in sheet.merged_cells.ranges}


def width_of(sheet, cell):
    """In digits, with the cells that it is merged with."""
    widths, merged = measures(sheet)
    last = merged.get((cell.row, cell.column), cell.column)
    return sum(widths[at] for at in range(cell.column, last + 1))


def shortened(result):
    """A few rows of the longest tables do as well, and are quick to read back."""
    if hasattr(result, "plan"):
        return replace(result, plan=shortened(result.plan))
    names = {"cargo", "lanes", "empties", "rejected", "orders", "stocks"} & set(vars(result))
    return replace(result, **{name: getattr(result, name)[:12] for name in names})


@pytest.fixture(scope="module")
def loop_book(long_loop):
    return opened(long_loop)


@pytest.mark.parametrize("kind", [x for x in KINDS if x not in ("six-ports", "asia-europe")])
def test_every_kind_of_result_is_ready_to_send(kind):
    book = opened(result := shortened(result_of(kind)))
    first, digest = book.worksheets[0], digest_of(result)
    cells = [cell for row in first for cell in row if cell.value is not None]
    values = [cell.value for cell in cells]
    assert (first.title, values[0]) == ("overview", digest.title)
    assert {label for label, _ in digest.facts} | set(result.warnings) <= set(values)
    assert {figure for _, figure in digest.figures} - {None} <= set(values)
    for table in (table for table in tables_of(result) if table.name != "summary"):
        sheet = book[table.name]
        assert sheet.max_row == len(table.rows) + 1
        assert sheet.print_area and sheet.print_title_rows == "$1:$1" and sheet.freeze_panes
        assert (
            sheet.oddHeader.left.text.endswith(table.title) and "&P" in sheet.oddFooter.right.text
        )
        assert bool(sheet["A1"].comment) == bool(table.note and table.rows)
        for column, header in zip(table.columns, sheet[1], strict=False):
            assert not re.search(r"[_{]", header.value)
            assert header.value.endswith(")") or column.kind not in ("money", "change")
        top = [cell for row in sheet.iter_rows(min_row=2, max_row=4) for cell in row]
        assert not any(re.fullmatch(r"[a-z]+_[a-z_]+", str(cell.value)) for cell in top)
        cells += top
    for cell in cells:  # A figure that does not fit is shown as ####.
        if cell.is_date and cell.value:
            assert width_of(cell.parent, cell) > len("Mon 14 Jan 2027")
        elif isinstance(cell.value, int | float):
            assert width_of(cell.parent, cell) > len(f"{cell.value:,.0f}")


def test_the_first_sheet_has_the_money_against_the_baseline():
    sheet = opened(result_of("six-ports"))["overview"]
    rows = rows_of(sheet)
    assert [1_119_400, 343_800, 775_600, 1_119_400, 0] in rows
    assert ["Port calls", -120_000, -200_000, 80_000] in rows
    assert sheet.sheet_properties.pageSetUpPr.fitToPage and sheet.page_setup.fitToHeight is None


def test_a_long_warning_gets_the_rows_that_it_needs():
    warning = " ".join(f"word{i}" for i in range(1500))
    sheet = opened(replace(result_of("rank"), warnings=(warning,)))["overview"]
    parts = [cell for cell in sheet["A"] if str(cell.value).startswith("word")]
    assert " ".join(cell.value for cell in parts) == warning
    for cell in parts:
        lines = len(cell.value) / width_of(sheet, cell)
        assert (
            cell.alignment.wrap_text and 15 * lines < sheet.row_dimensions[cell.row].height <= 409
        )


def test_ports_are_named_and_keep_their_codes(loop_book):
    legs = records(loop_book["legs"])
    assert [(leg["From"], leg["From (code)"]) for leg in (*legs[:4], legs[7])] == [
        ("Manzanillo (P0)", "P0"), ("Manzanillo (P1)", "P1"), ("P2", "P2"), (NAMES["P3"], "P3"), ("P8 (P7)", "P7"),
    ]  # fmt: skip
    assert (legs[0]["Laden (TEU)"], legs[0]["Distance (nautical miles)"]) == (300, 300)
    assert (
        records(loop_book["cargo"])[0]["Path"] == f"{SERVICES[0]}: Manzanillo (P0) > {NAMES['P4']}"
    )
    assert records(loop_book["rejected"])[0]["Reason"] == "No slots free"
    assert not any(cell.data_type == "f" for sheet in loop_book for row in sheet for cell in row)


def test_only_ids_are_named_in_a_text():
    names = {"1": "Uno", "A": "Aport", "CNSHA": "Shanghai", "CNSHA2": "Yangshan"}
    text = "1 lane in A, of 1,000: 1 > A > CNSHA2, first at CNSHA. See CNSHA.csv or x[CNSHA]"
    assert Wording({}, names).text(text) == (
        "1 lane in A, of 1,000: Uno > Aport > Yangshan, first at Shanghai. See CNSHA.csv or x[CNSHA]"
    )


def test_a_dated_plan_names_its_places():
    order = records(opened(shortened(result_of("empties")))["stocks"])[0]
    assert (order["Place"], order["Place (code)"]) == ("Rotterdam", "NLRTM")


def test_a_pro_forma_has_every_call_and_the_round_trip(long_loop, loop_book):
    sheet, service = loop_book["pro-forma R&G _Asia__ the very "], long_loop.services[0]
    rows = rows_of(sheet)
    assert rows[0] == [SERVICES[0]]
    assert [service.vessel, 300, 9, 63, 9000, pytest.approx(service.speed)] in rows
    calls = [row for row in rows if row and isinstance(row[0], int)]
    assert [row[2] for row in calls] == [*NAMES, "P0"]
    assert calls[2][:2] == [3, "P2"] and calls[0][-3:] == [300, 0, 1] and calls[-1][3] == 63
    assert next(row for row in rows if row[:1] == ["Round trip"])[1:4] == [720, 1200, 9000]
    assert sheet.oddFooter.left.text == "P&& G"


def test_a_pro_forma_leaves_out_no_column():
    rows = rows_of(opened(shortened(result_of("asia-europe"))).worksheets[-1])
    header = next(row for row in rows if row[:1] == ["Call"])
    assert header[-4:] == ["Canal", "Laden\n(TEU)", "Empty\n(TEU)", "Slots used"]


def test_each_of_many_services_has_one_page(long_loop):
    twins = tuple(replace(long_loop.services[1], service=f"{SERVICES[0]} {i}") for i in range(40))
    plan = replace(long_loop, services=(long_loop.services[0], *twins), cargo=())
    pages = [x for x in opened(plan) if x.title.startswith("pro-forma")]
    assert [sheet["A1"].value for sheet in pages] == [x.service for x in plan.services]
    for sheet in pages:  # Without a number of pages, a sheet is fitted to one each way.
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert (sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight) == (None, None)


@pytest.mark.parametrize(
    "pasted", [{"services": "services"}, {"services": "services", "schedule": "calls"}]
)
def test_sheets_paste_back_into_a_case(long_loop, loop_book, tmp_path, pasted):
    folder = write_tables(tmp_path, **{k: v for k, v in LONG_LOOP.items() if k != "services"})
    for sheet, table in pasted.items():
        book = openpyxl.Workbook()
        for row in loop_book[sheet].values:
            book.active.append(row)
        for cell in (cell for row in book.active for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
        book.save(folder / f"{table}.xlsx")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        again = linerplan.evaluate(folder)
    assert again.profit == pytest.approx(long_loop.profit, abs=1)
    assert [x.rotation for x in again.services] == [x.rotation for x in long_loop.services]
    crawl, *others = long_loop.warnings
    # Pasted times are the planner's own, and so is their speed.
    assert again.warnings == (*[crawl] * ("schedule" not in pasted), *others)


def test_a_call_whose_name_and_code_disagree_is_refused(tmp_path):
    services = "service,ships,rotation / S,1,Harbour 9 (P8) > Harbour 10 (P10)"
    found = linerplan.check(write_tables(tmp_path, **LONG_LOOP | {"services": services}))
    (error,) = (problem for problem in found.problems if problem.is_error)
    assert "'Harbour 9 (P8)' is not in ports" in error.message


def test_a_planners_own_column_of_speeds_is_still_warned_of(tmp_path):
    services = "service,ships,rotation,Average speed (knots) / S,1,P3 > P4,14"
    found = linerplan.check(write_tables(tmp_path, **LONG_LOOP | {"services": services}))
    assert "Average speed (knots)" in [problem.column for problem in found.problems]
