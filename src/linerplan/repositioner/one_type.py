"""The least-cost flow of one type of box, solved again as its prices and limits change."""

import numpy as np

from linerplan.arrays import Floats, Ints
from linerplan.budget import Budget
from linerplan.repositioner.arcs import OUTSIDE, TimeSpaceNetwork
from linerplan.repositioner.horizon import PARTS_OF_A_BOX
from linerplan.repositioner.simplex import (
    AT_UPPER,
    AT_ZERO,
    IN_TREE,
    NO_LIMIT,
    NO_NODE,
    SOLVED,
    Graph,
    Tree,
    improve,
    restart,
)

_PARTS_OF_MONEY = 1e7
_PIVOTS_BETWEEN_LOOKS = 2_000


class TypeFlow:
    def __init__(self, network: TimeSpaceNetwork, kind: int) -> None:
        self.arcs = np.flatnonzero(network.arcs.kind == kind)
        """Its own among the network's."""
        own = network.arcs[self.arcs]
        nodes = np.setdiff1d([own.tail, own.head], OUTSIDE)
        root, each = len(nodes), np.arange(len(nodes))
        number = np.full(len(network.supply) + 1, root)
        number[nodes] = each
        spare = np.stack([each, np.full(root, root)], axis=1)
        count = len(self.arcs) + 2 * root
        self._graph = Graph(
            tail=np.concatenate([number[own.tail], spare.ravel()]),
            head=np.concatenate([number[own.head], spare[:, ::-1].ravel()]),
            cost=np.zeros(count, np.int64),
            upper=np.full(count, NO_LIMIT),
            flow=np.zeros(count, np.int64),
            state=np.full(count, AT_ZERO),
            supply=_whole_parts(network.supply[nodes]),
        )
        to_root = len(self.arcs) + 2 * each
        self._graph.state[to_root] = IN_TREE
        self._tree = Tree(
            parent=np.full(root + 1, root),
            arc=np.append(to_root, 0),
            depth=np.append(np.ones(root, np.int64), 0),
            potential=np.zeros(root + 1, np.int64),
            child=np.append(np.full(root, NO_NODE), 0),
            after=np.append(each[1:], [NO_NODE, NO_NODE]),
            before=np.append(each - 1, NO_NODE),
            scratch=np.zeros(root + 1, np.int64),
        )

    def solve(self, cost: Floats, upper: Floats, budget: Budget) -> Floats:
        """The arguments are for all the network's arcs, and the flow is for its own.

        Once the budget is spent, the first flow that keeps every balance is good enough.
        """
        graph, count, nodes = self._graph, len(self.arcs), len(self._tree.parent)
        cost = cost[self.arcs]
        dearest_path = nodes * (np.abs(cost).max() + 1)
        scale = min(_PARTS_OF_MONEY, NO_LIMIT / 4 / dearest_path)
        graph.cost[:count], graph.cost[count:] = np.ceil(cost * scale), dearest_path * scale
        graph.state[(graph.upper == 0) & (graph.state == AT_UPPER)] = AT_ZERO  # If it opens, empty.
        graph.upper[:count] = _whole_parts(upper[self.arcs])
        restart(graph, self._tree, np.argsort(-self._tree.depth[:-1], kind="stable"))
        arc = 0
        while arc != SOLVED and not (budget.spent() and not graph.flow[count:].any()):
            arc = improve(graph, self._tree, arc, _PIVOTS_BETWEEN_LOOKS)
        return graph.flow[:count] / PARTS_OF_A_BOX


def _whole_parts(boxes: Floats) -> Ints:
    return np.minimum(np.rint(boxes * PARTS_OF_A_BOX), NO_LIMIT).astype(np.int64)
