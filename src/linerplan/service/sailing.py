"""The one place that prices a sailing: speed, calls, canals, charter and fuel."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from linerplan.arrays import Floats, Ints
from linerplan.case.schema import Case, Port, Service, Vessel
from linerplan.errors import InfeasibleError, figure, listing
from linerplan.sea.chart import Chart, chart_for

WEEK_HOURS = 168
MOST_SHIPS = 999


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
    charts: tuple[Chart, ...]
    """For each leg, the chart that holds its passage."""
    leg_miles: Floats
    stay_hours: float
    port_calls: float
    canals: float
    fuel_price: float

    @classmethod
    def of(cls, case: Case, service: Service) -> "Voyage":
        """Lay out a service's rotation, or say why its vessel cannot sail it."""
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
            raise InfeasibleError(f"Service {service.service}: {no_passage(*ends, vessel)}")
        return cls(
            service,
            vessel,
            ports,
            (chart,) * len(ports),
            miles,
            sum(port.stay_hours for port in calls),
            sum(call_price(port, vessel) for port in calls),
            float(chart.fees(vessel, ports, following).sum()) if vessel else 0.0,
            case.settings.fuel_price,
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


def deploy(voyages: Sequence[Voyage], taken: dict[str, int] | None = None) -> list[Sailing]:
    """Give each voyage its cheapest number of ships, within the fleet less those `taken`.

    A voyage's cost is convex in its ships, so adding them one at a time where they save most
    is exact.
    """
    sailings = [v.sail(v.least_ships() if v.vessel else v.service.ships) for v in voyages]
    for vessel in {v.vessel.vessel: v.vessel for v in voyages if v.vessel}.values():
        mine = [i for i, voyage in enumerate(voyages) if voyage.vessel is vessel]
        need = sum(sailings[i].ships or 0 for i in mine) + (taken or {}).get(vessel.vessel, 0)
        spare = math.inf if vessel.count is None else vessel.count - need
        if spare < 0:
            users = listing(f"{voyages[i].service.service} {sailings[i].ships}" for i in mine)
            raise InfeasibleError(
                f"The fleet is short of {vessel.vessel} ships: it has {vessel.count}, and the "
                f"services need {need} ({users}). Raise its count, or shorten a rotation."
            )
        more = {i: _one_more(sailings[i]) for i in mine if voyages[i].service.ships is None}
        while more and spare:
            i = min(more, key=lambda i: more[i].cost - sailings[i].cost)
            if more[i].cost >= sailings[i].cost - 1e-7:
                break
            sailings[i], more[i], spare = more[i], _one_more(more[i]), spare - 1
    return sailings


def _one_more(sailing: Sailing) -> Sailing:
    return sailing.voyage.sail(min((sailing.ships or 0) + 1, MOST_SHIPS))


def sail_services(case: Case, services: Sequence[Service]) -> list[Sailing]:
    return deploy([Voyage.of(case, service) for service in services])


def too_shallow(port: Port, vessel: Vessel) -> str:
    return (
        f"port {port.port} takes a draft of {port.draft:g} m, and {vessel.vessel} draws "
        f"{vessel.draft:g} m. Use a smaller vessel, or leave the port out."
    )


def no_passage(origin: str, destination: str, vessel: Vessel | None) -> str:
    return (
        f"no passage from {origin} to {destination} is open"
        + (f" to {vessel.vessel}" if vessel else "")
        + ". Add a row to distances or give both ports a position; a passage is closed by its "
        "draft, by closed_canals or by a blank canal fee."
    )
