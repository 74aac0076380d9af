"""Whether a ship could get from one port to another between two dates."""

import math
from collections.abc import Iterable
from dataclasses import replace

from linerplan.case.schema import Case, Distance, Port
from linerplan.sea.zones import zone_of

CRAWL_KNOTS = 8
"""A ship that averages less between two calls has been somewhere else."""


class Seaway:
    """The shortest way by sea between some ports, with every canal open."""

    def __init__(self, ports: Iterable[Port], distances: Iterable[Distance] = ()) -> None:
        from linerplan.sea.chart import chart_for

        case = Case(ports=tuple({port.port: port for port in ports}.values()), demand=())
        rows = tuple(x for x in distances if x.origin in case.index and x.destination in case.index)
        self._index = case.index
        self._miles = (
            chart_for(replace(case, distances=rows), None).miles.tolist() if case.ports else []
        )
        self._ahead = {port.port: zone_of(port).standard for port in case.ports}

    def miles(self, origin: str, destination: str) -> float:
        """0 where it is not known, so that nothing is doubted for it."""
        miles: float = self._miles[self._index[origin]][self._index[destination]]
        return miles if math.isfinite(miles) else 0.0

    def knots(self, origin: str, destination: str, days: int) -> float:
        """The least that it takes, from the start of one local day to the end of another."""
        hours = 24 * (days + 1) + self._ahead[origin] - self._ahead[destination]
        return self.miles(origin, destination) / hours if hours > 0 else math.inf
