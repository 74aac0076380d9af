"""Which week a weekday means, and what a planner is told about it."""

import pytest

import linerplan
from tests.support.cases import write_tables
from tests.support.loop import LOOP, WEEKLY

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
NO_CRAWL = {"vessels.min_speed": 10}


@pytest.fixture
def folder(tmp_path):
    return lambda **tables: write_tables(tmp_path / "case", **LOOP | {"calls": WEEKLY} | tables)


def test_check_shows_the_week_that_the_plan_takes(folder):
    place = folder(calls=WEEKLY + " / AE1,CNSHA,Wed 10:00,", services="service,ships / AE1,7")
    found = linerplan.check(place)
    # Hong Kong is left on day 6.67, and 18 days on, the first Tuesday is day 29.
    assert (
        "AE1, call 3, NLRTM: arrive Tue 06:00 (day 29.21), depart Wed 12:00 (day 30.46)"
        in found.understood
    )
    assert "AE1, back at CNSHA: arrive Wed 10:00 (day 51.08)" in found.understood
    (service,) = linerplan.evaluate(linerplan.read_case(place)).services
    assert (service.ships, service.legs[1].arrive_day) == (7, pytest.approx(29 + 5 / 24))
    assert found.problems == ()


def test_a_closing_weekday_takes_the_ships_that_earn_most(folder):
    case = linerplan.read_case(folder(calls=WEEKLY + " / AE1,CNSHA,Wed 10:00,"))
    fixed = {
        ships: linerplan.evaluate(linerplan.change(case, set={"services.ships": ships})).profit
        for ships in range(7, 14)
    }
    plan = linerplan.evaluate(case)
    assert plan.services[0].ships == max(fixed, key=fixed.get) > 7
    assert "7, 8 and 9 ships all fit the weekdays of AE1 at 10 knots or more" in plan.warnings[0]


def test_a_typed_stay_beats_the_default_but_not_stay_hours(folder):
    calls = WEEKLY.replace("Mon 00:00", "Sun 10:00")
    assert linerplan.check(folder(calls=calls)).problems == ()
    out, home = linerplan.evaluate(folder(calls=calls)).services[0].legs[:2]
    assert home.depart_day - out.arrive_day == pytest.approx(0.5, abs=1e-5)
    ports = "port,utc_offset,stay_hours / CNSHA,8, / HKHKG,8,24 / NLRTM,1,"
    (problem,) = linerplan.check(folder(calls=calls, ports=ports)).problems
    assert "a stay of 12 hours is less than its stay_hours, 24" in problem.message


@pytest.mark.parametrize(
    ("old", "new", "doubt"),
    [
        ("Mon 00:00", "Sat 10:00", "before the arrival on the same weekday"),
        ("Sat 22:00", "Sat 00:30", "it is 30 hours from CNSHA, and Big needs 36 at top speed"),
        ("AE1,HKHKG", "AE1,Panama Canal,, / AE1,HKHKG", "not planned through it on CNSHA > HKHKG"),
    ],
)
def test_what_was_probably_not_meant(folder, old, new, doubt):
    problem = linerplan.check(folder(calls=WEEKLY.replace(old, new))).problems[0]
    assert (problem.row, problem.is_error) == (3, False) and doubt in problem.message


def test_check_shows_limits_and_names_those_out_of_reach(folder):
    demand = (
        "origin,destination,volume,rate,max_transit_days / HKHKG,NLRTM,1,1,17 / CNSHA,HKHKG,1,1,1.5"
    )
    found = linerplan.check(folder(demand=demand), set={"suez_hours": 19})
    assert {"Transit limits: 2 rows, 1.5 to 17 days", "Canal hours: suez 19"} <= {*found.understood}
    assert found.problems[-1].message.endswith("limit of HKHKG > NLRTM (18 days against 17)")


def test_another_rotation_drops_the_windows_with_a_warning(folder, tmp_path):
    case = linerplan.change(folder(), set=NO_CRAWL)
    other = write_tables(tmp_path / "other", services="service,rotation / AE1,CNSHA > NLRTM")
    for given in ({"rotation": "CNSHA > NLRTM"}, {"services": other}):
        (warning,) = linerplan.evaluate(case, **given).warnings
        assert "the berth windows of AE1 no longer apply" in warning
    assert linerplan.evaluate(case, rotation="CNSHA > HKHKG > NLRTM").warnings == ()


@pytest.mark.parametrize(
    ("target", "value", "reason"),
    [
        ("panama_hours", 20, "no vessel in use has a panama_fee"),
        ("connections", "timetable", "no box changes ship"),
        ("max_transshipments", 0, "no box changes ship"),
        ("ports.connection_hours[HKHKG]", 9, "no box changes ship there"),
        ("suez_hours", 19, None),
        ("ports.moves_per_hour[CNSHA]", 9, None),
        ("ports.utc_offset[NLRTM]", -5, None),
        ("demand.max_transit_days", 30, None),
        ("calls.arrive[AE1>NLRTM]", "Mon 06:00", None),
    ],
)
def test_changes_to_time(folder, target, value, reason):
    case = linerplan.change(folder(), set=NO_CRAWL)
    plan = linerplan.evaluate(linerplan.change(case, set={target: value}))
    assert (plan.profit == linerplan.evaluate(case).profit) == bool(reason)
    assert [reason in w for w in plan.warnings] == [True] * bool(reason)
