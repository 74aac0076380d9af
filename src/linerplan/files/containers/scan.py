"""A first, streaming look at the XML of a workbook.

calamine gives error cells and formulas without a stored value as blanks or zeros, and it allocates
a sheet's whole extent at once. This pass finds those cells, and measures the extent beforehand. It also
notes what is merged or hidden, the number formats, and the times of 24 hours or more.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import product
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from linerplan.errors import InputError, Problem
from linerplan.files.containers.clocks import overnight, shows_a_clock
from linerplan.files.containers.grid import (
    DATED_FAULT,
    MOST_CELLS,
    MOST_COLUMNS,
    Broken,
    Dated,
    letters,
)

ERROR = Broken("the cell holds a spreadsheet error", "Mend the formula, or type the value.")
UNCALCULATED = Broken(
    "the formula has no stored value", "Open the file in a spreadsheet, recalculate and save it."
)
_SPARSE_FROM = 1_000_000
_TRUE = ("1", "true")
_BUILT_IN_CLOCKS = {"18": "h:mm AM/PM", "19": "h:mm:ss AM/PM", "20": "h:mm", "21": "h:mm:ss"}
_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?")
Attributes = dict[str, str]


@dataclass
class Scan:
    """Cells are (row, column), from 0."""

    label: str
    broken: dict[tuple[int, int], Broken] = field(default_factory=dict)
    """The cells that calamine misreads, as they should be."""
    height: int = 0
    width: int = 0
    filled: int = 0
    merges: list[tuple[range, range]] = field(default_factory=list)
    """The rows and columns of each merged range."""
    hidden: bool = False
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    formats: dict[int, set[str]] = field(default_factory=dict)
    """By column, the number formats in use."""

    def fill(self, row: int, column: int, count: int = 1) -> None:
        """Count filled cells that end at this one."""
        self.filled += count
        if row < self.height and column < self.width:
            return
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        extent = self.height * self.width
        if (
            self.width > MOST_COLUMNS
            or extent > MOST_CELLS
            or extent > _SPARSE_FROM + 2_000 * self.filled
        ):
            fault = f"the sheet stretches over {self.height:,} rows and {self.width:,} columns, which is too large"
            remedy = f"Delete stray cells far from the table; it may have {MOST_CELLS:,} cells."
            raise InputError(Problem(fault, remedy, self.label, row + 1, letters(column)))


def _parse(
    source: IO[bytes],
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None],
    text: Callable[[str], None] | None = None,
) -> None:
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    parser.ParseFile(source)


def xlsx_parts(archive: ZipFile) -> dict[str, str]:
    """The archive member that holds each sheet."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = next(targets[value] for key, value in sheet.items() if key.endswith("}id"))
        parts[sheet.get("name", "")] = target[1:] if target.startswith("/") else f"xl/{target}"
    return parts


def _place(address: str) -> tuple[int, int]:
    name, column = address.rstrip("0123456789"), -1
    for letter in name:
        column = (column + 1) * 26 + ord(letter) - 65
    return int(address[len(name) :]) - 1, column


@lru_cache(maxsize=1)  # The sheets of a workbook share its styles, which may be large.
def _xlsx_formats(archive: ZipFile) -> dict[str, str]:
    """The number format of each style that has one of its own, or a clock's."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = _BUILT_IN_CLOCKS | {
        f.get("numFmtId", ""): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/*")
    }
    return {
        str(i): code
        for i, style in enumerate(styles.iterfind("{*}cellXfs/*"))
        if (code := codes.get(style.get("numFmtId", "")))
    }


def scan_xlsx(archive: ZipFile, part: str, scan: Scan) -> None:
    # Programs that cannot calculate store 0 for every formula, and ask for a calculation on load.
    zero_is_blank = re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))
    row, column, kind, inside, formula, value = -1, -1, "", "", False, ""
    formats, style = _xlsx_formats(archive), ""
    clocks = {style for style, code in formats.items() if shows_a_clock(code)}

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal row, column, kind, inside, formula, value, style
        inside = tag.rpartition(":")[2]
        if inside == "c":
            column, kind, formula, value = column + 1, attributes.get("t", "n"), False, ""
            if address := attributes.get("r"):
                row, column = _place(address)
            style = attributes.get("s", "")
        elif inside == "row":
            row, column = int(attributes.get("r", row + 2)) - 1, -1
            if attributes.get("hidden") in _TRUE:
                scan.hidden_rows.append(range(row, row + 1))
        elif inside == "f":
            formula = True
        elif inside == "col" and attributes.get("hidden") in _TRUE:
            scan.hidden_columns.append(range(int(attributes["min"]) - 1, int(attributes["max"])))
        elif inside == "mergeCell":
            corners = [_place(address) for address in attributes["ref"].split(":")]
            (top, left), (bottom, right) = corners[0], corners[-1]
            scan.merges.append((range(top, bottom + 1), range(left, right + 1)))

    def text(data: str) -> None:
        nonlocal value
        if inside in ("v", "t"):
            value += data.strip()

    def end(tag: str) -> None:
        if (value or formula or kind == "inlineStr") and tag.rpartition(":")[2] == "c":
            scan.fill(row, column)
            if kind == "n" and style in formats:
                scan.formats.setdefault(column, set()).add(formats[style])
            if kind == "e":
                scan.broken[row, column] = ERROR
            elif formula and ((not value and kind != "str") or (value == "0" and zero_is_blank)):
                scan.broken[row, column] = UNCALCULATED
            elif kind == "n" and style in clocks and value and (clock := overnight(float(value))):
                scan.broken[row, column] = clock

    with archive.open(part) as source:
        _parse(source, start, end, text)


def _ods_time(attributes: Attributes, shown: str) -> Dated | None:
    """A time of 24 hours or more, which calamine leaves as text such as `PT24H00M00S`."""
    if not (parts := _DURATION.fullmatch(attributes.get("office:time-value", ""))):
        return None
    days, hours, minutes, seconds = (float(part or 0) for part in parts.groups())
    hours, minutes = divmod(round(1440 * days + 60 * hours + minutes + seconds / 60), 60)
    if hours < 24:
        return None
    if not shown or re.match(rf"0*{hours}(?!\d)", shown):
        return Dated(*DATED_FAULT, f"{hours}:{minutes:02}")
    return overnight((hours + minutes / 60) / 24)


def scan_ods(archive: ZipFile, label: Callable[[str], str]) -> dict[str, Scan]:
    scans: dict[str, Scan] = {}
    scan, row, column, rows = Scan(""), 0, 0, 1
    timed: Attributes = {}  # Of the cell that is open, if it holds a time.
    shown = ""

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal scan, row, column, rows, timed, shown
        if tag == "table:table":
            name = attributes.get("table:name", "")
            scan, row = scans.setdefault(name, Scan(label(name))), 0
            column = 0
        elif tag == "table:table-column":
            columns = int(attributes.get("table:number-columns-repeated", 1))
            if attributes.get("table:visibility", "visible") != "visible":
                scan.hidden_columns.append(range(column, column + columns))
            column += columns
        elif tag == "table:table-row":
            column, rows = 0, int(attributes.get("table:number-rows-repeated", 1))
            if attributes.get("table:visibility", "visible") != "visible":
                scan.hidden_rows.append(range(row, row + rows))
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            columns = int(attributes.get("table:number-columns-repeated", 1))
            kind = attributes.get("office:value-type")
            timed, shown = attributes if kind == "time" else {}, ""
            down = int(attributes.get("table:number-rows-spanned", 1))
            across = int(attributes.get("table:number-columns-spanned", 1))
            if down * across > 1:
                scan.merges.append((range(row, row + down), range(column, column + across)))
            if currency := attributes.get("office:currency"):
                scan.formats.setdefault(column, set()).add(f'"{currency}"')
            if kind or "table:formula" in attributes:
                scan.fill(row + rows - 1, column + columns - 1, rows * columns)
                if attributes.get("calcext:value-type") == "error":
                    scan.broken[row, column] = ERROR
                elif not kind or (kind == "float" and "office:value" not in attributes):
                    scan.broken[row, column] = UNCALCULATED
            column += columns

    def text(data: str) -> None:
        nonlocal shown
        if timed:
            shown += data.strip()

    def end(tag: str) -> None:
        nonlocal row, shown
        if tag == "table:table-row":
            row += rows
        elif tag == "office:annotation":
            shown = ""
        elif tag == "table:table-cell" and timed and (time := _ods_time(timed, shown)):
            first = column - int(timed.get("table:number-columns-repeated", 1))
            scan.broken |= dict.fromkeys(
                product(range(row, row + rows), range(first, column)), time
            )

    with archive.open("content.xml") as source:
        _parse(source, start, end, text)
    return scans
