"""The network simplex method, in whole numbers, restarting from its last tree.

The last node is the root. The last arcs, two for each other node, join it to the root at a cost so
high that they end up empty. Every tree is strongly feasible (each node can send the root a little
more), which keeps the method from cycling; see Ahuja, Magnanti and Orlin, Network Flows, chapter 11.
"""

from typing import NamedTuple

from linerplan.arrays import Ints
from linerplan.jit import compiled, entry

NO_LIMIT = 2**62
AT_UPPER, IN_TREE, AT_ZERO = -1, 0, 1
NO_NODE = SOLVED = -1


class Graph(NamedTuple):
    tail: Ints
    head: Ints
    cost: Ints
    upper: Ints
    flow: Ints
    state: Ints
    supply: Ints


class Tree(NamedTuple):
    """By node. A node's children are a list, linked both ways."""

    parent: Ints
    arc: Ints
    """The one that joins it to its parent."""
    depth: Ints
    potential: Ints
    child: Ints
    after: Ints
    before: Ints
    scratch: Ints


@compiled
def _unhook(tree: Tree, node: int) -> None:
    before, after = tree.before[node], tree.after[node]
    if before == NO_NODE:
        tree.child[tree.parent[node]] = after
    else:
        tree.after[before] = after
    if after != NO_NODE:
        tree.before[after] = before


@compiled
def _hook(tree: Tree, node: int, parent: int, arc: int) -> None:
    first = tree.child[parent]
    tree.parent[node], tree.arc[node] = parent, arc
    tree.before[node], tree.after[node] = NO_NODE, first
    if first != NO_NODE:
        tree.before[first] = node
    tree.child[parent] = node


@compiled
def _relabel(graph: Graph, tree: Tree, top: int) -> None:
    """Give a node and all below it their depths, and the potentials that price the tree's arcs at 0."""
    node = top
    while True:
        parent, arc = tree.parent[node], tree.arc[node]
        step = graph.cost[arc] if graph.head[arc] == node else -graph.cost[arc]
        tree.potential[node] = tree.potential[parent] + step
        tree.depth[node] = tree.depth[parent] + 1
        if tree.child[node] != NO_NODE:
            node = tree.child[node]
            continue
        while node != top and tree.after[node] == NO_NODE:
            node = tree.parent[node]
        if node == top:
            return
        node = tree.after[node]


@compiled
def _refit(graph: Graph, tree: Tree, deepest_first: Ints) -> None:
    """Make the flows fit the bounds as they now are. A node whose arc cannot is hung from the root."""
    root, excess = len(tree.parent) - 1, tree.scratch
    first_spare = len(graph.tail) - 2 * root
    for node in range(root):
        excess[node] = graph.supply[node]
    for arc in range(len(graph.tail)):
        if graph.state[arc] == AT_UPPER and graph.upper[arc] == NO_LIMIT:
            graph.state[arc] = AT_ZERO
        graph.flow[arc] = graph.upper[arc] if graph.state[arc] == AT_UPPER else 0
        excess[graph.tail[arc]] -= graph.flow[arc]
        excess[graph.head[arc]] += graph.flow[arc]
    for node in deepest_first:
        arc, parent = tree.arc[node], tree.parent[node]
        sign = 1 if graph.tail[arc] == node else -1
        wanted = sign * excess[node]
        flow = min(max(wanted, 0), graph.upper[arc])
        graph.flow[arc] = flow
        excess[parent] += sign * flow
        if flow != wanted or flow == (graph.upper[arc] if sign == 1 else 0):
            graph.state[arc] = AT_UPPER if flow else AT_ZERO
            left = excess[node] - sign * flow
            spare = first_spare + 2 * node + (left < 0)
            graph.flow[spare], graph.state[spare] = abs(left), IN_TREE
            _unhook(tree, node)
            _hook(tree, node, root, spare)


@compiled
def _room(graph: Graph, arc: int, source: int) -> int:
    """How much more can pass along a tree arc, away from the node `source`."""
    room: int = graph.upper[arc] - graph.flow[arc] if graph.tail[arc] == source else graph.flow[arc]
    return room


@compiled
def _pivot(graph: Graph, tree: Tree, entering: int) -> None:
    """Push flow round the cycle that an arc closes, and swap it for the last arc that blocks."""
    direction = graph.state[entering]
    source, sink = graph.tail[entering], graph.head[entering]
    if direction == AT_UPPER:
        source, sink = sink, source
    down, up = source, sink
    down_room, down_node, up_room, up_node = graph.upper[entering], NO_NODE, NO_LIMIT, NO_NODE
    while down != up:
        if tree.depth[down] > tree.depth[up]:
            room = _room(graph, tree.arc[down], tree.parent[down])
            if room < down_room:
                down_room, down_node = room, down
            down = tree.parent[down]
        else:
            room = _room(graph, tree.arc[up], up)
            if room <= up_room:
                up_room, up_node = room, up
            up = tree.parent[up]
    apex, amount = up, min(down_room, up_room)
    if amount:
        graph.flow[entering] += direction * amount
        for node, upwards in ((source, -amount), (sink, amount)):
            while node != apex:
                arc = tree.arc[node]
                graph.flow[arc] += upwards if graph.tail[arc] == node else -upwards
                node = tree.parent[node]
    blocked, top, parent = down_node, source, sink
    if up_node != NO_NODE and up_room <= down_room:
        blocked, top, parent = up_node, sink, source
    if blocked == NO_NODE:
        graph.state[entering] = -direction
        return
    leaving = tree.arc[blocked]
    graph.state[leaving] = AT_UPPER if graph.flow[leaving] else AT_ZERO
    graph.state[entering] = IN_TREE
    node, arc = top, entering
    while parent != blocked:  # The path from the entering arc to the leaving one is turned over.
        old_parent, old_arc = tree.parent[node], tree.arc[node]
        _unhook(tree, node)
        _hook(tree, node, parent, arc)
        node, parent, arc = old_parent, node, old_arc
    _relabel(graph, tree, top)


@entry
def restart(graph: Graph, tree: Tree, deepest_first: Ints) -> None:
    """Take up new costs and bounds. `deepest_first` lists the nodes of the last tree, but for the root."""
    _refit(graph, tree, deepest_first)
    root = len(tree.parent) - 1
    node = tree.child[root]
    while node != NO_NODE:
        _relabel(graph, tree, node)
        node = tree.after[node]


@entry
def improve(graph: Graph, tree: Tree, arc: int, most_pivots: int) -> int:
    """Pivot, looking on from an arc. Return the arc to go on from, or `SOLVED`."""
    arcs = len(graph.tail) - 2 * (len(tree.parent) - 1)
    block = 16 + int(arcs**0.5) // 10
    unseen = arcs
    while unseen > 0:  # Take the best arc of a block, until a whole turn finds none.
        best, entering = 0, -1
        end = min(arc + block, arcs)
        for other in range(arc, end):
            price = tree.potential[graph.tail[other]] - tree.potential[graph.head[other]]
            gain = graph.state[other] * (graph.cost[other] + price)
            if gain < best:
                best, entering = gain, other
        unseen -= end - arc
        arc = end % arcs
        if entering >= 0:
            _pivot(graph, tree, entering)
            unseen, most_pivots = arcs, most_pivots - 1
            if most_pivots == 0:
                return arc
    return SOLVED
