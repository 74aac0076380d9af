"""Fixed services under every scenario, each planned and audited by the one evaluator."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from linerplan.arrays import Floats
from linerplan.budget import Budget
from linerplan.case.boxes import boxes_of
from linerplan.case.schema import Case, Service
from linerplan.errors import InfeasibleError
from linerplan.flow.finder import LanePath
from linerplan.flow.shortfall import timeless
from linerplan.plan.types import PROVEN_GAP, Costs, Plan, relative_gap
from linerplan.search.fixed_rotations import evaluate_services, evaluate_voyages
from linerplan.search.pace import first_plan_seconds, is_slow, scenario_seconds
from linerplan.search.timetable.choose import no_timetable
from linerplan.search.timetable.exact import MOST_PATHS, ExactTimetables
from linerplan.service.fleet import as_remembered, deploy, within_fleet
from linerplan.service.sailing import Sailing, Voyage
from linerplan.studies.uncertainty.expected import expected_plan, in_scenario
from linerplan.studies.uncertainty.futures import Future, Outlook
from linerplan.workers.pool import Workers

_MOST_IN_A_BATCH = 25
_MOST_SOLVES = 3


@dataclass(frozen=True)
class Batch:
    """Some scenarios for one worker."""

    base: Case
    futures: Sequence[Future]
    services: tuple[Service, ...]
    budget: Budget
    rounds_left: int
    """How many batches, this one included, its worker still has to share the time between."""
    known: Sequence[LanePath] = ()
    """Paths that suit the average, to start from when time is short."""


def batches(
    base: Case,
    futures: Sequence[Future],
    services: Sequence[Service],
    workers: Workers,
    budget: Budget,
    known: Sequence[LanePath] = (),
) -> list[Batch]:
    size = min(_MOST_IN_A_BATCH, math.ceil(len(futures) / workers.count))
    return [
        Batch(
            base, futures[i : i + size], tuple(services), budget.alone(),
            math.ceil((len(futures) - i) / (size * workers.count)), known,
        )
        for i in range(0, len(futures), size)
    ]  # fmt: skip


@dataclass(frozen=True)
class Stress:
    """To a search, `profit` and `bound` are those of the objective."""

    sailings: Sequence[Sailing]
    expected: Plan
    profits: Floats
    profit: float
    bound: float

    @property
    def services(self) -> tuple[Service, ...]:
        return tuple(sailing.remembered for sailing in self.sailings)

    def money(self) -> tuple[float, Costs]:
        return self.expected.revenue, self.expected.costs

    def plan(self, budget: Budget, *, exact_values: bool = True) -> Plan:
        return self.expected


def _plan_batch(batch: Batch) -> tuple[Plan, list[float], list[float]]:
    """Each scenario gets an equal part of the time, so that haste does not favour the first."""
    plans, known, base = [], batch.known, batch.base
    # Workers take turns at finishing their last plans, and then all the plans are summed up.
    whole = batch.budget.keeping_back(first_plan_seconds(base)).share(1 / batch.rounds_left)
    for done, future in enumerate(batch.futures):
        budget = whole.share(1 / (len(batch.futures) - done)).less(scenario_seconds(base))
        start = () if budget.allows(first_plan_seconds(base)) else known
        try:
            evaluation = evaluate_services(future.case(base), batch.services, budget, known=start)
        except InfeasibleError as error:
            raise error.led_by(f"In scenario {future.name}:") from None
        plan = evaluation.plan(budget, exact_values=False)
        plans.append(in_scenario(plan, future, evaluation.paths.case, base))
        known = evaluation.used_paths
    bounds = [math.inf if plan.bound is None else plan.bound for plan in plans]
    return (
        expected_plan(plans, [f.probability for f in batch.futures]),
        [plan.profit for plan in plans],
        bounds,
    )


def stress_test(
    outlook: Outlook, services: Sequence[Service], workers: Workers, budget: Budget
) -> Stress:
    """Costs are linear in prices, so the ships that suit the average suit the expected profit."""
    average = outlook.average
    voyages = [Voyage.of(average, service) for service in services]
    if average.boxes_feel_the_clock and any(np.isnan(v.fixed_spells).any() for v in voyages):
        return _with_shared_timetables(outlook, voyages, workers, budget)
    has_choice = any(voyage.variants for voyage in voyages)
    if has_choice and average.boxes_feel_the_passage:
        sailings = evaluate_voyages(average, voyages, budget, whole=False).sailings
    else:
        sailings = deploy(voyages)
    stress = _with_ships(outlook, sailings, workers, budget)
    if has_choice and (outlook.risk or average.boxes_feel_the_passage):
        stress = replace(stress, bound=math.inf)  # Other passages might suit the scenarios better.
    free = [
        i
        for i, sailing in enumerate(stress.sailings)
        if sailing.voyage.vessel and services[i].ships is None
    ]
    if not (outlook.risk and outlook.ship_prices_vary and free):
        return stress
    if is_slow(average) and budget.spent():
        return replace(stress, bound=math.inf)
    safer = _safer_ships(outlook, stress, free)
    if [s.ships for s in safer] != [s.ships for s in stress.sailings]:
        stress = _with_ships(outlook, safer, workers, budget)
    return stress if len(free) == 1 and not has_choice else replace(stress, bound=math.inf)


def _with_shared_timetables(
    outlook: Outlook, voyages: Sequence[Voyage], workers: Workers, budget: Budget
) -> Stress:
    """Berths are booked before the future is known. The timetables that suit the average come first."""
    average, stresses, refusals = outlook.average, list[Stress](), list[InfeasibleError]()
    cheapest = deploy(voyages)
    before_a_pass = budget.less(len(outlook.futures) * scenario_seconds(average))

    def attempt(sailings: Sequence[Sailing], known: Sequence[LanePath] = ()) -> None:
        try:
            stresses.append(_with_ships(outlook, sailings, workers, budget, known))
        except InfeasibleError as error:
            refusals.append(error)

    if remembered := as_remembered(average, voyages, cheapest):
        attempt(remembered)
    if not stresses:
        try:
            # All the scenarios start from these flows, so they are worth some time even when it is short.
            seconds = max(0.4 * before_a_pass.left(), first_plan_seconds(average) / 2)
            usual = evaluate_voyages(average, voyages, budget.at_most(seconds), whole=True)
        except InfeasibleError as error:
            refusals.append(error)
        else:
            attempt(usual.sailings, usual.used_paths)
    bound = _timeless_bound(outlook, voyages, budget)
    is_small = len(outlook.futures) * len(average.demand) <= MOST_PATHS
    by_mile = average.boxes_feel_the_passage and any(voyage.variants for voyage in voyages)
    exact = None
    if is_small and not by_mile and not (stresses and before_a_pass.spent()):
        exact = ExactTimetables.of(average, outlook.weighted_cases, voyages, cheapest, math.inf)
    # The program maximises the expected profit, which no risk objective exceeds. Its first solve
    # splits boxes and has a coarse line for fuel, and the next ones mend both.
    for solves in range(_MOST_SOLVES):
        best = max(stresses, key=lambda stress: stress.expected.profit, default=None)
        floor, near = (best.expected.profit, best.sailings) if best else (-math.inf, None)
        if not exact or (
            best and (before_a_pass.spent() or relative_gap(floor, bound) <= PROVEN_GAP / 2)
        ):
            break
        whole = solves > 0 and all(boxes_of(case).whole for case in outlook.cases)
        found, most = exact.solve(before_a_pass if best else budget, floor, whole=whole, near=near)
        bound = min(bound, most)
        if not found:
            break
        attempt(found)
    if not stresses:
        raise no_timetable("No one timetable serves every scenario.", bound, str(refusals[-1]))
    best = max(stresses, key=lambda stress: stress.profit)
    return replace(best, bound=max(bound, best.profit))


def _timeless_bound(outlook: Outlook, voyages: Sequence[Voyage], budget: Budget) -> float:
    """On the expected profit, with each scenario free of time and sailed as suits it."""
    total = 0.0
    for future in outlook.futures:
        if not budget.allows(first_plan_seconds(outlook.base)):
            return math.inf
        case, services = timeless(future.case(outlook.base)), [voyage.service for voyage in voyages]
        total += future.probability * evaluate_services(case, services, budget, whole=False).bound
    return total


def _with_ships(
    outlook: Outlook, sailings: Sequence[Sailing], workers: Workers, budget: Budget, known: Sequence[LanePath] = ()
) -> Stress:  # fmt: skip
    fixed = [sailing.settled for sailing in sailings]
    work = batches(outlook.base, outlook.futures, fixed, workers, budget, known)
    # A plan is not one until every scenario is done, so these run on after Ctrl-C.
    answers = [
        answer or _plan_batch(batch)
        for answer, batch in zip(workers.map(_plan_batch, work), work, strict=True)
    ]
    weights = [sum(future.probability for future in batch.futures) for batch in work]
    profits = np.concatenate([a[1] for a in answers])
    bounds = np.concatenate([a[2] for a in answers])
    plan = expected_plan([answer[0] for answer in answers], weights)
    return Stress(sailings, plan, profits, outlook.objective(profits), outlook.objective(bounds))


def _safer_ships(outlook: Outlook, stress: Stress, free: Sequence[int]) -> list[Sailing]:
    """Add, remove or move one ship while the objective gains. For one service, that is exact."""
    cases = (future.case(outlook.base) for future in outlook.futures)
    unfixed = [replace(stress.sailings[i].settled, ships=None) for i in free]
    voyages = [[Voyage.of(case, service) for service in unfixed] for case in cases]

    def costs(ships: Sequence[int]) -> Floats:
        return np.array(
            [sum(v.sail(n).cost for v, n in zip(row, ships, strict=True)) for row in voyages]
        )

    def sailings(ships: Sequence[int]) -> list[Sailing]:
        chosen = dict(zip(free, ships, strict=True))
        return [
            s.voyage.sail(chosen[i]) if i in chosen else s for i, s in enumerate(stress.sailings)
        ]

    def possible(ships: Sequence[int]) -> bool:
        if any(n < voyage.least_ships() for voyage, n in zip(voyages[0], ships, strict=True)):
            return False
        return within_fleet(outlook.average, sailings(ships))

    ships = [stress.sailings[i].ships or 0 for i in free]
    before_ships, value = stress.profits + costs(ships), stress.profit
    while True:
        places = range(-1, len(free))
        near = [
            [n + (i == up) - (i == down) for i, n in enumerate(ships)]
            for up, down in product(places, places)
        ]
        best, chosen = max(
            (outlook.objective(before_ships - costs(n)), n) for n in near if possible(n)
        )
        if best <= value + 1e-6:
            return sailings(ships)
        value, ships = best, chosen
