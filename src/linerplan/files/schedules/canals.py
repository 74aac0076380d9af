"""Tell a canal in a schedule from a port."""

import re

from linerplan.case.columns import fold, squash

_CANAL_WORDS = (
    r"the|canal|de|transit|passage|pass|convoy|entry|exit|in|out|eg|egypt|pa|germany"
    r"|[nsew]b?|(north|south|east|west)(bound)?|bound|b"
)
_CANAL_NAMES = {
    "suez": ("suez", "egsuz", "egscn", "egsuc", "egsca", "苏伊士运河", "苏伊士"),
    "panama": ("panama", "panamá", "papcn", "papca", "pacan", "巴拿马运河"),
    "kiel": ("kiel", "deckl", "nok", "基尔运河"),
}


def canal_named(text: str) -> str | None:
    words = {w for w in re.findall(r"\w+", fold(text)) if not re.fullmatch(_CANAL_WORDS, w)}
    for canal, names in _CANAL_NAMES.items():
        # Kiel alone is a port far more often than it is the canal.
        is_town = words == {"kiel"} and "canal" not in fold(text)
        is_named = words and words <= set(names) and not is_town
        if is_named or squash(text) in (*names[1:], f"{canal}canal"):
            return canal
    return None
