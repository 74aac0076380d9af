"""The memory of the compiled search: one structure for each job.

Each class below is both the type that mypy checks and the layout of a NumPy record. A record of
fixed size reaches compiled code as one pointer, whatever the case, so the search compiles once.
Pages that a small case never touches cost nothing.
"""

from collections.abc import Callable
from functools import cache
from typing import Annotated, Any, Protocol, TypeVar, cast, get_args, get_type_hints

import numpy as np
from numpy.typing import NDArray

from linerplan.arrays import Floats, Ints, Singles

PORTS, LANES, POOLS, CLASSES = 304, 60_000, 6, 16
SERVICES, CALLS = 250, 40
ROWS = 4_008  # Not a power of two, which would crowd a column of the inverse into one cache set.
COLUMNS = 400_000
RIDES = 9
SHIPS = 64  # On one service.
LAYERS = 2 * POOLS
"""A layer is the laden boxes of a pool, or with 1 added its empties."""
WEIGHINGS = 3
"""Where cargo has limits, each layer's paths are found so many times, at rising prices for an hour."""
TABLES = LAYERS * WEIGHINGS
CANDIDATES = LANES + LAYERS * PORTS
NO_EMPTIES, GIVEN_EMPTIES, CARGO_EMPTIES = 0, 1, 2
CLOSED, UNUSED = -1, -2
"""In place of a port: a call that was dropped but whose leg is still a row, and a row to spare."""

# A column of the linear program is a row of integers: its lane or -1, its layer, two balance rows
# or -1, their sign, and its rides as pairs of calls.
LANE, LAYER, ROW_A, ROW_B, SIGN, RIDE_COUNT, FIRST_RIDE = range(7)

# A call is a row of figures. The first three are chosen by moves: how fast its leg is against the
# service's other legs, its claim to any hours that are left over, and whether its leg goes round a
# canal. The miles, the stay, and the hours and fuel price of the leg follow from those.
RELATIVE_SPEED, REST, ROUND, MILES, STAY, LEG, TONNE_PRICE = range(7)
FIGURES = 7

Numbers = NDArray[np.int32]
Shorts = NDArray[np.int16]
Flags = NDArray[np.int8]
_ELEMENTS: dict[Any, str] = {
    Floats: "f8",
    Singles: "f4",
    Ints: "i8",
    Numbers: "i4",
    Shorts: "i2",
    Flags: "i1",
}
Structure = TypeVar("Structure")


class Trade(Protocol):
    """The cargo and the ports' prices. It never changes during a search."""

    ports: int
    lanes: int
    pools: int
    balance: int
    constant: float
    """The profit with no services and no cargo."""
    broken: float
    """The loss on a box whose path is no longer open."""
    tolerance: float
    per_mile: Annotated[Floats, 2]
    is_limited: int
    """Whether any lane has a transit limit, or changes of ship have a cap."""
    most_rides: int
    connection_hours: Annotated[Floats, PORTS]
    hour_price: Annotated[Floats, WEIGHINGS]
    change_price: Annotated[Floats, WEIGHINGS]
    """What each weighing adds for a change of ship, where those have a cap."""
    first_lane: Annotated[Ints, POOLS + 1]
    """The lanes are sorted by pool."""
    origin: Annotated[Numbers, LANES]
    destination: Annotated[Numbers, LANES]
    volume: Annotated[Floats, LANES]
    margin: Annotated[Floats, LANES]
    limit_hours: Annotated[Floats, LANES]
    appeal: Annotated[Floats, LANES]
    """Rises from 0 to 1 with each lane's share of the margin."""
    slots: Annotated[Floats, POOLS]
    change: Annotated[Singles, LAYERS, PORTS]
    """The price of changing ship."""
    empty_load: Annotated[Floats, POOLS, PORTS]
    empty_unload: Annotated[Floats, POOLS, PORTS]
    lot: Annotated[Floats, POOLS, PORTS]
    """A likely number of empties to ship from there."""
    lease: Annotated[Floats, POOLS, PORTS]
    storage: Annotated[Floats, POOLS, PORTS]
    given: Annotated[Floats, POOLS, PORTS]


class Fleet(Protocol):
    """The vessel classes, in order of capacity, and the sea as each finds it. It never changes."""

    classes: int
    capacity: Annotated[Floats, CLASSES]
    count: Annotated[Ints, CLASSES]
    standing_cost: Annotated[Floats, CLASSES]
    burn: Annotated[Floats, CLASSES]
    idle_cost: Annotated[Floats, CLASSES]
    min_speed: Annotated[Floats, CLASSES]
    max_speed: Annotated[Floats, CLASSES]
    miles: Annotated[Floats, 2, CLASSES, PORTS, PORTS]
    """By the shortest passage and by the cheapest way round its canals, as are the next three."""
    toll: Annotated[Floats, 2, CLASSES, PORTS, PORTS]
    """A leg's fees, and the call that ends it."""
    canal_hours: Annotated[Floats, 2, CLASSES, PORTS, PORTS]
    tonne_price: Annotated[Floats, 2, CLASSES, PORTS, PORTS]
    stay_hours: Annotated[Floats, CLASSES, PORTS]
    may_call: Annotated[Flags, CLASSES, PORTS]
    nearest: Annotated[Numbers, PORTS, PORTS]


class Rules(Protocol):
    """What a move may make. It never changes."""

    max_calls: int
    max_ships: int
    max_calls_per_port: int
    is_timed: int
    """Whether ships and speeds are chosen by moves. If not, the cheapest are taken."""
    may_go_round: int
    max_changes: int
    """Against the start, or -1 for no limit."""
    start_calls: Annotated[Ints, SERVICES]
    start_vessel: Annotated[Ints, SERVICES]
    start_port_at: Annotated[Numbers, SERVICES, CALLS]


class Services(Protocol):
    """The network. A service of no calls is a free place. A refused move copies it back."""

    count: int
    profit: float
    """Set only in a copy that is kept as the best."""
    class_cost: Annotated[Floats, CLASSES]
    calls: Annotated[Ints, SERVICES]
    vessel: Annotated[Ints, SERVICES]
    kept: Annotated[Ints, SERVICES]
    pinned: Annotated[Ints, SERVICES]
    """Whether its ships and times stay as they are, for as long as its calls do."""
    changes: Annotated[Ints, SERVICES]
    """Calls added, dropped or moved against the start, if those are limited."""
    ships: Annotated[Ints, SERVICES]
    fewest: Annotated[Ints, SERVICES]
    most: Annotated[Ints, SERVICES]
    """It takes fewer ships than this only where the fleet is short, or more would not pay."""
    cost: Annotated[Floats, SERVICES, SHIPS]
    """By its number of ships, from `fewest` to `most`."""
    timed_for: Annotated[Ints, SERVICES]
    """The number of ships for which its stays and legs were last timed."""
    miles: Annotated[Floats, SERVICES]
    idle_hours: Annotated[Floats, SERVICES]
    call: Annotated[Floats, SERVICES, CALLS, FIGURES]
    port_at: Annotated[Numbers, SERVICES, CALLS]
    row_at: Annotated[Numbers, SERVICES, CALLS]


class LpState(Protocol):
    """The rows of the linear program and its solution. A refused move copies it back."""

    rows: int
    columns: int
    closed: int
    flow_profit: float
    port: Annotated[Numbers, ROWS]
    """By row: the balances of empties come first, then a leg for each call."""
    following: Annotated[Numbers, ROWS]
    leg_miles: Annotated[Floats, ROWS]
    limit: Annotated[Floats, ROWS]
    dual: Annotated[Floats, ROWS]
    slack_at: Annotated[Numbers, ROWS]
    """The place of the row's slack in the basis, or -1 if the row is tight."""
    basic: Annotated[Numbers, ROWS]
    """By place in the basis, as are the next three."""
    basic_lane: Annotated[Numbers, ROWS]
    basic_profit: Annotated[Floats, ROWS]
    value: Annotated[Floats, ROWS]
    key: Annotated[Numbers, LANES]
    """Each lane has one more basic column, which needs no place."""


class Matrices(Protocol):
    """The columns and the inverse of the basis, which are too large to copy for each move."""

    column: Annotated[Numbers, COLUMNS, FIRST_RIDE + 2 * RIDES]
    base_profit: Annotated[Floats, COLUMNS]
    """A column's profit before its miles."""
    inverse: Annotated[Floats, ROWS, ROWS]
    """By [row, place]."""
    saved: Annotated[Floats, ROWS, ROWS]
    """Rows of the inverse as they were before this move."""
    is_saved: Annotated[Flags, ROWS]
    saved_rows: Annotated[Numbers, ROWS]
    saved_count: int
    direction: Annotated[Floats, ROWS]
    """This and the rest are scratch space for one pivot."""
    moving: Annotated[Numbers, ROWS + 1]
    lane_rate: Annotated[Floats, LANES]
    lane_left: Annotated[Floats, LANES]
    lane_seen: Annotated[Flags, LANES]
    seen: Annotated[Numbers, ROWS + 1]


class PathTables(Protocol):
    """The cheapest paths at the present prices. They are found afresh, so nothing need undo them."""

    price: Annotated[Floats, ROWS]
    price_before: Annotated[Floats, ROWS]
    """Summed from the start of the row's service, as are the miles. A `round` is the whole sum."""
    price_round: Annotated[Floats, ROWS]
    miles_before: Annotated[Floats, ROWS]
    miles_round: Annotated[Floats, ROWS]
    order: Annotated[Numbers, ROWS]
    arrive: Annotated[Floats, ROWS]
    depart: Annotated[Floats, ROWS]
    hours_round: Annotated[Floats, ROWS]
    direct: Annotated[Singles, TABLES, PORTS, PORTS]
    """The cheapest single ride, whose calls are `board` and `leave`."""
    board: Annotated[Shorts, TABLES, PORTS, PORTS]
    leave: Annotated[Shorts, TABLES, PORTS, PORTS]
    cheapest: Annotated[Singles, TABLES, PORTS, PORTS]
    spent: Annotated[Singles, TABLES, PORTS, PORTS]
    """The hours and the changes of ship on the cheapest path, packed into one figure."""
    calls_at: Annotated[Numbers, PORTS]
    via: Annotated[Singles, 2, PORTS]
    candidates: int
    candidate: Annotated[Numbers, CANDIDATES]
    """Paths that would gain: a lane, or below 0 a pool and two ports for empties."""
    candidate_gain: Annotated[Floats, CANDIDATES]


class Move(Protocol):
    """The change being tried: drafts of up to two services, each with its new vessel and calls."""

    drafts: int
    draft_service: Annotated[Ints, 2]
    draft_vessel: Annotated[Ints, 2]
    draft_size: Annotated[Ints, 2]
    draft: Annotated[Numbers, 2, 2 * CALLS + 8]
    tweak: Annotated[Ints, 2]
    """What a draft with unchanged calls does to its ships, speeds or passages; else 0."""
    old_call: Annotated[Numbers, 2, CALLS]
    """For each call of a draft, the call of the service that it was, or -1."""
    idle_share: Annotated[Floats, CLASSES]
    """Of each class, the ships that were unused at the last count."""
    common: Annotated[Numbers, CALLS + 1, CALLS + 1]
    """This and the rest are scratch space."""
    turned: Annotated[Numbers, CALLS]
    figures: Annotated[Floats, CALLS, FIGURES]
    old_price: Annotated[Floats, CALLS]
    kept_row: Annotated[Numbers, CALLS]
    members: Annotated[Ints, SERVICES]


class Rng(Protocol):
    state: np.uint64


wide = cast(Callable[[Any], int], np.int64)
"""A function is compiled anew for each constant or narrow integer passed to it, unless so widened."""


def blank(kind: Callable[..., Structure], **values: Any) -> Structure:
    """A structure of zeros, with any values written at the start of their arrays."""
    record = np.zeros(1, dtype_of(cast(type, kind))).view(np.recarray)[0]
    for name, value in values.items():
        if np.ndim(value):
            record[name][tuple(map(slice, np.shape(value)))] = value
        else:
            record[name] = value
    return cast(Structure, record)


@cache
def dtype_of(kind: type) -> np.dtype[np.void]:
    fields: list[tuple[Any, ...]] = []
    for name, hint in get_type_hints(kind, include_extras=True).items():
        if get_args(hint):
            array, *shape = get_args(hint)
            fields.append((name, _ELEMENTS[array], tuple(shape)))
        else:
            fields.append((name, {int: np.int64}.get(hint, hint)))
    return np.dtype(fields, align=True)
