"""Write a plan's voyages in the form that a path names, and never over a case."""

import re
from datetime import date
from pathlib import Path

from linerplan.errors import InputError, Problem, refuse
from linerplan.files.containers.sources import table_named
from linerplan.files.output.atomic import Value, csv_bytes, write_file
from linerplan.plan.types import Plan
from linerplan.report.published.dcsa import dcsa_bytes
from linerplan.report.published.voyages import DatedVoyage, by_ship, voyages_by_service
from linerplan.report.published.workbook import workbook_bytes
from linerplan.report.write import check_destination

MOST_WEEKS = 260
_YEARS = range(1990, 2100)


def write_schedules(plan: Plan, start: date, weeks: int, carrier: str, path: Path) -> None:
    if not (isinstance(weeks, int) and 0 < weeks <= MOST_WEEKS):
        raise refuse(f"{weeks} is no number of weeks to publish", f"Give 1 to {MOST_WEEKS}.")
    if start.year not in _YEARS:
        raise refuse(f"the voyages would begin in {start.year}", "Correct the date.")
    if not re.fullmatch(r"\S{1,10}", carrier):
        raise refuse(
            f"'{carrier}' is no carrier's code", "Give up to 10 characters, with no space."
        )
    ending = path.suffix.casefold()
    _check_place(path, ending)
    services = voyages_by_service(plan, start, weeks)
    if ending == ".json":
        content = dcsa_bytes(services, carrier)
    elif ending == ".xlsx":
        content = workbook_bytes(services)
    elif ending == ".csv":
        content = csv_bytes(_a_call_a_row(services))
    else:
        from linerplan.report.published.calendar import calendar_bytes

        content = calendar_bytes(plan.case, services)
    write_file(path, content)


def _check_place(path: Path, ending: str) -> None:
    if ending in (".json", ".xlsx"):
        check_destination(path)
    elif ending not in (".csv", ".ics") or path.is_dir():
        remedy = "Name a file that ends in .json (DCSA), .xlsx, .csv or .ics."
        raise InputError(Problem("schedules are not written in this form", remedy, str(path)))
    elif ending == ".csv" and path.exists() and table_named(path.stem):
        fault = "this may be a table of a case, and is never overwritten"
        raise InputError(Problem(fault, "Choose another name.", str(path)))


def _a_call_a_row(services: dict[str, list[DatedVoyage]]) -> list[list[Value]]:
    rows: list[list[Value]] = [["service", "ship", "voyage", "port", "name", "arrive", "depart"]]
    for service, voyages in services.items():
        for ship, calls in by_ship(voyages).items():
            for call, _, voyage in calls:
                times = (x.isoformat(" ", "minutes") for x in (call.arrive, call.depart))
                rows.append([service, ship, voyage, call.harbour.port, call.harbour.name, *times])
    return rows
