"""Estimated sea distances against LINERLIB's table, with the sea lanes alone as the baseline."""

import csv
from collections.abc import Callable

import numpy as np

from benchmarks.measure import DATA, has_data
from linerplan.arrays import Floats, Ints
from linerplan.sea import routes
from linerplan.sea.gazetteer import by_code
from linerplan.sea.narrows import Waters, too_small
from linerplan.sea.positions import Point

Estimator = Callable[[Point, tuple[Point, ...], Waters], tuple[Floats, Ints]]

# The table marks no row as passing Kiel. The ship is of middling size.
WATERS = Waters(frozenset({"kiel"}), too_small(2800, "TEU"))
BANDS = {"Under 100 miles": 100, "Under 300 miles": 300, "All": np.inf}
FAR_OUT = 0.25


def shortest_rows() -> dict[tuple[str, str], float]:
    """The miles between each pair of ports that we can place, counted once for both directions."""
    miles: dict[tuple[str, str], float] = {}
    with (DATA / "linerlib" / "dist_dense.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            a, b = sorted((row["fromUNLOCODe"], row["ToUNLOCODE"]))
            if by_code(a) and by_code(b) and float(row["Distance"]) > 0:
                miles[a, b] = min(float(row["Distance"]), miles.get((a, b), np.inf))
    return miles


def estimates(estimator: Estimator, pairs: list[tuple[str, str]]) -> Floats:
    codes = sorted({code for pair in pairs for code in pair})
    points = tuple(by_code(code).point for code in codes)
    table = np.array([estimator(origin, points, WATERS)[0] for origin in points])
    return table[tuple(np.searchsorted(codes, pairs).T)]


def against_linerlib() -> None:
    if not has_data("linerlib"):
        return
    rows = shortest_rows()
    given, errors = np.array(list(rows.values())), {}
    for name, estimator in {"lanes alone": routes.by_lanes, "linerplan": routes.estimate}.items():
        errors[name] = estimates(estimator, list(rows)) / given - 1
    print(
        "| Legs | Number | Estimate | Median error | Mean error | Over 25% out | Over 25% too long |"
    )
    print("| --- " * 7 + "|")
    for band, most in BANDS.items():
        for name, error in errors.items():
            part = error[given < most]
            print(
                f"| {band} | {len(part):,} | {name} | {np.median(abs(part)):.1%} "
                f"| {abs(part).mean():.1%} | {(abs(part) > FAR_OUT).mean():.1%} "
                f"| {(part > FAR_OUT).mean():.1%} |"
            )
