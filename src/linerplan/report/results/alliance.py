"""An alliance: who gains what, who pays whom, and whether anyone would leave."""

from collections.abc import Iterator
from dataclasses import replace

from linerplan.files.output.atomic import Value
from linerplan.report.columns import (
    GAP,
    coded,
    slots,
    weekly_boxes,
    weekly_money,
)
from linerplan.report.results.plan import tables as plan_tables
from linerplan.report.results.plan.transit import transit_facts
from linerplan.report.tables import Column, Digest, Table
from linerplan.studies.results import Alliance


def alliance_tables(alliance: Alliance) -> list[Table]:
    carriers: list[list[Value]] = [
        [
            m.carrier, m.alone, m.pooled, m.payment, m.shapley, m.shapley - m.alone,
            m.least_core_payment, m.least_core, m.empties_given, m.empties_taken,
        ]
        for m in alliance.carriers
    ]  # fmt: skip
    columns = [
        Column("carrier"), weekly_money("alone", title="Profit alone"), weekly_money("pooled", title="Profit pooled"),
        weekly_money("payment", kind="change"), weekly_money("shapley", title="Shapley value"),
        weekly_money("gain", kind="change"),
        weekly_money("least_core_payment", "Core payment", "Least-core payment", "change"),
        weekly_money("least_core", title="Least-core value"),
        weekly_boxes("empties_given"), weekly_boxes("empties_taken"),
    ]  # fmt: skip
    uses = [
        Column("service"), Column("owner"), Column("user"), weekly_boxes("laden"), weekly_boxes("empty"),
        slots("peak_slots"), Column("slot_miles", "money", unit="{slots} × nautical miles a week"),
    ]  # fmt: skip
    return [
        Table(
            "carriers", f"Carriers, in {alliance.currency} a week", columns, carriers,
            "Pooled: its own books. The payment, received (+) or paid (-), makes that its Shapley value.",
            spare=("empties_taken", "empties_given"),
        ),
        Table(
            "payments", "Who pays whom", [coded("split"), Column("payer"), Column("payee"), weekly_money("amount")],
            [[p.split, p.payer, p.payee, p.amount] for p in alliance.payments], if_empty="No payments are due.",
        ),
        Table(
            "slots", "Boxes on partners' ships", uses,
            [[u.service, u.owner, u.user, u.laden, u.empty, u.peak_slots, u.slot_miles] for u in alliance.slots],
            if_empty="No box rides a partner's ship.",
        ),
        Table(
            "groups", "Would a group do better by leaving?",
            [Column("group"), weekly_money("profit", "On its own"),
             weekly_money("shortfall", "Gain by leaving", kind="change")],
            [[" + ".join(g.carriers), g.profit, g.shortfall] for g in alliance.groups],
        ),
    ]  # fmt: skip


def _stability(alliance: Alliance) -> str:
    if alliance.stable:
        return "no group would do better by leaving the Shapley split"
    worst, least = alliance.groups[0], alliance.least_core_shortfall or 0
    leaving = f"{' + '.join(worst.carriers)} would gain {worst.shortfall:,.0f} by leaving the Shapley split"
    if least < 0.5:
        return f"{leaving}; no group would leave the least-core split"
    return f"{leaving}; no split holds every group, but the least-core split leaves none more than {least:,.0f} short"


def _each_split(alliance: Alliance, carriers: Table, payments: Table) -> Iterator[Table]:
    """The splits are alternatives, so no table for reading holds the payments of both."""

    def due(split: str, title: str) -> Table:
        rows = [row for row in payments.rows if row[0] == split]
        return replace(payments, title=title, rows=rows).keep("payer", "payee", "amount")

    yield carriers.keep(*(c.name for c in carriers.columns if not c.name.startswith("least_core")))
    yield due("shapley", "Who pays whom under the Shapley split")
    if not alliance.stable:
        yield replace(
            carriers.keep("carrier", "alone", "pooled", "least_core_payment", "least_core"),
            title=f"The least-core split instead, in {alliance.currency} a week",
            note="An alternative: its payments replace those of the Shapley split.",
        )
        yield due("least_core", "Who pays whom under the least-core split instead")


def alliance_digest(alliance: Alliance) -> Digest:
    proven = alliance.status == "optimal"
    facts = [
        ("Profit", f"{alliance.alone:,.0f} alone, {alliance.pooled:,.0f} pooled"),
        ("Shared", "slots and empties" if alliance.shared == "both" else f"{alliance.shared} only"),
        ("Stability", _stability(alliance)),
        (
            "Status",
            "optimal: every group's plan is proven"
            if proven
            else "feasible: some group's plan is not proven",
        ),
        *((label, f"when pooled, {fact}") for label, fact in transit_facts(alliance.plan)),
    ]
    carriers, payments, *others = alliance_tables(alliance)
    tables = [*_each_split(alliance, carriers, payments), *(table.keep() for table in others)]
    services = plan_tables.services(alliance.plan).keep(
        "service", "carrier", "vessel", "ships", "speed", "peak_use", "rotation"
    )
    headline = f"Pooling gains {alliance.gain:,.0f} {alliance.currency} a week"
    return Digest(
        alliance.case,
        headline,
        facts,
        [*tables, replace(services, title="Services when pooled")],
        figures=[
            (weekly_money("alone", title="Profit alone"), alliance.alone),
            (weekly_money("pooled", title="Profit pooled"), alliance.pooled),
            (weekly_money("gain", kind="change"), alliance.gain),
            (replace(GAP, title="Gap of the pooled plan"), alliance.plan.gap),
        ],
    )
