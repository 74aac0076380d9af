"""The tutorial's commands run, and give the figures and the decision that it quotes."""

import re
import shlex

import openpyxl
import pytest

from tests.test_docs import SEARCHES, TUTORIAL, commands

LINES = {
    "Revenue": ["Revenue"],
    "Handling and transshipment": ["Laden handling", "Empty handling", "Transshipment"],
    "Port calls": ["Port calls"],
    "Fuel": ["Fuel"],
    "Profit": ["Profit"],
}


def test_the_tutorial_reaches_its_decision(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    steps = [shlex.split(command)[1:] for command in commands(TUTORIAL)]
    # On a slow machine, the default minute might end a search before its proof.
    done = [cli(*step, *["--time-limit", "900"] * (step[0] in SEARCHES)) for step in steps]
    assert [step.status for step in done] == [0, 0, 0, 0]
    text = " ".join(TUTORIAL.read_text(encoding="utf-8").split())

    def quoted(before):
        return float(re.search(re.escape(before) + r" ([-+\d,]+)", text)[1].replace(",", ""))

    book = openpyxl.load_workbook("drop.xlsx")
    summary = dict(book["summary"].values)
    change = {row[0]: row[3] for row in book["profit"].values}
    assert summary["status_a"] == "optimal"
    assert summary["profit_a"] == pytest.approx(quoted("earns about"), abs=5000)
    # Each plan is proven within 0.01%, or 800 USD, and the text rounds to the thousand.
    for label, lines in LINES.items():
        assert sum(map(change.get, lines)) == pytest.approx(quoted(f"| {label} |"), abs=2100)
    assert change["Charter"] == 0
    assert [row[:3] for row in book["call_changes"].values][1:] == [("Baltic", "SEGOT", "dropped")]
    assert 0 < summary["cargo_won"] < summary["cargo_lost"] / 4
    assert "berth windows of Baltic no longer apply" in done[-1].err

    assert "beyond the plans' gaps" in summary["verdict"]
    assert ("**Keep Gothenburg.**" in text) == (summary["gain"] < 0)
    assert -summary["gain"] == pytest.approx(quoted("have to cost about"), abs=2100)
