"""The changes that the search tries. Each writes one or two drafts."""

import numpy as np

from linerplan.jit import compiled
from linerplan.search.design.drafts import (
    begin,
    closest_call,
    free_place,
    insert,
    near,
    neighbour,
    new_port,
    pick_service,
    put,
    rich_lane,
    take,
    tidy,
)
from linerplan.search.design.records import Record, below, uniform, wide

(
    ADD,
    DROP,
    REPLACE,
    SHIFT,
    REVERSE,
    RESIZE,
    CLOSE,
    OPEN,
    SPLIT,
    HAND_OVER,
    TRADE,
    SWAP_VESSELS,
    CROSS,
    MERGE,
) = range(14)
_ODDS = np.cumsum([22, 14, 16, 9, 7, 2, 0.5, 4, 2, 10, 6, 1.5, 4, 2]) / 100
_IDLE_ODDS = 0.4  # Idle ships get services of their own before the first few grow to use them all.


@compiled
def _other_vessel(case: Record, work: Record, vessel: int) -> int:
    step = (1 if uniform(work) < 0.8 else 2) * (1 if uniform(work) < 0.5 else -1)
    return int(
        min(
            max(vessel + step if 0 <= vessel + step < case.classes else vessel - step, 0),
            case.classes - 1,
        )
    )


@compiled
def _open(case: Record, net: Record, work: Record, model: int, vessel: int) -> None:
    """A new service: for a rich lane, round a port, or on some of another's calls."""
    place, style, first = free_place(net), uniform(work), wide(0)
    if place < 0:
        return
    draft = begin(net, work, place, first)
    work.draft_vessel[draft] = vessel
    if model >= 0 and style < 0.35:
        for i in range(net.size[model]):
            if uniform(work) < 0.65:
                put(work, draft, work.draft_size[draft], net.port_at[model, i])
    elif style < 0.7:
        port = (
            net.port_at[model, below(work, net.size[model])]
            if model >= 0
            else below(work, case.ports)
        )
        insert(case, work, draft, port)
        insert(case, work, draft, near(case, work, port))
    else:
        lane = rich_lane(case, work)
        insert(case, work, draft, case.origin[lane])
        insert(case, work, draft, case.destination[lane])
    while work.draft_size[draft] < 12 and uniform(work) < 0.6:
        insert(case, work, draft, new_port(case, work, draft))
    # When the fleet is in use, a new service needs the ships of an old one.
    old = pick_service(net, work, place)
    if old >= 0 and net.vessel[old] == vessel and uniform(work) < 0.6:
        work.draft_size[begin(net, work, old, first)] = 0


@compiled
def _alter(case: Record, net: Record, work: Record, move: int, draft: int) -> None:
    ports, size, last = work.draft[draft], work.draft_size[draft], work.draft_size[draft] - 1
    if move == ADD:
        port = new_port(case, work, draft)
        insert(case, work, draft, port)
        if uniform(work) < 0.2:
            insert(case, work, draft, near(case, work, port))
    elif move == DROP:
        work.draft_size[draft] = max(0, size - 1 - int(-0.6 * np.log(uniform(work))))
    elif move == REPLACE and uniform(work) < 0.6:
        ports[last] = near(case, work, ports[last])
    elif move in (REPLACE, SHIFT):
        port = take(work, draft, last)
        insert(case, work, draft, port if move == SHIFT else new_port(case, work, draft))
    elif move == REVERSE:
        length = min(size, 2 + int((size - 1) * uniform(work) ** 3))
        for i in range(length // 2):
            ports[last - i], ports[size - length + i] = ports[size - length + i], ports[last - i]
    elif move == RESIZE:
        work.draft_vessel[draft] = _other_vessel(case, work, work.draft_vessel[draft])
    elif move == CLOSE:
        work.draft_size[draft] = 0
    elif size > 3 and free_place(net) >= 0:
        part, cut = begin(net, work, free_place(net), wide(0)), 2 + below(work, size - 2)
        vessel = work.draft_vessel[draft]
        work.draft_vessel[part] = (
            vessel if uniform(work) < 0.5 else _other_vessel(case, work, vessel)
        )
        for i in range(cut - 1, size):
            put(work, part, work.draft_size[part], ports[i])
        work.draft_size[draft] = cut


@compiled
def _combine(case: Record, net: Record, work: Record, move: int, a: int) -> None:
    service, size, first = work.draft_service[a], work.draft_size[a], wide(0)
    b = neighbour(case, net, work, service, work.draft[a, 0])
    if b < 0:
        return
    other, other_size = work.draft_service[b], work.draft_size[b]
    if move == HAND_OVER:
        insert(case, work, b, take(work, a, first))
        if size > 3 and uniform(work) < 0.25:
            insert(case, work, b, take(work, a, first))
    elif move == TRADE:
        mine, theirs = take(work, a, first), take(work, b, first)
        insert(case, work, a, theirs)
        insert(case, work, b, mine)
    elif move == SWAP_VESSELS:
        work.draft_vessel[a], work.draft_vessel[b] = work.draft_vessel[b], work.draft_vessel[a]
    else:
        # Each keeps its calls up to a second meeting point, and goes home the other's way.
        cut = size if move == MERGE else 1 + below(work, size - 1)
        other_cut = 0 if move == MERGE else closest_call(case, net, work, other, work.draft[a, cut])
        work.draft_size[a], work.draft_size[b] = cut, other_cut
        for i in range(other_cut, other_size):
            put(work, a, work.draft_size[a], net.port_at[other, i])
        for i in range(cut, size):
            put(work, b, work.draft_size[b], net.port_at[service, i])


@compiled
def propose(case: Record, net: Record, work: Record) -> bool:
    """Draft a random move, and say whether it changes anything."""
    move, mark = wide(0), uniform(work)
    while move < MERGE and _ODDS[move] < mark:
        move += 1
    work.drafts = 0
    service = pick_service(net, work, wide(-1))
    vessel = below(work, case.classes)
    if move == OPEN or service < 0 or uniform(work) < _IDLE_ODDS * work.idle_share[vessel]:
        _open(case, net, work, service, vessel)
    elif move <= SPLIT:
        _alter(case, net, work, move, begin(net, work, service, below(work, net.size[service])))
    else:
        _combine(case, net, work, move, begin(net, work, service, below(work, net.size[service])))
    return tidy(case, net, work)
