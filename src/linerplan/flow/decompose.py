"""Split a stream of boxes into the paths that they take."""

import itertools
from collections.abc import Iterator

import numpy as np

from linerplan.arrays import Floats
from linerplan.flow.constraints import Streams
from linerplan.service.network import Network, Path

NOISE = 1e-7


def decompose(
    network: Network,
    streams: Streams,
    stream: int,
    values: Floats,
    put_on: Floats,
    taken_off: Floats,
) -> Iterator[tuple[int, int, Path, float]]:
    """Each path, after its two ports and before its volume. `put_on` and `taken_off` are by call."""
    calls = len(network)
    # Nodes are the calls, then the ports' quays. Arcs hold the boxes still to be explained.
    arcs: dict[int, dict[int, float]] = {call: {} for call in range(calls)}
    for call, boxes in enumerate(values[streams.load.columns[stream]].tolist()):
        arcs[call][int(network.following[call])] = boxes
    for call, off, on in zip(
        streams.hubs.tolist(), streams.off[stream], streams.on[stream], strict=True
    ):
        quay = calls + int(network.port[call])
        arcs[call][quay] = values[off]
        arcs.setdefault(quay, {})[call] = values[on]
    wanted = dict(enumerate(taken_off.tolist()))
    for source in np.flatnonzero(put_on > NOISE).tolist():
        left = float(put_on[source])
        while left > NOISE and (walk := _walk(arcs, wanted, source)):
            boxes = _take(arcs, walk, min(left, wanted[walk[-1]]))
            left, wanted[walk[-1]] = left - boxes, wanted[walk[-1]] - boxes
            yield int(network.port[source]), int(network.port[walk[-1]]), _rides(walk, calls), boxes


def _walk(arcs: dict[int, dict[int, float]], wanted: dict[int, float], source: int) -> list[int]:
    """Follow the boxes to the first call that wants some, cancelling any circle on the way."""
    walk = [source]
    while wanted.get(walk[-1], 0) <= NOISE:
        step = next((node for node, boxes in arcs[walk[-1]].items() if boxes > NOISE), None)
        if step is None:
            return []
        if step in walk:
            back = walk.index(step)
            _take(arcs, [*walk[back:], step], np.inf)
            del walk[back:]
        walk.append(step)
    return walk


def _take(arcs: dict[int, dict[int, float]], walk: list[int], most: float) -> float:
    steps = list(itertools.pairwise(walk))
    boxes = min([most, *(arcs[a][b] for a, b in steps)])
    for a, b in steps:
        arcs[a][b] -= boxes
    return boxes


def _rides(walk: list[int], calls: int) -> Path:
    quays = [-1, *(i for i, node in enumerate(walk) if node >= calls), len(walk)]
    rides = ((walk[a + 1], walk[b - 1]) for a, b in itertools.pairwise(quays))
    return tuple((board, leave) for board, leave in rides if board != leave)
