"""Find the table on a grid: its header under any title, or its origin-by-destination matrix."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from linerplan.case.columns import Column, as_text, fold
from linerplan.case.schema import Table
from linerplan.errors import InputError, Problem, listing, suggest
from linerplan.files.grid import Broken, Cell, Grid

_HEADER_WITHIN = 30
_MATRIX_VALUE = {"demand": "volume", "distances": "distance"}
_TOTAL = re.compile(
    r"((grand|sub)[ -]?)?(totals?|sum|summe|gesamt|totaal|totale|合计|总计|合計|總計)\b:?.*"
)
_NOTHING = ("", "-", "–", "—", "x", "X", 0.0, "0")
_NOTES = ("note", "notes", "comment", "comments", "remark", "remarks")
# A unit in brackets is let through only if it is the one that the column is in.
_OTHER_UNITS = re.compile(
    r"\b(km|kilomet\w+|ft|feet|000s?|thousands?|millions?|k|mn|m(usd|eur)|k(usd|eur)|days?|month\w*|year\w*|annual)\b"
)


@dataclass(frozen=True)
class Cells:
    """A table's cells by column."""

    rows: list[int]
    columns: dict[str, list[Cell]]
    headings: list[str] | None = None
    """In a matrix, the heading above each value."""


def squash(name: str) -> str:
    """A name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", fold(name))


def name_finder(columns: Mapping[str, Column]) -> dict[str, str]:
    spellings = {squash(s): name for name, column in columns.items() for s in column.synonyms}
    return spellings | {squash(name): name for name in columns}


@cache
def _column_name(table: Table, cell: Cell) -> str | None:
    if not isinstance(cell, str):
        return None
    names = name_finder(table.columns)
    bare = re.sub(r"\s*[(\[](.*)[)\]]\W*$", "", cell)
    return names.get(squash(cell)) or names.get(squash(bare))


def find_cells(
    grid: Grid, table: Table, ports: Mapping[str, str], problems: list[Problem]
) -> Cells:
    """`ports` maps folded spellings to port ids, and is what tells a matrix from a list."""
    required = {name for name, column in table.columns.items() if column.required}
    top = grid.rows[:_HEADER_WITHIN]
    found = [{_column_name(table, cell) for cell in cells} - {None} for _, cells in top]
    # A title may be the one word that is required, so the fullest row is the header.
    best = max(range(len(top)), key=lambda i: (required <= found[i], len(found[i])), default=0)
    if top and required <= found[best]:
        return _listed(grid, best, table, ports, problems)
    for at, (_, cells) in enumerate(top if table.name in _MATRIX_VALUE else ()):
        names = [
            fold(as_text(cell)) for cell in cells[1:] if cell != "" and not isinstance(cell, Broken)
        ]
        if sum(name in ports for name in names) >= max(2, len(names) / 2) and len(found[best]) < 2:
            return _matrix(grid, at, _MATRIX_VALUE[table.name], ports, problems)
    if not top:
        remedy = f"Give it a header with {listing(sorted(required))}" + (
            "." if table.required else ", or delete it."
        )
        raise InputError(Problem("the table is empty", remedy, grid.label))
    number, header = top[best]
    spare = [cell for cell in header if isinstance(cell, str) and not _column_name(table, cell)]
    faults = []
    for name in (name for name in table.columns if name in required - found[best]):
        near = suggest(name, spare, " ").replace("Did you mean", "Is it").strip()
        remedy = f"{near} Head one column '{name}'.".strip()
        if table.name in _MATRIX_VALUE and not found[best]:
            remedy += " A matrix needs port ids along its top and down its side."
        faults.append(Problem("the column is missing", remedy, grid.label, number, name))
    raise InputError(*faults)


def _listed(
    grid: Grid, at: int, table: Table, ports: Mapping[str, str], problems: list[Problem]
) -> Cells:
    number, header = grid.rows[at]
    place = _places(grid.label, number, header, table, problems)
    body = [row for row in grid.rows[at + 1 :] if row[1] != header]
    keys = [place[name] for name in table.key if table.columns[name].required]
    if body and _only_units(body[0][1], keys):
        body = body[1:]
    body = _without_totals(body, keys, ports)
    headed = {i for i, cell in enumerate(header) if cell != ""}
    for row, cells in body:
        # In a text file, a cell beyond the header means that a separator has split a value.
        if len(cells) > len(header) or len(headed) < len(header):
            stray = next(
                (i for i, c in enumerate(cells) if c != "" and i not in headed and i > min(headed)),
                None,
            )
            if stray is not None:
                split = grid.delimiter is not None and stray >= len(header)
                fault = f"'{cells[stray]}' stands in a column with no header"
                remedy = (
                    f"If a value holds a '{grid.delimiter}', put it in quotation marks."
                    if split
                    else "It is ignored."
                )
                problems.append(
                    Problem(fault, remedy, grid.label, row, str(stray + 1), is_error=split)
                )
    columns = {
        name: [cells[i] if i < len(cells) else "" for _, cells in body] for name, i in place.items()
    }
    return Cells([row for row, _ in body], columns)


def _places(
    label: str, row: int, header: list[Cell], table: Table, problems: list[Problem]
) -> dict[str, int]:
    """The position of each known column. A column's own name wins over a synonym."""
    place: dict[str, int] = {}
    exact = {squash(cell) for cell in header if isinstance(cell, str)}
    for i, cell in enumerate(header):
        text, name = str(cell), _column_name(table, cell)
        if name and squash(name) in exact and squash(text) != squash(name):
            fault = f"the column is ignored, because '{name}' is there too"
            problems.append(Problem(fault, "Delete one of them.", label, row, text, is_error=False))
        elif name in place:
            fault = f"this and '{header[place[str(name)]]}' are both the column {name}"
            problems.append(Problem(fault, "Delete or rename one.", label, row, text))
        elif name:
            place[name] = i
            bracket = re.search(r"[(\[].*", text.casefold())
            if (
                bracket
                and _OTHER_UNITS.search(bracket[0])
                and not name.endswith(("_day", "daily_cost"))
            ):
                unit = table.columns[name].unit
                fault = f"the header names a unit, but {name} is read in plain {unit or 'figures'}"
                problems.append(
                    Problem(fault, "Convert the figures and drop the unit.", label, row, text)
                )
        elif text and fold(text) not in _NOTES:
            remedy = suggest(text, table.columns)
            problems.append(
                Problem("unknown column, ignored", remedy, label, row, text, is_error=False)
            )
    return place


def _only_units(cells: list[Cell], keys: list[int]) -> bool:
    """A row under the header with no name and no figure, and no unit that would need converting."""
    words = " ".join(map(str, cells)).casefold()
    unnamed = all(i >= len(cells) or cells[i] == "" for i in keys)
    return unnamed and not re.search(r"\d", words) and not _OTHER_UNITS.search(words)


def _is_total(cell: Cell, ports: Mapping[str, str]) -> bool:
    return (
        isinstance(cell, str)
        and bool(_TOTAL.fullmatch(cell.casefold()))
        and fold(cell) not in ports
    )


def _without_totals(
    body: list[tuple[int, list[Cell]]], keys: list[int], ports: Mapping[str, str]
) -> list[tuple[int, list[Cell]]]:
    """Drop rows labelled as totals, and a last row with no name that only adds up the others."""

    def is_total(cells: list[Cell], last: bool) -> bool:
        named = [cells[i] for i in keys if i < len(cells) and cells[i] != ""]
        if len(named) == len(keys) and not (last and len(keys) == 1):
            return False
        return any(_is_total(cell, ports) for cell in named or cells[:2])

    kept = [row for row in body if not is_total(row[1], row is body[-1])]
    if len(kept) > 2 and not any(i < len(kept[-1][1]) and kept[-1][1][i] != "" for i in keys):
        filled = [i for i, cell in enumerate(kept[-1][1]) if cell != ""]
        sums = [sum(_rough(cells[i]) for _, cells in kept[:-1] if i < len(cells)) for i in filled]
        if all(
            math.isclose(_rough(kept[-1][1][i]), total) and total
            for i, total in zip(filled, sums, strict=True)
        ):
            kept.pop()
    return kept


def _rough(cell: Cell) -> float:
    try:
        return 0.0 if isinstance(cell, Broken) else float(cell)
    except ValueError:
        return 0.0


def _matrix(
    grid: Grid, at: int, value: str, ports: Mapping[str, str], problems: list[Problem]
) -> Cells:
    """Origins down the side and destinations along the top. A blank, a dash or 0 is no entry."""
    header, body = grid.rows[at][1], grid.rows[at + 1 :]
    side = min(
        (next(i for i, cell in enumerate(cells) if cell != "") for _, cells in body), default=0
    )
    corner = header[side] if side < len(header) else ""
    if fold(str(corner)) in ports and corner not in header[side + 1 :]:
        header = [
            "",
            *header,
        ]  # The corner cell is left out, so the ports along the top start early.
    result = Cells([], {"origin": [], "destination": [], value: []}, [])
    assert result.headings is not None
    for row, cells in body:
        if _is_total(cells[side], ports):
            continue
        for i, cell in enumerate(cells[side + 1 :], side + 1):
            heading = header[i] if i < len(header) else ""
            if cell in _NOTHING or _is_total(heading, ports):
                continue
            if heading == "":
                fault = f"'{cell}' has no port above it"
                remedy = "Leave the top left cell blank, and head every other column with a port."
                problems.append(Problem(fault, remedy, grid.label, row, str(i + 1)))
                continue
            result.rows.append(row)
            result.headings.append(
                str(heading) if isinstance(heading, Broken) else as_text(heading)
            )
            for name, item in zip(result.columns, (cells[side], heading, cell), strict=True):
                result.columns[name].append(item)
    return result
