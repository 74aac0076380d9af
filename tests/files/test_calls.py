"""Pro-forma schedules as carriers type them."""

import csv
import warnings
from datetime import date, datetime, time

import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

import linerplan
from linerplan.api.cases import with_services
from linerplan.case.moments import TimeError, parse_moment
from linerplan.files.output.write_case import write_case
from tests.support.cases import write_tables
from tests.support.loop import LOOP, WEEKLY

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
WEEKDAYS = ["Wed 10:00", "Thu 18:30", "Sat 22:00", "Mon 00:00", "Tue 06:00", "Wed 12:00"]
DATES = [
    "2027-01-06 10:00", "2027-01-07 18:30", "2027-01-09 22:00", "2027-01-11 00:00",
    "2027-02-02 06:00", "2027-02-03 12:00",
]  # fmt: skip


def times(case):
    return [str(moment) for call in case.calls for moment in (call.arrive, call.depart)]


@pytest.fixture
def folder(tmp_path):
    return lambda **tables: write_tables(tmp_path / "case", **LOOP | tables)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("WED 1000", "Wed 10:00"), ("Wednesday, 10.00", "Wed 10:00"), ("wed 10am", "Wed 10:00"),
        ("Weds. 12 a.m.", "Wed 00:00"), ("Thurs 12:30 PM", "Thu 12:30"), ("Sun 24:00", "Mon 00:00"),
        ("0800 FRI", "Fri 08:00"), ("SAT/2200 LT", "Sat 22:00"), ("Tue 6h30", "Tue 06:30"),
        ("Wed-1000", "Wed 10:00"), ("4,5", "4.5"), ("-0.25", "-0.25"), ("Day 3", "3"),
        ("3.0E+01", "30"), ("Wed １０：００", "Wed 10:00"),
        ("2027-01-06T10:00:00", DATES[0]), ("6-Jan-27 10:00", DATES[0]), ("06JAN2027 1000", DATES[0]),
        ("Wed, Jan 6, 2027 10:00 AM", DATES[0]), ("46393.416667", DATES[0]),
        ("13/01/2027 10.00", "2027-01-13 10:00"), ("1/13/27 9:59:59", "2027-01-13 10:00"),
    ],
)  # fmt: skip
def test_one_cell(typed, meant):
    assert str(parse_moment(typed)) == meant


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        ("10:00", "has no day"),
        ("Wed 25:00", "no clock time from 00:00 to 24:00"),
        ("Wed 13pm", "no clock time from 00:00 to 24:00"),
        ("06/01/2027", "could be 6 January 2027 or 1 June 2027"),
        ("6 Jan 10:00", "is not a time"),
        ("6 Jan 1000", "is not a time"),
        ("Thu 2027-01-06", "is a Wed, not a Thu"),
        ("2027-02-30", "no date in the calendar"),
        ("1900-01-04 02:00", "a number in the format of a date"),
        ("soon", "is not a time"),
        ("Wed Thu", "is not a time"),
        ("1e9", "is not a time"),
    ],
)
def test_a_cell_that_is_no_time(typed, fault):
    with pytest.raises(TimeError, match=fault):
        parse_moment(typed)


@pytest.mark.parametrize(
    "calls",
    [
        WEEKLY,
        'Port,ETA,ETD,Speed (kn),Terminal / SHANGHAI,WED 1000,THU 1830,18,Yangshan / '
        'HONG KONG,SAT 2200,SUN 2400,17,HIT / "Rotterdam, NL",TUE 0600,WED 1200,16,ECT',
        "Loop,Port,ETA day,ETA time,ETD day,ETD time / AE1,CNSHG,Wednesday,1000,Thursday,1830 / "
        ",HKHKG,Saturday,2200,Monday,0 / ,NLRTM,Tuesday,600,Wednesday,1200",
        "Pro forma 2027 / Port,Arrival,,Departure, / ,Day,Time,Day,Time / CNSHA,Wed,10.00,Thu,18.30 / "
        "HKHKG,Sat,22.00,Sun,24.00 / NLRTM,Tue,6.00,Wed,12.00 / Total,,,,",
        "AE1,2027 / Port,ETB,ETB,ETD,ETD / Port,Day,Time,Day,Time / CNSHA,Wed,1000,Thu,1830 / "
        "HKHKG,Sat,2200,Sun,2400 / NLRTM,Tue,0600,Wed,1200",
        "Port,Day,ETA,Day,ETD / CNSHA,Wed,10am,Thu,6:30pm / HKHKG,Sat,10pm,Mon,12am / NLRTM,Tue,6am,Wed,noon",
        "Port,ETA,Time,ETD,Time / CNSHA,Wed,0.416667,Thu,0.770833 / HKHKG,Sat,0.916667,Mon,0 / NLRTM,Tue,0.25,Wed,0.5",
        "Port name,Code,ETA (UTC),ETD (UTC),Day / Yangshan Phase 4,CNSHA,Wed 02:00,Thu 10:30,0 / "
        "Hong Kong,,Sat 14:00,Sun 16:00,3 / Rotterdam,NLRTM,Tue 05:00,Wed 11:00,27",
    ],
)  # fmt: skip
def test_layouts(folder, calls):
    case = linerplan.read_case(folder(calls=calls))
    assert times(case) == WEEKDAYS
    assert [service.rotation for service in case.services] == [("CNSHA", "HKHKG", "NLRTM")]
    assert [doubt for doubt in case.doubts if "a total" not in doubt] == []


def test_the_berth_time_is_the_arrival(folder):
    calls = "port,ETA,ETB,ETD / CNSHA,Wed 06:00,Wed 10:00,Thu 18:30 / HKHKG,Sat 22:00,,Mon 00:00"
    case = linerplan.read_case(folder(calls=calls))
    assert times(case) == WEEKDAYS[:4]
    assert "berth time is taken as the arrival" in case.doubts[0]


def test_a_day_number_with_a_local_clock_time(folder):
    calls = "port,ETA day,ETA time,ETD / CNSHA,0,1400,Day 1 20:00 / NLRTM,30,0100,31 13:00"
    assert times(linerplan.read_case(folder(calls=calls))) == ["0.25", "1.5", "30", "31.5"]


def test_days_counted_from_the_first_call_give_the_week(folder):
    calls = "port,ETA,ETA day,ETD,ETD day / CNSHA,Wed 14:00,0,Thu 20:00,1 / NLRTM,Fri 01:00,37,Sat 13:00,38"
    case = linerplan.read_case(folder(calls=calls))
    assert (times(case), case.doubts) == (["2.25", "3.5", "39", "40.5"], ())


@pytest.mark.parametrize(
    ("calls", "meant"),
    [
        ("port,ETA / CNSHA,06/01/2027 10:00 / NLRTM,13/02/2027 06:00", "2027-01-06"),
        ("port,ETA / CNSHA,06/01/2027 10:00 / NLRTM,07/13/2027 06:00", "2027-06-01"),
        ("port,ETA (mm/dd) / CNSHA,06/01/2027 10:00 / NLRTM,07/02/2027 06:00", "2027-06-01"),
        ("port,ETA / CNSHA,Wed 06/01/2027 10:00 / NLRTM,07/02/2027 06:00", "2027-01-06"),
    ],
)
def test_the_order_of_day_and_month_is_proven(folder, calls, meant):
    assert times(linerplan.read_case(folder(calls=calls)))[0] == f"{meant} 10:00"


def _save_xlsx(path, sheets):
    with xlsxwriter.Workbook(path) as book:
        styles = {kind: book.add_format({"num_format": code}) for kind, code in FORMATS.items()}
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    sheet.write(r, c, cell, styles.get(type(cell)))
        sheet.merge_range(1, 0, 3, 0, "AE1")


def _save_xls(path, sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell, xlwt.easyxf(num_format_str=FORMATS.get(type(cell), "@")))
    book.save(path)


def _save_ods(path, sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for value in row:
                if isinstance(value, time):
                    cell = table.TableCell(valuetype="time", timevalue=f"{value:PT%HH%MM%SS}")
                elif isinstance(value, date):
                    cell = table.TableCell(valuetype="date", datevalue=value.isoformat())
                else:
                    cell = table.TableCell(valuetype="string")
                    cell.addElement(text.P(text=value))
                line.addElement(cell)
        book.spreadsheet.addElement(sheet)
    book.save(str(path))


FORMATS = {datetime: "dd/mm/yyyy hh:mm", date: "dd/mm/yyyy", time: "hh:mm"}


@pytest.mark.parametrize("save", [_save_xlsx, _save_xls, _save_ods])
def test_a_spreadsheets_own_dates_and_times(tmp_path, save):
    sheets = {name: list(csv.reader(rows.split(" / "))) for name, rows in LOOP.items()}
    moments = list(map(datetime.fromisoformat, DATES))
    stops = zip(
        ("AE1", "", ""), ("CNSHA", "HKHKG", "NLRTM"), moments[::2], moments[1::2], strict=True
    )
    sheets["calls"] = [
        ["Service", "Port", "ETA", "ETD date", "ETD time"],
        *([name, port, eta, etd.date(), etd.time()] for name, port, eta, etd in stops),
    ]
    save(path := tmp_path / f"case.{save.__name__.removeprefix('_save_')}", sheets)
    case = linerplan.read_case(path)
    assert (times(case), case.doubts) == (DATES, ())


@pytest.mark.parametrize("canal", ["SUEZ CANAL", "EGSUZ", "EGSCN", "Suez Canal (northbound)"])
def test_a_canal_is_no_call(folder, canal):
    row = f"AE1,{canal},Tue 23:00,Wed 18:00 / AE1,NLRTM"
    case = linerplan.read_case(folder(calls=WEEKLY.replace("AE1,NLRTM", row)))
    assert times(case) == WEEKDAYS
    (doubt,) = case.doubts
    assert "row 4" in doubt and "takes 19 hours here, but suez_hours is 0" in doubt
    assert linerplan.change(case, set={"suez_hours": 18}).doubts == ()


def test_a_port_at_a_canal_is_a_call(folder):
    ports, calls = LOOP["ports"] + " / EGSUZ,2", "port / CNSHA / Suez / Suez Canal / NLRTM"
    (service,) = linerplan.read_case(folder(ports=ports, calls=calls)).services
    assert service.rotation == ("CNSHA", "EGSUZ", "NLRTM")


@pytest.mark.parametrize(
    ("tables", "row", "fault"),
    [
        ({"services": "service,rotation / AE1,CNSHA > NLRTM > HKHKG"}, 3, "its rotation in services"),
        ({"services": "service,corridor / AE1,CNSHA > HKHKG > NLRTM"}, 2, "has a corridor"),
        ({"services": "service,ships / EA1,7"}, 2, "Did you mean 'EA1'"),
        ({"services": "service,rotation / AE 11,CNSHA > HKHKG > NLRTM"}, 2, "Did you mean 'AE 11'"),
        ({"calls": WEEKLY.replace("AE1,HK", "AEI,HK")}, 3, "Did you mean 'AE1'"),
        ({"calls": "port / CNSHA / Shanghai / NLRTM"}, 3, "twice in a row"),
        ({"calls": "port / CNSHA / Roterdam"}, 3, "Did you mean 'Rotterdam'"),
        ({"calls": "port,eta / CNSHA,2 / NLRTM,2027-02-02 06:00"}, 3, "mixes day numbers with dates"),
        ({"calls": "port,eta,etd / CNSHA,2,1.5 / NLRTM"}, 2, "before the arrival"),
        ({"calls": "port,eta / CNSHA,06/01/2027 / NLRTM"}, 2, "6 January 2027 or 1 June 2027"),
        ({"calls": "port,eta / CNSHA,0.416667 / NLRTM,0.75"}, 2, "clock time 10:00 with no day"),
        ({"calls": "port,eta / CNSHA,1000 / NLRTM"}, 2, "clock time with no day"),
        ({"calls": "port,eta / CNSHA,10:00 / NLRTM"}, 2, "has no day"),
        ({"calls": "port,eta day,eta time / CNSHA,Wed,10.5 / NLRTM"}, 2, "parts of an hour"),
        ({"calls": "port / CNSHA / NLRTM", "services": "service / A / B"}, 2, "name no service"),
        (
            {"ports": "port,name / CNSHA, / HKHKG, / NLRTM, / ECT,Rotterdam",
             "calls": 'port / CNSHA / "Rotterdam, NL"'},
            3, "could be any of NLRTM, ECT",
        ),
    ],
)  # fmt: skip
def test_a_fault_is_named_once(folder, tables, row, fault):
    problems = linerplan.check(folder(**{"calls": WEEKLY} | tables)).problems
    (error,) = (problem for problem in problems if problem.is_error)
    assert (error.file, error.row) == ("calls.csv", row) and fault in str(error)


def test_calls_may_start_elsewhere_than_the_rotation(folder):
    services = "service,ships,rotation / ae-1,7,NLRTM > CNSHA > HKHKG"
    (service,) = linerplan.read_case(folder(calls=WEEKLY, services=services)).services
    assert (service.ships, service.rotation) == (7, ("CNSHA", "HKHKG", "NLRTM"))


@pytest.mark.parametrize("schedule", [WEEKLY, "task,due / budget,May"])
def test_a_schedule_kept_for_reference_changes_nothing(folder, schedule):
    plain = linerplan.read_case(folder())
    case = linerplan.read_case(folder(schedule=schedule))
    assert case == plain and "Rename it calls" in case.doubts[0]


def test_a_schedule_is_read_where_a_service_has_no_other_calls(folder):
    case = linerplan.read_case(folder(schedule=WEEKLY, services="service / AE1"))
    assert (times(case), case.doubts) == (WEEKDAYS, ())


@pytest.mark.parametrize("name", ["copy", "copy.xlsx"])
@pytest.mark.parametrize(
    "calls",
    [
        WEEKLY + " / AE1,CNSHA,Wed 10:00,",
        "port,eta,etd / CNSHA,-0.333333,Day 1 10:07 / NLRTM,,33.123456",
        "port,arrive_day / CNSHA,0.25 / HKHKG,0.75",
        "port,eta,etd / CNSHA,2027-01-06 10:07,2027-01-08 / NLRTM,Tue 06:00,",
    ],
)
def test_writing_keeps_the_calls(folder, tmp_path, calls, name):
    case = linerplan.read_case(folder(calls=calls))
    write_case(case, tmp_path / name)
    assert linerplan.read_case(tmp_path / name) == case


def test_units_of_time(folder):
    case = linerplan.read_case(
        folder(
            ports="port,connection time (days),Productivity (moves/day),UTC offset / "
            "CNSHA,2,2400,UTC+8 / HKHKG,,,+05:30 / NLRTM,,,-3",
            demand="origin,destination,volume,rate,Max transit (hours) / CNSHA,NLRTM,1,1,720",
            settings="setting,value,unit / suez_hours,0.75,days / fuel_price,1",
            calls="port,arrive (hours) / CNSHA,36 / NLRTM,720",
        )
    )
    assert (case.ports[0].connection_hours, case.ports[0].moves_per_hour) == (48, 100)
    assert [port.utc_offset for port in case.ports] == [8, 5.5, -3]
    assert (case.demand[0].max_transit_days, case.settings.suez_hours) == (30, 18)
    assert times(case)[::2] == ["1.5", "30"]


TIMED = {
    "ports": "port,utc_offset,moves_per_hour / CNSHA,8,23 / HKHKG,8,31 / NLRTM,1,37",
    "demand": "origin,destination,volume,rate,max_transit_days / "
    "CNSHA,NLRTM,1000,2000,22.3 / NLRTM,HKHKG,500,900,",
    "services": "service,rotation / AE1,CNSHA > HKHKG > NLRTM",
}


@pytest.fixture
def pasted(folder, tmp_path):
    """A plan, and its case with the schedule pasted back as calls."""
    place = folder(**TIMED)
    plan = linerplan.evaluate(linerplan.read_case(place))
    linerplan.write(plan, tmp_path / "plan")
    (place / "calls.csv").write_bytes((tmp_path / "plan" / "schedule.csv").read_bytes())
    return plan, place


def test_the_schedule_pastes_back(pasted, tmp_path):
    plan, place = pasted
    linerplan.write(plan, tmp_path / "plan.xlsx")
    for _ in ("from the folder", "from the workbook"):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            again = linerplan.evaluate(linerplan.read_case(place))
        assert again.profit == pytest.approx(plan.profit, abs=1)
        assert [leg.depart_day for leg in again.services[0].legs] == pytest.approx(
            [leg.depart_day for leg in plan.services[0].legs]
        )
        (place / "calls.csv").unlink(missing_ok=True)
        (place / "calls.xlsx").write_bytes((tmp_path / "plan.xlsx").read_bytes())


def test_an_edited_weekday_wins(folder):
    calls = "port,Arrive,Arrive day / CNSHA,Mon 14:00,0.25 / NLRTM,Fri 13:00,30.5 / HKHKG,,55.5"
    case = linerplan.read_case(folder(calls=calls))
    assert times(case)[::2] == ["0.25", "32.5", "55.5"]
    assert "Fri 13:00 is not day 30.5, which is Wed 13:00" in case.doubts[0]
    assert "the weekday is blank, but day 55.5 still fixes the time" in case.doubts[1]


@pytest.mark.parametrize("name", ["plan", "plan.xlsx"])
def test_a_saved_schedule_is_a_start(folder, tmp_path, name):
    case = linerplan.read_case(folder(**TIMED))
    plan = linerplan.evaluate(case)
    linerplan.write(plan, tmp_path / name)
    started = with_services(case, tmp_path / name)
    (service,), (planned,) = started.services, plan.services
    assert service.as_sailed.times == pytest.approx(planned.as_sailed().times)
    assert started.doubts == ()
