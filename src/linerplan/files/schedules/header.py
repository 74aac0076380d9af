"""The header of a schedule with ports across the top: several rows, each saying one thing."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from linerplan.case.moments import TimeError, Typed, read_typed
from linerplan.case.schema import TABLES
from linerplan.case.zone import UTC, Zone, named_zone, offset_in, zone_name
from linerplan.files.containers.grid import Broken
from linerplan.files.schedules.columns import role_of
from linerplan.files.schedules.names import Names
from linerplan.files.schedules.times import clock_from_number, is_small_number
from linerplan.files.tables.headers import Headers
from linerplan.sea.gazetteer import by_code

TextLine = tuple[int, list[str | Broken]]
_EVENTS = ("arrive", "berth", "depart")
_EVENT_WORD = re.compile(r"(?i)(?<![a-z])(et[abds]|arr(ival|ive)?|dep(arture|art)?)(?![a-z])\.?")
_IN_UTC = re.compile(r"(?i)(?<![a-z])(utc|gmt)(?![a-z]| ?[-+−] ?\d)")
_QUALIFIER = re.compile(r"(?i)(?<![a-z])(date|time|day|lt|local|utc|gmt|dd\W?mm|mm\W?dd)(?![a-z])")
_NOT_A_NAME = re.compile(r"(?i)code|coad|opr|\bop\b|operator|imo|class|type|size|flag|call ?sign")
_MOST_ROWS = 12
FROM_TO = re.compile(r" [-–/] | ?~ ?")
"""Between an arrival and a departure in one cell."""


@dataclass
class Stop:
    """The columns of one port or canal."""

    names: tuple[str, ...]
    columns: dict[str, list[int]] = field(default_factory=dict)
    """By event. A second column has the clock time."""
    clocks: dict[str, float] = field(default_factory=dict)
    """By event, the usual hour."""
    zone: Zone | None = None
    names_its_zone: bool = False
    """Whether the zone has a row of the header, which it would not over dates alone."""


@dataclass
class PortsHeader:
    row: int
    title: str
    text: str
    stops: list[Stop]
    knows_ports: bool
    has_events: bool
    ship: int | None
    voyages: list[list[int]]
    """The columns of each numbering, the one that all partners share first."""
    service: int | None
    status: int | None
    room: int | None

    @property
    def ports(self) -> tuple[str, ...]:
        return tuple(stop.names[0] for stop in self.stops)

    def take_clocks(self, cells: Sequence[str | Broken]) -> None:
        for stop in self.stops:
            for event, (position, *_) in stop.columns.items():
                cell = cells[position] if position < len(cells) else ""
                if isinstance(cell, str) and (clock := _clock(cell)) is not None:
                    stop.clocks[event] = clock


@lru_cache(maxsize=20_000)
def time_in(cell: str | Broken) -> Typed | None:
    """A small number is none: it may as well be a voyage or a week."""
    if isinstance(cell, str) and cell and not is_small_number(cell):
        for text in (cell, FROM_TO.split(cell)[0]):
            with suppress(TimeError):
                return read_typed(text)
    return None


def _clock(text: str) -> float | None:
    with suppress(TimeError):
        return clock_from_number(text) if is_small_number(text) else read_typed(text).clock
    return None


@lru_cache(maxsize=4096)
def _event(text: str) -> str | None:
    """Of `ETA`, or of `Shanghai ETA`. `ETA/ETD` is the arrival, and its cells may hold both."""
    word = _EVENT_WORD.search(text)
    role = role_of(word[0] if word else text).removesuffix("?")
    return role if role in _EVENTS else None


@lru_cache(maxsize=4096)
def _name(text: str) -> str:
    """What is left of a heading without its event, its clock or its zone."""
    if _zone(text) or role_of(text) == "part" or (time_in(text) and not text.isalnum()):
        return ""
    if _event(text):
        rest = _QUALIFIER.sub("", _EVENT_WORD.sub("", text)) if _EVENT_WORD.search(text) else ""
        return re.sub(r"\(\W*\)", "", rest).strip(" -–/:,")
    return text


def _zone(text: str) -> Zone | None:
    if re.match(r"(?i)utc|gmt", text) and (hours := offset_in(text)) is not None:
        return Zone(hours) if abs(hours) <= 14 else None
    return named_zone(name) if "/" in text and (name := zone_name(text)) else None


def read_header(
    lines: Sequence[TextLine], first_voyage: Sequence[str | Broken], names: Names
) -> PortsHeader | None:
    """None unless the lines above a voyage name ports, or say ETA and ETD several times over."""
    lines = lines[-_MOST_ROWS:]
    width = max(len(first_voyage), *(len(cells) for _, cells in lines))
    rows = [
        [c if isinstance(c, str) else "" for c in cells] + [""] * (width - len(cells))
        for _, cells in lines
    ]
    top = _Top(rows, names)
    events = max(sum(map(bool, map(_event, row))) for row in rows)
    if top.known < 2 and events < 4:
        return None
    stops = list(top.stops(first_voyage))
    timed = [s for s in stops if any(_holds_time(first_voyage, own) for own in s.columns.values())]
    if len(timed) < (1 if events >= 4 else 2):
        return None
    taken = {i for stop in stops for own in stop.columns.values() for i in own}
    beside = {i: top.column(i, every_row=True) for i in range(width) if i not in taken}
    room = Headers({"room": TABLES["voyages"].columns["room"]})
    header = PortsHeader(
        row=lines[max(top.first - 1, 0)][0],
        title=next((text for text in rows[top.first - 1] if text), "") if top.first else "",
        text=" ".join(text for row in rows for text in row),
        stops=stops,
        knows_ports=top.known >= 2,
        has_events=events > 1,
        ship=_ship_column(beside, first_voyage),
        voyages=_voyage_columns(beside),
        service=next((i for i, own in beside.items() if "service" in map(role_of, own)), None),
        status=next((i for i, own in beside.items() if "status" in map(role_of, own)), None),
        room=next((i for i, own in beside.items() if any(map(room.read, own))), None),
    )
    for row in rows[top.last_named + 1 :]:
        header.take_clocks(row)
    return header


def _holds_time(cells: Sequence[str | Broken], positions: Sequence[int]) -> bool:
    return any(i < len(cells) and time_in(cells[i]) for i in positions)


class _Top:
    """The rows above a voyage. The main one is that which names the ports best."""

    def __init__(self, rows: list[list[str]], names: Names) -> None:
        self._rows, self._names = rows, names
        with_events = [r for r, row in enumerate(rows) if sum(map(bool, map(_event, row))) > 1]
        self._has_events = bool(with_events)
        self._main = max(range(len(rows)), key=self._merit)
        self.known = len(self._known_in(self._main))
        events = [x for x in map(_event, rows[with_events[-1]]) if x] if with_events else []
        # Then a name above a departure is a leftover, such as a merged cell may hide.
        self._is_in_pairs = all(x == "depart" for x in events[1::2]) and "depart" not in events[::2]
        self.last_named = max([*with_events, self._main])
        self.first = min([*with_events[-1:], self._main])
        while self.first and len(set(rows[self.first - 1]) - {""}) > 2:
            self.first -= 1

    def _names_in(self, row: int) -> set[str]:
        return {_name(text) for text in self._rows[row] if not _is_caption(text)} - {""}

    def _known_in(self, row: int) -> list[str]:
        return list(filter(self._names.is_place, self._names_in(row)))

    def _merit(self, row: int) -> tuple[int, bool]:
        """Codes count most, and then names in Latin letters, which are the better kept up."""
        known = self._known_in(row)
        sure = [text for text in known if by_code(text) or text in self._names.case.index]
        return len(known) + sum(map(str.isascii, known)) + len(sure), len(self._names_in(row)) > 1

    def column(self, position: int, *, every_row: bool = False) -> list[str]:
        rows = (
            self._rows[self.first :] if every_row else self._rows[self.first : self.last_named + 1]
        )
        return [row[position] for row in rows if row[position]]

    def _heading(self, position: int) -> tuple[str, ...]:
        texts = (self._rows[self._main][position], *self.column(position))
        return tuple(dict.fromkeys(filter(None, map(_name, texts))))

    @cached_property
    def _remarks(self) -> list[str]:
        """What is said of the whole sheet, as in `All times UTC`."""
        titles = [text for row in self._rows[: self.first] for text in row if text]
        phrases = (text for row in self._rows for text in row if " " in text and not _event(text))
        return [*titles, *(text for text in phrases if not self._names.is_place(text))]

    def _zone_at(self, position: int) -> Zone | None:
        own = self.column(position, every_row=True)
        said = (*own, *self._remarks)
        in_utc = any(_IN_UTC.search(text) and "local" not in text.casefold() for text in said)
        return next(filter(None, map(_zone, own)), UTC if in_utc else None)

    def stops(self, first_voyage: Sequence[str | Broken]) -> Iterator[Stop]:
        stop, event = None, ""
        for position, text in enumerate(self._rows[self._main]):
            own, name = self.column(position, every_row=True), _name(text)
            is_part = "part" in map(role_of, own)
            said = next(filter(None, map(_event, own)), None)
            is_same = bool(stop and name in ("", stop.names[0]))
            if (
                stop
                and is_same
                and is_part
                and said in (None, event)
                and len(stop.columns[event]) < 2
            ):
                stop.columns[event].append(position)
                continue
            if self._has_events:
                is_same = is_same or bool(stop and self._is_in_pairs)
                follows = said and is_same and _EVENTS.index(said) > _EVENTS.index(event)
            else:
                is_timed = _holds_time(first_voyage, [position])
                follows = is_same and event == "arrive" and (is_timed or bool(name))
                is_port = (
                    name and not _is_caption(name) and (is_timed or self._names.is_place(name))
                )
                said = "depart" if follows else self._lone_event() if is_port else None
            if not said or not (follows or self._heading(position)):
                continue
            if not (stop and follows):
                yield from [stop] if stop else []
                stop = Stop(self._heading(position), zone=self._zone_at(position))
                stop.names_its_zone = any(map(_zone, own))
            stop.columns[event := said] = [position]
        yield from [stop] if stop else []

    def _lone_event(self) -> str:
        """What a port's only date is: its arrival, unless a title speaks of departures alone."""
        events = {_event(text) for row in self._rows[: self.first] for text in row}
        return "depart" if events - {None} == {"depart"} else "arrive"


def _is_caption(text: str) -> bool:
    """Such as Vessel, Port or Remarks, some of which are the names of small ports too."""
    is_cut_off = re.search(r"(?i)cut.?off|closing", text)
    return bool(is_cut_off) or role_of(text) in (
        "ship",
        "voyage",
        "port",
        "service",
        "status",
        "part",
    )


def _ship_column(beside: dict[int, list[str]], first_voyage: Sequence[str | Broken]) -> int | None:
    def rank(position: int) -> int | None:
        texts, cell = beside[position], first_voyage[position : position + 1]
        if "ship" in map(role_of, texts):
            return 0
        if any(map(_NOT_A_NAME.search, texts[:1])) or {"voyage", "service"} & set(
            map(role_of, texts)
        ):
            return None
        if any(re.search(r"(?i)ves+e?l|vsl|ship|船", text) for text in texts):
            return 1
        is_text = cell and isinstance(cell[0], str) and re.search(r"[^\W\d_]{3}", cell[0])
        return 2 if is_text and set(map(role_of, texts)) <= {"port", "name"} else None

    ranked = [(place, position) for position in beside if (place := rank(position)) is not None]
    return min(ranked)[1] if ranked else None


def _voyage_columns(beside: dict[int, list[str]]) -> list[list[int]]:
    """A heading holds over the blank ones after it, as a merged cell does."""
    groups: dict[tuple[str, ...], list[int]] = {}
    heading: tuple[str, ...] = ()
    for position, texts in beside.items():
        heading = tuple(texts) or (heading if position - 1 in beside else ())
        is_ship = "ship" in map(role_of, heading)
        if not is_ship and re.search(r"(?i)voy|voayge|航次|\bcomm(on)?\b", " ".join(heading)):
            groups.setdefault(heading, []).append(position)
    return [groups[x] for x in sorted(groups, key=lambda x: "comm" not in " ".join(x).casefold())]
