"""What was understood of a case, in a few lines that a planner can compare with their intent."""

import math
from collections.abc import Iterator

from linerplan.budget import Budget
from linerplan.case.schema import Case, Port, Service
from linerplan.errors import InfeasibleError, Problem, figure, listing
from linerplan.sea.positions import given_point, identify, locate, point_text
from linerplan.search.corridor.scout import OBVIOUS
from linerplan.search.solve import MOST_CORRIDOR_PORTS
from linerplan.search.turns import starting_rotations
from linerplan.search.vessels import fit_fleet
from linerplan.service.rotation import Corridor, rotation_text

_BALANCES = {
    "given": "given in the empties column",
    "cargo": "freed by imports and needed by exports, plus any given",
    "off": "ignored",
}
_MOST_SERVICES = 8
_SEARCH_SECONDS = 5


def describe(case: Case) -> Iterator[str]:
    unit, lanes = case.settings.unit, case.demand
    placed = sum(locate(port).point is not None for port in case.ports)
    yield f"Ports: {len(case.ports):,}, {placed:,} with a position ({listing(case.index)})"
    yield from (f"Port {port.port}: {where}" for port in case.ports if (where := _where(port)))
    if unplaced := [port.port for port in case.ports if locate(port).point is None]:
        yield f"No position: {listing(unplaced, len(unplaced))}"
    volume, required = sum(x.volume for x in lanes), sum(x.volume for x in lanes if x.required)
    yield f"Demand: {len(lanes):,} rows, {figure(volume)} {unit} a week, of which {figure(required)} required"
    if by_mile := sum(lane.rate is None for lane in lanes):
        yield f"Rates: {by_mile:,} rows earn {case.settings.rate_per_mile:g} {case.settings.currency} a box and mile"
    yield f"Distances: {len(case.distances):,} rows" + (
        "; others are estimated by sea" if placed > 1 else ""
    )
    yield f"Empties: {_BALANCES[case.empty_balance]}"
    if case.box_types:
        yield f"Box types: {listing(f'{kind.box_type} ({kind.slots:g} slots)' for kind in case.box_types)}"
    fleet = listing(
        f"{vessel.vessel} ({figure(vessel.capacity)} {unit})" for vessel in case.vessels
    )
    yield f"Vessels: {fleet or 'none, so no capacity limit and no cost of ships'}"
    if len(case.carriers) > 1:
        shared = "slots and empties" if case.settings.share == "both" else case.settings.share
        yield f"Carriers: {listing(case.carriers, 8)}, sharing {shared}"
    if case.scenarios:
        yield f"Scenarios: {listing(dict.fromkeys(row.scenario for row in case.scenarios))}"
    if case.settings.closed_canals:
        yield f"Closed canals: {listing(case.settings.closed_canals)}"
    services = case.planned_services if len(case.ports) > 1 else ()
    for service in services[:_MOST_SERVICES]:
        if not service.corridor:
            yield f"{service.service}: fixed rotation {rotation_text(service.rotation)}"
            continue
        count = Corridor.of(case, service).count()
        many = f"{count:,}" if count < 10**9 else f"about 10^{math.log10(count):.0f}"
        first, last = service.corridor[0], service.corridor[-1]
        yield f"{service.service}: corridor of {len(service.corridor)} ports from {first} to {last}, {many} rotations"
    if len(services) > _MOST_SERVICES:
        yield f"And {len(services) - _MOST_SERVICES} more services"


def _where(port: Port) -> str | None:
    """The name and position that a port resolved to."""
    place = locate(port)
    if place.point is None:
        return None
    if given_point(port):
        return f"{place.name or port.port}, {point_text(place.point)}, as given"
    return f"{identify(port.port, port.name).port}, {point_text(place.point)}"


def _try_to_sail(case: Case, service: Service) -> None:
    try:
        fit_fleet(case, [starting_rotations(case, service, OBVIOUS, Budget())])
    except InfeasibleError:
        fit_fleet(case, [starting_rotations(case, service, None, Budget.of(_SEARCH_SECONDS))])


def sailing_doubts(case: Case) -> Iterator[Problem]:
    """Services that cannot sail as they stand. They are warnings: the case itself is well formed."""
    for service in case.planned_services:
        if len(service.corridor) > MOST_CORRIDOR_PORTS:
            continue
        try:
            _try_to_sail(case, service)
        except InfeasibleError as error:
            fault = str(error).splitlines()[0].rstrip(".")
            table = "services" if case.services else "ports"
            yield case.problem(table, service, None, fault, "", is_error=False)
