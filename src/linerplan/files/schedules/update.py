"""A case with an imported network in it, and what that changes."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from heapq import merge
from typing import Any

from linerplan.case.calls import same_round
from linerplan.case.columns import fold
from linerplan.case.dated_schema import VoyageCall
from linerplan.case.moments import WEEK_HOURS, Moment
from linerplan.case.names import open_loop
from linerplan.case.schema import Call, Case, Service
from linerplan.errors import figure, listing
from linerplan.files.schedules.network import ImportedNetwork
from linerplan.files.schedules.proforma import Proforma

_MOVED = timedelta(days=3)
"""A call that has moved no further is the same call."""


def with_network(case: Case, network: ImportedNetwork) -> tuple[Case, list[str]]:
    """What the files do not mention stays as it is, and so does every figure that was typed."""
    added = [port for port in network.ports.values() if port.port not in case.index]
    updates = [f"added to ports: {listing((x.port for x in added), 12)}"] if added else []
    services, calls = {s.service: s for s in case.services}, dict(case.calls_of)
    for name, proforma in network.proformas.items():
        old = services.get(name)
        rotation = open_loop(tuple(call.port for call in proforma.calls))
        new = replace(old or Service(service=name), rotation=rotation, corridor=())
        if proforma.ships or (old and old.rotation != rotation):
            new = replace(new, ships=proforma.ships)
        if not old:
            updates.append(f"added the service {name}")
        elif differences := list(_differences(old, new, calls.get(name, []), proforma)):
            updates.append(f"changed {name}: {'; '.join(differences)}")
        else:
            continue
        services[name], calls[name] = new, [replace(call, row=None) for call in proforma.calls]
    hours = {f"{canal}_hours": float(x) for canal, x in network.canal_hours.items()}
    hours = {name: x for name, x in hours.items() if not getattr(case.settings, name)}
    updates += [f"set {name} to {figure(x)}, as the schedules have it" for name, x in hours.items()]
    voyages, changed = _voyages(case.voyages, network)
    settings: dict[str, Any] = hours
    return replace(
        case,
        ports=(*case.ports, *added),
        services=tuple(services.values()),
        calls=tuple(call for own in calls.values() for call in own),
        settings=replace(case.settings, **settings),
        voyages=voyages,
    ), [*updates, *changed]


def _differences(
    old: Service, new: Service, calls: Sequence[Call], proforma: Proforma
) -> Iterator[str]:
    if not old.rotation:
        yield "it has these calls in place of its corridor"
    elif not same_round(old.rotation, new.rotation):
        more, fewer = (
            Counter(new.rotation) - Counter(old.rotation),
            Counter(old.rotation) - Counter(new.rotation),
        )
        yield from [f"adds {listing(more)}"] if more else []
        yield from [f"drops {listing(fewer)}"] if fewer else []
        yield from [] if more or fewer else ["calls in another order"]
    elif moved := _windows(proforma.calls, new) - _windows(calls, old):
        yield f"new times at {listing(dict.fromkeys(port for port, *_ in moved))}"
    if old.ships != new.ships:
        yield f"{new.ships or 'any number of'} ships, where it had {old.ships or 'no number'}"


def _windows(
    calls: Sequence[Call], service: Service
) -> Counter[tuple[str, int | None, int | None]]:
    """As times of the week, since any voyage's dates would do."""

    def minute(moment: Moment | None) -> int | None:
        return round(60 * moment.hours) % (60 * WEEK_HOURS) if moment else None

    sailed = calls[: len(service.rotation)]
    return Counter((call.port, minute(call.arrive), minute(call.depart)) for call in sailed)


def _voyages(
    old: Sequence[VoyageCall], network: ImportedNetwork
) -> tuple[tuple[VoyageCall, ...], list[str]]:
    """A listed call takes over the row of the one that it replaces, and so its room."""
    at_port: dict[tuple[str, str], list[VoyageCall]] = defaultdict(list)
    for call in old:
        at_port[fold(call.ship), call.port].append(call)
    spelling = {fold(call.ship): call.ship for call in old}
    exact = {(fold(x.ship), x.port, x.date) for x in network.voyages}
    taken, listed, added, moved = set[int](), list[VoyageCall](), 0, 0
    for call in network.voyages:
        ship = fold(call.ship)
        same = [
            x
            for x in at_port[ship, call.port]
            if id(x) not in taken
            and (
                x.date == call.date or ((ship, x.port, x.date) not in exact and _is_moved(x, call))
            )
        ]
        if was := min(same, key=lambda x: abs(x.date - call.date), default=None):
            taken.add(id(was))
            call = replace(call, room=was.room, row=was.row, voyage=call.voyage or was.voyage)
        listed.append(replace(call, ship=spelling.get(ship, call.ship)))
        added, moved = added + (was is None), moved + (was not in (None, listed[-1]))
    outdated = _Outdated(network)
    kept = [call for call in old if id(call) not in taken and not outdated.holds_for(call)]
    counts = {"added": added, "changed": moved, "removed": len(old) - len(taken) - len(kept)}
    if not any(counts.values()):
        return tuple(old), []
    told = ", ".join(f"{count:,} {verb}" for verb, count in counts.items() if count)
    ships: dict[str, list[VoyageCall]] = {call.ship: [] for call in (*old, *listed)}
    for call in listed:
        ships[call.ship].append(call)
    others = defaultdict(list)
    for call in kept:
        others[call.ship].append(call)
    # Each list is in order already, though its dates step back at the date line.
    rows = (merge(others[ship], own, key=lambda x: x.date) for ship, own in ships.items())
    return tuple(call for own in rows for call in own), [f"calls in voyages: {told}"]


def _is_moved(old: VoyageCall, new: VoyageCall) -> bool:
    gap = abs(old.date - new.date)
    return gap <= _MOVED or (bool(new.voyage) and old.voyage == new.voyage and gap <= 4 * _MOVED)


class _Outdated:
    """Knows the calls of a case that the files speak of, and no longer list."""

    def __init__(self, network: ImportedNetwork) -> None:
        self._spans = defaultdict(list)
        for span in network.spans:
            self._spans[fold(span.ship)].append(span)
        self._omitted = {(fold(x.ship), x.voyage, port) for x, port in network.omitted if x.voyage}
        self._berths: dict[tuple[str | None, str], list[date]] = defaultdict(list)
        for call in network.voyages:
            self._berths[call.service, call.port].append(call.date)
        for entry, port in network.omitted:
            self._berths[entry.service, port] += [day for x in entry.times for _, day in x.dates]

    def holds_for(self, call: VoyageCall) -> bool:
        """Its ship was elsewhere, or it is omitted, or another ship has its berth."""
        ship = fold(call.ship)
        return (
            any(span.covers(call) for span in self._spans[ship])
            or (ship, call.voyage, call.port) in self._omitted
            or any(abs(day - call.date) < _MOVED for day in self._berths[call.service, call.port])
        )
