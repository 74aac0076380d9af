"""Accounting for rows: leaving them out, counting them, and pointing at them."""

from collections.abc import Iterator

import polars as pl

from linerplan.errors import Problem, likewise
from linerplan.files.bookings.imported import Tally

ROW = "number"
"""The column that tells the rows of all files apart. A row has an entry for each of its types."""
LANE = ("origin", "destination", "box_type")


def used(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.filter(pl.col("fault").is_null())


def leave_out(rows: pl.DataFrame, condition: pl.Expr, reason: str) -> pl.DataFrame:
    """A row keeps its first reason. Where it has several types, they go or stay together."""
    is_out = pl.col(ROW).is_in(rows.filter(condition)[ROW].implode())
    return rows.with_columns(pl.col("fault").fill_null(pl.when(is_out).then(pl.lit(reason))))


def tally(rows: pl.DataFrame) -> Tally:
    count, boxes, money = rows.select(
        pl.col(ROW).n_unique().alias("rows"), pl.col("boxes").sum(), pl.col("money").sum()
    ).row(0)
    return Tally(rows=count, boxes=round(boxes, 2), money=round(money, 2))


def doubt_at(rows: pl.DataFrame, column: str | None, fault: str, remedy: str) -> Iterator[Problem]:
    """One warning for each file that has such rows."""
    for (file,), own in (
        rows.select("file", "row").unique(maintain_order=True).group_by("file", maintain_order=True)
    ):
        first, *others = own["row"].to_list()
        yield Problem(fault + likewise(others), remedy, str(file), first, column, is_error=False)
