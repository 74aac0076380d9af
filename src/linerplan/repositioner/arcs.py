"""The plan as a network in time. Boxes flow along arcs, and only room is shared between types.

A node is a place on a day, a ship at a call, or a week's leases at a place, for one type of box.
"""

from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import ArrayLike

from linerplan.arrays import Floats, Ints
from linerplan.repositioner.horizon import EmptyMoves, Horizon

OUTSIDE = NONE = -1
_FREE_MOVE, _FREE_NIGHT = 1e-4, 1e-7
"""What is charged where the case charges nothing, so that no box is moved for no reason or leased early."""


@dataclass(frozen=True)
class Arcs:
    tail: Ints
    head: Ints
    cost: Floats
    upper: Floats
    kind: Ints
    room: Ints
    """The leg, or the link's week, whose slots it takes."""
    decision: Ints
    """Its place among all the entries of `EmptyMoves`, laid end to end."""

    def __getitem__(self, which: ArrayLike) -> "Arcs":
        return Arcs(*(getattr(self, f.name)[which] for f in fields(self)))

    @classmethod
    def joined(cls, parts: list["Arcs"]) -> "Arcs":
        return cls(*(np.concatenate([getattr(x, f.name) for x in parts]) for f in fields(cls)))


@dataclass(frozen=True)
class TimeSpaceNetwork:
    horizon: Horizon
    supply: Floats
    """By node. What flows out of one, less what flows in, is its supply."""
    room: Floats
    arcs: Arcs
    fixed_cost: float

    def cost(self, flow: Floats) -> float:
        return float(self.arcs.cost @ flow) + self.fixed_cost

    def moves(self, flow: Floats) -> EmptyMoves:
        blanks = vars(EmptyMoves.none(self.horizon))
        decided = self.arcs.decision != NONE
        sizes = [blank.size for blank in blanks.values()]
        totals = np.bincount(self.arcs.decision[decided], flow[decided], sum(sizes)).astype(float)
        parts = np.split(totals, np.cumsum(sizes)[:-1])
        return EmptyMoves(
            *(x.reshape(blank.shape) for x, blank in zip(parts, blanks.values(), strict=True))
        )

    def keeping(
        self, before: EmptyMoves, change_cost: EmptyMoves, flow: Floats
    ) -> tuple["TimeSpaceNetwork", Floats]:
        """A network in which each box that differs from `before` costs extra, and this flow on it."""
        arcs = self.arcs
        was, extra = (np.append(_end_to_end(x), 0)[arcs.decision] for x in (before, change_cost))
        kept = np.minimum(np.floor(was) if self.horizon.is_whole else was, arcs.upper)
        more = replace(arcs, cost=arcs.cost + extra, upper=arcs.upper - kept)
        same = replace(arcs, cost=arcs.cost - extra, upper=kept)[kept > 0]
        fixed_cost, within = self.fixed_cost + float(extra @ kept), np.minimum(flow, kept)
        network = replace(self, arcs=Arcs.joined([more, same]), fixed_cost=fixed_cost)
        return network, np.concatenate([flow - within, within[kept > 0]])


def _end_to_end(moves: EmptyMoves) -> Floats:
    return np.concatenate([part.ravel() for part in vars(moves).values()])


class _Builder:
    def __init__(self, horizon: Horizon) -> None:
        self.horizon = horizon
        self.supplies: list[Floats] = []
        self.rooms: list[Floats] = []
        self.parts: list[Arcs] = []
        self.decisions: dict[str, Ints] = {}
        numbered: list[Floats] = []
        for name, blank in vars(EmptyMoves.none(horizon)).items():
            self.decisions[name] = _numbered(numbered, blank)
        self.kind = np.arange(len(horizon.box_types))[:, None, None]

    def nodes(self, supply: Floats) -> Ints:
        return _numbered(self.supplies, supply)

    def room(self, slots: Floats) -> Ints:
        numbers, is_limited = np.full(slots.shape, NONE), np.isfinite(slots)
        numbers[is_limited] = _numbered(self.rooms, slots[is_limited])
        return numbers

    def add(
        self, tail: ArrayLike, head: ArrayLike, cost: ArrayLike, kind: ArrayLike, *,
        upper: ArrayLike = np.inf, room: ArrayLike = NONE, decision: ArrayLike = NONE,
    ) -> None:  # fmt: skip
        """The arguments broadcast. An arc that could carry nothing is left out."""
        given = np.broadcast_arrays(tail, head, cost, upper, kind, room, decision)
        arcs = Arcs(*(x.ravel() for x in given))
        self.parts.append(arcs[np.isfinite(arcs.cost) & (arcs.upper > 0)])


def _numbered(blocks: list[Floats], block: Floats) -> Ints:
    first = sum(x.size for x in blocks)
    blocks.append(block.ravel())
    return first + np.arange(block.size).reshape(block.shape)


def _charged(cost: Floats) -> Floats:
    return np.maximum(cost, _FREE_MOVE)


def build_network(horizon: Horizon) -> TimeSpaceNetwork:
    builder, need = _Builder(horizon), horizon.bookings.need
    supply = horizon.returns + horizon.handed_back(need) - horizon.taken(need)
    supply[:, :, 0] += horizon.yards.stock
    places = builder.nodes(supply)
    _keep_overnight(builder, places)
    _fall_short(builder, places)
    _ride_ships(builder, places)
    _ride_links(builder, places)
    _lease_and_offhire(builder, places)
    return TimeSpaceNetwork(
        horizon,
        supply=np.concatenate(builder.supplies),
        room=np.concatenate(builder.rooms),
        arcs=Arcs.joined(builder.parts),
        fixed_cost=float((horizon.yards.safety_cost[:, :, None] * horizon.safety_stock).sum()),
    )


def _keep_overnight(builder: _Builder, places: Ints) -> None:
    """A stock is three layers, parted at its safety and maximum levels. Each is dearer than the last."""
    horizon, yards = builder.horizon, builder.horizon.yards
    tomorrow = np.where(np.arange(horizon.days) + 1 < horizon.days, places + 1, OUTSIDE)
    night, reward, overflow, most = (
        x[:, :, None]
        for x in (
            np.maximum(yards.night_cost, _FREE_NIGHT),
            yards.safety_cost,
            yards.overflow_cost,
            yards.max_stock,
        )
    )
    safety = horizon.safety_stock
    # With a level between two whole boxes, the box that straddles it is a layer of its own.
    steps = (np.floor, np.ceil) if horizon.is_whole else (np.positive,)
    levels = [step(level) + np.zeros(horizon.shape) for level in (safety, most) for step in steps]
    bottom = np.zeros(horizon.shape)
    for top in (*np.sort(levels, axis=0), np.full(horizon.shape, np.inf)):
        with np.errstate(invalid="ignore"):  # There is no layer above an infinite level.
            below = np.clip(safety - bottom, 0, 1) if horizon.is_whole else bottom < safety
            above = np.clip(bottom + 1 - most, 0, 1) if horizon.is_whole else bottom >= most
            cost = night - reward * below + overflow * above
            builder.add(places, tomorrow, cost, builder.kind, upper=top - bottom)
        bottom = top


def _fall_short(builder: _Builder, places: Ints) -> None:
    """Every booking is counted as served, and a box that is short undoes that."""
    bookings = builder.horizon.bookings
    back = places[bookings.kind, bookings.back_place, bookings.back_day]
    builder.add(
        np.where(bookings.back_place >= 0, back, OUTSIDE),
        places[bookings.kind, bookings.place, bookings.day],
        _charged(builder.horizon.yards.shortage_cost[bookings.kind, bookings.place]),
        bookings.kind,
        upper=bookings.need,
        decision=builder.decisions["short"],
    )


def _ride_ships(builder: _Builder, places: Ints) -> None:
    calls, yards, kind = builder.horizon.calls, builder.horizon.yards, builder.kind[:, 0]
    ships = builder.nodes(calls.aboard[:, calls.ship] * calls.is_first)
    quay = places[:, calls.place, calls.day]
    onward = np.where(calls.is_last, OUTSIDE, ships + 1)
    most = builder.horizon.boxes_in(calls.room, kind)
    builder.add(ships, onward, 0.0, kind, upper=most, room=builder.room(calls.room))
    load, unload = (_charged(x[:, calls.place]) for x in (yards.load_cost, yards.unload_cost))
    builder.add(quay, ships, load, kind, decision=builder.decisions["load"])
    builder.add(ships, quay, unload, kind, decision=builder.decisions["discharge"])


def _ride_links(builder: _Builder, places: Ints) -> None:
    horizon, links = builder.horizon, builder.horizon.links
    today = np.arange(horizon.days)
    arrival = today + links.days[:, None]
    holders, holder = np.unique(links.holder, return_inverse=True)
    weeks = builder.room(np.repeat(links.capacity[holders, None], horizon.weeks, axis=1))[holder]
    is_open = links.takes[:, :, None] & (arrival < horizon.days)
    builder.add(
        places[:, links.origin],
        places[:, links.destination[:, None], np.minimum(arrival, horizon.days - 1)],
        np.where(is_open, _charged(links.cost[:, None]), np.inf),
        builder.kind,
        upper=horizon.boxes_in(links.capacity[:, None], builder.kind),
        room=weeks[:, today // 7],
        decision=builder.decisions["send"],
    )


def _lease_and_offhire(builder: _Builder, places: Ints) -> None:
    horizon, yards, kind = builder.horizon, builder.horizon.yards, builder.kind
    today = np.arange(horizon.days)
    most = np.floor(yards.max_lease) if horizon.is_whole else yards.max_lease
    is_limited = np.isfinite(most) & np.isfinite(yards.lease_cost)
    lessors = np.full((*most.shape, horizon.weeks), OUTSIDE)
    lessors[is_limited] = builder.nodes(np.repeat(most[is_limited][:, None], horizon.weeks, axis=1))
    builder.add(lessors, OUTSIDE, np.where(lessors == OUTSIDE, np.inf, 0.0), kind)  # Not leased.
    in_time = today >= yards.lease_days[:, :, None]
    cost = np.where(in_time, _charged(yards.lease_cost)[:, :, None], np.inf)
    builder.add(lessors[:, :, today // 7], places, cost, kind, decision=builder.decisions["lease"])
    cost = _charged(yards.offhire_cost)[:, :, None]
    builder.add(places, OUTSIDE, cost, kind, decision=builder.decisions["offhire"])
