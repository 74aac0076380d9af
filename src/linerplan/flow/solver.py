"""HiGHS, holding one model and solving it again as it changes."""

import math
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeVar

import highspy
import numpy as np
from numpy.typing import ArrayLike

from linerplan.arrays import Floats, Ints
from linerplan.budget import Budget
from linerplan.errors import LinerplanError
from linerplan.flow.model import Model

_Status = highspy.HighsModelStatus
_NO_SOLUTION = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible, _Status.kObjectiveBound)
_STOPPED = (_Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit, _Status.kIterationLimit)
Outcome = Literal["solved", "infeasible", "stopped"]
Answer = TypeVar("Answer")
WITHOUT_HEURISTICS = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,  # Trying both sides of each branch first took most of the time.
}
"""Where the relaxation is nearly whole, HiGHS's own searches for a plan cost more than they find."""
_ITERATIONS_A_LOOK = 500
QUICK_PRESOLVE = {"presolve_rule_off": 1 << 13}
"""Skips the search for parallel columns. Among many lanes it takes seconds, and heeds no time limit."""


@dataclass(frozen=True)
class MipResult:
    values: Floats | None
    profit: float
    bound: float
    """Minus infinity when there is provably no solution."""
    finished: bool


NOTHING_YET = MipResult(None, -math.inf, math.inf, False)


def release_threads() -> None:
    """End HiGHS's workers. A thread that has solved must, or on Windows it cannot exit."""
    highspy.Highs.resetGlobalScheduler(False)


def in_own_thread(work: Callable[[], Answer]) -> Future[Answer]:
    """Start work that solves with HiGHS."""

    def run() -> Answer:
        try:
            return work()
        finally:
            release_threads()

    pool = ThreadPoolExecutor(1, "highs")
    future = pool.submit(run)
    pool.shutdown(wait=False)
    return future


def _indices(numbers: ArrayLike) -> Any:
    return np.asarray(numbers, np.int32).ravel()


def _like(value: ArrayLike, numbers: ArrayLike) -> Floats:
    return np.full(np.shape(numbers), value, float).ravel()


class Solver:
    def __init__(self, model: Model, **options: Any) -> None:
        self.model, self.so_far = model, NOTHING_YET
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self.configure(output_flag=False, **options)
        arrays, self._mark = model.arrays(), model.mark
        self.lower, self.upper = arrays.lower, arrays.upper
        self._check(
            self._highs.passModel(
                model.column_count, model.row_count, len(arrays.value),
                int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMaximize), model.offset,
                arrays.profit, arrays.lower, arrays.upper, *model.row_bounds(),
                _indices(arrays.start), _indices(arrays.row), arrays.value,
                np.zeros(model.column_count, np.int32),
            )
        )  # fmt: skip

    def configure(self, **options: Any) -> None:
        for name, value in options.items():
            self._check(self._highs.setOptionValue(name, value))

    def take_new_columns(self) -> None:
        """Catch up with columns that the model has gained, keeping the basis."""
        new, self._mark = self.model.arrays(self._mark), self.model.mark
        self._check(
            self._highs.addCols(
                len(new.profit), new.profit, new.lower, new.upper,
                len(new.value), _indices(new.start[:-1]), _indices(new.row), new.value,
            )
        )  # fmt: skip

    def add_row(self, columns: ArrayLike, values: ArrayLike, lower: float, upper: float) -> None:
        numbers = _indices(columns)
        self._check(self._highs.addRow(lower, upper, len(numbers), numbers, _like(values, columns)))

    def bounds(self, columns: Ints) -> Floats:
        """By [lower or upper, column]."""
        program = self._highs.getLp()
        return np.array([program.col_lower_, program.col_upper_])[:, columns]

    def set_bounds(self, columns: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        bounds = _like(lower, columns), _like(upper, columns)
        self._check(self._highs.changeColsBounds(np.size(columns), _indices(columns), *bounds))

    def set_row_bounds(self, rows: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        bounds = _like(lower, rows), _like(upper, rows)
        self._check(self._highs.changeRowsBounds(np.size(rows), _indices(rows), *bounds))

    def set_profit(self, columns: ArrayLike, profit: ArrayLike) -> None:
        self._check(
            self._highs.changeColsCost(np.size(columns), _indices(columns), _like(profit, columns))
        )

    def make_integer(self, columns: Ints) -> None:
        kinds = np.ones(columns.size, np.uint8)
        self._check(self._highs.changeColsIntegrality(columns.size, _indices(columns), kinds))

    def solve(self, budget: Budget | None = None) -> Outcome:
        """Solve as a linear program, from the last basis."""
        if not budget:
            return self._run()

        def watch(event: Any) -> None:
            event.interrupt(budget.spent())

        self._highs.cbSimplexInterrupt.subscribe(watch)
        try:
            return self._run()
        finally:
            self._highs.cbSimplexInterrupt.unsubscribe(watch)

    def solve_above(self, cutoff: float, budget: Budget) -> Outcome:
        """As `solve`, but it is "infeasible" as soon as it is sure to earn less than `cutoff`.

        It looks at the budget only now and then, so that other threads are not waited for.
        """
        bound = cutoff if math.isfinite(cutoff) else math.inf
        self.configure(objective_bound=bound, simplex_iteration_limit=_ITERATIONS_A_LOOK)
        while (outcome := self._run()) == "stopped" and not budget.spent():
            pass
        self.configure(objective_bound=math.inf, simplex_iteration_limit=highspy.kHighsIInf)
        return outcome

    def solve_by_interior_point(self, budget: Budget) -> Outcome:
        """From the start. It leaves a basis, from which the simplex method can go on."""

        def watch(event: Any) -> None:
            event.interrupt(budget.spent())

        self._highs.clearSolver()
        _, presolve = self._highs.getOptionValue("presolve")
        limit = self._highs.getRunTime() + budget.left()
        self.configure(solver="ipm", presolve="on", time_limit=limit)
        self._highs.cbIpmInterrupt.subscribe(watch)
        try:
            return self._run()
        finally:
            self._highs.cbIpmInterrupt.unsubscribe(watch)
            self.configure(solver="choose", presolve=presolve, time_limit=math.inf)

    def basis(self) -> Any:
        return self._highs.getBasis()

    def start_from(self, basis: Any) -> None:
        self._check(self._highs.setBasis(basis))

    def solve_with_new_columns(self, new: Ints, budget: Budget) -> Outcome:
        """If it is stopped, the last solution is put back, and the `new` columns are held at 0."""
        basis = self.basis()
        if (outcome := self.solve(budget)) == "stopped":
            self.set_bounds(new, 0, 0)
            self.start_from(basis)
            self.solve()
        return outcome

    def solve_integer(
        self, budget: Budget, gap: float, *, insist: bool = False, floor: float = -math.inf
    ) -> MipResult:
        """Branch and bound, giving up once it is clear that nothing beats `floor`.

        With `insist` it outstays its budget until it has a solution. Meanwhile, `so_far` can be
        read from another thread.
        """
        self.so_far = NOTHING_YET

        def watch(event: Any) -> None:
            bound = event.data_out.mip_dual_bound
            if math.isfinite(bound):
                self.so_far = replace(self.so_far, bound=bound)
            settled = self.so_far.values is not None or not insist
            event.interrupt(self.so_far.bound <= floor or (settled and budget.spent()))

        def keep(event: Any) -> None:
            values, profit = event.data_out.mip_solution, event.data_out.objective_function_value
            self.so_far = replace(self.so_far, values=np.array(values), profit=profit)

        self.configure(mip_rel_gap=gap, time_limit=math.inf if insist else budget.left())
        self._highs.cbMipInterrupt.subscribe(watch)
        self._highs.cbMipImprovingSolution.subscribe(keep)
        try:
            outcome = self._run()
        finally:
            self._highs.cbMipInterrupt.unsubscribe(watch)
            self._highs.cbMipImprovingSolution.unsubscribe(keep)
        if outcome == "infeasible":
            return MipResult(None, -math.inf, -math.inf, True)
        if self._highs.getModelStatus() == _Status.kTimeLimit:
            budget.ran_out.set()
        info = self._highs.getInfo()
        found = info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
        bound = info.mip_dual_bound if info.mip_node_count >= 0 else math.inf
        if outcome == "solved":
            bound = max(bound, self.profit) if math.isfinite(bound) else self.profit
        return MipResult(
            self.values() if found else None,
            self.profit if found else -math.inf,
            bound if math.isfinite(bound) else math.inf,
            outcome == "solved",
        )

    @property
    def profit(self) -> float:
        return float(self._highs.getObjectiveValue())

    def values(self) -> Floats:
        return np.array(self._highs.getSolution().col_value)

    def row_values(self) -> Floats:
        return np.array(self._highs.getSolution().row_value)

    def duals(self) -> Floats:
        """The gain in profit per unit added to each row's bound."""
        return np.array(self._highs.getSolution().row_dual)

    def reduced_profits(self) -> Floats:
        return np.array(self._highs.getSolution().col_dual)

    def _run(self) -> Outcome:
        for _ in range(2):
            self._highs.run()
            status = self._highs.getModelStatus()
            if status in (_Status.kOptimal, _Status.kModelEmpty):
                return "solved"
            if status in _NO_SOLUTION:
                return "infeasible"
            if status in _STOPPED:
                return "stopped"
            self._highs.clearSolver()  # A warm start can fail where a cold one does not.
        raise self._failure(self._highs.modelStatusToString(status))

    def _check(self, status: Any) -> None:
        if status == highspy.HighsStatus.kError:
            raise self._failure("model refused")

    @staticmethod
    def _failure(what: str) -> LinerplanError:
        return LinerplanError(
            f"The solver failed ({what}). Look for a figure far larger or smaller than the rest."
        )
