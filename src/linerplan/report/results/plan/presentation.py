"""What a plan shows: on its page, on the desk and in files."""

from collections.abc import Iterator
from typing import Any

from linerplan.case.columns import CANALS, STRAITS
from linerplan.case.schema import Case
from linerplan.plan.types import Flow, Plan
from linerplan.report.presentation import Presentation, View, if_any_rows
from linerplan.report.results.plan import answers, schedule, tables, transit, uncertainty
from linerplan.report.results.plan.digest import has_paths, plan_digest, sailing, tables_to_read
from linerplan.report.stays import stays
from linerplan.report.tables import READING_WIDTH, Block, Card, Digest, Table
from linerplan.service.rotation import rotation_text

_MOST_TIME_CHARTS = 6  # Of single services in a network. Each takes time to draw.


def _cargo(plan: Plan) -> Table:
    path = ("path",) * has_paths(plan)
    return tables.cargo(plan).largest("revenue").keep(
        "origin", "destination", "carrier", "box_type", "contract", "volume", "distance", "transit_days",
        "max_transit_days", *path, "rate", "revenue",
    )  # fmt: skip


def _fuel(plan: Plan) -> Table:
    """By leg for one service, and by service for a network."""
    if len(plan.services) == 1:
        table, names = tables.legs(plan), ["origin", "destination"]
    else:
        table, names = tables.services_to_read(plan), ["service", "vessel"]
    table = table.keep(*names, "distance", "speed", "fuel_tonnes", "co2_tonnes")
    burns = any(service.fuel_tonnes for service in plan.services)
    return Table(
        "fuel", "Fuel and CO2, in tonnes a week", table.columns, table.rows if burns else []
    )


def _page(plan: Plan, digest: Digest) -> Iterator[Block]:
    from linerplan.report.charts import plots, time_chart
    from linerplan.report.charts.route_map import route_map

    # The page has room for fuller tables than these of the digest.
    fuller = ("schedule", "transit", "links", "rejected", "lane_margins", "contracts", "call_worth")
    uncut = {table.name: table for table in tables_to_read(plan, READING_WIDTH)}
    shown = {t.name: uncut.get(t.name, t) for t in digest.tables if t.name not in fuller}
    if plan.services:
        yield route_map(plan, plan.services)
    if plan.scenarios:
        yield plots.profit_spread(plan)
        yield shown.pop("scenarios")
    if len(plan.services) == 1:
        yield plots.leg_loads(plan.services[0], plan.unit)
        yield shown.pop("legs")
    if any(plan.costs.lines().values()):
        yield plots.cost_breakdown(plan)
    yield shown.pop("profit")
    timed = [service for service in plan.services if stays(service)]
    if len(plan.services) == 1:
        yield schedule.schedule_to_read(plan, plan.services[0])
        yield from map(time_chart.round_trip, timed)
    else:
        yield shown.pop("services")
        if timed:
            yield time_chart.round_trips(timed)
    yield answers.contributions(plan).keep("service", "cargo_margin", "cost", "contribution")
    yield answers.call_worth_to_read(plan)
    if len(lost := answers.loss_by_reason(plan.rejected)) > 1:
        yield plots.bars("Revenue lost, by reason", lost, f"{plan.currency} a week")
    yield answers.rejected_to_read(plan)
    yield answers.without_zeros(answers.contracts(plan).largest("margin"))
    yield answers.without_zeros(answers.lane_margins(plan).largest("margin"))
    yield transit.transit(plan, READING_WIDTH)
    yield transit.lanes_at_limit(plan)
    yield answers.links(plan).largest("cost").keep()
    yield from shown.values()
    yield _fuel(plan)
    yield _cargo(plan)
    largest = sorted(timed, key=lambda s: -(s.capacity or 0) * (s.ships or 0))[:_MOST_TIME_CHARTS]
    for service in plan.services if len(plan.services) > 1 else ():
        yield Card(
            f"Service {service.service}",
            [rotation_text(service.rotation), sailing(service, plan.unit)],
            route_map(plan, [service], small=True),
            plots.leg_loads(service, plan.unit),
            schedule.schedule_to_read(plan, service),
            time_chart.round_trip(service) if service in largest else None,
        )


def _view(plan: Plan, view: View, _case: Case | None) -> View:
    from linerplan.report.charts.atlas import plan_atlas

    passed = {x for s in plan.services for leg in s.legs for x in (*leg.canals, *(leg.via or ()))}
    return view.amended(
        view.digest.tables[0],  # The profit, less its lines of no money.
        tables.services_to_read(plan),
        atlas=plan_atlas({"": plan}),
        services=[
            {"service": s.service, "rotation": s.rotation, "ships": s.ships, "sailing": sailing(s, plan.unit)}
            for s in plan.services
        ],
        passages={name: name in passed for name in (*CANALS, *STRAITS)},
        # In the order of the rows of the tables of these names.
        flows={"cargo": list(map(_flow, plan.cargo)), "empties": list(map(_flow, plan.empties))},
    )  # fmt: skip


def _flow(flow: Flow) -> dict[str, Any]:
    return {
        "origin": flow.origin,
        "destination": flow.destination,
        "volume": flow.volume,
        "days": flow.transit_days,
        "rides": [(r.service, r.board_call, r.leave_call, r.board, r.leave) for r in flow.path],
    }


PLAN = Presentation[Plan](
    tables={
        "summary": tables.summary,
        "profit": tables.money,
        "services": tables.services,
        "legs": tables.legs,
        "schedule": schedule.schedule,
        "transit": transit.transit,
        "transit_by_lane": transit.transit_by_lane,
        "cargo": tables.cargo,
        "empties": tables.empties,
        "rejected": answers.rejected,
        "port_balances": tables.port_balances,
        "hubs": tables.hubs,
        "links": if_any_rows(answers.links),
        "lane_margins": if_any_rows(answers.lane_margins),
        "contracts": if_any_rows(answers.contracts),
        "contributions": if_any_rows(answers.contributions),
        "call_worth": if_any_rows(answers.call_worth),
        "uncertainty": uncertainty.uncertainty,
        "scenarios": uncertainty.scenarios,
    },
    digest=plan_digest,
    page=_page,
    view=_view,
    pro_formas=lambda plan: [schedule.pro_forma(plan, service) for service in plan.services],
    plans=lambda plan: [plan],
    has_map=True,
)
