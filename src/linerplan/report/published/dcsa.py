"""Voyages as a reply of DCSA's Operational Vessel Schedules, version 3."""

import json
from collections.abc import Collection
from itertools import chain, count
from typing import Any

from linerplan.files.schedules.dcsa import LONGEST_CODE
from linerplan.report.published.voyages import DatedCall, DatedVoyage, Harbour, by_ship

_LONGEST_SERVICE, _LONGEST_SHIP, _LONGEST_PLACE = 50, 35, 100


def dcsa_bytes(services: dict[str, list[DatedVoyage]], carrier: str) -> bytes:
    """A plan has classes of ship and no named ones, so every vessel is what DCSA calls a dummy."""
    schedules, codes = [], list[str]()
    for name, voyages in services.items():
        codes.append(code := _code(name, (*codes, *services)))
        vessels = [
            {
                "vesselOperatorSMDGLinerCode": carrier,
                "vesselName": ship if len(ship) <= _LONGEST_SHIP else f"{code}{ship[len(name) :]}",
                "isDummyVessel": True,
                "transportCalls": [
                    _call(f"{code}-{leaves}-{at % len(voyages[0].calls) + 1}", call, comes, leaves)
                    for at, (call, comes, leaves) in enumerate(calls)
                ],
            }
            for ship, calls in by_ship(voyages).items()
        ]
        schedules.append(
            {
                "carrierServiceName": name[:_LONGEST_SERVICE],
                "carrierServiceCode": code,
                "vesselSchedules": vessels,
            }
        )
    return (json.dumps(schedules, indent=1, ensure_ascii=False) + "\n").encode()


def _code(name: str, taken: Collection[str]) -> str:
    if len(name) <= LONGEST_CODE:
        return name
    numbered = (f"{name[: LONGEST_CODE - 1 - len(str(n))]}~{n}" for n in count(2))
    cut = (code.strip() for code in chain([name[:LONGEST_CODE]], numbered))
    return next(code for code in cut if code not in taken)


def _call(reference: str, call: DatedCall, comes: str, leaves: str) -> dict[str, Any]:
    return {
        "transportCallReference": reference,
        "carrierImportVoyageNumber": comes,
        "carrierExportVoyageNumber": leaves,
        "location": _location(call.harbour),
        "timestamps": [
            {
                "eventTypeCode": event,
                "eventClassifierCode": "PLN",
                "eventDateTime": time.isoformat(),
            }
            for event, time in (("ARRI", call.arrive), ("DEPA", call.depart))
        ],
    }


def _location(harbour: Harbour) -> dict[str, Any]:
    if harbour.code:
        name = harbour.title[:_LONGEST_PLACE].strip()
        return {"locationName": name, "locationType": "UNLO", "UNLocationCode": harbour.code}
    address = {"name": harbour.title[:_LONGEST_PLACE]}
    return {
        "locationName": harbour.port[:_LONGEST_PLACE],
        "locationType": "ADDR",
        "address": address,
    }
