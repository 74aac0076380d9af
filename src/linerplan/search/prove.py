"""Search one corridor, on each vessel open to it, until the incumbent is proven best."""

import math
from collections.abc import Iterable, Sequence
from itertools import product

from linerplan.budget import Budget
from linerplan.errors import InfeasibleError
from linerplan.plan.types import PROVEN_GAP
from linerplan.search.corridor.exact import CorridorSearch
from linerplan.search.corridor.local_search import OBVIOUS
from linerplan.search.corridor.ring import Ring
from linerplan.search.enumeration import enumerate_rotations
from linerplan.search.incumbent import Incumbent
from linerplan.search.vessels import Services

# Closing the last of the gap costs little on this model, and spares planners a near miss.
_GAP = PROVEN_GAP / 100
_FEW_ROTATIONS = (
    100  # Where no program applies, listing so few is quicker than searching with timetables.
)


def open_searches(
    incumbent: Incumbent, choices: Iterable[Services], at: int
) -> list[CorridorSearch]:
    searches = []
    for services in choices:
        try:
            searches.append(incumbent.corridor_search(Ring(incumbent.case, services, at)))
        except InfeasibleError as error:
            incumbent.refusals.append(error)
    return searches


def prove(incumbent: Incumbent, choices: Iterable[Services], at: int, budget: Budget) -> float:
    """Return a bound on the profit of any calls on any of the choices of vessels."""
    searches = open_searches(incumbent, choices, at)
    rings = [search.ring for search in searches]
    is_short = sum(ring.corridor.count() for ring in rings) <= _FEW_ROTATIONS
    if is_short and incumbent.case.boxes_feel_the_clock and not all(x.provable for x in rings):
        return enumerate_rotations(incumbent, [ring.services for ring in rings], at, budget)
    if len(searches) > 1:
        first_look = budget.share(0.5)
        for search in searches:
            search.relax(first_look)
        searches.sort(key=lambda search: -search.promise)
    settled = [_exhaust(search, searches, incumbent, budget) for search in searches]
    _fall_back(incumbent, searches, budget)
    if not all(search.ring.provable for search in searches):
        return math.inf
    return max([incumbent.profit, *settled, *(search.bound for search in searches)])


def _exhaust(
    search: CorridorSearch, rivals: Sequence[CorridorSearch], incumbent: Incumbent, budget: Budget
) -> float:
    """Take the corridor's best rotations in turn. Return a bound on those that were excluded."""
    ring, settled = search.ring, -math.inf

    def watcher(profit: float, bound: float) -> None:
        bound = max([bound, *(rival.bound for rival in rivals if rival is not search)])
        budget.report(max(profit, incumbent.profit), bound if ring.provable else None)

    if not ring.provable:
        if (
            states := search.next_best(budget.share(0.5), PROVEN_GAP, -math.inf, watcher)
        ) is not None:
            search.local_search.attempt(states, None)
        search.local_search.guess(budget)
        search.local_search.polish(budget, lambda: watcher(search.local_search.profit, math.inf))
        return settled
    while search.bound > incumbent.profit:
        if (states := search.next_best(budget, _GAP, incumbent.profit, watcher)) is None:
            break
        evaluation = incumbent.offer(search.services(states), search.bound)
        if search.bound <= incumbent.enough or budget.spent():
            break
        search.exclude(states)
        search.sharpen(evaluation.sailings[ring.at].speed if evaluation else None)
        settled = max(settled, evaluation.bound if evaluation else -math.inf)
    return settled


def _fall_back(incumbent: Incumbent, searches: Sequence[CorridorSearch], budget: Budget) -> None:
    """Where the proof is unfinished, the local search's rotation may be the best there is."""
    unfinished = [s for s in searches if s.bound > incumbent.enough or not s.ring.provable]
    known = [(search, *found) for search in unfinished if (found := search.fallback())]
    for search, states, profit in sorted(known, key=lambda entry: -entry[2]):
        if profit > incumbent.profit + 1e-6:
            incumbent.offer(search.services(states))
    # Time may have run out before even the local search had a rotation. An obvious one is better than none.
    for search, order in product(unfinished, OBVIOUS):
        if not incumbent.best and not budget.interrupt.is_set():
            incumbent.offer(search.ring.with_calls(search.ring.prefer(*order)))
