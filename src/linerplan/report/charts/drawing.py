"""What all charts share: colours, type, and the way to SVG that can stand inside a page."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import altair

from linerplan.errors import printable
from linerplan.report.charts import chart_engine, no_charts

# Altair's overloads cannot follow encodings that are put together from parts.
alt: Any = altair
NAVY, TEAL, ORANGE, GREY, PALE, INK = (
    "#17405e",
    "#1b8a8f",
    "#d9730d",
    "#8b98a5",
    "#dfe5ea",
    "#1c2733",
)
SERIES = [
    NAVY,
    ORANGE,
    TEAL,
    "#a23b72",
    "#6a994e",
    "#7353ba",
    "#c1121f",
    "#8d6e53",
    "#3a86ff",
    "#b59a00",
]
WIDTH = 400
# vl-convert brings Liberation Sans, so text is measured alike on every machine.
_FONT = "Liberation Sans, Helvetica, Arial, sans-serif"
LAYOUT_FONT_SIZE, _FONT_SIZE = 15, 12
"""Text gets the room of the first size and is drawn at the second. The reader's browser picks the
font, and DejaVu Sans, the only one on many Linux machines, is up to a quarter wider."""
_serial = count()


@dataclass(frozen=True)
class Figure:
    title: str
    svg: str
    caption: str = ""
    wide: bool = False


def data(rows: Sequence[dict[str, Any]]) -> Any:
    def safe(value: Any) -> Any:
        return printable(value) if isinstance(value, str) else value

    # As one text, the rows are spared Altair's walk over every value.
    values = json.dumps([{key: safe(value) for key, value in row.items()} for row in rows])
    return alt.Chart({"values": values, "format": {"type": "json"}})


def to_svg(chart: Any, label: str) -> str:
    spec = chart.to_dict(validate=False)
    text = {
        "labelFontSize": LAYOUT_FONT_SIZE,
        "titleFontSize": LAYOUT_FONT_SIZE,
        "titleFontWeight": "normal",
        "labelColor": INK,
    }
    spec["config"] = {
        "font": _FONT,
        "aria": False,
        "view": {"stroke": None},
        "axis": {
            **text,
            "labelLimit": 320,
            "labelSeparation": 4,
            "gridColor": "#edf0f3",
            "domainColor": GREY,
            "tickColor": GREY,
        },
        "legend": {**text, "orient": "top", "labelLimit": 480, "titleLimit": 480},
    }
    try:
        svg = chart_engine.draw(spec) if chart_engine.is_installed() else no_charts.not_installed()
    except chart_engine.EngineError as error:
        svg = no_charts.engine_failed(str(error))
    svg = re.sub(rf'(<text [^>]*font-size="){LAYOUT_FONT_SIZE}px', rf"\g<1>{_FONT_SIZE}px", svg)
    # Ids repeat from chart to chart, and must not within a page.
    svg = re.sub(r'(<clipPath id="|clip-path="url\(#)', rf"\g<1>f{next(_serial)}", svg)
    return svg.replace("<svg ", f'<svg role="img" aria-label="{label}" ', 1)
