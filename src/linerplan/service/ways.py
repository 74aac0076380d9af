"""The passages worth weighing between two ports: the shortest, and longer ones that spare a canal."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import TypeVar

from linerplan.case.schema import Case, Vessel
from linerplan.sea.chart import Chart, chart_for
from linerplan.service.costs import Legs

Item = TypeVar("Item")
Avoided = frozenset[str]
"""The canals that a leg keeps out of. Its passage is the shortest that does so."""
SHORTEST: Avoided = frozenset()


@dataclass(frozen=True)
class Way:
    avoided: Avoided
    leg: Legs
    """Just the one."""
    chart: Chart = field(compare=False, repr=False)

    @cached_property
    def drawbacks(self) -> tuple[float, ...]:
        """The less of each, the better."""
        miles, fees, canal_hours, tonne_price = map(float, self.leg.figures)
        return miles, fees, canal_hours, tonne_price and miles * tonne_price


def way_between(case: Case, vessel: Vessel | None, origin: int, end: int, avoided: Avoided) -> Way:
    chart = chart_for(case, vessel, avoided)
    return Way(avoided, Legs.on(case, vessel, chart, origin, end), chart)


def ways_between(case: Case, vessel: Vessel | None, origin: int, end: int) -> list[Way]:
    """The shortest first. One that saves neither miles, fees nor canal hours is left out."""
    known: dict[object, list[Way]] = vars(case).setdefault("_ways", {})
    if (key := (vessel, origin, end)) not in known:
        found, waiting = dict[Avoided, Way](), [SHORTEST]
        while waiting:
            if (avoided := waiting.pop(0)) not in found:
                way = found[avoided] = way_between(case, vessel, origin, end, avoided)
                if (
                    vessel
                    and (way.leg.fees or way.leg.canal_hours)
                    and math.isfinite(way.leg.miles)
                ):
                    waiting += [avoided | {canal} for canal in way.chart.canals(origin, end)]
        is_open = (way for way in found.values() if math.isfinite(way.leg.miles) or not way.avoided)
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


def _totals(ways: Sequence[Way]) -> tuple[float, ...]:
    return tuple(map(sum, zip(*(way.drawbacks for way in ways), strict=True)))


def _unbeaten(items: Iterable[Item], figures: Callable[[Item], tuple[float, ...]]) -> list[Item]:
    """In order of their figures, the items that no other matches or beats in all of them."""
    kept: dict[tuple[float, ...], Item] = {}
    for own, item in sorted(((figures(item), item) for item in items), key=lambda pair: pair[0]):
        if not any(all(a <= b for a, b in zip(other, own, strict=True)) for other in kept):
            kept[own] = item
    return list(kept.values())
