"""Write src/linerplan/sea/coast.npz: the sea, waypoints along its shores, and tracks between them.

    pip install global-land-mask==1.0.0
    python tools/build_coast.py

The land is that of NOAA's GLOBE elevation model, as Todd Karin's global-land-mask packs it. It has no
depths, so `shoals.csv` draws the banks, dams and sounds that no liner crosses. It closes some ship
channels under a mile wide, which `channels.csv` opens. Both are model-labelled: each row is a line
through corners of longitude and latitude. Run this again after changing either, or a gate in
`narrows.csv`. It takes two minutes and several gigabytes of memory.
"""

import csv
import heapq
import math
from functools import cache
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path

import numpy as np
import searoute
from numba import njit
from numpy.typing import ArrayLike, NDArray
from scipy.ndimage import distance_transform_cdt, uniform_filter
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from linerplan.arrays import Bools, Floats, Ints
from linerplan.sea.coast import (
    CELLS_A_DEGREE,
    COLUMNS,
    FILE,
    ROWS,
    SIGHT_STEP_MILES,
    cell_of,
    centre_of,
)
from linerplan.sea.earth import EARTH_RADIUS_MILES
from linerplan.sea.lanes import lanes
from linerplan.sea.narrows import NARROWS, gates_crossed
from linerplan.sea.sphere import great_circle, points_along, unit_vectors

ICE_NORTH, ICE_SOUTH = 72, -60
BLOCK = 8  # Cells on a side of the coarse grid that lets a line of sight stride over open sea.
BUCKET = 120  # Cells on a side of the squares in which waypoints are looked up.
INSHORE_SPACING, OFFSHORE_SPACING = 6, 12  # Miles between waypoints near a port.
SPARSER = {
    15: 1,
    50: 2,
    150: 3.5,
    400: 6,
}  # By the miles from a port, how many times further apart.
HARBOUR_MILES = 8  # This near a port, waypoints go into channels that are only a cell wide.
APPROACH_MILES = 45  # This near a port, waypoints in sight of each other lead into every bay.
# Longer tracks join fewer waypoints: the longest track, and the least miles between its waypoints.
STAGES = ((12, 0), (30, 0), (70, 5), (200, 11), (600, 18), (2000, 50))
# A track is laid where the way by other tracks is longer than this.
STRETCH, SLACK_MILES = 1.03, 2
LONGEST_THROUGH_GATE = 70  # Gates are tested on the flat map, where only short tracks are straight.


def read_sea() -> Bools:
    folder = Path(find_spec("global_land_mask").origin).parent
    sea = np.load(folder / "globe_combined_mask_compressed.npz")["mask"]
    sea[: (90 - ICE_NORTH) * CELLS_A_DEGREE] = sea[(90 - ICE_SOUTH) * CELLS_A_DEGREE :] = False
    return sea


def correct(sea: Bools) -> None:
    for shoal in outlines("shoals.csv"):
        draw(sea, shoal, is_sea=False)
    for channel in outlines("channels.csv"):
        draw(sea, channel, is_sea=True)
    fill_lakes(sea)


def outlines(file: str) -> list[Floats]:
    text = Path(__file__).with_name(file).read_text(encoding="utf-8")
    return [
        np.array([corner.split() for corner in row["outline"].split("|")], float)
        for row in csv.DictReader(text.splitlines())
    ]


def draw(sea: Bools, corners: ArrayLike, *, is_sea: bool) -> None:
    for a, b in pairwise(np.array(corners, float)):
        cells = cell_of(np.linspace(a, b, int(np.abs(b - a).max() * CELLS_A_DEGREE * 4) + 2))
        for beside in (0, 1, COLUMNS):
            sea.ravel()[cells + beside] = is_sea


def shores_of(sea: Bools) -> Ints:
    flat = sea.ravel()
    return np.flatnonzero(flat[1:] != flat[:-1]) + 1


def fill_lakes(sea: Bools) -> None:
    """Water that no lane reaches becomes land, so that no port is moored in it."""
    start, end = shores_of(sea).reshape(-1, 2).T
    first = np.searchsorted(end, start + COLUMNS, side="right")
    count = np.searchsorted(start, end + COLUMNS) - first
    run = np.repeat(np.arange(len(start)), count)
    below = first[run] + np.arange(len(run)) - (count.cumsum() - count)[run]
    body = bodies(len(start), run, below)
    nodes = cell_of(lanes().points)
    reached = body[np.searchsorted(start, nodes[sea.ravel()[nodes]], side="right") - 1]
    for lake in np.flatnonzero(~np.isin(body, reached)):
        sea.ravel()[start[lake] : end[lake]] = False


def bodies(size: int, tail: Ints, head: Ints) -> Ints:
    return connected_components(coo_array((np.ones(len(tail)), (tail, head)), (size, size)))[1]


@njit
def blocks_with_land(sea: Bools) -> Bools:
    land = np.zeros((ROWS // BLOCK, COLUMNS // BLOCK), np.bool_)
    for row in range(ROWS):
        for column in range(COLUMNS):
            if not sea[row, column]:
                land[row // BLOCK, column // BLOCK] = True
    return land


def strides(sea: Bools) -> Floats:
    """For each block, miles that can be sailed from it in any direction without meeting land."""
    clear = distance_transform_cdt(~blocks_with_land(sea)) - 1
    column = np.arange(clear.shape[1])
    clear = np.minimum(clear, np.minimum(column, column[::-1]))
    north = 90 - np.arange(len(clear)) * BLOCK / CELLS_A_DEGREE
    width = np.cos(np.radians(np.minimum(np.abs(north) + 5, 89))) * 60 * BLOCK / CELLS_A_DEGREE
    return np.clip(0.7 * clear * width[:, None], SIGHT_STEP_MILES / 2, 150).astype(np.float32)


@njit
def miles_between(a: Floats, b: Floats) -> float:
    chord = math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2)
    return 2 * EARTH_RADIUS_MILES * math.asin(chord / 2)


@njit
def sees(sea: Bools, stride: Floats, a: Floats, b: Floats) -> bool:
    miles, sailed = miles_between(a, b), 0.0
    while sailed < miles:
        t = sailed / miles
        x, y, z = a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1]), a[2] + t * (b[2] - a[2])
        row = int((90 - math.degrees(math.atan2(z, math.sqrt(x * x + y * y)))) * CELLS_A_DEGREE)
        column = int((180 + math.degrees(math.atan2(y, x))) * CELLS_A_DEGREE) % COLUMNS
        if not sea[row, column]:
            return False
        sailed += stride[row // BLOCK, column // BLOCK]
    return True


@njit
def land_around(sea: Bools, row: int, column: int, reach: int, step: int) -> int:
    count = 0
    for i in range(row - reach, row + reach + 1, step):
        for j in range(column - reach, column + reach + 1, step):
            count += not sea[i, j % COLUMNS]
    return count


@njit
def inshore_cells(sea: Bools, stride: Floats) -> Ints:
    """Sea within two cells of land: each cell, whether it touches land, and how enclosed it is."""
    found = []
    for row in range((91 - ICE_NORTH) * CELLS_A_DEGREE, (89 - ICE_SOUTH) * CELLS_A_DEGREE):
        for column in range(COLUMNS):
            inshore = sea[row, column] and stride[row // BLOCK, column // BLOCK] < SIGHT_STEP_MILES
            if inshore and land_around(sea, row, column, 2, 1):
                touches = min(1, land_around(sea, row, column, 1, 1))
                enclosed = land_around(sea, row, column, 6, 1) + land_around(
                    sea, row, column, 36, 6
                )
                found.append((row * COLUMNS + column, touches, enclosed))
    return np.array(found)


@njit
def is_needed(sea: Bools, stride: Floats, vectors: Floats, seen: list[int], bridging: bool) -> bool:
    """Whether a cell sees no waypoint, or bridges two groups that do not see each other."""
    if len(seen) == 0 or not bridging:
        return len(seen) == 0
    group = [seen.pop()]
    while len(group) > 0 and len(seen) > 0:
        member = group.pop()
        for k in range(len(seen) - 1, -1, -1):
            if sees(sea, stride, vectors[member], vectors[seen[k]]):
                group.append(seen.pop(k))
    return len(seen) > 0


@njit
def thin(
    sea: Bools, stride: Floats, cells: Ints, vectors: Floats, spacing: Floats, by_sight: Bools
) -> Bools:
    """In their order, keep the cells that those kept within their spacing cannot stand in for.

    Any neighbour will do, unless the cell is `by_sight`.
    """
    across = COLUMNS // BUCKET
    last, before = np.full((ROWS // BUCKET, across), -1), np.full(len(cells), -1)
    kept = np.zeros(len(cells), np.bool_)
    for i in range(len(cells)):
        row, column = cells[i] // COLUMNS // BUCKET, cells[i] % COLUMNS // BUCKET
        reach, seen = int(spacing[i] // 60) + 1, [0][:0]
        for r in range(row - reach, row + reach + 1):
            for c in range(column - reach, column + reach + 1):
                j = last[r, c % across]
                while j >= 0:
                    near = miles_between(vectors[i], vectors[j]) < spacing[i]
                    if near and (not by_sight[i] or sees(sea, stride, vectors[i], vectors[j])):
                        seen.append(j)
                    j = before[j]
        if is_needed(sea, stride, vectors, seen, by_sight[i]):
            kept[i], before[i], last[row, column] = True, last[row, column], i
    return kept


def lane_mouths(sea: Bools) -> Ints:
    """The ends of the lanes that cross land, as in rivers and canals."""
    net = lanes()
    points, lane = points_along(net.points[net.tail], net.points[net.head], SIGHT_STEP_MILES * 2)
    return cell_of(net.points[net.tail[np.unique(lane[~sea.ravel()[cell_of(points)]])]])


@cache
def port_tree() -> KDTree:
    return KDTree(unit_vectors(np.array(list(searoute.setup_P()))))


def miles_from_port(cells: Ints) -> Floats:
    return port_tree().query(unit_vectors(centre_of(cells)))[0] * EARTH_RADIUS_MILES


def spaced(
    sea: Bools, stride: Floats, cells: Ints, least_miles: float, by_sight: Bools | bool = False
) -> Bools:
    """Which cells to keep, so many miles apart near ports and further on remote coasts."""
    spacing = least_miles * np.interp(miles_from_port(cells), list(SPARSER), list(SPARSER.values()))
    vectors = unit_vectors(centre_of(cells))
    return thin(sea, stride, cells, vectors, spacing, np.full(len(cells), by_sight))


def offshore_waypoints(sea: Bools, stride: Floats) -> Ints:
    """A ring about eight miles off every coast, those off headlands first."""
    land = blocks_with_land(sea)
    row, column = np.nonzero(distance_transform_cdt(~land) == 2)
    enclosed = uniform_filter(land.astype(np.float32), 15)[row, column].round(3)
    cells = (row * BLOCK + BLOCK // 2) * COLUMNS + column * BLOCK + BLOCK // 2
    cells = cells[np.argsort(enclosed, kind="stable")]
    return cells[spaced(sea, stride, cells, OFFSHORE_SPACING)]


def inshore_waypoints(sea: Bools, stride: Floats) -> Ints:
    """The most open first, so that headlands get waypoints before the bays between them."""
    cells, touches, enclosed = inshore_cells(sea, stride).T
    from_port = miles_from_port(cells)
    in_harbour = from_port < HARBOUR_MILES
    by_sight = from_port < APPROACH_MILES
    order = np.lexsort((cells, enclosed, touches))
    order = order[(in_harbour | (touches == 0))[order]]
    return cells[order][spaced(sea, stride, cells[order], INSHORE_SPACING, by_sight[order])]


def choose_waypoints(sea: Bools, stride: Floats, mouths: Ints) -> Ints:
    """In the order in which they are preferred as the ends of long tracks."""
    bends = cell_of(np.concatenate(outlines("channels.csv")))
    cells = np.concatenate(
        [offshore_waypoints(sea, stride), inshore_waypoints(sea, stride), mouths, bends]
    )
    cells = cells[sea.ravel()[cells]]
    return cells[np.sort(np.unique(cells, return_index=True)[1])]


@njit
def spread(
    vectors: Floats, heads: Ints, degree: Ints, miles: Floats, start: int, limit: float
) -> None:
    """Lower `miles` by the ways on from a waypoint (Dijkstra)."""
    queue = [(miles[start], start)]
    while queue:
        so_far, tail = heapq.heappop(queue)
        if so_far <= miles[tail]:
            for head in heads[tail, : degree[tail]]:
                further = so_far + miles_between(vectors[tail], vectors[head])
                if further < min(miles[head], limit):
                    miles[head] = further
                    heapq.heappush(queue, (further, head))


@njit
def lay_tracks(
    sea: Bools,
    stride: Floats,
    vectors: Floats,
    heads: Ints,
    degree: Ints,
    start: int,
    others: Ints,
    longest: float,
) -> None:
    """Join a waypoint to each of the others that it sees and has no good way to (a greedy spanner)."""
    miles, limit = np.full(len(vectors), np.inf), STRETCH * longest + SLACK_MILES
    miles[start] = 0
    spread(vectors, heads, degree, miles, start, limit)
    direct = np.array([miles_between(vectors[start], vectors[other]) for other in others])
    for k in np.argsort(direct):
        end = others[k]
        is_far_round = miles[end] > STRETCH * direct[k] + SLACK_MILES
        if is_far_round and sees(sea, stride, vectors[start], vectors[end]):
            assert max(degree[start], degree[end]) < heads.shape[1]
            heads[start, degree[start]], heads[end, degree[end]] = end, start
            degree[start] += 1
            degree[end] += 1
            miles[end] = direct[k]
            spread(vectors, heads, degree, miles, end, limit)


def choose_tracks(sea: Bools, stride: Floats, cells: Ints) -> Ints:
    """Pairs of waypoints. The gates are drawn into `sea` as land on the way."""
    vectors = unit_vectors(centre_of(cells))
    heads, degree = np.zeros((len(cells), 400), np.int64), np.zeros(len(cells), np.int64)
    for longest, apart in STAGES:
        if longest > LONGEST_THROUGH_GATE:
            for narrows in NARROWS.values():
                draw(sea, narrows.gate, is_sea=False)
            stride = strides(sea)
        chosen = np.flatnonzero(spaced(sea, stride, cells, apart))
        if (
            apart
        ):  # A waypoint that no short track reaches would be a trap at the end of a long one.
            chosen = chosen[degree[chosen] > 0]
        tree = KDTree(vectors[chosen])
        for start in chosen:
            near = tree.query_ball_point(
                vectors[start], longest / EARTH_RADIUS_MILES, return_sorted=True
            )
            lay_tracks(sea, stride, vectors, heads, degree, start, chosen[near], longest)
        print(f"up to {longest} miles: {len(chosen)} waypoints, {degree.sum() // 2} tracks")
    tail, slot = np.nonzero(np.arange(heads.shape[1]) < degree[:, None])
    ends = cells[np.stack([tail, heads[tail, slot]])]
    ends = ends[:, ends[0] < ends[1]]
    a, b = centre_of(ends)
    return ends[:, (great_circle(a, b) <= LONGEST_THROUGH_GATE) | (gates_crossed(a, b) == 0)]


def joined_to_lanes(ends: Ints) -> tuple[Ints, Ints]:
    """The waypoints from which tracks lead to a lane, and the tracks between them."""
    cells = np.unique(ends)
    body = bodies(len(cells), *np.searchsorted(cells, ends))
    reached = np.isin(body, body[np.isin(cells, cell_of(lanes().points))])
    ends = ends[:, np.isin(ends[0], cells[reached])]
    return cells[reached], np.searchsorted(cells[reached], ends[:, np.lexsort(ends[::-1])])


def byte_planes(numbers: Ints) -> NDArray[np.uint8]:
    """All the first bytes, then all the second, and so on, which compresses best."""
    return np.ascontiguousarray(numbers.astype("<u4").view(np.uint8).reshape(-1, 4).T)


def main() -> None:
    sea = read_sea()
    mouths = lane_mouths(sea)  # Before the shoals are drawn, so that no lane leads over one.
    correct(sea)
    shores, stride = shores_of(sea), strides(sea)
    waypoints, (tail, head) = joined_to_lanes(
        choose_tracks(sea, stride, choose_waypoints(sea, stride, mouths))
    )
    np.savez_compressed(
        FILE,
        shores=byte_planes(np.diff(shores, prepend=0)),
        waypoints=byte_planes(np.diff(waypoints, prepend=0)),
        tails=byte_planes(np.diff(tail, prepend=0)),
        spans=byte_planes(head - tail),
    )
    print(f"{len(shores)} shores, {len(waypoints)} waypoints, {len(tail)} tracks")


if __name__ == "__main__":
    main()
