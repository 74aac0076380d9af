"""A linear model that maximises profit, built a block of arrays at a time."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from linerplan.arrays import Floats, Ints

Shape = int | tuple[int, ...]
Kind = Literal["real", "boxes", "integer"]
"""`boxes` are real too, unless a solver is asked for whole boxes."""


@dataclass(frozen=True)
class Arrays:
    """Some last columns of a model, by column."""

    profit: Floats
    lower: Floats
    upper: Floats
    start: Ints
    row: Ints
    value: Floats


def _spread(value: ArrayLike, like: Ints) -> Floats:
    out = np.empty(like.shape)
    out[...] = value
    return out.ravel()


def _numbered(first: int, shape: Shape) -> Ints:
    count = math.prod(shape) if isinstance(shape, tuple) else shape
    return np.arange(first, first + count).reshape(shape)


def _join(parts: list[Floats]) -> Floats:
    return np.concatenate([np.zeros(0), *parts])


class Model:
    def __init__(self) -> None:
        self.column_count = self.row_count = 0
        self.offset = 0.0
        self._profit: list[Floats] = []
        self._extra: list[tuple[Ints, Floats]] = []
        self._lower: list[Floats] = []
        self._upper: list[Floats] = []
        self._row_lower: list[Floats] = []
        self._row_upper: list[Floats] = []
        self._entries: list[tuple[Ints, Ints, Floats]] = []
        self._of_kind: dict[Kind, list[Ints]] = {"real": [], "boxes": [], "integer": []}

    def variables(
        self,
        shape: Shape,
        profit: ArrayLike = 0.0,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        kind: Kind = "real",
    ) -> Ints:
        columns = _numbered(self.column_count, shape)
        self.column_count += columns.size
        self._profit.append(_spread(profit, columns))
        self._lower.append(_spread(lower, columns))
        self._upper.append(_spread(upper, columns))
        self._of_kind[kind].append(columns.ravel())
        return columns

    def constraints(
        self, shape: Shape, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> Ints:
        rows = _numbered(self.row_count, shape)
        self.row_count += rows.size
        self._row_lower.append(_spread(lower, rows))
        self._row_upper.append(_spread(upper, rows))
        return rows

    def equations(self, shape: Shape, value: ArrayLike = 0.0) -> Ints:
        return self.constraints(shape, value, value)

    def add(self, rows: ArrayLike, columns: ArrayLike, value: ArrayLike = 1.0) -> None:
        """Add terms to rows. The arguments broadcast, and repeated terms add up."""
        shape = np.broadcast(rows, columns, value).shape
        r, c, v = np.empty(shape, np.int64), np.empty(shape, np.int64), np.empty(shape)
        r[...], c[...], v[...] = rows, columns, value
        self._entries.append((r.ravel(), c.ravel(), v.ravel()))

    def at_most(self, columns: Ints, most: ArrayLike, switch: Ints) -> Ints:
        """Rows that say: column <= most * switch."""
        rows = self.constraints(columns.shape, upper=0)
        self.add(rows, columns)
        self.add(rows, switch, -np.asarray(most))
        return rows

    def earn(self, columns: Ints, profit: ArrayLike) -> None:
        """Add to the profit of columns that exist."""
        self._extra.append((columns.ravel(), _spread(profit, columns)))

    @contextmanager
    def weighted(self, weight: float) -> Iterator[None]:
        """All that the columns and constants added meanwhile earn counts by this weight."""
        first, offset = self.column_count, self.offset
        yield
        self.earn(np.arange(first, self.column_count), (weight - 1) * self.profits()[first:])
        self.offset = offset + weight * (self.offset - offset)

    def make_integer(self, columns: Ints) -> None:
        self._of_kind["integer"].append(columns.ravel())

    def columns_of(self, kind: Kind) -> Ints:
        return np.concatenate([np.zeros(0, np.int64), *self._of_kind[kind]])

    def row_bounds(self) -> tuple[Floats, Floats]:
        return _join(self._row_lower), _join(self._row_upper)

    @property
    def mark(self) -> tuple[int, int]:
        """The present end of the model, from which `arrays` can later go on."""
        return self.column_count, len(self._entries)

    def profits(self) -> Floats:
        profit = _join(self._profit)
        for columns, amount in self._extra:
            np.add.at(profit, columns, amount)
        return profit

    def arrays(self, since: tuple[int, int] = (0, 0)) -> Arrays:
        first, entries = since[0], self._entries[since[1] :]
        profit = self.profits()
        rows, columns = (
            np.concatenate([np.zeros(0, np.int64), *(entry[i] for entry in entries)])
            for i in range(2)
        )
        values = _join([entry[2] for entry in entries])
        height = max(self.row_count, 1)
        cells, place = np.unique(columns * height + rows, return_inverse=True)
        sums = np.bincount(place, values, len(cells)).astype(float)
        cells, sums = cells[sums != 0], sums[sums != 0]
        start = np.searchsorted(cells // height, np.arange(first, self.column_count + 1))
        lower, upper = _join(self._lower), _join(self._upper)
        return Arrays(profit[first:], lower[first:], upper[first:], start, cells % height, sums)
