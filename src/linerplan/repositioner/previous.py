"""Yesterday's orders on today's horizon, and what became of them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np

from linerplan.plan.types import tidy
from linerplan.repositioner.assemble import orders_of
from linerplan.repositioner.horizon import EmptyMoves, Horizon
from linerplan.repositioner.types import DatedPlan, Order, OrderChange

_MOST_DAYS_LATE = 14
"""A call that has moved further is taken for another."""


class Previous:
    def __init__(self, plan: DatedPlan, horizon: Horizon) -> None:
        self._plan, self._horizon = plan, horizon
        self._first = self._day(plan.start_date)
        self._end = self._first + plan.horizon_days
        self._call_now = self._same_calls()
        self._date_before = {now: plan.calls[then].date for then, now in self._call_now.items()}
        self.moves = EmptyMoves.none(horizon)
        self._lost = [order for order in plan.orders if not self._place(order)]

    @property
    def overlaps(self) -> bool:
        return self._end > 0 and self._first < self._horizon.days

    def _day(self, text: str) -> int:
        return (date.fromisoformat(text) - self._horizon.start).days

    def _same_calls(self) -> dict[int, int]:
        """Each earlier call's number now. Those of one ship and port are paired nearest first."""
        horizon, calls = self._horizon, self._horizon.calls
        visits = defaultdict(list)
        for now, (ship, place) in enumerate(zip(calls.ship, calls.place, strict=True)):
            visits[calls.names[ship], horizon.places[place]].append(now)
        pairs = sorted(
            (abs(calls.day[now] - self._day(call.date)), then, now)
            for then, call in enumerate(self._plan.calls)
            for now in visits[call.ship, call.port]
        )
        same, taken = dict[int, int](), set[int]()
        for days, then, now in pairs:
            # Beyond the earlier horizon, a call of the ship there is more likely its next.
            is_near = days <= (_MOST_DAYS_LATE if calls.day[now] < self._end else 3)
            if is_near and then not in same and now not in taken:
                same[then] = now
                taken.add(now)
        return same

    def _place(self, order: Order) -> bool:
        """Enter an order in `moves`. False if it should still stand, and has nowhere to."""
        horizon, day = self._horizon, self._day(order.date)
        is_due = 0 <= day < horizon.days
        if order.box_type not in horizon.box_types:
            return not is_due
        kind = horizon.box_types.index(order.box_type)
        at: tuple[int, ...] | None = None
        if order.ship is not None:
            at = (self._call_now[order.call],) if order.call in self._call_now else None
        elif is_due and order.action == "send":
            at = next(((link, day) for link in self._links_for(order, kind, day)), None)
        elif is_due and order.port in horizon.places:
            at = horizon.places.index(order.port), day
        if at is None:
            return not is_due
        getattr(self.moves, order.action)[kind, *at] += order.volume
        return True

    def _links_for(self, order: Order, kind: int, day: int) -> list[int]:
        """Those between its two places that take its type, the likeliest first."""
        horizon, links = self._horizon, self._horizon.links
        joining = [
            link
            for link, (a, b) in enumerate(zip(links.origin, links.destination, strict=True))
            if (horizon.places[a], horizon.places[b]) == (order.port, order.destination)
            and links.takes[kind, link]
            and day + links.days[link] < horizon.days
        ]
        return sorted(joining, key=lambda x: (links.names[x] != order.link_name, x != order.link))

    def change_costs(self, cost: float) -> EmptyMoves:
        """Orders are free to appear on the days that the previous plan did not cover."""
        horizon, blank = self._horizon, EmptyMoves.none(self._horizon)
        today = np.arange(horizon.days)
        by_day = np.where((self._first <= today) & (today < self._end), cost, 0.0)
        by_call = by_day[horizon.calls.day]
        by_call[list(self._date_before)] = cost
        return replace(
            blank,
            load=blank.load + by_call,
            discharge=blank.load + by_call,
            send=blank.send + by_day,
            lease=blank.lease + by_day,
            offhire=blank.lease + by_day,
        )

    def changes(self, moves: EmptyMoves) -> tuple[OrderChange, ...]:
        counted = vars(self.change_costs(1))
        covered = EmptyMoves(**{name: boxes * counted[name] for name, boxes in vars(moves).items()})
        found = [*self._differences(covered), *map(_dropped, self._lost)]
        return tuple(sorted(found, key=lambda change: (change.date, change.port)))

    def _differences(self, moves: EmptyMoves) -> Iterator[OrderChange]:
        before, now = (
            {replace(order, volume=0): order.volume for order in orders_of(self._horizon, x)}
            for x in (self.moves, moves)
        )
        for order in before | now:
            was = (
                order.date if order.call is None else self._date_before.get(order.call, order.date)
            )
            change = _change(order, before.get(order, 0.0), now.get(order, 0.0))
            if was != order.date:
                yield replace(change, date_before=was, reason="the call has moved")
            elif change.before != change.volume:
                yield change


def _change(order: Order, before: float, volume: float) -> OrderChange:
    return OrderChange(
        date=order.date, port=order.port, box_type=order.box_type, action=order.action, ship=order.ship,
        destination=order.destination, before=tidy(before), volume=volume,
    )  # fmt: skip


def _dropped(order: Order) -> OrderChange:
    reason = "the call is cancelled" if order.ship else "its place, link or type is gone"
    return replace(_change(order, order.volume, 0.0), reason=reason)
