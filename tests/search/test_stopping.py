"""Searches that are cut short."""

import os
import signal

import pytest

import linerplan
from benchmarks.generate import shipping_corridor, tariff_corridor
from linerplan.cli.run import progress_line


@pytest.fixture(scope="module")
def hard():
    """The per-mile tariff on true distances, where the bound closes slowly."""
    return linerplan.change(
        shipping_corridor(24, seed=1), set={"demand.rate": None, "rate_per_mile": 0.2}
    )


def test_the_time_limit_returns_an_unproven_plan(hard, clock):
    def run_out_at_the_first_bound(progress):
        if progress.profit is not None and progress.bound is not None:
            clock.now += 600

    plan = linerplan.solve(hard, time_limit=600, progress=run_out_at_the_first_bound)
    assert plan.status == "feasible"
    assert plan.bound > plan.profit + 1e-4 * abs(plan.profit)


def test_ctrl_c_keeps_the_best_plan_so_far(hard):
    seen = []

    def press_once(progress):
        if progress.profit is not None and not seen:
            seen.append(progress.profit)
            signal.raise_signal(signal.SIGINT)

    plan = linerplan.solve(hard, time_limit=600, progress=press_once)
    assert plan.status == "feasible"
    assert plan.profit >= seen[0] - 1e-4 * abs(seen[0])
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_ctrl_c_before_any_plan_exits_130(cli, monkeypatch):
    monkeypatch.setattr(
        linerplan, "read_case", lambda *_, **__: signal.raise_signal(signal.SIGINT), raising=False
    )
    assert cli("solve", "example:six-ports").status == 130


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_line(monkeypatch):
    screen, device = os.openpty()
    with os.fdopen(device, "w") as terminal:
        monkeypatch.setattr("sys.stderr", terminal)
        with progress_line() as progress:
            progress(linerplan.Progress(2.0, 1000.0, 1010.0))
        assert b"\r2.0 s  best 1,000  gap 1.00%" in os.read(screen, 1000)
    os.close(screen)


@pytest.mark.parametrize(("ports", "message"), [(60, "too many to list"), (16, "would take about")])
def test_an_enumeration_that_cannot_finish_is_refused(ports, message):
    with pytest.raises(linerplan.InputError, match=f"{message}.*Use the default method"):
        linerplan.solve(tariff_corridor(ports, seed=1), method="enumerate", time_limit=5)


def test_a_corridor_past_the_limit_is_refused():
    with pytest.raises(linerplan.InputError, match="301 ports, and the limit is 300"):
        linerplan.solve(tariff_corridor(301, seed=1, density=0.01))
