"""A good rotation fast, by changing one port at a time, for when no exact search ends in time."""

import math
from collections.abc import Callable
from functools import cached_property

from linerplan.arrays import Floats
from linerplan.budget import Budget
from linerplan.search.corridor.ring import Ring, States
from linerplan.search.corridor.trial import Pricer
from linerplan.service.rotation import BACK, BOTH, OUT, SKIP

OBVIOUS = ((OUT,), (SKIP, OUT), (BACK,), (BOTH,))
"""Orders of preference: every port once on either way, the fewest calls, and all."""


class LocalSearch:
    def __init__(self, ring: Ring, pricer: Callable[[], Pricer]) -> None:
        """The `pricer` is made only once it is needed."""
        self.ring, self._make_pricer = ring, pricer
        self.states: States | None = None
        self.profit = -math.inf
        self._tried: set[States] = set()
        self._turn = self._turns_without_gain = 0

    @cached_property
    def _pricer(self) -> Pricer:
        return self._make_pricer()

    @property
    def is_stuck(self) -> bool:
        """Whether no change of one port pays."""
        return self._turns_without_gain >= len(self.ring.corridor.options)

    def attempt(self, states: States, budget: Budget | None) -> None:
        """Keep the rotation if it is the best yet."""
        if states in self._tried or (budget and budget.spent()):
            return
        self._tried.add(states)
        if (profit := self._pricer.profit(states, budget)) > self.profit + 1e-6:
            self.states, self.profit, self._turns_without_gain = states, profit, 0

    def exclude(self, states: States) -> None:
        self._tried.add(states)
        if states == self.states:
            self.states, self.profit = None, -math.inf

    def guess(self, budget: Budget) -> None:
        for order in OBVIOUS:
            self.attempt(self.ring.prefer(*order), budget)

    def round(self, called: Floats, budget: Budget) -> None:
        """Try the rotation that is nearest to calls made in part."""
        states = tuple(
            min(options, key=lambda s: abs(s[0] - called[i]) + abs(s[1] - called[-i]))
            for i, options in enumerate(self.ring.corridor.options, 1)
        )
        self.attempt(states, budget)

    def improve_one_port(self, budget: Budget) -> None:
        """Each time the next."""
        if self.is_stuck:
            return
        options = self.ring.corridor.options
        i, self._turn = self._turn % len(options), self._turn + 1
        self._turns_without_gain += 1
        for state in options[i]:
            if self.states is not None:
                self.attempt((*self.states[:i], state, *self.states[i + 1 :]), budget)
