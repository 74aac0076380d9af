"""Column generation: the cheapest paths at the present prices, and the loop that brings them in."""

import numpy as np

from linerplan.jit import compiled
from linerplan.search.design.records import (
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
    Record,
    wide,
)
from linerplan.search.design.simplex import column_value, pivot, settle_slacks

_FAR = np.float32(1e30)
_MOST_ROUNDS = 4000
# Pricing again is cheaper than pivoting on an offer that is small or has lost much of its gain.
_PETTY, _STALE = 0.1, 0.5


@compiled
def read_prices(net: Record, work: Record) -> None:
    for row in range(net.rows):
        work.price[row] = max(net.dual[row], work.base[row])


@compiled
def find_routes(case: Record, net: Record, work: Record) -> None:
    """Sum the prices along each ring, and find the cheapest path between all ports."""
    for port in range(case.ports):
        work.calls_at[port] = 0
    for service in range(net.services):
        if net.size[service]:
            first = row = net.row_at[service, 0]
            price, miles, order = 0.0, 0.0, 0
            while order == 0 or row != first:
                work.price_before[row], work.miles_before[row], work.order[row] = (
                    price,
                    miles,
                    order,
                )
                price, miles, order = price + work.price[row], miles + net.leg_miles[row], order + 1
                row = net.following[row]
            for i in range(net.size[service]):
                work.price_round[net.row_at[service, i]] = price
                work.miles_round[net.row_at[service, i]] = miles
                work.calls_at[net.port_at[service, i]] += 1
    for layer in range(0, 2 * case.pools, 1 if case.balance else 2):
        _single_rides(case, net, work, layer)
        _join_rides(case, work, layer)


@compiled
def _single_rides(case: Record, net: Record, work: Record, layer: int) -> None:
    direct, slots, per_mile = work.direct[layer], case.slots[layer >> 1], case.per_mile[layer & 1]
    for a in range(case.ports):
        for b in range(case.ports):
            direct[a, b] = _FAR
    for service in range(net.services):
        size = net.size[service]
        for i in range(size):
            a, board = net.port_at[service, i], net.row_at[service, i]
            start = slots * work.price_before[board] + per_mile * work.miles_before[board]
            lap = slots * work.price_round[board] + per_mile * work.miles_round[board]
            for j in range(size):
                b, leave = net.port_at[service, j], net.row_at[service, j]
                price = (
                    slots * work.price_before[leave] + per_mile * work.miles_before[leave] - start
                )
                # Among equal prices the short ride wins, as it leaves more room.
                price += (
                    lap + 0.01 * case.tolerance * size if j < i else 0.0
                ) + 0.01 * case.tolerance * (j - i)
                if a != b and price < direct[a, b]:
                    direct[a, b], work.board[layer, a, b], work.leave[layer, a, b] = (
                        price,
                        board,
                        leave,
                    )


@compiled
def _join_rides(case: Record, work: Record, layer: int) -> None:
    """Floyd and Warshall over the hubs. Small hubs go first, while few ports can reach them."""
    cheapest, via, ports = work.cheapest[layer], work.via, case.ports
    for a in range(ports):
        for b in range(ports):
            cheapest[a, b] = work.direct[layer, a, b]
    for fewest, most in ((2, 2), (3, 4), (5, 8), (9, ROWS)):
        for hub in range(ports):
            if fewest <= work.calls_at[hub] <= most and case.change[layer, hub] < _FAR:
                for b in range(ports):
                    via[b] = cheapest[hub, b] + case.change[layer, hub]
                for a in range(ports):
                    there, row = cheapest[a, hub], cheapest[a]
                    if there < _FAR:
                        for b in range((ports + 15) & ~15):
                            through = there + via[b]
                            row[b] = through if through < row[b] else row[b]


@compiled
def _lane_value(case: Record, work: Record, pool: int, lane: int) -> float:
    """What a box gains on the lane's cheapest path, at the present prices."""
    origin, destination = case.origin[lane], case.destination[lane]
    value = case.margin[lane] - work.cheapest[2 * pool, origin, destination]
    if case.balance == CARGO_EMPTIES:
        value += (
            work.price[2 * (pool * case.ports + destination)]
            + work.price[2 * (pool * case.ports + origin) + 1]
        )
    return float(value)


@compiled
def _key_value(case: Record, net: Record, work: Record, column: int) -> float:
    """As `column_value`, from the sums along the rings."""
    entry, value = work.column[column], work.base[column]
    slots = case.slots[entry[LAYER] >> 1]
    for i in range(FIRST_RIDE, FIRST_RIDE + 2 * entry[RIDE_COUNT], 2):
        board, leave = entry[i], entry[i + 1]
        if net.port[board] < 0 or net.port[leave] < 0:
            return column_value(case, net, work, column)
        value -= slots * (work.price_before[leave] - work.price_before[board])
        value -= case.per_mile[0] * (work.miles_before[leave] - work.miles_before[board])
        if work.order[leave] < work.order[board]:
            value -= slots * work.price_round[board] + case.per_mile[0] * work.miles_round[board]
    if entry[ROW_A] >= 0:
        value += work.price[entry[ROW_A]] + work.price[entry[ROW_B]]
    return float(value)


@compiled
def _rent(net: Record, work: Record) -> float:
    total = 0.0
    for row in range(net.rows):
        total += work.price[row] * net.limit[row]
    return total


@compiled
def _offer(work: Record, code: int, gain: float) -> None:
    work.offer[work.offers], work.offer_gain[work.offers] = code, gain
    work.offers += 1


@compiled
def _offer_empties(case: Record, work: Record) -> float:
    """Offer each port's best outlet for empties. Return a guess at what they could gain."""
    total, ports = 0.0, case.ports
    for pool in range(case.pools if case.balance else 0):
        for a in range(ports):
            if case.lot[pool, a] > 0 and work.calls_at[a]:
                best, gain = -1, case.tolerance
                start = case.empty_load[pool, a] + work.price[2 * (pool * ports + a)]
                for b in range(ports):
                    end = case.empty_unload[pool, b] + work.price[2 * (pool * ports + b) + 1]
                    if a != b and -start - work.cheapest[2 * pool + 1, a, b] - end > gain:
                        best, gain = b, -start - work.cheapest[2 * pool + 1, a, b] - end
                if best >= 0:
                    _offer(work, -1 - ((pool * ports + a) * ports + best), gain * case.lot[pool, a])
                    total += gain * case.lot[pool, a]
    return total


@compiled
def upper_bound(case: Record, net: Record, work: Record) -> float:
    """Lagrange's bound: sell every slot at its price, and let each lane buy its cheapest path."""
    work.offers = 0
    total = _rent(net, work) + _offer_empties(case, work)
    for pool in range(case.pools):
        for lane in range(case.first_lane[pool], case.first_lane[pool + 1]):
            total += case.volume[lane] * max(_lane_value(case, work, pool, lane), 0.0)
    return total


@compiled
def _gather_offers(case: Record, net: Record, work: Record) -> float:
    """List what would improve the flows, note their present profit, and return the most to gain."""
    work.offers = 0
    profit, gap = _rent(net, work), _offer_empties(case, work)
    for pool in range(case.pools):
        for lane in range(case.first_lane[pool], case.first_lane[pool + 1]):
            held = (
                0.0
                if net.key[lane] == ROWS + lane
                else _key_value(case, net, work, wide(net.key[lane]))
            )
            gain = max(_lane_value(case, work, pool, lane), 0.0) - held
            profit += case.volume[lane] * held
            if gain > 2 * case.tolerance:
                _offer(work, lane, gain * case.volume[lane])
                gap += gain * case.volume[lane]
    net.flow_profit = profit
    return gap


@compiled
def _sort_offers(work: Record) -> None:
    for stride in (1750, 301, 57, 10, 4, 1):
        for i in range(stride, work.offers):
            code, gain, j = work.offer[i], work.offer_gain[i], i
            while j >= stride and work.offer_gain[j - stride] < gain:
                work.offer[j], work.offer_gain[j] = (
                    work.offer[j - stride],
                    work.offer_gain[j - stride],
                )
                j -= stride
            work.offer[j], work.offer_gain[j] = code, gain


@compiled
def _write_path(case: Record, net: Record, work: Record, code: int) -> int:
    """Write an offer's path as the next column, not yet counted. Return -1 if it is too long."""
    column, ports, pool = net.columns, case.ports, 0
    entry = work.column[column]
    if code >= 0:
        while code >= case.first_lane[pool + 1]:
            pool += 1
        if _lane_value(case, work, pool, code) <= 0:
            return ROWS + code
        at, end, layer, base = (
            case.origin[code],
            case.destination[code],
            2 * pool,
            case.margin[code],
        )
        supply, need, entry[LANE], entry[SIGN] = end, at, code, -1
    else:
        pool, at, end = (
            (-1 - code) // (ports * ports),
            (-1 - code) // ports % ports,
            (-1 - code) % ports,
        )
        layer, base = 2 * pool + 1, -case.empty_load[pool, at] - case.empty_unload[pool, end]
        supply, need, entry[LANE], entry[SIGN] = at, end, -1, 1
    balanced = code < 0 or case.balance == CARGO_EMPTIES
    entry[ROW_A] = 2 * (pool * ports + supply) if balanced else -1
    entry[ROW_B] = 2 * (pool * ports + need) + 1 if balanced else -1
    entry[LAYER] = layer
    for ride in range(RIDES):
        stop, price = end, work.direct[layer, at, end]
        if price > work.cheapest[layer, at, end]:
            for hub in range(ports):
                if work.direct[layer, at, hub] < price and hub != end:
                    through = (
                        work.direct[layer, at, hub]
                        + case.change[layer, hub]
                        + work.cheapest[layer, hub, end]
                    )
                    if through < price:
                        stop, price = hub, through
        if price >= _FAR:
            return -1
        entry[FIRST_RIDE + 2 * ride] = work.board[layer, at, stop]
        entry[FIRST_RIDE + 2 * ride + 1] = work.leave[layer, at, stop]
        if stop == end:
            entry[RIDE_COUNT], work.base[column] = ride + 1, base
            return int(column)
        at, base = stop, base - case.change[layer, stop]
    return -1


@compiled
def _take_offers(case: Record, net: Record, work: Record) -> int:
    _sort_offers(work)
    taken = 0
    for i in range(work.offers):
        if net.columns >= COLUMNS - 1 or (
            taken > 3 and work.offer_gain[i] < _PETTY * work.offer_gain[0]
        ):
            break
        lane = wide(work.offer[i])
        column = _write_path(case, net, work, lane)
        if column < 0:
            continue
        gain = column_value(case, net, work, column)
        if lane >= 0:
            gain -= column_value(case, net, work, wide(net.key[lane]))
        if gain > case.tolerance and (
            lane < 0 or gain * case.volume[lane] > _STALE * work.offer_gain[i]
        ):
            net.columns = max(net.columns, column + 1)
            taken += 1
            if pivot(case, net, work, column, gain):
                settle_slacks(case, net, work)
    return taken


@compiled
def optimise(
    case: Record, net: Record, work: Record, needed: float, hope: float, close_enough: float
) -> bool:
    """Improve the flows, starting from the routes last found.

    Give up if closing a share `hope` of the gap to the bound would not reach `needed`.
    """
    settle_slacks(case, net, work)
    _gather_offers(case, net, work)
    for done in range(_MOST_ROUNDS):
        taken = _take_offers(case, net, work)
        read_prices(net, work)
        find_routes(case, net, work)
        gap = _gather_offers(case, net, work)
        if net.flow_profit + hope * gap < needed:
            return False
        if gap <= close_enough or (done and not taken):
            break
    return bool(net.flow_profit >= needed)
