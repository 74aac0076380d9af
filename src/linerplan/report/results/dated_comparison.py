"""Two dated plans side by side, which `compare` does not take: their costs, and the boxes ordered."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from linerplan.errors import refuse
from linerplan.files.output.atomic import Value
from linerplan.plan.result import Result
from linerplan.report.presentation import Presentation
from linerplan.report.results.comparison import change_columns
from linerplan.report.results.dated_plan import DATED_PLAN, costs
from linerplan.report.tables import ALL_ROWS, Column, Digest, Table, summary_table
from linerplan.repositioner.types import DatedPlan, Order, Shortage

Totals = Mapping[tuple[Value, ...], float]
Row = dict[str, Value]
"""What it is about, and then `a`, `b` and `change`."""

_BY_PLACE = [Column("port", label="Place"), Column("action"), Column("box_type", label="Type")]
_BOXES = change_columns("", "amount", "Boxes")


@dataclass(frozen=True, kw_only=True)
class DatedComparison(Result):
    """Every change is B less A."""

    currency: str
    cost_change: float
    a: DatedPlan
    b: DatedPlan
    costs: tuple[Row, ...]
    totals: tuple[Row, ...]
    port_changes: tuple[Row, ...]


def compare_dated(a: DatedPlan, b: DatedPlan) -> DatedComparison:
    if a.currency != b.currency:
        fault = f"A is in {a.currency} and B in {b.currency}, and no money is exchanged"
        raise refuse(fault, "Compare runs in one currency.")
    warnings = [f"{side}: {text}" for side, plan in (("A", a), ("B", b)) for text in plan.warnings]
    if (a.start_date, a.horizon_days) != (b.start_date, b.horizon_days):
        warnings.insert(0, "The plans cover different days, so their costs are not like for like.")
    place = [column.name for column in _BY_PLACE]
    by_place = _rows(place, _boxes(a, place), _boxes(b, place))
    return DatedComparison(
        currency=a.currency, cost_change=round(b.cost - a.cost, 6), a=a, b=b,
        costs=_rows(["line"], _costs(a), _costs(b)),
        totals=_rows(["action"], _boxes(a, ["action"]), _boxes(b, ["action"])),
        port_changes=tuple(row for row in by_place if row["change"]),
        warnings=tuple(warnings),
    )  # fmt: skip


def _rows(names: Sequence[str], a: Totals, b: Totals) -> tuple[Row, ...]:
    pairs = {key: (a.get(key, 0), b.get(key, 0)) for key in (*a, *b)}
    return tuple(
        dict(zip(names, key, strict=True)) | {"a": x, "b": y, "change": round(y - x, 6)}
        for key, (x, y) in pairs.items()
        if x or y
    )


def _costs(plan: DatedPlan) -> Totals:
    return {(line,): float(amount or 0) for line, amount in costs(plan).rows}


def _boxes(plan: DatedPlan, by: Sequence[str]) -> Totals:
    """The boxes ordered, with those that are short as one more action."""
    totals = defaultdict[tuple[Value, ...], float](float)
    entries: list[Order | Shortage] = [*plan.orders, *plan.shortages]
    for entry in entries:
        totals[tuple(getattr(entry, name, "short") for name in by)] += entry.volume
    return totals


def _cells(rows: Sequence[Row]) -> list[list[Value]]:
    return [list(row.values()) for row in rows]


def _cost_changes(comparison: DatedComparison) -> Table:
    columns = [Column("line", label=comparison.currency), *change_columns("", "money")]
    rows, note = _cells(comparison.costs), "These are costs, so a negative change is a saving."
    return Table("costs", "Costs", columns, rows, note, ends_in_total=True, overview_rows=ALL_ROWS)


def _totals(comparison: DatedComparison) -> Table:
    columns = [Column("action"), *_BOXES]
    return Table("totals", "Boxes ordered, and short", columns, _cells(comparison.totals))


def _port_changes(comparison: DatedComparison) -> Table:
    return Table(
        "port_changes", "Changes by place", [*_BY_PLACE, *_BOXES], _cells(comparison.port_changes),
        if_empty="Each place has the same totals.", terminal_rows=8,
    ).largest("change")  # fmt: skip


_TABLES = {"costs": _cost_changes, "totals": _totals, "port_changes": _port_changes}


def _digest(comparison: DatedComparison, width: int) -> Digest:
    change, sides = round(comparison.cost_change), {"A": comparison.a, "B": comparison.b}
    by = f"{abs(change):,} {comparison.currency} {'more' if change > 0 else 'less'} than"
    facts = [
        (side, f"{plan.case}. {digest.headline}; {dict(digest.facts)['Status']}")
        for side, plan in sides.items()
        for digest in [DATED_PLAN.digest(plan, width)]
    ]
    facts += [(f"Changes in {s}", "; ".join(p.changes)) for s, p in sides.items() if p.changes]
    headline = f"B costs {by if change else 'the same as'} A"
    return Digest("Comparison", headline, facts, [make(comparison) for make in _TABLES.values()])


def _summary(comparison: DatedComparison) -> Table:
    return summary_table([
        ["a", comparison.a.case], ["b", comparison.b.case], ["currency", comparison.currency],
        ["cost_change", comparison.cost_change],
    ])  # fmt: skip


DATED_COMPARISON = Presentation[DatedComparison](
    tables={"summary": _summary, **_TABLES}, digest=_digest, is_weekly=False
)
