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
    for i in range(size):
        miles += case.miles[vessel, ports[i - 1 if i else size - 1], ports[i]]
        tolls += case.toll[vessel, ports[i - 1 if i else size - 1], ports[i]]
        stay += case.stay[ports[i]]
    net.miles[service], net.stay[service], net.tolls[service] = miles, stay, tolls


@compiled
def _running_cost(case: Record, net: Record, service: int, vessel: int, ships: int) -> float:
    speed = _speed_knots(case.min_speed[vessel], net.miles[service], net.stay[service], ships)
    tonnes = _fuel_tonnes(case.burn[vessel], case.idle[vessel], speed, net.miles[service], ships)
    return float(ships * case.charter[vessel] + case.fuel_price * tonnes)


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
