"""Warnings about where a case's ports were put. Each function is one kind of doubt."""

from collections.abc import Iterator

from linerplan.case.schema import Case, Port
from linerplan.errors import Problem, listing
from linerplan.sea.earth import Point
from linerplan.sea.gazetteer import by_code, near_spellings
from linerplan.sea.positions import (
    given_point,
    identify,
    is_near,
    locate,
    miles_apart,
    point_text,
)

_MOST_SUGGESTIONS = 20
_SETTLE_IT = (
    "Use its UN/LOCODE as the id, add the country to its name, or give latitude and longitude."
)


def position_doubts(case: Case) -> list[Problem]:
    kinds = (_far_from_their_own, _code_against_name, _guessed_from_a_name, _out_of_reach)
    return [doubt for kind in kinds for doubt in kind(case)]


def _warning(case: Case, port: Port, column: str, fault: str, remedy: str) -> Problem:
    return case.problem("ports", port, column, fault, remedy, is_error=False)


def _far_from_their_own(case: Case) -> Iterator[Problem]:
    for port in case.ports:
        if not (given := given_point(port)):
            continue
        match = identify(port.port, port.name)
        if match.port and match.is_sure and not is_near(given, own := match.port.point):
            fault = (
                f"{port.port} is put at {point_text(given)}, {miles_apart(given, own):,.0f} miles "
                f"from {match.port} at {point_text(own)}"
            )
            column, remedy = _likely_slip(given, own)
            yield _warning(case, port, column, fault, remedy)


def _likely_slip(given: Point, own: Point) -> tuple[str, str]:
    """The column at fault, and the remedy."""
    east, north = given
    if is_near((-east, north), own):
        return "longitude", "Check the sign: west is negative."
    if is_near((east, -north), own):
        return "latitude", "Check the sign: south is negative."
    if is_near((north, east), own):
        return "latitude", "Latitude and longitude seem to be swapped."
    return "latitude", "Correct the position, or leave it blank to use the port's own."


def _code_against_name(case: Case) -> Iterator[Problem]:
    for port in case.ports:
        if not port.name or given_point(port) or not (coded := by_code(port.port)):
            continue
        if port.name in coded.names:
            continue
        named = identify(port.name)
        if named.port and named.is_sure and not is_near(named.port.point, coded.point):
            fault = f"{port.port} is put at {coded}, but its name is that of {named.port}"
            yield _warning(case, port, "name", fault, "Correct the code or the name.")


def _guessed_from_a_name(case: Case) -> Iterator[Problem]:
    for port in case.ports:
        match = identify(port.port, port.name)
        if match.port and not match.is_sure and not given_point(port):
            fault = f"{port.port} is taken to be {match.port} at {point_text(match.port.point)}"
            if match.rivals:
                fault += f", not {listing(map(str, match.rivals))}"
            yield _warning(case, port, "port", fault, _SETTLE_IT)


def _out_of_reach(case: Case) -> Iterator[Problem]:
    """Ports with no position and no given distance, to which nothing can sail."""
    measured = {port for row in case.distances for port in (row.origin, row.destination)}
    unknown = []
    for port in case.ports:
        if port.port in measured or case.needs_no_ship(port) or locate(port).point:
            continue
        if rivals := identify(port.port, port.name).rivals:
            fault = f"{port.port} has no position, since it could be {listing(map(str, rivals))}"
            yield _warning(case, port, "port", fault, _SETTLE_IT)
        else:
            unknown.append(port)
    # A case with no geography at all gets no warning: it may be read for its figures alone.
    seaports = sum(not case.needs_no_ship(port) for port in case.ports)
    if unknown and (case.vessels or len(unknown) < seaports):
        fault = f"no position is known for {listing(port.port for port in unknown)}, so no ship can sail there"
        remedy = "Check the code or name, give latitude and longitude, or add rows to distances."
        yield _warning(case, unknown[0], "port", fault, _suggestion(unknown) + remedy)


def _suggestion(unknown: list[Port]) -> str:
    meant = [
        f"{near[0]} for {port.port}"
        for port in unknown[:_MOST_SUGGESTIONS]
        if (near := near_spellings(port.name or port.port))
    ]
    return f"Did you mean {listing(meant)}? " if meant else ""
