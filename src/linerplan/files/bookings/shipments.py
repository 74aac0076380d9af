"""A list of bookings as shipments: a row for each booking and type, with its figures as typed."""

import re
from collections.abc import Iterator
from contextlib import suppress

import polars as pl

from linerplan.case.box_codes import counted_types
from linerplan.case.columns import CellError
from linerplan.case.import_schema import TOTALS
from linerplan.errors import Problem
from linerplan.files.bookings.days import days_at
from linerplan.files.bookings.entries import by_counted_type, type_texts
from linerplan.files.bookings.figures import FigureReader
from linerplan.files.bookings.listing import ImportedList, each
from linerplan.files.bookings.tally import doubt_at, used
from linerplan.files.bookings.totals import settled

CANCELLED, EMPTIES = "it is cancelled", "its boxes are empty"
NO_DATE, NO_VOLUME, NO_BOXES = (
    "its date cannot be read", "its volume is not a number of 0 or more", "it has no boxes"
)  # fmt: skip
_NOT_SHIPPED = re.compile(
    r"(?i)^(?!not|non|un|pending|.*request)(.*(cancel|storn|an+ul|取消|退关|no\W?show|withdrawn|reject|declined"
    r"|void|deleted).*|cx+l?d?|canc?x?|cncl?d?|cnl|xld|xxl|reje?|x)$"
)
_EMPTY = re.compile(r"(?i)e|mt|mty|empty|empties|leer|vide|空箱?")


def shipments_in(
    listing: ImportedList, box_types: list[str], decimal: str | None, problems: list[Problem]
) -> pl.DataFrame:
    """Null is for a figure that is not given. `fault` says why a row is left out.

    `volume` counts boxes, or lengths of `volume_feet`. `rate` and `weight` are likewise for a box or
    for a length. `total_freight` and `total_weight` are for the entry, or `..._is_shared` with the
    other types of its row.
    """
    figures, layout = FigureReader(listing, decimal, problems), listing.layout
    read = {
        i: figures.at(i) for i, x in layout.places.items() if listing.table.columns[x.name].numeric
    }
    common = listing.cells.select("row", "fault").with_columns(
        listing.names("origin"), listing.names("destination"), listing.names("contract"),
        booking=listing.at(listing.place("booking")), box_type=type_texts(listing, box_types),
        day=_days(listing, problems), is_week=pl.lit(listing.place("date") is None),
    )  # fmt: skip
    volumes = [read[i] for i, header in layout.places.items() if header.name == "volume"]
    common = common.with_columns(fault=_faults(listing, common, volumes))
    blocks = []
    for box_type in layout.box_types or (None,):
        own = {
            header.name: (read[i], header)
            for i, header in layout.of_type(box_type).items()
            if i in read
        }
        block = common.with_columns(box_type=pl.lit(box_type)) if box_type else common
        for name in ("volume", *TOTALS, *TOTALS.values()):
            block = _with_figure(block, name, own[name][0] if name in own else None)
        blocks.append(block.with_columns(
            pl.lit(total not in own or not own[total][1].box_type).alias(f"{total}_is_shared")
            for total in TOTALS.values()
        ))  # fmt: skip
    rows = _side_by_side(blocks) if layout.box_types else _one_a_row(blocks[0])
    problems += _blank_volumes(listing, blocks[0])
    is_none = pl.col("volume").fill_null(0) == 0
    rows = rows.with_columns(
        fault=pl.col("fault").fill_null(pl.when(is_none).then(pl.lit(NO_BOXES)))
    )
    if listing.place("box_type") is None and not layout.box_types:
        # With no box to speak of, a rate is for whatever the volume counts.
        rows = rows.with_columns(
            pl.col(f"{name}_feet").fill_null(pl.col("volume_feet")) for name in TOTALS
        )
    return settled(rows, listing, problems)


def _days(listing: ImportedList, problems: list[Problem]) -> pl.Series:
    places = (i for name in ("date", "week") if (i := listing.place(name)) is not None)
    days = days_at(listing, next(places), problems)
    for other in places if days.has_nulls() else ():
        days = days.fill_null(days_at(listing, other, []))
    return days


def _faults(listing: ImportedList, common: pl.DataFrame, volumes: list[pl.DataFrame]) -> pl.Expr:
    def is_yes(text: str) -> bool:
        with suppress(CellError):
            return bool(listing.table.columns["cancelled"].parse(text))
        return bool(re.search(r"\d", text) or _NOT_SHIPPED.match(text))  # The day it was cancelled.

    status = listing.names("status")
    is_cancelled = each(status, lambda text: bool(_NOT_SHIPPED.match(text)), pl.Boolean)
    is_cancelled |= each(listing.names("cancelled"), is_yes, pl.Boolean)
    is_empty = each(
        listing.names("full_or_empty"), lambda text: bool(_EMPTY.fullmatch(text)), pl.Boolean
    )
    is_empty |= status.str.to_lowercase() == "empty"
    is_bad = [pl.lit(x["is_bad"] | (x["value"] < 0).fill_null(False)) for x in volumes]
    return pl.col("fault").fill_null(
        pl.when(is_cancelled).then(pl.lit(CANCELLED))
        .when(is_empty).then(pl.lit(EMPTIES))
        .when(common["day"].is_null()).then(pl.lit(NO_DATE))
        .when(pl.any_horizontal(pl.lit(False), *is_bad)).then(pl.lit(NO_VOLUME))
    )  # fmt: skip


def _blank_volumes(listing: ImportedList, rows: pl.DataFrame) -> Iterator[Problem]:
    if listing.place("volume") is not None and not listing.layout.box_types:
        is_counted = each(rows["box_type"], lambda text: bool(counted_types(text)), pl.Boolean)
        blank = used(rows.filter(pl.col("volume").is_null() & ~is_counted))
        fault = "the cell is blank, and is taken as one box"
        yield from doubt_at(
            blank.with_columns(file=pl.lit(listing.label)), "volume", fault, "Fill it in."
        )


def _with_figure(rows: pl.DataFrame, name: str, figures: pl.DataFrame | None) -> pl.DataFrame:
    blanks = {
        "value": pl.lit(None, pl.Float64), "feet": pl.lit(None, pl.Float64),
        "currency": pl.lit(None, pl.String), "is_bad": pl.lit(False), "has_unit": pl.lit(False),
    }  # fmt: skip
    return rows.with_columns(
        (blank if figures is None else figures[part]).alias(
            name if part == "value" else f"{name}_{part}"
        )
        for part, blank in blanks.items()
    )


def _side_by_side(blocks: list[pl.DataFrame]) -> pl.DataFrame:
    """A row with no boxes of any type keeps one entry, so that it is accounted for."""
    has_boxes = pl.col("volume").fill_null(0) != 0
    is_first = pl.col("row").is_first_distinct()
    rows = pl.concat(blocks).sort("row", maintain_order=True)
    return rows.filter(has_boxes | (is_first & ~has_boxes.any().over("row")))


def _one_a_row(rows: pl.DataFrame) -> pl.DataFrame:
    """A count in the type's own cell is of boxes. With no count at all, a row is one box."""
    rows, is_counted = by_counted_type(rows), pl.col("count").is_not_null()
    given = pl.when(pl.col("volume_is_bad")).then(0.0).otherwise("volume")
    return rows.with_columns(
        volume=pl.coalesce("count", given, 1.0),
        volume_feet=pl.when(~is_counted).then("volume_feet"),
    ).drop("count")
