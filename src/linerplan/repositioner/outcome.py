"""The stocks, loads and costs that follow from a plan's moves."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from linerplan.arrays import Floats
from linerplan.plan.types import tidy
from linerplan.repositioner.horizon import EmptyMoves, Horizon
from linerplan.repositioner.types import DatedCosts


def _paid(price: Floats, boxes: Floats) -> float:
    """An infinite price stands only beside no boxes."""
    return tidy((np.where(boxes > 0, price, 0) * boxes).sum())


@dataclass(frozen=True)
class Outcome:
    horizon: Horizon
    moves: EmptyMoves

    @cached_property
    def short(self) -> Floats:
        return self.horizon.taken(self.moves.short)

    @cached_property
    def need(self) -> Floats:
        return self.horizon.taken(self.horizon.bookings.need)

    @cached_property
    def returns(self) -> Floats:
        horizon = self.horizon
        return horizon.returns + horizon.handed_back(horizon.bookings.need - self.moves.short)

    @cached_property
    def stock(self) -> Floats:
        """By [type, place, night]."""
        horizon = self.horizon
        moves = self.moves
        calls = self.horizon.calls
        links = self.horizon.links
        gain = self.returns - self.need + self.short + moves.lease - moves.offhire
        every_kind = np.arange(len(gain))[:, None]
        np.add.at(gain, (every_kind, calls.place, calls.day), moves.discharge - moves.load)
        kind, link, day = np.nonzero(moves.send)
        sent = moves.send[kind, link, day]
        np.subtract.at(gain, (kind, links.origin[link], day), sent)
        np.add.at(gain, (kind, links.destination[link], day + links.days[link]), sent)
        stock: Floats = (horizon.yards.stock[:, :, None] + np.cumsum(gain, axis=2)).round(6) + 0.0
        return stock

    @cached_property
    def aboard(self) -> Floats:
        """By [type, call], on leaving."""
        calls, gain = self.horizon.calls, self.moves.load - self.moves.discharge
        so_far = np.cumsum(gain, axis=1)
        at_start = calls.aboard - (so_far - gain)[:, calls.is_first]
        aboard: Floats = (at_start[:, calls.ship] + so_far).round(6) + 0.0
        return aboard

    @cached_property
    def costs(self) -> DatedCosts:
        horizon, moves, yards = self.horizon, self.moves, self.horizon.yards
        quay = horizon.calls.place
        below = np.maximum(horizon.safety_stock - self.stock, 0)
        above = np.maximum(self.stock - yards.max_stock[:, :, None], 0)
        return DatedCosts(
            handling=tidy(
                _paid(yards.load_cost[:, quay], moves.load)
                + _paid(yards.unload_cost[:, quay], moves.discharge)
            ),
            links=_paid(horizon.links.cost, moves.send.sum(axis=2)),
            leasing=_paid(yards.lease_cost, moves.lease.sum(axis=2)),
            offhire=_paid(yards.offhire_cost, moves.offhire.sum(axis=2)),
            storage=_paid(yards.night_cost, self.stock.sum(axis=2)),
            shortage=_paid(yards.shortage_cost, self.short.sum(axis=2)),
            safety=_paid(yards.safety_cost, below.sum(axis=2)),
            overflow=_paid(yards.overflow_cost, above.sum(axis=2)),
        )

    @property
    def cost(self) -> float:
        return tidy(sum(self.costs.lines().values()))
