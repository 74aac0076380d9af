"""The stocks of a dated plan, by day and by week."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby
from typing import Any

from linerplan.report.charts.colours import GREY, INK, NAVY, ORANGE, SERIES, scale_of
from linerplan.report.charts.drawing import LAYOUT_FONT_SIZE, WIDTH, alt, data, drawn
from linerplan.report.columns import amount_text
from linerplan.report.tables import Figure
from linerplan.repositioner.types import DatedPlan, Stock

Days = Sequence[Stock]
"""Of one place and type."""
_RED = SERIES[6]
_LINES = {"Stock": NAVY, "Safety": ORANGE, "Maximum": GREY, "Short": _RED}
_STATES = {
    "Short": "#f2a0a0",
    "Below safety": "#fbe3c8",
    "In range": "#eef3f6",
    "Above maximum": "#b9d3ee",
}
_MOST_POINTS, _MOST_LABELLED_WEEKS = 70_000, 22


def stock_figures(plan: DatedPlan) -> Iterator[Figure]:
    series = [list(days) for _, days in groupby(plan.stocks, lambda x: (x.port, x.box_type))]
    series = [days for days in series if any(x.stock or x.need or x.safety_stock for x in days)]
    note = ""
    if len(series) > (most := _MOST_POINTS // plan.horizon_days):
        at_risk = sorted(range(len(series)), key=lambda i: -sum(x.short for x in series[i]))[:most]
        note = f" These are the {most:,} shortest of {len(series):,}; the workbook has every stock."
        series = [series[i] for i in sorted(at_risk)]
    if series:
        yield _stock_charts(plan, series, note)
        yield _heat_map(plan, series, note)


def _name(number: int, days: Days) -> str:
    """The four digits keep the order, and are not shown."""
    return f"{number:04}{days[0].port} {days[0].box_type or ''}".strip()


def _day_axis(plan: DatedPlan, field: str, **axis: Any) -> dict[str, Any]:
    """Labels are made from day numbers, so that no time zone can shift them."""
    start = date.fromisoformat(plan.start_date)
    moment = f"utc({start.year}, {start.month - 1}, {start.day} + {field})"
    return {"labelExpr": f"utcFormat({moment}, '%-d %b')", **axis}


def _points(series: Sequence[Days]) -> Iterator[dict[str, Any]]:
    for number, days in enumerate(series):
        lines = {
            "Stock": [x.stock for x in days],
            "Safety": [x.safety_stock for x in days],
            "Maximum": [x.max_stock or 0 for x in days],
            "Short": [x.short for x in days],
        }
        for line, values in lines.items():
            for day, boxes in enumerate(values) if line == "Stock" or any(values) else ():
                is_flat = 0 < day < len(values) - 1 and values[day - 1] == boxes == values[day + 1]
                if boxes if line == "Short" else not is_flat:
                    yield {"place": _name(number, days), "line": line, "day": day, "boxes": boxes}


def _stock_charts(plan: DatedPlan, series: Sequence[Days], note: str) -> Figure:
    last = max(plan.horizon_days - 1, 1)
    ticks = list(range(0, last + 1, 1 + last // 4 if last < 14 else 7 * (1 + last // 28)))
    base = alt.Chart().encode(
        alt.X("day:Q", title=None, scale={"domain": [0, last], "nice": False},
              axis=_day_axis(plan, "datum.value", values=ticks)),
        alt.Y("boxes:Q", title=None, axis={"tickCount": 3, "format": "~s", "minExtent": 34}),
        alt.Color("line:N", scale=scale_of(_LINES), title=None),
    )  # fmt: skip
    lines = base.mark_line(strokeWidth=1.4).transform_filter("datum.line != 'Short'")
    bars = base.mark_rule(strokeWidth=3).transform_filter("datum.line == 'Short'")
    header = {
        "labelExpr": "slice(datum.value, 4)", "labelAnchor": "start", "labelFontWeight": "bold",
        "labelFontSize": LAYOUT_FONT_SIZE, "labelColor": INK, "labelLimit": 260, "labelPadding": 2,
    }  # fmt: skip
    chart = (
        alt.layer(lines, bars, data=data(list(_points(series))).data)
        .properties(width=280, height=90)
        .facet(alt.Facet("place:N", title=None, header=header), columns=3, spacing=14)
        .resolve_scale(y="independent")
        .resolve_axis(x="independent")
    )
    caption = "Boxes each night. Red bars are the boxes short on that day. "
    caption += (
        "Towards the end stocks run down or pile up, since the plan knows nothing beyond it." + note
    )
    return drawn(chart, "Stock at each place", "Stocks", caption, wide=True)


def _state(week: Days) -> tuple[str, float]:
    """The worst of a week, and the figure that shows it."""
    lowest = min(x.stock for x in week)
    if short := sum(x.short for x in week):
        return "Short", -short
    if any(x.stock < x.safety_stock for x in week):
        return "Below safety", lowest
    if any(x.max_stock is not None and x.stock > x.max_stock for x in week):
        return "Above maximum", max(x.stock for x in week)
    return "In range", lowest


def _heat_map(plan: DatedPlan, series: Sequence[Days], note: str) -> Figure:
    firsts = range(0, plan.horizon_days, 7)
    cells = [
        {"place": _name(number, days), "day": first, "state": state, "text": amount_text(boxes)}
        for number, days in enumerate(series)
        for first in firsts
        for state, boxes in [_state(days[first : first + 7])]
    ]
    weeks = _day_axis(
        plan, "datum.value", orient="top", labelAngle=0, labelOverlap=True, ticks=False
    )
    base = data(cells).encode(
        alt.X("day:O", title="Week from", axis=weeks),
        alt.Y("place:N", title=None, axis={"labelExpr": "slice(datum.value, 4)", "ticks": False}),
    )
    colours = scale_of(_STATES)
    chart = base.mark_rect(stroke="white").encode(alt.Color("state:N", scale=colours, title=None))
    caption = "Each week has the colour of its worst night."
    if len(firsts) <= _MOST_LABELLED_WEEKS:
        chart += base.mark_text(color=INK, fontSize=LAYOUT_FONT_SIZE).encode(alt.Text("text:N"))
        caption += " Its figure is the lowest stock, the boxes short (−), or the highest above the maximum."
    chart = chart.properties(width=min(2 * WIDTH + 80, 90 * len(firsts)), height={"step": 20})
    return drawn(chart, "Places by week", "Heat map", caption + note, wide=True)
