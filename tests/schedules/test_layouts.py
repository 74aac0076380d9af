"""One loop, typed in many ways, is imported as the same service and the same dated calls."""

import json
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import openpyxl
import pytest

import linerplan
from linerplan.files.schedules.ships import ship_and_voyage
from tests.support.cases import reference, write_tables
from tests.support.schedules import (
    FIGURES,
    NAMES,
    PORTS,
    TIMETABLE,
    ZONES,
    across,
    call_rows,
    reply,
    save,
    stamp,
    timetable,
    voyage,
)

LOOP = (*PORTS, PORTS[0])
HEADER = ["Vessel", "Voyage", "Port", "ETA", "ETD"]
DATED_CALLS = {
    (ship, port, arrive.date())
    for ship, _, calls in map(voyage, range(8))
    for port, arrive, _ in calls
}


def body(write):
    return [
        [ship, number, *(cell for call in calls for cell in write(*call))]
        for ship, number, calls in map(voyage, range(8))
    ]


def local(_, *times):
    return [f"{time:%Y-%m-%d %H:%M}" for time in times]


def in_utc(port, *times):
    return local(port, *(x.replace(tzinfo=ZoneInfo(ZONES[port])).astimezone(UTC) for x in times))


def pairs(*cells):
    return ["", "", *cells * 5]


NAMED = ["Vessel", "Voy", *(cell for port in LOOP for cell in (NAMES[port], ""))]
LAYOUTS = {
    "five rows of header": across(),
    "day first": across(form="%d/%m/%Y"),
    "month first": across(form="%m/%d/%y"),
    "months by name, and the year in the title": [["Schedule 2027"], *across(form="%d-%b")],
    "figures with no year": [["TP1 2027"], *across(form="%m/%d")],
    "no closing column": across(range(14), closing=False),
    "the header again halfway": [*across(range(4)), [], *across(range(4, 8))],
    "a remark that names ports": [*across()[:8], ["", "", "", "", "NINGBO", "", "XIAMEN"], *across()[8:]],
    "a broken formula for the week": [*across()[:5], *(["#REF!", *row[1:]] for row in across()[5:])],
    "leftovers of merged cells": [[x or "汉堡" for x in across()[0]], *across()[1:]],
    "clock times and no year": [["TP1 2027"], *across(form="%d-%b %H:%M")],
    "weekdays in the header": [*across()[:4], ["", "", "", "", *["MON", "TUE"] * 5], *across()[4:]],
    "clocks without colons": [*across()[:4], [x.replace(":", "") for x in across()[4]], *across()[5:]],
    "clocks in the cells": [NAMED, pairs("ARR", "DEP"), *body(local)],
    "no row of events": [NAMED, *body(local)],
    "events above the ports": [pairs("ETA", "ETD"), NAMED, *body(local)],
    "Port as a caption": [["Port", *NAMED[1:]], ["Vessel", "Voyage", *pairs("ETA", "ETD")[2:]], *body(local)],
    "port and event in one cell": [
        ["Ship", "Voyage", *(f"{NAMES[port].title()} {x}" for port in LOOP for x in ("ETA", "ETD"))],
        *body(local),
    ],
    "date and time apart": [
        ["Vessel", "Voy", *(cell for port in LOOP for cell in (port, "", "", ""))],
        pairs("ETA", "", "ETD", ""),
        pairs("Date", "Time", "Date", "Time"),
        *body(lambda *call: [part for text in local(*call) for part in text.split()]),
    ],
    "a stay in one cell": [
        ["Vessel", "Voy", *LOOP],
        *body(lambda *call: [" - ".join(local(*call))]),
    ],
    "UTC in the header": [NAMED, pairs("ETA (UTC)", "ETD (UTC)"), *body(in_utc)],
    "UTC in the title": [["All times are in UTC"], NAMED, pairs("ETA", "ETD"), *body(in_utc)],
    "the voyage in the ship's name": [
        ["Vessel / Voyage", *NAMED[2:]],
        *([f"{ship} V.{number}", *cells] for ship, number, *cells in body(local)),
    ],
    "a call a row": [HEADER, *call_rows()],
    "rows by date": [HEADER, *sorted(call_rows(), key=lambda row: row[3])],
    "rows by port": [HEADER, *sorted(call_rows(), key=lambda row: row[2])],
    "rows with names, day first": [
        ["Ship name", "Voy No.", "Port of call", "Arrival", "Departure"],
        *([a, b, NAMES[port], *times] for a, b, port, *times in call_rows(form="%d.%m.%Y %H:%M")),
    ],
    "rows in UTC": [
        [*HEADER[:3], "ETA UTC", "ETD UTC"],
        *([*row[:3], *in_utc(row[2], *map(datetime.fromisoformat, row[3:]))] for row in call_rows()),
    ],
    "rows with the ship on the first of each voyage": [
        HEADER,
        *(row if i % 5 == 0 else ["", "", *row[2:]] for i, row in enumerate(call_rows())),
    ],
}  # fmt: skip


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_is_imported(layout, imported, tmp_path):
    case, _ = imported(save(tmp_path / "TP1.csv", LAYOUTS[layout]))
    assert [(service.service, service.ships) for service in case.services] == [("TP1", 6)]
    assert timetable(case) == TIMETABLE
    calls = [(call.ship, call.port, call.date) for call in case.voyages]
    assert len(calls) == len(set(calls)) and set(calls) >= DATED_CALLS
    assert len(calls) == (56 if layout == "no closing column" else len(DATED_CALLS))
    assert [call.voyage for call in case.voyages_of["Ada"][:5]] == ["001E"] * 4 + ["002E"]


@pytest.mark.parametrize(
    "layout", ["five rows of header", "UTC in the header", "rows by date", "rows in UTC"]
)
def test_a_case_takes_the_same_layouts(layout, tmp_path):
    ports = "port / " + " / ".join(PORTS)
    typed = [["port", "arrive", "depart"], *(row[2:] for row in call_rows([0]))]
    plans = []
    for name, rows in (("typed", typed), ("published", LAYOUTS[layout])):
        folder = write_tables(tmp_path / name, ports=ports, **FIGURES)
        save(folder / "calls.csv", rows)
        save(folder / "voyages.csv", LAYOUTS[layout])
        case = linerplan.read_case(folder)
        assert {(call.ship, call.port, call.date) for call in case.voyages} == DATED_CALLS
        assert len(case.voyages) == len(DATED_CALLS) and not case.dated_faults
        plans.append(linerplan.evaluate(linerplan.change(case, set={"fuel_price": 500})))
    assert plans[1].services[0].ships == 6
    assert plans[1].profit == pytest.approx(plans[0].profit)


@pytest.mark.parametrize(
    "rows",
    [
        [["port", "arrive", "depart"], *TIMETABLE],
        [
            ["", *NAMED[2:10]],
            ["", *["ETB", "ETD"] * 4],
            ["", *(x for _, *times in TIMETABLE for x in times)],
        ],
    ],
)
def test_a_proforma_by_weekdays_has_no_voyages(rows, imported, tmp_path):
    case, _ = imported(save(tmp_path / "TP1.csv", rows))
    assert [(x.port, str(x.arrive), str(x.depart)) for x in case.calls] == TIMETABLE
    assert (case.voyages, case.services[0].service) == ((), "TP1")


@pytest.mark.parametrize(
    ("day", "year"), [("2026-11-01", 2027), ("2027-03-01", 2027), ("2027-09-01", 2028)]
)
def test_a_schedule_with_no_year_is_not_over(day, year, imported, tmp_path):
    case, said = imported(save(tmp_path / "TP1.csv", across(range(8, 12), "%d-%b")), start=day)
    assert f"is read as 1 Mar {year}" in said and case.services[0].ships == 6


def test_voyages_of_no_named_ship(imported, tmp_path):
    rows = [HEADER[1:], *(row[1:] for row in call_rows())]
    for at, row in enumerate(rows[1:]):
        row[0] = f"{at // 5:03}E"
    case, _ = imported(save(tmp_path / "TP1.csv", rows))
    assert (timetable(case), case.services[0].ships, len(case.voyages_of)) == (TIMETABLE, 6, 8)
    case, said = imported(save(tmp_path / "TP1.csv", [row[1:] for row in rows]), out="jumbled")
    assert not case.services and "TP1 has calls that no one ship could make" in said


def test_stacked_blocks_are_named_by_their_titles(imported, tmp_path):
    shuttle = [["Vessel", "ROTTERDAM", "", "OSLO", "", "ROTTERDAM", ""], ["", *["ETA", "ETD"] * 3]]
    shuttle.append(["Tern", *(f"2027-01-{day:02} 08:00" for day in (4, 5, 7, 8, 11, 12))])
    case, _ = imported(
        save(tmp_path / "all.csv", [["TP1"], *across(), [], ["Oslo shuttle"], *shuttle])
    )
    assert [(s.service, s.ships) for s in case.services] == [("TP1", 6), ("Oslo shuttle", 1)]


def test_one_date_for_each_port_is_its_arrival(imported, tmp_path):
    rows = [["Vessel", "Voy", *map(NAMES.get, LOOP)], *body(lambda _, arrive, __: [arrive.date()])]
    case, said = imported(save(tmp_path / "TP1.csv", rows))
    assert timetable(case) == [(port, f"{arrive[:3]} 08:00", None) for port, arrive, _ in TIMETABLE]
    assert "no clock time" in said


def test_one_bad_sheet_or_file_stops_no_other(imported, tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Cover"
    book.active.append(["Our services", "Updated monthly"])
    sheet = book.create_sheet("TP1")
    for row in across():
        sheet.append([date.fromisoformat(x) if str(x)[4:5] == "-" else x or None for x in row])
    for row in (1, 2, 3):
        for column in range(5, 15, 2):
            sheet.merge_cells(
                start_row=row, end_row=row, start_column=column, end_column=column + 1
            )
    sheet["G7"], sheet["I8"], sheet["K9"] = "OMIT", "31/31/2027", date(2026, 2, 16)
    sheet["L9"] = date(2026, 2, 17)
    book.save(tmp_path / "all.xlsx")
    (tmp_path / "broken.xlsx").write_bytes(b"PK not a workbook")
    (tmp_path / "broken.json").write_text('[{"vesselSchedules": ')
    case, said = imported(*(tmp_path / name for name in ("broken.xlsx", "all.xlsx", "broken.json")))
    assert timetable(case) == TIMETABLE and len(case.voyages) == len(DATED_CALLS) - 3
    for words in (
        "broken.xlsx: the workbook cannot be read",
        "broken.json, row 1: the file is not JSON",
        "sheet Cover: it holds no schedule",
        "row 7, column BUSAN: a call is omitted",
        "row 8, column LOS ANGELES: '31/31/2027' is no date",
        "row 9, column OAKLAND: a call is on a date that its voyage cannot have",
    ):
        assert words in said


def test_with_nothing_to_import_nothing_is_written(cli, tmp_path):
    file = save(tmp_path / "rates.csv", [["lane", "rate"], ["east", 1200]])
    done = cli("import-schedules", file, "--out", tmp_path / "case")
    assert done.status == 2 and "rates.csv: it holds no schedule" in done.err
    assert not (tmp_path / "case").exists()


def in_other_case(node):
    if isinstance(node, dict):
        return {key[0].upper() + key[1:].lower(): in_other_case(x) for key, x in node.items()}
    return list(map(in_other_case, node)) if isinstance(node, list) else node


def commercial():
    (service,) = reply()
    for vessel in service["vesselSchedules"]:
        vessel["vessel"] = {"name": vessel.pop("vesselName")}
        vessel["transportCalls"].reverse()
        for call in vessel["transportCalls"]:
            call["statusCode"] = "None"
    return [service]


def by_port():
    return [
        {
            "location": {"UNLocationCode": port},
            "vesselSchedules": [
                {
                    "servicePartners": [
                        {"carrierServiceCode": "TP1", "carrierExportVoyageNumber": number}
                    ],
                    "vessel": {"name": ship},
                    "timestamps": [stamp("ARRI", arrive, port), stamp("DEPA", depart, port)],
                }
            ],
        }
        for ship, number, calls in map(voyage, range(8))
        for port, arrive, depart in calls
    ]


@pytest.mark.parametrize(
    "content",
    [reply(), {"data": {"schedules": in_other_case(reply())}}, reply()[0], commercial(), by_port()],
    ids=["operational", "wrapped, in another case", "alone", "commercial", "by port"],
)
def test_a_dcsa_reply_is_imported(content, imported, tmp_path):
    (file := tmp_path / "reply.json").write_text(json.dumps(content))
    case, _ = imported(file)
    assert (timetable(case), case.services[0].ships) == (TIMETABLE, 6)
    assert sorted((x.ship, x.port, x.date) for x in case.voyages) == sorted(DATED_CALLS)


def test_a_reply_for_a_few_weeks_is_pieced_together(imported, tmp_path):
    content = reply(range(12), (datetime(2027, 2, 12), datetime(2027, 3, 22)))
    (file := tmp_path / "reply.json").write_text(json.dumps(content))
    case, said = imported(file)
    assert sorted(timetable(case)) == sorted(TIMETABLE) and case.services[0].ships == 6
    assert " ".join(PORTS) in " ".join(case.services[0].rotation * 2)
    assert "pieced together" in said


def test_a_reply_about_one_ship_is_still_a_weekly_service(imported, tmp_path):
    (file := tmp_path / "reply.json").write_text(json.dumps(reply(range(0, 48, 6))))
    case, said = imported(file)
    assert (timetable(case), case.services[0].ships) == (TIMETABLE, 6)
    assert "with 42 days or more between its voyages. It is planned as weekly" in said


def test_routes_from_point_to_point_give_dated_calls(imported, tmp_path):
    def place(port, time):
        return {
            "location": {"UNLocationCode": port},
            "dateTime": stamp("", time, port)["eventDateTime"],
        }

    ship, number, (shanghai, busan, angeles, *_) = voyage(0)
    partner = {"carrierServiceCode": "TP1", "carrierExportVoyageNumber": number}
    by_sea = {"modeOfTransport": "VESSEL", "servicePartners": [partner], "vessel": {"name": ship}}
    routes = [
        {
            "legs": [
                {
                    "transport": by_sea,
                    "departure": place(port, depart),
                    "arrival": place(*angeles[:2]),
                },
                {"transport": {"modeOfTransport": "RAIL"}, "arrival": place("USOAK", angeles[2])},
            ]
        }
        for port, _, depart in (shanghai, busan)
    ]
    (file := tmp_path / "routes.json").write_text(json.dumps(routes))
    case, said = imported(file)
    assert [(x.port, x.date.day) for x in case.voyages] == [
        ("CNSHA", 5),
        ("KRPUS", 8),
        ("USLAX", 21),
    ]
    assert not case.services and "TP1 is not listed for long enough" in said


@pytest.mark.parametrize("word", ["Total", "TBA", "Shanghai > Busan"])
def test_a_word_in_place_of_a_port_is_no_new_port(word, imported, tmp_path):
    rows = [HEADER, *call_rows(), ["Ada", "003E", word, "2027-04-02 08:00", ""]]
    case, said = imported(save(tmp_path / "TP1.csv", rows))
    assert tuple(case.index) == PORTS and "row 42" in said


def test_dcsa_statuses_and_the_surest_time(imported, tmp_path):
    content = reply()
    _, busan, angeles, oakland, *_ = content[0]["vesselSchedules"][0]["transportCalls"]
    busan |= {"statusCode": "OMIT", "statusCodes": ["ADHO"]}
    angeles |= {"statusCodes": ["SLID", "BLNK"]}
    planned = voyage(0)[2][3][1]
    for kind, days in (("ACT", 2), ("EST", 1)):
        oakland["timestamps"].append(stamp("ARRI", planned + timedelta(days), "USOAK", kind))
    (file := tmp_path / "reply.json").write_text(json.dumps(content))
    case, said = imported(file)
    first = [(call.port, call.date.day) for call in case.voyages_of["Ada"][:3]]
    assert first == [("CNSHA", 4), ("KRPUS", 7), ("USOAK", 28)]
    assert "a call is omitted or blanked" in said and timetable(case) == TIMETABLE


@pytest.mark.parametrize(
    ("text", "ship", "number"),
    [
        ("Ada 012W", "Ada", "012W"),
        ("ADA V.12", "ADA", "12"),
        ("Ada / 012W", "Ada", "012W"),
        ("Ada (012W/E)", "Ada", "012W/E"),
        ("Ada Voy. 2103S", "Ada", "2103S"),
        ("Ada Bay 1069-004W", "Ada Bay", "1069-004W"),
        ("Ada 0FL5HW1MA", "Ada", "0FL5HW1MA"),
        ("Ada 2 FA512A", "Ada 2", "FA512A"),
        ("Wan Hai 271", "Wan Hai 271", ""),
        ("Wan Hai 271 N012", "Wan Hai 271", "N012"),
        ("AE1-12", "AE1-12", ""),
        ("Ada V", "Ada V", ""),
    ],
)
def test_a_ship_is_told_from_its_voyage(text, ship, number):
    assert ship_and_voyage(text) == (ship, number)


def test_the_standards_own_samples_and_a_real_reply(imported):
    case, said = imported(reference("schedules", "gemlik-port-schedule.json"))
    assert not case.services and {call.port for call in case.voyages} == {"TRGEM"}
    assert "Z88 is listed only at TRGEM" in said
    # Its estimate, of the 25th, goes before its plan.
    assert case.voyages_of["MEDKON ISIK"][0].date == date(2025, 10, 25)
    samples = sorted(reference("schedules", "dcsa").glob("*.json"))
    case, _ = imported(*samples, out="samples")
    assert ("King of the Seas", "NLAMS") in {(call.ship, call.port) for call in case.voyages}
