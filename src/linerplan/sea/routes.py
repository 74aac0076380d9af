"""Estimated sea routes: by the shipping lanes, or by a short cut where that is clearly shorter."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from linerplan.arrays import Floats, Ints
from linerplan.sea.lanes import lanes, moorings, nearest_lane, port_to_port
from linerplan.sea.narrows import BIT, NARROWS, Waters, bits
from linerplan.sea.positions import Point
from linerplan.sea.shortcuts import Shortcut, shortcuts
from linerplan.sea.sphere import great_circle, points_along
from linerplan.sea.tracks import is_on_sea

# Longer than any voyage. A tight passage costs a whole number of these, and more the shallower it
# is, so that it is a last resort and the true miles are the remainder.
_LAST_RESORT_MILES = 1e5
_DEEPEST_METRES = 25
# Ships keep off the shore and follow traffic schemes, as the lanes do and a short cut does not. So
# the lanes stand unless they are this many times as long.
_CLEARLY_LONGER = 1.15
# On longer legs the lanes are seldom far out, and searching is slow.
_SHORTCUT_RANGE_MILES = 2000
_MOST_DETOUR = 3  # A longer way round between neighbours suggests a channel that the grid lacks.
_BERTHING_MILES = 1
_DRAWN_STEP_MILES = 100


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


def by_lanes(origin: Point, points: tuple[Point, ...], waters: Waters) -> tuple[Floats, Ints]:
    """As `estimate`, but with no short cuts."""
    (cost, before), nodes = _tree(origin, waters), moorings(points)[1]
    miles = cost[nodes]
    miles[np.isfinite(miles)] %= _LAST_RESORT_MILES
    return port_to_port(origin, points, miles), _narrows_passed(before)[nodes]


def _shortcuts(
    origin: Point, points: tuple[Point, ...], waters: Waters, lane_miles: Floats
) -> dict[Point, Shortcut]:
    direct = great_circle(np.array(origin), moorings(points)[0])
    to_beat = np.minimum(lane_miles / _CLEARLY_LONGER, _SHORTCUT_RANGE_MILES)
    doubted = np.flatnonzero((direct < to_beat) & np.isfinite(lane_miles))
    shut = bits(waters.barred | waters.tight)
    found = shortcuts(origin, {points[i]: to_beat[i] for i in doubted}, shut)
    return found | _round_headlands(origin, points, direct, shut)


def _round_headlands(
    origin: Point, points: tuple[Point, ...], direct: Floats, shut: int
) -> dict[Point, Shortcut]:
    """The ways by water to neighbours that share a node, where the straight line is over land."""
    shared = np.flatnonzero((moorings(points)[1] == nearest_lane(origin)[0]) & (direct > 0))
    apart = {points[i]: direct[i] for i in shared if is_on_sea(origin) and is_on_sea(points[i])}
    found = shortcuts(origin, {port: _MOST_DETOUR * miles for port, miles in apart.items()}, shut)
    return {
        port: cut
        for port, cut in found.items()
        if cut.miles > _CLEARLY_LONGER * apart[port] + _BERTHING_MILES
    }


@lru_cache(maxsize=2048)
def estimate(origin: Point, points: tuple[Point, ...], waters: Waters) -> tuple[Floats, Ints]:
    """Miles from the origin to each of the points, and the bits of the narrows on the way."""
    miles, passed = by_lanes(origin, points, waters)
    if found := _shortcuts(origin, points, waters, miles):
        for i, point in enumerate(points):
            if cut := found.get(point):
                miles[i], passed[i] = math.ceil(cut.miles), cut.narrows
    return miles, passed


def trace(origin: Point, destination: Point, via: Sequence[str]) -> list[Point]:
    """The line that a ship follows when it passes no narrows but those in `via`, if it can."""
    waters = Waters(frozenset(), frozenset(NARROWS) - set(via))
    miles, passed = by_lanes(origin, (destination,), waters)
    # Where the lanes need other narrows, any short cut is nearer the route that was sailed.
    miles[passed & bits(waters.tight) != 0] = _LAST_RESORT_MILES
    if cut := _shortcuts(origin, (destination,), waters, miles).get(destination):
        # A map joins points by straight lines, so a long great circle needs some on the way.
        course = points_along(cut.turns[:-1], cut.turns[1:], _DRAWN_STEP_MILES)[0].round(4)
        return [origin, *dict.fromkeys(map(tuple, course.tolist())), destination]
    before = _tree(origin, waters)[1]
    node, line = nearest_lane(destination)[0], [destination]
    while node >= 0:
        longitude, latitude = lanes().points[node]
        line.append((float(longitude), float(latitude)))
        node = before[node]
    return [origin, *line[::-1]]
