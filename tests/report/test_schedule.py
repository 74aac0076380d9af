"""The schedule and transit days of a shuttle, worked by hand."""

import csv
import io
from dataclasses import replace

import openpyxl
import pytest

import linerplan
from linerplan.report.formats.terminal import show
from linerplan.report.results.plan.transit import transit
from tests.support.cases import ROOT


@pytest.fixture
def shuttle_case(make_case):
    """A is 8 hours ahead of UTC and B 5 behind. The legs take 100 and 188 hours,
    which leaves 0.8 and 1.6 hours of the lanes' limits."""
    return make_case(
        ports="port,name,utc_offset,lease_cost / A,Aport,8,1 / B,Bport,-5,1",
        distances="origin,destination,distance / A,B,2000 / B,A,2256",
        demand="origin,destination,volume,rate,max_transit_days / A,B,100,900,4.2 / B,A,100,900,7.9",
        vessels="vessel,capacity,min_speed,max_speed,design_speed,fuel_per_day / V,500,10,22,15,30",
        services="service,vessel,ships / S,V,2",
        settings="setting,value / fuel_price,100",
        calls="service,port,arrive,depart / S,A,Wed 10:00,Thu 10:00 / S,B,Mon 01:00,Tue 01:00",
    )


@pytest.fixture
def shuttle(shuttle_case):
    return linerplan.evaluate(shuttle_case)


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


def test_a_lane_within_an_hour_of_its_limit_is_marked_in_every_file(shuttle, tmp_path):
    assert written(shuttle, tmp_path / "out", "transit") == [
        "from/to,A,B",
        "A,,*4.166667",
        "B,7.833333,",
    ]
    assert written(shuttle, tmp_path / "out", "transit_by_lane")[1:] == [
        "A,B,,,100,4.166667,4.2,0.8,yes",
        "B,A,,,100,7.833333,7.9,1.6,no",
    ]
    linerplan.write(shuttle, tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["transit"]
    assert (sheet["C2"].value, sheet["C2"].number_format) == (4.166667, '"*"0.0')
    assert (sheet["B3"].value, sheet["B3"].number_format) == (7.833333, "0.0")
    linerplan.write(shuttle, tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert ">*4.2<" in page and "*7.8" not in page
    assert ">20.0 kn<" in page and ">12.0 kn<" in page


def test_the_terminal_counts_days_from_the_first_call(shuttle):
    show(shuttle, out := io.StringIO())
    lines = [" ".join(line.split()) for line in out.getvalue().splitlines()]
    assert "at 12.0 to 20.0 knots" in lines[2]
    assert {
        "Transit 1 lane at its limit, of 2 carried under a limit: A > B",
        "A Aport 0.0 Wed 10:00 Thu 10:00 24.0 200 20.0",
        "B Bport 5.2 Mon 01:00 Tue 01:00 24.0 200 12.0",
        "A Aport 14.0 Wed 10:00",
        "A *4.2",
    } <= set(lines)


def test_a_lane_with_several_paths_shows_the_slowest(shuttle):
    flow = next(flow for flow in shuttle.cargo if flow.origin == "B")
    paths = tuple(replace(flow, transit_days=days) for days in (6.0, 7.5, 7.0))
    assert transit(replace(shuttle, cargo=paths)).rows[1] == ["B", 7.5, None]


def test_a_narrow_table_keeps_the_busiest_ports(shuttle):
    ports = tuple(replace(shuttle.ports[0], port=name) for name in "ABCDE")
    cargo = tuple(
        replace(shuttle.cargo[0], lane=lane, destination=port, origin="A", volume=volume)
        for lane, (port, volume) in enumerate({"B": 1, "C": 9, "D": 2, "E": 8}.items())
    )
    plan = replace(shuttle, services=shuttle.services * 2, ports=ports, cargo=cargo)
    assert [row[0] for row in transit(plan).rows] == list("ABCDE")
    assert [row[0] for row in transit(plan, 30).rows] == list("ACE")
    assert "3 busiest of 5" in transit(plan, 30).note


def test_a_sweep_counts_the_lanes_at_their_limit(shuttle_case, tmp_path):
    sweep = linerplan.sweep(shuttle_case, {"demand.max_transit_days": [7.85, 20]})
    rows = csv.DictReader(written(sweep, tmp_path / "out", "sweep"))
    assert [row["lanes_at_limit"] for row in rows] == ["1", "0"]
