"""Stock lists and forecasts as depots send them."""

from datetime import date

import openpyxl
import pytest

import linerplan
from tests.support.cases import write_tables

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
DESK = {
    "ports": "port,shortage_cost / A,100 / B,100",
    "box_types": "box_type,slots / 20GP,1 / 40HC,2.25",
    "forecast": "date,port,box_type,need / 2027-03-02,A,40HC,45",
    "settings": "setting,value / start_date,2027-03-01",
}
STOCKS = {("A", "20GP"): 7, ("A", "40HC"): 30, ("B", "40HC"): 4}


def stocks(case):
    return {(row.port, row.box_type): row.stock for row in case.port_boxes if row.stock}


@pytest.mark.parametrize(
    "text",
    [
        "port,20GP,40HC / A,7,30 / B,,4",
        "Depot,22G1,45G1,Total / A,7,30,37 / B,-,4,4 / Total,7,34,41",
        "Empty stock / Region,Location,20',40' HQ / North,A,7,30 / North,B,0,4",
        ",20DC,40 High Cube / A,7,30 / B,0,4",
        "port,20GP,40HC,stock / A,7,30,37 / B,0,4,4",
        "port,20GP,40HC,40HQ / A,7,20,10 / B,,,4",
        "port,stock, / ,22G1,45G1 / A,7,30 / B,,4",
        ",Damaged,,Available, / port,20GP,40HC,20GP,40HC / A,1,1,7,30 / B,1,1,0,4",
        "port,20',40' / ,DV,HC / A,7,30 / B,,4",
        "port,stock 22G1,stock 40'HQ / A,7,30 / B,,4",
        "Type,A,B,Total / 20GP,7,,7 / 45G1,30,4,34 / Total,37,4,41",
        "Stock in TEU / port,20GP,40HC / A,7,60 / B,,8",
        "Empties in TEU / port,type,stock / A,20GP,7 / A,40HC,60 / B,40HC,8",
        "Stock (TEU),20GP,40HC / A,7,60 / B,,8",
        "Stock (TEU),A,B / 20GP,7, / 40HC,60,8",
        "port,20GP (TEU),40HC TEU / A,7,60 / B,,8",
        "Depot,ISO code,Qty,TEU / A,22G1,7,7 / A,45G1,30,60 / B,45G1,4,8 / B,22G1,-,-",
        "Depot,Size/Type,TEU / A,22G1,7 / A,45G1,60 / B,45G1,8",
        "port,size,type,stock / A,20,DV,7 / A,40,HC,30 / B,40',HQ,4",
        "port,type,ISO code,stock / A,20GP,22G1,7 / A,40HC,45G1,30 / B,40HC,45G1,4",
        "port,box_type,stock (TEU) / A,20GP,7 / A,40HQ,60 / B,40HC,8",
        "port,20GP,40HC / A,7,3.000E+01 / B,,4",
        "Where,Counted, / Depot,stock 20GP,stock 40HC / A,7,30 / B,,4",
        "port,box_type,stock (FEU) / A,20GP,3.5 / A,40HC,30 / B,40HC,4",
        "port,box_type,stock / A,20GP,7 / A,40HC,60 TEU / B,40HC,4",
        "port,box_type,stock,unit / A,20GP,7,TEU / A,40HC,60,TEU / B,40HC,4,boxes",
        "port,box_type,stock (TEU),unit / A,20GP,7,TEU / A,40HC,60,TEU / B,40HC,8,TEU",
        "port,box_type,stock / A,20GP,7 / A,40HC,30 / B,40HC,4 / B,20GP,(2)",
    ],
)
def test_one_stock_in_many_layouts(make_case, text):
    case = make_case(**DESK, port_boxes=text)
    assert stocks(case) == STOCKS
    assert linerplan.reposition(case).cost == (45 - 30) * 100
    assert "goes by the box" not in str(case.doubts)


def test_a_grid_in_a_workbook_under_bare_lengths(tmp_path):
    book = openpyxl.Workbook()
    for row in ([date(2027, 3, 1), 20, 40], ["A", 7, 30], ["B", None, 4]):
        book.active.append(row)
    book.save(write_tables(tmp_path, **DESK) / "port_boxes.xlsx")
    assert stocks(linerplan.read_case(tmp_path)) == STOCKS


def test_the_title_of_a_grid_says_what_its_figures_are(make_case):
    case = make_case(**DESK, port_boxes="Safety stock / port,20GP,40HC / A,7,30")
    assert [(x.stock, x.safety_stock) for x in case.port_boxes] == [(None, 7), (None, 30)]
    case = make_case(**DESK, port_boxes="Yard of 900 TEU / port,20GP,40HC / A,7,30 / B,,4")
    assert stocks(case) == STOCKS
    case = make_case(**DESK, port_boxes="Our lift costs / port,20GP,40HC / A,7,30")
    assert not stocks(case) and "Say what its figures are" in case.doubts[0]


def test_the_other_dated_figures_in_teu(make_case):
    case = make_case(
        **DESK | {"forecast": "date,port,type,need (TEU),returns / 2027-03-02,A,45G1,90,3"},
        port_boxes="port,type,max_stock (TEU),shortage_cost (USD/TEU) / A,40HC,500,60",
        voyages="ship,port,date,room / Ada,A,2027-03-01,99",
        aboard="ship,20GP (TEU),40HC (TEU) / Ada,5,12",
    )
    assert (case.forecast[0].need, case.forecast[0].returns) == (45, 3)
    assert (case.port_boxes[0].max_stock, case.port_boxes[0].shortage_cost) == (250, 120)
    assert [row.empties for row in case.aboard] == [5, 6]


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"port_boxes": "port,type,stock (TEU) / A,40HC,61"}, "row 2, column stock: 61 TEU would be 30.5 boxes"),
        ({"ports": "port,stock (TEU) / A,60"}, "row 1, column stock: 'stock (TEU)' counts TEU"),
        ({"ports": "Stocks in TEU / port,stock / A,60"}, "row 2, column stock: 'stock TEU' counts TEU"),
        ({"demand": "from,to,volume 20GP,rate 40HC / A,B,1,2"}, "name 40HC, but give no volume"),
        ({"port_boxes": "port,20GP,40RH / A,7,30"}, "not in box_types: 40RH"),
        ({"port_boxes": "type,A,B / 20GP,7,many"}, "row 2, column B: 'many' is not a number"),
        ({"forecast": "year,week,port,need / 2027,9,A,1 / soon,10,A,1"}, "row 3, column week: the year"),
        ({"forecast": "KW,port,need / 9,A,1 / 54,A,1"}, "row 3, column week: '54' is no week"),
    ],
)  # fmt: skip
def test_what_cannot_be_counted_is_refused(make_case, tables, words):
    with pytest.raises(linerplan.InputError) as error:
        make_case(**DESK | tables)
    assert words in str(error.value) and "column is missing" not in str(error.value)


def test_a_weekly_case_with_notes_under_box_types_still_opens(make_case):
    case = make_case(
        ports="port,position / A,1 / B,2",
        demand="origin,destination,volume / A,B,1",
        port_boxes="port,20ft,40ft / A,yes,no",
    )
    assert not stocks(case)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"ports": "port,stock / A,-3 / B,-1"}, "the stock at A is -3, and is taken as 0 (likewise rows 3)"),
        ({"ports": "port,max_stock / A,50"}, "a max_stock with no box type counts once for each"),
        ({"port_boxes": "port,max_lease / A,50"}, "a max_lease with no box type counts once for each"),
        ({"port_boxes": "port,type,empties / A,40HC,50"}, "head the column 'stock'"),
        ({"port_boxes": "port,20GP,40HC / A,7,30"}, "taken for stock"),
        ({"ports": "port,20GP,40HC / A,7,30"}, "Figures by box type go in port_boxes"),
    ],
)  # fmt: skip
def test_what_may_not_be_meant_is_told(make_case, tables, words):
    assert words in "\n".join(linerplan.reposition(make_case(**DESK | tables)).warnings)


def weekly(make_case, start, header, cells):
    rows = " / ".join(f"{cell},A,7" for cell in cells.split("|"))
    return make_case(
        ports="port,shortage_cost / A,100",
        forecast=f"{header},port,need / {rows}",
        settings=f"setting,value / start_date,{start}",
    )


@pytest.mark.parametrize(
    ("start", "header", "cells", "mondays"),
    [
        ("2027-03-01", "Week (ending)", "2027-03-07|2027-03-14", "03-01 03-08"),
        ("2027-03-01", "week_ending", "7 Mar 2027", "03-01"),
        ("2027-03-01", "When,Where,Boxes / Week ending", "7 Mar 2027", "03-01"),
        ("2027-03-01", "W/E", "2027-03-07", "03-01"),
        ("2027-03-01", "Date (week ending)", "2027-03-07", "03-01"),
        ("2027-03-01", "week", "w/e 7 Mar 2027|W/C 8 Mar 2027", "03-01 03-08"),
        ("2027-03-01", "Week ending", "2027-W09|Wed 17 Mar 2027", "03-01 03-11"),
        ("2027-03-01", "Week (Mon to Sun)", "2027-03-01", "03-01"),
        ("2027-03-01", "Week commencing", "2027-03-01", "03-01"),
        ("2027-01-18", "year,week", "2027,1|2027,2|2027,3", "01-04 01-11 01-18"),
        ("2026-12-21", "Yr,wk", "26,W53|27,W1|,W2", "12-28 01-04 01-11"),
        ("2027-01-18", "KW", "1|2|3", "01-04 01-11 01-18"),
        ("2027-06-07", "week", "CW1|CW 23|cw24", "01-04 06-07 06-14"),
        ("2026-12-21", "Calendar week", "1|52|53", "01-04 12-21 12-28"),
        ("2026-12-21", "KW", "1|2", "01-04 01-11"),
        ("2027-01-11", "KW", "52|53|1|2", "12-21 12-28 01-04 01-11"),
        ("2027-01-18", "week", "1|2", "01-18 01-25"),
    ],
)
def test_weeks_begin_on_the_right_day(make_case, start, header, cells, mondays):
    expected = [f"{2026 if day.startswith('12') else 2027}-{day}" for day in mondays.split()]
    assert [str(row.week) for row in weekly(make_case, start, header, cells).forecast] == expected


def test_a_header_of_two_rows_may_say_that_weeks_end(make_case):
    case = make_case(**DESK | {"forecast": "Week,port,need / ending,, / 2027-03-07,A,7"})
    assert case.forecast[0].week == date(2027, 3, 1)


@pytest.mark.parametrize(
    ("header", "cells", "is_told"),
    [
        ("week", "202652|202653|202601", True),
        ("week", "2026-W01|2026-W52|2026-W53", True),
        ("week", "2027-W52|2027-W01|2027-W02", True),
        ("date", "2026-12-30|2026-12-31|2026-01-01", True),
        ("year,week", "2026,53|,1", True),
        ("week", "202652|202653|202701", False),
        ("week", "202701|202653|202652", False),
        pytest.param(
            "week", "|".join([f"2026{n:02}" for n in range(1, 54)] * 2), False, id="twice"
        ),
    ],
)
def test_a_year_that_did_not_roll_over_is_told(make_case, header, cells, is_told):
    assert ("a year later" in str(weekly(make_case, "2026-12-21", header, cells).doubts)) == is_told
