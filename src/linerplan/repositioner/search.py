"""Find the least-cost flows, and a bound. docs/reposition.md describes the method."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from linerplan.arrays import Floats
from linerplan.budget import Budget
from linerplan.flow.solver import Solver
from linerplan.plan.types import PROVEN_GAP, relative_gap
from linerplan.repositioner.arcs import TimeSpaceNetwork
from linerplan.repositioner.decomposition import Decomposition, Relaxation
from linerplan.repositioner.pace import needs_haste
from linerplan.repositioner.program import FlowProgram
from linerplan.repositioner.subgradient import Subgradient

_TINY_ARCS = 2_000
"""Up to here, the very best plan is sought."""
SMALL_ARCS = 25_000
"""Up to here, HiGHS solves the whole linear program in a second or two."""
_LARGE_ARCS = 100_000
"""From here, a search stops at `CLOSE_GAP`, since a closer proof takes several times as long."""
CLOSE_GAP, _AIM = 1e-3, PROVEN_GAP / 2
_POLISH_SECONDS = 10
"""For branch and bound on a plan that is already close."""
_FIRST_STEPS, _LATER_STEPS, _IDLE_ROUNDS = 105, 19, 4


@dataclass
class Best:
    """The cheapest flow that fits, and the highest bound."""

    network: TimeSpaceNetwork
    budget: Budget
    flow: Floats
    bound: float
    prices: Floats
    """Of each room, as far as the subgradient steps have come."""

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


def least_cost(network: TimeSpaceNetwork, budget: Budget, like: Best | None = None) -> Best:
    """A first plan that fits is always found, even if that outstays the budget.

    `like` is from a network with the same rooms, and has its flow put on this one's arcs.
    """
    began, no_prices = budget.elapsed(), np.zeros(len(network.room))
    is_hurried = needs_haste(network.horizon, budget)
    if is_hurried and like:
        return Best(network, budget, like.flow, 0, like.prices)
    # Three types on two threads would leave a core idle while the third is solved.
    with ThreadPoolExecutor(2 * budget.workers - 1) as threads:
        by_type = Decomposition(network, threads)
        if is_hurried:
            # No cost is below 0, which is the only bound that there is time for.
            return Best(network, budget, by_type.in_haste(budget), 0, no_prices)
        prices = like.prices if like else no_prices
        relaxation = by_type.at_prices(prices)
        fits = (relaxation.excess <= 1e-6).all()
        first = relaxation.flow if fits else by_type.within_room(relaxation.flow)
        best = Best(network, budget, first, relaxation.bound, prices)
        best.offer(like.flow if like else None)
        if len(network.arcs.cost) <= SMALL_ARCS:
            _solve_whole(best, by_type)
        elif best.is_open():
            _price_the_room(best, by_type, relaxation, to_finish=2 * (budget.elapsed() - began))
    return best


def _solve_whole(best: Best, by_type: Decomposition) -> None:
    if not best.is_open(1e-9):
        return
    program = FlowProgram(best.network, np.ones(len(best.flow), bool), best.flow)
    solver = Solver(program.model)
    if solver.solve(best.budget) != "solved":
        return
    fractional = program.flow(solver.values())
    best.offer(by_type.within_room(fractional), -solver.profit)
    is_tiny = len(fractional) <= _TINY_ARCS
    if best.network.horizon.is_whole and best.is_open(1e-9 if is_tiny else _AIM):
        # One box more or less on any other arc would cost more than can be saved.
        in_doubt = np.abs(solver.reduced_profits()) < best.cost - best.bound + 1e-6
        rest = FlowProgram(best.network, in_doubt, fractional.round())
        _branch(best, rest, 0 if is_tiny else _AIM)


def _branch(best: Best, program: FlowProgram, gap: float) -> None:
    solver = Solver(program.model)
    solver.make_integer(program.boxes)
    budget = best.budget.at_most(_POLISH_SECONDS) if best.gap <= CLOSE_GAP else best.budget
    found = solver.solve_integer(budget, gap, floor=-best.cost * (1 - gap))
    flow = None if found.values is None else program.flow(found.values.round())
    best.offer(flow, min(-found.bound, best.cost))


def _price_the_room(
    best: Best, by_type: Decomposition, relaxation: Relaxation, to_finish: float
) -> None:
    """Subgradient steps raise the bound. A small program blends the last flows into a plan."""
    misfit = np.abs(relaxation.excess[(relaxation.excess > 0) | (best.prices > 0)])
    typical_price = (best.cost - best.bound) / max(misfit.sum(), 1e-6)
    few_slots = float(np.median(misfit)) / 10 + 1e-6
    subgradient = Subgradient(by_type, best.prices, relaxation, 1.5 * typical_price, few_slots)
    is_free, steps, idle = np.zeros(len(best.flow), bool), _FIRST_STEPS, 0
    aim = 0.99 * CLOSE_GAP if len(best.flow) > _LARGE_ARCS else _AIM
    while best.is_open(aim) and idle < _IDLE_ROUNDS:
        gap = best.gap
        for _ in range(steps):
            if best.budget.left() > to_finish and best.is_open():
                best.offer(bound=subgradient.step().bound)
        flows = np.array(subgradient.last_flows)
        is_free |= np.ptp(flows, axis=0) > 0
        program = FlowProgram(best.network, is_free, flows[-1])
        program.trade_room(subgradient.prices, 2 * typical_price)
        solver = Solver(program.model)
        if solver.solve(best.budget.less(to_finish / 2)) != "solved":
            best.offer(by_type.within_room(flows.mean(axis=0)))
            return
        best.offer(by_type.within_room(program.flow(solver.values())))
        if best.gap > 0.95 * gap:
            # The steps have stalled. The program's duals point further but vary widely from round
            # to round, so the prices go only halfway to them.
            duals = np.maximum(solver.duals()[program.rooms], 0)
            subgradient.prices = (subgradient.prices + duals) / 2
        best.prices = subgradient.prices
        steps, idle = _LATER_STEPS, idle + 1 if best.gap > 0.9 * gap else 0
