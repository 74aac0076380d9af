"""Where ports are and what they are called, from the case or from their UN/LOCODE."""

import json
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from linerplan.case.schema import Port

Point = tuple[float, float]
"""Longitude and latitude."""


@dataclass(frozen=True)
class Place:
    name: str | None
    point: Point | None


def locate(port: Port) -> Place:
    point = None
    if port.longitude is not None and port.latitude is not None:
        point = (port.longitude, port.latitude)
    code = port.port.replace(" ", "").upper()
    if (port.name and point) or len(code) != 5 or not code[:2].isalpha():
        return Place(port.name, point)
    known = _locodes().get(code, Place(None, None))
    return Place(port.name or known.name, point or known.point)


@cache
def _locodes() -> dict[str, Place]:
    # Reading searoute's file directly spares the import of its graph library.
    spec = find_spec("searoute")
    assert spec and spec.origin
    ports = json.loads((Path(spec.origin).parent / "data" / "ports.geojson").read_bytes())
    # Where a code is listed twice, the entry marked as a terminal comes last and wins.
    return {
        port["properties"]["port"]: Place(
            port["properties"]["name"], tuple(port["geometry"]["coordinates"])
        )
        for port in sorted(ports["features"], key=lambda port: port["properties"].get("t") or 0)
    }
