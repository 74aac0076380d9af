"""Great circles. A point is an array whose last axis is longitude, latitude."""

import numpy as np

from linerplan.arrays import Floats, Ints
from linerplan.sea.earth import EARTH_RADIUS_MILES


def great_circle(a: Floats, b: Floats) -> Floats:
    """Miles between arrays of points."""
    a, b = np.radians(a), np.radians(b)
    half = np.sin((a - b) / 2) ** 2
    chord = half[..., 1] + np.cos(a[..., 1]) * np.cos(b[..., 1]) * half[..., 0]
    miles: Floats = 2 * EARTH_RADIUS_MILES * np.arcsin(np.sqrt(np.minimum(chord, 1)))
    return miles


def unit_vectors(points: Floats) -> Floats:
    east, north = np.radians(points[..., 0]), np.radians(points[..., 1])
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], -1)


def points_along(start: Floats, end: Floats, step_miles: float) -> tuple[Floats, Ints]:
    """Points about a step apart on each great circle, ends included, and the line that each is on."""
    steps = (great_circle(start, end) // step_miles).astype(np.int64) + 1
    line = np.repeat(np.arange(len(steps)), steps + 1)
    first = np.cumsum(steps + 1) - steps - 1
    share = (np.arange(len(line)) - first[line]) / steps[line]
    a, b = unit_vectors(start).T, unit_vectors(end).T
    x, y, z = np.repeat(a, steps + 1, axis=1) + share * np.repeat(b - a, steps + 1, axis=1)
    east, north = np.arctan2(y, x), np.arctan2(z, np.sqrt(x * x + y * y))
    return np.degrees(np.stack([east, north], -1)), line
