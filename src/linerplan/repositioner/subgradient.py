"""The subgradient method: move the prices of room towards those that give the highest bound."""

from collections import deque

import numpy as np

from linerplan.arrays import Floats
from linerplan.repositioner.decomposition import Decomposition, Relaxation

_FLOWS_KEPT, _SHRINK, _MOMENTUM, _MEMORY = 20, 0.97, 0.88, 0.7


class Subgradient:
    """Each step raises the price of every room that is overfull, and lowers the others'.

    A room's excess is measured against its own recent swings, so that large and small rooms move
    alike. Legs stand in for each other, so their prices must rise together, which momentum lets them.
    """

    def __init__(
        self,
        by_type: Decomposition,
        prices: Floats,
        relaxation: Relaxation,
        step_size: float,
        few_slots: float,
    ) -> None:
        self._by_type, self.prices, self._last = by_type, prices, relaxation
        self._step_size = step_size
        self._least_step_size = step_size / 40
        self._few_slots = few_slots
        self._direction, self._mean_square = np.zeros((2, len(prices)))
        self.last_flows = deque([relaxation.flow], _FLOWS_KEPT)

    def step(self) -> Relaxation:
        excess = np.where(self.prices > 0, self._last.excess, np.maximum(self._last.excess, 0))
        self._mean_square = _MEMORY * self._mean_square + (1 - _MEMORY) * excess**2
        push = excess / (np.sqrt(self._mean_square) + self._few_slots)
        self._direction = _MOMENTUM * self._direction + (1 - _MOMENTUM) * push
        self.prices = np.maximum(self.prices + self._step_size * self._direction, 0)
        self._step_size = max(_SHRINK * self._step_size, self._least_step_size)
        self._last = self._by_type.at_prices(self.prices)
        self.last_flows.append(self._last.flow)
        return self._last
