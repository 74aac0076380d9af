"""A guess at the profit of hundreds of rotations at once, each a small change to one that is known.

Each keeps the known one's ships and about its speeds, and pays its prices for slots. A lane that
would be a little late keeps part of its worth, since a better timetable might yet save it.
"""

import numpy as np

from linerplan.arrays import Bools, Floats, Ints
from linerplan.case.boxes import boxes_of
from linerplan.search.corridor.timed_trial import TimedTrial, Trip
from linerplan.service.costs import Legs, cycle_hours
from linerplan.service.timetable import STAYS, filling

Avoided = frozenset[tuple[bool, str]]
"""Each canal that a rotation keeps out of, after whether that is on the way out."""
_LOST_AFTER_HOURS = 36


class MoveEstimates:
    def __init__(self, trial: TimedTrial) -> None:
        self._trial, self._ring = trial, trial.ring
        self._legs: dict[Avoided, Legs] = {}
        boxes, lanes = boxes_of(self._ring.case), trial.slots.lanes
        self._limit = boxes.limit_hours[lanes].astype(np.float32)
        self._volume, self._size = (
            boxes.volume[lanes],
            boxes.slots[boxes.pool[lanes]].astype(np.float32),
        )

    def profits(self, known: Trip, avoided: Avoided, called: Bools) -> Floats:
        """`called` is by [rotation, slot]. One that the ships cannot sail earns minus infinity."""
        ring, costs, sailing, size = self._ring, self._ring.costs, known.sailing, called.shape[1]
        assert sailing.timetable and sailing.ships
        slot, cycle = np.arange(size), cycle_hours(sailing.ships)
        later = np.where(np.append(called[:, 1:], called[:, :1], 1), slot + 1, size)
        head = np.minimum.accumulate(later[:, ::-1], axis=1)[:, ::-1]
        legs = self._legs_by(avoided)[slot, np.where(called, head, slot)]
        miles, canal = legs.miles, legs.canal_hours
        is_open = np.isfinite(miles).all(axis=1)
        miles[~is_open] = 0
        stays = ring.stay_hours.copy()
        stays[known.called] = sailing.timetable.spells[STAYS]
        least = np.hstack([ring.stay_hours * called, miles / costs.max_speed])
        spells = np.maximum(np.hstack([stays * called, miles * self._paces(known, head)]), least)
        hours, is_leg = cycle - canal.sum(axis=1), np.arange(2 * size) >= size
        stays, at_sea = np.hsplit(filling(spells, least, hours, spells * is_leg), 2)
        is_open &= least.sum(axis=1) <= hours
        fuel = costs.under_way(legs, costs.sea_hours(miles, at_sea))
        cost = called @ ring.call_prices + (legs.fees + fuel).sum(axis=1)
        return np.where(is_open, self._cargo(called, stays, at_sea + canal, cycle) - cost, -np.inf)

    def _cargo(self, called: Bools, stays: Floats, legs: Floats, cycle: float) -> Floats:
        """A ride's hours and price are differences of sums along the ring, found first for each port."""
        trial, size = self._trial, called.shape[1]
        depart = np.cumsum(stays + legs, axis=1) - legs
        paid = np.broadcast_to(np.cumsum(trial.slot_price) - trial.slot_price, called.shape)
        twin, slot = -np.arange(size) % size, np.arange(size)
        board, leave = trial.slots.board[0], trial.slots.leave[0]

        def over_ride(on: Floats, off: Floats, lap: float) -> Floats:
            # Where a slot is skipped, the box boards at its twin before, or leaves at its twin after.
            on = np.where(called, on, on[:, twin] - lap * (twin > slot)).astype(np.float32)
            off = np.where(called, off, off[:, twin] + lap * (twin < slot)).astype(np.float32)
            return np.asarray(off[:, leave] - on[:, board] + np.float32(lap) * (leave < board))

        late = over_ride(depart, depart - stays, cycle) - self._limit
        price = over_ride(paid, paid, trial.slot_price.sum())
        visited = called | called[:, twin]
        kept = np.clip(1 - late / _LOST_AFTER_HOURS, 0, 1) * (visited[:, board] & visited[:, leave])
        return np.asarray(
            (kept * np.maximum(trial.net_margin.astype(np.float32) - self._size * price, 0))
            @ self._volume
        )

    def _paces(self, known: Trip, head: Ints) -> Floats:
        """Hours a mile on each leg: the known trip's own, averaged over the stretches that the leg covers."""
        pace = 1 / np.maximum(known.sailing.leg_speeds, 1e-3)[np.cumsum(known.called) - 1]
        weight = self._ring.stretch_miles + 1
        hours, miles = (np.concatenate([[0], np.cumsum(x)]) for x in (pace * weight, weight))
        return np.asarray((hours[head] - hours[:-1]) / (miles[head] - miles[:-1]))

    def _legs_by(self, avoided: Avoided) -> Legs:
        """By [slot, later slot]. From a slot to itself is no leg at all."""
        if avoided not in self._legs:
            hops, size = self._ring.hops, len(self._ring.ports)
            unwanted = [
                len(names ^ {name for out, name in avoided if out == (tail < size // 2)})
                for tail, names in zip(hops.tail.tolist(), hops.avoided, strict=True)
            ]
            order = np.argsort(unwanted, kind="stable")[::-1]  # Of two hops, the later one stays.
            tables = np.zeros((len(hops.legs.figures), size, size + 1))
            tables[0] = np.where(np.eye(size, size + 1), 0, np.inf)
            tables[:, hops.tail[order], hops.head[order]] = hops.legs[order].figures
            self._legs[avoided] = Legs(*tables)
        return self._legs[avoided]
