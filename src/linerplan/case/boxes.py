"""A case's lanes and per-box figures as arrays, with every default and override applied.

A pool is a stock of boxes that keeps its own balance of empties: one for each carrier and type.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from linerplan.arrays import Bools, Floats, Ints
from linerplan.case.schema import PER_BOX, TABLES, BoxType, Case


@dataclass(frozen=True)
class Pool:
    """Each array has one entry a port. An infinite cost means that it cannot be done there."""

    carrier: str | None
    box_type: str | None
    slots: float
    reefer: bool
    weight: float
    """Tonnes of its lightest laden box. Some lanes may weigh more."""
    tare: float
    load_cost: Floats
    unload_cost: Floats
    empty_load_cost: Floats
    empty_unload_cost: Floats
    transship_cost: Floats
    empty_transship_cost: Floats
    lease_cost: Floats
    storage_cost: Floats
    empties: Floats


@dataclass(frozen=True)
class Boxes:
    """The pools, and one entry for each row of demand."""

    pools: tuple[Pool, ...]
    pool: Ints
    origin: Ints
    destination: Ints
    volume: Floats
    rate: Floats
    """0 where the lane is paid by the mile."""
    by_mile: Bools
    penalty: Floats
    required: Bools
    limit_hours: Floats
    """The transit limit, which is infinite where there is none."""
    heavier: Floats
    """The tonnes by which a box outweighs the lightest of its pool."""
    whole: bool
    """Whether the input is in whole boxes, so that the plan must be."""

    def table(self, column: str) -> Floats:
        """A per-box figure by [pool, port]."""
        return np.array([getattr(pool, column) for pool in self.pools])

    @property
    def slots(self) -> Floats:
        return np.array([pool.slots for pool in self.pools])

    def by_port(self, port: Ints, amount: Floats) -> Floats:
        """A figure for each lane, added up by [pool, port] at one of its ends."""
        totals = np.zeros((len(self.pools), len(self.pools[0].empties)))
        np.add.at(totals, (self.pool, port), amount)
        return totals


def boxes_of(case: Case) -> Boxes:
    """The arrays of a case, built once and kept with it."""
    if "_boxes" not in vars(case):
        vars(case)["_boxes"] = _build(case)
    boxes: Boxes = vars(case)["_boxes"]
    return boxes


def _build(case: Case) -> Boxes:
    kinds = case.box_types or (BoxType(box_type=""),)
    usual = {kind.box_type: kind.weight for kind in kinds} | {None: kinds[0].weight}
    weight = np.array(
        [usual[x.box_type] if x.weight is None else x.weight for x in case.demand], float
    )
    pools = tuple(
        _pool(case, carrier, kind) for carrier in case.carriers or (None,) for kind in kinds
    )
    # A lane that names no carrier belongs to the only one.
    number = {
        (who, pool.box_type): i for i, pool in enumerate(pools) for who in (None, pool.carrier)
    }
    lanes, index = case.demand, case.index
    volume = np.array([lane.volume for lane in lanes], float)
    amounts = np.concatenate([volume, *(pool.empties for pool in pools)])
    of_pool = np.array(
        [number[x.carrier, x.box_type or pools[0].box_type] for x in lanes], np.int64
    )
    pools = tuple(
        replace(pool, weight=float(weight[of_pool == k].min())) if (of_pool == k).any() else pool
        for k, pool in enumerate(pools)
    )
    return Boxes(
        pools=pools,
        pool=of_pool,
        heavier=weight - np.array([pool.weight for pool in pools])[of_pool],
        origin=np.array([index[lane.origin] for lane in lanes], np.int64),
        destination=np.array([index[lane.destination] for lane in lanes], np.int64),
        volume=volume,
        rate=np.array([lane.rate or 0.0 for lane in lanes], float),
        by_mile=np.array([lane.rate is None for lane in lanes], bool)
        & (case.settings.rate_per_mile > 0),
        penalty=np.array([lane.penalty for lane in lanes], float),
        required=np.array([lane.required for lane in lanes], bool) & (volume > 0),
        limit_hours=np.array([24 * (lane.max_transit_days or np.inf) for lane in lanes], float),
        whole=bool((amounts == np.round(amounts)).all()),
    )


def port_figures(
    case: Case, names: Sequence[str], box_type: str | None, carrier: str | None
) -> dict[str, Floats]:
    """Some columns of ports, with what port_boxes overrides. A blank is NaN."""
    values = {name: np.array([getattr(port, name) for port in case.ports], float) for name in names}
    overrides = [
        row
        for row in case.port_boxes
        if row.box_type in (None, box_type) and row.carrier in (None, carrier)
    ]
    for row in sorted(
        overrides, key=lambda row: (row.carrier is not None, row.box_type is not None)
    ):
        for name in names:
            if getattr(row, name) is not None:
                values[name][case.index[row.port]] = getattr(row, name)
    return values


def _pool(case: Case, carrier: str | None, kind: BoxType) -> Pool:
    box_type = kind.box_type or None
    values = port_figures(case, PER_BOX, box_type, carrier)
    for name, array in values.items():
        parent = TABLES["ports"].columns[name].inherits
        blank = values[parent] if parent else 0.0 if name == "empties" else np.inf
        values[name] = np.where(np.isnan(array), blank, array)
    if case.empty_balance == "off":
        values["empties"][:] = 0
    return Pool(carrier, box_type, kind.slots, kind.reefer, kind.weight, kind.tare, **values)
