"""Lower the bound, by moving the prices until the copies of the round trip agree.

At a temperature, each copy takes every round trip with some chance. Where it leaves a call by an arc
less often than the others do, it is paid more for that arc. The temperature falls as they come to
agree, and every step shrinks with it.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from linerplan.arrays import Floats
from linerplan.budget import Budget
from linerplan.case.periods import HEADWAY_HOURS
from linerplan.search.corridor.dual.cargo import FlowPlane
from linerplan.search.corridor.dual.copies import open_calls
from linerplan.search.corridor.dual.decomposition import Choices, Multipliers, PortDecomposition
from linerplan.search.corridor.dual.kernel import ALONE, WITH_TWIN, Chances

_PACE, _MOMENTUM, _LONGEST_STEP = 0.3, 0.8, 1.0
"""Of the steps towards agreement, which are in logarithms of chances."""
_COOLING, _LEAST_COOLING, _FAR_APART = 0.1, 0.05, 0.25
"""The most by which a step lowers the temperature, and the share of that once the copies are far apart."""
_FLOW_PACE, _WARMEST_FOR_FLOWS = 1.5, 1 / 400
_SPREAD_HOURS = 100  # Among the round trips that have a chance. It scales the price of an hour.


@dataclass(frozen=True)
class Temperatures:
    """Temperatures are shares of what the cargo is worth."""

    warm: float
    cold: float
    steps_when_cold: int


@dataclass
class _Stride:
    """Factors on steps, which grow while a price keeps its direction and shrink when it turns."""

    most: float
    factor: Any = 1.0
    last: Any = 0.0

    def learn(self, direction: Any) -> None:
        same = direction * self.last
        factor = self.factor * np.where(same > 0, 1.2, np.where(same < 0, 0.7, 1))
        self.factor, self.last = (
            factor.clip(0.1, self.most),
            np.where(direction, direction, self.last),
        )


class Descent:
    def __init__(self, whole: PortDecomposition, prices: Multipliers, choices: Choices) -> None:
        self._whole, self.prices, self._choices = whole, prices, choices
        self._is_open = open_calls(choices.states)
        self._arc_step, self._call_step = np.zeros_like(prices.arc), np.zeros_like(prices.call)
        self._flow_stride, self._hour_stride = _Stride(most=10), _Stride(most=100)
        self.states = choices.states / choices.states.sum(axis=1, keepdims=True).clip(1)
        """By [port, state], its chance at the last step."""
        self.ships = float(choices.ships[0])
        """The mean number that the round trips then needed."""

    def cool(self, temperatures: Temperatures, budget: Budget) -> None:
        temperature, cold = temperatures.warm, temperatures.cold
        steps_when_cold = temperatures.steps_when_cold
        while steps_when_cold and not budget.spent():
            apart = self._step(temperature)
            steps_when_cold -= temperature <= cold
            readiness = max(_LEAST_COOLING, 1 - apart / _FAR_APART)
            temperature = max(cold, temperature / (1 + _COOLING * readiness))

    def _step(self, temperature: float) -> float:
        """Return how far apart the copies were, as a share of their arcs."""
        whole, before, money = self._whole, self.prices, temperature * self._whole.scale
        chances = whole.chances(before, self._choices, temperature)
        called, sailed = chances.call.sum(axis=-1) + np.float32(1e-30), whole.mean(chances.arc)
        self.states = chances.segment.mean(axis=0)
        self.ships = float(sailed @ whole.arcs.priced(before.hour)[1]) / HEADWAY_HOURS

        arcs = self._to_agree(chances.arc / called[..., whole.arcs.tail], 2e-9)
        self._arc_step = _MOMENTUM * self._arc_step + _PACE * money * arcs
        kinds = self._to_agree(chances.call / called[..., None], 1e-6) * self._is_open
        self._call_step = _MOMENTUM * self._call_step + _PACE * money * kinds
        after = Multipliers(
            arc=before.arc + self._arc_step,
            call=before.call + self._call_step,
            origin_part=self._split_rides(chances, money),
            hour=self._price_hours(money),
            plane=self._price_flows(chances, whole.mean(called), temperature),
        )
        gains = (after.plane.ride_worth - before.plane.ride_worth) * after.parts * chances.ride
        self.prices = replace(after, call=after.call + self._shared_out(gains, chances))
        return float(whole.mean(abs(chances.arc - sailed)).sum() / max(sailed.sum(), 1e-9))

    def _to_agree(self, chances: Any, least: float) -> Any:
        """By copy, the step in the logarithm of each chance towards their geometric mean."""
        logs = np.log(np.maximum(chances, least))
        step = (self._whole.mean(logs) - logs).clip(-_LONGEST_STEP, _LONGEST_STEP)
        return step - self._whole.mean(step)

    def _split_rides(self, chances: Chances, money: float) -> Floats:
        """The end that has a ride in time less often gets more of its worth."""
        lag = np.log((chances.ride[1] + 1e-9) / (chances.ride[0] + 1e-9)).clip(-2, 2)
        step = _PACE * money * lag / (1 / self._whole.ride_share).sum(axis=0)
        part = self.prices.origin_part + step / np.maximum(self.prices.plane.ride_worth, 1e-9)
        return np.asarray(part.clip(0, 1))

    def _price_hours(self, money: float) -> float:
        """Above the usual while the most ships are too few, and below it while the fewest are too many."""
        now, usual = self.prices.hour, self._whole.usual_hour_price
        step = self._hour_stride.factor * money / _SPREAD_HOURS
        at_fewest, at_most = (
            now + step * np.clip(5 * (self.ships - ships), -1, 1) for ships in self._choices.ships
        )
        price = max(0.0, float(at_most if at_most > usual else min(at_fewest, usual)))
        self._hour_stride.learn(np.sign(price - now))
        return price

    def _price_flows(self, chances: Chances, called: Floats, temperature: float) -> FlowPlane:
        whole, last = self._whole, self.prices.plane
        step = _FLOW_PACE * min(temperature, _WARMEST_FOR_FLOWS) * whole.scale / whole.boxes
        step = step * self._flow_stride.factor
        plane = whole.flows.near(
            last, step, chances.ride.mean(axis=0, dtype=float), called.astype(float)
        )
        moved = plane.prices - last.prices
        self._flow_stride.learn(np.sign(moved) * (abs(moved) > step / 20))
        return FlowPlane.mean(last, plane)

    def _shared_out(self, gains: Floats, chances: Chances) -> Floats:
        """Prices of calls that pass what each copy has gained at its own port on to all the copies.

        Otherwise a small change in the worth of its cargo would swing it from calling to skipping.
        """
        whole, size = self._whole, len(self._is_open)
        slot = np.arange(size)
        port, change = np.minimum(slot, size - slot), np.zeros_like(self.prices.call)
        for i, side in enumerate(whole.sides):
            gain, own = np.zeros((size, 2)), chances.call[i, port, slot] + 1e-30
            np.add.at(gain, (side.ride_slot, side.ride_kind), gains[i])
            gain[:, WITH_TWIN] /= own.sum(axis=1)
            gain[:, ALONE] = gain[:, WITH_TWIN] + gain[:, ALONE] / own[:, ALONE]
            change[i, port, slot] = -gain * self._is_open / whole.share[i, port, None]
        return np.asarray(change - whole.mean(change))
