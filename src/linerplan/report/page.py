"""A result as one HTML file that needs no network and runs no script."""

from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from linerplan.errors import printable
from linerplan.plan.types import Plan, Result
from linerplan.report import charts, plan_tables, time_chart
from linerplan.report.drawing import Figure
from linerplan.report.layouts import digest_of, tables_of
from linerplan.report.plan_digest import sailing
from linerplan.report.route_map import route_map
from linerplan.report.schedule import schedule_to_read, stays
from linerplan.report.tables import READING_WIDTH, Digest, Marked, Table
from linerplan.report.transit import lanes_at_limit, transit
from linerplan.service.rotation import rotation_text
from linerplan.studies.results import Alliance, Ranking, Sweep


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
    path = ("path",) * (len(plan.services) > 1)
    return plan_tables.cargo(plan).largest("revenue").keep(
        "origin", "destination", "carrier", "box_type", "volume", "distance", "transit_days", "max_transit_days",
        *path, "rate", "revenue",
    )  # fmt: skip


def _plan_blocks(plan: Plan, digest: Digest) -> Iterator[Block]:
    # The page has room for a fuller schedule and transit table than the digest's.
    tables = {t.name: t for t in digest.tables if t.name not in ("schedule", "transit")}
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
    yield transit(plan, READING_WIDTH)
    yield lanes_at_limit(plan)
    yield from tables.values()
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


def _blocks(result: Result, digest: Digest) -> list[Block]:
    if isinstance(result, Plan):
        return list(_plan_blocks(result, digest))
    if isinstance(result, Alliance):
        gains = {member.carrier: member.shapley - member.alone for member in result.carriers}
        shares = charts.bars(
            "Each carrier's share of the gain", gains, f"{result.currency} a week, Shapley split"
        )
        return [
            digest.tables[0],
            shares,
            *digest.tables[1:-1],
            *_plan_blocks(result.plan, digest_of(result.plan)),
        ]
    if isinstance(result, Ranking) and result.rotations:
        return [*charts.ranking_figures(result), *digest.tables]
    if isinstance(result, Sweep):
        return [
            *digest.tables,
            *charts.sweep_figures(result),
            *(table.keep() for table in tables_of(result) if table.name == "rotations"),
        ]
    return list(digest.tables)


def page_html(result: Result) -> str:
    def finish(value: object) -> object:
        return printable(value) if type(value) is str else value

    jinja = Environment(
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=finish,
    )
    jinja.tests |= {
        "figure": lambda b: isinstance(b, Figure),
        "marked": lambda value: isinstance(value, Marked),
        "card": lambda b: isinstance(b, Card),
    }
    template = jinja.from_string(
        (files("linerplan.report") / "assets" / "page.html").read_text("utf-8")
    )
    digest = digest_of(result)
    return template.render(
        digest=digest, blocks=_blocks(result, digest), has_map=isinstance(result, Plan | Alliance)
    )
