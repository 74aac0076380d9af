"""Runs and edits outlast the page and the desk, and a stopped run keeps its best plan."""

import io
import json
import shlex
from types import SimpleNamespace
from zipfile import ZipFile

import openpyxl
import pytest

import linerplan
from linerplan.cli import handlers
from linerplan.desk.comparisons import comparison, comparison_view
from linerplan.desk.downloads import result_bytes
from linerplan.desk.recipes import Recipe
from tests.support.cases import write_tables
from tests.support.desk import Desk, contents, endless
from tests.support.windows import HURRY, WITH_WINDOWS

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
DATED = {
    "ports": "port,stock,lease_cost,shortage_cost / NLRTM,10,100,900 / DEHAM,0,100,900",
    "forecast": "date,port,need / 2027-01-04,NLRTM,30 / 2027-01-06,DEHAM,0",
    "demand": "origin,destination,volume,rate / NLRTM,DEHAM,5,500",
    "distances": "origin,destination,distance / NLRTM,DEHAM,300",
    "voyages": "ship,port,date,room / S,NLRTM,2027-01-04,9 / S,DEHAM,2027-01-05,9",
}
PUT = {"action": "put", "sheet": 0, "row": 1, "column": 1, "cells": [["Typed"]]}
PARTNERS = {
    "ports": "port,lease_cost,storage_cost / NLRTM,400,50 / DEHAM,400,50",
    "demand": "origin,destination,carrier,volume,rate / NLRTM,DEHAM,Amber,90,900 / DEHAM,NLRTM,Blue,50,700",
    "distances": "origin,destination,distance / NLRTM,DEHAM,300",
    "vessels": "vessel,capacity,daily_cost,max_speed,design_speed,fuel_per_day / V,60,1000,18,16,20",
    "services": "service,carrier,rotation / A,Amber,NLRTM > DEHAM / B,Blue,NLRTM > DEHAM",
}
FORMS = ("xlsx", "html", "json", "zip")


def table_in(archive, name):
    return ZipFile(io.BytesIO(archive)).read(f"{name}.csv").decode().splitlines()


def cells_in(workbook):
    sheets = openpyxl.load_workbook(io.BytesIO(workbook))
    return {cell for sheet in sheets for row in sheet.values for cell in row}


def test_edits_and_runs_outlive_the_desk_and_the_run_in_hand_keeps_its_plan(tmp_path, cli):
    case, home = endless(tmp_path / "case"), tmp_path / "home"
    before = {file: file.read_bytes() for file in case.iterdir()}
    with Desk(home, case) as first:
        key = first.printed.rpartition("#case/")[2]
        assert first.post(f"cases/{key}/edit", revision=0, edit=PUT).json["edits"] == 1
        assert "another tab" in first.post(f"cases/{key}/edit", revision=0, edit=PUT).refusal(409)
        long, waiting = (first.start(key, "Long", command="solve", time_limit=3000) for _ in "12")
        best = first.run(long, until=lambda run: "best" in run)["best"]
        assert "another desk is open" in cli("desk", "--folder", home, exits=2).err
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
    monkeypatch.setattr(handlers, "find_spec", lambda name: None)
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
    files = contents(*write_tables(tmp_path, **DATED).iterdir())
    run = desk.run(desk.start(desk.upload(files).json["id"], "Days", command="reposition"))
    repeated = cli(*shlex.split(run["command_line"])[1:], "--json").json
    assert run["figure"] == repeated["cost"] == 20 * 100
    lines = desk.get(f"runs/{run['id']}").json["atlas"]["lines"]
    assert [(x["service"], x["origin"], x["destination"]) for x in lines] == [
        ("S", "NLRTM", "DEHAM")
    ]
    assert "Total,2000" in table_in(desk.get(f"runs/{run['id']}/zip").content, "costs")
    assert desk.get(f"compare/{run['id']}/{run['id']}/json").json["cost_change"] == 0
    schedule = desk.post(f"runs/{run['id']}/schedule", form="csv", start="2027-06-07", weeks=1)
    assert "no weekly plan" in schedule.error


def test_an_alliance_shows_who_pays_whom_and_is_downloaded_in_every_form(desk, cli, tmp_path):
    case = desk.upload(contents(*write_tables(tmp_path, **PARTNERS).iterdir())).json["id"]
    assert desk.get(f"cases/{case}/findings").json["command"] == "alliance"
    run = desk.run(key := desk.start(case, "Pooled", command="alliance"))
    repeated = cli(*shlex.split(run["command_line"])[1:], "--json").json
    ((_, payer, payee, amount),) = (payment.values() for payment in repeated["payments"])
    view = desk.get(f"runs/{key}").json
    assert view["facts"][0][1] == f"{payer} pays {payee} {amount:,.0f} USD a week"
    assert {"payments", "cargo"} <= {table["name"] for table in view["tables"]}
    assert (run["figure"], len(view["atlas"]["ports"])) == (repeated["pooled"], 2)

    saved = {form: desk.get(f"runs/{key}/{form}").content for form in FORMS}
    assert json.loads(saved["json"])["payments"] == repeated["payments"]
    assert table_in(saved["zip"], "payments")[1].startswith(f"shapley,{payer},{payee},")
    assert amount in cells_in(saved["xlsx"])
    assert b"Who pays whom" in saved["html"]
    assert desk.get(f"compare/{key}/{key}/json").json["gain"] == 0
    assert desk.get(f"runs/{key}/pdf").status == 404
    published = desk.post(f"runs/{key}/schedule", form="csv", start="2027-06-07", weeks=1)
    assert b"2027-06-" in published.content


@pytest.mark.parametrize(
    ("name", "compares"), [("solve", True), ("design", True), ("evaluate", False)]
)
def test_the_cargo_first_baseline_reaches_the_call_and_the_command(
    name, compares, monkeypatch, tmp_path
):
    monkeypatch.setitem(vars(linerplan), name, lambda case, **options: options)
    recipe = Recipe(command=name, baseline="cargo-first")
    assert (recipe.run(None, tmp_path, print).get("baseline") == "cargo-first") == compares
    assert ("--baseline cargo-first" in " ".join(recipe.arguments(tmp_path, tmp_path))) == compares
    assert "baseline" not in Recipe(command=name).run(None, tmp_path, print)


def test_dated_plans_are_compared_with_each_other_and_not_with_a_weekly_one(tmp_path):
    def kept(name, result):
        linerplan.write(result, path := tmp_path / f"{name}.json")
        return SimpleNamespace(plan_path=path, record={"name": name})

    case = linerplan.read_case(write_tables(tmp_path / "case", **DATED))
    days = kept("Days", linerplan.reposition(case))
    busier = linerplan.change(case, scale={"forecast.need": 2}, set={"horizon_days": 5})
    view = comparison_view(days, busier := kept("Busier", linerplan.reposition(busier)))
    assert view["headline"] == "B costs 3,000 USD more than A"
    assert "cover different days" in view["warnings"][0]
    assert [table["rows"] for table in view["tables"][:2]] == [
        [["Leasing", 2000, 5000, 3000], ["Total", 2000, 5000, 3000]],
        [["lease", 20, 50, 30]],
    ]
    saved = {x: result_bytes(comparison(days, busier), f".{x}", tmp_path) for x in FORMS}
    assert json.loads(saved["json"])["totals"] == [
        {"action": "lease", "a": 20, "b": 50, "change": 30}
    ]
    assert table_in(saved["zip"], "costs") == [
        "line,a,b,change",
        "Leasing,2000,5000,3000",
        "Total,2000,5000,3000",
    ]
    assert {2000, 5000, 3000} <= cells_in(saved["xlsx"])
    assert view["headline"].encode() in saved["html"]
    assert b"per week" not in saved["html"]
    with pytest.raises(linerplan.InputError, match="'Week' is the profit of a steady week"):
        comparison_view(days, kept("Week", linerplan.solve(case)))


def test_a_what_if_shows_the_lost_windows_apart_and_its_command_repeats_that(desk, cli, tmp_path):
    folder = write_tables(tmp_path / "case", **WITH_WINDOWS)
    case = desk.upload(contents(*folder.iterdir()), name="windows").json["id"]
    base = desk.run(desk.start(case, "Today", command="evaluate"))["id"]
    question = {"kind": "add_call", "service": "S", "call": 1, "value": "C"}
    asked = desk.run(desk.post(f"runs/{base}/what-if", **question).json["id"])
    view = desk.get(f"compare/{base}/{asked['id']}").json
    assert view["headline"] == "The change itself costs 300 USD a week"
    saved = desk.get(f"compare/{base}/{asked['id']}/json").json
    assert saved["lost_windows"]["gain"] == pytest.approx(HURRY)
    assert (
        cli(*shlex.split(view["command_line"])[1:], "--json").json["lost_windows"]
        == saved["lost_windows"]
    )
    assert cli(*shlex.split(asked["command_line"])[1:], "--json").json["profit"] == asked["figure"]
    swapped = desk.get(f"compare/{asked['id']}/{base}").json
    assert "and +300 from the change itself" in swapped["warnings"][0]
