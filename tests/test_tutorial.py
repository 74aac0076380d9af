"""The tutorial's commands run, and give the figures and the decision that it quotes."""

import re
import shlex
import shutil

import openpyxl
import pytest

import linerplan
from tests.test_docs import TUTORIAL

pytestmark = pytest.mark.lengthy

SEARCHES = ("solve", "evaluate", "compare", "reposition")
LINES = {
    "Revenue": ["Revenue"],
    "Handling and transshipment": ["Laden handling", "Empty handling", "Transshipment"],
    "Port calls": ["Port calls"],
    "Fuel": ["Fuel"],
    "Profit": ["Profit"],
}


@pytest.fixture
def follow(cli, tmp_path, monkeypatch):
    """Runs the commands of one part, and gives their outcomes, its text and its figures."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(TUTORIAL.with_suffix(""), tmp_path / "docs" / "tutorial")

    def run(part):
        page, done = TUTORIAL.read_text(encoding="utf-8").split("\n## ")[part], []
        for program, name, *rest in map(shlex.split, re.findall(r"(?m)^(?:linerplan|cp) .*", page)):
            if program == "cp":
                for file in tmp_path.glob(name):
                    shutil.copy(file, *rest)
            else:
                # On a slow machine, the default minute might end a search before its proof.
                done.append(cli(name, *rest, *["--time-limit", "900"] * (name in SEARCHES)))
        text = " ".join(page.split())

        def quoted(before):
            return float(re.search(re.escape(before) + r" ([-+\d,]+)", text)[1].replace(",", ""))

        return done, text, quoted

    return run


def test_the_tutorial_reaches_its_decision(follow):
    done, text, quoted = follow(1)
    assert [step.status for step in done] == [0, 0, 0, 0]
    book = openpyxl.load_workbook("drop.xlsx")
    summary = dict(book["summary"].values)
    change = {row[0]: row[3] for row in book["profit"].values}
    assert summary["status_a"] == "optimal"
    assert summary["profit_a"] == pytest.approx(quoted("earns about"), abs=5000)
    # Each plan is proven within 0.01%, or 800 USD, and the text rounds to the thousand.
    for label, lines in LINES.items():
        assert sum(map(change.get, lines)) == pytest.approx(quoted(f"| {label} |"), abs=2100)
    assert change["Charter"] == 0
    assert [row[:3] for row in book["call_changes"].values][1:] == [
        ("Baltic", "Gothenburg", "Dropped")
    ]
    assert 0 < summary["cargo_won"] < summary["cargo_lost"] / 4
    assert "berth windows of Baltic no longer apply" in done[-1].err

    assert "beyond the plans' gaps" in summary["verdict"]
    assert ("**Keep Gothenburg.**" in text) == (summary["gain"] < 0)
    assert -summary["gain"] == pytest.approx(quoted("have to cost about"), abs=2100)


def test_the_tutorial_goes_from_three_files_to_orders(follow):
    done, _, quoted = follow(2)
    assert [step.status for step in done] == [0] * 8
    imported, booked, _, _, _, compared, ordered, _ = done
    assert f"40 rows of demand from {quoted('rows it uses'):.0f} bookings" in booked.out
    assert re.search(rf"Read +{quoted('totals: of'):.0f} .*cancelled +7 ", booked.out, re.DOTALL)
    first = linerplan.read_plan("first.json")
    assert [(x.vessel, x.ships) for x in first.services] == [("Star", 10), ("Seabird", 1)]
    assert (first.profit, first.rejected) == (pytest.approx(quoted("makes about"), abs=5000), ())
    assert f"{quoted('a feeder, and'):.0f} calls" in imported.out
    assert "taken for Cartagena (ESCAR)" in imported.err and "a call is omitted" in imported.err
    week = linerplan.read_plan("week.json")
    assert (len(week.services[0].rotation), week.services[0].ships, week.rejected) == (8, 10, ())
    assert week.profit == pytest.approx(quoted("earns about"), abs=5000)
    gain = float(re.search(r"B earns ([\d,]+)", compared.out)[1].replace(",", ""))
    assert gain == pytest.approx(quoted("would gain about"), abs=2100)
    assert f"{quoted('Singapore, and'):.0f} lost" in compared.out
    header, *orders = openpyxl.load_workbook("orders.xlsx")["orders"].values
    orders = [dict(zip(header, row, strict=True)) for row in orders]
    assert ("LP ALTAIR", "012W/E") in {(order["Ship"], order["Voyage"]) for order in orders}
    assert all(order["Boxes"] % 1 == 0 for order in orders)  # Though weekly means are fractions.
    leased = sum(order["Boxes"] for order in orders if order["Action"] == "Lease")
    assert (
        leased == pytest.approx(quoted("but about"), abs=50)
        and "No place runs short" in ordered.out
    )
    assert openpyxl.load_workbook("summer.xlsx").sheetnames == ["Europe", "Baltic"]


def test_the_tutorial_gives_the_worth_of_planning_together(follow):
    (solved, larger, dearer), text, quoted = follow(3)
    plan = linerplan.read_plan("together.json")
    base, (service,) = plan.baseline, plan.services
    assert (plan.status, base.cargo_first.status) == ("optimal", "optimal")
    assert (base.rotation[-2:], service.rotation[-2:]) == (("NLRTM", "DEHAM"), ("DEHAM", "NLRTM"))
    # Each plan is proven within 0.01%, or 700 USD, and the text rounds to the thousand.
    assert base.cargo_first.profit == pytest.approx(quoted("promise about"), abs=1200)
    assert base.profit == pytest.approx(quoted("they earn about"), abs=1200)
    assert base.gain == pytest.approx(quoted("and gain about"), abs=700)
    assert f"or {base.gain / base.profit:.1%}." in text
    assert plan.costs.port_calls - base.costs.port_calls == quoted("The call costs")
    assert base.costs.fuel - plan.costs.fuel == pytest.approx(quoted("save about"), abs=1200)

    more = f"{quoted('larger would earn'):.0f}"
    assert f"Ships one slot larger would earn {more} more" in solved.out
    assert f"B earns {more} USD a week more than A" in larger.out
    assert re.search(rf"CNSHA +ESVLC +800 .* {quoted('needs a rate of'):,.0f}\n", solved.out)
    assert re.search(rf"CNSHA +ESVLC +0 +{quoted('the ships take'):.0f} ", dearer.out)
