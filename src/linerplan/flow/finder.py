"""Find the cargo paths that are worth adding to a flow model, at its present prices."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from linerplan.arrays import Bools, Floats, Ints
from linerplan.budget import Budget
from linerplan.case.boxes import boxes_of
from linerplan.case.periods import GRACE_HOURS
from linerplan.case.schema import Case
from linerplan.flow.constraints import lane_margins, partner_slots
from linerplan.flow.prices import guess_slot_prices
from linerplan.flow.transit import TimedRoutes, Wanted
from linerplan.service.clock import Clock
from linerplan.service.network import CheapestPaths, Path, flatten

LanePath = tuple[int, Path]
"""A row of demand, and a path for it."""
_WORTHWHILE = 1e-5
_MANY_LANES, _MANY_SERVICES = 500, 8


@dataclass(frozen=True)
class Prices:
    slot: Floats
    """By [pool, leg]."""
    plug: Floats
    """By leg, as is `tonne`."""
    tonne: Floats
    lift: Floats
    """By call."""

    @classmethod
    def of_slots(cls, slot: Floats, pools: int) -> "Prices":
        """One price a leg for all pools, and none for anything else."""
        free = np.zeros(len(slot))
        return cls(np.tile(slot, (pools, 1)), free, free, free)


class PathFinder:
    def __init__(self, case: Case, clock: Clock, nudge: float = 0.0) -> None:
        """`nudge` is a charge for each box on each leg."""
        self.case, self.clock, self.network, self.boxes = case, clock, clock.network, boxes_of(case)
        fares = self.network.fares(laden=True)
        self._riding = nudge + case.settings.laden_cost_per_mile * self.network.miles
        self._riding += np.nan_to_num(fares, posinf=0)
        capped = case.settings.max_transshipments is not None
        self._limited: Bools = np.isfinite(self.boxes.limit_hours) | capped
        self.is_limited = bool(self._limited.any())
        self._routes: dict[int, tuple[bytes, CheapestPaths]] = {}
        """By pool, the last prices and their paths. They are often asked for again."""

    @cached_property
    def _takes_cargo(self) -> list[Bools]:
        """By pool, the calls of all ships and of the links that take its laden boxes."""
        return [self.network.takes_cargo(pool.box_type) for pool in self.boxes.pools]

    @cached_property
    def _usable(self) -> list[Bools]:
        """By pool, the calls of the ships and links that are open to it."""
        slots = (partner_slots(self.case, self.network, x.carrier) for x in self.boxes.pools)
        return [(room > 0) & takes for room, takes in zip(slots, self._takes_cargo, strict=True)]

    @cached_property
    def timed(self) -> list[TimedRoutes]:
        """By pool. Those with the same ships and hubs could share one, but seldom are there many."""
        most = self.case.settings.max_transshipments
        return [
            TimedRoutes(self.clock, pool.transship_cost, usable, most)
            for pool, usable in zip(self.boxes.pools, self._usable, strict=True)
        ]

    def routes(self, pool: int, prices: Prices) -> CheapestPaths:
        """The cheapest paths for the lightest boxes of a pool, however long they take."""
        mine = self.boxes.pools[pool]
        leg_price = self._riding + mine.slots * prices.slot[pool]
        leg_price += mine.reefer * prices.plug + mine.weight * prices.tonne
        key, last = leg_price.tobytes() + prices.lift.tobytes(), self._routes.get(pool)
        if last and last[0] == key:
            return last[1]
        routes = CheapestPaths(
            self.network, leg_price, mine.transship_cost, self._usable[pool], prices.lift
        )
        self._routes[pool] = key, routes
        return routes

    def fastest_hours(self) -> Floats:
        """By lane; infinite where no path joins its ports."""
        boxes = self.boxes
        by_pool = [timed.fastest_hours(boxes.origin, boxes.destination) for timed in self.timed]
        hours: Floats = np.array(by_pool)[boxes.pool, np.arange(len(boxes.pool))]
        return hours

    @cached_property
    def _possible(self) -> Bools:
        """The lanes with cargo, less those that no path can serve in time."""
        possible: Bools = self.boxes.volume > 0
        if self.is_limited:
            possible &= self.fastest_hours() <= np.minimum(
                self.boxes.limit_hours + GRACE_HOURS, 1e300
            )
        return possible

    def in_time(self, paths: Sequence[LanePath]) -> list[LanePath]:
        hours = self.clock.path_hours(*flatten([path for _, path in paths]), len(paths))
        limits = self.boxes.limit_hours[[lane for lane, _ in paths]] + GRACE_HOURS
        return [path for path, late in zip(paths, hours > limits, strict=True) if not late]

    def first_paths(self, rates: Floats, budget: Budget) -> list[LanePath]:
        boxes, network, pools = self.boxes, self.network, len(self.boxes.pools)
        if len(boxes.volume) < _MANY_LANES or len(network.capacity) < _MANY_SERVICES:
            free, worth = (
                Prices.of_slots(np.zeros(len(network)), pools),
                np.full(len(rates), np.inf),
            )
            return self.best_paths(free, worth, len(rates))
        margin = lane_margins(boxes, rates)
        worth = np.where(boxes.required, np.inf, margin + 0.01 * abs(margin))
        guesses = guess_slot_prices(
            boxes, network, margin, self._riding, self._possible, self._takes_cargo, budget
        )
        return [
            path
            for slot in guesses[-1 if self.is_limited else 0 :]
            for path in self.best_paths(Prices.of_slots(slot, pools), worth, len(rates))
        ]

    def best_paths(self, prices: Prices, worth: Floats, most: int | None = None) -> list[LanePath]:
        """The cheapest path of each lane where that costs less than a box is worth.

        With `most`, the search may miss some, and gives only so many of each pool: those that
        promise the greatest gain.
        """
        return [
            found
            for k in range(len(self.boxes.pools))
            for found in self._best(k, prices, worth, most)
        ]

    def path_prices(self, paths: Sequence[LanePath], prices: Prices) -> Floats:
        boxes, (path, board, leave) = self.boxes, flatten([path for _, path in paths])
        pool = boxes.pool[[lane for lane, _ in paths]][path]
        rides = np.array(
            [self.routes(k, prices).ride_price(board, leave) for k in range(len(boxes.pools))]
        )
        heavier = boxes.heavier[[lane for lane, _ in paths]][path]
        rides += heavier * self.network.along(prices.tonne, board, leave)
        changes = np.diff(path, prepend=-1) == 0
        lifts = np.where(changes, boxes.table("transship_cost")[pool, self.network.port[board]], 0)
        return np.bincount(path, rides[pool, np.arange(len(path))] + lifts, len(paths)).astype(
            float
        )

    def _best(self, pool: int, prices: Prices, worth: Floats, most: int | None) -> list[LanePath]:
        boxes, routes, worth = self.boxes, self.routes(pool, prices), worth - _WORTHWHILE
        price = routes.price(boxes.origin, boxes.destination).copy()
        hopeful = (price < worth) & (boxes.pool == pool) & self._possible
        # A lane with a limit, or with heavier boxes where weight has a price, needs a path of its own.
        is_special = self._limited | ((boxes.heavier > 0) & prices.tonne.any())
        if len(limited := np.flatnonzero(hopeful & is_special)):
            wanted = Wanted(
                boxes.origin[limited], boxes.destination[limited], boxes.limit_hours[limited],
                boxes.heavier[limited], worth[limited],
            )  # fmt: skip
            price[limited], found = self.timed[pool].cheapest(
                routes, prices.tonne, wanted, exact=most is None
            )
        lanes: Ints = np.flatnonzero(hopeful & (price < worth))
        if most and most < len(lanes):
            lanes = lanes[np.argsort((price[lanes] - worth[lanes]) * boxes.volume[lanes])[:most]]
        free, timed = lanes[~is_special[lanes]], lanes[is_special[lanes]]
        paths = routes.paths(boxes.origin[free], boxes.destination[free])
        paths += found.paths(np.searchsorted(limited, timed)) if len(timed) else []
        return list(zip([*free.tolist(), *timed.tolist()], paths, strict=True))
