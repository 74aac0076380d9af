"""searoute's network of shipping lanes, with the Kiel Canal added and the narrows marked."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from linerplan.arrays import Floats, Ints
from linerplan.sea.narrows import gates_crossed
from linerplan.sea.positions import Point
from linerplan.sea.searoute_data import listed_lanes
from linerplan.sea.sphere import great_circle

_KM_PER_MILE = 1.852
# From the Elbe off Brunsbüttel to the mouth of the Kiel Fjord: 53 miles of canal, 8 of fjord.
_KIEL_ENDS, _KIEL_MILES = ((9.14, 53.88), (10.3, 54.45)), 61.0
_NODES_TRIED = 8


@dataclass(frozen=True)
class Lanes:
    """Each lane is listed in both directions."""

    points: Floats
    tail: Ints
    head: Ints
    miles: Floats
    narrows: Ints
    """The bits of the narrows that each lane passes."""


@cache
def lanes() -> Lanes:
    onward = listed_lanes()
    number = {point: i for i, point in enumerate(onward)}
    points = np.array(list(number), float)
    edges = [
        (a, b, lane["weight"] / _KM_PER_MILE)
        for a, neighbours in enumerate(onward.values())
        for point, lane in neighbours.items()
        if (b := number[point]) >= a
    ]
    elbe, fjord = (int(great_circle(points, np.array(end)).argmin()) for end in _KIEL_ENDS)
    edges.append((elbe, fjord, _KIEL_MILES))
    tail, head, miles = (np.array(part) for part in zip(*edges, strict=True))
    return Lanes(
        points,
        np.concatenate([tail, head]),
        np.concatenate([head, tail]),
        # A sparse matrix would drop the zero-length lanes that join the map at the antimeridian.
        np.tile(np.maximum(miles, 1e-6), 2),
        np.tile(gates_crossed(points[tail], points[head]), 2),
    )


@lru_cache(maxsize=4096)
def nearest_lane(point: Point) -> tuple[int, float]:
    """The nearest node of the network on a point's own side of any narrows, and the miles to it."""
    points = lanes().points
    miles = great_circle(points, np.array(point))
    near = np.argpartition(miles, _NODES_TRIED)[:_NODES_TRIED]
    beyond = gates_crossed(np.array([point]), points[near]) != 0
    node = near[np.lexsort((near, miles[near], beyond))[0]]
    return int(node), float(miles[node])


@lru_cache(maxsize=64)
def moorings(points: tuple[Point, ...]) -> tuple[Floats, Ints, Floats]:
    """The points as an array, the nearest node to each, and the miles to it."""
    nodes, approach = (np.array(part) for part in zip(*map(nearest_lane, points), strict=True))
    return np.array(points), nodes, approach


def port_to_port(origin: Point, points: tuple[Point, ...], node_to_node: Floats) -> Floats:
    """Whole miles from the origin to each of the points, given those between their nearest nodes."""
    (start, to_lane), (at, nodes, approach) = nearest_lane(origin), moorings(points)
    # Neighbours that share a node sail straight to each other, not out to the lane and back.
    sailed = np.where(nodes == start, 0, node_to_node + to_lane + approach)
    return np.ceil(np.maximum(sailed, great_circle(np.array(origin), at)))
