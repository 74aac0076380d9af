"""The one place that prices a sailing: speed, calls, canals, charter and fuel."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from linerplan.arrays import Floats, Ints
from linerplan.case.schema import Case, Port, Service, Vessel
from linerplan.errors import InfeasibleError, figure
from linerplan.sea.chart import Chart, chart_for
from linerplan.sea.closed import why_closed
from linerplan.sea.ways import SHORTEST, Avoided, Way, way_between, ways_between

WEEK_HOURS = 168
MOST_SHIPS = 999
MOST_VARIANTS = 256


def call_price(port: Port, vessel: Vessel | None) -> float:
    return port.call_cost + port.call_cost_per_slot * (vessel.capacity if vessel else 0)


def fits(port: Port, vessel: Vessel | None) -> bool:
    return not vessel or port.draft is None or (vessel.draft or 0) <= port.draft


def burn_rate(vessel: Vessel) -> float:
    """Tonnes an hour at sea, per knot cubed."""
    return vessel.fuel_per_day / 24 / (vessel.design_speed or 1) ** 3


# The next three take plain numbers, so that the design search can compile them as they are.


def fewest_ships(max_speed: float, miles: float, stay_hours: float) -> int:
    sea_hours = max(miles / max_speed, 1e-3) if miles > 0 else 0.0
    return max(1, math.ceil((stay_hours + sea_hours) / WEEK_HOURS - 1e-9))


def speed_knots(min_speed: float, miles: float, stay_hours: float, ships: int) -> float:
    return max(miles / (WEEK_HOURS * ships - stay_hours) if miles > 0 else 0.0, min_speed)


def fuel_tonnes(burn: float, idle_per_day: float, speed: float, miles: float, ships: int) -> float:
    sea_hours = miles / speed if miles > 0 else 0.0
    return burn * speed * speed * miles + idle_per_day * (WEEK_HOURS * ships - sea_hours) / 24


@dataclass(frozen=True)
class Voyage:
    """A rotation on a vessel class, before the number of ships is settled."""

    service: Service
    vessel: Vessel | None
    ports: Ints
    avoided: tuple[Avoided, ...]
    charts: tuple[Chart, ...]
    """For each leg, the chart that holds its passage."""
    leg_miles: Floats
    stay_hours: float
    port_calls: float
    canals: float
    fuel_price: float
    variants: tuple["Voyage", ...] = ()
    """The same calls by longer and cheaper passages, where those may be chosen."""
    combinations: int = 1
    """Of its legs' passages. Beyond `MOST_VARIANTS`, only those cheapest to sail are variants."""

    @classmethod
    def of(cls, case: Case, service: Service, *, choosing: bool = False) -> "Voyage":
        """Lay out a service's rotation, or say why its vessel cannot sail it.

        With `choosing` it has its variants even where the case keeps to the shortest passages.
        """
        vessel = case.vessel(service.vessel)
        ports = np.array([case.index[port] for port in service.rotation], np.int64)
        following = np.concatenate([ports[1:], ports[:1]])
        calls = [case.ports[i] for i in ports]
        chart = chart_for(case, vessel)
        miles = chart.miles[ports, following]
        for port in calls:
            if vessel and not fits(port, vessel):
                raise InfeasibleError(f"Service {service.service}: {too_shallow(port, vessel)}")
        for leg in np.flatnonzero(np.isinf(miles)):
            ends = calls[leg].port, case.ports[following[leg]].port
            raise InfeasibleError(f"Service {service.service}: {no_passage(case, vessel, *ends)}")
        shortest = cls(
            service=service,
            vessel=vessel,
            ports=ports,
            avoided=(SHORTEST,) * len(ports),
            charts=(chart,) * len(ports),
            leg_miles=miles,
            stay_hours=sum(port.stay_hours for port in calls),
            port_calls=sum(call_price(port, vessel) for port in calls),
            canals=float(chart.fees(vessel, ports, following).sum()) if vessel else 0.0,
            fuel_price=case.settings.fuel_price,
        )
        legs = zip(ports.tolist(), following.tolist(), strict=True)
        if any(service.avoided):
            pairs = zip(legs, service.avoided, strict=True)
            return shortest._by([way_between(case, vessel, *leg, skip) for leg, skip in pairs])
        may_choose = not service.avoided and (choosing or case.settings.passages == "best")
        if not (may_choose and shortest.canals):
            return shortest
        ways = [ways_between(case, vessel, *leg) for leg in legs]
        first, *others = map(shortest._by, _passage_choices(ways, case))
        return replace(first, variants=tuple(others), combinations=math.prod(map(len, ways)))

    def _by(self, ways: Sequence[Way]) -> "Voyage":
        return replace(
            self,
            avoided=tuple(way.avoided for way in ways),
            charts=tuple(way.chart for way in ways),
            leg_miles=np.array([way.miles for way in ways]),
            canals=sum(way.fees for way in ways),
        )

    @cached_property
    def miles(self) -> float:
        return float(self.leg_miles.sum())

    def least_ships(self) -> int:
        """The ships that the service has been given, or else the fewest that keep it weekly."""
        assert self.vessel
        need, have = (
            fewest_ships(self.vessel.max_speed or math.inf, self.miles, self.stay_hours),
            self.service.ships,
        )
        if have is not None and have < need:
            top = self.vessel.max_speed
            raise InfeasibleError(
                f"Service {self.service.service} is short of ships: it has {have} and needs at "
                f"least {need}. Its {len(self.ports)} calls take {figure(self.stay_hours)} hours "
                f"and its {figure(self.miles)} miles"
                + (f" take {self.miles / top:,.0f} more at {top:g} knots" if top else " take more")
                + f", but a weekly round trip allows {WEEK_HOURS * have:,}. "
                "Add ships, drop calls, or leave ships blank."
            )
        return have or need

    def sail(self, ships: int | None) -> "Sailing":
        if not self.vessel or not ships:
            return Sailing(self, ships, None, 0.0, 0.0)
        vessel = self.vessel
        speed = speed_knots(vessel.min_speed, self.miles, self.stay_hours, ships)
        tonnes = fuel_tonnes(burn_rate(vessel), vessel.idle_fuel_per_day, speed, self.miles, ships)
        return Sailing(self, ships, speed, 7 * ships * vessel.daily_cost, self.fuel_price * tonnes)


@dataclass(frozen=True)
class Sailing:
    """A voyage with its ships, and so its speed and weekly cost."""

    voyage: Voyage
    ships: int | None
    speed: float | None
    charter: float
    fuel: float

    @property
    def cost(self) -> float:
        return self.voyage.port_calls + self.voyage.canals + self.charter + self.fuel

    @property
    def settled(self) -> Service:
        """The service with all that was chosen for it fixed, to be sailed so in any scenario."""
        return replace(self.voyage.service, ships=self.ships, avoided=self.voyage.avoided)


def _passage_choices(legs: Sequence[Sequence[Way]], case: Case) -> list[tuple[Way, ...]]:
    """A way for each leg, in every combination that could be the best. The shortest comes first."""
    if case.boxes_feel_the_passage and math.prod(map(len, legs)) <= MOST_VARIANTS:
        return list(product(*legs))

    def totals(ways: Sequence[Way]) -> tuple[float, float]:
        return sum(way.miles for way in ways), sum(way.fees for way in ways)

    choices: list[tuple[Way, ...]] = [()]
    for ways in legs:
        extended = sorted(((*choice, way) for choice in choices for way in ways), key=totals)
        choices = extended[:1]
        for choice in extended[1:]:
            if totals(choice)[1] < totals(choices[-1])[1]:
                choices.append(choice)
    return choices


def too_shallow(port: Port, vessel: Vessel) -> str:
    return (
        f"port {port.port} takes a draft of {port.draft:g} m, and {vessel.vessel} draws "
        f"{vessel.draft:g} m. Use a smaller vessel, or leave the port out."
    )


def no_passage(case: Case, vessel: Vessel | None, origin: str, destination: str) -> str:
    to_whom = f" to {vessel.vessel}" if vessel else ""
    cause = why_closed(case, vessel, origin, destination)
    return f"no passage from {origin} to {destination} is open{to_whom}. {cause}"
