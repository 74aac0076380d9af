"""What was understood of a case, in a few lines that a planner can compare with their intent."""

import math
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from linerplan.budget import Budget
from linerplan.case.calls import has_windows, listed_calls
from linerplan.case.columns import CANALS
from linerplan.case.days import day_text
from linerplan.case.moments import MINUTE, Moment, clock_text
from linerplan.case.schema import BoxType, Case, Port, Service, Vessel
from linerplan.case.taken import headers_text
from linerplan.case.zone import Zone
from linerplan.errors import InfeasibleError, Problem, figure, listing
from linerplan.sea.positions import given_point, identify, locate, point_text
from linerplan.sea.zones import known_zone, zone_of
from linerplan.search.coordinate_ascent import starting_rotations
from linerplan.search.corridor.local_search import OBVIOUS
from linerplan.search.solve import MOST_CORRIDOR_PORTS
from linerplan.search.vessels import fit_fleet
from linerplan.service.rotation import Corridor, rotation_text
from linerplan.service.window_doubts import listed_voyage

_BALANCES = {
    "given": "given in the empties column",
    "cargo": "freed by imports and needed by exports, plus any given",
    "off": "ignored",
}
_MOST_SERVICES = _MOST_LINKS = 8
_SEARCH_SECONDS = 5


def describe(case: Case) -> Iterator[str]:
    if case.is_for_equipment and not case.services:
        yield f"Places: {len(case.ports):,} ({listing(case.index)})"
        if case.box_types:
            yield f"Box types: {listing(map(_box_type, case.box_types))}"
        yield from _links(case)
    else:
        yield from _weekly(case)
    yield from _zones(case)
    yield from _dated(case)
    yield from _headers(case)


def _headers(case: Case) -> Iterator[str]:
    plain = []
    for table, taken in case.taken_headers.items():
        if any(x.text != x.column for x in taken):
            yield f"Headers of {table}: {headers_text(taken)}"
        elif taken:
            plain.append(table)
    if plain:
        yield f"Headers: each is its column's own name in {', '.join(plain)}"


def _zones(case: Case) -> Iterator[str]:
    """Of the ports at which a time is typed."""
    timed = {x.port for x in case.calls if x.arrive or x.depart} | {x.port for x in case.voyages}
    ports: dict[str, list[str]] = {}
    for port in (port for port in case.ports if port.port in timed):
        ports.setdefault(str(known_zone(port) or "unknown, so UTC"), []).append(port.port)
    if ports:
        yield "Time zones: " + "; ".join(f"{zone} ({listing(ids)})" for zone, ids in ports.items())


def _dated(case: Case) -> Iterator[str]:
    def span(days: Sequence[date]) -> str:
        return f"from {day_text(min(days))} to {day_text(max(days))}"

    if start := case.settings.start_date:
        days = case.settings.horizon_days
        yield f"Horizon: from {start:%A} {day_text(start)}" + (f", for {days} days" if days else "")
    if case.voyages:
        dates = span([call.date for call in case.voyages])
        yield f"Voyages: {len(case.voyages):,} calls by {len(case.voyages_of):,} ships, {dates}"
    if case.aboard:
        yield f"Aboard: {figure(sum(row.empties for row in case.aboard))} empties"
    if rows := [row for row in case.forecast if row.date or row.week]:
        ends = [row.first_day + timedelta(days=n) for row in rows for n in (0, row.days - 1)]
        need, returns = sum(row.need for row in rows), sum(row.returns for row in rows)
        yield f"Forecast: {figure(need)} boxes needed and {figure(returns)} returned, {span(ends)}"


def _weekly(case: Case) -> Iterator[str]:
    unit, lanes = case.settings.unit, case.demand
    placed = sum(locate(port).point is not None for port in case.ports)
    yield f"Ports: {len(case.ports):,}, {placed:,} with a position ({listing(case.index)})"
    yield from (f"Port {port.port}: {where}" for port in case.ports if (where := _where(port)))
    if unplaced := [x.port for x in case.ports if not (locate(x).point or case.needs_no_ship(x))]:
        yield f"No position: {listing(unplaced, len(unplaced))}"
    volume, required = sum(x.volume for x in lanes), sum(x.volume for x in lanes if x.required)
    counted = "boxes" if case.box_types else unit
    yield f"Demand: {len(lanes):,} rows, {figure(volume)} {counted} a week, of which {figure(required)} required"
    if case.contracts:
        named = sum(lane.contract is not None for lane in lanes)
        yield f"Contracts: {len(case.contracts):,}, on {named:,} rows ({listing(case.contracts)})"
    if by_mile := sum(lane.rate is None for lane in lanes):
        yield f"Rates: {by_mile:,} rows earn {case.settings.rate_per_mile:g} {case.settings.currency} a box and mile"
    yield f"Distances: {len(case.distances):,} rows" + (
        "; others are estimated by sea" if placed > 1 else ""
    )
    yield f"Empties: {_BALANCES[case.empty_balance]}"
    if case.box_types:
        yield f"Box types: {listing(map(_box_type, case.box_types))}"
    fleet = listing(_vessel(vessel, unit) for vessel in case.vessels)
    yield f"Vessels: {fleet or 'none, so no capacity limit and no cost of ships'}"
    if price := case.settings.carbon_price:
        emitted = f"a tonne of fuel gives {case.settings.fuel_co2:g}"
        yield f"Carbon: {figure(price)} {case.settings.currency} a tonne of CO2, of which {emitted}"
    yield from _links(case)
    if len(case.carriers) > 1:
        shared = "slots and empties" if case.settings.share == "both" else case.settings.share
        yield f"Carriers: {listing(case.carriers, 8)}, sharing {shared}"
    if case.scenarios:
        yield f"Scenarios: {listing(dict.fromkeys(row.scenario for row in case.scenarios))}"
    if case.settings.closed_canals:
        yield f"Closed canals: {listing(case.settings.closed_canals)}"
    yield from _time(case)
    services = [s for s in case.planned_services if case.services or len(s.corridor) > 1]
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
    for service in services:
        yield from _windows(case, service)


def _box_type(kind: BoxType) -> str:
    facts = [f"{kind.slots:g} slots"]
    facts += ["reefer"] if kind.reefer else []
    facts += [f"{kind.weight:g} t laden"] if kind.weight else []
    facts += [f"{kind.tare:g} t empty"] if kind.tare else []
    return f"{kind.box_type} ({', '.join(facts)})"


def _vessel(vessel: Vessel, unit: str) -> str:
    limits = ((vessel.capacity, unit), (vessel.reefer_plugs, "plugs"), (vessel.deadweight, "t"))
    return (
        f"{vessel.vessel} ({', '.join(f'{figure(x)} {of}' for x, of in limits if x is not None)})"
    )


def _links(case: Case) -> Iterator[str]:
    if depots := [port.port for port in case.ports if port.kind == "depot"]:
        yield f"Depots: {listing(depots)}"
    by_link = case.linked_ports - case.callable_ports - {*depots, *(x.port for x in case.voyages)}
    if by_link:
        yield f"Reached only by links: {listing(port for port in case.index if port in by_link)}"
    for link in case.links[:_MOST_LINKS]:
        empty_cost = link.cost if link.empty_cost is None else link.empty_cost
        prices = ((link.cost, "a laden box"), (empty_cost, "an empty"))
        facts = [f"{figure(x)} {case.settings.currency} {of}" for x, of in prices if x is not None]
        facts += ["no laden boxes"] if link.cost is None else []
        facts.append(f"{figure(link.days)} day{'s' * (link.days != 1)}")
        if link.capacity is not None:
            facts.append(f"{figure(link.capacity)} {case.settings.unit} a week")
        name = f" ({link.link})" if link.link else ""
        name += f" for {link.box_type}" if link.box_type else ""
        yield f"Link {link.origin} > {link.destination}{name}: {', '.join(facts)}"
    if len(case.links) > _MOST_LINKS:
        yield f"More links: {len(case.links) - _MOST_LINKS:,}"


def _span(values: Sequence[float]) -> str:
    low, high = figure(min(values)), figure(max(values))
    return low if low == high else f"{low} to {high}"


def _time(case: Case) -> Iterator[str]:
    settings = case.settings
    if limits := [lane.max_transit_days for lane in case.demand if lane.max_transit_days]:
        yield f"Transit limits: {len(limits):,} rows, {_span(limits)} days"
    if paces := [port.moves_per_hour for port in case.ports if port.moves_per_hour]:
        yield f"Productivity: {len(paces):,} ports, {_span(paces)} moves an hour"
    hubs = [case.connection_hours(port) for port in case.ports if port.transship_cost is not None]
    if hubs and (limits or settings.connections == "timetable"):
        rule = "by the timetable, at least" if settings.connections == "timetable" else "fixed,"
        yield f"Connections: {rule} {_span(hubs)} hours"
    if settings.max_transshipments is not None:
        yield f"Transshipments: at most {settings.max_transshipments} for a box"
    if timed := [f"{c} {figure(case.canal_hours(c))}" for c in CANALS if case.canal_hours(c)]:
        yield f"Canal hours: {listing(timed)}"


def _windows(case: Case, service: Service) -> Iterator[str]:
    """Each fixed time in local time, and as the day number that says which week is meant."""
    calls = listed_calls(case, service)
    if not (has_windows(calls) and (voyage := listed_voyage(case, service)) and voyage.windows):
        return
    times = voyage.windows.listed.reshape(-1, 2)
    on = "" if service.vessel or len(case.vessels) == 1 else f" on {voyage.service.vessel}"
    for number, (call, pair) in enumerate(zip(calls, times, strict=True), 1):
        zone, typed = zone_of(case.port(call.port)), (call.arrive, call.depart)
        if fixed := [
            f"{event} {_on_the_clock(moment, zone)} (day {figure(hours / 24)})"
            for event, moment, hours in zip(("arrive", "depart"), typed, pair, strict=True)
            if moment
        ]:
            place = f"call {number}," if number <= len(service.rotation) else "back at"
            yield f"{service.service}{on}, {place} {call.port}: {', '.join(fixed)}"


def _on_the_clock(moment: Moment, zone: Zone) -> str:
    standard = moment.utc_hours(zone) + zone.standard
    is_summer = moment.kind == "date" and abs(moment.hours - standard) > MINUTE
    return f"{clock_text(moment.hours)} summer time" if is_summer else clock_text(standard)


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
