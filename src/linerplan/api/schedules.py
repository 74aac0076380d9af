"""Schedules in, as carriers publish them, and out."""

import os
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from linerplan.api.importing import Destination, as_day, as_list, still_needed
from linerplan.api.record import warn
from linerplan.case.names import open_loop
from linerplan.case.schema import Case
from linerplan.errors import InputError, Problem, refuse
from linerplan.files.schedules.imported import ImportedSchedules, ImportedService
from linerplan.plan.types import Plan

_REWRITTEN = ("ports", "services", "calls", "voyages", "settings")


def import_schedules(
    files: str | Path | Iterable[str | Path],
    out: str | Path,
    *,
    start: date | str | None = None,
    encoding: str | None = None,
    headers: Any = None,
) -> ImportedSchedules:
    """Read carriers' schedules into the case `out`, which is made or else updated.

    The files are workbooks, text files or DCSA replies. With `start`, voyages that end before that
    day are left out. `headers` is a file or a frame that says what theirs mean, and is added to the
    case. What was guessed or skipped is issued as a `CaseWarning`.
    """
    from linerplan.files.schedules.network import read_network
    from linerplan.files.schedules.update import with_network

    if not (paths := [Path(file).expanduser() for file in as_list(files)]):
        raise refuse("no file is given", "Name the schedules to read.")
    destination = Destination.at(out, _REWRITTEN, encoding)
    destination.check_inputs(paths, _REWRITTEN)
    old, is_new = destination.with_meanings(headers), destination.is_new
    problems: list[Problem] = []
    first_day = None if start is None else as_day(start)
    network = read_network(paths, old, first_day, encoding, problems)
    if not (network.proformas or network.voyages or (network.omitted and not is_new)):
        since = f" from {start} on" if start else ""
        raise InputError(Problem(f"no call was found{since}, so nothing was written"), *problems)
    new, updates = with_network(old, network)
    copy = destination.write(_as_written(new, first_day) if is_new else new)
    rotations = {
        name: open_loop(tuple(c.port for c in x.calls)) for name, x in network.proformas.items()
    }
    days = [str(call.date) for call in network.voyages]
    return ImportedSchedules(
        case=str(destination.place),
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
        to_fill=tuple(still_needed(new)),
        warnings=warn(Case(ports=(), demand=()), problems).doubts,
    )


def _as_written(case: Case, start: date | None) -> Case:
    """The calls table gives each service its rotation, so that there is one place to edit it."""
    services = tuple(replace(service, rotation=()) for service in case.services)
    return replace(case, services=services, settings=replace(case.settings, start_date=start))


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
    from linerplan.files.saved.plan import load_plan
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
    write_schedules(plan, as_day(start), weeks, carrier, place)
    return place
