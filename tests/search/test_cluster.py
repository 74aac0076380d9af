"""A real Dask scheduler and worker processes, on loopback."""

import os
import signal
import socket

import pytest
from distributed import Client, LocalCluster

import linerplan

pytestmark = pytest.mark.filterwarnings("ignore:compiling the search")


@pytest.fixture
def cluster():
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "n_workers": 2,
        "threads_per_worker": 1,
    }
    with LocalCluster(**options) as started, Client(started, set_as_default=False) as client:
        yield client


def tasks_done(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def test_sweep_and_scenarios_give_the_local_result(cluster, six_ports):
    address, vary = cluster.scheduler.address, {"ports.call_cost": [20_000, 10_000, 5_000]}
    assert linerplan.sweep(six_ports, vary, cluster=address) == linerplan.sweep(six_ports, vary)
    assert tasks_done(cluster) == 3
    case, rotation = linerplan.read_case("example:uncertain"), "KRPUS > CNSHA > NLRTM > DEHAM"
    assert (
        linerplan.evaluate(case, rotation, cluster=address).scenarios
        == linerplan.evaluate(case, rotation).scenarios
    )
    assert tasks_done(cluster) > 3


@pytest.mark.parametrize("lost", ["one worker", "all workers"])
def test_lost_workers_do_not_lose_the_design(cluster, lost):
    case, options = (
        linerplan.read_case("example:network"),
        {"fresh": True, "iterations": 3000, "seed": 1},
    )
    expected, victims = (
        linerplan.design(case, **options, workers=2),
        list(cluster.run(os.getpid).values()),
    )

    def strike(progress):
        if victims and tasks_done(cluster) >= 2:
            if lost == "one worker":
                os.kill(victims[0], signal.SIGKILL)
            else:
                cluster.cluster.scale(0)
            victims.clear()

    assert (
        linerplan.design(
            case, **options, workers=2, cluster=cluster.scheduler.address, progress=strike
        )
        == expected
    )
    assert not victims


def test_a_scheduler_that_does_not_answer(six_ports, monkeypatch):
    monkeypatch.setattr("linerplan.search.workers._CONNECT_SECONDS", 1)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(linerplan.InputError, match="no Dask scheduler answers"):
            linerplan.sweep(
                six_ports, {"fuel_price": [1]}, cluster=f"tcp://127.0.0.1:{silent.getsockname()[1]}"
            )
