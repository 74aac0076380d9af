"""Miles along the lanes from one port, for a check that needs only a few searches.

`routes` searches ten times as fast with SciPy, but importing that takes as long as twenty of these.
"""

import math
from collections.abc import Iterable
from functools import lru_cache
from heapq import heappop, heappush

import numpy as np

from linerplan.arrays import Floats
from linerplan.sea.lanes import lanes, moorings, nearest_lane, port_to_port
from linerplan.sea.narrows import bits
from linerplan.sea.positions import Point


def lane_miles(origin: Point, points: tuple[Point, ...], barred: Iterable[str] = ()) -> Floats:
    """By Dijkstra's method. A point that only the barred narrows lead to is infinitely far."""
    first, head, length = _open_lanes(bits(barred))
    start, nodes = nearest_lane(origin)[0], moorings(points)[1]
    miles, queue, wanted = [math.inf] * len(first), [(0.0, start)], set(nodes.tolist())
    miles[start] = 0.0
    while queue and wanted:
        so_far, node = heappop(queue)
        if so_far > miles[node]:
            continue
        wanted.discard(node)
        for lane in range(first[node], first[node + 1]):
            if (further := so_far + length[lane]) < miles[head[lane]]:
                miles[head[lane]] = further
                heappush(queue, (further, head[lane]))
    return port_to_port(origin, points, np.array(miles)[nodes])


@lru_cache(maxsize=4)
def _open_lanes(barred: int) -> tuple[list[int], list[int], list[float]]:
    """In the order of their tails: the first lane of each node, and each lane's head and miles."""
    net = lanes()
    order = np.argsort(net.tail)
    order = order[net.narrows[order] & barred == 0]
    first = np.searchsorted(net.tail[order], np.arange(len(net.points) + 1))
    return first.tolist(), net.head[order].tolist(), net.miles[order].tolist()
