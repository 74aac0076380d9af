"""The digest and tables of a comparison."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from linerplan.errors import listing
from linerplan.files.atomic import Value
from linerplan.report.plan_digest import proof
from linerplan.report.plan_tables import FROM, TO
from linerplan.report.tables import Column, Digest, Kind, Table
from linerplan.service.rotation import rotation_text
from linerplan.studies.compare.boxes import is_retimed
from linerplan.studies.compare.types import Comparison, LaneChange, Pair, Side

_TYPE = Column("box_type", label="Type")
_LANE = [FROM, TO, _TYPE, Column("contract"), Column("carrier")]
_AMOUNT = Column("", "amount").show
_MOST_NAMED = 8


class _Signed(Column):
    """A change that is not money, shown with its sign."""

    def show(self, value: Value) -> str:
        text = super().show(value)
        if not isinstance(value, int | float) or not text.strip("-0."):
            return text.removeprefix("-")
        return f"+{text}" if value > 0 else text


def change_columns(name: str, kind: Kind, label: str = "") -> list[Column]:
    """A figure in A, in B, and its change."""
    stem = f"{name}_" if name else ""
    return [
        Column(f"{stem}a", kind, f"{label} A".strip()),
        Column(f"{stem}b", kind, f"{label} B".strip()),
        _Signed(f"{stem}change", kind, "Change"),
    ]


def _cells(*pairs: Pair) -> list[Value]:
    return [cell for pair in pairs for cell in (pair.a, pair.b, pair.change)]


def _words(name: str) -> str:
    return name.replace("_", " ").capitalize().replace("Co2", "CO2")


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
    columns = [Column("line", label=f"{c.currency} a week"), *change_columns("", "money")]
    rows: list[list[Value]] = [[_words(name), *_cells(line)] for name, line in c.lines.items()]
    rows.append(["Profit", c.a.profit, c.b.profit, c.gain])
    note = "Costs are negative, so a positive change is a gain."
    return Table("profit", "Profit and its parts", columns, rows, note, ends_in_total=True)


def _totals(c: Comparison) -> Table:
    rows: list[list[Value]] = [[_words(x), *_cells(p)] for x, p in c.totals.items() if p.a or p.b]
    return Table("totals", "Ships and boxes", [Column("item"), *change_columns("", "amount")], rows)


def _services(c: Comparison, *, changed_only: bool = False) -> Table:
    columns = [
        Column("service"), Column("plan"), Column("change"), Column("vessel"), Column("ships", "amount"),
        Column("speed", "decimal", "Knots"), Column("distance", "money", "Miles"), Column("rotation"),
    ]  # fmt: skip
    rows: list[list[Value]] = [
        [s.service, side, x.change, s.vessel, s.ships, s.speed, s.distance, rotation_text(s.rotation)]
        for x in c.services
        for side, s in (("A", x.a), ("B", x.b))
        if s and not (changed_only and x.change == "same")
    ]  # fmt: skip
    return Table("service_changes", "Services", columns, rows, if_empty="No service changes.")


def _calls(c: Comparison) -> Table:
    columns = [
        Column("service"), Column("port"), Column("change"),
        Column("follows_a", label="In A, after"), Column("follows_b", label="In B, after"),
    ]  # fmt: skip
    rows: list[list[Value]] = [
        [x.service, x.port, x.change, x.follows_a, x.follows_b] for x in c.calls
    ]
    return Table("call_changes", "Calls", columns, rows)


def _lane(x: LaneChange) -> list[Value]:
    return [x.origin, x.destination, x.box_type, x.contract, x.carrier]


def _cargo(c: Comparison) -> Table:
    columns = [*_LANE, *change_columns("volume", "amount", "Boxes")]
    columns.append(Column("revenue_change", "change", "Revenue"))
    rows = [
        [*_lane(x), *_cells(x.volume), x.revenue.change]
        for x in c.cargo
        if round(x.volume.change, 4) or round(x.revenue.change, 2)
    ]
    table = Table(
        "cargo_changes", "Cargo won and lost", columns, rows, if_empty="The same cargo is carried."
    )
    return table.largest("revenue_change")


def _transit(c: Comparison) -> Table:
    columns = [*_LANE, *change_columns("days", "decimal", "Days")]
    rows = [
        [*_lane(x), *_cells(x.transit_days)]
        for x in c.cargo
        if x.transit_days and is_retimed(x.transit_days)
    ]
    note = "The mean over each lane's boxes, where both plans carry some."
    return Table("transit_changes", "Transit days", columns, rows, note).largest("days_change")


def _empties(c: Comparison) -> Table:
    columns = [FROM, TO, _TYPE, *change_columns("volume", "amount", "Boxes")]
    rows = [[x.origin, x.destination, x.box_type, *_cells(x.volume)] for x in c.empties]
    return Table("empty_changes", "Empty moves", columns, rows).largest("volume_change")


def _ports(c: Comparison) -> Table:
    columns = [Column("port"), _TYPE, *change_columns("leased", "amount", "Leased")]
    columns += change_columns("stored", "amount", "Stored")
    rows = [[x.port, x.box_type, *_cells(x.leased, x.stored)] for x in c.ports]
    table = Table("port_changes", "Empties leased and stored", columns, rows)
    return table.largest("stored_change").largest("leased_change")


def _links(c: Comparison) -> Table:
    columns = [Column("link"), FROM, TO, *change_columns("laden", "amount", "Laden")]
    columns += [
        *change_columns("empty", "amount", "Empty"),
        Column("cost_change", "change", "Cost"),
    ]
    rows = [
        [x.link, x.origin, x.destination, *_cells(x.laden, x.empty), x.cost.change] for x in c.links
    ]
    table = Table("link_changes", f"Links, in {c.unit}", columns, rows)
    return table.with_column_if_used(_TYPE, [x.box_type for x in c.links]).largest("cost_change")


def _details(c: Comparison) -> list[Table]:
    return [make(c) for make in (_calls, _cargo, _transit, _empties, _ports, _links)]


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


def _facts(c: Comparison) -> Iterator[tuple[str, str]]:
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
    yield "Cargo", f"{_AMOUNT(c.cargo_won)} boxes won, {_AMOUNT(c.cargo_lost)} lost"


def comparison_digest(c: Comparison) -> Digest:
    earns = "is expected to earn" if c.b.plan.scenarios else "earns"
    by = f"{abs(round(c.gain)):,} {c.currency} a week {'more' if c.gain > 0 else 'less'} than"
    profit, whole = _profit(c), whole_changes(c)
    lines = [[*row[:3], whole[str(row[0])]] for row in profit.rows[:-1] if any(row[1:])]
    tables = [
        replace(profit, rows=[*lines, profit.rows[-1]]),
        _totals(c),
        *(table.keep() for table in (_services(c, changed_only=True), *_details(c))),
    ]
    headline = f"B {earns} {by if round(c.gain) else 'the same as'} A"
    return Digest("Comparison", headline, list(_facts(c)), tables)


def comparison_tables(c: Comparison) -> list[Table]:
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
    summary = Table("summary", "Summary", [Column("item"), Column("value", "amount")], rows)
    return [summary, _profit(c), _totals(c), _services(c), *_details(c)]
