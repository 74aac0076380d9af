"""Files and sheets of the planner's own, under a name that a table took after the first release.

That release ignored them, and a case that it read must still open. So such a file is the table
only if it holds what the table is for. `own_columns` does the same for columns, links and headers.
"""

from dataclasses import replace

from linerplan.case.columns import squash
from linerplan.case.import_schema import AS_TYPED
from linerplan.case.schema import Case
from linerplan.errors import InputError, Problem
from linerplan.files.containers.grid import Grid
from linerplan.files.containers.sources import Source
from linerplan.files.own_columns import as_passed_over
from linerplan.files.tables.header_rows import NOTES, HeaderFinder
from linerplan.files.tables.layout import find_cells
from linerplan.files.tables.port_names import spelling_in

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
        from linerplan.files.schedules.recognise import lack_of_calls

        return lack_of_calls(grid, case)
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
