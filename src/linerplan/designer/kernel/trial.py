"""Price a move, or a whole network afresh."""

import numpy as np

from linerplan.designer.kernel.dice import uniform
from linerplan.designer.kernel.generation import find_routes, optimise, read_prices, upper_bound
from linerplan.designer.kernel.rows import clear_program, reroute
from linerplan.designer.kernel.ships import class_cost, measure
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
    Services,
    Trade,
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
    trade: Trade,
    fleet: Fleet,
    services: Services,
    basis: Basis,
    program: Program,
    routes: Routes,
    move: Move,
    dice: Dice,
) -> None:
    """Solve the network's flows from nothing, which also clears rounding errors."""
    clear_program(trade, basis, program, routes, dice)
    move.drafts = 0
    for service in range(services.count):
        size, services.calls[service] = services.calls[service], 0
        measure(fleet, services, service, services.vessel[service], services.port_at[service], size)
        reroute(
            fleet,
            services,
            basis,
            program,
            routes,
            move,
            dice,
            service,
            services.vessel[service],
            services.port_at[service],
            size,
        )
    for vessel in range(fleet.classes):
        services.class_cost[vessel] = class_cost(fleet, services, move, vessel)
    find_routes(trade, services, basis, routes)
    optimise(trade, services, basis, program, routes, -np.inf, 1.0, 0.0)


@compiled
def succeeds(
    trade: Trade,
    fleet: Fleet,
    services: Services,
    basis: Basis,
    program: Program,
    routes: Routes,
    move: Move,
    dice: Dice,
    temperature: float,
) -> bool:
    """Whether the drafts earn enough, judged by the cheapest test that can tell."""
    least = profit_of(trade, fleet, services, basis) + temperature * np.log(uniform(dice))
    for i in range(move.drafts):
        measure(
            fleet,
            services,
            move.draft_service[i],
            move.draft_vessel[i],
            move.draft[i],
            move.draft_size[i],
        )
    for i in range(move.drafts):
        for vessel in (move.draft_vessel[i], services.vessel[move.draft_service[i]]):
            services.class_cost[vessel] = class_cost(fleet, services, move, vessel)
    needed = least - profit_of(trade, fleet, services, basis) + basis.flow_profit
    if needed == np.inf or basis.rows + 2 * CALLS > ROWS:
        return False
    read_prices(basis, program, routes)
    for i in range(move.drafts):
        reroute(
            fleet,
            services,
            basis,
            program,
            routes,
            move,
            dice,
            move.draft_service[i],
            move.draft_vessel[i],
            move.draft[i],
            move.draft_size[i],
        )
    find_routes(trade, services, basis, routes)
    bound = upper_bound(trade, basis, routes)
    # The bounds are loose, and waiting for them to prove a move bad takes ten times as long as
    # guessing so. How bold the guess is varies, so that every good move keeps its chance.
    bold = uniform(dice)
    if bound - min(0.9 * bold, 0.6) * abs(bound - basis.flow_profit) < needed:
        return False
    reprice_basis(trade, basis, program, routes)
    return optimise(
        trade, services, basis, program, routes, needed, 0.05 / (bold + 0.05), temperature
    )
