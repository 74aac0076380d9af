"""Round trips against the days that they take."""

from collections.abc import Sequence
from typing import Any

from linerplan.plan.types import ServicePlan
from linerplan.report.charts.colours import INK, NAVY, TEAL
from linerplan.report.charts.drawing import LAYOUT_FONT_SIZE, WIDTH, alt, data, drawn
from linerplan.report.stays import leg_speed, speed_range, stays
from linerplan.report.tables import Figure

_CALL_HEIGHT, _SERVICE_HEIGHT = 28, 20
_MOST_WEEK_TICKS = 20


def _days(field: str, last_day: float) -> Any:
    """Ticks mark the weeks of a long round trip, and the days of a short one."""
    step = 1 if last_day <= 14 else 7 * (1 + int(last_day / 7) // _MOST_WEEK_TICKS)
    return alt.X(
        f"{field}:Q", title="Days from the first call", scale={"domain": [0, last_day], "nice": False},
        axis={"values": list(range(0, int(last_day + 0.01) + 1, step)), "format": "d"},
    )  # fmt: skip


def _rows_down(field: str) -> Any:
    """Each name begins with a number of four digits, which orders the rows and is not shown."""
    axis = {"labelExpr": "slice(datum.value, 4)", "grid": True, "ticks": False, "labelPadding": 6}
    return alt.Y(f"{field}:N", title=None, axis=axis, scale={"type": "point", "padding": 0.5})


def round_trip(service: ServicePlan) -> Figure:
    """For a service that has a timetable."""
    timetable = stays(service)
    start = timetable[0].arrive_day
    calls = [f"{i:04}{port}" for i, port in enumerate([*service.rotation, service.rotation[0]])]
    rows = [
        {
            "call": calls[i],
            "next_call": calls[i + 1],
            "arrive": stay.arrive_day - start,
            "depart": stay.depart_day - start,
            "halfway": (stay.depart_day + stay.next_arrive_day) / 2 - start,
            "next_arrive": stay.next_arrive_day - start,
            "label": ", ".join(
                [f"{leg_speed(service, stay.leg) or 0:.1f} kn", *map(str.title, stay.leg.canals)]
            ),
        }
        for i, stay in enumerate(timetable)
    ]
    last_day = timetable[-1].next_arrive_day - start
    base = data(rows).encode(_rows_down("call"))
    legs = base.mark_rule(color=TEAL, strokeWidth=1.5).encode(
        _days("depart", last_day), alt.X2("next_arrive:Q"), alt.Y2("next_call:N")
    )
    in_port = base.mark_rule(color=NAVY, strokeWidth=11).encode(
        _days("arrive", last_day), alt.X2("depart:Q")
    )
    # Every line runs down to the right, so there is always room above and to the right of its middle.
    speeds = base.mark_text(
        align="left", dx=7, dy=_CALL_HEIGHT / 2 - 8, color=INK, fontSize=LAYOUT_FONT_SIZE
    ).encode(_days("halfway", last_day), alt.Text("label:N"))
    chart = (legs + in_port + speeds).properties(
        width=2 * WIDTH + 60, height=_CALL_HEIGHT * len(calls)
    )
    caption = "Bars are stays in port. Lines are legs, with their speed in knots."
    return drawn(chart, "The round trip", "Time chart", caption, wide=True)


def round_trips(services: Sequence[ServicePlan]) -> Figure:
    """A line for each service. All have a timetable."""
    trips, calls, last_day = [], [], 0.0
    for i, service in enumerate(services):
        timetable, name = stays(service), f"{i:04}{service.service}"
        start = timetable[0].arrive_day
        days = timetable[-1].next_arrive_day - start
        last_day = max(last_day, days)
        trips.append(
            {"service": name, "start": 0, "end": days, "label": f"{speed_range([service])} kn"}
        )
        calls += [
            {"service": name, "arrive": stay.arrive_day - start, "depart": stay.depart_day - start}
            for stay in timetable
        ]
    base = data(trips).encode(_rows_down("service"))
    chart = base.mark_rule(color=TEAL, strokeWidth=1.5).encode(
        _days("start", last_day), alt.X2("end:Q")
    )
    chart += data(calls).mark_rule(color=NAVY, strokeWidth=11).encode(
        _rows_down("service"), _days("arrive", last_day), alt.X2("depart:Q")
    )  # fmt: skip
    chart += base.mark_text(align="left", dx=6, color=INK, fontSize=LAYOUT_FONT_SIZE).encode(
        _days("end", last_day), alt.Text("label:N")
    )
    chart = chart.properties(width=2 * WIDTH, height=_SERVICE_HEIGHT * len(services))
    caption = "Bars are stays in port, and lines are legs. Each service's schedule, below, names its calls."
    return drawn(chart, "Round trips", "Time chart by service", caption, wide=True)
