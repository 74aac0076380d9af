"""What planning together is worth: the gain over services that were chosen for cargo alone."""

from dataclasses import replace

import pytest

import linerplan
from linerplan.report.registry import digest_of
from tests.support.cases import SIX_PORTS

pytestmark = [
    pytest.mark.filterwarnings("ignore::linerplan.CaseWarning"),
    pytest.mark.compiles,
]
# A call at B adds 100 boxes that earn 300 each, but each needs a lease of 500 there.
# A call at D earns nothing from cargo, but fetches its 50 spare empties for A, saving 500 each.
TABLES = {
    "ports": "port,call,call_cost,lease_cost,empty_load_cost,empties"
    " / A,required,0,500,0,-50 / B,optional,1000,500,0, / D,optional,2000,500,0,50 / C,required,0,500,900,",
    "distances": "origin,destination,distance / A,B,500 / A,D,900 / A,C,1200 / B,D,500 / B,C,800 / D,C,400",
    "demand": "origin,destination,volume,rate / A,C,400,900 / B,C,100,300",
    "vessels": "vessel,capacity,count,max_speed,min_speed / V,1000,2,20,10",
    "settings": "setting,value / empty_balance,cargo",
}  # fmt: skip
OF_CARGO = 400 * 900 + 100 * 300 - 1000
WITH_LEASES = 400 * 900 - 450 * 500 - 1000
TOGETHER = 400 * 900 - 400 * 500 - 2000


@pytest.mark.parametrize(
    ("command", "options"), [(linerplan.solve, {}), (linerplan.design, {"iterations": 3000})]
)
def test_by_hand(make_case, command, options):
    plan = command(make_case(**TABLES), baseline="cargo-first", **options)
    base = plan.baseline
    assert (base.cargo_first.profit, base.profit, plan.profit) == (OF_CARGO, WITH_LEASES, TOGETHER)
    assert base.gain == TOGETHER - WITH_LEASES
    assert {port for service in base.services for port in service.rotation} == {"A", "B", "C"}
    assert {port for service in plan.services for port in service.rotation} == {"A", "C", "D"}


def test_the_papers_case_against_every_rotation(six_ports, cli, tmp_path):
    laden = linerplan.rank(linerplan.change(six_ports, set={"empty_balance": "off"}), all=True)
    first, second = laden.rotations[:2]
    assert first.profit > second.profit
    paid = {x.rotation: x.profit for x in linerplan.rank(six_ports, all=True).rotations}
    done = cli(
        "solve", SIX_PORTS, "--baseline", "cargo-first", "--out", tmp_path / "plan.json", exits=0
    )
    base = linerplan.read_plan(tmp_path / "plan.json").baseline
    assert (base.rotation, base.cargo_first.profit) == (first.rotation, first.profit)
    assert base.gain == max(paid.values()) - paid[first.rotation] == 22_400
    assert "+22,400 USD a week from planning cargo and empties together" in done.out


def test_calls_that_cannot_get_their_empties(make_case):
    case = linerplan.change(
        make_case(**TABLES), set={"ports.lease_cost[A]": "", "demand.rate[B]": 0}
    )
    case = linerplan.change(case, set={"demand.volume[A]": 0})
    plan = linerplan.solve(case, baseline="cargo-first")
    assert (plan.baseline, plan.profit) == (None, -2000)
    assert any("cannot get their empties" in warning for warning in plan.warnings)


def test_where_there_is_nothing_to_compare(make_case):
    case = make_case(**TABLES, services="service,vessel,rotation / S,V,A > B > C")
    plan = linerplan.solve(case, baseline="cargo-first")
    assert plan.baseline.gain == 0 and "every rotation is given" in plan.warnings[-1]
    off = linerplan.change(case, set={"empty_balance": "off"})
    with pytest.raises(linerplan.InputError, match="empty_balance is off"):
        linerplan.solve(off, baseline="cargo-first")


def test_design_also_gains_on_a_given_network(make_case):
    case = make_case(**TABLES, services="service,vessel,rotation / S,V,A > B > C")
    plan = linerplan.design(case, baseline=linerplan.evaluate(case), iterations=3000)
    assert (plan.baseline.profit, plan.profit) == (WITH_LEASES, TOGETHER)
    assert plan.baseline.cargo_first is None


def test_a_gain_over_a_baseline_that_is_not_proven_says_so(make_case):
    plan = linerplan.solve(make_case(**TABLES), baseline="cargo-first")
    hurried = replace(plan, baseline=replace(plan.baseline, status="feasible"))
    doubts = ["a longer search" in dict(digest_of(x).facts)["Gain"] for x in (plan, hurried)]
    assert doubts == [False, True]
