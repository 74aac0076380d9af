"""The network, or the part of it that is still in doubt, as a linear program."""

import numpy as np

from linerplan.arrays import Bools, Floats
from linerplan.flow.model import Model
from linerplan.repositioner.arcs import NONE, OUTSIDE, TimeSpaceNetwork


class FlowProgram:
    """The arcs that are not `free` keep the flow that they have in `settled`."""

    def __init__(self, network: TimeSpaceNetwork, free: Bools, settled: Floats) -> None:
        self._free, self._settled = free.copy(), np.where(free, 0, settled)
        every, arcs, slots = network.arcs, network.arcs[free], network.horizon.slots
        # The last entry of each of these two stands for OUTSIDE or NONE.
        supply, room = np.append(network.supply, 0), np.append(network.room, 0)
        np.subtract.at(supply, every.tail, self._settled)
        np.add.at(supply, every.head, self._settled)
        np.subtract.at(room, every.room, slots[every.kind] * self._settled)

        self.model = model = Model()
        model.offset = -network.cost(self._settled)
        self.boxes = model.variables(len(arcs.cost), -arcs.cost, upper=arcs.upper)
        nodes = np.setdiff1d([arcs.tail, arcs.head], OUTSIDE)
        balances = model.equations(len(nodes), supply[nodes])
        for ends, sign in ((arcs.tail, 1), (arcs.head, -1)):
            inside = ends != OUTSIDE
            model.add(balances[np.searchsorted(nodes, ends[inside])], self.boxes[inside], sign)
        shares = arcs.room != NONE
        self.rooms = model.constraints(len(network.room), upper=room[:-1])
        model.add(self.rooms[arcs.room[shares]], self.boxes[shares], slots[arcs.kind[shares]])

    def trade_room(self, prices: Floats, margin: float) -> None:
        """Room may be bought a little above its price and sold a little below, which steadies the duals."""
        count = len(prices)
        self.model.add(self.rooms, self.model.variables(count, -(prices + margin)), -1)
        self.model.add(self.rooms, self.model.variables(count, np.maximum(prices - margin, 0)))

    def flow(self, values: Floats) -> Floats:
        flow = self._settled.copy()
        flow[self._free] = np.maximum(values[self.boxes], 0)
        return flow
