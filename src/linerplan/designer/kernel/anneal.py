"""The inner loop: propose a move, price it, and keep it or put everything back."""

from typing import NamedTuple

from linerplan.designer.kernel.moves import propose
from linerplan.designer.kernel.rows import reclaim_rows
from linerplan.designer.kernel.simplex import release_saved
from linerplan.designer.kernel.structures import (
    COLUMNS,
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
from linerplan.designer.kernel.trial import profit_of, rebuild, succeeds
from linerplan.designer.kernel.undo import copy_basis, copy_services
from linerplan.jit import compiled, entry


class Chain(NamedTuple):
    """All the memory of one annealing chain. Only this file sees it whole."""

    trade: Trade
    fleet: Fleet
    rules: Rules
    services: Services
    basis: Basis
    program: Program
    routes: Routes
    move: Move
    dice: Dice
    services_before: Services
    basis_before: Basis
    best: Services


@compiled
def _commit(chain: Chain) -> None:
    trade, fleet, _, services, basis, program = chain[:6]
    release_saved(program, wide(0))
    if basis.closed > 4 + basis.rows // 40:
        reclaim_rows(trade, services, basis, program)
    copy_services(fleet, services, chain.services_before)
    copy_basis(trade, basis, chain.basis_before)
    best, profit = chain.best, profit_of(trade, fleet, services, basis)
    if profit > best.profit:
        copy_services(fleet, services, best)
        best.profit = profit


@compiled
def _undo(chain: Chain) -> None:
    release_saved(chain.program, chain.basis_before.rows)
    copy_services(chain.fleet, chain.services_before, chain.services)
    copy_basis(chain.trade, chain.basis_before, chain.basis)


@entry
def anneal(chain: Chain, moves: int, temperature: float) -> float:
    """Try so many moves and return the profit reached. With none, solve the network afresh."""
    trade, fleet, rules, services, basis, program, routes, move, dice = chain[:9]
    if not moves or basis.columns > COLUMNS - 100_000:
        rebuild(trade, fleet, services, basis, program, routes, move, dice)
        _commit(chain)
    for _ in range(moves):
        if propose(trade, fleet, rules, services, move, dice) and succeeds(
            trade, fleet, rules, services, basis, program, routes, move, dice, temperature
        ):
            _commit(chain)
        else:
            _undo(chain)
    return profit_of(trade, fleet, services, basis)
