"""Find the table on a grid: its header under any title, and the column that each cell is in."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from linerplan.case.box_codes import box_code, type_named
from linerplan.case.columns import fold
from linerplan.case.schema import SETTINGS, Table
from linerplan.errors import InputError, Problem, listing, suggest
from linerplan.files.asides import passed_over, split_asides, text_of
from linerplan.files.cells import Cells
from linerplan.files.grid import Cell, Grid, Line, cell_at
from linerplan.files.headers import SYNONYM, TOTAL, Header, Headers, Places, squash
from linerplan.files.matrix import heads_a_matrix, read_matrix
from linerplan.files.parts import find_parts, names_a_position, with_parts
from linerplan.files.stock_lists import StockList

HEADER_WITHIN = 30
_MOST_HEADER_ROWS = 3
_MATRIX_VALUE = {"demand": "volume", "distances": "distance"}
NOTES = ("note", "notes", "comment", "comments", "remark", "remarks")
_UNITS = ("unit", "units", "uom", "unit of measure", "currency", "ccy", "cur", "curr")


@dataclass(frozen=True)
class _HeaderRows:
    """Some rows of a grid that may be the header, as one."""

    first: int
    last: int
    cells: list[Cell]
    places: Places

    @property
    def names(self) -> set[str]:
        return {header.name for header in self.places.values()}


def find_cells(
    grid: Grid, table: Table, ports: Mapping[str, str], box_types: Sequence[str],
    problems: list[Problem],
) -> list[Cells]:  # fmt: skip
    """The table, or one for each box type where they stand side by side.

    `ports` maps folded spellings to port ids, and is what tells a matrix from a list.
    """
    required = {name for name, column in table.columns.items() if column.required}
    if not grid.rows:
        remedy = f"Give it a header with {listing(sorted(required))}" + (
            "." if table.required else ", or delete it."
        )
        raise InputError(Problem("the table is empty", remedy, grid.label))
    headers = Headers(table.columns, box_types)
    options = list(_possible_headers(grid, headers))
    best, stocks = _fullest(options, required), StockList(grid, table, ports, box_types)
    if required <= best.names and stocks.has_figures(best.places):
        options = [option for option in options if option.last == best.last]
    best = _fullest([_read_loosely(option, stocks) for option in options], required)
    if table.name == "settings" and "value" not in best.names and (bare := _bare_settings(grid)):
        best = bare
    if required <= best.names:
        problems += stocks.doubts(best.places, best.first)
        return _listed(grid, best, table, ports, box_types, problems)
    if turned := stocks.turned(HEADER_WITHIN, problems):
        return [turned]
    if table.name in _MATRIX_VALUE and not any(
        {"origin", "destination"} <= o.names for o in options if o.first == o.last
    ):
        for at, (_, cells) in enumerate(grid.rows[:HEADER_WITHIN]):
            if heads_a_matrix(cells, ports) and len(best.names) < 3:
                value = table.columns[_MATRIX_VALUE[table.name]]
                return [read_matrix(grid, at, value, headers, ports, problems)]
    spare = [c for i, c in enumerate(best.cells) if isinstance(c, str) and i not in best.places]
    faults = []
    for name in (name for name in table.columns if name in required - best.names):
        near = suggest(name, spare, " ").replace("Did you mean", "Is it").strip()
        remedy = f"{near} Head one column '{name}'.".strip()
        if table.name in _MATRIX_VALUE and not best.names:
            remedy += " A matrix needs port ids along its top and down its side."
        row = grid.rows[best.first][0]
        faults.append(Problem("the column is missing", remedy, grid.label, row, name))
    raise InputError(*faults)


def _fullest(options: Sequence[_HeaderRows], required: set[str]) -> _HeaderRows:
    """A title may be the one word that is required, so the fullest row is the header."""
    return max(options, key=lambda o: (required <= o.names, len(o.names), o.last - o.first))


def _read_loosely(head: _HeaderRows, stocks: StockList) -> _HeaderRows:
    places = stocks.places(head.cells, head.places, head.first, head.last)
    # A column that is known by its cells alone has a header from now on.
    cells = [c or places[i].name if i in places else c for i, c in enumerate(head.cells)]
    return replace(head, cells=cells, places=places)


def _possible_headers(grid: Grid, headers: Headers) -> Iterator[_HeaderRows]:
    """Each of the top rows, alone and joined with the names or units under it."""
    for first, (row, cells) in enumerate(grid.rows[:HEADER_WITHIN]):
        # A header merged over two columns names only the first.
        alone = [cell if (row, i) not in grid.merged or cell != cell_at(cells, i - 1) else ""
                 for i, cell in enumerate(cells)]  # fmt: skip
        yield _HeaderRows(first, first, alone, _known(alone, headers))
        for last in range(first + 1, min(first + _MOST_HEADER_ROWS, len(grid.rows))):
            if not (joined := headers.joined(cells, grid.rows[last][1])):
                break
            cells = joined
            yield _HeaderRows(first, last, cells, _known(cells, headers))


def _known(cells: list[Cell], headers: Headers) -> Places:
    return {i: header for i, cell in enumerate(cells) if (header := headers.read(cell))}


def _bare_settings(grid: Grid) -> _HeaderRows | None:
    """Settings are often typed with no header: a name, its value, and perhaps its unit."""
    names = Headers(SETTINGS)
    for at, (_, cells) in enumerate(grid.rows[:HEADER_WITHIN]):
        start = next(i for i, cell in enumerate(cells) if cell != "")
        if names.read(cells[start]) and cell_at(cells, start + 1) != "":
            first = next(i for i in range(at + 1) if cell_at(grid.rows[i][1], start + 1) != "")
            header: list[Cell] = [*[""] * start, "setting", "value", "unit"]
            places = {i: Header(str(header[i]), str(header[i])) for i in (start, start + 1)}
            return _HeaderRows(first, first - 1, header, places)
    return None


def _listed(
    grid: Grid, head: _HeaderRows, table: Table, ports: Mapping[str, str],
    box_types: Sequence[str], problems: list[Problem],
) -> list[Cells]:  # fmt: skip
    number = grid.rows[head.first][0]

    def note(fault: str, remedy: str, text: str, *, is_error: bool = False) -> None:
        problems.append(Problem(fault, remedy, grid.label, number, text, is_error))

    units = [i for i, c in enumerate(head.cells) if i not in head.places and fold(str(c)) in _UNITS]
    parts = find_parts(head.cells, head.places, table.name, grid.rows[head.last + 1 :])
    used = {*head.places, *units, *parts.values()}
    for i, cell in enumerate(head.cells):
        if cell != "" and i not in used and fold(str(cell)) not in NOTES:
            note("unknown column, ignored", _remedy_for_unknown(str(cell), table), str(cell))
    places = _with_types_settled(head.places, table, box_types)
    for i, winner in _rivals(places, table):
        loser = places.pop(i)
        if _precedence(loser, table) != _precedence(winner, table):
            fault = f"the column is ignored, because '{winner.text}' is there too"
            note(fault, "Delete one of them.", loser.text)
        else:
            fault = f"this and '{winner.text}' are both the column {loser.name}"
            remedy = "Delete or rename one."
            if head.places[i].box_type and table.name == "ports":
                remedy = "Figures by box type go in port_boxes."
            elif head.places[i].box_type and not loser.box_type and table.name == "port_boxes":
                remedy = "Head every count of boxes with its type, or move the others to ports."
            note(fault, remedy, loser.text, is_error=True)
    body, notes = _body(grid, head, table, places, ports, problems)
    remarks = [(row, text_of(cells)) for row, cells in (*grid.rows[: head.first], *notes)]
    types = list(dict.fromkeys(h.box_type for h in places.values() if h.box_type))
    if complaint := _fault_in_types(places, table, box_types):
        raise InputError(Problem(*complaint, grid.label, number))
    blocks = []
    for box_type in types or (None,):
        lines = _lines_of_type(body, places, box_type) if box_type else body
        block = _block(grid, lines, places, box_type, units)
        given = {
            part: (head.cells[i], [cell_at(cells, i) for _, cells in lines])
            for part, i in parts.items()
        }
        block = with_parts(block, given, box_types)
        blocks.append(replace(block, header_row=number, remarks=remarks))
    return blocks


def _fault_in_types(
    places: Places, table: Table, box_types: Sequence[str]
) -> tuple[str, str] | None:
    """With its remedy: a type in a header that is not listed, or that lacks a required column."""
    types = dict.fromkeys(h.box_type for h in places.values() if h.box_type)
    if unknown := [name for name in types if not type_named(name, box_types)]:
        fault = f"the headers name box types that are not in box_types: {listing(unknown)}"
        return fault, "List each in the table box_types, with the slots that it takes."
    for name in (name for name, column in table.columns.items() if column.required):
        served = {header.box_type for header in places.values() if header.name == name}
        if None not in served and (bare := [kind for kind in types if kind not in served]):
            fault = f"the headers name {listing(bare)}, but give no {name} for it"
            return fault, f"Add a column '{name} {bare[0]}', or spell the type alike in each."
    return None


def _remedy_for_unknown(header: str, table: Table) -> str:
    if box_code(header) and table.name == "ports":
        return "Figures by box type go in port_boxes."
    if box_code(header) and table.name in ("port_boxes", "forecast"):
        example = "need" if table.name == "forecast" else "stock"
        return f"Say what its figures are, as in '{example} {header}'."
    if table.name == "ports" and names_a_position(header):
        return "If it holds positions, write every one as 51.95, 4.05 or 5157N 00403E."
    return suggest(header, table.columns)


def _with_types_settled(places: Places, table: Table, box_types: Sequence[str]) -> Places:
    """A box type in a header either sets types side by side, or is only the size of a box."""
    typed = [header for header in places.values() if header.box_type]
    plain = [header for header in places.values() if not header.box_type]
    side_by_side = (
        "box_type" in table.key[1:]
        and not any(header.name == "box_type" for header in plain)
        and (bool(box_types) or len({header.box_type for header in typed}) > 1)
        # One volume for all the types would be carried once for each.
        and not any(
            table.columns[h.name].unit == "boxes"
            and all(h.rank <= min(t.rank, SYNONYM) for t in typed if t.name == h.name)
            for h in plain
        )
    )
    if side_by_side:
        # A total beside the types is made the weakest rival of one of them, and so is ignored.
        rival = {header.name: header.box_type for header in typed}
        return {
            i: h if h.box_type or h.name not in rival
            else replace(h, rank=TOTAL, box_type=rival[h.name])
            for i, h in places.items()
        }  # fmt: skip
    return {
        i: replace(h, unit=h.unit_of_type, box_type=None) if h.box_type else h
        for i, h in places.items()
    }


def _precedence(header: Header, table: Table) -> tuple[int, int]:
    """A column's own name wins. Of a class and a ship's name, say, the first synonym does."""
    column = table.columns[header.name]
    spellings = [squash(spelling) for spelling in column.synonyms]
    is_label = table.key == (header.name,) and header.rank == SYNONYM
    order = (i for i, spelling in enumerate(spellings) if spelling == squash(header.text))
    return header.rank, next(order, 0) if is_label else 0


def _rivals(places: Places, table: Table) -> list[tuple[int, Header]]:
    """The position of each header that repeats another's column, and that other."""
    winners: dict[tuple[str, str | None], Header] = {}
    losers = []
    for i, header in sorted(places.items(), key=lambda item: _precedence(item[1], table)):
        key = header.name, header.box_type
        if key in winners:
            losers.append((i, winners[key]))
        winners.setdefault(key, header)
    return losers


def _body(
    grid: Grid, head: _HeaderRows, table: Table, places: Places, ports: Mapping[str, str],
    problems: list[Problem],
) -> tuple[list[Line], list[Line]]:  # fmt: skip
    """The rows of data, and the notes among them."""
    repeats = [cells for _, cells in grid.rows[head.first : head.last + 1]]
    columns = {i: table.columns[header.name] for i, header in places.items()}
    keys = [i for i, column in columns.items() if column.required and column.name in table.key]
    body, totals, notes = split_asides(
        [line for line in grid.rows[head.last + 1 :] if line[1] not in repeats],
        keys,
        [i for i, column in columns.items() if column.kind == "ports" or column.dated],
        ports,
        name_suffices=table.name != "forecast"
        and sum(column.required for column in table.columns.values()) == 1,
    )
    problems += passed_over(totals, "a total", grid.label)
    problems += passed_over(notes, "a note", grid.label)
    problems += _strays(grid, head.cells, body)
    return body, notes


def _strays(grid: Grid, header: list[Cell], body: list[Line]) -> Iterator[Problem]:
    """Cells under no header. In a text file, one beyond it means that a separator split a value."""
    headed = {i for i, cell in enumerate(header) if cell != ""}
    warned = set[int]()
    for row, cells in body:
        if len(cells) <= len(header) == len(headed):
            continue
        for i in range(min(headed), len(cells)):
            if cells[i] == "" or i in headed or i in warned or (row, i) in grid.merged:
                continue
            fault = f"'{cells[i]}' stands in a column with no header"
            if grid.delimiter is not None and i >= len(header):
                remedy = f"If a value holds a '{grid.delimiter}', put it in quotation marks."
                yield Problem(fault, remedy, grid.label, row, str(i + 1))
                break
            warned.add(i)
            yield Problem(fault, "The column is ignored.", grid.label, row, str(i + 1), False)


def _lines_of_type(body: list[Line], places: Places, box_type: str) -> list[Line]:
    typed = [i for i, header in places.items() if header.box_type == box_type]
    telling = [i for i in typed if places[i].name == "volume"] or typed
    return [
        line for line in body if any(cell_at(line[1], i) not in ("", "-", "–") for i in telling)
    ]


def _block(
    grid: Grid, body: list[Line], places: Places, box_type: str | None, units: list[int]
) -> Cells:
    """The columns of one box type with those that all share."""
    own = {i: header for i, header in places.items() if header.box_type in (None, box_type)}
    columns = {h.name: [cell_at(cells, i) for _, cells in body] for i, h in own.items()}
    if box_type:
        columns["box_type"] = [box_type] * len(body)
    rows = [row for row, _ in body]
    in_body = set(rows) if grid.merged else set()
    merged = {
        own[i].name: row
        for row, i in sorted(grid.merged, reverse=True)
        if i in own and row in in_body
    }
    return Cells(
        rows,
        columns,
        headers={header.name: header for header in own.values()},
        units=[[cell_at(cells, i) for _, cells in body] for i in units],
        formats={h.name: grid.formats[i] for i, h in own.items() if i in grid.formats},
        merged=merged,
    )
