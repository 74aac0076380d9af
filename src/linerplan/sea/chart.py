"""The passage that a vessel takes between each pair of ports."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from linerplan.arrays import Bools, Floats, Ints
from linerplan.case.columns import CANALS
from linerplan.case.schema import Case, Distance, Vessel
from linerplan.sea.positions import Point, locate


@dataclass(frozen=True)
class Chart:
    """Arrays by [from, to] port. A pair that cannot be sailed is infinitely far."""

    miles: Floats
    transits: Ints
    """By [canal, from, to]."""
    estimated: Bools

    def canals(self, origin: int, destination: int) -> tuple[str, ...]:
        return tuple(
            canal
            for k, canal in enumerate(CANALS)
            for _ in range(self.transits[k, origin, destination])
        )

    def fees(self, vessel: Vessel | None, origin: Ints, destination: Ints) -> Floats:
        per_transit = np.array([(vessel and vessel.fee(canal)) or 0.0 for canal in CANALS])
        return np.tensordot(per_transit, self.transits[:, origin, destination], 1)


@dataclass(frozen=True, eq=False)
class _Rows:
    """The distances table as a cache key that is compared by identity, not row by row."""

    rows: tuple[Distance, ...]

    def __hash__(self) -> int:
        return id(self.rows)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Rows) and other.rows is self.rows


def chart_for(case: Case, vessel: Vessel | None, avoid: frozenset[str] = frozenset()) -> Chart:
    """The shortest open passages that keep out of the canals in `avoid`."""
    closed = set(case.settings.closed_canals) & set(CANALS) | avoid | {"kiel"}
    if vessel:
        closed |= {canal for canal in CANALS if vessel.fee(canal) is None}
    if "_places" not in vars(case):
        vars(case)["_places"] = tuple((port.port, locate(port).point) for port in case.ports)
    draft = (vessel.draft or 0.0) if vessel and case.distances else 0.0
    return _chart(_Rows(case.distances), vars(case)["_places"], frozenset(closed), draft)


@lru_cache(maxsize=16)
def _chart(
    table: _Rows, places: tuple[tuple[str, Point | None], ...], closed: frozenset[str], draft: float
) -> Chart:
    chart, listed = _given(table.rows, [port for port, _ in places], closed, draft)
    placed = np.array([point is not None for _, point in places])
    chart.estimated[:] = ~listed & placed[:, None] & placed
    chained = ~listed & ~chart.estimated
    if chained.any():
        miles, transits = _chains(chart)
        chart.miles[chained], chart.transits[:, chained] = miles[chained], transits[:, chained]
    if chart.estimated.any():
        from linerplan.sea.routes import estimate

        miles, transits = estimate(tuple(point for _, point in places if point), closed)
        among_placed = chart.estimated[np.ix_(placed, placed)]
        chart.miles[chart.estimated] = miles[among_placed]
        chart.transits[:, chart.estimated] = transits[:, among_placed]
    return chart


def _given(
    rows: tuple[Distance, ...], ports: list[str], closed: frozenset[str], draft: float
) -> tuple[Chart, Bools]:
    """The shortest open row of each pair or of its reverse, and the pairs that have any row."""
    n, index = len(ports), {port: i for i, port in enumerate(ports)}
    best: dict[tuple[int, int], Distance | None] = {}
    for row in rows:
        pair = index[row.origin], index[row.destination]
        rival = best.setdefault(pair, None)
        is_open = (row.draft is None or row.draft >= draft) and closed.isdisjoint(row.canal)
        if is_open and (
            not rival or (row.distance, len(row.canal)) < (rival.distance, len(rival.canal))
        ):
            best[pair] = row
    miles, listed = np.full((n, n), np.inf), np.zeros((n, n), bool)
    transits = np.zeros((len(CANALS), n, n), np.int64)
    for pair, passage in best.items():
        listed[pair] = True
        if passage:
            miles[pair] = passage.distance
            for canal in passage.canal:
                transits[CANALS.index(canal)][pair] = 1
    miles = np.where(listed, miles, miles.T)
    transits = np.where(listed, transits, transits.transpose(0, 2, 1))
    np.fill_diagonal(miles, 0)
    return Chart(miles, transits, np.zeros((n, n), bool)), listed | listed.T | np.eye(n, dtype=bool)


def _chains(given: Chart) -> tuple[Floats, Ints]:
    """The shortest chain of given passages between every pair (Floyd and Warshall)."""
    miles, transits = given.miles.copy(), given.transits.copy()
    any_canal = transits.any()
    for via in range(len(miles)):
        # Rows and columns that cannot reach `via` yet are skipped, which suits a sparse table.
        rows = np.flatnonzero(np.isfinite(miles[:, via]))
        if len(rows) < 2:
            continue
        part = slice(rows[0], rows[-1] + 1)
        through = miles[part, via, None] + miles[via]
        if any_canal:
            a, b = np.nonzero(through < miles[part])
            transits[:, a + rows[0], b] = transits[:, a + rows[0], via] + transits[:, via, b]
        np.minimum(miles[part], through, out=miles[part])
    return miles, transits
