"""The cost of sailing, compiled from the same formulas that price a plan."""

import numpy as np

from linerplan.jit import compiled
from linerplan.search.design.records import Record
from linerplan.service import sailing

_fewest_ships = compiled(sailing.fewest_ships)
_speed_knots = compiled(sailing.speed_knots)
_fuel_tonnes = compiled(sailing.fuel_tonnes)
_MOST_SHIPS = sailing.MOST_SHIPS


@compiled
def measure(case: Record, net: Record, service: int, vessel: int, ports: Record, size: int) -> None:
    miles = stay = tolls = 0.0
    detour, spared = net.detour[service], net.spared[service]
    detour[0] = detour[1] = 1.0
    spared[0] = spared[1] = 0.0
    for i in range(size):
        a, b = ports[i - 1 if i else size - 1], ports[i]
        miles, tolls, stay = (
            miles + case.miles[vessel, a, b],
            tolls + case.toll[vessel, a, b],
            stay + case.idle_hours[vessel, a, b],
        )
        more, saving = case.detour[vessel, a, b], case.spared[vessel, a, b]
        for rank in range(2 if saving else 0):
            if saving * detour[rank] > spared[rank] * more:
                detour[rank], more, spared[rank], saving = more, detour[rank], saving, spared[rank]
    net.miles[service], net.stay[service], net.tolls[service] = miles, stay, tolls


@compiled
def _running_cost(case: Record, net: Record, service: int, vessel: int, ships: int) -> float:
    """By the shortest passages, or round a canal on one or two legs if that is cheaper."""
    miles, stay, spared, least = net.miles[service], net.stay[service], 0.0, np.inf
    for legs_round in range(3):
        speed = _speed_knots(case.min_speed[vessel], miles, stay, ships)
        if legs_round == 0 or speed <= case.max_speed[vessel]:
            tonnes = _fuel_tonnes(case.burn[vessel], case.idle[vessel], speed, miles, ships)
            least = min(least, case.fuel_price * tonnes - spared)
        if legs_round == 2 or not net.spared[service, legs_round]:
            break
        miles += net.detour[service, legs_round]
        spared += net.spared[service, legs_round]
    return float(ships * case.charter[vessel] + least)


@compiled
def class_cost(case: Record, net: Record, work: Record, vessel: int) -> float:
    """The least weekly cost of a class's services, with the drafts in place; infinite if they cannot sail."""
    count, spare, cost = 0, case.count[vessel], 0.0
    for service in range(net.services):
        size, its_vessel = net.size[service], net.vessel[service]
        for i in range(work.drafts):
            if work.draft_service[i] == service:
                size, its_vessel = work.draft_size[i], work.draft_vessel[i]
        if not size or its_vessel != vessel:
            continue
        if net.miles[service] + net.tolls[service] == np.inf:
            return np.inf
        ships = max(
            _fewest_ships(case.max_speed[vessel], net.miles[service], net.stay[service]),
            net.pinned[service],
        )
        now = _running_cost(case, net, service, vessel, ships)
        spare, cost = spare - ships, cost + now + net.tolls[service]
        if not net.pinned[service]:
            work.members[count], work.ships[count] = service, ships
            work.saving[count] = now - _running_cost(case, net, service, vessel, ships + 1)
            count += 1
    while spare > 0 and count:
        best = 0
        for i in range(count):
            best = i if work.saving[i] > work.saving[best] else best
        if work.saving[best] <= 1e-7 or work.ships[best] >= _MOST_SHIPS:
            break
        spare, cost = spare - 1, cost - work.saving[best]
        work.ships[best] += 1
        service, ships = work.members[best], work.ships[best]
        work.saving[best] = _running_cost(case, net, service, vessel, ships) - _running_cost(
            case, net, service, vessel, ships + 1
        )
    work.idle_share[vessel] = max(spare, 0) / max(case.count[vessel], 1)
    return cost if spare >= 0 else np.inf
