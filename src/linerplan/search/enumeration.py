"""The paper's way: list every rotation, and solve the flows of each."""

import heapq
import math
import time
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from linerplan.budget import Budget
from linerplan.errors import InfeasibleError, refuse
from linerplan.search.corridor.ring import Ring
from linerplan.search.incumbent import Incumbent
from linerplan.search.vessels import Services

Item = TypeVar("Item")
_MOST_ROTATIONS = 10**7
_SAMPLE_SECONDS = 0.3


def usable_rings(incumbent: Incumbent, choices: Iterable[Services], at: int) -> list[Ring]:
    rings = []
    for services in choices:
        ring = Ring(incumbent.case, services, at)
        try:
            ring.network  # noqa: B018  Laying it out is what finds a port too shallow.
        except InfeasibleError as error:
            incumbent.refusals.append(error)
        else:
            rings.append(ring)
    return rings


def if_in_time(items: Iterable[Item], count: int, budget: Budget, instead: str) -> Iterator[Item]:
    """The items, refused as soon as their pace shows that they cannot all be worked through."""
    if count > _MOST_ROTATIONS:
        fault = f"the corridor has about 10^{math.log10(count):.0f} rotations, too many to list"
        raise refuse(fault, f"{instead}.")
    started, checked = time.monotonic(), False
    for done, item in enumerate(items):
        taken = time.monotonic() - started
        if not checked and taken > _SAMPLE_SECONDS and done > 1:
            checked, needed = True, taken * count / done
            if needed > 1.5 * (taken + budget.left()) and not budget.interrupt.is_set():
                fault = f"listing {count:,} rotations would take about {needed:,.0f} seconds"
                raise refuse(fault, f"{instead}, or raise --time-limit.")
        if budget.spent() and done:
            return
        yield item


def enumerate_rotations(incumbent: Incumbent, rings: Sequence[Ring], budget: Budget) -> float:
    """Return a bound on the profit of any calls on any of the rings."""
    trials = [incumbent.trial(ring) for ring in rings]
    count = sum(trial.ring.corridor.count() for trial in trials)
    every = ((trial, states) for trial in trials for states in trial.ring.corridor.every())
    priced, best, seen = [], -math.inf, 0
    for seen, (trial, states) in enumerate(
        if_in_time(every, count, budget, "Use the default method"), 1
    ):
        if (profit := trial.profit(states)) > -math.inf:
            priced.append((-profit, seen, trial.ring, states))
        if profit > best or not seen % 256:
            best = max(best, profit)
            budget.report(best)
    # Whole boxes can only lower a profit, so go down the list until nothing can catch up.
    heapq.heapify(priced)
    bound = -math.inf
    while (
        priced
        and -priced[0][0] > incumbent.profit + 1e-4
        and not (incumbent.best and budget.spent())
    ):
        _, _, ring, states = heapq.heappop(priced)
        if evaluation := incumbent.offer(ring.with_calls(states)):
            bound = max(bound, evaluation.bound)
    return max(bound, -priced[0][0] if priced else bound) if seen == count else math.inf
