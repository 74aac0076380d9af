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
    Basis,
    Program,
    Routes,
    Trade,
    wide,
)
from linerplan.jit import compiled

_ZERO = 1e-9
_LEAST_PIVOT = 1e-6


@compiled
def _add_row(basis: Basis, program: Program, row: int, amount: float) -> None:
    if basis.slack_at[row] >= 0:
        program.direction[basis.slack_at[row]] += amount
        return
    direction, inverse = program.direction, program.inverse[row]
    for place in range(basis.rows):
        direction[place] += amount * inverse[place]


@compiled
def _add_column(trade: Trade, basis: Basis, program: Program, column: int, sign: float) -> None:
    entry = program.column[column]
    for i in range(FIRST_RIDE, FIRST_RIDE + 2 * entry[RIDE_COUNT], 2):
        row = entry[i]
        while row != entry[i + 1]:
            _add_row(basis, program, row, sign * trade.slots[entry[LAYER] >> 1])
            row = basis.following[row]
    for side in (ROW_A, ROW_B):
        if entry[side] >= 0:
            _add_row(basis, program, entry[side], sign * entry[SIGN])


@compiled
def save_row(basis: Basis, program: Program, row: int) -> None:
    if not program.is_saved[row]:
        program.is_saved[row] = 1
        program.saved_rows[program.saved_count] = row
        source, copy = program.inverse[row], program.saved[program.saved_count]
        program.saved_count += 1
        for place in range(basis.rows):
            copy[place] = source[place]


@compiled
def release_saved(program: Program, places: int) -> None:
    """Put back so many places of each saved row of the inverse, and forget the copies."""
    for i in range(program.saved_count):
        program.is_saved[program.saved_rows[i]] = 0
        row, copy = program.inverse[program.saved_rows[i]], program.saved[i]
        for place in range(places):
            row[place] = copy[place]
    program.saved_count = 0


@compiled
def _watch_lane(trade: Trade, program: Program, lane: int, count: int) -> int:
    if program.lane_seen[lane]:
        return count
    program.lane_seen[lane], program.lane_rate[lane], program.lane_left[lane] = (
        1,
        0.0,
        trade.volume[lane],
    )
    program.seen[count] = lane
    return count + 1


@compiled
def pivot(
    trade: Trade, basis: Basis, program: Program, routes: Routes, column: int, gain: float
) -> bool:
    """Bring in a column whose reduced profit is `gain`. Say whether the duals changed."""
    lane, direction = program.column[column, LANE], program.direction
    for place in range(basis.rows):
        direction[place] = 0.0
    _add_column(trade, basis, program, column, 1.0)
    lanes = moving = wide(0)
    if lane >= 0:
        _add_column(trade, basis, program, wide(basis.key[lane]), -1.0)
        lanes = _watch_lane(trade, program, lane, lanes)
        program.lane_rate[lane] = 1.0
    step, out, out_lane = np.inf, wide(-1), wide(-1)
    for place in range(basis.rows):
        rate = direction[place]
        if abs(rate) > _ZERO:
            program.moving[moving] = place
            moving += 1
            if rate > _LEAST_PIVOT and max(basis.value[place], 0.0) < step * rate:
                step, out = max(basis.value[place], 0.0) / rate, place
            if basis.basic_lane[place] >= 0:
                lanes = _watch_lane(trade, program, basis.basic_lane[place], lanes)
                program.lane_rate[basis.basic_lane[place]] -= rate
    for place in range(basis.rows):
        if basis.basic_lane[place] >= 0:
            program.lane_left[basis.basic_lane[place]] -= basis.value[place]
    for i in range(lanes):
        other = program.seen[i]
        program.lane_seen[other] = 0
        rate, left = program.lane_rate[other], max(program.lane_left[other], 0.0)
        if rate > _LEAST_PIVOT and left < step * rate:
            step, out_lane = left / rate, other
    if step == np.inf:
        return False
    for i in range(moving):
        basis.value[program.moving[i]] -= step * direction[program.moving[i]]
    if out_lane >= 0:
        out = _change_key(basis, program, out_lane)
        if out < 0:  # The lane moves whole to the new path, and the basis stands.
            basis.key[lane] = column
            return False
        direction[out] = program.lane_rate[out_lane]
    _exchange(basis, program, out, moving, gain)
    basis.basic[out], basis.basic_lane[out], basis.value[out] = column, lane, step
    basis.basic_profit[out] = relative_profit(trade, basis, program, routes, column)
    if column < ROWS:
        basis.slack_at[column] = out
    return True


@compiled
def relative_profit(
    trade: Trade, basis: Basis, program: Program, routes: Routes, column: int
) -> float:
    profit, lane = (
        column_profit(trade, basis, program, routes, column),
        program.column[column, LANE],
    )
    return (
        profit - column_profit(trade, basis, program, routes, wide(basis.key[lane]))
        if lane >= 0
        else profit
    )


@compiled
def _change_key(basis: Basis, program: Program, lane: int) -> int:
    """Swap a lane's key with one of its basic columns. Return that place, or -1 if it has none."""
    count = 0
    for place in range(basis.rows):
        if basis.basic_lane[place] == lane:
            program.seen[count] = place
            count += 1
    if count == 0:
        return -1
    out = int(program.seen[0])
    for row in range(basis.rows):
        if basis.slack_at[row] < 0:
            total = 0.0
            for i in range(count):
                total -= program.inverse[row, program.seen[i]]
            if abs(total - program.inverse[row, out]) > _ZERO:
                save_row(basis, program, row)
                program.inverse[row, out] = total
    for i in range(1, count):
        basis.basic_profit[program.seen[i]] -= basis.basic_profit[out]
    basis.key[lane], basis.basic[out] = basis.basic[out], basis.key[lane]
    return out


@compiled
def _exchange(basis: Basis, program: Program, out: int, moving: int, gain: float) -> None:
    if basis.basic[out] < ROWS:
        basis.slack_at[basis.basic[out]] = -1
    direction = program.direction
    for row in range(basis.rows):
        if basis.slack_at[row] < 0 and abs(program.inverse[row, out]) > _ZERO:
            save_row(basis, program, row)
            inverse = program.inverse[row]
            factor = inverse[out] / direction[out]
            if 4 * moving > basis.rows:
                for place in range(basis.rows):
                    inverse[place] -= factor * direction[place]
            else:
                for i in range(moving):
                    inverse[program.moving[i]] -= factor * direction[program.moving[i]]
            inverse[out] = factor
            basis.dual[row] += gain * factor


@compiled
def reprice_basis(trade: Trade, basis: Basis, program: Program, routes: Routes) -> None:
    """Bring the duals up to date with calls that have closed and legs that have changed length."""
    for place in range(basis.rows):
        if basis.basic[place] >= ROWS:
            rise = (
                relative_profit(trade, basis, program, routes, wide(basis.basic[place]))
                - basis.basic_profit[place]
            )
            if abs(rise) > _ZERO:
                basis.basic_profit[place] += rise
                for row in range(basis.rows):
                    if basis.slack_at[row] < 0:
                        basis.dual[row] += rise * program.inverse[row, place]


@compiled
def settle_slacks(trade: Trade, basis: Basis, program: Program, routes: Routes) -> None:
    """Pivot until no slack, lease, storage or reuse would pay."""
    balances = trade.pools * trade.ports if trade.balance else 0
    for _ in range(4 * basis.rows):
        best, gain = wide(-1), trade.tolerance
        for row in range(basis.rows):
            if program.base_profit[row] - basis.dual[row] > gain:
                best, gain = row, program.base_profit[row] - basis.dual[row]
        for i in range(balances):
            if -basis.dual[2 * i] - basis.dual[2 * i + 1] > gain:
                best, gain = ROWS + trade.lanes + i, -basis.dual[2 * i] - basis.dual[2 * i + 1]
        if best < 0 or not pivot(trade, basis, program, routes, best, gain):
            return
