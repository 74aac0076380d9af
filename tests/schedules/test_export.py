"""A plan's dated voyages: valid, true to its timetable, and read back as the same services."""

import json
import random
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise

import icalendar
import jsonschema
import openpyxl
import pytest
import yaml

import linerplan
from linerplan.report.published.voyages import voyages_by_service
from tests.support.cases import ROOT, reference, write_tables
from tests.support.properties import for_seeds
from tests.support.schedules import FIGURES, PORTS, call_rows, save
from tests.support.timetables import RELAY

WORLD = ("CNSHA", "SGSIN", "NLRTM", "USNYC", "USLAX", "AUSYD", "NZAKL", "INNSA", "ESCAR", "COCTG")
NAMES = ("AE1", "Atlantic/Pacific: the long way round", "=1+1", "Atlantic/Pacific: short", "東西")
VESSELS = FIGURES["vessels"].replace(" / V", ",suez_fee,panama_fee / V") + ",1,1"


@pytest.fixture
def plan(tmp_path):
    folder = write_tables(tmp_path / "own", ports="port / " + " / ".join(PORTS), **FIGURES)
    save(folder / "calls.csv", [["port", "arrive", "depart"], *(row[2:] for row in call_rows([0]))])
    return linerplan.evaluate(folder)


def minutes_of_the_week(plan):
    return {
        s.service: (s.rotation, s.ships, [round(60 * x) % 10_080 for x in s.as_sailed().times])
        for s in plan.services
    }


def rotation(draw):
    """No schedule could tell A > B > A > B from A > B, so that is drawn again."""
    ports = draw.choices(WORLD, k=draw.randint(2, 7))
    repeats = any(ports[i:] + ports[:i] == ports for i in range(1, len(ports)))
    is_loop = all(a != b for a, b in pairwise([*ports, ports[0]]))
    return ports if is_loop and not repeats else rotation(draw)


def meets_a_repeated_hour(plan, start, weeks):
    """In the hour that clocks repeat in autumn, a local time cannot say which of the two it is."""
    voyages = (x for own in voyages_by_service(plan, start, weeks).values() for x in own)
    return any(x.arrive.fold or x.depart.fold for voyage in voyages for x in voyage.calls)


@for_seeds(20)
def test_importing_an_export_gives_the_same_services(seed, tmp_path_factory):
    draw = random.Random(seed)
    services = {name: rotation(draw) for name in draw.sample(NAMES, draw.randint(1, 3))}
    start, weeks = date(2027, 1, 1) + timedelta(draw.randrange(730)), draw.randint(1, 20)
    ending = draw.choice(["json", "xlsx", "csv"])
    folder = tmp_path_factory.mktemp("export")
    ports = next(iter(services.values()))
    figures = {
        "vessels": VESSELS,
        "demand": f"origin,destination,volume,rate / {ports[0]},{ports[1]},1,1",
        "settings": "setting,value / fuel_price,500 / empty_balance,off",
    }
    write_tables(folder / "own", ports="port / " + " / ".join(WORLD), **figures)
    rows = [[name, " > ".join(ports)] for name, ports in services.items()]
    save(folder / "own" / "services.csv", [["service", "rotation"], *rows])
    plan = linerplan.evaluate(folder / "own")
    while meets_a_repeated_hour(plan, start, weeks):
        start += timedelta(weeks=1)
    file = linerplan.export_schedules(plan, folder / f"out.{ending}", start=start, weeks=weeks)
    assert linerplan.import_schedules(file, folder / "back").warnings == ()
    again = linerplan.evaluate(write_tables(folder / "back", **figures))
    assert minutes_of_the_week(again) == minutes_of_the_week(plan)


@pytest.mark.parametrize("ending", ["json", "xlsx", "csv"])
def test_ports_that_are_nowhere_come_back_by_their_ids(ending, make_case, tmp_path):
    figures = {
        "vessels": VESSELS,
        "demand": "origin,destination,volume,rate / 1,B,1,1",
        "distances": "origin,destination,distance / 1,B,900 / B,Far Quay,700",
    }
    services = "service,rotation / S,1 > B > Far Quay"
    plan = linerplan.evaluate(
        make_case(ports="port,utc_offset / 1,5.5 / B, / Far Quay,-3", services=services, **figures)
    )
    file = linerplan.export_schedules(plan, tmp_path / f"out.{ending}", start="2027-01-04", weeks=3)
    linerplan.import_schedules(file, tmp_path / "back")
    again = linerplan.evaluate(write_tables(tmp_path / "back", **figures))
    assert minutes_of_the_week(again) == minutes_of_the_week(plan)


def test_a_timetable_of_midnights_comes_back_from_a_workbook(tmp_path):
    plan = linerplan.evaluate(write_tables(tmp_path / "own", **RELAY))
    file = linerplan.export_schedules(plan, tmp_path / "out.xlsx", start="2027-01-04", weeks=2)
    linerplan.import_schedules(file, tmp_path / "back")
    figures = {name: RELAY[name] for name in RELAY if name not in ("services", "calls")}
    again = linerplan.evaluate(write_tables(tmp_path / "back", **figures))
    assert minutes_of_the_week(again) == minutes_of_the_week(plan)


def test_the_json_keeps_to_the_standard(cli, plan, tmp_path):
    linerplan.write(plan, saved := tmp_path / "plan.json")
    out = tmp_path / "out.json"
    done = cli(
        "export-schedules",
        saved,
        "--from",
        "2027-03-01",
        "--weeks",
        7,
        "--out",
        out,
        "--carrier",
        "ABC",
    )
    assert done.status == 0
    (service,) = json.loads(out.read_text())
    calls = [call for vessel in service["vesselSchedules"] for call in vessel["transportCalls"]]
    assert len({call["transportCallReference"] for call in calls}) == len(calls) == 7 * 4 + 6
    # The instant is that of the winter's timetable, and California's clocks have gone forward.
    arrivals = [call["timestamps"][0]["eventDateTime"] for call in calls[:3]]
    assert arrivals[::2] == ["2027-03-01T08:00:00+08:00", "2027-03-18T07:00:00-07:00"]
    standard = yaml.safe_load(reference("schedules", "dcsa", "OVS_v3.0.2.yaml").read_text("utf-8"))
    jsonschema.validate(service, standard | {"$ref": "#/components/schemas/ServiceSchedule"})


def test_the_workbook_and_the_calendar_show_the_calls(plan, tmp_path):
    for name in ("out.xlsx", "out.ics"):
        linerplan.export_schedules(plan, tmp_path / name, start=date(2027, 1, 5), weeks=2)
    rows = list(openpyxl.load_workbook(tmp_path / "out.xlsx")["Main"].values)
    assert rows[2][:8:2] == ("Vessel", "Shanghai", "Busan", "Los Angeles")
    assert [row[1:3] for row in rows[6:]] == [
        ("2702", datetime(2027, 1, 11, 8)),
        ("2703", datetime(2027, 1, 18, 8)),
    ]
    events = icalendar.Calendar.from_ical((tmp_path / "out.ics").read_bytes()).walk("VEVENT")
    assert len({event["uid"] for event in events}) == 10 and "Los Angeles" in events[2]["summary"]
    assert events[2]["dtstart"].dt == datetime(2027, 1, 28, 14, tzinfo=UTC)
    assert events[2]["dtend"].dt - events[2]["dtstart"].dt == timedelta(hours=84)


def test_a_plan_that_knew_no_zones_keeps_its_instants(tmp_path):
    saved = ROOT / "tests" / "released" / "4557f8e" / "plan.json"
    linerplan.export_schedules(saved, out := tmp_path / "out.json", start="2027-07-05", weeks=1)
    legs = json.loads(saved.read_text())["services"][0]["legs"]
    calls = json.loads(out.read_text())[0]["vesselSchedules"][0]["transportCalls"]
    for leg, call in zip(legs, calls, strict=False):
        left = datetime.fromisoformat(call["timestamps"][1]["eventDateTime"])
        days = (left - datetime(2027, 1, 4, tzinfo=UTC)) / timedelta(days=1)
        assert (days - leg["depart_day"] + 1) % 7 == pytest.approx(1, abs=1e-3)
    assert calls[0]["timestamps"][0]["eventDateTime"].endswith("+08:00")


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({"out": "plan.json"}, "would overwrite the plan"),
        ({"out": "out.pdf"}, "not written in this form"),
        ({"out": "own/calls.csv"}, "never overwritten"),
        ({"weeks": 0}, "no number of weeks"),
        ({"start": "01/02/2027"}, "could be 1 Feb 2027 or 2 Jan 2027"),
    ],
)
def test_what_cannot_be_exported(options, fault, plan, tmp_path):
    linerplan.write(plan, tmp_path / "plan.json")
    options = {"out": "out.json", "start": "2027-01-04", "weeks": 4} | options
    with pytest.raises(linerplan.InputError, match=fault):
        linerplan.export_schedules(tmp_path / "plan.json", tmp_path / options.pop("out"), **options)


def test_a_plan_without_vessels_has_no_dates(six_ports, tmp_path):
    with pytest.raises(linerplan.InputError, match="has no timetable"):
        linerplan.export_schedules(
            linerplan.solve(six_ports), tmp_path / "x.ics", start="2027-01-04", weeks=1
        )
