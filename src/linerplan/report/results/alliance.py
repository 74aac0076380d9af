"""An alliance: who gains what, who pays whom, and whether anyone would leave."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from linerplan.case.schema import Case
from linerplan.files.output.atomic import Value
from linerplan.plan.types import Plan
from linerplan.report.columns import GAP, coded, fields_of, slots, weekly_boxes, weekly_money
from linerplan.report.presentation import Presentation, View
from linerplan.report.results.plan import tables as plan_tables
from linerplan.report.results.plan.presentation import PLAN
from linerplan.report.results.plan.transit import transit_facts
from linerplan.report.tables import ALL_ROWS, Block, Column, Digest, Table
from linerplan.studies.results import Alliance


def _carriers(alliance: Alliance) -> Table:
    rows: list[list[Value]] = [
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
    return Table(
        "carriers", f"Carriers, in {alliance.currency} a week", columns, rows,
        "Pooled: its own books. The payment, received (+) or paid (-), makes that its Shapley value.",
        spare=("empties_taken", "empties_given"), overview_rows=ALL_ROWS, is_wide=True,
    )  # fmt: skip


def _payments(alliance: Alliance) -> Table:
    columns = [coded("split"), Column("payer"), Column("payee"), weekly_money("amount")]
    rows, none = fields_of(alliance.payments, columns), "No payments are due."
    return Table("payments", "Who pays whom", columns, rows, if_empty=none, overview_rows=12)


def _slots(alliance: Alliance) -> Table:
    columns = [
        Column("service"), Column("owner"), Column("user"), weekly_boxes("laden"), weekly_boxes("empty"),
        slots("peak_slots"), Column("slot_miles", "money", unit="{slots} × nautical miles a week"),
    ]  # fmt: skip
    rows, none = fields_of(alliance.slots, columns), "No box rides a partner's ship."
    return Table("slots", "Boxes on partners' ships", columns, rows, "", none, terminal_rows=16)


def _groups(alliance: Alliance) -> Table:
    gain = weekly_money("shortfall", "Gain by leaving", kind="change")
    columns = [Column("group"), weekly_money("profit", "On its own"), gain]
    rows = [(" + ".join(g.carriers), g.profit, g.shortfall) for g in alliance.groups]
    return Table("groups", "Would a group do better by leaving?", columns, rows, terminal_rows=12)


def _stability(alliance: Alliance) -> str:
    if alliance.stable:
        return "no group would do better by leaving the Shapley split"
    worst, least = alliance.groups[0], alliance.least_core_shortfall or 0
    leaving = f"{' + '.join(worst.carriers)} would gain {worst.shortfall:,.0f} by leaving the Shapley split"
    if least < 0.5:
        return f"{leaving}; no group would leave the least-core split"
    return f"{leaving}; no split holds every group, but the least-core split leaves none more than {least:,.0f} short"


def _each_split(alliance: Alliance) -> Iterator[Table]:
    """The splits are alternatives, so no table for reading holds the payments of both."""
    carriers, payments = _carriers(alliance), _payments(alliance)

    def due(split: str, title: str) -> Table:
        rows = [row for row in payments.rows if row[0] == split]
        return replace(payments, title=title, rows=rows).keep("payer", "payee", "amount")

    yield carriers.without("least_core_payment", "least_core")
    yield due("shapley", "Who pays whom under the Shapley split")
    if not alliance.stable:
        yield replace(
            carriers.keep("carrier", "alone", "pooled", "least_core_payment", "least_core"),
            title=f"The least-core split instead, in {alliance.currency} a week",
            note="An alternative: its payments replace those of the Shapley split.",
        )
        yield due("least_core", "Who pays whom under the least-core split instead")


def _digest(alliance: Alliance, _width: int) -> Digest:
    proven = alliance.status == "optimal"
    proof = "every group's plan is proven" if proven else "some group's plan is not proven"
    facts = [
        ("Profit", f"{alliance.alone:,.0f} alone, {alliance.pooled:,.0f} pooled"),
        ("Shared", "slots and empties" if alliance.shared == "both" else f"{alliance.shared} only"),
        ("Stability", _stability(alliance)),
        ("Status", f"{alliance.status}: {proof}"),
        *((label, f"when pooled, {fact}") for label, fact in transit_facts(alliance.plan)),
    ]
    tables = [*_each_split(alliance), _slots(alliance).keep(), _groups(alliance).keep()]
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


def _page(alliance: Alliance, digest: Digest) -> Iterator[Block]:
    from linerplan.report.charts.plots import bars

    gains = {member.carrier: member.shapley - member.alone for member in alliance.carriers}
    axis = f"{alliance.currency} a week, Shapley split"
    yield digest.tables[0]
    yield bars("Each carrier's share of the gain", gains, axis)
    yield from digest.tables[1:-1]
    yield from PLAN.page(alliance.plan, PLAN.digest_of(alliance.plan))


def _view(alliance: Alliance, view: View, _case: Case | None) -> View:
    """Who pays whom, over the view of the pooled plan."""
    tables: dict[str, Table] = {}
    for table in (table for table in view.digest.tables if table.name not in PLAN.tables):
        # The tables of the least-core split follow those of the Shapley split, under the same names.
        name = f"least_core_{table.name}" if table.name in tables else table.name
        tables[name] = replace(table, name=name)
    due = "; ".join(
        f"{payment.payer} pays {payment.payee} {payment.amount:,.0f} {alliance.currency} a week"
        for payment in alliance.payments
        if payment.split == "shapley"
    )
    facts = [("Shapley split", due or "no payments are due"), *view.digest.facts]
    pooled = PLAN.view_of(alliance.plan)
    return View(
        replace(view.digest, facts=facts), [*tables.values(), *pooled.tables], pooled.extras
    )


def _pooled(make: Callable[[Plan], Table | None]) -> Callable[[Alliance], Table | None]:
    return lambda alliance: make(alliance.plan)


ALLIANCE = Presentation[Alliance](
    tables={"carriers": _carriers, "payments": _payments, "slots": _slots, "groups": _groups}
    | {name: _pooled(make) for name, make in PLAN.tables.items()},
    digest=_digest,
    page=_page,
    view=_view,
    pro_formas=lambda alliance: PLAN.pro_formas(alliance.plan),
    plans=lambda alliance: [alliance.plan],
    has_map=True,
)
