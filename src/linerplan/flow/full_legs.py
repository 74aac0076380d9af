"""Find where a path has no room for one more box, and what it is that has run out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from linerplan.arrays import Floats, Ints
from linerplan.flow.finder import LanePath, Prices
from linerplan.flow.paths import PathModel
from linerplan.plan.pricing import Stowage
from linerplan.plan.types import FullLeg, Reason
from linerplan.service.network import flatten

Fault = tuple[Reason, FullLeg]
_REASONS: tuple[Reason, ...] = ("no_slots", "no_plugs", "no_weight", "no_slots", "no_slots")
_LOADING, _UNLOADING = 3, 4  # Places in `_REASONS`.


@dataclass(frozen=True)
class Room:
    """What a plan leaves free, by leg."""

    paths: PathModel
    slots: Floats
    """By [pool, leg], since a treaty may leave a partner fewer."""
    plugs: Floats
    tonnes: Floats
    lifts: Floats
    """By call."""

    @classmethod
    def of(cls, paths: PathModel, stowage: Stowage) -> "Room":
        boxes, network, limits = paths.boxes, paths.network, paths.limits
        upper, both = paths.model.row_bounds()[1], (stowage.cargo, stowage.empties)

        def most(rows: Ints | None) -> Floats:
            return np.full(len(network), np.inf) if rows is None else upper[rows]

        def taken(slots: Floats) -> Floats:
            return np.add(*(moves.on_legs(network, slots[moves.pool]) for moves in both))

        free = most(limits.slots) - network.against_capacity(taken(boxes.slots))
        carriers = boxes.table("carrier")
        by_treaty = [
            most(limits.treaty.get(name)) - taken(boxes.slots * (carriers == name))
            for name in carriers
        ]
        return cls(
            paths,
            np.minimum(free, by_treaty),
            most(limits.plugs) - stowage.reefers(boxes, network),
            most(limits.tonnes) - stowage.tonnes(boxes, network),
            most(paths.moves) - np.add(*(moves.moves_by_call(network) for moves in both)),
        )

    def faults(self, tried: Sequence[LanePath], prices: Prices) -> dict[int, Fault]:
        """By lane, the dearest of the limits that keep a box off its path, if any does."""
        boxes, network = self.paths.boxes, self.paths.network
        path, board, leave = flatten([path for _, path in tried])
        count = network.along(np.ones(len(network)), board, leave).round().astype(np.int64)
        ride = np.repeat(np.arange(len(path)), count)
        nth = np.arange(len(ride)) - (np.cumsum(count) - count)[ride]
        service = network.service[board[ride]]
        first = network.start[service]
        leg = first + (board[ride] - first + nth) % np.diff(network.start)[service]
        lane = np.array([lane for lane, _ in tried], np.int64)[path[ride]]
        pool, end = boxes.pool[lane], network.following[leg]
        need, free, price = np.array([
            (boxes.slots[pool], self.slots[pool, leg], prices.slot[pool, leg]),
            (boxes.table("reefer")[pool], self.plugs[leg], prices.plug[leg]),
            (boxes.table("weight")[pool] + boxes.heavier[lane], self.tonnes[leg], prices.tonne[leg]),
            (nth == 0, self.lifts[leg], prices.lift[leg]),
            (nth == count[ride] - 1, self.lifts[end], prices.lift[end]),
        ], float).swapaxes(0, 1)  # fmt: skip
        is_short = (need > 0) & (free < (need - 1e-6 if boxes.whole else 1e-5))
        limit, at = np.nonzero(is_short)
        order = np.argsort(-(need * price)[limit, at].round(3), kind="stable")
        lanes, dearest = np.unique(lane[at[order]], return_index=True)
        worst = order[dearest]
        return dict(
            zip(lanes.tolist(), map(self._fault, limit[worst], leg[at[worst]]), strict=True)
        )

    def _fault(self, limit: int, leg: int) -> Fault:
        network, ports = self.paths.network, self.paths.case.ports
        origin, destination = (ports[network.port[x]].port for x in (leg, network.following[leg]))
        service, on_link = network.service[leg], leg >= network.ship_calls
        return "link_full" if on_link else _REASONS[limit], FullLeg(
            service=network.services[service].service,
            origin=origin,
            destination=destination,
            call=None if on_link else int(leg - network.start[service]),
            link=int(leg - network.ship_calls) // 2 if on_link else None,
            cranes_at={_LOADING: origin, _UNLOADING: destination}.get(limit),
        )
