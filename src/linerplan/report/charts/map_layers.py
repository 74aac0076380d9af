"""Drawing a map whose lines and ports are already placed."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from linerplan.plan.types import PortPlan
from linerplan.report.charts.colours import GREY, INK, scale_of
from linerplan.report.charts.drawing import alt, data
from linerplan.sea.positions import Point

_MOST_LABELS = 45
_LETTER_PIXELS = 6.6
_LINK_COLOUR = "#566573"
Box = tuple[float, float, float, float]
Line = tuple[str, list[Point]]
"""The name of its pen, and the points it passes."""


@dataclass(frozen=True)
class Scene:
    """Everything in pixels."""

    width: float
    height: float
    legs: list[Line]
    links: list[Line]
    ports: list[tuple[PortPlan, Point]]
    squares: Collection[str]
    """The depots, and other places that boxes reach by links alone."""
    land: Any = None


@dataclass(frozen=True)
class Pen:
    colour: str
    width: float
    opacity: float = 0.9


@dataclass(frozen=True)
class Dot:
    kind: str
    size: float
    rank: int
    """Where names crowd, the higher is named first."""


def _arrow(line: list[Point]) -> dict[str, float] | None:
    """An arrowhead two fifths along a leg, so that those of the way out and back do not meet."""
    steps = np.diff(np.array(line).reshape(-1, 2), axis=0)
    sailed = np.cumsum(np.hypot(*steps.T))
    if not len(sailed) or sailed[-1] < 36:
        return None
    i = int(np.searchsorted(sailed, 0.4 * sailed[-1]))
    return {
        "x": line[i][0] + steps[i, 0] / 2,
        "y": line[i][1] + steps[i, 1] / 2,
        "angle": math.degrees(math.atan2(steps[i, 0], -steps[i, 1])) % 360,
    }


def _labels(scene: Scene, dots: Mapping[str, Dot]) -> list[dict[str, Any]]:
    """Name the ports that matter most, each on the first side where it hides nothing."""
    taken: list[Box] = [(x - 4, y - 4, x + 4, y + 4) for _, (x, y) in scene.ports]
    labels: list[dict[str, Any]] = []
    for port, (x, y) in sorted(
        scene.ports,
        key=lambda p: (-dots[p[0].port].rank, -abs(p[0].balance) - p[0].transshipped_laden),
    ):
        text = (port.name or port.port)[:22]
        half = _LETTER_PIXELS * len(text) / 2
        sides = [(half + 12, 0), (-half - 12, 0), (0, -18), (0, 18)]
        sides += [(dx, dy) for dy in (-13, 13) for dx in (half + 9, -half - 9)]
        for dx, dy in sides:
            box = (x + dx - half, y + dy - 6, x + dx + half, y + dy + 6)
            inside = (
                box[0] >= 0 and box[2] <= scene.width and box[1] >= 0 and box[3] <= scene.height
            )
            if inside and not any(
                box[0] < b[2] and b[0] < box[2] and box[1] < b[3] and b[1] < box[3] for b in taken
            ):
                taken.append(box)
                labels.append({"x": x + dx, "y": y + dy, "text": text})
                break
    return labels[:_MOST_LABELS]


def _strokes(lines: Sequence[Line], pens: Mapping[str, Pen]) -> Any:
    rows = []
    for number, (name, line) in enumerate(lines):
        pen = pens.get(name, Pen(_LINK_COLOUR, 1.4))
        rows += [
            {"service": name, **vars(pen), "leg": number, "step": step, "x": round(x, 1), "y": round(y, 1)}
            for step, (x, y) in enumerate(line)
        ]  # fmt: skip
    return data(rows).encode(
        alt.StrokeWidth("width:Q", scale=None),
        alt.Opacity("opacity:Q", scale=None),
        alt.Detail("leg:N"),
        alt.Order("step:Q"),
    )


def draw(
    scene: Scene,
    pens: Mapping[str, Pen],
    dots: Mapping[str, Dot],
    fills: Mapping[str, str],
    *,
    arrows: Collection[str],
    key: bool = True,
) -> Any:
    """`fills` colours each kind of dot. `arrows` names the pens whose legs show their direction."""
    place = (
        alt.X("x:Q", scale={"domain": [0, scene.width], "nice": False}, axis=None),
        alt.Y("y:Q", scale={"domain": [scene.height, 0], "nice": False}, axis=None),
    )
    colours = {name: pen.colour for name, pen in pens.items()}
    scale, legend = scale_of(colours), {"orient": "bottom"}
    differ = len(set(colours.values())) > 1
    colour = alt.Color("service:N", scale=scale, title=None, legend=legend if differ else None)
    heads = [
        {"service": name, **head}
        for name, line in scene.legs
        if name in arrows and (head := _arrow(line))
    ]
    marks = [
        {"x": x, "y": y, **vars(dots[port.port]), "shape": "square" if port.port in scene.squares else "circle"}
        for port, (x, y) in sorted(scene.ports, key=lambda p: -dots[p[0].port].size)
    ]  # fmt: skip
    used = {kind: fill for kind, fill in fills.items() if any(m["kind"] == kind for m in marks)}
    fill = alt.Fill("kind:N", scale=scale_of(used), title=None, legend=legend if key else None)
    words = data(_labels(scene, dots)).encode(*place, alt.Text("text:N"))
    layers = [
        _strokes(scene.legs, pens).mark_line(strokeJoin="round").encode(*place, colour),
        data(heads).mark_point(shape="triangle", filled=True, size=90, opacity=1)
        .encode(*place, alt.Color("service:N", scale=scale, legend=None), alt.Angle("angle:Q", scale=None)),
        data(marks).mark_point(stroke=GREY, strokeWidth=1, opacity=1)
        .encode(*place, fill, alt.Size("size:Q", scale=None), alt.Shape("shape:N", scale=None)),
        words.mark_text(fontSize=12, stroke="white", strokeWidth=3, opacity=0.75),
        words.mark_text(fontSize=12, color=INK),
    ]  # fmt: skip
    if scene.links:
        dashed = _strokes(scene.links, pens).mark_line(strokeDash=[6, 4])
        layers.insert(1, dashed.encode(*place, alt.Color("colour:N", scale=None)))
    chart = alt.layer(*([scene.land] if scene.land is not None else []), *layers)
    chart = chart.resolve_scale(color="independent", fill="independent")
    return chart.properties(width=scene.width, height=scene.height, view={"fill": "#f3f8fb"})
