import math

import pytest

import linerplan
from benchmarks.generate import tariff_corridor
from linerplan.studies import rank as rank_module
from tests.support import oracle
from tests.support.cases import BEST, random_case
from tests.support.properties import for_seeds


def test_all_81_rotations_of_the_paper(cli):
    rotations = cli("rank", "example:six-ports", "--all", "--json").json["rotations"]
    assert len({tuple(row["rotation"]) for row in rotations}) == 81
    assert (rotations[0]["profit"], rotations[0]["slots"]) == (1_119_400, "1 2 3 0 0 6 5 4 0 0 1")
    assert (rotations[-1]["profit"], rotations[-1]["calls"]) == (343_800, 10)
    assert all(row["profit"] == row["revenue"] - row["cost"] for row in rotations)


def test_the_best_few_without_listing_are_the_top_of_the_list():
    case = tariff_corridor(8, seed=4)
    assert linerplan.rank(case, 12).rotations == linerplan.rank(case, all=True).rotations[:12]


@for_seeds(25)
def test_the_best_few_agree_with_the_plain_model(seed):
    case, best = random_case(seed, ports=(4, 4)), {}
    for services in oracle.choices(case):
        rotation = services[0].rotation
        best[rotation] = max(best.get(rotation, -math.inf), oracle.fixed_profit(case, services))
    expected = sorted((profit for profit in best.values() if profit > -math.inf), reverse=True)[:4]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rank_module, "_LISTED_PER_WANTED", 0)
        try:
            found = [row.profit for row in linerplan.rank(case, 4).rotations]
        except linerplan.InfeasibleError:
            found = []
    assert found == pytest.approx(expected, rel=1e-4, abs=1e-3)


def test_a_large_corridor_is_ranked_but_not_listed():
    case = tariff_corridor(40, seed=1)
    ranking = linerplan.rank(case, 3)
    assert (ranking.status, ranking.rotations[0].profit) == (
        "optimal",
        linerplan.solve(case).profit,
    )
    with pytest.raises(linerplan.InputError, match="--top"):
        linerplan.rank(case, all=True)


def test_random_rotations_repeat_with_their_seed(six_ports):
    one, again, other = (linerplan.rank(six_ports, random=10, seed=seed) for seed in (1, 1, 2))
    assert one == again != other
    assert one.status == "feasible"


def test_the_call_cost_study(cli):
    sweep = cli(
        "sweep",
        "example:six-ports",
        "--vary",
        "ports.call_cost=20000,10000,5000",
        "--all",
        "--json",
    ).json
    assert [point["profit"] for point in sweep["points"]] == [1_119_400, 1_179_400, 1_209_400]
    assert not any(point["changed"] for point in sweep["points"])
    assert [len(point["rotations"]) for point in sweep["points"]] == [81] * 3


def test_a_grid_marks_where_the_rotation_changes(six_ports):
    vary = {"ports.call_cost": [20_000, "x0.5"], "ports.lease_cost[4,6]": [2000, 4000]}
    points = linerplan.sweep(six_ports, vary).points
    assert [point.profit for point in points] == [1_119_400, 1_089_000, 1_179_400, 1_149_000]
    assert [point.changed for point in points] == [False, True, False, True]
    assert points == linerplan.sweep(six_ports, vary, workers=1).points


def test_a_value_with_no_plan_is_a_row_and_not_the_end(six_ports):
    first, second = linerplan.sweep(six_ports, {"ports.call[3]": ["never", "out"]}).points
    assert (first.status, second.status) == ("infeasible", "optimal")
    assert "no service calls at 3" in first.reason


def test_the_gain_over_a_baseline_by_cost_line(cli):
    arguments = ("solve", "example:six-ports", "--baseline", "1 2 3 4 5 6 5 4 3 2 1")
    plan = cli(*arguments, "--json").json
    assert plan["baseline"]["gain"] == 1_119_400 - 343_800
    assert " > ".join(plan["services"][0]["rotation"]) == BEST
    line = next(line for line in cli(*arguments, exits=0).out.splitlines() if "Port calls" in line)
    assert line.split()[2:] == ["-120,000", "-200,000", "+80,000"]
