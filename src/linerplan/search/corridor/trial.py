"""The profit of one rotation after another, from a single warm linear program."""

import math
from typing import Protocol

import numpy as np

from linerplan.arrays import Bools
from linerplan.budget import Budget
from linerplan.errors import InfeasibleError
from linerplan.flow.model import Model
from linerplan.flow.solver import QUICK_PRESOLVE, Solver
from linerplan.search.corridor.calls import choose_calls
from linerplan.search.corridor.flows import move_boxes
from linerplan.search.corridor.ring import Ring, States
from linerplan.search.fixed_rotations import evaluate_services
from linerplan.service.fleet import deploy
from linerplan.service.sailing import Voyage


class Pricer(Protocol):
    ring: Ring

    def profit(self, states: States, budget: Budget | None = None) -> float: ...


class Trial:
    """Prices rotations with flows in fractions of a box. One that is infeasible earns -inf."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        # Among other services, generating paths is faster than a flow from every origin.
        case = ring.case
        feels_passage = case.boxes_feel_the_passage and case.settings.passages == "best"
        self._in_full = not ring.stands_alone or feels_passage or case.boxes_feel_the_clock
        if self._in_full:
            return
        model = Model()
        self._calls = choose_calls(model, ring)
        self._by_mile = [load for load in move_boxes(model, ring, self._calls) if load.per_mile]
        self._solver, self._columns = Solver(model, **QUICK_PRESOLVE), self._calls.columns
        self._constant = ring.fixed_route is not None and not ring.vessel

    def profit(self, states: States, budget: Budget | None = None) -> float:
        ring = self.ring
        try:
            if self._in_full:
                return evaluate_services(
                    ring.case, ring.with_calls(states), budget or Budget(), whole=False
                ).profit
            called = np.array(ring.corridor.called(states))
            sailing = 0.0 if self._constant else self._sail(states, called)
        except InfeasibleError:
            return -math.inf
        values = self._calls.values(called)
        self._solver.set_bounds(self._columns, values, values)
        return (
            self._solver.profit - sailing if self._solver.solve(budget) == "solved" else -math.inf
        )

    def _sail(self, states: States, called: Bools) -> float:
        """Give the legs their lengths, and return what sailing costs beyond the calls."""
        ring = self.ring
        (sailing,) = deploy([Voyage.of(ring.case, ring.with_calls(states)[0])])
        miles = np.zeros(len(called))
        miles[called] = sailing.voyage.legs.miles
        for load in self._by_mile:
            self._solver.set_profit(load.columns, load.per_mile * miles)
        return sailing.cost - sailing.voyage.port_calls
