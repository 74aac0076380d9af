"""What the importers share: the case that they make or update, and what it still needs."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from pathlib import Path
from typing import Any

from linerplan.case.days import parse_day
from linerplan.case.moments import TimeError
from linerplan.case.schema import Case
from linerplan.errors import InputError, Problem, listing, refuse
from linerplan.files.containers.sources import table_labelled
from linerplan.files.headers_file import read_headers
from linerplan.files.read import read_tables
from linerplan.files.tables.meanings import meaning_faults

_TO_FILL = {
    "vessels": (
        "count", "daily_cost", "draft", "min_speed", "max_speed", "design_speed", "fuel_per_day",
        "idle_fuel_per_day", "suez_fee", "panama_fee", "kiel_fee",
    ),
    "demand": ("rate", "max_transit_days", "weight", "volume_sd"),
    "ports": (
        "call_cost", "load_cost", "unload_cost", "transship_cost", "lease_cost", "storage_cost",
        "stock", "shortage_cost",
    ),
    "services": ("vessel", "ships"),
    "settings": ("fuel_price", "start_date"),
}  # fmt: skip


@dataclass(frozen=True)
class Destination:
    place: Path
    is_new: bool
    old: Case
    """As much of it as could be read."""
    encoding: str | None

    @classmethod
    def at(cls, out: str | Path, needed: Sequence[str], encoding: str | None) -> "Destination":
        """Tables that are not `needed` may have faults, such as demand at a port that is only now added."""
        from linerplan.files.output.write_case import check_place

        place = Path(out).expanduser()
        if not place.exists() or (place.is_dir() and not any(place.iterdir())):
            check_place(place)
            return cls(place, True, Case(ports=(), demand=()), encoding)
        reading = read_tables(place, encoding)
        if faults := [
            p for p in reading.unread if table_labelled(p.file or "") in (*needed, "headers")
        ]:
            fault = "the case cannot be updated until its own tables can be read"
            raise InputError(Problem(fault, "Mend these first.", str(place)), *faults)
        if not reading.case.sources:
            remedy = "Give a new name, or a case with a table of ports."
            raise InputError(Problem("it exists, and is no case", remedy, str(place)))
        return cls(place, False, reading.case, encoding)

    def with_meanings(self, headers: Any) -> Case:
        """The old case with the rows of another table `headers`, from a file or a frame, after its own."""
        if headers is None:
            return self.old
        rows = [replace(row, row=None) for row in read_headers(headers, self.encoding)]
        added = (row for row in rows if row not in self.old.headers)
        case = replace(self.old, headers=(*self.old.headers, *added))
        if faults := list(meaning_faults(case)):
            raise InputError(*faults)
        return case

    def check_inputs(self, sources: Sequence[Any], written: Sequence[str]) -> None:
        """`written` are the tables that the import may change."""
        paths = [Path(x).expanduser() for x in sources if isinstance(x, str | os.PathLike)]
        if missing := [path for path in paths if not path.is_file()]:
            remedy = "Check the path. For a folder, name its files, as in folder/*.xlsx."
            raise InputError(*(Problem("there is no such file", remedy, str(x)) for x in missing))
        place = self.place.resolve()
        for path in paths:
            own = path.resolve()
            if own == place or (own.parent == place and table_labelled(own.name) in written):
                fault = "it is part of the case, and an input is never changed"
                remedy = "Move it out of the case, or choose another name for --out."
                raise InputError(Problem(fault, remedy, str(path)))

    def write(self, new: Case) -> Path | None:
        """Returns the copy that is kept of what it replaces, if anything."""
        from linerplan.files.output.write_case import write_case
        from linerplan.sheets.update import update_case

        if not self.is_new:
            return update_case(self.place, self.old, new, self.encoding)
        write_case(new, self.place, _TO_FILL | ({"voyages": ("room",)} if new.voyages else {}))
        return None


def as_list(given: Any) -> list[Any]:
    """Of paths or frames, of which one may be given alone."""
    if given is None:
        return []
    is_one = isinstance(given, str | os.PathLike) or hasattr(type(given), "columns")
    return [given] if is_one or not isinstance(given, Iterable) else list(given)


def as_day(day: date | str) -> date:
    if isinstance(day, date):
        return day.date() if isinstance(day, datetime) else day
    try:
        return parse_day(str(day))
    except TimeError as error:
        raise refuse(*error.args) from None


def still_needed(case: Case) -> Iterator[str]:
    if not case.vessels:
        yield "vessels: a row for each class, with its capacity, speeds, fuel and canal fees"
    if not case.services:
        yield "services: their rotations, which import-schedules can read"
    if any(service.vessel is None for service in case.services) and len(case.vessels) != 1:
        yield "services: the vessel of each, unless the plan is to choose it"
    if not case.demand:
        yield "demand: a row for each lane, with its boxes a week and its rate, which import-bookings can make"
    if bare := [
        port
        for port in case.ports
        if not (port.call_cost or port.call_cost_per_slot or port.load_cost)
    ]:
        which = "" if len(bare) == len(case.ports) else f" at {listing(x.port for x in bare)}"
        yield f"ports: the costs of calls and lifts{which}, and transship_cost at hubs"
    if not case.settings.fuel_price:
        yield "settings: fuel_price"
