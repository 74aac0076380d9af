"""What one scenario's flows earn, as a function of the calls: concave, so planes bound it above."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from linerplan.arrays import Floats, Ints
from linerplan.flow.model import Model
from linerplan.flow.shortfall import soften
from linerplan.flow.solver import Solver
from linerplan.search.corridor.calls import Calls
from linerplan.search.corridor.flows import move_boxes
from linerplan.search.corridor.ring import Ring
from linerplan.search.corridor.ships import SailedHops, pay_by_mile


@dataclass(frozen=True)
class Plane:
    """Where the flows are `feasible`, this bounds their profit. Elsewhere it is their shortfall, negated."""

    feasible: bool
    height: float
    slope: Floats


class Recourse:
    def __init__(self, ring: Ring, calls: Calls, legs: SailedHops | None, shared: int) -> None:
        """The first `shared` columns stand for those of the model that `calls` and `legs` index."""
        self._parts = ring, calls, legs, shared
        model = Model()
        model.variables(shared, upper=1)
        pay_by_mile(model, ring, legs, move_boxes(model, ring, calls))
        self._solver = Solver(model)

    @cached_property
    def _softened(self) -> "Recourse":
        ring, calls, legs, shared = self._parts
        return Recourse(replace(ring, case=soften(ring.case)), calls, legs, shared)

    def ceiling(self) -> float:
        """With every call free to be made. To be asked before any plane."""
        return self._solver.profit if self._solver.solve() == "solved" else -np.inf

    def plane(self, columns: Ints, values: Floats) -> Plane:
        self._solver.set_bounds(columns, values, values)
        source = self
        if self._solver.solve() != "solved":
            source = self._softened
            source._solver.set_bounds(columns, values, values)
            source._solver.solve()
        return Plane(
            source is self, source._solver.profit, source._solver.reduced_profits()[columns]
        )
