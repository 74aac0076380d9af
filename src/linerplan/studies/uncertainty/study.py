"""Plan for all scenarios at once, and say what that is worth."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from linerplan.budget import Budget
from linerplan.case.schema import Service
from linerplan.errors import InfeasibleError, NoPlanYetError, refuse
from linerplan.plan.types import PROVEN_GAP, Check, Plan, Scenario, Uncertainty, relative_gap, tidy
from linerplan.search.fixed_rotations import evaluate_services, warn_of_better_passages
from linerplan.search.incumbent import Incumbent
from linerplan.search.pace import first_plan_seconds
from linerplan.search.solve import Method, as_sailed, search
from linerplan.search.vessels import assignment_count, assignments
from linerplan.service.rotation import rotation_text
from linerplan.studies.uncertainty.futures import Outlook, draw_futures
from linerplan.studies.uncertainty.hedge import HedgedIncumbent
from linerplan.studies.uncertainty.stress import Batch, Stress, batches, stress_test
from linerplan.workers.pool import Workers

_LEAST_FRESH_DRAWS = 200
_MOST_LANE_COPIES = 400_000  # Lanes times scenarios, beyond which the exact model outgrows memory.


@dataclass(frozen=True)
class Study:
    outlook: Outlook
    workers: Workers
    method: Method

    def plan(self, services: Sequence[Service], budget: Budget, start: Sequence[Service]) -> Plan:
        outlook, services = self.outlook, tuple(services)
        incumbent = HedgedIncumbent(outlook, self.workers, budget)
        if any(service.corridor for service in services):
            self._check_size()
        elif assignment_count(outlook.base, services) == 1:
            # Nothing is chosen, so any draws are fresh already.
            try:
                stress = incumbent.judge(next(assignments(outlook.base, services)))
            except InfeasibleError as error:
                if budget.spent() and not error.is_proven:
                    raise budget.no_plan() from None
                raise
            check = None if outlook.seed is None else _interval(stress.profits.tolist())
            return _amended(self._summed_up(stress, stress.bound), check=check)
        average = self._for_the_average(services, budget.share(0.2).quiet())
        began = budget.elapsed()
        naive = self._tested(average, budget) if average else None
        one_pass = budget.elapsed() - began
        if naive:
            incumbent.best = self._with_ships_free(naive, services, incumbent)
        if start:
            incumbent.offer(start)
        # The winner needs a pass over the scenarios too, and the comparisons come after it.
        incumbent.budget = budget.less(one_pass).share(0.8)
        bound, chosen = self._search(incumbent, services), incumbent.best
        assert isinstance(chosen, Stress)
        plan = _amended(
            self._summed_up(chosen, bound),
            average_plan="; ".join(rotation_text(s.rotation) for s in average) if average else None,
            average_plan_profit=naive.expected.profit if naive else None,
            gain_over_average=tidy(chosen.profit - naive.profit) if naive else None,
            check=None if outlook.seed is None else self._check(chosen, budget.share(0.5)),
        )
        hindsight = self._with_hindsight(services, chosen, budget)
        perfect = float(outlook.chances @ [profit for profit, _ in hindsight])
        pairs = zip(plan.scenarios or (), hindsight, strict=True)
        return _amended(
            replace(
                plan, scenarios=tuple(replace(s, best_profit=tidy(best)) for s, (best, _) in pairs)
            ),
            perfect_information=tidy(perfect),
            value_of_perfect_information=tidy(max(0, perfect - plan.profit)),
            perfect_information_proven=all(proven for _, proven in hindsight),
        )

    def _check_size(self) -> None:
        base, count = self.outlook.base, len(self.outlook.futures)
        if count > (most := _MOST_LANE_COPIES // (len(base.demand) + 3 * len(base.ports))):
            fault = f"{count:,} scenarios are too many to choose this case's calls for"
            raise refuse(fault, f"Solve with at most {most:,}, then evaluate the plan on them all.")

    def _with_ships_free(
        self, naive: Stress, services: tuple[Service, ...], incumbent: HedgedIncumbent
    ) -> Stress:
        """The plan for the average as a candidate like any other."""
        settled = as_sailed(services, naive.expected)
        if self.outlook.risk and self.outlook.ship_prices_vary:
            return incumbent.judge(settled)
        pairs, case = zip(naive.sailings, settled, strict=True), self.outlook.average
        # Its bound holds only for its own timetable and passages, and others may suit the scenarios.
        by_mile = case.boxes_feel_the_passage and case.settings.passages == "best"
        return replace(
            naive,
            bound=math.inf if case.boxes_feel_the_clock or by_mile else naive.bound,
            sailings=[replace(s, voyage=replace(s.voyage, service=free)) for s, free in pairs],
        )

    def _for_the_average(
        self, services: tuple[Service, ...], budget: Budget
    ) -> tuple[Service, ...] | None:
        incumbent = Incumbent(self.outlook.average, budget)
        try:
            search(incumbent, services)
        except (InfeasibleError, NoPlanYetError):
            return None
        assert incumbent.best
        return tuple(sailing.settled for sailing in incumbent.best.sailings)

    def _tested(self, fixed: tuple[Service, ...], budget: Budget) -> Stress | None:
        """How the services fare, if they can serve every scenario."""
        try:
            return stress_test(self.outlook, fixed, self.workers, budget.quiet())
        except InfeasibleError:
            return None

    def _search(self, incumbent: HedgedIncumbent, services: tuple[Service, ...]) -> float:
        outlook = self.outlook
        if incumbent.best and incumbent.budget.spent():
            return math.inf
        try:
            bound = search(incumbent, services, self.method)
        except NoPlanYetError:
            if not incumbent.best:
                raise
            return math.inf
        except InfeasibleError:
            if not any(service.corridor for service in services):
                raise
            for future in outlook.futures:
                try:
                    search(
                        Incumbent(future.case(outlook.base), self.workers.budget.quiet()), services
                    )
                except InfeasibleError as error:
                    raise error.led_by(f"In scenario {future.name}:") from None
            raise InfeasibleError(
                "Each scenario has a plan, but no one choice of calls and vessels serves them all."
            ) from None
        # Under risk, the ships of several services are only improved one at a time, and their
        # passages are those that suit the average.
        loose = len(services) > 1 and any(s.ships is None and not s.corridor for s in services)
        if outlook.risk and len(services) > 1 and outlook.base.settings.passages == "best":
            return math.inf
        return math.inf if loose and outlook.risk and outlook.ship_prices_vary else bound

    def _summed_up(self, chosen: Stress, bound: float) -> Plan:
        outlook, profits = self.outlook, chosen.profits
        proof = replace(chosen.expected, profit=tidy(chosen.profit)).with_bound(bound)
        facts = Uncertainty(
            risk=outlook.risk,
            tail=outlook.tail,
            objective=proof.profit,
            objective_bound=proof.bound,
            tail_mean=tidy(outlook.tail_mean(profits)),
            deviation=tidy(math.sqrt(outlook.chances @ (profits - chosen.expected.profit) ** 2)),
            worst=float(profits.min()),
            best=float(profits.max()),
        )
        scenarios = tuple(
            Scenario(scenario=future.name, probability=future.probability, profit=profit)
            for future, profit in zip(outlook.futures, profits.tolist(), strict=True)
        )
        profit = chosen.expected.profit
        on_profit = None if outlook.risk or proof.bound is None else max(proof.bound, profit)
        plan = replace(
            proof, profit=profit, bound=on_profit, scenarios=scenarios, uncertainty=facts
        )
        return warn_of_better_passages(plan, outlook.average, chosen.sailings, self.workers.budget)

    def _check(self, chosen: Stress, budget: Budget) -> Check:
        outlook = self.outlook
        fresh = draw_futures(
            outlook.base, max(_LEAST_FRESH_DRAWS, len(outlook.futures)), outlook.seed or 0, 1
        )
        fixed = [sailing.settled for sailing in chosen.sailings]
        answers = self.workers.map(
            _profits, batches(outlook.base, fresh, fixed, self.workers, budget)
        )
        return _interval([profit for answer in answers for profit in answer or ()])

    def _with_hindsight(
        self, services: tuple[Service, ...], chosen: Stress, budget: Budget
    ) -> list[tuple[float, bool]]:
        """Each scenario's own best profit, and whether that is proven. It is never below the plan's."""
        work = batches(self.outlook.base, self.outlook.futures, services, self.workers, budget)
        answers = self.workers.map(_best_profits, work, partial(budget.report, chosen.profit))
        found = [
            pair
            for batch, answer in zip(work, answers, strict=True)
            for pair in answer or [(-math.inf, math.inf)] * len(batch.futures)
        ]
        best = np.maximum([profit for profit, _ in found], chosen.profits).tolist()
        return [
            (profit, relative_gap(profit, bound) <= PROVEN_GAP)
            for profit, (_, bound) in zip(best, found, strict=True)
        ]


def _amended(plan: Plan, **facts: Any) -> Plan:
    assert plan.uncertainty
    return replace(plan, uncertainty=replace(plan.uncertainty, **facts))


def _profits(batch: Batch) -> list[float]:
    """Of as many draws as there is time for; minus infinity where there is no plan."""
    profits = []
    for future in batch.futures:
        if not batch.budget.allows(2 * first_plan_seconds(batch.base)):  # It is not hurried.
            break
        try:
            profits.append(
                evaluate_services(future.case(batch.base), batch.services, Budget()).profit
            )
        except InfeasibleError:
            profits.append(-math.inf)
    return profits


def _best_profits(batch: Batch) -> list[tuple[float, float]]:
    found = []
    for i, future in enumerate(batch.futures):
        profit, bound = -math.inf, math.inf
        if batch.budget.allows(first_plan_seconds(batch.base)):
            incumbent = Incumbent(
                future.case(batch.base), batch.budget.share(1 / min(4, len(batch.futures) - i))
            )
            with suppress(InfeasibleError, NoPlanYetError):
                bound, profit = search(incumbent, batch.services), incumbent.profit
        found.append((profit, bound))
    return found


def _interval(profits: Sequence[float]) -> Check:
    from scipy.special import stdtrit

    feasible = np.array([profit for profit in profits if profit > -math.inf])
    count, missing = len(feasible), len(profits) - len(feasible)
    if count < 2:
        return Check(draws=len(profits), infeasible=missing, mean=None, low=None, high=None)
    mean, reach = (
        feasible.mean(),
        stdtrit(count - 1, 0.975) * feasible.std(ddof=1) / math.sqrt(count),
    )
    return Check(
        draws=len(profits),
        infeasible=missing,
        mean=tidy(mean),
        low=tidy(mean - reach),
        high=tidy(mean + reach),
    )
