"""Given distances against the map.

The great circle judges every row. The sea lanes are slow to load, so they are asked only
about rows that are suspect already.
"""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from itertools import islice
from statistics import median

from linerplan.case.checks.figures.causes import Expected, by_slip, cause_text
from linerplan.case.checks.figures.doubt import Doubt, exact, rough
from linerplan.case.columns import CANALS
from linerplan.case.schema import Case, Distance, Link
from linerplan.case.usual import HOURS_FOR_DAYS, KILOMETRES, Slip
from linerplan.sea.earth import EARTH_RADIUS_MILES
from linerplan.sea.positions import Point, miles_apart, sure_point, unit_vector
from linerplan.sea.same_rows import SameRows

# A position may be a city's centre, and a distance may run from pilot to pilot.
_ROUGH_SHARE, _ROUGH_MILES = 0.9, 40
_TOO_LONG = 2.5
"""Times the estimate by sea, beyond which its own error is no excuse."""
_LEAST_EXCESS_MILES = 200
_DIRECTIONS_APART, _DIRECTIONS_APART_MILES = 1.5, 100
_MOST_ORIGINS = 40
"""For which the lanes are searched."""
_FEW_ORIGINS = 8
"""Searching from so many without SciPy takes about as long as importing it."""
_KM_SAMPLE, _KM_LEAST_MILES = 8, 150
_KM_RATIOS = (1.65, 2.2)
_MOST_LINK_MILES_A_DAY = 1200
"""More than a lorry covers without a stop."""
_LEAST_LINK_MILES_A_DAY, _LINK_WAITING_DAYS = 100, 14


def distance_doubts(case: Case) -> tuple[Doubt, ...]:
    if not case.distances:
        return ()
    return _doubts(SameRows(case.distances), tuple(_points(case).items()))


def _points(case: Case) -> dict[str, Point]:
    return {port.port: point for port in case.ports if (point := sure_point(port))}


@lru_cache(maxsize=2)
def _doubts(table: SameRows, points: tuple[tuple[str, Point], ...]) -> tuple[Doubt, ...]:
    survey = _Survey(table.rows, dict(points))
    return tuple(survey.in_kilometres()) or (
        *survey.too_short(),
        *survey.too_long(),
        *survey.directions_apart(),
    )


class _Survey:
    def __init__(self, rows: Sequence[Distance], points: dict[str, Point]) -> None:
        self.rows, self.points = rows, points
        self.placed = [x for x in rows if x.origin in points and x.destination in points]
        self.straight = _great_circles(self.placed, points)
        self.shortest: dict[str, dict[str, Distance]] = {}
        """By origin and destination. A longer row may be the way round a canal or a shoal."""
        for row in rows:
            onward = self.shortest.get(row.origin) or self.shortest.setdefault(row.origin, {})
            if row.distance < onward.setdefault(row.destination, row).distance:
                onward[row.destination] = row
        self.blamed: set[int] = set()
        """The rows found too short or too long, which are no measure for the way back."""
        self.searched: set[str] = set()
        """The ports from which the lanes are searched."""
        self.miles: dict[tuple[str, tuple[str, ...]], dict[str, float]] = {}
        """By such a port with the canals that are closed, and then by the other port."""

    def in_kilometres(self) -> Iterator[Doubt]:
        """Some legs of a table in miles run nearly straight. In kilometres none seems to."""
        low, high = _KM_RATIOS
        pairs = zip(self.placed, self.straight, strict=True)
        long = [(row, miles) for row, miles in pairs if miles > _KM_LEAST_MILES and not row.canal]
        if not long or sum(row.distance < low * miles for row, miles in long) > len(long) / 10:
            return
        sample = [row for row, _ in long[:: math.ceil(len(long) / _KM_SAMPLE)]]
        ratios = [x.distance / self.by_sea(x) for x in sample if not self.goes_round(x)]
        if 2 * len(ratios) > len(sample) and low < median(ratios) < high:

            def fault(row: Distance) -> str:
                return (
                    f"the distances are about {rough(median(ratios))} times those by sea, and look "
                    f"like kilometres: {_leg(row)} would be {rough(row.distance * KILOMETRES.factor, 4)} miles"
                )

            yield Doubt("distances", "distance", self.rows, fault, _remedy(KILOMETRES))

    def too_short(self) -> Iterator[Doubt]:
        short = {
            id(row): (row, miles)
            for row, miles in zip(self.placed, self.straight, strict=True)
            if row.distance < _ROUGH_SHARE * miles - _ROUGH_MILES
        }
        self.blamed.update(short)

        def expect(row: Distance) -> Expected:
            miles = short[id(row)][1]
            return Expected(_ROUGH_SHARE * miles, 1.2 * miles, 3 * miles)

        def fault(slip: Slip | None, row: Distance) -> str:
            cause = ", and looks like a figure that was not known" * (not row.distance)
            return (
                f"{_leg(row)} is given as {exact(row.distance)} miles, less than the great circle "
                f"of {short[id(row)][1]:,.0f}{cause or cause_text(row, 'distance', slip)}"
            )

        for slip, rows in by_slip([row for row, _ in short.values()], "distance", (), expect):
            yield Doubt("distances", "distance", rows, partial(fault, slip), _remedy(slip), slip)

    def too_long(self) -> Iterator[Doubt]:
        winding = [
            (row, miles)
            for row, miles in zip(self.placed, self.straight, strict=True)
            if row.distance > _TOO_LONG * miles + _LEAST_EXCESS_MILES
            and self.shortest[row.origin][row.destination] is row
            and row.origin != row.destination
        ]
        suspects = dict.fromkeys(
            x.origin for x, miles in winding if x.distance > _most_by_sea(miles)
        )
        self.searched.update(islice(suspects, _MOST_ORIGINS))
        long = [
            row
            for row, _ in winding
            if (row.origin in self.searched or row.destination in self.searched)
            and row.distance > _TOO_LONG * self.by_sea(row) + _LEAST_EXCESS_MILES
            and not self.goes_round(row)
        ]
        self.blamed.update(map(id, long))

        def expect(row: Distance) -> Expected:
            miles = self.by_sea(row)
            return Expected(0.75 * miles, miles, 1.25 * miles)

        def fault(slip: Slip | None, row: Distance) -> str:
            return (
                f"{_leg(row)} is given as {exact(row.distance)} miles, where the way by sea is "
                f"about {rough(self.by_sea(row))}{cause_text(row, 'distance', slip)}"
            )

        for slip, rows in by_slip(long, "distance", (), expect):
            yield Doubt("distances", "distance", rows, partial(fault, slip), _remedy(slip), slip)

    def directions_apart(self) -> Iterator[Doubt]:
        none: dict[str, Distance] = {}
        apart = [
            row
            for row in self.rows
            if (back := self.shortest.get(row.destination, none).get(row.origin))
            and row.distance > _DIRECTIONS_APART * back.distance + _DIRECTIONS_APART_MILES
            and self.shortest[row.origin][row.destination] is row
            and (row.canal, row.draft) == (back.canal, back.draft)
            and id(back) not in self.blamed
        ]

        def fault(row: Distance) -> str:
            back = self.shortest[row.destination][row.origin]
            return (
                f"{_leg(row)} is given as {exact(row.distance)} miles, but the way back as "
                f"{exact(back.distance)}{f' in row {back.row}' if back.row else ''}"
            )

        remedy = "Correct one of them, or name the canal that only one takes."
        yield Doubt("distances", "distance", apart, fault, remedy)

    def by_sea(self, row: Distance, closed: tuple[str, ...] = ()) -> float:
        """The search from the far end serves too, if it has been made."""
        if row.destination in self.searched:
            return self.miles_from(row.destination, closed)[row.origin]
        self.searched.add(row.origin)
        return self.miles_from(row.origin, closed)[row.destination]

    def miles_from(self, port: str, closed: tuple[str, ...]) -> dict[str, float]:
        if (port, closed) not in self.miles:
            points, are_many = tuple(self.points.values()), len(self.searched) > _FEW_ORIGINS
            miles = _by_lanes(self.points[port], points, closed, are_many=are_many)
            self.miles[port, closed] = dict(zip(self.points, miles, strict=True))
        return self.miles[port, closed]

    def goes_round(self, row: Distance) -> bool:
        """Whether it is as long as a way that keeps out of a canal."""
        direct, others = self.by_sea(row), (self.by_sea(row, x) for x in (("kiel",), CANALS))
        return any(way > 1.2 * direct and 0.8 * way < row.distance < 1.2 * way for way in others)


def _most_by_sea(straight: float) -> float:
    """Few seas wind more: from the Baltic to the Black Sea is seven times the great circle."""
    return min(7 * straight + _LEAST_EXCESS_MILES, 3 * straight + 2500)


def _by_lanes(
    origin: Point, points: tuple[Point, ...], closed: tuple[str, ...], *, are_many: bool
) -> list[float]:
    """The two searches give the same miles."""
    if are_many:
        from linerplan.sea.narrows import Waters
        from linerplan.sea.routes import by_lanes

        miles = by_lanes(origin, points, Waters(frozenset(closed)))[0]
    else:
        from linerplan.sea.lane_miles import lane_miles

        miles = lane_miles(origin, points, closed)
    return list(miles.clip(1).tolist())


def _great_circles(rows: Sequence[Distance], points: dict[str, Point]) -> list[float]:
    """From each port's place in space, which is several times as fast as from its angles."""
    at = {port: unit_vector(point) for port, point in points.items()}
    return [
        2 * EARTH_RADIUS_MILES * math.asin(min(1, math.dist(at[x.origin], at[x.destination]) / 2))
        for x in rows
    ]


def _leg(row: Distance | Link) -> str:
    return f"{row.origin} > {row.destination}"


def _remedy(slip: Slip | None) -> str:
    if slip is KILOMETRES:
        return slip.remedy.format(name="distance")
    return "Correct it, or delete the row to have it estimated. If it is right, check the ports."


def links_against_distances(case: Case) -> Iterator[Doubt]:
    """A link of 0 days is one whose time does not matter."""
    points = _points(case) if case.links else {}

    def miles(link: Link) -> float:
        return miles_apart(points[link.origin], points[link.destination])

    timed = [x for x in case.links if x.days and x.origin in points and x.destination in points]
    yield Doubt(
        "links", "days", [x for x in timed if miles(x) > _MOST_LINK_MILES_A_DAY * x.days + _ROUGH_MILES],
        lambda x: (
            f"{_leg(x)} is {miles(x):,.0f} miles in a straight line, which no lorry, train or ship "
            f"covers in {exact(x.days)} days"
        ),
        "Check for weeks or a lost digit, and check the two ends.",
    )  # fmt: skip
    yield Doubt(
        "links", "days",
        [x for x in timed if x.days > _LINK_WAITING_DAYS + miles(x) / _LEAST_LINK_MILES_A_DAY],
        lambda x: (
            f"{exact(x.days)} days is far too long for the {miles(x):,.0f} miles of {_leg(x)}, "
            "and looks like hours"
        ),
        HOURS_FOR_DAYS.remedy.format(name="days"), HOURS_FOR_DAYS,
    )  # fmt: skip
