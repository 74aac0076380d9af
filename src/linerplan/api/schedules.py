"""Schedules in, as carriers publish them, and out."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

from linerplan.api.record import warn
from linerplan.case.days import parse_day
from linerplan.case.moments import TimeError
from linerplan.case.names import open_loop
from linerplan.case.schema import Case
from linerplan.errors import InputError, Problem, listing, refuse
from linerplan.files.read import read_tables
from linerplan.files.schedules.imported import ImportedSchedules, ImportedService
from linerplan.plan.types import Plan

_REWRITTEN = ("ports", "services", "calls", "voyages", "settings")
_TO_FILL = {
    "vessels": (
        "count", "daily_cost", "draft", "min_speed", "max_speed", "design_speed", "fuel_per_day",
        "idle_fuel_per_day", "suez_fee", "panama_fee", "kiel_fee",
    ),
    "demand": ("rate", "max_transit_days"),
    "ports": (
        "call_cost", "load_cost", "unload_cost", "transship_cost", "lease_cost", "storage_cost",
        "stock", "shortage_cost",
    ),
    "services": ("vessel", "ships"),
    "settings": ("fuel_price", "start_date"),
}  # fmt: skip


def import_schedules(
    files: str | Path | Iterable[str | Path],
    out: str | Path,
    *,
    start: date | str | None = None,
    encoding: str | None = None,
) -> ImportedSchedules:
    """Read carriers' schedules into the case `out`, which is made or else updated.

    The files are workbooks, text files or DCSA replies. With `start`, voyages that end before that
    day are left out. What was guessed or skipped is issued as a `CaseWarning`.
    """
    from linerplan.files.schedules.network import read_network
    from linerplan.files.schedules.update import with_network
    from linerplan.files.write_case import check_place, write_case
    from linerplan.sheets.update import update_case

    given = [files] if isinstance(files, str | os.PathLike) else list(files)
    paths, place = [Path(file).expanduser() for file in given], Path(out).expanduser()
    is_new = not place.exists() or (place.is_dir() and not any(place.iterdir()))
    if is_new:
        check_place(place)
    old = Case(ports=(), demand=()) if is_new else _case_to_update(place, encoding)
    _check_files(paths, place, old)
    problems: list[Problem] = []
    first_day = None if start is None else _day(start)
    network = read_network(paths, old, first_day, encoding, problems)
    if not (network.proformas or network.voyages or (network.omitted and not is_new)):
        since = f" from {start} on" if start else ""
        raise InputError(Problem(f"no call was found{since}, so nothing was written"), *problems)
    new, updates = with_network(old, network)
    copy = None
    if is_new:
        write_case(
            _as_written(new, first_day),
            place,
            _TO_FILL | ({"voyages": ("room",)} if new.voyages else {}),
        )
    elif updates:
        copy = update_case(place, old, new, encoding)
    rotations = {
        name: open_loop(tuple(c.port for c in x.calls)) for name, x in network.proformas.items()
    }
    days = [str(call.date) for call in network.voyages]
    return ImportedSchedules(
        case=str(place),
        services=tuple(
            ImportedService(
                service=name,
                rotation=rotations.get(name, ()),
                ships=network.proformas[name].ships if name in rotations else None,
                voyages=voyages,
            )
            for name, voyages in network.voyage_counts.items()
        ),
        ports=len(network.ports),
        dated_calls=len(days),
        first_date=min(days, default=None),
        last_date=max(days, default=None),
        updates=None if is_new else tuple(updates),
        copy=str(copy) if copy else None,
        to_fill=tuple(_still_needed(new)),
        warnings=warn(Case(ports=(), demand=()), problems).doubts,
    )


def _day(day: date | str) -> date:
    if isinstance(day, date):
        return day.date() if isinstance(day, datetime) else day
    try:
        return parse_day(str(day))
    except TimeError as error:
        raise refuse(*error.args) from None


def _check_files(paths: list[Path], place: Path, case: Case) -> None:
    if not paths:
        raise refuse("no file is given", "Name the schedules to read.")
    if missing := [path for path in paths if not path.is_file()]:
        remedy = "Check the path. For a folder, name its files, as in folder/*.xlsx."
        raise InputError(*(Problem("there is no such file", remedy, str(x)) for x in missing))
    labels = (case.sources.get(table, "").partition(", sheet")[0] for table in _REWRITTEN)
    written = {place.resolve(), *((place / label).resolve() for label in labels if label)}
    if own := next((path for path in paths if path.resolve() in written), None):
        fault = "it is part of the case, and an input is never changed"
        raise InputError(Problem(fault, "Choose another name for --out.", str(own)))


def _case_to_update(place: Path, encoding: str | None) -> Case:
    """Other tables may have faults, such as demand at a port that is only now added."""
    reading = read_tables(place, encoding)
    case = reading.case
    if "ports" not in case.sources:
        remedy = "Give a new name, or a case with a table of ports."
        raise InputError(
            Problem("it exists, and is no case", remedy, str(place)),
            *(p for p in reading.problems if p.is_error and p.row),
        )
    others = {label for table, label in case.sources.items() if table not in _REWRITTEN}
    if faults := [p for p in reading.unread if p.file not in (*others, str(place))]:
        fault = "the case cannot be updated until its own tables can be read"
        raise InputError(Problem(fault, "Mend these first.", str(place)), *faults)
    return case


def _as_written(case: Case, start: date | None) -> Case:
    """The calls table gives each service its rotation, so that there is one place to edit it."""
    services = tuple(replace(service, rotation=()) for service in case.services)
    return replace(case, services=services, settings=replace(case.settings, start_date=start))


def _still_needed(case: Case) -> Iterator[str]:
    if not case.vessels:
        yield "vessels: a row for each class, with its capacity, speeds, fuel and canal fees"
    if any(service.vessel is None for service in case.services) and len(case.vessels) != 1:
        yield "services: the vessel of each, unless the plan is to choose it"
    if not case.demand:
        yield "demand: a row for each lane, with its boxes a week and its rate"
    if bare := [
        port
        for port in case.ports
        if not (port.call_cost or port.call_cost_per_slot or port.load_cost)
    ]:
        which = "" if len(bare) == len(case.ports) else f" at {listing(x.port for x in bare)}"
        yield f"ports: the costs of calls and lifts{which}, and transship_cost at hubs"
    if not case.settings.fuel_price:
        yield "settings: fuel_price"


def export_schedules(
    plan: Plan | str | Path,
    out: str | Path,
    *,
    start: date | str,
    weeks: int,
    carrier: str = "XXX",
) -> Path:
    """Write the voyages that begin in so many weeks from `start`, each up to its return.

    `out` ends in `.json` for DCSA's operational schedules, `.xlsx` for a workbook with ports across
    the top, `.csv` for a call a row, or `.ics` for a calendar. `carrier` is the line's SMDG code.
    """
    from linerplan.files.saved_plan import load_plan
    from linerplan.report.published.write import write_schedules

    place = Path(out).expanduser()
    if isinstance(plan, str | os.PathLike):
        if (source := Path(plan).expanduser()).resolve() == place.resolve():
            raise refuse(f"{place} would overwrite the plan", "Choose another name.")
        plan = load_plan(source)
    if not isinstance(plan, Plan):
        raise refuse(
            "this is no weekly plan", "Give one from solve, evaluate or design, or its JSON."
        )
    write_schedules(plan, _day(start), weeks, carrier, place)
    return place
