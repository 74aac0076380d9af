"""Which voyage becomes the weekly service, at which ports, and what the planner is told."""

import csv
from dataclasses import replace
from datetime import date, timedelta

import pytest

import linerplan
from tests.support.cases import reference, write_tables
from tests.support.schedules import FIGURES, TIMETABLE, across, save, timetable

BUSAN, ANGELES = slice(6, 8), slice(8, 10)


def later(cells, days):
    return [str(date.fromisoformat(cell) + timedelta(days)) for cell in cells]


def loop(*stops, starts=(0, 7, 14)):
    """A sheet from each stop's name and its day in the voyage."""
    rows = [["Vessel", *(cell for name, _ in stops for cell in (name, ""))]]
    rows += [["", *["ETA", "ETD"] * len(stops)], ["", *["06:00", "22:00"] * len(stops)]]
    for number, start in enumerate(starts):
        days = (date(2027, 1, 4) + timedelta(start + day) for _, day in stops)
        rows.append([f"Ship {number}", *(cell for day in days for cell in (day, day))])
    return rows


def test_the_fullest_voyage_is_taken_on_the_usual_days(imported, tmp_path):
    rows = across()
    for row in rows[6:]:
        row[BUSAN] = ["", ""]
    rows[5][ANGELES] = later(rows[5][ANGELES], -1)
    case, said = imported(save(tmp_path / "TP1.csv", rows))
    assert timetable(case) == TIMETABLE
    assert "TP1 keeps calls that most voyages leave out: KRPUS (1 of 8)" in said
    assert [call.date.day for call in case.voyages_of["Ada"][:3]] == [4, 7, 20]


def test_a_time_that_no_ship_could_keep_is_left_to_the_plan(imported, tmp_path):
    rows = across()
    rows[4][10] = "01:00"  # Seven hours after Los Angeles.
    for row in rows[5:]:
        row[10] = later([row[10]], -1)[0]
    case, said = imported(save(tmp_path / "TP1.csv", rows))
    assert sum(None in call for call in timetable(case)) == 1 and "TP1 cannot keep" in said
    write_tables(tmp_path / "case", **FIGURES)
    assert linerplan.evaluate(tmp_path / "case").services[0].ships == 6


@pytest.mark.parametrize(
    ("stops", "rotation"),
    [
        ((("GENOA", 0), ("CARTAGENA", 3), ("VALENCIA", 4), ("GENOA", 7)), "ITGOA ESCAR ESVLC"),
        ((("HOUSTON", 0), ("CARTAGENA", 6), ("KINGSTON", 8), ("HOUSTON", 14)), "USHOU COCTG JMKIN"),
        ((("PORT SAID", 0), ("TRIPOLI", 2), ("MERSIN", 4), ("PORT SAID", 7)), "EGPSD LBKYE TRMER"),
        ((("MALTA", 0), ("TRIPOLI", 2), ("SFAX", 4), ("MALTA", 7)), "MTMAR LYTIP TNSFA"),
        ((("DURBAN", 0), ("ELIZABETH", 2), ("CAPE TOWN", 5), ("DURBAN", 14)), "ZADUR ZAPLZ ZACPT"),
        (
            (("ANTWERP", 0), ("ELIZABETH", 10), ("NORFOLK", 12), ("ANTWERP", 28)),
            "BEANR USEWR USORF",
        ),
        (
            (
                ("BUSAN", 0),
                ("MANZANILLO", 16),
                ("PANAMA CANAL", 21),
                ("MANZANILLO", 23),
                ("BUSAN", 49),
            ),
            "KRPUS MXZLO PAMIT",
        ),
    ],
)
def test_the_calls_around_a_name_say_which_port_it_is(stops, rotation, imported, tmp_path):
    case, said = imported(save(tmp_path / "S.csv", loop(*stops)))
    assert case.services[0].rotation == tuple(rotation.split())
    assert f"'{stops[1][0]}' is taken for" in said


def test_a_canal_gives_its_hours_and_an_unknown_port_keeps_its_name(imported, tmp_path):
    stops = ("JEDDAH", 0), ("SUEZ CANAL", 3), ("PIREAUS", 6), ("Nowhere Quay", 8), ("JEDDAH", 14)
    case, said = imported(save(tmp_path / "S.csv", loop(*stops)))
    assert case.services[0].rotation == ("SAJED", "GRPIR", "Nowhere Quay")
    assert case.settings.suez_hours == 16
    assert "'Nowhere Quay' is no port that linerplan knows" in said


@pytest.mark.parametrize(
    ("back", "starts", "why"),
    [
        (10, (0, 10, 20), "its round trip takes 10 days"),
        (21, (0, 10, 21, 31, 42), "it sails about every 10 days"),
        (14, range(0, 112, 14), "it sails every 14 days"),
    ],
)
def test_a_loop_that_is_not_weekly_is_named(back, starts, why, imported, tmp_path):
    odd = loop(("HAMBURG", 0), ("OSLO", 3), ("GDANSK", 6), ("HAMBURG", back), starts=starts)
    case, said = imported(save(tmp_path / "ODD.csv", odd), save(tmp_path / "TP1.csv", across()))
    assert f"ODD is not weekly: {why}" in said
    assert [service.service for service in case.services] == ["TP1"]
    assert sum(call.service == "ODD" for call in case.voyages) == 4 * len(starts)


def test_voyages_without_a_ship_are_not_one_ship(imported, tmp_path):
    rows = across()
    rows[6][1] = rows[7][1] = "TBN"
    rows[8][1], rows[9][1] = "BLANK SAILING", "Ada"
    case, said = imported(save(tmp_path / "TP1.csv", rows))
    assert {"TBN (TP1 2027-01-11)", "TBN (TP1 2027-01-18)"} < set(case.voyages_of)
    assert date(2027, 1, 25) not in {call.date for call in case.voyages}
    assert "Ada would be in two places at once" in said
    assert not any("no ship can" in str(x) for x in linerplan.check(case).problems)


def test_a_day_picks_the_network_of_that_day(imported, tmp_path):
    old = save(tmp_path / "TP1-1.csv", across(range(4)))
    new = save(tmp_path / "TP1-2.csv", across(range(4, 12)))
    assert "TP1-1 then TP1-2" in imported(old, new)[1]
    case, _ = imported(old, new, out="today", start="2027-02-20")
    assert [service.service for service in case.services] == ["TP1-2"]
    assert case.settings.start_date == date(2027, 2, 20)
    # Three of the old sheet's voyages are still at sea.
    assert {call.ship for call in case.voyages if call.service == "TP1-1"} == {
        "Berta",
        "Cora",
        "Dora",
    }


def test_a_carriers_workbooks(imported, tmp_path):
    folder = reference("schedules")
    case, said = imported(*sorted(folder.glob("*.xlsx")))
    with (folder / "expected.csv").open(encoding="utf-8") as file:
        expected = {x["service"]: (int(x["calls"]), int(x["ships"])) for x in csv.DictReader(file)}
    found = {s.service: (len(s.rotation), s.ships) for s in case.services}
    assert expected.items() <= found.items() and "CSP is not weekly" in said
    assert "LBKYE" in next(s.rotation for s in case.services if s.service == "AME3")
    vessels = "vessel,capacity,max_speed,suez_fee / Illustrative,9000,23,500000"
    write_tables(tmp_path / "case", vessels=vessels, demand=FIGURES["demand"])
    case = replace(linerplan.read_case(tmp_path / "case"), voyages=())
    plan = linerplan.evaluate(case)
    assert {(s.service, s.ships) for s in plan.services} >= {
        (x, n) for x, (_, n) in expected.items()
    }
