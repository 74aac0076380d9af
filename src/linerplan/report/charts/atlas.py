"""Maps as plain data, for a page that draws them itself. Points are degrees east and north."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import accumulate
from typing import Any

from linerplan.case.columns import CANALS, STRAITS
from linerplan.case.schema import Case
from linerplan.plan.types import Plan
from linerplan.report.charts.route_map import (
    called_by,
    centre_longitude,
    courses,
    land_topojson,
    links_used,
    ports_of,
    scene_of,
)
from linerplan.report.stays import use
from linerplan.repositioner.types import DatedPlan
from linerplan.sea.positions import Point, locate
from linerplan.sea.routes import trace

Data = dict[str, Any]
_ANTARCTIC = -60
_PIXELS_A_DEGREE = 10
"""For ports with no position, which the report lays out on a line, in pixels."""


@cache
def land() -> list[list[Point]]:
    """The coasts. TopoJSON stores each arc as whole steps, and a ring as a list of arcs."""
    topology = json.loads(land_topojson())
    (dx, dy), (x0, y0) = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [
        [(x0 + dx * x, y0 + dy * y) for x, y in accumulate(arc, lambda a, b: (a[0] + b[0], a[1] + b[1]))]
        for arc in topology["arcs"]
    ]  # fmt: skip
    rings = [
        [point for arc in ring for point in (arcs[arc] if arc >= 0 else arcs[~arc][::-1])]
        for geometry in topology["objects"]["land"]["geometries"]
        for polygon in geometry["arcs"]
        for ring in polygon
    ]
    return [_unbroken(ring, ring[0][0]) for ring in rings if ring[0][1] > _ANTARCTIC]


def _near(longitude: float, other: float) -> float:
    return other + (longitude - other + 180) % 360 - 180


def _unbroken(line: Sequence[Point], centre: float) -> list[Point]:
    """The line with no jump at the antimeridian, starting within half the world of `centre`."""
    points = []
    for east, north in line:
        centre = _near(east, centre)
        points.append((round(centre, 3), round(north, 3)))
    return points


def _centred(ports: list[Data], lines: list[Data]) -> Data:
    placed = [port for port in ports if port["at"]]
    points = [*(port["at"] for port in placed), *(p for line in lines for p in line["points"])]
    centre = centre_longitude([east for east, _ in points]) if points else 0
    return {
        "on_earth": True,
        "ports": [p | {"at": p["at"] and _unbroken([p["at"]], centre)[0]} for p in ports],
        "lines": [line | {"points": _unbroken(line["points"], centre)} for line in lines],
    }


def _pen(pen: str, origin: str, destination: str, points: Sequence[Point], **more: Any) -> Data:
    return {"pen": pen, "origin": origin, "destination": destination, "points": points, **more}


def _places(case: Case) -> dict[str, Data]:
    return {
        port.port: {"port": port.port, "name": place.name, "at": place.point, "called": True, "balance": 0}
        for port in case.ports
        for place in [locate(port)]
    }  # fmt: skip


def case_atlas(case: Case) -> Data:
    """The ports where they were understood to be."""
    return _centred(list(_places(case).values()), [])


def dated_atlas(plan: DatedPlan, case: Case) -> Data:
    """Each ship's way from call to call, the links in use, and the boxes that each place is short."""
    places, last_port = _places(case), dict[str, str]()
    ways: dict[tuple[str | None, str, str], None] = {}
    for call in plan.calls:
        if last_port.get(call.ship, call.port) != call.port:
            ways[call.ship, last_port[call.ship], call.port] = None
        last_port[call.ship] = call.port
    ways |= {
        (None, order.port, order.destination): None for order in plan.orders if order.destination
    }
    for shortage in plan.shortages:
        places[shortage.port]["short"] = places[shortage.port].get("short", 0) + shortage.volume
    passages = [name for name in (*CANALS, *STRAITS) if name not in case.settings.closed_canals]
    at_sea = cache(lambda start, end: trace(start, end, passages))
    lines = [
        _pen("", a, b, at_sea(start, end) if ship else [start, end], service=ship, link=not ship)
        for ship, a, b in ways
        if (start := places[a]["at"]) and (end := places[b]["at"])
    ]
    return _centred(list(places.values()), lines)


def plan_atlas(plans: Mapping[str, Plan]) -> Data:
    """One plan under the name "", drawn by service, or two to compare, each in the pen of its name."""
    known = ports_of(plans.values())
    if "" not in plans:
        known = {name: replace(port, boxes=()) for name, port in known.items()}
    at = {n: (p.longitude or 0, p.latitude) for n, p in known.items() if p.latitude is not None}
    services = [(side, s, plan.unit) for side, plan in plans.items() for s in plan.services]
    called = called_by([service for _, service, _ in services])
    if on_earth := bool(at) and called <= set(at):
        routes = [line for _, service, unit in services for line in courses(service, at, unit)]
    else:
        scene, _ = scene_of([service for _, service, _ in services], [], list(known.values()), "")
        at = {port.port: _from_pixels(point) for port, point in scene.ports}
        routes = [list(map(_from_pixels, line)) for _, line in scene.legs]
    legs = [(side, s, call, leg) for side, s, _ in services for call, leg in enumerate(s.legs)]
    lines = [
        _pen(
            side or s.service, leg.origin, leg.destination, route, service=s.service, call=call,
            laden=leg.laden, empty=leg.empty, use=use(s, leg),
        )
        for (side, s, call, leg), route in zip(legs, routes, strict=True)
    ]  # fmt: skip
    lines += [
        _pen(
            side, x.origin, x.destination, [at[x.origin], at[x.destination]], service=x.link, call=0,
            laden=x.laden, empty=x.empty, link=True,
        )
        for side, plan in plans.items()
        for x in links_used(plan)
        if x.origin in at and x.destination in at
    ]  # fmt: skip
    served = {line[end] for line in lines for end in ("origin", "destination")}
    calls = {side: called_by(plan.services) for side, plan in plans.items()}
    only_in = {
        n: side for side in calls for n in calls[side] if any(n not in c for c in calls.values())
    }
    ports = [
        {"port": n, "name": p.name, "at": at.get(n), "called": n in served, "balance": p.balance}
        | {"only_in": only_in.get(n)}
        for n, p in known.items()
    ]
    return (
        _centred(ports, lines) if on_earth else {"on_earth": False, "ports": ports, "lines": lines}
    )


def _from_pixels(point: Point) -> Point:
    return round(point[0] / _PIXELS_A_DEGREE, 3), round(-point[1] / _PIXELS_A_DEGREE, 3)
