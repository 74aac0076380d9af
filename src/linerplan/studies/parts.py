"""What a group of carriers can always do: let two parts of it carry on as they did apart."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from linerplan.arrays import Floats
from linerplan.budget import Budget
from linerplan.case.boxes import boxes_of
from linerplan.case.schema import Case
from linerplan.flow.evaluator import Evaluation, evaluate_sailings
from linerplan.plan.pricing import Moves, Stowage
from linerplan.service.fleet import within_fleet
from linerplan.service.network import Network
from linerplan.service.sailing import Sailing


@dataclass(frozen=True)
class Part:
    """The ships and boxes of some carriers, numbered as in their own case."""

    case: Case
    sailings: Sequence[Sailing]
    stowage: Stowage
    profit: float


def fit_together(case: Case, parts: Sequence[Part]) -> bool:
    """Apart, two groups may each count on the same spare ships, or the same room on a link."""
    slots = np.zeros(2 * len(case.links))
    for part in parts if case.links else ():
        network = Network.of(part.case, [sailing.voyage for sailing in part.sailings])
        for moves in (part.stowage.cargo, part.stowage.empties):
            taken = moves.on_legs(network, boxes_of(part.case).slots[moves.pool])
            slots += network.against_capacity(taken)[network.ship_calls :]
    room = [np.inf if link.capacity is None else link.capacity + 1e-6 for link in case.links]
    return bool((slots[::2] <= room).all()) and within_fleet(
        case, [x for part in parts for x in part.sailings]
    )


def side_by_side(case: Case, parts: Sequence[Part], budget: Budget) -> Evaluation:
    """The parts' own flows, as a plan for the case that holds them all."""
    by_name = {s.voyage.service.service: s for part in parts for s in part.sailings}
    sailings = [by_name[service.service] for service in case.services]
    joint = evaluate_sailings(case, sailings, budget, whole=False)
    first_call = dict(
        zip((s.service for s in case.services), joint.paths.network.start, strict=False)
    )
    pools = [(pool.carrier, pool.box_type) for pool in boxes_of(case).pools]
    lanes, cargo, empties = [], list[Moves](), list[Moves]()
    at_ports = np.zeros((5, len(pools), len(case.ports)))
    for part in parts:
        own = part.stowage
        pool = np.array([pools.index((x.carrier, x.box_type)) for x in boxes_of(part.case).pools])
        call = [
            int(first_call[sailing.voyage.service.service]) + i
            for sailing in part.sailings
            for i in range(len(sailing.voyage.ports))
        ]
        call += range(joint.paths.network.ship_calls, len(joint.paths.network))  # The links.
        rows = np.flatnonzero([lane.carrier in part.case.carriers for lane in case.demand])
        lanes.append(rows[own.lanes])
        for moves, joined in ((own.cargo, cargo), (own.empties, empties)):
            paths = [tuple((call[a], call[b]) for a, b in path) for path in moves.paths]
            joined.append(Moves(pool[moves.pool], moves.volume, paths))
        at_ports[:, pool] = own.reused, own.leased, own.stored, own.passed_on, own.provided
    stowage = Stowage(np.concatenate(lanes), _joined(cargo), _joined(empties), *at_ports)
    return replace(joint, stowage=stowage, profit=sum(part.profit for part in parts))


def _joined(moves: Sequence[Moves]) -> Moves:
    volume: Floats = np.concatenate([x.volume for x in moves])
    return Moves(
        np.concatenate([x.pool for x in moves]), volume, [path for x in moves for path in x.paths]
    )
