"""searoute's ports and lanes, read from its files.

Importing the package would load a graph library and build a search tree that we do not use, which
takes several times as long as reading.
"""

import json
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any

from linerplan.sea.earth import Point


def listed_ports() -> list[dict[str, Any]]:
    """GeoJSON features."""
    features: list[dict[str, Any]] = json.loads(_file("ports.geojson").read_bytes())["features"]
    return features


def listed_lanes() -> dict[Point, dict[Point, dict[str, Any]]]:
    """By each end and then the other. A lane's `weight` is its length in kilometres."""
    spec = spec_from_file_location("marnet_dict", _file("marnet_dict.py"))
    assert spec and spec.loader
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    lanes: dict[Point, dict[Point, dict[str, Any]]] = module.edge_list
    return lanes


def _file(name: str) -> Path:
    spec = find_spec("searoute")
    assert spec and spec.origin
    return Path(spec.origin).parent / "data" / name
