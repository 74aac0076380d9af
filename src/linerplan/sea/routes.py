"""Estimated sea routes, as shortest paths on searoute's network of shipping lanes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import searoute
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from linerplan.arrays import Floats, Ints
from linerplan.case.columns import CANALS
from linerplan.sea.positions import Point

_KM_PER_MILE = 1.852
_EARTH_RADIUS_MILES = 3440.065
# searoute tags a canal's approaches too. Only the edge nearest this point counts as the transit,
# so that ports at either mouth pay no fee and stay reachable when the canal is closed.
_MID_CANAL = {"suez": (32.35, 30.7), "panama": (-79.72, 9.11), "kiel": (9.6, 54.3)}
_ORIGINS_AT_ONCE = 200


@dataclass(frozen=True)
class _Lanes:
    points: Floats
    tail: Ints
    head: Ints
    miles: Floats
    transit: dict[str, int]


def great_circle(a: Floats, b: Floats) -> Floats:
    """Miles between arrays of points whose last axis is longitude, latitude."""
    a, b = np.radians(a), np.radians(b)
    half = np.sin((a - b) / 2) ** 2
    chord = half[..., 1] + np.cos(a[..., 1]) * np.cos(b[..., 1]) * half[..., 0]
    miles: Floats = 2 * _EARTH_RADIUS_MILES * np.arcsin(np.sqrt(np.minimum(chord, 1)))
    return miles


@cache
def _lanes() -> _Lanes:
    graph = searoute.setup_M()
    number = {point: i for i, point in enumerate(graph)}
    points = np.array(list(number), float)
    edges = [
        (number[a], number[b], data["weight"] / _KM_PER_MILE, data.get("passage"))
        for a, b, data in graph.edges(data=True)
        if data.get("passage") != "northwest"
    ]
    tail, head, miles, passage = (np.array(part) for part in zip(*edges, strict=True))
    middle = (points[tail] + points[head]) / 2
    transit = {
        canal: int(np.where(passage == canal, great_circle(middle, np.array(at)), np.inf).argmin())
        for canal, at in _MID_CANAL.items()
    }
    # A sparse matrix would drop the zero-length edges that join the map at the antimeridian.
    return _Lanes(points, tail, head, np.maximum(miles, 1e-6), transit)


@cache
def _graph(closed: frozenset[str]) -> csr_array:
    lanes = _lanes()
    keep = np.ones(len(lanes.tail), bool)
    keep[[lanes.transit[canal] for canal in closed]] = False
    size = len(lanes.points)
    return csr_array((lanes.miles[keep], (lanes.tail[keep], lanes.head[keep])), (size, size))


@lru_cache(maxsize=4096)
def nearest_lane(point: Point) -> tuple[int, float]:
    """The node of the network nearest a point, and the miles to it."""
    miles = great_circle(_lanes().points, np.array(point))
    return int(miles.argmin()), float(miles.min())


@lru_cache(maxsize=8)
def estimate(points: tuple[Point, ...], closed: frozenset[str]) -> tuple[Floats, Ints]:
    """Miles between all the points, and transits as [canal, from, to]."""
    lanes = _lanes()
    nodes, approach = (np.array(part) for part in zip(*map(nearest_lane, points), strict=True))
    mouths = [(lanes.tail[lanes.transit[c]], lanes.head[lanes.transit[c]]) for c in CANALS]
    wanted = np.concatenate([nodes, np.ravel(mouths)])
    reach = np.vstack([
        dijkstra(_graph(closed), directed=False, indices=nodes[i : i + _ORIGINS_AT_ONCE])[:, wanted]
        for i in range(0, len(nodes), _ORIGINS_AT_ONCE)
    ])  # fmt: skip
    miles, to_mouth = reach[:, : len(nodes)], reach[:, len(nodes) :]
    transits = np.zeros((len(CANALS), *miles.shape), np.int64)
    for k, canal in enumerate(CANALS):
        if canal not in closed:
            through = to_mouth[:, 2 * k, None] + to_mouth[None, :, 2 * k + 1]
            through = np.minimum(through, through.T) + lanes.miles[lanes.transit[canal]]
            transits[k] = through <= miles + 1e-7
    direct = great_circle(np.array(points)[:, None], np.array(points)[None, :])
    # Neighbours that share a node sail straight to each other, not out to the lane and back.
    sailed = np.where(nodes[:, None] == nodes, 0, miles + approach[:, None] + approach)
    return np.ceil(np.maximum(sailed, direct)), transits


def trace(origin: Point, destination: Point, canals: Sequence[str]) -> list[Point]:
    """The line that a ship follows when only `canals` are open to it."""
    start, node = nearest_lane(origin)[0], nearest_lane(destination)[0]
    before = _tree(start, frozenset(CANALS) - set(canals))
    line = [destination]
    while node >= 0:
        longitude, latitude = _lanes().points[node]
        line.append((float(longitude), float(latitude)))
        node = before[node]
    return [origin, *line[::-1]]


@lru_cache(maxsize=256)
def _tree(start: int, closed: frozenset[str]) -> Ints:
    _, before = dijkstra(_graph(closed), directed=False, indices=[start], return_predecessors=True)
    return np.asarray(before[0], np.int64)
