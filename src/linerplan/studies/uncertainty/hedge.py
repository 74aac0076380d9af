"""The corridor model with one set of calls and ships for every scenario."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from linerplan.arrays import Floats
from linerplan.budget import Budget
from linerplan.case.schema import Service
from linerplan.errors import InfeasibleError, NoPlanYetError
from linerplan.flow.model import Model
from linerplan.flow.shortfall import timeless
from linerplan.flow.solver import Solver
from linerplan.plan.types import relative_gap
from linerplan.search.corridor.calls import Calls, choose_calls
from linerplan.search.corridor.program import Candidate, CorridorProgram, Watcher
from linerplan.search.corridor.ring import Ring, States
from linerplan.search.corridor.ships import Fuel, link_calls, pay_for_ships
from linerplan.search.corridor.timed_program import TimedProgram
from linerplan.search.corridor.trial import Pricer, Trial
from linerplan.search.corridor.untimed_program import UntimedProgram
from linerplan.search.incumbent import Incumbent
from linerplan.service.fleet import deploy, sail_services
from linerplan.studies.uncertainty.futures import Outlook
from linerplan.studies.uncertainty.recourse import Recourse
from linerplan.studies.uncertainty.stress import Stress, stress_test
from linerplan.workers.pool import Workers

_RELAXED_GAP = 1e-4


def _rings(ring: Ring, outlook: Outlook) -> list[Ring]:
    return [replace(ring, case=case) for case in outlook.cases]


class HedgedTrial:
    """Each scenario may have its own best number of ships here, so this never understates."""

    def __init__(self, ring: Ring, outlook: Outlook) -> None:
        self.ring, self._outlook = ring, outlook
        self._rings, self._trials = _rings(ring, outlook), list[Trial]()

    def profit(self, states: States, budget: Budget | None = None) -> float:
        profits = []
        for i, ring in enumerate(self._rings):
            if i == len(self._trials):
                self._trials.append(Trial(replace(ring, case=timeless(ring.case))))
            profits.append(self._trials[i].profit(states, budget))
            if profits[-1] == -math.inf or (budget and budget.spent()):
                return -math.inf
        return self._outlook.objective(np.array(profits))


class HedgedProgram(UntimedProgram):
    """Benders' method. The model holds the calls, the ships and a guess at each scenario's flows.

    Each guess is cut down by planes from that scenario's own linear program until it is true.
    """

    def __init__(self, ring: Ring, outlook: Outlook, building: Budget) -> None:
        """Raises `NoPlanYetError` if `building` runs out before every scenario has its program."""
        self._outlook, self._building = outlook, building
        self._relaxed: Solver | None = None
        super().__init__(ring)
        self.solver.configure(presolve="choose")
        self.solver.make_integer(self.model.columns_of("integer"))

    def formulate(self, model: Model) -> tuple[Calls, Fuel | None]:
        outlook, rings = self._outlook, _rings(self.ring, self._outlook)
        calls = choose_calls(model, self.ring)
        legs = link_calls(model, self.ring, calls)
        fuel = pay_for_ships(model, self.ring, calls, legs)
        self._shared = shared = np.arange(model.column_count)
        self._average_prices = model.profits()
        self._linking = np.concatenate([calls.columns, *([legs.sailed] if legs else [])])
        self._recourse, ceilings, sailing = list[Recourse](), [], []
        for ring, future in zip(rings, outlook.futures, strict=True):
            if self._building.spent():
                raise NoPlanYetError("The scenarios' programs were not built in time.")
            self._recourse.append(Recourse(ring, calls, legs, len(shared)))
            ceilings.append(self._recourse[-1].ceiling())
            if ceilings[-1] == -math.inf:
                raise InfeasibleError(f"Scenario {future.name} has no feasible plan.")
            sailing.append(self._sailing_prices(ring))
        prices, fixed = zip(*sailing, strict=True)
        self._prices, self._fixed = np.array(prices), np.array(fixed)
        weights = (1 - outlook.risk) * outlook.chances
        model.earn(shared, weights @ self._prices - model.profits())
        model.offset = float(weights @ self._fixed)
        self._guesses = model.variables(len(rings), weights, -np.inf, ceilings)
        if outlook.risk:
            # Rockafellar and Uryasev: the tail's mean is the most that level - E[shortfall] / tail can be.
            rows = model.constraints(len(rings), lower=-self._fixed)
            model.add(rows[:, None], shared, self._prices)
            model.add(rows, self._guesses)
            model.add(
                rows, model.variables(len(rings), -outlook.risk * outlook.chances / outlook.tail)
            )
            model.add(rows, model.variables(1, outlook.risk, -np.inf), -1)
        return calls, fuel

    def relax(self, budget: Budget) -> None:
        """Planes at fractional calls are cheap to find, and leave the integer search little to learn."""
        if self._relaxed:
            return
        self._relaxed, centre = Solver(self.model), None
        while not budget.spent():
            if self._relaxed.solve() != "solved":
                self.bound = -math.inf
                return
            self.bound, point = self._relaxed.profit, self._relaxed.values()
            # Planes taken halfway to the earlier points keep the relaxation from swinging about.
            centre = point if centre is None else (centre + point) / 2
            earned, cuts = self._cut(point, centre, budget)
            if not cuts:
                earned, cuts = self._cut(point, centre := point, budget)
            if not cuts or (
                math.isfinite(earned) and relative_gap(earned, self.bound) <= _RELAXED_GAP
            ):
                return

    def next_best(
        self, budget: Budget, gap: float, floor: float, watcher: Watcher
    ) -> Candidate | None:
        self.relax(budget.share(0.6))
        best, most = None, floor
        while not budget.spent() and self.bound > floor:
            watcher(most, self.bound)
            result = self.solver.solve_integer(budget, gap, floor=floor)
            self.bound = min(self.bound, result.bound)
            if result.values is None:
                break
            point = result.values
            point[self._linking] = point[self._linking].round()
            earned, cuts = self._cut(point, point, budget)
            if earned > most:
                states, most = self.ring.states_of(point[self.calls.called] > 0.5), earned
                best = Candidate(states, earned, self.ring.with_calls(states))
            if not cuts or (math.isfinite(most) and relative_gap(most, self.bound) <= gap):
                break
        return best

    def _cut(self, point: Floats, at: Floats, budget: Budget) -> tuple[float, int]:
        """Add the planes, taken `at`, that rule out `point`. Return the objective there, and their number."""
        calls, flows, cuts = at[self._linking].clip(0, 1), np.full(len(self._recourse), -np.inf), 0
        for i, recourse in enumerate(self._recourse):
            if budget.spent():
                return -math.inf, 1
            plane = recourse.plane(self._linking, calls)
            flows[i] = plane.height if plane.feasible else -np.inf
            limit = plane.height - plane.slope @ calls
            excess = (
                plane.feasible * point[self._guesses[i]]
                - limit
                - plane.slope @ point[self._linking]
            )
            if excess > 1e-5 + 1e-8 * abs(plane.height):
                cuts += 1
                for solver in filter(None, (self.solver, self._relaxed)):
                    terms = np.append(-plane.slope, plane.feasible)
                    solver.add_row(
                        np.append(self._linking, self._guesses[i]), terms, -np.inf, limit
                    )
        return self._outlook.objective(flows + self._prices @ at[self._shared] + self._fixed), cuts

    def _sailing_prices(self, ring: Ring) -> tuple[Floats, float]:
        """The shared columns' profits, and the other services' costs, at one scenario's prices."""
        alone, scratch = replace(ring, services=(ring.service,), at=0), Model()
        calls = choose_calls(scratch, alone)
        pay_for_ships(scratch, alone, calls, link_calls(scratch, alone, calls))
        others = sail_services(ring.case, [mean.settled for mean in deploy(self.ring.others)])
        # Switches for ships taken from the other services come last, and are priced at the average.
        prices = self._average_prices.copy()
        prices[: scratch.column_count] = scratch.profits()
        return prices, scratch.offset - sum(sailing.cost for sailing in others)


class HedgedIncumbent(Incumbent):
    def __init__(self, outlook: Outlook, workers: Workers, budget: Budget) -> None:
        super().__init__(outlook.average, budget)
        self._outlook, self._workers = outlook, workers

    def judge(self, services: Sequence[Service], ceiling: float = math.inf) -> Stress:
        return stress_test(self._outlook, services, self._workers, self.budget)

    def program_for(self, ring: Ring) -> CorridorProgram:
        if self.case.boxes_feel_the_clock and (
            timed := TimedProgram.of(ring, self._outlook.weighted_cases)
        ):
            return timed
        # With no plan to fall back on, giving up would leave nothing.
        return HedgedProgram(ring, self._outlook, self.budget if self.best else Budget())

    def suits_tabu_search(self, ring: Ring) -> bool:
        return False

    def trial(self, ring: Ring, *, with_time: bool = False) -> Pricer:
        """Always without, as a timetable for each scenario would take too long."""
        return HedgedTrial(ring, self._outlook)
