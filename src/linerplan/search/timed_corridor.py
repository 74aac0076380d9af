"""The method for a corridor that stands alone, and whose cargo feels the clock.

A tabu search finds a good plan, and a program then proves it or finds a better one. Where that takes
long, the dual bound closes in from above on another core.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import wait
from contextlib import contextmanager
from functools import cached_property

from linerplan.budget import Budget
from linerplan.flow.solver import in_own_thread
from linerplan.search.best_first import take_best_first
from linerplan.search.corridor.program import CorridorProgram
from linerplan.search.corridor.ring import Ring, States
from linerplan.search.corridor.tabu_search import TabuSearch
from linerplan.search.corridor.timed_program import TimedProgram
from linerplan.search.corridor.untimed_program import UntimedProgram
from linerplan.search.incumbent import Incumbent
from linerplan.search.pace import before_timetabling

_QUICK_SWITCHES = 400  # A program with no more is likely to end within seconds.
_HOPEFUL_SWITCHES, _HOPEFUL_GAP = 1_000, 0.08
"""One with more may still end if the gap is no larger, as a share of what the cargo earns."""
_PATIENCE = 8  # Rounds without a gain that end the tabu search where a proof is unlikely.
_HEAD_START_SHARE, _MOST_HEAD_START_SECONDS = 0.3, 8
"""Of a program that is likely to end soon, before the dual bound is worth loading."""
_DUAL_SHARE, _MOST_DUAL_SECONDS = 0.4, 120  # Where there is only one core.
_LEAST_DUAL_SECONDS, _GRACE_SECONDS = 1.5, 0.25


def search_with_time(incumbent: Incumbent, rings: Sequence[Ring], budget: Budget) -> float:
    race, searching = _Race(incumbent, rings, budget), before_timetabling(incumbent.case, budget)
    with _dual_bound_meanwhile(race, budget) as is_bounding:
        race.run_first_rounds(searching)
        if budget.workers == 1 and not race.is_quick:
            alone = budget.share(_DUAL_SHARE).at_most(_MOST_DUAL_SECONDS)
            _lower_the_highest(race, alone, race.report)
        while (entries := race.open) and not searching.spent():
            ready = [entry for entry in entries if entry.is_ready_to_prove(is_bounding())]
            entry = min(entries, key=lambda x: (x in ready, -x.profit))
            if entry in ready:
                race.prove(entry)
            elif entry.hints:
                entry.tabu.start_from(*entry.hints.pop(), searching, race.report)
            else:
                entry.tabu.run_round(searching, race.report)
        race.offer_the_leading()
    return race.bound


class _Entry:
    """The corridor on one vessel."""

    def __init__(self, ring: Ring, budget: Budget) -> None:
        self.ring, self._untimed = ring, UntimedProgram(ring)
        self._untimed.relax(budget)
        self.program_bound, self.dual_bound = self._untimed.bound, math.inf
        self.hints: list[tuple[States, int]] = []
        """Calls and ships at which the dual bound points, the latest last."""
        self.is_finished = False

    @cached_property
    def tabu(self) -> TabuSearch:
        return TabuSearch(self.ring)

    @cached_property
    def program(self) -> CorridorProgram:
        return TimedProgram.of(self.ring) or self._untimed

    @property
    def bound(self) -> float:
        return min(self.program_bound, self.dual_bound)

    @property
    def profit(self) -> float:
        return self.tabu.profit if "tabu" in vars(self) else -math.inf

    @property
    def switches(self) -> float:
        return self.program.switches if isinstance(self.program, TimedProgram) else math.inf

    def is_ready_to_prove(self, is_bounding: bool) -> bool:
        """The likelier a proof is to end, the sooner the tabu search makes way for it."""
        best, idle = self.tabu.best, self.tabu.rounds_without_gain
        earned = best.profit + best.sailing.cost if best else 0
        is_far = best is not None and self.bound - best.profit > _HOPEFUL_GAP * earned
        if self.switches <= _QUICK_SWITCHES:
            return True
        if self.switches <= _HOPEFUL_SWITCHES and not is_far:
            return idle > 0
        return idle >= _PATIENCE and not (is_far and is_bounding)


class _Race:
    """The vessels, from the highest bound without time downwards."""

    def __init__(self, incumbent: Incumbent, rings: Sequence[Ring], budget: Budget) -> None:
        self._incumbent, self._budget, first_look = incumbent, budget, budget.share(0.25)
        self.entries = sorted((_Entry(x, first_look) for x in rings), key=lambda x: -x.bound)

    @property
    def profit(self) -> float:
        """An entry that is finished has given its best to the incumbent, which may have refused it."""
        return max([self._incumbent.profit, *(x.profit for x in self.entries if not x.is_finished)])

    @property
    def bound(self) -> float:
        return max(entry.bound for entry in self.entries)

    @property
    def open(self) -> list[_Entry]:
        """Those that could still hold the best plan."""
        floor = max(self._incumbent.enough, self.profit - 1e-6 * abs(self.profit) - 1e-6)
        return [x for x in self.entries if not x.is_finished and x.bound > floor]

    def report(self, profit: float = -math.inf) -> None:
        self._budget.report(max(profit, self.profit), self.bound)

    @property
    def is_quick(self) -> bool:
        return all(entry.switches <= _QUICK_SWITCHES for entry in self.open[:1])

    def run_first_rounds(self, budget: Budget) -> None:
        for done, entry in enumerate(self.entries, 1):
            if entry in self.open and not (self.profit > -math.inf and budget.spent()):
                is_last = not set(self.entries[done:]) & set(self.open)
                entry.tabu.run_round(budget.share(1 if is_last else 0.4), self.report)

    def prove(self, entry: _Entry) -> None:
        def watcher(profit: float, bound: float) -> None:
            entry.program_bound = min(entry.program_bound, bound)
            self.report(profit)

        start = next(iter(entry.tabu.leading(1)), None)
        bound = take_best_first(self._incumbent, entry.program, self._budget, watcher, start)
        watcher(-math.inf, bound)
        entry.is_finished = True

    def offer_the_leading(self) -> None:
        for entry in sorted(self.entries, key=lambda entry: -entry.profit):
            if not entry.is_finished and entry.profit > self._incumbent.profit:
                self._incumbent.offer(entry.tabu.leading(1)[0].services, entry.bound)


@contextmanager
def _dual_bound_meanwhile(race: _Race, budget: Budget) -> Iterator[Callable[[], bool]]:
    """On another core, if there is one. It gives a way to ask whether that is still at work."""
    if budget.workers == 1:
        yield lambda: False
        return
    own = budget.less(_GRACE_SECONDS).stoppable()
    delay = min(_HEAD_START_SHARE * budget.left(), _MOST_HEAD_START_SECONDS) * race.is_quick

    def work() -> None:
        own.sleep(delay)
        _lower_the_highest(race, own, lambda: None)

    running = in_own_thread(work)
    try:
        yield lambda: not running.done()
    finally:
        own.stop()
    if wait([running], _GRACE_SECONDS).done:
        running.result()


def _lower_the_highest(race: _Race, budget: Budget, tell: Callable[[], None]) -> None:
    if not budget.afresh().allows(_LEAST_DUAL_SECONDS):
        return
    from linerplan.search.corridor.dual.branching import falling_bounds

    bounds = {entry: falling_bounds(entry.ring, budget) for entry in race.open}
    while (waiting := [x for x in race.open if x in bounds]) and not budget.spent():
        highest = max(waiting, key=lambda entry: entry.bound)
        if found := next(bounds[highest], None):
            highest.dual_bound = found.bound
            highest.hints.append((found.states, found.ships))
            tell()
        else:
            del bounds[highest]
