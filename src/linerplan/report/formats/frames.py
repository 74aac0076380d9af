"""The tables of a case or a result as data frames, in which each column has one type."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

import narwhals.stable.v2 as nw

from linerplan.case.columns import Assumed
from linerplan.case.columns import Column as CaseColumn
from linerplan.case.schema import SETTINGS, TABLES, Case
from linerplan.case.targets import rows_of
from linerplan.errors import refuse, suggest
from linerplan.files.output.write_case import cell_of, header_of
from linerplan.files.tables.meanings import lasting_meanings
from linerplan.plan.result import Result
from linerplan.report.registry import tables_of
from linerplan.report.tables import Table

_LIBRARIES = ("pandas", "polars")
Typed = tuple[str, list[Any], Any]
"""A column's name, values and type."""


def frame_library(name: str | None) -> ModuleType:
    """The library of that name, or else pandas if it is installed. Polars always is."""
    if name is None:
        name = "pandas" if find_spec("pandas") else "polars"
    if (name := str(name).casefold()) not in _LIBRARIES:
        raise refuse(f"'{name}' is not a library of frames", suggest(name, _LIBRARIES))
    try:
        return import_module(name)
    except ImportError:
        raise refuse(f"{name} is not installed", f"Install it: pip install {name}.") from None


def case_frames(case: Case, library: ModuleType) -> dict[str, Any]:
    frames, case = {}, replace(case, headers=lasting_meanings(case))
    for name, table in TABLES.items():
        # The default corridor is no row of services, and must not come back as one.
        rows = case.services if name == "services" else rows_of(case, name)
        columns = SETTINGS if name == "settings" else table.columns
        frames[name] = _frame([_case_column(case, c, rows) for c in columns.values()], library)
    return frames


def result_frames(result: Result, library: ModuleType) -> dict[str, Any]:
    return {
        table.name: _frame(list(_result_columns(table)), library) for table in tables_of(result)
    }


def _case_column(case: Case, column: CaseColumn, rows: Sequence[Any]) -> Typed:
    values = [getattr(row, column.name) for row in rows]
    if column.kind == "yes/no":
        return column.name, values, nw.Boolean
    if not (case.calls or column.takes_zones):  # With nothing to give way to, a default is shown.
        values = [float(x) if isinstance(x, Assumed) else x for x in values]
    cells = [cell_of(column, value) for value in values]
    is_days = column.kind == "time" and {x.kind for x in values if x} == {"day"}
    if is_days or (column.numeric and not any(isinstance(x, str) for x in cells)):
        return _numbers(header_of(column, rows), cells, whole=column.kind == "whole")
    return header_of(column, rows), [None if x is None else str(x) for x in cells], nw.String


def _result_columns(table: Table) -> Iterator[Typed]:
    """Where a column mixes figures and words, as a summary does, the words get one of their own."""
    for i, column in enumerate(table.columns):
        values = [None if row[i] == "" else row[i] for row in table.rows]
        words = [x if isinstance(x, str) else None for x in values]
        figures = [None if isinstance(x, str) else x for x in values]
        if all(x is None for x in figures) and (not column.is_figure or any(words)):
            yield column.name, words, nw.String
            continue
        yield _numbers(
            column.name, figures, whole=column.name in ("rank", "call", "calls", "ships")
        )
        if any(words):
            yield f"{column.name}_text", words, nw.String


def _numbers(name: str, values: list[Any], *, whole: bool) -> Typed:
    """pandas has no blank among plain integers."""
    if whole and all(isinstance(x, int) for x in values):
        return name, values, nw.Int64
    return name, [None if x is None else float(x) for x in values], nw.Float64


def _frame(columns: list[Typed], library: ModuleType) -> Any:
    series: dict[str, Any] = {}
    for name, values, dtype in columns:
        while name in series:  # A matrix is headed by port ids, which may be any word.
            name += "_"
        series[name] = nw.new_series(name, values, dtype, backend=library).to_native()
    return library.DataFrame(series)
