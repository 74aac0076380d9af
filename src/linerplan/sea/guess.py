"""Which way a given distance goes, judged by its length against the estimated routes."""

import math
from collections.abc import Sequence
from functools import lru_cache

from linerplan.case.columns import CANALS, STRAITS
from linerplan.sea.narrows import NARROWS, Waters, bits, names_in, too_small
from linerplan.sea.positions import Point

_CANALS_LEFT_OUT = ((), ("kiel",), ("kiel", "suez"), ("kiel", "panama"), CANALS)
_MOST_MISFIT = 0.25  # A distance further than this from every route is none of them.
# Estimates err, so two routes are told apart only if they differ by this much. A canal's fee is in
# doubt in every case, and needs stronger evidence than a strait that the planner has closed.
_LEAST_GAP_MILES, _LEAST_GAP_CANAL, _LEAST_GAP_STRAIT = 100, 0.10, 0.03
_MILES_A_DEGREE = 60
_BALTIC_WEST, _BALTIC_EAST, _BALTIC_SOUTH = 9.4, 31, 53.7
_ATLANTIC_WEST, _BLACK_SEA_EAST, _SUEZ_NORTH = -100, 42, 30.9  # Seas on the north side of Suez.
_FEEDER_TEU = 1000  # Distance tables take the short cuts that a small ship can.

RouteEstimate = tuple[float, int]
"""The miles of a route, and the bits of its narrows."""


@lru_cache(maxsize=64)
def _ways(
    origin: Point, points: tuple[Point, ...], straits: frozenset[str], tight: frozenset[str]
) -> list[set[RouteEstimate]]:
    """The routes to each of the points, with and without each canal and the `straits`."""
    from linerplan.sea.routes import estimate

    ways: list[set[RouteEstimate]] = [set() for _ in points]
    for barred in {frozenset[str](), straits}:
        for canals in _CANALS_LEFT_OUT:
            miles, passed = estimate(
                origin, points, Waters(barred | set(canals), tight - {*CANALS})
            )
            for found, length, narrows in zip(ways, miles.tolist(), passed.tolist(), strict=True):
                if math.isfinite(length):
                    found.add((length, narrows))
    return ways


def _through(ways: set[RouteEstimate], named: Sequence[str]) -> list[RouteEstimate]:
    wanted = bits(named)
    return sorted(way for way in ways if way[1] & wanted == wanted)


def _within_reach(name: str, origin: Point, destination: Point, miles: float) -> bool:
    """A quick test that spares most rows, and most cases, the search for routes."""
    if name == "kiel" and not any(
        _BALTIC_WEST < east < _BALTIC_EAST and north > _BALTIC_SOUTH
        for east, north in (origin, destination)
    ):
        return False
    if (
        name == "suez"
        and all(
            east < _BLACK_SEA_EAST and north > _SUEZ_NORTH for east, north in (origin, destination)
        )
        and min(origin[0], destination[0]) > _ATLANTIC_WEST
    ):
        return False
    return _least_miles(origin, name) + _least_miles(destination, name) < 1.1 * miles + 100


@lru_cache(maxsize=16_384)
def _least_miles(point: Point, name: str) -> float:
    """The great circle to a passage, in plain arithmetic so that no lanes need be loaded."""
    (x0, y0), (x1, y1) = (map(math.radians, at) for at in (point, NARROWS[name].gate[0]))
    cosine = math.sin(y0) * math.sin(y1) + math.cos(y0) * math.cos(y1) * math.cos(x0 - x1)
    return _MILES_A_DEGREE * math.degrees(math.acos(max(-1, min(1, cosine))))


def unnamed_passages(
    points: tuple[Point, ...], pair: tuple[int, int], miles: float, named: Sequence[str],
    suspects: Sequence[str],
) -> tuple[str, ...]:  # fmt: skip
    """Those of `suspects` that a row between two of the points seems to use without saying so."""
    origin, destination = points[pair[0]], points[pair[1]]
    within_reach = [
        name
        for name in suspects
        if name not in named and _within_reach(name, origin, destination, miles)
    ]
    if not within_reach:
        return ()
    straits, tight = frozenset(suspects) & set(STRAITS), too_small(_FEEDER_TEU, "TEU")
    ways = _through(_ways(origin, points, straits, tight)[pair[1]], named)

    def seems_to_use(name: str) -> bool:
        bit = bits([name])
        through, around = (
            min(
                (length for length, passed in ways if bool(passed & bit) is uses),
                key=lambda length: abs(length - miles),
                default=math.inf,
            )
            for uses in (True, False)
        )
        if math.isinf(through) or math.isinf(around):
            return through < around
        share = _LEAST_GAP_CANAL if name in CANALS else _LEAST_GAP_STRAIT
        return abs(around - through) > max(_LEAST_GAP_MILES, share * miles) and (
            abs(through - miles) < min(abs(around - miles) / 2, _MOST_MISFIT * through)
        )

    return tuple(filter(seems_to_use, within_reach))


def likeliest_narrows(
    origin: Point, destination: Point, miles: float, canals: Sequence[str], tight: frozenset[str]
) -> tuple[str, ...]:
    """The narrows on the route through `canals` whose length is nearest `miles`."""
    from linerplan.sea.routes import estimate

    # Most legs take the obvious route, which costs a tenth as much to find.
    obvious = Waters(frozenset(CANALS) - set(canals), tight - set(canals))
    (length,), (passed,) = estimate(origin, (destination,), obvious)
    if (
        _through({(length, int(passed))}, canals)
        and abs(length - miles) < 0.15 * miles + _LEAST_GAP_MILES
    ):
        return names_in(int(passed))
    ways = _through(_ways(origin, (destination,), frozenset({"bab-el-mandeb"}), tight)[0], canals)
    if "kiel" in tight and "kiel" not in canals:
        ways = [way for way in ways if not way[1] & bits(["kiel"])]
    if not ways:
        return tuple(canals)
    return names_in(min(ways, key=lambda way: abs(way[0] - miles))[1])
