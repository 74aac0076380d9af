"""The one place that prices a plan: from sailings and boxes on paths to money."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import SupportsFloat

import numpy as np

from linerplan.arrays import Floats, Ints
from linerplan.case.boxes import Boxes, boxes_of
from linerplan.case.links import has_types
from linerplan.case.schema import Case
from linerplan.plan.types import Costs, tidy
from linerplan.service.network import Network, Path, flatten, reachable_miles
from linerplan.service.sailing import Sailing


@dataclass(frozen=True)
class Moves:
    """Boxes on paths, one entry a path."""

    pool: Ints
    volume: Floats
    paths: Sequence[Path]

    @cached_property
    def rides(self) -> tuple[Ints, Ints, Ints]:
        return flatten(self.paths)

    def total(self, network: Network, per_leg: Floats) -> Floats:
        """The sum of a figure over the legs of each path."""
        path, board, leave = self.rides
        along = network.along(per_leg, board, leave)
        return np.bincount(path, along, len(self.paths)).astype(float)

    def on_legs(self, network: Network, per_box: Floats | float) -> Floats:
        """By leg, the sum over the boxes on board of a figure that is given by path."""
        path, board, leave = self.rides
        return network.loads(board, leave, (self.volume * per_box)[path])

    def fares(self, network: Network, *, laden: bool) -> Floats:
        """By leg, what the links charge."""
        return self.on_legs(network, 1.0) * np.nan_to_num(network.fares(laden=laden), posinf=0)

    def moves_by_call(self, network: Network) -> Floats:
        """The boxes lifted on and off."""
        path, board, leave = self.rides
        lifts = np.bincount(np.append(board, leave), np.tile(self.volume[path], 2), len(network))
        return lifts.astype(float)

    def ends(self, network: Network) -> tuple[Ints, Ints]:
        """The ports where each path starts and ends."""
        calls = np.array([(p[0][0], p[-1][1]) for p in self.paths], np.int64).reshape(-1, 2)
        return network.port[calls[:, 0]], network.port[calls[:, 1]]

    def by_port(self, boxes: Boxes, path: Ints, port: Ints) -> Floats:
        """The volumes of some paths, added up by [pool, port]."""
        totals = np.zeros_like(boxes.table("empties"))
        np.add.at(totals, (self.pool[path], port), self.volume[path])
        return totals

    def lifts(self, boxes: Boxes, network: Network) -> tuple[Floats, Floats, Floats]:
        """Boxes loaded, unloaded and transshipped, each by [pool, port]."""
        every = np.arange(len(self.paths))
        origin, destination = self.ends(network)
        path, board, _ = self.rides
        change = np.flatnonzero(path[1:] == path[:-1]) + 1
        return (
            self.by_port(boxes, every, origin),
            self.by_port(boxes, every, destination),
            self.by_port(boxes, path[change], network.port[board[change]]),
        )


@dataclass(frozen=True)
class Stowage:
    """What the boxes do. The arrays after `empties` are by [pool, port]."""

    lanes: Ints
    """The row of demand that each cargo path serves."""
    cargo: Moves
    empties: Moves
    reused: Floats
    leased: Floats
    stored: Floats
    passed_on: Floats
    provided: Floats

    def left_behind(self, boxes: Boxes) -> Floats:
        carried = np.bincount(self.lanes, self.cargo.volume, len(boxes.volume))
        left = boxes.volume - carried
        return np.where(left > 1e-6, left, 0)

    def reefers(self, boxes: Boxes, network: Network) -> Floats:
        """By leg, the plugs in use."""
        return self.cargo.on_legs(network, boxes.table("reefer")[self.cargo.pool])

    def tonnes(self, boxes: Boxes, network: Network) -> Floats:
        """By leg, the weight of all boxes on board."""
        weight = boxes.table("weight")[self.cargo.pool] + boxes.heavier[self.lanes]
        tare = boxes.table("tare")[self.empties.pool]
        return self.cargo.on_legs(network, weight) + self.empties.on_legs(network, tare)


def lane_rates(case: Case, network: Network) -> Floats:
    """Revenue per box on each lane, with the per-mile tariff applied."""
    boxes = boxes_of(case)
    if not boxes.by_mile.any():
        return boxes.rate
    hubs = np.asarray(np.isfinite(boxes.table("transship_cost")).any(axis=0))
    miles = reachable_miles(network, hubs, boxes.origin, boxes.destination)
    for k, pool in enumerate(boxes.pools if has_types(network.links) else ()):
        own = boxes.pool == k
        ends = boxes.origin[own], boxes.destination[own]
        miles[own] = reachable_miles(network, hubs, *ends, pool.box_type)
    tariff = case.settings.rate_per_mile * np.where(np.isfinite(miles), miles, 0)
    return np.where(boxes.by_mile, tariff, boxes.rate)


def price(
    case: Case, sailings: Sequence[Sailing], network: Network, stowage: Stowage, rates: Floats
) -> tuple[float, Costs]:
    """Revenue and costs."""
    boxes, cargo, empties = boxes_of(case), stowage.cargo, stowage.empties

    def charge(amount: Floats, column: str) -> float:
        used = amount != 0
        return float(amount[used] @ boxes.table(column)[used])

    loaded, unloaded, changed = cargo.lifts(boxes, network)
    empty_loaded, empty_unloaded, empty_changed = empties.lifts(boxes, network)
    laden_miles = cargo.volume @ cargo.total(network, network.miles)
    empty_miles = empties.volume @ empties.total(network, network.miles)
    tonnes = sum(sailing.tonnes for sailing in sailings)
    carbon = case.settings.carbon_price * case.settings.fuel_co2 * tonnes
    lines: dict[str, SupportsFloat] = {
        "laden_transport": case.settings.laden_cost_per_mile * laden_miles,
        "laden_handling": charge(loaded, "load_cost") + charge(unloaded, "unload_cost"),
        "empty_transport": case.settings.empty_cost_per_mile * empty_miles,
        "empty_handling": charge(empty_loaded, "empty_load_cost")
        + charge(empty_unloaded, "empty_unload_cost"),
        "transshipment": charge(changed, "transship_cost")
        + charge(empty_changed, "empty_transship_cost"),
        "leasing": charge(stowage.leased, "lease_cost"),
        "storage": charge(stowage.stored, "storage_cost"),
        "port_calls": sum(sailing.voyage.port_calls for sailing in sailings),
        "canals": sum(sailing.voyage.canals for sailing in sailings),
        "charter": sum(sailing.charter for sailing in sailings),
        "fuel": sum(sailing.fuel for sailing in sailings) - carbon,
        "penalties": boxes.penalty @ stowage.left_behind(boxes),
        "links": cargo.fares(network, laden=True).sum() + empties.fares(network, laden=False).sum(),
        "carbon": carbon,
    }
    revenue = tidy(float(rates[stowage.lanes] @ cargo.volume))
    return revenue, Costs(**{name: tidy(float(amount)) for name, amount in lines.items()})
