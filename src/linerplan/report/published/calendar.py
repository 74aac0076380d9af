"""Voyages as an iCalendar file, with an event for each call."""

from datetime import UTC, datetime
from uuid import NAMESPACE_OID, uuid5

from icalendar import Calendar, Event

from linerplan.report.published.voyages import DatedVoyage, by_ship


def calendar_bytes(case: str, services: dict[str, list[DatedVoyage]]) -> bytes:
    """An event keeps its id from one export to the next, so that a calendar updates it."""
    calendar = Calendar()
    calendar.add("prodid", "-//linerplan//schedules//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", case)
    made = datetime.now(UTC)
    for service, voyages in services.items():
        for ship, calls in by_ship(voyages).items():
            for at, (call, _, voyage) in enumerate(calls):
                harbour, event = call.harbour, Event()
                key = f"{case}/{service}/{voyage}/{at % len(voyages[0].calls)}"
                event.add("uid", str(uuid5(NAMESPACE_OID, key)))
                event.add("dtstamp", made)
                event.add("dtstart", call.arrive.astimezone(UTC))
                if call.depart.timestamp() > call.arrive.timestamp():
                    event.add("dtend", call.depart.astimezone(UTC))
                event.add("summary", f"{ship} at {harbour.title}, voyage {voyage}")
                event.add("location", ", ".join(dict.fromkeys((harbour.title, harbour.port))))
                local = (f"{x:%a} {x.day} {x:%b %H:%M}" for x in (call.arrive, call.depart))
                event.add("description", f"Service {service}. Local time: {' to '.join(local)}.")
                calendar.add_component(event)
    content: bytes = calendar.to_ical()
    return content
