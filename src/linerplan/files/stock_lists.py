"""The headers of a depot's lists: looser names, and box types alone over their figures.

These are tried only for a column that no proper name has claimed. So a table with both `type` and
`ISO code` is not refused for having one column twice.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from linerplan.case.box_codes import box_code, type_named
from linerplan.case.columns import as_text, fold
from linerplan.case.schema import Table
from linerplan.errors import Problem
from linerplan.files.asides import text_of
from linerplan.files.cells import Cells
from linerplan.files.grid import Broken, Cell, Grid, cell_at
from linerplan.files.headers import LOOSE, TOTAL, Header, Headers, Places, is_figure, squash
from linerplan.files.matrix import heads_a_matrix, read_matrix
from linerplan.files.units import Unit, read_unit

_TYPE = (
    "size type", "sz tp", "iso code", "iso type", "iso", "iso size type", "type code", "equipment",
    "equipment type", "eq type", "cntr type", "size", "container size", "箱型",
)  # fmt: skip
_PLACE = ("depot code", "depot", "location code", "location", "place", "yard", "depot name")
_STOCK = (
    "empty stock", "stock on hand", "current stock", "closing stock", "available stock", "in stock",
    "inventory", "库存",
)  # fmt: skip
_COUNT = (
    "available", "quantity", "qty", "boxes", "containers", "units", "count", "balance", "teu",
    "teus", "ffe", "feu",
)  # fmt: skip
_WEEK = (
    "week ending", "week ended", "week end", "week ending date", "week end date", "wk ending", "w/e",
    "week to", "end of week", "week commencing", "week beginning", "week start", "week of", "w/c",
    "calendar week", "iso week", "year week", "kalenderwoche",
)  # fmt: skip
_LOOSER_NAMES: dict[str, dict[str, tuple[str, ...]]] = {
    "port_boxes": {"port": _PLACE, "box_type": _TYPE, "stock": _STOCK},
    "forecast": {"port": _PLACE, "box_type": _TYPE, "week": _WEEK},
    "aboard": {"box_type": _TYPE, "empties": _COUNT},
    "box_types": {"box_type": _TYPE},
}
"""By table and column, with the likeliest first."""
_UNDER_A_TYPE = {"port_boxes": "stock", "aboard": "empties"}
_UNIT_AFTER = re.compile(r"(?i)\s*([(\[].*[)\]]|\b(in )?(teu|ffe|feu|box(es)?|units?)s?)$")
_SIZE_IN_A_TITLE = re.compile(r"(?i)(?<!\d)(?<!\d )\b(teu|ffe|feu)s?\b")
_OTHER_FIGURES = re.compile(
    r"(?i)\b(cost|price|rate|tariff|fee|charge|safety|min(imum)?|max(imum)?|target|damaged|laden|weight)s?\b"
)
_SAMPLE, _WIDEST_MARGIN = 50, 5


@dataclass
class StockList:
    """Reads more of a header than its proper names do."""

    grid: Grid
    table: Table
    ports: Mapping[str, str]
    box_types: Sequence[str]

    def places(self, header: list[Cell], known: Places, first: int, last: int) -> Places:
        """`known` and the rest, for a header that spans the grid's rows from `first` to `last`."""
        if self.table.name not in _LOOSER_NAMES:
            return self._in_the_titles_unit(header, known, first)
        places = known | self._by_looser_name(header, known, last, self._looser_names)
        if "box_type" not in _names(places):
            places = self._with_bare_types(header, places, first, last)
        if "stock" in self.table.columns and not self.has_figures(places):
            places |= self._by_looser_name(header, places, last, {"stock": _COUNT})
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

    @cached_property
    def _looser_names(self) -> dict[str, tuple[str, ...]]:
        names = _LOOSER_NAMES[self.table.name]
        return {name: words for name, words in names.items() if name in self.table.columns}

    def _by_looser_name(
        self, header: list[Cell], known: Places, last: int, names: Mapping[str, Sequence[str]]
    ) -> Places:
        found: Places = {}
        free = [i for i, cell in enumerate(header) if i not in known and not is_figure(cell)]
        taken = _names(known) | ({"week"} if "date" in _names(known) else set())
        for name in names.keys() - taken:
            for word in names[name]:
                column = replace(self.table.columns[name], synonyms=(word,))
                headers = Headers({name: column}, self.box_types)
                named = {i: h for i in free if (h := headers.read(header[i]))}
                if name == "box_type" and self.table.name != "box_types":
                    named = {i: h for i, h in named.items() if self._has_types(i, last)}
                if named:
                    found |= {i: replace(h, rank=LOOSE) for i, h in named.items()}
                    break
        return found

    def _below(self, position: int, last: int) -> list[str]:
        cells = (cell_at(row, position) for _, row in self.grid.rows[last + 1 : last + _SAMPLE])
        return [as_text(cell) for cell in cells if not isinstance(cell, Broken)]

    def _has_types(self, position: int, last: int) -> bool:
        return any(type_named(text, self.box_types) for text in self._below(position, last))

    def _with_bare_types(self, header: list[Cell], known: Places, first: int, last: int) -> Places:
        """A grid of places by types. Its title may say what the figures are."""
        types = {
            i: t for i, cell in enumerate(header) if i not in known and (t := self._type(cell))
        }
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
            has_ports = any(fold(text) in self.ports for text in self._below(i, last))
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
            side = next((i for i in range(_WIDEST_MARGIN) if self._has_types(i, at)), None)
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
