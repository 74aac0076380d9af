"""How one service sails: its passages, the speed of each leg, and its cost for each number of ships."""

import numpy as np

from linerplan.arrays import Floats
from linerplan.case.periods import HEADWAY_HOURS
from linerplan.designer.kernel.rng import draw_below, draw_uniform
from linerplan.designer.kernel.structures import (
    FIGURES,
    LEG,
    MILES,
    RELATIVE_SPEED,
    REST,
    ROUND,
    SHIPS,
    STAY,
    TONNE_PRICE,
    Fleet,
    Move,
    Rng,
    Rules,
    Services,
)
from linerplan.jit import compiled
from linerplan.service import costs

CHANGE_SPEED, WAIT_HERE, OTHER_WAY, ONE_SHIP_MORE, ONE_SHIP_FEWER = range(1, 6)
"""The tweaks. The first three start at the draft's first call."""
_ROUND_ODDS = 0.35  # That a new service's leg goes round its canal, where it may.
_UNEVEN_ODDS = 0.25  # That a new service starts with a speed of its own on each leg.
_WIDEST_SPREAD = 1.6
_FASTEST_KNOTS = 24.0  # Of a new service, where the vessel has no top speed.
_cycle_hours = compiled(costs.cycle_hours)
_fewest_ships = compiled(costs.fewest_ships)
_speed_knots = compiled(costs.speed_knots)
_sea_tonnes = compiled(costs.sea_tonnes)
_under_way_cost = compiled(costs.under_way_cost)


@compiled
def inherit(rules: Rules, services: Services, move: Move, rng: Rng, draft: int) -> None:
    """Each leg of a draft sails like the longest of the old legs that it splits or replaces."""
    service, size, old_call = (
        move.draft_service[draft],
        move.draft_size[draft],
        move.old_call[draft],
    )
    call, old_size, new = services.call[service], services.calls[service], move.figures
    is_uneven = rules.is_timed and draw_uniform(rng) < _UNEVEN_ODDS
    for i in range(size):
        before = after = -1
        for step in range(size):
            before = old_call[(i - step) % size] if before < 0 else before
            after = old_call[(i + 1 + step) % size] if after < 0 else after
            if before >= 0 and after >= 0:
                break
        new[i, RELATIVE_SPEED] = _WIDEST_SPREAD ** (2 * draw_uniform(rng) - 1) if is_uneven else 1.0
        new[i, ROUND] = rules.may_go_round and draw_uniform(rng) < _ROUND_ODDS
        new[i, REST] = call[old_call[i], REST] if old_call[i] >= 0 else draw_uniform(rng)
        longest = -1.0
        for step in range((after - before - 1) % old_size + 1 if before >= 0 else 0):
            leg = call[(before + step) % old_size]
            if leg[MILES] > longest:
                longest, new[i, RELATIVE_SPEED], new[i, ROUND] = (
                    leg[MILES],
                    leg[RELATIVE_SPEED],
                    leg[ROUND],
                )
    for i in range(size):
        for figure in range(FIGURES):
            call[i, figure] = new[i, figure]


@compiled
def tweak(fleet: Fleet, services: Services, move: Move, rng: Rng, draft: int) -> None:
    call, size, kind = (
        services.call[move.draft_service[draft]],
        move.draft_size[draft],
        move.tweak[draft],
    )
    if kind == CHANGE_SPEED:
        factor = np.exp(0.8 * (draw_uniform(rng) - 0.5) * draw_uniform(rng) ** 2)
        evens_out = draw_uniform(rng) < 0.2
        for i in range(1 + draw_below(rng, size)):
            relative = (
                call[i, RELATIVE_SPEED] ** 0.5 if evens_out else call[i, RELATIVE_SPEED] * factor
            )
            call[i, RELATIVE_SPEED] = min(max(relative, 1 / _WIDEST_SPREAD), _WIDEST_SPREAD)
    elif kind == WAIT_HERE:
        for i in range(size):
            call[i, REST] = 0.9 * call[i, REST] if i else 1.0
    elif kind == OTHER_WAY:
        ports, vessel, left = move.draft[draft], move.draft_vessel[draft], 1 + draw_below(rng, 2)
        for i in range(size):
            a, b = ports[i], ports[(i + 1) % size]
            if left and fleet.toll[1, vessel, a, b] < fleet.toll[0, vessel, a, b]:
                call[i, ROUND], left = 1 - call[i, ROUND], left - 1


@compiled
def _share_hours(fleet: Fleet, vessel: int, call: Floats, size: int, hours: float) -> float:
    """Give each leg its hours at sea, by its relative speed. Return their sum."""
    slowest, fastest = fleet.min_speed[vessel], fleet.max_speed[vessel]
    weight = miles = 0.0
    for i in range(size):
        weight, miles = weight + call[i, MILES] / call[i, RELATIVE_SPEED], miles + call[i, MILES]
    base = max(weight / max(hours, 1e-9), 1e-9)
    # Legs that reach a limit of speed leave the rest of the hours to the others.
    for _ in range(5):
        weight = held = 0.0
        for i in range(size):
            speed = min(max(base * call[i, RELATIVE_SPEED], slowest), fastest)
            call[i, LEG] = call[i, MILES] / speed
            if speed == base * call[i, RELATIVE_SPEED]:
                weight += call[i, MILES] / call[i, RELATIVE_SPEED]
            else:
                held += call[i, LEG]
        total = held + weight / base
        if total <= hours + 1e-7 and (total >= hours - 1e-7 or not weight):
            return float(total)
        base = weight / (hours - held) if weight and held < hours else 1.3 * base
    even = max(miles / max(hours, 1e-9), slowest, 1e-9)
    for i in range(size):
        call[i, LEG] = call[i, MILES] / even
    return float(miles / even)


@compiled
def _time_and_price(
    fleet: Fleet, services: Services, service: int, vessel: int, size: int, ships: int
) -> float:
    call, cost = services.call[service], ships * fleet.standing_cost[vessel]
    _share_hours(fleet, vessel, call, size, _cycle_hours(ships) - services.idle_hours[service])
    for i in range(size):
        miles, hours = call[i, MILES], call[i, LEG]
        if miles:
            tonnes = _sea_tonnes(fleet.burn[vessel], miles, miles / hours)
            cost += _under_way_cost(tonnes, call[i, TONNE_PRICE], hours, fleet.idle_cost[vessel])
    return float(cost)


@compiled
def measure(fleet: Fleet, services: Services, move: Move, draft: int) -> float:
    """The draft's miles, idle hours and fewest ships. Return its tolls, which are infinite if it cannot sail."""
    service, vessel = move.draft_service[draft], move.draft_vessel[draft]
    call, ports, size = services.call[service], move.draft[draft], move.draft_size[draft]
    miles = idle = tolls = 0.0
    for i in range(size):
        a, b = ports[i], ports[i + 1 if i + 1 < size else 0]
        way = int(call[i, ROUND])
        call[i, MILES] = fleet.miles[way, vessel, a, b]
        call[i, TONNE_PRICE] = fleet.tonne_price[way, vessel, a, b]
        tolls += fleet.toll[way, vessel, a, b]
        if not services.pinned[service]:
            call[i, STAY] = fleet.stay_hours[vessel, a]
        miles += call[i, MILES]
        idle += call[i, STAY] + fleet.canal_hours[way, vessel, a, b]
    if miles == np.inf:
        return np.inf
    services.miles[service], services.idle_hours[service], services.timed_for[service] = (
        miles,
        idle,
        0,
    )
    services.fewest[service] = _fewest_ships(fleet.max_speed[vessel], miles, idle)
    return tolls


@compiled
def price_ships(fleet: Fleet, services: Services, move: Move, draft: int, tolls: float) -> None:
    """Fill in the service's cost from its fewest ships up, for as long as one more pays."""
    service, vessel, size = (
        move.draft_service[draft],
        move.draft_vessel[draft],
        move.draft_size[draft],
    )
    fewest, cost = services.fewest[service], services.cost[service]
    for ships in range(fewest, services.most[service] + 1):
        cost[ships] = tolls + _time_and_price(fleet, services, service, vessel, size, ships)
        if ships > fewest and cost[ships] >= cost[ships - 1] - 1e-7:
            services.most[service] = ships - 1
            return


@compiled
def redraw(
    fleet: Fleet, rules: Rules, services: Services, move: Move, rng: Rng, draft: int
) -> bool:
    """Work out how a draft sails, at about the speed that its service had. Say whether it can."""
    service, vessel = move.draft_service[draft], move.draft_vessel[draft]
    ships, miles, idle = (
        services.ships[service],
        services.miles[service],
        services.idle_hours[service],
    )
    slowest, fastest = fleet.min_speed[vessel], min(fleet.max_speed[vessel], _FASTEST_KNOTS)
    if services.calls[service]:
        speed = min(_speed_knots(slowest, miles, idle, ships), fastest)
    else:
        ships, miles, idle = 0, 0.0, 0.0
        speed = fastest - (fastest - max(slowest, fastest / 2)) * draw_uniform(rng) ** 0.5
    services.pinned[service] = 0
    inherit(rules, services, move, rng, draft)
    tweak(fleet, services, move, rng, draft)
    tolls, most = measure(fleet, services, move, draft), rules.max_ships
    if tolls == np.inf or services.fewest[service] > most:
        return False
    if rules.is_timed:
        more_hours = (
            (services.miles[service] - miles) / max(speed, 1e-3)
            + services.idle_hours[service]
            - idle
        )
        wanted = int(min(ships + more_hours / HEADWAY_HOURS + draw_uniform(rng), SHIPS))
        most = min(
            most,
            wanted + (move.tweak[draft] == ONE_SHIP_MORE) - (move.tweak[draft] == ONE_SHIP_FEWER),
        )
    services.most[service] = max(most, services.fewest[service])
    price_ships(fleet, services, move, draft, tolls)
    return True


@compiled
def set_times(fleet: Fleet, services: Services) -> None:
    """Time each service whose calls or ships have changed. Hours left over go to one stay."""
    for service in range(services.count):
        call, ports, size = (
            services.call[service],
            services.port_at[service],
            services.calls[service],
        )
        vessel, ships = services.vessel[service], services.ships[service]
        if not size or services.timed_for[service] == ships:
            continue
        hours, resting = _cycle_hours(ships) - services.idle_hours[service], 0
        left = hours - _share_hours(fleet, vessel, call, size, hours)
        for i in range(size):
            a, b = ports[i], ports[(i + 1) % size]
            if not services.pinned[service]:
                call[i, STAY] = fleet.stay_hours[vessel, a]
            call[i, LEG] += fleet.canal_hours[int(call[i, ROUND]), vessel, a, b]
            resting = i if call[i, REST] > call[resting, REST] else resting
        call[resting, STAY] += left
        services.timed_for[service] = ships
