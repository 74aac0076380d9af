"""Small edits to the rotations of a move, before it is tried."""

import numpy as np

from linerplan.jit import compiled
from linerplan.search.design.records import CALLS, SERVICES, Record, below, uniform

_SPARE = 2  # The third row of `work.draft` is scratch space.


@compiled
def pick_service(net: Record, work: Record, but: int) -> int:
    """A service that may change, longer ones more often; or -1."""
    for _ in range(60 if net.services else 0):
        service = below(work, net.services)
        if service != but and not net.kept[service] and net.size[service] > 12 * uniform(work):
            return service
    return -1


@compiled
def free_place(net: Record) -> int:
    for service in range(net.services):
        if not net.size[service]:
            return service
    return int(net.services) if net.services < SERVICES else -1


@compiled
def begin(net: Record, work: Record, service: int, first: int) -> int:
    """Start a draft of a service, turned so that its call `first` leads. Return its number."""
    draft, size = work.drafts, net.size[service]
    work.drafts += 1
    net.services = max(net.services, service + 1)
    for i in range(size):
        work.draft[draft, i] = net.port_at[service, (first + i) % size]
        work.draft[_SPARE, i] = net.row_at[service, (first + i) % size]
    for i in range(size):
        net.port_at[service, i], net.row_at[service, i] = (
            work.draft[draft, i],
            work.draft[_SPARE, i],
        )
    work.draft_service[draft], work.draft_size[draft] = service, size
    work.draft_vessel[draft] = net.vessel[service]
    return int(draft)


@compiled
def put(work: Record, draft: int, at: int, port: int) -> None:
    for i in range(work.draft_size[draft], at, -1):
        work.draft[draft, i] = work.draft[draft, i - 1]
    work.draft[draft, at] = port
    work.draft_size[draft] += 1


@compiled
def take(work: Record, draft: int, at: int) -> int:
    port = work.draft[draft, at]
    work.draft_size[draft] -= 1
    for i in range(at, work.draft_size[draft]):
        work.draft[draft, i] = work.draft[draft, i + 1]
    return int(port)


@compiled
def insert(case: Record, work: Record, draft: int, port: int) -> None:
    """Put a call where its detour is small, with noise enough to try both ways of a loop."""
    ports, size, miles = (
        work.draft[draft],
        work.draft_size[draft],
        case.miles[work.draft_vessel[draft]],
    )
    best, least = -1 if size else 0, np.inf
    for i in range(size):
        a, b = ports[i], ports[(i + 1) % size]
        if a != port and b != port:
            detour = (miles[a, port] + miles[port, b] - miles[a, b] + 150) * (1 + 2 * uniform(work))
            if detour < least:
                best, least = i + 1, detour
    if best >= 0:
        put(work, draft, best, port)


@compiled
def near(case: Record, work: Record, port: int) -> int:
    """Another port, nearer ones more often."""
    return int(case.nearest[port, int(float(case.ports) ** (uniform(work) ** 1.3))])


@compiled
def rich_lane(case: Record, work: Record) -> int:
    low, high, mark = 0, case.lanes - 1, uniform(work)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if case.appeal[middle] < mark else (low, middle)
    return low


@compiled
def new_port(case: Record, work: Record, draft: int) -> int:
    """A port that the draft's vessel can call: near one of its calls, or rich in cargo."""
    port, size = 0, work.draft_size[draft]
    for _ in range(8):
        if size and uniform(work) < 0.75:
            port = near(case, work, work.draft[draft, below(work, size)])
        else:
            lane = rich_lane(case, work)
            port = case.origin[lane] if uniform(work) < 0.5 else case.destination[lane]
        if case.may_call[work.draft_vessel[draft], port]:
            break
    return port


@compiled
def closest_call(case: Record, net: Record, work: Record, service: int, port: int) -> int:
    best, least = 0, np.inf
    for i in range(net.size[service]):
        miles = (case.miles[0, port, net.port_at[service, i]] + 100) * (1 + uniform(work))
        if miles < least:
            best, least = i, miles
    return best


@compiled
def neighbour(case: Record, net: Record, work: Record, service: int, port: int) -> int:
    """Begin a draft of another service that passes near a port, from its call there; or -1."""
    best, call, least = -1, 0, np.inf
    for _ in range(2 + net.services // 8):
        other = pick_service(net, work, service)
        if other >= 0:
            at = closest_call(case, net, work, other, port)
            if case.miles[0, port, net.port_at[other, at]] < least:
                best, call, least = other, at, case.miles[0, port, net.port_at[other, at]]
    return begin(net, work, best, call) if best >= 0 else -1


@compiled
def tidy(case: Record, net: Record, work: Record) -> bool:
    """Drop calls that are too shallow or repeat the last. Say whether a real, legal change is left."""
    changed = False
    for draft in range(work.drafts):
        ports, service, size = work.draft[draft], work.draft_service[draft], 0
        for i in range(work.draft_size[draft]):
            if case.may_call[work.draft_vessel[draft], ports[i]] and (
                not size or ports[i] != ports[size - 1]
            ):
                ports[size] = ports[i]
                size += 1
        if size > 1 and ports[size - 1] == ports[0]:
            size -= 1
        if size > CALLS:
            return False
        size = work.draft_size[draft] = size if size > 1 else 0
        changed |= size != net.size[service] or (
            size > 0 and work.draft_vessel[draft] != net.vessel[service]
        )
        for i in range(size):
            changed |= ports[i] != net.port_at[service, i]
    return changed
