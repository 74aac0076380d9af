"""From shipments over a span of weeks to the demand of one week."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from statistics import median

import polars as pl

from linerplan.case.days import day_text, monday_of
from linerplan.case.schema import Lane
from linerplan.errors import Problem, figure
from linerplan.files.bookings.tally import LANE, doubt_at

_LONG_GAP = timedelta(weeks=4)
_MONDAY = pl.col("day").dt.truncate("1w")


@dataclass(frozen=True)
class WholeWeeks:
    """Whole weeks, from a Monday to a Sunday."""

    first: date
    last: date

    @classmethod
    def around(cls, first: date, last: date) -> "WholeWeeks":
        return cls(monday_of(first), monday_of(last) + timedelta(days=6))

    @property
    def weeks(self) -> int:
        return (self.last - self.first).days // 7 + 1


def lanes_of(rows: pl.DataFrame, span: WholeWeeks, *, by_contract: bool) -> list[Lane]:
    """A week with no booking counts as 0. Rates and weights are means over the boxes that have one."""
    keys = [*LANE, *["contract"] * by_contract]
    boxes, money = pl.col("boxes"), pl.coalesce("money", "quoted")
    if by_contract:  # A case takes no heed of capitals in a name.
        contract = pl.col("contract")
        rows = rows.with_columns(contract.first().over(contract.str.to_lowercase()))
    weeks = rows.group_by(*keys, _MONDAY).agg(
        boxes.sum(), money=money.sum(), tonnes=pl.col("tonnes").sum(),
        priced=boxes.filter(money.is_not_null()).sum(),
        weighed=boxes.filter(pl.col("tonnes").is_not_null()).sum(),
    )  # fmt: skip
    mean = boxes.sum() / span.weeks
    squares = ((boxes - mean) ** 2).sum() + (span.weeks - pl.len()) * mean**2
    lanes = weeks.group_by(keys).agg(
        volume=mean, volume_sd=(squares / max(span.weeks - 1, 1)).sqrt(),
        rate=(pl.col("money").sum() / pl.col("priced").sum()).fill_nan(None),
        weight=(pl.col("tonnes").sum() / pl.col("weighed").sum()).fill_nan(None),
    )  # fmt: skip
    lanes = lanes.with_columns(pl.col(pl.Float64).round(2), pl.col(pl.String).replace("", None))
    return [Lane(**lane) for lane in lanes.sort(keys).iter_rows(named=True)]


def span_doubts(rows: pl.DataFrame, span: WholeWeeks) -> Iterator[Problem]:
    days: dict[date, float] = dict(rows.group_by("day").agg(pl.col("boxes").sum()).iter_rows())
    weeks = dict.fromkeys(sorted(map(monday_of, days)), 0.0)
    for day, boxes in days.items():
        weeks[monday_of(day)] += boxes
    yield from _gaps(rows, list(weeks))
    if span.weeks == 1:
        fault = "the bookings are all in one week, which may not be a whole or a usual one"
        yield Problem(fault, "Export more weeks, for a mean and its deviation.", is_error=False)
    elif len(weeks) > 1:
        yield from _cut_short(days, weeks, span, has_days=not rows["is_week"].any())


def _gaps(rows: pl.DataFrame, mondays: list[date]) -> Iterator[Problem]:
    """A slip in one date can stretch the span, and so thin every lane."""
    for before, after in pairwise(mondays):
        if after - before > _LONG_GAP:
            sides = rows.filter(pl.col("day") < after), rows.filter(pl.col("day") >= after)
            fault = (
                f"the {(after - before).days // 7 - 1:,} weeks before {day_text(after)} have no booking, "
                "and lower every mean"
            )
            remedy = "If these rows are misdated or stray, correct them, or give --from and --to."
            yield from doubt_at(min(sides, key=len), "date", fault, remedy)


def _cut_short(
    days: dict[date, float], weeks: dict[date, float], span: WholeWeeks, *, has_days: bool
) -> Iterator[Problem]:
    """A week is light and lacks weekdays on which the others have cargo, or else is very light."""
    first, last = span.first, monday_of(span.last)
    inner = {week: boxes for week, boxes in weeks.items() if week not in (first, last)}
    week = timedelta(days=7)
    for monday, which, lacking, option in (
        (first, "first", range(min(days).weekday()), f"--from {first + week}"),
        (last, "last", range(max(days).weekday() + 1, 7), f"--to {span.last - week}"),
    ):
        others = inner or {other: boxes for other, boxes in weeks.items() if other != monday}
        own, usual = weeks.get(monday, 0.0), median(others.values())
        missed = sum(
            x for day, x in days.items() if monday_of(day) in others and day.weekday() in lacking
        )
        lacks_days = has_days and missed >= 0.1 * sum(others.values())
        if own < (0.9 if lacks_days else 0.5) * usual:
            fault = (
                f"the {which} week, from {day_text(monday)}, looks cut short: it has {figure(own)} "
                f"boxes, where {figure(usual)} are usual"
            )
            yield Problem(fault, f"If it is not whole, leave it out with {option}.", is_error=False)
