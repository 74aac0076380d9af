"""Whatever linerplan saves, it opens; and what it could not open, it does not save."""

from dataclasses import replace
from zipfile import ZipFile

import pytest

import linerplan
from linerplan.case.schema import TABLES
from linerplan.files.containers import text

DATED = {
    "ports": "port,stock,shortage_cost,lease_cost / A,0,500,100",
    "forecast": "date,port,need / 2027-01-04,A,1",
    "settings": "setting,value / start_date,2027-01-04 / horizon_days,3",
}


@pytest.fixture(scope="module")
def plan(six_ports):
    return linerplan.solve(six_ports)


def test_a_saved_plan_may_be_larger_than_any_input(
    six_ports, plan, make_case, tmp_path, monkeypatch
):
    dated = make_case(**DATED)
    linerplan.write(plan, weekly := tmp_path / "weekly.json")
    linerplan.write(orders := linerplan.reposition(dated), previous := tmp_path / "dated.json")
    monkeypatch.setattr(text.read_bytes, "__defaults__", (10,))
    with pytest.raises(linerplan.InputError, match="the limit is"):
        linerplan.read_case("example:six-ports")
    assert linerplan.read_plan(weekly).profit == plan.profit
    assert linerplan.evaluate(six_ports, services=weekly).profit == plan.profit
    assert linerplan.reposition(dated, previous=previous).cost == orders.cost


def test_only_the_sheets_that_are_read_count_against_a_workbook(
    six_ports, plan, tmp_path, monkeypatch
):
    linerplan.write(plan, book := tmp_path / "plan.xlsx")
    with ZipFile(book) as archive:
        sizes = {part.filename: part.file_size for part in archive.infolist()}
    monkeypatch.setattr(
        "linerplan.files.containers.workbook.MOST_UNPACKED", sum(sizes.values()) - 1
    )
    assert linerplan.evaluate(six_ports, services=book).profit == plan.profit
    shared = sum(size for name, size in sizes.items() if "worksheets/" not in name)
    monkeypatch.setattr("linerplan.files.containers.workbook.MOST_UNPACKED", shared + 1)
    with pytest.raises(linerplan.InputError, match="too large"):
        linerplan.evaluate(six_ports, services=book)


@pytest.mark.parametrize(
    ("name", "limit"),
    [("case", "MOST_BYTES"), ("case", "MOST_CELLS"), ("case.xlsx", "MOST_UNPACKED")],
)
def test_a_case_beyond_the_readers_limits_is_not_written(tmp_path, monkeypatch, name, limit):
    monkeypatch.setattr(f"linerplan.files.output.write_case.{limit}", 20)
    with pytest.raises(linerplan.InputError, match="too large to be read again"):
        linerplan.new(tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_case_with_too_many_rows_is_not_written(six_ports, tmp_path):
    ports = six_ports.ports[:1] * (TABLES["ports"].most_rows + 1)
    with pytest.raises(linerplan.InputError, match="2,001 rows of ports"):
        linerplan.write(replace(six_ports, ports=ports), tmp_path / "case")


def test_an_alliance_opens_as_its_pooled_plan(make_case, tmp_path):
    case = make_case(
        ports="port,lease_cost / A,40 / B,40",
        distances="origin,destination,distance / A,B,300",
        demand="origin,destination,carrier,volume,rate / A,B,Amber,90,900 / B,A,Blue,50,700",
        services="service,carrier,rotation / S,Amber,A > B / T,Blue,A > B",
    )
    linerplan.write(result := linerplan.alliance(case), saved := tmp_path / "alliance.json")
    assert linerplan.read_plan(saved).profit == result.pooled
    assert linerplan.evaluate(case, services=saved).profit == result.pooled
