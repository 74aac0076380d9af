"""The manual is true: its commands run, its links lead somewhere, and its tables are current."""

import re
import shlex

import pytest

import linerplan
from docs.generate import page
from tests.support.cases import ROOT

TUTORIAL = ROOT / "docs" / "tutorial.md"
"""Its commands are run by a test of their own, which also checks their figures."""
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(path, language):
    return re.findall(rf"```{language}\n(.*?)```", path.read_text(encoding="utf-8"), re.DOTALL)


def commands(path):
    return [
        line
        for block in blocks(path, "sh")
        for line in block.splitlines()
        if line.startswith("linerplan ")
    ]


def runnable(path):
    designs = any(command.split()[1] == "design" for command in commands(path))
    return pytest.param(path, id=path.name, marks=[pytest.mark.compiles] * designs)


@pytest.mark.parametrize("path", [runnable(x) for x in PAGES if commands(x) and x != TUTORIAL])
def test_every_command_runs(path, cli, tmp_path, monkeypatch, clock):
    monkeypatch.chdir(tmp_path)
    for command in commands(path):
        name, *arguments = shlex.split(command, comments=True)[1:]
        # The paper's case is quick. On the others, a short search shows as well that they run.
        clock.a_look = 0 if "six-ports" in command else 60 / 150
        # A design times its stretches by a clock of its own, so it is given a number of moves.
        done = cli(name, *arguments, *["--iterations", 1000] * (name == "design"))
        assert done.status == 0, f"{command}\n{done.err}"


def test_the_python_page_runs_and_names_the_whole_api(tmp_path, monkeypatch, clock):
    clock.a_look = 2 / 150  # It gives each search two seconds.
    monkeypatch.chdir(tmp_path)
    (script,) = blocks(path := ROOT / "docs" / "python.md", "python")
    exec(script, {})
    assert (tmp_path / "plan.xlsx").exists()
    assert [
        name for name in linerplan.__all__ if f"`{name}" not in path.read_text(encoding="utf-8")
    ] == []


def test_the_case_format_is_that_of_the_schema():
    assert (ROOT / "docs" / "case-format.md").read_text(encoding="utf-8") == page()


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for file, _, anchor in (
        link.partition("#")
        for link in re.findall(r"\]\((?!http)(.*?)\)", path.read_text(encoding="utf-8"))
    ):
        target = path.parent / file if file else path
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_ci_runs_the_readmes_test_command():
    (command,) = (
        line
        for block in blocks(ROOT / "README.md", "sh")
        for line in block.splitlines()
        if "pytest" in line
    )
    assert command in (ROOT / ".ci" / "run").read_text()
