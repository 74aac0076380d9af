"""Find the table on a grid: its rows of data, and the column that each cell is in."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from linerplan.case.box_codes import box_code, type_named
from linerplan.case.columns import fold
from linerplan.case.import_schema import IMPORTED
from linerplan.case.schema import TABLES, Table, TakenHeader
from linerplan.errors import InputError, Problem, listing, suggest
from linerplan.files.containers.grid import Cell, Grid, Line, cell_at
from linerplan.files.saved.services import result_columns
from linerplan.files.tables.cells import Cells
from linerplan.files.tables.fleet_lists import laden_intake
from linerplan.files.tables.header_rows import HEADER_WITHIN, NOTES, HeaderFinder, HeaderRows
from linerplan.files.tables.headers import BY_MEANING, TOTAL, Places
from linerplan.files.tables.matrix import is_a_matrix, read_matrix
from linerplan.files.tables.parts import find_parts, names_a_position, with_parts
from linerplan.files.tables.rivals import Rivals, with_types_settled
from linerplan.files.tables.totals_and_notes import passed_over, split_totals_and_notes, text_of

_MATRIX_VALUE = {"demand": "volume", "distances": "distance"}
_UNITS = ("unit", "units", "uom", "unit of measure", "currency", "ccy", "cur", "curr")


@dataclass(frozen=True)
class ListLayout:
    """What each column of a list is."""

    head: HeaderRows
    places: Places
    units: list[int]
    """The columns such as `currency`, which give each row's unit."""
    parts: dict[str, int]
    """See parts.py."""

    @property
    def box_types(self) -> list[str]:
        """Those that stand side by side. A count that two types share is the first's."""
        return list(dict.fromkeys(
            name for h in self.places.values() for name in h.box_types[: 1 if h.name == "volume" else None]
        ))  # fmt: skip

    def of_type(self, box_type: str | None) -> Places:
        """The columns of one type with those that all share. Its own come last, and so count."""
        own = {i: h for i, h in self.places.items() if box_type in h.box_types or not h.box_type}
        return dict(sorted(own.items(), key=lambda item: -len(item[1].also)))

    @property
    def taken(self) -> tuple[TakenHeader, ...]:
        names = {i: header.name for i, header in self.places.items()}
        names |= dict.fromkeys(self.units, "unit") | {i: part for part, i in self.parts.items()}
        types = {i: " and ".join(header.box_types) for i, header in self.places.items()}
        return tuple(
            TakenHeader(i, " ".join(str(cell).split()), names.get(i), types.get(i) or None)
            for i, cell in enumerate(self.head.cells)
            if cell != ""
        )


def find_cells(
    grid: Grid, table: Table, ports: Mapping[str, str], box_types: Sequence[str],
    problems: list[Problem],
) -> list[Cells]:  # fmt: skip
    """The table, or one for each box type where they stand side by side.

    `ports` maps folded spellings to port ids, and is what tells a matrix from a list.
    """
    finder = HeaderFinder(grid, table, ports, box_types)
    best = finder.best()
    if finder.required <= best.names:
        problems += finder.stocks.doubts(best.places, best.first)
        return _listed(grid, lay_out(finder, best, problems), table, ports, box_types, problems)
    if turned := finder.stocks.turned(HEADER_WITHIN, problems):
        return [turned]
    has_ends = any(
        {"origin", "destination"} <= o.names for o in finder.options if o.first == o.last
    )
    if table.name in _MATRIX_VALUE and not has_ends and len(best.names) < 3:
        for at in range(min(HEADER_WITHIN, len(grid.rows))):
            if is_a_matrix(grid, at, ports):
                value = table.columns[_MATRIX_VALUE[table.name]]
                return [read_matrix(grid, at, value, finder.headers, ports, problems)]
    advice = "A matrix needs port ids along its top and down its side."
    lacking = [name for name in table.columns if name in finder.required - best.names]
    raise finder.missing(best, lacking, advice * (table.name in _MATRIX_VALUE and not best.names))


def lay_out(finder: HeaderFinder, head: HeaderRows, problems: list[Problem]) -> ListLayout:
    """A line's own list has dozens of other columns, which get a word only if they name a size."""
    grid, table, box_types = finder.grid, finder.table, finder.headers.box_types
    body = grid.rows[head.last + 1 :]

    sized = {header.text for header in head.places.values() if header.box_type}

    def note(fault: str, remedy: str, text: str, *, is_error: bool = False) -> None:
        if is_error or table.name not in IMPORTED or text in sized:
            place = grid.label, grid.rows[head.first][0], text
            problems.append(Problem(fault, remedy, *place, is_error))

    places = with_types_settled(head.places, table, box_types, body)
    free = [x if not finder.headers.has_meaning(x) else "" for x in head.cells]
    units = [i for i, cell in enumerate(free) if i not in places and _heads_units(str(cell), table)]
    parts = find_parts(free, places, table.name, body)
    used = {*places, *units, *parts.values()}
    used |= result_columns(free) if table.name == "services" else set()
    for i, cell in enumerate(free):
        if cell != "" and i not in used and fold(str(cell)) not in NOTES:
            below = finder.stocks.looser.below(i, head.last)
            note("unknown column, ignored", _remedy_for_unknown(str(cell), table, below), str(cell))
    rivals = Rivals(places, table, box_types)
    for i, winner in rivals.losers.items():
        loser = places[i]
        if rivals.is_tie(loser, winner):
            fault = f"this and '{winner.text}' are both the column {loser.name}"
            remedy = "Delete or rename one, or pass one over in the table headers."
            if head.places[i].box_type and table.name == "ports":
                remedy = "Figures by box type go in port_boxes."
            elif head.places[i].box_type and not loser.box_type and table.name == "port_boxes":
                remedy = "Head every count of boxes with its type, or move the others to ports."
            note(fault, remedy, loser.text, is_error=True)
        elif winner.rank != BY_MEANING and (words := laden_intake(winner, loser)):
            note(*words, loser.text)
        elif winner.rank != BY_MEANING:
            fault = f"the column is ignored, because '{winner.text}' is there too"
            remedy = "Delete one of them."
            if loser.rank == TOTAL and loser.name == "volume":
                fault = "the column is ignored, as the total of the boxes that are counted by type"
                remedy = "If it is not, say what each column is in the table headers."
            note(fault, remedy, loser.text)
    for header in rivals.kept.values():
        if words := laden_intake(header):
            note(*words, header.text)
    for header in (x for x in rivals.kept.values() if x.also and x.name == "volume"):
        fault = f"the boxes may be {' or '.join(header.box_types)}, and are taken as the first"
        note(fault, "Give each type a column of its own.", header.text)
    return ListLayout(head, rivals.kept, units, parts)


def _heads_units(header: str, table: Table) -> bool:
    """In a line's own list, one column may have its own, as in `Weight unit`."""
    word = fold(header).rpartition(" ")[2] if table.name in IMPORTED else fold(header)
    return word in _UNITS or fold(header) in _UNITS


def _listed(
    grid: Grid, layout: ListLayout, table: Table, ports: Mapping[str, str],
    box_types: Sequence[str], problems: list[Problem],
) -> list[Cells]:  # fmt: skip
    head, places = layout.head, layout.places
    number = grid.rows[head.first][0]
    body, notes = _body(grid, head, table, places, ports, problems)
    remarks = [(row, text_of(cells)) for row, cells in (*grid.rows[: head.first], *notes)]
    if complaint := _fault_in_types(layout, table, box_types):
        raise InputError(Problem(*complaint, grid.label, number))
    blocks = []
    for box_type in layout.box_types or (None,):
        lines = _lines_of_type(body, places, box_type) if box_type else body
        block = _block(grid, lines, layout.of_type(box_type), box_type, layout.units)
        given = {
            part: (head.cells[i], [cell_at(cells, i) for _, cells in lines])
            for part, i in layout.parts.items()
        }
        block = with_parts(block, given, box_types)
        blocks.append(replace(block, header_row=number, remarks=remarks, taken=layout.taken))
    return blocks


def _fault_in_types(
    layout: ListLayout, table: Table, box_types: Sequence[str]
) -> tuple[str, str] | None:
    """With its remedy: a type in a header that is not listed, or that lacks a required column."""
    types, places = layout.box_types, layout.places
    if unknown := [name for name in types if not type_named(name, box_types)]:
        fault = f"the headers name box types that are not in box_types: {listing(unknown)}"
        return fault, "List each in the table box_types, with the slots that it takes."
    for name in (name for name, column in table.columns.items() if column.required):
        served = {header.box_type for header in places.values() if header.name == name}
        if None not in served and (bare := [kind for kind in types if kind not in served]):
            fault = f"the headers name {listing(bare)}, but give no {name} for it"
            return fault, f"Add a column '{name} {bare[0]}', or spell the type alike in each."
    return None


def _remedy_for_unknown(header: str, table: Table, below: list[str]) -> str:
    if (
        "box_type" in table.key[1:]
        and below
        and all(box_code(x) and not x.isdigit() for x in below)
    ):
        return "If it holds box types, list them in the table box_types."
    if box_code(header) and table.name == "ports":
        return "Figures by box type go in port_boxes."
    if box_code(header) and table.name in ("port_boxes", "forecast"):
        example = "need" if table.name == "forecast" else "stock"
        return f"Say what its figures are, as in '{example} {header}'."
    if table.name == "ports" and names_a_position(header):
        return "If it holds positions, write every one as 51.95, 4.05 or 5157N 00403E."
    say = "If it is one of ours, or is to be passed over in silence, list it in the table headers."
    return suggest(header, TABLES.get(table.name, table).columns, say)


def _body(
    grid: Grid, head: HeaderRows, table: Table, places: Places, ports: Mapping[str, str],
    problems: list[Problem],
) -> tuple[list[Line], list[Line]]:  # fmt: skip
    """The rows of data, and the notes among them."""
    repeats = [cells for _, cells in grid.rows[head.first : head.last + 1]]
    columns = {i: table.columns[header.name] for i, header in places.items()}
    names = set(table.key) - {"header"}  # A header may well be Total.
    keys = [i for i, column in columns.items() if column.required and column.name in names]
    body, totals, notes = split_totals_and_notes(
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
    typed = [i for i, header in places.items() if box_type in header.box_types]
    telling = [i for i in typed if places[i].name == "volume"] or typed
    return [
        line for line in body if any(cell_at(line[1], i) not in ("", "-", "–") for i in telling)
    ]


def _block(
    grid: Grid, body: list[Line], own: Places, box_type: str | None, units: list[int]
) -> Cells:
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
