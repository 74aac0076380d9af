"""Steer the prices of room towards those that give the highest bound."""

from collections import deque

import numpy as np

from linerplan.arrays import Floats
from linerplan.repositioner.sharing import Priced, Sharing

_FLOWS_KEPT, _SHRINK, _MOMENTUM, _MEMORY = 20, 0.97, 0.88, 0.7


class Steering:
    """Each step raises the price of every room that is overfull, and lowers the others'.

    A room's excess is measured against its own recent swings, so that large and small rooms move
    alike. Legs stand in for each other, so their prices must rise together, which momentum lets them.
    """

    def __init__(
        self, sharing: Sharing, prices: Floats, priced: Priced, stride: float, few_slots: float
    ) -> None:
        self._sharing, self.prices, self._last = sharing, prices, priced
        self._stride, self._least_stride, self._few_slots = stride, stride / 40, few_slots
        self._heading, self._swing = np.zeros((2, len(prices)))
        self.last_flows = deque([priced.flow], _FLOWS_KEPT)

    def step(self) -> Priced:
        excess = np.where(self.prices > 0, self._last.excess, np.maximum(self._last.excess, 0))
        self._swing = _MEMORY * self._swing + (1 - _MEMORY) * excess**2
        push = excess / (np.sqrt(self._swing) + self._few_slots)
        self._heading = _MOMENTUM * self._heading + (1 - _MOMENTUM) * push
        self.prices = np.maximum(self.prices + self._stride * self._heading, 0)
        self._stride = max(_SHRINK * self._stride, self._least_stride)
        self._last = self._sharing.at_prices(self.prices)
        self.last_flows.append(self._last.flow)
        return self._last
