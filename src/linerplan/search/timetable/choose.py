"""The best timetables for fixed rotations: quick rounds of improvement, then a proof if it is in reach."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from linerplan.budget import Budget
from linerplan.case.boxes import boxes_of
from linerplan.case.schema import Case
from linerplan.errors import InfeasibleError
from linerplan.flow.evaluator import Evaluation, at_fastest, evaluate_sailings
from linerplan.flow.finder import LanePath
from linerplan.flow.shortfall import ease
from linerplan.plan.types import PROVEN_GAP, relative_gap
from linerplan.search.pace import first_plan_seconds, is_slow
from linerplan.search.timetable.exact import ExactTimetables
from linerplan.search.timetable.questions import TimedEvaluation
from linerplan.search.timetable.retime import Retiming
from linerplan.search.timetable.trim import trimmed
from linerplan.service.fleet import as_remembered, deploy
from linerplan.service.sailing import Sailing, Voyage

_ROUNDS_OF_TRIES = 12
_PATIENCE, _QUICK_PATIENCE = 25, 2  # Rounds without a gain before the improvement ends.
_REFINEMENTS = 4
_ROUNDING_SECONDS = 1
_TRIM_SHARE, _MOST_TRIM_SECONDS = 0.2, 5  # Held back from the improvement, to trim its result.


class Timetabling:
    """The best flows so far on any timetable, and a bound on them all."""

    def __init__(
        self,
        case: Case,
        voyages: Sequence[Voyage],
        budget: Budget,
        *,
        whole: bool,
        patient: bool = False,
        floor: float = -math.inf,
    ) -> None:
        """The caller already has a plan that earns `floor`. `patient` is as for `evaluate_sailings`."""
        self._patient = patient or not is_slow(case)
        self.case, self.voyages, self.budget, self.whole = case, voyages, budget, whole
        self.best: Evaluation | None = None
        self.bound, self._floor = math.inf, floor
        self._refusal: InfeasibleError | None = None
        self._cheapest, self._rng = deploy(voyages), np.random.default_rng(0)

    @property
    def profit(self) -> float:
        return self.best.profit if self.best else -math.inf

    @property
    def _to_beat(self) -> float:
        return max(self.profit, self._floor) if self.best else -math.inf

    def _is_done(self, ceiling: float) -> bool:
        most = min(self.bound, ceiling)
        return self.best is not None and relative_gap(self._to_beat, most) <= PROVEN_GAP / 2

    def _is_late(self, budget: Budget) -> bool:
        """Whether there is a plan, and no time to plan the flows of another timetable."""
        return self.best is not None and not budget.allows(first_plan_seconds(self.case) / 2)

    def search(self, ceiling: float = math.inf, *, quick: bool = False) -> Evaluation:
        """`ceiling` is a bound that the caller already has. With `quick`, nothing is proven."""
        case, budget = self.case, self.budget

        if remembered := as_remembered(case, self.voyages, self._cheapest):
            self.offer(remembered)
        if not (self._is_late(budget) or self._is_done(ceiling)):
            self.offer(self._cheapest)
        if not (self._is_late(budget) and is_slow(case)) and not self._is_done(ceiling):
            hopeful = at_fastest(case, self.voyages, self._cheapest, budget)
            self.bound = hopeful.bound
            exact = None if quick or self._is_done(ceiling) else self._exact(case)
            if not self._is_done(ceiling):
                patient = not (quick or exact)
                self._improve(hopeful, _PATIENCE if patient else _QUICK_PATIENCE)
            if exact and not self._is_done(ceiling):
                self._prove(exact, ceiling)
        if not self.best:
            raise self._why_none()
        if not quick and not (self._is_late(budget) and is_slow(case)):
            is_uneven = any(sailing.chosen for sailing in self.best.sailings)
            may_gain = not (budget.spent() or self._is_done(ceiling))
            if is_uneven or may_gain:
                sailings = trimmed(self.best, budget) if is_uneven else self.best.sailings
                seconds = math.inf if may_gain else _ROUNDING_SECONDS
                self.offer(sailings, self.best.used_paths, ties=True, seconds=seconds)
        best = replace(self.best, bound=max(self.bound, self.profit))
        return TimedEvaluation(**vars(best), voyages=self.voyages)

    def offer(
        self,
        sailings: Sequence[Sailing],
        known: Iterable[LanePath] = (),
        *,
        ties: bool = False,
        seconds: float = _ROUNDING_SECONDS,
    ) -> None:
        """`seconds` is the time for rounding to whole boxes, of which only the winner deserves much."""
        try:
            trial = evaluate_sailings(
                self.case, sailings, self.budget, whole=self.whole, known=known,
                patient=self._patient, rounding_seconds=seconds,
            )  # fmt: skip
        except InfeasibleError as error:
            self._refusal = error
            return
        if trial.profit > self.profit + (-1e-3 if ties else 1e-6):
            self.best = trial

    def _exact(self, case: Case) -> ExactTimetables | None:
        if self._is_late(self.budget):
            return None
        regret = self.bound - self.profit
        return ExactTimetables.of(case, [(case, 1.0)], self.voyages, self._cheapest, regret)

    def _improve(self, hopeful: Evaluation, patience: int) -> None:
        """It works on a case in which nothing is required, so that it can start from anywhere."""
        rounds = self.budget.less(min(_TRIM_SHARE * self.budget.left(), _MOST_TRIM_SECONDS))
        if self._is_late(rounds):
            return
        eased, rng, count = ease(self.case), self._rng, len(self.voyages)

        def flows(sailings: Sequence[Sailing], known: Iterable[LanePath]) -> Evaluation | None:
            try:
                return evaluate_sailings(
                    eased, sailings, rounds if self.best else self.budget, whole=False, known=known
                )
            except InfeasibleError:
                return None

        now = flows(
            self.best.sailings if self.best else self._cheapest,
            self.best.used_paths if self.best else (),
        )
        start, idle, boldness = now, 0, 1.0
        # The first round is led by the flows that the fastest ships would carry.
        guide = replace(hopeful, sailings=self._cheapest)
        while idle <= patience and not self._is_late(rounds):
            retiming = Retiming(guide, hopeful.paths.clock, boldness, rng)
            if guide is not now or idle % 3 == 0:
                retiming.redeploy(self.voyages, _ROUNDS_OF_TRIES)
            some = rng.permutation(count)[: max(1, round(count * boldness))]
            retiming.retime(some.tolist(), _ROUNDS_OF_TRIES)
            trial = flows(retiming.sailings, retiming.paths)
            gain = trial.profit - (now.profit if now else -math.inf) if trial else 0
            now = trial if gain > 0 else now
            idle = 0 if trial and gain > PROVEN_GAP * abs(trial.profit) else idle + 1
            if not now:
                return
            self.budget.report(
                max(self.profit, now.profit if eased is self.case else -math.inf), self.bound
            )
            guide, boldness = (
                now,
                min(1.0, 1.3 * boldness) if gain > 0 else float(rng.uniform(0.1, boldness)),
            )
            boldness = boldness if idle % 6 else max(boldness, 0.6)
        if now and now is not start:
            self.offer(now.sailings, now.used_paths)

    def _prove(self, exact: ExactTimetables, ceiling: float) -> None:
        """The program understates fuel and splits boxes. Each further solve mends more of both."""
        for attempt in range(_REFINEMENTS):
            if self._is_done(ceiling) or (self.best and self.budget.spent()):
                return
            whole = self.whole and boxes_of(self.case).whole and attempt > 0
            sailings, bound = exact.solve(
                self.budget,
                self._to_beat,
                whole=whole,
                near=self.best.sailings if self.best else None,
            )
            self.bound = min(self.bound, bound)
            if sailings is None:
                return
            self.offer(sailings)
            if self.best:
                self.offer(trimmed(self.best, self.budget), self.best.used_paths, ties=True)

    def _why_none(self) -> InfeasibleError:
        reasons = str(self._refusal).removeprefix("Not all that is required can be done.\n")
        return no_timetable("No timetable does all that is required.", self.bound, reasons)


def no_timetable(if_proven: str, bound: float, closest: str) -> InfeasibleError:
    """`closest` says what goes wrong on the best timetable that was found."""
    is_proven = bound == -math.inf
    doubt = "No timetable was found that does all that is required, though one may exist."
    text = f"{if_proven if is_proven else doubt} On the closest that was found:\n{closest}"
    return InfeasibleError(text, is_proven=is_proven)
