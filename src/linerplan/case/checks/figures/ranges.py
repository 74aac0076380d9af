"""Each column's figures against the range that the schema declares for it."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import Any

from linerplan.case.checks.figures.causes import Expected, by_slip, cause_text
from linerplan.case.checks.figures.doubt import Doubt, as_warnings, exact, span_text
from linerplan.case.checks.figures.scale import Scale, scale_of
from linerplan.case.columns import Column
from linerplan.case.schema import SETTINGS, TABLES, Case
from linerplan.case.usual import Slip, Usual
from linerplan.errors import Problem

_APART = 7
"""A figure just outside the range is doubted if it is this many times all those inside it."""
_NINES = re.compile(r"-?9{2,}(\.9+)?")
_UNIT_SHOWN = ("metres", "knots", "tonnes", "hours", "days", "nautical miles")


@dataclass(frozen=True)
class ColumnFigures:
    """The cells of one column, with its usual range in the case's currency and unit."""

    table: str
    column: Column
    usual: Usual
    scale: Scale
    rows: Sequence[Any]

    @property
    def low(self) -> float:
        return self.usual.low * self.scale.factor

    @property
    def high(self) -> float:
        return self.usual.high * self.scale.factor

    @cached_property
    def counts(self) -> Counter[float]:
        """The rows of each figure. A long table has far fewer figures than rows."""
        counts = Counter(map(attrgetter(self.column.name), self.rows))
        del counts[None]
        return counts

    @cached_property
    def ordinary(self) -> list[float]:
        """The sizes of the figures within the range, in order, if two rows or more have one."""
        low, high = self.low, self.high
        inside = [value for value in self.counts if value and low <= value <= high]
        return sorted(map(abs, inside)) if sum(map(self.counts.__getitem__, inside)) > 1 else []

    def bounds(self) -> tuple[float, float]:
        """Outside these, a figure other than 0 is doubted."""
        far, slack = self.usual.far, self.scale.slack
        least, most = self.low / far, self.high * far
        if self.ordinary:
            least = max(least, min(self.low, self.ordinary[0] / _APART))
            most = min(most, max(self.high, self.ordinary[-1] * _APART))
        return self.low * far * slack if self.low < 0 else least / slack, most * slack

    def rows_with(self, values: set[float]) -> list[Any]:
        cell = attrgetter(self.column.name)
        return [row for row in self.rows if cell(row) in values] if values else []

    def shown(self, row: Any) -> str:
        unit = self.column.unit
        return exact(getattr(row, self.column.name)) + f" {unit}" * (unit in _UNIT_SHOWN)

    def doubt(self, rows: Sequence[Any], fault: str, slip: Slip | None, remedy: str) -> Doubt:
        name = self.column.name

        def worded(row: Any) -> str:
            return f"{self.shown(row)} is {fault}{cause_text(row, name, slip)}"

        return Doubt(self.table, name, rows, worded, remedy, slip)


def figures_are_possible(case: Case) -> Iterator[Problem]:
    """The limits that hold for every case, since ships and boxes are the same in a made-up world."""
    return as_warnings(case, impossible_figures(case))


def impossible_figures(case: Case) -> Iterator[Doubt]:
    for table, column, usual, rows in _declared(case):
        if usual.limit:
            figures = ColumnFigures(table, column, usual, Scale(), rows)
            beyond = {value for value in figures.counts if value > usual.limit.most}
            yield from _explained(figures, beyond, usual.limit.beyond)


def unusual_figures(case: Case) -> Iterator[Doubt]:
    for table, column, usual, rows in _declared(case):
        if scale := scale_of(column, case.settings):
            yield from strays(ColumnFigures(table, column, usual, scale, rows))


def strays(figures: ColumnFigures) -> Iterator[Doubt]:
    yield from _zeros(figures)
    least, most = figures.bounds()
    yield from _explained(figures, {x for x in figures.counts if x and x < least}, "far too low")
    yield from _explained(figures, {x for x in figures.counts if x > most}, "far too high")


def _declared(case: Case) -> Iterator[tuple[str, Column, Usual, Sequence[Any]]]:
    for name, table in TABLES.items():
        rows: Sequence[Any] = (case.settings,) if name == "settings" else getattr(case, name)
        for column in (SETTINGS if name == "settings" else table.columns).values():
            if column.usual and rows:
                is_for_ships = name == "ports" and column.name in ("draft", "stay_hours")
                judged = [x for x in rows if x.kind == "port"] if is_for_ships else rows
                yield name, column, column.usual, judged


def _zeros(figures: ColumnFigures) -> Iterator[Doubt]:
    zero, column = figures.usual.zero, figures.column
    if 0 in figures.counts and (zero == "never" or (zero == "odd" and len(figures.counts) > 1)):
        taken = "what this cell or a blank gives" if column.default == 0 else "taken as typed"
        fault = f"{taken}, where {_usual_text(figures)}, and looks like a figure that was not known"
        yield figures.doubt(figures.rows_with({0}), fault, None, _if_unknown(column))


def _explained(figures: ColumnFigures, values: set[float], fault: str) -> Iterator[Doubt]:
    """A doubt for each likely cause of these figures."""
    if not values:
        return
    column, fault = figures.column, f"{fault}, where {_usual_text(figures)}"
    nines = {value for value in values if _NINES.fullmatch(f"{value:.12g}")}
    if nines:
        stand_in = f"{fault}, and looks like a stand-in for a figure that was not known"
        yield figures.doubt(figures.rows_with(nines), stand_in, None, _if_unknown(column))
    # Where no figure of a column is ordinary, the fault may lie with the currency.
    is_all_money = column.unit == "money" and not figures.ordinary
    currency = " If the money is in another currency, set currency." * is_all_money
    for slip, rows in _by_cause(figures, figures.rows_with(values - nines)):
        remedy = slip.remedy if slip else f"Check it, and give it in {column.full_unit}."
        remedy += "" if slip in figures.usual.slips else currency
        yield figures.doubt(rows, fault, slip, remedy.format(name=column.name))


def _by_cause(
    figures: ColumnFigures, rows: Sequence[Any]
) -> Iterator[tuple[Slip | None, Sequence[Any]]]:
    # Where the range starts at 0, a hundredth of its top stands for the smallest common figure.
    least = figures.low if figures.low > 0 else figures.high / 100
    typical = math.sqrt(least * figures.high)
    if ordinary := figures.ordinary:
        least, typical = min(least, ordinary[0]), ordinary[len(ordinary) // 2]
    expected = Expected(least, typical, figures.high, is_vague=True)
    return by_slip(rows, figures.column.name, figures.usual.slips, lambda _: expected)


def _usual_text(figures: ColumnFigures) -> str:
    return f"{span_text(figures.low, figures.high)} is usual"


def _if_unknown(column: Column) -> str:
    if column.required or column.default == 0:
        return "Give the figure, or an estimate."
    return f"Give the figure, or leave it blank ({column.if_blank})."
