"""Frames in and out, saved cases, and results in a notebook."""

import subprocess
import sys
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pytest

import linerplan
from linerplan.files.containers.sources import example_names
from tests.support.cases import ROOT, awkward_case, write_tables
from tests.support.shuttle import SHUTTLE

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
either = pytest.mark.parametrize("library", [pd, pl], ids=["pandas", "polars"])
LANE = {"origin": ["A"], "destination": ["B"], "volume": [10], "rate": [100]}
PORTS = {"port": ["A", "B"]}


@either
def test_frames_read_as_the_same_files_do(library, tmp_path):
    files = write_tables(
        tmp_path,
        ports="port,lease_cost,call / 1,0.1,required / 2,,required",
        demand="POL,POD,TEU,rate,required / 1,2,10,99.5,yes / 2,1,5,,",
        distances="from,to,Distance (km) / 1,2,1852",
        settings="setting,value / closed_canals,suez kiel / rate_per_mile,2",
    )
    ports = library.DataFrame(
        {"port": [1, 2], "lease_cost": np.array([0.1, np.nan], "float32"), "call": ["required"] * 2}
    )
    ports = (
        ports.astype({"call": "category"})
        if library is pd
        else ports.cast({"call": pl.Categorical}).lazy()
    )
    case = linerplan.from_frames(
        ports=ports,
        demand=library.DataFrame(
            {
                "POL": [1.0, 2.0],
                "POD": [2, 1],
                "TEU": [10, 5],
                "rate": [99.5, None],
                "required": [True, None],
            }
        ),
        distances=library.DataFrame({"from": [1], "to": [2], "Distance (km)": [1852]}),
        settings={
            "closed_canals": ["suez", "kiel"],
            "rate_per_mile": np.int64(2),
            "fuel_price": pd.NA,
        },
    )
    assert case == linerplan.read_case(files)
    assert (case.distances[0].distance, case.ports[0].lease_cost) == (1000, 0.1)


@either
def test_errors_name_the_table_row_and_column(library):
    demand = {"origin": ["A", "A"], "destination": ["B", "X"], "volume": [-1, 3]}
    with pytest.raises(linerplan.InputError) as caught:
        linerplan.from_frames(
            ports=library.DataFrame(PORTS), demand=library.DataFrame(demand), vessels="v.csv"
        )
    places = {(p.file, p.row, p.column) for p in caught.value.problems if p.is_error}
    assert places == {
        ("demand", 1, "volume"),
        ("demand", 2, "destination"),
        ("vessels", None, None),
    }


def test_an_index_counts_only_where_it_holds_ids():
    ports, demand = pd.DataFrame({**PORTS, "load_cost": [1, 2]}), pd.DataFrame(LANE)
    plain = linerplan.from_frames(ports=ports, demand=demand)
    by_lane = demand.set_index(["origin", "destination"])
    for other_ports, other_demand in (
        (ports.set_index("port"), by_lane),
        (ports.set_index("port", drop=False), by_lane.rename_axis([None, None])),
        (ports.set_index("port").rename_axis(None), demand.set_axis([7])),
        (ports.set_axis([5, 3]), demand),
    ):
        assert linerplan.from_frames(ports=other_ports, demand=other_demand) == plain
    for matrix in (
        pd.DataFrame([[0, 10], [0, 0]], index=["A", "B"], columns=["A", "B"]),
        pd.DataFrame(
            [[0, 0], [10, 0]], index=pd.Index(["A", "B"], name="destination"), columns=["A", "B"]
        ),
    ):
        (lane,) = linerplan.from_frames(ports=ports, demand=matrix).demand
        assert (lane.origin, lane.destination, lane.volume) == ("A", "B", 10)
    with pytest.raises(linerplan.InputError, match="ports, column port: the column is missing"):
        linerplan.from_frames(ports=ports[["load_cost"]], demand=demand)


@either
@pytest.mark.parametrize(("zone", "local"), [(None, "10:00"), (ZoneInfo("Europe/Paris"), "17:00")])
def test_timestamps_in_calls(library, zone, local):
    case = linerplan.from_frames(
        ports=library.DataFrame({**PORTS, "utc_offset": [8, 0]}),
        demand=library.DataFrame(LANE),
        vessels=library.DataFrame({"vessel": ["V"], "capacity": [100]}),
        calls=library.DataFrame({**PORTS, "ETB": [datetime(2027, 1, 6, 10, tzinfo=zone), None]}),
    )
    assert [str(call.arrive) for call in case.calls] == [f"2027-01-06 {local}", "None"]


@pytest.mark.parametrize("name", example_names())
def test_every_example_comes_back_from_frames(name):
    case = linerplan.read_case(f"example:{name}")
    for library in ("pandas", "polars"):
        assert linerplan.from_frames(**linerplan.to_frames(case, library)) == case


@either
def test_a_results_figures_stay_numbers(library, tmp_path):
    plan = linerplan.solve(write_tables(tmp_path, **SHUTTLE))
    frames = linerplan.to_frames(plan, library.__name__)
    assert isinstance(frames["cargo"], library.DataFrame)
    assert frames["cargo"]["revenue"].sum() == 200_000
    assert frames["rejected"]["volume"].sum() == 0
    summary = frames["summary"]
    at = list(summary["item"]).index
    assert summary["value"][at("profit")] == 200_000 - 100 * 100 - 7 * 1000
    assert summary["value_text"][at("status")] == "optimal"


def test_the_manuals_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    exec(page.partition("```py\n")[2].partition("```")[0], {})
    assert [lane.rate for lane in linerplan.read_case("cheaper.xlsx").demand] == [540, 250]


def test_a_missing_library_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(linerplan.InputError, match="pip install pandas"):
        linerplan.to_frames("example:six-ports", "pandas")
    assert isinstance(linerplan.to_frames("example:six-ports")["ports"], pl.DataFrame)


def test_importing_loads_no_library_of_frames():
    script = "import linerplan, sys; linerplan.from_frames; print({'pandas', 'polars', 'narwhals'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


@pytest.mark.parametrize("name", ["saved", "saved.xlsx"])
def test_a_changed_case_reads_back_equal_and_replaces_nothing(name, tmp_path):
    tables = SHUTTLE | {
        "ports": "port,kind,transship_cost / A,,0 / B,,5 / C,depot,",
        "demand": "origin,destination,volume,rate,contract,weight / A,C,100,2000,=ACME,12.345",
        "box_types": "box_type,reefer,weight,tare / 007,yes,20,3",
        "links": "origin,destination,link,cost,days / B,C,rail,70,1.5",
        "calls": "service,port,arrive / S1,A,Wed 10:00 / S1,B,",
        "port_boxes": "port,lease_cost / A,9",
        "headers": "table,header,column / bookings,Von,origin",
        "scenarios": "scenario,probability,target,factor / low,1,demand.rate[=ACME],0.5",
        "voyages": "ship,port,date,room / =Ada,A,4 Jan 2027,9",
        "aboard": "ship,empties / =Ada,2",
        "forecast": "date,week,port,need / 2027-01-05,,A,1.5 / ,2027-W02,C,7",
    }
    values = {"demand.rate": 0.1 + 0.2, "ports.call_cost": 1.234, "carbon_price": 100 / 3}
    case = linerplan.change(write_tables(tmp_path / "case", **tables), set=values)
    linerplan.write(case, tmp_path / name)
    assert linerplan.read_case(tmp_path / name) == case
    assert all(len(frame) for frame in linerplan.to_frames(tmp_path / name).values())
    with pytest.raises(linerplan.InputError, match="already exists"):
        linerplan.write(case, tmp_path / name)
    with pytest.warns(linerplan.CaseWarning, match="no longer apply"):
        linerplan.write(
            linerplan.change(case, set={"services.rotation": "A > B > A > B"}), tmp_path / "turned"
        )
    assert linerplan.read_case(tmp_path / "turned").services[0].rotation == ("A", "B") * 2


def test_results_show_in_a_notebook_with_text_as_text(tmp_path):
    case = awkward_case(tmp_path)
    plan = linerplan.solve(case)
    assert f"{plan.profit:,.0f}" in plan._repr_html_()
    for result in (plan, linerplan.check(case), linerplan.rank(case, 2)):
        html = result._repr_html_()
        assert "&lt;script&gt;" in html
        assert not any(bad in html for bad in ("<script", "<style", "<b>", "<i>", "\x1b"))
