"""The design search as a whole: a chain on each core, all going on from the best after each stretch."""

import math
import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import count

from linerplan.budget import Budget
from linerplan.case.columns import fold
from linerplan.case.schema import Case, Service
from linerplan.designer.chain import Stretch, run_stretch
from linerplan.designer.cooling import GENTLE, ROUGH, Cooling
from linerplan.designer.instance import Instance, build_instance
from linerplan.designer.layout import Layout
from linerplan.designer.services import Start
from linerplan.errors import CaseWarning, InfeasibleError, InputError, refuse, suggest
from linerplan.flow.evaluator import Evaluation
from linerplan.flow.shortfall import soften
from linerplan.plan.types import Plan
from linerplan.search.leader import Leader
from linerplan.search.settle import evaluate_services, warn_of_better_passages
from linerplan.search.solve import search
from linerplan.workers.pool import Workers

_FINISH_START_UPS, _TIMED_FINISH_START_UPS = 4, 20
"""The exact evaluation takes about this many compiled ones."""
_MOST_EXACT_SECONDS = 120
_START_TIMETABLE_SECONDS = 5
_RETIMING_SHARE, _APPROXIMATE_SHARE = 0.02, 0.15
"""Of the time, for the exact timetable: more where the search has only guessed at waits and stays."""
_SAVING_SHARE = 0.04
_LEAST_FINISH_SECONDS, _INTERRUPTED_SECONDS = 0.7, 30


@dataclass(frozen=True)
class Brief:
    case: Case
    instance: Instance
    start: tuple[Service, ...]
    """The kept services come first."""
    kept: int
    iterations: int | None
    seed: int
    save: Callable[[Plan], None] | None
    max_changes: int | None = None

    @classmethod
    def of(
        cls,
        case: Case,
        keep: Sequence[str],
        fresh: bool,
        iterations: int | None,
        seed: int,
        save: Callable[[Plan], None] | None,
        max_changes: int | None = None,
    ) -> "Brief":
        names = {fold(service.service): service for service in case.services}
        wanted = [
            part for name in keep for part in ([name] if fold(name) in names else name.split(","))
        ]
        for name in wanted:
            if fold(name) not in names:
                remedy = (
                    suggest(name, (s.service for s in case.services))
                    if names
                    else "Give --services."
                )
                raise refuse(f"there is no service '{name}' to keep", remedy)
        kept = tuple(dict.fromkeys(names[fold(name)] for name in wanted))
        kept += tuple(
            service for service in case.services if service.must_call and service not in kept
        )
        start = (
            *kept,
            *(service for service in case.services if service not in kept and not fresh),
        )
        if (iterations is not None and iterations < 1) or seed < 0:
            raise refuse("iterations must be 1 or more, and the seed 0 or more")
        if max_changes is not None and max_changes < 0:
            raise refuse("max_changes must be 0 or more")
        if max_changes is not None and (fresh or not start):
            remedy = (
                "Leave out --fresh."
                if start or case.services
                else "Give --services, or leave it out."
            )
            raise refuse(
                "max_changes counts changes to today's services, and there are none", remedy
            )
        return cls(
            case, build_instance(case), start, len(kept), iterations, seed, save, max_changes
        )


class _Patient(Leader):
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


def design_network(brief: Brief, workers: Workers) -> Plan:
    budget, case = workers.budget, brief.case
    leader = _Patient(
        case, budget.share(0.3).at_most(_MOST_EXACT_SECONDS).quiet(), _START_TIMETABLE_SECONDS
    )
    start = _settle_start(brief, leader)
    whole = replace(brief.instance, rules=brief.instance.rules | start.rules)
    current = best = start.layout
    chains, saver = max(2, workers.count), _Saver(brief, start, leader, budget)
    retiming = min(_retiming_share(case) * budget.left(), _MOST_EXACT_SECONDS / 2)
    retiming = 0 if brief.iterations else retiming
    finishing = _TIMED_FINISH_START_UPS if case.boxes_feel_the_clock else _FINISH_START_UPS
    heat = ROUGH if whole.rules["is_timed"] else GENTLE
    cooling = Cooling(
        heat, len(case.ports), brief.iterations and math.ceil(brief.iterations / chains)
    )
    # A guess, until a chain has measured it.
    cooling.start_up_seconds = leader.seconds * _FINISH_START_UPS / finishing
    for number in count():
        searching = budget.less(
            retiming + min(finishing * cooling.start_up_seconds, budget.elapsed() / 5)
        )
        if searching.left() <= 2 * cooling.start_up_seconds or cooling.moves_left == 0:
            break
        # A search limited by time alone has a chain for each worker; more would only queue.
        chains = chains if brief.iterations else workers.count
        shares, moves, seconds = cooling.next_stretch(searching.left())
        temperatures = shares[0] * brief.instance.shipload, shares[1] * brief.instance.shipload
        sketch = cooling.is_sketching and case.empty_balance != "off"
        instance = whole.without_empties() if sketch else whole
        stretches = [
            Stretch(
                instance,
                start.with_windows(current),
                start.kept,
                temperatures,
                (brief.seed, number, chain),
                moves,
                seconds,
                searching.alone(),
            )
            for chain in range(chains)
        ]
        tell = partial(budget.report, max(best.profit, leader.profit))
        if not (
            outcomes := [
                outcome for outcome in workers.map(run_stretch, stretches, tell) if outcome
            ]
        ):
            break
        cooling.learn(outcomes)
        current = max((outcome.end for outcome in outcomes), key=lambda layout: layout.profit)
        if sketch:
            continue
        best = max(best, *(outcome.best for outcome in outcomes), key=lambda layout: layout.profit)
        budget.report(max(best.profit, leader.profit))
        saver.consider(best)
    return saver.finish(best, _START_TIMETABLE_SECONDS if brief.iterations else retiming)


def _retiming_share(case: Case) -> float:
    if not case.boxes_feel_the_clock:
        return 0
    guesses = case.settings.connections == "timetable" or any(p.moves_per_hour for p in case.ports)
    return _APPROXIMATE_SHARE if guesses else _RETIMING_SHARE


def _settle_start(brief: Brief, leader: Leader) -> Start:
    """The starting services with their calls and vessels chosen. They may leave required cargo behind."""
    try:
        search(leader, brief.start)
        settled = leader
    except InfeasibleError:
        settled = Leader(soften(brief.case), leader.budget)
        search(settled, brief.start)
    assert settled.best
    return Start(brief.case, settled.best.sailings, brief.kept, brief.max_changes)


class _Saver:
    """Hands the search's best to the exact evaluator: now and then to save it, and at the end."""

    def __init__(self, brief: Brief, start: Start, leader: Leader, budget: Budget) -> None:
        self._brief, self._start, self._leader, self._budget = brief, start, leader, budget
        self._considered: Layout | None = None
        self._saved: Plan | None = None
        self._next_save = 0.0
        self._has_failed = False

    def consider(self, best: Layout) -> None:
        now = time.monotonic()
        if (
            not self._brief.save
            or best is self._considered
            or best.profit <= self._leader.profit
            or now < self._next_save
            or self._budget.spent()
        ):
            return
        # A leader of its own, so that the result does not depend on when the clock allowed a save.
        trial = _Patient(self._brief.case, self._budget.share(0.1).at_most(_INTERRUPTED_SECONDS), 0)
        trial.offer(self._start.services(best))
        to_beat = max(self._leader.profit, self._saved.profit if self._saved else -math.inf)
        if trial.best and trial.profit > to_beat:
            self._save(trial.best.plan(trial.budget).with_bound(None))
        self._considered, self._next_save = best, now + (time.monotonic() - now) / _SAVING_SHARE

    def finish(self, best: Layout, retiming_seconds: float = 0) -> Plan:
        budget = self._budget
        grace = max(_LEAST_FINISH_SECONDS, 0.07 * budget.elapsed())
        seconds = (
            _INTERRUPTED_SECONDS
            if budget.interrupt.is_set()
            else min(budget.left() + grace, _MOST_EXACT_SECONDS)
        )
        leader = _Patient(self._brief.case, Budget.of(seconds), retiming_seconds)
        leader.best = self._leader.best
        if best.profit > -math.inf or not leader.best:
            leader.offer(self._start.services(best))
        if self._saved and self._saved.profit > leader.profit:
            plan = self._saved
        elif leader.best:
            plan = leader.best.plan(leader.budget).with_bound(None)
            plan = warn_of_better_passages(plan, leader.case, leader.best.sailings, leader.budget)
        elif budget.interrupt.is_set():
            raise budget.no_plan()
        else:
            lead = "The search found no network that does all that is required; more time or ships may."
            raise InfeasibleError("\n".join([lead, *leader.refusals]))
        self._save(plan)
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
