"""A doubt about some cells of one column, and how doubts become warnings."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from linerplan.case.columns import Row
from linerplan.case.schema import Case
from linerplan.case.usual import Slip
from linerplan.errors import Problem, figure, likewise


@dataclass(frozen=True)
class Doubt:
    """The rows whose figures in one column are odd for one reason."""

    table: str
    column: str
    rows: Sequence[Any]
    fault: Callable[[Any], str]
    """What is odd about a row. Only the first of what may be a million is put into words."""
    remedy: str
    slip: Slip | None = None


def as_warnings(
    case: Case, doubts: Iterable[Doubt], told: Iterable[Doubt] = ()
) -> Iterator[Problem]:
    """A warning for each column and cause."""
    merged: dict[object, Doubt] = {}
    for number, doubt in enumerate(_each_cell_once(doubts, told)):
        key = (doubt.table, doubt.column, doubt.slip or number)
        earlier = merged.get(key)
        merged[key] = replace(earlier, rows=[*earlier.rows, *doubt.rows]) if earlier else doubt
    for doubt in merged.values():
        first, *others = doubt.rows
        fault = doubt.fault(first) + likewise(row.row for row in others)
        row = first if isinstance(first, Row) else None  # The settings keep no row numbers.
        yield case.problem(doubt.table, row, doubt.column, fault, doubt.remedy, is_error=False)


def _each_cell_once(doubts: Iterable[Doubt], told: Iterable[Doubt]) -> Iterator[Doubt]:
    """The doubts without the cells that an earlier one, or one `told` elsewhere, covers."""
    covered: dict[tuple[str, str], set[int]] = {}
    for doubt in told:
        covered.setdefault((doubt.table, doubt.column), set()).update(map(id, doubt.rows))
    for doubt in doubts:
        seen = covered.setdefault((doubt.table, doubt.column), set())
        if rows := [row for row in doubt.rows if id(row) not in seen]:
            seen.update(map(id, rows))
            yield replace(doubt, rows=rows)


def exact(value: float) -> str:
    """As `figure`, but a small one keeps its digits."""
    return f"{value:.3g}" if 0 < abs(value) < 1 else figure(value)


def rough(value: float, digits: int = 2) -> str:
    return exact(float(f"{value:.{digits}g}"))


def span_text(low: float, high: float) -> str:
    return f"{rough(low, 3)} to {rough(high, 3)}"
