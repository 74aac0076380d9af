"""The argument for a plan: why cargo is left behind, and what lanes, services and calls earn."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from linerplan.files.output.atomic import Value
from linerplan.plan.types import Margin, Plan, Rejected, Valued
from linerplan.report.columns import (
    CO2,
    FROM,
    FUEL,
    LANE,
    PER_BOX,
    PORT,
    RATE,
    SLOT_VALUE,
    TO,
    TYPE,
    VOLUME,
    coded,
    days,
    fields_of,
    in_words,
    weekly_money,
    yes_or_no,
)
from linerplan.report.tables import MARK, WHOLE_FROM, Column, Marked, Table

_MARGIN = (
    VOLUME, weekly_money("revenue"), weekly_money("handling"),
    weekly_money("transshipment", "Transship", "Transshipment"),
    *map(weekly_money, ("transport", "links", "empties", "penalties", "margin")),
    Column("margin_per_box", "money", "A box", "Margin", PER_BOX), FUEL, CO2,
)  # fmt: skip
_UNKNOWN = "?"
_SPARE_IN_MARGINS = ("co2_tonnes", "handling", "empties", "revenue")
_MARGIN_NOTE = (
    "Margin: revenue less the costs beside it, before the ships are paid for. "
    "Empties: the value of the boxes needed, less that of those freed."
)


def about(plan: Plan, kind: Valued) -> str:
    """The word that goes before a marginal figure of this kind, unless it is known to be exact."""
    return "" if plan.marginals and kind not in plan.marginals.estimated else "about "


def held(plan: Plan) -> str:
    """The sentence that ends a note on marginal figures."""
    return f" Held: {', '.join(plan.marginals.held)}." if plan.marginals else ""


def _fault(left: Rejected) -> str | None:
    if not (leg := left.leg):
        return "no connection" if left.lacks_connection else None
    if leg.cranes_at:
        return f"{leg.service}: cranes at {leg.cranes_at}"
    return f"{leg.service}: {leg.origin} > {leg.destination}" if leg.link is None else leg.service


def rejected(plan: Plan) -> Table:
    columns = [
        *LANE[:4], VOLUME, Column("contract"), coded("reason"),
        Column("leg", label="At fault", title="Leg at fault", holds="text with ports"),
        weekly_money("revenue_lost", "Lost", "Revenue lost"), RATE,
        Column("rate_to_carry", "amount", "Needs", "Rate it needs", PER_BOX),
        coded("rate_proven", "Proven", "That rate is proven"), days("best_transit_days", "Best days", "Best transit"),
    ]  # fmt: skip
    rows: list[list[Value]] = [
        [
            x.origin, x.destination, x.carrier, x.box_type, x.volume, x.contract, x.reason, _fault(x),
            x.revenue_lost, x.rate, x.rate_to_carry, yes_or_no(x.rate_proven), x.best_transit_days,
        ]
        for x in plan.rejected
    ]  # fmt: skip
    note = ""
    if any(x.reason for x in plan.rejected):
        is_sure = all(x.rate_proven for x in plan.rejected if x.rate_to_carry is None)
        note = "Lost: revenue. Needs: the rate above which one more box is carried; blank if none "
        note += "would do." if is_sure else "would do, or none was found."
        note += " Scenario: the one in which it needs most." * bool(plan.scenarios) + held(plan)
    table = Table(
        "rejected", "Cargo left behind", columns, rows, note, "No cargo is left behind.",
        spare=("best_transit_days", "contract", "leg", "rate"), terminal_rows=8,
    )  # fmt: skip
    return table.with_column_if_used(Column("scenario"), [x.scenario for x in plan.rejected])


def rejected_to_read(plan: Plan, shown: int | None = None) -> Table:
    """The largest losses first. The note speaks of estimates if the first `shown` rows hold any."""
    left = sorted(plan.rejected, key=lambda x: (-(x.revenue_lost or 0), -x.volume))
    table = rejected(replace(plan, rejected=tuple(left)))
    at = [column.name for column in table.columns].index("rate_to_carry")
    rows = [list(row) for row in table.rows]
    for row, lane in zip(rows, left, strict=True):
        needs = lane.rate_to_carry
        if needs is not None and needs >= WHOLE_FROM:
            needs = math.ceil(needs)  # Rounded down, it would be a rate that does not do.
        if lane.rate_proven is False:
            row[at] = _UNKNOWN if needs is None else Marked(needs)
        else:
            row[at] = needs
    cells = [row[at] for row in rows[:shown]]
    note = table.note + f" {MARK} An estimate." * any(isinstance(x, Marked) for x in cells)
    note += f" {_UNKNOWN} None was found, but one may do." * (_UNKNOWN in cells)
    return replace(table, rows=rows, note=note).without("rate_proven")


def loss_by_reason(left: Sequence[Rejected]) -> dict[str, float]:
    lost = defaultdict[str, float](float)
    for lane in left:
        if lane.reason and lane.revenue_lost:
            lost[lane.reason] += lane.revenue_lost
    return dict(sorted(lost.items(), key=lambda item: -item[1]))


def _figures(x: Margin) -> list[Value]:
    return [
        x.volume, x.revenue, x.handling, x.transshipment, x.transport, x.links, x.empties, x.penalties, x.margin,
        round(x.margin / x.volume, 6) if x.volume else None, x.fuel_tonnes, x.co2_tonnes,
    ]  # fmt: skip


def lane_margins(plan: Plan) -> Table:
    rows = [
        [x.origin, x.destination, x.carrier, x.box_type, x.contract, *_figures(x)]
        for x in plan.lanes or ()
    ]
    title, columns = "Margin of each lane", [*LANE, *_MARGIN]
    return Table("lane_margins", title, columns, rows, _MARGIN_NOTE, spare=_SPARE_IN_MARGINS)


def contracts(plan: Plan) -> Table:
    rows = [[x.contract or "(no contract)", *_figures(x)] for x in plan.contracts or ()]
    title, columns = "Margin of each contract", [Column("contract"), *_MARGIN]
    return Table("contracts", title, columns, rows, _MARGIN_NOTE, spare=_SPARE_IN_MARGINS)


def contributions(plan: Plan) -> Table:
    """Its `contribution` adds up to the profit."""
    columns = [
        Column("service"),
        *map(weekly_money, ("cargo_margin", "cost", "contribution")),
        FUEL,
        CO2,
    ]
    rows: list[list[Value]] = []
    if rest := plan.unshared:
        others = {
            "Cargo on links alone": rest.link_margin,
            "Empties not charged to lanes": -rest.empties,
            "Penalties": -plan.costs.penalties,
        }
        rows += [
            [x.service, x.cargo_margin, x.cost, x.contribution, x.fuel_tonnes, x.co2_tonnes]
            for x in plan.services
        ]
        rows += [
            [name, None, None, amount, None, None] for name, amount in others.items() if amount
        ]
        rows.append(["Profit", None, None, plan.profit, None, None])
    note = "A box's margin is shared among its ships by the miles that it rides on each."
    return Table(
        "contributions", "Contribution of each service", columns, rows, note, ends_in_total=True
    )


def links(plan: Plan) -> Table:
    bought = plan.links or ()
    columns = [
        Column("link"), FROM, TO, days("days", title="Transit"),
        *(Column(name, "amount", unit="{slots} a week") for name in ("capacity", "laden", "empty")),
        weekly_money("cost"), SLOT_VALUE,
    ]  # fmt: skip
    rows = [
        [*row, None if x.capacity is None else x.slot_value]
        for row, x in zip(fields_of(bought, columns[:-1]), bought, strict=True)
    ]
    note = f"+1 slot: {about(plan, 'links')}what one more would add."
    note *= any(x.capacity for x in bought)
    title, spare = f"Bought transport, in {plan.unit}", ("days", "origin", "destination")
    table = Table("links", title, columns, rows, note, spare=spare)
    table = table.with_column_if_used(TYPE, [x.box_type for x in bought])
    sharing = Column("shares_capacity_with", label="Shares with", title="Shares capacity with")
    return table.with_column_if_used(sharing, [x.shares_capacity_with for x in bought])


def call_worth(plan: Plan) -> Table:
    columns = [
        Column("service"), Column("call", "amount"), PORT, weekly_money("worth"), coded("proven"),
        weekly_money("at_least"), Column("reason", label="Note", holds="text with ports"),
    ]  # fmt: skip
    rows: list[list[Value]] = [
        [x.service, x.call + 1, x.port, x.worth, yes_or_no(x.proven), x.at_least, x.reason]
        for x in plan.call_worth or ()
    ]
    note = (
        "Worth: the profit lost a week if that call alone is dropped. Below 0, dropping it gains."
    )
    return Table("call_worth", "What each call is worth", columns, rows, note, terminal_rows=40)


def call_worth_to_read(plan: Plan) -> Table:
    """The calls that are worth least come first."""
    calls = sorted(plan.call_worth or (), key=lambda x: (x.worth is None, x.worth or 0))
    return call_worth(replace(plan, call_worth=tuple(calls))).keep()


def without_zeros(table: Table) -> Table:
    """For reading: less the columns that hold nothing but 0."""
    used = [c.name for i, c in enumerate(table.columns) if any(row[i] for row in table.rows)]
    return table.keep(*used)


def answer_facts(plan: Plan) -> Iterator[tuple[str, str]]:
    if lost := loss_by_reason(plan.rejected):
        parts = ", ".join(f"{amount:,.0f} ({in_words(x).lower()})" for x, amount in lost.items())
        why = f": {parts}" if len(lost) > 1 else f" ({in_words(next(iter(lost))).lower()})"
        yield "Lost", f"{sum(lost.values()):,.0f} {plan.currency} of revenue{why}"
    if fuel := sum(service.fuel_tonnes or 0 for service in plan.services):
        co2 = sum(service.co2_tonnes or 0 for service in plan.services)
        yield "Fuel", f"{FUEL.show(fuel)} tonnes a week, giving {CO2.show(co2)} tonnes of CO2"
