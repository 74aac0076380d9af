"""The changes that the search tries. Each writes one or two drafts."""

import numpy as np

from linerplan.designer.kernel.dice import below, uniform
from linerplan.designer.kernel.drafts import (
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
from linerplan.designer.kernel.sailing import (
    HURRY,
    ONE_SHIP_FEWER,
    ONE_SHIP_MORE,
    OTHER_WAY,
    WAIT_HERE,
)
from linerplan.designer.kernel.structures import (
    Dice,
    Fleet,
    Move,
    Rules,
    Services,
    Trade,
    wide,
)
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
def _other_vessel(fleet: Fleet, dice: Dice, vessel: int) -> int:
    step = (1 if uniform(dice) < 0.8 else 2) * (1 if uniform(dice) < 0.5 else -1)
    return int(
        min(
            max(vessel + step if 0 <= vessel + step < fleet.classes else vessel - step, 0),
            fleet.classes - 1,
        )
    )


@compiled
def _open(
    trade: Trade, fleet: Fleet, services: Services, move: Move, dice: Dice, model: int, vessel: int
) -> None:
    """A new service: for a rich lane, round a port, or on some of another's calls."""
    place, style, first = free_place(services), uniform(dice), wide(0)
    if place < 0:
        return
    draft = begin(services, move, place, first)
    move.draft_vessel[draft] = vessel
    if model >= 0 and style < 0.35:
        for i in range(services.calls[model]):
            if uniform(dice) < 0.65:
                put(move, draft, move.draft_size[draft], services.port_at[model, i])
    elif style < 0.7:
        port = (
            services.port_at[model, below(dice, services.calls[model])]
            if model >= 0
            else below(dice, trade.ports)
        )
        insert(fleet, move, dice, draft, port)
        insert(fleet, move, dice, draft, near(trade, fleet, dice, port))
    else:
        lane = rich_lane(trade, dice)
        insert(fleet, move, dice, draft, trade.origin[lane])
        insert(fleet, move, dice, draft, trade.destination[lane])
    while move.draft_size[draft] < 12 and uniform(dice) < 0.6:
        insert(fleet, move, dice, draft, new_port(trade, fleet, move, dice, draft))
    # When the fleet is in use, a new service needs the ships of an old one.
    old = pick_service(services, dice, place)
    if old >= 0 and services.vessel[old] == vessel and uniform(dice) < 0.6:
        move.draft_size[begin(services, move, old, first)] = 0


@compiled
def _alter(
    trade: Trade, fleet: Fleet, services: Services, move: Move, dice: Dice, kind: int, draft: int
) -> None:
    ports, size, last = move.draft[draft], move.draft_size[draft], move.draft_size[draft] - 1
    if kind == ADD:
        port = new_port(trade, fleet, move, dice, draft)
        insert(fleet, move, dice, draft, port)
        if uniform(dice) < 0.2:
            insert(fleet, move, dice, draft, near(trade, fleet, dice, port))
    elif kind == DROP:
        move.draft_size[draft] = max(0, size - 1 - int(-0.6 * np.log(uniform(dice))))
    elif kind == REPLACE and uniform(dice) < 0.6:
        ports[last] = near(trade, fleet, dice, ports[last])
    elif kind in (REPLACE, SHIFT):
        port = take(move, draft, last)
        insert(
            fleet,
            move,
            dice,
            draft,
            port if kind == SHIFT else new_port(trade, fleet, move, dice, draft),
        )
    elif kind == REVERSE:
        length = min(size, 2 + int((size - 1) * uniform(dice) ** 3))
        for i in range(length // 2):
            ports[last - i], ports[size - length + i] = ports[size - length + i], ports[last - i]
    elif kind == RESIZE:
        move.draft_vessel[draft] = _other_vessel(fleet, dice, move.draft_vessel[draft])
    elif kind == CLOSE:
        move.draft_size[draft] = 0
    elif size > 3 and free_place(services) >= 0:
        part, cut = begin(services, move, free_place(services), wide(0)), 2 + below(dice, size - 2)
        vessel = move.draft_vessel[draft]
        move.draft_vessel[part] = (
            vessel if uniform(dice) < 0.5 else _other_vessel(fleet, dice, vessel)
        )
        for i in range(cut - 1, size):
            put(move, part, move.draft_size[part], ports[i])
        move.draft_size[draft] = cut


@compiled
def _combine(fleet: Fleet, services: Services, move: Move, dice: Dice, kind: int, a: int) -> None:
    service, size, first = move.draft_service[a], move.draft_size[a], wide(0)
    b = neighbour(fleet, services, move, dice, service, move.draft[a, 0])
    if b < 0:
        return
    other, other_size = move.draft_service[b], move.draft_size[b]
    if kind == HAND_OVER:
        insert(fleet, move, dice, b, take(move, a, first))
        if size > 3 and uniform(dice) < 0.25:
            insert(fleet, move, dice, b, take(move, a, first))
    elif kind == TRADE:
        mine, theirs = take(move, a, first), take(move, b, first)
        insert(fleet, move, dice, a, theirs)
        insert(fleet, move, dice, b, mine)
    elif kind == SWAP_VESSELS:
        move.draft_vessel[a], move.draft_vessel[b] = move.draft_vessel[b], move.draft_vessel[a]
    else:
        # Each keeps its calls up to a second meeting point, and goes home the other's way.
        cut = size if kind == MERGE else 1 + below(dice, size - 1)
        other_cut = (
            0 if kind == MERGE else closest_call(fleet, services, dice, other, move.draft[a, cut])
        )
        move.draft_size[a], move.draft_size[b] = cut, other_cut
        for i in range(other_cut, other_size):
            put(move, a, move.draft_size[a], services.port_at[other, i])
        for i in range(cut, size):
            put(move, b, move.draft_size[b], services.port_at[service, i])


@compiled
def _tweak(rules: Rules, services: Services, move: Move, dice: Dice, service: int) -> None:
    """The same calls with other ships, speeds or passages. A ship may pass to another service."""
    if services.pinned[service]:
        return
    draft, luck = (
        begin(services, move, service, below(dice, services.calls[service])),
        uniform(dice),
    )
    if not rules.is_timed or (rules.may_go_round and luck < 0.2):
        move.tweak[draft] = OTHER_WAY
    elif luck < 0.75:
        move.tweak[draft] = HURRY if luck < 0.68 else WAIT_HERE
    else:
        move.tweak[draft] = ONE_SHIP_MORE if luck < 0.87 else ONE_SHIP_FEWER
        other = pick_service(services, dice, service)
        if (
            other >= 0
            and services.vessel[other] == services.vessel[service]
            and not services.pinned[other]
        ):
            move.tweak[begin(services, move, other, wide(0))] = (
                ONE_SHIP_MORE + ONE_SHIP_FEWER - move.tweak[draft]
            )


@compiled
def _revert(rules: Rules, services: Services, move: Move, dice: Dice) -> None:
    """Give a changed service its calls of the start, which frees its changes for better use."""
    for _ in range(services.count):
        service = below(dice, services.count)
        if services.changes[service]:
            draft = begin(services, move, service, wide(0))
            move.draft_vessel[draft], move.draft_size[draft] = rules.start_vessel[service], 0
            for i in range(rules.start_calls[service]):
                put(move, draft, i, rules.start_port_at[service, i])
            return


@compiled
def propose(
    trade: Trade, fleet: Fleet, rules: Rules, services: Services, move: Move, dice: Dice
) -> bool:
    """Draft a random move, and say whether it changes anything."""
    kind, mark = wide(0), uniform(dice)
    while kind < MERGE and _ODDS[kind] < mark:
        kind += 1
    move.drafts = 0
    service = pick_service(services, dice, wide(-1))
    vessel = below(dice, fleet.classes)
    luck = uniform(dice)
    if service >= 0 and luck < _TWEAK_ODDS * rules.is_timed + _ROUND_ODDS * rules.may_go_round:
        _tweak(rules, services, move, dice, service)
    elif rules.max_changes >= 0 and luck > 1 - _REVERT_ODDS:
        _revert(rules, services, move, dice)
        if (
            service >= 0
            and kind < SPLIT
            and kind != OPEN
            and not (move.drafts and move.draft_service[0] == service)
        ):
            draft = begin(services, move, service, below(dice, services.calls[service]))
            _alter(trade, fleet, services, move, dice, kind, draft)
    elif kind == OPEN or service < 0 or uniform(dice) < _IDLE_ODDS * move.idle_share[vessel]:
        _open(trade, fleet, services, move, dice, service, vessel)
    elif kind <= SPLIT:
        _alter(
            trade,
            fleet,
            services,
            move,
            dice,
            kind,
            begin(services, move, service, below(dice, services.calls[service])),
        )
    else:
        _combine(
            fleet,
            services,
            move,
            dice,
            kind,
            begin(services, move, service, below(dice, services.calls[service])),
        )
    return tidy(fleet, services, move)
