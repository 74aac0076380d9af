"""The canals, straits and shoals of the lane network, and which of them a ship fits."""

import csv
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from importlib.resources import files

import numpy as np

from linerplan.case.columns import CANALS
from linerplan.case.schema import Case, Vessel
from linerplan.sea.positions import Point

# About the least that a laden container ship draws: metres by capacity in TEU.
_LEAST_DRAFT = {100: 3.5, 300: 5, 700: 6.5, 1000: 7.3, 1700: 8.5, 2800: 10, 4500: 11.5,
                8000: 13, 14_000: 14.5, 24_000: 15.5}  # fmt: skip
_USUAL_TEU = 8000  # Stands in for a service with no vessel.
_FORTY_FOOT = re.compile(r"ffe|feu|40|forty", re.IGNORECASE)
_TITLES = {
    "bab-el-mandeb": "Bab-el-Mandeb",
    "hormuz": "the Strait of Hormuz",
    "malacca": "the Strait of Malacca",
    "bosporus": "the Bosporus",
} | {canal: f"the {canal.title()} Canal" for canal in CANALS}


@dataclass(frozen=True)
class Narrows:
    draft: float
    teu: float
    """The largest ship that its length and beam allow."""
    gate: tuple[Point, Point]
    """A line from shore to shore. Every lane that crosses it is part of the passage."""


def _read() -> dict[str, Narrows]:
    text = (files("linerplan.sea") / "narrows.csv").read_text(encoding="utf-8")
    return {
        row["name"]: Narrows(
            float(row["draft"] or math.inf),
            float(row["teu"] or math.inf),
            (
                (float(row["longitude_1"]), float(row["latitude_1"])),
                (float(row["longitude_2"]), float(row["latitude_2"])),
            ),
        )
        for row in csv.DictReader(text.splitlines())
    }


NARROWS = _read()
BIT = {name: 1 << i for i, name in enumerate(NARROWS)}
"""The narrows on a route are held as the bits of one 64-bit integer."""


@dataclass(frozen=True)
class Waters:
    """Where a ship may not go."""

    barred: frozenset[str]
    """Never entered."""
    tight: frozenset[str] = frozenset()
    """Too small for the ship, and entered only when a port cannot be reached otherwise."""


def bits(names: Iterable[str]) -> int:
    return sum(BIT[name] for name in set(names))


def names_in(passed: int) -> tuple[str, ...]:
    return tuple(name for name, bit in BIT.items() if passed & bit)


def title(name: str) -> str:
    return _TITLES.get(name, f"the {name}")


def limits(name: str) -> str:
    """What a passage takes, as the end of a sentence about it."""
    narrows = NARROWS[name]
    if not narrows.draft:
        return "is not open to container ships"
    size = f" and about {narrows.teu:,.0f} TEU" if math.isfinite(narrows.teu) else ""
    return f"takes ships of up to {narrows.draft:g} m draft{size}"


@lru_cache(maxsize=256)
def too_small(capacity: float | None, unit: str, draft: float | None = None) -> frozenset[str]:
    """The narrows that a ship does not fit."""
    teu = capacity * (2 if _FORTY_FOOT.search(unit) else 1) if capacity else _USUAL_TEU
    draft = draft or float(np.interp(teu, list(_LEAST_DRAFT), list(_LEAST_DRAFT.values())))
    return frozenset(name for name, it in NARROWS.items() if draft > it.draft or teu > it.teu)


def too_small_for(case: Case, vessel: Vessel | None) -> frozenset[str]:
    capacity, draft = (vessel.capacity, vessel.draft) if vessel else (None, None)
    return too_small(capacity, case.settings.unit, draft)
