"""The values in a data frame's column, as the cells of a grid."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial
from numbers import Real
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np

from linerplan.case.columns import as_text
from linerplan.case.zone import offset_text
from linerplan.files.containers.grid import Broken, Cell, Dated
from linerplan.files.containers.workbook import dated, plain_cell

_LARGEST_EXACT = 2**53
_TOLD_APART_BY_EQUALITY = (str, int, float, Decimal, date, datetime, timedelta)


@dataclass(frozen=True)
class Duration(Dated):
    """A length of time, which is a number only once its column's unit is known."""

    hours: float


def column_cells(series: Any, header: str, *, has_clocks: bool) -> list[Cell]:
    """Of a pandas or narwhals series. Values repeat heavily, so each distinct one is read once."""
    if isinstance(series, nw.Series):
        return _cells(series, header, has_clocks=has_clocks)
    try:
        # Mixed objects are left whole, since pandas takes True and 1 for one value.
        codes, distinct = (None, series) if series.dtype == object else series.factorize()
    except (NotImplementedError, TypeError):  # Nor can it tell lists apart.
        codes, distinct = None, series
    wrapped = nw.from_native(type(series)(distinct, dtype=series.dtype), series_only=True)
    cells = _cells(wrapped, header, has_clocks=has_clocks)
    # A null has the code -1, and so takes the blank at the end.
    return cells if codes is None else list(map([*cells, ""].__getitem__, codes.tolist()))


def _cells(series: Any, header: str, *, has_clocks: bool) -> list[Cell]:
    values = series.to_list()
    for row in np.flatnonzero(series.is_null().to_numpy()):
        values[row] = None
    read: Callable[[Any], Cell] = partial(cell_of, header=header)
    if series.dtype == nw.Float32:
        read = _single_precision
    elif not has_clocks and all(x is None or _is_midnight(x) for x in values):
        read = _day
    kinds = set(map(type, values)) - {type(None)}
    # One instant is the same value in every zone, but not the same cell.
    is_zoned = kinds == {datetime} and any(x and x.tzinfo for x in values)
    if is_zoned:
        keys = [x and (x, x.utcoffset()) for x in values]
    elif len(kinds) == 1 and kinds <= set(_TOLD_APART_BY_EQUALITY):
        keys = values
    else:
        return list(map(read, values))
    known = {key: read(x) for key, x in dict(zip(keys, values, strict=True)).items()}
    return list(map(known.__getitem__, keys))


def _single_precision(value: float | None) -> Cell:
    return "" if value is None else cell_of(np.float32(value))


def _is_midnight(value: Any) -> bool:
    return isinstance(value, datetime) and value.time() == time()


def _day(midnight: datetime | None) -> Cell:
    """A column of midnights holds dates, which its zone must not move."""
    return "" if midnight is None else plain_cell(midnight.date())


def cell_of(value: Any, header: str = "") -> Cell:
    if isinstance(value, str | bool):
        return plain_cell(value)
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, np.generic):
        return _numpy_cell(value)
    if isinstance(value, Real | Decimal):
        return _number(value)
    if isinstance(value, datetime):
        ahead = value.utcoffset()
        stamp = "" if ahead is None else offset_text(ahead / timedelta(hours=1))
        return dated(f"{value:%Y-%m-%d %H:%M:%S}{stamp}")
    if isinstance(value, timedelta):
        clock = plain_cell(value)
        assert isinstance(clock, Dated)
        fault, remedy = "the cell holds a length of time", "Give a number or a text."
        return Duration(fault, remedy, clock.text, value / timedelta(hours=1))
    if isinstance(value, date | time):
        return plain_cell(value)
    if type(value).__name__ == "Period":
        return _period(value)
    if type(value) in (list, tuple) or (isinstance(value, np.ndarray) and value.ndim == 1):
        return _listed(value, ", " if "canal" in header.casefold() else " > ")
    return Broken(f"the cell holds a {type(value).__name__}", "Give a number or a text.")


def _numpy_cell(value: "np.generic[Any]") -> Cell:
    if isinstance(value, np.floating):
        return _number(float(str(value)))  # So that a 32-bit 0.1 is not 0.100000001.
    if isinstance(value, np.datetime64):
        return cell_of(value.astype("datetime64[s]").item())
    if not isinstance(value, np.timedelta64):
        return cell_of(value.item())
    if np.datetime_data(value.dtype)[0] in ("Y", "M", "generic") and not np.isnat(value):
        return Broken(f"'{value}' is no fixed length of time", "Give it in days or hours.")
    return cell_of(value.astype("timedelta64[s]").item())


def _number(value: Real | Decimal | float) -> Cell:
    if isinstance(value, int | Decimal) and abs(float(value)) >= _LARGEST_EXACT:
        return str(value)  # An id, whose last digits a float would lose.
    return "" if math.isnan(value) else float(value)


def _period(period: Any) -> Cell:
    """A pandas period of a week is that week, and one of a day or less is its start."""
    start = period.start_time
    length = (period + 1).start_time - start
    if length == timedelta(weeks=1):
        return f"week starting {start:%Y-%m-%d}"
    if length <= timedelta(days=1):
        return cell_of(start.date() if length.days else start)
    fault = f"the period {period} is {length.days} days long"
    return Broken(fault, "Give the figures by day or by week.")


def _listed(items: Any, separator: str) -> Cell:
    """Nulls at the end only pad a list. One in the middle may be a port that was lost."""
    cells = [cell_of(item) for item in items]
    while cells and cells[-1] == "":
        cells.pop()
    texts = []
    for place, cell in enumerate(cells, 1):
        if isinstance(cell, Broken):
            return cell
        if cell == "":
            return Broken(f"item {place} of the list is blank", "Fill it in, or drop it.")
        texts.append(as_text(cell))
    return separator.join(texts)
