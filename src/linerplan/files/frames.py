"""Data frames in: each becomes a grid, and is then read as a sheet is."""

import math
import re
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial
from numbers import Real
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
from narwhals.dependencies import is_pandas_like_dataframe, is_pandas_like_series

from linerplan.case.schema import SETTINGS, TABLES, Case
from linerplan.case.zone import offset_text
from linerplan.errors import InputError, Problem
from linerplan.files.grid import Broken, Cell, Grid, trimmed
from linerplan.files.headers import Headers
from linerplan.files.read import Reading, assemble, missing_tables
from linerplan.files.sources import named_sources, table_named
from linerplan.files.workbook import dated, plain_cell

Series = tuple[Cell, list[Cell]]
"""A column's header and its cells."""
_LARGEST_EXACT = 2**53


def read_frames(frames: Mapping[str, Any], name: str, decimal: str | None) -> Reading:
    problems: list[Problem] = []
    given = [(key, key, partial(_grid, key, x)) for key, x in frames.items() if x is not None]
    sources = named_sources(given, problems)
    for table in missing_tables(sources):
        problems.append(Problem(f"the table {table} is missing", f"Give {table}=frame."))
    return assemble(Case(name=name, ports=(), demand=()), sources, decimal, problems)


def _grid(label: str, frame: Any) -> Grid:
    """The header is row 0, so that messages count the frame's rows from 1."""
    table = table_named(label) or "calls"  # Any other table that is read is a schedule.
    if table == "settings" and (isinstance(frame, Mapping) or is_pandas_like_series(frame)):
        columns = _down([(_header(key), [_cell(x, str(key))]) for key, x in frame.items()])
    elif is_pandas_like_dataframe(frame):
        # narwhals refuses a repeated header, of which the reader has a better word to say.
        numbered = frame.set_axis([str(i) for i in range(frame.shape[1])], axis=1)
        columns = _columns(
            nw.from_native(numbered, eager_only=True),
            list(frame.columns),
            has_clocks=table == "calls",
        )
        columns = [*_index_columns(frame.index, table, columns), *columns]
    else:
        wrapped = nw.from_native(frame, pass_through=True)
        if isinstance(wrapped, nw.LazyFrame):
            wrapped = wrapped.collect()
        if not isinstance(wrapped, nw.DataFrame):
            fault = f"this is a {type(frame).__name__}, not a frame"
            raise InputError(Problem(fault, "Give a pandas or Polars DataFrame.", label))
        columns = _columns(wrapped, wrapped.columns, has_clocks=table == "calls")
    if table == "settings" and _is_one_row_of_settings(columns):
        columns = _down(columns)
    lines = zip(*([header, *cells] for header, cells in columns), strict=True)
    rows = [(number, trimmed(list(cells))) for number, cells in enumerate(lines)]
    return Grid(label, [row for row in rows if row[1]])


def _columns(frame: Any, headers: list[Any], *, has_clocks: bool) -> list[Series]:
    columns = []
    for header, series in zip(headers, frame.iter_columns(), strict=True):
        values, blanks = series.to_list(), series.is_null().to_list()
        if series.dtype == nw.Float32:
            values = [
                None if blank else np.float32(x) for x, blank in zip(values, blanks, strict=True)
            ]
        if not has_clocks:
            values = _as_days(values, blanks)
        name = str(header)
        cells = ["" if blank else _cell(x, name) for x, blank in zip(values, blanks, strict=True)]
        columns.append((_header(header), cells))
    return columns


def _as_days(values: list[Any], blanks: list[bool]) -> list[Any]:
    """A column of midnights holds dates, which its zone must not move."""
    pairs = list(zip(values, blanks, strict=True))
    if all(blank or (isinstance(x, datetime) and x.time() == time()) for x, blank in pairs):
        return [None if blank else x.date() for x, blank in pairs]
    return values


def _index_columns(index: Any, table: str, columns: list[Series]) -> list[Series]:
    """A named index is a column. An unnamed one counts only where it must hold the ids."""
    levels = index.to_frame(
        index=False, name=[str(i) for i in range(index.nlevels)] if index.nlevels > 1 else "0"
    )
    headers, reader = [header for header, _ in columns], Headers(TABLES[table].columns)
    found = _columns(
        nw.from_native(levels, eager_only=True), list(index.names), has_clocks=table == "calls"
    )
    if any(header != "" for header, _ in found):
        return [level for level in found if level[0] not in ("", *headers)]
    named = {known.name for header in headers if (known := reader.read(header))}
    keys = [key for key in TABLES[table].key if TABLES[table].columns[key].required]
    missing = [key for key in keys if key not in named]
    if missing == ["origin", "destination"] and len(found) == 1 and not named:
        return found  # The side of a matrix.
    is_row_count = found[0][1] == list(range(len(index)))
    if len(missing) != len(found) or is_row_count or table == "calls":
        return []
    return [(key, cells) for key, (_, cells) in zip(missing, found, strict=True)]


def _is_one_row_of_settings(columns: list[Series]) -> bool:
    names = Headers(SETTINGS)
    return any(len(cells) == 1 and names.read(header) for header, cells in columns)


def _down(settings: list[Series]) -> list[Series]:
    return [("setting", [name for name, _ in settings]), ("value", [x[0] for _, x in settings])]


def _header(name: Any) -> Cell:
    if isinstance(name, tuple):  # A header of several levels.
        return " ".join(str(part) for part in name if _header(part) != "")
    # This is what pandas calls a column whose header was blank.
    return "" if re.fullmatch(r"Unnamed: \d+\w*", str(name)) else _cell(name, "")


def _cell(value: Any, header: str) -> Cell:
    if isinstance(value, str | bool):
        return plain_cell(value)
    if isinstance(value, np.floating):
        value = float(str(value))  # So that a 32-bit 0.1 is not 0.100000001.
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, np.datetime64):
        return _cell(value.astype("datetime64[s]").item(), header)
    if isinstance(value, np.generic):
        return _cell(value.item(), header)
    if isinstance(value, int) and abs(value) > _LARGEST_EXACT:
        return str(value)
    if isinstance(value, Real | Decimal):
        return "" if math.isnan(value) else float(value)
    if isinstance(value, datetime):
        ahead = value.utcoffset()
        stamp = "" if ahead is None else offset_text(ahead / timedelta(hours=1))
        return dated(f"{value:%Y-%m-%d %H:%M:%S}{stamp}")
    if isinstance(value, date | time | timedelta):
        return plain_cell(value)
    if isinstance(value, list | tuple | np.ndarray):
        return (", " if "canal" in header.casefold() else " > ").join(map(str, value))
    return Broken(f"the cell holds a {type(value).__name__}", "Give a number or a text.")
