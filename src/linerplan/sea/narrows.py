"""The canals, straits and shoals of the lane network, and which of them a ship fits."""

import csv
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from linerplan.arrays import Bools, Floats, Ints
from linerplan.case.columns import CANALS
from linerplan.case.schema import Case, Vessel
from linerplan.sea.positions import Point
from linerplan.sea.sphere import great_circle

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
    full_draft_teu: float
    """The largest ship that may draw all of `draft`. A longer one needs more room in the bends."""
    draft_of_largest: float
    gate: tuple[Point, Point]
    """A line from shore to shore. Every lane that crosses it is part of the passage."""

    def fits(self, teu: float, draft: float) -> bool:
        if teu > self.teu:
            return False
        if teu <= self.full_draft_teu:
            return draft <= self.draft
        share = (teu - self.full_draft_teu) / (self.teu - self.full_draft_teu)
        return draft <= self.draft + share * (self.draft_of_largest - self.draft)


def _read() -> dict[str, Narrows]:
    text = Path(__file__).with_name("narrows.csv").read_text(encoding="utf-8")
    return {
        row["name"]: Narrows(
            float(row["draft"] or math.inf),
            float(row["teu"] or math.inf),
            float(row["full_draft_teu"] or math.inf),
            float(row["draft_of_largest"] or row["draft"] or math.inf),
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
_GATES = np.array([narrows.gate for narrows in NARROWS.values()])
_GATE_SLACK_MILES = 100  # A lane is tested against a gate on the flat map, off its great circle.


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


def gates_crossed(start: Floats, end: Floats) -> Ints:
    """For each line from `start` to `end`, the bits of the narrows whose gate it crosses."""

    def on_left(a: Floats, b: Floats, point: Floats) -> Bools:
        along, out = b - a, point - a
        return np.asarray(along[..., 0] * out[..., 1] > along[..., 1] * out[..., 0])

    start, end = np.broadcast_arrays(start, end)
    west, east = np.minimum(start[:, 0], end[:, 0]), np.maximum(start[:, 0], end[:, 0])
    # Only a line that shares a longitude with a gate can cross it. One that seems to span half the
    # world joins the map at the antimeridian.
    longitudes = _GATES[:, :, :1]
    abreast = (west <= longitudes.max(axis=1)) & (east >= longitudes.min(axis=1))
    gate, line = np.divmod(np.flatnonzero(abreast & (east - west < 180)), len(start))
    one, other, a, b = _GATES[gate, 0], _GATES[gate, 1], start[line], end[line]
    crosses = on_left(one, other, a) != on_left(one, other, b)
    crosses &= on_left(a, b, one) != on_left(a, b, other)
    crossed = np.zeros(len(start), np.int64)
    np.bitwise_or.at(crossed, line[crosses], 1 << gate[crosses])
    return crossed


def gates_within(start: Floats, ends: Floats, miles: Floats) -> int:
    """The bits of the narrows that a way of so many miles from `start` to an end could pass."""
    posts, widths = _GATES[:, :1], great_circle(_GATES[:, :1], _GATES[:, 1:])
    least = (
        great_circle(start, posts) + great_circle(posts, ends) - 2 * (widths + _GATE_SLACK_MILES)
    )
    return sum(1 << i for i in np.flatnonzero((least < miles).any(axis=1)).tolist())


def title(name: str) -> str:
    return _TITLES.get(name, f"the {name}")


def limits(name: str) -> str:
    """What a passage takes, as the end of a sentence about it."""
    narrows = NARROWS[name]
    if not narrows.draft:
        return "is not open to container ships"
    if narrows.full_draft_teu < narrows.teu:
        return (
            f"takes ships of up to {narrows.draft:g} m draft at {narrows.full_draft_teu:,.0f} TEU, "
            f"falling to {narrows.draft_of_largest:g} m for the largest, of about {narrows.teu:,.0f} TEU"
        )
    size = f" and about {narrows.teu:,.0f} TEU" if math.isfinite(narrows.teu) else ""
    return f"takes ships of up to {narrows.draft:g} m draft{size}"


@lru_cache(maxsize=256)
def too_small(capacity: float | None, unit: str, draft: float | None = None) -> frozenset[str]:
    """The narrows that a ship does not fit."""
    teu = capacity * (2 if _FORTY_FOOT.search(unit) else 1) if capacity else _USUAL_TEU
    draft = draft or float(np.interp(teu, list(_LEAST_DRAFT), list(_LEAST_DRAFT.values())))
    return frozenset(name for name, it in NARROWS.items() if not it.fits(teu, draft))


def too_small_for(case: Case, vessel: Vessel | None) -> frozenset[str]:
    capacity, draft = (vessel.capacity, vessel.draft) if vessel else (None, None)
    return too_small(capacity, case.settings.unit, draft)
