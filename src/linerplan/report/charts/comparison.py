"""The charts of a comparison: the waterfall, and both routes on one map."""

from dataclasses import replace
from itertools import pairwise

from linerplan.report.charts.colours import GREY, NAVY, ORANGE, TEAL, scale_of
from linerplan.report.charts.drawing import LAYOUT_FONT_SIZE, SHORT_MONEY, WIDTH, alt, data, drawn
from linerplan.report.charts.map_layers import Dot, Pen, draw
from linerplan.report.charts.route_map import called_by, links_used, ports_of, scene_of
from linerplan.report.tables import Figure
from linerplan.studies.compare.types import Comparison

_PENS = {"Plan A": Pen("#f0b27a", 6), "Plan B": Pen(NAVY, 1.8)}
_KINDS = {"Called in both": NAVY, "Only in A": ORANGE, "Only in B": TEAL, "Not called": "#ffffff"}


def waterfall(changes: dict[str, int], currency: str) -> Figure:
    """It starts from 0, since beside two whole profits the steps would be too small to see."""
    steps, level = [], 0
    for line, change in changes.items():
        if change:
            steps.append((line, level, level + change, "Gain" if change > 0 else "Loss"))
            level += change
    rows = [
        {"line": line, "from": a, "to": b, "kind": kind, "end": max(a, b), "text": f"{b - a:+,}"}
        for line, a, b, kind in (*steps, ("Change in profit", 0, level, "Total"))
    ]
    joins = [
        {"line": row["line"], "next": below["line"], "to": row["to"]}
        for row, below in pairwise(rows)
    ]
    bands = {"domain": [row["line"] for row in rows], "paddingInner": 0.25}
    down = alt.Y("line:N", scale=bands, title=None)
    colours = scale_of({"Gain": TEAL, "Loss": ORANGE, "Total": NAVY})
    axis = {"labelExpr": SHORT_MONEY, "tickCount": 4}
    chart = alt.layer(
        data(joins).mark_rule(color=GREY).encode(down, alt.Y2("next:N"), alt.X("to:Q")),
        data(rows).mark_bar().encode(
            down, alt.X2("to:Q"), alt.X("from:Q", title=f"B less A, {currency} a week", axis=axis),
            alt.Color("kind:N", scale=colours, legend=None),
        ),
        data(rows).mark_text(align="left", dx=4, fontSize=LAYOUT_FONT_SIZE)
        .encode(down, alt.X("end:Q"), alt.Text("text:N")),
    )  # fmt: skip
    chart = chart.properties(width=WIDTH - 110, height={"step": 28})
    caption = "Each bar starts where the one above ends."
    return drawn(chart, "From A's profit to B's", "Waterfall", caption)


def both_routes(c: Comparison) -> Figure:
    plans = dict(zip(_PENS, (c.a.plan, c.b.plan), strict=True))
    in_a, in_b = (called_by(plan.services) for plan in plans.values())
    ports = ports_of(plans.values())
    scene, caption = scene_of(
        [replace(s, service=name) for name, plan in plans.items() for s in plan.services],
        [(name, link) for name, plan in plans.items() for link in links_used(plan)],
        list(ports.values()),
        c.unit,
    )

    def dot(port: str) -> Dot:
        both, only_a, only_b, neither = _KINDS
        if port in in_a and port in in_b:
            return Dot(both, 50, 1)
        if port in in_a or port in in_b:
            return Dot(only_a if port in in_a else only_b, 170, 2)
        return Dot(neither, 50, 0)

    chart = draw(scene, _PENS, {port: dot(port) for port in ports}, _KINDS, arrows=["Plan B"])
    return drawn(chart, "Both routes", caption=caption, wide=True)
