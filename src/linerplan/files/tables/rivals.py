"""Which header gives a column where several could: box types side by side, totals and synonyms."""

from collections.abc import Sequence
from dataclasses import replace

from linerplan.case.box_codes import box_length, covers
from linerplan.case.columns import CellError, Column, squash
from linerplan.case.import_schema import IMPORTED
from linerplan.case.schema import TABLES, Table
from linerplan.files.containers.grid import Cell, Line, cell_at
from linerplan.files.tables.headers import BY_MEANING, SYNONYM, TOTAL, Header, Places
from linerplan.files.values.numbers import Written, read_number

_SAMPLE = 50
_ROUGHLY = 0.15
"""How far a total may be from the boxes' lengths, since high cubes count as 2 TEU or as 2.25."""


def with_types_settled(
    places: Places, table: Table, box_types: Sequence[str], body: Sequence[Line]
) -> Places:
    """A box type in a header either sets types side by side, or is only the size of a box."""
    places = _with_bare_types_settled(places, table)
    typed = [header for header in places.values() if header.box_type]
    plain = {i: header for i, header in places.items() if not header.box_type}
    has_types = bool(box_types) or table.name in IMPORTED
    side_by_side = (
        "box_type" in table.key[1:]
        and (table.name == "rates" or not any(x.name == "box_type" for x in plain.values()))
        and (has_types or len({header.box_type for header in typed}) > 1)
        # One volume for all the types would be carried once for each.
        and not any(
            table.columns[h.name].unit == "boxes"
            and all(h.rank <= min(t.rank, SYNONYM) for t in typed if t.name == h.name)
            and not (
                has_types and _is_their_total(i, places, table.columns[h.name], body[:_SAMPLE])
            )
            for i, h in plain.items()
        )
    )
    if not side_by_side:
        return {
            i: replace(h, unit=h.unit_of_type, box_type=None, also=()) if h.box_type else h
            for i, h in places.items()
        }
    # A total beside the types is made the weakest rival of one of them, and so is ignored.
    rival = {header.name: header for header in typed if header.name != "surcharge"}
    return _with_prices_shared({
        i: h if h.box_type or h.name not in rival
        else replace(h, rank=TOTAL, box_type=rival[h.name].box_type, also=rival[h.name].also)
        for i, h in places.items()
    })  # fmt: skip


def _with_bare_types_settled(places: Places, table: Table) -> Places:
    """`20 FT` beside `Volume 20 FT` is the rate. Beside a plain price, it is no price at all."""
    named = {(h.name, bool(h.box_type)) for h in places.values() if not h.is_bare}
    if ("volume", True) in named and "rate" in table.columns:
        counted = [
            h.box_type or "" for h in places.values() if h.name == "volume" and not h.is_bare
        ]

        def is_rate(header: Header) -> bool:
            is_counted = any(
                x == name or covers(x, name) for x in header.box_types for name in counted
            )
            return header.is_bare and (is_counted or ("rate", True) not in named)

        return {i: replace(h, name="rate") if is_rate(h) else h for i, h in places.items()}
    if ("cost", False) in named:
        return {i: header for i, header in places.items() if not header.is_bare}
    return places


def _with_prices_shared(places: Places) -> Places:
    """`Rate 40ft` serves 40GP and 40HC, where those are what the volumes count."""
    counted = list(dict.fromkeys(h.box_type for h in places.values() if h.name == "volume"))
    shared = dict(places)
    for i, header in places.items():
        if counted and header.name != "volume" and header.box_type:
            served = [
                name
                for name in filter(None, counted)
                if any(own == name or covers(own, name) for own in header.box_types)
            ]
            served.sort(key=lambda name: name not in header.box_types)
            if served:
                shared[i] = replace(header, box_type=served[0], also=tuple(served[1:]))
    return shared


def _is_their_total(position: int, places: Places, column: Column, body: Sequence[Line]) -> bool:
    """Whether most of its figures are the sum of the types' own, in boxes, TEU or FFE.

    Beside a price, the types' figures can only be counts, and then any TEU are their total.
    """
    feet = {
        i: box_length(header.box_type) or 20
        for i, header in places.items()
        if header.box_type and header.name == column.name
    }
    is_priced = any(header.name in ("rate", "total_freight") for header in places.values())
    if len(feet) > 1 and is_priced and places[position].unit.slot_feet:
        return True
    agreeing = []
    for _, cells in body if feet else ():
        if total := _rough(cell_at(cells, position), column):
            counts = {i: _rough(cell_at(cells, i), column) for i in feet}
            length = sum(counts[i] * feet[i] for i in feet)
            sums = (sum(counts.values()), length / 20, length / 40)
            agreeing.append(any(abs(own / total - 1) <= _ROUGHLY for own in sums))
    return bool(agreeing) and 2 * sum(agreeing) >= len(agreeing)


def _rough(cell: Cell, column: Column) -> float:
    try:
        number = read_number(cell, column) if isinstance(cell, str) else cell
    except CellError:
        return 0.0
    if isinstance(number, Written):
        return max(number.readings.values())
    return number if isinstance(number, float) else 0.0


class Rivals:
    """The headers of a table, less those that repeat a better one."""

    def __init__(self, places: Places, table: Table, box_types: Sequence[str]) -> None:
        self._table = table
        is_typed = any(h.box_type or h.name == "box_type" for h in places.values())
        self._counts_boxes = is_typed or bool(box_types)
        self.kept: Places = {}
        self.losers: dict[int, Header] = {}
        """By the position of each, the header that it lost to."""
        winners: dict[object, Header] = {}
        for i, header in sorted(places.items(), key=lambda item: self._precedence(item[1])):
            key = i if header.name == "surcharge" else (header.name, header.box_types)
            if key in winners:
                self.losers[i] = winners[key]
            winners.setdefault(key, header)
        self.kept = {i: header for i, header in places.items() if i not in self.losers}

    def is_tie(self, loser: Header, winner: Header) -> bool:
        """Of the columns that a case does not keep, the first will do."""
        is_kept = self._table.name in TABLES and loser.name in TABLES[self._table.name].columns
        is_tie = self._precedence(loser) == self._precedence(winner)
        return is_tie and (is_kept or loser.rank == BY_MEANING)

    def _precedence(self, header: Header) -> tuple[int, int, int]:
        """A column's own name wins. Of a class and a ship's name, say, the first synonym does.

        Of a count of boxes and one of TEU, the first is needed where there are types of box.
        """
        table, column = self._table, self._table.columns[header.name]
        spellings = [squash(spelling) for spelling in column.synonyms]
        is_ordered = table.key == (header.name,) or table.name in IMPORTED
        order = (i for i, x in enumerate(spellings) if x == squash(header.text.partition("(")[0]))
        in_slots = bool(header.unit.slot_feet)
        is_unfit = header.name == "volume" and in_slots == self._counts_boxes
        if SYNONYM <= header.rank < TOTAL and table.name in IMPORTED:
            return SYNONYM + is_unfit, header.rank, next(order, len(spellings))
        return header.rank, is_unfit, next(order, 0) if is_ordered and header.rank == SYNONYM else 0
