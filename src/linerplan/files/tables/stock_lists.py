"""The headers of a depot's lists, where box types stand alone over their figures."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from linerplan.case.box_codes import box_code, type_named
from linerplan.case.columns import as_text, fold, squash
from linerplan.errors import Problem
from linerplan.files.containers.grid import Broken, Cell
from linerplan.files.tables.cells import Cells
from linerplan.files.tables.headers import LOOSE, TOTAL, Header, Headers, Places
from linerplan.files.tables.looser_names import COUNT, LooserNames
from linerplan.files.tables.matrix import heads_a_matrix, read_matrix
from linerplan.files.tables.totals_and_notes import text_of
from linerplan.files.values.units import Unit, read_unit

_UNDER_TYPES = ("port_boxes", "forecast", "aboard")
_UNDER_A_TYPE = {"port_boxes": "stock", "aboard": "empties"}
_UNIT_AFTER = re.compile(r"(?i)\s*([(\[].*[)\]]|\b(in )?(teu|ffe|feu|box(es)?|units?)s?)$")
_SIZE_IN_A_TITLE = re.compile(r"(?i)(?<!\d)(?<!\d )\b(teu|ffe|feu)s?\b")
_OTHER_FIGURES = re.compile(
    r"(?i)\b(cost|price|rate|tariff|fee|charge|safety|min(imum)?|max(imum)?|target|damaged|laden|weight)s?\b"
)
_WIDEST_MARGIN = 5


@dataclass
class StockList:
    looser: LooserNames
    ports: Mapping[str, str]

    def __post_init__(self) -> None:
        self.grid, self.table = self.looser.grid, self.looser.table
        self.box_types = self.looser.headers.box_types

    def places(self, header: list[Cell], places: Places, first: int, last: int) -> Places:
        """`places` and the rest, for a header that spans the grid's rows from `first` to `last`."""
        if self.table.name in _UNDER_TYPES and "box_type" not in _names(places):
            places = self._with_bare_types(header, places, first, last)
        if self.table.name == "port_boxes" and not self.has_figures(places):
            places = self.looser.places(header, places, last, {"stock": COUNT})
        return self._in_the_titles_unit(header, places, first)

    def _in_the_titles_unit(self, header: list[Cell], places: Places, first: int) -> Places:
        """`Stock in TEU` above a list, or in its corner, holds for counts that name no unit."""
        corner = [
            cell for i, cell in enumerate(header[:1]) if i not in places or places[i].name == "port"
        ]
        title = " ".join([*self._titles(first), text_of(corner)])
        if not (size := _SIZE_IN_A_TITLE.search(title)) or "boxes" in read_unit(title).names("box"):
            return places
        unit = read_unit(size[0])
        return places | {
            i: replace(h, unit=h.unit + unit, unit_of_type=h.unit_of_type + unit)
            for i, h in places.items()
            if (h.name == "stock" or (h.rank == LOOSE and h.box_type)) and not h.unit.names("box")
        }

    def has_figures(self, places: Places) -> bool:
        return any(self.table.columns[name].numeric for name in _names(places))

    def _with_bare_types(self, header: list[Cell], known: Places, first: int, last: int) -> Places:
        """A grid of places by types. Its title may say what the figures are."""
        free = {i: x for i, x in enumerate(header) if not self.looser.headers.has_meaning(x)}
        types = {i: t for i, cell in free.items() if i not in known and (t := self._type(cell))}
        if not types:
            return known
        labels = [*self._titles(first), text_of(header[: min(types)])]
        name = self._column_under_types(labels)
        if not name or any(h.name == name and h.box_type for h in known.values()):
            return known
        # A total beside the types gives way to them.
        places = {i: replace(h, rank=TOTAL) if h.name == name else h for i, h in known.items()}
        for i, (box_type, unit) in types.items():
            places[i] = Header(as_text(str(header[i])), name, LOOSE, unit, box_type, unit)
        if "port" in self.table.key and "port" not in _names(places):
            places |= self._side(header, min(types), last)
        return places

    def _titles(self, first: int) -> list[str]:
        return [text_of(cells) for _, cells in self.grid.rows[:first]]

    def _type(self, cell: Cell) -> tuple[str, Unit] | None:
        """The type as it is spelled, and any unit after it."""
        if isinstance(cell, Broken) or not (text := as_text(cell)):
            return None
        if type_named(text, self.box_types):
            return text, Unit()
        after = _UNIT_AFTER.search(text)
        name, unit = (text[: after.start()], read_unit(after[0])) if after else (text, Unit())
        is_type = box_code(name) or (name and type_named(name, self.box_types))
        is_count = not unit.unknown and not unit.names("money")
        return (name, replace(unit, text=text)) if is_type and is_count else None

    def _column_under_types(self, labels: list[str]) -> str | None:
        headers = Headers(self.table.columns)
        for label in reversed(labels):
            if (header := headers.read(label)) and self.table.columns[header.name].numeric:
                is_weekly = self.table.name == "port_boxes" and header.name == "empties"
                return "stock" if is_weekly and "stock" in self.table.columns else header.name
        is_other = any(_OTHER_FIGURES.search(x) or read_unit(x).names("money") for x in labels)
        name = _UNDER_A_TYPE.get(self.table.name)
        return name if name in self.table.columns and not is_other else None

    def _side(self, header: list[Cell], before: int, last: int) -> Places:
        """The column of places, where a blank or a remark stands above it."""
        for i in range(before):
            corner = as_text(str(header[i]))
            has_ports = any(fold(text) in self.ports for text in self.looser.below(i, last))
            if has_ports and fold(corner) not in self.ports:
                return {i: Header(corner, "port", LOOSE)}
        return {}

    def doubts(self, places: Places, first: int) -> list[Problem]:
        """A warning where the figures are taken for stocks, though nothing calls them so."""
        loose = [h.text for h in places.values() if h.name == "stock" and h.rank == LOOSE]
        return self._taken_for_stocks(loose, first) if loose else []

    def _taken_for_stocks(self, labels: list[str], first: int) -> list[Problem]:
        words = squash(" ".join([*self._titles(first), *labels]))
        if re.search("stock|inventory|onhand|available|库存", words):
            return []
        fault = "the figures are taken for stock, the empties on hand at the start"
        remedy = "Write 'stock' above them, or the name of the column that they are."
        row = self.grid.rows[first][0]
        return [Problem(fault, remedy, self.grid.label, row, labels[0] or None, is_error=False)]

    def turned(self, within: int, problems: list[Problem]) -> Cells | None:
        """A grid of stocks with the places along its top and the types down its side."""
        if self.table.name != "port_boxes":
            return None
        for at, (_, cells) in enumerate(self.grid.rows[:within]):
            side = next((i for i in range(_WIDEST_MARGIN) if self.looser.has_types(i, at)), None)
            if side is None or not heads_a_matrix(cells[side:], self.ports):
                continue
            labels = [text_of(cells[: side + 1]), *self._titles(at)]
            if not (name := self._column_under_types(labels)):
                return None
            value, headers = self.table.columns[name], Headers(self.table.columns)
            found = read_matrix(self.grid, at, value, headers, self.ports, problems)
            problems += self._taken_for_stocks(labels, at) if name == "stock" else []
            columns = zip(("box_type", "port", name), found.columns.values(), strict=True)
            return replace(found, columns=dict(columns))
        return None


def _names(places: Places) -> set[str]:
    return {header.name for header in places.values()}
