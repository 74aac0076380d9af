"""Cargo on a corridor that stands alone.

A box's shortest ride lies inside every other ride open to it, so it is always the one to take. It
has up to three parts. The main part runs between the two ports' slots on the way that leads from
origin to destination. If the origin is called only on the other way, the box first rides round the
end of the corridor behind it; if the destination is, it rides on round the end ahead. Each detour
depends on one port alone, which is what keeps the model small and its relaxation tight.
"""

from dataclasses import replace

import numpy as np

from linerplan.arrays import Ints
from linerplan.case.boxes import boxes_of
from linerplan.flow.constraints import Load, Rides, extra_weight
from linerplan.flow.model import Model
from linerplan.search.corridor.calls import Calls, twin_slots
from linerplan.search.corridor.rides import LaneSlots
from linerplan.search.corridor.ring import Ring

Detours = tuple[Ints, Ints, Ints]
"""The slot at which each detour starts, its column, and its lane."""


def carry_cargo(model: Model, ring: Ring, calls: Calls, carried: Ints) -> list[Load]:
    boxes, settings, size = boxes_of(ring.case), ring.case.settings, len(ring.ports)
    slots, twin = LaneSlots.of(ring), twin_slots(size)
    served = np.isin(np.arange(len(carried)), slots.lanes)
    model.add(model.equations(int((~served).sum())), carried[~served])
    board, leave = np.zeros((2, len(carried)), np.int64)
    board[served], leave[served] = slots.board[0], slots.leave[0]
    bound_to_call = np.unique(
        np.concatenate([end[served & boxes.required] for end in (board, leave)])
    )
    model.add(model.equations(len(bound_to_call), 1), calls.visited[bound_to_call])

    heavier = extra_weight(model, ring.case, ring.network)
    loads = [heavier.load] if heavier else []
    per_column = np.where(boxes.required, boxes.volume, 1)
    for k in range(len(boxes.pools)):
        mine = served & (boxes.pool == k)
        detours: list[Detours] = []
        for by_mile in np.unique(boxes.by_mile[mine]):
            lanes = np.flatnonzero(mine & (boxes.by_mile == by_mile))
            per_mile = settings.rate_per_mile * by_mile - settings.laden_cost_per_mile
            rides = Rides(model, ring.network, k, per_mile, boxes.volume[lanes].sum())
            rides.add(board[lanes], leave[lanes], carried[lanes])
            if heavier:
                heavier.add(board[lanes], leave[lanes], carried[lanes], boxes.heavier[lanes])
            for slot, before in ((board, True), (leave, False)):
                inner = lanes[twin[slot[lanes]] != slot[lanes]]
                columns = _detour(model, ring, calls, carried, inner, slot[inner])
                start = twin[slot[inner]] if before else slot[inner]
                rides.add(start, twin[start], columns, per_column[inner])
                if heavier:
                    heavier.add(start, twin[start], columns, (per_column * boxes.heavier)[inner])
                detours.append((start, columns, inner))
            loads.append(rides.load)
        if detours:
            loads += _cut_detours_short(model, ring, calls, k, detours)
    return loads


def _detour(model: Model, ring: Ring, calls: Calls, carried: Ints, lanes: Ints, slot: Ints) -> Ints:
    """A column for each lane's boxes that use the twin of `slot`, because that alone is called.

    All of a required lane does or none, so its column is the call itself, times its volume.
    """
    boxes, twin = boxes_of(ring.case), twin_slots(len(ring.ports))
    columns, free = calls.alone[twin[slot]], ~boxes.required[lanes]
    volume, total = boxes.volume[lanes[free]], carried[lanes[free]]
    round_the_end = model.variables(len(volume), kind="boxes")
    model.at_most(round_the_end, volume, columns[free])
    model.add(model.at_most(total, volume, calls.called[slot[free]]), round_the_end, -1)
    # Where miles or a shortcut pay, a detour with no box in it must be ruled out.
    if boxes.by_mile[lanes].any() or np.isfinite(boxes.table("transship_cost")).any():
        model.at_most(round_the_end, 1, total)
    columns[free] = round_the_end
    return columns


def _cut_detours_short(
    model: Model, ring: Ring, calls: Calls, pool: int, detours: list[Detours]
) -> list[Load]:
    """Transshipment: a box on a detour may cross to the other way at a port called on both."""
    boxes, size = boxes_of(ring.case), len(ring.ports)
    twin, cost = twin_slots(size), boxes.pools[pool].transship_cost[ring.ports]
    hubs = np.flatnonzero(
        np.isfinite(cost) & (twin != np.arange(size)) & ring.may_call & ring.may_call[twin]
    )
    if not len(hubs) or ring.case.settings.max_transshipments == 0:
        return []
    start, columns, lanes = (np.concatenate(part) for part in zip(*detours, strict=True))
    most = min(boxes.volume[np.unique(lanes)].sum(), ring.network.capacity[0] / boxes.slots[pool])
    crossing = model.variables(len(hubs), -cost[hubs], kind="boxes")
    model.at_most(crossing, most, calls.called[hubs])
    model.at_most(crossing, most, calls.called[twin[hubs]])
    # `bound[s]` counts the boxes on board after slot s that still have the end to round.
    bound, rows = model.variables(size), model.equations(size)
    inner = np.flatnonzero(twin != np.arange(size))
    model.add(rows, bound)
    model.add(rows[inner], bound[inner - 1], -1)
    model.add(rows[start], columns, -np.where(boxes.required[lanes], boxes.volume[lanes], 1))
    model.add(rows[hubs], crossing)
    per_mile = ring.case.settings.laden_cost_per_mile
    spared = Rides(
        model, ring.network, pool, per_mile, boxes.volume[np.unique(lanes)].sum(), sign=-1
    )
    spared.add(hubs, twin[hubs], crossing)
    # Which boxes cross is not known, so the heaviest are taken to. The evaluator has the last word.
    return [
        replace(spared.load, tonnes=boxes.pools[pool].weight + boxes.heavier[lanes].max(initial=0))
    ]
