"""Splitting what a group earns together. A group is a bit mask, and `worth[mask]` its own profit."""

from math import factorial

import numpy as np

from linerplan.arrays import Floats
from linerplan.flow.model import Model
from linerplan.flow.solver import Solver


def membership(players: int) -> Floats:
    """By [group, player]: 1 for a member."""
    return (np.arange(2**players)[:, None] >> np.arange(players) & 1).astype(float)


def shapley(worth: Floats, players: int) -> Floats:
    """What each adds on joining, averaged over every order of joining."""
    shares = np.zeros(players)
    for group, members in enumerate(membership(players)[:-1]):
        size = int(members.sum())
        odds = factorial(size) * factorial(players - size - 1) / factorial(players)
        for player in np.flatnonzero(members == 0):
            shares[player] += odds * (worth[group | 1 << player] - worth[group])
    return shares


def least_core(worth: Floats, players: int, near: Floats) -> tuple[Floats, float]:
    """The split that leaves the worst-served group least short, and by how much.

    Of the splits that do equally well, it is the one closest to `near`.
    """
    model = Model()
    shares, short = model.variables(players, lower=-np.inf), model.variables(1, -1, -np.inf)
    model.add(model.equations(1, worth[-1]), shares)
    groups = model.constraints(len(worth) - 2, lower=worth[1:-1])
    model.add(groups[:, None], shares, membership(players)[1:-1])
    model.add(groups, short)
    farthest = model.variables(1)
    for sign in (1, -1):
        rows = model.constraints(players, upper=sign * near)
        model.add(rows, shares, sign)
        model.add(rows, farthest, -1)
    solver = Solver(model)
    solver.solve()
    least = -solver.profit
    solver.set_bounds(short, -np.inf, least + 1e-7)
    solver.set_profit(farthest, -1)
    solver.solve()
    return solver.values()[shares], least


def settle(due: Floats) -> list[tuple[int, int, float]]:
    """Payer, payee and amount, in fewer payments than there are players."""
    left, payments = due.copy(), []
    while min(-left.min(), left.max()) > 0.005:
        payer, payee = int(left.argmin()), int(left.argmax())
        amount = float(min(-left[payer], left[payee]))
        left[payer], left[payee] = left[payer] + amount, left[payee] - amount
        payments.append((payer, payee, amount))
    return payments
