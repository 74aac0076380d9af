"""The cost of sailing, compiled from the same formulas that price a plan."""

import numpy as np

from linerplan.designer.kernel.structures import (
    Fleet,
    Move,
    Numbers,
    Services,
)
from linerplan.jit import compiled
from linerplan.service import sailing

_fewest_ships = compiled(sailing.fewest_ships)
_speed_knots = compiled(sailing.speed_knots)
_fuel_tonnes = compiled(sailing.fuel_tonnes)
_MOST_SHIPS = sailing.MOST_SHIPS


@compiled
def measure(
    fleet: Fleet, services: Services, service: int, vessel: int, ports: Numbers, size: int
) -> None:
    miles = stay = tolls = 0.0
    detour, spared = services.detour[service], services.spared[service]
    detour[0] = detour[1] = 1.0
    spared[0] = spared[1] = 0.0
    for i in range(size):
        a, b = ports[i - 1 if i else size - 1], ports[i]
        miles, tolls, stay = (
            miles + fleet.miles[vessel, a, b],
            tolls + fleet.toll[vessel, a, b],
            stay + fleet.idle_hours[vessel, a, b],
        )
        more, saving = fleet.detour[vessel, a, b], fleet.spared[vessel, a, b]
        for rank in range(2 if saving else 0):
            if saving * detour[rank] > spared[rank] * more:
                detour[rank], more, spared[rank], saving = more, detour[rank], saving, spared[rank]
    services.miles[service], services.stay[service], services.tolls[service] = miles, stay, tolls


@compiled
def _running_cost(fleet: Fleet, services: Services, service: int, vessel: int, ships: int) -> float:
    """By the shortest passages, or round a canal on one or two legs if that is cheaper."""
    miles, stay, spared, least = services.miles[service], services.stay[service], 0.0, np.inf
    for legs_round in range(3):
        speed = _speed_knots(fleet.min_speed[vessel], miles, stay, ships)
        if legs_round == 0 or speed <= fleet.max_speed[vessel]:
            tonnes = _fuel_tonnes(fleet.burn[vessel], fleet.idle[vessel], speed, miles, ships)
            least = min(least, fleet.fuel_price * tonnes - spared)
        if legs_round == 2 or not services.spared[service, legs_round]:
            break
        miles += services.detour[service, legs_round]
        spared += services.spared[service, legs_round]
    return float(ships * fleet.charter[vessel] + least)


@compiled
def class_cost(fleet: Fleet, services: Services, move: Move, vessel: int) -> float:
    """The least weekly cost of a class's services, with the drafts in place; infinite if they cannot sail."""
    count, spare, cost = 0, fleet.count[vessel], 0.0
    for service in range(services.count):
        size, its_vessel = services.calls[service], services.vessel[service]
        for i in range(move.drafts):
            if move.draft_service[i] == service:
                size, its_vessel = move.draft_size[i], move.draft_vessel[i]
        if not size or its_vessel != vessel:
            continue
        if services.miles[service] + services.tolls[service] == np.inf:
            return np.inf
        ships = max(
            _fewest_ships(fleet.max_speed[vessel], services.miles[service], services.stay[service]),
            services.pinned[service],
        )
        now = _running_cost(fleet, services, service, vessel, ships)
        spare, cost = spare - ships, cost + now + services.tolls[service]
        if not services.pinned[service]:
            move.members[count], move.ships[count] = service, ships
            move.saving[count] = now - _running_cost(fleet, services, service, vessel, ships + 1)
            count += 1
    while spare > 0 and count:
        best = 0
        for i in range(count):
            best = i if move.saving[i] > move.saving[best] else best
        if move.saving[best] <= 1e-7 or move.ships[best] >= _MOST_SHIPS:
            break
        spare, cost = spare - 1, cost - move.saving[best]
        move.ships[best] += 1
        service, ships = move.members[best], move.ships[best]
        move.saving[best] = _running_cost(fleet, services, service, vessel, ships) - _running_cost(
            fleet, services, service, vessel, ships + 1
        )
    move.idle_share[vessel] = max(spare, 0) / max(fleet.count[vessel], 1)
    return cost if spare >= 0 else np.inf
