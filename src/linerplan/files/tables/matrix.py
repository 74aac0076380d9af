"""A table with ports along its top and down its side."""

import re
from collections.abc import Mapping
from dataclasses import replace

from linerplan.case.columns import Column, as_text, fold
from linerplan.errors import Problem
from linerplan.files.containers.grid import Broken, Cell, Dated, Grid, Line, cell_at
from linerplan.files.tables.cells import Cells
from linerplan.files.tables.headers import Header, Headers
from linerplan.files.tables.totals_and_notes import is_note, is_total, passed_over, text_of
from linerplan.files.values.units import Unit, concerns, read_unit

_NOTHING = ("", "-", "–", "—", "x", "X", 0.0, "0")
_SAMPLE = 50
_POINTS_ACROSS = re.compile(r"→|->|>|►|▶|\b(across|columns?)\b", re.IGNORECASE)


def heads_a_matrix(cells: list[Cell], ports: Mapping[str, str]) -> bool:
    return sum(fold(as_text(c)) in ports for c in cells[1:] if not isinstance(c, Broken)) >= 2


def is_a_matrix(grid: Grid, at: int, ports: Mapping[str, str]) -> bool:
    """Whether a row heads one, and is not a row of a list that has two ports among its cells."""
    top = grid.rows[at][1]
    if not heads_a_matrix(top, ports):
        return False

    def is_port(cell: Cell) -> bool:
        return not isinstance(cell, Broken) and fold(as_text(cell)) in ports

    def filled(cells: list[Cell]) -> int:
        return len(cells) - cells.count("")

    body = [cells for _, cells in grid.rows[at + 1 : at + _SAMPLE] if filled(cells) > 1]
    first = next(i for i, cell in enumerate(top) if cell != "")
    has_numbered_ports = any(is_port(cell) and not _is_name(cell) for cell in top)
    # Over a matrix, a full row would have the ports' names. Over a list it is the header.
    has_a_header = any(filled(cells) >= filled(top) for _, cells in grid.rows[:at])
    is_data = first == 0 and not _is_name(top[0]) and has_numbered_ports
    has_a_side = any(is_port(cell) for cells in body for cell in cells[: first + 1])
    if has_a_header and (is_data or not has_a_side):
        return False
    if not has_numbered_ports and any(map(_is_a_figure, top[first + 1 :])):
        return False
    under_ports = [
        cell_at(cells, i) for cells in body for i in range(1, len(top)) if is_port(top[i])
    ]
    named = sum(is_port(cell) and _is_name(cell) for cell in under_ports)
    return 2 * named <= filled(under_ports) and bool(body or all(map(is_port, top[first + 1 :])))


def _is_a_figure(cell: Cell) -> bool:
    return isinstance(cell, Dated) or not (cell == "" or isinstance(cell, Broken) or _is_name(cell))


def _is_name(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(re.search(r"[^\W\d_]", cell))


def read_matrix(
    grid: Grid, at: int, value: Column, headers: Headers, ports: Mapping[str, str],
    problems: list[Problem],
) -> Cells:  # fmt: skip
    """Origins run down the side unless a label says otherwise. A blank, a dash or 0 is no entry."""
    header, body, notes = grid.rows[at][1], list[Line](), list[Line]()
    for line in grid.rows[at + 1 :]:
        is_not_data = is_note(line[1], ports, name_suffices=False)
        (notes if is_not_data else body).append(line)
    problems += passed_over(notes, "a note", grid.label)
    side = min(
        (next(i for i, cell in enumerate(cells) if cell != "") for _, cells in body), default=0
    )
    corner = cell_at(header, side)
    if fold(str(corner)) in ports and corner not in header[side + 1 :]:
        # The corner cell is left out, so the ports along the top start early.
        header, corner = ["", *header], ""
    above = grid.rows[at - 1][1] if at else []
    turned = _is_turned(str(corner or cell_at(above, side)), text_of(above[side + 1 :]), headers)
    ends = ("destination", "origin") if turned else ("origin", "destination")
    titles = [text_of(cells) for _, cells in grid.rows[:at]]
    unit = _unit([*titles, str(corner)], value)
    result = Cells(
        [], {name: [] for name in (*ends, value.name)}, grid.rows[at][0],
        {value.name: Header(unit.text, value.name, unit=unit)},
        headings=[], remarks=[(row, text_of(cells)) for row, cells in notes],
    )  # fmt: skip
    assert result.headings is not None
    for row, cells in body:
        if is_total(cells[side], ports):
            continue
        for i, cell in enumerate(cells[side + 1 :], side + 1):
            heading = cell_at(header, i)
            if cell in _NOTHING or is_total(heading, ports):
                continue
            if heading == "":
                fault = f"'{cell}' has no port above it"
                remedy = "Leave the top left cell blank, and head every other column with a port."
                problems.append(Problem(fault, remedy, grid.label, row, str(i + 1)))
                continue
            if (row, i) in grid.merged:
                result.merged.setdefault(value.name, row)
            result.rows.append(row)
            result.headings.append(
                str(heading) if isinstance(heading, Broken) else as_text(heading)
            )
            for name, item in zip(result.columns, (cells[side], heading, cell), strict=True):
                result.columns[name].append(item)
    return result


def _is_turned(corner: str, over_the_top: str, headers: Headers) -> bool:
    """The corner's first label is the side's, as in `To \\ From`, unless it points across."""
    labels = [
        (header.name, match.end())
        for match in re.finditer(r"(?i)port of \w+|(?:load|discharge) port|[^\W\d_]+", corner)
        if (header := headers.read(match[0].rstrip("sS")) or headers.read(match[0]))
        and header.name in ("origin", "destination")
    ]
    if not labels:
        top = headers.read(over_the_top)
        return bool(top and top.name == "origin")
    name, end = labels[0]
    after = corner[end:].lstrip(" (:")
    # In `From > To` the arrow joins the two labels, and says nothing of the layout.
    across = _POINTS_ACROSS.match(after) and (len(labels) == 1 or re.search(r"[↓▼(]", corner))
    return (name == "destination") != bool(across)


def _unit(labels: list[str], value: Column) -> Unit:
    """A matrix has no header for its figures, so its title and corner give their unit."""
    unit = Unit()
    for text in labels:
        named = read_unit(text).keeping(lambda term: concerns(term, value))
        if named.terms:
            unit += replace(named, text=text[:60])
    return unit
