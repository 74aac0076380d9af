"""Pricing the bookings that have no money of their own from a rate sheet's quotes."""

import polars as pl

from linerplan.errors import Problem, listing
from linerplan.files.bookings.quotes import ANY_TYPE, BY_LENGTH
from linerplan.files.bookings.tally import LANE, doubt_at

_OWN, _FOR_ALL, _ANOTHERS = range(3)


def with_quotes(rows: pl.DataFrame, quotes: pl.DataFrame, problems: list[Problem]) -> pl.DataFrame:
    """With `quoted`, the money that the sheet gives a booking that has none.

    A booking takes the quotes for its own contract, else those for none. Of those it takes the ones
    that hold on its day, else the nearest, and of those the ones that fit its type best.
    """
    has_dates = quotes.select(pl.coalesce("valid_from", "valid_to").is_not_null().any()).item()
    rows = rows.with_columns(
        on=pl.col("day") if has_dates else pl.lit(None, pl.Date),
        under=pl.col("contract").str.to_lowercase()
        if (quotes["contract"] != "").any()
        else pl.lit(""),
    )
    asked = (*LANE, "on", "under")
    wanting = rows.filter(pl.col("money").is_null()).select(asked).unique()
    if wanting.is_empty():
        fault = "every booking has a price of its own, so the rate sheet is not used"
        remedy = "To price by the sheet, pass over the bookings' rate in the table headers."
        problems.append(Problem(fault, remedy, is_error=False))
    best = _best(wanting, quotes, asked)
    problems += _doubts(best, asked, rows["feet"].n_unique() > 1)
    prices = best.group_by(asked).agg(pl.col("price").mean())
    rows = rows.join(prices, asked, "left", nulls_equal=True, maintain_order="left")
    quoted = pl.when(pl.col("money").is_null()).then(pl.col("price") * pl.col("boxes"))
    return rows.with_columns(quoted=quoted).drop("price", "on", "under")


def _best(wanting: pl.DataFrame, quotes: pl.DataFrame, asked: tuple[str, ...]) -> pl.DataFrame:
    contract, day = pl.col("contract").str.to_lowercase(), pl.col("on")
    whose = pl.when(contract == pl.col("under")).then(_OWN).when(contract == "").then(_FOR_ALL)
    early, late = pl.col("valid_from") - day, day - pl.col("valid_to")
    options = wanting.join(quotes, LANE).with_columns(
        whose=whose.otherwise(_ANOTHERS),
        days_off=pl.max_horizontal(early.dt.total_days(), late.dt.total_days(), 0),
    )
    # A quote that has run out yields to one for all that holds, and a newer one replaces an older.
    for rank in (
        pl.col("whose") == _ANOTHERS, pl.col("days_off"), pl.col("whose"), pl.col("fit"),
        -pl.col("valid_from").cast(pl.Int32).fill_null(0),
    ):  # fmt: skip
        options = options.filter(rank == rank.min().over(asked))
    return options.sort("file", "row")


def _doubts(best: pl.DataFrame, asked: tuple[str, ...], sizes_differ: bool) -> list[Problem]:
    price, problems = pl.col("price"), list[Problem]()

    def doubt(condition: pl.Expr, fault: str, remedy: str) -> None:
        rows = best.filter(condition)
        types = listing(rows["box_type"].unique().sort())
        problems.extend(doubt_at(rows, None, fault.replace("TYPES", types), remedy))

    doubt(
        price.n_unique().over(asked) > 1,
        "a lane has several prices for one type, and their mean is used",
        "Keep one, or tell them apart by contract or valid_from.",
    )
    doubt(
        pl.col("days_off") > 0,
        "no price holds on the day of some bookings, so this one, the nearest in time, is used",
        "If it should not be, delete it.",
    )
    doubt(
        (pl.col("whose") == _ANOTHERS) & (pl.col("under") != ""),
        "the price of one contract is used for the bookings of another",
        "Add a row for theirs, or one with no contract.",
    )
    doubt(
        pl.col("fit") == BY_LENGTH,
        "the price for a box of the same length is used for TYPES",
        "If that is wrong, give the type a price of its own.",
    )
    doubt(
        (pl.col("fit") == ANY_TYPE) & ~pl.col("is_by_length") & sizes_differ,
        "the price names no size, and is used for a box of TYPES",
        "Give each size its price, or head the column 'rate per TEU'.",
    )
    return problems
