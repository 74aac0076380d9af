"""The box types that the cells of a list spell."""

import polars as pl

from linerplan.case.box_codes import counted_types
from linerplan.files.bookings.listing import ImportedList, each, name_in
from linerplan.files.tables.parts import sized_type


def type_texts(listing: ImportedList, box_types: list[str]) -> pl.Series:
    """Each row's type as it is spelled, with the size that may stand in a column of its own."""
    texts = listing.names("box_type")
    if "size" not in listing.layout.parts:
        return texts

    def sized(both: str) -> str:
        size, _, kind = both.partition("|")
        return str(sized_type(name_in(size), kind, box_types))

    return each(listing.at(listing.layout.parts["size"]) + "|" + texts, sized, pl.String)


def by_counted_type(rows: pl.DataFrame) -> pl.DataFrame:
    """A row for each type in a cell such as `1x20GP + 2x40HC`, with its `count`."""
    counts = [
        (text, name, float(count))
        for text in rows["box_type"].unique()
        for name, count in counted_types(text).items()
    ]
    schema = {"box_type": pl.String, "counted": pl.String, "count": pl.Float64}
    known = pl.DataFrame(counts, schema, orient="row")
    rows = rows.join(known, "box_type", "left", maintain_order="left_right")
    return rows.with_columns(box_type=pl.coalesce("counted", "box_type")).drop("counted")
