"""Price a move, or a whole network afresh."""

import numpy as np

from linerplan.designer.kernel.generation import find_upper_bound, optimise
from linerplan.designer.kernel.paths import find_paths, set_prices
from linerplan.designer.kernel.rng import draw_uniform
from linerplan.designer.kernel.rows import clear_program, reroute
from linerplan.designer.kernel.sailing import measure, price_ships, redraw, set_times
from linerplan.designer.kernel.shape import count_changes, keeps_shape, match_calls
from linerplan.designer.kernel.ships import share_ships
from linerplan.designer.kernel.simplex import reprice_basis
from linerplan.designer.kernel.structures import (
    CALLS,
    ROWS,
    Fleet,
    LpState,
    Matrices,
    Move,
    PathTables,
    Rng,
    Rules,
    Services,
    Trade,
    wide,
)
from linerplan.jit import compiled


@compiled
def profit_of(trade: Trade, fleet: Fleet, services: Services, lp: LpState) -> float:
    profit = trade.constant + lp.flow_profit
    for vessel in range(fleet.classes):
        profit -= services.class_cost[vessel]
    return float(profit)


@compiled
def rebuild(
    trade: Trade, fleet: Fleet, services: Services, lp: LpState, matrices: Matrices, paths: PathTables,
    move: Move, rng: Rng,
) -> None:  # fmt: skip
    """Solve the network's flows from nothing, which also clears rounding errors."""
    clear_program(trade, lp, matrices, paths, rng)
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
        reroute(fleet, services, lp, matrices, paths, move, rng, draft)
    for vessel in range(fleet.classes):
        share_ships(fleet, services, move, vessel)
    set_times(fleet, services)
    find_paths(trade, services, lp, paths)
    optimise(trade, services, lp, matrices, paths, -np.inf, 1.0, 0.0)


@compiled
def _sail_drafts(fleet: Fleet, rules: Rules, services: Services, move: Move, rng: Rng) -> bool:
    """Give the drafts their speeds, and share the fleet again. Say whether they can sail."""
    if not keeps_shape(rules, move):
        return False
    if rules.max_changes >= 0:
        for draft in range(move.drafts):
            services.changes[move.draft_service[draft]] = count_changes(rules, move, draft)
        if services.changes[: services.count].sum() > rules.max_changes:
            return False
    for draft in range(move.drafts):
        match_calls(services, move, draft)
        if move.draft_size[draft] and not redraw(fleet, rules, services, move, rng, draft):
            return False
    for vessel in range(fleet.classes):
        is_touched = False
        for draft in range(move.drafts):
            is_touched |= vessel in (
                move.draft_vessel[draft],
                services.vessel[move.draft_service[draft]],
            )
        if is_touched:
            share_ships(fleet, services, move, vessel)
            if services.class_cost[vessel] == np.inf:
                return False
    return True


@compiled
def try_move(
    trade: Trade, fleet: Fleet, rules: Rules, services: Services, lp: LpState, matrices: Matrices,
    paths: PathTables, move: Move, rng: Rng, temperature: float,
) -> bool:  # fmt: skip
    """Put the drafts into the network, and say whether it earns enough. If not, it must be undone.

    A move is refused by the cheapest test that can tell.
    """
    least = profit_of(trade, fleet, services, lp) + temperature * np.log(draw_uniform(rng))
    if lp.rows + 2 * CALLS > ROWS or not _sail_drafts(fleet, rules, services, move, rng):
        return False
    needed = least - profit_of(trade, fleet, services, lp) + lp.flow_profit
    set_prices(lp, matrices, paths)
    for draft in range(move.drafts):
        reroute(fleet, services, lp, matrices, paths, move, rng, draft)
    set_times(fleet, services)
    find_paths(trade, services, lp, paths)
    bound = find_upper_bound(trade, lp, matrices, paths)
    # The bounds are loose, and waiting for them to prove a move bad takes ten times as long as
    # guessing so. How bold the guess is varies, so that every good move keeps its chance.
    bold = draw_uniform(rng)
    if bound - min(0.9 * bold, 0.6) * abs(bound - lp.flow_profit) < needed:
        return False
    reprice_basis(trade, lp, matrices, paths)
    return optimise(trade, services, lp, matrices, paths, needed, 0.05 / (bold + 0.05), temperature)
