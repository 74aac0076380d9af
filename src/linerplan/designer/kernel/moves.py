"""The changes that the search tries. Each writes one or two drafts."""

import numpy as np

from linerplan.designer.kernel.drafts import (
    append,
    begin,
    begin_anywhere,
    begin_neighbour,
    clean_drafts,
    free_place,
    insert,
    pick_close_call,
    pick_near_port,
    pick_port,
    pick_rich_lane,
    pick_service,
    take,
)
from linerplan.designer.kernel.rng import draw_below, draw_uniform
from linerplan.designer.kernel.sailing import (
    CHANGE_SPEED,
    ONE_SHIP_FEWER,
    ONE_SHIP_MORE,
    OTHER_WAY,
    WAIT_HERE,
)
from linerplan.designer.kernel.structures import Fleet, Move, Rng, Rules, Services, Trade, wide
from linerplan.jit import compiled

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
_TWEAK_ODDS, _ROUND_ODDS, _REVERT_ODDS = 0.18, 0.03, 0.1  # Each where it can do anything.
_IDLE_ODDS = 0.4  # Idle ships get services of their own before the first few grow to use them all.


@compiled
def _pick_other_vessel(fleet: Fleet, rng: Rng, vessel: int) -> int:
    step = (1 if draw_uniform(rng) < 0.8 else 2) * (1 if draw_uniform(rng) < 0.5 else -1)
    other = vessel + step if 0 <= vessel + step < fleet.classes else vessel - step
    return int(min(max(other, 0), fleet.classes - 1))


@compiled
def _open(
    trade: Trade, fleet: Fleet, services: Services, move: Move, rng: Rng, model: int, vessel: int
) -> None:
    """Draft a new service: for a rich lane, round a port, or on some of another's calls."""
    place, style, first = free_place(services), draw_uniform(rng), wide(0)
    if place < 0:
        return
    draft = begin(services, move, place, first)
    move.draft_vessel[draft] = vessel
    if model >= 0 and style < 0.35:
        for i in range(services.calls[model]):
            if draw_uniform(rng) < 0.65:
                append(move, draft, services.port_at[model, i])
    elif style < 0.7:
        port = (
            services.port_at[model, draw_below(rng, services.calls[model])]
            if model >= 0
            else draw_below(rng, trade.ports)
        )
        insert(fleet, move, rng, draft, port)
        insert(fleet, move, rng, draft, pick_near_port(trade, fleet, rng, port))
    else:
        lane = pick_rich_lane(trade, rng)
        insert(fleet, move, rng, draft, trade.origin[lane])
        insert(fleet, move, rng, draft, trade.destination[lane])
    while move.draft_size[draft] < 12 and draw_uniform(rng) < 0.6:
        insert(fleet, move, rng, draft, pick_port(trade, fleet, move, rng, draft))
    # When the fleet is in use, a new service needs the ships of an old one.
    old = pick_service(services, rng, place)
    if old >= 0 and services.vessel[old] == vessel and draw_uniform(rng) < 0.6:
        move.draft_size[begin(services, move, old, first)] = 0


@compiled
def _alter(
    trade: Trade, fleet: Fleet, services: Services, move: Move, rng: Rng, kind: int, draft: int
) -> None:
    ports, size, last = move.draft[draft], move.draft_size[draft], move.draft_size[draft] - 1
    if kind == ADD:
        port = pick_port(trade, fleet, move, rng, draft)
        insert(fleet, move, rng, draft, port)
        if draw_uniform(rng) < 0.2:
            insert(fleet, move, rng, draft, pick_near_port(trade, fleet, rng, port))
    elif kind == DROP:
        move.draft_size[draft] = max(0, size - 1 - int(-0.6 * np.log(draw_uniform(rng))))
    elif kind == REPLACE and draw_uniform(rng) < 0.6:
        ports[last] = pick_near_port(trade, fleet, rng, ports[last])
    elif kind in (REPLACE, SHIFT):
        port = take(move, draft, last)
        if kind == REPLACE:
            port = pick_port(trade, fleet, move, rng, draft)
        insert(fleet, move, rng, draft, port)
    elif kind == REVERSE:
        length = min(size, 2 + int((size - 1) * draw_uniform(rng) ** 3))
        for i in range(length // 2):
            ports[last - i], ports[size - length + i] = ports[size - length + i], ports[last - i]
    elif kind == RESIZE:
        move.draft_vessel[draft] = _pick_other_vessel(fleet, rng, move.draft_vessel[draft])
    elif kind == CLOSE:
        move.draft_size[draft] = 0
    elif size > 3 and free_place(services) >= 0:
        part = begin(services, move, free_place(services), wide(0))
        cut = 2 + draw_below(rng, size - 2)
        vessel = move.draft_vessel[draft]
        move.draft_vessel[part] = (
            vessel if draw_uniform(rng) < 0.5 else _pick_other_vessel(fleet, rng, vessel)
        )
        for i in range(cut - 1, size):
            append(move, part, ports[i])
        move.draft_size[draft] = cut


@compiled
def _combine(fleet: Fleet, services: Services, move: Move, rng: Rng, kind: int, a: int) -> None:
    service, size, first = move.draft_service[a], move.draft_size[a], wide(0)
    b = begin_neighbour(fleet, services, move, rng, service, move.draft[a, 0])
    if b < 0:
        return
    other, other_size = move.draft_service[b], move.draft_size[b]
    if kind == HAND_OVER:
        insert(fleet, move, rng, b, take(move, a, first))
        if size > 3 and draw_uniform(rng) < 0.25:
            insert(fleet, move, rng, b, take(move, a, first))
    elif kind == TRADE:
        mine, theirs = take(move, a, first), take(move, b, first)
        insert(fleet, move, rng, a, theirs)
        insert(fleet, move, rng, b, mine)
    elif kind == SWAP_VESSELS:
        move.draft_vessel[a], move.draft_vessel[b] = move.draft_vessel[b], move.draft_vessel[a]
    else:
        # Each keeps its calls up to a second meeting point, and goes home the other's way.
        cut = size if kind == MERGE else 1 + draw_below(rng, size - 1)
        other_cut = (
            0 if kind == MERGE else pick_close_call(fleet, services, rng, other, move.draft[a, cut])
        )
        move.draft_size[a], move.draft_size[b] = cut, other_cut
        for i in range(other_cut, other_size):
            append(move, a, services.port_at[other, i])
        for i in range(cut, size):
            append(move, b, services.port_at[service, i])


@compiled
def _tweak(rules: Rules, services: Services, move: Move, rng: Rng, service: int) -> None:
    """The same calls with other ships, speeds or passages. A ship may pass to another service."""
    if services.pinned[service]:
        return
    draft = begin_anywhere(services, move, rng, service)
    luck = draw_uniform(rng)
    if not rules.is_timed or (rules.may_go_round and luck < 0.2):
        move.tweak[draft] = OTHER_WAY
    elif luck < 0.75:
        move.tweak[draft] = CHANGE_SPEED if luck < 0.68 else WAIT_HERE
    else:
        move.tweak[draft] = ONE_SHIP_MORE if luck < 0.87 else ONE_SHIP_FEWER
        other = pick_service(services, rng, service)
        if (
            other >= 0
            and services.vessel[other] == services.vessel[service]
            and not services.pinned[other]
        ):
            move.tweak[begin(services, move, other, wide(0))] = (
                ONE_SHIP_MORE + ONE_SHIP_FEWER - move.tweak[draft]
            )


@compiled
def _revert(rules: Rules, services: Services, move: Move, rng: Rng) -> None:
    """Give a changed service its calls of the start, which frees its changes for better use."""
    for _ in range(services.count):
        service = draw_below(rng, services.count)
        if services.changes[service]:
            draft = begin(services, move, service, wide(0))
            move.draft_vessel[draft], move.draft_size[draft] = rules.start_vessel[service], 0
            for i in range(rules.start_calls[service]):
                append(move, draft, rules.start_port_at[service, i])
            return


@compiled
def propose(
    trade: Trade, fleet: Fleet, rules: Rules, services: Services, move: Move, rng: Rng
) -> bool:
    """Draft a random move, and say whether it changes anything."""
    kind, mark = wide(0), draw_uniform(rng)
    while kind < MERGE and _ODDS[kind] < mark:
        kind += 1
    move.drafts = 0
    service = pick_service(services, rng, wide(-1))
    vessel = draw_below(rng, fleet.classes)
    luck = draw_uniform(rng)
    if service >= 0 and luck < _TWEAK_ODDS * rules.is_timed + _ROUND_ODDS * rules.may_go_round:
        _tweak(rules, services, move, rng, service)
    elif rules.max_changes >= 0 and luck > 1 - _REVERT_ODDS:
        _revert(rules, services, move, rng)
        if (
            service >= 0
            and kind < SPLIT
            and kind != OPEN
            and not (move.drafts and move.draft_service[0] == service)
        ):
            draft = begin_anywhere(services, move, rng, service)
            _alter(trade, fleet, services, move, rng, kind, draft)
    elif kind == OPEN or service < 0 or draw_uniform(rng) < _IDLE_ODDS * move.idle_share[vessel]:
        _open(trade, fleet, services, move, rng, service, vessel)
    else:
        draft = begin_anywhere(services, move, rng, service)
        if kind <= SPLIT:
            _alter(trade, fleet, services, move, rng, kind, draft)
        else:
            _combine(fleet, services, move, rng, kind, draft)
    return clean_drafts(fleet, services, move)
