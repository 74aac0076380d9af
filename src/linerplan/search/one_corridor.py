"""The methods for one corridor, on each vessel open to it. Each returns a bound on any calls."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import product

from linerplan.budget import Budget
from linerplan.errors import InfeasibleError
from linerplan.plan.types import PROVEN_GAP
from linerplan.search.best_first import take_best_first
from linerplan.search.corridor.local_search import OBVIOUS, LocalSearch
from linerplan.search.corridor.program import CorridorProgram
from linerplan.search.corridor.ring import Ring
from linerplan.search.enumeration import enumerate_rotations, usable_rings
from linerplan.search.incumbent import Incumbent
from linerplan.search.vessels import Services

CorridorMethod = Callable[[Incumbent, Sequence[Ring], Budget], float]
_FEW_ROTATIONS = 30  # A program needs no help with so few.
_WORTH_LISTING = 100  # Where no program applies, so few are quicker to list than to search.


def search_corridor(
    incumbent: Incumbent,
    choices: Iterable[Services],
    at: int,
    budget: Budget,
    *,
    listing: bool = False,
) -> float:
    rings = usable_rings(incumbent, choices, at)
    method = enumerate_rotations if listing else _method_for(incumbent, rings)
    bound = method(incumbent, rings, budget)
    # Time may have run out before there was any rotation. An obvious one is better than none.
    for ring, order in product(rings, OBVIOUS):
        if not incumbent.best and bound > -math.inf and not budget.interrupt.is_set():
            incumbent.offer(ring.with_calls(ring.prefer(*order)))
    return max(bound, incumbent.profit)


def _method_for(incumbent: Incumbent, rings: Sequence[Ring]) -> CorridorMethod:
    count, is_timed = sum(x.corridor.count() for x in rings), incumbent.case.boxes_feel_the_clock
    if not all(ring.provable for ring in rings):
        return enumerate_rotations if is_timed and count <= _WORTH_LISTING else search_locally
    if count > _FEW_ROTATIONS * len(rings) and incumbent.suits_tabu_search(rings[0]):
        from linerplan.search.timed_corridor import search_with_time

        return search_with_time
    return solve_programs


def solve_programs(incumbent: Incumbent, rings: Sequence[Ring], budget: Budget) -> float:
    """Each vessel's program, the most promising first, until none could beat the incumbent."""
    programs = open_programs(incumbent, rings)
    if len(programs) > 1:
        first_look = budget.share(0.5)
        for program in programs:
            program.relax(first_look)
    programs.sort(key=lambda program: program.bound)
    bounds = list[float]()

    def watcher(profit: float, bound: float) -> None:
        budget.report(profit, max([bound, *bounds, *(program.bound for program in programs)]))

    while programs:
        bounds.append(take_best_first(incumbent, programs.pop(), budget, watcher))
    return max(bounds, default=-math.inf)


def search_locally(incumbent: Incumbent, rings: Sequence[Ring], budget: Budget) -> float:
    """Where no program is exact, the best rotation of a rough one starts a local search."""
    programs = open_programs(incumbent, rings)
    for done, rough in enumerate(programs):
        ring, own = rough.ring, budget.share(1 / (len(programs) - done))
        local = LocalSearch(ring, partial(incumbent.trial, ring, with_time=True))
        if start := rough.next_best(own.share(0.5), PROVEN_GAP, -math.inf, lambda *_: None):
            local.attempt(start.states, None)
        local.guess(own)
        while not (local.is_stuck or own.spent()):
            local.improve_one_port(own)
            budget.report(max(local.profit, incumbent.profit))
        if local.states is not None and local.profit > incumbent.profit:
            incumbent.offer(ring.with_calls(local.states))
    return math.inf


def open_programs(incumbent: Incumbent, rings: Iterable[Ring]) -> list[CorridorProgram]:
    programs = []
    for ring in rings:
        try:
            programs.append(incumbent.program_for(ring))
        except InfeasibleError as error:
            incumbent.refusals.append(error)
    return programs
