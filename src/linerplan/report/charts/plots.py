"""Charts of plans and of studies."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any

from linerplan.plan.types import Plan, ServicePlan
from linerplan.report.charts.colours import NAVY, ORANGE, PALE, SERIES, TEAL, scale_of
from linerplan.report.charts.drawing import LAYOUT_FONT_SIZE, SHORT_MONEY, WIDTH, alt, data, drawn
from linerplan.report.sweep_values import setting_of, setting_text, setting_texts
from linerplan.report.tables import Figure, label_of
from linerplan.studies.results import Ranked, Ranking, Sweep

_MOST_MARKS = 3_000
_MOST_SERIES = len(SERIES)
Groups = dict[str, Sequence[Ranked]]


def _money(channel: Any, field: str, title: str, *, zero: bool = False) -> Any:
    axis = {"labelExpr": SHORT_MONEY, "tickCount": 6}
    return channel(f"{field}:Q", title=title, scale={"zero": zero}, axis=axis)


def _colour(field: str, names: Sequence[str], title: str | None, **legend: Any) -> Any:
    scale = {"domain": list(names), "range": SERIES}
    return alt.Color(
        f"{field}:N", scale=scale, title=title, legend=legend if len(names) > 1 else None
    )


def leg_loads(service: ServicePlan, unit: str) -> Figure:
    parts = {"Laden": NAVY, "Empty": ORANGE, **({"Free": PALE} if service.capacity else {})}
    rows = []
    for i, leg in enumerate(service.legs, 1):
        # The number keeps apart two legs between the same ports, and is not shown.
        name = f"{i:04}{leg.origin} > {leg.destination}"
        loads = (leg.laden, leg.empty, (service.capacity or 0) - leg.laden - leg.empty)
        for order, (part, slots) in enumerate(zip(parts, loads, strict=False)):
            rows.append({"leg": name, "part": part, "order": order, "slots": slots})
    chart = data(rows).mark_bar().encode(
        alt.X("slots:Q", title=unit, axis={"tickCount": 5}),
        alt.Y("leg:N", sort=None, title=None, axis={"labelExpr": "slice(datum.value, 4)"}),
        alt.Color("part:N", scale=scale_of(parts), title=None),
        alt.Order("order:Q"),
    )  # fmt: skip
    chart = chart.properties(width=WIDTH - 100, height={"step": 24})
    return drawn(chart, "Slots on each leg", "Slots by leg")


def bars(title: str, amounts: dict[str, float], axis_title: str) -> Figure:
    items = sorted(amounts.items(), key=lambda item: -item[1])
    rows = [{"name": name, "amount": x, "end": max(x, 0), "text": f"{x:,.0f}"} for name, x in items]
    base = data(rows).encode(alt.Y("name:N", sort=None, title=None))
    chart = base.mark_bar(color=NAVY).encode(_money(alt.X, "amount", axis_title, zero=True))
    chart += base.mark_text(align="left", dx=4, fontSize=LAYOUT_FONT_SIZE).encode(
        alt.X("end:Q"), alt.Text("text:N")
    )
    return drawn(chart.properties(width=WIDTH - 130, height={"step": 24}), title, "Bar chart")


def cost_breakdown(plan: Plan) -> Figure:
    lines = {label_of(name): cost for name, cost in plan.costs.lines().items() if cost}
    return bars("Where the money goes", lines, f"{plan.currency} a week")


def profit_spread(plan: Plan) -> Figure:
    ordered = sorted(plan.scenarios or (), key=lambda scenario: scenario.profit)
    chances = accumulate(scenario.probability for scenario in ordered)
    rows = [{"profit": ordered[0].profit, "chance": 0.0}]
    rows += [
        {"profit": s.profit, "chance": chance} for s, chance in zip(ordered, chances, strict=True)
    ]
    along = _money(alt.X, "profit", f"Profit, {plan.currency} a week")
    chart = data(rows).mark_line(interpolate="step-after", color=NAVY).encode(
        along, alt.Y("chance:Q", title="Chance of no more", axis={"format": "%"}), alt.Order("chance:Q")
    )  # fmt: skip
    chart += (
        data([{"profit": plan.profit}]).mark_rule(color=ORANGE, strokeDash=[4, 3]).encode(along)
    )
    chart = chart.properties(width=WIDTH, height=220)
    caption = "The dashed line is the expected profit."
    return drawn(chart, "The spread of profit", "Spread of profit", caption)


def _against_calls(groups: Groups, legend: str | None, currency: str) -> Iterator[Figure]:
    rows = [
        {"calls": r.calls, "profit": r.profit, "cost": r.cost, "value": name}
        for name, rotations in groups.items()
        for r in rotations[:: 1 + len(rotations) * len(groups) // _MOST_MARKS]
    ]
    thinned = "An even sample of the rotations." * (len(rows) < sum(map(len, groups.values())))
    for field in ("profit", "cost"):
        chart = data(rows).mark_circle(size=42, opacity=0.6).encode(
            alt.X("calls:O", title="Number of calls", axis={"labelAngle": 0, "labelOverlap": "greedy"}),
            alt.XOffset("value:N", sort=list(groups)),
            _money(alt.Y, field, f"{field.capitalize()}, {currency} a week"),
            _colour("value", list(groups), legend),
        )  # fmt: skip
        title = f"{field.capitalize()} against number of calls"
        yield drawn(chart.properties(width=WIDTH, height=260), title, caption=thinned)


def _every_rotation(groups: Groups, legend: str | None, currency: str) -> Figure:
    first = next(iter(groups))
    place = {
        r.rotation: r.rank
        for r in groups[first][:: 1 + len(groups[first]) * len(groups) // _MOST_MARKS]
    }
    rows = [
        {"rank": place[r.rotation], "profit": r.profit, "value": name}
        for name, rotations in groups.items()
        for r in rotations
        if r.rotation in place
    ]
    chart = data(rows).mark_line(point={"size": 22}, strokeWidth=1).encode(
        alt.X(
            "rank:Q", title="Rank" + f" at {first}" * (len(groups) > 1),
            axis={"format": "d", "tickMinStep": 1}, scale={"zero": False, "nice": False, "padding": 8},
        ),
        _money(alt.Y, "profit", f"Profit, {currency} a week"),
        _colour("value", list(groups), legend),
    )  # fmt: skip
    title = f"Profit of the {len(groups[first]):,} rotations"
    return drawn(chart.properties(width=2 * WIDTH + 100, height=280), title, wide=True)


def ranking_figures(ranking: Ranking) -> list[Figure]:
    groups: Groups = {"all": ranking.rotations}
    return [
        _every_rotation(groups, None, ranking.currency),
        *_against_calls(groups, None, ranking.currency),
    ]


def sweep_figures(sweep: Sweep) -> list[Figure]:
    figures = [_best_profit(sweep)]
    groups: Groups = {setting_text(p): p.rotations for p in sweep.points if p.rotations}
    if groups:
        groups, legend = dict(list(groups.items())[:_MOST_SERIES]), ", ".join(sweep.targets)
        figures += [
            *_against_calls(groups, legend, sweep.currency),
            _every_rotation(groups, legend, sweep.currency),
        ]
    return figures


def _best_profit(sweep: Sweep) -> Figure:
    points = [point for point in sweep.points if point.plan]
    names: dict[str | None, str] = {}
    for point in points:
        names.setdefault(point.decision, f"{len(names) + 1}: {point.decision}")
    numeric = all(isinstance(setting_of(point)[-1], float) for point in points)
    rows = [
        {
            "value": (setting_of(p) if numeric else setting_texts(p))[-1],
            "others": ", ".join(setting_texts(p)[:-1]),
            "profit": p.profit,
            "rotation": names[p.decision],
            "number": names[p.decision].partition(":")[0],
        }
        for p in points
    ]
    along: dict[str, Any] = (
        {"scale": {"zero": False, "padding": 20}}
        if numeric
        else {"sort": None, "axis": {"labelAngle": 0, "labelOverlap": "greedy"}}
    )
    base = data(rows).encode(
        alt.X("value:Q" if numeric else "value:N", title=sweep.targets[-1], **along),
        _money(alt.Y, "profit", f"Best profit, {sweep.currency} a week"),
    )
    others = alt.StrokeDash(
        "others:N", title=", ".join(sweep.targets[:-1]), sort=None, legend={"orient": "right"}
    )
    chart = base.mark_line(color=TEAL, strokeWidth=1.2).encode(*[others] * (len(sweep.targets) > 1))
    legend = {"orient": "bottom", "direction": "vertical", "labelLimit": 900}
    colour = alt.Color(
        "rotation:N",
        scale={"domain": list(names.values()), "range": SERIES},
        title="Best rotation" if sweep.chooses_calls else "Rotation",
        legend=legend,
    )
    if sweep.chooses_calls or len(names) > 1:
        chart += base.mark_circle(size=260, opacity=1).encode(colour)
        chart += base.mark_text(color="white", fontSize=11).encode(alt.Text("number:N"))
    else:
        chart += base.mark_circle(size=90, opacity=1, color=NAVY)
    title = "The best profit at each value"
    return drawn(chart.properties(width=2 * WIDTH + 40, height=260), title, wide=True)
