"""What each call is worth: the profit that is lost when the case is planned again without it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from linerplan.budget import Budget
from linerplan.case.calls import listed_calls
from linerplan.case.schema import Case, Sailed, Service
from linerplan.errors import InfeasibleError, InputError, NoPlanYetError, refuse
from linerplan.plan.types import PROVEN_GAP, CallWorth, Plan, ServicePlan, relative_gap, tidy
from linerplan.search.incumbent import Incumbent
from linerplan.search.pace import first_plan_seconds
from linerplan.search.solve import MOST_ASSIGNMENTS, as_sailed, search
from linerplan.search.vessels import assignment_count
from linerplan.workers.pool import open_workers

# A hurried plan without the call would overstate its worth, so some calls go unanswered instead.
_LEAST_SECONDS, _LEAST_FIRST_PLANS = 5, 2
_OUT_OF_TIME = "The time ran out first. Allow more time."


@dataclass(frozen=True)
class _Replanned:
    profit: float | None
    bound: float = math.inf
    reason: str | None = None


def refusal_of_scenarios() -> InputError:
    return refuse(
        "the worth of calls is not worked out for scenarios",
        "Leave out --call-worth, or plan one future with --set and --scale.",
    )


def with_call_worth(plan: Plan, case: Case, budget: Budget) -> Plan:
    """The plan, with the worth of as many of its calls as the budget allows."""
    if plan.scenarios or case.scenarios:
        raise refusal_of_scenarios()
    free = _as_free_as_in_the_case(case, plan)
    calls = [(at, call) for at, service in enumerate(free) for call in range(len(service.rotation))]
    start = as_sailed(free, plan)

    def replan(task: int) -> _Replanned:
        share = budget.left() / math.ceil((len(calls) - task) / budget.workers)
        return _without(case, free, start, *calls[task], budget.at_most(max(share, _LEAST_SECONDS)))

    with budget.catching_interrupt(), open_workers(budget) as workers:
        # A search for calls may be unproven where the plan is still the best for the calls it makes.
        is_best = plan.status == "optimal" or _is_proven(
            plan.profit, _replan(case, free, start, budget.share(1 / (len(calls) + 1))).bound
        )
        answers = workers.map(replan, range(len(calls)), partial(budget.report, plan.profit))
    worths = (
        _worth(plan, at, call, answer or _Replanned(None, reason=_OUT_OF_TIME), is_best=is_best)
        for (at, call), answer in zip(calls, answers, strict=True)
    )
    return replace(plan, call_worth=tuple(worths))


def _is_proven(profit: float, bound: float) -> bool:
    return relative_gap(profit, bound) <= PROVEN_GAP


def _worth(plan: Plan, at: int, call: int, without: _Replanned, *, is_best: bool) -> CallWorth:
    service, profit, bound = plan.services[at], without.profit, without.bound
    proven = bound == -math.inf if profit is None else is_best and _is_proven(profit, bound)
    return CallWorth(
        service=service.service,
        call=call,
        port=service.rotation[call],
        worth=None if profit is None else tidy(plan.profit - profit),
        proven=proven,
        at_least=tidy(plan.profit - bound) if math.isfinite(bound) and not proven else None,
        reason=without.reason,
    )


def _as_free_as_in_the_case(case: Case, plan: Plan) -> tuple[Service, ...]:
    """The plan's rotations, with vessel and ships open wherever the case leaves them blank."""
    given = {service.service: service for service in case.planned_services}

    def freed(sailed: ServicePlan) -> Service:
        own = given.get(sailed.service) or Service(service=sailed.service, vessel=sailed.vessel)
        return replace(
            own,
            rotation=sailed.rotation,
            corridor=(),
            vessel=own.vessel and sailed.vessel,
            ships=own.ships if own.ships == sailed.ships else None,
            carrier=sailed.carrier,
            sailed=sailed.as_sailed(),
        )

    free = tuple(map(freed, plan.services))
    return free if assignment_count(case, free) <= MOST_ASSIGNMENTS else as_sailed(free, plan)


def _without(
    case: Case, free: Sequence[Service], start: Sequence[Service], at: int, call: int, budget: Budget
) -> _Replanned:  # fmt: skip
    service, note = free[at], None
    calls, size = service.rotation, len(service.rotation)
    kept = [i for i in range(size) if i != call]
    if size > 2 and calls[call - 1] == calls[(call + 1) % size]:
        kept.remove((call + 1) % size)
        note = f"The calls at {calls[call - 1]} before and after it become one."
    if len(kept) < 2:
        kept, note = [], "The service has no other port to sail to, and is withdrawn."
    if gone := [port for port in service.must_call if port not in (calls[i] for i in kept)]:
        return _Replanned(None, -math.inf, f"The treaty keeps a call at {gone[0]}.")

    rows = listed_calls(case, service)
    # A closing row repeats the first call, and fixes the weeks of the round trip.
    closing = rows[size:] if 0 in kept else ()
    is_closed = any(row.arrive or row.depart for row in rows[size:])
    ships = service.sailed.ships if service.sailed and is_closed and not closing else service.ships
    others = [row for row in case.calls if row.service != service.service]
    case = replace(case, calls=(*others, *(rows[i] for i in kept if rows), *closing))

    def shortened(services: Sequence[Service]) -> list[Service]:
        old, rotation = services[at], tuple(calls[i] for i in kept)
        sailed = old.sailed and _keeping(old.sailed, kept)
        new = [replace(old, rotation=rotation, ships=ships, sailed=sailed)] if kept else []
        return [*services[:at], *new, *services[at + 1 :]]

    answer = _replan(case, shortened(free), shortened(start), budget)
    return replace(answer, reason=answer.reason or note)


def _keeping(sailed: Sailed, kept: Sequence[int]) -> Sailed:
    """The other calls at their old times, which is a good start."""
    legs = pairwise([*kept, *kept[:1]])
    return replace(
        sailed,
        rotation=tuple(sailed.rotation[i] for i in kept),
        avoided=tuple(sailed.avoided[i] & sailed.avoided[j - 1] for i, j in legs),
        times=tuple(time for i in kept for time in sailed.times[2 * i : 2 * i + 2]),
    )


def _replan(
    case: Case, free: Sequence[Service], start: Sequence[Service], budget: Budget
) -> _Replanned:
    if not budget.allows(_LEAST_FIRST_PLANS * first_plan_seconds(case)):
        return _Replanned(None, reason=_OUT_OF_TIME)
    incumbent = Incumbent(case, budget.alone())
    try:
        if any(a.vessel != b.vessel for a, b in zip(free, start, strict=True)):
            incumbent.offer(start)
        bound = search(incumbent, tuple(free))
    except InfeasibleError as error:
        bound = -math.inf if error.is_proven else math.inf
        return _Replanned(None, bound, " ".join(str(error).split()))
    except NoPlanYetError:
        return _Replanned(None, reason=_OUT_OF_TIME)
    return _Replanned(incumbent.profit, max(bound, incumbent.profit))
