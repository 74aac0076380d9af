"""A saved plan's cargo, as a start from which the same services earn no less than they did."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from linerplan.case.boxes import boxes_of
from linerplan.case.links import taking
from linerplan.case.schema import Case, Sailed, Service
from linerplan.plan.types import Flow
from linerplan.service.network import Path


@dataclass(frozen=True, slots=True, kw_only=True)
class SailedWithCargo(Sailed):
    cargo: tuple[Flow, ...]
    """Of the whole plan, and so the same for each of its services."""


def saved_cargo(case: Case, services: Sequence[Service]) -> dict[tuple[int, Path], float]:
    """Boxes by lane and path. The case may have changed, so paths that it rules out are dropped."""
    sailed = services[0].as_sailed if services else None
    if not isinstance(sailed, SailedWithCargo):
        return {}
    stops = [(service.service, service.rotation) for service in services]
    links = dict(zip(case.link_names, case.links, strict=True))
    stops += [(name, (link.origin, link.destination)) for name, link in links.items()]
    every = [(name, i, port) for name, ports in stops for i, port in enumerate(ports)]
    calls = {call: number for number, call in enumerate(every)}
    boxes, most = boxes_of(case), case.settings.max_transshipments
    is_hub = np.isfinite(boxes.table("transship_cost"))
    barred = [
        {
            name
            for name, takes in zip(links, taking(case.links, pool.box_type), strict=True)
            if not takes or links[name].cost is None
        }
        for pool in boxes.pools
    ]
    cargo = {}
    for flow in sailed.cargo:
        if flow.lane is None or not 0 <= flow.lane < len(case.demand) or not flow.path:
            continue
        lane, rides = case.demand[flow.lane], flow.path
        path = tuple(
            (calls.get((x.service, x.board_call, x.board), -1), calls.get((x.service, x.leave_call, x.leave), -1))
            for x in rides
        )  # fmt: skip
        steps = [call for ride in path for call in ride]
        if (
            -1 not in steps
            and barred[boxes.pool[flow.lane]].isdisjoint(x.service for x in rides)
            and all(a != b for a, b in pairwise(steps))
            and (rides[0].board, rides[-1].leave) == (lane.origin, lane.destination)
            and (most is None or len(rides) <= most + 1)
            and all(
                a.leave == b.board and is_hub[boxes.pool[flow.lane], case.index[a.leave]]
                for a, b in pairwise(rides)
            )
        ):
            cargo[flow.lane, path] = flow.volume
    return cargo
