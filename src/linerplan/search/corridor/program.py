"""What every program of a corridor does: it gives up its rotations from the best downwards."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from linerplan.budget import Budget
from linerplan.case.schema import Service
from linerplan.flow.solver import Solver
from linerplan.search.corridor.calls import Calls
from linerplan.search.corridor.ring import Ring, States

Watcher = Callable[[float, float], None]
"""It is told the best profit so far, and a bound."""


@dataclass(frozen=True)
class Candidate:
    states: States
    profit: float
    """As the search that found it reckons. The evaluator has the last word."""
    services: tuple[Service, ...]
    """They may remember a timetable."""


class CorridorProgram(Protocol):
    """It may overstate a rotation's profit, but never understates it."""

    ring: Ring
    bound: float
    """On every rotation not yet excluded."""

    def relax(self, budget: Budget) -> None:
        """Find a first bound, cheaply."""

    def next_best(
        self, budget: Budget, gap: float, floor: float, watcher: Watcher
    ) -> Candidate | None:
        """The best rotation that is left, as far as the budget can tell, unless `floor` is better."""

    def exclude(self, states: States) -> None: ...

    def sharpen(self, knots: float | None) -> None:
        """Overstate less from now on. The last rotation was sailed at so many knots."""


def rule_out(solver: Solver, ring: Ring, calls: Calls, states: States) -> None:
    """At least one call must differ."""
    called = np.array(ring.corridor.called(states))
    solver.add_row(calls.called, np.where(called, -1, 1), 1 - called.sum(), math.inf)
