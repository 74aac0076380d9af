"""Which slip best explains some odd figures."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from linerplan.case.checks.figures.doubt import rough
from linerplan.case.usual import DIGIT_SLIPS, Slip

_SAMPLE = 200
"""The rows that vote on a slip."""


@dataclass(frozen=True)
class Expected:
    low: float
    typical: float
    high: float
    is_vague: bool = False
    """Whether `typical` is only the middle of a column, and not worked out for the row."""

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high

    def misfit(self, value: float) -> float:
        return abs(math.log(value / self.typical))


def _handicap(slip: Slip, expected: Expected) -> float:
    """Some number of digits explains nearly anything, so it must fit better than a unit to win."""
    if slip not in DIGIT_SLIPS:
        return 0
    two_digits = slip.factor in (0.01, 100)
    return math.log((3 if expected.is_vague else 1.15) * (2 if two_digits else 1))


def mended(row: Any, name: str, slip: Slip) -> float:
    """The figure that was meant, if this was the slip."""
    shares = getattr(row, slip.shared_by) if slip.shared_by else 1
    value: float = getattr(row, name) * slip.factor / shares if shares else math.inf
    return value


def cause_text(row: Any, name: str, slip: Slip | None) -> str:
    """To follow what is odd about the figure."""
    if not slip:
        return ""
    return f", and looks like {slip.looks_like}, which would make it {rough(mended(row, name, slip), 4)}"


def by_slip(
    rows: Sequence[Any], name: str, slips: Sequence[Slip], expect: Callable[[Any], Expected]
) -> Iterator[tuple[Slip | None, Sequence[Any]]]:
    """The rows grouped by their slip, and last those that none explains.

    A column is seldom wrong in many ways, so the slip that explains most takes all that it can.
    """

    def explains(slip: Slip, row: Any) -> bool:
        return expect(row).holds(abs(mended(row, name, slip)))

    def misfit(slip: Slip, row: Any) -> float:
        return expect(row).misfit(abs(mended(row, name, slip))) + _handicap(slip, expect(row))

    def support(slip: Slip) -> tuple[int, float]:
        fitting = [row for row in rows[:_SAMPLE] if explains(slip, row)]
        return len(fitting), -sum(misfit(slip, row) for row in fitting)

    untried = [*slips, *DIGIT_SLIPS]
    while rows and untried and support(best := max(untried, key=support))[0]:
        untried.remove(best)
        fits = [explains(best, row) for row in rows]
        yield best, [row for row, fit in zip(rows, fits, strict=True) if fit]
        rows = [row for row, fit in zip(rows, fits, strict=True) if not fit]
    if rows:
        yield None, rows
