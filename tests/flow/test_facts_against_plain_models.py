"""With plugs, deadweight, carbon, links and depots, every command agrees with the plain models."""

import math
import random
from collections import Counter
from dataclasses import replace
from functools import partial
from itertools import product

import pytest

import linerplan
from linerplan.case.scenarios import grouped, under
from linerplan.case.schema import Change, Lane, Link
from linerplan.studies import rank as rank_module
from tests.flow.test_whole_boxes import assert_floor_is_close, no_time_to_search  # noqa: F401
from tests.search.test_timetables_against_plain_model import assert_agrees, plain_passages
from tests.studies.test_alliance import random_alliance
from tests.studies.test_uncertainty import best_objective
from tests.support import oracle
from tests.support.cases import random_case
from tests.support.facts import with_facts, with_link_types, with_links, with_weights
from tests.support.properties import assert_proves, for_seeds, plan_or_refusal
from tests.support.timed_cases import random_timed_case


def network(seed, **options):
    case = random_case(seed, ports=(3, 5), hubs=0.8, fixed=1 + seed % 2, corridor=False, **options)
    return with_facts(case, seed)


def corridor(seed, **options):
    """Alone it has a model of its own, so half of them have no links."""
    case = random_case(seed, ports=(3, 4), tariff=bool(seed % 2), **options)
    return with_weights(case, seed) if seed % 2 else with_facts(case, seed)


@for_seeds(45)
def test_evaluate(seed):
    case = network(seed)
    assert_proves(oracle.best_profit(case), lambda: linerplan.evaluate(case))


def test_each_new_limit_binds_in_many_of_the_cases():
    binds = Counter()
    for case in map(network, range(30)):
        best = oracle.best_profit(case)
        for table, name in (
            ("vessels", "reefer_plugs"),
            ("vessels", "deadweight"),
            ("links", "capacity"),
        ):
            rows = tuple(replace(row, **{name: None}) for row in getattr(case, table))
            binds[name] += oracle.best_profit(replace(case, **{table: rows})) > best + 1
    assert min(binds.values()) >= 4, binds


@for_seeds(25)
@pytest.mark.usefixtures("no_time_to_search")
def test_the_floor_of_rounding_is_within_a_few_boxes(seed):
    case = network(seed, whole=True)
    assert_floor_is_close(case)


@for_seeds(18)
def test_both_methods_on_a_corridor(seed):
    case = corridor(seed)
    best = oracle.best_profit(case)
    assert_proves(best, lambda: linerplan.solve(case))
    assert_proves(best, lambda: linerplan.solve(case, method="enumerate"))


@for_seeds(6)
def test_boxes_of_unlike_weight_that_change_between_two_calls_of_a_corridor(seed):
    case = with_weights(random_case(seed, ports=(5, 5), hubs=1, whole=False), seed)
    assert_proves(oracle.best_profit(case), lambda: linerplan.solve(case))


@for_seeds(6)
def test_a_corridor_among_services_and_links(seed):
    case = with_facts(random_case(seed, ports=(3, 4), hubs=0.8, fixed=1, tariff=False), seed)
    assert_proves(oracle.best_profit(case), lambda: linerplan.solve(case))


@for_seeds(6)
def test_rank(seed):
    case, best = corridor(seed), {}
    for services in oracle.choices(case):
        rotation = services[0].rotation
        best[rotation] = max(best.get(rotation, -math.inf), oracle.fixed_profit(case, services))
    expected = sorted((profit for profit in best.values() if profit > -math.inf), reverse=True)[:3]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rank_module, "_LISTED_PER_WANTED", 0)
        try:
            found = [row.profit for row in linerplan.rank(case, 3).rotations]
        except linerplan.InfeasibleError:
            found = []
    assert found == pytest.approx(expected, rel=1e-4, abs=1e-3)


def with_scenarios(case, seed, chances):
    rng, targets = random.Random(seed), ["demand.volume", "carbon_price"]
    for table, names in (
        ("vessels", ("reefer_plugs", "deadweight")),
        ("links", ("cost", "capacity")),
    ):
        targets += [
            f"{table}.{x}" for x in names if any(getattr(row, x) for row in getattr(case, table))
        ]
    changes = [
        Change(scenario=f"s{i}", probability=chance, target=target, factor=rng.choice([2, 3]))
        for i, chance in enumerate(chances)
        for target in rng.sample(targets, 2)
    ]
    return replace(case, scenarios=tuple(changes))


@for_seeds(6)
def test_scenarios_on_a_corridor(seed):
    case = with_scenarios(corridor(seed), seed, (0.5, 0.35, 0.15))
    assert_proves(best_objective(case, 0), lambda: linerplan.solve(case, workers=1))


@for_seeds(3)
def test_an_alliance_shares_the_links(seed):
    plain, case = (with_links(each, seed) for each in random_alliance(seed))
    case = replace(case, demand=tuple(replace(x, carrier=x.carrier or "X") for x in case.demand))
    as_one = oracle.best_profit(plain)
    if result := plan_or_refusal(as_one, lambda: linerplan.alliance(case, workers=1)):
        assert result.status == "optimal"
        assert result.pooled == pytest.approx(as_one, rel=1e-4, abs=1e-3)


@for_seeds(25)
def test_evaluate_on_given_timetables(seed):
    case = random_timed_case(seed, ports=(3, 5), fixed=1 + seed % 2, windows="all")
    assert_agrees(with_facts(case, seed), linerplan.evaluate)


def relay(seed, windows):
    """Two services with no port in common, so that cargo between them goes by ship, link and ship."""
    rng = random.Random(seed)
    while True:
        case = random_timed_case(rng.randrange(10**9), ports=(6, 6), fixed=2, windows=windows)
        west, east = (sorted(set(service.rotation)) for service in case.services)
        if not set(west) & set(east):
            break
    links = [
        Link(origin=a, destination=b, cost=rng.choice([5, 40]), days=rng.choice([0, 1, 3.5]))
        for a, b in [(rng.choice(west[1:]), rng.choice([*west[1:], *east[1:]])), *product(west[1:], east[1:])]
        if a != b
    ]  # fmt: skip
    lanes = [
        Lane(origin=west[0], destination=east[0], volume=9, rate=900, max_transit_days=days)
        for days in rng.sample(range(6, 24), 3)
    ]
    return replace(
        case,
        ports=tuple(replace(port, transship_cost=4) for port in case.ports),
        vessels=tuple(replace(vessel, count=None) for vessel in case.vessels),
        box_types=(),
        links=tuple(links),
        demand=tuple(lanes),
        settings=replace(
            case.settings, connections="timetable", max_transshipments=None, empty_balance="off"
        ),
    )


@for_seeds(25)
def test_weekly_connections_across_links(seed):
    assert_agrees(relay(seed, "all"), linerplan.evaluate)


@for_seeds(4)
def test_blank_times_are_chosen_for_connections_across_links(seed):
    assert_agrees(relay(seed, "some"), linerplan.evaluate)


@for_seeds(2)
def test_both_methods_with_time(seed):
    case = with_facts(random_timed_case(seed, ports=(3, 3), corridor=True), seed, 2)
    has_rates = all(lane.rate is not None for lane in case.demand)
    assert_agrees(case, linerplan.solve, proven=has_rates)
    assert_agrees(case, partial(linerplan.solve, method="enumerate"))


@for_seeds(2)
def test_one_timetable_for_scenarios(seed):
    case = with_facts(random_timed_case(seed, ports=(3, 3), fixed=1), seed, 2)
    case = with_scenarios(case, seed, (0.6, 0.4))
    futures = [(rows[0].probability, under(case, rows)) for rows in grouped(case)]
    # Where only some scenarios are in whole boxes, the bound is that of split ones.
    alike = len({oracle.is_whole(future) for _, future in futures}) == 1
    assert_agrees(case, linerplan.evaluate, futures, proven=alike and plain_passages(case))


def typed_network(seed, **options):
    case = random_case(seed, ports=(3, 4), hubs=0.8, fixed=1 + seed % 2, corridor=False, **options)
    return with_link_types(with_links(case, seed), seed)


@for_seeds(15)
def test_evaluate_with_links_by_type(seed):
    case = typed_network(seed)
    assert_proves(oracle.best_profit(case), lambda: linerplan.evaluate(case))


def test_types_on_links_and_their_sharing_bind_in_many_of_the_cases(monkeypatch):
    cases = [typed_network(seed, whole=False) for seed in range(30)]
    best = list(map(oracle.best_profit, cases))
    for name, eased in (
        ("train_of", lambda _, row: row),
        ("types_on", lambda case, _: {kind.box_type for kind in case.box_types}),
    ):
        with monkeypatch.context() as patch:
            patch.setattr(oracle, name, eased)
            gains = [oracle.best_profit(x) > was + 1 for x, was in zip(cases, best, strict=True)]
        assert sum(gains) >= 3, name


@for_seeds(6)
@pytest.mark.usefixtures("no_time_to_search")
def test_the_floor_of_rounding_with_links_by_type(seed):
    case = typed_network(seed, whole=True)
    assert_floor_is_close(case)


@for_seeds(2)
def test_a_corridor_and_its_scenarios_with_links_by_type(seed):
    case = with_link_types(with_links(random_case(seed, ports=(3, 3), tariff=False), seed, 2), seed)
    assert_proves(oracle.best_profit(case), lambda: linerplan.solve(case))
    case = with_scenarios(case, seed, (0.5, 0.35, 0.15))
    assert_proves(best_objective(case, 0), lambda: linerplan.solve(case, workers=1))


@for_seeds(8)
def test_timetables_with_links_by_type(seed):
    case = random_timed_case(seed, ports=(3, 3), fixed=1, windows="all" if seed % 4 else "some")
    assert_agrees(with_link_types(with_links(case, seed, 2), seed), linerplan.evaluate)
