"""A plan's timetables, repeated over dated weeks."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime

from linerplan.case.moments import WEEK_HOURS, time_at
from linerplan.case.schema import Port
from linerplan.case.zone import Zone, named_zone, offset_in, zone_name
from linerplan.errors import refuse
from linerplan.plan.types import Plan, PortPlan, ServicePlan
from linerplan.report.stays import stays
from linerplan.sea.gazetteer import by_code, by_name
from linerplan.sea.positions import identify, is_near
from linerplan.sea.zones import zone_of


@dataclass(frozen=True)
class Harbour:
    port: str
    name: str | None
    code: str | None
    """Its UN/LOCODE."""
    zone: Zone

    @property
    def title(self) -> str:
        return self.name or self.port


@dataclass(frozen=True)
class DatedCall:
    harbour: Harbour
    arrive: datetime
    """In the port's zone, as `depart` is."""
    depart: datetime


@dataclass(frozen=True)
class DatedVoyage:
    ship: str
    number: str
    calls: list[DatedCall]
    back: DatedCall
    """The first call of the ship's next voyage."""
    next_number: str


def voyages_by_service(plan: Plan, start: date, weeks: int) -> dict[str, list[DatedVoyage]]:
    if not plan.services:
        raise refuse("the plan has no services", "There is nothing to publish.")
    harbours = {port.port: _harbour(port) for port in plan.ports}
    return {x.service: list(_voyages(x, harbours, start, weeks)) for x in plan.services}


def _harbour(port: PortPlan) -> Harbour:
    known, east, north = identify(port.port, port.name).port, port.longitude, port.latitude
    is_shaped = re.fullmatch("[A-Z]{2}[A-Z2-9]{3}", port.port) and not by_name(port.port)
    code = None
    if by_code(port.port) or (is_shaped and known and known.country == port.port[:2]):
        code = port.port.replace(" ", "").upper()
    elif known and east is not None and north is not None and is_near(known.point, (east, north)):
        code = known.codes[0]
    return Harbour(port.port, port.name, code, _zone(port))


def _zone(port: PortPlan) -> Zone:
    """A plan that names no zone has its times in UTC all the same, so any zone shows them truly."""
    if name := zone_name(port.time_zone or ""):
        return named_zone(name)
    if (hours := offset_in(port.time_zone or "")) is not None:
        return Zone(hours)
    row = Port(port=port.port, name=port.name, longitude=port.longitude, latitude=port.latitude)
    return Zone(port.utc_offset) if port.utc_offset else zone_of(row)


def _voyages(
    service: ServicePlan, harbours: dict[str, Harbour], start: date, weeks: int
) -> Iterator[DatedVoyage]:
    if not ((timetable := stays(service)) and (ships := service.ships)):
        fault = f"service {service.service} has no timetable, since its case has no vessels"
        raise refuse(fault, "Add a vessels table, and plan it again.")

    def call(at: int, week: int) -> DatedCall:
        stay = timetable[at]
        harbour = harbours[stay.leg.origin]
        arrive, depart = (
            time_at(WEEK_HOURS * week + 24 * day).replace(tzinfo=UTC).astimezone(harbour.zone.rules)
            for day in (stay.arrive_day, stay.depart_day)
        )
        return DatedCall(harbour, arrive, depart)

    def number(week: int) -> str:
        """The year and the calendar week of the first call, as in 2701."""
        year, of_year, _ = time_at(WEEK_HOURS * week + 24 * timetable[0].arrive_day).isocalendar()
        return f"{year % 100:02}{of_year:02}"

    # Weeks count from the same Monday as in reposition, so that a ship has the same name there.
    first = (start - time_at(24 * timetable[0].arrive_day).date()).days // 7 - 1
    while call(0, first).arrive.date() < start:
        first += 1
    for week in range(first, first + weeks):
        yield DatedVoyage(
            ship=f"{service.service}-{week % ships + 1}",
            number=number(week),
            calls=[call(at, week) for at in range(len(timetable))],
            back=call(0, week + ships),
            next_number=number(week + ships),
        )


def by_ship(voyages: list[DatedVoyage]) -> dict[str, list[tuple[DatedCall, str, str]]]:
    """Each ship's calls up to its last return, with the voyages on which it comes and leaves."""
    ships: dict[str, list[tuple[DatedCall, str, str]]] = {}
    for voyage in voyages:
        calls = ships.setdefault(voyage.ship, [])
        listed = voyage.calls[1:] if calls else voyage.calls
        calls += [(call, voyage.number, voyage.number) for call in listed]
        calls.append((voyage.back, voyage.number, voyage.next_number))
    return ships
