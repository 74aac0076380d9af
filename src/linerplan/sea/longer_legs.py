"""Why a leg of a saved plan is now longer: earlier estimates let ships through more narrows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from linerplan.case.columns import CANALS
from linerplan.case.schema import Case, Vessel
from linerplan.errors import Problem, figure, listing
from linerplan.sea.chart import Pair, chart_for, places_of, waters_for
from linerplan.sea.doubts import round_trip
from linerplan.sea.narrows import NARROWS, Waters, limits, names_in, title

_ALIKE = 1.05
"""Two estimates of one way may differ by this factor."""
_MOST_LISTED = 3


@dataclass(frozen=True)
class SavedLeg:
    """A leg whose miles were an estimate when its plan was saved."""

    service: str
    origin: str
    destination: str
    miles: float


def longer_legs(case: Case, saved: Sequence[SavedLeg], label: str) -> Iterator[Problem]:
    """A warning for each service of the case that now goes round narrows that its plan passed."""
    for service in case.services:
        before = {(x.origin, x.destination): x.miles for x in saved if x.service == service.service}
        if not (before and (vessel := case.vessel(service.vessel))):
            continue
        chart, legs, shut = chart_for(case, vessel), list[str](), dict[str, None]()
        for pair in dict.fromkeys(round_trip([case.index[port] for port in service.rotation])):
            origin, destination = (case.ports[port].port for port in pair)
            now = float(chart.miles[pair])
            was = before.get((origin, destination), now)
            is_longer = chart.estimated[pair] and was * _ALIKE < now < float("inf")
            ways = _shorter_ways(case, vessel, pair, now) if is_longer else {}
            if ways and min(ways.values()) <= was * _ALIKE:
                legs.append(f"{origin} > {destination} from {figure(was)} to {figure(now)} miles")
                shut |= dict.fromkeys(ways)
        if legs:
            reasons = " and ".join(_reason(vessel, name) for name in shut)
            yield Problem(
                f"the estimate for {service.service} has grown since this plan was saved "
                f"({listing(legs, _MOST_LISTED)}), because {vessel.vessel} keeps out of {reasons}",
                "Unless the case has changed, the longer way is a correction, and the service may "
                "need more ships. If the vessel does pass, give the fee or a row in distances.",
                label, is_error=False,
            )  # fmt: skip


def _shorter_ways(case: Case, vessel: Vessel, pair: Pair, miles: float) -> dict[str, float]:
    """The narrows that the vessel cannot pass, with the miles by each. The shortest way is shut first."""
    from linerplan.sea.routes import estimate

    own, points = waters_for(case, vessel), tuple(at or (0.0, 0.0) for _, at in places_of(case))
    barred = {*case.settings.closed_canals, *(name for name in NARROWS if not NARROWS[name].draft)}
    found: dict[str, float] = {}
    while True:
        lengths, passed = estimate(points[pair[0]], points, Waters(frozenset({*barred, *found})))
        shut = [name for name in names_in(int(passed[pair[1]])) if name in own.barred | own.tight]
        if not shut or lengths[pair[1]] >= miles:
            return found
        found |= dict.fromkeys(shut, float(lengths[pair[1]]))


def _reason(vessel: Vessel, name: str) -> str:
    if name in CANALS and vessel.fee(name) is None:
        return f"{title(name)} (it has no {name}_fee)"
    return f"{title(name)} (which {limits(name)})"
