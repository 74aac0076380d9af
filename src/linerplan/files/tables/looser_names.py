"""Names that are tried only for a column that no proper name has claimed.

So a table with both `type` and `ISO code` is not refused for having one column twice. A column of
box types must also hold some, since `Type` may as well say export or import.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from linerplan.case.box_codes import box_code, counted_types, type_named
from linerplan.case.columns import CellError, as_text
from linerplan.case.import_schema import IMPORTED
from linerplan.case.schema import Table
from linerplan.files.containers.grid import Broken, Cell, Grid, cell_at
from linerplan.files.tables.headers import LOOSE, SYNONYM, TOTAL, Header, Headers, Places, is_figure
from linerplan.files.tables.parts import names_a_size
from linerplan.files.values.numbers import read_number

_TYPE = (
    "size type", "sz tp", "iso code", "iso type", "iso", "iso size type", "type code", "equipment",
    "equipment type", "eq type", "cntr type", "size", "container size", "箱型",
)  # fmt: skip
_PLACE = ("depot code", "depot", "location code", "location", "place", "yard", "depot name")
_STOCK = (
    "empty stock", "stock on hand", "current stock", "closing stock", "available stock", "in stock",
    "inventory", "库存",
)  # fmt: skip
COUNT = (
    "available", "quantity", "qty", "boxes", "containers", "units", "count", "balance", "teu",
    "teus", "ffe", "feu",
)  # fmt: skip
_WEEK = (
    "week ending", "week ended", "week end", "week ending date", "week end date", "wk ending", "w/e",
    "week to", "end of week", "week commencing", "week beginning", "week start", "week of", "w/c",
    "calendar week", "iso week", "year week", "kalenderwoche",
)  # fmt: skip
_BOOKED = {name: column.synonyms for name, column in IMPORTED["bookings"].columns.items()}
_SHIPPED_TYPE = (
    *_BOOKED["box_type"], "type", "typ", "container", "containers", "cntr", "box", "eq", "eqp",
    "equip", "unit type", *_TYPE, "box size", "equipment size", "cntr size",
)  # fmt: skip
_ENDS = {name: _BOOKED[name] for name in ("origin", "destination")}
_LOOSER_NAMES: dict[str, Mapping[str, Sequence[str]]] = {
    "demand": {
        **_ENDS,
        "volume": _BOOKED["volume"],
        "box_type": _SHIPPED_TYPE,
        "date": (*_BOOKED["date"], "week", *_BOOKED["week"], "eta", "month", "period"),
    },
    "links": {**_ENDS, "box_type": _SHIPPED_TYPE},
    "distances": _ENDS,
    "vessels": {
        "vessel": ("ship name", "name", "name of vessel", "type"),
        "capacity": ("nom teu", "teu nom", "nominal intake", "nominal", "intake", "container capacity", "size"),
        "daily_cost": ("daily hire", "hire rate", "tc hire", "time charter rate", "tc", "day rate"),
        "design_speed": ("sea speed", "cruising speed", "eco speed"),
        "max_speed": ("spd", "knots", "speed max"),
        "fuel_per_day": (
            "cons", "sea consumption", "consumption at sea", "daily consumption", "fo consumption",
            "me consumption", "fuel cons", "fuel",
        ),
        "idle_fuel_per_day": ("port cons", "consumption in port", "idle cons"),
        "draft": ("summer draft", "summer draught", "max draft", "max draught", "design draft"),
        "reefer_plugs": ("reefers", "reefer", "reefer sockets", "reefer capacity"),
    },
    "bookings": {"box_type": _SHIPPED_TYPE},
    "rates": {"box_type": _SHIPPED_TYPE},
    "port_boxes": {"port": _PLACE, "box_type": _TYPE, "stock": _STOCK},
    "forecast": {"port": _PLACE, "box_type": _TYPE, "week": _WEEK},
    "aboard": {"box_type": _TYPE, "empties": COUNT},
    "box_types": {"box_type": _TYPE},
}  # fmt: skip
"""By table and column, with the likeliest first."""
_SAMPLE = 50


@dataclass
class LooserNames:
    grid: Grid
    table: Table
    headers: Headers

    def places(
        self, header: list[Cell], known: Places, last: int,
        names: Mapping[str, Sequence[str]] | None = None,
    ) -> Places:  # fmt: skip
        """`known` and more, for a header that ends at the grid's row `last`."""
        names = _LOOSER_NAMES.get(self.table.name, {}) if names is None else names
        places = {i: x for i, x in known.items() if not self._counts_no_boxes(x, i, last)}
        taken = {header.name for header in places.values() if header.rank != TOTAL}
        taken |= {"week"} if "date" in taken else set()
        if any(x.name == "volume" and x.box_type for x in places.values()):
            taken.add("box_type")  # The types stand side by side.
        for name in (name for name in names if name in self.table.columns and name not in taken):
            free = {
                i: cell
                for i, cell in enumerate(header)
                if not (i in places or is_figure(cell) or self.headers.has_meaning(cell))
            }
            if name == "box_type" and self.table.name != "box_types":
                has_sizes = any(map(names_a_size, header))
                free = {i: x for i, x in free.items() if self.has_types(i, last, has_sizes)}
            if self.table.name == "vessels" and self.table.columns[name].numeric:
                free = {i: x for i, x in free.items() if self._has_only_figures(i, last, name)}
            found = self._likeliest(free, name, names[name])
            if not found and names[name] is _SHIPPED_TYPE:  # Codes of boxes speak for themselves.
                coded = (i for i, cell in free.items() if cell != "" and self._holds_codes(i, last))
                found = {i: Header(as_text(str(free[i])), name, LOOSE) for i in islice(coded, 1)}
            places |= found
        return places

    def _counts_no_boxes(self, header: Header, position: int, last: int) -> bool:
        """`Containers` may head `2 x 40HC` as well as a number."""
        is_volume = header.name == "volume" and header.rank == SYNONYM and not header.box_type
        return is_volume and self._holds_codes(position, last)

    def _holds_codes(self, position: int, last: int) -> bool:
        texts = list(filter(None, self.below(position, last)))
        codes = [x for x in texts if re.search(r"[^\W\d]", x) and (box_code(x) or counted_types(x))]
        return 2 * len(codes) > len(texts)

    def _likeliest(self, free: Mapping[int, Cell], name: str, words: Sequence[str]) -> Places:
        def named(*synonyms: str) -> Places:
            column = replace(self.table.columns[name], synonyms=synonyms)
            headers = Headers({name: column}, self.headers.box_types)
            found = {i: headers.read(cell) for i, cell in free.items()}
            return {i: replace(x, rank=LOOSE) for i, x in found.items() if x and x.name == name}

        return next(filter(None, map(named, words))) if free and named(*words) else {}

    def below(self, position: int, last: int) -> list[str]:
        cells = (cell_at(row, position) for _, row in self.grid.rows[last + 1 : last + _SAMPLE])
        return [as_text(cell) for cell in cells if not isinstance(cell, Broken)]

    def _has_only_figures(self, position: int, last: int, name: str) -> bool:
        """`Fuel` may as well head the grades that the ships burn."""
        try:
            for text in filter(None, self.below(position, last)):
                read_number(text, self.table.columns[name])
        except CellError:
            return False
        return True

    def has_types(self, position: int, last: int, has_sizes: bool = False) -> bool:
        """Beside a column of sizes, `HC` is a type too."""
        texts = set(self.below(position, last))
        if has_sizes:
            texts |= {f"{feet} {x}" for x in texts if re.match(r"\D", x) for feet in (20, 40)}
        if self.table.name in IMPORTED and any(box_code(x) or counted_types(x) for x in texts):
            return True
        return any(type_named(text, self.headers.box_types) for text in texts)
