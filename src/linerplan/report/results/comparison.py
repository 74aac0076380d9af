"""Two weekly plans side by side."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from linerplan.case.schema import Case
from linerplan.errors import listing
from linerplan.files.output.atomic import Value
from linerplan.report.columns import (
    BOXES_WEEKLY,
    FROM,
    GAP,
    MEAN_SPEED,
    NAUTICAL_MILES,
    PORT,
    ROTATION,
    ROUND_TRIP,
    TO,
    TYPE,
    WEEKLY,
    amount_text,
    coded,
    fields_of,
    weekly_money,
)
from linerplan.report.presentation import CHANGES, Presentation, View
from linerplan.report.results.plan.digest import proof
from linerplan.report.tables import (
    ALL_ROWS,
    Block,
    Column,
    Digest,
    Kind,
    Table,
    label_of,
    summary_table,
)
from linerplan.service.rotation import rotation_text
from linerplan.studies.compare.boxes import is_retimed
from linerplan.studies.compare.types import Comparison, LaneChange, Pair, Side

_LANE = [FROM, TO, TYPE, Column("contract"), Column("carrier")]
_MOST_NAMED = 8
_TOTAL_UNITS = {
    "Miles": NAUTICAL_MILES + " a week",
    "Fuel tonnes": "tonnes a week",
    "CO2 tonnes": "tonnes a week",
    **dict.fromkeys(("Services", "Calls", "Ships"), ""),
}
"""The other totals are of boxes."""


def change_columns(
    name: str, kind: Kind, label: str = "", unit: str = "", title: str = ""
) -> list[Column]:
    """A figure in A, in B, and its change."""
    stem, title = f"{name}_" if name else "", title or label
    change = title and f"Change in {title.lower()}"
    return [
        Column(f"{stem}a", kind, f"{label} A".strip(), title and f"{title} in A", unit),
        Column(f"{stem}b", kind, f"{label} B".strip(), title and f"{title} in B", unit),
        Column(f"{stem}change", kind, "Change", change, unit, signed=True),
    ]


def _cells(*pairs: Pair) -> list[Value]:
    return [cell for pair in pairs for cell in (pair.a, pair.b, pair.change)]


def _words(name: str) -> str:
    return label_of(name).replace("Co2", "CO2")


def whole_changes(c: Comparison) -> dict[str, int]:
    """Each line's change in whole money, rounded by largest remainder so that they add up."""
    exact = {_words(name): line.change for name, line in c.lines.items()}
    whole = {name: round(change) for name, change in exact.items()}
    short = round(c.gain) - sum(whole.values())
    step = 1 if short > 0 else -1
    for name in sorted(exact, key=lambda name: step * (whole[name] - exact[name]))[: abs(short)]:
        whole[name] += step
    return whole


def _profit(c: Comparison) -> Table:
    columns = [
        Column("line", label=f"{c.currency} a week", title="Item"),
        *change_columns("", "money", unit=WEEKLY),
    ]
    rows: list[list[Value]] = [[_words(name), *_cells(line)] for name, line in c.lines.items()]
    rows.append(["Profit", c.a.profit, c.b.profit, c.gain])
    note = "Costs are negative, so a positive change is a gain."
    return Table(
        "profit",
        "Profit and its parts",
        columns,
        rows,
        note,
        ends_in_total=True,
        overview_rows=ALL_ROWS,
    )


def _total_in_words(item: str) -> str:
    unit = _TOTAL_UNITS.get(item, BOXES_WEEKLY)
    return f"{item.removesuffix(' tonnes').replace('Miles', 'Distance')} ({unit})" if unit else item


def _totals(c: Comparison) -> Table:
    rows: list[list[Value]] = [[_words(x), *_cells(p)] for x, p in c.totals.items() if p.a or p.b]
    columns = [Column("item", words=_total_in_words), *change_columns("", "amount")]
    return Table("totals", "Ships and boxes", columns, rows)


def _services(c: Comparison, *, changed_only: bool = False) -> Table:
    columns = [
        Column("service"), Column("plan"), coded("change"), Column("vessel"), Column("ships", "amount"),
        MEAN_SPEED, ROUND_TRIP, ROTATION,
    ]  # fmt: skip
    rows: list[list[Value]] = [
        [s.service, side, x.change, s.vessel, s.ships, s.speed, s.distance, rotation_text(s.rotation)]
        for x in c.services
        for side, s in (("A", x.a), ("B", x.b))
        if s and not (changed_only and x.change == "same")
    ]  # fmt: skip
    return Table(
        "service_changes", "Services", columns, rows, if_empty="No service changes.",
        spare=("distance", "speed", "vessel"), terminal_rows=20, overview_rows=12, is_wide=True,
    )  # fmt: skip


def _calls(c: Comparison) -> Table:
    columns = [
        Column("service"), PORT, coded("change"),
        Column("follows_a", label="In A, after", holds="port"), Column("follows_b", label="In B, after", holds="port"),
    ]  # fmt: skip
    return Table("call_changes", "Calls", columns, fields_of(c.calls, columns), terminal_rows=20)


def _lane(x: LaneChange) -> list[Value]:
    return [x.origin, x.destination, x.box_type, x.contract, x.carrier]


def _cargo(c: Comparison) -> Table:
    columns = [*_LANE, *change_columns("volume", "amount", "Boxes", BOXES_WEEKLY, "Volume")]
    columns.append(weekly_money("revenue_change", "Revenue", "Change in revenue", "change"))
    rows = [
        [*_lane(x), *_cells(x.volume), x.revenue.change]
        for x in c.cargo
        if round(x.volume.change, 4) or round(x.revenue.change, 2)
    ]
    return Table(
        "cargo_changes", "Cargo won and lost", columns, rows, if_empty="The same cargo is carried.",
        terminal_rows=12, is_wide=True,
    ).largest("revenue_change")  # fmt: skip


def _transit(c: Comparison) -> Table:
    columns = [*_LANE, *change_columns("days", "decimal", "Days", "days", "Transit")]
    rows = [
        [*_lane(x), *_cells(x.transit_days)]
        for x in c.cargo
        if x.transit_days and is_retimed(x.transit_days)
    ]
    note = "The mean over each lane's boxes, where both plans carry some."
    table = Table("transit_changes", "Transit days", columns, rows, note, terminal_rows=8)
    return table.largest("days_change")


def _empties(c: Comparison) -> Table:
    columns = [FROM, TO, TYPE, *change_columns("volume", "amount", "Boxes", BOXES_WEEKLY, "Volume")]
    rows = [[x.origin, x.destination, x.box_type, *_cells(x.volume)] for x in c.empties]
    table = Table("empty_changes", "Empty moves", columns, rows, terminal_rows=8)
    return table.largest("volume_change")


def _ports(c: Comparison) -> Table:
    columns = [PORT, TYPE, *change_columns("leased", "amount", "Leased", BOXES_WEEKLY)]
    columns += change_columns("stored", "amount", "Stored", BOXES_WEEKLY)
    rows = [[x.port, x.box_type, *_cells(x.leased, x.stored)] for x in c.ports]
    table = Table("port_changes", "Empties leased and stored", columns, rows, terminal_rows=8)
    return table.largest("stored_change").largest("leased_change")


def _links(c: Comparison) -> Table:
    columns = [
        Column("link"), FROM, TO,
        *change_columns("laden", "amount", "Laden", "{slots} a week"),
        *change_columns("empty", "amount", "Empty", "{slots} a week"),
        weekly_money("cost_change", "Cost", "Change in cost", "change"),
    ]  # fmt: skip
    rows = [
        [x.link, x.origin, x.destination, *_cells(x.laden, x.empty), x.cost.change] for x in c.links
    ]
    table = Table(
        "link_changes", f"Links, in {c.unit}", columns, rows,
        spare=("origin", "destination", "empty_a", "laden_a"), terminal_rows=8, is_wide=True,
    )  # fmt: skip
    return table.with_column_if_used(TYPE, [x.box_type for x in c.links]).largest("cost_change")


_DETAILS = {
    "call_changes": _calls,
    "cargo_changes": _cargo,
    "transit_changes": _transit,
    "empty_changes": _empties,
    "port_changes": _ports,
    "link_changes": _links,
}


def _verdict(c: Comparison) -> str:
    poorer, side = ("B", c.b) if c.gain < 0 else ("A", c.a)
    if not c.gain:
        proven = c.a.status == c.b.status == "optimal"
        return "no difference" + ("" if proven else ", but a longer search could find one")
    if side.bound is None:
        return f"not proven: {poorer} has no bound on its profit, so a better plan could overtake"
    if c.within_gaps:
        return (
            f"the difference is within the plans' gaps: {poorer} might yet gain "
            f"{side.bound - side.profit:,.0f}, so neither is shown to be better"
        )
    return f"the difference is beyond the plans' gaps: {poorer} can earn at most {side.bound:,.0f}"


def _described(side: Side, unsaid: Sequence[str]) -> str:
    name = f"{side.name} ({'; '.join(unsaid)})" if unsaid else side.name
    profit = "expected profit" if side.plan.scenarios else "profit"
    return f"{name}: {profit} {side.profit:,.0f}, {proof(side.plan)}"


def _gains(amount: float) -> str:
    return (
        f"{'costs' if amount < 0 else 'gains'} {abs(amount):,.0f}"
        if round(amount)
        else "gains nothing"
    )


def _b_against_a(c: Comparison, unit: str = "") -> str:
    earns = "is expected to earn" if c.b.plan.scenarios else "earns"
    by = f"{abs(round(c.gain)):,} {unit}{'more' if c.gain > 0 else 'less'} than"
    return f"B {earns} {by if round(c.gain) else 'the same as'} A"


def _window_facts(c: Comparison) -> Iterator[tuple[str, str]]:
    if not (lost := c.lost_windows):
        return
    boxes = f"{amount_text(lost.cargo_won)} boxes won and {amount_text(lost.cargo_lost)} lost"
    alone = f"That alone {_gains(lost.gain)}, with {boxes}"
    doubt = (
        ""
        if lost.proven
        else ". Not all these plans are proven, so more time could change every figure"
    )
    yield "Windows", f"B also loses the berth windows of {listing(lost.services)}. {alone}{doubt}"
    yield "In all", f"{_b_against_a(c)}, as in the tables below"
    changed = [(x.a, x.b) for x in c.services if x.a and x.a.service in lost.services]
    if lost.gain_if_kept is not None:
        kept = f"with the other calls' windows as they are, the change {_gains(lost.gain_if_kept)}"
    elif any(b and a and a.ships != b.ships for a, b in changed):
        kept = "they cannot be, in a round trip of more or fewer weeks"
    else:
        kept = "no plan was found that keeps the windows of the other calls"
    yield "If kept", kept


def _effects(c: Comparison) -> Table | None:
    if not (lost := c.lost_windows):
        return None
    rows: list[list[Value]] = [
        ["The change itself, with times free on both sides", lost.gain_of_change],
        [f"Losing the berth windows of {listing(lost.services)}", lost.gain],
        ["Both: B less A", c.gain],
        ["The change, with the other calls' windows kept", lost.gain_if_kept],
    ]
    columns = [Column("effect"), weekly_money("gain", kind="change")]
    return Table("effects", "The change and the lost windows, apart", columns, rows)


def _facts(c: Comparison) -> Iterator[tuple[str, str]]:
    yield from _window_facts(c)
    yield "Verdict", _verdict(c)
    yield "A", _described(c.a, c.a.changes)
    yield "B", _described(c.b, [change for change in c.b.changes if change not in c.changes])
    named = [
        (x.change, f"{x.port} ({x.service})" if len(c.services) > 1 else x.port) for x in c.calls
    ]
    calls = [
        f"{kind} {listing(ports, _MOST_NAMED)}"
        for kind in ("added", "dropped", "moved")
        if (ports := list(dict.fromkeys(port for change, port in named if change == kind)))
    ]
    yield "Calls", "; ".join(calls) or "the same"
    yield "Cargo", f"{amount_text(c.cargo_won)} boxes won, {amount_text(c.cargo_lost)} lost"


def _digest(c: Comparison, _width: int) -> Digest:
    profit, whole = _profit(c), whole_changes(c)
    lines = [[*row[:3], whole[str(row[0])]] for row in profit.rows[:-1] if any(row[1:])]
    tables = [
        replace(profit, rows=[*lines, profit.rows[-1]]),
        _totals(c),
        _services(c, changed_only=True).keep(),
        *(make(c).keep() for make in _DETAILS.values()),
    ]
    headline, apart = _b_against_a(c, f"{c.currency} a week "), []
    if lost := c.lost_windows:
        unit = f" {c.currency} a week" * bool(round(lost.gain_of_change))
        headline = f"The change itself {_gains(lost.gain_of_change)}{unit}"
        headline = headline if lost.proven else f"Not proven: {headline[0].lower()}{headline[1:]}"
        title = "The change itself" + ", not proven" * (not lost.proven)
        apart = [(weekly_money("itself", title=title, kind="change"), lost.gain_of_change)]
    figures = [
        *apart,
        (weekly_money("a", title="Profit of A"), c.a.profit),
        (weekly_money("b", title="Profit of B"), c.b.profit),
        (weekly_money("gain", title="B less A", kind="change"), c.gain),
        (replace(GAP, title="Gap of A"), c.a.plan.gap),
        (replace(GAP, title="Gap of B"), c.b.plan.gap),
    ]
    return Digest("Comparison", headline, list(_facts(c)), tables, figures=figures)


def _summary(c: Comparison) -> Table:
    rows: list[list[Value]] = [["gain", c.gain], ["verdict", _verdict(c)]]
    for letter, side in (("a", c.a), ("b", c.b)):
        rows += [
            [letter, side.name],
            [f"status_{letter}", side.status],
            [f"profit_{letter}", side.profit],
            [f"bound_{letter}", side.bound],
        ]
        rows += [[f"change_{letter}", text] for text in side.changes if text not in c.changes]
    rows += [["cargo_won", c.cargo_won], ["cargo_lost", c.cargo_lost]]
    rows += [["currency", c.currency], ["unit", c.unit]]
    return summary_table(rows)


def _page(c: Comparison, digest: Digest) -> Iterator[Block]:
    from linerplan.report.charts.comparison import both_routes, waterfall

    if any((changes := whole_changes(c)).values()):
        yield waterfall(changes, c.currency)
    yield digest.tables[0]
    if c.services:
        yield both_routes(c)
    yield from digest.tables[1:]


def _view(c: Comparison, view: View, _case: Case | None) -> View:
    from linerplan.report.charts.atlas import plan_atlas

    # The digest's profit leaves out lines of no money, and rounds changes so that they add up.
    return view.amended(view.digest.tables[0], atlas=plan_atlas({"A": c.a.plan, "B": c.b.plan}))


COMPARISON = Presentation[Comparison](
    tables={
        "summary": _summary,
        "profit": _profit,
        "totals": _totals,
        "service_changes": _services,
        **_DETAILS,
        "effects": _effects,
    },
    digest=_digest,
    page=_page,
    view=_view,
    plans=lambda c: [c.a.plan, c.b.plan],
    changes_label=f"{CHANGES} in B",
    has_map=True,
)
