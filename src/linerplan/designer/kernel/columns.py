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
    Basis,
    Program,
    Routes,
    Trade,
    wide,
)
from linerplan.jit import compiled


@compiled
def uses_closed_call(basis: Basis, program: Program, column: int) -> bool:
    entry = program.column[column]
    for i in range(FIRST_RIDE, FIRST_RIDE + 2 * entry[RIDE_COUNT]):  # noqa: SIM110  numba has no any().
        if basis.port[entry[i]] < 0:
            return True
    return False


@compiled
def is_broken(trade: Trade, basis: Basis, program: Program, routes: Routes, column: int) -> bool:
    """Whether a path uses a call that has closed, or now takes longer than its lane's limit."""
    entry, hours = program.column[column], 0.0
    if uses_closed_call(basis, program, column):
        return True
    if not trade.is_limited or entry[LANE] < 0:
        return False
    for i in range(FIRST_RIDE, FIRST_RIDE + 2 * entry[RIDE_COUNT], 2):
        board, leave = entry[i], entry[i + 1]
        hours += routes.arrive[leave] - routes.depart[board]
        if routes.order[leave] < routes.order[board]:
            hours += routes.hours_round[board]
        if i > FIRST_RIDE:
            hours += trade.connection_hours[basis.port[board]] if board != entry[i - 1] else 1e9
    return bool(hours > trade.limit_hours[entry[LANE]] + GRACE_HOURS)


@compiled
def column_profit(
    trade: Trade, basis: Basis, program: Program, routes: Routes, column: int
) -> float:
    if is_broken(trade, basis, program, routes, column):
        return float(-trade.broken)
    entry, profit = program.column[column], program.base_profit[column]
    for i in range(FIRST_RIDE, FIRST_RIDE + 2 * entry[RIDE_COUNT], 2):
        board, leave = entry[i], entry[i + 1]
        miles = routes.miles_before[leave] - routes.miles_before[board]
        if routes.order[leave] < routes.order[board]:
            miles += routes.miles_round[board]
        profit -= trade.per_mile[entry[LAYER] & 1] * miles
    return float(profit)


@compiled
def column_value(
    trade: Trade, basis: Basis, program: Program, routes: Routes, column: int
) -> float:
    """Its profit less the duals of the rows that it uses."""
    entry, price = program.column[column], 0.0
    for i in range(FIRST_RIDE, FIRST_RIDE + 2 * entry[RIDE_COUNT], 2):
        row = entry[i]
        while row != entry[i + 1]:
            price += basis.dual[row]
            row = basis.following[row]
    price *= trade.slots[entry[LAYER] >> 1]
    for side in (ROW_A, ROW_B):
        if entry[side] >= 0:
            price += entry[SIGN] * basis.dual[entry[side]]
    return float(column_profit(trade, basis, program, routes, column) - price)


@compiled
def held_value(trade: Trade, basis: Basis, program: Program, routes: Routes, lane: int) -> float:
    """What a box gains on the lane's key: as `column_value`, but from the sums along the services."""
    column = wide(basis.key[lane])
    if column == ROWS + lane:
        return 0.0
    if is_broken(trade, basis, program, routes, column):
        return column_value(trade, basis, program, routes, column)
    entry, value = program.column[column], program.base_profit[column]
    slots, per_mile = trade.slots[entry[LAYER] >> 1], trade.per_mile[0]
    for i in range(FIRST_RIDE, FIRST_RIDE + 2 * entry[RIDE_COUNT], 2):
        board, leave = entry[i], entry[i + 1]
        value -= slots * (routes.price_before[leave] - routes.price_before[board])
        value -= per_mile * (routes.miles_before[leave] - routes.miles_before[board])
        if routes.order[leave] < routes.order[board]:
            value -= slots * routes.price_round[board] + per_mile * routes.miles_round[board]
    if entry[ROW_A] >= 0:
        value += routes.price[entry[ROW_A]] + routes.price[entry[ROW_B]]
    return float(value)
