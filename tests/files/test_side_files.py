"""A file of the planner's own is not captured by a name that a table took later."""

import shutil

import pytest

import linerplan
from linerplan.case.schema import TABLES
from linerplan.files.read import read_tables
from tests.support.cases import SIX_PORTS, write_tables

BARE = {"ports": "port / A / B / C", "demand": "origin,destination,volume,rate / A,B,1,9"}
NOTES = (
    "port,calls last year / A,50 / B,12 / C,48",
    "name,built / Ada,2012",
    "date,who,subject / 2024-01-02,Anna,rates",
    "service,manager / AE1,Anna",
    "Ask Anna about these. / She knows more, as ever.",
    'a,b / "never closed,1 / y,2',
    "",
)
LATER_NAMES = (
    "calls", "links", "headers", "ships", "vessel classes", "rotations", "loops", "assumptions",
    "container types", "distance table", "cargo", "port list", "voyages", "aboard",
)  # fmt: skip


@pytest.mark.parametrize("name", LATER_NAMES)
def test_notes_under_a_later_name_change_nothing(tmp_path, name):
    without = read_tables(write_tables(tmp_path / "without", **BARE))
    for number, notes in enumerate(NOTES):
        reading = read_tables(write_tables(tmp_path / str(number), **BARE, **{name: notes}))
        errors = [p for p in reading.problems if p.is_error and p not in without.problems]
        assert not errors, notes
        assert all(getattr(reading.case, x) == getattr(without.case, x) for x in TABLES), notes
        assert not notes or any(p.file == f"{name}.csv" for p in reading.problems), notes


@pytest.mark.parametrize(
    ("name", "notes"),
    [("calls", "port,calls last year\n1,50\n3,12\n6,48\n"), ("ships", "name,built\nAda,2012\n")],
)
def test_the_papers_case_earns_the_same_beside_notes(tmp_path, name, notes):
    case = shutil.copytree(SIX_PORTS, tmp_path / "case")
    (case / f"{name}.csv").write_text(notes)
    with pytest.warns(linerplan.CaseWarning, match=f"{name}.csv.*passed over.*rename it"):
        assert linerplan.solve(case).profit == 1_119_400


@pytest.mark.parametrize(
    ("name", "text", "table", "rows"),
    [
        ("calls", "port / A / B", "calls", 2),
        ("calls", "port,terminal / A,East / B,West", "calls", 2),
        ("calls", "service,port,agent / S,A,Anna / S,B,Bob", "calls", 2),
        ("ships", "name,capacity,built / Ada,900,2012", "vessels", 1),
        ("loops", "service,rotation,manager / S,A>B,Anna", "services", 1),
        ("distance table", ",A,B / A,0,50 / B,50,0", "distances", 2),
    ],
)
def test_a_real_table_under_a_later_name_is_read(tmp_path, name, text, table, rows):
    case = read_tables(write_tables(tmp_path, **BARE, **{name: text})).case
    assert len(getattr(case, table)) == rows


@pytest.mark.parametrize(
    "tables",
    [
        {"vessels": "name,built / Ada,2012"},
        {"ships": "name,capacity / Ada,many"},
        {"calls": "harbour side,ETA,ETD / A,Mon,Tue / B,Thu,Fri"},
        {"calls": "port,built / X,1 / Y,2", "services": "service / S"},
    ],
)
def test_a_fault_in_what_is_plainly_the_table_is_an_error(tmp_path, tables):
    problems = read_tables(write_tables(tmp_path, **BARE, **tables)).problems
    assert any(p.is_error and p.file == f"{next(iter(tables))}.csv" for p in problems)


def test_calls_that_repeat_a_port_are_a_rotation_whatever_stands_beside_them(tmp_path):
    calls = "port,agent / A,Anna / B,Ben / C,Cleo / B,Ben"
    case = read_tables(write_tables(tmp_path, **BARE, calls=calls)).case
    assert case.services[0].rotation == ("A", "B", "C", "B")
