"""Find the least-cost flows, and a bound. docs/reposition.md describes the method."""

import math
from collections import deque
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from linerplan.arrays import Floats
from linerplan.budget import Budget
from linerplan.flow.solver import Solver
from linerplan.plan.types import PROVEN_GAP, relative_gap
from linerplan.repositioner.arcs import Network
from linerplan.repositioner.program import Program
from linerplan.repositioner.sharing import Priced, Sharing

SMALL_ARCS = 25_000
"""Up to here, HiGHS solves the whole program in a second or two."""
CLOSE_GAP = 1e-3
"""A larger search may stop here: proving ten times closer takes several times as long."""
_STEPS, _STEPS_BLENDED, _SHRINK, _MOMENTUM = 80, 20, 0.97, 0.9
_IDLE_ROUNDS, _POLISH_SECONDS = 4, 10
_AIM = PROVEN_GAP / 2
_TINY_ARCS = 2_000
"""Up to here, the very best plan is sought."""


@dataclass
class Best:
    """The cheapest flow that fits, and the highest bound."""

    network: Network
    budget: Budget
    flow: Floats
    bound: float

    @property
    def cost(self) -> float:
        return self.network.cost(self.flow)

    @property
    def gap(self) -> float:
        return relative_gap(-self.cost, -self.bound)

    def is_open(self, gap: float = _AIM) -> bool:
        return self.gap > gap and not self.budget.spent()

    def offer(self, flow: Floats | None = None, bound: float = -math.inf) -> None:
        if flow is not None and self.network.cost(flow) < self.cost:
            self.flow = flow
        self.bound = max(self.bound, bound)
        self.budget.report(-self.cost, -self.bound)


def least_cost(network: Network, budget: Budget) -> Best:
    """A first plan that fits is always found, even if that outstays the budget."""
    with ThreadPoolExecutor(budget.workers) as threads:
        sharing = Sharing(network, threads)
        alone = sharing.at_prices(np.zeros(len(network.room)))
        fits = (alone.excess <= 1e-6).all()
        first = alone.flow if fits else sharing.within_room(alone.flow)
        best = Best(network, budget, first, alone.bound)
        best.offer()
        if len(network.arcs.cost) <= SMALL_ARCS:
            _solve_whole(best, sharing)
        elif best.is_open():
            _price_the_room(best, sharing, alone)
    return best


def _solve_whole(best: Best, sharing: Sharing) -> None:
    if not best.is_open(1e-9):
        return
    program = Program(best.network, np.ones(len(best.flow), bool), best.flow)
    solver = Solver(program.model)
    if solver.solve(best.budget) != "solved":
        return
    relaxed = program.flow(solver.values())
    best.offer(sharing.within_room(relaxed), -solver.profit)
    is_tiny = len(relaxed) <= _TINY_ARCS
    if best.network.horizon.is_whole and best.is_open(1e-9 if is_tiny else _AIM):
        # One box more or less on any other arc would cost more than can be saved.
        in_doubt = np.abs(solver.reduced_profits()) < best.cost - best.bound + 1e-6
        _branch(best, Program(best.network, in_doubt, relaxed.round()), 0 if is_tiny else _AIM)


def _branch(best: Best, program: Program, gap: float) -> None:
    solver = Solver(program.model)
    solver.make_integer(program.boxes)
    budget = best.budget.at_most(_POLISH_SECONDS) if best.gap <= CLOSE_GAP else best.budget
    found = solver.solve_integer(budget, gap, floor=-best.cost * (1 - gap))
    flow = None if found.values is None else program.flow(found.values.round())
    best.offer(flow, min(-found.bound, best.cost))


def _price_the_room(best: Best, sharing: Sharing, alone: Priced) -> None:
    """Steer the prices roughly. Then a small program blends the last flows, and corrects the prices."""
    overfull = alone.excess[alone.excess > 0]
    step = (best.cost - best.bound) / overfull.sum()  # What giving up a slot has cost, on average.
    prices, flows = _steer(best, sharing, alone, step, float(np.median(overfull)) / 10)
    is_free = np.ptp(np.array(flows), axis=0) > 0
    margin, idle = step, 0
    while best.is_open(CLOSE_GAP / 2) and idle < _IDLE_ROUNDS:
        gap = best.gap
        program = Program(best.network, is_free, flows[-1])
        program.trade_room(prices, margin)
        solver = Solver(program.model)
        if solver.solve(best.budget) != "solved":
            break
        duals = np.maximum(solver.duals()[program.rooms], 0)
        for trial in (duals, prices := (prices + duals) / 2):
            priced = sharing.at_prices(trial)
            is_free |= priced.flow != flows[-1]
            best.offer(bound=priced.bound)
        best.offer(sharing.within_room(program.flow(solver.values())))
        idle = idle + 1 if best.gap > 0.9 * gap else 0


def _steer(
    best: Best, sharing: Sharing, priced: Priced, step: float, few_slots: float
) -> tuple[Floats, Sequence[Floats]]:
    """Raise the price of each room that is overfull, and lower the others'. Gives the last flows too.

    Legs stand in for each other, so their prices must rise together. Momentum lets them.
    """
    prices, heading, swing = np.zeros((3, len(priced.excess)))
    flows = deque([priced.flow], _STEPS_BLENDED)
    reserve = 2 * best.budget.elapsed()
    for _ in range(_STEPS):
        if best.budget.left() < reserve or not best.is_open():
            break
        excess = np.where(prices > 0, priced.excess, np.maximum(priced.excess, 0))
        swing = 0.7 * swing + 0.3 * excess**2
        heading = _MOMENTUM * heading + (1 - _MOMENTUM) * excess / (np.sqrt(swing) + few_slots)
        prices, step = np.maximum(prices + step * heading, 0), step * _SHRINK
        priced = sharing.at_prices(prices)
        flows.append(priced.flow)
        best.offer(bound=priced.bound)
    if best.budget.left() < 2 * reserve and not best.budget.interrupt.is_set():
        best.offer(sharing.within_room(np.mean(np.array(flows), axis=0)))  # Too late to blend.
    return prices, flows
