import math
import random
import signal
from dataclasses import replace

import pytest

import linerplan
from linerplan.case.scenarios import grouped, under
from linerplan.case.schema import Change
from linerplan.studies.uncertainty.recourse import Recourse
from tests.support import oracle
from tests.support.cases import random_case, write_tables
from tests.support.properties import for_seeds
from tests.support.results import result_of

# Calling at X costs 500 and opens a lane of 100 a box, which has 20 boxes or none.
GAMBLE = {
    "ports": "port,call,call_cost / A,, / X,optional,500 / B,,",
    "demand": "origin,destination,volume,rate,volume_sd / A,B,10,100, / X,B,8,100,3",
    "distances": "origin,destination,distance / A,X,1 / X,B,1",
    "settings": "setting,value / empty_balance,off",
    "scenarios": "scenario,probability,target,value / High,0.4,demand.volume[X>*],20 / Low,0.6,demand.volume[X>*],0",
}


def test_a_gamble_worked_by_hand(make_case):
    plan = linerplan.solve(make_case(**GAMBLE))
    assert [(s.profit, s.best_profit) for s in plan.scenarios] == [(2500, 2500), (500, 1000)]
    assert (plan.status, plan.profit, plan.revenue) == ("optimal", 1300, 1800)
    assert plan.uncertainty.value_of_perfect_information == 300
    assert [flow.volume for flow in plan.cargo] == [10, 8]


@pytest.mark.parametrize(
    ("risk", "calls", "objective"), [(0.3, 3, 0.7 * 1300 + 0.3 * 500), (0.4, 2, 1000)]
)
def test_enough_weight_on_the_tail_declines_the_gamble(make_case, risk, calls, objective):
    plan = linerplan.solve(make_case(**GAMBLE), risk=risk)
    assert (len(plan.services[0].rotation), plan.uncertainty.objective) == (calls, objective)


def test_ctrl_c_while_the_model_is_built_returns_the_plan_for_the_average(make_case, monkeypatch):
    built, ceiling = [], Recourse.ceiling

    def press_at_the_first(recourse):
        if not built:
            signal.raise_signal(signal.SIGINT)
        built.append(recourse)
        return ceiling(recourse)

    monkeypatch.setattr(Recourse, "ceiling", press_at_the_first)
    plan = linerplan.solve(make_case(**GAMBLE))
    assert len(built) == 1
    assert (plan.status, plan.bound, plan.profit) == ("feasible", None, 1300)


def test_planning_for_the_average_is_fooled_by_capacity(make_case):
    plan = linerplan.solve(make_case(**GAMBLE, vessels="vessel,capacity / V,18"))
    assert plan.services[0].rotation == ("A", "B")
    assert plan.uncertainty.average_plan_profit == 0.4 * 1800 + 0.6 * 1000 - 500
    assert plan.uncertainty.gain_over_average == 180


def test_one_scenario_is_the_plain_plan(asia_europe, asia_europe_plan):
    plan = linerplan.solve(
        replace(asia_europe, scenarios=(Change(scenario="Only", probability=1),))
    )
    assert plan.profit == pytest.approx(asia_europe_plan.profit, abs=1e-3)
    assert plan.uncertainty.value_of_perfect_information == plan.uncertainty.gain_over_average == 0


def with_scenarios(case, seed):
    rng, rows = random.Random(seed), []
    targets = [
        "demand.volume",
        "demand.volume",
        "demand.penalty",
        "ports.storage_cost",
        "fuel_price",
        "ports.call_cost",
    ]
    targets += ["vessels.capacity", "vessels.daily_cost"] * bool(case.vessels)
    for name, chance in (("a", 0.5), ("b", 0.35), ("c", 0.15)):
        rows += [
            Change(scenario=name, probability=chance, target=t, factor=rng.choice([0.5, 2, 3]))
            for t in rng.sample(targets, 2)
        ]
        rows.append(Change(scenario=name, target="ports.empties[A]", value=rng.randint(-9, 9)))
    return replace(case, scenarios=tuple(rows))


def best_objective(case, risk):
    """Try every choice of calls, vessel and ships. The worst tenth lies within the worst scenario."""
    cases, best = [under(case, rows) for rows in grouped(case)], -math.inf
    for (service,) in oracle.choices(case):
        sailings = [
            oracle.sailing_costs(x, service, *oracle.leg_choices(x, service)) for x in cases
        ]
        count = service.vessel and case.vessel(service.vessel).count
        if not (ships := [n for n in sailings[0][1] if n <= (count or 99)]):
            continue
        flows = [
            oracle.flow_profit(each, [service], [sailings[0][0]], oracle.is_whole(each))
            for each in cases
        ]
        for n in ships if min(flows) > -math.inf else ():
            a, b, c = (flow - costs[n] for flow, (_, costs) in zip(flows, sailings, strict=True))
            best = max(best, (1 - risk) * (0.5 * a + 0.35 * b + 0.15 * c) + risk * min(a, b, c))
    return best


@for_seeds(50)
def test_the_plan_is_the_best_of_every_choice_and_lies_between_its_bounds(seed):
    case, risk = with_scenarios(random_case(seed, ports=(3, 4)), seed), (0, 0, 0.6, 1)[seed % 4]
    best = best_objective(case, risk)
    if best == -math.inf:
        with pytest.raises(linerplan.InfeasibleError):
            linerplan.solve(case, risk=risk)
        return
    for method in ("mip", "enumerate"):
        plan = linerplan.solve(case, risk=risk, method=method)
        assert plan.status == "optimal"
        assert plan.uncertainty.objective == pytest.approx(best, rel=1e-4, abs=1e-2)
    facts = plan.uncertainty
    assert plan.profit == pytest.approx(
        sum(s.probability * s.profit for s in plan.scenarios), abs=1e-3
    )
    assert facts.perfect_information >= plan.profit - 1e-3
    assert (
        risk or facts.average_plan_profit is None or plan.profit >= facts.average_plan_profit - 1e-3
    )


@for_seeds(15)
def test_a_corridor_among_services_is_exact_for_expected_profit(seed):
    case = with_scenarios(random_case(seed, ports=(3, 4), hubs=0.8, fixed=1, tariff=False), seed)
    try:
        listed = linerplan.solve(case, method="enumerate")
    except linerplan.InfeasibleError:
        with pytest.raises(linerplan.InfeasibleError):
            linerplan.solve(case)
        return
    plan = linerplan.solve(case)
    assert (plan.status, plan.profit) == (
        "optimal",
        pytest.approx(listed.profit, rel=1e-4, abs=1e-2),
    )


def test_a_network_is_stress_tested():
    case = linerplan.read_case("example:network")
    slump = Change(scenario="Slump", probability=0.5, target="demand.volume", factor=0.4)
    plan = linerplan.evaluate(
        replace(case, scenarios=(Change(scenario="Base", probability=0.5), slump))
    )
    slumped = linerplan.evaluate(linerplan.change(case, scale={"demand.volume": 0.4}))
    each = [result_of("network").profit, slumped.profit]
    assert [scenario.profit for scenario in plan.scenarios] == pytest.approx(each, rel=1e-4)


def test_a_sample_is_seeded_and_judged_on_fresh_draws(make_case):
    case = replace(make_case(**GAMBLE), scenarios=())
    plan = linerplan.solve(case, sample=30, seed=1)
    assert (
        plan
        == linerplan.solve(case, sample=30, seed=1, workers=1)
        != linerplan.solve(case, sample=30, seed=2)
    )
    check = plan.uncertainty.check
    assert check.draws == 200 and check.mean != plan.profit
    assert check.low < 1000 + 800 - 500 < check.high
    assert check.high - check.low == pytest.approx(2 * 1.97 * 300 / math.sqrt(200), rel=0.15)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("S,1,ports.draft,5,", "row 2, column target: ports.draft cannot differ by scenario"),
        ("S,1,closed_canals,suez,", "cannot differ by scenario"),
        ("S,1,demand.volum,5,", "Did you mean 'demand.volume'"),
        ("S,1,demand.volume[Q>*],,2", "no row of demand matches"),
        ("S,1,demand.volume,5,2", "exactly one of value and factor"),
        ("S,1,demand.volume,-5,", "too low"),
        ("S,0.5,,,", "add up to 0.5"),
        ("S,1,,, / T,,,,", "T has no probability"),
        ("S,1,,, / S,0.5,,,", "S has two probabilities"),
    ],
)
def test_bad_scenarios_are_refused(make_case, rows, message):
    with pytest.raises(linerplan.InputError, match=message):
        make_case(**GAMBLE | {"scenarios": f"scenario,probability,target,value,factor / {rows}"})


def test_an_infeasible_scenario_is_named(make_case):
    case = make_case(**GAMBLE, vessels="vessel,capacity / V,15")
    with pytest.raises(linerplan.InfeasibleError, match="In scenario High"):
        linerplan.solve(linerplan.change(case, set={"demand.required": "yes"}))


def test_every_output_has_its_section(cli, tmp_path):
    case = write_tables(tmp_path / "case", **GAMBLE)
    done = cli(
        "solve",
        case,
        "--out",
        tmp_path / "p.json",
        "--out",
        tmp_path / "p.html",
        "--out",
        tmp_path / "p",
        exits=0,
    )
    assert "Expected profit 1,300" in done.out and "perfect information would add 300" in done.out
    assert "The spread of profit" in (tmp_path / "p.html").read_text()
    assert "Low,0.6,500,1000" in (tmp_path / "p" / "scenarios.csv").read_text()
    assert linerplan.read_plan(tmp_path / "p.json") == linerplan.solve(linerplan.read_case(case))


def test_a_vessel_keeps_its_own_size_and_each_leg_says_when_it_is_full(make_case):
    case = make_case(
        ports="port / A / B",
        distances="origin,destination,distance / A,B,900",
        vessels="vessel,capacity,max_speed / V,100,20",
        services="service,rotation / S,A > B",
        demand="origin,destination,volume,rate / A,B,90,500",
        settings="setting,value / empty_balance,off",
        scenarios="scenario,probability,target,factor / Slump,0.5,demand.volume,0.5"
        " / Boom,0.3,demand.volume,2 / Low water,0.2,vessels.capacity,0.8",
    )
    plan = linerplan.evaluate(case)
    (service,), (left,) = plan.services, plan.rejected
    out, back = service.legs
    assert (service.capacity, out.laden) == (100, 0.5 * 45 + 0.3 * 100 + 0.2 * 80)
    assert (out.full_in, out.full_chance) == (("Boom", "Low water"), 0.5)
    assert (back.full_in, back.full_chance) == ((), 0)
    assert (left.reason, left.scenario) == ("no_slots", "Boom")


def test_a_search_without_a_proof_still_weighs_the_risk(make_case):
    """A rate by the mile across two services leaves only the local search.

    B's cargo earns 3,000 or nothing for a call of 1,000: good on average, and bad at the worst.
    """
    case = make_case(
        ports="port,call,call_cost / A,required,0 / B,optional,1000 / C,required,0",
        demand="origin,destination,volume,rate / A,B,30,100 / A,C,10,",
        distances="origin,destination,distance / A,B,100 / B,C,100",
        services="service,corridor,rotation / Main,A>B>C, / Other,,A>C",
        scenarios="scenario,probability,target,factor / low,0.5,demand.volume[A>B],0 / high,0.5,demand.volume[A>B],1",
        settings="setting,value / empty_balance,off / rate_per_mile,1",
    )
    calls = [len(linerplan.solve(case, risk=risk).services[0].rotation) for risk in (0, 0.9)]
    assert calls == [3, 2]


def test_ships_of_another_size_may_take_other_straits(make_case):
    case = make_case(
        ports="port / KRPUS / JPUKB",
        demand="origin,destination,volume,rate / KRPUS,JPUKB,1000,100",
        vessels="vessel,capacity / V,20000",
        services="service,vessel,rotation / S,V,KRPUS>JPUKB",
        scenarios="scenario,probability,target,factor / low,0.5,vessels.capacity,0.025 / high,0.5,vessels.capacity,1",
        settings="setting,value / empty_balance,off",
    )
    assert [x.profit for x in linerplan.evaluate(case).scenarios] == [50_000, 100_000]
