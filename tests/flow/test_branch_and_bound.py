"""The branch and bound against listing every choice."""

import math
from itertools import product

import numpy as np
import pytest

from linerplan.budget import Budget
from linerplan.flow.branch_and_bound import BranchAndBound
from linerplan.flow.model import Model
from linerplan.flow.solver import Solver
from tests.support.properties import for_seeds

EVERY = np.array(
    list(product(range(2), range(2), range(2), range(2), range(3), range(4), range(5)))
)


def random_problem(seed):
    """A tree, and the profit of every choice that keeps the rows, from the best downwards."""
    rng, model = np.random.default_rng(seed), Model()
    profit, terms = rng.integers(-5, 30, 7), rng.integers(-4, 12, (3, 7))
    most = rng.integers(-6, 40, 3)
    model.offset = float(rng.choice([-500, 0, 500]))
    columns = model.variables(7, profit, upper=EVERY.max(axis=0))
    model.add(model.constraints((3, 1), upper=most[:, None]), columns, terms)
    allowed = EVERY[(most >= EVERY @ terms.T).all(axis=1)]
    return BranchAndBound(Solver(model), columns), sorted(allowed @ profit + model.offset)[::-1]


@for_seeds(60)
def test_it_finds_the_best_or_that_there_is_none(seed):
    tree, profits = random_problem(seed)
    best, found = max(profits, default=-math.inf), tree.solve(Budget(), 0)
    assert (found.profit, found.bound, found.finished) == (
        pytest.approx(best),
        pytest.approx(best),
        True,
    )


@for_seeds(40)
def test_stopped_after_each_node_its_bound_holds_and_it_goes_on(seed):
    tree, profits = random_problem(seed)
    best = max(profits, default=-math.inf)
    while not (found := tree.solve(Budget(), 0, most_nodes=1)).finished:
        assert found.profit - 1e-6 <= best <= found.bound + 1e-6
    assert found.profit == pytest.approx(best)


@for_seeds(40)
def test_it_finds_only_what_beats_the_floor(seed):
    tree, profits = random_problem(seed)
    best = max(profits, default=-math.inf)
    assert tree.solve(Budget(), 0, floor=max(best, -1e4) + 0.5).values is None
    tree.restart()
    assert tree.solve(Budget(), 0, floor=best - 0.5).profit == pytest.approx(best)


@for_seeds(20)
def test_it_goes_on_from_an_interior_point_solution(seed, monkeypatch):
    """As on a large program whose first simplex run is stopped."""
    tree, profits = random_problem(seed)
    answers, solve_above = ["stopped"], tree.solver.solve_above
    tree.solver.solve_above = lambda *given: answers.pop() if answers else solve_above(*given)
    monkeypatch.setattr("linerplan.flow.branch_and_bound._MANY_ROWS", 0)
    assert tree.solve(Budget(), 0).profit == pytest.approx(max(profits, default=-math.inf))
