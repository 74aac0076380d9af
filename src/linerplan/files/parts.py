"""Values that a list gives in two columns, and two that it gives in one.

A week may have its `year` beside it, a box type its `size`, and a `position` holds a latitude and a
longitude. A column of such a name that holds anything else is the planner's own.
"""

import re
from collections.abc import Mapping, Sequence

from linerplan.case.box_codes import box_code, box_length, type_named
from linerplan.case.columns import as_text, fold
from linerplan.case.days import with_year, year_in
from linerplan.files.angles import split_position
from linerplan.files.grid import Broken, Cell, Line, cell_at
from linerplan.files.headers import Places, squash

_HEADERS = {
    "year": re.compile("(iso|calendar)?year|yr|jahr|année|año|年份?"),
    "size": re.compile("(box|container|cntr)?(size|length)(ft|feet)?|sz|尺寸"),
    "position": re.compile(
        "((geo)?(position|coordinates?|coords?)|gps)(lat.*|lon.*)?|lat(itude)?l(on|ng).*|long?(itude)?lat.*"
    ),
}
Columns = dict[str, list[Cell]]


def _text(cell: Cell) -> str:
    return "" if isinstance(cell, Broken) else as_text(cell)


def find_parts(header: list[Cell], places: Places, table: str, body: list[Line]) -> dict[str, int]:
    """The position of each such column."""
    names = {known.name for known in places.values()}
    tests = {
        "year": table == "forecast" and year_in,
        "size": "box_type" in names and table != "box_types" and box_code,
        "position": table == "ports" and not names & {"latitude", "longitude"} and split_position,
    }
    found: dict[str, int] = {}
    for i, cell in enumerate(header):
        for part, fits in tests.items():
            if fits and i not in places and _HEADERS[part].fullmatch(squash(_text(cell))):
                texts = {_text(cell_at(cells, i)) for _, cells in body} - {""}
                if 2 * sum(bool(fits(text)) for text in texts) >= max(len(texts), 1):
                    found.setdefault(part, i)
    return found


def with_parts(
    columns: Columns, parts: Mapping[str, tuple[Cell, list[Cell]]], box_types: Sequence[str]
) -> Columns:
    """The table's own columns, given the header and the cells of each part."""
    columns = dict(columns)
    if "year" in parts:
        for name in columns.keys() & {"week", "date"}:
            columns[name] = _in_years(columns[name], parts["year"][1], of_weeks=name == "week")
    if "size" in parts:
        pairs = list(zip(parts["size"][1], columns["box_type"], strict=True))
        sized = {pair: _sized(*pair, box_types) for pair in set(pairs)}
        columns["box_type"] = [sized[pair] for pair in pairs]
    if "position" in parts:
        columns |= _positions(*parts["position"])
    elif "latitude" in columns:
        columns |= _positions_under_latitude(columns)
    return columns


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


def _sized(size: Cell, kind: Cell, box_types: Sequence[str]) -> Cell:
    """`40` and `HC` are 40HC, unless HC is itself a listed type."""
    if isinstance(kind, Broken) or not _text(size):
        return kind
    name = as_text(kind)
    if box_length(name) or fold(name) in map(fold, box_types):
        return kind
    both = f"{_text(size)} {name}".strip()
    return both if name or type_named(both, box_types) else kind


def _positions(header: Cell, cells: list[Cell]) -> Columns:
    longitude_first = bool(re.search("(lon|lng).*lat", squash(_text(header))))
    columns: Columns = {"latitude": [], "longitude": []}
    for cell in cells:
        pair: Sequence[Cell] | None = split_position(_text(cell), longitude_first=longitude_first)
        if not pair:
            fault = f"'{_text(cell)[:60]}' under '{header}' is not a position"
            remedy = "Write it as 51.95, 4.05 or 5157N 00403E."
            pair = (Broken(fault, remedy) if cell != "" else "", "")
        for column, half in zip(columns.values(), pair, strict=True):
            column.append(half)
    return columns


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
