import signal
import subprocess
import sys
import time
from dataclasses import replace

import pytest

import linerplan
from linerplan.budget import Budget
from linerplan.case.schema import Service
from linerplan.designer.chain import compile_search
from linerplan.designer.instance import build_instance
from linerplan.designer.services import Start
from linerplan.flow.shortfall import timeless
from linerplan.search.fixed_rotations import evaluate_services
from tests.support import oracle
from tests.support.cases import random_case
from tests.support.designs import annealed
from tests.support.properties import for_seeds

pytestmark = pytest.mark.compiles


@pytest.fixture(scope="module")
def network():
    return replace(timeless(linerplan.read_case("example:network")), calls=())


@pytest.fixture(scope="module")
def today(network):
    return linerplan.evaluate(network)


def designable(seed):
    case = random_case(seed, ports=(4, 8), hubs=0.7, corridor=False, tariff=False)
    return replace(
        case,
        ports=tuple(replace(port, lease_cost=port.lease_cost or 400) for port in case.ports),
        demand=tuple(
            replace(lane, required=False, volume=lane.volume + 1, rate=4 * lane.rate)
            for lane in case.demand
        ),
        vessels=tuple(
            replace(v, count=v.count or 6) for v in case.vessels or random_case(2).vessels
        ),
    )


@for_seeds(120)
def test_after_thousands_of_moves_the_compiled_profit_is_still_the_exact_one(seed):
    case = designable(seed)
    instance = build_instance(case)
    end = annealed(instance, seed)
    services = Start(case, (), 0, None).services(end)
    exact = evaluate_services(case, services, Budget(), whole=False).profit
    assert end.profit == pytest.approx(exact, abs=2e-3 * instance.shipload + 0.5)


def test_the_best_of_all_networks_is_found_on_a_tiny_case(make_case):
    case = make_case(
        ports="port,call_cost,lease_cost,storage_cost / A,100,80,5 / B,100,80,5 / C,900,80,5",
        demand="origin,destination,volume,rate / A,B,30,200 / B,C,8,300 / C,A,4,100",
        distances="origin,destination,distance / A,B,500 / B,C,300 / A,C,700",
        vessels="vessel,capacity,count,daily_cost,max_speed,design_speed / V,25,1,50,20,15",
    )
    best = max(
        oracle.fixed_profit(case, [Service(service="S", vessel="V", rotation=tuple(calls))])
        for calls in ("AB", "AC", "BC", "ABC", "ACB", "ABAB", "ABCB", "ABAC", "ACBC")
    )
    assert linerplan.design(case, iterations=5000).profit == best


def test_a_seed_and_iterations_repeat_exactly(network):
    first = linerplan.design(network, fresh=True, iterations=600, seed=3)
    assert first == linerplan.design(network, fresh=True, iterations=600, seed=3, workers=1)
    assert first != linerplan.design(network, fresh=True, iterations=600, seed=4)
    assert (first.status, first.bound) == ("feasible", None)


def test_it_keeps_what_it_is_told_and_never_returns_less(network, today):
    assert linerplan.design(network, iterations=1).profit >= today.profit
    plan = linerplan.design(network, keep=["java", "Europe"], iterations=1500)
    assert plan.profit > today.profit
    kept = {s.service: (s.vessel, s.rotation) for s in plan.services[:2]}
    assert kept == {
        s.service: (s.vessel, s.rotation) for s in today.services if s.service in ("Java", "Europe")
    }
    assert linerplan.evaluate(network, services=plan).profit == pytest.approx(plan.profit, rel=1e-4)


def test_a_start_is_given_its_due_however_short_the_time(make_case, monkeypatch):
    """Ten boxes sail direct. Ten more go by H, a path that a hurried evaluation never finds."""
    case = make_case(
        ports="port,transship_cost / A, / H,5 / B,",
        demand="origin,destination,volume,rate / A,B,20,100",
        distances="origin,destination,distance / A,B,100 / A,H,100 / H,B,100",
        vessels="vessel,capacity,count / V,10,3",
        services="service,vessel,rotation / Direct,V,A>B / In,V,A>H / On,V,H>B",
        settings="setting,value / empty_balance,off",
    )
    assert linerplan.evaluate(case, time_limit=1e-6).profit == 1950
    # That is because a small model always finishes. A large one does not.
    monkeypatch.setattr("linerplan.flow.paths._ASSURED_WORK", 0)
    assert linerplan.evaluate(case, time_limit=1e-6).profit == 1000
    # On a large network, the grace at the end is too short to make up for it.
    monkeypatch.setattr("linerplan.designer.saver._LEAST_FINISH_SECONDS", 0)
    compile_search()  # The grace also grows with the time taken.
    assert linerplan.design(case, time_limit=1e-6).profit == 1950


def test_required_cargo_is_carried_even_at_a_loss(make_case):
    case = make_case(
        ports="port,call_cost / A,9000 / B,9000",
        demand="origin,destination,volume,rate,required / A,B,3,1,yes",
        distances="origin,destination,distance / A,B,100",
        vessels="vessel,capacity,count,daily_cost / V,10,1,100",
        settings="setting,value / empty_balance,off",
    )
    assert linerplan.design(case, iterations=500).profit == 3 - 18_000 - 700
    assert (
        linerplan.design(
            linerplan.change(case, set={"demand.required": "no"}), iterations=500
        ).services
        == ()
    )
    with pytest.raises(linerplan.InfeasibleError, match="A > B"):
        linerplan.design(linerplan.change(case, set={"vessels.count": 0}), iterations=500)


def test_a_thin_margin_is_still_worth_a_service(make_case):
    case = make_case(
        ports="port,call_cost / A,4900 / B,4900",
        demand="origin,destination,volume,rate / A,B,100,100",
        distances="origin,destination,distance / A,B,100",
        vessels="vessel,capacity,count / V,100,1",
        settings="setting,value / empty_balance,off",
    )
    assert linerplan.design(case, iterations=5000).profit == 200


def test_ctrl_c_keeps_the_best(network, today):
    seen = []

    def press_once(progress):
        if progress.profit > today.profit + 1000 and not seen:
            seen.append(progress.profit)
            signal.raise_signal(signal.SIGINT)

    assert linerplan.design(network, iterations=40_000, progress=press_once).profit >= seen[0]


def test_a_killed_run_resumes_from_its_checkpoint(tmp_path, cli, short_searches):
    compile_search()
    saved = tmp_path / "best.json"
    command = [
        sys.executable,
        "-m",
        "linerplan",
        "design",
        "example:network",
        "--fresh",
        "--workers",
        "1",
        "--out",
        saved,
    ]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
        while not saved.exists() and run.poll() is None:
            time.sleep(0.05)
        assert run.poll() is None
        run.kill()
    resumed = cli(
        "design",
        "example:network",
        "--services",
        saved,
        "--iterations",
        100,
        "--json",
        "--checkpoint",
        tmp_path / "next.json",
    )
    assert resumed.json["profit"] >= linerplan.read_plan(saved).profit * (1 - 1e-4) > 0


def test_bad_requests(network, six_ports):
    with pytest.raises(linerplan.InputError, match="needs a fleet"):
        linerplan.design(six_ports)
    with pytest.raises(linerplan.InputError, match="Did you mean 'Europe'"):
        linerplan.design(network, keep=["Europa"])
