"""Take a program's rotations from the best downwards, until none that is left can win."""

import math

from linerplan.budget import Budget
from linerplan.plan.types import PROVEN_GAP
from linerplan.search.corridor.program import Candidate, CorridorProgram, Watcher
from linerplan.search.incumbent import Incumbent
from linerplan.search.pace import before_timetabling

_GAP = (
    PROVEN_GAP / 100
)  # The last of the gap costs little to close, and spares planners a near miss.


def take_best_first(
    incumbent: Incumbent,
    program: CorridorProgram,
    budget: Budget,
    watcher: Watcher,
    start: Candidate | None = None,
) -> float:
    """Return a bound on all its rotations. `start` is a good one, which spares it much of its search."""
    excluded, searching = -math.inf, before_timetabling(incumbent.case, budget)

    def tell(profit: float, bound: float) -> None:
        watcher(max(profit, incumbent.profit), max(bound, excluded))

    while start or (program.bound > incumbent.enough and not searching.spent()):
        floor = max(incumbent.profit, start.profit if start else -math.inf)
        if not (found := program.next_best(searching, _GAP, floor, tell) or start):
            break
        evaluation = incumbent.offer(found.services, program.bound)
        if start and start is not found and start.profit > incumbent.profit:
            incumbent.offer(start.services, program.bound)  # The program overstated its rival.
        start = None
        if program.bound <= incumbent.enough or searching.spent():
            break
        program.exclude(found.states)
        program.sharpen(evaluation.sailings[program.ring.at].speed if evaluation else None)
        excluded = max(excluded, evaluation.bound if evaluation else -math.inf)
    return max(excluded, program.bound)
