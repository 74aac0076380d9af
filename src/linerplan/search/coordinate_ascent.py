"""Several open services: improve one at a time, holding the rest, until none gains."""

import math
from collections.abc import Sequence
from dataclasses import replace

from linerplan.budget import Budget
from linerplan.case.schema import Case, Service
from linerplan.errors import InfeasibleError
from linerplan.flow.shortfall import soften
from linerplan.search.corridor.ring import Ring, States
from linerplan.search.corridor.untimed_program import UntimedProgram
from linerplan.search.incumbent import Incumbent
from linerplan.search.one_corridor import search_corridor
from linerplan.search.pace import is_slow
from linerplan.search.vessels import Services, fit_fleet, with_each_vessel
from linerplan.service.rotation import BACK, BOTH, OUT, SKIP, State


def coordinate_ascent(incumbent: Incumbent, services: Services, budget: Budget) -> float:
    """Start from the most calls, which lets corridors meet at hubs, or else from fewer. There is no bound."""
    case, start = incumbent.case, None
    for orders in ([(BOTH,)], [(OUT,), (BACK,)], None):
        if incumbent.best and budget.spent() and is_slow(case):
            return math.inf
        try:
            start = fit_fleet(case, [starting_rotations(case, s, orders, budget) for s in services])
        except InfeasibleError as error:
            incumbent.refusals[:] = [error]
        else:
            incumbent.offer(start)
    if not incumbent.best and start:
        closest = Incumbent(soften(case), budget)
        closest.offer(start)
        _improve(closest, services, budget.share(0.5))
        incumbent.refusals.clear()
        if not incumbent.offer(closest.best.services if closest.best else start):
            lead = "None was found by changing one service at a time, though one may exist."
            incumbent.refusals.insert(0, InfeasibleError(lead, is_proven=False))
    _improve(incumbent, services, budget)
    return math.inf


def starting_rotations(
    case: Case, service: Service, orders: Sequence[tuple[State, ...]] | None, budget: Budget
) -> list[Service]:
    """The service on each vessel open to it, its calls by each order of preference or the leanest."""
    options, refusal = [], None
    for option in with_each_vessel(case, service):
        ring = Ring(case, (option,), 0)
        try:
            if not option.corridor:
                options.append(option)
            elif orders:
                options += [ring.with_calls(ring.prefer(*order))[0] for order in orders]
            else:
                options.append(ring.with_calls(_leanest(ring, budget))[0])
        except InfeasibleError as error:
            refusal = error
    if refusal and not options:
        raise refusal
    return options


def _leanest(ring: Ring, budget: Budget) -> States:
    """The rotation that can be sailed with the fewest ships, and then with the fewest calls."""
    bare = soften(replace(ring.case, demand=()))
    bare = replace(
        bare,
        ports=tuple(replace(port, call_cost=1) for port in bare.ports),
        vessels=tuple(replace(vessel, daily_cost=1000) for vessel in bare.vessels),
        settings=replace(bare.settings, empty_balance="off"),
    )
    program = UntimedProgram(replace(ring, case=bare))
    found = program.next_best(budget.share(0.1), 1e-3, -math.inf, lambda *_: None)
    return found.states if found else ring.prefer(SKIP, OUT)


def _improve(incumbent: Incumbent, services: Services, budget: Budget) -> None:
    case = incumbent.case
    turns = [i for i, s in enumerate(services) if s.corridor or len(with_each_vessel(case, s)) > 1]
    idle = turn = 0
    while incumbent.best and idle < len(turns) and not budget.spent():
        at, current, before = turns[turn % len(turns)], incumbent.best.services, incumbent.profit
        choices = [
            (*current[:at], replace(current[at], vessel=option.vessel), *current[at + 1 :])
            for option in with_each_vessel(case, services[at])
        ]
        if services[at].corridor:
            search_corridor(
                incumbent, choices, at, budget.share(1 / max(2, len(turns) - turn)).quiet()
            )
        else:
            for choice in choices:
                if not budget.spent():
                    incumbent.offer(choice)
        budget.report(incumbent.profit)
        idle, turn = 1 if incumbent.profit > before else idle + 1, turn + 1
