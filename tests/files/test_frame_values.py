"""The kinds of value that frames hold and files do not: periods, durations, lists and decimals."""

from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import linerplan
from linerplan.case.schema import TABLES
from linerplan.files.containers import frame_cells
from linerplan.files.frames import frame_grid

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
LANE = {"origin": ["A"], "destination": ["B"], "volume": [10], "rate": [100]}
PORTS = {"port": ["A", "B"]}
VESSELS = {"vessel": ["V"], "capacity": [100]}


@pytest.fixture(params=["pandas", "polars", "pyarrow", "pandas on pyarrow"])
def frame(request):
    if "pyarrow" not in request.param:
        return {"pandas": pd.DataFrame, "polars": pl.DataFrame}[request.param]
    if request.param == "pyarrow":
        return pa.table
    return lambda columns: pa.table(columns).to_pandas(types_mapper=pd.ArrowDtype)


def read(**tables):
    plain = {"ports": pd.DataFrame(PORTS), "demand": pd.DataFrame(LANE)}
    return linerplan.from_frames(**plain | tables)


def hours(count):
    return timedelta(hours=count)


def test_durations_take_their_columns_unit(frame):
    times = {"stay_hours": [hours(36), None], "lease_days": [hours(48), None]}
    case = read(
        ports=frame(PORTS | times | {"transship_cost": [0, 0]}),
        vessels=frame(VESSELS | {"min_speed": [10], "max_speed": [20]}),
        distances=frame({"from": ["A"], "to": ["B"], "distance": [100]}),
        demand=frame(LANE | {"max_transit_days": [hours(252)]}),
        links=frame({"from": ["A"], "to": ["B"], "cost": [1], "Transit time (hours)": [hours(8)]}),
        settings=frame({"setting": ["suez_hours", "horizon_days"], "value": [hours(24)] * 2}),
    )
    assert [port.stay_hours for port in case.ports] == [36, 24]
    assert (case.ports[0].lease_days, case.demand[0].max_transit_days) == (2, 10.5)
    assert case.links[0].days == pytest.approx(1 / 3)
    assert (case.settings.suez_hours, case.settings.horizon_days) == (24, 1)


def test_durations_among_settings():
    given = {"suez_hours": np.timedelta64(90, "m"), "horizon_days": pd.Timedelta(weeks=2)}
    given |= {"kiel_hours": np.timedelta64(3600 * 10**9, "ns"), "panama_hours": pd.NaT}
    settings = read(settings=given).settings
    assert (settings.suez_hours, settings.horizon_days, settings.kiel_hours) == (1.5, 14, 1)
    beside = pd.DataFrame({"setting": ["suez_hours"], "value": [hours(12)], "unit": ["days"]})
    assert read(settings=beside).settings.suez_hours == 12
    with pytest.raises(linerplan.InputError, match="no fixed length of time"):
        read(settings={"suez_hours": np.timedelta64(2, "M")})


def test_a_duration_is_no_price(frame):
    with pytest.raises(linerplan.InputError, match="column rate: the cell holds a length of time"):
        read(demand=frame(LANE | {"rate": [hours(3)]}))


@pytest.mark.parametrize(
    ("times", "arrivals"),
    [
        ({"arrive": [hours(6), hours(84)]}, ["0.25", "3.5"]),
        (
            {"ETA day": ["Mon", "Thu"], "ETA time": [hours(6), hours(12)]},
            ["Mon 06:00", "Thu 12:00"],
        ),
        ({"Day": ["Mon", "Thu"], "ETA": [hours(6), hours(12)]}, ["Mon 06:00", "Thu 12:00"]),
    ],
)
def test_durations_in_calls_are_day_numbers_or_clock_times(frame, times, arrivals):
    case = read(vessels=frame(VESSELS), calls=frame(PORTS | times))
    assert [str(call.arrive) for call in case.calls] == arrivals


@pytest.mark.parametrize(
    ("header", "frequency", "day", "week"),
    [
        ("week", "W", None, date(2027, 1, 4)),
        ("date", "W", None, date(2027, 1, 4)),
        ("week ending", "W-SAT", None, date(2027, 1, 3)),
        ("date", "D", date(2027, 1, 6), None),
        ("date", "h", date(2027, 1, 6), None),
    ],
)
def test_periods_are_weeks_and_days(header, frequency, day, week):
    periods = pd.period_range("2027-01-06", periods=1, freq=frequency)
    forecast = pd.DataFrame({header: periods, "port": ["A"], "need": [7]})
    indexed = forecast.set_index(header)
    for given in (forecast, indexed, indexed.rename_axis(None)):
        (row,) = read(forecast=given).forecast
        assert (row.date, row.week) == (day, week)


@pytest.mark.parametrize("frequency", ["M", "Q", "2W"])
def test_a_longer_period_is_refused(frequency):
    periods = pd.period_range("2027-01-06", periods=1, freq=frequency)
    forecast = pd.DataFrame({"date": periods, "port": ["A"], "need": [7]})
    with pytest.raises(
        linerplan.InputError, match=r"days long\. Give the figures by day or by week"
    ):
        read(demand=None, forecast=forecast)


def test_a_null_in_a_list_is_no_port(frame):
    padded = read(services=frame({"service": ["S"], "rotation": [["A", "B", None]]}))
    assert padded.services[0].rotation == ("A", "B")
    with pytest.raises(linerplan.InputError, match="rotation: item 2 of the list is blank"):
        read(services=frame({"service": ["S"], "rotation": [["A", None, "B"]]}))


def test_decimals_are_numbers_and_long_ones_are_ids(frame):
    ids = [Decimal(2**53 + 1), Decimal(2)]
    case = read(
        ports=frame({"port": ids, "load_cost": [Decimal("0.10"), None]}),
        demand=frame(LANE | {"origin": ids[:1], "destination": ids[1:]}),
    )
    assert [(x.port, x.load_cost) for x in case.ports] == [(str(2**53 + 1), 0.1), ("2", 0)]


def test_categories_are_their_values():
    ports = pd.DataFrame(PORTS | {"stay_hours": [hours(5), None], "load_cost": [None, 2]})
    assert read(ports=ports.astype("category")) == read(ports=ports)


def test_pyarrow_tables_with_a_repeated_header_or_a_dictionary():
    ids = pa.array(["A", "B"]).dictionary_encode()
    assert read(ports=pa.table({"port": ids})) == read()
    twice = pa.table([ids, [1, 2], [3, 4]], names=["port", "load_cost", "load_cost"])
    with pytest.raises(linerplan.InputError, match="both the column load_cost"):
        read(ports=twice)


def test_values_that_are_equal_but_not_alike_stay_apart(frame):
    hour_twice = [
        datetime(2027, 10, 31, 2, 30, tzinfo=ZoneInfo("Europe/Paris"), fold=x) for x in (0, 1)
    ]
    grid = frame_grid("calls", frame({"eta": hour_twice}), TABLES["calls"], {})
    assert len({cells[0] for _, cells in grid.rows[1:]}) == 2
    mixed = frame_grid("ports", pd.DataFrame({"port": [1, True]}), TABLES["ports"], {})
    assert [type(cells[0]) for _, cells in mixed.rows[1:]] == [float, bool]


def test_a_grid_for_a_table_of_ones_own_heeds_the_meanings():
    table, meanings = replace(TABLES["links"], name="haulage"), {"lead": "days"}
    given = pd.DataFrame({"from": ["A"], "to": ["B"], "Lead": [hours(36)]})
    grid = frame_grid(
        "haulage", given.set_axis(pd.DatetimeIndex(["2027-01-06"], name="On")), table, meanings
    )
    (_, header), (_, cells) = grid.rows
    assert (header, grid.meanings) == (["On", "from", "to", "Lead"], meanings)
    assert [cells[0].text, *cells[1:]] == ["2027-01-06", "A", "B", 1.5]


def test_each_distinct_value_is_converted_once(frame, monkeypatch):
    seen = []
    monkeypatch.setattr(frame_cells, "plain_cell", lambda value: seen.append(value) or "x")
    given = frame({"port": ["A", "B"] * 50, "date": [datetime(2027, 1, 6)] * 100})
    frame_grid("forecast", given, TABLES["forecast"], {})
    assert seen == ["port", "A", "B", "date", date(2027, 1, 6)]
