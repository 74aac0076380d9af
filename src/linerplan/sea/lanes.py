"""searoute's network of shipping lanes, with the Kiel Canal added and the narrows marked."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import searoute

from linerplan.arrays import Bools, Floats, Ints
from linerplan.sea.narrows import BIT, NARROWS
from linerplan.sea.positions import Point

_KM_PER_MILE = 1.852
_EARTH_RADIUS_MILES = 3440.065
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


def great_circle(a: Floats, b: Floats) -> Floats:
    """Miles between arrays of points whose last axis is longitude, latitude."""
    a, b = np.radians(a), np.radians(b)
    half = np.sin((a - b) / 2) ** 2
    chord = half[..., 1] + np.cos(a[..., 1]) * np.cos(b[..., 1]) * half[..., 0]
    miles: Floats = 2 * _EARTH_RADIUS_MILES * np.arcsin(np.sqrt(np.minimum(chord, 1)))
    return miles


def _gates_crossed(start: Floats, end: Floats) -> Ints:
    """For each line from `start` to `end`, the bits of the narrows whose gate it crosses."""

    def on_left(a: Floats, b: Floats, point: Floats) -> Bools:
        along, out = b - a, point - a
        return np.asarray(along[..., 0] * out[..., 1] > along[..., 1] * out[..., 0])

    one, other = np.array([it.gate for it in NARROWS.values()]).transpose(1, 0, 2)[:, :, None]
    crosses = on_left(one, other, start) != on_left(one, other, end)
    crosses &= on_left(start, end, one) != on_left(start, end, other)
    crosses &= np.abs(start - end)[:, 0] < 180  # The rest join the map at the antimeridian.
    return np.asarray(np.array(list(BIT.values()), np.int64) @ crosses)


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
        np.tile(_gates_crossed(points[tail], points[head]), 2),
    )


@lru_cache(maxsize=4096)
def nearest_lane(point: Point) -> tuple[int, float]:
    """The nearest node of the network on a point's own side of any narrows, and the miles to it."""
    points = lanes().points
    miles = great_circle(points, np.array(point))
    near = np.argpartition(miles, _NODES_TRIED)[:_NODES_TRIED]
    beyond = _gates_crossed(np.array([point]), points[near]) != 0
    node = near[np.lexsort((near, miles[near], beyond))[0]]
    return int(node), float(miles[node])
