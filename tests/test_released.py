"""What a release saved or promised still holds. The files in released/ are never edited."""

import inspect
import json

import pytest
from typer.main import get_command

import linerplan
from linerplan.cli.commands import app
from tests.support.cases import ROOT

RELEASES = sorted((ROOT / "tests" / "released").iterdir())


def public_names():
    functions = {name: getattr(linerplan, name) for name in linerplan.__all__}
    names = [f"linerplan.{name}" for name in functions]
    for name, function in functions.items():
        parameters = inspect.signature(function).parameters if inspect.isfunction(function) else ()
        names += [f"linerplan.{name}({parameter})" for parameter in parameters]
    for name, command in get_command(app).commands.items():
        names += [
            f"{name} {flag}"
            for parameter in command.params
            for flag in parameter.opts
            if flag.startswith("-")
        ]
    return names


def holds(now, then):
    """Everything that was there is there, unchanged. There may be more keys."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


@pytest.mark.parametrize("folder", RELEASES, ids=lambda folder: folder.name)
def test_a_release(folder):
    assert set((folder / "names.txt").read_text().splitlines()) <= set(public_names())
    saved = json.loads((folder / "plan.json").read_text())
    assert holds(linerplan.read_plan(folder / "plan.json").to_dict(), saved)
    assert linerplan.check(folder / "case.xlsx").problems == ()
    again = linerplan.evaluate(
        linerplan.read_case(folder / "case.xlsx"), services=folder / "plan.json"
    )
    assert again.profit == pytest.approx(saved["profit"])


@pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
@pytest.mark.parametrize(
    "file",
    [x / "dated-plan.json" for x in RELEASES if (x / "dated-plan.json").exists()],
    ids=lambda file: file.parent.name,
)
def test_a_released_dated_plan(file):
    saved = json.loads(file.read_text())
    assert holds(linerplan.read_plan(file).to_dict(), saved)
    again = linerplan.reposition(file.with_name("case.xlsx"), previous=file)
    assert (again.cost, again.order_changes) == (pytest.approx(saved["cost"]), ())
