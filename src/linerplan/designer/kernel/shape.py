"""How a draft compares with its service, with the start, and with the limits on a service's shape."""

from linerplan.designer.kernel.structures import Move, Numbers, Rules, Services, wide
from linerplan.jit import compiled


@compiled
def _tabulate_common(
    move: Move, new: Numbers, size: int, old: Numbers, old_size: int, turn: int
) -> int:
    """Fill in `move.common`. Return the most calls in the same order, with `old` begun at `turn`."""
    common = move.common
    for i in range(size, -1, -1):
        for j in range(old_size, -1, -1):
            if i == size or j == old_size:
                common[i, j] = 0
            elif new[i] == old[j + turn if j + turn < old_size else j + turn - old_size]:
                common[i, j] = common[i + 1, j + 1] + 1
            else:
                common[i, j] = max(common[i + 1, j], common[i, j + 1])
    return int(common[0, 0])


@compiled
def match_calls(services: Services, move: Move, draft: int) -> None:
    """Note which of a draft's calls the service had already, so that they keep their rows and speeds."""
    service, ports, size = move.draft_service[draft], move.draft[draft], move.draft_size[draft]
    old, old_size = services.port_at[service], services.calls[service]
    _tabulate_common(move, ports, size, old, old_size, wide(0))
    i = j = 0
    while i < size:
        if j < old_size and ports[i] == old[j]:
            move.old_call[draft, i] = j
            i, j = i + 1, j + 1
        elif j == old_size or move.common[i + 1, j] >= move.common[i, j + 1]:
            move.old_call[draft, i] = -1
            i += 1
        else:
            j += 1


@compiled
def _calls_at(ports: Numbers, size: int, port: int) -> int:
    count = 0
    for i in range(size):
        count += ports[i] == port
    return count


@compiled
def count_changes(rules: Rules, move: Move, draft: int) -> int:
    """The calls added, dropped or moved against the start. One that moves counts once."""
    service, ports, size = move.draft_service[draft], move.draft[draft], move.draft_size[draft]
    start, start_size = rules.start_port_at[service], rules.start_calls[service]
    in_order = shared = 0
    for turn in range(start_size):
        in_order = max(in_order, _tabulate_common(move, ports, size, start, start_size, turn))
    for i in range(size):
        port = wide(ports[i])
        shared += _calls_at(ports, i, port) < _calls_at(start, start_size, port)
    return int(size + start_size - shared - in_order)


@compiled
def keeps_shape(rules: Rules, move: Move) -> bool:
    """Whether the drafts keep the limits on calls. Their ships are checked later."""
    for draft in range(move.drafts):
        ports, size = move.draft[draft], move.draft_size[draft]
        if size > rules.max_calls:
            return False
        for i in range(size):
            if _calls_at(ports, i, wide(ports[i])) >= rules.max_calls_per_port:
                return False
    return True
