"""The tables calls and voyages, with the liberties that schedules take."""

from datetime import date

import pytest

import linerplan
from tests.support.cases import write_tables
from tests.support.schedules import FIGURES, PORTS, across, call_rows, save

YARDS = "port,stock,shortage_cost,empty_load_cost,empty_unload_cost / {},100,1000,10,10 / {},0,1000,10,10"
SERVED, SHORT = 80 * 20, 80 * 1000


@pytest.fixture
def dated(make_case):
    """Eighty boxes are needed on a day, at the second of two ports."""

    def plan(voyages, ports=("NLRTM", "CNSHA"), day="2027-02-05", **tables):
        case = make_case(
            ports=YARDS.format(*ports), voyages=voyages, settings="setting,value / start_date,2027-01-04",
            forecast=f"date,port,need / {day},{ports[1]},80", **tables,
        )  # fmt: skip
        return linerplan.reposition(case)

    return plan


@pytest.mark.parametrize(
    ("header", "second", "cost"),
    [
        ("date", "2027-02-05 20:00", SERVED),
        ("date", "2027-02-05T20:00:00Z", SHORT),
        ("date", "2027-02-05T21:00+01:00", SHORT),
        ("date", "2027-02-06T01:00+10:00", SERVED),
        ("ETA (UTC)", "2027-02-05 20:00", SHORT),
        ("date (GMT)", "5 Feb 2027 20:00", SHORT),
        ("ETA (UTC)", "2027-02-05", SERVED),
        ("ETD", "2027-02-05", SERVED),
    ],
)
def test_a_call_is_on_its_local_day(header, second, cost, dated):
    rows = f"ship,port,{header},room / Ada,Rotterdam,2027-01-05,200 / Ada,CNSHA,{second},200"
    assert dated(rows).cost == cost


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        ("Ada 013E,CNSHA,2027-02-05,200 / Ada 012W,NLRTM,2027-01-05,200", "voyages of one ship, Ada"),
        ("Ada,NLRTM,2027-01-05 02:00,0 / Ada,NLRTM,2027-01-05 20:00,200 / Ada,CNSHA,2027-02-05,0", "one call of Ada"),
        ("Ada V.1,NLRTM,2027-01-05,0 / Ada V.2,NLRTM,2027-01-05,200 / Ada V.2,CNSHA,2027-02-05,0", "one call of Ada"),
        ("Ada,NLRTM,2027-01-05,200 / Ada,SGSIN,Omitted,0 / Ada,CNSHA,2027-02-05,0", "a call is omitted"),
        ("Ada,NLRTM,2027-01-05,200 / Ada,Suez Canal,2027-01-15,0 / Ada,CNSHA,2027-02-05,0", "at a canal"),
        ("TBN,NLRTM,2027-01-05,200 / TBN,CNSHA,2027-01-15,200", "in 10 days, which no ship can"),
    ],
)  # fmt: skip
def test_voyages_that_need_a_word(rows, doubt, dated):
    plan = dated(f"ship,port,date,room / {rows}")
    assert plan.cost == SERVED and any(doubt in warning for warning in plan.warnings)


def test_orders_name_the_voyage_and_aboard_follows_its_ship(dated, tmp_path):
    rows = "ship,port,date,room / Ada 012W,NLRTM,2027-01-05,200 / Ada 013E,CNSHA,2027-02-05,200"
    plan = dated(rows, aboard="ship,empties / Ada 012W,30")
    assert [(x.ship, x.voyage, x.volume) for x in plan.orders] == [
        ("Ada", "012W", 50),
        ("Ada", "013E", 80),
    ]
    linerplan.write(plan, tmp_path / "out")
    assert "Ada,013E" in (tmp_path / "out" / "orders.csv").read_text()


def test_voyages_that_overlap_are_not_one_ships(dated):
    rows = "Ada 1W,NLRTM,2027-01-05,9 / Ada 1W,CNSHA,2027-02-05,9 / Ada 2W,NLRTM,2027-01-12,9"
    plan = dated("ship,port,date,room / " + rows.replace("Ada ", "Ada 00"))
    assert any("taken for different ships" in warning for warning in plan.warnings)
    assert {call.ship for call in plan.calls} == {"Ada 001W", "Ada 002W"}


def test_a_swapped_day_and_month_on_the_last_call(dated):
    plan = dated("ship,port,date,room / Ada,NLRTM,2027-01-05,200 / Ada,CNSHA,2027-05-02,200")
    assert any("Is 5 Feb 2027 meant" in warning for warning in plan.warnings)


def test_only_the_date_line_leads_to_the_day_before(dated):
    rows = "ship,port,date,room / Ada,{},2027-01-06 06:00,200 / Ada,{},2027-01-05 22:00,200"
    plan = dated(rows.format("WSAPW", "ASPPG"), ("WSAPW", "ASPPG"), "2027-01-08")
    assert plan.cost == SERVED
    assert {(x.action, x.date) for x in plan.orders} == {
        ("load", "2027-01-06"),
        ("discharge", "2027-01-05"),
    }
    with pytest.raises(linerplan.InputError, match="which is before its call"):
        dated(rows.format("ASPPG", "WSAPW"), ("ASPPG", "WSAPW"), "2027-01-08")


def test_a_blank_room_is_what_the_weekly_cargo_leaves(tmp_path):
    rows = across()
    rows[5][6] = "OMIT"
    linerplan.import_schedules(save(tmp_path / "TP1.csv", rows), folder := tmp_path / "case")
    write_tables(folder, forecast="date,port,need / 2027-02-20,CNSHA,1")
    with pytest.raises(linerplan.InputError, match="row 2, column room"):
        linerplan.reposition(folder)
    write_tables(folder, **FIGURES)
    rooms = {(x.ship, x.port): x.room for x in reversed(linerplan.reposition(folder).calls)}
    # 3,000 boxes ride from Shanghai to Los Angeles, and 900 from Oakland on to Busan.
    assert [rooms["Berta", port] for port in PORTS] == [1100, 2000, 5000, 4100]
    assert rooms["Ada", "CNSHA"] == 1100


@pytest.fixture
def sailed(tmp_path):
    def plan(rows):
        folder = write_tables(tmp_path / "case", ports="port / " + " / ".join(PORTS), **FIGURES)
        save(folder / "calls.csv", rows)
        plan = linerplan.evaluate(folder)
        return plan.services[0], "\n".join(plan.warnings)

    return plan


@pytest.mark.parametrize(("form", "ships"), [("%Y-%m-%d %H:%M", 6), ("%a %H:%M", 5)])
@pytest.mark.parametrize("more", [2, 3, 5])
def test_a_schedule_that_runs_on_is_one_round_trip(form, ships, more, sailed):
    """Weekdays do not count the weeks. Fuel is free here, so they get the fewest ships that fit."""
    rows = [*call_rows([0], form)[:4], *call_rows([6], form)][: 4 + more]
    service, said = sailed([["port", "ETB", "ETD"], *(row[2:] for row in rows)])
    assert service.rotation == PORTS and "on its next voyage" in said
    assert service.ships == ships


@pytest.mark.parametrize("header", ["seq", "Call No.", "Order", "#"])
def test_numbers_order_the_calls(header, sailed):
    service, said = sailed([[header, "port"], *([10 * i, PORTS[i]] for i in (0, 2, 3, 1))])
    assert service.rotation == PORTS and "in the order of these numbers" in said


def test_dates_go_before_stale_numbers(sailed):
    rows = [[n, *row[2:]] for n, row in zip((1, 3, 2, 4, 5), call_rows([0]), strict=True)]
    service, said = sailed([["seq", "port", "ETB", "ETD"], *rows])
    assert service.rotation == PORTS and "in the order of their rows" in said


def test_an_omitted_call_is_not_sailed(sailed):
    rows = [row[2:] for row in call_rows([0])]
    rows[1][1:] = "OMIT", "OMIT"
    service, said = sailed([["port", "ETB", "ETD"], *rows])
    assert "KRPUS" not in service.rotation and "row 3: a call is omitted" in said


@pytest.mark.parametrize("zone", ["Europe/Amsterdam", "America/Los_Angeles", "UTC", "Asia/Tokyo"])
def test_a_frames_zone_moves_no_date(zone):
    pandas = pytest.importorskip("pandas")
    case = linerplan.read_case("example:empties")
    frames = linerplan.to_frames(case)
    frames["voyages"]["date"] = pandas.to_datetime(frames["voyages"]["date"]).dt.tz_localize(zone)
    assert linerplan.from_frames(**frames).voyages == case.voyages
    assert isinstance(case.voyages[0].date, date)


def test_a_midnight_under_a_utc_header_is_in_utc(sailed):
    # A spreadsheet holds 00:00 as a date alone. Shanghai's 08:00 is that midnight.
    rows = [["port", "ETB (UTC)", "ETD (UTC)"], ["CNSHA", "2027-01-04", "2027-01-05 02:00"]]
    service, _ = sailed([*rows, ["USLAX", "2027-01-21 14:00", "2027-01-25"]])
    assert [round(x, 2) % 168 for x in service.as_sailed().times] == [0, 26, 86, 0]


def test_voyages_with_no_year_take_that_of_the_start(tmp_path):
    folder = write_tables(
        tmp_path / "case",
        ports="port / " + " / ".join(PORTS),
        settings="setting,value / start_date,2041-01-07",
        **FIGURES,
    )
    save(folder / "voyages.csv", across(form="%d-%b"))
    assert linerplan.read_case(folder).voyages[0].date == date(2041, 1, 4)
