"""Carry out a dated plan's orders one by one, with no solver, and hold the plan to what happens."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from linerplan.arrays import Floats
from linerplan.errors import AuditError
from linerplan.repositioner.horizon import Horizon
from linerplan.repositioner.types import DatedPlan, Order

_SLACK = 1e-3
Faults = Iterator[str]


def audit(plan: DatedPlan, horizon: Horizon, short: Floats) -> None:
    """`short` is by booking, which the plan does not show. Raises `AuditError`."""
    if fault := next(_Replay(plan, horizon).faults(short), None):
        raise AuditError(f"The plan failed its audit: {fault}. Please report this, with the case.")


class _Replay:
    def __init__(self, plan: DatedPlan, horizon: Horizon) -> None:
        self.plan, self.horizon = plan, horizon
        self.kind = {name: i for i, name in enumerate(horizon.box_types)}
        self.place = {name: i for i, name in enumerate(horizon.places)}
        self.day = {name: i for i, name in enumerate(horizon.dates)}
        self.gain = horizon.returns.copy()
        self.loaded = np.zeros((len(horizon.box_types), len(horizon.calls.ship)))
        self.costs: defaultdict[str, float] = defaultdict(float)
        self.in_week: defaultdict[tuple[object, ...], float] = defaultdict(float)

    def faults(self, short: Floats) -> Faults:
        for order in self.plan.orders:
            if not self._carry_out(order):
                yield f"{order} cannot be carried out"
        yield from self._ships()
        yield from self._yards(short)
        for line, amount in self.plan.costs.lines().items():
            if not math.isclose(amount, self.costs[line], rel_tol=1e-6, abs_tol=0.01):
                yield f"{line} is given as {amount}, but comes to {self.costs[line]}"
        if not math.isclose(self.plan.cost, sum(self.costs.values()), rel_tol=1e-6, abs_tol=0.01):
            yield "the costs do not add up"
        if self.plan.bound > self.plan.cost:
            yield "the bound is above the cost"

    def _carry_out(self, order: Order) -> bool:
        horizon, yards, boxes = self.horizon, self.horizon.yards, order.volume
        kind, place = self.kind[order.box_type], self.place[order.port]
        day = self.day[order.date] if order.call is None else int(horizon.calls.day[order.call])
        if boxes <= 0 or (horizon.is_whole and boxes % 1):
            return False
        self.gain[kind, place, day] += boxes if order.action in ("discharge", "lease") else -boxes
        if order.action == "lease":
            self.costs["leasing"] += boxes * yards.lease_cost[kind, place]
            self.in_week[kind, place, day // 7] += boxes
            is_few = self.in_week[kind, place, day // 7] <= yards.max_lease[kind, place] + _SLACK
            return bool(is_few and day >= yards.lease_days[kind, place])
        if order.action == "offhire":
            self.costs["offhire"] += boxes * yards.offhire_cost[kind, place]
            return True
        if order.action == "send":
            return self._send(order, kind, place, day)
        calls, call, is_load = horizon.calls, order.call or 0, order.action == "load"
        self.costs["handling"] += (
            boxes * (yards.load_cost if is_load else yards.unload_cost)[kind, place]
        )
        self.loaded[kind, call] += boxes if is_load else -boxes
        called = calls.names[calls.ship[call]], calls.place[call], calls.dates[call]
        return called == (order.ship, place, order.date)

    def _send(self, order: Order, kind: int, place: int, day: int) -> bool:
        horizon, links, link = self.horizon, self.horizon.links, order.link or 0
        end, arrival = links.destination[link], day + links.days[link]
        joins_them = links.origin[link] == place and horizon.places[end] == order.destination
        if not (joins_them and arrival < horizon.days and links.takes[kind, link]):
            return False
        self.gain[kind, end, arrival] += order.volume
        self.costs["links"] += order.volume * links.cost[link]
        week = links.holder[link], day // 7
        self.in_week[week] += order.volume * horizon.slots[kind]
        return bool(self.in_week[week] <= links.capacity[link] + _SLACK)

    def _ships(self) -> Faults:
        calls = self.horizon.calls
        aboard = calls.aboard.copy()
        for call, (ship, shown) in enumerate(zip(calls.ship, self.plan.calls, strict=True)):
            aboard[:, ship] += self.loaded[:, call]
            boxes = aboard[:, ship]
            if boxes.min() < -_SLACK or boxes @ self.horizon.slots > calls.room[call] + _SLACK:
                yield f"{shown.ship} cannot leave {shown.port} on {shown.date} with {boxes} aboard"
            if np.abs(boxes - shown.aboard).max() > _SLACK:
                yield f"{shown} has {boxes} aboard"

    def _yards(self, short: Floats) -> Faults:
        horizon, yards, need = self.horizon, self.horizon.yards, self.horizon.bookings.need
        if (short < 0).any() or (short > need + _SLACK).any():
            yield "a booking is short of more than it needs"
        gain = self.gain + horizon.handed_back(need - short) - horizon.taken(need - short)
        stock, missing = yards.stock[:, :, None] + np.cumsum(gain, axis=2), horizon.taken(short)
        if len(self.plan.stocks) != stock.size:
            yield "a day's stock is missing"
        for row in self.plan.stocks:
            at = self.kind[row.box_type], self.place[row.port], self.day[row.date]
            boxes = stock[at]
            if row.stock < 0 or abs(row.stock - boxes) + abs(row.short - missing[at]) > _SLACK:
                yield f"{row} has {boxes} boxes, and is {missing[at]} short"
            self.costs["storage"] += boxes * yards.night_cost[at[:2]]
            self.costs["shortage"] += row.short * yards.shortage_cost[at[:2]]
            self.costs["safety"] += (
                max(0, horizon.safety_stock[at] - boxes) * yards.safety_cost[at[:2]]
            )
            self.costs["overflow"] += (
                max(0, boxes - yards.max_stock[at[:2]]) * yards.overflow_cost[at[:2]]
            )
