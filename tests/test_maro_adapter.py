"""The MARO benchmark forecasts from the past alone, and carries out `reposition`'s orders."""

from argparse import Namespace
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.maro import simulator, table
from benchmarks.maro.case import Parameters, deal
from benchmarks.maro.demand import forecast_total
from benchmarks.maro.episode import clipped, planned_moves, run
from benchmarks.maro.laden import LadenFlow
from benchmarks.maro.schedule import Call, forecast_calls
from benchmarks.maro.sight import Ship, Sight
from benchmarks.maro.simulator import Arrival, Move, Score, Simulator

needs_maro = pytest.mark.skipif(not simulator.is_installed(), reason="MARO is not installed")
EXPORTER, IMPORTER = 0, 1
TOY = "toy.4p_ssdd_l0.8"


def shuttle(**changes):
    """On day 15 a ship is at the importer, five days from an exporter that books 10 boxes a day."""
    ordered = np.zeros((16, 2, 2))
    ordered[:, EXPORTER, IMPORTER] = 10
    sight = Sight(
        today=15,
        ports=("Exporter", "Importer"),
        ships=(Ship("Shuttle", 150, (EXPORTER, IMPORTER), (5, 5)),),
        arrivals=((0, 5, 10, 15),),
        stock=np.array([50.0, 1000.0]),
        empties_aboard=np.zeros(1),
        laden_aboard=np.zeros((1, 2)),
        laden_waiting=np.zeros((2, 2)),
        with_shippers=np.zeros(2),
        with_consignees=np.zeros(2),
        ordered=ordered,
        packed=ordered.sum(axis=2),
        packing_days=1,
        unpacking_days=1,
    )
    return replace(sight, **changes)


@pytest.mark.parametrize("period", [30, 91, 140])
def test_a_season_is_found_in_noisy_orders(period):
    season = 2000 + 600 * np.sin(2 * np.pi * np.arange(700) / period)
    past = season[:600] + np.random.default_rng(0).uniform(-200, 200, 600)
    # The mean would be out by 380 a day.
    assert np.abs(forecast_total(past, 100) - season[600:]).mean() < 60


@pytest.mark.parametrize("days", [1, 8, 300])
def test_steady_orders_are_forecast_to_stay(days):
    assert forecast_total(np.full(days, 70.0), 5) == pytest.approx([70] * 5)


def test_a_punctual_ship_keeps_its_timetable():
    assert forecast_calls(shuttle(), 11) == [
        Call(0, 0, IMPORTER, 3),
        Call(5, 0, EXPORTER, 4),
        Call(10, 0, IMPORTER, 5),
    ]


def test_a_ship_that_runs_late_is_expected_late():
    late = shuttle(today=700, arrivals=(tuple(range(0, 701, 7)),))
    assert [call.day for call in forecast_calls(late, 22)] == [0, 7, 14, 21]


def test_an_overdue_ship_is_expected_tomorrow():
    assert forecast_calls(shuttle(today=23), 2) == [Call(1, 0, EXPORTER, 4)]


def test_laden_boxes_queue_for_a_full_ship():
    sight = shuttle(laden_waiting=np.array([[0, 170.0], [0, 0]]))
    calls = forecast_calls(sight, 30)
    laden = LadenFlow(sight, calls, np.repeat(sight.ordered[:1], 30, axis=0))
    # Day 5 leaves 60 of 210 behind, day 15 leaves 10 of 160, and day 25 takes all 110.
    assert [laden.room[call] for call in calls] == [150, 0, 150, 0, 150, 40]
    assert {day: n for day, n in enumerate(laden.returns[:, IMPORTER]) if n} == {11: 150, 21: 20}
    assert laden.back_on(EXPORTER, IMPORTER, ordered_on=1) == 21
    assert laden.back_on(EXPORTER, IMPORTER, ordered_on=28) is None


def test_dealing_keeps_each_days_total_and_each_destinations_share():
    shares = np.array([50, 30, 0, 15, 5.0])
    dealt = np.zeros((100, 5))
    for day, destination, boxes in deal(np.tile(shares, (100, 1))):
        dealt[day, destination] += boxes
    assert dealt.sum(axis=1) == pytest.approx(100)
    assert np.count_nonzero(dealt, axis=1).max() == 1
    assert dealt.mean(axis=0) == pytest.approx(shares, abs=1)


def test_the_plan_takes_empties_to_the_exporter():
    moves = planned_moves(shuttle(), Parameters())
    load, discharge = moves[0, 3], moves[0, 4]
    assert (load.port, discharge.port) == (IMPORTER, EXPORTER)
    assert 100 <= load.boxes == -discharge.boxes <= 150


@pytest.mark.parametrize(("ordered", "done"), [(90, 40), (30, 30), (-10, -10), (-90, -25)])
def test_an_order_is_clipped_to_what_is_there(ordered, done):
    arrival = Arrival(day=9, ship=2, port=1, number=4, can_load=40, can_discharge=25)
    assert clipped(Move(2, 1, ordered), arrival) == Move(2, 1, done)


@pytest.mark.parametrize(
    ("shortage", "words"),
    [
        (0, "aim 0: met; target below 2,000: met"),
        (1999, "aim 0: missed; target below 2,000: met"),
        (2000, "target below 2,000: MISSED"),
    ],
)
def test_a_row_is_judged_by_its_target(shortage, words):
    assert words in table.row("toy.4p_ssdd_l0.0", None, Score(2_000_000, shortage, 5, 6), 1)


def test_without_maro_the_installer_is_named(monkeypatch):
    monkeypatch.setattr(simulator, "is_installed", lambda: False)
    with pytest.raises(SystemExit, match=r"(?s)install\.sh VENV.*LINERPLAN_DATA"):
        table.against_targets(Namespace(topology=None, seed=None))


@needs_maro
def test_an_unknown_topology_is_answered_with_the_known_ones():
    with pytest.raises(SystemExit, match=f"no topology 4p. It has .*{TOY}"):
        table.against_targets(Namespace(topology=["4p"], seed=None))


def idle_score(seed, days):
    world = Simulator(TOY, seed, days)
    for _ in world.arrivals():
        pass
    return world.score()


@needs_maro
def test_doing_nothing_gives_the_published_shortage():
    assert idle_score(None, 1120) == Score(2_241_716, 2_191_716, moved=0, pushed_off=0)


@needs_maro
def test_a_seed_repeats_and_another_differs():
    assert idle_score(1, 30) == idle_score(1, 30) != idle_score(2, 30)


@needs_maro
@pytest.mark.parametrize("wrong", ["ship", "port"])
def test_a_move_for_another_ship_or_port_is_refused(wrong):
    world = Simulator(TOY, None, 30)
    arrival = next(world.arrivals())
    move = Move(arrival.ship, arrival.port, 0)
    with pytest.raises(ValueError, match="not for the ship and port"):
        world.move(replace(move, **{wrong: getattr(move, wrong) + 1}))


@needs_maro
def test_what_is_seen_accounts_for_every_box_and_order():
    world = Simulator(TOY, None, 60)
    sights = [(world.look(), world.score()) for _ in world.arrivals()]
    assert len(sights) > 20
    for sight, score in sights:
        empty = sight.stock, sight.empties_aboard, sight.with_shippers, sight.with_consignees
        assert sum(x.sum() for x in (*empty, sight.laden_aboard, sight.laden_waiting)) == 100_000
        assert sight.ordered.sum() == score.ordered
        assert max(days[-1] for days in sight.arrivals) == sight.today


@needs_maro
def test_planning_avoids_most_of_the_shortage():
    score = run(TOY, None, Parameters(replan_days=7, horizon_days=84), days=70)
    assert score.moved > 0
    assert score.shortage < idle_score(None, 70).shortage / 4
