"""Ask a plan's marginal questions with its timetables as free as they were when it was made."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from linerplan.arrays import Bools, Ints
from linerplan.budget import Budget
from linerplan.case.periods import GRACE_HOURS
from linerplan.flow.asking_exactly import ExactModel, search_by_highs
from linerplan.flow.evaluator import Evaluation
from linerplan.flow.finder import PathFinder
from linerplan.flow.model import Model
from linerplan.flow.paths import PathModel
from linerplan.flow.questions import Questions, held_by
from linerplan.flow.solver import QUICK_PRESOLVE, WITHOUT_HEURISTICS, MipResult, Solver
from linerplan.search.timetable.course import Course
from linerplan.search.timetable.program import TimedModel, list_demands
from linerplan.search.timetable.trim import free_timetables, knots_around
from linerplan.service.clock import Clock
from linerplan.service.network import Network
from linerplan.service.sailing import Voyage
from linerplan.service.timetable import STAYS

_FINE_STEP, _COARSE_STEP = 0.001, 0.012
_SMALL, _LARGE = 5_000, 30_000
"""Columns of flows. The timetables of a small model are freed even when the time has run out."""
_MOST_PATHS, _MOST_COLUMNS, _MOST_NODES = 400, 4_000, 400
_FEW_WHOLE_COLUMNS = 12  # With more, HiGHS's cuts are needed.
_MOST_WORK = 16_000
_MOST_SECONDS = 10
"""The work usually takes about one."""


@dataclass(frozen=True)
class TimedEvaluation(Evaluation):
    """Flows on timetables that were chosen for them.

    Such a timetable has no minute to spare, so on it one more slot would seem worth nothing.
    """

    voyages: Sequence[Voyage]
    """With the passages that they may choose among."""

    def questions(self, budget: Budget) -> Questions:
        held, linear = held_by(self.paths, self.sailings), self._with_stays_free(budget)
        return Questions(
            linear=linear or self.paths,
            is_complete=False,
            build_exact=lambda: None if "passages" in held else self._exact(budget),
            held=held if linear else (*held, "timetables"),
            could_be_in_time=self._could_be_in_time,
        )

    def _with_stays_free(self, budget: Budget) -> PathModel | None:
        """The flows, with cranes that may work longer if the ship sails faster to make up for it.

        The paths in use keep their limits, and no other is brought within its own.
        """
        held, clock = self.paths, self.paths.clock
        ship_calls, size = held.network.ship_calls, held.model.column_count
        is_open = np.isnan(np.concatenate([voyage.fixed_spells[STAYS] for voyage in self.voyages]))
        if not len(calls := np.flatnonzero(is_open & np.isfinite(clock.moves[:ship_calls]))):
            return held
        if size > (_SMALL if budget.spent() else _LARGE):
            return None
        moves = clock.moves.copy()
        moves[calls] = 0
        paths = PathModel(held.case, replace(clock, moves=moves), 0, budget, held.paths)
        assert paths.moves is not None
        times = free_timetables(paths.model, self, self.sailings, _FINE_STEP, _COARSE_STEP)
        stays = np.concatenate([own.events for own in times]).reshape(-1, 2)[calls]
        pace = np.array(
            [held.case.ports[p].moves_per_hour for p in held.network.port[calls]], float
        )
        paths.model.add(paths.moves[calls, None], stays, pace[:, None] * [1, -1])
        paths.solver = Solver(paths.model, **QUICK_PRESOLVE)
        return paths if paths.optimise(budget) == "solved" else None

    def _exact(self, budget: Budget) -> ExactModel | None:
        case, model = self.paths.case, Model()
        if budget.spent():
            return None
        pairs = zip(self.voyages, self.sailings, strict=True)
        courses = [Course.of(voyage, (sailing.ships or 1,) * 2) for voyage, sailing in pairs]
        network = Network.of(case, self.voyages)
        if not (demands := list_demands([(case, 1.0)], network, courses, _MOST_PATHS)):
            return None
        knots = [knots_around(sailing, _FINE_STEP, _COARSE_STEP) for sailing in self.sailings]
        program = TimedModel(model, case, network, courses, knots, demands)
        flows = program.carry(0, demands[0])
        if model.column_count > _MOST_COLUMNS:
            return None

        def search(solver: Solver, whole: Ints, budget: Budget) -> MipResult:
            if len(whole) > _FEW_WHOLE_COLUMNS:
                solver.configure(**WITHOUT_HEURISTICS)
                return search_by_highs(solver, whole, budget)
            return program.tree(solver, whole).solve(budget, 1e-10, most_nodes=_MOST_NODES)

        briefly = budget.at_most(_MOST_SECONDS)
        return ExactModel(model, flows, self.paths.boxes, search, briefly, _MOST_WORK)

    def _could_be_in_time(self) -> Bools:
        case = self.paths.case
        fastest = Clock.at_best(case, Network.of(case, self.voyages), self.voyages)
        return (
            PathFinder(case, fastest).fastest_hours() <= self.paths.boxes.limit_hours + GRACE_HOURS
        )
