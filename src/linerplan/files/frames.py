"""Data frames in: each becomes a grid, and is then read as a sheet is."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import narwhals.stable.v2 as nw
from narwhals.dependencies import (
    is_pandas_like_dataframe,
    is_pandas_like_series,
    is_pyarrow_table,
)

from linerplan.case.schema import SETTINGS, TABLES, Case, Meaning, Table
from linerplan.errors import InputError, Problem
from linerplan.files.containers.frame_cells import cell_of, column_cells
from linerplan.files.containers.frame_durations import Series, with_durations_measured
from linerplan.files.containers.grid import Cell, Grid, trimmed
from linerplan.files.containers.sources import named_sources, table_named
from linerplan.files.own_columns import headers_grid, read_table
from linerplan.files.read import Reading, assemble, missing_tables
from linerplan.files.tables.headers import Headers
from linerplan.files.tables.meanings import meanings_for


def read_frames(frames: Mapping[str, Any], name: str, decimal: str | None) -> Reading:
    problems: list[Problem] = []
    rows: tuple[Meaning, ...] = ()

    def grid(key: str) -> Grid:
        table = table_named(key) or "calls"  # Any other table that is read is a schedule.
        return frame_grid(key, frames[key], TABLES[table], meanings_for(rows, table))

    given = [(key, key, partial(grid, key)) for key, frame in frames.items() if frame is not None]
    sources = named_sources(given, problems)
    # An index and a duration need their meanings before the case is read, which reports any fault.
    if "headers" in sources and (own := headers_grid(sources["headers"], [])):
        rows = read_table(own, "headers", Case(ports=(), demand=()), None)[0].content or ()
    for table in missing_tables(sources):
        problems.append(Problem(f"the table {table} is missing", f"Give {table}=frame."))
    return assemble(Case(name=name, ports=(), demand=()), sources, decimal, problems)


def frame_grid(label: str, frame: Any, table: Table, meanings: Mapping[str, str]) -> Grid:
    """The header is row 0, so that messages count the frame's rows from 1."""
    reader, has_clocks = Headers(table.columns, meanings=meanings), table.name == "calls"
    if table.name == "settings" and (isinstance(frame, Mapping) or is_pandas_like_series(frame)):
        columns = _down([(_header(key), [cell_of(x, str(key))]) for key, x in frame.items()])
    else:
        columns = [
            (_header(name), column_cells(series, str(name), has_clocks=has_clocks))
            for name, series in _named_series(label, frame)
        ]
    if is_pandas_like_dataframe(frame):
        columns = [*_index_columns(frame.index, table, reader, columns), *columns]
    if table.name == "settings" and _is_one_row_of_settings(columns, reader):
        columns = _down(columns)
    columns = with_durations_measured(columns, table, reader)
    lines = zip(*([header, *cells] for header, cells in columns), strict=True)
    rows = [(number, row) for number, cells in enumerate(lines) if (row := trimmed(list(cells)))]
    return Grid(label, rows, meanings=meanings)


def _named_series(label: str, frame: Any) -> list[tuple[Any, Any]]:
    """narwhals refuses a repeated header, of which the reader has a better word to say."""
    if is_pandas_like_dataframe(frame):
        return list(frame.items())
    if is_pyarrow_table(frame):
        named = zip(frame.column_names, frame.columns, strict=True)
        return [(name, nw.from_native(column, series_only=True)) for name, column in named]
    wrapped = nw.from_native(frame, pass_through=True)
    if isinstance(wrapped, nw.LazyFrame):
        wrapped = wrapped.collect()
    if not isinstance(wrapped, nw.DataFrame):
        fault = f"this is a {type(frame).__name__}, not a frame"
        raise InputError(Problem(fault, "Give a pandas or Polars DataFrame.", label))
    return [(series.name, series) for series in wrapped.iter_columns()]


def _index_columns(
    index: Any, table: Table, reader: Headers, columns: list[Series]
) -> list[Series]:
    """A named index is a column. An unnamed one counts only where it must hold the ids or dates."""

    def level(number: int) -> list[Cell]:
        series = index.get_level_values(number).to_series().reset_index(drop=True)
        return column_cells(series, str(series.name), has_clocks=table.name == "calls")

    headers, names = [header for header, _ in columns], list(map(_header, index.names))
    if any(name != "" for name in names):
        return [(name, level(i)) for i, name in enumerate(names) if name not in ("", *headers)]
    named = {known.name for header in headers if (known := reader.read(header))}
    is_of_dates = type(index).__name__ in ("DatetimeIndex", "PeriodIndex")
    if is_of_dates and "date" in table.columns and not named & {"date", "week"}:
        return [("date", level(0))]
    missing = [key for key in table.key if table.columns[key].required and key not in named]
    if missing == ["origin", "destination"] and len(names) == 1 and not named:
        return [("", level(0))]  # The side of a matrix.
    if len(missing) != len(names) or table.name == "calls" or level(0) == list(range(len(index))):
        return []
    return [(key, level(i)) for i, key in enumerate(missing)]


def _is_one_row_of_settings(columns: list[Series], reader: Headers) -> bool:
    """`unit` names a setting, but beside `setting` and `value` it heads their units."""
    if {"setting", "value"} <= {known.name for text, _ in columns if (known := reader.read(text))}:
        return False
    names = Headers(SETTINGS)
    return any(len(cells) == 1 and names.read(header) for header, cells in columns)


def _down(settings: list[Series]) -> list[Series]:
    return [("setting", [name for name, _ in settings]), ("value", [x[0] for _, x in settings])]


def _header(name: Any) -> Cell:
    if isinstance(name, tuple):  # A header of several levels.
        return " ".join(str(part) for part in name if _header(part) != "")
    # This is what pandas calls a column whose header was blank.
    return "" if re.fullmatch(r"Unnamed: \d+\w*", str(name)) else cell_of(name)
