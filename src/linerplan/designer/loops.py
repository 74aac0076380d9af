"""A network as it passes from one stretch of the search to the next."""

from dataclasses import dataclass, field, replace

import numpy as np

from linerplan.arrays import Floats
from linerplan.designer.kernel.structures import FIGURES, RELATIVE_SPEED, SHIPS, Services


@dataclass(frozen=True)
class Loop:
    """A service, by the numbers of its vessel class and ports. With no ports it is a free place."""

    vessel: int
    ports: tuple[int, ...]
    ships: int = 0
    """0 until the search has sailed it. This and the next three are as in `Services`."""
    most: int = SHIPS - 1
    pinned: bool = False
    changes: int = 0
    calls: Floats | None = field(default=None, compare=False)
    """By [call, figure]. With none it sails at one speed by the shortest passages."""

    def starting_at(self, first: int) -> "Loop":
        calls = None if self.calls is None else np.roll(self.calls, -first, axis=0)
        return replace(self, ports=self.ports[first:] + self.ports[:first], calls=calls)

    @property
    def cyclic_shifts(self) -> list["Loop"]:
        return [self.starting_at(first) for first in range(len(self.ports))]


@dataclass(frozen=True)
class LoopNetwork:
    loops: tuple[Loop, ...]
    """Each keeps its place throughout a search."""
    profit: float = -np.inf

    @classmethod
    def read(cls, services: Services, profit: float) -> "LoopNetwork":
        loops = (
            Loop(
                int(services.vessel[i]),
                tuple(services.port_at[i, :size].tolist()),
                int(services.ships[i]),
                int(services.most[i]),
                bool(services.pinned[i]),
                int(services.changes[i]),
                services.call[i, :size].copy(),
            )
            for i, size in enumerate(services.calls[: services.count])
        )
        return cls(tuple(loops), float(profit))

    def write(self, services: Services) -> None:
        services.count = len(self.loops)
        for i, loop in enumerate(self.loops):
            size = services.calls[i] = len(loop.ports)
            services.vessel[i], services.port_at[i, :size] = loop.vessel, loop.ports
            services.most[i] = loop.most
            services.pinned[i] = loop.pinned
            services.changes[i] = loop.changes
            services.call[i, :size] = (
                np.eye(FIGURES)[RELATIVE_SPEED] if loop.calls is None else loop.calls
            )
