"""Every figure of Zhang, Lu and Wang (2019), with its misprints corrected as docs/model.md says."""

import pytest

import linerplan
from tests.support.cases import BEST

CALL_COSTS = (20_000, 10_000, 5_000)
TABLE_6 = {
    "1 0 0 0 0 6 5 4 3 2 1": (1_103_800, 1_163_800, 1_193_800),
    "1 0 0 0 5 6 0 4 3 2 1": (1_082_600, 1_142_600, 1_172_600),
    "1 0 0 0 5 6 5 4 3 2 1": (941_400, 1_011_400, 1_046_400),
    "1 0 0 4 0 6 5 0 3 2 1": (946_400, 1_006_400, 1_036_400),
    "1 0 0 4 0 6 5 4 3 2 1": (736_000, 806_000, 841_000),
    "1 0 0 4 5 6 0 0 3 2 1": (979_600, 1_039_600, 1_069_600),
    "1 0 0 4 5 6 0 4 3 2 1": (742_000, 812_000, 847_000),
    "1 0 0 4 5 6 5 0 3 2 1": (827_200, 897_200, 932_200),
    "1 0 0 4 5 6 5 4 3 2 1": (589_600, 669_600, 709_600),
    "1 0 3 0 0 6 5 4 0 2 1": (1_097_000, 1_157_000, 1_187_000),
}
EVERY_CALL = "1 2 3 4 5 6 5 4 3 2 1"
MILES_FROM_FIRST = {"1": 0, "2": 50, "3": 90, "4": 170, "5": 270, "6": 340}


@pytest.mark.parametrize("method", ["mip", "enumerate"])
@pytest.mark.parametrize(
    ("fee", "profit"), list(zip(CALL_COSTS, (1_119_400, 1_179_400, 1_209_400), strict=True))
)
def test_table_3_best_rotation(six_ports, method, fee, profit):
    plan = linerplan.solve(linerplan.change(six_ports, set={"ports.call_cost": fee}), method=method)
    assert (plan.status, plan.profit, plan.bound) == ("optimal", profit, profit)
    assert " > ".join(plan.services[0].rotation) == BEST


def test_table_3_parts(six_ports):
    plan = linerplan.solve(six_ports)
    costs = plan.costs
    assert plan.revenue == 1_888_000
    assert costs.laden_transport + costs.laden_handling == 494_000
    assert costs.empty_transport + costs.empty_handling == 114_600
    assert sum(move.volume for move in plan.empties) == 220
    assert (costs.leasing, costs.storage) == (40_000, 0)
    assert {port.port: port.leased for port in plan.ports if port.leased} == {"4": 20}
    net = [port.boxes[0].shipped_out - port.boxes[0].shipped_in for port in plan.ports]
    assert net == [100, -80, 50, -80, 70, -60]


@pytest.mark.parametrize("slots", TABLE_6)
def test_table_6(six_ports, slots):
    cases = [linerplan.change(six_ports, set={"ports.call_cost": fee}) for fee in CALL_COSTS]
    assert tuple(linerplan.evaluate(case, slots).profit for case in cases) == TABLE_6[slots]


def test_calling_everywhere_twice(six_ports):
    assert linerplan.evaluate(six_ports, EVERY_CALL).profit == 343_800


def test_table_7_is_second_best(six_ports):
    dear = linerplan.change(six_ports, set={"ports.lease_cost[4,6]": 4000})
    printed = linerplan.evaluate(dear, "1 > 3 > 6 > 5 > 4 > 2")
    assert printed.profit == 1_082_200
    assert printed.costs.laden_transport + printed.costs.laden_handling == 511_600
    best = linerplan.solve(dear)
    assert (best.profit, best.services[0].rotation) == (1_089_000, tuple("165432"))


def test_formula_3(six_ports):
    assert linerplan.reach(six_ports, EVERY_CALL).distances == (
        (0, 50, 90, 170, 270, 340),
        (50, 0, 40, 120, 220, 290),
        (90, 40, 0, 80, 180, 250),
        (170, 120, 80, 0, 100, 170),
        (270, 220, 180, 100, 0, 70),
        (340, 290, 250, 170, 70, 0),
    )


@pytest.mark.parametrize("slots", TABLE_6)
def test_table_5_rotations_by_walking_the_voyage(six_ports, slots):
    there = list(MILES_FROM_FIRST.values())
    log = zip(slots.split(), [*there, *(680 - miles for miles in there[-2::-1])], strict=True)
    calls = [(port, miles) for port, miles in log if port != "0"]
    walked = tuple(
        tuple(
            min((y - x) % 680 for p, x in calls for q, y in calls if (p, q) == (a, b))
            for b in "123456"
        )
        for a in "123456"
    )
    assert linerplan.reach(six_ports, slots).distances == walked


def test_rule_4_example(six_ports):
    assert linerplan.reach(six_ports, "1 2 0 4 5 6 5 4 3 0 1").distances[2][1] == 40 + 50 + 50


@pytest.mark.parametrize(
    ("slots", "never"),
    [
        ("1 2 0 4 5 6 5 4 0 2 1", "3"),
        ("1 0 0 0 0 6 0 0 0 0 1", "2345"),
        ("1 1 1 0 1 1 1 0 1 1 1", "4"),
        ("1 0 3 4 5 6 5 4 3 0 1", "2"),
    ],
)
def test_sequences_like_table_2_are_refused(six_ports, slots, never):
    with pytest.raises(linerplan.InputError) as refusal:
        linerplan.evaluate(six_ports, slots)
    messages = [problem.message for problem in refusal.value.problems]
    assert messages == [
        f"the rotation breaks Rule 2: port {port} is never called" for port in never
    ]


def test_the_tariff_pays_for_a_detour_and_the_plan_says_so(six_ports):
    (warning,) = linerplan.solve(six_ports).warnings
    assert "188,800 box-miles where 98,000 would do" in warning


def test_rates_by_lane_remove_the_detour(six_ports):
    rates = {
        f"demand.rate[{x.origin}>{x.destination}]": 10
        * abs(MILES_FROM_FIRST[x.origin] - MILES_FROM_FIRST[x.destination])
        for x in six_ports.demand
    }
    case = linerplan.change(six_ports, set=rates)
    assert linerplan.evaluate(case, BEST).profit == 211_400
    plan = linerplan.solve(case)
    assert (plan.profit, plan.warnings) == (345_000, ())
