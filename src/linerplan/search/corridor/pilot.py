"""A quick timetable and its flows for one rotation after another, on a corridor that stands alone."""

import math
from dataclasses import dataclass

import numpy as np

from linerplan.arrays import Bools, Floats, Ints
from linerplan.case.boxes import boxes_of
from linerplan.flow.constraints import (
    CargoPaths,
    balance_empties,
    count_empty_moves,
    lane_margins,
    sell_cargo,
    share_capacity,
)
from linerplan.flow.model import Model
from linerplan.flow.shortfall import ease
from linerplan.flow.solver import Solver
from linerplan.search.corridor.calls import twin_slots
from linerplan.search.corridor.ring import Ring, States
from linerplan.search.timetable.hurry import Hurry, Wishes
from linerplan.service.sailing import Sailing, Voyage
from linerplan.service.timetable import LEGS, STAYS, WEEK_HOURS, Timetable

_LEAST_SHARE = (
    0.03  # Of its margin, a box is worth at least this, even where another would take its slot.
)
_MEMORY = 0.6  # The part of a lane's worth that carries over to the next rotation.


@dataclass(frozen=True)
class Trip:
    """A rotation as it could really be sailed, and what that earns with boxes split."""

    states: States
    called: Bools
    sailing: Sailing
    profit: float
    is_feasible: bool
    """Whether it carries all that is required."""


class Pilot:
    """One warm linear program holds every ride. Each lane may take its shortest, if that is in time."""

    def __init__(self, ring: Ring, rng: np.random.Generator) -> None:
        self.ring, self._rng = ring, rng
        case, network, size = ease(ring.case), ring.network, len(ring.ports)
        boxes = self._boxes = boxes_of(case)
        place = np.full(len(case.ports), -1)
        place[ring.ports[: size // 2 + 1]] = np.arange(size // 2 + 1)
        origin, destination, twin = place[boxes.origin], place[boxes.destination], twin_slots(size)
        lanes = self._lanes = np.flatnonzero(
            (origin >= 0) & (destination >= 0) & (boxes.volume > 0)
        )
        ends = [
            np.where(origin < destination, end, twin[end])[lanes] for end in (origin, destination)
        ]
        self._board, self._leave = (np.stack([slot, twin[slot]]) for slot in ends)
        """By [main or twin, lane]."""
        model = Model()
        self._carried = sell_cargo(model, boxes, boxes.rate)
        self._pace = np.array([case.ports[port].moves_per_hour or np.inf for port in ring.ports])
        self._moves = None if np.isinf(self._pace).all() else model.constraints(size)
        cargo = CargoPaths(model, case, network, self._carried, self._moves)
        rides = [
            ((int(a), int(b)),)
            for on in self._board
            for off in self._leave
            for a, b in zip(on, off, strict=True)
        ]
        self._paths = cargo.add(np.tile(lanes, 4), rides).reshape(2, 2, -1)
        self._lane_rows, empties = (
            cargo.lane_rows[lanes],
            balance_empties(model, case, network, self._carried),
        )
        count_empty_moves(model, self._moves, empties)
        loads = cargo.loads + (empties.loads if empties else [])
        self._capacity, _ = share_capacity(model, case, network, loads)
        self._by_mile = [load for load in loads if load.per_mile]
        lifts = (
            [(empties.loaded, np.arange(size)), (empties.unloaded, np.arange(size))]
            if empties
            else []
        )
        lifts += [
            (x, own.hubs) for own in (empties.streams if empties else ()) for x in (own.on, own.off)
        ]
        self._lifts = _joined([columns.ravel() for columns, _ in lifts])
        self._lift_slot = _joined(
            [np.broadcast_to(slot, columns.shape).ravel() for columns, slot in lifts]
        )
        self._solver, self._open = Solver(model, presolve="off"), np.ones(model.column_count, bool)
        self._margin = np.maximum(lane_margins(boxes, boxes.rate)[lanes], 0)
        self._worth = self._margin.copy()
        """By lane: what a box has lately earned, after its slots, lifts and empty."""
        self._required = np.flatnonzero(boxes_of(ring.case).required)

    def sail(
        self, states: States, voyage: Voyage, ships: int, like: Trip | None, rounds: int
    ) -> Trip:
        """The timetable starts from that of `like`, and is improved for so many rounds."""
        called = np.array(self.ring.corridor.called(states))
        early, late = ~called[self._board[0]], ~called[self._leave[0]]
        every = np.arange(len(self._lanes))
        board, leave = self._board[early * 1, every], self._leave[late * 1, every]
        served = np.flatnonzero(called[board] & called[leave])
        paths, call = self._paths[early * 1, late * 1, every][served], np.cumsum(called) - 1
        board, leave, lanes = call[board[served]], call[leave[served]], self._lanes[served]
        limit, volume = self._boxes.limit_hours[lanes], self._boxes.volume[lanes]
        self._set_miles(called, voyage)

        def in_time(timetable: Timetable, spare_hours: float) -> Bools:
            hours = timetable.events[2 * leave] - timetable.events[2 * board + 1]
            return np.asarray(hours + WEEK_HOURS * ships * (leave < board) <= limit + spare_hours)

        start, busy = _inherited(like, called, voyage, ships), np.zeros(len(voyage.ports))
        lost = busy
        if (
            self._moves is not None
            and self._flows(called, paths[in_time(start, 48)], None) > -math.inf
        ):
            moves = self._solver.row_values()[self._moves][called]
            busy, limited = moves / self._pace[called], np.isfinite(self._pace[called])
            lost = np.where(limited, self._pace[called], 0) * np.average(
                self._worth, weights=self._boxes.volume[self._lanes]
            )
        timed = np.flatnonzero(np.isfinite(limit))
        worth = (volume * np.maximum(self._worth, _LEAST_SHARE * self._margin)[served])[timed]
        wishes = Wishes(
            worth,
            limit[timed],
            np.arange(len(timed)),
            board[timed],
            leave[timed],
            busy,
            lost,
            0 * lost,
        )
        hurry = Hurry(voyage, wishes, self._rng)
        sailing, _ = hurry.improve(
            hurry.with_crane_time(start) if like else hurry.start(ships), rounds
        )
        assert sailing.timetable
        profit = self._flows(called, paths[in_time(sailing.timetable, 1e-5)], sailing.timetable)
        if profit == -math.inf:
            return Trip(states, called, sailing, profit, is_feasible=False)
        self._learn(served, paths)
        short = self._boxes.volume[self._required]
        short = (
            short - self._solver.values()[self._carried[self._required]] if len(short) else short
        )
        return Trip(states, called, sailing, profit - sailing.cost, bool((short < 1e-6).all()))

    def _set_miles(self, called: Bools, voyage: Voyage) -> None:
        miles = np.zeros(len(called))
        miles[called] = voyage.leg_miles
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
                most[called] = self._pace[called] * np.maximum(timetable.spells[STAYS], 1e-9)
            self._solver.set_row_bounds(self._moves, -np.inf, most)
        return self._solver.profit if self._solver.solve() == "solved" else -math.inf

    def _learn(self, served: Ints, paths: Ints) -> None:
        gains = self._solver.reduced_profits()
        worth = gains[paths] + gains[self._carried[self._lanes[served]]]
        self._worth[served] = _MEMORY * self._worth[served] + (1 - _MEMORY) * worth


def _joined(parts: list[Ints]) -> Ints:
    return np.concatenate([np.zeros(0, np.int64), *parts])


def _inherited(like: Trip | None, called: Bools, voyage: Voyage, ships: int) -> Timetable:
    """Each leg at the speed that `like` had there, and all stretched or squeezed to fit the ships."""
    if not like or not like.sailing.timetable:
        return voyage.even_timetable(ships)
    before, least = like.sailing, voyage.least_spells
    was = (np.cumsum(like.called) - 1)[called]
    spells: Floats = least.copy()
    spells[STAYS] = np.where(
        like.called[called], like.sailing.timetable.spells[STAYS][was], least[STAYS]
    )
    # A new leg takes its speed from the longest of the old ones that it replaces or splits.
    ends = np.append(
        (np.cumsum(like.called) - 1)[np.flatnonzero(called)[1:] - 1], len(before.voyage.ports) - 1
    )
    longest = [
        a + int(before.voyage.leg_miles[a : b + 1].argmax()) if b > a else a
        for a, b in zip(was.tolist(), ends.tolist(), strict=True)
    ]
    speeds = np.maximum(before.leg_speeds, 1e-3)[longest]
    spells[LEGS] = np.maximum(voyage.leg_miles / speeds + voyage.canal_hours, least[LEGS])
    more, spare = WEEK_HOURS * ships - spells.sum(), spells - least
    if more < 0:
        return Timetable(0.0, spells + more * spare / max(spare.sum(), 1e-9))
    spells[LEGS] += more * (voyage.leg_miles + 1e-9) / (voyage.leg_miles + 1e-9).sum()
    return Timetable(0.0, spells)
