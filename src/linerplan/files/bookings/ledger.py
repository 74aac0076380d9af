"""What was left out of the bookings, by row and by column."""

import re
from collections.abc import Iterator
from dataclasses import asdict

import polars as pl

from linerplan.case.schema import Case
from linerplan.errors import Problem, listing
from linerplan.files.bookings.imported import LeftOut
from linerplan.files.bookings.listing import NOT_DATA, ImportedList
from linerplan.files.bookings.shipments import CANCELLED, EMPTIES, NO_BOXES, NO_DATE, NO_VOLUME
from linerplan.files.bookings.surcharges import names_a_surcharge
from linerplan.files.bookings.tally import doubt_at, tally
from linerplan.files.bookings.text_records import TOO_LONG, UNCLOSED
from linerplan.files.containers.grid import cell_at
from linerplan.files.tables.header_rows import NOTES
from linerplan.files.tables.headers import OWN_NAME, header_key
from linerplan.files.tables.meanings import row_of_headers

OUTSIDE = "it is before --from or after --to"
_MEANT = (CANCELLED, EMPTIES, OUTSIDE, NOT_DATA, NO_BOXES)
"""Reasons that are no fault of the row."""
_COLUMNS = {NO_DATE: "date", NO_VOLUME: "volume"}
_MOST_LISTED = 100
_NO_PRICE = re.compile(
    r"(?i)transit|days?\b|free ?time|\bt/?t\b|week|date|valid|\b(id|no|code|ref\w*)\b|#"
)


def with_figures_of_bookings_only(rows: pl.DataFrame) -> pl.DataFrame:
    """The figures of a total are not those of any booking, and a broken row's are out of place."""
    is_booking = ~pl.col("fault").is_in([NOT_DATA, TOO_LONG, UNCLOSED]).fill_null(False)
    return rows.with_columns(pl.when(is_booking).then(name) for name in ("boxes", "money"))


def left_out(rows: pl.DataFrame) -> Iterator[LeftOut]:
    for (reason, file), own in rows.drop_nulls("fault").group_by(
        "fault", "file", maintain_order=True
    ):
        first = tuple(own["row"].unique().sort().head(_MOST_LISTED))
        yield LeftOut(reason=str(reason), file=str(file), first_rows=first, **asdict(tally(own)))


def faulty_rows(rows: pl.DataFrame) -> Iterator[Problem]:
    for (reason,), own in rows.filter(~pl.col("fault").is_in(_MEANT)).group_by(
        "fault", maintain_order=True
    ):
        fault = f"the row is left out, since {reason}"
        yield from doubt_at(own, _COLUMNS.get(str(reason)), fault, "Correct it, and import again.")


def header_doubts(own: ImportedList, case: Case) -> Iterator[Problem]:
    """Columns of figures that were passed over, where one of them may be needed."""
    layout, table = own.layout, own.table.name
    body = [cells for _, cells in own.top.rows[layout.head.last + 1 :]]
    spare = {
        x.position: x.text
        for x in layout.taken
        if not (x.column or header_key(x.text) in own.top.meanings or x.text.casefold() in NOTES)
        and x.position not in layout.head.places
    }

    def holds_figures(position: int) -> bool:
        cells = [cell for row in body if (cell := cell_at(row, position)) != ""]
        figures = [
            x
            for x in cells
            if isinstance(x, float) or (isinstance(x, str) and re.fullmatch(r"\W*[\d.,' ]+\W*", x))
        ]
        return 2 * len(figures) > len(cells) and not _NO_PRICE.search(spare[position])

    def doubt(positions: list[int], fault: str, column: str) -> Iterator[Problem]:
        if positions:
            names = listing((f"'{spare[i]}'" for i in positions), 12)
            row = row_of_headers(table, spare[positions[0]], column)
            remedy = f"To have one read, add a row such as {row} to the table headers."
            yield own.doubt(None, f"{fault}: {names}", remedy)

    figures, names = list(filter(holds_figures, spare)), {x.name for x in layout.places.values()}
    if table == "rates":
        yield from doubt(figures, "these columns of figures are not added to the rate", "surcharge")
        return
    if charges := [i for i in figures if names_a_surcharge(spare[i])] * (
        "total_freight" not in names
    ):
        fault = (
            f"surcharges are not added to a booking's rate: {listing(spare[i] for i in charges)}"
        )
        yield own.doubt(None, fault, "Add them up in a column total_freight, or price by --rates.")
    others = [i for i in figures if i not in charges]
    if "volume" not in names:
        yield from doubt(
            others, "no column is the volume, so a row is one box. Passed over", "volume"
        )
    elif not names & {"rate", "total_freight"}:
        yield from doubt(others, "no column is the rate. Passed over", "rate")
    yield from _unsized_or_light(own, case)


def _unsized_or_light(own: ImportedList, case: Case) -> Iterator[Problem]:
    """A list may not say how long its boxes are, or may weigh only what is in them."""
    volume, has_types = own.header("volume"), own.layout.box_types or own.header("box_type")
    if not (has_types or case.box_types) and not (
        volume and (volume.rank <= OWN_NAME or volume.unit.slot_feet)
    ):
        fault = f"no column gives the box type, so each box is taken as one {case.settings.unit}"
        yield own.doubt(None, fault, "If one does, name it in the table headers.")
    if len(case.box_types) > 1 and not has_types:
        fault = f"no column gives the box type, and the case has {listing(x.box_type for x in case.box_types)}"
        yield own.doubt(None, fault, "Add one, or name it in the table headers.")
    weight = own.header("weight") or own.header("total_weight")
    if weight and re.search(r"(?i)cargo|net", weight.text):
        fault = f"'{weight.text}' may lack the tare, which a lane's weight should include"
        yield own.doubt(None, fault, "Use the verified gross mass if the list has it.")
