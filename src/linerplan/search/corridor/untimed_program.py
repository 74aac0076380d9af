"""The program for a corridor's calls and ships, in which cargo has no limits of time."""

import math
from concurrent.futures import Future, wait
from functools import cached_property

import numpy as np

from linerplan.budget import Budget
from linerplan.case.boxes import boxes_of
from linerplan.flow.branch_and_bound import BranchAndBound
from linerplan.flow.model import Model
from linerplan.flow.solver import WITHOUT_HEURISTICS, MipResult, Solver, in_own_thread
from linerplan.search.corridor.calls import Calls, branching_weights, choose_calls
from linerplan.search.corridor.flows import move_boxes
from linerplan.search.corridor.local_search import LocalSearch
from linerplan.search.corridor.program import Candidate, Watcher, rule_out
from linerplan.search.corridor.ring import Ring, States
from linerplan.search.corridor.ships import Fuel, link_calls, pay_by_mile, pay_for_ships
from linerplan.search.corridor.trial import Trial

_WEIGHT_OF_SHIPS = 10.0  # And of passages, against the call of an average port.
_TICK_SECONDS, _GRACE_SECONDS = 0.05, 0.25
_HEAD_START_SHARE, _MOST_HEAD_START_SECONDS = 0.05, 2
"""Of the exact search, before the local search competes with it for the machine."""


class UntimedProgram:
    def __init__(self, ring: Ring) -> None:
        self.ring, self.bound, self.model = ring, math.inf, Model()
        self.calls, self._fuel = self.formulate(self.model)
        self.solver = Solver(self.model, **WITHOUT_HEURISTICS)
        weights = branching_weights(self.model, ring, self.calls, others=_WEIGHT_OF_SHIPS)
        self._tree = BranchAndBound(self.solver, self.model.columns_of("integer"), weights=weights)
        self._keeps_boxes_whole = False
        """If so, HiGHS searches in place of the tree, since that needs its cuts."""
        self._is_abandoned = False
        """Whether HiGHS was left running. Any call on its model could then crash the process."""

    def formulate(self, model: Model) -> tuple[Calls, Fuel | None]:
        ring = self.ring
        calls = choose_calls(model, ring)
        legs = link_calls(model, ring, calls)
        fuel = pay_for_ships(model, ring, calls, legs)
        pay_by_mile(model, ring, legs, move_boxes(model, ring, calls))
        return calls, fuel

    @cached_property
    def _local_search(self) -> LocalSearch:
        return LocalSearch(self.ring, lambda: Trial(self.ring))

    def relax(self, budget: Budget) -> None:
        if not self._tree.nodes:
            self.bound = self._tree.solve(budget, 0, most_nodes=1).bound

    def next_best(
        self, budget: Budget, gap: float, floor: float, watcher: Watcher
    ) -> Candidate | None:
        """The exact search runs in a thread of its own, and this one looks for a plan to fall back on.

        So it stays free to answer Ctrl-C and the time limit. If HiGHS does not stop then, it is left
        running, and this program gives no more rotations.
        """
        if budget.spent() or self._is_abandoned:
            return None
        own = budget.stoppable()
        running = in_own_thread(lambda: self._solve(own, gap, floor))
        running.add_done_callback(lambda _: own.stop())
        try:
            result = self._attend(running, own, watcher)
        finally:
            own.stop()
            self._is_abandoned = not running.done()
        self.bound, local = min(self.bound, result.bound), self._local_search
        if (
            not result.finished
            and local.states is not None
            and local.profit > max(result.profit, floor)
        ):
            return Candidate(local.states, local.profit, self.ring.with_calls(local.states))
        if result.values is None:
            return None
        states = self.ring.states_of(result.values[self.calls.called] > 0.5)
        return Candidate(states, result.profit, self.ring.with_calls(states))

    def _solve(self, budget: Budget, gap: float, floor: float) -> MipResult:
        if self._keeps_boxes_whole:
            self.solver.configure(threads=budget.workers)
            return self.solver.solve_integer(budget, gap, floor=floor)
        return self._tree.solve(budget, gap, floor)

    @property
    def _so_far(self) -> MipResult:
        return self.solver.so_far if self._keeps_boxes_whole else self._tree.so_far

    def _attend(self, running: Future[MipResult], budget: Budget, watcher: Watcher) -> MipResult:
        local = self._local_search

        def tell() -> None:
            # Where cargo has limits, the rotations of this program earn less than it says.
            own = -math.inf if self.ring.case.boxes_feel_the_clock else self._so_far.profit
            watcher(max(own, local.profit), min(self._so_far.bound, self.bound))

        head_start = budget.at_most(
            min(_HEAD_START_SHARE * budget.left(), _MOST_HEAD_START_SECONDS)
        )
        while not budget.spent():
            tell()
            is_busy = head_start.spent() and not local.is_stuck
            if wait([running], 0 if is_busy else _TICK_SECONDS).done or not head_start.spent():
                continue
            for values in (self._tree.root, self._so_far.values):
                if values is not None:
                    local.round(values[self.calls.called], budget)
            local.guess(budget)
            local.improve_one_port(budget)
        return running.result() if wait([running], _GRACE_SECONDS).done else self._so_far

    def exclude(self, states: States) -> None:
        self._local_search.exclude(states)
        if not self._is_abandoned:
            rule_out(self.solver, self.ring, self.calls, states)
            self._tree.restart()

    def sharpen(self, knots: float | None) -> None:
        """The model flatters a rotation in two ways: by its fuel, and by splitting boxes."""
        if self._is_abandoned:
            return
        if self._fuel and knots:
            tangent = self._fuel.tangents(np.array(knots))
            self.solver.add_row(self._fuel.columns, tangent, 0, math.inf)
            self._tree.restart()
        if boxes_of(self.ring.case).whole:
            self._keeps_boxes_whole = True
            self.solver.configure(presolve="choose", simplex_dual_edge_weight_strategy=-1)
            for kind in ("integer", "boxes"):
                self.solver.make_integer(self.model.columns_of(kind))
