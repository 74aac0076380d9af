"""What a column earns. A path that a move has closed or made late is not removed: it makes a loss."""

from linerplan.case.periods import GRACE_HOURS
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


@compiled
def uses_closed_call(lp: LpState, matrices: Matrices, column: int) -> bool:
    entry = matrices.column[column]
    for i in range(FIRST_RIDE, FIRST_RIDE + 2 * entry[RIDE_COUNT]):  # noqa: SIM110  numba has no any().
        if lp.port[entry[i]] < 0:
            return True
    return False


@compiled
def is_broken(
    trade: Trade, lp: LpState, matrices: Matrices, paths: PathTables, column: int
) -> bool:
    """Whether a path uses a call that has closed, or now takes longer than its lane's limit."""
    entry, hours = matrices.column[column], 0.0
    if uses_closed_call(lp, matrices, column):
        return True
    if not trade.is_limited or entry[LANE] < 0:
        return False
    for i in range(FIRST_RIDE, FIRST_RIDE + 2 * entry[RIDE_COUNT], 2):
        board, leave = entry[i], entry[i + 1]
        hours += paths.arrive[leave] - paths.depart[board]
        if paths.order[leave] < paths.order[board]:
            hours += paths.hours_round[board]
        if i > FIRST_RIDE:
            hours += trade.connection_hours[lp.port[board]] if board != entry[i - 1] else 1e9
    return bool(hours > trade.limit_hours[entry[LANE]] + GRACE_HOURS)


@compiled
def column_profit(
    trade: Trade, lp: LpState, matrices: Matrices, paths: PathTables, column: int
) -> float:
    if is_broken(trade, lp, matrices, paths, column):
        return float(-trade.broken)
    entry, profit = matrices.column[column], matrices.base_profit[column]
    for i in range(FIRST_RIDE, FIRST_RIDE + 2 * entry[RIDE_COUNT], 2):
        board, leave = entry[i], entry[i + 1]
        miles = paths.miles_before[leave] - paths.miles_before[board]
        if paths.order[leave] < paths.order[board]:
            miles += paths.miles_round[board]
        profit -= trade.per_mile[entry[LAYER] & 1] * miles
    return float(profit)


@compiled
def column_value(
    trade: Trade, lp: LpState, matrices: Matrices, paths: PathTables, column: int
) -> float:
    """Its profit less the duals of the rows that it uses."""
    entry, price = matrices.column[column], 0.0
    for i in range(FIRST_RIDE, FIRST_RIDE + 2 * entry[RIDE_COUNT], 2):
        row = entry[i]
        while row != entry[i + 1]:
            price += lp.dual[row]
            row = lp.following[row]
    price *= trade.slots[entry[LAYER] >> 1]
    for side in (ROW_A, ROW_B):
        if entry[side] >= 0:
            price += entry[SIGN] * lp.dual[entry[side]]
    return float(column_profit(trade, lp, matrices, paths, column) - price)


@compiled
def key_value(trade: Trade, lp: LpState, matrices: Matrices, paths: PathTables, lane: int) -> float:
    """What a box gains on the lane's key: as `column_value`, but from the sums along the services."""
    column = wide(lp.key[lane])
    if column == ROWS + lane:
        return 0.0
    if is_broken(trade, lp, matrices, paths, column):
        return column_value(trade, lp, matrices, paths, column)
    entry, value = matrices.column[column], matrices.base_profit[column]
    slots, per_mile = trade.slots[entry[LAYER] >> 1], trade.per_mile[0]
    for i in range(FIRST_RIDE, FIRST_RIDE + 2 * entry[RIDE_COUNT], 2):
        board, leave = entry[i], entry[i + 1]
        value -= slots * (paths.price_before[leave] - paths.price_before[board])
        value -= per_mile * (paths.miles_before[leave] - paths.miles_before[board])
        if paths.order[leave] < paths.order[board]:
            value -= slots * paths.price_round[board] + per_mile * paths.miles_round[board]
    if entry[ROW_A] >= 0:
        value += paths.price[entry[ROW_A]] + paths.price[entry[ROW_B]]
    return float(value)
