"""Settle how fixed rotations are sailed, by their ships and passages, and plan their flows."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from linerplan.budget import Budget
from linerplan.case.schema import Case, Service
from linerplan.errors import InfeasibleError, listing
from linerplan.flow.evaluator import Evaluation, evaluate_sailings
from linerplan.plan.types import PROVEN_GAP, Plan
from linerplan.service.fleet import deploy
from linerplan.service.sailing import MOST_VARIANTS, Sailing, Voyage


def evaluate_services(
    case: Case,
    services: Sequence[Service],
    budget: Budget,
    *,
    whole: bool = True,
    patient: bool = False,
) -> Evaluation:
    """The best plan for fixed rotations on their vessels, or the reason that there is none."""
    voyages = [Voyage.of(case, service) for service in services]
    return evaluate_voyages(case, voyages, budget, whole=whole, patient=patient)


def evaluate_voyages(
    case: Case, voyages: Sequence[Voyage], budget: Budget, *, whole: bool, patient: bool = False
) -> Evaluation:
    best = evaluate_sailings(case, deploy(voyages), budget, whole=whole, patient=patient)
    if not (case.boxes_feel_the_passage and any(voyage.variants for voyage in voyages)):
        return best
    options = [voyage.choices for voyage in voyages]
    bound = best.bound

    def attempt(choice: Sequence[Voyage]) -> None:
        nonlocal best, bound
        if budget.spent():
            bound = math.inf
            return
        try:
            trial = evaluate_sailings(case, deploy(choice), budget, whole=whole)
        except InfeasibleError:
            return
        best, bound = max(best, trial, key=lambda x: x.profit), max(bound, trial.bound)

    if math.prod(voyage.combinations for voyage in voyages) <= MOST_VARIANTS:
        for choice in product(*options):
            attempt(choice)
        return replace(best, bound=bound)
    for i, own in enumerate(options):
        for voyage in own:
            held = [sailing.voyage.choices[0] for sailing in best.sailings]
            attempt([*held[:i], voyage, *held[i + 1 :]])
    return replace(best, bound=math.inf)


def warn_of_better_passages(
    plan: Plan, case: Case, sailings: Sequence[Sailing], budget: Budget
) -> Plan:
    """Under `passages` shortest, say what the same rotations would gain under `best`."""
    if case.settings.passages == "best" or not plan.costs.canals:
        return plan
    voyages = [Voyage.of(case, sailing.voyage.service, choosing=True) for sailing in sailings]
    if not any(voyage.variants for voyage in voyages):
        return plan
    better = deploy(voyages)
    gain = sum(s.cost for s in sailings) - sum(s.cost for s in better)
    if case.boxes_feel_the_passage:
        today = evaluate_sailings(case, sailings, budget, whole=False)
        chosen = evaluate_voyages(case, voyages, budget, whole=False)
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
