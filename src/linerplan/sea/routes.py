"""Estimated sea routes, as shortest paths on the network of shipping lanes."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from linerplan.arrays import Floats, Ints
from linerplan.sea.lanes import great_circle, lanes, nearest_lane
from linerplan.sea.narrows import BIT, NARROWS, Waters, bits
from linerplan.sea.positions import Point

# Longer than any voyage. A tight passage costs a whole number of these, and more the shallower it
# is, so that it is a last resort and the true miles are the remainder.
_LAST_RESORT_MILES = 1e5
_DEEPEST_METRES = 25


@lru_cache(maxsize=64)
def _graph(waters: Waters) -> csr_array:
    net = lanes()
    cost = net.miles.copy()
    for name in waters.tight:
        shallowness = math.ceil(max(1, _DEEPEST_METRES - NARROWS[name].draft))
        cost[net.narrows & BIT[name] != 0] += _LAST_RESORT_MILES * shallowness
    keep, size = net.narrows & bits(waters.barred) == 0, len(net.points)
    return csr_array((cost[keep], (net.tail[keep], net.head[keep])), (size, size))


def _tree(origin: Point, waters: Waters) -> tuple[Floats, Ints]:
    """The cost of reaching each node, and the node before it (negative where there is none)."""
    start = [nearest_lane(origin)[0]]
    cost, before = dijkstra(_graph(waters), indices=start, return_predecessors=True)
    return cost[0], before[0].astype(np.int64)


def _narrows_passed(before: Ints) -> Ints:
    """For each node of a tree, the bits of the narrows between it and the root."""
    net, passed = lanes(), np.zeros(len(before), np.int64)
    marked = np.flatnonzero(net.narrows)
    taken = marked[before[net.head[marked]] == net.tail[marked]]
    passed[net.head[taken]] = net.narrows[taken]
    above = np.where(before < 0, np.arange(len(before)), before)
    while True:  # Each round looks twice as far towards the root.
        passed |= passed[above]
        if np.array_equal(further := above[above], above):
            return passed
        above = further


@lru_cache(maxsize=64)
def _moorings(points: tuple[Point, ...]) -> tuple[Floats, Ints, Floats]:
    nodes, approach = (np.array(part) for part in zip(*map(nearest_lane, points), strict=True))
    return np.array(points), nodes, approach


@lru_cache(maxsize=2048)
def estimate(origin: Point, points: tuple[Point, ...], waters: Waters) -> tuple[Floats, Ints]:
    """Miles from the origin to each of the points, and the bits of the narrows on the way."""
    (start, to_lane), (at, nodes, approach) = nearest_lane(origin), _moorings(points)
    cost, before = _tree(origin, waters)
    miles = cost[nodes]
    miles[np.isfinite(miles)] %= _LAST_RESORT_MILES
    # Neighbours that share a node sail straight to each other, not out to the lane and back.
    sailed = np.where(nodes == start, 0, miles + to_lane + approach)
    direct = great_circle(np.array(origin), at)
    return np.ceil(np.maximum(sailed, direct)), _narrows_passed(before)[nodes]


def trace(origin: Point, destination: Point, via: Sequence[str]) -> list[Point]:
    """The line that a ship follows when it passes no narrows but those in `via`, if it can."""
    before = _tree(origin, Waters(frozenset(), frozenset(NARROWS) - set(via)))[1]
    node, line = nearest_lane(destination)[0], [destination]
    while node >= 0:
        longitude, latitude = lanes().points[node]
        line.append((float(longitude), float(latitude)))
        node = before[node]
    return [origin, *line[::-1]]
