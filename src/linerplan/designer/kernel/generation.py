"""Column generation: list the paths that would gain, and bring them into the basis."""

from linerplan.designer.kernel.columns import column_value, key_value
from linerplan.designer.kernel.paths import cheapest_in_time, find_paths, next_stop, set_prices
from linerplan.designer.kernel.simplex import pivot, pivot_slacks
from linerplan.designer.kernel.structures import (
    CARGO_EMPTIES,
    COLUMNS,
    FIRST_RIDE,
    LANE,
    LAYER,
    RIDE_COUNT,
    RIDES,
    ROW_A,
    ROW_B,
    ROWS,
    SIGN,
    WEIGHINGS,
    LpState,
    Matrices,
    PathTables,
    Services,
    Trade,
    wide,
)
from linerplan.jit import compiled

_MOST_ROUNDS = 4000
# Pricing again is cheaper than pivoting on a candidate that is small or has lost much of its gain.
_SMALL, _STALE = 0.1, 0.5


@compiled
def _lane_value(trade: Trade, paths: PathTables, pool: int, lane: int) -> tuple[float, int]:
    """What a box gains on the lane's cheapest path that is in time, and the table that has it."""
    origin, destination = trade.origin[lane], trade.destination[lane]
    price, table = cheapest_in_time(trade, paths, pool, lane)
    value = trade.margin[lane] - price
    if trade.balance == CARGO_EMPTIES:
        value += paths.price[2 * (pool * trade.ports + destination)]
        value += paths.price[2 * (pool * trade.ports + origin) + 1]
    return float(value), table


@compiled
def _value_of_limits(lp: LpState, paths: PathTables) -> float:
    total = 0.0
    for row in range(lp.rows):
        total += paths.price[row] * lp.limit[row]
    return total


@compiled
def _add_candidate(paths: PathTables, code: int, gain: float) -> None:
    paths.candidate[paths.candidates], paths.candidate_gain[paths.candidates] = code, gain
    paths.candidates += 1


@compiled
def _list_empties(trade: Trade, paths: PathTables) -> float:
    """List each port's best outlet for empties. Return a guess at what they could gain."""
    total, ports = 0.0, trade.ports
    for pool in range(trade.pools if trade.balance else 0):
        cheapest = paths.cheapest[(2 * pool + 1) * WEIGHINGS]
        for a in range(ports):
            if trade.lot[pool, a] > 0 and paths.calls_at[a]:
                best, gain = -1, trade.tolerance
                start = trade.empty_load[pool, a] + paths.price[2 * (pool * ports + a)]
                for b in range(ports):
                    end = trade.empty_unload[pool, b] + paths.price[2 * (pool * ports + b) + 1]
                    if a != b and -start - cheapest[a, b] - end > gain:
                        best, gain = b, -start - cheapest[a, b] - end
                if best >= 0:
                    _add_candidate(
                        paths, -1 - ((pool * ports + a) * ports + best), gain * trade.lot[pool, a]
                    )
                    total += gain * trade.lot[pool, a]
    return total


@compiled
def find_upper_bound(trade: Trade, lp: LpState, matrices: Matrices, paths: PathTables) -> float:
    """Lagrange's bound: sell every slot at its price, and let each lane buy its cheapest path."""
    paths.candidates = 0
    total = _value_of_limits(lp, paths) + _list_empties(trade, paths)
    for pool in range(trade.pools):
        for lane in range(trade.first_lane[pool], trade.first_lane[pool + 1]):
            value = max(_lane_value(trade, paths, pool, lane)[0], 0.0)
            if trade.is_limited:  # The path in use may be one that no weighing finds.
                value = max(value, key_value(trade, lp, matrices, paths, lane))
            total += trade.volume[lane] * value
    return total


@compiled
def _list_candidates(trade: Trade, lp: LpState, matrices: Matrices, paths: PathTables) -> float:
    """List what would improve the flows, note their present profit, and return the most to gain."""
    paths.candidates = 0
    profit, gap = _value_of_limits(lp, paths), _list_empties(trade, paths)
    for pool in range(trade.pools):
        for lane in range(trade.first_lane[pool], trade.first_lane[pool + 1]):
            on_key = key_value(trade, lp, matrices, paths, lane)
            gain = max(_lane_value(trade, paths, pool, lane)[0], 0.0) - on_key
            profit += trade.volume[lane] * on_key
            if gain > 2 * trade.tolerance:
                _add_candidate(paths, lane, gain * trade.volume[lane])
                gap += gain * trade.volume[lane]
    lp.flow_profit = profit
    return gap


@compiled
def _sort_candidates(paths: PathTables) -> None:
    for stride in (1750, 301, 57, 10, 4, 1):
        for i in range(stride, paths.candidates):
            code, gain, j = paths.candidate[i], paths.candidate_gain[i], i
            while j >= stride and paths.candidate_gain[j - stride] < gain:
                paths.candidate[j] = paths.candidate[j - stride]
                paths.candidate_gain[j] = paths.candidate_gain[j - stride]
                j -= stride
            paths.candidate[j], paths.candidate_gain[j] = code, gain


@compiled
def _write_path(trade: Trade, lp: LpState, matrices: Matrices, paths: PathTables, code: int) -> int:
    """Write a candidate's path as the next column, not yet counted. Return -1 if it is too long."""
    column, ports, pool = lp.columns, trade.ports, 0
    entry = matrices.column[column]
    if code >= 0:
        while code >= trade.first_lane[pool + 1]:
            pool += 1
        value, table = _lane_value(trade, paths, pool, code)
        if value <= 0:
            return ROWS + code
        at = trade.origin[code]
        end = trade.destination[code]
        layer = 2 * pool
        base = trade.margin[code]
        supply, need, entry[LANE], entry[SIGN] = end, at, code, -1
    else:
        pool = (-1 - code) // (ports * ports)
        at = (-1 - code) // ports % ports
        end = (-1 - code) % ports
        layer, base = 2 * pool + 1, -trade.empty_load[pool, at] - trade.empty_unload[pool, end]
        supply, need, entry[LANE], entry[SIGN], table = at, end, -1, 1, layer * WEIGHINGS
    balanced = code < 0 or trade.balance == CARGO_EMPTIES
    entry[ROW_A] = 2 * (pool * ports + supply) if balanced else -1
    entry[ROW_B] = 2 * (pool * ports + need) + 1 if balanced else -1
    entry[LAYER] = layer
    for ride in range(trade.most_rides if code >= 0 else RIDES):
        stop = next_stop(trade, paths, wide(table), wide(at), wide(end))
        if stop < 0:
            return -1
        entry[FIRST_RIDE + 2 * ride] = paths.board[table, at, stop]
        entry[FIRST_RIDE + 2 * ride + 1] = paths.leave[table, at, stop]
        if stop == end:
            entry[RIDE_COUNT], matrices.base_profit[column] = ride + 1, base
            return int(column)
        at, base = stop, base - trade.change[layer, stop]
    return -1


@compiled
def _enter_candidates(trade: Trade, lp: LpState, matrices: Matrices, paths: PathTables) -> int:
    _sort_candidates(paths)
    taken = 0
    for i in range(paths.candidates):
        if lp.columns >= COLUMNS - 1 or (
            taken > 3 and paths.candidate_gain[i] < _SMALL * paths.candidate_gain[0]
        ):
            break
        lane = wide(paths.candidate[i])
        column = _write_path(trade, lp, matrices, paths, lane)
        if column < 0:
            continue
        gain = column_value(trade, lp, matrices, paths, column)
        if lane >= 0:
            gain -= column_value(trade, lp, matrices, paths, wide(lp.key[lane]))
        if gain > trade.tolerance and (
            lane < 0 or gain * trade.volume[lane] > _STALE * paths.candidate_gain[i]
        ):
            lp.columns = max(lp.columns, column + 1)
            taken += 1
            if pivot(trade, lp, matrices, paths, column, gain):
                pivot_slacks(trade, lp, matrices, paths)
    return taken


@compiled
def optimise(
    trade: Trade,
    services: Services,
    lp: LpState,
    matrices: Matrices,
    paths: PathTables,
    needed: float,
    hope: float,
    close_enough: float,
) -> bool:
    """Improve the flows, starting from the paths last found.

    Give up if closing a share `hope` of the gap to the bound would not reach `needed`.
    """
    pivot_slacks(trade, lp, matrices, paths)
    _list_candidates(trade, lp, matrices, paths)
    for done in range(_MOST_ROUNDS):
        taken = _enter_candidates(trade, lp, matrices, paths)
        set_prices(lp, matrices, paths)
        find_paths(trade, services, lp, paths)
        gap = _list_candidates(trade, lp, matrices, paths)
        if lp.flow_profit + hope * gap < needed:
            return False
        if gap <= close_enough or (done and not taken):
            break
    return bool(lp.flow_profit >= needed)
