"""Numbers as people write them, and the doubts that they raise.

`1.234` and `1,234` can each be read in two ways. The other numbers of the table usually show which
mark is the decimal one; where they do not, the reading is announced or refused.
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from linerplan.case.columns import CellError, Column
from linerplan.errors import likewise
from linerplan.files.values.units import factor, read_unit

_PLAIN = re.compile(r"-?\d+", re.ASCII)
_CENTS = re.compile(r"-?\d+\.\d\d?", re.ASCII)
_DRESSED = re.compile(
    r"([-+(]?)(\D*?)([-+(]?)([.,]?\d(?:[\d.,' ]*\d)?[.,]?)(E[-+]?\d+)?(\D*?)([-)]?)"
)
_NO_CENTS = re.compile(r"(?<=\d)(?:([.,])|[:/]) ?(?:-+|=)(?![\d-])")
"""`12.500,-` is a whole amount, and not a negative one."""
_ABOUT = re.compile(
    r"^(?:(?:ABT|ABOUT|APPROX(?:IMATELY)?|APPR|APX|CA|CIRCA)(?:\.|\b|(?=\d))|C\.|[~≈±约]|\+/-)\s*(?=\S)|\s+(?:ABT|ABOUT|APPROX)\.?$"
)
_NEEDLESS_SPACE = re.compile(r"(?<![\dA-Z]) +| +(?![\dA-Z])|(?<=\d) +(?=[A-Z])|(?<=[A-Z]) +(?=\d)")
_READINGS = {
    decimal: re.compile(
        rf"(\d*|[1-9]\d{{0,2}}(?:[{group}' ]\d{{2,3}})*[{group}' ]\d{{3}})(?:[{decimal}](\d*))?"
    )
    for decimal, group in ((".", ","), (",", "."))
}
_SMALL_UNITS = ("degrees", "metres", "knots", "hours", "days", "share", "slots a box")
_NAMES = {".": "point", ",": "comma"}


@dataclass(frozen=True)
class Written:
    """A number in text, by its value under each decimal mark that could be meant."""

    readings: dict[str, float]
    digits: str
    label: str

    @property
    def proves(self) -> str | None:
        return next(iter(self.readings)) if len(self.readings) == 1 else None

    @property
    def doubtful(self) -> bool:
        return len(set(self.readings.values())) > 1


def read_number(text: str, column: Column, *, converts: bool = False) -> float | Written:
    """A whole number at once, or else the ways in which the text can be read.

    A caller that `converts` takes any unit in the cell that has a factor.
    """
    if _PLAIN.fullmatch(text):
        return float(text)
    if _CENTS.fullmatch(text):
        return Written({".": float(text)}, text, "")
    tidy = unicodedata.normalize("NFKC", text).upper().translate(str.maketrans("−–—’", "---'"))
    tidy = _NO_CENTS.sub(lambda match: f"{match[1]}00" if match[1] else "", _ABOUT.sub("", tidy))
    parts = _DRESSED.fullmatch(_NEEDLESS_SPACE.sub("", tidy.lstrip("'")))
    readings, label = {}, ""
    if parts:
        sign, label = parts[1] + parts[3] + parts[7], f"{parts[2]} {parts[6]}".strip()
        scale = (-1 if sign in ("-", "()") else 1) / (100 if label == "%" else 1)
        for mark, pattern in _READINGS.items():
            if sign in ("", "+", "-", "()") and (match := pattern.fullmatch(parts[4])):
                whole = re.sub(r"\D", "", match[1])
                readings[mark] = scale * float(f"0{whole}.{match[2] or 0}{parts[5] or ''}")
    if not parts or not readings:
        raise _not_a_number(text)
    if label and not (label == "%" and column.unit == "share"):
        _check_label(text, label, column, converts)
    if len(set(readings.values())) > 1 and (column.unit in _SMALL_UNITS or parts[5]):
        mark = "." if "." in parts[4] else ","
        readings = {mark: readings[mark]}  # No draft, latitude or mantissa runs into thousands.
    return Written(readings, parts[4], label)


def _not_a_number(text: str) -> CellError:
    return CellError(f"'{text[:60]}' is not a number", "Write a plain number such as 1250.5.")


def _check_label(text: str, label: str, column: Column, converts: bool) -> None:
    """A cell may repeat its column's unit. Only a header has figures converted."""
    unit = read_unit(label)
    if unit.unknown or not unit.terms:
        raise _not_a_number(text)
    with suppress(CellError):
        if factor(unit, column) == 1 or converts:
            return
    fault = f"'{text[:60]}' is not a number in {column.full_unit or 'plain figures'}"
    raise CellError(fault, "Convert it, or write plain numbers and name their unit in the header.")


def proven_marks(numbers: Iterable[object]) -> set[str]:
    return {n.proves for n in numbers if isinstance(n, Written) and n.proves}


def settle(number: Written, marks: set[str], delimiter: str | None) -> tuple[float, str | None]:
    """The value, given the decimal marks proven around it, and a doubt to pass on."""
    if not number.doubtful:
        return next(iter(number.readings.values())), None
    if len(marks) == 1:
        return number.readings[next(iter(marks))], None
    usual, seen = "," if delimiter == ";" else ".", "." if "." in number.digits else ","
    low, high = sorted(number.readings.values(), key=abs)
    # Three decimals that end in 0 look like thousands, and no spreadsheet writes them unasked.
    if marks or (seen == usual and number.digits.endswith("0")):
        raise CellError(f"'{number.digits}' could be {low:g} or {high:.0f}", DECIMAL_REMEDY)
    value = number.readings[usual]
    if seen != usual and delimiter == ",":
        return value, None
    return (
        value,
        f"'{number.digits}' was read as {value:g}, taking the {_NAMES[usual]} as the decimal mark",
    )


DECIMAL_REMEDY = (
    "Write it without a thousands separator, or say --decimal point or --decimal comma."
)


def lost_thousands(values: Sequence[tuple[int, float]], column: Column) -> tuple[int, str] | None:
    """A few fractions among whole numbers: `1.86` may be 1,860 whose last zero a spreadsheet ate."""
    if column.unit not in ("boxes", "slots", "money", "nautical miles"):
        return None
    odd = [(row, value) for row, value in values if not value.is_integer()]
    if not odd or len(odd) > max(len(values) / 5, len(values) > 2):
        return None
    whole = sorted(abs(value) for _, value in values if value.is_integer())
    # A price or a distance is suspect only if it is also far below the others.
    limit = 1000 if column.unit == "boxes" else whole[len(whole) // 2] / 20
    odd = [
        (row, value) for row, value in odd if 1 <= abs(value) < limit and round(value, 3) == value
    ]
    if not odd:
        return None
    row, value = odd[0]
    more = likewise(row for row, _ in odd[1:])
    return (
        row,
        f"{value:g} stands among whole numbers and may mean {value * 1000:,.0f}{more}; it was read as {value:g}",
    )
