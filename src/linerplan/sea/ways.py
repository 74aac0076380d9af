"""The passages worth weighing between two ports: the shortest, and longer ones that spare a fee."""

from dataclasses import dataclass, field

from linerplan.case.schema import Case, Vessel
from linerplan.sea.chart import Chart, chart_for

Avoided = frozenset[str]
"""The canals that a leg keeps out of. Its passage is the shortest that does so."""
SHORTEST: Avoided = frozenset()


@dataclass(frozen=True)
class Way:
    avoided: Avoided
    miles: float
    fees: float
    chart: Chart = field(compare=False, repr=False)


def way_between(case: Case, vessel: Vessel | None, origin: int, end: int, avoided: Avoided) -> Way:
    chart = chart_for(case, vessel, avoided)
    fees = sum((vessel and vessel.fee(canal)) or 0.0 for canal in chart.canals(origin, end))
    return Way(avoided, float(chart.miles[origin, end]), fees, chart)


def ways_between(case: Case, vessel: Vessel | None, origin: int, end: int) -> list[Way]:
    """From the shortest to the cheapest. One that is no shorter and no cheaper than another is left out."""
    known: dict[object, list[Way]] = vars(case).setdefault("_ways", {})
    if (key := (vessel, origin, end)) not in known:
        found, waiting = dict[Avoided, Way](), [SHORTEST]
        while waiting:
            if (avoided := waiting.pop(0)) not in found:
                way = found[avoided] = way_between(case, vessel, origin, end, avoided)
                if way.fees and way.miles < float("inf"):
                    waiting += [avoided | {canal} for canal in way.chart.canals(origin, end)]
        shortest, *longer = sorted(found.values(), key=lambda way: (way.miles, way.fees))
        known[key] = [shortest]
        for way in longer:
            if way.miles < float("inf") and way.fees < known[key][-1].fees:
                known[key].append(way)
    return known[key]
