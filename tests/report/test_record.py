"""Every output of every command says what was changed, and what was doubted."""

import os
import subprocess
import sys
from dataclasses import replace

import openpyxl
import pytest
from typer.main import get_command

import linerplan
from linerplan.cli.commands import app
from linerplan.report.formats.workbook import table_sheet
from linerplan.report.registry import digest_of
from linerplan.studies.results import Payment
from tests.support.cases import write_tables
from tests.support.shuttle import SHUTTLE

CHANGING = [
    name
    for name, command in get_command(app).commands.items()
    if any("--set" in parameter.opts for parameter in command.params)
]
ARGUMENTS = {"sweep": ["--vary", "demand.rate=1,2000"], "design": ["--iterations", "20"]}
TABLES = {
    "rank": {"services": "service,vessel,corridor / S1,Feeder,A > B"},
    "alliance": {
        "demand": "origin,destination,volume,rate,carrier / A,B,100,2000,X / B,A,50,900,Y",
        "services": "service,vessel,ships,rotation,carrier / S1,Feeder,1,A > B,X / S2,Feeder,1,A > B,Y",
    },
}
DOUBT = "unknown column, ignored"


def doubtful_case(folder, **tables):
    return write_tables(folder, **SHUTTLE | {"ports": "port,colour / A,red / B, / C,"} | tables)


@pytest.mark.compiles
@pytest.mark.parametrize("command", CHANGING)
def test_every_output_records_changes_and_doubts(cli, tmp_path, command):
    case = doubtful_case(tmp_path / "case", **TABLES.get(command, {}))
    outputs = [f"--out={tmp_path / name}" for name in ("r.json", "r.html", "r.xlsx", "tables")]
    changes = ["--set", "closed_canals=suez", "--scale", "distances.distance=1.1"]
    done = cli(command, case, *ARGUMENTS.get(command, ()), *changes, *outputs)
    assert done.status == 0, done.err
    assert (done.out if command == "check" else done.err).count(DOUBT) == 1
    texts = [
        done.out + done.err,
        (tmp_path / "r.json").read_text(encoding="utf-8"),
        (tmp_path / "r.html").read_text(encoding="utf-8"),
        str([list(sheet.values) for sheet in openpyxl.load_workbook(tmp_path / "r.xlsx")]),
        "".join(file.read_text(encoding="utf-8") for file in (tmp_path / "tables").iterdir()),
    ]
    for text in texts:
        for wanted in ("set closed_canals=suez", "scale distances.distance=1.1", DOUBT):
            assert wanted in text


def test_changes_made_in_python_add_up_and_are_saved(six_ports, tmp_path):
    case = linerplan.change(six_ports, set={"ports.call_cost": 5000.0})
    plan = linerplan.solve(linerplan.change(case, scale={"demand.volume[1>*]": 2}))
    linerplan.write(plan, tmp_path / "plan.json")
    saved = linerplan.read_plan(tmp_path / "plan.json")
    assert saved.changes == ("set ports.call_cost=5000", "scale demand.volume[1>*]=2")
    (point,) = linerplan.sweep(case, {"demand.volume": ["x2"]}).points
    assert point.plan.changes == ("set ports.call_cost=5000", "scale demand.volume=2")


def test_check_repeats_the_doubts_of_a_case_already_read(tmp_path):
    with pytest.warns(linerplan.CaseWarning) as raised:
        case = linerplan.read_case(doubtful_case(tmp_path))
    assert [str(p) for p in linerplan.check(case).problems] == [str(w.message) for w in raised]


@pytest.mark.parametrize("form", [[], ["--json"]])
def test_a_closed_pipe_loses_no_message_and_no_file(tmp_path, form):
    reading, writing = os.pipe()
    os.close(reading)
    failing, good = tmp_path / "tables", tmp_path / "plan.json"
    script = (
        "import linerplan.report.write as w, linerplan.cli.main as m\n"
        "def full(*_): raise OSError(28, 'No space left')\n"
        "w.write_folder = full; m.main()"
    )
    arguments = ["solve", "example:six-ports", "--out", failing, "--out", good, *form]
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments],
        stdout=writing,
        stderr=subprocess.PIPE,
        text=True,
    )
    os.close(writing)
    assert (done.returncode, good.exists()) == (2, True)
    assert done.stderr.count("detour") == 1 and "No space left" in done.stderr
    assert "Broken" not in done.stderr


def test_a_table_longer_than_a_sheet_goes_on_in_the_next(six_ports, tmp_path, monkeypatch):
    monkeypatch.setattr(table_sheet, "SHEET_ROWS", 41)
    linerplan.write(linerplan.rank(six_ports, all=True), tmp_path / "all.xlsx")
    book = openpyxl.load_workbook(tmp_path / "all.xlsx")
    assert book.sheetnames == ["overview", "rotations", "rotations 2", "rotations 3"]
    sheets = book.worksheets[1:]
    assert [row[0] for sheet in sheets for row in list(sheet.values)[1:]] == list(range(1, 82))


def test_a_text_longer_than_a_cell_is_refused(six_ports, tmp_path):
    plan = replace(linerplan.solve(six_ports), case="x" * 40_000)
    with pytest.raises(linerplan.InputError, match="CSV files instead"):
        linerplan.write(plan, tmp_path / "plan.xlsx")


def test_check_keeps_a_long_list_to_a_screen_or_two(cli, tmp_path):
    lanes = " / ".join(["origin,destination,volume,rate", *["A,A,1,1"] * 300])
    done = cli("check", write_tables(tmp_path, **SHUTTLE | {"demand": lanes}))
    assert done.status == 2 and len(done.out.splitlines()) < 60


def test_a_sweep_of_fixed_rotations_speaks_of_profit_speed_and_blanks(cli, tmp_path):
    case = write_tables(tmp_path, **SHUTTLE)
    arguments = ("sweep", case, "--vary", "services.ships=2,")
    lines = cli(*arguments, exits=0).out.splitlines()
    assert lines[1] == "Profit runs from 176,000 to 183,000 USD a week over 2 values"
    assert "blank (chosen for you)" in lines[-1] and "20.0" in lines[-1]
    speeds = [point["speed"] for point in cli(*arguments, "--json").json["points"]]
    assert speeds == pytest.approx([2400 / (2 * 168 - 48), 2400 / (168 - 48)])


def test_each_split_of_an_alliance_has_its_own_tables(make_case):
    result = linerplan.alliance(make_case(**SHUTTLE | TABLES["alliance"]))
    unstable = replace(
        result,
        stable=False,
        carriers=tuple(replace(m, least_core=1, least_core_payment=1) for m in result.carriers),
        payments=(
            Payment(split="shapley", payer="X", payee="Y", amount=10),
            Payment(split="least_core", payer="Y", payee="X", amount=7),
        ),
    )
    tables = digest_of(unstable).tables
    assert [t.rows for t in tables if t.name == "payments"] == [[["X", "Y", 10]], [["Y", "X", 7]]]
    assert all(sum("payment" in c.name for c in table.columns) <= 1 for table in tables)
