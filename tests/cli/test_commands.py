import subprocess
import sys

import pytest

import linerplan
from tests.support.cases import BEST, write_tables


def test_the_json_plan_has_the_documented_keys(cli):
    plan = cli("solve", "example:six-ports", "--json").json
    assert (plan["format"], plan["status"], plan["profit"]) == (1, "optimal", 1_119_400)
    assert plan["profit"] == plan["revenue"] - sum(plan["costs"].values())
    assert len(plan["costs"]) == 14
    (service,) = plan["services"]
    assert service.keys() >= {"service", "vessel", "ships", "speed", "rotation", "legs"}
    assert service["legs"][0].keys() >= {"origin", "destination", "distance", "laden", "empty"}
    assert plan["empties"][0].keys() >= {"origin", "destination", "volume", "path"}
    assert plan["ports"][3].items() >= {"port": "4", "leased": 20, "stored": 0}.items()
    assert plan["rejected"] == []
    assert "scenarios" not in plan


def test_results_go_to_standard_output_and_warnings_to_standard_error(cli):
    done = cli("solve", "example:six-ports", "--set", "ports.call_cost=10000", exits=0)
    assert "1,179,400" in done.out and BEST in done.out
    assert "detour" in done.err and "detour" not in done.out


def test_a_new_case_is_checked_solved_saved_and_evaluated_again(cli, tmp_path):
    case, saved = tmp_path / "mine", tmp_path / "plan.json"
    assert cli("new", case, "--example", "alliance").status == 0
    assert "no problems" in cli("check", case, exits=0).out
    plan = cli("solve", case, "--json", "--out", saved).json
    assert plan["status"] == "optimal"
    assert linerplan.read_plan(saved).to_dict() == plan
    again = cli("evaluate", case, "--services", saved, "--json").json["profit"]
    assert again == pytest.approx(plan["profit"], abs=1)  # Times are saved to six decimals.
    refused = cli("new", case)
    assert (refused.status, "already exists" in refused.err) == (2, True)


def test_reach_as_json(cli):
    reach = cli("reach", "example:six-ports", "--rotation", BEST, "--json").json
    assert list(reach) == ["ports", "distances"]
    assert reach["distances"][0] == [0, 50, 90, 510, 410, 340]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["solve", "nowhere"], 2, "there is no such case"),
        (["solve", "example:six-port"], 2, "Did you mean 'six-ports'"),
        (["solve", "example:six-ports", "--set", "fuel_price"], 2, "TARGET=VALUE"),
        (["solve", "example:six-ports", "--time-limit", "0"], 2, "above 0"),
        (["solve", "example:six-ports", "--out", "plan.pdf"], 2, ".json, .xlsx or .html"),
        (["evaluate", "example:six-ports"], 2, "Give --rotation"),
        (["solve", "example:six-ports", "--set", "ports.lease_cost="], 3, "lacks 20 empties"),
        (
            ["solve", "example:six-ports", "--set", "ports.call[3]=never"],
            3,
            "no service calls at 3",
        ),
        (
            ["solve", "example:asia-europe", "--set", "vessels.count=3"],
            3,
            "short of Neo-Panamax ships",
        ),
    ],
)
def test_failures_are_one_clear_message(cli, arguments, status, message):
    done = cli(*arguments)
    assert (done.status, done.out) == (status, "")
    assert message in done.err


def test_unknown_names_get_the_nearest_known_one(cli, tmp_path):
    write_tables(
        tmp_path,
        ports="port,leese_cost / A,1 / B,1",
        demand="origin,destination,volume,rate / A,B,1,1",
        distances="origin,destination,distance / A,B,1",
        settings="setting,value / fuel_prise,1",
    )
    done = cli("solve", tmp_path)
    assert done.status == 0
    assert (
        "ports.csv, row 1, column leese_cost: unknown column, ignored. Did you mean 'lease_cost'?"
        in done.err
    )
    assert "Did you mean 'fuel_price'?" in done.err


def loaded_by(*arguments):
    script = "import sys; from linerplan.cli.main import run; assert run(sys.argv[1:]) == 0; print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments], capture_output=True, text=True, check=True
    )
    return set(done.stdout.splitlines()[-1].split())


def test_help_imports_no_numeric_library():
    loaded = loaded_by("solve", "--help")
    assert "typer" in loaded
    assert not loaded & {"numpy", "scipy", "highspy", "numba"}


def test_a_small_solve_imports_only_what_it_uses():
    loaded = loaded_by("solve", "example:six-ports")
    assert "highspy" in loaded
    assert not loaded & {"scipy", "numba", "altair", "searoute"}
