"""The colours of charts."""

from collections.abc import Mapping

NAVY, TEAL, ORANGE = "#17405e", "#1b8a8f", "#d9730d"
GREY, PALE, INK = "#8b98a5", "#dfe5ea", "#1c2733"
SERIES = [
    NAVY, ORANGE, TEAL, "#a23b72", "#6a994e", "#7353ba", "#c1121f", "#8d6e53", "#3a86ff", "#b59a00",
]  # fmt: skip


def scale_of(colours: Mapping[str, str]) -> dict[str, list[str]]:
    return {"domain": list(colours), "range": list(colours.values())}
