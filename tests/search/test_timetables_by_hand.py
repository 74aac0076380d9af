"""Timetables that can be worked by hand."""

import signal
from dataclasses import replace

import pytest

import linerplan
from tests.support.cases import reference, write_tables
from tests.support.timetables import HURRIED_PROFIT, RELAY, SHUTTLE

REQUIRED = "origin,destination,volume,rate,required,max_transit_days / A,B,100,1000,yes,"


def speeds(plan):
    return [leg.speed for leg in plan.services[0].legs]


def test_each_leg_has_its_own_speed(make_case):
    plan = linerplan.evaluate(make_case(**SHUTTLE))
    assert speeds(plan) == pytest.approx([600 / 48, 600 / 72], rel=1e-4)
    assert plan.services[0].speed == pytest.approx(10)
    assert plan.profit == pytest.approx(HURRIED_PROFIT, abs=0.1)
    assert plan.status == "optimal"


@pytest.mark.parametrize("lane", ["A,B,100,1000,3", "A,B,1,1000,1.25"])
def test_one_speed_holds_when_nothing_is_worth_hurrying_for(make_case, lane):
    demand = f"origin,destination,volume,rate,max_transit_days / {lane}"
    plan = linerplan.evaluate(make_case(**SHUTTLE | {"demand": demand}))
    assert speeds(plan) == pytest.approx([10, 10], rel=1e-4)


def test_a_stay_follows_from_laden_and_empty_moves_alike(make_case):
    # At A, 100 laden boxes go on and 100 empties come off: 40 hours, which leaves 104 at sea.
    tables = {
        "ports": "port,moves_per_hour / A,5 / B,",
        "demand": "origin,destination,volume,rate / A,B,100,1000",
        "settings": "setting,value / fuel_price,100",
    }
    plan = linerplan.evaluate(make_case(**SHUTTLE | tables))
    out, back = plan.services[0].legs
    assert out.moves == 200
    assert 24 * (out.depart_day + 7 - back.arrive_day) == pytest.approx(40, abs=0.01)
    assert speeds(plan) == pytest.approx([1200 / 104] * 2, rel=1e-3)


def test_canal_hours_count_in_the_transit_time_and_not_in_the_speed(make_case):
    tables = {
        "distances": "origin,destination,distance,canal / A,B,600,suez",
        "settings": SHUTTLE["settings"] + " / suez_hours,8",
    }
    plan = linerplan.evaluate(make_case(**SHUTTLE | tables))
    assert speeds(plan) == pytest.approx([600 / 40, 600 / 64], rel=1e-4)
    assert plan.cargo[0].transit_days == pytest.approx(2, abs=1e-4)


@pytest.mark.parametrize(
    ("changes", "days"),
    [
        ({}, 2 + 3.5 + 2),
        ({"connections": "timetable"}, 2 + 1 + 2),
        ({"connections": "timetable", "ports.connection_hours": 24.1}, 2 + 8 + 2),
    ],
)
def test_a_missed_connection_costs_a_week(make_case, changes, days):
    plan = linerplan.evaluate(linerplan.change(make_case(**RELAY), set=changes))
    assert plan.cargo[0].transit_days == pytest.approx(days)


@pytest.mark.parametrize(("cap", "carried"), [(0, 0), (1, 100)])
def test_the_cap_on_transshipments(make_case, cap, carried):
    plan = linerplan.evaluate(linerplan.change(make_case(**RELAY), set={"max_transshipments": cap}))
    assert sum(flow.volume for flow in plan.cargo) == carried


def test_a_box_cannot_skip_a_long_stay_by_changing_to_the_same_call(make_case):
    # On board it takes 30 + 100 + 30 hours at best. Off and on again at H it would take 61.
    tables = {
        "ports": "port,transship_cost,stay_hours,connection_hours / A,,24, / H,0,100,1 / B,,24,",
        "demand": "origin,destination,volume,rate,max_transit_days / A,B,100,1000,6",
        "distances": RELAY["distances"],
        "services": "service,vessel,rotation / S,Feeder,A > H > B",
    }
    plan = linerplan.evaluate(make_case(**SHUTTLE | tables))
    assert (plan.cargo, plan.status) == ((), "optimal")


@pytest.mark.parametrize(
    ("command", "services"),
    [
        ("evaluate", SHUTTLE["services"]),
        ("solve", SHUTTLE["services"]),
        ("solve", "service,vessel,corridor / S,Feeder,A > B"),
    ],
)
def test_a_required_lane_that_is_too_slow_is_named(cli, tmp_path, command, services):
    tables = SHUTTLE | {"demand": REQUIRED + "1", "services": services}
    outcome = cli(command, write_tables(tmp_path / "case", **tables))
    message = " ".join(outcome.err.split())
    assert outcome.status == 3
    assert "Lane A > B" in message
    assert "at best it takes 1.25 days, and its limit is 1." in message


@pytest.mark.parametrize("command", ["evaluate", "solve"])
@pytest.mark.parametrize("corridor", ["", " / Main,Feeder,,A > B"])
def test_a_window_that_cannot_be_met_is_named(cli, tmp_path, command, corridor):
    tables = SHUTTLE | {
        "services": "service,vessel,rotation,corridor / S,Feeder,A > B," + corridor,
        "calls": "service,port,arrive,depart / S,A,0,1 / S,B,2,",
    }
    rotation = ["--rotation", "A > B"] if corridor and command == "evaluate" else []
    outcome = cli(command, write_tables(tmp_path / "case", **tables), *rotation)
    message = " ".join(outcome.err.split())
    assert outcome.status == 3
    assert "window at B, call 2: it must arrive on day 2 (Wed 00:00)" in message
    assert "at best it can on day 2.25 (Wed 06:00)" in message


def test_a_window_too_short_for_the_required_moves_is_named(make_case):
    # The window at A has time for 24 of the 200 moves, however the rest is sailed.
    tables = {
        "demand": REQUIRED + "1.5 / B,A,100,1000,yes,1.5",
        "calls": "service,port,arrive,depart / S,A,0,1 / S,B,,",
        "ports": "port,moves_per_hour / A,1 / B,",
    }
    with pytest.raises(linerplan.InfeasibleError, match="at A has time for only 24 moves"):
        linerplan.evaluate(make_case(**SHUTTLE | tables))


def test_a_saved_timetable_is_not_a_pin(cli, tmp_path):
    case, saved = write_tables(tmp_path / "case", **SHUTTLE), tmp_path / "plan.json"
    assert cli("evaluate", case, "--set", "demand.max_transit_days=1.5", "--out", saved).status == 0
    plan = cli("evaluate", case, "--services", saved, "--json").json
    assert plan["profit"] == pytest.approx(HURRIED_PROFIT, abs=0.1)


@pytest.mark.parametrize("changes", [{"max_transshipments": 0}, {"demand.max_transit_days": 3}])
def test_saved_cargo_is_dropped_where_the_case_now_rules_it_out(make_case, changes):
    case = make_case(**RELAY)
    saved = linerplan.evaluate(case)
    assert saved.cargo
    assert not linerplan.evaluate(linerplan.change(case, set=changes), services=saved).cargo


@pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
def test_a_saved_network_earns_as_much_again_in_no_time(tmp_path, short_searches):
    case = replace(linerplan.read_case(reference("cases", "pacific-timetable")), calls=())
    saved = linerplan.evaluate(case)
    linerplan.write(saved, tmp_path / "plan.json")
    again = linerplan.evaluate(case, services=tmp_path / "plan.json", time_limit=1e-6)
    assert again.profit >= saved.profit - 1


def test_sweep_chooses_a_timetable_for_each_limit(make_case):
    sweep = linerplan.sweep(make_case(**SHUTTLE), {"demand.max_transit_days": [1, 2, 3]}, workers=1)
    profits = [point.profit for point in sweep.points]
    assert profits == pytest.approx([-26_000, HURRIED_PROFIT, 74_000], abs=0.1)


@pytest.mark.parametrize(("days", "revenue"), [(7.5, 100_000), (7.4, 0)])
def test_an_alliance_gains_only_cargo_that_is_in_time(make_case, days, revenue):
    tables = {
        "demand": f"origin,destination,volume,rate,max_transit_days,carrier / A,B,100,1000,{days},X",
        "services": "service,vessel,ships,rotation,carrier / West,Feeder,1,A > H,X / East,Feeder,1,H > B,Y",
    }
    alliance = linerplan.alliance(make_case(**RELAY | tables), workers=1)
    assert alliance.gain == pytest.approx(revenue, abs=0.1)


def test_scenarios_sail_the_only_vessel_where_it_is_blank(make_case):
    tables = {
        "services": "service,rotation / S,A > B",
        "scenarios": "scenario,probability,target,factor / low,0.5,demand.volume,0.5 / high,0.5,demand.volume,1.5",
    }
    plan = linerplan.evaluate(make_case(**SHUTTLE | tables), workers=1)
    assert plan.services[0].vessel == "Feeder"
    assert plan.profit == pytest.approx(HURRIED_PROFIT, abs=0.1)


@pytest.mark.parametrize("ctrl_c", [False, True])
def test_a_search_that_is_cut_short_gives_a_sound_plan(ctrl_c, clock):
    case, stopped = linerplan.read_case(reference("cases", "asia-europe-12-timed")), []

    def stop_at_the_first_plan(progress):
        if progress.profit is not None and not stopped:
            stopped.append(True)
            if ctrl_c:
                signal.raise_signal(signal.SIGINT)
            else:
                clock.now += 600

    plan = linerplan.solve(case, workers=1, time_limit=600, progress=stop_at_the_first_plan)
    assert plan.status == "feasible"
    assert plan.profit <= 11_326_987 * 1.0001
    assert plan.bound is None or plan.bound >= 11_326_987
    assert plan.cargo
    assert all(flow.transit_days <= flow.max_transit_days + 1 / 1440 for flow in plan.cargo)
