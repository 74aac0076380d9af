"""The time zone of a port: as typed, or else from its code or position."""

from functools import cache, lru_cache
from importlib.resources import files
from itertools import product

from linerplan.case.columns import Assumed
from linerplan.case.schema import Port
from linerplan.case.zone import UTC, Zone, is_zone, named_zone
from linerplan.sea.positions import Point, given_point, identify, locate

_STEPS = (0.0, 0.05, -0.05, 0.15, -0.15, 0.4, -0.4)
"""Degrees. A quay may lie just over a border or off the coast on the map of zones."""


def zone_of(port: Port) -> Zone:
    """UTC where nothing tells it."""
    return known_zone(port) or UTC


def known_zone(port: Port) -> Zone | None:
    if isinstance(port.utc_offset, str):
        return named_zone(port.utc_offset)
    if not isinstance(port.utc_offset, Assumed):
        return Zone(port.utc_offset)
    if not (point := locate(port).point):
        return None
    known = None if given_point(port) else identify(port.port, port.name).port
    return zone_at(point, known.country if known else "")


@lru_cache(maxsize=4096)
def zone_at(point: Point, country: str = "") -> Zone:
    """The nearest zone of the country, or else the nearest on land."""
    own = _zones_by_country().get(country, ())
    if len(own) == 1:
        return named_zone(own[0])
    from tzfpy import get_tz

    steps = sorted(product(_STEPS, _STEPS), key=lambda step: step[0] ** 2 + step[1] ** 2)
    near = [get_tz(point[0] + east, point[1] + north) for east, north in steps]
    near = [name for name in near if is_zone(name)]
    best = min(near, key=lambda name: (name not in own, name.startswith("Etc/")), default=None)
    return named_zone(best) if best else Zone(round(point[0] / 15))


@cache
def _zones_by_country() -> dict[str, list[str]]:
    zones: dict[str, list[str]] = {}
    for line in (files("tzdata.zoneinfo") / "zone.tab").read_text(encoding="utf-8").splitlines():
        if not line.startswith("#"):
            country, _, name, *_ = line.split("\t")
            zones.setdefault(country, []).append(name)
    return zones
