"""The shortest way over open water between ports, for legs that the lanes send far round."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from linerplan.arrays import Floats, Ints
from linerplan.sea.coast import in_sight
from linerplan.sea.narrows import gates_crossed, gates_within
from linerplan.sea.positions import Point
from linerplan.sea.sphere import great_circle
from linerplan.sea.tracks import Approach, approach, tracks

_NEIGHBOUR_MILES = 100
"""Ports this near may sail straight to each other. Further apart, waypoints add little."""


@dataclass(frozen=True)
class Shortcut:
    miles: float
    narrows: int
    turns: Floats
    """The points between the two ports."""


def shortcuts(origin: Point, to_beat: Mapping[Point, float], shut: int) -> dict[Point, Shortcut]:
    """The ways to ports that are shorter than the miles given, and pass no narrows in `shut`."""
    if not to_beat:
        return {}
    # Ships that differ only in narrows far from these legs share one search.
    near = gates_within(np.array(origin), np.array(list(to_beat)), np.array(list(to_beat.values())))
    return _search(origin, tuple(to_beat.items()), shut & near)


@lru_cache(maxsize=2048)
def _search(
    origin: Point, targets: tuple[tuple[Point, float], ...], shut: int
) -> dict[Point, Shortcut]:
    leaving, to_beat = approach(origin), dict(targets)
    found = dict(_straight(origin, to_beat, shut))
    if rest := {port: miles for port, miles in to_beat.items() if port not in found}:
        miles, before = _tree(leaving, shut, max(rest.values()))
        for port, most in rest.items():
            arriving = approach(port)
            totals = miles[arriving.nodes] + _open_miles(arriving, shut)
            if totals[last := int(totals.argmin())] < most:
                path = _path(before, int(arriving.nodes[last]))
                first = leaving.nodes.tolist().index(path[0])
                narrows = int(leaving.narrows[first] | arriving.narrows[last])
                for step in pairwise(path):
                    narrows |= _narrows_by_step().get(step, 0)
                turns = np.vstack(
                    [leaving.starts[first], tracks().points[path], arriving.starts[last]]
                )
                found[port] = Shortcut(float(totals[last]), narrows, turns)
    return found


def _straight(
    origin: Point, to_beat: Mapping[Point, float], shut: int
) -> Iterator[tuple[Point, Shortcut]]:
    """The neighbours that are in sight."""
    at, ports = np.array(origin), list(to_beat)
    near = [ports[i] for i in np.flatnonzero(great_circle(at, np.array(ports)) < _NEIGHBOUR_MILES)]
    if not near:
        return
    start, ends = approach(origin).starts[:1], np.array([approach(port).starts[0] for port in near])
    miles = great_circle(at, start) + great_circle(start, ends) + great_circle(ends, np.array(near))
    narrows = gates_crossed(start, ends)
    for i in np.flatnonzero(in_sight(start, ends) & (narrows & shut == 0)):
        if miles[i] < to_beat[near[i]]:
            yield near[i], Shortcut(float(miles[i]), int(narrows[i]), np.vstack([start, ends[i]]))


def _open_miles(ways: Approach, shut: int) -> Floats:
    return np.where(ways.narrows & shut, np.inf, ways.miles)


def _tree(leaving: Approach, shut: int, limit: float) -> tuple[Floats, Ints]:
    """The miles to each node within the limit, and the node before it. The port is the last node."""
    graph, marked, narrows = _graph()
    port = graph.shape[0]
    lengths = np.concatenate([graph.data, np.maximum(_open_miles(leaving, shut), 1e-6)])
    lengths[marked[narrows & shut != 0]] = np.inf
    heads = np.concatenate([graph.indices, leaving.nodes], dtype=np.int32)
    rows = np.concatenate([graph.indptr, [len(heads)]], dtype=np.int32)
    with_port = csr_array((lengths, heads, rows), (port + 1, port + 1))
    miles, before = dijkstra(with_port, indices=[port], return_predecessors=True, limit=limit)
    return miles[0], before[0].astype(np.int64)


def _path(before: Ints, last: int) -> list[int]:
    """The nodes from the port's first to the last."""
    path, port = [last], len(before) - 1
    while (node := int(before[path[-1]])) != port:
        path.append(node)
    return path[::-1]


@cache
def _graph() -> tuple[csr_array, Ints, Ints]:
    """Every track, the places in the matrix's data of those that pass narrows, and their bits."""
    net, size = tracks(), len(tracks().points)
    order = np.argsort(net.tail, kind="stable")
    rows = np.searchsorted(net.tail[order], np.arange(size + 1)).astype(np.int32)
    graph = csr_array((net.miles[order], net.head[order].astype(np.int32), rows), (size, size))
    marked = np.flatnonzero(net.narrows[order])
    return graph, marked, net.narrows[order[marked]]


@cache
def _narrows_by_step() -> dict[tuple[int, int], int]:
    net = tracks()
    marked = np.flatnonzero(net.narrows)
    steps = zip(net.tail[marked].tolist(), net.head[marked].tolist(), strict=True)
    return dict(zip(steps, net.narrows[marked].tolist(), strict=True))
