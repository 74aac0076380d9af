"""searoute's network of shipping lanes, with the Kiel Canal added and the narrows marked."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import searoute

from linerplan.arrays import Floats, Ints
from linerplan.sea.narrows import gates_crossed
from linerplan.sea.positions import Point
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
    graph = searoute.setup_M()
    number = {point: i for i, point in enumerate(graph)}
    points = np.array(list(number), float)
    edges = [(number[a], number[b], km / _KM_PER_MILE) for a, b, km in graph.edges(data="weight")]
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
