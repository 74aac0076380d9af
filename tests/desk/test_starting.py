"""A case is started at the desk, and takes in schedules, bookings and tables."""

import io
import json
import shutil
from zipfile import ZipFile

import openpyxl
import pytest

import linerplan
from linerplan.desk.drafts import Drafts
from linerplan.desk.templates import blank_case, with_blank_table
from tests.support.cases import write_tables
from tests.support.desk import TUTORIAL, contents
from tests.support.untidy import untidy_workbook

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
PORTS = [["CNSHA"], ["SGSIN"]]
TRADE = {
    "demand": [["CNSHA", "SGSIN", "90", "800"]],
    "vessels": [["V", "900", "3", "9000", "10", "20", "18", "40"]],
    "settings": [["fuel_price", "500"]],
}
TYPED = {
    "corridor": ("solve", TRADE),
    "network": ("evaluate", TRADE | {"services": [["Loop", "V", "2", "CNSHA > SGSIN"]]}),
    "empties": ("reposition", {"forecast": [["2027-01-04", "CNSHA", "5", "9"]]}),
}
BOOKINGS = b"date,origin,destination,volume\n2027-01-04,CNSHA,SGSIN,7\n"


def take_in(desk, case, kind, files, **fields):
    return desk.upload(files, path=f"cases/{case}/import", kind=kind, **fields)


def step(desk, case, steps):
    revision = desk.get(f"cases/{case}").json["revision"]
    return desk.post(f"cases/{case}/step", revision=revision, steps=steps).json


def rows_of(draft):
    return {sheet["table"]: sheet["rows"] for sheet in draft["sheets"]}


@pytest.mark.parametrize("template", TYPED)
def test_a_template_is_ready_to_run_once_rows_are_typed_under_its_headers(desk, template):
    command, typed = TYPED[template]
    case = desk.post("new", name=f"A {template}", template=template).json["id"]
    tables = list(rows_of(desk.get(f"cases/{case}").json))
    for table, cells in (typed | {"ports": PORTS}).items():
        assert desk.edit(
            case, action="put", sheet=tables.index(table), row=1, column=0, cells=cells
        ).json
    findings = desk.get(f"cases/{case}/findings").json
    assert (findings["ok"], findings["command"]) == (True, command), findings["problems"]


@pytest.mark.parametrize("template", TYPED)
def test_every_header_of_a_template_or_an_added_table_is_one_of_ours(template):
    book = blank_case("Blank", template)
    for table in book.missing_tables:
        book = with_blank_table(book, table)
    for at, sheet in enumerate(book.sheets):
        guide, (header, *rows) = book.guide(at), sheet.texts
        assert (len(guide.columns), len(guide.rows)) == (len(header), len(rows)), sheet.table


def test_an_example_is_copied_under_a_name_that_no_other_case_has(desk):
    copy = desk.post("new", name=" Mine ", example="six-ports").json
    assert copy["name"] == "Mine"
    ports = linerplan.read_sheets("example:six-ports").sheets[0].texts
    assert rows_of(desk.get(f"cases/{copy['id']}").json)["ports"] == ports
    assert "at the desk already" in desk.post("new", name="Mine").error
    assert "has no name" in desk.post("new", name=" ").error
    assert "Template" in desk.post("new", name="Other", template="fleet").error


def test_the_tutorials_files_make_the_case_that_its_commands_make(desk, tmp_path):
    schedules, line = [TUTORIAL / "Europe.csv", TUTORIAL / "Baltic.csv"], tmp_path / "line"
    figures = list((TUTORIAL / "figures").iterdir())
    linerplan.import_schedules(schedules, line)
    linerplan.import_bookings(TUTORIAL / "bookings.csv", line)
    shutil.copy(TUTORIAL / "fleet.csv", line / "vessels.csv")
    shutil.copytree(TUTORIAL / "figures", line, dirs_exist_ok=True)

    assert desk.upload(contents(*schedules), only_a_case="true").json is None
    case = desk.upload(contents(*schedules), "line", "schedules").json["id"]
    assert take_in(desk, case, "bookings", contents(TUTORIAL / "bookings.csv")).json
    assert take_in(desk, case, "tables", contents(TUTORIAL / "fleet.csv", *figures)).json
    ZipFile(io.BytesIO(desk.get(f"cases/{case}/download").content)).extractall(
        tmp_path / "desk/line"
    )
    assert linerplan.read_case(tmp_path / "desk/line") == linerplan.read_case(line)

    tables, bookings, first = reports = desk.get(f"cases/{case}/imports").json
    assert ["vessels", "from fleet.csv"] in tables["facts"]
    assert [row[1] for row in bookings["tables"][0]["rows"]] == [248, 7, 1, 240]
    assert "CARTAGENA" in first["warnings"][1]
    assert str(desk.folder) not in json.dumps(reports)


def test_a_workbook_takes_in_priced_bookings_and_a_table_and_each_is_undone(desk, tmp_path):
    original = untidy_workbook(tmp_path / "takes-in.xlsx")
    case = desk.upload(contents(original)).json["id"]
    before = rows_of(desk.get(f"cases/{case}").json)
    rates = {"rates.csv": b"origin,destination,rate\nCNSHA,SGSIN,640\n"}
    booked = rows_of(take_in(desk, case, "bookings", {"b.csv": BOOKINGS}, rates=rates).json)
    assert [row[:4] for row in booked["demand"][1:]] == [["CNSHA", "SGSIN", "7", "640"]]
    assert desk.edit(case, action="add_table", table="links", usual_columns=True).json
    ships = {"ours.tsv": "vessel\tcapacity\nMöwe\t1200\n".encode("cp1252")}
    last = rows_of(take_in(desk, case, "tables", ships, tables='{"ours.tsv": "vessels"}').json)
    assert list(last) == [*before, "links"]
    assert "1252" in desk.get(f"cases/{case}/imports").json[0]["warnings"][0]
    workbook = openpyxl.load_workbook(io.BytesIO(desk.get(f"cases/{case}/download").content))
    assert list(workbook["vessels"].values) == [("vessel", "capacity"), ("Möwe", 1200)]

    reopened = Drafts(desk.folder / "cases")[case].now()[1]
    assert {sheet.table: sheet.texts for sheet in reopened.sheets} == last
    assert rows_of(step(desk, case, -2)) == booked
    assert rows_of(step(desk, case, 2)) == last
    assert (rows_of(undone := step(desk, case, -3)), undone["imports"]) == (before, 0)
    assert desk.get(f"cases/{case}/download").content == original.read_bytes()
    assert "ports" not in rows_of(desk.edit(case, action="delete_table", sheet=0).json)
    assert list((desk.folder / "cases" / case / "imports").iterdir()) == []


def test_a_folder_takes_in_a_workbooks_tables_in_place_of_their_synonyms(tmp_path):
    folder = write_tables(tmp_path / "case", ports="port / A", lanes="from,to,volume / A,A,1")
    workbook = untidy_workbook(tmp_path / "loop.xlsx")
    book, sources, _ = linerplan.read_sheets(folder).with_files({workbook: None})
    assert sources["demand"] == "loop.xlsx, sheet Lanes"
    assert "lanes.csv" not in book.files()
    assert (
        linerplan.read_case(book.save(tmp_path / "copy")).demand
        == linerplan.read_case(workbook).demand
    )


@pytest.mark.parametrize(
    ("kind", "files", "fault"),
    [
        ("tables", {"ours.csv": b"a,b\n"}, "ours.csv: its name is not that of a table"),
        ("tables", {"ports.csv": b""}, "ports.csv: it is empty"),
        ("tables", {"ports.pdf": b"%PDF"}, "ports.pdf: tables are not read in this form"),
        ("tables", {"fleet.csv": b"a\n", "vessels.csv": b"a\n"}, "are both the table vessels"),
        ("tables", {}, "no file is given"),
        ("bookings", {"b.csv": b"what,ever\n1,2\n"}, "b.csv"),
        ("schedules", {"reply.json": b"{"}, "reply.json"),
        ("minutes", {"ports.csv": b"port\n"}, "Kind"),
    ],
)
def test_an_import_that_fails_says_why_and_changes_nothing(desk, kind, files, fault):
    case = desk.upload({"ports.csv": b"port\nCNSHA\nSGSIN\n"}, "unchanged").json["id"]
    error = take_in(desk, case, kind, files).error
    assert (fault in error, str(desk.folder) in error) == (True, False), error
    assert desk.get(f"cases/{case}").json["revision"] == 0


def test_the_only_table_is_not_deleted(desk):
    case = desk.upload({"ports.csv": b"port\nCNSHA\n"}, "one table").json["id"]
    assert "needs a table" in desk.edit(case, action="delete_table", sheet=0).error


def test_the_edits_that_an_earlier_desk_kept_fall_in_the_same_cells(tmp_path):
    write_tables(tmp_path / "old" / "original" / "line", ports="port / CNSHA")
    edits = [
        {"action": "add_table", "table": "links"},
        {"action": "put", "sheet": 1, "row": 0, "column": 4, "cells": [["days"]]},
    ]
    record = {
        "name": "line", "path": "line", "used": 0, "encoding": None, "decimal": None,
        "edits": edits, "undone": [], "revision": 2,
    }  # fmt: skip
    (tmp_path / "old" / "case.json").write_text(json.dumps(record))
    draft = Drafts(tmp_path)["old"]
    assert draft.now()[1].sheets[1].texts == [["origin", "destination", "link", "box_type", "days"]]
    assert draft.summary()["imports"] == 0
