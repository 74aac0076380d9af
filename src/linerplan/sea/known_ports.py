"""The world's ports: searoute's list, under our own tables.

`ports.csv` has the ports that liners call, with their other codes and names. `lesser_ports.csv` has
their lesser namesakes, and the small ports that searoute has wrong. A row with no position takes
that of the first of its codes that searoute knows, and searoute's name for it too.
"""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from linerplan.sea.earth import Point
from linerplan.sea.searoute_data import listed_ports

# searoute's entries that are no seaport of the country that their code names.
_WITHDRAWN = {"ASPGO", "CRSJO", "EG", "IDCHN", "ZAPOR"}
# Deep-sea ports that share a main port's name, and that searoute does not mark as terminals.
_UNMARKED_TERMINALS = {"CASYD", "CLCLD", "USVAN"}


@dataclass(frozen=True)
class KnownPort:
    codes: tuple[str, ...]
    """UN/LOCODEs, the usual one first."""
    names: tuple[str, ...]
    point: Point
    regions: tuple[str, ...] = ()
    """The state or province, which tells Portland, Maine from Portland, Oregon."""
    is_main: bool = False
    """Whether it is in our table of liner ports."""
    is_terminal: bool = True
    """Whether liners might call. A wharf named Hamburg casts no doubt on what Hamburg means."""

    @property
    def country(self) -> str:
        return self.codes[0][:2]

    def __str__(self) -> str:
        return f"{', '.join(self.names[:1] + self.regions[:1])} ({self.codes[0]})"


@cache
def ports_by_code() -> dict[str, KnownPort]:
    library, _ = _library()
    ours = (*lesser_ports(), *main_ports())
    return library | {code: port for port in ours for code in port.codes}


def main_ports() -> Iterator[KnownPort]:
    return _table("ports.csv", is_main=True)


def lesser_ports() -> Iterator[KnownPort]:
    return _table("lesser_ports.csv", is_main=False)


def country_names() -> dict[str, str]:
    """By the first two letters of a code."""
    _, countries = _library()
    return countries


@cache
def _library() -> tuple[dict[str, KnownPort], dict[str, str]]:
    """searoute's ports by code, and its countries' names."""
    ports, countries = {}, {}
    # Where a code is listed twice, the entry marked as a terminal comes last and wins.
    for entry in sorted(listed_ports(), key=lambda entry: entry["properties"].get("t") or 0):
        code, name, country = (entry["properties"][key] for key in ("port", "name", "cty"))
        if code not in _WITHDRAWN:
            point = tuple(entry["geometry"]["coordinates"])
            is_terminal = bool(entry["properties"].get("t")) or code in _UNMARKED_TERMINALS
            ports[code] = KnownPort((code,), (name,), point, is_terminal=is_terminal)
            countries[code[:2]] = country
    return ports, countries


def _table(file_name: str, is_main: bool) -> Iterator[KnownPort]:
    library, _ = _library()
    table = Path(__file__).with_name(file_name).read_text(encoding="utf-8")
    for row in csv.DictReader(table.splitlines()):
        codes = tuple(row["codes"].split())
        listed = [library[code] for code in codes if code in library]
        east, north = row["longitude"], row["latitude"]
        point = (float(east), float(north)) if north else listed[0].point
        names = tuple(row["names"].split("|"))
        if not north and listed[0].names[0] not in names:
            names += listed[0].names
        regions = tuple(filter(None, row["region"].split("|")))
        is_terminal = is_main or not listed or listed[0].is_terminal
        yield KnownPort(codes, names, point, regions, is_main, is_terminal)
