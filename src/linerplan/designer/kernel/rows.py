"""Services as rings of rows in the linear program, changed without losing its basis.

A new call splits a leg, so its row starts as a copy of that leg's. A dropped call is only marked as
closed. Once the flows have left it, its row repeats the one before and can be used again.
"""

from linerplan.designer.kernel.columns import uses_closed_call
from linerplan.designer.kernel.dice import uniform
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
    Basis,
    Dice,
    Fleet,
    Move,
    Program,
    Routes,
    Services,
    Trade,
    wide,
)
from linerplan.jit import compiled

_JITTER = 1e-5  # Limits that differ by a hair keep the simplex method from stalling on ties.


@compiled
def _plain_column(program: Program, column: int, lane: int, row_a: int, row_b: int) -> None:
    entry = program.column[column]
    entry[LANE], entry[LAYER], entry[ROW_A], entry[ROW_B] = lane, 0, row_a, row_b
    entry[SIGN], entry[RIDE_COUNT], program.base_profit[column] = 1, 0, 0.0


@compiled
def _new_row(
    basis: Basis,
    program: Program,
    routes: Routes,
    dice: Dice,
    limit: float,
    profit: float,
    like: int,
) -> int:
    """A row whose slack is basic and earns `profit`. It has the load of the row `like`, or none."""
    row = 0
    while row < basis.rows and basis.port[row] != UNUSED:
        row += 1
    fresh = row == basis.rows
    place = row if fresh else basis.slack_at[row]
    basis.rows = max(basis.rows, row + 1)
    source = basis.slack_at[like] if like >= 0 else -1
    for other in range(basis.rows if fresh else 0):
        program.inverse[other, place] = program.inverse[row, other] = 0.0
    program.inverse[row, place] = 1.0
    for other in range(basis.rows if like >= 0 else 0):
        if basis.slack_at[other] < 0 and other != row:
            # The new slack is the old one, which is 0 whatever the limits if that leg is full.
            entry = (program.inverse[other, source] if source >= 0 else 0.0) - (other == like)
            if entry:
                save_row(basis, program, other)
                program.inverse[other, place] = entry
    basis.limit[row] = basis.value[place] = limit + _JITTER * uniform(dice)
    if like >= 0:
        basis.value[place] += (basis.value[source] if source >= 0 else 0.0) - limit
    _plain_column(program, row, wide(-1), row, wide(-1))
    program.base_profit[row] = routes.price[row] = basis.dual[row] = basis.basic_profit[place] = (
        profit
    )
    basis.slack_at[row], basis.basic[place], basis.basic_lane[place] = place, row, -1
    basis.port[row], basis.following[row], basis.leg_miles[row] = CLOSED, row, 0.0
    return row


@compiled
def clear_program(trade: Trade, basis: Basis, program: Program, routes: Routes, dice: Dice) -> None:
    """No legs; all cargo left behind; every surplus stored and every deficit leased."""
    none = wide(-1)
    basis.rows = basis.closed = 0
    basis.columns = ROWS + trade.lanes
    for lane in range(trade.lanes):
        basis.key[lane] = ROWS + lane
        _plain_column(program, ROWS + lane, lane, none, none)
    for pool in range(trade.pools if trade.balance else 0):
        for port in range(trade.ports):
            supply = _new_row(
                basis,
                program,
                routes,
                dice,
                max(trade.given[pool, port], 0.0),
                -trade.storage[pool, port],
                none,
            )
            need = _new_row(
                basis,
                program,
                routes,
                dice,
                max(-trade.given[pool, port], 0.0),
                -trade.lease[pool, port],
                none,
            )
            _plain_column(program, basis.columns, none, supply, need)
            basis.columns += 1


@compiled
def reroute(
    fleet: Fleet,
    services: Services,
    basis: Basis,
    program: Program,
    routes: Routes,
    move: Move,
    dice: Dice,
    draft: int,
) -> None:
    """Give a service its draft's calls. `routes.price` follows, as a first guess at the new duals."""
    service, vessel = move.draft_service[draft], move.draft_vessel[draft]
    ports, size, old, kept = move.draft[draft], move.draft_size[draft], services.calls[service], 0
    for i in range(size):
        stays = move.old_call[draft, i] >= 0 and vessel == services.vessel[service]
        move.kept_row[i] = services.row_at[service, move.old_call[draft, i]] if stays else -1
        kept += stays
    for j in range(old):
        row = services.row_at[service, j]
        basis.port[row], basis.leg_miles[row], move.old_price[j] = CLOSED, 0.0, 0.0
        while not kept and row != services.row_at[service, (j + 1) % old]:
            move.old_price[j] += routes.price[row]
            routes.price[row], row = 0.0, basis.following[row]
    basis.closed += old - kept
    start = 0
    while kept and move.kept_row[start] < 0:
        start += 1
    before = wide(-1)
    for step in range(size):
        i = (start + step) % size
        row = move.kept_row[i]
        if row < 0:
            limit = basis.limit[before] if kept else fleet.capacity[vessel]
            row = _new_row(basis, program, routes, dice, limit, 0.0, before if kept else -1)
            if before >= 0:
                basis.following[row], basis.following[before] = basis.following[before], row
            if kept:
                routes.price[row] = routes.price[before] = routes.price[before] / 2
            elif size == old:
                routes.price[row] = move.old_price[i]
        services.row_at[service, i], basis.port[row], before = row, ports[i], row
        basis.leg_miles[row] = services.call[service, i, MILES]
    for i in range(size):
        services.port_at[service, i] = ports[i]
    services.calls[service], services.vessel[service] = size, vessel


@compiled
def _swap_rows(basis: Basis, program: Program, tight: int, loose: int) -> None:
    """Of two rows with the same load, let the second be the one that binds."""
    for place in range(basis.rows):
        program.inverse[tight, place], program.inverse[loose, place] = (
            program.inverse[loose, place],
            program.inverse[tight, place],
        )
    basis.dual[tight], basis.dual[loose] = basis.dual[loose], basis.dual[tight]
    basis.limit[tight], basis.limit[loose] = basis.limit[loose], basis.limit[tight]
    basis.slack_at[tight], basis.slack_at[loose] = basis.slack_at[loose], -1
    basis.basic[basis.slack_at[tight]] = tight


@compiled
def reclaim_rows(trade: Trade, services: Services, basis: Basis, program: Program) -> None:
    """Free the rows of closed calls, unless some basic path still ends at one."""
    for i in range(basis.rows + trade.lanes):
        column = wide(basis.basic[i] if i < basis.rows else basis.key[i - basis.rows])
        if uses_closed_call(basis, program, column):
            return
    for service in range(services.count):
        for i in range(services.calls[service]):
            call = services.row_at[service, i]
            while basis.port[basis.following[call]] == CLOSED:
                closed = basis.following[call]
                if basis.slack_at[closed] < 0 and basis.slack_at[call] >= 0:
                    _swap_rows(basis, program, closed, call)
                if basis.slack_at[closed] < 0:
                    return
                basis.following[call] = basis.following[closed]
    for row in range(2 * trade.pools * trade.ports if trade.balance else 0, basis.rows):
        if basis.port[row] == CLOSED and basis.slack_at[row] >= 0:
            for other in range(basis.rows):
                program.inverse[other, basis.slack_at[row]] = 1.0 if other == row else 0.0
            basis.port[row], basis.dual[row] = UNUSED, 0.0
    basis.closed = 0
