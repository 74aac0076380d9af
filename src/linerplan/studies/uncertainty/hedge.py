"""The corridor model with one set of calls and ships, and a copy of the flows for each scenario."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from linerplan.arrays import Floats
from linerplan.budget import Budget
from linerplan.case.boxes import boxes_of
from linerplan.case.schema import Service
from linerplan.flow.model import Model
from linerplan.search.corridor.calls import Calls, choose_calls
from linerplan.search.corridor.exact import CorridorSearch
from linerplan.search.corridor.flows import move_boxes
from linerplan.search.corridor.ring import Ring, States
from linerplan.search.corridor.trial import Pricer, Trial
from linerplan.search.corridor.voyage import Fuel, link_calls, pay_by_mile, pay_for_ships
from linerplan.search.leader import Leader
from linerplan.search.workers import Workers
from linerplan.service.sailing import deploy
from linerplan.studies.uncertainty.futures import Outlook
from linerplan.studies.uncertainty.stress import Stress, stress_test


def _rings(ring: Ring, outlook: Outlook) -> list[Ring]:
    return [replace(ring, case=future.case(outlook.base)) for future in outlook.futures]


class HedgedTrial:
    """Each scenario may have its own best number of ships here, so this never understates."""

    def __init__(self, ring: Ring, outlook: Outlook) -> None:
        self.ring, self._outlook = ring, outlook
        self._rings, self._trials = _rings(ring, outlook), list[Trial]()

    def profit(self, states: States, budget: Budget | None = None) -> float:
        profits = []
        for i, ring in enumerate(self._rings):
            if i == len(self._trials):
                self._trials.append(Trial(ring))
            profits.append(self._trials[i].profit(states, budget))
            if profits[-1] == -math.inf or (budget and budget.spent()):
                return -math.inf
        return self._outlook.objective(np.array(profits))


class HedgedSearch(CorridorSearch):
    def __init__(self, ring: Ring, outlook: Outlook) -> None:
        self._outlook, self._whole = outlook, True
        super().__init__(ring)

    def formulate(self, model: Model) -> tuple[Calls, Fuel | None]:
        outlook = self._outlook
        calls = choose_calls(model, self.ring)
        legs = link_calls(model, self.ring, calls)
        fuel = pay_for_ships(model, self.ring, calls, legs)
        shared, blocks = np.arange(model.column_count), []
        for ring in _rings(self.ring, outlook):
            first, model.offset = model.column_count, 0.0
            pay_by_mile(model, ring, legs, move_boxes(model, ring, calls))
            blocks.append(
                (np.arange(first, model.column_count), model.offset, *self._sailing_prices(ring))
            )
            self._whole &= boxes_of(ring.case).whole
        # So far the objective adds every scenario's flows unweighted. Take it apart, and weigh it.
        unweighted, model.offset = model.profits(), 0.0
        model.earn(np.arange(model.column_count), -unweighted)
        # Rockafellar and Uryasev: the tail's mean is the most that level - E[shortfall] / tail can be.
        level = model.variables(1, outlook.risk, -np.inf, np.inf if outlook.risk else 0)
        for chance, (own, flow_offset, prices, sail_offset) in zip(
            outlook.chances, blocks, strict=True
        ):
            columns, profit = (
                np.concatenate([shared, own]),
                np.concatenate([prices, unweighted[own]]),
            )
            model.earn(columns, (1 - outlook.risk) * chance * profit)
            model.offset += (1 - outlook.risk) * chance * (flow_offset + sail_offset)
            if outlook.risk:
                row = model.constraints(1, lower=-flow_offset - sail_offset)
                model.add(row, columns, profit)
                model.add(row, model.variables(1, -outlook.risk * chance / outlook.tail))
                model.add(row, level, -1)
        return calls, fuel

    def _sailing_prices(self, ring: Ring) -> tuple[Floats, float]:
        """The shared columns' profits, and the other services' costs, at one scenario's prices."""
        alone, scratch = replace(ring, services=(ring.service,), at=0), Model()
        calls = choose_calls(scratch, alone)
        pay_for_ships(scratch, alone, calls, link_calls(scratch, alone, calls))
        others = zip(ring.others, deploy(self.ring.others), strict=True)
        return scratch.profits(), scratch.offset - sum(
            voyage.sail(mean.ships).cost for voyage, mean in others
        )

    def trial(self) -> Pricer:
        return HedgedTrial(self.ring, self._outlook)

    def in_whole_boxes(self) -> bool:
        return self._whole


class HedgedLeader(Leader):
    def __init__(self, outlook: Outlook, workers: Workers, budget: Budget) -> None:
        super().__init__(outlook.average, budget)
        self._outlook, self._workers = outlook, workers

    def judge(self, services: Sequence[Service]) -> Stress:
        return stress_test(self._outlook, services, self._workers, self.budget)

    def corridor_search(self, ring: Ring) -> CorridorSearch:
        return HedgedSearch(ring, self._outlook)

    def trial(self, ring: Ring) -> Pricer:
        return HedgedTrial(ring, self._outlook)
