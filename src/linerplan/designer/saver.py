"""From the search's networks to exact plans: its checkpoints, and its result."""

import math
import time
import warnings
from collections.abc import Sequence

from linerplan.budget import Budget
from linerplan.case.schema import Case, Service
from linerplan.designer.brief import Brief
from linerplan.designer.layout import Layout
from linerplan.designer.services import Start
from linerplan.errors import CaseWarning, InfeasibleError, InputError
from linerplan.flow.evaluator import Evaluation
from linerplan.plan.types import Plan
from linerplan.search.leader import Leader
from linerplan.search.settle import evaluate_services, warn_of_better_passages

MOST_EXACT_SECONDS = 120
_SAVING_SHARE, _SHOWING_SHARE = 0.04, 0.1
_LEAST_FINISH_SECONDS, _INTERRUPTED_SECONDS = 0.7, 30


def _is_approximated(case: Case) -> bool:
    """Whether the search may overstate a network's profit; docs/design-method.md has the rules."""
    return bool(
        case.links
        or case.boxes_feel_the_passage
        or case.settings.connections == "timetable"
        or any(port.moves_per_hour for port in case.ports)
        or any(vessel.deadweight or vessel.reefer_plugs is not None for vessel in case.vessels)
    )


class Patient(Leader):
    """Never cuts a network's flows short, or it could seem to earn less than it truly does."""

    def __init__(self, case: Case, budget: Budget, timetable_seconds: float) -> None:
        super().__init__(case, budget)
        self._timetable_seconds = timetable_seconds
        self.seconds = 0.0
        """What the last evaluation took."""

    def judge(self, services: Sequence[Service], ceiling: float = math.inf) -> Evaluation:
        began = time.monotonic()
        budget = (
            self.budget.at_most(self._timetable_seconds)
            if self.case.boxes_feel_the_clock
            else self.budget
        )
        evaluation = evaluate_services(self.case, services, budget, patient=True)
        self.seconds = time.monotonic() - began
        return evaluation


class Saver:
    """Hands the search's best to the exact evaluator: now and then to save it, and at the end."""

    def __init__(self, brief: Brief, start: Start, leader: Leader, budget: Budget) -> None:
        self._brief, self._start, self._leader, self._budget = brief, start, leader, budget
        self._considered: Layout | None = None
        self._saved: Plan | None = None
        self._next_save = 0.0
        self._has_failed = False
        self._shows_exact = bool(budget.listener) and _is_approximated(brief.case)

    def profit_to_show(self, best: Layout) -> float:
        """Where the search only estimates, a figure is shown once a plan has it, so that Ctrl-C keeps it."""
        exact = max(self._leader.profit, self._saved.profit if self._saved else -math.inf)
        return exact if self._shows_exact else max(exact, best.profit)

    def consider(self, best: Layout) -> None:
        now = time.monotonic()
        if (
            not (self._brief.save or self._shows_exact)
            or best is self._considered
            or best.profit <= self._leader.profit
            or now < self._next_save
            or self._budget.spent()
        ):
            return
        # A leader of its own, so that the result does not depend on when the clock allowed a save.
        trial = Patient(self._brief.case, self._budget.share(0.1).at_most(_INTERRUPTED_SECONDS), 0)
        trial.offer(self._start.services(best))
        to_beat = max(self._leader.profit, self._saved.profit if self._saved else -math.inf)
        if trial.best and trial.profit > to_beat:
            self._save(trial.best.plan(trial.budget).with_bound(None))
        share = _SHOWING_SHARE if self._shows_exact else _SAVING_SHARE
        self._considered, self._next_save = best, now + (time.monotonic() - now) / share

    def finish(self, best: Layout, retiming_seconds: float = 0) -> Plan:
        budget = self._budget
        grace = max(_LEAST_FINISH_SECONDS, 0.07 * budget.elapsed())
        seconds = (
            _INTERRUPTED_SECONDS
            if budget.interrupt.is_set()
            else min(budget.left() + grace, MOST_EXACT_SECONDS)
        )
        leader = Patient(self._brief.case, Budget.of(seconds), retiming_seconds)
        leader.best = self._leader.best
        if best.profit > -math.inf or not leader.best:
            leader.offer(self._start.services(best))
        if self._saved and self._saved.profit > leader.profit:
            plan = self._saved
        elif leader.best:
            # The grace is for the flows. Finer marginal values get only the time that is left.
            rest = leader.budget.at_most(max(budget.left(), _LEAST_FINISH_SECONDS))
            plan = leader.best.plan(rest).with_bound(None)
            plan = warn_of_better_passages(plan, leader.case, leader.best.sailings, leader.budget)
        elif budget.interrupt.is_set():
            raise budget.no_plan()
        else:
            lead = "The search found no network that does all that is required; more time or ships may."
            raise InfeasibleError("\n".join([lead, *leader.refusals]))
        self._save(plan)
        budget.report(plan.profit)
        return plan

    def _save(self, plan: Plan) -> None:
        """The search goes on if this fails: Windows refuses to replace a file that is open."""
        self._saved = plan
        try:
            if self._brief.save:
                self._brief.save(plan)
        except (OSError, InputError) as error:
            if not self._has_failed:
                note = f"a checkpoint was not saved, and the search goes on: {error}"
                warnings.warn(note, CaseWarning, stacklevel=1)
            self._has_failed = True
