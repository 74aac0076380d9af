"""Where a case's ports are and what they are called: as given, or from their code or name."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache

from linerplan.case.schema import Port
from linerplan.sea.earth import EARTH_RADIUS_MILES
from linerplan.sea.earth import Point as Point
from linerplan.sea.gazetteer import KnownPort, by_code, by_name, by_schedule_name, name_key

SAME_PLACE_MILES = 60
"""A city's centre and its farthest terminal lie within this of each other."""


@dataclass(frozen=True)
class Place:
    name: str | None
    point: Point | None


@dataclass(frozen=True)
class Match:
    """What a port's id or name was taken to mean."""

    port: KnownPort | None = None
    rivals: tuple[KnownPort, ...] = ()
    """Other ports of the same name. With no `port`, the name could mean any of them."""
    is_sure: bool = False
    is_loose: bool = False
    """Whether it took a schedule's looser reading, as for "Rotterdam ECT"."""


def locate(port: Port) -> Place:
    point = given_point(port)
    if port.name and point:
        return Place(port.name, point)
    known = identify(port.port, port.name).port
    if known is None:
        return Place(port.name, point)
    return Place(port.name or known.names[0], point or known.point)


def is_placed_by_name(port: Port) -> bool:
    return not given_point(port) and not by_code(port.port) and locate(port).point is not None


def given_point(port: Port) -> Point | None:
    if port.longitude is None or port.latitude is None:
        return None
    return port.longitude, port.latitude


def sure_point(port: Port) -> Point | None:
    """Its position, unless that is a guess from a name or is at odds with its code or name."""
    match, given = identify(port.port, port.name), given_point(port)
    own = match.port.point if match.port and match.is_sure else None
    if given and own and not is_near(given, own):
        return None
    return given or own


def same_place(text: str, port: Port) -> bool:
    """Whether a code or name, as a schedule might write it, means this port of a case.

    A name that several ports share means each of them, so the caller must see that only one port
    of its case matches.
    """
    if (key := name_key(text)) and key in (name_key(port.port), name_key(port.name or "")):
        return True
    coded = by_code(text)
    meant = (coded,) if coded else by_name(text)
    match, point = identify(port.port, port.name), given_point(port)
    if match.is_loose:
        return False
    if point and not match.is_sure:
        namesakes = filter(None, (match.port, *match.rivals))
        return any(known in meant and is_near(known.point, point) for known in namesakes)
    return match.port in meant


@lru_cache(maxsize=4096)
def identify(port_id: str, name: str | None = None) -> Match:
    """The id as a code; failing that, the id or the name as a name."""
    if coded := by_code(port_id):
        return Match(coded, is_sure=True)
    from_id, from_name = by_name(port_id), by_name(name or "")
    if name and (coded := by_code(name)):
        from_name = (coded,)
    candidates = [known for known in from_id if known in from_name] or [*from_id, *from_name]
    if not candidates:
        loose = _choose([*(by_schedule_name(name or "") or by_schedule_name(port_id))])
        return Match(loose.port, loose.rivals, is_loose=True)
    if not re.fullmatch("[A-Z]{2} ?[A-Z2-9]{3}", port_id) or from_id:
        return _choose(candidates)
    # The id looks like a code that we do not know, whose first letters would name the country.
    if at_home := [known for known in candidates if known.country == port_id[:2]]:
        return _choose(at_home)
    abroad = _choose(candidates)
    return Match(abroad.port, abroad.rivals)


def _choose(candidates: list[KnownPort]) -> Match:
    """A main port goes before its lesser namesakes. Between equals there is no choice."""
    if not candidates:
        return Match()
    first = max(candidates, key=lambda known: known.is_main)
    rivals = tuple(known for known in candidates if not is_near(known.point, first.point))
    if any(rival.is_main == first.is_main for rival in rivals):
        return Match(None, tuple(sorted((first, *rivals), key=lambda known: not known.is_main)))
    rivals = tuple(rival for rival in rivals if rival.is_terminal)
    return Match(first, rivals, is_sure=first.is_main and not rivals)


def is_near(a: Point, b: Point) -> bool:
    return miles_apart(a, b) <= SAME_PLACE_MILES


def miles_apart(a: Point, b: Point) -> float:
    """The great circle, without NumPy, which reading a case does not load."""
    (east_a, north_a), (east_b, north_b) = map(math.radians, a), map(math.radians, b)
    across = math.cos(north_a) * math.cos(north_b) * math.sin((east_a - east_b) / 2) ** 2
    chord = math.sin((north_a - north_b) / 2) ** 2 + across
    return 2 * EARTH_RADIUS_MILES * math.asin(math.sqrt(min(chord, 1)))


def unit_vector(point: Point) -> tuple[float, float, float]:
    east, north = map(math.radians, point)
    return math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north)


def point_text(point: Point) -> str:
    east, north = point
    return (
        f"{abs(north):.2f} {'S' if north < 0 else 'N'} {abs(east):.2f} {'W' if east < 0 else 'E'}"
    )
