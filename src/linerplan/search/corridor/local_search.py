"""A good rotation fast, for when the exact search is cut short."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from linerplan.budget import Budget
from linerplan.flow.model import Model
from linerplan.flow.solver import Solver
from linerplan.search.corridor.calls import Calls
from linerplan.search.corridor.ring import Ring, States
from linerplan.search.corridor.trial import Pricer
from linerplan.service.rotation import BACK, BOTH, OUT, SKIP

OBVIOUS = ((OUT,), (SKIP, OUT), (BACK,), (BOTH,))
"""Orders of preference: every port once on either way, the fewest calls, and all."""
_DEVEX = 1


class LocalSearch:
    def __init__(self, ring: Ring, model: Model, calls: Calls, trial: Callable[[], Pricer]) -> None:
        self.ring, self._model, self._calls = ring, model, calls
        self._make_trial = trial
        self.states: States | None = None
        self.profit, self.bound = -math.inf, math.inf
        self._tried: set[States] = set()
        self._relaxed: Solver | None = None
        self.is_done = False

    @cached_property
    def _trial(self) -> Pricer:
        return self._make_trial()

    def attempt(self, states: States, budget: Budget | None) -> bool:
        """Keep the rotation if it is the best yet."""
        allowed = all(s in o for s, o in zip(states, self.ring.corridor.options, strict=True))
        if not allowed or states in self._tried or (budget and budget.spent()):
            return False
        self._tried.add(states)
        profit = self._trial.profit(states, budget)
        if better := profit > self.profit + 1e-6:
            self.states, self.profit = states, profit
        return better

    def guess(self, budget: Budget | None) -> None:
        for order in OBVIOUS:
            self.attempt(self.ring.prefer(*order), budget)

    def relax(self, budget: Budget) -> None:
        """Bound the corridor by its linear relaxation, and round that to a rotation."""
        if self._relaxed or budget.spent():
            return
        self._relaxed = Solver(
            self._model, presolve="off", simplex_dual_edge_weight_strategy=_DEVEX
        )
        outcome = self._relaxed.solve(budget)
        if outcome != "stopped":
            self.bound = self._relaxed.profit if outcome == "solved" else -math.inf
        if outcome == "solved":
            self._round(self._relaxed, budget)

    def explore(self, budget: Budget, tell: Callable[[], None]) -> None:
        if self.is_done:
            return
        self.guess(budget)
        # The relaxation of a network is slow, and single changes are not.
        if not self.ring.stands_alone:
            self.polish(budget, tell)
        tell()
        self.relax(budget)
        tell()
        if self._relaxed and math.isfinite(self.bound):
            self._dive(self._relaxed, budget)
        self.polish(budget, tell)
        self.is_done = True

    def polish(self, budget: Budget, tell: Callable[[], None]) -> None:
        """Change one port at a time, for as long as that pays."""
        while any(list(self._sweep(budget, tell))):
            pass

    def _sweep(self, budget: Budget, tell: Callable[[], None]) -> Iterator[bool]:
        for i, options in enumerate(self.ring.corridor.options):
            for state in options:
                if self.states is not None and not budget.spent():
                    yield self.attempt((*self.states[:i], state, *self.states[i + 1 :]), budget)
            tell()

    def _round(self, relaxed: Solver, budget: Budget) -> None:
        level = relaxed.values()[self._calls.called]
        states = tuple(
            min(options, key=lambda s: abs(s[0] - level[i]) + abs(s[1] - level[-i]))
            for i, options in enumerate(self.ring.corridor.options, 1)
        )
        self.attempt(states, budget)

    def _dive(self, relaxed: Solver, budget: Budget) -> None:
        """Settle the calls that are nearest to certain, and let the rest adjust."""
        columns = self._model.columns_of("integer")
        while not budget.spent():
            level = relaxed.values()[columns]
            doubt = abs(level - level.round())
            if not (open_ := np.flatnonzero(doubt > 1e-6)).size:
                break
            next_ = open_[doubt[open_].argmin()]
            for value in sorted(
                (math.floor(level[next_]), math.ceil(level[next_])),
                key=lambda v: abs(v - level[next_]),
            ):
                relaxed.set_bounds(columns[next_], value, value)
                if relaxed.solve(budget) == "solved":
                    break
            else:
                break
            self._round(relaxed, budget)
