"""Find the header of a table under any title, and say what is missing from it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from linerplan.case.columns import Column, as_text, fold
from linerplan.case.import_schema import IMPORTED
from linerplan.case.schema import SETTINGS, Table
from linerplan.errors import InputError, Problem, listing, suggest
from linerplan.files.containers.grid import Broken, Cell, Dated, Grid, cell_at
from linerplan.files.tables.fleet_lists import fleet_places
from linerplan.files.tables.headers import Header, Headers, Places, is_figure
from linerplan.files.tables.looser_names import LooserNames
from linerplan.files.tables.meanings import row_of_headers
from linerplan.files.tables.stock_lists import StockList
from linerplan.sea.gazetteer import by_schedule_name

HEADER_WITHIN = 30
NOTES = ("note", "notes", "comment", "comments", "remark", "remarks")
_MOST_HEADER_ROWS = 3
_SAMPLE = 20


@dataclass(frozen=True)
class HeaderRows:
    """Some rows of a grid that may be the header, as one."""

    first: int
    last: int
    cells: list[Cell]
    places: Places

    @property
    def names(self) -> set[str]:
        return {header.name for header in self.places.values()}


class HeaderFinder:
    """`ports` maps folded spellings to port ids."""

    def __init__(
        self, grid: Grid, table: Table, ports: Mapping[str, str], box_types: Sequence[str]
    ) -> None:
        self.grid, self.table, self.ports = grid, table, ports
        self.required = {name for name, column in table.columns.items() if column.required}
        if not grid.rows:
            remedy = f"Give it a header with {listing(sorted(self.required))}" + (
                "." if table.required or table.name in IMPORTED else ", or delete it."
            )
            raise InputError(Problem("the table is empty", remedy, grid.label))
        self.headers = Headers(
            table.columns, box_types, grid.meanings, any_type=table.name in IMPORTED
        )
        self.stocks = StockList(LooserNames(grid, table, self.headers), ports)
        self.options = list(_possible_headers(grid, self.headers))

    def best(self) -> HeaderRows:
        """It may lack a column that is required."""
        options, best = self.options, self._fullest(self.options)
        if self.required <= best.names and self.stocks.has_figures(best.places):
            options = [option for option in options if option.last == best.last]
        best = self._fullest(list(map(self._read_loosely, options)))
        if self.table.name == "settings" and "value" not in best.names:
            return _bare_settings(self.grid) or best
        return best

    def _fullest(self, options: Sequence[HeaderRows]) -> HeaderRows:
        """A title may be the one word that is required, so the fullest row is the header."""

        def fullness(head: HeaderRows) -> tuple[bool, int, int]:
            if is_whole := self.required <= head.names:
                return is_whole, len(head.names), head.last - head.first
            words = sum(x != "" and not is_figure(x) for x in head.cells) * (
                head.first == head.last
            )
            return is_whole, len(head.names), words

        return max(options, key=fullness)

    def _read_loosely(self, head: HeaderRows) -> HeaderRows:
        places = head.places
        if self.table.name == "vessels":
            places = fleet_places(head.cells, places, self.headers)
        places = self.stocks.looser.places(head.cells, places, head.last)
        places = self.stocks.places(head.cells, places, head.first, head.last)
        # A column that is known by its cells alone has a header from now on.
        cells = [c or places[i].name if i in places else c for i, c in enumerate(head.cells)]
        return replace(head, cells=cells, places=places)

    def widest(self, best: HeaderRows) -> HeaderRows:
        """Under unknown headers, one cell such as `TEU` or `40HC` makes its row seem the best.

        The user must say what each column means, so a header with more words is preferred.
        """
        rivals = (
            option
            for option in reversed(self.options)
            if option.last == best.last or (option.last < best.last and len(best.names) < 2)
        )
        return max(
            (best, *rivals), key=lambda x: sum(c != "" and not is_figure(c) for c in x.cells)
        )

    def missing(self, head: HeaderRows, names: Sequence[str], advice: str = "") -> InputError:
        """For each column, the likeliest of the headers that were passed over, and how to say so."""
        head = self._read_loosely(self.widest(head))
        spare = {
            i: as_text(cell)
            for i, cell in enumerate(head.cells)
            if i not in head.places and cell != "" and not isinstance(cell, Broken)
        }
        passed = listing((f"'{text}'" for text in spare.values()), 40)
        fault = "the column is missing" + (passed and f", and these were passed over: {passed}")
        faults = []
        for name in names:
            remedy = f"Head one column '{name}'."
            if spare:
                likeliest = spare.pop(self._likeliest(self.table.columns[name], spare, head.last))
                row = row_of_headers(self.table.name, likeliest, name)
                remedy = f"If it is '{likeliest}', add the row {row} to the table headers. Or else {remedy.lower()}"
            number = self.grid.rows[head.first][0]
            faults.append(
                Problem(fault, f"{remedy} {advice}".strip(), self.grid.label, number, name)
            )
        return InputError(*faults)

    def _likeliest(self, column: Column, spare: Mapping[int, str], last: int) -> int:
        """By what its cells hold, then by its spelling, then from the left."""
        body = [cells for _, cells in self.grid.rows[last + 1 : last + _SAMPLE]]

        def likeness(i: int) -> tuple[bool, bool]:
            cells = [cell for row in body if (cell := cell_at(row, i)) != ""]
            fitting = sum(self._could_hold(column, cell) for cell in cells)
            return 2 * fitting > len(cells), suggest(column.name, [spare[i]], " ") != " "

        return max(spare, key=likeness)

    def _could_hold(self, column: Column, cell: Cell) -> bool:
        if isinstance(cell, Broken):
            return column.dated and isinstance(cell, Dated)
        text = as_text(cell)
        if column.name in ("port", "origin", "destination"):
            return fold(text) in self.ports or bool(by_schedule_name(text))
        is_date = sum(map(text.count, "-/")) > 1 or text.count(".") == 2
        if column.dated:
            return is_date
        return column.numeric == (not is_date and (text[:1].isdigit() or is_figure(cell)))


def _possible_headers(grid: Grid, headers: Headers) -> Iterator[HeaderRows]:
    """Each of the top rows, alone and joined with the names or units under it."""
    for first, (row, cells) in enumerate(grid.rows[:HEADER_WITHIN]):
        # A header merged over two columns names only the first.
        alone = [cell if (row, i) not in grid.merged or cell != cell_at(cells, i - 1) else ""
                 for i, cell in enumerate(cells)]  # fmt: skip
        yield HeaderRows(first, first, alone, _known(alone, headers))
        for last in range(first + 1, min(first + _MOST_HEADER_ROWS, len(grid.rows))):
            if not (joined := headers.joined(cells, grid.rows[last][1])):
                break
            cells = joined
            yield HeaderRows(first, last, cells, _known(cells, headers))


def _known(cells: list[Cell], headers: Headers) -> Places:
    return {i: header for i, cell in enumerate(cells) if (header := headers.read(cell))}


def _bare_settings(grid: Grid) -> HeaderRows | None:
    """Settings are often typed with no header: a name, its value, and perhaps its unit."""
    names = Headers(SETTINGS, meanings=grid.meanings)
    for at, (_, cells) in enumerate(grid.rows[:HEADER_WITHIN]):
        start = next(i for i, cell in enumerate(cells) if cell != "")
        if names.read(cells[start]) and cell_at(cells, start + 1) != "":
            first = next(i for i in range(at + 1) if cell_at(grid.rows[i][1], start + 1) != "")
            header: list[Cell] = [*[""] * start, "setting", "value", "unit"]
            places = {i: Header(str(header[i]), str(header[i])) for i in (start, start + 1)}
            return HeaderRows(first, first - 1, header, places)
    return None
