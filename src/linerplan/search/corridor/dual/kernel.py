"""Every port's best round trip, by dynamic programming over calls and delays. It is compiled.

A port's round trip is made of segments, each from one of its calls to its next. A segment's places
are the slots from its start, and a delay is counted in steps from the fastest way there. The last
delay of each place stands for all that are too late for every ride ahead.

Values are in units of the temperature. A soft pass replaces each maximum by the logarithm of a sum
of exponentials, so that every round trip has a chance that grows with its value.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linerplan.arrays import Bools, Floats, Ints, Singles
from linerplan.jit import compiled, vectorised_entry

SEGMENTS = 5
"""Of a port: skipped, called only out, called only back, and the two when it is called both ways."""
WITH_TWIN, ALONE = 0, 1
"""The kinds of call. An end of the corridor has only the first."""
CLOSED = np.float32(-1e9)
LANES = 16  # Of the processor's vectors. Loops over delays run to a multiple of this.
_single, _index = np.float32, np.uint64  # An unsigned index needs no test for a negative one.
_ZERO, _ONE = _single(0), _single(1)


class Segments(NamedTuple):
    """Arcs are in order of tail and then span. Arrays by segment are by [port, segment]."""

    first_arc: Ints
    """By slot."""
    arc: Ints
    """Its number outside this file."""
    span: Ints
    steps: NDArray[np.int16]
    """By [start, arc]: the delay that it adds."""
    start: Ints
    length: Ints
    kind: Ints
    delays: Ints
    """By segment and place: how many of them matter."""
    first_ride: Ints
    """By segment and place, among the rides that end there."""
    ride: Ints
    ride_delays: Ints
    """At how many of the delays it is in time."""
    ride_kind: Ints
    """`ALONE` if it counts only at such a call."""


class Worths(NamedTuple):
    """All but `ride` are by port first."""

    arc: Singles
    call: Singles
    """By slot and kind; `CLOSED` if there is none."""
    ride: Singles
    is_open: Bools
    """By segment."""


class Chances(NamedTuple):
    """What a soft pass finds for each port, laid out as `Worths` are."""

    arc: Singles
    call: Singles
    ride: Singles
    segment: Singles


class Scratch(NamedTuple):
    """The first four are by [place, delay]."""

    arriving: Singles
    """The value of the rest of the segment, as is `leaving`."""
    leaving: Singles
    alone: Singles
    """The chance that the call is its port's only one."""
    reached: Singles
    """The chance of each."""
    rows: Singles
    """Two, by delay."""
    leads_on: Bools
    """By place."""
    found: Chances
    """By segment, where the result is by port."""


@compiled
def _exp(x: np.float32) -> np.float32:
    """For x of 0 or less, and never quite 0. Unlike the library's, it runs on vectors."""
    y = _ONE + max(x, _single(-28)) * _single(1 / 256)
    for _ in range(8):
        y *= y
    return y


@compiled
def _log(x: np.float32) -> np.float32:
    """From the number's exponent, and a series for its mantissa."""
    bits = _single(x).view(np.int32)
    mantissa = np.int32((bits & 0x7FFFFF) | 0x3F800000).view(np.float32)
    z = (mantissa - _ONE) / (mantissa + _ONE)
    series = _single(2) + z * z * (_single(2 / 3) + z * z * _single(0.47))
    return _single(_single((bits >> 23) - 127) * _single(0.69314718) + z * series)


@compiled
def _padded(count: int) -> np.uint64:
    return _index((count + LANES - 1) // LANES * LANES)


@compiled
def _depart(
    at: Segments, worth: Worths, work: Scratch, port: int, g: int, place: int, soft: bool
) -> bool:
    """Find the value of leaving a place. Say whether any arc leads on."""
    start, length, count = at.start[port, g], at.length[port, g], _padded(at.delays[port, g, place])
    slot, best, odds_sum = (start + place) % len(at.steps), work.leaving[place], work.rows[0]
    for t in range(count):
        best[t], odds_sum[t] = CLOSED, _ZERO
    leads_on = False
    for a in range(at.first_arc[slot], at.first_arc[slot + 1]):
        if place + at.span[a] > length:
            break
        if work.leads_on[place + at.span[a]]:
            leads_on, ahead = True, work.arriving[place + at.span[a]]
            own, delay = worth.arc[port, at.arc[a]], _index(at.steps[start, a])
            for t in range(count):  # The odds are summed against the best so far.
                value, before = ahead[t + delay] + own, best[t]
                odds = _exp(-abs(value - before))
                odds_sum[t] = odds_sum[t] * odds + _ONE if value > before else odds_sum[t] + odds
                best[t] = max(value, before)
    if soft and leads_on:
        for t in range(count):
            best[t] += _log(odds_sum[t])
    return leads_on


@compiled
def _arrive(
    at: Segments, worth: Worths, work: Scratch, port: int, g: int, place: int, soft: bool
) -> None:
    """Add what the call is worth, with the rides that end there in time."""
    slot, delays = (at.start[port, g] + place) % len(at.steps), at.delays[port, g, place]
    any_call, with_twin, alone = work.rows[0], worth.call[port, slot, WITH_TWIN], work.rows[1]
    value, count = work.arriving[place], _padded(delays)
    for t in range(count):
        any_call[t], alone[t] = work.leaving[place, t], worth.call[port, slot, ALONE]
    for r in range(at.first_ride[port, g, place], at.first_ride[port, g, place + 1]):
        row, ride = work.rows[at.ride_kind[r]], worth.ride[at.ride[r]]
        for t in range(_index(min(at.ride_delays[r], delays))):
            row[t] += ride
    for t in range(count):
        value[t] = any_call[t] + max(with_twin, alone[t])
    if soft:
        for t in range(count):
            odds = _exp(-abs(with_twin - alone[t]))
            work.alone[place, t] = (_ONE if alone[t] > with_twin else odds) / (_ONE + odds)
            value[t] += _log(_ONE + odds)
    for late in range(_index(delays), _index(len(value))):
        value[late] = value[delays - 1]


@compiled
def _value_backwards(
    at: Segments, worth: Worths, work: Scratch, port: int, g: int, soft: bool
) -> np.float32:
    start, length, size = at.start[port, g], at.length[port, g], len(at.steps)
    if not length:
        return _ZERO
    work.leads_on[length] = True
    for t in range(work.arriving.shape[1]):
        work.arriving[length, t] = _ZERO
    for place in range(length - 1, 0, -1):
        slot = (start + place) % size
        is_open = max(worth.call[port, slot, 0], worth.call[port, slot, 1]) > CLOSED
        is_others = min(slot, size - slot) != port
        work.leads_on[place] = (
            is_open and is_others and _depart(at, worth, work, port, g, place, soft)
        )
        if work.leads_on[place]:
            _arrive(at, worth, work, port, g, place, soft)
    work.leads_on[0] = _depart(at, worth, work, port, g, length - length, soft)
    own = worth.call[port, start, at.kind[port, g]]
    return _single(work.leaving[0, 0] + own) if work.leads_on[0] and own > CLOSED else CLOSED


@compiled
def _count_call(at: Segments, work: Scratch, port: int, g: int, place: int) -> None:
    """The chances of each kind of call at a place, and of the rides that end there."""
    slot, delays = (at.start[port, g] + place) % len(at.steps), at.delays[port, g, place]
    reached, alone, found = work.reached[place], work.alone[place], work.found
    calls, lone_calls = _ZERO, _ZERO
    for t in range(delays):
        calls, lone_calls = calls + reached[t], lone_calls + reached[t] * alone[t]
        work.rows[0, t], work.rows[1, t] = calls, lone_calls
    found.call[g, slot, ALONE] = lone_calls
    found.call[g, slot, WITH_TWIN] = max(calls - lone_calls, _single(1e-7) * calls)
    for r in range(at.first_ride[port, g, place], at.first_ride[port, g, place + 1]):
        found.ride[r] = work.rows[at.ride_kind[r], min(at.ride_delays[r], delays) - 1]


@compiled
def _spread_forwards(at: Segments, worth: Worths, work: Scratch, port: int, g: int) -> None:
    """The chance of each arc, call and ride of the segment whose values have just been found."""
    start, length = at.start[port, g], at.length[port, g]
    for place in range(length + 1):
        for t in range(work.reached.shape[1]):
            work.reached[place, t] = _ZERO
    work.reached[0, 0] = work.found.call[g, start, at.kind[port, g]] = _ONE
    for place in range(length):
        if not work.leads_on[place]:
            continue
        slot, delays = (start + place) % len(at.steps), at.delays[port, g, place]
        reached, leaving = work.reached[place], work.leaving[place]
        count, late = _padded(delays), _ZERO
        for later in range(_index(delays), _index(len(reached))):
            late, reached[later] = late + reached[later], _ZERO
        reached[delays - 1] += late
        if place:
            _count_call(at, work, port, g, place)
        for i in range(count):  # Tinier chances would leave the range that is quick to multiply.
            reached[i] = reached[i] if reached[i] > _single(1e-22) else _ZERO
        for a in range(at.first_arc[slot], at.first_arc[slot + 1]):
            head = place + at.span[a]
            if head > length:
                break
            if work.leads_on[head]:
                own, delay = worth.arc[port, at.arc[a]], _index(at.steps[start, a])
                ahead, onward, total = work.arriving[head], work.reached[head], _ZERO
                for i in range(count):
                    taken = reached[i] * _exp(min(ahead[i + delay] + own - leaving[i], _ZERO))
                    onward[i + delay] += taken
                    total += taken
                work.found.arc[g, at.arc[a]] = total


@compiled
def _move_weighted(source: Singles, weight: np.float32, target: Singles) -> None:
    for i in range(len(source)):
        target[i], source[i] = target[i] + weight * source[i], _ZERO


@vectorised_entry
def plan_round_trips(
    at: Segments, worth: Worths, work: Scratch, soft: bool, best: Floats, chances: Chances
) -> None:
    """Fill in each port's `best` value. A soft pass also adds to the `chances`."""
    size, found = len(at.steps), work.found
    for port in range(len(best)):
        value = chances.segment[port]
        for g in range(SEGMENTS):
            is_open = worth.is_open[port, g]
            value[g] = _value_backwards(at, worth, work, port, g, soft) if is_open else CLOSED
            if soft and value[g] > CLOSED and at.length[port, g]:
                _spread_forwards(at, worth, work, port, g)
        value[3] = value[4] = value[3] + value[4]
        best[port] = most = max(value[0], value[1], value[2], value[3])
        if not soft:
            continue
        for g in range(SEGMENTS):
            value[g] = _exp(value[g] - most) if value[g] > CLOSED / 2 else _ZERO
        total = max(value[0] + value[1] + value[2] + value[3], _ONE)
        for g in range(SEGMENTS):
            value[g] /= total
            _move_weighted(found.arc[g], value[g], chances.arc[port])
            for slot in range(size):
                _move_weighted(found.call[g, slot], value[g], chances.call[port, slot])
            for r in range(at.first_ride[port, g, 0], at.first_ride[port, g, size + 1]):
                chances.ride[at.ride[r]] += value[g] * found.ride[r]
                found.ride[r] = _ZERO
