"""Services as rings of rows in the linear program, changed without losing its basis.

A new call splits a leg, so its row starts as a copy of that leg's. A dropped call is only marked as
closed. Once the flows have left it, its row repeats the one before and can be used again.
"""

from linerplan.jit import compiled
from linerplan.search.design.records import (
    CLOSED,
    LANE,
    LAYER,
    RIDE_COUNT,
    ROW_A,
    ROW_B,
    ROWS,
    SIGN,
    UNUSED,
    Record,
    uniform,
    wide,
)
from linerplan.search.design.simplex import column_profit, save_row

_JITTER = 1e-5  # Limits that differ by a hair keep the simplex method from stalling on ties.


@compiled
def _plain_column(work: Record, column: int, lane: int, row_a: int, row_b: int) -> None:
    entry = work.column[column]
    entry[LANE], entry[LAYER], entry[ROW_A], entry[ROW_B] = lane, 0, row_a, row_b
    entry[SIGN], entry[RIDE_COUNT], work.base[column] = 1, 0, 0.0


@compiled
def _new_row(net: Record, work: Record, limit: float, profit: float, like: int) -> int:
    """A row whose slack is basic and earns `profit`. It has the load of the row `like`, or none."""
    row = 0
    while row < net.rows and net.port[row] != UNUSED:
        row += 1
    fresh = row == net.rows
    place = row if fresh else net.slack_at[row]
    net.rows = max(net.rows, row + 1)
    source = net.slack_at[like] if like >= 0 else -1
    for other in range(net.rows if fresh else 0):
        work.inverse[other, place] = work.inverse[row, other] = 0.0
    work.inverse[row, place] = 1.0
    for other in range(net.rows if like >= 0 else 0):
        if net.slack_at[other] < 0 and other != row:
            # The new slack is the old one, which is 0 whatever the limits if that leg is full.
            entry = (work.inverse[other, source] if source >= 0 else 0.0) - (other == like)
            if entry:
                save_row(net, work, other)
                work.inverse[other, place] = entry
    net.limit[row] = net.value[place] = limit + _JITTER * uniform(work)
    if like >= 0:
        net.value[place] += (net.value[source] if source >= 0 else 0.0) - limit
    _plain_column(work, row, wide(-1), row, wide(-1))
    work.base[row] = work.price[row] = net.dual[row] = net.basic_profit[place] = profit
    net.slack_at[row], net.basic[place], net.basic_lane[place] = place, row, -1
    net.port[row], net.following[row], net.leg_miles[row] = CLOSED, row, 0.0
    return row


@compiled
def clear_program(case: Record, net: Record, work: Record) -> None:
    """No legs; all cargo left behind; every surplus stored and every deficit leased."""
    none = wide(-1)
    net.rows = net.closed = 0
    net.columns = ROWS + case.lanes
    for lane in range(case.lanes):
        net.key[lane] = ROWS + lane
        _plain_column(work, ROWS + lane, lane, none, none)
    for pool in range(case.pools if case.balance else 0):
        for port in range(case.ports):
            supply = _new_row(
                net, work, max(case.given[pool, port], 0.0), -case.storage[pool, port], none
            )
            need = _new_row(
                net, work, max(-case.given[pool, port], 0.0), -case.lease[pool, port], none
            )
            _plain_column(work, net.columns, none, supply, need)
            net.columns += 1


@compiled
def _match_calls(net: Record, work: Record, service: int, ports: Record, size: int) -> int:
    """Give the longest run of calls that the old and new rotations share their old rows."""
    old, common = net.size[service], work.common
    for i in range(size, -1, -1):
        for j in range(old, -1, -1):
            if i == size or j == old:
                common[i, j] = 0
            elif ports[i] == net.port_at[service, j]:
                common[i, j] = common[i + 1, j + 1] + 1
            else:
                common[i, j] = max(common[i + 1, j], common[i, j + 1])
    i = j = 0
    while i < size and j < old:
        if ports[i] == net.port_at[service, j]:
            work.kept_row[i] = net.row_at[service, j]
            i, j = i + 1, j + 1
        elif common[i + 1, j] >= common[i, j + 1]:
            i += 1
        else:
            j += 1
    return int(common[0, 0])


@compiled
def reroute(
    case: Record, net: Record, work: Record, service: int, vessel: int, ports: Record, size: int
) -> None:
    """Give a service new calls. `work.price` follows, as a first guess at the new duals."""
    old = net.size[service]
    for i in range(size):
        work.kept_row[i] = -1
    kept = _match_calls(net, work, service, ports, size) if vessel == net.vessel[service] else 0
    for j in range(old):
        row = net.row_at[service, j]
        net.port[row], net.leg_miles[row], work.old_price[j] = CLOSED, 0.0, 0.0
        while not kept and row != net.row_at[service, (j + 1) % old]:
            work.old_price[j] += work.price[row]
            work.price[row], row = 0.0, net.following[row]
    net.closed += old - kept
    start = 0
    while kept and work.kept_row[start] < 0:
        start += 1
    before = wide(-1)
    for step in range(size):
        i = (start + step) % size
        row = work.kept_row[i]
        if row < 0:
            limit = net.limit[before] if kept else case.capacity[vessel]
            row = _new_row(net, work, limit, 0.0, before if kept else -1)
            if before >= 0:
                net.following[row], net.following[before] = net.following[before], row
            if kept:
                work.price[row] = work.price[before] = work.price[before] / 2
            elif size == old:
                work.price[row] = work.old_price[i]
        net.row_at[service, i], net.port[row], before = row, ports[i], row
        net.leg_miles[row] = case.miles[vessel, ports[i], ports[(i + 1) % size]]
    for i in range(size):
        net.port_at[service, i] = ports[i]
    net.size[service], net.vessel[service] = size, vessel


@compiled
def _swap_rows(net: Record, work: Record, tight: int, loose: int) -> None:
    """Of two rows with the same load, let the second be the one that binds."""
    for place in range(net.rows):
        work.inverse[tight, place], work.inverse[loose, place] = (
            work.inverse[loose, place],
            work.inverse[tight, place],
        )
    net.dual[tight], net.dual[loose] = net.dual[loose], net.dual[tight]
    net.limit[tight], net.limit[loose] = net.limit[loose], net.limit[tight]
    net.slack_at[tight], net.slack_at[loose] = net.slack_at[loose], -1
    net.basic[net.slack_at[tight]] = tight


@compiled
def reclaim_rows(case: Record, net: Record, work: Record) -> None:
    """Free the rows of closed calls, unless some basic path still ends at one."""
    for i in range(net.rows + case.lanes):
        column = wide(net.basic[i] if i < net.rows else net.key[i - net.rows])
        if (
            work.column[column, RIDE_COUNT]
            and column_profit(case, net, work, column) == -case.broken
        ):
            return
    for service in range(net.services):
        for i in range(net.size[service]):
            call = net.row_at[service, i]
            while net.port[net.following[call]] == CLOSED:
                closed = net.following[call]
                if net.slack_at[closed] < 0 and net.slack_at[call] >= 0:
                    _swap_rows(net, work, closed, call)
                if net.slack_at[closed] < 0:
                    return
                net.following[call] = net.following[closed]
    for row in range(2 * case.pools * case.ports if case.balance else 0, net.rows):
        if net.port[row] == CLOSED and net.slack_at[row] >= 0:
            for other in range(net.rows):
                work.inverse[other, net.slack_at[row]] = 1.0 if other == row else 0.0
            net.port[row], net.dual[row] = UNUSED, 0.0
    net.closed = 0
