"""Demand from a line's bookings and rate sheets."""

import dataclasses
import os
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from linerplan.api.importing import Destination, as_day, as_list, still_needed
from linerplan.api.record import warn
from linerplan.case.checks.rules import lanes_earn_something
from linerplan.case.schema import TABLES, Case
from linerplan.errors import InputError, Problem, listing, refuse
from linerplan.files.bookings.imported import ImportedBookings
from linerplan.files.containers.sources import find_sources
from linerplan.files.read import decimal_mark, read_tables
from linerplan.files.tables.meanings import lasting_meanings, table_meant

_ADDED_TO = ("ports", "box_types", "settings")
_NOT_IN_BOOKINGS = ("penalty", "required", "max_transit_days", "carrier")


def import_bookings(
    files: Any,
    out: str | Path,
    *,
    rates: Any = None,
    start: date | str | None = None,
    end: date | str | None = None,
    by_contract: bool = False,
    replace: bool = False,
    headers: Any = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> ImportedBookings:
    """Write weekly demand into the case `out`, which is made or else updated.

    `files` has shipments, one a row, and `rates` prices those that have no price of their own. Each is
    a path, a pandas or Polars frame, or a list of them. `start` and `end` are the first and last day
    to count. A demand that has rows is given up only with `replace`. `headers` is a file or a frame
    that says what theirs mean, and is added to the case. Doubts are issued as `CaseWarning`s.
    """
    from linerplan.files.bookings.run import Importer, Request

    request = Request(
        bookings=as_list(files), rates=as_list(rates), by_contract=by_contract,
        start=None if start is None else as_day(start), end=None if end is None else as_day(end),
        encoding=encoding, decimal=decimal_mark(decimal),
    )  # fmt: skip
    if not request.bookings:
        raise refuse("no file is given", "Name the bookings to read.")
    if request.start and request.end and request.start > request.end:
        raise refuse(
            f"the first day, {request.start}, is after the last, {request.end}", "Swap them."
        )
    destination = Destination.at(out, _ADDED_TO, encoding)
    destination.check_inputs([*request.bookings, *request.rates], (*_ADDED_TO, "demand", "headers"))
    _check_each_is_once(request.bookings)
    old = destination.with_meanings(headers)
    _check_demand(destination, old, may_replace=replace)
    problems: list[Problem] = []
    new, result = Importer(request, old, problems).run()
    copy = destination.write(new)
    problems += [*_side_effects(old, new), *_doubts_of_the_demand(destination)]
    return dataclasses.replace(
        result,
        case=str(destination.place),
        copy=str(copy) if copy else None,
        to_fill=tuple(still_needed(new)),
        warnings=warn(Case(ports=(), demand=()), dict.fromkeys(problems)).doubts,
    )


def _check_each_is_once(sources: Sequence[Any]) -> None:
    paths = [Path(x).expanduser().resolve() for x in sources if isinstance(x, str | os.PathLike)]
    if twice := next((path for path in paths if paths.count(path) > 1), None):
        raise InputError(
            Problem("it is given twice, and would count twice", "Name it once.", twice.name)
        )


def _check_demand(destination: Destination, old: Case, *, may_replace: bool) -> None:
    """Rows that cannot be read are the user's work all the same."""
    sources = (
        {} if destination.is_new else find_sources(destination.place, destination.encoding, [])
    )
    if not may_replace and "demand" in sources and len((grid := sources["demand"]()).rows) > 1:
        remedy = "Give --replace, which keeps a copy of them, or choose another name for --out."
        raise InputError(Problem("the case's demand has rows already", remedy, grid.label))
    lasting = lasting_meanings(old)
    for row in (x for x in old.headers if table_meant(x) == "demand" and x not in lasting):
        fault = f"the new demand has a column '{row.header}' of our own, which this row would turn aside"
        raise InputError(old.problem("headers", row, "header", fault, "Delete the row."))


def _side_effects(old: Case, new: Case) -> Iterator[Problem]:
    columns = TABLES["demand"].columns
    if lost := [
        x
        for x in _NOT_IN_BOOKINGS
        if any(getattr(lane, x) != columns[x].default for lane in old.demand)
    ]:
        fault = f"the old demand had {listing(lost)}, which bookings do not give"
        yield Problem(fault, "Take them from the copy that is kept.", is_error=False)
    if not old.ports:
        return
    for name in ("currency", "unit"):
        if (label := getattr(new.settings, name)) != getattr(old.settings, name):
            fault = f"the case's {name} is now {label}, as in the files"
            yield Problem(fault, "Give its other figures in that too.", is_error=False)
    if added := listing(port.port for port in new.ports[len(old.ports) :]):
        fault = f"no service calls at {added}, so their cargo cannot be carried yet"
        remedy = "Add calls or links. If they are ports of the case, give those these names."
        if not new.services:
            fault = (
                f"with no services table the ports are the corridor, which now ends with {added}"
            )
            remedy = "Put the ports in geographic order."
        yield Problem(fault, remedy, is_error=False)
    has_costs = any(
        port.load_cost or port.lease_cost or port.stock or port.empties for port in old.ports
    )
    if has_costs and not old.box_types and any(kind.slots != 1 for kind in new.box_types):
        fault = f"costs and stocks in ports that were for one {old.settings.unit} now hold for a box of each type"
        yield Problem(fault, "Give them by type in port_boxes.", is_error=False)


def _doubts_of_the_demand(destination: Destination) -> Iterator[Problem]:
    """What a plan would warn of, such as a rate that cannot be right. Blank rates have been told of."""
    reading = read_tables(destination.place, destination.encoding)
    file, told = reading.case.sources.get("demand"), list(lanes_earn_something(reading.case))
    for problem in reading.problems:
        if problem.file == file and problem not in told:
            yield dataclasses.replace(problem, is_error=False)
