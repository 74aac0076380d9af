"""A dated plan for empties: its orders, shortages, stocks and costs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta

from linerplan.case.days import day_text
from linerplan.case.schema import Case
from linerplan.errors import figure
from linerplan.files.output.atomic import Value
from linerplan.report.columns import GAP, PORT, TO, TYPE, coded, fields_of, slots
from linerplan.report.presentation import Presentation, View
from linerplan.report.tables import ALL_ROWS, Block, Column, Digest, Table, summary_table
from linerplan.repositioner.types import DatedPlan, Order

_DATE, _PLACE = Column("date", "date"), replace(PORT, label="Place")
_BOXES, _ACTION = Column("volume", "amount", "Boxes"), coded("action")
_VOYAGE = Column("voyage")
"""Only in the tables of a plan whose voyages have numbers."""
_ACTIONS = {
    "load": "loaded",
    "discharge": "discharged",
    "send": "sent by link",
    "lease": "leased",
    "offhire": "off-hired",
}
_COSTS = {"Offhire": "Off-hire", "Safety": "Below safety stock", "Overflow": "Above maximum stock"}


def _amounts(*names: str) -> list[Column]:
    return [Column(name, "amount", unit="boxes") for name in names]


def day_of(plan: DatedPlan, days: int) -> date:
    return date.fromisoformat(plan.start_date) + timedelta(days=days)


def orders(plan: DatedPlan, rows: Sequence[Order]) -> Table:
    has_numbers = any(call.voyage for call in plan.calls)
    columns = [
        _DATE, _PLACE, _ACTION, _BOXES, TYPE, Column("ship"), *[_VOYAGE] * has_numbers, TO,
        Column("link_name", label="By", title="By link"), Column("arrives", "date"),
    ]  # fmt: skip
    return Table("orders", "Orders", columns, fields_of(rows, columns), spare=("arrives", "voyage"))


def next_orders(plan: DatedPlan) -> Table:
    rows = [order for order in plan.orders if order.date < str(day_of(plan, 7))]
    return replace(
        orders(plan, rows).keep(), name="next_orders", title="Orders for the next seven days",
        if_empty="There is nothing to order in the next seven days.",
        terminal_rows=60, overview_rows=12, page_rows=60, is_wide=True,
    )  # fmt: skip


def shortages(plan: DatedPlan) -> Table:
    columns = [
        replace(_DATE, label="From"), Column("until", "date"), _PLACE, TYPE, _BOXES,
        coded("cause"), Column("detail", label="Why", holds="text with ports"),
    ]  # fmt: skip
    return Table(
        "shortages", "Shortages to come", columns, fields_of(plan.shortages, columns),
        if_empty="No place runs short.", terminal_rows=15, overview_rows=8, is_wide=True,
    )  # fmt: skip


def order_changes(plan: DatedPlan) -> Table:
    columns = [
        _DATE, _PLACE, _ACTION, TYPE, Column("ship"), TO, *_amounts("before"),
        replace(_BOXES, label="Now", unit="boxes"), Column("date_before", "date", "Was on"), Column("reason"),
    ]  # fmt: skip
    rows = fields_of(plan.order_changes or (), columns)
    return Table(
        "order_changes", "Changed orders", columns, rows, if_empty="No order has changed.",
        spare=("reason", "date_before"), terminal_rows=20, is_wide=True,
    )  # fmt: skip


def _cost_in_words(line: str) -> str:
    return _COSTS.get(line, line)


def costs(plan: DatedPlan) -> Table:
    lines = plan.costs.lines() | {"total": plan.cost}
    columns = [
        Column("line", title="Item", words=_cost_in_words),
        Column("amount", "money", plan.currency, "Cost", "{currency}"),
    ]
    rows: list[list[Value]] = [[name.capitalize(), amount] for name, amount in lines.items()]
    title = f"Costs over {plan.horizon_days} days"
    return Table("costs", title, columns, rows, ends_in_total=True, overview_rows=ALL_ROWS)


def load_lists(plan: DatedPlan) -> Table:
    lifts: dict[tuple[object, ...], float] = defaultdict(float)
    for order in plan.orders:
        lifts[order.call, order.box_type, order.action] += order.volume

    has_numbers = any(call.voyage for call in plan.calls)

    def rows() -> Iterator[list[Value]]:
        for number, call in enumerate(plan.calls):
            listed: list[list[Value]] = []
            for kind, leaving in zip(plan.box_types, call.aboard, strict=True):
                off, on = lifts[number, kind, "discharge"], lifts[number, kind, "load"]
                if off or leaving:
                    listed.append([kind, round(leaving - on + off, 6), off, on, leaving])
            for boxes in listed or [[None, 0, 0, 0, 0]]:
                named = [call.ship, *[call.voyage] * has_numbers, call.date, call.port]
                yield [*named, *boxes, call.slots, call.room]

    columns = [
        Column("ship"), *[_VOYAGE] * has_numbers, _DATE, PORT, TYPE,
        *_amounts("arrives_with", "discharge", "load", "leaves_with"), slots("slots_taken"), slots("room"),
    ]  # fmt: skip
    note = f"Empties by call and type. Slots taken and room are in {plan.unit}, for all types together."
    return Table("load_lists", "Load lists", columns, list(rows()), note)


def stocks(plan: DatedPlan) -> Table:
    amounts = _amounts("need", "short", "returns", "stock", "safety_stock", "max_stock")
    columns = [_DATE, _PLACE, TYPE, *amounts]
    return Table(
        "stocks", "Stocks", columns, fields_of(plan.stocks, columns), "The stock is that night's."
    )


def _proof(plan: DatedPlan) -> str:
    if plan.status == "optimal":
        return f"optimal, proven within 0.01% (bound {plan.bound:,.0f}, gap {plan.gap:.4%})"
    return f"feasible; no plan costs less than {plan.bound:,.0f} (gap {plan.gap:.2%})"


def _facts(plan: DatedPlan) -> Iterator[tuple[str, str]]:
    need, short = sum(x.need for x in plan.stocks), sum(x.short for x in plan.stocks)
    if plan.shortages:
        first = plan.shortages[0]
        when = day_text(date.fromisoformat(first.date))
        share = Column("", "share").show(short / need)
        yield (
            "Short",
            f"{figure(short)} of {figure(need)} boxes ({share}), first at {first.port} on {when}",
        )
    else:
        yield "Short", f"none of {figure(need)} boxes"
    totals = {name: sum(x.volume for x in plan.orders if x.action == name) for name in _ACTIONS}
    moved = ", ".join(
        f"{figure(boxes)} {_ACTIONS[name]}" for name, boxes in totals.items() if boxes
    )
    if afloat := sum(sum(x.aboard) for x in {call.ship: call for call in plan.calls}.values()):
        moved += f"{'; ' * bool(moved)}{figure(afloat)} still aboard at the end"
    yield "Boxes", moved or "none is moved, leased or off-hired"
    yield "Status", _proof(plan)
    if plan.order_changes is not None:
        kept = f"keeping the others adds {plan.cost_of_keeping or 0:,.0f} {plan.currency}"
        yield "Previous plan", f"orders changed: {len(plan.order_changes):,}; {kept}"


def _digest(plan: DatedPlan, _width: int) -> Digest:
    span = f"{day_text(day_of(plan, 0))} to {day_text(day_of(plan, plan.horizon_days - 1))}"
    changed = [] if plan.order_changes is None else [order_changes(plan).keep()]
    short = shortages(plan).keep("date", "until", "port", "box_type", "volume", "detail")
    return Digest(
        plan.case,
        f"Empties cost {plan.cost:,.0f} {plan.currency} over {plan.horizon_days} days",
        [*_facts(plan), ("Horizon", span)],
        [next_orders(plan), short, *changed, costs(plan)],
        figures=[
            (Column("cost", "money", unit="{currency}"), plan.cost),
            (Column("bound", "money", title="Lower bound", unit="{currency}"), plan.bound),
            (GAP, plan.gap),
        ],
    )


def _summary(plan: DatedPlan) -> Table:
    figures = ("case", "start_date", "horizon_days", "status", "cost", "bound", "gap", "currency")
    summary: list[list[Value]] = [[name, getattr(plan, name)] for name in figures]
    summary += [[label.casefold(), fact] for label, fact in _facts(plan) if label != "Status"]
    return summary_table(summary, "exact")


def _page(plan: DatedPlan, digest: Digest) -> list[Block]:
    from linerplan.report.charts.stocks import stock_figures

    return [*digest.tables[:-1], *stock_figures(plan), digest.tables[-1]]


def _view(plan: DatedPlan, view: View, case: Case | None) -> View:
    from linerplan.report.charts.atlas import dated_atlas

    return view if case is None else view.amended(atlas=dated_atlas(plan, case))


DATED_PLAN = Presentation[DatedPlan](
    tables={
        "summary": _summary,
        "orders": lambda plan: orders(plan, plan.orders),
        "shortages": shortages,
        "order_changes": lambda plan: None if plan.order_changes is None else order_changes(plan),
        "load_lists": load_lists,
        "stocks": stocks,
        "costs": costs,
    },
    digest=_digest,
    page=_page,
    view=_view,
    ports=lambda plan: {row.port for rows in (plan.stocks, plan.calls) for row in rows},
    is_weekly=False,
)
