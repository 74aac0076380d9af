"""Columns of figures, read by the shapes of their cells.

A million amounts may all differ, but `USD 1,234.56` has the shape `USD 1,111.11`, and a column has few
shapes. The reader of single cells says what each shape is worth, and a cell is to its shape as their
digits are to each other.
"""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from linerplan.case.columns import LARGEST, CellError, Column, squash
from linerplan.errors import InputError, Problem
from linerplan.files.bookings.listing import ImportedList, each
from linerplan.files.bookings.records import STORED_NUMBER
from linerplan.files.output.guard import unguard
from linerplan.files.tables.headers import Header
from linerplan.files.values.numbers import DECIMAL_REMEDY, Written, read_number, settle
from linerplan.files.values.units import Unit, declared, factor, read_unit

_NOTHING = ("", "-", "–", "—")
_INCLUDED = ("incl", "included", "inc", "inclusive", "inkl", "nil", "none", "na", "no", "waived")
_OWN_SHAPE = r"\d[^\d.,' ]+\d|\d [^\d]+\d|[\pN&&[^0-9]]"
"""Where not all the digits are the figure's own, as in 1E5 and 900/40ft. Such a shape starts with =."""
_STORED = "a stored number"
_SCHEMA = {
    "shape": pl.String, "times": pl.Float64, "is_bad": pl.Boolean, "currency": pl.String,
    "feet": pl.Float64, "is_share": pl.Boolean, "has_unit": pl.Boolean,
}  # fmt: skip


@dataclass
class FigureReader:
    """Reads the numeric columns of a list."""

    listing: ImportedList
    decimal: str | None
    problems: list[Problem]

    def __post_init__(self) -> None:
        places, columns = self.listing.layout.places, self.listing.table.columns
        self._shapes = {
            i: _shapes(self.listing.at(i)) for i, x in places.items() if columns[x.name].numeric
        }
        self._numbers: dict[int, dict[str, Any]] = {}
        self._proofs: dict[int, Counter[str]] = {}
        for i, shapes in self._shapes.items():
            counts = dict(shapes["shape"].alias("shape").value_counts().iter_rows())
            self._numbers[i] = {x: _number(x, columns[places[i].name]) for x in counts}
            self._proofs[i] = Counter()
            for shape, number in self._numbers[i].items():
                if isinstance(number, Written) and number.proves:
                    self._proofs[i][number.proves] += counts[shape]

    def at(self, position: int) -> pl.DataFrame:
        """For each row: its `value` in the column's unit or null, and whether its cell `is_bad`.

        Also its `currency`, the `feet` of the TEU or FFE that it counts or is for, whether it
        `is_share` of a rate, and whether it `has_unit` at all.
        """
        header = self.listing.layout.places[position]
        column = self.listing.table.columns[header.name]
        proofs = self._proofs[position] or sum(self._proofs.values(), Counter())
        marks = {self.decimal} if self.decimal else {mark for mark, _ in proofs.most_common(1)}
        said, doubts = self._of_header(position, header, column), set[str]()
        cells = self._shapes[position].with_columns(unit=self._row_units(position, column))
        known = [
            (*self._of_shape(position, shape, read_unit(unit) + said, marks, doubts), unit)
            for shape, unit in cells.select("shape", "unit").unique().iter_rows()
        ]
        shapes = pl.DataFrame(known, _SCHEMA | {"unit": pl.String}, orient="row")
        cells = cells.join(shapes, ["shape", "unit"], "left", maintain_order="left")
        if doubts:
            at = (cells["shape"].is_in(doubts) & cells["times"].is_not_null()).arg_max() or 0
            text, row = self.listing.at(position)[at], self.listing.cells["row"][at]
            fault = f"'{text}' was read as {cells['digits'][at] * cells['times'][at]:g}"
            self.problems.append(
                self.listing.doubt(position, fault, f"If that is wrong: {DECIMAL_REMEDY}", row)
            )
        value = (pl.col("digits") * pl.col("times")).round(9)
        is_bad = (pl.col("is_bad") | ~(value.abs() <= LARGEST)).fill_null(False)
        return cells.select(
            "currency",
            "feet",
            "is_share",
            "has_unit",
            is_bad=is_bad,
            value=pl.when(~is_bad).then(value),
        )

    def _of_header(self, position: int, header: Header, column: Column) -> Unit:
        """Its unit. Money may have its currency in the cells' format or in the title."""
        unit = header.unit.keeping(lambda term: term.kind != "share")
        try:
            factor(unit, column)
        except CellError as error:
            problem = self.listing.doubt(
                position, f"the header names a unit, {error.args[0]}", error.args[1]
            )
            if column.unit != "tonnes":
                raise InputError(replace(problem, is_error=True)) from None
            self.problems.append(
                replace(problem, message=f"{problem.message}, so it is passed over")
            )
        is_percent = "%" in header.text or "percent" in read_unit(header.text).names("share")
        unit += read_unit("%" * (is_percent and header.name == "surcharge"))
        for text in (*sorted(self.listing.top.formats.get(position, ())), self.listing.title):
            if column.unit == "money" and not unit.names("money"):
                unit += read_unit(text).keeping(lambda term: term.kind == "money")
        return unit

    def _row_units(self, position: int, column: Column) -> pl.Series:
        """What a column such as `currency` or `unit` says of this one."""
        listing, kind = self.listing, declared(column)[0].kind
        kinds = {kind, "box"} if listing.table.name == "rates" else {kind}

        def unit_in(text: str) -> str:
            terms = read_unit(text).terms
            return text if terms and terms[0].kind in kinds else ""

        units = listing.at(None)
        for i in (i for i in listing.layout.units if position in self._served_by(i)):
            units = units + " " + each(listing.at(i), unit_in, pl.String)
        if kind == "money":
            units = (
                units + " " + each(listing.at(listing.place("currency")), _as_currency, pl.String)
            )
        return units

    def _served_by(self, units: int) -> Collection[int]:
        """`THC currency` is for the THC alone."""
        layout = self.listing.layout
        stem = squash(str(layout.head.cells[units]).rpartition(" ")[0])
        return [i for i, x in layout.places.items() if stem in squash(x.text)] or layout.places

    def _of_shape(
        self, position: int, shape: str, unit: Unit, marks: set[str], doubts: set[str]
    ) -> tuple[object, ...]:
        """A row for `_SCHEMA`. The cell's own unit comes first."""
        number = self._numbers[position][shape]
        column = self.listing.table.columns[self.listing.layout.places[position].name]
        doubt = None
        try:
            if isinstance(number, Written):
                unit = read_unit(number.label) + unit
                is_divided = number.label == "%"
                number, doubt = settle(number, marks, self.listing.top.delimiter)
                number *= 100 if is_divided else 1
            times = factor(_first_of_each_kind(unit), column)
            doubts |= {shape} if doubt else set()
        except CellError as error:
            number = error if number is not None and column.unit != "tonnes" else None
        if not isinstance(number, float):
            return shape, None, number is not None, None, None, False, False
        digits = float("0" + re.sub("[^0-9]", "", shape))
        times *= number if shape == _STORED or shape.startswith("=") else number / (digits or 1)
        currency = next(iter((*unit.unknown, *filter(None, unit.names("money")))), None)
        return (
            shape, times, False, currency and (currency if currency == "kr" else currency.upper()),
            unit.slot_feet, bool(unit.names("share")), bool(unit.names("mass")),
        )  # fmt: skip


def _shapes(texts: pl.Series) -> pl.DataFrame:
    """A 0 counts at the ends of a group of digits, where it tells thousands from decimals."""
    text = pl.col("text")
    is_stored = text.str.contains(rf"^-?[0-9]+\.[0-9]+{STORED_NUMBER}$")
    is_own = text.str.contains(_OWN_SHAPE) | text.str.starts_with("=")
    shape = text.str.replace_all(r"[2-9]|\B0\B", "1")
    digits = text.str.replace_all(r"[^0-9]", "").cast(pl.Float64, strict=False)
    return texts.to_frame("text").select(
        shape=pl.when(is_stored).then(pl.lit(_STORED)).when(is_own).then("=" + text).otherwise(shape),
        digits=pl.when(is_stored).then(text.cast(pl.Float64, strict=False)).when(is_own).then(1.0).otherwise(digits),
    )  # fmt: skip


def _number(shape: str, column: Column) -> float | Written | CellError | None:
    if shape == _STORED:
        return 1.0
    text = unguard(shape.removeprefix("="))
    if text in _NOTHING or (column.name == "surcharge" and squash(text) in _INCLUDED):
        return None
    if column.name == "surcharge" and text.endswith("%"):
        column = replace(column, unit="share", per="")
    try:
        return read_number(text, column, converts=True)
    except CellError as error:
        return error


def _as_currency(text: str) -> str:
    """One that we do not know must not pass for the case's."""
    return text if read_unit(text).names("money") or (text.isalpha() and len(text) == 3) else ""


def _first_of_each_kind(unit: Unit) -> Unit:
    """`14 t` under `Weight (kg)` is in tonnes."""
    terms = {(term.kind, term.per): term for term in reversed(unit.terms) if term.kind != "share"}
    return Unit(unit.text, tuple(terms.values()))
