"""The primal simplex method on paths, made to be changed a little and undone often.

Each lane's volume is a generalised upper bound: one of its columns, the key, is basic without
taking a place in the basis. That leaves a basis of one row a leg, small enough to keep as an
explicit inverse and to restore row by row.
"""

import numpy as np

from linerplan.designer.kernel.columns import column_profit
from linerplan.designer.kernel.structures import (
    FIRST_RIDE,
    LANE,
    LAYER,
    RIDE_COUNT,
    ROW_A,
    ROW_B,
    ROWS,
    SIGN,
    LpState,
    Matrices,
    PathTables,
    Trade,
    wide,
)
from linerplan.jit import compiled

_ZERO = 1e-9
_LEAST_PIVOT = 1e-6


@compiled
def _add_row(lp: LpState, matrices: Matrices, row: int, amount: float) -> None:
    if lp.slack_at[row] >= 0:
        matrices.direction[lp.slack_at[row]] += amount
        return
    direction, inverse = matrices.direction, matrices.inverse[row]
    for place in range(lp.rows):
        direction[place] += amount * inverse[place]


@compiled
def _add_column(trade: Trade, lp: LpState, matrices: Matrices, column: int, sign: float) -> None:
    entry = matrices.column[column]
    for i in range(FIRST_RIDE, FIRST_RIDE + 2 * entry[RIDE_COUNT], 2):
        row = entry[i]
        while row != entry[i + 1]:
            _add_row(lp, matrices, row, sign * trade.slots[entry[LAYER] >> 1])
            row = lp.following[row]
    for side in (ROW_A, ROW_B):
        if entry[side] >= 0:
            _add_row(lp, matrices, entry[side], sign * entry[SIGN])


@compiled
def save_row(lp: LpState, matrices: Matrices, row: int) -> None:
    if not matrices.is_saved[row]:
        matrices.is_saved[row] = 1
        matrices.saved_rows[matrices.saved_count] = row
        source, copy = matrices.inverse[row], matrices.saved[matrices.saved_count]
        matrices.saved_count += 1
        for place in range(lp.rows):
            copy[place] = source[place]


@compiled
def release_saved(matrices: Matrices, places: int) -> None:
    """Put back so many places of each saved row of the inverse, and forget the copies."""
    for i in range(matrices.saved_count):
        matrices.is_saved[matrices.saved_rows[i]] = 0
        row, copy = matrices.inverse[matrices.saved_rows[i]], matrices.saved[i]
        for place in range(places):
            row[place] = copy[place]
    matrices.saved_count = 0


@compiled
def _watch_lane(trade: Trade, matrices: Matrices, lane: int, count: int) -> int:
    if matrices.lane_seen[lane]:
        return count
    matrices.lane_seen[lane] = 1
    matrices.lane_rate[lane] = 0.0
    matrices.lane_left[lane] = trade.volume[lane]
    matrices.seen[count] = lane
    return count + 1


@compiled
def pivot(
    trade: Trade, lp: LpState, matrices: Matrices, paths: PathTables, column: int, gain: float
) -> bool:
    """Bring in a column whose reduced profit is `gain`. Say whether the duals changed."""
    lane, direction = matrices.column[column, LANE], matrices.direction
    for place in range(lp.rows):
        direction[place] = 0.0
    _add_column(trade, lp, matrices, column, 1.0)
    lanes = moving = wide(0)
    if lane >= 0:
        _add_column(trade, lp, matrices, wide(lp.key[lane]), -1.0)
        lanes = _watch_lane(trade, matrices, lane, lanes)
        matrices.lane_rate[lane] = 1.0
    step, out, out_lane = np.inf, wide(-1), wide(-1)
    for place in range(lp.rows):
        rate = direction[place]
        if abs(rate) > _ZERO:
            matrices.moving[moving] = place
            moving += 1
            if rate > _LEAST_PIVOT and max(lp.value[place], 0.0) < step * rate:
                step, out = max(lp.value[place], 0.0) / rate, place
            if lp.basic_lane[place] >= 0:
                lanes = _watch_lane(trade, matrices, lp.basic_lane[place], lanes)
                matrices.lane_rate[lp.basic_lane[place]] -= rate
    for place in range(lp.rows):
        if lp.basic_lane[place] >= 0:
            matrices.lane_left[lp.basic_lane[place]] -= lp.value[place]
    for i in range(lanes):
        other = matrices.seen[i]
        matrices.lane_seen[other] = 0
        rate, left = matrices.lane_rate[other], max(matrices.lane_left[other], 0.0)
        if rate > _LEAST_PIVOT and left < step * rate:
            step, out_lane = left / rate, other
    if step == np.inf:
        return False
    for i in range(moving):
        lp.value[matrices.moving[i]] -= step * direction[matrices.moving[i]]
    if out_lane >= 0:
        out = _change_key(lp, matrices, out_lane)
        if out < 0:  # The lane moves whole to the new path, and the basis stands.
            lp.key[lane] = column
            return False
        direction[out] = matrices.lane_rate[out_lane]
    _exchange(lp, matrices, out, moving, gain)
    lp.basic[out], lp.basic_lane[out], lp.value[out] = column, lane, step
    lp.basic_profit[out] = relative_profit(trade, lp, matrices, paths, column)
    if column < ROWS:
        lp.slack_at[column] = out
    return True


@compiled
def relative_profit(
    trade: Trade, lp: LpState, matrices: Matrices, paths: PathTables, column: int
) -> float:
    profit, lane = column_profit(trade, lp, matrices, paths, column), matrices.column[column, LANE]
    if lane >= 0:
        profit -= column_profit(trade, lp, matrices, paths, wide(lp.key[lane]))
    return profit


@compiled
def _change_key(lp: LpState, matrices: Matrices, lane: int) -> int:
    """Swap a lane's key with one of its basic columns. Return that place, or -1 if it has none."""
    count = 0
    for place in range(lp.rows):
        if lp.basic_lane[place] == lane:
            matrices.seen[count] = place
            count += 1
    if count == 0:
        return -1
    out = int(matrices.seen[0])
    for row in range(lp.rows):
        if lp.slack_at[row] < 0:
            total = 0.0
            for i in range(count):
                total -= matrices.inverse[row, matrices.seen[i]]
            if abs(total - matrices.inverse[row, out]) > _ZERO:
                save_row(lp, matrices, row)
                matrices.inverse[row, out] = total
    for i in range(1, count):
        lp.basic_profit[matrices.seen[i]] -= lp.basic_profit[out]
    lp.key[lane], lp.basic[out] = lp.basic[out], lp.key[lane]
    return out


@compiled
def _exchange(lp: LpState, matrices: Matrices, out: int, moving: int, gain: float) -> None:
    if lp.basic[out] < ROWS:
        lp.slack_at[lp.basic[out]] = -1
    direction = matrices.direction
    for row in range(lp.rows):
        if lp.slack_at[row] < 0 and abs(matrices.inverse[row, out]) > _ZERO:
            save_row(lp, matrices, row)
            inverse = matrices.inverse[row]
            factor = inverse[out] / direction[out]
            if 4 * moving > lp.rows:
                for place in range(lp.rows):
                    inverse[place] -= factor * direction[place]
            else:
                for i in range(moving):
                    inverse[matrices.moving[i]] -= factor * direction[matrices.moving[i]]
            inverse[out] = factor
            lp.dual[row] += gain * factor


@compiled
def reprice_basis(trade: Trade, lp: LpState, matrices: Matrices, paths: PathTables) -> None:
    """Bring the duals up to date with calls that have closed and legs that have changed length."""
    for place in range(lp.rows):
        if lp.basic[place] >= ROWS:
            rise = (
                relative_profit(trade, lp, matrices, paths, wide(lp.basic[place]))
                - lp.basic_profit[place]
            )
            if abs(rise) > _ZERO:
                lp.basic_profit[place] += rise
                for row in range(lp.rows):
                    if lp.slack_at[row] < 0:
                        lp.dual[row] += rise * matrices.inverse[row, place]


@compiled
def pivot_slacks(trade: Trade, lp: LpState, matrices: Matrices, paths: PathTables) -> None:
    """Pivot until no slack, lease, storage or reuse would pay."""
    balances = trade.pools * trade.ports if trade.balance else 0
    for _ in range(4 * lp.rows):
        best, gain = wide(-1), trade.tolerance
        for row in range(lp.rows):
            if matrices.base_profit[row] - lp.dual[row] > gain:
                best, gain = row, matrices.base_profit[row] - lp.dual[row]
        for i in range(balances):
            if -lp.dual[2 * i] - lp.dual[2 * i + 1] > gain:
                best, gain = ROWS + trade.lanes + i, -lp.dual[2 * i] - lp.dual[2 * i + 1]
        if best < 0 or not pivot(trade, lp, matrices, paths, best, gain):
            return
