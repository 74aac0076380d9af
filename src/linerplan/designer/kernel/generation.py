"""Column generation: offer the paths that would gain, and bring them into the basis."""

from linerplan.designer.kernel.columns import column_value, held_value
from linerplan.designer.kernel.routes import cheapest_in_time, find_routes, next_stop, read_prices
from linerplan.designer.kernel.simplex import pivot, settle_slacks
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
    Basis,
    Program,
    Routes,
    Services,
    Trade,
    wide,
)
from linerplan.jit import compiled

_MOST_ROUNDS = 4000
# Pricing again is cheaper than pivoting on an offer that is small or has lost much of its gain.
_PETTY, _STALE = 0.1, 0.5


@compiled
def _lane_value(trade: Trade, routes: Routes, pool: int, lane: int) -> tuple[float, int]:
    """What a box gains on the lane's cheapest path that is in time, and the table that has it."""
    origin, destination = trade.origin[lane], trade.destination[lane]
    price, table = cheapest_in_time(trade, routes, pool, lane)
    value = trade.margin[lane] - price
    if trade.balance == CARGO_EMPTIES:
        value += routes.price[2 * (pool * trade.ports + destination)]
        value += routes.price[2 * (pool * trade.ports + origin) + 1]
    return float(value), table


@compiled
def _rent(basis: Basis, routes: Routes) -> float:
    total = 0.0
    for row in range(basis.rows):
        total += routes.price[row] * basis.limit[row]
    return total


@compiled
def _offer(routes: Routes, code: int, gain: float) -> None:
    routes.offer[routes.offers], routes.offer_gain[routes.offers] = code, gain
    routes.offers += 1


@compiled
def _offer_empties(trade: Trade, routes: Routes) -> float:
    """Offer each port's best outlet for empties. Return a guess at what they could gain."""
    total, ports = 0.0, trade.ports
    for pool in range(trade.pools if trade.balance else 0):
        cheapest = routes.cheapest[(2 * pool + 1) * WEIGHINGS]
        for a in range(ports):
            if trade.lot[pool, a] > 0 and routes.calls_at[a]:
                best, gain = -1, trade.tolerance
                start = trade.empty_load[pool, a] + routes.price[2 * (pool * ports + a)]
                for b in range(ports):
                    end = trade.empty_unload[pool, b] + routes.price[2 * (pool * ports + b) + 1]
                    if a != b and -start - cheapest[a, b] - end > gain:
                        best, gain = b, -start - cheapest[a, b] - end
                if best >= 0:
                    _offer(
                        routes, -1 - ((pool * ports + a) * ports + best), gain * trade.lot[pool, a]
                    )
                    total += gain * trade.lot[pool, a]
    return total


@compiled
def upper_bound(trade: Trade, basis: Basis, program: Program, routes: Routes) -> float:
    """Lagrange's bound: sell every slot at its price, and let each lane buy its cheapest path."""
    routes.offers = 0
    total = _rent(basis, routes) + _offer_empties(trade, routes)
    for pool in range(trade.pools):
        for lane in range(trade.first_lane[pool], trade.first_lane[pool + 1]):
            value = max(_lane_value(trade, routes, pool, lane)[0], 0.0)
            if trade.is_limited:  # The path in use may be one that no weighing finds.
                value = max(value, held_value(trade, basis, program, routes, lane))
            total += trade.volume[lane] * value
    return total


@compiled
def _gather_offers(trade: Trade, basis: Basis, program: Program, routes: Routes) -> float:
    """List what would improve the flows, note their present profit, and return the most to gain."""
    routes.offers = 0
    profit, gap = _rent(basis, routes), _offer_empties(trade, routes)
    for pool in range(trade.pools):
        for lane in range(trade.first_lane[pool], trade.first_lane[pool + 1]):
            held = held_value(trade, basis, program, routes, lane)
            gain = max(_lane_value(trade, routes, pool, lane)[0], 0.0) - held
            profit += trade.volume[lane] * held
            if gain > 2 * trade.tolerance:
                _offer(routes, lane, gain * trade.volume[lane])
                gap += gain * trade.volume[lane]
    basis.flow_profit = profit
    return gap


@compiled
def _sort_offers(routes: Routes) -> None:
    for stride in (1750, 301, 57, 10, 4, 1):
        for i in range(stride, routes.offers):
            code, gain, j = routes.offer[i], routes.offer_gain[i], i
            while j >= stride and routes.offer_gain[j - stride] < gain:
                routes.offer[j], routes.offer_gain[j] = (
                    routes.offer[j - stride],
                    routes.offer_gain[j - stride],
                )
                j -= stride
            routes.offer[j], routes.offer_gain[j] = code, gain


@compiled
def _write_path(trade: Trade, basis: Basis, program: Program, routes: Routes, code: int) -> int:
    """Write an offer's path as the next column, not yet counted. Return -1 if it is too long."""
    column, ports, pool = basis.columns, trade.ports, 0
    entry = program.column[column]
    if code >= 0:
        while code >= trade.first_lane[pool + 1]:
            pool += 1
        value, table = _lane_value(trade, routes, pool, code)
        if value <= 0:
            return ROWS + code
        at, end, layer, base = (
            trade.origin[code],
            trade.destination[code],
            2 * pool,
            trade.margin[code],
        )
        supply, need, entry[LANE], entry[SIGN] = end, at, code, -1
    else:
        pool, at, end = (
            (-1 - code) // (ports * ports),
            (-1 - code) // ports % ports,
            (-1 - code) % ports,
        )
        layer, base = 2 * pool + 1, -trade.empty_load[pool, at] - trade.empty_unload[pool, end]
        supply, need, entry[LANE], entry[SIGN], table = at, end, -1, 1, layer * WEIGHINGS
    balanced = code < 0 or trade.balance == CARGO_EMPTIES
    entry[ROW_A] = 2 * (pool * ports + supply) if balanced else -1
    entry[ROW_B] = 2 * (pool * ports + need) + 1 if balanced else -1
    entry[LAYER] = layer
    for ride in range(trade.most_rides if code >= 0 else RIDES):
        stop = next_stop(trade, routes, wide(table), wide(at), wide(end))
        if stop < 0:
            return -1
        entry[FIRST_RIDE + 2 * ride] = routes.board[table, at, stop]
        entry[FIRST_RIDE + 2 * ride + 1] = routes.leave[table, at, stop]
        if stop == end:
            entry[RIDE_COUNT], program.base_profit[column] = ride + 1, base
            return int(column)
        at, base = stop, base - trade.change[layer, stop]
    return -1


@compiled
def _take_offers(trade: Trade, basis: Basis, program: Program, routes: Routes) -> int:
    _sort_offers(routes)
    taken = 0
    for i in range(routes.offers):
        if basis.columns >= COLUMNS - 1 or (
            taken > 3 and routes.offer_gain[i] < _PETTY * routes.offer_gain[0]
        ):
            break
        lane = wide(routes.offer[i])
        column = _write_path(trade, basis, program, routes, lane)
        if column < 0:
            continue
        gain = column_value(trade, basis, program, routes, column)
        if lane >= 0:
            gain -= column_value(trade, basis, program, routes, wide(basis.key[lane]))
        if gain > trade.tolerance and (
            lane < 0 or gain * trade.volume[lane] > _STALE * routes.offer_gain[i]
        ):
            basis.columns = max(basis.columns, column + 1)
            taken += 1
            if pivot(trade, basis, program, routes, column, gain):
                settle_slacks(trade, basis, program, routes)
    return taken


@compiled
def optimise(
    trade: Trade,
    services: Services,
    basis: Basis,
    program: Program,
    routes: Routes,
    needed: float,
    hope: float,
    close_enough: float,
) -> bool:
    """Improve the flows, starting from the routes last found.

    Give up if closing a share `hope` of the gap to the bound would not reach `needed`.
    """
    settle_slacks(trade, basis, program, routes)
    _gather_offers(trade, basis, program, routes)
    for done in range(_MOST_ROUNDS):
        taken = _take_offers(trade, basis, program, routes)
        read_prices(basis, program, routes)
        find_routes(trade, services, basis, routes)
        gap = _gather_offers(trade, basis, program, routes)
        if basis.flow_profit + hope * gap < needed:
            return False
        if gap <= close_enough or (done and not taken):
            break
    return bool(basis.flow_profit >= needed)
