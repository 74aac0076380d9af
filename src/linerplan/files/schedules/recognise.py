"""Tell a schedule from a list of the planner's own that is also named calls."""

from linerplan.case.schema import Case
from linerplan.errors import InputError
from linerplan.files.containers.grid import Grid
from linerplan.files.schedules.across import across_in_a_case
from linerplan.files.schedules.columns import Schedule, find_schedule, is_blank, role_of
from linerplan.files.schedules.meanings import under_our_names
from linerplan.files.schedules.names import Names
from linerplan.files.tables.header_rows import HEADER_WITHIN

_TIMES = ("arrive", "berth", "depart")


def lack_of_calls(grid: Grid, case: Case) -> str:
    """What shows that the grid is no schedule, if anything."""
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
