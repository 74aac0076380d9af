"""Files and sheets of the planner's own, under a name that a table took after the first release.

That release ignored them, and a case that it read must still open. So such a file is the table
only if it holds what the table is for. `foreign` does the same for columns, links and headers.
"""

from dataclasses import replace

from linerplan.case.import_schema import AS_TYPED
from linerplan.case.schema import Case
from linerplan.errors import InputError, Problem
from linerplan.files.containers.grid import Grid
from linerplan.files.containers.sources import Source
from linerplan.files.own_columns import as_passed_over
from linerplan.files.schedules.across import across_in_a_case
from linerplan.files.schedules.columns import Schedule, find_schedule, is_blank, role_of
from linerplan.files.schedules.meanings import under_our_names
from linerplan.files.schedules.names import Names
from linerplan.files.tables.header_rows import HEADER_WITHIN, NOTES, HeaderFinder
from linerplan.files.tables.headers import squash
from linerplan.files.tables.layout import find_cells
from linerplan.files.tables.port_names import spelling_in

_TIMES = ("arrive", "berth", "depart")
_OF_A_SERVICE = {"rotation", "corridor", "vessel", "ships"}


def table_or_side_file(
    table: str, source: Source, case: Case, problems: list[Problem]
) -> Grid | None:
    """None, and a warning, if the file is plainly not the table."""
    try:
        grid = source()
        if not grid.rows:
            return None
        if not (fault := _lack(grid, table, case)):
            return grid
        doubt = Problem(fault, f"If it is meant as {table}, add them.", grid.label)
    except InputError as error:
        doubt = error.problems[0]
        if doubt.column:
            doubt = replace(doubt, message=f"the table has no {doubt.column}", column=None)
    remedy = f"{doubt.remedy} If it is a file of your own, rename it."
    problems.append(as_passed_over(replace(doubt, remedy=remedy)))
    return None


def _lack(grid: Grid, table: str, case: Case) -> str:
    """What shows that the grid is not the table, if anything. A missing column is raised."""
    if table == "calls":
        return _lack_of_calls(grid, case)
    if table == "distances":  # It may be a matrix, which has no header of ours.
        find_cells(grid, AS_TYPED[table], spelling_in(grid, AS_TYPED[table], case), (), [])
        return ""
    finder = HeaderFinder(
        grid, AS_TYPED[table], case.spelling, [x.box_type for x in case.box_types]
    )
    head = finder.best()
    needed = finder.required | ({"value"} if table == "settings" else set())
    if missing := sorted(needed - head.names):
        raise finder.missing(head, missing)
    has_others = any(
        cell != "" and i not in head.places and squash(str(cell)) not in NOTES
        for i, cell in enumerate(head.cells)
    )
    if has_others and table == "services" and not head.names & _OF_A_SERVICE:
        return "the table gives no rotation, corridor, vessel or ships"
    if has_others and table == "box_types" and len(head.names) == 1:
        return "the table gives no slots, weight or other figure of a box type"
    return ""


def _lack_of_calls(grid: Grid, case: Case) -> str:
    grid, names = under_our_names(grid), Names(case)
    try:
        if across_in_a_case(grid, names, case.settings.start_date, []) is not None:
            return ""
    except InputError:
        return ""  # It has ports across the top, and a fault that is to be mended.
    if _looks_like_a_schedule(grid, names):
        return ""
    schedule = find_schedule(grid)
    ports = schedule.having("port") or schedule.having("name")
    cells = [cell for field in ports for cell in field.cells if isinstance(cell, str)]
    if cells and not any(names.in_case(cell) for cell in cells if not is_blank(cell)):
        return "the table has no times and names no port of the case"
    # A list of facts has each port once, so a port that comes again is called again.
    if _is_about_ports(schedule) and len(set(cells)) == len(cells):
        return "the table has columns about ports, but no service, order or times of calls"
    return ""


def _looks_like_a_schedule(grid: Grid, names: Names) -> bool:
    """It has times, or services and ports, though the header of its ports may be unknown."""
    texts = [x for _, cells in grid.rows[:HEADER_WITHIN] for x in cells if x and isinstance(x, str)]
    roles = set(map(role_of, texts))
    return not roles.isdisjoint(_TIMES) or ("service" in roles and any(map(names.in_case, texts)))


def _is_about_ports(schedule: Schedule) -> bool:
    roles = {field.role for field in schedule.fields}
    return "unknown" in roles and roles <= {"port", "name", "unknown", "spare"}
