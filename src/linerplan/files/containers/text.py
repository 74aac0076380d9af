"""Delimited text files, in whichever encoding and with whichever separator they were saved."""

import codecs
import csv
import io
import re
from collections import Counter
from pathlib import Path

from linerplan.case.columns import squash
from linerplan.case.schema import TABLES
from linerplan.errors import InputError, Problem
from linerplan.files.containers.grid import (
    MOST_BYTES,
    MOST_CELLS,
    MOST_COLUMNS,
    MOST_ROWS,
    Cell,
    Grid,
    trimmed,
)

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "gb18030", "big5", "cp1251"]
_DELIMITERS = ",;\t|"
_COLUMN_NAMES = {
    squash(spelling)
    for table in TABLES.values()
    for name, column in table.columns.items()
    for spelling in (name, *column.synonyms, "note")
}
_AS_UTF8 = "Save it as CSV UTF-8, or name its encoding with --encoding."
INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060\x1a\x00"
DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)


def read_bytes(path: Path, most: int | None = MOST_BYTES) -> bytes:
    try:
        if most is not None and (size := path.stat().st_size) > most:
            fault = f"the file has {size / 1e6:,.0f} MB, and the limit is {most // 10**6} MB"
            raise InputError(Problem(fault, "Keep only the rows that the case needs.", path.name))
        return path.read_bytes()
    except OSError as error:
        fault = f"the file cannot be read ({error.strerror})"
        raise InputError(Problem(fault, "Check its name and permissions.", str(path))) from None


def read_text_grid(path: Path, encoding: str | None, problems: list[Problem]) -> Grid:
    data = read_bytes(path)
    text = visible(data.decode(encoding_of(data, encoding, path.name, problems)))
    declared = DECLARED_DELIMITER.match(text)
    delimiter = delimiter_of(text)
    text = text[declared.end() :] if declared else text
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows: list[tuple[int, list[Cell]]] = []
    number = cell_count = 0
    try:
        for number, record in enumerate(reader, 1):
            cells = trimmed([cell.strip() for cell in record])
            cell_count += len(cells)
            if len(cells) > MOST_COLUMNS or len(rows) >= MOST_ROWS or cell_count > MOST_CELLS:
                fault = f"the table is beyond {MOST_ROWS:,} rows, {MOST_COLUMNS:,} columns or {MOST_CELLS:,} cells"
                raise InputError(
                    Problem(fault, "Keep only what the case needs.", path.name, number)
                )
            if cells:
                rows.append((number, cells))
    except csv.Error as error:
        remedy = "Look for a quotation mark that is never closed."
        raise InputError(
            Problem(f"the row cannot be read ({error})", remedy, path.name, number + 1)
        ) from None
    if rows and text.count('"') % 2 and "\n" in str(rows[-1][1][-1]):
        fault = "a quotation mark is never closed, so the rest of the file reads as one cell"
        raise InputError(Problem(fault, "Close or delete it.", path.name, rows[-1][0]))
    return Grid(path.name, rows, delimiter)


def visible(text: str) -> str:
    has_marks = any(mark in text for mark in INVISIBLE)
    return text.translate(dict.fromkeys(map(ord, INVISIBLE))) if has_marks else text


def encoding_of(
    data: bytes, encoding: str | None, name: str, problems: list[Problem], *,
    forgiving: bool = False,
) -> str:  # fmt: skip
    """One that decodes the data. A `forgiving` reader is only warned of a stray byte."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        remedy = "Give it its own ending, such as .xlsx, or save it as CSV."
        raise InputError(Problem("this is a workbook, not a text file", remedy, name))
    encoding = next((codec for mark, codec in _MARKS if data.startswith(mark)), encoding)
    if not encoding and data[:200].count(0) > len(data[:200]) // 4:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        data.decode(encoding or "utf-8")
        return encoding or "utf-8"
    except LookupError:
        raise InputError(
            Problem(f"'{encoding}' is not an encoding", "Try cp1252 or gbk.")
        ) from None
    except UnicodeDecodeError as error:
        # UTF-8 with a stray byte would decode under a code page too, and turn to nonsense.
        loose = data.decode("utf-8", "replace")
        mostly_utf8 = len(re.findall(r"[^\x00-\x7f\ufffd]", loose)) > 3 * loose.count("\ufffd")
        guess = None if encoding or mostly_utf8 else _code_page(data)
        if not guess:
            fault, row = (
                f"this is not {encoding or 'UTF-8'} text",
                data.count(b"\n", 0, error.start) + 1,
            )
            if not (forgiving and mostly_utf8):
                raise InputError(Problem(fault, _AS_UTF8, name, row)) from None
            problems.append(Problem(fault, _AS_UTF8, name, row, is_error=False))
            return encoding or "utf-8"
    except UnicodeError:
        raise InputError(Problem(f"this is not {encoding} text", _AS_UTF8, name)) from None
    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    text = data[start : start + 100_000].decode(guess, "replace")
    sample = re.search(r"[^\s,;|]{0,12}[^\x00-\x7f][^\s,;|]{0,12}", text)
    fault = f"the file is not UTF-8 and was read as {guess}, giving '{sample and sample[0]}'"
    problems.append(Problem(fault, f"If that is wrong: {_AS_UTF8}", name, is_error=False))
    return guess


def _code_page(data: bytes) -> str | None:
    """Western text has its accents singly among plain letters; other scripts come in runs."""
    runs = re.findall(rb"[\x80-\xff]+", data[:1_000_000])
    if sum(len(run) == 1 for run in runs) > len(runs) / 2 and _decodes(data, "cp1252"):
        return "cp1252"
    # The everyday simplified characters, in which a wrong guess is rare.
    leads = [byte for run in runs for byte in run[::2]]
    if _decodes(data, "gb2312") and sum(byte < 0xD8 for byte in leads) > 0.7 * len(leads):
        return "gb18030"
    from charset_normalizer import from_bytes

    best = from_bytes(data, cp_isolation=_CODE_PAGES).best()
    return (
        best.encoding
        if best
        else next((page for page in _CODE_PAGES if _decodes(data, page)), None)
    )


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def delimiter_of(text: str) -> str:
    """The separator that gives a line of column names, or else that splits most lines alike."""
    if declared := DECLARED_DELIMITER.match(text):
        return declared[1]

    def score(delimiter: str) -> tuple[int, bool, int, bool]:
        lines = io.StringIO(text[:20_000], newline="")
        records = [
            r for r in csv.reader(lines, delimiter=delimiter, skipinitialspace=True) if len(r) > 1
        ]
        if not records:
            return 0, False, 0, False
        width, times = Counter(map(len, records)).most_common(1)[0]
        names = max(
            (_names_in(r) for r in records[:30] if len(r) >= width or r is records[0]), default=0
        )
        # Decimal commas split the rows of a semicolon file too, but leave semicolons in the cells.
        stray = sum(any(d in cell for cell in r for d in ";\t" if d != delimiter) for r in records)
        return names, stray <= len(records) / 2, times, delimiter == ","

    return max(_DELIMITERS, key=score)


def _names_in(record: list[str]) -> int:
    """How many cells name a column. A title such as `Ports, week 12` has one by chance."""
    count = sum(squash(re.split(r"[(\[]", cell)[0]) in _COLUMN_NAMES for cell in record)
    is_terse = all(len(cell.split()) == 1 and not re.search(r"[,;\t|]", cell) for cell in record)
    return count if count > 1 or is_terse else 0
