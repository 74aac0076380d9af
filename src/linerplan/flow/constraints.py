"""The flow constraints, one function a family. Every model in linerplan is built from these.

Where calls are still to be chosen, `opened` holds for each call the column that is 1 if it is
made, or -1 if it is fixed.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from linerplan.arrays import Floats, Ints
from linerplan.case.boxes import Boxes, Pool, boxes_of
from linerplan.case.schema import Case, Service
from linerplan.flow.model import Model
from linerplan.service.clock import Clock
from linerplan.service.network import Network, Path, flatten


@dataclass(frozen=True)
class Load:
    """Columns, by [stream, leg], that count boxes of one pool on board."""

    pool: int
    columns: Ints
    per_mile: float
    """Profit per box and mile."""
    most: float
    """A limit on their sum over the streams."""
    sign: int = 1
    """-1 where the columns count boxes taken off another load."""
    is_laden: bool = True
    tonnes: ArrayLike | None = None
    """Of one box, if not the pool's own; by [stream, 1] where the streams differ."""
    is_weight: bool = False
    """Whether the columns count no boxes, but the tonnes by which some outweigh the pool's lightest."""


@dataclass(frozen=True)
class Limits:
    """Rows by leg. Those that no ship of the network limits are None."""

    slots: Ints
    """Links that share a capacity have the same row."""
    plugs: Ints | None
    tonnes: Ints | None
    treaty: dict[str | None, Ints]
    """For each carrier that is limited."""


@dataclass(frozen=True)
class Streams:
    """Boxes that sail from call to call and may change ship. Arrays are by [stream, call]."""

    load: Load
    at_call: Ints
    """Rows: boxes put on at a call count +1, and boxes taken off count -1."""
    hubs: Ints
    off: Ints
    """By [stream, place in `hubs`], as is `on`."""
    on: Ints


@dataclass(frozen=True)
class Empties:
    """`loaded` and `unloaded` are by [pool, call], and the arrays after `streams` by [pool, port]."""

    loaded: Ints
    unloaded: Ints
    streams: Sequence[Streams]
    reused: Ints
    leased: Ints
    stored: Ints
    supply: Ints
    need: Ints
    exchange: Ints | None
    """By [spare or needed, gives or takes, pool, port]."""

    @property
    def loads(self) -> list[Load]:
        return [stream.load for stream in self.streams]


@dataclass(frozen=True)
class Flows:
    """Where a model holds its cargo and its empties."""

    carried: Ints
    """Columns by lane."""
    loads: Sequence[Load]
    limits: Limits
    empties: Empties | None


def lane_margins(boxes: Boxes, rates: Floats) -> Floats:
    """What carrying a box gains before it rides: its rate and its penalty, less both lifts."""
    load = boxes.table("load_cost")[boxes.pool, boxes.origin]
    unload = boxes.table("unload_cost")[boxes.pool, boxes.destination]
    return rates + boxes.penalty - load - unload


def sell_cargo(model: Model, boxes: Boxes, rates: Floats) -> Ints:
    """The boxes carried on each lane."""
    model.offset -= float(boxes.penalty @ boxes.volume)
    least = np.where(boxes.required, boxes.volume, 0)
    return model.variables(len(rates), lane_margins(boxes, rates), least, boxes.volume, "boxes")


def conserve(model: Model, network: Network, sailing: Ints) -> Ints:
    """Rows by [stream, call] that pass the boxes on board from each leg to the next."""
    rows = model.equations(sailing.shape)
    model.add(rows, sailing, -1)
    model.add(rows[:, network.following], sailing)
    return rows


class Rides:
    """A load made of rides whose two ends are known.

    A ride enters only the rows of its two calls and, if it passes the start of the rotation, the
    row that fixes the load there. So a long ride costs the model no more than a short one.
    """

    def __init__(
        self, model: Model, network: Network, pool: int, per_mile: float, most: float, sign: int = 1
    ) -> None:
        self.model, self.network = model, network
        columns = model.variables((1, len(network)), per_mile * network.miles, -np.inf)
        self.load = Load(pool, columns, per_mile, most, sign)
        self._at_call = conserve(model, network, columns)[0]
        self._at_start = model.equations(len(network.capacity))
        model.add(self._at_start, columns[0, network.start[1:] - 1], -1)

    def add(self, board: Ints, leave: Ints, columns: Ints, boxes: ArrayLike = 1.0) -> None:
        self.model.add(self._at_call[board], columns, boxes)
        self.model.add(self._at_call[leave], columns, -np.asarray(boxes))
        self.model.add(
            self._at_start[self.network.service[board]],
            columns,
            (leave < board) * np.asarray(boxes),
        )


def extra_weight(model: Model, case: Case, network: Network) -> Rides | None:
    """A load for the tonnes by which lanes outweigh the lightest of their pools, if that can matter."""
    if not (boxes_of(case).heavier.any() and any(vessel.deadweight for vessel in case.vessels)):
        return None
    rides = Rides(model, network, 0, 0, np.inf)
    rides.load = replace(rides.load, is_weight=True)
    return rides


def pay_fares(model: Model, network: Network, load: Load, box_type: str | None) -> None:
    """A link charges for each box, runs one way, and may take only empties or only some types."""
    if network.links:
        fares = np.where(network.takes(box_type), network.fares(laden=load.is_laden), np.inf)
        model.earn(load.columns, -np.nan_to_num(fares, posinf=0))
        barred = load.columns[:, np.isinf(fares)]
        model.add(model.equations(barred.shape), barred)


class CargoPaths:
    """Cargo on paths that are named one by one. Together, a lane's paths hold all that it carries."""

    def __init__(
        self, model: Model, case: Case, network: Network, carried: Ints, moves: Ints | None
    ) -> None:
        """`moves` are the rows, by call, that count lifts."""
        self._model, self._boxes, self._network, self._moves = model, boxes_of(case), network, moves
        self.lane_rows = model.equations(len(carried))
        model.add(self.lane_rows, carried, -1)
        per_mile = -case.settings.laden_cost_per_mile
        self._pools = [
            Rides(model, network, k, per_mile, most)
            for k, most in enumerate(
                np.bincount(self._boxes.pool, self._boxes.volume, len(self._boxes.pools))
            )
        ]
        self.loads = [rides.load for rides in self._pools]
        for load in self.loads:
            pay_fares(model, network, load, self._boxes.pools[load.pool].box_type)
        self.heavier = extra_weight(model, case, network)
        self.loads += [self.heavier.load] if self.heavier else []

    def add(self, lanes: Ints, paths: Sequence[Path]) -> Ints:
        """A column for the boxes of each lane on its path."""
        model, boxes = self._model, self._boxes
        path, board, leave = flatten(paths)
        pool = boxes.pool[lanes[path]]
        change = np.flatnonzero(path[1:] == path[:-1]) + 1
        lifts = boxes.table("transship_cost")[pool[change], self._network.port[board[change]]]
        columns = model.variables(
            len(lanes), -np.bincount(path[change], lifts, len(lanes)), kind="boxes"
        )
        model.add(self.lane_rows[lanes], columns)
        for k, rides in enumerate(self._pools):
            rides.add(board[pool == k], leave[pool == k], columns[path[pool == k]])
        if self.heavier:
            self.heavier.add(board, leave, columns[path], boxes.heavier[lanes[path]])
        if self._moves is not None:
            model.add(self._moves[np.stack([board, leave])], columns[path])
        return columns


def most_moves(model: Model, boxes: Boxes, clock: Clock) -> Ints | None:
    """Rows by call that keep its lifts within its stay, or None if no port limits them."""
    if np.isinf(clock.moves).all():
        return None
    # A saved timetable is rounded, and a stay that it leaves a second short must not lose a box.
    whole = np.floor(clock.moves * (1 + 1e-5) + 5e-3)
    return model.constraints(len(clock.moves), upper=whole if boxes.whole else clock.moves)


def count_empty_moves(model: Model, moves: Ints | None, empties: Empties | None) -> None:
    """An empty takes the cranes as long as a laden box does."""
    if moves is None or not empties:
        return
    model.add(moves, empties.loaded)
    model.add(moves, empties.unloaded)
    for streams in empties.streams:
        model.add(moves[streams.hubs], streams.off)
        model.add(moves[streams.hubs], streams.on)


def circulate(
    model: Model, network: Network, load: Load, pool: Pool, most: Floats, opened: Ints | None
) -> Streams:
    """Let each stream of a load sail on, or change ship where that has a price.

    `most` limits the boxes lifted, by [stream, call].
    """
    pay_fares(model, network, load, pool.box_type)
    transship = pool.transship_cost if load.is_laden else pool.empty_transship_cost
    rows = conserve(model, network, load.columns)
    calls_at = np.bincount(network.port, minlength=len(transship))
    hubs = np.flatnonzero((np.isfinite(transship) & (calls_at > 1))[network.port])
    ports, place = np.unique(network.port[hubs], return_inverse=True)
    shape = len(rows), len(hubs)
    off = model.variables(shape, -transship[network.port[hubs]], kind="boxes")
    on = model.variables(shape, kind="boxes")
    on_quay = model.equations((len(rows), len(ports)))[:, place]
    for lifted, sign in ((off, -1), (on, 1)):
        model.add(rows[:, hubs], lifted, sign)
        model.add(on_quay, lifted, sign)
        if opened is not None:
            chosen = opened[hubs] >= 0
            model.at_most(lifted[:, chosen], most[:, hubs[chosen]], opened[hubs[chosen]])
    return Streams(load, rows, hubs, off, on)


def balance_empties(
    model: Model, case: Case, network: Network, carried: Ints, opened: Ints | None = None
) -> Empties | None:
    """The paper's constraints (5) to (9), with the boxes that cargo frees and needs.

    surplus + imports = reused + shipped out + stored
    deficit + exports = reused + shipped in  + leased
    """
    if case.empty_balance == "off":
        return None
    boxes = boxes_of(case)
    given, lease = boxes.table("empties"), boxes.table("lease_cost")
    most_out, most_in = np.maximum(given, 0), np.maximum(-given, 0)
    supply, need = model.equations(given.shape, most_out), model.equations(given.shape, most_in)
    if case.empty_balance == "cargo":
        model.add(supply[boxes.pool, boxes.destination], carried, -1)
        model.add(need[boxes.pool, boxes.origin], carried, -1)
        most_out = most_out + boxes.by_port(boxes.destination, boxes.volume)
        most_in = most_in + boxes.by_port(boxes.origin, boxes.volume)
    exchange = None
    if case.shares("empties"):
        exchange = exchange_empties(model, len(case.carriers), supply, need)
        most_out, most_in = (
            _among_carriers(most, len(case.carriers)) for most in (most_out, most_in)
        )
    for_hire = np.isfinite(lease)
    reused = model.variables(given.shape, kind="boxes")
    stored = model.variables(given.shape, -boxes.table("storage_cost"))
    leased = model.variables(
        given.shape, -np.where(for_hire, lease, 0), 0, np.where(for_hire, np.inf, 0)
    )
    port, shape = network.port, (len(boxes.pools), len(network))
    loaded = model.variables(shape, -boxes.table("empty_load_cost")[:, port], kind="boxes")
    unloaded = model.variables(shape, -boxes.table("empty_unload_cost")[:, port], kind="boxes")
    for rows, kept, shipped, most in (
        (supply, stored, loaded, most_out),
        (need, leased, unloaded, most_in),
    ):
        model.add(rows, reused)
        model.add(rows, kept)
        model.add(rows[:, port], shipped)
        if opened is not None:
            limit = np.minimum(most[:, port], room_for(boxes, network))
            model.at_most(shipped[:, opened >= 0], limit[:, opened >= 0], opened[opened >= 0])
    streams, per_mile = [], -case.settings.empty_cost_per_mile
    for k, pool in enumerate(boxes.pools):
        total = min(most_out[k].sum(), most_in[k].sum())
        sailing = model.variables((1, len(network)), per_mile * network.miles, kind="boxes")
        load = Load(k, sailing, per_mile, total, is_laden=False)
        limit = np.minimum(total, room_for(boxes, network)[k])[None]
        streams.append(circulate(model, network, load, pool, limit, opened))
        model.add(streams[k].at_call, loaded[k])
        model.add(streams[k].at_call, unloaded[k], -1)
    return Empties(loaded, unloaded, streams, reused, leased, stored, supply, need, exchange)


def exchange_empties(model: Model, carriers: int, supply: Ints, need: Ints) -> Ints:
    """At any port, a carrier may hand a partner its spare empties, or meet the partner's need."""
    gives, takes = model.variables((2, 2, *supply.shape), kind="boxes")
    for side, rows, sign in ((0, supply, 1), (1, need, -1)):
        even = np.tile(model.equations((len(supply) // carriers, supply.shape[1])), (carriers, 1))
        for columns, way in ((gives[side], 1), (takes[side], -1)):
            model.add(rows, columns, sign * way)
            model.add(even, columns, way)
    return np.stack([gives, takes], 1)


def _among_carriers(by_pool: Floats, carriers: int) -> Floats:
    return np.tile(by_pool.reshape(carriers, -1, by_pool.shape[1]).sum(axis=0), (carriers, 1))


@dataclass(frozen=True)
class CargoStreams:
    """The cargo of one pool, a stream for each origin. `ends` are (stream, call, column)."""

    streams: Streams
    boarding: tuple[Ints, Ints, Ints]
    leaving: tuple[Ints, Ints, Ints]


def stream_cargo(
    model: Model, case: Case, network: Network, carried: Ints, opened: Ints | None = None
) -> list[CargoStreams]:
    """Let cargo take any path at all, as one flow for each origin and weight of box."""
    boxes, per_mile = boxes_of(case), -case.settings.laden_cost_per_mile
    result = []
    for k, pool in enumerate(boxes.pools):
        lanes = np.flatnonzero(boxes.pool == k)
        heavier = boxes.heavier[lanes] * any(vessel.deadweight for vessel in case.vessels)
        origins, stream = np.unique(
            np.column_stack([boxes.origin[lanes], heavier]), axis=0, return_inverse=True
        )
        stream = stream.ravel()
        volume = boxes.volume[lanes]
        sailing = model.variables(
            (len(origins), len(network)), per_mile * network.miles, kind="boxes"
        )
        most = np.minimum(np.bincount(stream, volume)[:, None], room_for(boxes, network)[k])
        load = Load(k, sailing, per_mile, volume.sum(), tonnes=pool.weight + origins[:, 1:])
        streams = circulate(model, network, load, pool, most, opened)
        ends = []
        for port, sign in ((boxes.origin[lanes], 1), (boxes.destination[lanes], -1)):
            lane, call = np.nonzero(port[:, None] == network.port)
            lifted, total = model.variables(len(lane), kind="boxes"), model.equations(len(lanes))
            model.add(total, carried[lanes], -1)
            model.add(total[lane], lifted)
            model.add(streams.at_call[stream[lane], call], lifted, sign)
            if opened is not None:
                chosen = opened[call] >= 0
                model.at_most(lifted[chosen], volume[lane[chosen]], opened[call[chosen]])
            ends.append((stream[lane], call, lifted))
        result.append(CargoStreams(streams, *ends))
    return result


def room_for(boxes: Boxes, network: Network) -> Floats:
    """How many boxes fit on each leg, by [pool, leg]."""
    return network.capacity[network.service] / boxes.slots[:, None]


def partner_slots(case: Case, network: Network, carrier: str | None) -> Floats:
    """The slots that the treaty allows a carrier on each leg; infinite where it sets no limit."""

    def allowed(service: Service, capacity: float) -> float:
        if len(case.carriers) < 2 or service.carrier in (carrier, None):
            return np.inf
        share = service.partner_share * case.shares("slots")
        return np.inf if share == 1 else share and share * capacity

    return np.array(
        [allowed(*pair) for pair in zip(network.services, network.capacity, strict=True)], float
    )[network.service]


def share_capacity(model: Model, case: Case, network: Network, loads: Sequence[Load]) -> Limits:
    """All boxes share a ship's slots and deadweight, laden reefers its plugs, and partners keep to the treaty."""
    pools, vessels = boxes_of(case).pools, [case.vessel(x.vessel) for x in network.services]

    def by_leg(room: Sequence[float | None]) -> Ints | None:
        upper = np.array([np.inf if most is None else most for most in room])[network.service]
        return model.constraints(len(network), upper=upper) if np.isfinite(upper).any() else None

    allowed = {carrier: partner_slots(case, network, carrier) for carrier in case.carriers}
    slots = model.constraints(len(network), upper=network.capacity[network.service])
    limits = Limits(
        slots=slots[network.holder],
        plugs=by_leg([vessel.reefer_plugs if vessel else None for vessel in vessels]),
        tonnes=by_leg([vessel.deadweight if vessel else None for vessel in vessels]),
        treaty={
            carrier: model.constraints(len(network), upper=most)
            for carrier, most in allowed.items()
            if np.isfinite(most).any()
        },
    )
    for load in loads:
        pool = pools[load.pool]
        tonnes = (
            (pool.weight if load.is_laden else pool.tare) if load.tonnes is None else load.tonnes
        )
        uses: list[tuple[Ints | None, ArrayLike]] = [
            (limits.slots, pool.slots),
            (limits.treaty.get(pool.carrier), pool.slots),
            (limits.plugs, float(pool.reefer and load.is_laden)),
            (limits.tonnes, tonnes),
        ]
        for rows, amount in [(limits.tonnes, 1.0)] if load.is_weight else uses:
            if rows is not None:
                model.add(rows, load.columns, load.sign * np.asarray(amount))
    return limits
