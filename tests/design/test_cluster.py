"""A real Dask scheduler and worker processes, on loopback."""

import os
import signal
import socket
import subprocess
import sys
import warnings
from functools import partial

import pytest
from distributed import Client, LocalCluster

import linerplan
from linerplan.budget import Budget
from linerplan.flow.shortfall import timeless
from linerplan.workers.pool import open_workers
from tests.support.timetables import SHUTTLE

pytestmark = pytest.mark.compiles


@pytest.fixture(scope="module")
def shared_cluster():
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "n_workers": 2,
        "threads_per_worker": 1,
    }
    with LocalCluster(**options) as started, Client(started, set_as_default=False) as client:
        yield client


@pytest.fixture
def cluster(shared_cluster):
    """With two workers that have counted no task, whatever an earlier test did to them."""
    shared_cluster.cluster.scale(2)
    shared_cluster.wait_for_workers(2)
    shared_cluster.run(lambda dask_worker: setattr(dask_worker.state, "executed_count", 0))
    return shared_cluster


def tasks_done(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def test_sweep_and_scenarios_give_the_local_result(cluster, six_ports, make_case):
    address, vary = cluster.scheduler.address, {"ports.call_cost": [20_000, 10_000, 5_000]}
    assert linerplan.sweep(six_ports, vary, cluster=address) == linerplan.sweep(six_ports, vary)
    assert tasks_done(cluster) == 3
    scenarios = "scenario,probability,target,factor / low,0.5,demand.volume,0.5 / high,0.5,demand.volume,1.5"
    case = make_case(**SHUTTLE, scenarios=scenarios)
    assert linerplan.evaluate(case, cluster=address).scenarios == linerplan.evaluate(case).scenarios
    assert tasks_done(cluster) == 3 + 2


def test_a_cluster_that_does_no_work_is_spoken_of(cluster):
    address, home = cluster.scheduler.address, os.getpid()

    def only_at_home(task):
        if os.getpid() != home:
            raise MemoryError("too small")
        return task

    def answers(work, tasks):
        with open_workers(Budget.of(600), address) as workers:
            return workers.map(work, tasks)

    with pytest.warns(linerplan.CaseWarning, match="went unused"):
        assert answers(abs, []) == []
    with pytest.warns(linerplan.CaseWarning, match=r"failed at a task \(MemoryError: too small"):
        assert answers(only_at_home, [1, 2]) == [1, 2]

    def install(version):
        sys.modules["linerplan"].__version__ = version

    cluster.run(install, "0.0.9")
    try:
        with pytest.warns(linerplan.CaseWarning, match="another version of linerplan: 0.0.9"):
            assert answers(lambda _: os.getpid(), [1]) == [home]
    finally:
        cluster.run(install, linerplan.__version__)


@pytest.fixture(scope="module")
def design():
    case = timeless(linerplan.read_case("example:network"))
    return partial(linerplan.design, case, fresh=True, iterations=3000, seed=1, workers=2)


@pytest.fixture(scope="module")
def designed_here(design):
    return design()


@pytest.mark.parametrize("lost", ["one worker", "all workers"])
def test_lost_workers_do_not_lose_the_design(cluster, design, designed_here, lost, monkeypatch):
    monkeypatch.setattr("linerplan.workers.cluster._DESERTED_SECONDS", 0)
    victims = list(cluster.run(os.getpid).values())

    def strike(progress):
        if victims and tasks_done(cluster) >= 2:
            if lost == "one worker":
                os.kill(victims[0], signal.SIGKILL)
            else:
                cluster.cluster.scale(0)
            victims.clear()

    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        plan = design(cluster=cluster.scheduler.address, progress=strike)
    assert plan == designed_here
    assert not victims
    assert any("lost all its workers" in str(w.message) for w in said) == (lost == "all workers")


LOSES_ITS_SCHEDULER = """
import os, sys, time
from linerplan.budget import Budget
from linerplan.workers.pool import open_workers

address, scheduler, home = sys.argv[1], int(sys.argv[2]), os.getpid()

def work(task):
    if os.getpid() != home:
        os.kill(scheduler, 9)
        time.sleep(600)
    return 2 * task

with open_workers(Budget.of(600), address) as workers:
    print(workers.map(work, [1, 2]), workers.map(work, [3]))
"""


def test_a_lost_scheduler_is_one_warning():
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = str(free.getsockname()[1])
    address, dask = f"tcp://127.0.0.1:{port}", [sys.executable, "-m", "dask"]
    local = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
    scheduler = subprocess.Popen([*dask, "scheduler", "--port", port, *local])
    worker = subprocess.Popen([*dask, "worker", address, "--no-nanny", "--nthreads", "1", *local])
    try:
        with Client(address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(1)
        command = [sys.executable, "-c", LOSES_ITS_SCHEDULER, address, str(scheduler.pid)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    finally:
        for process in (scheduler, worker):
            process.kill()
            process.wait()
    assert done.stdout.strip() == "[2, 4] [6]"
    assert done.stderr.count("CaseWarning: the cluster") == 1
    assert "lost its scheduler" in done.stderr
    assert "Traceback" not in done.stderr


def test_a_scheduler_that_does_not_answer(six_ports, monkeypatch):
    monkeypatch.setattr("linerplan.workers.pool._CONNECT_SECONDS", 0.1)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(linerplan.InputError, match="no Dask scheduler answers"):
            linerplan.sweep(
                six_ports, {"fuel_price": [1]}, cluster=f"tcp://127.0.0.1:{silent.getsockname()[1]}"
            )
