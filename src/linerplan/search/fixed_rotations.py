"""Settle how fixed rotations are sailed, by their ships, passages and timetables, and plan their flows."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from linerplan.budget import Budget
from linerplan.case.schema import Case, Service
from linerplan.errors import InfeasibleError, listing
from linerplan.flow.evaluator import Evaluation, at_fastest, evaluate_sailings
from linerplan.flow.finder import LanePath
from linerplan.plan.types import PROVEN_GAP, Plan
from linerplan.search.pace import first_plan_seconds
from linerplan.service.fleet import as_remembered, deploy
from linerplan.service.sailing import MOST_VARIANTS, Sailing, Voyage


def evaluate_services(
    case: Case,
    services: Sequence[Service],
    budget: Budget,
    *,
    whole: bool = True,
    patient: bool = False,
    ceiling: float = math.inf,
    known: Sequence[LanePath] = (),
) -> Evaluation:
    """The best plan for fixed rotations on their vessels, or the reason that there is none.

    Without `whole`, boxes may be split, and a timetable is only a quick one. A plan that comes
    within the proven gap of `ceiling` is good enough. Where all times are settled, the flows start
    from the `known` paths.
    """
    voyages = [Voyage.of(case, service) for service in services]
    return evaluate_voyages(
        case, voyages, budget, whole=whole, patient=patient, ceiling=ceiling, known=known
    )


def evaluate_voyages(
    case: Case,
    voyages: Sequence[Voyage],
    budget: Budget,
    *,
    whole: bool,
    patient: bool = False,
    ceiling: float = math.inf,
    known: Sequence[LanePath] = (),
) -> Evaluation:
    def evaluate(voyages: Sequence[Voyage], floor: float = -math.inf) -> Evaluation:
        if case.boxes_feel_the_clock and any(np.isnan(v.fixed_spells).any() for v in voyages):
            from linerplan.search.timetable.choose import Timetabling

            timetabling = Timetabling(
                case, voyages, budget, whole=whole, patient=patient, floor=floor
            )
            return timetabling.search(ceiling, quick=not whole)
        return evaluate_sailings(
            case, deploy(voyages), budget, whole=whole, patient=patient, known=known
        )

    listed = all(voyage.combinations <= MOST_VARIANTS for voyage in voyages)
    if case.boxes_feel_the_passage and any(voyage.variants for voyage in voyages):
        return _by_each_passage(case, voyages, evaluate, budget)
    best = evaluate(voyages)
    return (
        best
        if listed or not (case.boxes_feel_the_clock or case.calls)
        else replace(best, bound=math.inf)
    )


def _by_each_passage(
    case: Case, voyages: Sequence[Voyage], evaluate: Callable[[Sequence[Voyage], float], Evaluation], budget: Budget
) -> Evaluation:  # fmt: skip
    """Try every combination of passages if they are few, and else one service's at a time."""
    best, bound, refusals = None, -math.inf, list[InfeasibleError]()
    cheapest = deploy(voyages)
    held = [
        sailing.voyage.choices[0] for sailing in as_remembered(case, voyages, cheapest) or cheapest
    ]

    def attempt(choice: Sequence[Voyage]) -> None:
        nonlocal best, bound, held
        if best and budget.spent():
            bound = math.inf
            return
        try:
            if best and case.boxes_feel_the_clock:
                # Choosing a timetable takes far longer than seeing that none could win.
                hope = at_fastest(case, choice, deploy(choice), budget).bound
                if hope <= best.profit:
                    return
            trial = evaluate(choice, best.profit if best else -math.inf)
        except InfeasibleError as error:
            refusals.append(error)
            return
        bound = max(bound, trial.bound)
        if not best or trial.profit > best.profit + 1e-6:
            best, held = trial, list(choice)

    attempt(first := held)
    if math.prod(voyage.combinations for voyage in voyages) <= MOST_VARIANTS:
        for choice in product(*(voyage.choices for voyage in voyages)):
            if [x.avoided for x in choice] != [x.avoided for x in first]:
                attempt(choice)
    else:
        for i, voyage in enumerate(voyages):
            for variant in voyage.choices:
                attempt([*held[:i], variant, *held[i + 1 :]])
        bound = math.inf
    if not best:
        raise next((error for error in refusals if not error.is_proven), refusals[0])
    return replace(best, bound=bound if all(x.is_proven for x in refusals) else math.inf)


def warn_of_better_passages(
    plan: Plan, case: Case, sailings: Sequence[Sailing], budget: Budget
) -> Plan:
    """Under `passages` shortest, say what the same rotations would gain under `best`."""
    if case.settings.passages == "best" or not plan.costs.canals:
        return plan
    voyages = [Voyage.of(case, sailing.remembered, choosing=True) for sailing in sailings]
    if not any(voyage.variants for voyage in voyages):
        return plan
    better = deploy(voyages)
    gain = sum(s.cost for s in sailings) - sum(s.cost for s in better)
    has_time = len(sailings) == 1 or budget.afresh().allows(2 * first_plan_seconds(case))
    if case.boxes_feel_the_passage or (case.boxes_feel_the_clock and gain > 0):
        if not has_time:
            return plan
        today = evaluate_sailings(case, sailings, budget, whole=False)
        chosen = evaluate_voyages(case, voyages, budget.quiet(), whole=False)
        better, gain = list(chosen.sailings), chosen.profit - today.profit
    legs = [
        f"{sailing.voyage.service.service} from {port} without {' or '.join(sorted(avoided)).title()}"
        for sailing in better
        for port, avoided in zip(
            sailing.voyage.service.rotation, sailing.voyage.avoided, strict=True
        )
        if avoided
    ]
    if not legs or gain <= max(1, PROVEN_GAP * abs(plan.profit)):
        return plan
    note = (
        f"A longer way would earn {gain:,.0f} {plan.currency} a week more than the shortest: "
        f"{listing(legs, 4)}. Set passages to best to choose by profit."
    )
    return replace(plan, warnings=(*plan.warnings, note))
