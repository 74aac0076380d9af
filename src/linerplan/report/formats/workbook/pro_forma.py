"""One service on one page, as a carrier lays out its pro-forma."""

from linerplan.plan.types import Plan, ServicePlan
from linerplan.report.columns import MEAN_SPEED, ROUND_TRIP, slots
from linerplan.report.formats.fitting import easy_width
from linerplan.report.formats.workbook.page import Page
from linerplan.report.formats.workbook.styles import RULER
from linerplan.report.results.plan.schedule import calls_with_loads
from linerplan.report.tables import Column
from linerplan.report.wording import Wording

_LEAST_WIDTH = 1120


def pro_forma(plan: Plan, service: ServicePlan, wording: Wording) -> Page:
    calls = calls_with_loads(plan, service)
    page = Page(max(_LEAST_WIDTH, easy_width(wording.table(calls), RULER)), wording)
    carrier = f" of {service.carrier}" if service.carrier else ""
    page.title(
        service.service,
        f"Pro-forma of a weekly service{carrier}, with {len(service.rotation)} calls",
    )
    page.figures([
        (Column("vessel"), service.vessel),
        (slots("capacity"), service.capacity),
        (Column("ships", "amount"), service.ships),
        (Column("round_trip", "amount", unit="days"), service.ships and 7 * service.ships),
        (ROUND_TRIP, service.distance),
        (MEAN_SPEED, service.speed),
    ])  # fmt: skip
    page.table(calls)
    return page
