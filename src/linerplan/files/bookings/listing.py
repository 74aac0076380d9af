"""A list of bookings or rates, once its header is understood: its cells by column, as text."""

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl

from linerplan.case.columns import as_text
from linerplan.case.schema import Case, Table
from linerplan.errors import InputError, Problem, listing
from linerplan.files.bookings.records import STORED_NUMBER, Records, grid_records
from linerplan.files.bookings.surcharges import with_surcharges
from linerplan.files.bookings.text_records import text_records
from linerplan.files.containers.grid import Grid
from linerplan.files.containers.sources import TEXT_ENDINGS, WORKBOOK_ENDINGS
from linerplan.files.containers.text import visible
from linerplan.files.frames import frame_grid
from linerplan.files.output.guard import unguard
from linerplan.files.tables.header_rows import HeaderFinder
from linerplan.files.tables.headers import Header
from linerplan.files.tables.layout import ListLayout, lay_out
from linerplan.files.tables.meanings import meanings_for
from linerplan.files.tables.totals_and_notes import is_total, text_of

NOT_DATA = "it is a total, a note or the header again"
_ONE_OF = {"bookings": ("date", "week"), "rates": ("rate", "all_in")}
_SHEET_NAMES = {
    "bookings": re.compile("booking|shipment"),
    "rates": re.compile(r"(?<![^\W\d_])rate|freightrate|tariff|price"),
}


@dataclass(frozen=True)
class ImportedList:
    table: Table
    top: Grid
    layout: ListLayout
    cells: pl.DataFrame
    """See `Records.columns`."""

    @property
    def label(self) -> str:
        return self.top.label

    @property
    def title(self) -> str:
        return " ".join(text_of(cells) for _, cells in self.top.rows[: self.layout.head.first])

    def place(self, name: str) -> int | None:
        """Of a column that all types share."""
        return next((i for i, x in self.layout.places.items() if x.name == name), None)

    def header(self, name: str) -> Header | None:
        return None if (place := self.place(name)) is None else self.layout.places[place]

    def at(self, position: int | None) -> pl.Series:
        if position is None:
            return pl.repeat("", len(self.cells), dtype=pl.String, eager=True)
        return self.cells[str(position)]

    def names(self, name: str) -> pl.Series:
        """A column of names, each as a case would read it."""
        return each(self.at(self.place(name)), name_in, pl.String).alias(name)

    def doubt(
        self, position: int | None, fault: str, remedy: str, row: int | None = None
    ) -> Problem:
        head = self.layout.head
        text = None if position is None else str(head.cells[position])
        return Problem(fault, remedy, self.label, row or self.top.rows[head.first][0], text, False)


def each(texts: pl.Series, read: Callable[[str], Any], dtype: Any) -> pl.Series:
    """Cells repeat heavily, so each distinct one is read once."""
    distinct = texts.drop_nulls().unique()
    values = pl.Series([read(text) for text in distinct], dtype=dtype)
    known = pl.DataFrame({"text": distinct, "value": values})
    return texts.to_frame("text").join(known, "text", "left", maintain_order="left")["value"]


def name_in(text: str) -> str:
    if re.fullmatch(rf"-?\d+\.\d{{12}}{STORED_NUMBER}", text):
        return as_text(float(text))
    return as_text(unguard(visible(text)))


def listings_in(
    source: Any, label: str, table: Table, case: Case, encoding: str | None, problems: list[Problem]
) -> Iterator[ImportedList]:
    """One for a text file or a frame, which has the `label`, and one for each sheet that is such a list."""
    meanings = meanings_for(case.headers, table.name)

    def listed(records: Records) -> ImportedList:
        return _listing(
            replace(records, top=replace(records.top, meanings=meanings)), table, case, problems
        )

    if not isinstance(source, str | os.PathLike):
        yield listed(grid_records(frame_grid(label, source, table, meanings)))
    elif (path := Path(source).expanduser()).suffix.casefold() in TEXT_ENDINGS:
        yield listed(text_records(path, encoding, problems))
    elif path.suffix.casefold() in WORKBOOK_ENDINGS:
        from linerplan.files.containers.workbook import open_workbook

        sheets = {name: partial(_sheet, read, listed) for name, read in open_workbook(path).items()}
        yield from _sheets(sheets, table, path.name, problems)
    else:
        endings = (*TEXT_ENDINGS, *WORKBOOK_ENDINGS)
        remedy = f"Save it as one of {listing(endings, len(endings))}."
        raise InputError(Problem(f"{table.name} are not read in this form", remedy, path.name))


def _sheet(
    read: Callable[[], Grid], listed: Callable[[Records], ImportedList]
) -> ImportedList | None:
    return listed(grid_records(grid)) if (grid := read()).rows else None


def _sheets(
    sheets: Mapping[str, Callable[[], ImportedList | None]],
    table: Table,
    file: str,
    problems: list[Problem],
) -> list[ImportedList]:
    """One workbook may hold both the bookings and the rates."""

    def is_for(kind: str, name: str) -> bool:
        return bool(_SHEET_NAMES[kind].search(name.casefold()))

    found, errors = list[ImportedList](), list[InputError]()
    for name, read in sheets.items():
        is_the_other = any(is_for(kind, name) for kind in _SHEET_NAMES) and not is_for(
            table.name, name
        )
        try:
            if not (is_the_other and len(sheets) > 1) and (own := read()):
                found.append(own)
        except InputError as error:
            errors.append(error)
    if not found:
        empty = Problem(
            f"no sheet holds {table.name}", "Check the file, and its sheets' names.", file
        )
        raise min(errors, key=lambda error: len(error.problems), default=InputError(empty))
    for first in (error.problems[0] for error in errors):
        fault = f"the sheet is passed over, since {first.message}"
        problems.append(replace(first, message=fault, is_error=False))
    return found


def _listing(records: Records, table: Table, case: Case, problems: list[Problem]) -> ImportedList:
    top = records.top
    finder = HeaderFinder(top, table, case.spelling, [kind.box_type for kind in case.box_types])
    head = finder.best()
    if table.name == "rates":
        head = with_surcharges(head, finder.headers)
    either = _ONE_OF[table.name]
    lacking = [name for name in table.columns if name in finder.required - head.names]
    if lacking := [*either[: not head.names.intersection(either)], *lacking]:
        advice = "That table is in the case, or in the file given as --headers."
        raise finder.missing(head, lacking, advice * (len(head.places) < len(head.cells)))
    layout = lay_out(finder, head, found := list[Problem]())
    if any(problem.is_error for problem in found):
        raise InputError(*found)
    problems += [*top.doubts, *found]
    first = next(i for i, cell in enumerate(head.cells) if cell != "")
    positions = sorted({0, first, *layout.places, *layout.units, *layout.parts.values()})
    result = ImportedList(table, top, layout, records.columns(positions, top.rows[head.last][0]))
    return replace(result, cells=_with_non_data_marked(result, sorted({0, first}), case))


def _with_non_data_marked(
    listing: ImportedList, margins: Sequence[int], case: Case
) -> pl.DataFrame:
    ends = [listing.place("origin"), listing.place("destination")]
    origin, destination = map(listing.at, ends)
    head = listing.layout.head
    rows = listing.top.rows[head.first : head.last + 1]
    is_not_data = origin.is_in(
        [x for _, cells in rows for x in cells[ends[0] :][:1] if x and isinstance(x, str)]
    )
    is_not_data |= (origin == "") & (destination == "") & (listing.at(listing.place("date")) == "")
    is_short = (origin == "") | (destination == "")
    # Elsewhere than under the ports, Total may be the name of a shipper.
    for column in (
        origin,
        destination,
        *(listing.at(i).zip_with(is_short, origin) for i in margins),
    ):
        is_not_data |= each(column, lambda text: is_total(text, case.spelling), pl.Boolean)
    marked = pl.when(is_not_data).then(pl.lit(NOT_DATA))
    return listing.cells.with_columns(fault=pl.col("fault").fill_null(marked))
