"""The time limit of a whole command. No test here depends on how fast the machine is."""

import threading
import warnings
from pathlib import Path

import pytest

import linerplan
from benchmarks.depots import depots_case
from benchmarks.generate import hub_network
from linerplan.api import limit as limits
from linerplan.budget import Budget
from linerplan.cli.limit import writing_seconds
from linerplan.flow import prices
from linerplan.flow.paths import PathModel
from linerplan.flow.solver import Solver
from linerplan.search.fixed_rotations import evaluate_services
from linerplan.search.solve import as_sailed
from linerplan.studies import sweep
from tests.support.loop import LOOP

pytestmark = pytest.mark.filterwarnings("ignore:the time is up")
SPENT = Budget(deadline=0)


def taking(seconds, clock, function):
    def slowly(*arguments, **options):
        answer = function(*arguments, **options)
        clock.now += seconds
        return answer

    return slowly


@pytest.fixture(scope="module")
def network():
    """Too little room for the cheapest paths alone to be the best."""
    return linerplan.change(
        hub_network(40, seed=1, lanes_per_port=8), scale={"vessels.capacity": 0.1}
    )


@pytest.mark.parametrize(
    ("command", "options"),
    [
        ("solve", ["example:six-ports"]),
        ("evaluate", ["example:six-ports"]),
        ("compare", ["example:six-ports", "--set", "rate_per_mile=9"]),
        ("rank", ["example:six-ports"]),
        ("sweep", ["example:six-ports", "--vary", "rate_per_mile=9,10"]),
        ("alliance", ["example:six-ports"]),
        ("design", ["example:six-ports"]),
        ("reposition", ["example:six-ports"]),
    ],
)
def test_a_command_counts_reading_and_writing(
    cli, clock, monkeypatch, tmp_path, six_ports, command, options
):
    given = []

    def note_limit(*_, time_limit, **__):
        given.append(time_limit)
        raise linerplan.NoPlanYetError

    monkeypatch.setattr("linerplan.cli.limit._LOADING_SECONDS", 2)
    monkeypatch.setattr("linerplan.cli.handlers.load", taking(20, clock, lambda *_: six_ports))
    monkeypatch.setitem(vars(linerplan), command, note_limit)
    monkeypatch.chdir(tmp_path)
    cli(command, *options, "--time-limit", 100, "--out", "plan.html", exits=3)
    writing = writing_seconds(six_ports, [Path("plan.html")])
    assert writing > writing_seconds(six_ports, None) > 0
    assert given == [pytest.approx(100 - 2 - 20 - writing)]


def test_a_python_call_counts_reading(clock, monkeypatch, six_ports):
    monkeypatch.setattr(limits, "as_case", taking(20, clock, lambda _: six_ports))
    with limits.reading_within(100, "a case") as (_, limit):
        assert limit.budget(None, None).left() == pytest.approx(80)


def test_a_limit_that_reading_used_up_still_gives_a_small_case_its_plan(cli, clock, monkeypatch):
    monkeypatch.setattr("linerplan.cli.limit._LOADING_SECONDS", 5)
    assert (
        cli(
            "evaluate", "example:six-ports", "--rotation", "1>2>3>4>5>6", "--time-limit", 0.1
        ).status
        == 0
    )
    assert limits.TimeLimit(0.1, already=5).left() == 0.1


def test_a_first_plan_that_will_be_late_is_announced(clock, monkeypatch, six_ports):
    monkeypatch.setattr(
        "linerplan.search.pace._SECONDS_PER_DIRECT_LANE", 40 / len(six_ports.demand)
    )
    with pytest.warns(UserWarning, match="about 40 more seconds, which is past the time limit"):
        linerplan.evaluate(six_ports, "1>2>3>4>5>6", time_limit=30)
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        linerplan.evaluate(six_ports, "1>2>3>4>5>6", time_limit=300)
    assert not said


def test_large_files_are_announced_before_they_are_read(cli, clock, monkeypatch, tmp_path):
    def unread(*_):
        raise linerplan.NoPlanYetError

    monkeypatch.setattr("linerplan.cli.handlers.load", unread)
    (tmp_path / "notes.csv").write_bytes(bytes(10**7))
    assert "a first plan" not in cli("reposition", tmp_path, "--time-limit", 10, exits=3).err
    (tmp_path / "notes.csv").rename(tmp_path / "forecast.csv")
    assert "warning: a first plan" in cli("reposition", tmp_path, "--time-limit", 10, exits=3).err


def test_the_time_passing_without_a_plan_is_announced():
    heard, said = threading.Event(), []
    with warnings.catch_warnings():
        warnings.simplefilter("always")
        warnings.showwarning = lambda message, *_: (said.append(str(message)), heard.set())
        with limits.TimeLimit(10, already=20):
            assert heard.wait(60)
    assert len(said) == 1 and said[0].startswith("the time is up, but the result is not ready")


def test_a_sweep_stops_its_later_points(clock, monkeypatch, six_ports):
    monkeypatch.setattr(sweep, "solve_services", taking(60, clock, sweep.solve_services))
    result = linerplan.sweep(
        six_ports, {"rate_per_mile": [9, 10, 11, 12]}, time_limit=100, workers=1
    )
    assert [(x["status"], x["cut_short"]) for x in result.to_dict()["points"]] == [
        ("optimal", False), ("optimal", False), ("stopped", True), ("stopped", True),
    ]  # fmt: skip
    assert "Of 4 points: 2 stopped with no plan." in result.warnings[-1]


def test_a_sweep_with_no_time_has_one_plan_and_says_it_was_cut_short(monkeypatch, six_ports):
    monkeypatch.setattr(limits.TimeLimit, "budget", lambda *_: SPENT)
    first, second = linerplan.sweep(six_ports, {"rate_per_mile": [9, 10]}, time_limit=1).points
    assert (first.status, first.cut_short, second.status) == ("feasible", True, "stopped")


def test_a_cap_of_its_own_does_not_count_as_the_time_running_out():
    budget = Budget.of(1000)
    assert budget.at_most(0).spent() and not budget.ran_out.is_set()
    assert budget.share(0).spent() and budget.ran_out.is_set()


def test_a_sample_is_cut_to_the_time(clock, monkeypatch, six_ports):
    case = linerplan.change(six_ports, set={"demand.volume_sd": 3})
    three = linerplan.evaluate(case, "1>2>3>4>5>6", sample=3)
    monkeypatch.setattr("linerplan.studies.uncertainty.draws.scenario_seconds", lambda _: 30)
    with pytest.warns(linerplan.CaseWarning, match="only 3 of the 50 draws"):
        plan = linerplan.evaluate(case, "1>2>3>4>5>6", sample=50, time_limit=100)
    assert plan.scenarios == three.scenarios
    assert any("only 3 of the 50 draws" in warning for warning in plan.warnings)


def test_the_guess_at_prices_takes_few_steps_when_it_is_late():
    assert list(prices._steps_in_time(Budget())) == list(prices._STEPS)
    hurried = list(prices._steps_in_time(SPENT))
    assert len(hurried) < 10 and hurried[-1] < 2 * prices._STEPS[-1]


def test_a_round_that_is_stopped_leaves_a_plan_and_can_be_taken_up_again(monkeypatch, network):
    best = evaluate_services(network, network.services, Budget(), whole=False)
    cost = sum(sailing.cost for sailing in best.sailings)
    paths = PathModel(network, best.paths.clock, cost, SPENT)
    paths.solver.solve()
    before, solve = paths.solver.profit, Solver.solve
    with monkeypatch.context() as patch:
        patch.setattr(Solver, "solve", lambda self, budget=None: solve(self, budget and SPENT))
        assert paths.optimise(Budget()) == "stopped"
    assert paths.solver.profit == pytest.approx(before) and before < best.profit - 100
    assert paths.optimise(Budget()) == "solved"
    assert paths.profit_of(paths.solver.values()) == pytest.approx(best.profit)


def test_a_hurried_start_from_a_plan_earns_what_that_did(monkeypatch, network):
    plan = evaluate_services(network, network.services, Budget()).plan(SPENT, exact_values=False)
    monkeypatch.setattr("linerplan.flow.paths._ASSURED_WORK", 0)
    assert evaluate_services(network, network.services, SPENT).profit < plan.profit - 100
    assert (
        evaluate_services(network, as_sailed(network.services, plan), SPENT).profit
        >= plan.profit - 1e-3
    )


def test_a_dated_plan_in_haste_fits_and_moves_boxes(clock, monkeypatch):
    case = depots_case(16, days=21)
    monkeypatch.setattr("linerplan.repositioner.search.needs_haste", lambda *_: True)
    improved = linerplan.reposition(case)
    # With no time at all, it is the plan of each place alone.
    monkeypatch.setattr(Budget, "spent", lambda _: True)
    first = linerplan.reposition(case)
    assert (first.status, first.bound, improved.status) == ("feasible", 0, "feasible")
    assert improved.cost < 0.9 * first.cost
    assert linerplan.reposition(case, previous=first).cost == pytest.approx(first.cost)


def test_a_late_plan_is_no_error_where_warnings_are():
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        limits.TimeLimit(1).expect(100)
        warnings.simplefilter("error")
        limits.TimeLimit(1).expect(100)
    assert len(said) == 1


@pytest.mark.compiles
def test_a_design_with_no_time_keeps_its_start_and_says_so(make_case):
    case = make_case(**LOOP, services="service,vessel,rotation / S,Big,CNSHA > NLRTM")
    case = linerplan.change(case, set={"vessels.count": 12})
    plan = linerplan.design(case, time_limit=1e-6)
    assert plan.profit == linerplan.evaluate(case).profit
    assert "too little time to improve on its start" in plan.warnings[-1]
