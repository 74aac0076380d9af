"""Whether a ship can keep its berth windows, and if not, why not."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from linerplan.arrays import Floats, Ints
from linerplan.case.columns import CANALS
from linerplan.case.moments import MINUTE, clock_text
from linerplan.case.schema import Port, Vessel
from linerplan.errors import InfeasibleError, figure
from linerplan.sea.chart import Chart
from linerplan.sea.narrows import Waters, names_in, title, too_small
from linerplan.sea.positions import locate, miles_apart
from linerplan.sea.zones import zone_of
from linerplan.service.timetable import spans

_WORTH_A_CANAL_MILES = 100
_COASTAL_ERROR_MILES, _OCEAN_ERROR = 400, 0.1
"""Few estimates are too long by more than the larger of these."""


@dataclass(frozen=True)
class Passage:
    """A leg, as far as an explanation needs it."""

    origin: Port
    destination: Port
    miles: float
    chart: Chart
    pair: tuple[int, int]

    @property
    def name(self) -> str:
        return f"{self.origin.port} > {self.destination.port}"

    @property
    def doubtful_miles(self) -> float:
        """By how much the true distance could be shorter, if this one is an estimate."""
        start, end = locate(self.origin).point, locate(self.destination).point
        if not (self.chart.estimated[self.pair] and start and end):
            return 0.0
        error = max(_COASTAL_ERROR_MILES, _OCEAN_ERROR * self.miles)
        return min(error, self.miles - miles_apart(start, end))


def check_windows(
    service: str, vessel: Vessel, legs: Sequence[Passage], fixed: Floats, least: Floats, ships: int
) -> None:
    """Name the first time that the ship cannot make, however fast it sails."""
    for span, hours in spans(fixed, ships):
        if (short := least[span].sum() - hours) <= MINUTE:
            continue
        event = (int(span[-1]) + 1) % len(least)
        port, due = legs[event // 2].origin, fixed[span[0]] + hours
        sailed = [legs[spell // 2] for spell in span.tolist() if spell % 2]
        raise InfeasibleError(
            f"Service {service} cannot keep its window at {port.port}, call {event // 2 + 1}: it "
            f"must {'depart' if event % 2 else 'arrive'} on {_when(due, port)}, and at best it "
            f"can on {_when(due + short, port)}. "
            + " ".join((*_causes(vessel, sailed, short), _remedy(legs, span, event)))
        )


def _when(hours: float, port: Port) -> str:
    return f"day {figure(hours / 24)} ({clock_text(hours + zone_of(port).standard)})"


def _remedy(legs: Sequence[Passage], span: Ints, event: int) -> str:
    if len(span) == 1 and event % 2:
        return f"Move the window, or lower the stay_hours of {legs[event // 2].origin.port}."
    before = legs[int(span[0]) // 2].origin.port
    return f"Move the window or the one at {before}, or drop a call between them" + (
        ", or add a ship." if event <= span[0] else "."
    )


def _causes(vessel: Vessel, legs: Sequence[Passage], short_hours: float) -> Iterator[str]:
    if not (legs and vessel.max_speed):
        return
    miles = sum(leg.miles for leg in legs)
    if (hours := miles / vessel.max_speed - short_hours) > 0:
        yield (
            f"Its {figure(miles)} miles would take {miles / hours:.1f} knots, and {vessel.vessel} "
            f"makes {vessel.max_speed:g}."
        )
    detours = [text for leg in legs for text in _detours(vessel, leg)]
    yield from detours or doubt_of_estimate(legs, short_hours * vessel.max_speed)


def _detours(vessel: Vessel, leg: Passage) -> Iterator[str]:
    start, end = locate(leg.origin).point, locate(leg.destination).point
    if not (start and end and leg.chart.estimated[leg.pair]):
        return
    from linerplan.sea.routes import estimate

    tight = too_small(vessel.capacity, "TEU", vessel.draft)
    (miles,), (passed,) = estimate(start, (end,), Waters(frozenset(), tight))
    avoided = [x for x in names_in(int(passed)) if x not in (leg.chart.via(*leg.pair) or ())]
    if avoided and miles < leg.miles - _WORTH_A_CANAL_MILES:
        unpaid = [canal for canal in avoided if canal in CANALS and vessel.fee(canal) is None]
        if unpaid:
            yield f"{leg.name} goes round {title(unpaid[0])}, since {vessel.vessel} has no {unpaid[0]}_fee."
        else:
            yield f"{leg.name} is {figure(leg.miles - miles)} miles longer than by the shortest way, which is closed."


def doubt_of_estimate(legs: Sequence[Passage], excess_miles: float) -> Iterator[str]:
    """A sentence, if some shorter distance that the globe allows would make up the excess."""
    leg = max(legs, key=lambda leg: leg.doubtful_miles, default=None)
    if leg and leg.doubtful_miles >= excess_miles:
        most = math.floor(leg.miles - excess_miles)
        yield (
            f"The {figure(leg.miles)} miles of {leg.name} are only an estimate. If it is {most:,} or "
            f"less, the row {leg.origin.port},{leg.destination.port},{most} in distances, with the "
            "true miles, settles it."
        )
