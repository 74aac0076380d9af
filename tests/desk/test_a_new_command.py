"""A command that is declared once works in the terminal and at the desk."""

import json
import os
import shlex
import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from tests.desk import test_browser
from tests.desk.test_browser import click, command_shown
from tests.support.cases import ROOT
from tests.support.desk import Desk

chromium, browser, page = test_browser.chromium, test_browser.browser, test_browser.page
FLAGS = "--late Ada=2 --late Bo=1.5 --on-time 0.75 --tries 3 --pace fast --omit 4 --omit 5"
ASKED = "late {'Ada': '2', 'Bo': '1.5'}, on time 0.75, tries 3, pace fast, skip ['4', '5']"


@pytest.fixture(scope="module", autouse=True)
def declared(tmp_path_factory):
    """In every process that starts from now on, such as the desk and its jobs."""
    folder = tmp_path_factory.mktemp("site")
    shutil.copy(ROOT / "tests" / "support" / "made_up_command.py", folder / "sitecustomize.py")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
        yield


@pytest.fixture(scope="module")
def desk(declared, tmp_path_factory):
    with Desk(tmp_path_factory.mktemp("home") / "desk", "example:six-ports") as running:
        yield running


def terminal(*arguments):
    command = [sys.executable, "-m", "linerplan", *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_the_terminal_lists_it_and_runs_it():
    assert "Bring late ships back" in terminal("--help").stdout
    assert "--late SHIP=DAYS" in terminal("recover", "--help").stdout
    done = terminal("recover", "example:six-ports", *shlex.split(FLAGS), "--json")
    assert json.loads(done.stdout)["warnings"] == [ASKED]


def test_the_terminal_refuses_pairs_in_the_declared_words():
    done = terminal("recover", "example:six-ports", "--late", "Ada")
    assert (done.returncode, "Write --late SHIP=VALUE." in done.stderr) == (2, True)


def test_both_hold_to_the_declared_range(desk):
    done = terminal("recover", "example:six-ports", "--on-time", "2")
    assert (done.returncode, "--on-time" in done.stderr) == (2, True)
    case = desk.printed.rpartition("/")[2]
    reply = desk.post(f"cases/{case}/run", name="No", recipe={"command": "recover", "on_time": 2})
    assert reply.error == "On time: Input should be less than or equal to 1."


def test_the_desk_has_its_form_runs_it_and_shows_a_command_that_repeats_it(page, desk):
    page.goto(desk.printed)
    click(page, "Run…")
    expect(page.get_by_label("Late ships")).to_have_count(0)
    page.get_by_role("radio", name="Catch up after delays").check()
    expect(page.get_by_label("Share on time")).to_have_value("0.9")
    page.get_by_label("Late ships").fill("Ada")
    click(page, "Start")
    expect(page.get_by_role("alert").last).to_contain_text("Late ships: 'Ada' has no '='")
    page.get_by_label("Late ships").fill("Ada=2\nBo = 1.5\n")
    page.get_by_label("Share on time").fill("0.75")
    page.get_by_label("Tries").fill("3")
    page.get_by_label("Pace").select_option("fast")
    page.get_by_label("Ports to omit").fill("4\n5")
    click(page, "Start")
    expect(page.locator(".stage h1")).to_contain_text("Profit")

    key = page.url.rpartition("/")[2]
    assert desk.get(f"runs/{key}/json").json["warnings"] == [ASKED]
    command = command_shown(page)
    assert command[2:] == [*shlex.split(FLAGS), "--time-limit", "60"]
    assert json.loads(terminal(*command, "--json").stdout)["warnings"] == [ASKED]
