"""The network that short cuts are found on: straight tracks along the coasts, joined to the lanes.

The lanes supply the rivers and canals, which are too narrow for the grid of land and sea.
"""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from linerplan.arrays import Floats, Ints
from linerplan.sea.coast import cell_of, centre_of, coast, in_sight, sea_near, waypoints_near
from linerplan.sea.lanes import Lanes, lanes, nearest_lane
from linerplan.sea.narrows import gates_crossed
from linerplan.sea.positions import Point
from linerplan.sea.sphere import great_circle

_WAYPOINTS_TRIED = 16
_SHORES_TRIED = 12
# A cell in a corner of the shore sees few waypoints, so the cells beside it are tried too.
_GOOD_VIEW, _BESIDE_MILES = 4, 1.2
_QUAYSIDE_MILES = 3
"""Docks and short channels are land on the grid, so a quay may lie this far from its sea."""
_FURTHEST_INLAND_MILES = 30


@dataclass(frozen=True)
class Approach:
    """The ways between a port and the network."""

    starts: Floats
    """For each way, where it takes to the water. The first is at sea, if any is."""
    nodes: Ints
    miles: Floats
    """From the port, by way of its start, to each of the nodes."""
    narrows: Ints


@cache
def tracks() -> Lanes:
    """The nodes of the lanes keep their numbers, and the waypoints follow them."""
    net, waypoints = lanes(), coast().waypoints
    first, cells = len(net.points), cell_of(net.points)
    points = np.concatenate([net.points, centre_of(waypoints)])
    nearest = np.searchsorted(waypoints, cells).clip(max=len(waypoints) - 1)
    mouths = np.flatnonzero(waypoints[nearest] == cells)
    joins = np.stack([mouths, first + nearest[mouths]])
    tail, head = np.concatenate([first + coast().tracks, joins], axis=1)
    start, end = points[tail], points[head]
    return Lanes(
        points,
        np.concatenate([net.tail, tail, head]),
        np.concatenate([net.head, head, tail]),
        np.concatenate([net.miles, np.tile(np.maximum(great_circle(start, end), 1e-6), 2)]),
        np.concatenate([net.narrows, np.tile(gates_crossed(start, end), 2)]),
    )


@lru_cache(maxsize=4096)
def approach(port: Point) -> Approach:
    """By the nearest sea to the waypoints in sight of it, or by the lane of the port's river."""
    at, (lane, to_lane) = np.array(port), nearest_lane(port)
    starts, nodes = _by_sea(at, min(to_lane + _QUAYSIDE_MILES, _FURTHEST_INLAND_MILES))
    if not len(nodes) or to_lane < great_circle(at, starts[0]):
        starts, nodes = np.vstack([starts, at]), np.append(nodes, lane)
    ends = tracks().points[nodes]
    miles = great_circle(at, starts) + great_circle(starts, ends)
    return Approach(starts, nodes, miles, gates_crossed(starts, ends))


def is_on_sea(port: Point) -> bool:
    """Whether a port is on the coast, and not up a river."""
    return len(sea_near(np.array(port), _QUAYSIDE_MILES)) > 0


def _by_sea(port: Floats, within_miles: float) -> tuple[Floats, Ints]:
    """The nearest sea with a good view, once for each waypoint in sight, and their nodes."""
    shores = sea_near(port, within_miles)[:_SHORES_TRIED]
    best: tuple[Floats, Ints] = np.empty((0, 2)), np.empty(0, np.int64)
    for shore in shores[gates_crossed(port[None], shores) == 0]:
        if len(best[1]) and great_circle(shore, best[0][0]) > _BESIDE_MILES:
            continue
        nodes = len(lanes().points) + waypoints_near(shore)[:_WAYPOINTS_TRIED]
        nodes = nodes[in_sight(shore[None], tracks().points[nodes])]
        if len(nodes) > len(best[1]):
            best = np.tile(shore, (len(nodes), 1)), nodes
        if len(nodes) >= _GOOD_VIEW:
            break
    return best
