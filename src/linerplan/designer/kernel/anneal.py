"""The inner loop: propose a move, price it, and keep it or put everything back."""

from typing import NamedTuple

from linerplan.designer.kernel.moves import propose
from linerplan.designer.kernel.rows import reclaim_rows
from linerplan.designer.kernel.simplex import release_saved
from linerplan.designer.kernel.structures import (
    COLUMNS,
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
from linerplan.designer.kernel.trial import profit_of, rebuild, try_move
from linerplan.designer.kernel.undo import copy_lp, copy_services
from linerplan.jit import compiled, entry


class Chain(NamedTuple):
    """All the memory of one annealing chain. Only this file sees it whole."""

    trade: Trade
    fleet: Fleet
    rules: Rules
    services: Services
    lp: LpState
    matrices: Matrices
    paths: PathTables
    move: Move
    rng: Rng
    services_before: Services
    lp_before: LpState
    best: Services


@compiled
def _commit(chain: Chain) -> None:
    trade, fleet, _, services, lp, matrices = chain[:6]
    release_saved(matrices, wide(0))
    if lp.closed > 4 + lp.rows // 40:
        reclaim_rows(trade, services, lp, matrices)
    copy_services(services, chain.services_before)
    copy_lp(trade, lp, chain.lp_before)
    best, profit = chain.best, profit_of(trade, fleet, services, lp)
    if profit > best.profit:
        copy_services(services, best)
        best.profit = profit


@compiled
def _undo(chain: Chain) -> None:
    release_saved(chain.matrices, chain.lp_before.rows)
    copy_services(chain.services_before, chain.services)
    copy_lp(chain.trade, chain.lp_before, chain.lp)


@entry
def anneal(chain: Chain, moves: int, temperature: float) -> float:
    """Try so many moves and return the profit reached. With none, solve the network afresh."""
    trade, fleet, rules, services, lp, matrices, paths, move, rng = chain[:9]
    if not moves or lp.columns > COLUMNS - 100_000:
        rebuild(trade, fleet, services, lp, matrices, paths, move, rng)
        _commit(chain)
    for _ in range(moves):
        if propose(trade, fleet, rules, services, move, rng) and try_move(
            trade, fleet, rules, services, lp, matrices, paths, move, rng, temperature
        ):
            _commit(chain)
        else:
            _undo(chain)
    return profit_of(trade, fleet, services, lp)
