"""Read DCSA's Operational Vessel Schedules and Commercial Schedules, as carriers send them.

Keys are taken in any case, and the list may be wrapped in an object.
"""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from linerplan.case.columns import squash
from linerplan.case.moments import TimeError, Typed, read_typed
from linerplan.errors import InputError, Problem
from linerplan.files.containers.grid import SPREADSHEET_ERRORS
from linerplan.files.containers.text import read_bytes
from linerplan.files.schedules.entries import Entry, Where, is_omission, left_out

Node = dict[str, Any]
"""A JSON object, its keys squashed."""
LONGEST_CODE = 11
"""Of a service."""
_NOTHING = ("", "NONE", "NULL", *SPREADSHEET_ERRORS)
_CLASSIFIERS = ("ACT", "EST", "PLN")
"""The surest first."""


def read_dcsa(path: Path, problems: list[Problem]) -> list[Entry]:
    try:
        reply = json.loads(
            read_bytes(path, None), object_hook=lambda x: {squash(k): x[k] for k in x}
        )
        nodes = list(_schedules(reply))
    except (ValueError, RecursionError) as error:
        fault = f"the file is not JSON ({getattr(error, 'msg', 'it is no text, or too deep')})"
        row = getattr(error, "lineno", None)
        raise InputError(Problem(fault, "Save the reply again, whole.", path.name, row)) from None
    if not nodes:
        remedy = "Give a reply of Operational Vessel Schedules or of Commercial Schedules."
        raise InputError(Problem("it holds no DCSA schedule", remedy, path.name))
    reader = _Reader(Where(path.name), problems)
    entries = [entry for node in nodes for entry in reader.entries(node)]
    omitted = [entry.where for entry in entries if entry.is_omitted]
    problems += left_out(omitted, "omitted or blanked")
    return entries


def _schedules(value: Any) -> Iterator[Node]:
    if isinstance(value, dict) and {"vesselschedules", "vessels", "transportcalls", "legs"} & {
        *value
    }:
        yield value
    elif isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _schedules(inner)


def _nodes(node: Node, *keys: str) -> list[Node]:
    """The objects under the first key that has any. One may stand without its list."""
    for key in keys:
        values = node.get(key) if isinstance(node.get(key), list) else [node.get(key)]
        if found := [value for value in values or () if isinstance(value, dict)]:
            return found
    return []


def _node(node: Node, *keys: str) -> Node:
    return next(iter(_nodes(node, *keys)), {})


def _text(node: Node, *keys: str) -> str:
    values = (node.get(key) for key in keys)
    texts = (" ".join(str(value).split()) for value in values if isinstance(value, str | int))
    return next((text for text in texts if text.upper() not in _NOTHING), "")


def _service(node: Node) -> str:
    """Its code, unless that is only its name cut to fit."""
    code, name = _text(node, "carrierservicecode"), _text(node, "carrierservicename")
    is_cut = len(code) >= LONGEST_CODE - 1 and name.startswith(code.partition("~")[0])
    return name if is_cut else code or name or _text(node, "universalservicereference")


def _ship(node: Node) -> str:
    vessel = _node(node, "vessel", "barge")
    number = _text(vessel, "vesselimonumber") or _text(node, "vesselimonumber")
    name = _text(vessel, "name", "vesselname") or _text(node, "vesselname")
    return name or (number and f"IMO {number}")


def _voyage(node: Node) -> str:
    """The one that leaves the call."""
    return _text(
        node, "carrierexportvoyagenumber", "carrierimportvoyagenumber", "carriervoyagenumber",
        "universalexportvoyagereference", "universalimportvoyagereference",
    )  # fmt: skip


def _names(node: Node) -> tuple[str, ...]:
    location = _node(node, "location") or node
    address = _node(location, "address")
    town = ", ".join(
        filter(None, (_text(address, "city"), _text(address, "countrycode", "country")))
    )
    names = (
        _text(location, "unlocationcode").upper(),
        _text(location, "locationname"),
        town if _text(address, "city") else "",
        _text(address, "name"),
    )
    return tuple(dict.fromkeys(filter(None, names)))


def _is_omitted(call: Node) -> bool:
    codes = call.get("statuscodes")
    codes = call.get("statuscode") if codes is None else codes
    return any(map(is_omission, map(str, codes if isinstance(codes, list) else [codes])))


class _Reader:
    def __init__(self, where: Where, problems: list[Problem]) -> None:
        self._where, self._problems = where, problems

    def entries(self, node: Node) -> Iterator[Entry]:
        for leg in _nodes(node, "legs"):
            yield from self._leg(leg)
        for vessel in _nodes(node, "vesselschedules", "vessels") or [node]:
            if calls := _nodes(vessel, "transportcalls"):
                ship = replace(self._entry(_service(node), vessel, {}), is_whole=True)
                for call in calls:
                    yield from self._call(replace(ship, voyage=_voyage(call)), _names(call), call)
            elif "timestamps" in vessel:  # A port's schedule, which names the port once.
                partner = _node(vessel, "servicepartners") or vessel
                yield from self._call(
                    self._entry(_service(partner), vessel, partner), _names(node), vessel
                )

    def _entry(self, service: str, vessel: Node, voyage: Node) -> Entry:
        return Entry(
            where=self._where, service=service, ship=_ship(vessel), voyage=_voyage(voyage),
            names=(), run=(self._where.file, id(vessel)), is_whole=False,
        )  # fmt: skip

    def _leg(self, leg: Node) -> Iterator[Entry]:
        """Of a route from point to point."""
        transport = _node(leg, "transport")
        if _text(transport, "modeoftransport").upper() not in ("VESSEL", ""):
            return
        partner = _node(transport, "servicepartners")
        entry, start, end = (
            self._entry(_service(partner), transport, partner),
            _node(leg, "departure"),
            _node(leg, "arrival"),
        )
        yield from self._timed(entry, _names(start), "", _text(start, "datetime"))
        for call in _nodes(leg, "intermediatecalls"):
            times = _text(call, "arrivaldatetime"), _text(call, "departuredatetime")
            yield from self._timed(entry, _names(call), *times)
        yield from self._timed(entry, _names(end), _text(end, "datetime"), "")

    def _call(self, entry: Entry, names: tuple[str, ...], call: Node) -> Iterator[Entry]:
        stamps = _nodes(call, "timestamps")
        entry = replace(entry, is_omitted=_is_omitted(call))
        yield from self._timed(entry, names, _surest(stamps, "ARRI"), _surest(stamps, "DEPA"))

    def _timed(self, entry: Entry, names: tuple[str, ...], *stamps: str) -> Iterator[Entry]:
        call = f"the call of {entry.ship or 'a ship'}" + (f" at {names[0]}" if names else "")
        try:
            arrive, depart = (_dated(stamp) if stamp else None for stamp in stamps)
        except TimeError as error:
            self._problems.append(self._where.error(f"in {call}, {error.args[0]}", error.args[1]))
            return
        if names and (arrive or depart or entry.is_omitted):
            yield replace(entry, names=names, arrive=arrive, depart=depart)
        else:
            self._problems.append(self._where.error(f"{call} has no {'time' if names else 'port'}"))


def _surest(stamps: list[Node], event: str) -> str:
    """A berth's time goes before a pilot station's, and of equals the last listed is the newest."""

    def rank(stamp: Node) -> tuple[bool, int]:
        kind = _text(stamp, "eventclassifiercode").upper()
        is_elsewhere = _text(stamp, "facilitytypecode").upper() not in ("", "BRTH", "POTE")
        return is_elsewhere, _CLASSIFIERS.index(kind) if kind in _CLASSIFIERS else len(_CLASSIFIERS)

    own = [
        stamp
        for stamp in reversed(stamps)
        if _text(stamp, "eventtypecode").upper() == event and _text(stamp, "eventdatetime")
    ]
    return _text(min(own, key=rank), "eventdatetime") if own else ""


def _dated(stamp: str) -> Typed:
    if len((typed := read_typed(stamp)).dates) != 1:
        raise TimeError(f"'{stamp[:60]}' is not a date", "Write it as 2027-01-06T10:00:00+01:00.")
    return typed
