"""What a what-if needs to know of a run's case. It is saved with the run, since a case is slow to read."""

from pydantic import BaseModel

import linerplan

FACTS_FILE = "basis.json"
"""Saved runs have it under this name."""


class CaseFacts(BaseModel):
    fuel_price: float
    closed_canals: tuple[str, ...]
    fleet: dict[str, int | None]
    """The ships of each vessel class."""
    with_windows: list[str]
    """The services that have berth windows."""
    has_corridor: bool
    chooses_ships: bool

    @classmethod
    def of(cls, case: linerplan.Case) -> "CaseFacts":
        return cls(
            fuel_price=case.settings.fuel_price,
            closed_canals=case.settings.closed_canals,
            fleet={vessel.vessel: vessel.count for vessel in case.vessels},
            with_windows=sorted(
                {call.service for call in case.calls if call.arrive or call.depart}
            ),
            has_corridor=any(service.corridor for service in case.planned_services),
            chooses_ships=all(service.ships is None for service in case.planned_services),
        )
