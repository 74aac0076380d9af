"""Two dated plans side by side, which `compare` does not take: their costs, and the boxes ordered."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from linerplan.errors import refuse
from linerplan.files.atomic import Value
from linerplan.report.comparison import change_columns
from linerplan.report.dated_tables import costs, dated_digest
from linerplan.report.tables import Column, Digest, Table
from linerplan.repositioner.types import DatedPlan, Order, Shortage

Totals = Mapping[tuple[Value, ...], float]


def _rows(a: Totals, b: Totals) -> list[list[Value]]:
    pairs = {key: (a.get(key, 0), b.get(key, 0)) for key in (*a, *b)}
    return [[*key, x, y, round(y - x, 6)] for key, (x, y) in pairs.items() if x or y]


def _boxes(plan: DatedPlan, by: Sequence[str]) -> Totals:
    """The boxes ordered, with those that are short as one more action."""
    totals = defaultdict[tuple[Value, ...], float](float)
    entries: list[Order | Shortage] = [*plan.orders, *plan.shortages]
    for entry in entries:
        totals[tuple(getattr(entry, name, "short") for name in by)] += entry.volume
    return totals


def _tables(a: DatedPlan, b: DatedPlan) -> Iterator[Table]:
    lines: list[Totals] = [
        {(line,): float(x or 0) for line, x in costs(plan).rows} for plan in (a, b)
    ]
    columns = [Column("line", label=a.currency), *change_columns("", "money")]
    note = "These are costs, so a negative change is a saving."
    yield Table("costs", "Costs", columns, _rows(*lines), note, ends_in_total=True)
    boxes = change_columns("", "amount", "Boxes")
    rows = _rows(_boxes(a, ["action"]), _boxes(b, ["action"]))
    yield Table("totals", "Boxes ordered, and short", [Column("action"), *boxes], rows)
    by = [Column("port", label="Place"), Column("action"), Column("box_type", label="Type")]
    rows = _rows(*(_boxes(plan, [column.name for column in by]) for plan in (a, b)))
    yield Table(
        "port_changes", "Changes by place", [*by, *boxes], [row for row in rows if row[-1]],
        if_empty="Each place has the same totals.",
    ).largest("change")  # fmt: skip


def dated_comparison(a: DatedPlan, b: DatedPlan) -> Digest:
    if a.currency != b.currency:
        fault = f"A is in {a.currency} and B in {b.currency}, and no money is exchanged"
        raise refuse(fault, "Compare runs in one currency.")
    change, sides = round(b.cost - a.cost), {"A": a, "B": b}
    by = f"{abs(change):,} {a.currency} {'more' if change > 0 else 'less'} than"
    facts = [
        (side, f"{plan.case}. {digest.headline}; {dict(digest.facts)['Status']}")
        for side, plan in sides.items()
        for digest in [dated_digest(plan)]
    ]
    facts += [(f"Changes in {s}", "; ".join(p.changes)) for s, p in sides.items() if p.changes]
    warnings = [f"{side}: {text}" for side, plan in sides.items() for text in plan.warnings]
    if (a.start_date, a.horizon_days) != (b.start_date, b.horizon_days):
        warnings.insert(0, "The plans cover different days, so their costs are not like for like.")
    headline = f"B costs {by if change else 'the same as'} A"
    return Digest("Comparison", headline, facts, list(_tables(a, b)), warnings)
