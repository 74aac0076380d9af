"""Small edits to the rotations of a move, before it is tried."""

import numpy as np

from linerplan.designer.kernel.rng import draw_below, draw_uniform
from linerplan.designer.kernel.structures import (
    CALLS,
    FIGURES,
    SERVICES,
    Fleet,
    Move,
    Rng,
    Services,
    Trade,
)
from linerplan.jit import compiled


@compiled
def pick_service(services: Services, rng: Rng, but: int) -> int:
    """A service that may change, longer ones more often; or -1."""
    for _ in range(60 if services.count else 0):
        service = draw_below(rng, services.count)
        if (
            service != but
            and not services.kept[service]
            and services.calls[service] > 12 * draw_uniform(rng)
        ):
            return service
    return -1


@compiled
def free_place(services: Services) -> int:
    for service in range(services.count):
        if not services.calls[service]:
            return service
    return int(services.count) if services.count < SERVICES else -1


@compiled
def begin(services: Services, move: Move, service: int, first: int) -> int:
    """Start a draft of a service, turned so that its call `first` leads. Return its number."""
    if service == services.count:  # A new place, which may still hold a service that was refused.
        services.calls[service] = services.changes[service] = 0
        services.count += 1
    draft, size = move.drafts, services.calls[service]
    move.drafts += 1
    for i in range(size):
        move.draft[draft, i] = services.port_at[service, (first + i) % size]
        move.turned[i] = services.row_at[service, (first + i) % size]
        for figure in range(FIGURES):
            move.figures[i, figure] = services.call[service, (first + i) % size, figure]
    for i in range(size):
        services.port_at[service, i] = move.draft[draft, i]
        services.row_at[service, i] = move.turned[i]
        for figure in range(FIGURES):
            services.call[service, i, figure] = move.figures[i, figure]
    move.tweak[draft] = 0
    move.draft_service[draft], move.draft_size[draft] = service, size
    move.draft_vessel[draft] = services.vessel[service]
    return int(draft)


@compiled
def begin_anywhere(services: Services, move: Move, rng: Rng, service: int) -> int:
    return begin(services, move, service, draw_below(rng, services.calls[service]))


@compiled
def append(move: Move, draft: int, port: int) -> None:
    move.draft[draft, move.draft_size[draft]] = port
    move.draft_size[draft] += 1


@compiled
def take(move: Move, draft: int, at: int) -> int:
    port = move.draft[draft, at]
    move.draft_size[draft] -= 1
    for i in range(at, move.draft_size[draft]):
        move.draft[draft, i] = move.draft[draft, i + 1]
    return int(port)


@compiled
def insert(fleet: Fleet, move: Move, rng: Rng, draft: int, port: int) -> None:
    """Put a call where its detour is small, with noise enough to try both ways of a loop."""
    ports = move.draft[draft]
    size = move.draft_size[draft]
    miles = fleet.miles[0, move.draft_vessel[draft]]
    best, least = -1 if size else 0, np.inf
    for i in range(size):
        a, b = ports[i], ports[(i + 1) % size]
        if a != port and b != port:
            detour = (miles[a, port] + miles[port, b] - miles[a, b] + 150) * (
                1 + 2 * draw_uniform(rng)
            )
            if detour < least:
                best, least = i + 1, detour
    if best >= 0:
        for i in range(size, best, -1):
            ports[i] = ports[i - 1]
        ports[best], move.draft_size[draft] = port, size + 1


@compiled
def pick_near_port(trade: Trade, fleet: Fleet, rng: Rng, port: int) -> int:
    """Another port, nearer ones more often."""
    return int(fleet.nearest[port, int(float(trade.ports) ** (draw_uniform(rng) ** 1.3))])


@compiled
def pick_rich_lane(trade: Trade, rng: Rng) -> int:
    low, high, mark = 0, trade.lanes - 1, draw_uniform(rng)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if trade.appeal[middle] < mark else (low, middle)
    return low


@compiled
def pick_port(trade: Trade, fleet: Fleet, move: Move, rng: Rng, draft: int) -> int:
    """A port that the draft's vessel can call: near one of its calls, or rich in cargo."""
    port, size = 0, move.draft_size[draft]
    for _ in range(8):
        if size and draw_uniform(rng) < 0.75:
            port = pick_near_port(trade, fleet, rng, move.draft[draft, draw_below(rng, size)])
        else:
            lane = pick_rich_lane(trade, rng)
            port = trade.origin[lane] if draw_uniform(rng) < 0.5 else trade.destination[lane]
        if fleet.may_call[move.draft_vessel[draft], port]:
            break
    return port


@compiled
def pick_close_call(fleet: Fleet, services: Services, rng: Rng, service: int, port: int) -> int:
    best, least = 0, np.inf
    for i in range(services.calls[service]):
        miles = (fleet.miles[0, 0, port, services.port_at[service, i]] + 100) * (
            1 + draw_uniform(rng)
        )
        if miles < least:
            best, least = i, miles
    return best


@compiled
def begin_neighbour(
    fleet: Fleet, services: Services, move: Move, rng: Rng, service: int, port: int
) -> int:
    """Begin a draft of another service that passes near a port, from its call there; or -1."""
    best, call, least = -1, 0, np.inf
    for _ in range(2 + services.count // 8):
        other = pick_service(services, rng, service)
        if other >= 0:
            at = pick_close_call(fleet, services, rng, other, port)
            if fleet.miles[0, 0, port, services.port_at[other, at]] < least:
                best, call, least = other, at, fleet.miles[0, 0, port, services.port_at[other, at]]
    return begin(services, move, best, call) if best >= 0 else -1


@compiled
def clean_drafts(fleet: Fleet, services: Services, move: Move) -> bool:
    """Drop calls that are too shallow or repeat the last. Say whether a real, legal change is left."""
    changed = False
    for draft in range(move.drafts):
        ports, service, size = move.draft[draft], move.draft_service[draft], 0
        for i in range(move.draft_size[draft]):
            if fleet.may_call[move.draft_vessel[draft], ports[i]] and (
                not size or ports[i] != ports[size - 1]
            ):
                ports[size] = ports[i]
                size += 1
        if size > 1 and ports[size - 1] == ports[0]:
            size -= 1
        if size > CALLS:
            return False
        size = move.draft_size[draft] = size if size > 1 else 0
        changed |= size != services.calls[service] or (
            size > 0 and move.draft_vessel[draft] != services.vessel[service]
        )
        changed |= move.tweak[draft] != 0
        for i in range(size):
            changed |= ports[i] != services.port_at[service, i]
    return changed
