"""What all charts share: type, and the way to SVG that can stand inside a page."""

import json
import re
from collections.abc import Sequence
from itertools import count
from typing import Any

import altair

from linerplan.errors import printable
from linerplan.report.charts import chart_engine, no_charts
from linerplan.report.charts.colours import GREY, INK
from linerplan.report.tables import Figure

# Altair's overloads cannot follow encodings that are put together from parts.
alt: Any = altair
SHORT_MONEY = "replace(format(datum.value, '~s'), 'G', 'bn')"
"""The label of an axis, as in 20k, 3M and 1bn."""
WIDTH = 400
# vl-convert brings Liberation Sans, so text is measured alike on every machine.
_FONT = "Liberation Sans, Helvetica, Arial, sans-serif"
LAYOUT_FONT_SIZE, _FONT_SIZE = 15, 12
"""Text gets the room of the first size and is drawn at the second. The reader's browser picks the
font, and DejaVu Sans, the only one on many Linux machines, is up to a quarter wider."""
_serial = count()


def data(rows: Sequence[dict[str, Any]]) -> Any:
    def safe(value: Any) -> Any:
        return printable(value) if isinstance(value, str) else value

    # As one text, the rows are spared Altair's walk over every value.
    values = json.dumps([{key: safe(value) for key, value in row.items()} for row in rows])
    return alt.Chart({"values": values, "format": {"type": "json"}})


def drawn(
    chart: Any, title: str, label: str = "", caption: str = "", *, wide: bool = False
) -> Figure:
    """`label` names the picture to a screen reader, where the title does not."""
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
    svg = svg.replace("<svg ", f'<svg role="img" aria-label="{label or title}" ', 1)
    return Figure(title, svg, caption, wide)
