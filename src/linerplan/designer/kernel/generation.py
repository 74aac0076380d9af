"""Column generation: the cheapest paths at the present prices, and the loop that brings them in."""

import numpy as np

from linerplan.designer.kernel.simplex import column_value, pivot, settle_slacks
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
    Basis,
    Program,
    Routes,
    Services,
    Trade,
    wide,
)
from linerplan.jit import compiled

_FAR = np.float32(1e30)
_MOST_ROUNDS = 4000
# Pricing again is cheaper than pivoting on an offer that is small or has lost much of its gain.
_PETTY, _STALE = 0.1, 0.5


@compiled
def read_prices(basis: Basis, program: Program, routes: Routes) -> None:
    for row in range(basis.rows):
        routes.price[row] = max(basis.dual[row], program.base[row])


@compiled
def find_routes(trade: Trade, services: Services, basis: Basis, routes: Routes) -> None:
    """Sum the prices along each ring, and find the cheapest path between all ports."""
    for port in range(trade.ports):
        routes.calls_at[port] = 0
    for service in range(services.count):
        if services.calls[service]:
            first = row = services.row_at[service, 0]
            price, miles, order = 0.0, 0.0, 0
            while order == 0 or row != first:
                routes.price_before[row], routes.miles_before[row], routes.order[row] = (
                    price,
                    miles,
                    order,
                )
                price, miles, order = (
                    price + routes.price[row],
                    miles + basis.leg_miles[row],
                    order + 1,
                )
                row = basis.following[row]
            for i in range(services.calls[service]):
                routes.price_round[services.row_at[service, i]] = price
                routes.miles_round[services.row_at[service, i]] = miles
                routes.calls_at[services.port_at[service, i]] += 1
    for layer in range(0, 2 * trade.pools, 1 if trade.balance else 2):
        _single_rides(trade, services, routes, layer)
        _join_rides(trade, routes, layer)


@compiled
def _single_rides(trade: Trade, services: Services, routes: Routes, layer: int) -> None:
    direct, slots, per_mile = (
        routes.direct[layer],
        trade.slots[layer >> 1],
        trade.per_mile[layer & 1],
    )
    for a in range(trade.ports):
        for b in range(trade.ports):
            direct[a, b] = _FAR
    for service in range(services.count):
        size = services.calls[service]
        for i in range(size):
            a, board = services.port_at[service, i], services.row_at[service, i]
            start = slots * routes.price_before[board] + per_mile * routes.miles_before[board]
            lap = slots * routes.price_round[board] + per_mile * routes.miles_round[board]
            for j in range(size):
                b, leave = services.port_at[service, j], services.row_at[service, j]
                price = (
                    slots * routes.price_before[leave]
                    + per_mile * routes.miles_before[leave]
                    - start
                )
                # Among equal prices the short ride wins, as it leaves more room.
                price += (
                    lap + 0.01 * trade.tolerance * size if j < i else 0.0
                ) + 0.01 * trade.tolerance * (j - i)
                if a != b and price < direct[a, b]:
                    direct[a, b], routes.board[layer, a, b], routes.leave[layer, a, b] = (
                        price,
                        board,
                        leave,
                    )


@compiled
def _join_rides(trade: Trade, routes: Routes, layer: int) -> None:
    """Floyd and Warshall over the hubs. Small hubs go first, while few ports can reach them."""
    cheapest, via, ports = routes.cheapest[layer], routes.via, trade.ports
    for a in range(ports):
        for b in range(ports):
            cheapest[a, b] = routes.direct[layer, a, b]
    for fewest, most in ((2, 2), (3, 4), (5, 8), (9, ROWS)):
        for hub in range(ports):
            if fewest <= routes.calls_at[hub] <= most and trade.change[layer, hub] < _FAR:
                for b in range(ports):
                    via[b] = cheapest[hub, b] + trade.change[layer, hub]
                for a in range(ports):
                    there, row = cheapest[a, hub], cheapest[a]
                    if there < _FAR:
                        for b in range((ports + 15) & ~15):
                            through = there + via[b]
                            row[b] = through if through < row[b] else row[b]


@compiled
def _lane_value(trade: Trade, routes: Routes, pool: int, lane: int) -> float:
    """What a box gains on the lane's cheapest path, at the present prices."""
    origin, destination = trade.origin[lane], trade.destination[lane]
    value = trade.margin[lane] - routes.cheapest[2 * pool, origin, destination]
    if trade.balance == CARGO_EMPTIES:
        value += (
            routes.price[2 * (pool * trade.ports + destination)]
            + routes.price[2 * (pool * trade.ports + origin) + 1]
        )
    return float(value)


@compiled
def _key_value(trade: Trade, basis: Basis, program: Program, routes: Routes, column: int) -> float:
    """As `column_value`, from the sums along the rings."""
    entry, value = program.column[column], program.base[column]
    slots = trade.slots[entry[LAYER] >> 1]
    for i in range(FIRST_RIDE, FIRST_RIDE + 2 * entry[RIDE_COUNT], 2):
        board, leave = entry[i], entry[i + 1]
        if basis.port[board] < 0 or basis.port[leave] < 0:
            return column_value(trade, basis, program, routes, column)
        value -= slots * (routes.price_before[leave] - routes.price_before[board])
        value -= trade.per_mile[0] * (routes.miles_before[leave] - routes.miles_before[board])
        if routes.order[leave] < routes.order[board]:
            value -= (
                slots * routes.price_round[board] + trade.per_mile[0] * routes.miles_round[board]
            )
    if entry[ROW_A] >= 0:
        value += routes.price[entry[ROW_A]] + routes.price[entry[ROW_B]]
    return float(value)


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
        for a in range(ports):
            if trade.lot[pool, a] > 0 and routes.calls_at[a]:
                best, gain = -1, trade.tolerance
                start = trade.empty_load[pool, a] + routes.price[2 * (pool * ports + a)]
                for b in range(ports):
                    end = trade.empty_unload[pool, b] + routes.price[2 * (pool * ports + b) + 1]
                    if a != b and -start - routes.cheapest[2 * pool + 1, a, b] - end > gain:
                        best, gain = b, -start - routes.cheapest[2 * pool + 1, a, b] - end
                if best >= 0:
                    _offer(
                        routes, -1 - ((pool * ports + a) * ports + best), gain * trade.lot[pool, a]
                    )
                    total += gain * trade.lot[pool, a]
    return total


@compiled
def upper_bound(trade: Trade, basis: Basis, routes: Routes) -> float:
    """Lagrange's bound: sell every slot at its price, and let each lane buy its cheapest path."""
    routes.offers = 0
    total = _rent(basis, routes) + _offer_empties(trade, routes)
    for pool in range(trade.pools):
        for lane in range(trade.first_lane[pool], trade.first_lane[pool + 1]):
            total += trade.volume[lane] * max(_lane_value(trade, routes, pool, lane), 0.0)
    return total


@compiled
def _gather_offers(trade: Trade, basis: Basis, program: Program, routes: Routes) -> float:
    """List what would improve the flows, note their present profit, and return the most to gain."""
    routes.offers = 0
    profit, gap = _rent(basis, routes), _offer_empties(trade, routes)
    for pool in range(trade.pools):
        for lane in range(trade.first_lane[pool], trade.first_lane[pool + 1]):
            held = (
                0.0
                if basis.key[lane] == ROWS + lane
                else _key_value(trade, basis, program, routes, wide(basis.key[lane]))
            )
            gain = max(_lane_value(trade, routes, pool, lane), 0.0) - held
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
        if _lane_value(trade, routes, pool, code) <= 0:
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
        supply, need, entry[LANE], entry[SIGN] = at, end, -1, 1
    balanced = code < 0 or trade.balance == CARGO_EMPTIES
    entry[ROW_A] = 2 * (pool * ports + supply) if balanced else -1
    entry[ROW_B] = 2 * (pool * ports + need) + 1 if balanced else -1
    entry[LAYER] = layer
    for ride in range(RIDES):
        stop, price = end, routes.direct[layer, at, end]
        if price > routes.cheapest[layer, at, end]:
            for hub in range(ports):
                if routes.direct[layer, at, hub] < price and hub != end:
                    through = (
                        routes.direct[layer, at, hub]
                        + trade.change[layer, hub]
                        + routes.cheapest[layer, hub, end]
                    )
                    if through < price:
                        stop, price = hub, through
        if price >= _FAR:
            return -1
        entry[FIRST_RIDE + 2 * ride] = routes.board[layer, at, stop]
        entry[FIRST_RIDE + 2 * ride + 1] = routes.leave[layer, at, stop]
        if stop == end:
            entry[RIDE_COUNT], program.base[column] = ride + 1, base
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
