"""The search of a corridor whose cargo feels the clock: annealing for a plan, then a program to prove it.

The program without time is a relaxation, so it gives the first bound. Where the timed program is
out of reach, it also gives the rotations to try, from the best downwards.
"""

import math
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cached_property

from linerplan.budget import Budget
from linerplan.case.boxes import boxes_of
from linerplan.case.schema import Service
from linerplan.flow.solver import Solver, release_threads
from linerplan.plan.types import PROVEN_GAP
from linerplan.search.corridor.exact import CorridorSearch, Watcher
from linerplan.search.corridor.ring import Ring, States
from linerplan.search.corridor.roam import Roamer
from linerplan.search.corridor.timed_program import TimedCorridor
from linerplan.search.timetable.program import Futures

Ships = tuple[int, int]
_PROVABLE_PATHS = 700  # With more, a proof is unlikely, and the annealing goes on to the end.
_PATIENCE = 2  # Coolings without a gain before a proof takes over.
_TICK_SECONDS = 0.05
_FINISH_SHARE, _MOST_FINISH_SECONDS = 0.12, 20


class TimedSearch(CorridorSearch):
    def __init__(self, ring: Ring, futures: Futures | None = None) -> None:
        """With `futures`, one timetable serves them all, and `ring` has their mean figures."""
        super().__init__(ring)
        self._futures = futures or [(ring.case, 1.0)]
        stands_alone = not (futures or ring.others or boxes_of(ring.case).by_mile.any())
        self._roamer = Roamer(ring) if stands_alone else None
        self._excluded: list[States] = []
        self._found: dict[States, tuple[float, tuple[Service, ...]]] = {}
        """What the program has found: its profit, and the services that remember their timetables."""
        self._bounds: dict[Ships, float] = {}
        self._running: dict[Ships, tuple[Solver, float]] = {}
        """Each with the least profit that it looks for."""
        self._lock = threading.Lock()

    @cached_property
    def exact(self) -> TimedCorridor | None:
        return TimedCorridor.of(self.ring, self._futures)

    @property
    def promise(self) -> float:
        return self._roamer.profit if self._roamer else self.bound

    def relax(self, budget: Budget) -> None:
        if len(self._futures) == 1:
            super().relax(budget)
        if self._roamer:
            self._roamer.roam(budget.share(0.2), lambda: None)

    def services(self, states: States) -> tuple[Service, ...]:
        profit, found = self._found.get(states, (-math.inf, ()))
        trip = self._roamer and self._roamer.trips.get(states)
        if self._roamer and trip and trip.profit >= profit:
            return self._roamer.services(states)
        return found or self.ring.with_calls(states)

    def fallback(self) -> tuple[States, float] | None:
        if not self._roamer:
            return super().fallback()
        return (best.states, best.profit) if (best := self._roamer.best) else None

    def shortlist(self, count: int, budget: Budget) -> list[States]:
        if not self._roamer:
            return []
        self._roam(budget, lambda: None, _PATIENCE)
        trips = sorted(self._roamer.trips.values(), key=lambda trip: -trip.profit)
        return [trip.states for trip in trips[:count]]

    def exclude(self, states: States) -> None:
        super().exclude(states)
        self._excluded.append(states)
        self._found.pop(states, None)
        if self._roamer:
            self._roamer.exclude(states)

    def next_best(
        self, budget: Budget, gap: float, floor: float, watcher: Watcher
    ) -> States | None:
        if budget.spent():
            return None
        # The winner's timetable is still to be settled exactly, in the time that is held back.
        budget = budget.less(min(_FINISH_SHARE * budget.left(), _MOST_FINISH_SECONDS))
        if not (self.exact or self._roamer):
            return super().next_best(
                budget, gap, floor, lambda _, bound: watcher(self.scout.profit, bound)
            )

        def tell() -> None:
            watcher(self._best()[1], self._bound_so_far())

        if self._roamer and not self._roamer.best:
            self._roamer.roam(budget, tell)
        if self.exact:
            self._prove(self.exact, budget, floor, tell)
        else:
            self._roam(budget.share(0.6), tell, 2 * _PATIENCE)
            if self._best()[1] <= floor:  # The annealing has had its say.
                return super().next_best(budget, gap, floor, lambda _, bound: watcher(floor, bound))
            self.relax(budget)
        states, profit = self._best()
        return states if profit > floor else None

    def _best(self) -> tuple[States | None, float]:
        with self._lock:
            known = [(states, profit) for states, (profit, _) in self._found.items()]
        if self._roamer and (trip := self._roamer.best):
            known.append((trip.states, trip.profit))
        return max(known, key=lambda pair: pair[1], default=(None, -math.inf))

    def _roam(self, budget: Budget, tell: Callable[[], None], patience: float) -> None:
        idle = 0
        while self._roamer and idle < patience and not budget.spent():
            idle = 0 if self._roamer.roam(budget, tell) else idle + 1

    def _prove(
        self, exact: TimedCorridor, budget: Budget, floor: float, tell: Callable[[], None]
    ) -> None:
        """Each range of ships is a program of its own, and they share the cores."""
        in_reach = exact.path_count <= _PROVABLE_PATHS or not self._roamer
        if in_reach:
            self._roam(budget.share(0.25), tell, _PATIENCE)
        self._bounds = self._bounds or dict.fromkeys(
            self._ranges(exact.ships, split=in_reach), self.bound
        )
        own = budget.stoppable()
        pool = ThreadPoolExecutor(max(1, budget.workers - (not in_reach)), "highs")
        tasks: list[Future[None]] = [
            pool.submit(self._solve, exact, ships, own, floor) for ships in self._bounds
        ]
        pool.shutdown(wait=False)
        try:
            while not own.spent() and not all(task.done() for task in tasks):
                if in_reach or not self._roamer:
                    wait(tasks, _TICK_SECONDS)
                    tell()
                else:
                    self._roamer.roam(own, tell)
        finally:
            own.stop()
        for task in wait(tasks, 5 * _TICK_SECONDS).done:
            task.result()
        self.bound = self._bound_so_far()

    def _ranges(self, ships: Ships, *, split: bool) -> list[Ships]:
        """The likeliest number first, then its neighbours, then all the rest."""
        trip = self._roamer and self._roamer.best
        if not (split and trip and (usual := trip.sailing.ships)):
            return [ships]
        near = [
            (usual, usual),
            (usual + 1, usual + 1),
            (usual - 1, usual - 1),
            (usual + 2, ships[1]),
            (ships[0], usual - 2),
        ]
        return [(a, b) for a, b in near if ships[0] <= a <= b <= ships[1]]

    def _solve(self, exact: TimedCorridor, ships: Ships, budget: Budget, floor: float) -> None:
        best = max(floor, self._best()[1])
        wanted = best + PROVEN_GAP / 2 * max(abs(best), 1) if math.isfinite(best) else best
        if budget.spent() or self._bounds[ships] <= wanted:
            return
        built = exact.build(ships)
        solver = built.solver(wanted, self._excluded)
        self._running[ships] = solver, wanted
        try:
            solver.configure(threads=1)
            result = solver.solve_integer(budget, PROVEN_GAP / 4)
        finally:
            release_threads()
        with self._lock:
            self._bounds[ships] = min(self._bounds[ships], max(result.bound, wanted))
            del self._running[ships]
            if result.values is not None:
                states, services = built.answer(result.values)
                if result.profit > self._found.get(states, (-math.inf,))[0]:
                    self._found[states] = result.profit, services

    def _bound_so_far(self) -> float:
        with self._lock:
            running = {
                ships: max(solver.so_far.bound, wanted)
                for ships, (solver, wanted) in list(self._running.items())
            }
            bounds = [
                min(bound, running.get(ships, bound)) for ships, bound in self._bounds.items()
            ]
        return min(self.bound, max(*bounds, self._best()[1])) if bounds else self.bound
