"""Reading dates and the dated tables, and writing their results."""

from datetime import date, datetime

import openpyxl
import pandas as pd
import pytest

import linerplan
from tests.support.cases import write_tables
from tests.support.dated import SHUTTLE, SHUTTLE_COST

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")


def forecast_of(header, *cells):
    return f"{header},port,need / " + " / ".join(f'"{cell}",B,1' for cell in cells)


@pytest.mark.parametrize(
    "text",
    [
        "2027-01-06", "2027-01-06 14:00", "2027/1/6", "20270106", "6 Jan 2027", "6-Jan-27", "January 6, 2027",
        "Wed 6th January 2027", "06.01.2027", "6.1.27", "Wed 01/06/2027", "46393", "2027-W01-3", "2027年1月6日",
    ],
)  # fmt: skip
def test_a_date_as_people_type_it(make_case, text):
    case = make_case(**SHUTTLE | {"forecast": forecast_of("date", text)})
    assert case.forecast[0].date == date(2027, 1, 6)


@pytest.mark.parametrize(
    ("header", "cells", "first", "is_told"),
    [
        ("date", ["06/01/2027", "13/01/2027"], date(2027, 1, 6), False),
        ("date", ["01/06/2027", "01/13/2027"], date(2027, 1, 6), False),
        ("date (mm/dd/yyyy)", ["06/01/2027"], date(2027, 6, 1), False),
        ("date", ["06.01.2027"], date(2027, 1, 6), True),
    ],
)
def test_the_order_of_day_and_month_is_proven_or_told(make_case, header, cells, first, is_told):
    case = make_case(**SHUTTLE | {"forecast": forecast_of(header, *cells)})
    assert (case.forecast[0].date, bool(case.doubts)) == (first, is_told)


@pytest.mark.parametrize(
    ("start", "header", "cells", "first", "is_told"),
    [
        ("2027-01-04", "week", ["2"], date(2027, 1, 11), False),
        ("2027-01-04", "date", ["2027-W02"], date(2027, 1, 11), False),
        ("2027-01-04", "Week no.", ["202702"], date(2027, 1, 11), False),
        ("2027-01-04", "week", ["13 Jan 2027"], date(2027, 1, 13), False),
        ("2027-06-09", "week", ["1", "2"], date(2027, 6, 9), True),
        ("2027-06-09", "week", ["W23", "W24"], date(2027, 6, 7), True),
        ("2026-12-21", "week", ["1", "52", "53"], date(2027, 1, 4), True),
    ],
)
def test_weeks(make_case, start, header, cells, first, is_told):
    settings = f"setting,value / start_date,{start}"
    case = make_case(**SHUTTLE | {"forecast": forecast_of(header, *cells), "settings": settings})
    assert (case.forecast[0].week, bool(case.doubts)) == (first, is_told)


CALLS = "ship,port,date,room / "


@pytest.mark.parametrize(
    ("table", "text", "place", "words"),
    [
        ("forecast", forecast_of("date", "06/01/2027"), "row 2, column date", "6 January 2027 or 1 June 2027"),
        ("forecast", forecast_of("date", "13/01/2027", "01/14/2027", "02/03/2027"), "row 4, column date", "could be"),
        ("forecast", forecast_of("date", "31 Feb 2027"), "row 2, column date", "no date in the calendar"),
        ("forecast", forecast_of("date", "4 Jan"), "row 2, column date", "with its year"),
        ("forecast", forecast_of("week", "2027-W53"), "row 2, column week", "no week in the calendar"),
        ("forecast", forecast_of("date", "2026-01-06"), "column date", "no row is from 4 Jan 2027"),
        ("forecast", "date,port,need / ,B,3", "row 2, column date", "no date or week"),
        ("forecast", "date,port,need / 2027-01-05,C,3", "row 2, column port", "'C' is not in ports"),
        ("port_boxes", "port,stock / C,3", "row 2, column port", "'C' is not in ports"),
        ("port_boxes", "port,stock / A,lots", "row 2, column stock", "not a number"),
        ("voyages", CALLS + "Ada,A,2027-01-08,9 / Ada,B,2027-01-05,9", "row 3, column date", "in order"),
        ("voyages", CALLS + "Ada,A,2027-W01,9", "row 2, column date", "needs its day"),
        ("aboard", "ship,empties / ada,60 / Ada,41", "row 3, column empties", "101 TEU, but it has room for 100"),
        ("aboard", "ship,empties / Adda,1", "row 2, column ship", "Did you mean 'Ada'"),
        ("settings", "setting,value / start_date,soon", "row 2, column value", "not a date"),
        ("settings", "setting,value / horizon_days,731", "row 2, column value", "at most 730"),
    ],
)  # fmt: skip
def test_a_fault_is_named_with_its_place(cli, tmp_path, table, text, place, words):
    done = cli("reposition", write_tables(tmp_path / "case", **SHUTTLE | {table: text}))
    assert done.status == 2
    assert f"{table}.csv, {place}" in done.err and words in done.err


def test_a_total_is_passed_over_and_a_slip_in_a_ships_name_is_told(make_case):
    slips = {
        "forecast": "date,port,need / 2027-01-05,A,1 / 2027-01-06,B,2 / Total,,3",
        "voyages": SHUTTLE["voyages"] + " / Ada.,A,2027-01-10,100",
    }
    case = make_case(**SHUTTLE | slips)
    assert [row.need for row in case.forecast] == [1, 2]
    assert "another ship than 'Ada'" in case.doubts[0] and "a total" in case.doubts[1]


def test_dates_that_a_spreadsheet_half_converted_are_refused():
    forecast = pd.DataFrame({"date": [datetime(2027, 12, 1), "13/01/2027"], "port": "A", "need": 1})
    with pytest.raises(linerplan.InputError, match="swapped day and month"):
        linerplan.from_frames(ports=pd.DataFrame({"port": ["A"]}), forecast=forecast)


@pytest.mark.parametrize(
    "own",
    [
        {"forecast": "quarter,growth / Q1,3%"},
        {"voyages": "ship,port,date,room / Ada,Atlantis,2027-01-04,1"},
        {"settings": "setting,value / start_date,next spring"},
        {"ports": "port,stock / A,high / B,low"},
    ],
)
def test_a_weekly_case_with_such_names_of_its_own_stops_only_reposition(make_case, own):
    tables = {
        "ports": "port / A / B",
        "demand": "origin,destination,volume,rate / A,B,10,7",
        "distances": "origin,destination,distance / A,B,100",
    }
    case = make_case(**tables | own)
    assert case.doubts
    assert linerplan.solve(linerplan.change(case, set={"empty_balance": "off"})).profit == 70
    with pytest.raises(linerplan.InputError, match=f"{next(iter(own))}.csv"):
        linerplan.reposition(case)


@pytest.mark.parametrize("command", [["solve"], ["sweep", "--vary", "fuel_price=1,2"]])
def test_an_equipment_desks_case_is_not_solved(cli, command):
    done = cli(*command, "example:empties")
    assert done.status == 2 and "reposition" in done.err


@pytest.mark.parametrize("name", ["case", "case.xlsx"])
def test_the_example_is_saved_and_read_again(tmp_path, name):
    case = linerplan.read_case("example:empties")
    linerplan.write(case, tmp_path / name)
    again = linerplan.read_case(tmp_path / name)
    assert (again, again.doubts) == (case, ())
    assert linerplan.from_frames(**linerplan.to_frames(case)) == case


def test_the_outputs(cli, tmp_path):
    case, saved, book = (
        write_tables(tmp_path / "case", **SHUTTLE),
        tmp_path / "a.json",
        tmp_path / "a.xlsx",
    )
    plan = cli("reposition", case, "--json", "--out", saved, "--out", book).json
    assert plan["cost"] == sum(plan["costs"].values()) == SHUTTLE_COST
    load = {
        "date": "2027-01-05",
        "port": "A",
        "box_type": None,
        "action": "load",
        "volume": 30,
        "ship": "Ada",
    }
    assert load.items() <= plan["orders"][0].items()
    assert linerplan.read_plan(saved).to_dict() == plan
    assert list(openpyxl.load_workbook(book)["load_lists"].values)[1:] == [
        ("Ada", datetime(2027, 1, 5), "A", None, 0, 0, 30, 30, 30, 100),
        ("Ada", datetime(2027, 1, 8), "B", None, 30, 30, 0, 0, 0, 100),
    ]
    assert "No order has changed" in cli("reposition", case, "--previous", saved, exits=0).out
    assert cli("reposition", case, "--previous", saved, "--out", saved).status == 2
    assert "no list of services" in cli("compare", saved, saved, exits=2).err
