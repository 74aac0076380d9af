"""What the page of a plan shows, in order."""

from collections.abc import Iterator
from dataclasses import dataclass

from linerplan.plan.types import Plan
from linerplan.report.charts import plots as charts
from linerplan.report.charts import time_chart
from linerplan.report.charts.drawing import Figure
from linerplan.report.charts.route_map import route_map
from linerplan.report.results.plan import answers
from linerplan.report.results.plan import tables as plan_tables
from linerplan.report.results.plan.digest import has_paths, sailing, tables_to_read
from linerplan.report.results.plan.schedule import schedule_to_read, stays
from linerplan.report.results.plan.transit import lanes_at_limit, transit
from linerplan.report.tables import READING_WIDTH, Digest, Table
from linerplan.service.rotation import rotation_text


@dataclass(frozen=True)
class Card:
    """One service of a network."""

    title: str
    lines: list[str]
    route: Figure
    loads: Figure
    schedule: Table
    round_trip: Figure | None


Block = Figure | Table | Card
_MOST_TIME_CHARTS = 6  # Of single services in a network. Each takes time to draw.


def _cargo(plan: Plan) -> Table:
    path = ("path",) * has_paths(plan)
    return plan_tables.cargo(plan).largest("revenue").keep(
        "origin", "destination", "carrier", "box_type", "contract", "volume", "distance", "transit_days",
        "max_transit_days", *path, "rate", "revenue",
    )  # fmt: skip


def _answers(plan: Plan) -> Iterator[Block]:
    yield answers.contributions(plan).keep("service", "cargo_margin", "cost", "contribution")
    yield answers.call_worth_to_read(plan)
    if len(lost := answers.loss_by_reason(plan.rejected)) > 1:
        yield charts.bars("Revenue lost, by reason", lost, f"{plan.currency} a week")
    yield answers.rejected_to_read(plan)
    yield answers.without_zeros(answers.contracts(plan).largest("margin"))
    yield answers.without_zeros(answers.lane_margins(plan).largest("margin"))


def _fuel(plan: Plan) -> Table:
    """By leg for one service, and by service for a network."""
    if len(plan.services) == 1:
        table, names = plan_tables.legs(plan), ["origin", "destination"]
    else:
        table, names = plan_tables.services_to_read(plan), ["service", "vessel"]
    table = table.keep(*names, "distance", "speed", "fuel_tonnes", "co2_tonnes")
    burns = any(service.fuel_tonnes for service in plan.services)
    return Table(
        "fuel", "Fuel and CO2, in tonnes a week", table.columns, table.rows if burns else []
    )


def plan_blocks(plan: Plan, digest: Digest) -> Iterator[Block]:
    # The page has room for fuller tables than these of the digest.
    fuller = ("schedule", "transit", "links", "rejected", "lane_margins", "contracts", "call_worth")
    uncut = {table.name: table for table in tables_to_read(plan, READING_WIDTH)}
    tables = {t.name: uncut.get(t.name, t) for t in digest.tables if t.name not in fuller}
    if plan.services:
        yield route_map(plan, plan.services)
    if plan.scenarios:
        yield charts.profit_spread(plan)
        yield tables.pop("scenarios")
    if len(plan.services) == 1:
        yield charts.leg_loads(plan.services[0], plan.unit)
        yield tables.pop("legs")
    if any(plan.costs.lines().values()):
        yield charts.cost_breakdown(plan)
    yield tables.pop("profit")
    timed = [service for service in plan.services if stays(service)]
    if len(plan.services) == 1:
        yield schedule_to_read(plan, plan.services[0])
        yield from map(time_chart.round_trip, timed)
    else:
        yield tables.pop("services")
        if timed:
            yield time_chart.round_trips(timed)
    yield from _answers(plan)
    yield transit(plan, READING_WIDTH)
    yield lanes_at_limit(plan)
    yield answers.links(plan).largest("cost").keep()
    yield from tables.values()
    yield _fuel(plan)
    yield _cargo(plan)
    largest = sorted(timed, key=lambda s: -(s.capacity or 0) * (s.ships or 0))[:_MOST_TIME_CHARTS]
    for service in plan.services if len(plan.services) > 1 else ():
        yield Card(
            f"Service {service.service}",
            [rotation_text(service.rotation), sailing(service, plan.unit)],
            route_map(plan, [service], small=True),
            charts.leg_loads(service, plan.unit),
            schedule_to_read(plan, service),
            time_chart.round_trip(service) if service in largest else None,
        )
