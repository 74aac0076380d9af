import csv
from pathlib import Path

import openpyxl
import pytest

import linerplan
from tests.support.cases import AWKWARD_NAMES, awkward_case


@pytest.fixture(scope="module")
def plan(six_ports):
    return linerplan.solve(six_ports)


def test_the_workbook_is_typed_and_adds_up(plan, tmp_path):
    linerplan.write(plan, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    *parts, profit = (row[1] for row in book["profit"].iter_rows(min_row=2))
    assert sum(cell.value for cell in parts) == profit.value == 1_119_400
    assert profit.number_format == "#,##0"
    assert [cell.value for cell in book["legs"][2][:4]] == ["Main", "1", "2", 50]


def test_names_stay_text_everywhere(cli, tmp_path):
    case = awkward_case(tmp_path / "case")
    done = cli(
        "solve", case, "--out", tmp_path / "plan.xlsx", "--out", tmp_path / "tables", exits=0
    )
    assert all(name in done.out for name in AWKWARD_NAMES[:-1])
    assert "\x1b" not in done.out + done.err
    cells = [
        cell
        for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx")
        for row in sheet
        for cell in row
    ]
    assert {cell.value for cell in cells} >= set(AWKWARD_NAMES[:-1])
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    with (tmp_path / "tables" / "port_balances.csv").open(encoding="utf-8-sig") as file:
        assert [row["port"] for row in csv.DictReader(file)][:2] == ["'=1+1", "<b>"]


@pytest.mark.parametrize("name", ["plan.xlsx", "tables/services.csv", "plan.json"])
def test_saved_services_can_be_evaluated_again(cli, tmp_path, name):
    case = awkward_case(tmp_path / "case")
    plan = cli("solve", case, "--json", "--out", tmp_path / Path(name).parts[0]).json
    again = cli("evaluate", case, "--services", tmp_path / name, "--json")
    assert (again.json["profit"], again.err) == (plan["profit"], "")


@pytest.mark.parametrize(
    ("case", "out", "fault"),
    [
        ("c.xlsx", "c.xlsx", "never overwritten"),
        ("c", "c", "holds other files"),
        ("c", ".", "holds other files"),
        ("c", "c/demand.xlsx", "never overwritten"),
    ],
)
def test_the_case_is_never_overwritten(cli, plan, tmp_path, case, out, fault):
    def files():
        return {file: file.read_bytes() for file in tmp_path.rglob("*") if file.is_file()}

    linerplan.new(tmp_path / case)
    before = files()
    assert cli("solve", tmp_path / case, "--out", tmp_path / out).status == 2
    with pytest.raises(linerplan.InputError, match=fault):
        linerplan.write(plan, tmp_path / out)
    assert files() == before


def test_a_plans_workbook_is_replaced_unless_it_has_gained_a_sheet(plan, tmp_path):
    linerplan.write(plan, path := tmp_path / "plan.xlsx")
    linerplan.write(plan, path)
    book = openpyxl.load_workbook(path)
    book.create_sheet("ports").append(["port"])
    book.save(path)
    with pytest.raises(linerplan.InputError, match="never overwritten"):
        linerplan.write(plan, path)


@pytest.mark.parametrize("name", ["plan.json", "tables"])
def test_a_failed_write_leaves_the_earlier_result(plan, six_ports, tmp_path, monkeypatch, name):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    linerplan.write(plan, tmp_path / name)
    linerplan.write(plan, tmp_path / name)
    before = {file: file.is_file() and file.read_bytes() for file in tmp_path.rglob("*")}
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(linerplan.InputError, match="No space left"):
        linerplan.write(linerplan.rank(six_ports, 1), tmp_path / name)
    assert {file: file.is_file() and file.read_bytes() for file in tmp_path.rglob("*")} == before


def test_a_network_is_summed_up_first(cli):
    lines = cli("evaluate", "example:network", exits=0).out.splitlines()
    assert "6 services" in lines[1]
    titles = [
        line
        for line in lines
        if line.startswith(("Services", "Boxes transshipped", "Fullest legs"))
    ]
    assert len(titles) == 3
    assert len(lines) < 130
