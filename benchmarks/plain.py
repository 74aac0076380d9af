"""The baselines: the obvious formulations, handed to HiGHS with its default settings.

They borrow the product's array builder and its rows for empties and sailing, so that the
comparison is of the cargo formulation and the solving, not of Python loops.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from linerplan.budget import Budget
from linerplan.case.boxes import boxes_of
from linerplan.case.schema import Case
from linerplan.flow.constraints import Rides, balance_empties, sell_cargo, share_capacity
from linerplan.flow.model import Model
from linerplan.flow.solver import Solver
from linerplan.plan.types import PROVEN_GAP, relative_gap
from linerplan.search.corridor.calls import choose_calls, twin_slots
from linerplan.search.corridor.ring import Ring
from linerplan.search.corridor.voyage import link_calls, pay_by_mile, pay_for_ships
from linerplan.service.fleet import sail_services
from linerplan.service.network import Network


@dataclass(frozen=True)
class Answer:
    profit: float
    gap: float


def compact_mip(case: Case) -> Answer:
    """Four call-to-call paths a lane, each bounded by its volume times both calls' binaries."""
    ring, boxes, model = Ring(case, case.planned_services, 0), boxes_of(case), Model()
    calls, settings, twin = choose_calls(model, ring), case.settings, twin_slots(len(ring.ports))
    legs = link_calls(model, ring, calls)
    pay_for_ships(model, ring, calls, legs)
    carried = sell_cargo(model, boxes, boxes.rate)
    total = model.equations(len(carried))
    model.add(total, carried, -1)
    per_mile = settings.rate_per_mile * boxes.by_mile.all() - settings.laden_cost_per_mile
    rides = Rides(model, ring.network, 0, per_mile, boxes.volume.sum())
    place = np.argsort(ring.ports[: len(case.ports)])
    origin, destination = place[boxes.origin], place[boxes.destination]
    board, leave = (np.where(origin < destination, end, twin[end]) for end in (origin, destination))
    ends = []
    for early, late in product((False, True), repeat=2):
        lanes = np.flatnonzero(~(early & (twin[board] == board)) & ~(late & (twin[leave] == leave)))
        on, off = (
            twin[end[lanes]] if other else end[lanes]
            for end, other in ((board, early), (leave, late))
        )
        path = model.variables(len(lanes))
        model.add(total[lanes], path)
        rides.add(on, off, path)
        ends += [((0, early), lanes, on, path), ((1, late), lanes, off, path)]
    # Paid by the mile, a lane is split by the states of its two ports: each state of each port
    # bounds the sum of its two paths, and the farther call counts only if the nearer is not made.
    by_state: dict[tuple[int, bool], np.ndarray] = {}
    for state, lanes, slot, path in ends:
        if not boxes.by_mile.any():
            model.at_most(path, boxes.volume[lanes], calls.called[slot])
            continue
        if state not in by_state:
            by_state[state] = model.constraints(len(carried), upper=0)
            switch = (calls.alone if state[1] else calls.called)[slot]
            model.add(by_state[state][lanes], switch, -boxes.volume[lanes])
        model.add(by_state[state][lanes], path)
    empties = balance_empties(model, case, ring.network, carried, calls.called)
    loads = [rides.load, *(empties.loads if empties else [])]
    share_capacity(model, case, ring.network, loads)
    pay_by_mile(model, ring, legs, loads)
    solver = Solver(model)
    solver.make_integer(model.columns_of("integer"))
    result = solver.solve_integer(Budget.of(120), PROVEN_GAP)
    return Answer(result.profit, relative_gap(result.profit, result.bound))


def arc_lp(case: Case) -> Answer:
    """One flow from each origin over legs and lifts, with no empties."""
    sailings, boxes, model = sail_services(case, case.services), boxes_of(case), Model()
    network, pool = Network.of([sailing.voyage for sailing in sailings]), boxes.pools[0]
    carried = sell_cargo(model, boxes, boxes.rate)
    model.offset -= sum(sailing.cost for sailing in sailings)
    origins, stream = np.unique(boxes.origin, return_inverse=True)
    shape = len(origins), len(network)
    aboard, ashore = model.equations(shape), model.equations((len(origins), len(case.ports)))
    sail, on = model.variables(shape), model.variables(shape)
    off = model.variables(shape, -pool.transship_cost[network.port])
    model.add(aboard, sail, -1)
    model.add(aboard[:, network.following], sail)
    for lift, sign in ((on, 1), (off, -1)):
        model.add(aboard, lift, sign)
        model.add(ashore[:, network.port], lift, -sign)
    model.add(ashore[stream, boxes.origin], carried)
    model.add(ashore[stream, boxes.destination], carried, -1)
    model.earn(carried, np.nan_to_num(pool.transship_cost[boxes.destination], posinf=0))
    model.add(model.constraints(len(network), upper=network.capacity[network.service]), sail)
    solver = Solver(model)
    if solver.solve() != "solved":
        raise RuntimeError("the arc LP has no solution")
    return Answer(solver.profit, 0.0)
