"""The cheapest path between every two ports, at the present prices.

With transit limits the cheapest path may be too slow. So paths are found several times over, each
time with a higher price on an hour, and a lane takes the cheapest of them that is in time. That can
miss a path, but never offers a late one.
"""

import numpy as np

from linerplan.designer.kernel.structures import (
    LEG,
    ROWS,
    STAY,
    WEIGHINGS,
    LpState,
    Matrices,
    PathTables,
    Services,
    Trade,
)
from linerplan.jit import compiled

_FAR = np.float32(1e30)
_A_CHANGE = 8192.0  # `spent` is a path's hours, plus this for each change of ship.
_PACKING_ERROR_HOURS = 0.02  # `spent` has single precision. A path found is then timed exactly.


@compiled
def set_prices(lp: LpState, matrices: Matrices, paths: PathTables) -> None:
    for row in range(lp.rows):
        paths.price[row] = max(lp.dual[row], matrices.base_profit[row])


@compiled
def find_paths(trade: Trade, services: Services, lp: LpState, paths: PathTables) -> None:
    for port in range(trade.ports):
        paths.calls_at[port] = 0
    for service in range(services.count):
        if services.calls[service]:
            _sum_along(services, lp, paths, service)
    for layer in range(0, 2 * trade.pools, 1 if trade.balance else 2):
        is_limited = trade.is_limited and layer % 2 == 0
        for table in range(layer * WEIGHINGS, layer * WEIGHINGS + (WEIGHINGS if is_limited else 1)):
            _find_single_rides(trade, services, paths, table)
            _join_rides(trade, paths, table)


@compiled
def _sum_along(services: Services, lp: LpState, paths: PathTables, service: int) -> None:
    """The price, miles and hours from a service's first call, so that a ride's are a difference."""
    first = row = services.row_at[service, 0]
    price, miles, hours, order = 0.0, 0.0, 0.0, 0
    while order == 0 or row != first:
        paths.price_before[row], paths.miles_before[row], paths.order[row] = price, miles, order
        price, miles, order = price + paths.price[row], miles + lp.leg_miles[row], order + 1
        row = lp.following[row]
    for i in range(services.calls[service]):
        row, call = services.row_at[service, i], services.call[service, i]
        paths.arrive[row], paths.depart[row] = hours, hours + call[STAY]
        hours += call[STAY] + call[LEG]
    for i in range(services.calls[service]):
        row = services.row_at[service, i]
        paths.price_round[row] = price
        paths.miles_round[row] = miles
        paths.hours_round[row] = hours
        paths.calls_at[services.port_at[service, i]] += 1


@compiled
def _hour_price(trade: Trade, table: int) -> float:
    return float(trade.hour_price[table % WEIGHINGS]) if table // WEIGHINGS % 2 == 0 else 0.0


@compiled
def _change_price(trade: Trade, table: int, port: int) -> float:
    hours = _hour_price(trade, table) * trade.connection_hours[port]
    return float(
        trade.change[table // WEIGHINGS, port] + hours + trade.change_price[table % WEIGHINGS]
    )


@compiled
def _find_single_rides(trade: Trade, services: Services, paths: PathTables, table: int) -> None:
    direct, spent, layer = paths.direct[table], paths.spent[table], table // WEIGHINGS
    slots = trade.slots[layer >> 1]
    per_mile = trade.per_mile[layer & 1]
    per_hour = _hour_price(trade, table)
    # Among equal prices the short ride wins, as it leaves more room.
    per_leg = 0.01 * trade.tolerance
    for a in range(trade.ports):
        for b in range(trade.ports):
            direct[a, b] = _FAR
    for service in range(services.count):
        size = services.calls[service]
        ports = services.port_at[service]
        rows = services.row_at[service]
        for i in range(size):
            a, board = ports[i], rows[i]
            start = (
                slots * paths.price_before[board]
                + per_mile * paths.miles_before[board]
                + per_leg * i
            )
            lap = (
                slots * paths.price_round[board]
                + per_mile * paths.miles_round[board]
                + per_leg * size
            )
            for j in range(size):
                b, leave = ports[j], rows[j]
                hours = paths.arrive[leave] - paths.depart[board]
                price = (
                    slots * paths.price_before[leave]
                    + per_mile * paths.miles_before[leave]
                    + per_leg * j
                    - start
                )
                if j < i:
                    price, hours = price + lap, hours + paths.hours_round[board]
                price += per_hour * hours
                if a != b and price < direct[a, b]:
                    direct[a, b], spent[a, b] = price, hours
                    paths.board[table, a, b], paths.leave[table, a, b] = board, leave


@compiled
def _join_rides(trade: Trade, paths: PathTables, table: int) -> None:
    """Floyd and Warshall over the hubs. Small hubs go first, while few ports can reach them."""
    cheapest, spent, ports = paths.cheapest[table], paths.spent[table], trade.ports
    via, via_spent, width = paths.via[0], paths.via[1], (ports + 15) & ~15
    keeps_time = trade.is_limited and table // WEIGHINGS % 2 == 0
    for a in range(ports):
        for b in range(ports):
            cheapest[a, b] = paths.direct[table, a, b]
    for fewest, most in ((2, 2), (3, 4), (5, 8), (9, ROWS)):
        for hub in range(ports):
            if not fewest <= paths.calls_at[hub] <= most:
                continue
            change = np.float32(_change_price(trade, table, hub))
            wait = np.float32(trade.connection_hours[hub] + _A_CHANGE)
            for b in range(ports):
                via[b], via_spent[b] = cheapest[hub, b] + change, spent[hub, b] + wait
            for a in range(ports if change < _FAR else 0):
                there, row, so_far, its = cheapest[a, hub], cheapest[a], spent[a, hub], spent[a]
                if there < _FAR and keeps_time:
                    for b in range(width):
                        through = there + via[b]
                        known = row[b]
                        old = its[b]
                        new = so_far + via_spent[b]
                        its[b] = new if through < known else old
                        row[b] = through if through < known else known
                elif there < _FAR:
                    for b in range(width):
                        through = there + via[b]
                        row[b] = through if through < row[b] else row[b]


@compiled
def cheapest_in_time(trade: Trade, paths: PathTables, pool: int, lane: int) -> tuple[float, int]:
    """The price of the lane's best path, and the table that has it. The price is huge if none will do."""
    origin, destination, first = trade.origin[lane], trade.destination[lane], 2 * pool * WEIGHINGS
    if not trade.is_limited or paths.cheapest[first, origin, destination] >= _FAR:
        return float(paths.cheapest[first, origin, destination]), first
    for k in range(WEIGHINGS):
        spent = float(paths.spent[first + k, origin, destination])
        changes = int(spent * (1 / _A_CHANGE))
        hours = spent - _A_CHANGE * changes
        if hours <= trade.limit_hours[lane] + _PACKING_ERROR_HOURS and changes < trade.most_rides:
            added = trade.hour_price[k] * hours + trade.change_price[k] * changes
            return float(paths.cheapest[first + k, origin, destination] - added), first + k
    return float(_FAR), first


@compiled
def next_stop(trade: Trade, paths: PathTables, table: int, at: int, end: int) -> int:
    """Where the cheapest path from a port first leaves its ship; or -1 if there is none."""
    direct, cheapest = paths.direct[table], paths.cheapest[table]
    stop, price = end, float(direct[at, end])
    for hub in range(trade.ports if price > cheapest[at, end] else 0):
        if direct[at, hub] < price and hub != end:
            through = direct[at, hub] + _change_price(trade, table, hub) + cheapest[hub, end]
            if through < price:
                stop, price = hub, through
    return stop if price < _FAR else -1
