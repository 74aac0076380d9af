"""The ports' copies of the round trip: for the cargo that leaves each, or for the cargo that reaches it."""

import numpy as np

from linerplan.arrays import Bools, Floats, Ints, Singles
from linerplan.search.corridor.calls import twin_slots
from linerplan.search.corridor.dual.arcs import SpeedArcs, shortest_rides
from linerplan.search.corridor.dual.cargo import LaneRides
from linerplan.search.corridor.dual.kernel import (
    ALONE,
    CLOSED,
    LANES,
    SEGMENTS,
    WITH_TWIN,
    Chances,
    Scratch,
    Segments,
    Worths,
    plan_round_trips,
)
from linerplan.service.rotation import BACK, BOTH, OUT, SKIP

STATES = (SKIP, OUT, BACK, BOTH)
"""The order of the columns of an array by [port, state]."""


class PortCopies:
    """The copies for arriving cargo are the same thing on the ring seen backwards."""

    def __init__(self, arcs: SpeedArcs, rides: LaneRides, delays: int, *, backwards: bool) -> None:
        """Each copy tells so many `delays` apart."""
        size = len(arcs.ring.ports)
        self._slot = twin_slots(size) if backwards else np.arange(size)
        self._state = [0, 2, 1, 3, 3] if backwards else [0, 1, 2, 3, 3]
        ends = [(rides.board, 1 * rides.boards_alone), (rides.leave, 1 * rides.leaves_alone)]
        (self.ride_slot, self.ride_kind), far_end = ends[::-1] if backwards else ends
        """By ride, the call at which its copy's segment starts."""
        self.ride_port = np.minimum(self.ride_slot, size - self.ride_slot)
        tail = self._slot[(arcs.tail + arcs.span * backwards) % size]
        self._segments = _lay_out(
            arcs, tail, arcs.ring.stay_hours, delays, rides.limit_hours,
            (self._slot[self.ride_slot], self.ride_kind), (self._slot[far_end[0]], far_end[1]),
        )  # fmt: skip
        width = delays + 2 * LANES
        arriving, leaving, alone, reached = np.zeros((4, size + 1, 2 * width), np.float32)
        self._scratch = Scratch(
            arriving,
            leaving,
            alone,
            reached,
            rows=np.zeros((2, width), np.float32),
            leads_on=np.zeros(size + 1, bool),
            found=self._no_chances(SEGMENTS, len(self._segments.ride)),
        )

    def _no_chances(self, rows: int, rides: int) -> Chances:
        shapes = (
            (rows, len(self._segments.arc)),
            (rows, len(self._slot), 2),
            rides,
            (rows, SEGMENTS),
        )
        return Chances(*(np.zeros(shape, np.float32) for shape in shapes))

    def plan(
        self, arc: Singles, call: Floats, ride: Floats, states: Bools, *, soft: bool
    ) -> tuple[Floats, Chances]:
        """Each port's best value at these worths, in the `states` that are open; and the chances."""
        call = np.where(open_calls(states), call, CLOSED)[:, self._slot]
        worths = Worths(
            arc.astype(np.float32, copy=False), call.astype(np.float32, order="C"),
            ride.astype(np.float32), np.ascontiguousarray(states[:, self._state]),
        )  # fmt: skip
        best, chances = np.zeros(len(states)), self._no_chances(len(states), len(ride))
        plan_round_trips(self._segments, worths, self._scratch, soft, best, chances)
        best[best < CLOSED / 2] = -np.inf
        by_state = chances.segment[:, self._state[:4]]
        return best, chances._replace(call=chances.call[:, self._slot], segment=by_state)


def open_calls(states: Bools) -> Bools:
    """By [slot, kind], from the states that are open to each port."""
    return np.vstack([states[:, [3, 1]], states[-2:0:-1][:, [3, 2]]])


def _lay_out(
    arcs: SpeedArcs, tail: Ints, stays: Floats, delays: int, limit: Floats,
    starts: tuple[Ints, Ints], ends: tuple[Ints, Ints],
) -> Segments:  # fmt: skip
    """`starts` and `ends` are the rides' slots, and the kinds of call that they need."""
    size, order = len(stays), np.lexsort((arcs.span, tail))
    tail, span = tail[order], arcs.span[order]
    hours = (arcs.least_hours + arcs.legs.canal_hours)[order]
    fastest = shortest_rides(tail, span, hours, stays)
    ride_place = (ends[0] - starts[0]) % size
    slack = limit - fastest[starts[0], ride_place]
    step = np.ones(size)
    np.maximum.at(step, starts[0], np.nan_to_num(slack, posinf=0))
    step /= delays - 2
    ride_delays = np.minimum(slack / step[starts[0]], delays).astype(int) + 1

    slot = np.arange(size)[:, None]
    place = (tail - slot) % size
    head = np.minimum(place + span, size)
    so_far = np.where(place > 0, fastest[slot, place] + stays[tail], 0)
    with np.errstate(invalid="ignore"):  # Some places cannot be reached at all.
        added = np.nan_to_num((so_far + hours - fastest[slot, head]) / step[slot], nan=delays)
    steps = added.clip(0, delays).astype(np.int16)

    start, length, kind = _segments_of_ports(size)
    mine = (starts[0] == start[..., None]) & (starts[1] <= kind[..., None])
    mine &= ride_place < length[..., None]
    mine[:, 0] = False
    port, segment, ride = np.nonzero(mine)
    key = (port * SEGMENTS + segment) * (size + 2) + ride_place[ride]
    ride, key = ride[np.argsort(key)], np.sort(key)
    first_ride = np.searchsorted(key, np.arange(start.size * (size + 2))).reshape(*start.shape, -1)

    # A delay matters at a place if some ride, there or further on, could still be in time with it.
    matter = np.ones(first_ride.size, np.int64)
    np.maximum.at(matter, key, np.where(np.isfinite(slack[ride]), ride_delays[ride] + 1, 1))
    least_steps = np.full((size, size + 2, size + 2), delays)
    np.minimum.at(least_steps, (slot, place, head), steps)
    by_place = matter.reshape(first_ride.shape)
    for here in range(size - 1, 0, -1):
        further = (by_place - least_steps[start, here]).max(axis=-1)
        by_place[..., here] = np.maximum(by_place[..., here], further)
    return Segments(
        np.searchsorted(tail, np.arange(size + 1)), order, span, steps, start, length, kind,
        by_place, first_ride, ride, ride_delays[ride], ends[1][ride],
    )  # fmt: skip


def _segments_of_ports(size: int) -> tuple[Ints, Ints, Ints]:
    """By [port, segment]: its start, its length and the kind of its first call."""
    out = np.arange(size // 2 + 1)
    back, whole = -out % size, np.full(len(out), size)
    onward = np.where(out == back, size, back - out)
    start = np.column_stack([0 * out, out, back, out, back])
    length = np.column_stack([whole, whole, whole, onward, size - onward])
    return start, length, np.tile([WITH_TWIN, ALONE, ALONE, WITH_TWIN, WITH_TWIN], (len(out), 1))
