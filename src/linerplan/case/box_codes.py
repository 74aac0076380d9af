"""What the name of a box type says of the box: ISO 6346 codes, and the trade's spellings."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from linerplan.case.columns import fold

DRY, REEFER = "dry", "reefer"

# An ISO code is a length, a height and a type, so 45G1 is 40 feet long and 9 feet 6 high.
_ISO_FEET = {
    "1": 10, "2": 20, "3": 30, "4": 40, "5": 45, "9": 45, "a": 23.5, "b": 24, "c": 24.5, "d": 24.5,
    "e": 25.7, "f": 26.6, "g": 41, "h": 43, "k": 44.6, "l": 45, "m": 48, "n": 49, "p": 53,
}  # fmt: skip
_ISO_HIGH, _ISO_HALF, _ISO_WIDE = "456defmnp", "89", "cdeflmnp"
_ISO_KINDS = {
    "g": DRY, "r": REEFER, "h": "insulated", "u": "open top", "p": "flat rack", "t": "tank",
    "k": "tank", "v": "ventilated", "b": "bulk", "n": "dry bulk tank", "s": "named cargo",
    "a": "air", "w": "folding",
}  # fmt: skip
_ISO_GROUPS = "gp|vh|bu|bk|sn|re|rt|rs|hr|hi|ut|pl|pf|pc|ps|tn|td|tg|kl|kg|nh|nn|np|as"
_ISO = re.compile(
    rf"([{''.join(_ISO_FEET)}])([0-689{_ISO_WIDE}])([{''.join(_ISO_KINDS)}][\dabdgjmvwxy]|{_ISO_GROUPS})"
)
_ISO_OF_1984 = re.compile(r"(22|25|42|43|45|95)([013567])\d")
_KINDS_OF_1984 = {"0": "g", "1": "g", "3": "r", "5": "u", "6": "p", "7": "t"}
_READ_AS_ISO = ("45gp", "45rt", "45re", "45ut", "45pf", "45pc", "45pl", "45tn", "45vh")
"""ISO's 40-foot high cubes, which some write for 45 feet. 45HC and the like are always 45 feet."""

_WORDS: dict[str, tuple[str | None, bool | None]] = {
    "ft foot feet footer f container box": (None, None),
    "hc hq h hi high highcube hicube 96 高柜 高箱": (None, True),
    "st std sd standard 86": (None, False),
    "gp dc dv ds generalpurpose dryvan 普柜 平柜": (DRY, False),
    "dry dr d van": (DRY, None),
    "dh hd": (DRY, True),
    "rf re rt r ref reef reefer refrigerated 冷柜": (REEFER, None),
    "rh rq hr": (REEFER, True),
    "nor": ("non-operating reefer", None),
    "ot ut opentop": ("open top", None),
    "oh oq": ("open top", True),
    "fr fl pf pc flat flatrack": ("flat rack", None),
    "fh fq": ("flat rack", True),
    "tk tn tank": ("tank", None),
    "pw palletwide": ("wide dry", None),
    "hw": ("wide dry", True),
}
"""The kind of box that a word names, and whether it is a high cube."""
_MEANINGS = {word: meaning for words, meaning in _WORDS.items() for word in words.split()}
_WORD = re.compile("|".join(sorted(_MEANINGS, key=len, reverse=True)))
_COUNT_FIRST = re.compile(r"(?i)(?P<count>\d{1,4}) ?[x×*] ?(?P<type>\D*[24L]\d.*)")
_COUNT_LAST = re.compile(r"(?i)(?P<type>.+?) ?[x×*] ?(?P<count>\d{1,4})")
_TRADE = re.compile(r"(\D*)(10|20|30|40|45|48|53)(\D*(?:[89]6\D*)?)")


@dataclass(frozen=True)
class BoxCode:
    feet: float
    kind: str
    is_high: bool | None
    """None where the name does not say, as `40ft` and `40RF` do not."""
    is_iso: bool = field(default=False, compare=False)
    is_doubtful: bool = field(default=False, compare=False)
    """Whether it is an ISO code that the trade also uses for another length."""


def feet_of_a_slot(unit: str) -> int | None:
    return {"teu": 20, "ffe": 40, "feu": 40}.get(unit.casefold())


def _bare(name: str) -> str:
    return re.sub(r"[\W_ʼʹ]+", "", unicodedata.normalize("NFKC", name).casefold())


@lru_cache(maxsize=10_000)
def box_code(name: str) -> BoxCode | None:
    """None unless all of the name is understood, since `40HC food grade` is no plain 40HC."""
    if re.search(r"\d[.,]\d", name):
        return None
    bare = _bare(name)
    if bare in _READ_AS_ISO and len(name.strip()) == len(bare) and (code := _iso_code(bare)):
        return replace(code, is_doubtful=True)
    return _trade_code(bare) or _iso_code(bare)


def _trade_code(bare: str) -> BoxCode | None:
    if not (parts := _TRADE.fullmatch(bare)):
        return None
    words = [*_WORD.findall(parts[1]), *_WORD.findall(parts[3])]
    kinds = {kind for word in words if (kind := _MEANINGS[word][0])}
    heights = {high for word in words if (high := _MEANINGS[word][1]) is not None}
    if "".join(words) != parts[1] + parts[3] or len(kinds) > 1:
        return None
    return BoxCode(int(parts[2]), next(iter(kinds), DRY), max(heights, default=None))


def _iso_code(bare: str) -> BoxCode | None:
    if old := _ISO_OF_1984.fullmatch(bare):
        bare = f"{old[1]}{_KINDS_OF_1984[old[2]]}0"
    # Without a digit, words such as Clay would be codes.
    if not (parts := _ISO.fullmatch(bare)) or (bare.isalpha() and bare[0] != "l"):
        return None
    length, height, kind = parts.groups()
    shape = "wide " * (height in _ISO_WIDE) + "half-height " * (height in _ISO_HALF)
    return BoxCode(_ISO_FEET[length], shape + _ISO_KINDS[kind[0]], height in _ISO_HIGH, is_iso=True)


def counted_types(text: str) -> dict[str, int]:
    """The boxes of each type in a cell such as `2 x 40HC` or `1x20GP + 40HQ*3`. Empty if it is none."""
    counts: dict[str, int] = {}
    for part in re.split(r"[,;+&/]| and | (?=\d+ ?[x×*])", text.strip(), flags=re.IGNORECASE):
        match = _COUNT_FIRST.fullmatch(part.strip()) or _COUNT_LAST.fullmatch(part.strip())
        if part.strip() and not (match and box_code(match["type"])):
            return {}
        if match:
            counts[match["type"]] = counts.get(match["type"], 0) + int(match["count"])
    return counts


def covers(spelling: str, box_type: str) -> bool:
    """Whether a price for a size that names no height, such as `40ft`, holds for a type."""
    code, other = box_code(spelling), box_code(box_type)
    return bool(
        code
        and other
        and code.is_high is None
        and (code.feet, code.kind) == (other.feet, other.kind)
    )


def box_length(name: str) -> float | None:
    """The feet that a name gives, even among other words, as in `45G1 SOC` or `Heavy 20'`."""
    for part in (name, *re.split(r"[\W_]+", name)):
        if (code := box_code(part)) and (code.is_iso or part == name):
            return code.feet
    match = re.search(r"(?<!\d)(20|40|45)(?!\d)", name)
    return int(match[1]) if match else None


@dataclass(frozen=True)
class Likeness:
    """The listed types that another spelling could mean."""

    names: tuple[str, ...] = ()
    is_sure: bool = False
    """False where something had to be assumed, as the height of `40ft` beside 40GP and 40HC."""

    @property
    def only(self) -> str | None:
        return self.names[0] if len(self.names) == 1 else None


def types_like(spelling: str, listed: Iterable[str]) -> Likeness:
    """By the same letters and figures, or else by the same length, kind and height."""
    codes = {name: box_code(name) for name in listed}
    if same := [name for name in codes if _letters(name) == _letters(spelling) != ""]:
        return Likeness(tuple(same), is_sure=True)
    if not (code := box_code(spelling)):
        return Likeness()
    heights = {
        name: other.is_high
        for name, other in codes.items()
        if other and (other.feet, other.kind) == (code.feet, code.kind)
    }
    if same := [name for name, is_high in heights.items() if bool(is_high) == bool(code.is_high)]:
        is_clear = code.is_high is not None or len(heights) == 1
        return Likeness(tuple(same), is_sure=is_clear and not code.is_doubtful)
    return Likeness(tuple(name for name, high in heights.items() if None in (high, code.is_high)))


def type_named(spelling: str, listed: Sequence[str]) -> str | None:
    """A listed name means itself, so 40HC and 40HQ stay two types where both are listed."""
    own = (name for name in listed if fold(name) == fold(spelling))
    return next(own, None) or types_like(spelling, listed).only


def _letters(name: str) -> str:
    """A sign can be all that tells two names apart, as in A+ and A-, so only a size's are dropped."""
    return re.sub(r"(?<=\d)(ft|foot|feet)", "", _bare(name)) if box_length(name) else name
