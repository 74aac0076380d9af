"""The schedule of a shuttle, worked by hand."""

import csv

import openpyxl
import pytest

import linerplan
from tests.support.cases import ROOT


@pytest.fixture
def shuttle(make_case):
    """A is 8 hours ahead of UTC and B 5 behind. The legs take 100 and 188 hours."""
    case = make_case(
        ports="port,name,utc_offset,lease_cost / A,Aport,8,1 / B,Bport,-5,1",
        distances="origin,destination,distance / A,B,2000 / B,A,2256",
        demand="origin,destination,volume,rate / A,B,100,900 / B,A,100,900",
        vessels="vessel,capacity,min_speed,max_speed,design_speed,fuel_per_day / V,500,10,22,15,30",
        services="service,vessel,ships / S,V,2",
        settings="setting,value / fuel_price,100",
        calls="service,port,arrive,depart / S,A,Wed 10:00,Thu 10:00 / S,B,Mon 01:00,Tue 01:00",
    )
    return linerplan.evaluate(case)


def written(plan, folder, name):
    linerplan.write(plan, folder)
    with (folder / f"{name}.csv").open(encoding="utf-8-sig") as file:
        return [",".join(row) for row in csv.reader(file)]


def test_the_schedule_has_local_times_and_utc_days(shuttle, tmp_path):
    assert written(shuttle, tmp_path / "out", "schedule") == [
        "service,call,port,name,arrive,depart,arrive_day,depart_day,stay_hours,moves,miles,speed,canals,miles_sailed",
        "S,1,A,Aport,Wed 10:00,Thu 10:00,2.083333,3.083333,24,200,2000,20,,0",
        "S,2,B,Bport,Mon 01:00,Tue 01:00,7.25,8.25,24,200,2256,12,,2000",
        "S,1,A,Aport,Wed 10:00,,16.083333,,,,,,,4256",
    ]


def test_the_workbook_shows_days_to_six_decimals(shuttle, tmp_path):
    linerplan.write(shuttle, tmp_path / "plan.xlsx")
    day = openpyxl.load_workbook(tmp_path / "plan.xlsx")["schedule"]["G2"]
    assert (day.value, day.number_format) == (2.083333, "0.000000")


def test_a_plan_saved_without_a_timetable_is_given_no_weekdays(tmp_path):
    plan = linerplan.read_plan(ROOT / "tests/released/1/plan.json")
    first = next(csv.DictReader(written(plan, tmp_path / "out", "schedule")))
    assert (first["arrive"], first["depart"], first["arrive_day"]) == ("", "", "0")
    assert float(first["speed"]) == plan.services[0].speed
    for name in ("plan.xlsx", "plan.html"):
        linerplan.write(plan, tmp_path / name)
