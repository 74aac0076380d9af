"""Read a case, collecting every problem rather than stopping at the first."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from linerplan.case.calls import lacks_calls, with_called_services
from linerplan.case.checks.dated import deferred
from linerplan.case.checks.rules import find_problems
from linerplan.case.names import resolve_names
from linerplan.case.scenarios import scenario_problems
from linerplan.case.schema import DATED_TABLES, TABLES, Case, TakenHeader
from linerplan.errors import InputError, Problem, refuse
from linerplan.files.containers.grid import Grid
from linerplan.files.containers.sources import (
    SCHEDULE,
    SCHEDULE_IGNORED,
    Source,
    UnderLaterName,
    case_name,
    case_path,
    find_sources,
    read_one_table,
)
from linerplan.files.own_columns import Misfit, headers_grid, links_grid, read_table
from linerplan.files.own_files import table_or_side_file
from linerplan.files.schedules.names import Names
from linerplan.files.schedules.repeats import tidy_voyages
from linerplan.files.tables.fleets import in_classes
from linerplan.files.tables.meanings import meaning_faults, meanings_for, unmet_meanings
from linerplan.files.tables.port_names import by_other_name
from linerplan.files.values.agreement import Statement, agree
from linerplan.files.values.dates import settle_dates
from linerplan.sea.figure_doubts import figure_doubts
from linerplan.sea.position_doubts import position_doubts
from linerplan.sea.voyage_checks import calls_out_of_order

_MARKS = {".": ".", "point": ".", ",": ",", "comma": ","}
_RESULT_COLUMNS = ("capacity", "speed", "distance", "cost", "peak_use", "slot_value")


@dataclass(frozen=True)
class Reading:
    case: Case
    """As much as could be read."""
    problems: tuple[Problem, ...]
    unread: tuple[Problem, ...] = ()
    """The errors for which a cell or a row is missing from the case."""

    @property
    def has_errors(self) -> bool:
        return any(problem.is_error for problem in self.problems)


def read_tables(
    case: str | Path, encoding: str | None = None, decimal: str | None = None
) -> Reading:
    path, problems = case_path(case), list[Problem]()
    sources = find_sources(path, encoding, problems)
    for table in missing_tables(sources):
        place = f"a file {table}.csv" if path.is_dir() else f"a sheet named {table}"
        problems.append(Problem(f"the table {table} is missing", f"Add {place}.", str(path)))
    return assemble(Case(name=case_name(path), ports=(), demand=()), sources, decimal, problems)


def missing_tables(sources: Mapping[str, Source]) -> list[str]:
    """An equipment desk has a forecast in place of demand."""
    needed = ["ports"] if "forecast" in sources else ["ports", "demand"]
    if "voyages" in sources and "demand" not in sources:
        needed = ["ports", "forecast"]
    return [name for name in needed if name not in sources]


def read_services_table(case: Case, file: Path, encoding: str | None) -> Reading:
    """The case with its services replaced by those of a file."""
    problems: list[Problem] = []
    source = {"services": lambda: read_one_table(file, "services", encoding, problems)}
    reading = assemble(replace(case, services=()), source, None, problems)
    label = reading.case.sources.get("services")
    # A plan's own services table has columns of results, which need no warning.
    doubts = [p for p in reading.problems if p.file == label and p.column not in _RESULT_COLUMNS]
    return Reading(reading.case, tuple(p for p in reading.problems if p.is_error or p in doubts))


def decimal_mark(decimal: str | None) -> str | None:
    if decimal is not None and decimal.casefold() not in _MARKS:
        raise refuse(f"'{decimal}' is not a decimal mark", "Write point or comma.")
    return decimal and _MARKS[decimal.casefold()]


def assemble(
    case: Case, sources: dict[str, Source], decimal: str | None, problems: list[Problem]
) -> Reading:
    mark, unread = decimal_mark(decimal), set[str]()
    statements: list[Statement] = []
    misfits: list[Misfit] = []
    dated: list[Problem] = []
    # Meanings and box types come first, since the headers of other tables need them.
    tables = [name for name in TABLES if name in sources and name != "calls"]
    for name in sorted(tables, key=lambda name: (name != "headers", name != "box_types")):
        try:
            grid, taken = _grid(name, sources[name], case, problems), None
            if grid and name == "voyages":
                grid, taken = _as_voyages(grid, case, dated)
        except InputError as error:
            (dated if name in DATED_TABLES else problems).extend(error.problems)
            unread.add(name)
            continue
        is_needed = name in missing_tables({n: s for n, s in sources.items() if n != name})
        if not grid or (not grid.rows and not is_needed and grid.delimiter is None):
            continue  # A sheet left empty, or passed over.
        attempt, unfit = read_table(grid, name, case, mark)
        (dated if name in DATED_TABLES else problems).extend(attempt.problems)
        # What a dated table says of units decides nothing for a case with demand.
        is_firm = name not in DATED_TABLES or not case.demand
        statements += [x if is_firm else replace(x, firm=False) for x in attempt.statements]
        misfits += unfit
        if attempt.content is not None:
            table: dict[str, Any] = {name: attempt.content}
            case = replace(case, sources={**case.sources, name: grid.label}, **table)
            taken = attempt.taken if taken is None else taken
            case = replace(case, taken_headers={**case.taken_headers, name: taken})
        if attempt.dropped:
            unread.add(name)
    problems += meaning_faults(case)
    if not case.demand and unread & set(DATED_TABLES):  # It is an equipment desk's all the same.
        case = replace(case, sources={"forecast": "forecast", **case.sources})
    problems += [problem for misfit in misfits for problem in misfit.problems(case)]
    case, undated = settle_dates(case)
    dated += undated
    if not case.ports and any(problem.is_error for problem in problems):
        bare = Case(
            name=case.name, ports=(), demand=(), sources=case.sources, settings=case.settings,
            vessels=case.vessels, box_types=case.box_types, headers=case.headers,
        )  # fmt: skip
        bare = agree(bare, statements)[0]
        return Reading(bare, (*problems, *dated), tuple(p for p in problems if p.is_error))
    case, classes = in_classes(case)
    problems += classes
    # A vessel whose row was faulty has been reported, and should not be missed again by name.
    case, unknown = resolve_names(
        case, unread - {"ports"}, by_other_name(case), Names(case).in_case
    )
    case, repeats = tidy_voyages(case)
    dated += [*repeats, *calls_out_of_order(case)]
    if {"calls", SCHEDULE} & set(sources):
        case, problems = _with_calls(case, sources, problems)
    lost = tuple(problem for problem in (*problems, *unknown, *dated) if problem.is_error)
    case, disagreements = agree(case, statements)
    order = {case.sources.get(name): i for i, name in enumerate(TABLES)}
    problems = [*problems, *disagreements, *unmet_meanings(case)]
    if not (unread & {"ports", "distances"} or case.is_for_equipment):
        problems += position_doubts(case)
    case, problems = _with_dated_faults(case, [*problems, *unknown], dated, misfits)
    found = dict.fromkeys(
        [*problems, *find_problems(case), *figure_doubts(case), *scenario_problems(case)]
    )
    in_order = sorted(found, key=lambda p: (order.get(p.file or "", -1), p.row or 0))
    return Reading(case, tuple(in_order), lost)


def _grid(table: str, source: Source, case: Case, problems: list[Problem]) -> Grid | None:
    """With what `headers` says of it. None if it is a table of the planner's own."""

    def read() -> Grid:
        return replace(source(), meanings=meanings_for(case.headers, table))

    if table == "headers":
        return headers_grid(source, problems)
    if table == "links":
        return links_grid(read, case, problems)
    if isinstance(source, UnderLaterName) and _can_do_without(table, case):
        return table_or_side_file(table, read, case, problems)
    return read()


def _as_voyages(
    typed: Grid, case: Case, problems: list[Problem]
) -> tuple[Grid, tuple[TakenHeader, ...]]:
    """A schedule in any layout as a call a row, and what its own headers were taken to be."""
    from linerplan.files.schedules.meanings import schedule_headers, under_our_names
    from linerplan.files.schedules.voyages import voyages_grid

    grid = voyages_grid(under_our_names(typed), case, problems)
    return grid, schedule_headers(typed, "voyages", Names(case))


def _can_do_without(table: str, case: Case) -> bool:
    """Beside demand, the faults of dated tables are put off until `reposition` needs them."""
    if table == "calls":
        return not any(map(lacks_calls, case.services))
    return table not in ("ports", "demand", *DATED_TABLES)


def _with_dated_faults(
    case: Case, problems: list[Problem], dated: list[Problem], misfits: list[Misfit]
) -> tuple[Case, list[Problem]]:
    """Beside demand, a table named forecast may be the planner's own, and must not stop `solve`."""
    if not case.demand:
        return case, [*problems, *dated]
    files = {case.sources[name] for name in DATED_TABLES if name in case.sources}
    dated = [*dated, *(problem for problem in problems if problem.file in files)]
    faults = (
        *case.dated_faults,
        *(problem for problem in dated if problem.is_error),
        *(error for misfit in misfits if misfit.is_dated for error in misfit.errors),
    )
    others = [problem for problem in problems if problem.file not in files]
    return replace(case, dated_faults=faults), [*others, *map(deferred, dated)]


def _with_calls(
    case: Case, sources: dict[str, Source], problems: list[Problem]
) -> tuple[Case, list[Problem]]:
    """A schedule is often kept beside a case for reference, so it is read only where it is needed."""
    is_needed = any(map(lacks_calls, case.services))
    if "calls" not in sources and not is_needed:
        return case, problems
    from linerplan.files.schedules.calls import read_calls
    from linerplan.files.schedules.meanings import schedule_headers, under_our_names

    found: list[Problem] = []
    try:
        grid = _grid("calls", sources.get("calls") or sources[SCHEDULE], case, problems)
        if not grid or (not grid.rows and grid.delimiter is None):
            return case, problems  # A sheet left empty.
        taken = {**case.taken_headers, "calls": schedule_headers(grid, "calls", Names(case))}
        case = replace(case, sources={**case.sources, "calls": grid.label}, taken_headers=taken)
        calls = read_calls(under_our_names(grid), case, found)
    except InputError as error:
        found += error.problems
    if any(problem.is_error for problem in found):
        # The services that wait for these calls should not be reported as well.
        case = replace(case, services=tuple(s for s in case.services if not lacks_calls(s)))
    else:
        case, faults = with_called_services(replace(case, calls=calls))
        found += faults
    return case, [*(p for p in problems if p.message != SCHEDULE_IGNORED), *found]
