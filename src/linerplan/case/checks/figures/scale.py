"""From USD and TEU, in which ranges are declared, to a case's own currency and unit."""

from dataclasses import dataclass

from linerplan.case.box_codes import feet_of_a_slot
from linerplan.case.columns import Column, fold
from linerplan.case.schema import Settings

# Only the order of magnitude matters. A currency that loses a digit in a few years is left out.
_TO_A_DOLLAR = {
    0.35: "kwd bhd omr",
    0.85: "eur € euro euros gbp £ chf jod",
    1: "usd us$ $ dollar dollars",
    1.5: "aud a$ cad c$ nzd sgd s$ bgn",
    3.7: "aed sar qar ils pen pln tnd myr ron",
    7: "cny rmb yuan 元 人民币 hkd hk$ dkk brl r$",
    10: "nok sek mad",
    20: "zar mxn czk",
    35: "twd nt$ thb uyu uah",
    60: "php",
    90: "inr ₹ rub",
    140: "jpy yen bdt kes isk dzd",
    320: "pkr lkr huf",
    600: "xaf xof",
    950: "clp",
    1_400: "krw ₩",
    2_600: "tzs",
    4_000: "cop",
    16_000: "idr",
    25_000: "vnd",
}
_RATES = {name: rate for rate, names in _TO_A_DOLLAR.items() for name in names.split()}
_DRIFT = 1.4
_PLAIN_SLOTS = ("box", "boxes", "container", "containers", "slot", "slots")


@dataclass(frozen=True)
class Scale:
    factor: float = 1
    slack: float = 1
    """How many times too high or too low the factor may be."""


def teu_in_a_slot(settings: Settings) -> float | None:
    """None where the unit is no size of box, such as tonnes or kTEU."""
    if feet := feet_of_a_slot(settings.unit):
        return feet / 20
    return 1 if fold(settings.unit) in _PLAIN_SLOTS else None


def scale_of(column: Column, settings: Settings) -> Scale | None:
    """What the column's usual range is multiplied by, or None if that is not known."""
    teu, factor, slack = teu_in_a_slot(settings), 1.0, 1.0
    if column.unit == "money":
        if not (rate := _RATES.get(fold(settings.currency))):
            return None
        factor, slack = rate, 1 if rate == 1 else _DRIFT
    if teu is None:
        counts_boxes = "box" in column.full_unit or "slot" in column.full_unit
        return None if counts_boxes else Scale(factor, slack)
    if column.unit.startswith("slots"):
        factor /= teu
    elif column.per.startswith("slot"):
        factor *= teu
    return Scale(factor, slack)
