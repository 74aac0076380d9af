"""The exact program for the timetables of fixed rotations."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from linerplan.budget import Budget
from linerplan.case.periods import HEADWAY_HOURS
from linerplan.case.schema import Case
from linerplan.flow.model import Model
from linerplan.flow.solver import MipResult, Solver
from linerplan.plan.types import PROVEN_GAP
from linerplan.search.timetable.course import Course, most_work_hours
from linerplan.search.timetable.program import Demand, Futures, TimedModel, list_demands
from linerplan.search.timetable.trim import knots_around
from linerplan.service.costs import most_ships
from linerplan.service.fleet import remembered_sailing, sailable
from linerplan.service.network import Network
from linerplan.service.sailing import Sailing, Voyage

MOST_PATHS = 3_000
_OPTIONS = {
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
}
_COARSE_STEP, _FINE_STEP = 0.012, 0.001


@dataclass
class ExactTimetables:
    case: Case
    voyages: Sequence[Voyage]
    courses: Sequence[Course]
    demands: Sequence[Demand]
    solved: list[Sequence[Sailing]]
    """Earlier answers, near whose speeds the fuel is then exact."""

    @classmethod
    def of(
        cls, case: Case, futures: Futures, voyages: Sequence[Voyage], cheapest: Sequence[Sailing], regret: float
    ) -> "ExactTimetables | None":  # fmt: skip
        """None if there are too many paths. No plan worth finding costs `regret` more to sail than the cheapest."""
        courses = [
            Course.of(
                voyage, ships_worth_trying(case, futures, voyage, sailing.cost + regret)
            ).with_wait_limited(case)
            for voyage, sailing in zip(voyages, cheapest, strict=True)
        ]
        demands = list_demands(futures, Network.of(case, voyages), courses, MOST_PATHS)
        return None if demands is None else cls(case, voyages, courses, demands, [])

    def solve(
        self, budget: Budget, floor: float, *, whole: bool, near: Sequence[Sailing] | None
    ) -> tuple[list[Sailing] | None, float]:
        """The best sailings that earn `floor` or more, if any are found, and a bound on all."""
        known = [*self.solved, *([near] if near else [])]
        knots = [
            np.sort(np.hstack([knots_around(x[i], _FINE_STEP, _COARSE_STEP if x is known[0] else 9) for x in known]))
            if known else course.costs.speeds(_COARSE_STEP)
            for i, course in enumerate(self.courses)
        ]  # fmt: skip
        model = Model()
        program = TimedModel(
            model, self.case, Network.of(self.case, self.voyages), self.courses, knots, self.demands
        )
        for number, demand in enumerate(self.demands):
            with model.weighted(demand.weight):
                program.carry(number, demand)
        wanted = floor + PROVEN_GAP / 10 * max(abs(floor), 1) if math.isfinite(floor) else floor
        if whole:
            result = _in_whole_boxes(model, wanted, budget)
        else:
            result = program.tree(Solver(model)).solve(budget, PROVEN_GAP / 10, floor)
        bound = max(result.bound, wanted)
        if result.values is None:
            return None, bound
        pairs = zip(self.voyages, program.services(result.values), strict=True)
        sailings = [
            remembered_sailing(self.case, voyage, service.sailed) for voyage, service in pairs
        ]
        found = [sailing for sailing in sailings if sailing]
        if len(found) < len(sailings):
            return None, bound
        self.solved.append(found)
        return found, bound


def _in_whole_boxes(model: Model, floor: float, budget: Budget) -> MipResult:
    """By HiGHS, since that needs its cuts. It looks only for plans that earn `floor` or more."""
    solver = Solver(model, **_OPTIONS)
    solver.make_integer(np.append(model.columns_of("integer"), model.columns_of("boxes")))
    if math.isfinite(floor):
        columns = np.flatnonzero(profit := model.profits())
        solver.add_row(columns, profit[columns] / 1e3, (floor - model.offset) / 1e3, math.inf)
    return solver.solve_integer(budget, PROVEN_GAP / 10)


def ships_worth_trying(
    case: Case, futures: Futures, voyage: Voyage, most_cost: float
) -> tuple[int, int]:
    """More ships than would be cheapest with the longest stays only make the cargo slower.

    Connections by the timetable can gain from waiting, at most a week for each call.
    """
    assert voyage.vessel
    variants = sailable(voyage)
    fewest = min(least for _, least in variants)
    if voyage.fixed_ships:
        return fewest, fewest
    course = Course.of(voyage, (fewest, fewest))
    work = max(float(most_work_hours(future, course).sum()) for future, _ in futures)
    spare = math.ceil(work / HEADWAY_HOURS) + len(voyage.calls) * (
        case.settings.connections == "timetable"
    )
    most = fewest
    for variant, ships in variants:
        limit = most_ships(None, voyage.vessel)
        while ships < limit and variant.sail(ships + 1).cost < variant.sail(ships).cost - 1e-7:
            ships += 1
        limit = min(limit, ships + spare)
        while ships < limit and variant.sail(ships + 1).cost <= most_cost:
            ships += 1
        most = max(most, ships)
    return fewest, most
