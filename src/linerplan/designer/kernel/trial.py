"""Price a move, or a whole network afresh."""

import numpy as np

from linerplan.designer.kernel.dice import uniform
from linerplan.designer.kernel.generation import optimise, upper_bound
from linerplan.designer.kernel.routes import find_routes, read_prices
from linerplan.designer.kernel.rows import clear_program, reroute
from linerplan.designer.kernel.sailing import measure, price_ships, redraw, set_times
from linerplan.designer.kernel.shape import keeps_the_rules, match_calls
from linerplan.designer.kernel.ships import class_cost
from linerplan.designer.kernel.simplex import reprice_basis
from linerplan.designer.kernel.structures import (
    CALLS,
    ROWS,
    Basis,
    Dice,
    Fleet,
    Move,
    Program,
    Routes,
    Rules,
    Services,
    Trade,
    wide,
)
from linerplan.jit import compiled


@compiled
def profit_of(trade: Trade, fleet: Fleet, services: Services, basis: Basis) -> float:
    profit = trade.constant + basis.flow_profit
    for vessel in range(fleet.classes):
        profit -= services.class_cost[vessel]
    return float(profit)


@compiled
def rebuild(
    trade: Trade, fleet: Fleet, services: Services, basis: Basis, program: Program, routes: Routes,
    move: Move, dice: Dice,
) -> None:  # fmt: skip
    """Solve the network's flows from nothing, which also clears rounding errors."""
    clear_program(trade, basis, program, routes, dice)
    draft, move.drafts = wide(0), 0
    for service in range(services.count):
        move.draft_service[draft], move.draft_vessel[draft] = service, services.vessel[service]
        move.draft_size[draft], services.calls[service] = services.calls[service], 0
        for i in range(move.draft_size[draft]):
            move.draft[draft, i], move.old_call[draft, i] = services.port_at[service, i], -1
        tolls = measure(fleet, services, move, draft)
        if services.pinned[service]:
            services.fewest[service] = max(services.fewest[service], services.most[service])
        services.most[service] = max(services.most[service], services.fewest[service])
        price_ships(fleet, services, move, draft, tolls)
        reroute(fleet, services, basis, program, routes, move, dice, draft)
    for vessel in range(fleet.classes):
        services.class_cost[vessel] = class_cost(fleet, services, move, vessel)
    set_times(fleet, services)
    find_routes(trade, services, basis, routes)
    optimise(trade, services, basis, program, routes, -np.inf, 1.0, 0.0)


@compiled
def _can_sail(fleet: Fleet, rules: Rules, services: Services, move: Move, dice: Dice) -> bool:
    """Give the drafts their speeds, and share the fleet again."""
    if not keeps_the_rules(rules, services, move):
        return False
    for draft in range(move.drafts):
        match_calls(services, move, draft)
        if move.draft_size[draft] and not redraw(fleet, rules, services, move, dice, draft):
            return False
    for vessel in range(fleet.classes):
        is_touched = False
        for draft in range(move.drafts):
            is_touched |= vessel in (
                move.draft_vessel[draft],
                services.vessel[move.draft_service[draft]],
            )
        if is_touched:
            services.class_cost[vessel] = class_cost(fleet, services, move, vessel)
            if services.class_cost[vessel] == np.inf:
                return False
    return True


@compiled
def succeeds(
    trade: Trade, fleet: Fleet, rules: Rules, services: Services, basis: Basis, program: Program,
    routes: Routes, move: Move, dice: Dice, temperature: float,
) -> bool:  # fmt: skip
    """Whether the drafts earn enough, judged by the cheapest test that can tell."""
    least = profit_of(trade, fleet, services, basis) + temperature * np.log(uniform(dice))
    if basis.rows + 2 * CALLS > ROWS or not _can_sail(fleet, rules, services, move, dice):
        return False
    needed = least - profit_of(trade, fleet, services, basis) + basis.flow_profit
    read_prices(basis, program, routes)
    for draft in range(move.drafts):
        reroute(fleet, services, basis, program, routes, move, dice, draft)
    set_times(fleet, services)
    find_routes(trade, services, basis, routes)
    bound = upper_bound(trade, basis, program, routes)
    # The bounds are loose, and waiting for them to prove a move bad takes ten times as long as
    # guessing so. How bold the guess is varies, so that every good move keeps its chance.
    bold = uniform(dice)
    if bound - min(0.9 * bold, 0.6) * abs(bound - basis.flow_profit) < needed:
        return False
    reprice_basis(trade, basis, program, routes)
    return optimise(
        trade, services, basis, program, routes, needed, 0.05 / (bold + 0.05), temperature
    )
