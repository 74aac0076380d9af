"""The ship's side of the corridor model: legs, ships, time and fuel."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from linerplan.arrays import Floats, Ints
from linerplan.case.boxes import boxes_of
from linerplan.case.periods import HEADWAY_HOURS
from linerplan.case.schema import Vessel
from linerplan.errors import InfeasibleError
from linerplan.flow.constraints import Load
from linerplan.flow.model import Model
from linerplan.search.corridor.calls import Calls
from linerplan.search.corridor.ring import Ring
from linerplan.search.hops import Hops, sail_hops
from linerplan.service.costs import ShipCosts, mile_weights
from linerplan.service.fleet import deploy

_SPEED_STEP = 0.004  # Between tangents to the fuel curve, which then understate it by 0.0012%.


@dataclass(frozen=True)
class SailedHops:
    hops: Hops
    sailed: Ints


@dataclass(frozen=True)
class Fuel:
    """Fuel at sea is convex in miles and hours, so tangent planes bound it from below."""

    columns: Ints
    """Tonnes, weighted miles and hours at sea."""
    costs: ShipCosts

    def tangents(self, knots: Floats) -> Floats:
        """Rows of terms for `columns`, each at least 0."""
        per_mile, per_hour = self.costs.tangents(knots)
        return np.stack([np.ones_like(knots), -per_mile, per_hour], -1)


def link_calls(model: Model, ring: Ring, calls: Calls) -> SailedHops | None:
    """On a chain the miles are known without choosing legs."""
    if ring.fixed_route:
        model.offset -= ring.fixed_route.fees
        return None
    hops = ring.hops.sailable()
    return SailedHops(hops, sail_hops(model, hops, calls.called))


def pay_by_mile(model: Model, ring: Ring, legs: SailedHops | None, loads: Sequence[Load]) -> None:
    """Move what the boxes earn or cost per mile onto the legs, whose lengths are known."""
    if not legs:
        return
    size, hops, slots = len(ring.ports), legs.hops, boxes_of(ring.case).slots
    # With shortcuts, a load may count more boxes than are really on board.
    room = ring.network.capacity[0] if all(load.sign > 0 for load in loads) else np.inf
    for sign in (1, -1):
        if not (group := [load for load in loads if sign * load.per_mile > 0]):
            continue
        scale = max(abs(load.per_mile) for load in group)
        most = sum(abs(x.per_mile) / scale * min(x.most, room / slots[x.pool]) for x in group)
        on_leg = model.variables(len(hops.tail), sign * scale * hops.legs.miles)
        model.at_most(on_leg, most, legs.sailed)
        # Each half of the ring starts at an end; from there on, only changes in load need a term.
        rows = model.equations(size)
        inner = np.arange(size) % (size // 2) != 0
        arrives = inner[hops.head % size]
        model.add(rows[hops.tail], on_leg, -1)
        model.add(rows[hops.head[arrives]], on_leg[arrives])
        for load in group:
            model.add(rows, load.columns[:, :size], abs(load.per_mile) / scale)
            model.add(
                rows[inner], load.columns[:, np.flatnonzero(inner) - 1], -abs(load.per_mile) / scale
            )


def pay_for_ships(model: Model, ring: Ring, calls: Calls, legs: SailedHops | None) -> Fuel | None:
    """Charter and fuel, for this service and for those that share its fleet."""
    if not (vessel := ring.vessel):
        model.offset -= sum(sailing.cost for sailing in deploy(ring.others))
        return None
    costs, most = ring.costs, ring.most_ships
    ships = model.variables(1, -costs.standing_cost, 1, max(most, 1), "integer")
    model.add(model.constraints(1, ring.service.ships or 1, most), ships)
    weights, price = mile_weights((legs.hops if legs else ring.hops).legs)
    tonnes, miles, hours = model.variables(3, [-price, 0, costs.idle_cost])

    total = model.equations(1, 0 if legs else ring.network.miles[: len(ring.ports)].sum())
    model.add(total, miles)
    weighted = miles
    if legs:
        model.add(total, legs.sailed, -legs.hops.legs.miles)
    if legs and (weights < 1).any():
        (weighted,) = model.variables(1)
        terms = np.append(weights * legs.hops.legs.miles, -1)
        model.add(model.equations(1), np.append(legs.sailed, weighted), terms)
    week = model.constraints(1, upper=-ring.fixed_route.canal_hours if ring.fixed_route else 0)
    if legs:
        model.add(week, legs.sailed, legs.hops.legs.canal_hours)
    model.add(week, hours)
    model.add(week, calls.called, ring.stay_hours)
    model.add(week, ships, -HEADWAY_HOURS)
    speed = model.constraints(2, upper=0)
    model.add(speed[0], [hours, miles], [costs.min_speed, -1])
    model.add(speed[1], [miles, hours], [1, -costs.max_speed])

    fuel = Fuel(np.array([tonnes, weighted, hours]), costs)
    if costs.burn:
        knots = costs.speeds(_SPEED_STEP, weights.min(initial=1))
        model.add(model.constraints((len(knots), 1), lower=0), fuel.columns, fuel.tangents(knots))
    _share_fleet(model, ring, vessel, ships)
    return fuel


def _share_fleet(model: Model, ring: Ring, vessel: Vessel, ships: Ints) -> None:
    """The other services' cost rises with each ship that this one takes and they could use."""
    unhindered = deploy(ring.others)
    model.offset -= (cost := sum(sailing.cost for sailing in unhindered))
    if vessel.count is None:
        return
    spare = vessel.count - sum(s.ships or 0 for s in unhindered if s.voyage.vessel is vessel)
    costs = [cost]
    for taken in range(spare + 1, vessel.count + 1):
        try:
            costs.append(sum(s.cost for s in deploy(ring.others, {vessel.vessel: taken})))
        except InfeasibleError:
            break
    # A switch for each further ship, taken in order, since a later one may cost the others less.
    further = model.variables(len(costs) - 1, -np.diff(costs), upper=1, kind="integer")
    model.at_most(further[1:], 1, further[:-1])
    fleet = model.constraints(1, upper=spare)
    model.add(fleet, ships)
    model.add(fleet, further, -1)
