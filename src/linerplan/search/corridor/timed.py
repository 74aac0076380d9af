"""The search of a corridor whose cargo feels the clock: a tabu search for a plan, and a program to prove it.

The program without time is a relaxation, so it gives the first bound. Where the timed program is
out of reach, it also gives the rotations to try, from the best downwards.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import cached_property, partial

from linerplan.budget import Budget
from linerplan.case.schema import Service
from linerplan.flow.solver import Solver, release_threads
from linerplan.plan.types import PROVEN_GAP
from linerplan.search.corridor.exact import CorridorSearch, Watcher
from linerplan.search.corridor.ring import Ring, States
from linerplan.search.corridor.tabu_search import TabuSearch
from linerplan.search.corridor.timed_program import TimedCorridor
from linerplan.search.timetable.program import Futures

_PROVABLE_PATHS = 700  # With more, a proof is unlikely, and the tabu search goes on to the end.
_FEW_ROTATIONS = 30  # The program alone is quicker for so few.
_PATIENCE = 8  # Rounds without a gain after which the tabu search has had its say.
_LEAST_PROOF_SECONDS = 15
_TICK_SECONDS, _GRACE_SECONDS = 0.05, 0.25
_FINISH_SHARE, _MOST_FINISH_SECONDS = 0.15, 30


@dataclass(frozen=True)
class _Found:
    states: States
    profit: float
    services: tuple[Service, ...]
    """They remember their timetables."""


@dataclass
class _Part:
    """The program for a range of ships. Another thread solves it, and this one reads its state."""

    ships: tuple[int, int]
    bound: float = math.inf
    found: _Found | None = None
    solving: tuple[Solver, float] | None = None
    """The solver, and the least profit that it looks for."""

    @property
    def bound_so_far(self) -> float:
        solving = self.solving
        return min(self.bound, max(solving[0].so_far.bound, solving[1])) if solving else self.bound


class TimedSearch(CorridorSearch):
    def __init__(self, ring: Ring, futures: Futures | None = None) -> None:
        """With `futures`, one timetable serves them all, and `ring` has their mean figures."""
        super().__init__(ring)
        self._futures = futures
        stands_alone = ring.stands_alone and not futures
        needs_help = ring.corridor.count() > _FEW_ROTATIONS or not self.exact
        self._tabu = TabuSearch(ring) if stands_alone and needs_help else None
        self._excluded: list[States] = []
        self._parts: list[_Part] = []

    @cached_property
    def exact(self) -> TimedCorridor | None:
        return TimedCorridor.of(self.ring, self._futures or [(self.ring.case, 1.0)])

    @property
    def _is_provable(self) -> bool:
        return self.exact is not None and self.exact.path_count <= _PROVABLE_PATHS

    @property
    def promise(self) -> float:
        return self._tabu.profit if self._tabu else self.bound

    def relax(self, budget: Budget) -> None:
        if self._tabu:
            self._first_round(self._tabu, budget.share(0.4), lambda: None)
        elif not self._futures:
            self._bound_without_time(Solver(self.model, presolve="off"), budget)

    def services(self, states: States) -> tuple[Service, ...]:
        if (best := self._best()) and best.states == states:
            return best.services
        return self._tabu.services(states) if self._tabu else super().services(states)

    def fallback(self) -> tuple[States, float] | None:
        if best := self._best():
            return best.states, best.profit
        return None if self._futures else super().fallback()

    def shortlist(self, count: int, budget: Budget) -> list[States]:
        if not self._tabu:
            return []
        self._run_tabu(budget, lambda: None, 2)
        trips = sorted(self._tabu.trips.values(), key=lambda trip: -trip.profit)
        return [trip.states for trip in trips[:count]]

    def exclude(self, states: States) -> None:
        super().exclude(states)
        self._excluded.append(states)
        for part in self._parts:
            part.found = None if part.found and part.found.states == states else part.found
        if self._tabu:
            self._tabu.exclude(states)

    def next_best(
        self, budget: Budget, gap: float, floor: float, watcher: Watcher
    ) -> States | None:
        if budget.spent():
            return None
        # The winner's timetable is still to be settled exactly, in the time that is held back.
        budget = budget.less(min(_FINISH_SHARE * budget.left(), _MOST_FINISH_SECONDS))

        def tell() -> None:
            watcher(self._profit(), self._bound_so_far())

        if self._tabu and not self._tabu.best:
            self._first_round(self._tabu, budget, tell)
        # The first answer goes unproven, since its exact profit then speeds up the proof.
        first = None if self._excluded or budget.spent() else self._best()
        if first and first.profit > floor and self._is_provable:
            return first.states
        if not budget.spent() and self.exact:
            self._prove(self.exact, budget, floor, tell)
        elif not budget.spent():
            if not self._excluded:
                self._run_tabu(budget.share(0.7), tell, _PATIENCE)
            if self._profit() <= floor:
                self.local_search.is_done |= bool(self._tabu)
                return super().next_best(budget, gap, floor, lambda _, bound: watcher(floor, bound))
        best = self._best()
        return best.states if best and best.profit > floor else None

    def _best(self) -> _Found | None:
        known = [part.found for part in self._parts if part.found]
        if self._tabu and (trip := self._tabu.best):
            known.append(_Found(trip.states, trip.profit, self._tabu.services(trip.states)))
        return max(known, key=lambda found: found.profit, default=None)

    def _profit(self) -> float:
        found = (part.found.profit for part in self._parts if part.found)
        return max([self._tabu.profit if self._tabu else -math.inf, *found])

    def _bound_so_far(self) -> float:
        if not self._parts:
            return self.bound
        return min(self.bound, max(self._profit(), *(part.bound_so_far for part in self._parts)))

    def _first_round(self, tabu: TabuSearch, budget: Budget, tell: Callable[[], None]) -> None:
        """Meanwhile another thread finds the bound of the linear program without time."""
        solver = Solver(self.model, presolve="off")

        with ThreadPoolExecutor(1, "highs") as pool:
            bounding = pool.submit(
                _in_own_thread, partial(self._bound_without_time, solver, budget)
            )
            tabu.run_round(budget, tell)
        bounding.result()

    def _bound_without_time(self, solver: Solver, budget: Budget) -> None:
        if (outcome := solver.solve(budget)) != "stopped":
            self.bound = min(self.bound, solver.profit if outcome == "solved" else -math.inf)

    def _run_tabu(self, budget: Budget, tell: Callable[[], None], patience: int) -> None:
        idle = 0
        while self._tabu and idle < patience and not budget.spent():
            idle = 0 if self._tabu.run_round(budget, tell) else idle + 1

    def _prove(
        self, exact: TimedCorridor, budget: Budget, floor: float, tell: Callable[[], None]
    ) -> None:
        """Each range of ships is a program of its own, and they share the cores."""
        tabu = None if self._is_provable else self._tabu
        self._parts = self._parts or [
            _Part(ships) for ships in self._ranges(exact.ships, split=not tabu)
        ]
        own = budget.stoppable()
        # A search that is unlikely to end in a proof needs a core to itself, and time to spare.
        is_wanted = not tabu or (budget.workers > 1 and budget.left() > _LEAST_PROOF_SECONDS)
        parts = self._parts if is_wanted else []
        pool = ThreadPoolExecutor(max(1, budget.workers - bool(tabu)), "highs")
        tasks = [
            pool.submit(_in_own_thread, partial(self._solve, exact, part, floor, own))
            for part in parts
        ]
        pool.shutdown(wait=False)
        try:
            while not own.spent() and not (parts and all(task.done() for task in tasks)):
                if tabu:
                    tabu.run_round(own, tell)
                else:
                    wait(tasks, _TICK_SECONDS)
                tell()
        finally:
            own.stop()
        for task in wait(tasks, _GRACE_SECONDS).done:
            task.result()
        self.bound = self._bound_so_far()

    def _ranges(self, ships: tuple[int, int], *, split: bool) -> list[tuple[int, int]]:
        """The likeliest number first, then its neighbours, then all the rest."""
        if not (split and self._tabu and (usual := self._tabu.usual_ships)):
            return [ships]
        near = [(number, number) for number in (usual, usual + 1, usual - 1)]
        ranges = [*near, (usual + 2, ships[1]), (ships[0], usual - 2)]
        return [(a, b) for a, b in ranges if ships[0] <= a <= b <= ships[1]] or [ships]

    def _solve(self, exact: TimedCorridor, part: _Part, floor: float, budget: Budget) -> None:
        best = max(floor, self._profit())
        wanted = best + PROVEN_GAP / 2 * max(abs(best), 1) if math.isfinite(best) else best
        if budget.spent() or min(part.bound, self.bound) <= wanted:
            return
        built = exact.build(part.ships)
        solver = built.solver(wanted, self._excluded)
        solver.configure(threads=1)
        part.solving = solver, wanted
        result = solver.solve_integer(budget, PROVEN_GAP / 4)
        if result.values is not None and (not part.found or result.profit > part.found.profit):
            states, services = built.answer(result.values)
            part.found = _Found(states, result.profit, services)
        part.bound, part.solving = min(part.bound, max(result.bound, wanted)), None


def _in_own_thread(work: Callable[[], None]) -> None:
    try:
        work()
    finally:
        release_threads()
