"""Where the sea is, on a grid of half a minute of arc, and straight tracks across it.

`tools/build_coast.py` writes `coast.npz`. A cell is numbered row by row from 90 N 180 W.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from linerplan.arrays import Bools, Floats, Ints
from linerplan.sea.sphere import great_circle, points_along

FILE = Path(__file__).with_name("coast.npz")
CELLS_A_DEGREE = 120
ROWS, COLUMNS = 180 * CELLS_A_DEGREE, 360 * CELLS_A_DEGREE
SIGHT_STEP_MILES = 0.2
"""Less than a cell is wide, up to the polar circles."""
_GLANCE_STEP_MILES = 2.0


@dataclass(frozen=True)
class Coast:
    shores: Ints
    """In rising order, the cells at which land turns to sea or back. The first cell is land."""
    waypoints: Ints
    """In rising order, cells just off the land, at which a ship may turn."""
    tracks: Ints
    """Pairs of waypoints, by their index, with only sea on the great circle between them."""


@cache
def coast() -> Coast:
    with np.load(FILE) as stored:  # Differences pack smaller than the numbers themselves.
        shores, waypoints, tails, spans = (
            np.ascontiguousarray(stored[name].T).view("<u4").ravel().astype(np.int64)
            for name in ("shores", "waypoints", "tails", "spans")
        )
    tails = tails.cumsum()
    return Coast(shores.cumsum(), waypoints.cumsum(), np.stack([tails, tails + spans]))


def cell_of(points: Floats) -> Ints:
    row = np.floor((90 - points[..., 1]) * CELLS_A_DEGREE).astype(np.int64)
    column = np.floor((points[..., 0] + 180) * CELLS_A_DEGREE).astype(np.int64)
    return row * COLUMNS + column % COLUMNS


def centre_of(cells: Ints) -> Floats:
    row, column = np.divmod(cells, COLUMNS)
    return np.stack([(column + 0.5) / CELLS_A_DEGREE - 180, 90 - (row + 0.5) / CELLS_A_DEGREE], -1)


def is_sea(points: Floats) -> Bools:
    return np.asarray(np.searchsorted(coast().shores, cell_of(points), side="right") % 2 == 1)


def in_sight(start: Floats, end: Floats) -> Bools:
    """For each pair of points, whether there is only sea on the great circle between them."""
    start, end = np.broadcast_arrays(start, end)
    clear = np.ones(len(start), bool)
    for step in (_GLANCE_STEP_MILES, SIGHT_STEP_MILES):  # A glance rules most lines out.
        lines = np.flatnonzero(clear)
        points, line = points_along(start[lines], end[lines], step)
        clear[lines[line[~is_sea(points)]]] = False
    return clear


def sea_near(point: Floats, miles: float) -> Floats:
    """The nearest sea to the east and to the west in each row within so many miles, nearest first."""
    shores, reach = coast().shores, int(miles * CELLS_A_DEGREE / 60) + 1
    cells = cell_of(point) + COLUMNS * np.arange(-reach, reach + 1)
    after = np.searchsorted(shores, cells, side="right")
    afloat = after % 2 == 1
    east, west = shores[after[~afloat] % len(shores)], shores[after[~afloat] - 1] - 1
    found = centre_of(np.concatenate([cells[afloat], east, west]))
    away = great_circle(found, point)
    order = np.argsort(away, kind="stable")
    return found[order[away[order] <= miles]]


def waypoints_near(point: Floats) -> Ints:
    """The indices of the waypoints within a degree of latitude and of longitude, nearest first."""
    waypoints = coast().waypoints
    band = cell_of(point) + COLUMNS * CELLS_A_DEGREE * np.array([-1, 1])
    found = np.arange(*np.searchsorted(waypoints, band))
    found = found[(waypoints[found] - band[0] + CELLS_A_DEGREE) % COLUMNS <= 2 * CELLS_A_DEGREE]
    away = great_circle(centre_of(waypoints[found]), point)
    return np.asarray(found[np.argsort(away, kind="stable")])
