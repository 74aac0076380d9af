"""What the reader of every layout gives: a file's calls, before their ports are known."""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from linerplan.case.days import day_text
from linerplan.case.moments import Order, Typed
from linerplan.case.zone import Zone
from linerplan.errors import Problem, listing
from linerplan.files.containers.grid import Cell

_OMISSION = re.compile(
    r"(?<![a-z])(omit(ted|s)?|omission|omt|skip(ped)?|blank(ed)?|blnk|void(ed)?|cancell?(ed|ation)?"
    r"|no call|not call(ed|ing))(?![a-z])|^(x+|nil)$|取消|跳港|不挂|停航"
)
_ORDERS: tuple[Order, Order] = ("day first", "month first")


@dataclass(frozen=True, slots=True)
class Where:
    file: str
    row: int | None = None
    column: str | None = None

    def error(self, fault: str, remedy: str = "") -> Problem:
        return Problem(fault, remedy, self.file, self.row, self.column)

    def doubt(self, fault: str, remedy: str = "") -> Problem:
        return Problem(fault, remedy, self.file, self.row, self.column, is_error=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class Entry:
    """One call. Its service, ship and voyage are blank where the file does not give them."""

    where: Where
    service: str
    ship: str
    voyage: str
    names: tuple[str, ...]
    """All that the file calls the port or canal, the most telling first."""
    arrive: Typed | None = None
    depart: Typed | None = None
    run: Hashable
    """What is the same for the calls that one ship makes in a row."""
    slot: Hashable | None = None
    """With ports across the top, what is the same for the calls in one column."""
    is_omitted: bool = False
    is_whole: bool = True
    """Whether all the ship's calls are listed, which a port's schedule or a route does not do."""
    has_usual_clock: bool = False
    """Whether a clock time is the header's, for all voyages, and not this voyage's own."""
    zone: Zone | None = None
    """Whose clock the times are on, where a header says so."""
    room: Cell = ""

    @property
    def times(self) -> list[Typed]:
        return [typed for typed in (self.arrive, self.depart) if typed]

    @property
    def is_dated(self) -> bool:
        return any(typed.dates for typed in self.times)


def is_omission(cell: Cell) -> bool:
    """Whether a cell says that the call is not made, as `OMIT` does."""
    return isinstance(cell, str) and bool(_OMISSION.search(cell.casefold()))


def left_out(places: Sequence[Where], what: str, remedy: str = "") -> list[Problem]:
    """One warning for all the calls of a kind, as in `3 calls are omitted, and left out`."""
    if not places:
        return []
    rows = listing(dict.fromkeys(str(x.row) for x in places if x.row and x.row != places[0].row))
    count = "a call is" if len(places) == 1 else f"{len(places):,} calls are"
    more = f" (the others are in rows {rows})" if rows else ""
    return [places[0].doubt(f"{count} {what}, and left out{more}", remedy)]


def in_one_order(entries: list[Entry], given: Order | None, problems: list[Problem]) -> list[Entry]:
    """With dates such as 06/01/2027 read as stated, or else as they make the steadier voyages."""
    unclear = next((e for e in entries if any(len(_days(t)) > 1 for t in e.times)), None)
    if not unclear:
        return entries
    order = given or min(_ORDERS, key=lambda order: _unsteadiness(entries, order))
    if not given and not _unreadable(entries, _ORDERS[order == _ORDERS[0]]):
        day = next(dict(t.dates)[order] for t in unclear.times if len(_days(t)) > 1)
        fault = f"dates are read {order}, so this one is {day_text(day)}"
        remedy = "If that is wrong, write them as 2027-01-06, or put dd/mm or mm/dd in the header."
        problems.append(unclear.where.doubt(fault, remedy))
    return [replace(e, arrive=_in(e.arrive, order), depart=_in(e.depart, order)) for e in entries]


def _days(typed: Typed) -> set[object]:
    return {day for _, day in typed.dates}


def _in(typed: Typed | None, order: Order) -> Typed | None:
    if typed and len(typed.dates) > 1:
        return replace(typed, dates=((order, dict(typed.dates)[order]),))
    return typed


def _unreadable(entries: Iterable[Entry], order: Order) -> int:
    dates = (dict(typed.dates) for entry in entries for typed in entry.times if typed.dates)
    return sum(order not in readings and None not in readings for readings in dates)


def _unsteadiness(entries: Sequence[Entry], order: Order) -> tuple[int, int]:
    """The dates that the order cannot read, and then the days that the others jump."""
    readings = (dict(typed.dates) for entry in entries for typed in entry.times)
    days = [day for dates in readings if (day := dates.get(order) or dates.get(None))]
    return _unreadable(entries, order), sum(abs((b - a).days) for a, b in pairwise(days))
