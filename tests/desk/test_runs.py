"""Runs and edits outlast the page and the desk, and a stopped run keeps its best plan."""

import shlex
from types import SimpleNamespace

import pytest

import linerplan
from linerplan.cli import desk as command
from linerplan.desk.comparisons import comparison_view
from tests.support.cases import write_tables
from tests.support.desk import Desk, endless

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
DATED = {
    "ports": "port,stock,lease_cost,shortage_cost / NLRTM,10,100,900 / DEHAM,0,100,900",
    "forecast": "date,port,need / 2027-01-04,NLRTM,30 / 2027-01-06,DEHAM,0",
    "demand": "origin,destination,volume,rate / NLRTM,DEHAM,5,500",
    "distances": "origin,destination,distance / NLRTM,DEHAM,300",
    "voyages": "ship,port,date,room / S,NLRTM,2027-01-04,9 / S,DEHAM,2027-01-05,9",
}
PUT = {"action": "put", "sheet": 0, "row": 1, "column": 1, "cells": [["Typed"]]}


def test_edits_and_runs_outlive_the_desk_and_the_run_in_hand_keeps_its_plan(tmp_path, cli):
    case, home = endless(tmp_path / "case"), tmp_path / "home"
    before = {file: file.read_bytes() for file in case.iterdir()}
    with Desk(home, case) as first:
        key = first.printed.rpartition("#case/")[2]
        assert first.post(f"cases/{key}/edit", revision=0, edit=PUT).json["edits"] == 1
        assert "another tab" in first.post(f"cases/{key}/edit", revision=0, edit=PUT).error
        long, waiting = (first.start(key, "Long", command="solve", time_limit=3000) for _ in "12")
        best = first.run(long, until=lambda run: "best" in run)["best"]
        assert "another desk is open" in cli("desk", "--folder", home).err
    with Desk(home, case) as second:
        assert second.root != first.root
        assert second.printed.endswith(key)
        assert second.get(f"cases/{key}").json["sheets"][0]["rows"][1][1] == "Typed"
        run = second.run(long)
        assert (run["state"], run["stopped"], run["figure"] >= best - 1) == ("done", True, True)
        assert second.get(f"runs/{long}/json").json["ports"][0]["name"] == "Typed"
        assert (second.run(waiting)["name"], second.run(waiting)["state"]) == ("Long (2)", "failed")
        assert "has no plan" in second.get(f"compare/{long}/{waiting}").error
        undone = second.post(f"cases/{key}/step", revision=1, steps=-1).json
        assert undone["sheets"][0]["rows"][1][1] == ""
    assert {file: file.read_bytes() for file in case.iterdir()} == before


def test_without_the_extra_the_command_says_what_to_install(cli, monkeypatch):
    monkeypatch.setattr(command, "find_spec", lambda name: None)
    done = cli("desk")
    assert (done.status, 'pip install ".[desk]"' in done.err) == (2, True)


def test_a_desk_that_cannot_start_says_why(cli, desk, tmp_path):
    def refusal(*arguments):
        done = cli("desk", "--no-browser", "--folder", tmp_path, *arguments)
        assert done.status == 2
        return done.err

    assert "there is no such case" in refusal(tmp_path / "missing.xlsx")
    assert f"port {desk.port} is taken" in refusal("--port", desk.port)
    write_tables(tmp_path / "runs" / "one")
    (tmp_path / "runs" / "one" / "run.json").write_text("{")
    assert "run.json: the desk's file is damaged" in refusal()
    (tmp_path / "mine.txt").touch()
    assert "holds other files" in refusal()


def test_reposition_runs_at_the_desk_as_on_the_command_line(desk, cli, tmp_path):
    files = {file.name: file.read_bytes() for file in write_tables(tmp_path, **DATED).iterdir()}
    run = desk.run(desk.start(desk.upload(files).json["id"], "Days", command="reposition"))
    repeated = cli(*shlex.split(run["command_line"])[1:], "--json").json
    assert run["figure"] == repeated["cost"] == 20 * 100
    lines = desk.get(f"runs/{run['id']}").json["atlas"]["lines"]
    assert [(x["service"], x["origin"], x["destination"]) for x in lines] == [
        ("S", "NLRTM", "DEHAM")
    ]


def test_dated_plans_are_compared_with_each_other_and_not_with_a_weekly_one(tmp_path):
    def kept(name, result):
        linerplan.write(result, path := tmp_path / f"{name}.json")
        return SimpleNamespace(plan_path=path, record={"name": name})

    case = linerplan.read_case(write_tables(tmp_path / "case", **DATED))
    days = kept("Days", linerplan.reposition(case))
    busier = linerplan.change(case, scale={"forecast.need": 2}, set={"horizon_days": 5})
    view = comparison_view(days, kept("Busier", linerplan.reposition(busier)))
    assert view["headline"] == "B costs 3,000 USD more than A"
    assert "cover different days" in view["warnings"][0]
    assert [table["rows"] for table in view["tables"][:2]] == [
        [["Leasing", 2000, 5000, 3000], ["Total", 2000, 5000, 3000]],
        [["lease", 20, 50, 30]],
    ]
    with pytest.raises(linerplan.InputError, match="'Week' is the profit of a steady week"):
        comparison_view(days, kept("Week", linerplan.solve(case)))
