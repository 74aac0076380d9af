"""Values that a list gives in two columns, and two that it gives in one.

A week may have its `year` beside it, a box type its `size` and an angle its hemisphere. A `position`
holds a latitude and a longitude. A column of such a name that holds anything else is the planner's own.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from linerplan.case.box_codes import box_code, box_length, type_named
from linerplan.case.columns import CellError, as_text, fold, squash
from linerplan.case.days import with_year, year_in
from linerplan.case.schema import TABLES
from linerplan.files.containers.grid import Broken, Cell, Line, cell_at
from linerplan.files.tables.cells import Cells
from linerplan.files.tables.headers import Places
from linerplan.files.values.angles import read_angle, split_position

_HEADERS = {
    "year": re.compile("(iso|calendar)?year|yr|jahr|année|año|年份?"),
    "size": re.compile("(box|container|cntr)?(size|length)(ft|feet)?|sz|尺寸"),
    "latitude": re.compile("(lat(itude)?)?(ns|northsouth)|lat(itude)?(hem(isphere)?|dir(ection)?)"),
    "longitude": re.compile(
        "(long?(itude)?)?(ew|eastwest)|long?(itude)?(hem(isphere)?|dir(ection)?)"
    ),
    "position": re.compile(
        "((geo)?(position|coordinates?|coords?)|gps)(lat.*|lon.*)?|lat(itude)?l(on|ng).*|long?(itude)?lat.*"
    ),
}
_NEGATIVE_HALF = {"latitude": ("s", "south"), "longitude": ("w", "west")}
Columns = dict[str, list[Cell]]


def _text(cell: Cell) -> str:
    return "" if isinstance(cell, Broken) else as_text(cell)


def names_a_position(header: str) -> bool:
    return bool(_HEADERS["position"].fullmatch(squash(header)))


def names_a_size(header: Cell) -> bool:
    return bool(_HEADERS["size"].fullmatch(squash(_text(header))))


def _is_position(text: str, header: Cell) -> bool:
    if not (pair := _halves(text, header)):
        return False
    for half, axis in zip(pair, _NEGATIVE_HALF, strict=True):
        try:
            angle = read_angle(half, axis)
            TABLES["ports"].columns[axis].parse(
                half.replace(",", ".").strip("°NE ") if angle is None else angle
            )
        except CellError:
            return False
    return True


def _halves(text: str, header: Cell) -> tuple[str, str] | None:
    longitude_first = bool(re.search("(lon|lng).*lat", squash(_text(header))))
    return split_position(text, longitude_first=longitude_first)


def find_parts(header: list[Cell], places: Places, table: str, body: list[Line]) -> dict[str, int]:
    """The position of each such column."""
    names = {known.name for known in places.values()}
    wanted = {
        "year": table in ("forecast", "bookings"),
        "size": "box_type" in names and table != "box_types",
        "latitude": "latitude" in names,
        "longitude": "longitude" in names,
        "position": table == "ports" and not names & {"latitude", "longitude"},
    }
    found: dict[str, int] = {}
    for i, cell in enumerate(header):
        for part in (part for part in wanted if wanted[part] and i not in places):
            if _HEADERS[part].fullmatch(squash(_text(cell))):
                texts = {_text(cell_at(cells, i)) for _, cells in body} - {""}
                if texts and _holds(part, cell, texts):
                    found.setdefault(part, i)
    return found


def _holds(part: str, header: Cell, texts: set[str]) -> bool:
    """A slip among years or sizes is worth an error, but ports can be placed without a column."""
    if part == "position":
        return all(_is_position(text, header) for text in texts)
    if part in _NEGATIVE_HALF:
        return all(re.fullmatch("(?i)[nsew]|north|south|east|west", text) for text in texts)
    read = year_in if part == "year" else box_code
    return 2 * sum(bool(read(text)) for text in texts) >= len(texts)


def with_parts(
    cells: Cells, parts: Mapping[str, tuple[Cell, list[Cell]]], box_types: Sequence[str]
) -> Cells:
    """The table with only its own columns, given the header and the cells of each part."""
    columns, headers = dict(cells.columns), dict(cells.headers)
    for axis in headers.keys() & _NEGATIVE_HALF:
        if axis in parts:
            columns[axis] = list(map(_in_hemisphere, columns[axis], parts[axis][1]))
        elif (half := " ".join(headers[axis].unit.unknown)) in _NEGATIVE_HALF[axis]:
            columns[axis] = [_in_hemisphere(cell, half) for cell in columns[axis]]
            del headers[axis]  # Its unit, as in `Longitude (W)`, has been applied.
    if "year" in parts:
        for name in columns.keys() & {"week", "date"}:
            columns[name] = _in_years(columns[name], parts["year"][1], of_weeks=name == "week")
    if "size" in parts:
        pairs = list(zip(parts["size"][1], columns["box_type"], strict=True))
        sized = {pair: sized_type(*pair, box_types) for pair in set(pairs)}
        columns["box_type"] = [sized[pair] for pair in pairs]
    if "position" in parts:
        columns |= _positions(*parts["position"])
    elif "latitude" in columns:
        columns |= _positions_under_latitude(columns)
    return replace(cells, columns=columns, headers=headers)


def _in_hemisphere(angle: Cell, half: Cell) -> Cell:
    """An angle with a sign or a letter of its own keeps that."""
    is_bare = re.fullmatch(r"\d[^A-Za-z]*", _text(angle))
    return f"{_text(angle)} {_text(half)}".strip() if is_bare else angle


def _in_years(weeks: list[Cell], years: list[Cell], *, of_weeks: bool) -> list[Cell]:
    """A year holds until the next, since it is often typed only where it changes."""
    result: list[Cell] = []
    year: Cell = ""
    for week, own in zip(weeks, years, strict=True):
        year = year if own == "" else own
        number = year_in(_text(year))
        dated = with_year(_text(week), number or 0, of_weeks=of_weeks) if year != "" else None
        if dated and not number:
            fault = f"the year beside the week, '{_text(year)}', is not a year"
            result.append(Broken(fault, "Write it as 2027."))
        else:
            result.append(dated or week)
    return result


def sized_type(size: Cell, kind: Cell, box_types: Sequence[str]) -> Cell:
    """`40` and `HC` are 40HC, unless HC is itself a listed type."""
    if isinstance(kind, Broken) or not _text(size):
        return kind
    name = as_text(kind)
    if box_length(name) or fold(name) in map(fold, box_types):
        return kind
    both = f"{_text(size)} {name}".strip()
    return both if name or type_named(both, box_types) else kind


def _positions(header: Cell, cells: list[Cell]) -> Columns:
    pairs = [_halves(_text(cell), header) or ("", "") for cell in cells]
    return {"latitude": [pair[0] for pair in pairs], "longitude": [pair[1] for pair in pairs]}


def _positions_under_latitude(columns: Columns) -> Columns:
    """A position is often pasted whole into the first of its two columns."""
    latitudes = list(columns["latitude"])
    longitudes = list(columns.get("longitude") or [""] * len(latitudes))
    for i, cell in enumerate(latitudes):
        text = _text(cell)
        is_one_angle = re.fullmatch(r"-?\d+ \d+([.,]\d+)?", text)
        if longitudes[i] == "" and not is_one_angle and (pair := split_position(text)):
            latitudes[i], longitudes[i] = pair
    return {"latitude": latitudes, "longitude": longitudes}
