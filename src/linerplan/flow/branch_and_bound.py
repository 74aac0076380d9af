"""Branch and bound over one warm linear program, for models whose few whole columns are the choices.

HiGHS's own search spends most of its time on cuts, which do little for these models. This one has
none, and can be told which fractions are harmless. It dives from the highest open node, and branches
by pseudo-costs: what rounding each column has cost so far.
"""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from linerplan.arrays import Floats, Ints, Singles
from linerplan.budget import Budget
from linerplan.flow.solver import NOTHING_YET, MipResult, Outcome, Solver

Distances = Callable[[Floats], Floats]
"""From a solution, by [down or up, whole column]: how far rounding would break it, in any unit."""
DOWN, UP = 0, 1
_WHOLE = 1e-6
_DEVEX = 1  # The simplex method's pricing. The default's weights are slow to rebuild after a jump.
_DIVE_SHARE = 0.5  # A dive ends once it has lost this much of the gap.
_MANY_ROWS, _SIMPLEX_SECONDS = 12_000, 4
_OVERSHOOT = 0.2  # A node that is cut off is taken to have fallen this much further than it had to.


@dataclass(frozen=True)
class _Branch:
    way: int
    column: int
    distance: float


@dataclass(order=True)
class _Node:
    rank: float
    """Its parent's profit, negated so that the heap gives the highest first."""
    limits: Singles = field(compare=False)
    """By [lower or upper, whole column]."""
    depth: int = field(compare=False, default=0)
    basis: Any = field(compare=False, default=None)
    """Its parent's."""
    branch: _Branch | None = field(compare=False, default=None)


class BranchAndBound:
    def __init__(
        self,
        solver: Solver,
        columns: Ints,
        distances: Distances | None = None,
        weights: Floats | None = None,
    ) -> None:
        """`columns` are to be whole, but the solver must not have been told so.

        `weights`, by column of the model, say which matter most until their pseudo-costs are known.
        """
        self._weights = 1.0 if weights is None else weights[columns]
        self.solver, self._columns = solver, columns
        self._distances = distances or (lambda values: fractions(values[columns]))
        self._widest = solver.bounds(columns).astype(np.float32)
        self._limits = self._widest
        self._losses, self._counts = np.zeros((2, 2, len(columns)))
        self.root: Floats | None = None
        """The solution of the linear program."""
        self.nodes = 0
        solver.configure(presolve="off", simplex_dual_edge_weight_strategy=_DEVEX)
        self.restart()

    def restart(self) -> None:
        """After rows were added. Only the pseudo-costs are kept."""
        self._open = [_Node(-math.inf, self._widest)]
        self.so_far = NOTHING_YET
        """It can be read from another thread."""

    def solve(
        self,
        budget: Budget,
        gap: float,
        floor: float = -math.inf,
        most_nodes: float = math.inf,
        tell: Callable[[], None] = lambda: None,
    ) -> MipResult:
        """Look only above `floor`. If it is stopped, it can be asked to go on, with no lower floor."""
        node, last_node = None, self.nodes + most_nodes
        while (node or self._open) and self.nodes < last_node and not budget.spent():
            cutoff = _above(max(floor, self.so_far.profit), gap)
            node = node or self._take_next(cutoff)
            if (profit := self._relax(node, cutoff, budget)) is None:
                break
            node = self._branch(node, profit, cutoff) if profit > cutoff else None
            ranks = [x.rank for x in (node, *self._open[:1]) if x]
            bound = max([cutoff, self.so_far.profit, *(-rank for rank in ranks)])
            self.so_far = MipResult(self.so_far.values, self.so_far.profit, bound, not ranks)
            tell()
            if node and cutoff > -math.inf and -node.rank < bound - _DIVE_SHARE * (bound - cutoff):
                heapq.heappush(self._open, node)
                node = None
        if node:
            heapq.heappush(self._open, node)
        self._set_limits(self._widest)
        return self.so_far

    def _take_next(self, cutoff: float) -> _Node:
        """The highest, or the deepest until there is a solution to beat."""
        if cutoff > -math.inf:
            node = heapq.heappop(self._open)
        else:
            node = self._open.pop(int(np.argmax([x.depth for x in self._open])))
            heapq.heapify(self._open)
        if node.basis and -node.rank > cutoff:
            self.solver.start_from(node.basis)
        return node

    def _set_limits(self, limits: Singles) -> None:
        changed, self._limits = (limits != self._limits).any(axis=0), limits
        self.solver.set_bounds(self._columns[changed], *limits[:, changed])

    def _relax(self, node: _Node, cutoff: float, budget: Budget) -> float | None:
        """The node's bound, or minus infinity if that is below the cutoff. None if it was stopped."""
        if -node.rank <= cutoff:
            return -math.inf
        self._set_limits(node.limits)
        if (outcome := self._solve_linear(cutoff, budget)) == "stopped":
            return None
        self.nodes += 1
        profit = self.solver.profit if outcome == "solved" else -math.inf
        if not (made := node.branch):
            self.root = self.solver.values() if outcome == "solved" else None
        elif (fallen_to := max(profit, cutoff - _OVERSHOOT * (-node.rank - cutoff))) > -math.inf:
            self._losses[made.way, made.column] += max(-node.rank - fallen_to, 0) / made.distance
            self._counts[made.way, made.column] += 1
        return profit

    def _solve_linear(self, cutoff: float, budget: Budget) -> Outcome:
        """On a large first program, the simplex method can take four times as long as the other."""
        if self.nodes or self.solver.model.row_count < _MANY_ROWS:
            return self.solver.solve_above(cutoff, budget)
        outcome = self.solver.solve_above(cutoff, budget.at_most(_SIMPLEX_SECONDS))
        is_slow = outcome == "stopped" and not budget.spent()
        return self.solver.solve_by_interior_point(budget) if is_slow else outcome

    def _branch(self, node: _Node, profit: float, cutoff: float) -> _Node | None:
        """Return the child to dive into, and leave the other open. With none, keep the solution."""
        values = self.solver.values()
        level, distance = values[self._columns].clip(*node.limits), self._distances(values)
        is_split = (distance.min(axis=0) > _WHOLE) & (fractions(level).min(axis=0) > 0)
        if not is_split.any():
            self.so_far = MipResult(values, profit, self.so_far.bound, False)
            return None
        distance = distance * self._weights
        usual = self._losses.sum(axis=1) / np.maximum(self._counts.sum(axis=1), 1) + 1e-6
        rates = np.where(self._counts, self._losses / np.maximum(self._counts, 1), usual[:, None])
        loss = np.maximum(rates * distance, 1e-6)
        column = int((loss.prod(axis=0) * is_split).argmax())
        # A column at a limit stays there if one step away would cost more than there is to spare.
        stays = abs(self.solver.reduced_profits()[self._columns]) > profit - cutoff + _WHOLE
        limits = np.where(stays & ~is_split, level.round(), node.limits).astype(np.float32)
        basis, children = self.solver.basis(), []
        for way in (DOWN, UP):
            own = limits.copy()
            own[1 - way, column] = math.floor(level[column]) + way
            branch = _Branch(way, column, distance[way, column])
            children.append(_Node(-profit, own, node.depth + 1, basis, branch))
        first = int(loss[:, column].argmin())
        heapq.heappush(self._open, children[1 - first])
        return children[first]


def _above(profit: float, gap: float) -> float:
    return profit + gap * max(abs(profit), 1) if math.isfinite(profit) else profit


def fractions(levels: Floats) -> Floats:
    """By [down or up, column], the way to a whole number."""
    return np.stack([levels - np.floor(levels), np.ceil(levels) - levels])
