"""From the search's networks to exact plans: its checkpoints, and its result."""

import math
import time
import warnings
from collections.abc import Sequence
from contextlib import suppress

from linerplan.budget import Budget
from linerplan.case.schema import Case, Service
from linerplan.designer.loops import LoopNetwork
from linerplan.designer.request import DesignRequest
from linerplan.designer.services import Start
from linerplan.errors import CaseWarning, InfeasibleError, InputError
from linerplan.flow.evaluator import Evaluation
from linerplan.plan.types import Plan
from linerplan.search.fixed_rotations import evaluate_services, warn_of_better_passages
from linerplan.search.incumbent import Incumbent, Judged

MOST_EXACT_SECONDS = 120
_SAVING_SHARE, _SHOWING_SHARE = 0.04, 0.1
_LEAST_FINISH_SECONDS, _INTERRUPTED_SECONDS = 0.7, 30


def guesses_times(case: Case) -> bool:
    """Whether the search only guesses at the waits for connections, or at the stays."""
    return case.settings.connections == "timetable" or any(p.moves_per_hour for p in case.ports)


def _is_approximated(case: Case) -> bool:
    """Whether the search may overstate a network's profit; docs/design-method.md has the rules."""
    return bool(
        case.links
        or case.boxes_feel_the_passage
        or guesses_times(case)
        or any(vessel.deadweight or vessel.reefer_plugs is not None for vessel in case.vessels)
    )


class ExactIncumbent(Incumbent):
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

    def __init__(
        self, request: DesignRequest, start: Start, incumbent: Incumbent, budget: Budget
    ) -> None:
        """`incumbent` holds the start, unless that leaves required cargo behind."""
        self._request = request
        self._start = start
        self._incumbent = incumbent
        self._budget = budget
        self._confirmed = incumbent.best
        """The best network that the exact evaluator has priced."""
        self._considered: set[LoopNetwork] = set()
        self._next_save = 0.0
        self._has_failed = False
        self._shows_exact = bool(budget.listener) and _is_approximated(request.case)

    @property
    def _confirmed_profit(self) -> float:
        return self._confirmed.profit if self._confirmed else -math.inf

    def profit_to_show(self, best: LoopNetwork) -> float:
        """Where the search only estimates, a figure is shown once a plan has it, so that Ctrl-C keeps it."""
        exact = self._confirmed_profit
        return exact if self._shows_exact else max(exact, best.profit)

    def save_confirmed(self) -> None:
        """A network without services is nothing to resume from, and replaces no file."""
        if self._request.save and self._confirmed and self._confirmed.services:
            briefly = self._budget.quiet().at_most(_LEAST_FINISH_SECONDS)
            self._save(self._confirmed.plan(briefly, exact_values=False).with_bound(None))

    def consider(self, network: LoopNetwork) -> None:
        """Price a network exactly, unless that would take more than its share of the search's time."""
        now = time.monotonic()
        if (
            not (self._request.save or self._budget.listener)
            or network in self._considered
            or network.profit <= self._confirmed_profit
            or now < self._next_save
            or self._budget.spent()
        ):
            return
        self._considered.add(network)
        if (trial := self._priced(network)) and trial.profit > self._confirmed_profit:
            self._confirmed = trial
            self.save_confirmed()
        share = _SHOWING_SHARE if self._shows_exact else _SAVING_SHARE
        self._next_save = now + (time.monotonic() - now) / share

    def _priced(self, network: LoopNetwork) -> Judged | None:
        """With guessed times, cargo misses its connections, so a quick timetable comes first."""
        case, services = self._request.case, self._start.services(network)
        budget = self._budget.quiet().share(0.1).at_most(_INTERRUPTED_SECONDS)
        if case.boxes_feel_the_clock and guesses_times(case):
            with suppress(InfeasibleError):
                quick = evaluate_services(case, services, budget, whole=False, patient=True)
                services = list(quick.services)
        trial = ExactIncumbent(case, budget, 0)
        trial.offer(services)
        return trial.best

    def finish(
        self, best: LoopNetwork, retiming_seconds: float = 0, *, repeatable: bool = False
    ) -> Plan:
        """The clock chose which networks were confirmed, so a `repeatable` result is none of those."""
        budget = self._budget
        grace = max(_LEAST_FINISH_SECONDS, 0.07 * budget.elapsed())
        seconds = (
            _INTERRUPTED_SECONDS
            if budget.interrupt.is_set()
            else min(budget.left() + grace, MOST_EXACT_SECONDS)
        )
        incumbent = ExactIncumbent(self._request.case, Budget.of(seconds), retiming_seconds)
        incumbent.best = self._incumbent.best if repeatable else self._confirmed
        if best.profit > -math.inf or not incumbent.best:
            incumbent.offer(self._start.services(best))
        if not (winner := incumbent.best or self._confirmed):
            if budget.interrupt.is_set():
                raise budget.no_plan()
            lead = "The search found no network that does all that is required; more time or ships may."
            raise InfeasibleError.joining(incumbent.refusals, lead, is_proven=False)
        # The grace is for the flows. Finer marginal values get only the time that is left.
        rest = incumbent.budget.at_most(max(budget.left(), _LEAST_FINISH_SECONDS))
        plan = winner.plan(rest).with_bound(None)
        plan = warn_of_better_passages(plan, incumbent.case, winner.sailings, incumbent.budget)
        if winner.profit >= self._confirmed_profit:
            self._save(plan)
        budget.report(plan.profit)
        return plan

    def _save(self, plan: Plan) -> None:
        """The search goes on if this fails: the disk may be full, or the file open in Windows."""
        try:
            if self._request.save:
                self._request.save(plan)
        except (OSError, InputError) as error:
            if not self._has_failed:
                note = f"a checkpoint was not saved, and the search goes on: {error}"
                warnings.warn(note, CaseWarning, stacklevel=1)
            self._has_failed = True
