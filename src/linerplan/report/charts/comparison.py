"""What the page of a comparison shows: the waterfall, both routes on one map, and the tables."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from linerplan.report.charts.drawing import (
    GREY,
    LAYOUT_FONT_SIZE,
    NAVY,
    ORANGE,
    TEAL,
    WIDTH,
    Figure,
    alt,
    data,
    to_svg,
)
from linerplan.report.charts.map_layers import Dot, Pen, draw
from linerplan.report.charts.route_map import called_by, links_used, scene_of
from linerplan.report.results.comparison import whole_changes
from linerplan.report.tables import Digest, Table
from linerplan.studies.compare.types import Comparison

_PENS = {"Plan A": Pen("#f0b27a", 6), "Plan B": Pen(NAVY, 1.8)}
_KINDS = {
    "Called in both": NAVY,
    "Only in A": ORANGE,
    "Only in B": TEAL,
    "Not called": "#ffffff",
}


def comparison_blocks(c: Comparison, digest: Digest) -> Iterator[Figure | Table]:
    if any(whole_changes(c).values()):
        yield waterfall(c)
    yield digest.tables[0]
    if c.services:
        yield both_routes(c)
    yield from digest.tables[1:]


def waterfall(c: Comparison) -> Figure:
    """It starts from 0, since beside two whole profits the steps would be too small to see."""
    steps, level = [], 0
    for line, change in whole_changes(c).items():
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
    colours = {"domain": ["Gain", "Loss", "Total"], "range": [TEAL, ORANGE, NAVY]}
    axis = {"labelExpr": "replace(format(datum.value, '~s'), 'G', 'bn')", "tickCount": 4}
    chart = alt.layer(
        data(joins).mark_rule(color=GREY).encode(down, alt.Y2("next:N"), alt.X("to:Q")),
        data(rows).mark_bar().encode(
            down, alt.X2("to:Q"), alt.X("from:Q", title=f"B less A, {c.currency} a week", axis=axis),
            alt.Color("kind:N", scale=colours, legend=None),
        ),
        data(rows).mark_text(align="left", dx=4, fontSize=LAYOUT_FONT_SIZE)
        .encode(down, alt.X("end:Q"), alt.Text("text:N")),
    )  # fmt: skip
    svg = to_svg(chart.properties(width=WIDTH - 110, height={"step": 28}), "Waterfall")
    return Figure("From A's profit to B's", svg, "Each bar starts where the one above ends.")


def both_routes(c: Comparison) -> Figure:
    plans = dict(zip(_PENS, (c.a.plan, c.b.plan), strict=True))
    in_a, in_b = (called_by(plan.services) for plan in plans.values())
    ports = {port.port: port for port in c.a.plan.ports}
    ports |= {p.port: p for p in c.b.plan.ports if p.latitude is not None or p.port not in ports}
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
    return Figure("Both routes", to_svg(chart, "Both routes"), caption, wide=True)
