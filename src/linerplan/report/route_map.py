"""Services on a map of the sea routes, or on a line where ports have no position."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from itertools import pairwise
from typing import Any

import numpy as np

from linerplan.plan.types import Leg, Plan, PortPlan, ServicePlan
from linerplan.report.drawing import (
    GREY,
    INK,
    NAVY,
    ORANGE,
    SERIES,
    TEAL,
    Figure,
    alt,
    data,
    to_svg,
)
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
_MOST_LABELS = 45
_LETTER_PIXELS = 6.6
Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class _Scene:
    """Everything in pixels. Each line is a leg: its service, and the points it passes."""

    width: float
    height: float
    lines: list[tuple[str, list[Point]]]
    ports: list[tuple[PortPlan, Point]]
    land: Any = None


def route_map(plan: Plan, services: Sequence[ServicePlan], *, small: bool = False) -> Figure:
    called = {port for service in services for port in service.rotation}
    ports = [port for port in plan.ports if port.port in called or not small]
    placed = [port for port in ports if port.latitude is not None]
    if called and called <= {port.port for port in placed}:
        scene, caption = (
            _chart_scene(services, placed, plan.unit, 460 if small else 980),
            "Sea routes are estimated.",
        )
    else:
        scene, caption = (
            _line_scene(services, ports, 460 if small else 980),
            "Legs to the right arch above the line.",
        )
    if any(port.balance for port in ports):
        caption += " A port's size shows its surplus or deficit."
    return Figure(
        "Routes and empties", to_svg(_draw(scene, called, small), "Routes"), caption, wide=not small
    )


@cache
def _land() -> str:
    return (files("linerplan.report") / "assets" / "land-110m.json").read_text()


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


def _chart_scene(
    services: Sequence[ServicePlan], ports: Sequence[PortPlan], unit: str, width: float
) -> _Scene:
    at = {port.port: (port.longitude or 0.0, port.latitude or 0.0) for port in ports}
    lines = []
    for service in services:
        tight = too_small(service.capacity, unit)
        for leg in service.legs:
            course = _course(leg, at[leg.origin], at[leg.destination], tight)
            lines.append((service.service, _densely(course)))
    points = np.array([*at.values(), *(point for _, line in lines for point in line)])
    centre = centre_longitude(points[:, 0].tolist())
    east, north = (points[:, 0] - centre + 180) % 360 - 180, points[:, 1]
    per_degree = min(
        width / min(360, max(np.ptp(east) * 1.2, 16)), 0.56 * width / max(np.ptp(north) * 1.2, 9)
    )
    height = round(max(0.3 * width, per_degree * np.ptp(north) + 70))
    equator = height / 2 + per_degree * (north.min() + north.max()) / 2

    def pixel(point: Point) -> Point:
        return width / 2 + per_degree * (
            (point[0] - centre + 180) % 360 - 180
        ), equator - per_degree * point[1]

    drawn: list[tuple[str, list[Point]]] = []
    for name, line in lines:
        drawn.append((name, [pixel(line[0])]))
        for before, point in pairwise(map(pixel, line)):
            if (
                abs(point[0] - before[0]) > 180 * per_degree
            ):  # Round the world: off one edge, on at the other.
                drawn.append((name, []))
            drawn[-1][1].append(point)
    outline = {"values": _land(), "format": {"type": "topojson", "feature": "land"}}
    land = alt.Chart(outline).mark_geoshape(fill="#e9e6dd", stroke="#d3cfc2", strokeWidth=0.5).project(
        "equirectangular", rotate=[-centre, 0, 0], scale=math.degrees(per_degree), translate=[width / 2, equator],
        clipExtent=[[0, 0], [width, height]], precision=0,
    )  # fmt: skip
    return _Scene(width, height, drawn, [(port, pixel(at[port.port])) for port in ports], land)


def _line_scene(services: Sequence[ServicePlan], ports: Sequence[PortPlan], width: float) -> _Scene:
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
    return _Scene(width, height, lines, [(port, (x[port.port], height / 2)) for port in ports])


def _arrow(line: list[Point]) -> dict[str, float] | None:
    """An arrowhead two fifths along a leg, so that those of the way out and back do not meet."""
    steps = np.diff(np.array(line).reshape(-1, 2), axis=0)
    sailed = np.cumsum(np.hypot(*steps.T))
    if not len(sailed) or sailed[-1] < 36:
        return None
    i = int(np.searchsorted(sailed, 0.4 * sailed[-1]))
    return {
        "x": line[i][0] + steps[i, 0] / 2,
        "y": line[i][1] + steps[i, 1] / 2,
        "angle": math.degrees(math.atan2(steps[i, 0], -steps[i, 1])) % 360,
    }


def _labels(scene: _Scene, called: set[str]) -> list[dict[str, Any]]:
    """Name the ports that matter most, each on the first side where it hides nothing."""
    taken: list[Box] = [(x - 4, y - 4, x + 4, y + 4) for _, (x, y) in scene.ports]
    labels: list[dict[str, Any]] = []
    for port, (x, y) in sorted(
        scene.ports,
        key=lambda p: (p[0].port not in called, -abs(p[0].balance) - p[0].transshipped_laden),
    ):
        text = (port.name or port.port)[:22]
        half = _LETTER_PIXELS * len(text) / 2
        sides = [(half + 12, 0), (-half - 12, 0), (0, -18), (0, 18)]
        sides += [(dx, dy) for dy in (-13, 13) for dx in (half + 9, -half - 9)]
        for dx, dy in sides:
            box = (x + dx - half, y + dy - 6, x + dx + half, y + dy + 6)
            inside = (
                box[0] >= 0 and box[2] <= scene.width and box[1] >= 0 and box[3] <= scene.height
            )
            if inside and not any(
                box[0] < b[2] and b[0] < box[2] and box[1] < b[3] and b[1] < box[3] for b in taken
            ):
                taken.append(box)
                labels.append({"x": x + dx, "y": y + dy, "text": text})
                break
    return labels[:_MOST_LABELS]


def _draw(scene: _Scene, called: set[str], small: bool) -> Any:
    place = (
        alt.X("x:Q", scale={"domain": [0, scene.width], "nice": False}, axis=None),
        alt.Y("y:Q", scale={"domain": [scene.height, 0], "nice": False}, axis=None),
    )
    names = list(dict.fromkeys(name for name, _ in scene.lines))
    few = len(names) <= len(_ROUTE_COLOURS)
    scale = {"domain": names, "range": _ROUTE_COLOURS if few else [NAVY]}
    colour = alt.Color(
        "service:N",
        scale=scale,
        title=None,
        legend={"orient": "bottom"} if few and names[1:] else None,
    )
    # Earlier services are drawn wider, so that they show beneath later ones on a shared lane.
    widths = {
        name: 1 if not few else 1.6 + 2.8 * (len(names) - 1 - i) / max(2, len(names) - 1)
        for i, name in enumerate(names)
    }
    route = [
        {
            "service": name,
            "width": widths[name],
            "leg": leg,
            "step": step,
            "x": round(x, 1),
            "y": round(y, 1),
        }
        for leg, (name, line) in enumerate(scene.lines)
        for step, (x, y) in enumerate(line)
    ]
    arrows = [
        {"service": name, **arrow} for name, line in scene.lines if few and (arrow := _arrow(line))
    ]
    most = max((abs(port.balance) for port, _ in scene.ports), default=0) or 1

    def kind(port: PortPlan) -> str:
        return list(_KINDS)[
            3
            if port.port not in called
            else 0
            if port.balance > 0
            else 1
            if port.balance < 0
            else 2
        ]

    dots = [
        {
            "x": x,
            "y": y,
            "kind": kind(port),
            "size": 40 + (0 if small else 260) * abs(port.balance) / most,
        }
        for port, (x, y) in sorted(scene.ports, key=lambda p: -abs(p[0].balance))
    ]
    kinds = {
        name: fill for name, fill in _KINDS.items() if any(dot["kind"] == name for dot in dots)
    }
    fill = alt.Fill(
        "kind:N",
        scale={"domain": list(kinds), "range": list(kinds.values())},
        title=None,
        legend=None if small else {"orient": "bottom"},
    )
    words = data(_labels(scene, called)).encode(*place, alt.Text("text:N"))
    layers = [
        data(route).mark_line(opacity=0.9 if few else 0.3, strokeJoin="round")
        .encode(*place, colour, alt.StrokeWidth("width:Q", scale=None), alt.Detail("leg:N"), alt.Order("step:Q")),
        data(arrows).mark_point(shape="triangle", filled=True, size=90, opacity=1)
        .encode(*place, alt.Color("service:N", scale=scale, legend=None), alt.Angle("angle:Q", scale=None)),
        data(dots).mark_point(stroke=GREY, strokeWidth=1, opacity=1)
        .encode(*place, fill, alt.Size("size:Q", scale=None)),
        words.mark_text(fontSize=12, stroke="white", strokeWidth=3, opacity=0.75),
        words.mark_text(fontSize=12, color=INK),
    ]  # fmt: skip
    chart = alt.layer(*([scene.land] if scene.land is not None else []), *layers)
    chart = chart.resolve_scale(color="independent", fill="independent")
    return chart.properties(width=scene.width, height=scene.height, view={"fill": "#f3f8fb"})
