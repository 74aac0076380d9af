"""Where each lane's boxes go on and off, on a corridor that stands alone."""

from dataclasses import dataclass

import numpy as np

from linerplan.arrays import Bools, Ints
from linerplan.case.boxes import boxes_of
from linerplan.search.corridor.calls import twin_slots
from linerplan.search.corridor.ring import Ring


@dataclass(frozen=True)
class LaneSlots:
    """A box takes the slots on the way that leads to its destination, or their twins if it must."""

    lanes: Ints
    """The rows of demand that have cargo between two ports of the corridor."""
    board: Ints
    """By [main or twin, lane], as is `leave`."""
    leave: Ints

    @classmethod
    def of(cls, ring: Ring) -> "LaneSlots":
        boxes, size = boxes_of(ring.case), len(ring.ports)
        place = np.full(len(ring.case.ports), -1)
        place[ring.ports[: size // 2 + 1]] = np.arange(size // 2 + 1)
        origin, destination, twin = place[boxes.origin], place[boxes.destination], twin_slots(size)
        lanes = np.flatnonzero((origin >= 0) & (destination >= 0) & (boxes.volume > 0))
        board, leave = (
            np.where(origin < destination, end, twin[end])[lanes] for end in (origin, destination)
        )
        return cls(lanes, np.stack([board, twin[board]]), np.stack([leave, twin[leave]]))

    def shortest(self, called: Bools) -> tuple[Ints, Ints]:
        """The slots of each lane's shortest ride. They are not called if its port is skipped."""
        return (
            np.where(called[self.board[0]], self.board[0], self.board[1]),
            np.where(called[self.leave[0]], self.leave[0], self.leave[1]),
        )
