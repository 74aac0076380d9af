"""Each kind of result brings its own presentation, which is loaded only for it."""

import json
import pickle
import subprocess
import sys

import pytest

import linerplan
from linerplan.plan.result import Result
from linerplan.report.registry import presentation_of, table_names
from tests.support.cases import ROOT
from tests.support.results import KINDS, result_of

RELEASED = json.loads((ROOT / "tests/released/4557f8e/tables.json").read_text(encoding="utf-8"))


def last_line_of(script, *arguments):
    command = [sys.executable, "-c", script, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return done.stdout.splitlines()[-1]


@pytest.mark.parametrize("kind", KINDS)
def test_a_table_is_declared_under_its_own_name(kind):
    result = result_of(kind)
    made = {name: make(result) for name, make in presentation_of(result).tables.items()}
    assert [t.name for t in made.values() if t] == [name for name, t in made.items() if t]


def test_a_result_with_no_presentation_is_refused():
    with pytest.raises(TypeError, match="not a result of linerplan"):
        presentation_of(Result())


def test_a_folder_of_an_earlier_release_is_replaced_unless_it_has_gained_a_file(tmp_path):
    names = {name for tables in RELEASED.values() for name in tables["csv"]}
    assert names <= table_names()
    for name in (*names, "demand"):
        (tmp_path / f"{name}.csv").write_text("old")
    with pytest.raises(linerplan.InputError, match=r"other files \(demand.csv\)"):
        linerplan.write(result_of("rank"), tmp_path)
    (tmp_path / "demand.csv").unlink()
    linerplan.write(result_of("rank"), tmp_path)
    assert [file.name for file in tmp_path.iterdir()] == ["rotations.csv"]


def test_a_result_from_a_pickle_shows_in_a_new_notebook(tmp_path):
    (saved := tmp_path / "rank.pickle").write_bytes(pickle.dumps(result_of("rank")))
    script = "import pickle, sys; print(ascii(pickle.load(open(sys.argv[1], 'rb'))._repr_html_()))"
    assert last_line_of(script, saved) == ascii(result_of("rank")._repr_html_())


@pytest.mark.parametrize(
    ("form", "wanted"),
    [([], {"formats.terminal", "formats.fitting", "results.plan"}), (["--json"], set())],
)
def test_printing_a_plan_loads_no_other_format_and_no_other_kind(form, wanted):
    script = "import sys, linerplan.cli.main as m; m.run(sys.argv[1:]); print(*sys.modules)"
    loaded = last_line_of(script, "solve", "example:six-ports", *form).split()
    parts = [name.split(".")[2:4] for name in loaded if name.startswith("linerplan.report.")]
    assert {".".join(part) for part in parts if len(part) == 2} == wanted
    assert not {"jinja2", "altair", "xlsxwriter", "narwhals"} & set(loaded)
