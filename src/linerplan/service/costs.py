"""The one place that prices a sailing. Every search asks it, and only the audit keeps its own sums.

A round trip costs the `call_price` of each call, the `fees` of its `Legs`, and what `ShipCosts`
charges for its ships and for each leg under way. A new cost goes into one of those.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from linerplan.arrays import Floats
from linerplan.case.columns import CANALS
from linerplan.case.periods import HEADWAY_HOURS, PERIOD_DAYS
from linerplan.case.schema import Case, Port, Vessel
from linerplan.sea.chart import Chart

MOST_SHIPS = 999
UNLIMITED_KNOTS = 1e4
USUAL_KNOTS = (4.0, 30.0)
"""The range of speeds that is priced closely, where a vessel sets none."""
Figure = TypeVar("Figure", float, Floats)


def call_price(port: Port, vessel: Vessel | None) -> float:
    return port.call_cost + port.call_cost_per_slot * (vessel.capacity if vessel else 0)


@dataclass(frozen=True)
class Legs:
    """Passages that a ship sails, or might. The arrays have one shape."""

    miles: Floats
    fees: Floats
    """All that a leg costs whatever its speed."""
    canal_hours: Floats
    """In which the ship is idle."""
    tonne_price: Floats
    """Of the fuel that is burnt under way, with its carbon."""

    @classmethod
    def on(cls, case: Case, vessel: Vessel | None, chart: Chart, origin: Any, end: Any) -> "Legs":
        """By the chart's passages, between ports that are given as numbers or arrays of them."""
        miles, transits = chart.miles[origin, end], chart.transits[:, origin, end]
        fees = [(vessel and vessel.fee(canal)) or 0.0 for canal in CANALS]
        hours = [case.canal_hours(canal) for canal in CANALS]
        by_leg = np.einsum("fc,c...->f...", np.array([fees, hours], float), transits)
        return cls(miles, by_leg[0], by_leg[1], np.full(np.shape(miles), case.fuel_cost, float))

    @classmethod
    def joined(cls, parts: Sequence["Legs"]) -> "Legs":
        return cls(*map(np.hstack, zip(*(part.figures for part in parts), strict=True)))

    @property
    def figures(self) -> tuple[Floats, ...]:
        return tuple(vars(self).values())

    def __getitem__(self, which: Any) -> "Legs":
        return Legs(*(figure[which] for figure in self.figures))


# The next five take plain numbers and call nothing, so that numba can compile them as they are.
# Their idle hours are those in port and in canals.


def cycle_hours(ships: int) -> float:
    """The length of a round trip."""
    return HEADWAY_HOURS * ships


def fewest_ships(max_speed: float, miles: float, idle_hours: float) -> int:
    sea_hours = max(miles / max_speed, 1e-3) if miles > 0 else 0.0
    return max(1, math.ceil((idle_hours + sea_hours) / HEADWAY_HOURS - 1e-9))


def speed_knots(min_speed: float, miles: float, idle_hours: float, ships: int) -> float:
    return max(miles / (HEADWAY_HOURS * ships - idle_hours) if miles > 0 else 0.0, min_speed)


def sea_tonnes(burn: float, miles: Figure, knots: Figure) -> Figure:
    """The fuel curve: an hour's fuel goes as the cube of the speed, and so a mile's as its square."""
    return burn * miles * knots * knots


def under_way_cost(tonnes: Figure, tonne_price: Figure, hours: Figure, idle_cost: float) -> Figure:
    """What so many hours under way cost more than lying idle does."""
    return tonnes * tonne_price - hours * idle_cost


@dataclass(frozen=True)
class ShipCosts:
    """What the ships of one class cost, apart from their calls and fees."""

    charter: float
    """Of one ship for the period."""
    burn: float
    """Tonnes an hour under way, for each knot cubed."""
    idle_tonnes: float
    """An hour."""
    idle_price: float
    """Of a tonne that is burnt idle, with its carbon."""
    min_speed: float
    """0 where the vessel has none."""
    max_speed: float
    """`UNLIMITED_KNOTS` where the vessel has none."""

    @classmethod
    def of(cls, case: Case, vessel: Vessel) -> "ShipCosts":
        return cls(
            charter=PERIOD_DAYS * vessel.daily_cost,
            burn=vessel.fuel_per_day / 24 / (vessel.design_speed or 1) ** 3,
            idle_tonnes=vessel.idle_fuel_per_day / 24,
            idle_price=case.fuel_cost,
            min_speed=vessel.min_speed,
            max_speed=vessel.max_speed or UNLIMITED_KNOTS,
        )

    @property
    def idle_cost(self) -> float:
        """An hour."""
        return self.idle_price * self.idle_tonnes

    @property
    def standing_cost(self) -> float:
        """Of one ship that never leaves port. `under_way` adds the rest."""
        return self.charter + self.idle_cost * HEADWAY_HOURS

    def sea_hours(self, miles: Floats, allowed_hours: Floats) -> Floats:
        """As near to the hours allowed as the range of speeds lets it come."""
        slowest = miles / (self.min_speed or 1 / UNLIMITED_KNOTS**2)
        return np.minimum(np.maximum(allowed_hours, miles / self.max_speed), slowest)

    def tonnes(self, miles: Floats, sea_hours: Floats) -> Floats:
        """Burnt under way."""
        return sea_tonnes(self.burn, miles, miles / np.maximum(sea_hours, 1e-12))

    def under_way(self, legs: Legs, sea_hours: Floats) -> Floats:
        """By leg, the fuel that it costs beyond the `standing_cost`."""
        tonnes = self.tonnes(legs.miles, sea_hours)
        return under_way_cost(tonnes, legs.tonne_price, sea_hours, self.idle_cost)

    def cheapest_hours(self, legs: Legs, hour_price: float) -> Floats:
        """Under way, if an hour of the round trip has this price and any speed could be sailed."""
        hour_cost = max(hour_price - self.idle_cost, 1e-30)
        return legs.miles * np.cbrt((2 * self.burn * legs.tonne_price + 1e-15) / hour_cost)

    def speeds(self, step: float, least_weight: float = 1.0) -> Floats:
        """Over its range, each a share `step` above the last. On weighted miles it seems slower."""
        slowest = self.min_speed or min(USUAL_KNOTS[0], self.max_speed)
        is_limited = self.max_speed < UNLIMITED_KNOTS
        fastest = self.max_speed if is_limited else max(USUAL_KNOTS[1], slowest)
        slowest *= max(least_weight, 0.1)
        return np.geomspace(slowest, fastest, 1 + math.ceil(math.log(fastest / slowest) / step))

    def tangents(self, knots: Floats) -> tuple[Floats, Floats]:
        """Tonnes are convex in miles and hours, so at least `per_mile * miles - per_hour * hours`.

        These are the two factors, for planes that are exact at each of the speeds.
        """
        a_mile = sea_tonnes(self.burn, np.ones_like(knots), knots)
        return 3 * a_mile, 2 * a_mile * knots

    def corners(self, knots: Floats) -> tuple[Floats, Floats]:
        """Hours and tonnes for a mile, at the corners of a line that never overstates the fuel.

        The line joins the tangents at `knots`, which rise along their last axis, and runs on to the
        ends of the range of speeds. Any speed can be had as a mix of two corners.
        """
        pace = 1 / knots
        fast, slow = pace[..., 1:], pace[..., :-1]
        meet = 1.5 * fast * slow * (fast + slow) / (fast**2 + fast * slow + slow**2)
        edge = np.ones_like(pace[..., :1])
        first = edge / self.min_speed if self.min_speed else 1.5 * pace[..., :1]
        corner = np.concatenate([first, meet, edge / self.max_speed], -1)
        per_mile, per_hour = self.tangents(np.concatenate([knots[..., :1], knots], -1))
        return corner, np.maximum(per_mile - per_hour * corner, 0)


def mile_weights(legs: Legs) -> tuple[Floats, float]:
    """By leg, how many miles at the dearest leg's price one of its own is worth; and that price.

    A leg is cheapest at a speed that goes as its price to the power -1/3. A round trip at such
    speeds burns what one speed would on the weighted miles, and at no other speeds does it cost less.
    """
    if not (dearest := float(legs.tonne_price.max(initial=0))):
        return np.ones_like(legs.miles), dearest
    return np.cbrt(legs.tonne_price / dearest), dearest


def most_ships(service_ships: int | None, vessel: Vessel) -> int:
    return min(service_ships or MOST_SHIPS, MOST_SHIPS if vessel.count is None else vessel.count)
