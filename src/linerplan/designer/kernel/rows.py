"""Services as rings of rows in the linear program, changed without losing its basis.

A new call splits a leg, so its row starts as a copy of that leg's. A dropped call is only marked as
closed. Once the flows have left it, its row repeats the one before and can be used again.
"""

from linerplan.designer.kernel.columns import uses_closed_call
from linerplan.designer.kernel.rng import draw_uniform
from linerplan.designer.kernel.simplex import save_row
from linerplan.designer.kernel.structures import (
    CLOSED,
    LANE,
    LAYER,
    MILES,
    RIDE_COUNT,
    ROW_A,
    ROW_B,
    ROWS,
    SIGN,
    UNUSED,
    Fleet,
    LpState,
    Matrices,
    Move,
    PathTables,
    Rng,
    Services,
    Trade,
    wide,
)
from linerplan.jit import compiled

_JITTER = 1e-5  # Limits that differ by a hair keep the simplex method from stalling on ties.


@compiled
def _write_plain_column(matrices: Matrices, column: int, lane: int, row_a: int, row_b: int) -> None:
    entry = matrices.column[column]
    entry[LANE], entry[LAYER], entry[ROW_A], entry[ROW_B] = lane, 0, row_a, row_b
    entry[SIGN], entry[RIDE_COUNT], matrices.base_profit[column] = 1, 0, 0.0


@compiled
def _open_row(
    lp: LpState,
    matrices: Matrices,
    paths: PathTables,
    rng: Rng,
    limit: float,
    profit: float,
    like: int,
) -> int:
    """Add a row whose slack is basic and earns `profit`. It has the load of the row `like`, or none."""
    row = 0
    while row < lp.rows and lp.port[row] != UNUSED:
        row += 1
    fresh = row == lp.rows
    place = row if fresh else lp.slack_at[row]
    lp.rows = max(lp.rows, row + 1)
    source = lp.slack_at[like] if like >= 0 else -1
    for other in range(lp.rows if fresh else 0):
        matrices.inverse[other, place] = matrices.inverse[row, other] = 0.0
    matrices.inverse[row, place] = 1.0
    for other in range(lp.rows if like >= 0 else 0):
        if lp.slack_at[other] < 0 and other != row:
            # The new slack is the old one, which is 0 whatever the limits if that leg is full.
            entry = (matrices.inverse[other, source] if source >= 0 else 0.0) - (other == like)
            if entry:
                save_row(lp, matrices, other)
                matrices.inverse[other, place] = entry
    lp.limit[row] = lp.value[place] = limit + _JITTER * draw_uniform(rng)
    if like >= 0:
        lp.value[place] += (lp.value[source] if source >= 0 else 0.0) - limit
    _write_plain_column(matrices, row, wide(-1), row, wide(-1))
    matrices.base_profit[row] = paths.price[row] = lp.dual[row] = lp.basic_profit[place] = profit
    lp.slack_at[row], lp.basic[place], lp.basic_lane[place] = place, row, -1
    lp.port[row], lp.following[row], lp.leg_miles[row] = CLOSED, row, 0.0
    return row


@compiled
def clear_program(
    trade: Trade, lp: LpState, matrices: Matrices, paths: PathTables, rng: Rng
) -> None:
    """No legs; all cargo left behind; every surplus stored and every deficit leased."""
    none = wide(-1)
    lp.rows = lp.closed = 0
    lp.columns = ROWS + trade.lanes
    for lane in range(trade.lanes):
        lp.key[lane] = ROWS + lane
        _write_plain_column(matrices, ROWS + lane, lane, none, none)
    for pool in range(trade.pools if trade.balance else 0):
        for port in range(trade.ports):
            surplus, deficit = max(trade.given[pool, port], 0.0), max(-trade.given[pool, port], 0.0)
            supply = _open_row(lp, matrices, paths, rng, surplus, -trade.storage[pool, port], none)
            need = _open_row(lp, matrices, paths, rng, deficit, -trade.lease[pool, port], none)
            _write_plain_column(matrices, lp.columns, none, supply, need)
            lp.columns += 1


@compiled
def reroute(
    fleet: Fleet,
    services: Services,
    lp: LpState,
    matrices: Matrices,
    paths: PathTables,
    move: Move,
    rng: Rng,
    draft: int,
) -> None:
    """Give a service its draft's calls. `paths.price` follows, as a first guess at the new duals."""
    service, vessel = move.draft_service[draft], move.draft_vessel[draft]
    ports, size, old, kept = move.draft[draft], move.draft_size[draft], services.calls[service], 0
    for i in range(size):
        stays = move.old_call[draft, i] >= 0 and vessel == services.vessel[service]
        move.kept_row[i] = services.row_at[service, move.old_call[draft, i]] if stays else -1
        kept += stays
    for j in range(old):
        row = services.row_at[service, j]
        lp.port[row], lp.leg_miles[row], move.old_price[j] = CLOSED, 0.0, 0.0
        while not kept and row != services.row_at[service, (j + 1) % old]:
            move.old_price[j] += paths.price[row]
            paths.price[row], row = 0.0, lp.following[row]
    lp.closed += old - kept
    start = 0
    while kept and move.kept_row[start] < 0:
        start += 1
    before = wide(-1)
    for step in range(size):
        i = (start + step) % size
        row = move.kept_row[i]
        if row < 0:
            limit = lp.limit[before] if kept else fleet.capacity[vessel]
            row = _open_row(lp, matrices, paths, rng, limit, 0.0, before if kept else -1)
            if before >= 0:
                lp.following[row], lp.following[before] = lp.following[before], row
            if kept:
                paths.price[row] = paths.price[before] = paths.price[before] / 2
            elif size == old:
                paths.price[row] = move.old_price[i]
        services.row_at[service, i], lp.port[row], before = row, ports[i], row
        lp.leg_miles[row] = services.call[service, i, MILES]
    for i in range(size):
        services.port_at[service, i] = ports[i]
    services.calls[service], services.vessel[service] = size, vessel


@compiled
def _swap_rows(lp: LpState, matrices: Matrices, tight: int, loose: int) -> None:
    """Of two rows with the same load, let the second be the one that binds."""
    for place in range(lp.rows):
        matrices.inverse[tight, place], matrices.inverse[loose, place] = (
            matrices.inverse[loose, place],
            matrices.inverse[tight, place],
        )
    lp.dual[tight], lp.dual[loose] = lp.dual[loose], lp.dual[tight]
    lp.limit[tight], lp.limit[loose] = lp.limit[loose], lp.limit[tight]
    lp.slack_at[tight], lp.slack_at[loose] = lp.slack_at[loose], -1
    lp.basic[lp.slack_at[tight]] = tight


@compiled
def reclaim_rows(trade: Trade, services: Services, lp: LpState, matrices: Matrices) -> None:
    """Free the rows of closed calls, unless some basic path still ends at one."""
    for i in range(lp.rows + trade.lanes):
        column = wide(lp.basic[i] if i < lp.rows else lp.key[i - lp.rows])
        if uses_closed_call(lp, matrices, column):
            return
    for service in range(services.count):
        for i in range(services.calls[service]):
            call = services.row_at[service, i]
            while lp.port[lp.following[call]] == CLOSED:
                closed = lp.following[call]
                if lp.slack_at[closed] < 0 and lp.slack_at[call] >= 0:
                    _swap_rows(lp, matrices, closed, call)
                if lp.slack_at[closed] < 0:
                    return
                lp.following[call] = lp.following[closed]
    for row in range(2 * trade.pools * trade.ports if trade.balance else 0, lp.rows):
        if lp.port[row] == CLOSED and lp.slack_at[row] >= 0:
            for other in range(lp.rows):
                matrices.inverse[other, lp.slack_at[row]] = 1.0 if other == row else 0.0
            lp.port[row], lp.dual[row] = UNUSED, 0.0
    lp.closed = 0
