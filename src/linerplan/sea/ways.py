"""The passages worth weighing between two ports: the shortest, and longer ones that spare a canal."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import TypeVar

import numpy as np

from linerplan.arrays import Floats, Ints
from linerplan.case.columns import CANALS
from linerplan.case.schema import Case, Vessel
from linerplan.sea.chart import Chart, chart_for

Item = TypeVar("Item")
Avoided = frozenset[str]
"""The canals that a leg keeps out of. Its passage is the shortest that does so."""
SHORTEST: Avoided = frozenset()


@dataclass(frozen=True)
class Way:
    avoided: Avoided
    miles: float
    fees: float
    canal_hours: float
    chart: Chart = field(compare=False, repr=False)


def canal_hours(case: Case, chart: Chart, origin: Ints, end: Ints) -> Floats:
    return np.tensordot(list(map(case.canal_hours, CANALS)), chart.transits[:, origin, end], 1)


def way_between(case: Case, vessel: Vessel | None, origin: int, end: int, avoided: Avoided) -> Way:
    chart = chart_for(case, vessel, avoided)
    canals = chart.canals(origin, end)
    fees = sum((vessel and vessel.fee(canal)) or 0.0 for canal in canals)
    hours = sum(map(case.canal_hours, canals))
    return Way(avoided, float(chart.miles[origin, end]), fees, hours, chart)


def ways_between(case: Case, vessel: Vessel | None, origin: int, end: int) -> list[Way]:
    """The shortest first. One that saves neither miles, fees nor canal hours is left out."""
    known: dict[object, list[Way]] = vars(case).setdefault("_ways", {})
    if (key := (vessel, origin, end)) not in known:
        found, waiting = dict[Avoided, Way](), [SHORTEST]
        while waiting:
            if (avoided := waiting.pop(0)) not in found:
                way = found[avoided] = way_between(case, vessel, origin, end, avoided)
                if vessel and (way.fees or way.canal_hours) and math.isfinite(way.miles):
                    waiting += [avoided | {canal} for canal in way.chart.canals(origin, end)]
        is_open = (way for way in found.values() if math.isfinite(way.miles) or not way.avoided)
        known[key] = _unbeaten(is_open, lambda way: _totals([way]))
    return known[key]


def way_choices(legs: Sequence[Sequence[Way]], *, every: bool) -> list[tuple[Way, ...]]:
    """A way for each leg, the shortest first: every combination, or those unbeaten in their totals."""
    if every:
        return list(product(*legs))
    choices: list[tuple[Way, ...]] = [()]
    for ways in legs:
        choices = _unbeaten(((*choice, way) for choice in choices for way in ways), _totals)
    return choices


def _totals(ways: Sequence[Way]) -> tuple[float, float, float]:
    return (
        sum(way.miles for way in ways),
        sum(way.fees for way in ways),
        sum(way.canal_hours for way in ways),
    )


def _unbeaten(items: Iterable[Item], figures: Callable[[Item], tuple[float, ...]]) -> list[Item]:
    """In order of their figures, the items that no other matches or beats in all of them."""
    kept: dict[tuple[float, ...], Item] = {}
    for own, item in sorted(((figures(item), item) for item in items), key=lambda pair: pair[0]):
        if not any(all(a <= b for a, b in zip(other, own, strict=True)) for other in kept):
            kept[own] = item
    return list(kept.values())
