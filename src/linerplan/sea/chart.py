"""The passage that a vessel takes between each pair of ports."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from linerplan.arrays import Bools, Floats, Ints
from linerplan.case.columns import CANALS
from linerplan.case.schema import Case, Distance, Vessel
from linerplan.sea.guess import unnamed_passages
from linerplan.sea.narrows import BIT, Waters, names_in, too_small_for
from linerplan.sea.positions import Point, is_placed_by_name, locate
from linerplan.sea.same_rows import SameRows

Pair = tuple[int, int]
Places = tuple[tuple[str, Point | None], ...]


@dataclass(frozen=True)
class Chart:
    """Arrays by [from, to] port. A pair that cannot be sailed is infinitely far."""

    miles: Floats
    transits: Ints
    """By [canal, from, to]."""
    estimated: Bools
    rows: dict[Pair, Distance | None]
    """The row taken by each pair that has rows of its own, or None if they are all closed."""
    narrows: dict[int, Ints]
    """By origin, the bits of the narrows on its estimated routes."""

    def row(self, origin: int, destination: int) -> Distance | None:
        return self.rows.get((origin, destination), self.rows.get((destination, origin)))

    def via(self, origin: int, destination: int) -> tuple[str, ...] | None:
        """The canals, straits and shoals on a route, which are known only if it is estimated."""
        if not self.estimated[origin, destination]:
            return None
        return names_in(int(self.narrows[origin][destination]))

    def canals(self, origin: int, destination: int) -> tuple[str, ...]:
        return tuple(
            canal
            for k, canal in enumerate(CANALS)
            for _ in range(self.transits[k, origin, destination])
        )


def places_of(case: Case) -> Places:
    if "_places" not in vars(case):
        vars(case)["_places"] = tuple((port.port, locate(port).point) for port in case.ports)
    places: Places = vars(case)["_places"]
    return places


def points_of(places: Places) -> tuple[Point, ...]:
    """A port with no position gets a stand-in, so that the others keep their numbers."""
    return tuple(point or (0.0, 0.0) for _, point in places)


def waters_for(case: Case, vessel: Vessel | None, avoid: frozenset[str] = frozenset()) -> Waters:
    """What is closed, avoided or has no fee, and what is too small for the vessel."""
    no_fee = {canal for canal in CANALS if vessel and vessel.fee(canal) is None}
    return Waters(avoid.union(case.settings.closed_canals, no_fee), too_small_for(case, vessel))


def chart_for(case: Case, vessel: Vessel | None, avoid: frozenset[str] = frozenset()) -> Chart:
    """The shortest open passages that keep out of the canals in `avoid`."""
    draft = (vessel.draft or 0.0) if vessel and case.distances else 0.0
    waters, closed = waters_for(case, vessel, avoid), case.settings.closed_canals
    places = places_of(case)
    if not any(point for _, point in places):  # Nothing is estimated, so sizes can share a chart.
        waters = Waters(waters.barred, waters.tight & {"kiel"})
    if "_by_name" not in vars(case):
        vars(case)["_by_name"] = tuple(map(is_placed_by_name, case.ports))
    return _chart(SameRows(case.distances), places, vars(case)["_by_name"], closed, waters, draft)


def _is_open(row: Distance, waters: Waters, draft: float) -> bool:
    """Whether a row is open by what it says of itself."""
    if row.canal and not waters.barred.isdisjoint(row.canal):
        return False
    if row.draft is not None:
        return row.draft >= draft
    # Feeders alone fit the Kiel Canal, so a blank draft cannot mean that it has no limit.
    return "kiel" not in row.canal or "kiel" not in waters.tight


def set_aside(case: Case) -> dict[Distance, tuple[str, ...]]:
    """The rows that seem to use a closed canal or strait without naming it, and which."""
    return _set_aside(SameRows(case.distances), places_of(case), case.settings.closed_canals)


def named_passages(case: Case) -> set[tuple[str, str, str]]:
    """Origin, destination and passage. Beside a row that names one, another is the way round it."""
    return _named(SameRows(case.distances))


@lru_cache(maxsize=4)
def _named(table: SameRows) -> set[tuple[str, str, str]]:
    return {(row.origin, row.destination, name) for row in table.rows for name in row.canal}


@lru_cache(maxsize=8)
def _set_aside(
    table: SameRows, places: Places, closed: tuple[str, ...]
) -> dict[Distance, tuple[str, ...]]:
    placed = {port: point for port, point in places if point}
    if not closed or not placed:
        return {}
    points, index = tuple(placed.values()), {port: i for i, port in enumerate(placed)}
    named = _named(table)
    found = {}
    for row in table.rows:
        if row.origin in index and row.destination in index and set(closed).isdisjoint(row.canal):
            pair = index[row.origin], index[row.destination]
            suspects = [name for name in closed if (row.origin, row.destination, name) not in named]
            if names := unnamed_passages(points, pair, row.distance, row.canal, suspects):
                found[row] = names
    return found


@lru_cache(maxsize=32)
def _chart(
    table: SameRows, places: Places, by_name: tuple[bool, ...], closed: tuple[str, ...],
    waters: Waters, draft: float,
) -> Chart:  # fmt: skip
    ports, aside = [port for port, _ in places], _set_aside(table, places, closed)
    chart, listed = _given(table.rows, ports, waters, draft, aside)
    placed = np.array([point is not None for _, point in places])
    chart.estimated[:] = ~listed & placed[:, None] & placed
    chained = ~listed & ~chart.estimated
    # A name is only a guess at a place, so the planner's own miles come first.
    guessed = chart.estimated & np.logical_or.outer(by_name, by_name) & bool(table.rows)
    if chained.any() or guessed.any():
        miles, transits = _chains(chart)
        chained |= guessed & np.isfinite(miles)
        chart.estimated[chained] = False
        chart.miles[chained], chart.transits[:, chained] = miles[chained], transits[:, chained]
    if chart.estimated.any():
        _fill_estimates(chart, places, waters)
    return chart


def _fill_estimates(chart: Chart, places: Places, waters: Waters) -> None:
    from linerplan.sea.routes import estimate

    points = points_of(places)
    canal_bits = np.array([BIT[canal] for canal in CANALS])[:, None]
    for origin in np.flatnonzero(chart.estimated.any(axis=1)).tolist():
        miles, passed = estimate(points[origin], points, waters)
        wanted = chart.estimated[origin]
        chart.miles[origin, wanted] = miles[wanted]
        chart.transits[:, origin, wanted] = passed[wanted] & canal_bits != 0
        chart.narrows[origin] = passed


def _given(
    rows: tuple[Distance, ...], ports: list[str], waters: Waters, draft: float,
    aside: dict[Distance, tuple[str, ...]],
) -> tuple[Chart, Bools]:  # fmt: skip
    """The shortest open row of each pair or of its reverse, and the pairs that the rows settle."""
    n, index = len(ports), {port: i for i, port in enumerate(ports)}
    best: dict[Pair, Distance | None] = {}
    for row in rows:
        if aside and row in aside:
            continue
        pair = index[row.origin], index[row.destination]
        rival = best.setdefault(pair, None)
        if _is_open(row, waters, draft) and (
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
                if canal in CANALS:
                    transits[CANALS.index(canal)][pair] = 1
    miles = np.where(listed, miles, miles.T)
    transits = np.where(listed, transits, transits.transpose(0, 2, 1))
    np.fill_diagonal(miles, 0)
    chart = Chart(miles, transits, np.zeros((n, n), bool), best, {})
    return chart, listed | listed.T | np.eye(n, dtype=bool)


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
