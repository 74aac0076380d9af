"""A case's ports under the other codes and names that its tables may use for them."""

from collections.abc import Callable, Iterable

from linerplan.case.columns import fold
from linerplan.case.schema import Case, Table
from linerplan.files.containers.grid import Cell, Grid
from linerplan.files.tables.header_rows import HEADER_WITHIN
from linerplan.sea.gazetteer import by_code, by_name
from linerplan.sea.positions import same_place


def by_other_name(case: Case) -> Callable[[str], list[str]]:
    """Finds the ids of the ports that a text such as `DURBAN, SOUTH AFRICA` may mean."""
    quays = [port for port in case.ports if port.kind != "depot"]

    def find(text: str) -> list[str]:
        is_known = by_code(text) or by_name(text)
        return [port.port for port in quays if same_place(text, port)] if is_known else []

    return find


def with_other_names(case: Case, cells: Iterable[Cell]) -> dict[str, str]:
    """`Case.spelling`, and those of the cells that can mean only one of its ports."""
    find, spelling = by_other_name(case), dict(case.spelling)
    for text in (x for x in cells if isinstance(x, str) and x and fold(x) not in case.spelling):
        if len(ids := find(text)) == 1:
            spelling[fold(text)] = ids[0]
    return spelling


def spelling_in(grid: Grid, table: Table, case: Case) -> dict[str, str]:
    """With the names at the top of a table that has no id there, as a matrix may not."""
    if table.columns.keys().isdisjoint(("port", "origin", "rotation")):
        return case.spelling
    top = {cell for _, cells in grid.rows[:HEADER_WITHIN] for cell in cells}
    firsts = (cell.partition(">")[0] for cell in top if isinstance(cell, str))
    has_ids = any(fold(first) in case.spelling for first in firsts)
    return case.spelling if has_ids or not case.ports else with_other_names(case, top)
