"""The primal simplex method on paths, made to be changed a little and undone often.

Each lane's volume is a generalised upper bound: one of its columns, the key, is basic without
taking a place in the basis. That leaves a basis of one row a leg, small enough to keep as an
explicit inverse and to restore row by row.
"""

import numpy as np

from linerplan.jit import compiled
from linerplan.search.design.records import (
    FIRST_RIDE,
    LANE,
    LAYER,
    RIDE_COUNT,
    ROW_A,
    ROW_B,
    ROWS,
    SIGN,
    Record,
    wide,
)

_ZERO = 1e-9
_LEAST_PIVOT = 1e-6


@compiled
def column_profit(case: Record, net: Record, work: Record, column: int) -> float:
    """A path through a call that has closed makes a loss, so the method itself empties it."""
    entry, profit = work.column[column], work.base[column]
    for i in range(FIRST_RIDE, FIRST_RIDE + 2 * entry[RIDE_COUNT], 2):
        board, leave = entry[i], entry[i + 1]
        if net.port[board] < 0 or net.port[leave] < 0:
            return float(-case.broken)
        miles = work.miles_before[leave] - work.miles_before[board]
        if work.order[leave] < work.order[board]:
            miles += work.miles_round[board]
        profit -= case.per_mile[entry[LAYER] & 1] * miles
    return float(profit)


@compiled
def column_value(case: Record, net: Record, work: Record, column: int) -> float:
    """Its profit less the duals of the rows that it uses."""
    entry, price = work.column[column], 0.0
    for i in range(FIRST_RIDE, FIRST_RIDE + 2 * entry[RIDE_COUNT], 2):
        row = entry[i]
        while row != entry[i + 1]:
            price += net.dual[row]
            row = net.following[row]
    price *= case.slots[entry[LAYER] >> 1]
    for side in (ROW_A, ROW_B):
        if entry[side] >= 0:
            price += entry[SIGN] * net.dual[entry[side]]
    return float(column_profit(case, net, work, column) - price)


@compiled
def _add_row(net: Record, work: Record, row: int, amount: float) -> None:
    if net.slack_at[row] >= 0:
        work.direction[net.slack_at[row]] += amount
        return
    direction, inverse = work.direction, work.inverse[row]
    for place in range(net.rows):
        direction[place] += amount * inverse[place]


@compiled
def _add_column(case: Record, net: Record, work: Record, column: int, sign: float) -> None:
    entry = work.column[column]
    for i in range(FIRST_RIDE, FIRST_RIDE + 2 * entry[RIDE_COUNT], 2):
        row = entry[i]
        while row != entry[i + 1]:
            _add_row(net, work, row, sign * case.slots[entry[LAYER] >> 1])
            row = net.following[row]
    for side in (ROW_A, ROW_B):
        if entry[side] >= 0:
            _add_row(net, work, entry[side], sign * entry[SIGN])


@compiled
def save_row(net: Record, work: Record, row: int) -> None:
    if not work.is_saved[row]:
        work.is_saved[row] = 1
        work.saved_rows[work.saved_count] = row
        source, copy = work.inverse[row], work.saved[work.saved_count]
        work.saved_count += 1
        for place in range(net.rows):
            copy[place] = source[place]


@compiled
def release_saved(work: Record, places: int) -> None:
    """Put back so many places of each saved row of the inverse, and forget the copies."""
    for i in range(work.saved_count):
        work.is_saved[work.saved_rows[i]] = 0
        row, copy = work.inverse[work.saved_rows[i]], work.saved[i]
        for place in range(places):
            row[place] = copy[place]
    work.saved_count = 0


@compiled
def _watch_lane(case: Record, work: Record, lane: int, count: int) -> int:
    if work.lane_seen[lane]:
        return count
    work.lane_seen[lane], work.lane_rate[lane], work.lane_left[lane] = 1, 0.0, case.volume[lane]
    work.seen[count] = lane
    return count + 1


@compiled
def pivot(case: Record, net: Record, work: Record, column: int, gain: float) -> bool:
    """Bring in a column whose reduced profit is `gain`. Say whether the duals changed."""
    lane, direction = work.column[column, LANE], work.direction
    for place in range(net.rows):
        direction[place] = 0.0
    _add_column(case, net, work, column, 1.0)
    lanes = moving = wide(0)
    if lane >= 0:
        _add_column(case, net, work, wide(net.key[lane]), -1.0)
        lanes = _watch_lane(case, work, lane, lanes)
        work.lane_rate[lane] = 1.0
    step, out, out_lane = np.inf, wide(-1), wide(-1)
    for place in range(net.rows):
        rate = direction[place]
        if abs(rate) > _ZERO:
            work.moving[moving] = place
            moving += 1
            if rate > _LEAST_PIVOT and max(net.value[place], 0.0) < step * rate:
                step, out = max(net.value[place], 0.0) / rate, place
            if net.basic_lane[place] >= 0:
                lanes = _watch_lane(case, work, net.basic_lane[place], lanes)
                work.lane_rate[net.basic_lane[place]] -= rate
    for place in range(net.rows):
        if net.basic_lane[place] >= 0:
            work.lane_left[net.basic_lane[place]] -= net.value[place]
    for i in range(lanes):
        other = work.seen[i]
        work.lane_seen[other] = 0
        rate, left = work.lane_rate[other], max(work.lane_left[other], 0.0)
        if rate > _LEAST_PIVOT and left < step * rate:
            step, out_lane = left / rate, other
    if step == np.inf:
        return False
    for i in range(moving):
        net.value[work.moving[i]] -= step * direction[work.moving[i]]
    if out_lane >= 0:
        out = _change_key(net, work, out_lane)
        if out < 0:  # The lane moves whole to the new path, and the basis stands.
            net.key[lane] = column
            return False
        direction[out] = work.lane_rate[out_lane]
    _exchange(net, work, out, moving, gain)
    net.basic[out], net.basic_lane[out], net.value[out] = column, lane, step
    net.basic_profit[out] = relative_profit(case, net, work, column)
    if column < ROWS:
        net.slack_at[column] = out
    return True


@compiled
def relative_profit(case: Record, net: Record, work: Record, column: int) -> float:
    profit, lane = column_profit(case, net, work, column), work.column[column, LANE]
    return profit - column_profit(case, net, work, wide(net.key[lane])) if lane >= 0 else profit


@compiled
def _change_key(net: Record, work: Record, lane: int) -> int:
    """Swap a lane's key with one of its basic columns. Return that place, or -1 if it has none."""
    count = 0
    for place in range(net.rows):
        if net.basic_lane[place] == lane:
            work.seen[count] = place
            count += 1
    if count == 0:
        return -1
    out = int(work.seen[0])
    for row in range(net.rows):
        if net.slack_at[row] < 0:
            total = 0.0
            for i in range(count):
                total -= work.inverse[row, work.seen[i]]
            if abs(total - work.inverse[row, out]) > _ZERO:
                save_row(net, work, row)
                work.inverse[row, out] = total
    for i in range(1, count):
        net.basic_profit[work.seen[i]] -= net.basic_profit[out]
    net.key[lane], net.basic[out] = net.basic[out], net.key[lane]
    return out


@compiled
def _exchange(net: Record, work: Record, out: int, moving: int, gain: float) -> None:
    if net.basic[out] < ROWS:
        net.slack_at[net.basic[out]] = -1
    direction = work.direction
    for row in range(net.rows):
        if net.slack_at[row] < 0 and abs(work.inverse[row, out]) > _ZERO:
            save_row(net, work, row)
            inverse = work.inverse[row]
            factor = inverse[out] / direction[out]
            if 4 * moving > net.rows:
                for place in range(net.rows):
                    inverse[place] -= factor * direction[place]
            else:
                for i in range(moving):
                    inverse[work.moving[i]] -= factor * direction[work.moving[i]]
            inverse[out] = factor
            net.dual[row] += gain * factor


@compiled
def reprice_basis(case: Record, net: Record, work: Record) -> None:
    """Bring the duals up to date with calls that have closed and legs that have changed length."""
    for place in range(net.rows):
        if net.basic[place] >= ROWS:
            rise = (
                relative_profit(case, net, work, wide(net.basic[place])) - net.basic_profit[place]
            )
            if abs(rise) > _ZERO:
                net.basic_profit[place] += rise
                for row in range(net.rows):
                    if net.slack_at[row] < 0:
                        net.dual[row] += rise * work.inverse[row, place]


@compiled
def settle_slacks(case: Record, net: Record, work: Record) -> None:
    """Pivot until no slack, lease, storage or reuse would pay."""
    balances = case.pools * case.ports if case.balance else 0
    for _ in range(4 * net.rows):
        best, gain = wide(-1), case.tolerance
        for row in range(net.rows):
            if work.base[row] - net.dual[row] > gain:
                best, gain = row, work.base[row] - net.dual[row]
        for i in range(balances):
            if -net.dual[2 * i] - net.dual[2 * i + 1] > gain:
                best, gain = ROWS + case.lanes + i, -net.dual[2 * i] - net.dual[2 * i + 1]
        if best < 0 or not pivot(case, net, work, best, gain):
            return
