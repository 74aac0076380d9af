"""The design search as a whole: a chain on each core, all going on from the best after each stretch."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count

from linerplan.budget import Budget
from linerplan.case.schema import Case
from linerplan.designer.chain import Stretch, run_stretch
from linerplan.designer.cooling import TIMED_HEAT, UNTIMED_HEAT, Cooling
from linerplan.designer.loops import LoopNetwork
from linerplan.designer.request import DesignRequest
from linerplan.designer.saver import MOST_EXACT_SECONDS, ExactIncumbent, Saver, guesses_times
from linerplan.designer.services import Start
from linerplan.errors import InfeasibleError, LinerplanError
from linerplan.flow.shortfall import soften
from linerplan.plan.types import Plan
from linerplan.search.incumbent import Incumbent
from linerplan.search.solve import search
from linerplan.workers.pool import Workers

_FINISH_START_UPS, _TIMED_FINISH_START_UPS = 4, 20
"""The exact evaluation takes about this many compiled ones."""
_START_TIMETABLE_SECONDS = 5
_LEAST_SECONDS = 1.5
"""For the start, so that it is not rounded in a hurry. A search with less is hardly one."""
_RETIMING_SHARE, _APPROXIMATE_SHARE = 0.02, 0.15
"""Of the time, for the exact timetable: more where the search has only guessed at waits and stays."""
_HURRIED = (
    "the time limit left the search too little time to improve on its start. Allow more time."
)


def save_start(request: DesignRequest, budget: Budget) -> None:
    """A first checkpoint, which needs no compiled code. The search itself reports any fault."""
    if request.save:
        with suppress(LinerplanError):
            start, incumbent = _solve_start(request, budget)
            Saver(request, start, incumbent, budget).save_confirmed()


def design_network(request: DesignRequest, workers: Workers) -> Plan:
    budget, case = workers.budget, request.case
    start, incumbent = _solve_start(request, budget)
    whole = replace(request.instance, rules=request.instance.rules | start.rules)
    current = best = best_laden_only = start.network
    chains, saver = max(2, workers.count), Saver(request, start, incumbent, budget)
    saver.save_confirmed()
    retiming = min(_retiming_share(case) * budget.left(), MOST_EXACT_SECONDS / 2)
    retiming = 0 if request.iterations else retiming
    finishing = _TIMED_FINISH_START_UPS if case.boxes_feel_the_clock else _FINISH_START_UPS
    heat = TIMED_HEAT if whole.rules["is_timed"] else UNTIMED_HEAT
    cooling = Cooling(
        heat, len(case.ports), request.iterations and math.ceil(request.iterations / chains)
    )
    # A guess, until a chain has measured it.
    cooling.start_up_seconds = incumbent.seconds * _FINISH_START_UPS / finishing
    is_hurried = budget.left() < 2 * _LEAST_SECONDS
    for number in count():
        searching = budget.less(
            retiming + min(finishing * cooling.start_up_seconds, budget.elapsed() / 5)
        )
        if searching.left() <= 2 * cooling.start_up_seconds or cooling.moves_left == 0:
            break
        # A search limited by time alone has a chain for each worker; more would only queue.
        chains = chains if request.iterations else workers.count
        shares, moves, seconds = cooling.next_stretch(searching.left())
        temperatures = shares[0] * request.instance.shipload, shares[1] * request.instance.shipload
        is_laden_only = cooling.ignores_empties and case.empty_balance != "off"
        instance = whole.without_empties() if is_laden_only else whole
        stretches = [
            Stretch(
                instance,
                start.with_windows(current),
                start.kept,
                temperatures,
                (request.seed, number, chain),
                moves,
                seconds,
                searching.alone(),
            )
            for chain in range(chains)
        ]
        tell = partial(budget.report, saver.profit_to_show(best))
        results = [result for result in workers.map(run_stretch, stretches, tell) if result]
        if not results:
            break
        cooling.learn(results)
        current = max((result.end for result in results), key=_profit)
        found = max((result.best for result in results), key=_profit)
        if is_laden_only:
            # Its profit leaves out the empties, so only the exact evaluator can judge it.
            best_laden_only = max(best_laden_only, found, key=_profit)
        else:
            best, best_laden_only = max(best, found, key=_profit), start.network
        saver.consider(best)
        saver.consider(best_laden_only)
        budget.report(saver.profit_to_show(best))
    plan = saver.finish(
        best,
        _START_TIMETABLE_SECONDS if request.iterations else retiming,
        repeatable=cooling.moves_left == 0 and not budget.spent(),
    )
    if is_hurried and plan.profit <= incumbent.profit + 1 and not budget.interrupt.is_set():
        return replace(plan, warnings=(*plan.warnings, _HURRIED))
    return plan


def _profit(network: LoopNetwork) -> float:
    return network.profit


def _retiming_share(case: Case) -> float:
    if not case.boxes_feel_the_clock:
        return 0
    return _APPROXIMATE_SHARE if guesses_times(case) else _RETIMING_SHARE


def _solve_start(request: DesignRequest, budget: Budget) -> tuple[Start, ExactIncumbent]:
    """The starting services with their calls and vessels chosen, and an incumbent with their flows.

    They may leave required cargo behind, and then the incumbent holds nothing.
    """
    share = budget.share(0.3).at_most(MOST_EXACT_SECONDS).at_least(_LEAST_SECONDS).quiet()
    incumbent = ExactIncumbent(request.case, share, _START_TIMETABLE_SECONDS)
    try:
        search(incumbent, request.start)
        solved: Incumbent = incumbent
    except InfeasibleError:
        solved = Incumbent(soften(request.case), incumbent.budget)
        search(solved, request.start)
    assert solved.best
    return Start(request.case, solved.best.sailings, request.kept, request.max_changes), incumbent
