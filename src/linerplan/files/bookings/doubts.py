"""What is odd in the bookings that are used. Each function is one rule."""

from collections.abc import Iterator

import polars as pl

from linerplan.case.schema import TABLES
from linerplan.errors import Problem, figure, listing
from linerplan.files.bookings.boxes import is_in
from linerplan.files.bookings.tally import LANE, doubt_at, used

_FAR = 8
"""How many times a figure must be above or below its lane's median for a digit to be in doubt."""
_HUGE_BOOKING = 1_000
_MONEY, _TONNES = pl.col("money"), pl.col("tonnes")
_COUNTED = "Its boxes count, at the mean of their lane."


def without_bad_figures(rows: pl.DataFrame, currency: str, problems: list[Problem]) -> pl.DataFrame:
    """The boxes were shipped all the same, so only the figure is dropped."""
    in_other_currency = used(rows).filter(_MONEY.is_not_null(), ~is_in(currency))
    sums = in_other_currency.group_by("currency").agg(_MONEY.sum()).sort("currency")
    amounts = listing(f"{figure(money)} {name}" for name, money in sums.iter_rows())
    fault = f"money in another currency than {currency} is not used: {amounts} in all"
    problems += doubt_at(
        in_other_currency, "rate", fault, f"{_COUNTED} Convert it, or set the case's currency."
    )
    is_a_weight = (_TONNES / pl.col("boxes")).is_between(
        0.01, TABLES["demand"].columns["weight"].high
    )
    is_bad = {
        "rate": (pl.col("has_bad_money") & _MONEY.is_null()) | (_MONEY < 0),
        "weight": (pl.col("has_bad_tonnes") & _TONNES.is_null()) | ~is_a_weight,
    }
    for name, condition in is_bad.items():
        limit = "of 0 or more" if name == "rate" else "that a box could weigh"
        fault = f"the {name} is not a number {limit}, and is not used"
        problems += doubt_at(used(rows).filter(condition), name, fault, _COUNTED)
    return rows.with_columns(
        money=pl.when(is_in(currency) & (_MONEY >= 0)).then(_MONEY),
        tonnes=pl.when(is_a_weight).then(_TONNES),
    )


def doubts_of(rows: pl.DataFrame) -> Iterator[Problem]:
    for rule in (
        _rates_make_the_totals,
        _rates_are_not_zero,
        _figures_fit_their_lane,
        _files_do_not_overlap,
    ):
        yield from rule(rows)


def _rates_make_the_totals(rows: pl.DataFrame) -> Iterator[Problem]:
    differing = rows.filter((pl.col("billed") - _MONEY).abs() > 1 + 0.005 * _MONEY)
    sums = list(map(figure, differing.select("money", "billed").sum().row(0)))
    fault = f"the rates are used, and come to {sums[0]} where the totals beside them have {sums[1]}"
    remedy = "If the totals include surcharges, pass over the rate in the table headers."
    yield from doubt_at(differing, "total_freight", fault, remedy)


def _rates_are_not_zero(rows: pl.DataFrame) -> Iterator[Problem]:
    fault = "a rate of 0 is taken as free, and lowers the mean of its lane"
    yield from doubt_at(
        rows.filter(_MONEY == 0), "rate", fault, "If it is not known, leave it blank."
    )


def _figures_fit_their_lane(rows: pl.DataFrame) -> Iterator[Problem]:
    boxes = pl.col("boxes")
    remedy = "It is used as it is. Look for a lost digit, a total or another unit."
    for name, value in (("rate", _MONEY / boxes), ("weight", _TONNES / boxes)):
        given = rows.filter(value > 0).with_columns(own=value, usual=value.median().over(LANE))
        ratio = pl.col("own") / pl.col("usual")
        if not (odd := given.filter((ratio > _FAR) | (ratio < 1 / _FAR))).is_empty():
            fault = f"a {name} of {figure(odd['own'][0])} a box is far from its lane's usual {figure(odd['usual'][0])}"
            yield from doubt_at(odd, name, fault, remedy)
    odd = rows.filter(boxes > _HUGE_BOOKING, boxes > _FAR**2 * boxes.median())
    yield from doubt_at(odd, "volume", "the row has far more boxes than the others", remedy)


def _files_do_not_overlap(rows: pl.DataFrame) -> Iterator[Problem]:
    """With no references, rows that are alike in every way show it, if a whole day of a file has them."""
    if rows["file"].n_unique() < 2:
        return
    alike = ("booking", "day", *LANE, "boxes", "money")
    again = pl.col("file") != pl.col("file").first().over(alike)
    is_named = pl.col("booking") != ""
    rows = rows.with_columns(again=again)
    repeats = rows.filter(pl.col("again") & (is_named | pl.col("again").all().over("file", "day")))
    fault = "the booking is in an earlier file too, and counts twice"
    yield from doubt_at(repeats, None, fault, "If the exports overlap, delete the repeats.")
