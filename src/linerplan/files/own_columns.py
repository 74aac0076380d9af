"""Columns and sheets of the planner's own, which have a name that the format took up later.

The first release ignored them, and a case that it read must still open. So a fault in one is an
error only where it is plainly meant as ours. Otherwise it is passed over, with a warning.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from linerplan.case.checks.loads import HEAVIEST_TONNES
from linerplan.case.columns import fold
from linerplan.case.import_schema import AS_TYPED, TOTALS
from linerplan.case.schema import DATED_SETTINGS, SETTINGS, TABLES, YARD, Case, TakenHeader
from linerplan.errors import InputError, Problem
from linerplan.files.containers.grid import Grid
from linerplan.files.containers.sources import Source
from linerplan.files.tables.header_rows import HEADER_WITHIN, HeaderFinder
from linerplan.files.tables.headers import Headers
from linerplan.files.tables.port_names import spelling_in
from linerplan.files.tables.table import Reader
from linerplan.files.values.agreement import Statement


def _has_deadweight(case: Case) -> bool:
    return any(vessel.deadweight for vessel in case.vessels)


def _dated(names: Sequence[str]) -> dict[str, Callable[[Case], bool]]:
    return dict.fromkeys(names, lambda case: case.is_for_equipment)


_LATER: dict[str, dict[str, Callable[[Case], bool]]] = {
    "ports": {"kind": lambda case: bool(case.links), **_dated(YARD)},
    "port_boxes": _dated(YARD),
    "demand": {
        "weight": _has_deadweight,
        "contract": lambda _: False,
        **dict.fromkeys(TOTALS.values(), lambda _: False),
    },
    "vessels": {
        "reefer_plugs": lambda case: any(kind.reefer for kind in case.box_types),
        "deadweight": lambda case: case.has_weights,
    },
    "box_types": {
        "reefer": lambda case: any(v.reefer_plugs is not None for v in case.vessels),
        "weight": _has_deadweight,
        "tare": _has_deadweight,
    },
    "settings": {
        "fuel_co2": lambda _: True,
        "carbon_price": lambda _: True,
        **_dated(DATED_SETTINGS),
    },
}
"""By table and column, whether the rest of a case gives the column a part in the plan."""


@dataclass(frozen=True)
class Misfit:
    """A later column that could not be read."""

    table: str
    name: str
    errors: list[Problem]
    is_slip: bool
    """Whether its cells look like ours, but for a slip."""

    @property
    def is_dated(self) -> bool:
        return self.name in (*YARD, *DATED_SETTINGS)

    def problems(self, case: Case) -> list[Problem]:
        if (self.is_slip or self.is_dated) and _LATER[self.table][self.name](case):
            return self.errors
        first = self.errors[0]
        fault = f"{first.message}, so {self.name} is taken for a note of your own and passed over"
        remedy = f"{first.remedy} Or rename it."
        if self.name in ("weight", "tare") and "too high" in first.message:
            remedy = (
                f"Give tonnes for one box, or head the column '{self.name} (kg)', or rename it."
            )
        return [replace(first, message=fault, remedy=remedy, is_error=False)]


@dataclass(frozen=True)
class Attempt:
    """One reading of a table."""

    content: Any
    """Its rows or its settings. None if it could not be read at all."""
    problems: list[Problem]
    statements: list[Statement]
    dropped: bool
    taken: tuple[TakenHeader, ...] = ()

    @property
    def errors(self) -> list[Problem]:
        return [problem for problem in self.problems if problem.is_error]


def read_table(
    grid: Grid, table: str, case: Case, mark: str | None
) -> tuple[Attempt, list[Misfit]]:
    """The table without the later columns that do not fit, and those columns."""
    later = frozenset(_LATER.get(table, ()))

    def read(without: frozenset[str]) -> Attempt:
        reader = Reader(grid, mark, [], without=without)
        try:
            content = reader.settings() if table == "settings" else reader.rows(TABLES[table], case)
        except InputError as error:
            return Attempt(None, [*reader.problems, *error.problems], [], True)
        # A unit that a later column names may earn a warning, but decides nothing for the case.
        said = [replace(s, firm=False) if s.column.name in later else s for s in reader.statements]
        return Attempt(content, reader.problems, said, reader.dropped, reader.taken)

    whole = read(frozenset())
    if not whole.errors or not (present := later & _names_in(grid, table)):
        return whole, []
    earlier = read(later)
    if earlier.content is None:  # Without them it is no table, so they are no notes.
        return whole, []
    anyway, misfits = set(earlier.errors), []
    for name in sorted(present):
        trial = read(later - {name})
        if errors := [error for error in trial.errors if error not in anyway]:
            misfits.append(Misfit(table, name, errors, _is_slip(trial, table, name, errors)))
    rest = read(frozenset(misfit.name for misfit in misfits)) if misfits else whole
    # What is left out has a warning of its own, and is not also unknown.
    told = [p for p in rest.problems if p in whole.problems or p.is_error or not _is_unknown(p)]
    return replace(rest, problems=told), misfits


def _is_unknown(problem: Problem) -> bool:
    return problem.message.startswith(("unknown column", "unknown setting"))


def _is_slip(trial: Attempt, table: str, name: str, errors: list[Problem]) -> bool:
    """Other cells of the column fit, or the fault is a misspelling or a minus sign."""
    column = (SETTINGS if table == "settings" else AS_TYPED[table].columns)[name]
    rows = (trial.content,) if table == "settings" and trial.content else trial.content or ()
    values = {getattr(row, name, None) for row in rows} - {column.default}
    if name in ("weight", "tare"):
        values = {tonnes for tonnes in values if tonnes and tonnes <= HEAVIEST_TONNES}
    return bool(values) or any(
        error.remedy.startswith("Did you mean") or error.message.startswith("-") for error in errors
    )


def _names_in(grid: Grid, table: str) -> set[str]:
    """The columns, or the settings, that a grid seems to name."""
    is_settings = table == "settings"
    headers = Headers(SETTINGS if is_settings else AS_TYPED[table].columns, (), grid.meanings)
    lines = grid.rows if is_settings else grid.rows[:HEADER_WITHIN]
    names = {header.name for _, cells in lines for cell in cells if (header := headers.read(cell))}
    if table in ("demand", "vessels", "links") and grid.rows:
        names |= HeaderFinder(grid, AS_TYPED[table], {}, ()).best().names
    return names | {"stock"} if table == "port_boxes" else names  # A grid need not name it.


def links_grid(source: Source, case: Case, problems: list[Problem]) -> Grid | None:
    """The table named links, unless it holds something else, such as web addresses."""
    if not case.demand or any(port.kind == "depot" for port in case.ports):
        return source()  # Depots and equipment desks need links, so a fault is one to mend.
    remedy = "If it is bought transport, give it origin, destination and cost. If not, rename it."
    try:
        grid = source()
    except InputError as error:
        problems += map(as_passed_over, error.problems)
        return None
    if not grid.rows:
        return None
    names = _names_in(grid, "links")
    spelling = spelling_in(grid, TABLES["links"], case)
    if not (names & {"origin", "destination"} and names & {"cost", "empty_cost"}):
        lack = "ends and prices"
    elif grid.rows[1:] and not any(
        fold(str(cell)) in spelling for _, cells in grid.rows for cell in cells
    ):
        lack = "port of the case"
    else:
        return grid
    fault = f"the table names no {lack}, so it is passed over"
    problems.append(Problem(fault, remedy, grid.label, is_error=False))
    return None


def headers_grid(source: Source, problems: list[Problem]) -> Grid | None:
    """The table named headers, unless it holds something else, such as a report's titles."""
    try:
        grid = source()
    except InputError as error:
        problems += map(as_passed_over, error.problems)
        return None
    if len(_names_in(grid, "headers")) > 1:
        return grid
    if grid.rows:
        remedy = "If it says what your headers mean, give it those columns. If not, rename it."
        fault = "the table lacks the columns table, header and column"
        problems.append(as_passed_over(Problem(fault, remedy, grid.label)))
    return None


def as_passed_over(problem: Problem) -> Problem:
    return replace(problem, message=f"{problem.message}, so it is passed over", is_error=False)
