"""The corridor's mixed-integer program, which gives up its rotations from the best downwards."""

import math
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait

import numpy as np

from linerplan.budget import Budget
from linerplan.case.boxes import boxes_of
from linerplan.case.schema import Service
from linerplan.flow.model import Model
from linerplan.flow.solver import MipResult, Solver, release_threads
from linerplan.search.corridor.calls import Calls, choose_calls
from linerplan.search.corridor.flows import move_boxes
from linerplan.search.corridor.local_search import LocalSearch
from linerplan.search.corridor.ring import Ring, States
from linerplan.search.corridor.ships import Fuel, link_calls, pay_by_mile, pay_for_ships
from linerplan.search.corridor.trial import Pricer, Trial

# The relaxation is nearly whole, so HiGHS's own searches for a plan cost more than they find.
MIP_OPTIONS = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,  # Trying both sides of each branch first took most of the time.
}
_TICK_SECONDS = 0.05
_GRACE_SECONDS = 0.25
Watcher = Callable[[float, float], None]


class CorridorSearch:
    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self.bound = math.inf
        """On every rotation not yet excluded."""
        self.model = Model()
        self.calls, self._fuel = self.formulate(self.model)
        self.solver = Solver(self.model, **MIP_OPTIONS)
        self.solver.make_integer(self.model.columns_of("integer"))
        self.local_search = LocalSearch(ring, self.model, self.calls, self.trial)
        self._is_abandoned = False
        """Whether HiGHS was left running. Any call on its model could then crash the process."""

    def formulate(self, model: Model) -> tuple[Calls, Fuel | None]:
        ring = self.ring
        calls = choose_calls(model, ring)
        legs = link_calls(model, ring, calls)
        fuel = pay_for_ships(model, ring, calls, legs)
        pay_by_mile(model, ring, legs, move_boxes(model, ring, calls))
        return calls, fuel

    def trial(self) -> Pricer:
        return Trial(self.ring)

    @property
    def promise(self) -> float:
        """Among vessels, the most promising is searched first."""
        return self.bound

    def services(self, states: States) -> tuple[Service, ...]:
        """With all that the search knows of how to sail them."""
        return self.ring.with_calls(states)

    def fallback(self) -> tuple[States, float] | None:
        """A good rotation and its profit, for when the search is cut short."""
        return (
            None
            if self.local_search.states is None
            else (self.local_search.states, self.local_search.profit)
        )

    def shortlist(self, count: int, budget: Budget) -> list[States]:
        """Rotations that are likely to be among the best, where finding each in turn would be slow."""
        return []

    def relax(self, budget: Budget) -> None:
        """Find a first bound, cheaply."""
        self.local_search.relax(budget)
        self.bound = self.local_search.bound

    def next_best(
        self, budget: Budget, gap: float, floor: float, watcher: Watcher
    ) -> States | None:
        """The best rotation that is left, as far as the budget can tell, unless `floor` is better.

        HiGHS runs in a thread of its own. This one searches for a plan to fall back on, and stays
        free to answer Ctrl-C and the time limit while HiGHS is deep in a linear program. If
        HiGHS does not stop then, it is left running, and this search gives no more rotations.
        """
        if budget.spent() or self._is_abandoned:
            return None
        own = budget.stoppable()
        self.solver.configure(threads=budget.workers)

        def solve() -> MipResult:
            try:
                return self.solver.solve_integer(own, gap, floor=floor)
            finally:
                release_threads()

        hinted = -math.inf

        def tell() -> None:
            nonlocal hinted
            so_far, states = self.solver.so_far, self.local_search.states
            if states is not None and self.local_search.profit > max(so_far.profit, hinted):
                called, hinted = (
                    np.array(self.ring.corridor.called(states)),
                    self.local_search.profit,
                )
                self.solver.hint = self.calls.columns, self.calls.values(called)
            watcher(
                max(so_far.profit, self.local_search.profit),
                min(so_far.bound, self.local_search.bound, self.bound),
            )

        pool = ThreadPoolExecutor(1, "highs")
        running = pool.submit(solve)
        running.add_done_callback(lambda _: own.stop())
        pool.shutdown(wait=False)
        try:
            result = self._attend(running, own, tell)
        finally:
            own.stop()
            self._is_abandoned = not running.done()
        self.bound = min(self.bound, result.bound, self.local_search.bound)
        if result.values is None:
            return None
        return self.ring.states_of(result.values[self.calls.called] > 0.5)

    def _attend(
        self, running: Future[MipResult], budget: Budget, tell: Callable[[], None]
    ) -> MipResult:
        if not wait([running], _TICK_SECONDS).done:
            self.local_search.explore(budget, tell)
        while not budget.spent():
            tell()
            wait([running], _TICK_SECONDS)
        return running.result() if wait([running], _GRACE_SECONDS).done else self.solver.so_far

    def exclude(self, states: States) -> None:
        if self._is_abandoned:
            return
        called = np.array(self.ring.corridor.called(states))
        self.solver.add_row(self.calls.called, np.where(called, -1, 1), 1 - called.sum(), math.inf)

    def sharpen(self, knots: float | None) -> None:
        """Remove the two ways in which the model flatters a rotation: fuel and split boxes."""
        if self._is_abandoned:
            return
        if self._fuel and knots:
            self.solver.add_row(
                self._fuel.columns, self._fuel.tangents(np.array(knots)), 0, math.inf
            )
        if boxes_of(self.ring.case).whole:
            self.solver.make_integer(self.model.columns_of("boxes"))
