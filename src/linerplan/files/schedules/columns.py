"""Find the columns of a schedule with a call a row, where one time may stand in several."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from linerplan.case.columns import as_text, squash
from linerplan.case.schema import TABLES
from linerplan.files.containers.grid import (
    SPREADSHEET_ERRORS,
    Broken,
    Cell,
    Dated,
    Grid,
    cell_at,
    error_fault,
)
from linerplan.files.output.guard import unguard
from linerplan.files.tables.header_rows import HEADER_WITHIN, NOTES, HeaderFinder

_COLUMNS = TABLES["calls"].columns
_SERVICE = {*map(squash, ("service", *_COLUMNS["service"].synonyms)), "servicecode", "string"}
_PORT = {
    *map(squash, ("port", *_COLUMNS["port"].synonyms)),
    "portname",
    "portofcall",
    "portsofcall",
}
_NAME = {"name", "location", "callingport", "place", "locationname", "港口", "挂港"}
_SHIP = re.compile(
    r"(mother|feeder|ocean)?(vessel|vsl|ship|mv)(name)?(and)?(voy|voyage)?(no|number)?|船名(航次)?"
)
_VOYAGE = re.compile(
    r"(carrier|export|import|out|in|common)*(bound)?(voy|voyage)(no|nr|number|code|ref)?|航次号?"
)
_SEQUENCE = re.compile(
    r"(call|port|stop|rotation)?(seq|sequence|order|no|nr|number)(no|nr|number)?|call|stop|序号"
)
_STATUS = re.compile(r"(call|port)?status(codes?)?|状态")
_EVENTS = {
    "arrive": r"arrives?|arrival|arr|eta|到港|抵港",
    "berth": r"etb|berthing|靠泊",
    "depart": r"departs?|departure|dep|etd|ets|unberth(?:ing)?|离港|开航",
    # These may as well head a berth's number or the days at sea, so their cells decide.
    "berth?": r"berth",
    "depart?": r"sail|sails|sailing",
}
_PART = re.compile(r"days?|weekday|wk?day|dow|date|time|clock|hours?|hrs?|hhmm")
_QUALIFIER = re.compile(
    r"local|lt|utc|gmt|est|estimated|of|the|week|no|number|at|in|and|window|pilot|station"
    r"|hh|mm|dd|yy|yyyy"
)
_NOT_NEEDED = {
    *NOTES, "call", "seq", "sequence", "no", "leg", "speed", "knots", "distance", "dist", "miles",
    "nm", "terminal", "moves", "stay", "canal", "canals", "country", "region", "bound",
    "direction", "dir", "transit", "sea", "steaming", "buffer", "manoeuvring", "maneuvering",
    "pilot", "voyage", "week", "hours", "days", "berth", "sailing", "productivity",
}  # fmt: skip
_BLANKS = ("-", "--", "–", "—", "n/a", "tba", "tbc", "tbd", "tbn")


@dataclass(frozen=True)
class Field:
    """A column of the schedule, with its cells as text."""

    position: int
    header: str
    role: str
    """See `role_of`."""
    cells: tuple[str | Broken, ...]

    @property
    def words(self) -> list[str]:
        return _words(self.header)


@dataclass(frozen=True)
class Schedule:
    label: str
    header_row: int
    rows: list[int]
    fields: list[Field]

    def having(self, role: str) -> list[Field]:
        return [field for field in self.fields if field.role == role]


def find_schedule(grid: Grid) -> Schedule:
    lines = [(row, list(map(cell_text, cells))) for row, cells in grid.rows]
    options = list(_possible_headers([cells for _, cells in lines]))
    if not options:
        finder = HeaderFinder(grid, TABLES["calls"], {}, ())
        advice = "A schedule has the columns service, port, arrive and depart."
        raise finder.missing(finder.best(), ["port"], advice)
    first, last, header = max(
        options,
        key=lambda option: (
            sum(role_of(text) != "unknown" for text in option[2] if text),
            option[1] - option[0],
        ),
    )
    repeats = [cells for _, cells in lines[first : last + 1]]
    body = [line for line in lines[last + 1 :] if line[1] not in repeats]
    header += [""] * (max((len(cells) for _, cells in body), default=0) - len(header))
    fields = [
        Field(
            i, text, role_of(text), tuple(cells[i] if i < len(cells) else "" for _, cells in body)
        )
        for i, text in enumerate(header)
    ]
    return Schedule(grid.label, lines[first][0], [row for row, _ in body], fields)


@lru_cache(maxsize=20_000, typed=True)
def cell_text(cell: Cell) -> str | Broken:
    if isinstance(cell, Dated):
        return cell.text
    if isinstance(cell, Broken):
        return cell
    if cell in SPREADSHEET_ERRORS:
        return Broken(*error_fault(cell))
    # The zeros of 10.00 are kept, since they may be minutes.
    return " ".join(unguard(cell).split()) if isinstance(cell, str) else as_text(cell)


def is_blank(cell: str | Broken) -> bool:
    return isinstance(cell, str) and cell.casefold() in ("", *_BLANKS)


def _possible_headers(lines: list[list[str | Broken]]) -> Iterator[tuple[int, int, list[str]]]:
    """Each top row that names a port column, alone or with Day and Time in the row below."""
    rows = [[c if isinstance(c, str) else "" for c in cells] for cells in lines[:HEADER_WITHIN]]
    for at, upper in enumerate(rows):
        options = [(at, at, upper)]
        lower = rows[at + 1] if at + 1 < len(rows) else []
        is_title = len(set(upper) - {""}) < 2 and not {"port", "name"} & set(map(role_of, upper))
        if not is_title and any(text and role_of(text) in ("part", *_EVENTS) for text in lower):
            joined = _joined(upper, lower)
            options += [(at, at + 1, joined)] if joined[: len(lower)] != lower else []
        yield from (o for o in options if {"port", "name"} & set(map(role_of, o[2])))


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    header, group = [], ""
    for i in range(max(len(upper), len(lower))):
        top, bottom = (str(cell_at([*row], i)) for row in (upper, lower))
        group = top or group  # A text file has a merged heading only over its first column.
        role = role_of(bottom)
        if bottom and role == "part" and role_of(group) in _EVENTS:
            header.append(f"{group} {bottom}")
        elif role in _EVENTS and group and role_of(group) == "part":
            header.append(f"{bottom} {group}")
        else:
            header.append(top if top and role in ("part", "spare", "unknown") else bottom)
    return header


def _words(header: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header.replace(".", ""))
    return re.findall(r"[^\W_]+", spaced.casefold())


@lru_cache(maxsize=20_000)
def role_of(header: str) -> str:
    """One of `service`, `ship`, `voyage`, `sequence`, `status`, `port` and `name`; or an event; or
    `part` for a bare Day or Time; or else `spare` or `unknown`."""
    labels = (("ship", _SHIP), ("voyage", _VOYAGE), ("sequence", _SEQUENCE), ("status", _STATUS))
    if role := next((role for role, pattern in labels if pattern.fullmatch(squash(header))), None):
        return role
    if header == "#":
        return "sequence"
    for name in (squash(header), squash(re.sub(r"[(\[].*", "", header))):
        for role, names in (("service", _SERVICE), ("port", _PORT), ("name", _NAME)):
            if name in names:
                return role
    words = _words(header)
    rest = [w for w in words if not _PART.fullmatch(w) and not _QUALIFIER.fullmatch(w)]
    for event, pattern in _EVENTS.items():
        if rest and re.fullmatch(pattern, rest[0]) and len(rest) == 1:
            return event
    events = [e for e in ("berth", "arrive", "depart") for w in rest if re.fullmatch(_EVENTS[e], w)]
    if rest and len(events) == len(rest) and len({e == "depart" for e in events}) == 1:
        return events[0]  # Arrival (ETB)
    if not rest and (not header or any(map(_PART.fullmatch, words))):
        return "part"
    return "spare" if not words or _NOT_NEEDED.intersection(words) else "unknown"
