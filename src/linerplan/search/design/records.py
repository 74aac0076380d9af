"""The memory of the compiled search, as three NumPy records.

Records of fixed size reach compiled code as one pointer each, whatever the case, so it compiles
once and quickly. Pages that a small case never touches cost nothing.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np

from linerplan.jit import compiled

Record = Any

PORTS, LANES, POOLS, CLASSES = 304, 60_000, 6, 16
SERVICES, CALLS = 250, 40
ROWS = 4_008  # Not a power of two, which would crowd a column of the inverse into one cache set.
COLUMNS = 400_000
RIDES = 9
NO_EMPTIES, GIVEN_EMPTIES, CARGO_EMPTIES = 0, 1, 2
CLOSED, UNUSED = -1, -2
"""In place of a port: a call that was dropped but whose leg is still a row, and a row to spare."""

# A column of the linear program is a row of integers: its lane or -1, its layer (twice its pool,
# plus 1 for empties), two balance rows or -1, their sign, and its rides as pairs of calls.
LANE, LAYER, ROW_A, ROW_B, SIGN, RIDE_COUNT, FIRST_RIDE = range(7)


def _record(**fields: Any) -> np.dtype[np.void]:
    return np.dtype(
        [
            (name, *spec) if isinstance(spec, tuple) else (name, spec)
            for name, spec in fields.items()
        ],
        align=True,
    )


INSTANCE = _record(
    ports="i8", lanes="i8", pools="i8", classes="i8", balance="i8",
    constant="f8", broken="f8", tolerance="f8", fuel_price="f8", per_mile=("f8", 2),
    # By lane, sorted by pool. `appeal` rises from 0 to 1 with each lane's share of the margin.
    first_lane=("i8", POOLS + 1), origin=("i4", LANES), destination=("i4", LANES),
    volume=("f8", LANES), margin=("f8", LANES), appeal=("f8", LANES),
    # By pool or layer, and port. `lot` is a likely number of empties to ship from there.
    slots=("f8", POOLS), change=("f4", (2 * POOLS, PORTS)),
    empty_load=("f8", (POOLS, PORTS)), empty_unload=("f8", (POOLS, PORTS)), lot=("f8", (POOLS, PORTS)),
    lease=("f8", (POOLS, PORTS)), storage=("f8", (POOLS, PORTS)), given=("f8", (POOLS, PORTS)),
    # By vessel class, in order of capacity. A leg's toll is its canals and the call that ends it.
    capacity=("f8", CLASSES), count=("i8", CLASSES), charter=("f8", CLASSES), burn=("f8", CLASSES),
    idle=("f8", CLASSES), min_speed=("f8", CLASSES), max_speed=("f8", CLASSES),
    miles=("f8", (CLASSES, PORTS, PORTS)), toll=("f8", (CLASSES, PORTS, PORTS)),
    # By the cheapest way round its canals, a leg is so many miles longer and spares so much.
    detour=("f8", (CLASSES, PORTS, PORTS)), spared=("f8", (CLASSES, PORTS, PORTS)),
    may_call=("i1", (CLASSES, PORTS)), idle_hours=("f8", (CLASSES, PORTS, PORTS)), nearest=("i4", (PORTS, PORTS)),
)  # fmt: skip

NETWORK = _record(
    rows="i8", columns="i8", services="i8", closed="i8", flow_profit="f8", class_cost=("f8", CLASSES),
    # By service. A size of 0 is a free place; `pinned` is a number of ships that may not change.
    size=("i8", SERVICES), vessel=("i8", SERVICES), kept=("i8", SERVICES), pinned=("i8", SERVICES),
    miles=("f8", SERVICES), stay=("f8", SERVICES), tolls=("f8", SERVICES),
    detour=("f8", (SERVICES, 2)), spared=("f8", (SERVICES, 2)),  # Of its two best ways round.
    port_at=("i4", (SERVICES, CALLS)), row_at=("i4", (SERVICES, CALLS)),
    # By row: the balances of empties, then a leg for each call.
    port=("i4", ROWS), following=("i4", ROWS), leg_miles=("f8", ROWS),
    limit=("f8", ROWS), dual=("f8", ROWS), slack_at=("i4", ROWS),
    # By place in the basis. Each lane has one more basic column, its key, which needs no place.
    basic=("i4", ROWS), basic_lane=("i4", ROWS), basic_profit=("f8", ROWS), value=("f8", ROWS),
    key=("i4", LANES),
)  # fmt: skip
"""All that a rejected move must put back, but for the inverse."""

WORK = _record(
    random="u8", idle_share=("f8", CLASSES),
    # The inverse of the basis by [row, place], and its rows as they were before this move.
    inverse=("f8", (ROWS, ROWS)), saved=("f8", (ROWS, ROWS)),
    is_saved=("i1", ROWS), saved_rows=("i4", ROWS), saved_count="i8",
    column=("i4", (COLUMNS, FIRST_RIDE + 2 * RIDES)), base=("f8", COLUMNS),
    direction=("f8", ROWS), moving=("i4", ROWS + 1),
    lane_rate=("f8", LANES), lane_left=("f8", LANES), lane_seen=("i1", LANES), seen=("i4", ROWS + 1),
    # Prices and miles summed along each ring, by row.
    price=("f8", ROWS), price_before=("f8", ROWS), price_round=("f8", ROWS),
    miles_before=("f8", ROWS), miles_round=("f8", ROWS), order=("i4", ROWS),
    # By [layer, from, to]: the cheapest single ride with its two calls, and the cheapest path.
    direct=("f4", (2 * POOLS, PORTS, PORTS)), cheapest=("f4", (2 * POOLS, PORTS, PORTS)),
    board=("i2", (2 * POOLS, PORTS, PORTS)), leave=("i2", (2 * POOLS, PORTS, PORTS)),
    calls_at=("i4", PORTS), via=("f4", PORTS),
    offer=("i4", LANES + 2 * POOLS * PORTS), offer_gain=("f8", LANES + 2 * POOLS * PORTS), offers="i8",
    # The move being tried: up to two services, each with its new vessel and calls.
    drafts="i8", draft_service=("i8", 2), draft_vessel=("i8", 2), draft_size=("i8", 2),
    draft=("i4", (3, 2 * CALLS + 8)), common=("i4", (CALLS + 1, CALLS + 1)), kept_row=("i4", CALLS),
    old_price=("f8", CALLS), ships=("i8", SERVICES), saving=("f8", SERVICES), members=("i8", SERVICES),
    best_profit="f8", best_services="i8", best_size=("i8", SERVICES), best_vessel=("i8", SERVICES),
    best_port_at=("i4", (SERVICES, CALLS)),
)  # fmt: skip


wide = cast(Callable[[int], int], np.int64)
"""A function is compiled anew for each constant or narrow integer passed to it, unless so widened."""


def blank(kind: np.dtype[np.void]) -> Record:
    return np.zeros(1, kind)[0]


@compiled
def uniform(work: Record) -> float:
    """From a xorshift generator in the record, so that a run repeats on any thread or machine."""
    x = work.random
    x ^= x << np.uint64(13)
    x ^= x >> np.uint64(7)
    x ^= x << np.uint64(17)
    work.random = x
    return (float(x >> np.uint64(11)) + 0.5) / 2.0**53


@compiled
def below(work: Record, count: int) -> int:
    return min(int(uniform(work) * count), count - 1)
