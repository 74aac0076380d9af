"""Search one corridor, on each vessel open to it, until the leader is proven best."""

import math
from collections.abc import Iterable, Sequence
from itertools import product

from linerplan.budget import Budget
from linerplan.errors import InfeasibleError
from linerplan.plan.types import PROVEN_GAP
from linerplan.search.corridor.exact import CorridorSearch
from linerplan.search.corridor.ring import Ring
from linerplan.search.corridor.scout import OBVIOUS
from linerplan.search.enumeration import enumerate_rotations
from linerplan.search.leader import Leader
from linerplan.search.vessels import Services

# Closing the last of the gap costs little on this model, and spares planners a near miss.
_GAP = PROVEN_GAP / 100
_FEW_ROTATIONS = (
    100  # Where no program applies, listing so few is quicker than scouting with timetables.
)


def open_searches(leader: Leader, choices: Iterable[Services], at: int) -> list[CorridorSearch]:
    searches = []
    for services in choices:
        try:
            searches.append(leader.corridor_search(Ring(leader.case, services, at)))
        except InfeasibleError as error:
            leader.refusals.append(str(error))
    return searches


def prove(leader: Leader, choices: Iterable[Services], at: int, budget: Budget) -> float:
    """Return a bound on the profit of any calls on any of the choices of vessels."""
    searches = open_searches(leader, choices, at)
    rings = [search.ring for search in searches]
    is_short = sum(ring.corridor.count() for ring in rings) <= _FEW_ROTATIONS
    if is_short and leader.case.boxes_feel_the_clock and not all(x.provable for x in rings):
        return enumerate_rotations(leader, [ring.services for ring in rings], at, budget)
    if len(searches) > 1:
        first_look = budget.share(0.5)
        for search in searches:
            search.relax(first_look)
        searches.sort(key=lambda search: -search.promise)
    settled = [_exhaust(search, searches, leader, budget) for search in searches]
    _fall_back(leader, searches, budget)
    if not all(search.ring.provable for search in searches):
        return math.inf
    return max([leader.profit, *settled, *(search.bound for search in searches)])


def _exhaust(
    search: CorridorSearch, rivals: Sequence[CorridorSearch], leader: Leader, budget: Budget
) -> float:
    """Take the corridor's best rotations in turn. Return a bound on those that were excluded."""
    ring, settled = search.ring, -math.inf

    def watcher(profit: float, bound: float) -> None:
        bound = max([bound, *(rival.bound for rival in rivals if rival is not search)])
        budget.report(max(profit, leader.profit), bound if ring.provable else None)

    if not ring.provable:
        if (
            states := search.next_best(budget.share(0.5), PROVEN_GAP, -math.inf, watcher)
        ) is not None:
            search.scout.attempt(states, None)
        search.scout.guess(budget)
        search.scout.polish(budget, lambda: watcher(search.scout.profit, math.inf))
        return settled
    while search.bound > leader.profit:
        if (states := search.next_best(budget, _GAP, leader.profit, watcher)) is None:
            break
        evaluation = leader.offer(search.services(states), search.bound)
        if search.bound <= leader.enough or budget.spent():
            break
        search.exclude(states)
        search.sharpen(evaluation.sailings[ring.at].speed if evaluation else None)
        settled = max(settled, evaluation.bound if evaluation else -math.inf)
    return settled


def _fall_back(leader: Leader, searches: Sequence[CorridorSearch], budget: Budget) -> None:
    """Where the proof is unfinished, a scout's rotation may be the best there is."""
    unfinished = [s for s in searches if s.bound > leader.enough or not s.ring.provable]
    known = [(search, *found) for search in unfinished if (found := search.fallback())]
    for search, states, profit in sorted(known, key=lambda entry: -entry[2]):
        if profit > leader.profit + 1e-6:
            leader.offer(search.services(states))
    # Time may have run out before even the scout had a rotation. An obvious one is better than none.
    for search, order in product(unfinished, OBVIOUS):
        if not leader.best and not budget.interrupt.is_set():
            leader.offer(search.ring.with_calls(search.ring.prefer(*order)))
