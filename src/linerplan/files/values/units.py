"""Units as planners write them, held against the unit that a column declares.

A unit that differs by an exact factor is converted, and any other is refused. A currency or a size
of box cannot be judged from one column: agreement.py compares those across the case.
"""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

from linerplan.case.box_codes import feet_of_a_slot
from linerplan.case.columns import CellError, Column


@dataclass(frozen=True)
class Term:
    """One word of a unit."""

    kind: str
    name: str
    size: float | None = 1.0
    """In the kind's base unit. None where it is not fixed, as for a month."""
    per: bool = False
    """Whether it divides, as the day does in `USD/day`."""


_CURRENCIES = (
    "AED ARS AUD BDT BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HUF IDR ILS INR JPY KES KRW "
    "KWD LKR MAD MXN MYR NGN NOK NZD OMR PEN PHP PKR PLN QAR RUB SAR SEK SGD THB TRY TWD UAH USD "
    "VND XAF XOF ZAR BGN BHD DZD GHS ISK JOD RON TND TZS UYU"
)
SHARED_SIGNS = {
    "$": ("USD", "AUD", "CAD", "HKD", "NZD", "SGD", "TWD", "MXN"),
    "¥": ("CNY", "JPY"),
    "kr": ("DKK", "NOK", "SEK"),
}
"""Signs that stand for several currencies, the likeliest first."""
_SPELLINGS = {
    **{Term("money", code): code.casefold() for code in _CURRENCIES.split()},
    Term("money", ""): "money",
    Term("money", "$"): "$ dollar dollars",
    Term("money", "¥"): "¥",
    Term("money", "kr"): "kr",
    Term("money", "USD"): "usd us$ usd$ 美元",
    Term("money", "EUR"): "eur € euro euros",
    Term("money", "GBP"): "gbp £",
    Term("money", "CNY"): "cny rmb yuan 元 人民币 cn¥",
    Term("money", "JPY"): "jpy yen jp¥",
    Term("money", "KRW"): "krw ₩",
    Term("money", "INR"): "inr ₹",
    Term("money", "HKD"): "hkd hk$",
    Term("money", "SGD"): "sgd s$ sg$",
    Term("money", "AUD"): "aud a$ au$",
    Term("money", "CAD"): "cad c$ ca$",
    Term("money", "NZD"): "nzd nz$",
    Term("money", "TWD"): "twd nt$",
    Term("money", "MXN"): "mxn mx$",
    Term("money", "BRL"): "brl r$",
    Term("scale", "cents", 0.01): "cent cents",
    Term("scale", "hundreds", 1e2): "hundred hundreds",
    Term("scale", "thousands", 1e3): "k thousand thousands 千",
    Term("scale", "ten thousands", 1e4): "万",
    Term("scale", "lakhs", 1e5): "lakh lakhs",
    Term("scale", "millions", 1e6): "mn mln mio mill million millions",
    Term("scale", "billions", 1e9): "bn billion billions",
    Term("box", "TEU"): "teu teus",
    Term("box", "FFE"): "ffe ffes feu feus",
    Term("box", "boxes"): "box boxes container containers ctr ctrs cntr cntrs unit units 箱",
    Term("box", "moves"): "move moves lift lifts",
    Term("box", "slots"): "slot slots",
    Term("length", "metres"): "m metre metres meter meters",
    Term("length", "centimetres", 0.01): "cm",
    Term("length", "feet", 0.3048): "ft foot feet",
    Term("length", "km", 1000): "km kms kilometre kilometres kilometer kilometers 公里",
    Term("length", "statute miles", 1609.344): "statute",
    Term("length", "nautical miles", 1852): "nm nmi mile miles 海里",
    Term("time", "minutes", 1 / 60): "mins minute minutes",
    Term("time", "hours"): "h hr hrs hour hours",
    Term("time", "days", 24): "d day days night nights 天",
    Term("time", "weeks", 168): "wk wks week weeks 周",
    Term("time", "fortnights", 336): "fortnight",
    Term("time", "months", None): "mo mth mths month months 月",
    Term("time", "quarters", None): "qtr quarter quarters",
    Term("time", "years", None): "yr yrs year years annum 年",
    Term("mass", "tonnes"): "t mt mts ton tons tonne tonnes dwt 吨",
    Term("mass", "kg", 0.001): "kg kgs kilograms",
    Term("mass", "other weights", None): "lb lbs",
    Term("bulk", "measures of bulk"): "bbl barrel barrels litre litres liter liters gallon gallons cbm",
    Term("speed", "knots"): "kn kt kts knot knots",
    Term("speed", "km/h", 1 / 1.852): "kmh kph",
    Term("speed", "mph", 1.609344 / 1.852): "mph",
    Term("share", "shares"): "share fraction",
    Term("share", "percent", 0.01): "% percent pct",
    Term("angle", "degrees"): "° deg degree degrees n e north east",
    Term("angle", "radians", None): "rad radians",
    Term("ship", "ships"): "ship ships vessel vessels",
    Term("visit", "calls"): "call calls transit transits passage",
    Term("voyage", "voyages"): "voyage voyages sailing",
}  # fmt: skip
_TERMS = {word: term for term, words in _SPELLINGS.items() for word in words.split()}
_FILLERS = ("in", "and", "of", "no", "number", "each", "total", "max", "metric", "nominal", "decimal")  # fmt: skip
BOX_CODE = r"(20|40|45)\s*(?:'|ft|foot|feet)?\s*(dc|dv|gp|st|sd|hc|hq|rf|rh|ot|fr|tk|dry|reefer)?"
_PHRASES = {
    r"(?:@|\bat\b) ?[\d.]+ ?[a-z]*": " at ",  # A condition, as in `TEU at 14 t`, is no unit.
    r"(?<![\d.,])(?:x ?)?(?:1[,.' ]?)?000[,.' ]?000'?s?\b": " million ",
    r"(?<![\d.,])(?:x ?)?(?:1[,.' ]?)?000'?s?\b": " thousand ",
    r"(?<!\d)20(?:'|\s?(?:ft|foot|dc|dv|gp)\b)": " teu ",
    r"(?<!\d)40(?:'(?:hc\b)?|\s?(?:ft|foot|dc|dv|gp|hc|hq)\b)": " ffe ",
    r"\b(?:nautical|sea) miles?|\bn\. ?m\b": "nm",
    r"\b(?:statute|land) miles?": "statute",
    r"\b(?:short|long) tons?": "lb",
    r"\bkm ?/ ?hr?\b": "kmh",
    r"\bu\.?s\.? (?:dollars?|\$)": "usd",
    r"\bper cent\b": "percent",
    r"\bk(?=\$|(?:usd|eur|gbp|cny|dkk|teu|ffe)\b)|(?<=usd|eur)k\b": " thousand ",
    r"\bm(?=[$€]|(?:usd|eur|gbp|cny|dkk|teu|ffe)\b)|(?:(?<=usd|eur)|(?<=[$€£])) ?mm?\b": " million ",
    r"\bm?tpd\b": "t per day",
    r"\bdaily\b|\bpd\b|\bpdpr\b": " per day,",
    r"\b(hour|week|fortnight|month|quarter|year)ly\b": r" per \1,",
    r"\bannual\w*|\bp\.? ?a\b": " per year,",
    r"\bpcm\b": " per month,",
    r"\ban? (?=(?:hour|day|week|month|year|box)\b)|每": " per ",
}
_TOKEN = re.compile(r"[a-z]{0,3}[$¥]|[€£₩₹%°/,;()\[\]]|[a-z]+|\d+|美元|人民币|公里|海里|[^\W\d_]")


@dataclass(frozen=True)
class Unit:
    text: str = ""
    terms: tuple[Term, ...] = ()
    unknown: tuple[str, ...] = ()
    """The words that are no part of any unit."""

    def keeping(self, wanted: Callable[[Term], bool]) -> "Unit":
        return Unit(self.text, tuple(filter(wanted, self.terms)))

    def names(self, kind: str) -> list[str]:
        return list(dict.fromkeys(term.name for term in self.terms if term.kind == kind))

    @property
    def slot_feet(self) -> int | None:
        """The length of the TEU or FFE that it names, if it names one."""
        return next(filter(None, map(feet_of_a_slot, self.names("box"))), None)

    def __add__(self, other: "Unit") -> "Unit":
        text = f"{self.text} {other.text}".strip()
        return Unit(text, self.terms + other.terms, self.unknown + other.unknown)


@lru_cache(maxsize=10_000)
def read_unit(text: str) -> Unit:
    plain = unicodedata.normalize("NFKC", text).casefold().replace("’", "'").replace("_", " ")
    for pattern, meaning in _PHRASES.items():
        plain = re.sub(pattern, meaning, plain)
    terms, unknown = list[Term](), list[str]()
    dividing, previous = False, ""
    for token in _TOKEN.findall(plain):
        # The slash of `w/o THC` divides nothing.
        if token == "per" or (token == "/" and previous not in unknown):
            dividing = True
        elif token in ",;()[]/":
            dividing = False
        elif term := _TERMS.get(token):
            terms.append(replace(term, per=dividing and term.kind != "money"))
        elif token not in _FILLERS:
            unknown.append(token)
            if dividing and previous in ("per", "/"):
                terms.append(Term("other", token, per=True))
        previous = token
    return Unit(" ".join(text.split()), tuple(terms), tuple(unknown))


def declared(column: Column) -> tuple[Term, dict[str, Term]]:
    """What a column measures, and by kind what that is divided by."""
    measure, *divisors = read_unit(column.full_unit).terms or (Term("", "plain figures"),)
    return measure, {term.kind: term for term in divisors}


def concerns(term: Term, column: Column) -> bool:
    """Whether a word in a title or over a group of columns can be about this column."""
    measure, divisors = declared(column)
    if term.kind == "scale":
        return measure.kind in ("money", "box")
    if term.per:
        return term.kind in divisors
    if term.kind == "mass" and measure.name == "boxes":
        return True  # Cargo is often reported by weight.
    return term.kind == measure.kind or (term.kind == "box" and "box" in divisors)


def fits(term: Term, column: Column) -> bool:
    """The same for a word of a header that is the user's own. There, `MT` may well mean empty."""
    return concerns(term, column) and (term.kind != "mass" or column.unit == "tonnes")


def factor(unit: Unit, column: Column) -> float:
    """What turns a figure in this unit into the column's own. Raises CellError if nothing does."""
    measure, divisors = declared(column)
    factors: dict[tuple[str, bool], float] = {}
    for term in unit.terms:
        if not term.per and term.kind in ("scale", measure.kind):
            own, divides = measure if term.kind == measure.kind else Term("", ""), False
        elif term.kind in divisors:
            own, divides = divisors[term.kind], True
        elif _adds_nothing(term, divisors):
            continue
        else:
            raise _misfit(unit, column, "Convert the figures, and correct the unit.")
        if term.size is None or own.size is None:
            remedy = f"Convert the figures from {term.name} to {own.name}, and correct the unit."
            raise _misfit(unit, column, remedy)
        ratio = own.size / term.size if divides else term.size / own.size
        if factors.setdefault((term.kind, divides), ratio) != ratio:
            raise _misfit(unit, column, "Name one unit.")
    result = 1.0
    for ratio in factors.values():
        result *= ratio
    return result


def _adds_nothing(term: Term, divisors: dict[str, Term]) -> bool:
    """Every figure is for one ship, and a weekly service makes one voyage a week."""
    weekly = "time" in divisors and divisors["time"].name == "weeks"
    return term.per and (term.kind == "ship" or (term.kind == "voyage" and weekly))


def _misfit(unit: Unit, column: Column, remedy: str) -> CellError:
    own = column.full_unit or "plain figures"
    return CellError(f"'{unit.text}', but {column.name} is read in {own}", remedy)
