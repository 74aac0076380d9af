"""Tell a ship's name from its voyage number, and from a berth that is still to be filled."""

import re

_NUMBER = r"(?=[\w-]*\d)[0-9A-Z][\w-]*(?:/[\w-]+)?"
_BOUND = r"(?:[0-9A-Z]{1,4}-?)?\d{2,4} ?[NSEWAR]B?(?:/\d*[NSEWAR]B?)?|[NSEW]\d{3}|\d[0-9A-Z]{4}[NSEW]\d[A-Z]{2}"
_WITH_VOYAGE = re.compile(
    rf"(?P<ship>.*?[^\W_]\.?)(?:[\s,/(-]+(?:v|voy|voyage)(?:[.:#\s]+|(?=\d))(?:no\.? ?)?"
    rf"(?P<marked>{_NUMBER})|[\s,/(_-]+(?P<bound>{_BOUND})|\s*/\s*(?P<after>\d{{2,4}}))\)?",
    re.IGNORECASE,
)
_UNNAMED = re.compile(
    r"(?i)(vessel |vsl |ship )?(tbn|tba|tbc|tbd|t\.b\.[nacd]\.?|to be (named|nominated|advised"
    r"|announced|confirmed)|dummy|unknown|待定|-+)( vessel)?"
)


def ship_and_voyage(text: str) -> tuple[str, str]:
    """`Ada 012W` is the ship Ada. `Ada 2` and `AE1-2` are names."""
    if match := _WITH_VOYAGE.fullmatch(text):
        return match["ship"], match["marked"] or match["bound"] or match["after"]
    return text, ""


def is_unnamed(ship: str) -> bool:
    """Two voyages of `TBN` are no more likely to be one ship's than any others."""
    return not ship or bool(_UNNAMED.fullmatch(ship))
