"""A change that cannot reach the result is warned of, and one that can is not."""

import math
import warnings

import pytest

import linerplan
from linerplan.case.checks.effects import idle_targets
from linerplan.case.schema import SETTINGS, TABLES
from linerplan.case.targets import rows_of
from tests.support.cases import random_case, write_tables
from tests.support.properties import for_seeds
from tests.support.shuttle import SHUTTLE

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")


@pytest.fixture
def shuttle(tmp_path):
    return write_tables(tmp_path / "shuttle", **SHUTTLE)


@pytest.mark.parametrize(
    ("option", "change", "reason"),
    [
        ("--set", "ports.call[B]=never", "a fixed rotation keeps its calls"),
        ("--set", "ports.call_cost[C]=9", "no service can call there"),
        ("--set", "ports.load_cost[A]=100", "leaves every value as it was"),
        ("--scale", "ports.call_cost=2", "leaves every value as it was"),
        ("--set", "vessels.capacity[Spare]=9", "no service sails that vessel"),
        ("--set", "fuel_price=700", "no vessel in use has a fuel_per_day"),
        ("--set", "ports.lease_cost=9", "empty_balance is off"),
        ("--set", "rate_per_mile=2", "every lane has a rate"),
        ("--set", "ports.unload_cost[A]=9", "no cargo is unloaded there"),
        ("--set", "share=slots", "no partners"),
    ],
)
def test_an_idle_change_is_warned_of(cli, shuttle, option, change, reason):
    done = cli("solve", shuttle, option, change, "--json")
    (warning,) = done.json["warnings"]
    assert f"{change} has no effect" in warning and reason in warning
    assert done.err == f"warning: {warning}\n"
    assert done.json["profit"] == cli("solve", shuttle, "--json").json["profit"]
    assert warning in " ".join(cli("check", shuttle, option, change, exits=0).out.split())


def test_a_change_that_a_later_one_undoes(cli, shuttle):
    narrow, wide = ("--set", "ports.call_cost[A]=1"), ("--set", "ports.call_cost=2")
    assert (
        "a later change sets the same cells" in cli("solve", shuttle, *narrow, *wide, exits=0).err
    )
    assert cli("solve", shuttle, *wide, *narrow, exits=0).err == ""


def test_design_may_use_any_port_and_vessel(shuttle):
    changes = {"ports.call[B]": "never", "ports.call_cost[C]": 9, "vessels.capacity[Spare]": 9}
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        case = linerplan.change(linerplan.read_case(shuttle), set=changes)
    labels = [(target, target) for target in changes]
    assert len(list(idle_targets(case, labels, "plan"))) == 3
    assert list(idle_targets(case, labels, "design")) == []


def test_an_override_in_port_boxes_is_named(cli, shuttle):
    write_tables(shuttle, port_boxes="port,load_cost / A,150")
    scaled = ("solve", shuttle, "--json", "--scale", "ports.load_cost=2")
    alone, both = cli(*scaled), cli(*scaled, "--scale", "port_boxes.load_cost=2")
    assert "Change port_boxes.load_cost too" in alone.err
    assert (alone.json["costs"]["laden_handling"], both.err) == (15_000, "")
    assert both.json["costs"]["laden_handling"] == 30_000


def test_sweeps_and_scenarios_are_judged_too(cli, shuttle):
    done = cli("sweep", shuttle, "--vary", "fuel_price=1,2", exits=0)
    assert "varying fuel_price has no effect" in done.err
    rated = ("sweep", shuttle, "--set", "demand.rate=900", "--vary")
    assert "sets the same cells" in cli(*rated, "demand.rate=1,2", exits=0).err
    assert cli(*rated, "demand.rate=x1,x2", exits=0).err == ""
    burning = ("--set", "fuel_price=9", "--vary", "vessels.idle_fuel_per_day=0,1")
    assert "no effect" not in cli("sweep", shuttle, *burning, exits=0).err
    write_tables(shuttle, scenarios="scenario,probability,target,value / dear,1,fuel_price,9")
    assert "the scenarios' fuel_price has no effect" in cli("solve", shuttle, exits=0).err


def test_a_change_raises_new_doubts_and_settles_old_ones(cli, shuttle):
    assert "earn nothing" in cli("solve", shuttle, "--set", "demand.rate=", exits=0).err
    write_tables(shuttle, demand="origin,destination,volume / A,B,100")
    assert "earn nothing" in cli("solve", shuttle, exits=0).err
    mended = cli("solve", shuttle, "--set", "demand.rate=500", "--json")
    assert (mended.json["warnings"], mended.err) == ([], "")
    assert linerplan.check(shuttle, set={"demand.rate": 500}).problems == ()


@for_seeds(12)
def test_what_is_called_idle_leaves_the_profit_alone(seed):
    case = random_case(seed, ports=(4, 5), fixed=1, corridor=False)
    targets = [name for name, column in SETTINGS.items() if column.numeric]
    for table in ("ports", "vessels", "demand"):
        key, columns = TABLES[table].key[0], TABLES[table].columns.values()
        targets += [
            f"{table}.{column.name}[{getattr(row, key)}]"
            for row in rows_of(case, table)[:2]
            for column in columns
            if column.numeric
        ]

    def profit(of):
        try:
            return round(linerplan.solve(of, workers=1).profit, 3)
        except linerplan.InfeasibleError:
            return -math.inf

    def idle_changes():
        for target in targets:
            try:
                changed = linerplan.change(case, set={target: 13})
            except linerplan.InputError:  # 13 is no share, or it contradicts another cell.
                continue
            if any("no effect:" in x.message for x in idle_targets(changed, [(target, "it")])):
                yield target, changed

    profits = {target: profit(changed) for target, changed in idle_changes()}
    assert profits
    assert profits == dict.fromkeys(profits, profit(case))
