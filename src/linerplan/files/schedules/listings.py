"""Open a file of schedules, and read each sheet in the layout that it has."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from pathlib import Path

from linerplan.case.columns import fold
from linerplan.errors import InputError, Problem, listing
from linerplan.files.containers.grid import Grid
from linerplan.files.containers.sources import TEXT_ENDINGS, WORKBOOK_ENDINGS
from linerplan.files.containers.text import read_text_grid
from linerplan.files.schedules.across import has_ports_across, read_across
from linerplan.files.schedules.columns import find_schedule
from linerplan.files.schedules.dcsa import read_dcsa
from linerplan.files.schedules.entries import Entry
from linerplan.files.schedules.meanings import under_our_names
from linerplan.files.schedules.names import Names
from linerplan.files.schedules.rows import read_rows
from linerplan.files.schedules.years import with_years
from linerplan.files.tables.meanings import SCHEDULES, meanings_for

_ENDINGS = (*WORKBOOK_ENDINGS, *TEXT_ENDINGS, ".json")
_DEFAULT_NAMES = ("sheet", "tabelle", "feuil", "hoja", "blad", "工作表")


@dataclass(frozen=True)
class ScheduleSheet:
    """A sheet, a text file or a reply."""

    service: str
    """For the calls that name none."""
    entries: list[Entry]
    undated: Grid | None = None
    """Its cells, if it is a pro-forma without dates."""


def read_listings(
    file: Path, names: Names, near: date, encoding: str | None, problems: list[Problem]
) -> Iterator[ScheduleSheet]:
    """A fault is noted, and stops only its own sheet. Dates without a year are `near` that day."""
    try:
        if file.suffix.casefold() == ".json":
            entries = read_dcsa(file, problems)
            yield ScheduleSheet(
                file.stem, [replace(x, service=x.service or file.stem) for x in entries]
            )
            return
        sheets = _sheets(file, encoding, problems)
    except InputError as error:
        problems += error.problems
        return
    meanings = meanings_for(names.case.headers, SCHEDULES, "calls", "voyages")
    for name, read in sheets.items():
        # A spreadsheet's own name for its only sheet says nothing of the service.
        is_unnamed = len(sheets) == 1 and fold(name).rstrip("1 ") in _DEFAULT_NAMES
        try:
            if (grid := read()).rows:
                grid = with_years(under_our_names(replace(grid, meanings=meanings)), near, problems)
                yield _listing(grid, file.stem if is_unnamed else name.strip(), names, problems)
        except InputError as error:
            problems += error.problems


def _sheets(
    file: Path, encoding: str | None, problems: list[Problem]
) -> dict[str, Callable[[], Grid]]:
    if file.suffix.casefold() in WORKBOOK_ENDINGS:
        from linerplan.files.containers.workbook import open_workbook

        return open_workbook(file)
    if file.suffix.casefold() not in TEXT_ENDINGS:
        remedy = f"Save it as one of {listing(_ENDINGS, len(_ENDINGS))}."
        raise InputError(Problem("schedules are not read in this form", remedy, file.name))
    return {file.stem: partial(read_text_grid, file, encoding, problems)}


def _listing(grid: Grid, service: str, names: Names, problems: list[Problem]) -> ScheduleSheet:
    found, lacking = list(grid.doubts), tuple[Problem, ...]()
    if has_ports_across(grid, names):
        entries = read_across(grid, service, names, found)
    else:
        try:
            entries = read_rows(grid, find_schedule(grid), service, names, found)
        except InputError as error:
            entries, lacking = [], error.problems
    if not entries:
        remedy = "A schedule has ports across the top and dates below, or a column headed port."
        remedy += "".join(
            f" Here {x.message}. {x.remedy}" for x in lacking if "headers" in x.remedy
        )
        raise InputError(Problem("it holds no schedule", remedy, grid.label))
    if not any(entry.is_dated or entry.is_omitted for entry in entries):
        return ScheduleSheet(service, entries, grid)  # The reader of calls will find its faults.
    problems += found
    return ScheduleSheet(service, entries)
