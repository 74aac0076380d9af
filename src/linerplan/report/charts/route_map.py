"""Services and links on a map of the sea routes, or on a line where ports have no position."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache
from importlib.resources import files
from itertools import pairwise

import numpy as np

from linerplan.errors import listing
from linerplan.plan.types import Leg, LinkPlan, Plan, PortPlan, ServicePlan
from linerplan.report.charts.colours import NAVY, ORANGE, SERIES, TEAL
from linerplan.report.charts.drawing import alt, drawn
from linerplan.report.charts.map_layers import Dot, Line, Pen, Scene, draw
from linerplan.report.tables import Figure
from linerplan.sea.guess import likeliest_narrows
from linerplan.sea.narrows import too_small
from linerplan.sea.positions import Point

_KINDS = {
    "Surplus of empties": TEAL,
    "Deficit of empties": ORANGE,
    "Called": NAVY,
    "Not called": "#ffffff",
}
_ROUTE_COLOURS = [NAVY, *SERIES[3:]]  # The other two mean surplus and deficit.
_WIDE, _SMALL = 980, 460
Links = Sequence[tuple[str, LinkPlan]]
"""Each with the name of its pen."""


def called_by(services: Sequence[ServicePlan]) -> set[str]:
    return {port for service in services for port in service.rotation}


def ports_of(plans: Iterable[Plan]) -> dict[str, PortPlan]:
    """Each port once, with a position if any of the plans has one for it."""
    ports: dict[str, PortPlan] = {}
    for plan in plans:
        ports |= {p.port: p for p in plan.ports if p.latitude is not None or p.port not in ports}
    return ports


def links_used(plan: Plan) -> list[LinkPlan]:
    return [link for link in plan.links or () if link.laden or link.empty]


def _ends(links: Links) -> set[str]:
    return {end for _, link in links for end in (link.origin, link.destination)}


def route_map(plan: Plan, services: Sequence[ServicePlan], *, small: bool = False) -> Figure:
    called = called_by(services)
    ports = [port for port in plan.ports if port.port in called or not small]
    links = [] if small else [("", link) for link in links_used(plan)]
    scene, caption = scene_of(services, links, ports, plan.unit, _SMALL if small else _WIDE)
    if most := max((abs(port.balance) for port in ports), default=0):
        caption += " A port's size shows its surplus or deficit."
    served = called | _ends(links)

    def dot(port: PortPlan) -> Dot:
        surplus, deficit, even, uncalled = _KINDS
        size = 40 + (0 if small else 260) * abs(port.balance) / (most or 1)
        if port.port in served and port.balance:
            return Dot(surplus if port.balance > 0 else deficit, size, 1)
        return Dot(even if port.port in called else uncalled, size, port.port in served)

    names = [service.service for service in services]
    few = len(names) <= len(_ROUTE_COLOURS)
    # Earlier services are drawn wider, so that they show beneath later ones on a shared lane.
    pens = {
        name: Pen(_ROUTE_COLOURS[i], 1.6 + 2.8 * (len(names) - 1 - i) / max(2, len(names) - 1))
        if few
        else Pen(NAVY, 1, opacity=0.3)
        for i, name in enumerate(names)
    }
    dots = {port.port: dot(port) for port in ports}
    chart = draw(scene, pens, dots, _KINDS, arrows=names if few else (), key=not small)
    return drawn(chart, "Routes and empties", "Routes", caption, wide=not small)


def scene_of(
    services: Sequence[ServicePlan],
    links: Links,
    ports: Sequence[PortPlan],
    unit: str,
    width: float = _WIDE,
) -> tuple[Scene, str]:
    """Where everything goes, and the caption that says how to read it."""
    called = called_by(services)
    placed = {port.port: port for port in ports if port.latitude is not None}
    if (called or _ends(links)) <= set(placed) and placed:
        unplaced = sorted(_ends(links) - set(placed))
        links = [(pen, x) for pen, x in links if x.origin in placed and x.destination in placed]
        scene = _chart_scene(services, links, list(placed.values()), unit, width)
        caption = "Sea routes are estimated."
        if unplaced:
            caption += f" Not drawn, for want of a position: {listing(unplaced, 5)}."
    else:
        scene = _line_scene(services, links, ports, width)
        caption = "Legs to the right arch above the line."
    if scene.links:
        caption += " Dashed lines are the links in use."
    if scene.squares:
        caption += " A square is a depot, or a port served by links alone."
    return scene, caption


@cache
def land_topojson() -> str:
    return (files("linerplan.report.charts") / "land-110m.json").read_text()


def centre_longitude(longitudes: Sequence[float]) -> float:
    """Opposite the widest stretch that nothing crosses, so that the Pacific can be the middle."""
    around = np.unique(np.mod(longitudes, 360))
    gaps = np.diff(around, append=around[0] + 360)
    return float((around[gaps.argmax()] + gaps.max() / 2) % 360 - 180)


def _densely(line: list[Point]) -> list[Point]:
    """A point every degree, the short way round, so that no step is mistaken for a gap."""
    points = line[:1]
    for (x0, y0), (x1, y1) in pairwise(line):
        east = (x1 - x0 + 180) % 360 - 180
        steps = max(1, math.ceil(abs(east)))
        points += [(x0 + east * i / steps, y0 + (y1 - y0) * i / steps) for i in range(1, steps + 1)]
    return points


@lru_cache(maxsize=4096)  # Each leg is on the network's map, and again on its service's.
def _course(leg: Leg, origin: Point, destination: Point, tight: frozenset[str]) -> list[Point]:
    from linerplan.sea.routes import trace

    via = leg.via
    if via is None:
        via = likeliest_narrows(origin, destination, leg.distance, leg.canals, tight)
    return trace(origin, destination, via)


def courses(service: ServicePlan, at: Mapping[str, Point], unit: str) -> list[list[Point]]:
    """The line that each of a service's legs follows at sea."""
    tight = too_small(service.capacity, unit)
    return [_course(leg, at[leg.origin], at[leg.destination], tight) for leg in service.legs]


def _chart_scene(
    services: Sequence[ServicePlan],
    links: Links,
    ports: Sequence[PortPlan],
    unit: str,
    width: float,
) -> Scene:
    at = {port.port: (port.longitude or 0.0, port.latitude or 0.0) for port in ports}
    lines = [(s.service, _densely(line)) for s in services for line in courses(s, at, unit)]
    straight = [(pen, _densely([at[x.origin], at[x.destination]])) for pen, x in links]
    points = np.array([*at.values(), *(point for _, line in lines + straight for point in line)])
    centre = centre_longitude(points[:, 0].tolist())
    east, north = (points[:, 0] - centre + 180) % 360 - 180, points[:, 1]
    per_degree = min(
        width / min(360, max(np.ptp(east) * 1.2, 16)), 0.56 * width / max(np.ptp(north) * 1.2, 9)
    )
    height = round(max(0.3 * width, per_degree * np.ptp(north) + 70))
    equator = height / 2 + per_degree * (north.min() + north.max()) / 2

    def pixel(point: Point) -> Point:
        from_centre = (point[0] - centre + 180) % 360 - 180
        return width / 2 + per_degree * from_centre, equator - per_degree * point[1]

    def in_pixels(courses: list[Line]) -> list[Line]:
        pieces: list[Line] = []
        for name, line in courses:
            pieces.append((name, [pixel(line[0])]))
            for before, point in pairwise(map(pixel, line)):
                # Round the world: off one edge, on at the other.
                if abs(point[0] - before[0]) > 180 * per_degree:
                    pieces.append((name, []))
                pieces[-1][1].append(point)
        return pieces

    outline = {"values": land_topojson(), "format": {"type": "topojson", "feature": "land"}}
    land = alt.Chart(outline).mark_geoshape(fill="#e9e6dd", stroke="#d3cfc2", strokeWidth=0.5).project(
        "equirectangular", rotate=[-centre, 0, 0], scale=math.degrees(per_degree), translate=[width / 2, equator],
        clipExtent=[[0, 0], [width, height]], precision=0,
    )  # fmt: skip
    dots, squares = [(p, pixel(at[p.port])) for p in ports], _ends(links) - called_by(services)
    return Scene(width, height, in_pixels(lines), in_pixels(straight), dots, squares, land)


def _line_scene(
    services: Sequence[ServicePlan], links: Links, ports: Sequence[PortPlan], width: float
) -> Scene:
    height = 0.26 * width
    x = {port.port: 50 + (width - 100) * i / max(1, len(ports) - 1) for i, port in enumerate(ports)}
    lines = []
    for number, service in enumerate(services):
        for leg in service.legs:
            a, b = x[leg.origin], x[leg.destination]
            rise = (
                math.copysign(math.sqrt(abs(b - a) / width), b - a)
                * (0.48 - 0.04 * (number % 5))
                * height
            )
            arch = [
                (a + (b - a) * t, height / 2 - rise * 4 * t * (1 - t))
                for t in np.linspace(0, 1, 21).tolist()
            ]
            lines.append((service.service, arch))
    # Off the line, so that a link to such a place does not run through the ports between.
    squares = _ends(links) - called_by(services)
    at = {port: (along, height * (0.88 if port in squares else 0.5)) for port, along in x.items()}
    straight = [(pen, [at[link.origin], at[link.destination]]) for pen, link in links]
    return Scene(width, height, lines, straight, [(p, at[p.port]) for p in ports], squares)
