"""A quick timetable and its flows for one rotation after another, on a corridor that stands alone."""

import math
from dataclasses import dataclass, replace

import numpy as np

from linerplan.arrays import Bools, Floats, Ints
from linerplan.case.boxes import boxes_of
from linerplan.case.periods import GRACE_HOURS
from linerplan.flow.constraints import (
    CargoPaths,
    Empties,
    balance_empties,
    count_empty_moves,
    lane_margins,
    sell_cargo,
    share_capacity,
)
from linerplan.flow.model import Model
from linerplan.flow.shortfall import ease
from linerplan.flow.solver import Solver
from linerplan.plan.pricing import lane_rates
from linerplan.search.corridor.rides import LaneSlots
from linerplan.search.corridor.ring import Ring, States
from linerplan.search.timetable.local_search import TimetableSearch, Wishes
from linerplan.service.costs import cycle_hours
from linerplan.service.network import Network
from linerplan.service.sailing import Sailing, Voyage
from linerplan.service.timetable import LEGS, STAYS, Timetable, filling

# Of its margin, a box is worth at least this, even where another would take its slot.
_LEAST_SHARE = 0.03
_MEMORY = 0.7  # The part of each price that carries over to the next rotation.
_HOPEFUL_HOURS = 48  # When the cranes' work is guessed, cargo this late still counts.


@dataclass(frozen=True)
class Trip:
    """A rotation as it could really be sailed, and what that earns with boxes split."""

    states: States
    called: Bools
    sailing: Sailing
    profit: float
    is_feasible: bool
    """Whether it carries all that is required."""


class TimedTrial:
    """One warm linear program holds every ride. Each lane may take its shortest, if that is in time."""

    def __init__(self, ring: Ring, rng: np.random.Generator) -> None:
        self.ring, self.slots, self._rng = ring, LaneSlots.of(ring), rng
        case, network, lanes, model = ease(ring.case), ring.network, self.slots.lanes, Model()
        boxes = self._boxes = boxes_of(case)
        self._case = case
        # Until a rotation is sailed, a rate by the mile is that of a ship that calls everywhere.
        rates = lane_rates(case, replace(network, miles=ring.stretch_miles))
        self._carried = sell_cargo(model, boxes, rates)
        self._crane_pace = np.array(
            [case.ports[port].moves_per_hour or np.inf for port in ring.ports]
        )
        self._moves = None if np.isinf(self._crane_pace).all() else model.constraints(len(network))
        cargo = CargoPaths(model, case, network, self._carried, self._moves)
        rides = [
            (ride,)
            for board in self.slots.board.tolist()
            for leave in self.slots.leave.tolist()
            for ride in zip(board, leave, strict=True)
        ]
        self._paths = cargo.add(np.tile(lanes, 4), rides).reshape(2, 2, -1)
        empties = balance_empties(model, case, network, self._carried)
        count_empty_moves(model, self._moves, empties)
        loads = cargo.loads + (empties.loads if empties else [])
        self._capacity = share_capacity(model, case, network, loads).slots
        self._by_mile = [load for load in loads if load.per_mile]
        self._lifts, self._lift_slot = _empty_lifts(empties)
        self._solver, self._open = Solver(model, presolve="off"), np.ones(model.column_count, bool)
        self._required = np.flatnonzero(boxes_of(ring.case).required)
        self._margin = np.maximum(lane_margins(boxes, rates)[lanes], 0)
        self.net_margin = self._margin.copy()
        """By lane: what a box has lately earned after its lifts and its empty, but before its slots."""
        self.slot_price = np.zeros(len(network))
        """By slot: what the room on leaving it has lately been worth."""
        if self._flows(ring.may_call, self._paths[0, 0], None) > -math.inf:
            self._learn(
                np.arange(len(lanes)), *self.slots.shortest(ring.may_call), self._paths[0, 0], 0
            )
            self.slot_price[:] = 0  # Without limits, more cargo fought for the room than will.

    def sail(
        self, states: States, voyage: Voyage, ships: int, like: Trip | None, rounds: int
    ) -> Trip:
        """The timetable starts from that of `like`, and is improved for so many rounds."""
        called = np.array(self.ring.corridor.called(states))
        on, off = self.slots.shortest(called)
        served = np.flatnonzero(called[on] & called[off])
        on, off, call = on[served], off[served], np.cumsum(called) - 1
        is_twin = on != self.slots.board[0, served], off != self.slots.leave[0, served]
        paths = self._paths[1 * is_twin[0], 1 * is_twin[1], served]
        board, leave, limit = call[on], call[off], self._boxes.limit_hours[self.slots.lanes[served]]
        self._set_miles(called, voyage)

        def in_time(timetable: Timetable, spare_hours: float) -> Ints:
            hours = timetable.events[2 * leave] - timetable.events[2 * board + 1]
            return np.asarray(
                paths[hours + cycle_hours(ships) * (leave < board) <= limit + spare_hours]
            )

        start, worth = _inherited(like, called, voyage, ships), self._worth(served, on, off)
        busy, lost = self._crane_work(called, in_time(start, _HOPEFUL_HOURS), served, worth)
        timed = np.flatnonzero(np.isfinite(limit))
        wishes = Wishes(
            worth[timed], limit[timed], np.arange(len(timed)), board[timed], leave[timed],
            busy, lost, np.zeros(len(busy)),
        )  # fmt: skip
        search = TimetableSearch(voyage, wishes, self._rng)
        sailing, _ = search.improve(
            search.with_crane_time(start) if like else search.start(ships), rounds
        )
        assert sailing.timetable
        profit = self._flows(called, in_time(sailing.timetable, GRACE_HOURS), sailing.timetable)
        if profit == -math.inf:
            return Trip(states, called, sailing, profit, is_feasible=False)
        self._learn(served, on, off, paths, _MEMORY)
        return Trip(states, called, sailing, profit - sailing.cost, self._carries_what_it_must())

    def _worth(self, served: Ints, on: Ints, off: Ints) -> Floats:
        """What each lane would lose by being late."""
        per_box = self.net_margin[served] - self._ride_prices(self.slot_price, served, on, off)
        volume = self._boxes.volume[self.slots.lanes[served]]
        return np.asarray(volume * np.maximum(per_box, _LEAST_SHARE * self._margin[served]))

    def _ride_prices(self, slot_price: Floats, served: Ints, on: Ints, off: Ints) -> Floats:
        size = self._boxes.slots[self._boxes.pool[self.slots.lanes[served]]]
        return np.asarray(size * self.ring.network.along(slot_price, on, off))

    def _crane_work(
        self, called: Bools, paths: Ints, served: Ints, worth: Floats
    ) -> tuple[Floats, Floats]:
        """By call: the hours that the cargo on these paths would need, and the loss for each hour less."""
        pace = self._crane_pace[called]
        if self._moves is None or self._flows(called, paths, None) == -math.inf:
            return np.zeros(len(pace)), np.zeros(len(pace))
        per_box = worth.sum() / max(self._boxes.volume[self.slots.lanes[served]].sum(), 1)
        moves = self._solver.row_values()[self._moves][called]
        return moves / pace, np.where(np.isinf(pace), 0, pace) * per_box / 2

    def _set_miles(self, called: Bools, voyage: Voyage) -> None:
        """Price all that goes by the mile: the costs of boxes, and the lanes without a rate."""
        if (unpriced := self._boxes.by_mile).any():
            rates = lane_rates(self._case, Network.of(self._case, [voyage]))
            margins = lane_margins(self._boxes, rates)
            self._solver.set_profit(self._carried[unpriced], margins[unpriced])
        miles = np.zeros(len(called))
        miles[called] = voyage.legs.miles
        for load in self._by_mile:
            self._solver.set_profit(load.columns, load.per_mile * miles)

    def _flows(self, called: Bools, paths: Ints, timetable: Timetable | None) -> float:
        """Their profit on these paths alone. With no timetable, the cranes have all the time they need."""
        is_open = self._open.copy()
        is_open[self._paths], is_open[self._lifts] = False, called[self._lift_slot]
        is_open[paths] = True
        changed, self._open = np.flatnonzero(is_open != self._open), is_open
        self._solver.set_bounds(changed, 0, np.where(is_open[changed], np.inf, 0))
        if self._moves is not None:
            most = np.full(len(called), np.inf)
            if timetable:
                most[called] = self._crane_pace[called] * np.maximum(timetable.spells[STAYS], 1e-9)
            self._solver.set_row_bounds(self._moves, -np.inf, most)
        return self._solver.profit if self._solver.solve() == "solved" else -math.inf

    def _learn(self, served: Ints, on: Ints, off: Ints, paths: Ints, memory: float) -> None:
        gains, slot_price = self._solver.reduced_profits(), self._solver.duals()[self._capacity]
        net = gains[paths] + gains[self._carried[self.slots.lanes[served]]]
        net += self._ride_prices(slot_price, served, on, off)
        self.net_margin[served] += (1 - memory) * (net - self.net_margin[served])
        self.slot_price += (1 - memory) * (slot_price - self.slot_price)

    def _carries_what_it_must(self) -> bool:
        if not len(self._required):
            return True
        carried = self._solver.values()[self._carried[self._required]]
        return bool((carried > self._boxes.volume[self._required] - 1e-6).all())


def _empty_lifts(empties: Empties | None) -> tuple[Ints, Ints]:
    """Every column that lifts an empty, and its slot."""
    if not empties:
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    lifts = [
        (columns, np.arange(columns.shape[1])) for columns in (empties.loaded, empties.unloaded)
    ]
    lifts += [(columns, own.hubs) for own in empties.streams for columns in (own.on, own.off)]
    return (
        np.concatenate([columns.ravel() for columns, _ in lifts]),
        np.concatenate([np.broadcast_to(slot, columns.shape).ravel() for columns, slot in lifts]),
    )


def _inherited(like: Trip | None, called: Bools, voyage: Voyage, ships: int) -> Timetable:
    """Each leg at the speed that `like` had there, and all stretched or squeezed to fit the ships."""
    if not like or not like.sailing.timetable:
        return voyage.even_timetable(ships)
    before, least, old_call = like.sailing, voyage.least_spells, np.cumsum(like.called) - 1
    spells: Floats = least.copy()
    old_stays = like.sailing.timetable.spells[STAYS][old_call[called]]
    spells[STAYS] = np.where(like.called[called], old_stays, least[STAYS])
    # A new leg takes its speed from the longest of the old ones that it replaces or splits.
    last = old_call[np.append(np.flatnonzero(called)[1:], len(called)) - 1]
    longest = [
        a + int(before.voyage.legs.miles[a : b + 1].argmax())
        for a, b in zip(old_call[called].tolist(), last.tolist(), strict=True)
    ]
    speeds = np.maximum(before.leg_speeds, 1e-3)[longest]
    spells[LEGS] = np.maximum(voyage.legs.miles / speeds + voyage.legs.canal_hours, least[LEGS])
    weights = np.zeros(len(spells))
    weights[LEGS] = voyage.legs.miles + 1e-9
    return Timetable(0.0, filling(spells, least, cycle_hours(ships), weights))
