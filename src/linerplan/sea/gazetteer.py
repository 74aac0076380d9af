"""The world's ports by code and by name: searoute's list, under our own table `ports.csv`.

Our table has the main container ports, with their other codes and names, and the entries that
searoute has wrong. A row with no position takes that of the first of its codes that searoute knows.
"""

import csv
import json
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

Point = tuple[float, float]
"""Longitude and latitude."""

# searoute's entries that are no seaport of the country that their code names.
_WITHDRAWN = {"ASPGO", "CRSJO", "EG", "IDCHN", "ZAPOR"}
# Deep-sea ports that share a main port's name, and that searoute does not mark as terminals.
_UNMARKED_TERMINALS = {"CASYD", "CLCLD", "USVAN"}
_OTHER_COUNTRY_NAMES = {
    "AE": ("UAE",),
    "BS": ("Bahamas",),
    "GB": ("UK", "England"),
    "KR": ("Korea", "South Korea"),
    "TR": ("Türkiye",),
    "US": ("USA",),
}


@dataclass(frozen=True)
class KnownPort:
    codes: tuple[str, ...]
    """UN/LOCODEs, the usual one first."""
    names: tuple[str, ...]
    point: Point
    regions: tuple[str, ...] = ()
    """The state or province, which tells Portland, Maine from Portland, Oregon."""
    is_main: bool = False
    """Whether it is in our own table."""
    is_terminal: bool = True
    """Whether liners might call. A wharf named Hamburg casts no doubt on what Hamburg means."""

    @property
    def country(self) -> str:
        return self.codes[0][:2]

    def __str__(self) -> str:
        return f"{', '.join(self.names[:1] + self.regions[:1])} ({self.codes[0]})"


def by_code(text: str) -> KnownPort | None:
    code = text.replace(" ", "").upper()
    if len(code) != 5 or not code[:2].isalpha():
        return None
    # Some names spell another port's code, as Aratu does Atucha's. Only capitals are then a code.
    known = _codes().get(code)
    return None if known and not text.isupper() and by_name(text) else known


def by_name(text: str) -> tuple[KnownPort, ...]:
    """Every port of that name, which may be followed by its country, state or code."""
    key = name_key(text)
    return tuple(_names().get(key, ())) if sum(map(str.isalpha, key)) > 1 else ()


def name_key(text: str) -> str:
    """A name without its case, accents, punctuation, spaces, "Port of" or a last "Port" or 港."""
    plain = unicodedata.normalize("NFKD", text.casefold().replace("ø", "o").replace("ı", "i"))
    plain = re.sub(r"^\s*port of\s|\sport\s*$|(?<=..)港$", "", plain)
    return "".join(filter(str.isalnum, re.sub(r"\bsaint\b", "st", plain)))


@cache
def _library() -> tuple[dict[str, KnownPort], dict[str, str]]:
    """searoute's ports by code, and its countries' names by their first two letters."""
    # Reading the file directly spares the import of searoute's graph library.
    spec = find_spec("searoute")
    assert spec and spec.origin
    listed = json.loads((Path(spec.origin).parent / "data" / "ports.geojson").read_bytes())
    ports, countries = {}, {}
    # Where a code is listed twice, the entry marked as a terminal comes last and wins.
    for entry in sorted(listed["features"], key=lambda entry: entry["properties"].get("t") or 0):
        code, name, country = (entry["properties"][key] for key in ("port", "name", "cty"))
        if code not in _WITHDRAWN:
            point = tuple(entry["geometry"]["coordinates"])
            is_terminal = bool(entry["properties"].get("t")) or code in _UNMARKED_TERMINALS
            ports[code] = KnownPort((code,), (name,), point, is_terminal=is_terminal)
            countries[code[:2]] = country
    return ports, countries


def main_ports() -> Iterator[KnownPort]:
    library, _ = _library()
    table = Path(__file__).with_name("ports.csv").read_text(encoding="utf-8")
    for row in csv.DictReader(table.splitlines()):
        codes = tuple(row["codes"].split())
        if row["latitude"]:
            point = float(row["longitude"]), float(row["latitude"])
        else:
            point = next(library[code].point for code in codes if code in library)
        regions = tuple(filter(None, row["region"].split("|")))
        yield KnownPort(codes, tuple(row["names"].split("|")), point, regions, is_main=True)


@cache
def _codes() -> dict[str, KnownPort]:
    library, _ = _library()
    return library | {code: port for port in main_ports() for code in port.codes}


@cache
def _names() -> dict[str, list[KnownPort]]:
    _, countries = _library()
    endings = {
        code: {"", *map(name_key, (code, name, *_OTHER_COUNTRY_NAMES.get(code, ())))}
        for code, name in countries.items()
    }
    index = defaultdict(list)
    for port in dict.fromkeys(_codes().values()):
        names, codes = set(map(name_key, port.names)), {code.lower() for code in port.codes}
        after = endings.get(port.country, {""}) | codes | set(map(name_key, port.regions))
        spellings = {name + ending for name in names for ending in after}
        for key in spellings | {code + name for code in codes for name in names}:
            index[key].append(port)
    return dict(index)
