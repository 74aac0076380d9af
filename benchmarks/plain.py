"""The baselines: the obvious formulations, handed to HiGHS with its default settings.

They borrow the product's array builder and its rows for empties and sailing, so that the
comparison is of the cargo formulation and the solving, not of Python loops.
"""

import json
import sys
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import product
from threading import Timer

import numpy as np

import linerplan
from linerplan.budget import Budget
from linerplan.case.boxes import boxes_of
from linerplan.case.schema import Case
from linerplan.flow.constraints import Rides, balance_empties, sell_cargo, share_capacity
from linerplan.flow.model import Model
from linerplan.flow.solver import Solver
from linerplan.plan.types import PROVEN_GAP, relative_gap
from linerplan.search.corridor.calls import choose_calls, twin_slots
from linerplan.search.corridor.rides import LaneSlots
from linerplan.search.corridor.ring import Ring
from linerplan.search.corridor.ships import link_calls, pay_by_mile, pay_for_ships
from linerplan.service.fleet import sail_services
from linerplan.service.network import Network


@dataclass(frozen=True)
class Answer:
    profit: float
    gap: float
    states: Sequence[tuple[float, float]] = ()
    """Its profit and its bound at each of the times asked for."""


@dataclass(frozen=True)
class Paths:
    """Whether they board early or leave late, at their port's other call; then arrays by path."""

    early: int
    late: int
    lanes: np.ndarray
    board: np.ndarray
    leave: np.ndarray
    columns: np.ndarray


def _four_paths(model: Model, ring: Ring, rides: Rides) -> tuple[np.ndarray, list[Paths]]:
    """Each lane from either call of its origin to either call of its destination."""
    boxes, slots, twin = boxes_of(ring.case), LaneSlots.of(ring), twin_slots(len(ring.ports))
    carried = sell_cargo(model, boxes, boxes.rate)
    total, paths = model.equations(len(carried)), []
    model.add(total, carried, -1)
    for early, late in product((0, 1), repeat=2):
        on, off = slots.board[early], slots.leave[late]
        is_new = ~(early & (twin[on] == on)).astype(bool) & ~(late & (twin[off] == off)).astype(
            bool
        )
        lanes, on, off = slots.lanes[is_new], on[is_new], off[is_new]
        columns = model.variables(len(lanes))
        model.add(total[lanes], columns)
        rides.add(on, off, columns)
        paths.append(Paths(early, late, lanes, on, off, columns))
    return carried, paths


def _solved(model: Model, *seconds: float) -> Answer:
    """It is stopped at the last of the times."""
    solver = Solver(model)
    solver.make_integer(model.columns_of("integer"))
    seen = []
    looks = [Timer(time, lambda: seen.append(solver.so_far)) for time in seconds[:-1]]
    for look in looks:
        look.start()
    result = solver.solve_integer(Budget.of(seconds[-1]), PROVEN_GAP)
    for look in looks:
        look.cancel()
    states = [(x.profit, x.bound) for x in seen + [result] * (len(seconds) - len(seen))]
    return Answer(result.profit, relative_gap(result.profit, result.bound), states)


def compact_mip(case: Case) -> Answer:
    """Four call-to-call paths a lane, each bounded by its volume times both calls' binaries."""
    ring, boxes, model = Ring(case, case.planned_services, 0), boxes_of(case), Model()
    calls, settings = choose_calls(model, ring), case.settings
    legs = link_calls(model, ring, calls)
    pay_for_ships(model, ring, calls, legs)
    per_mile = settings.rate_per_mile * boxes.by_mile.all() - settings.laden_cost_per_mile
    rides = Rides(model, ring.network, 0, per_mile, boxes.volume.sum())
    carried, paths = _four_paths(model, ring, rides)
    ends = [
        (state, x.lanes, slot, x.columns)
        for x in paths
        for state, slot in (((0, x.early), x.board), ((1, x.late), x.leave))
    ]
    # Paid by the mile, a lane is split by the states of its two ports: each state of each port
    # bounds the sum of its two paths, and the farther call counts only if the nearer is not made.
    by_state: dict[tuple[int, int], np.ndarray] = {}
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
    return _solved(model, 120)


def timed_mip(case: Case, *seconds: float) -> Answer:
    """A time for each possible call, a mix of speeds for each leg, and a binary for each path's limit."""
    ring, boxes, model = Ring(case, case.planned_services, 0), boxes_of(case), Model()
    vessel, size, price = ring.vessel, len(ring.ports), case.settings.fuel_price
    calls = choose_calls(model, ring)
    legs, idle = link_calls(model, ring, calls), price * vessel.idle_fuel_per_day / 24
    ships = model.variables(1, -7 * vessel.daily_cost - 168 * idle, 1, vessel.count, "integer")
    knots = np.linspace(vessel.min_speed, vessel.max_speed, 41)
    at_speed = model.variables(
        (size, len(knots)), idle / knots - price * ring.costs.burn * knots**2
    )
    miles = model.equations(size)  # Of the leg into each call.
    model.add(miles[:, None], at_speed)
    model.add(miles[legs.hops.head % size], legs.sailed, -legs.hops.legs.miles)
    arrive, depart = model.variables(size), model.variables(size)
    stays, sailing = model.constraints(size, lower=0), model.constraints(size, lower=0)
    model.add(stays[:, None], np.column_stack([depart, arrive]), [1, -1])
    model.add(stays, calls.called, -ring.stay_hours)
    model.add(sailing[:, None], np.column_stack([arrive, np.roll(depart, 1)]), [1, -1])
    model.add(sailing[:, None], at_speed, -1 / knots)
    model.add(sailing[0], ships, 168)
    model.add(model.equations(1), arrive[0])
    rides, longest = Rides(model, ring.network, 0, 0, boxes.volume.sum()), 168 * vessel.count
    carried, paths = _four_paths(model, ring, rides)
    for x in paths:
        in_time = model.variables(len(x.lanes), upper=1, kind="integer")
        for switch in (calls.called[x.board], calls.called[x.leave], in_time):
            model.at_most(x.columns, boxes.volume[x.lanes], switch)
        limit = model.constraints(len(x.lanes), upper=boxes.limit_hours[x.lanes] + longest)
        model.add(limit[:, None], np.column_stack([arrive[x.leave], depart[x.board]]), [1, -1])
        model.add(limit, ships, 168 * (x.leave < x.board))
        model.add(limit, in_time, longest)
    empties = balance_empties(model, case, ring.network, carried, calls.called)
    share_capacity(model, case, ring.network, [rides.load, *(empties.loads if empties else [])])
    return _solved(model, *seconds)


def arc_lp(case: Case) -> Answer:
    """One flow from each origin over legs and lifts, with no empties."""
    sailings, boxes, model = sail_services(case, case.services), boxes_of(case), Model()
    network, pool = Network.of(case, [sailing.voyage for sailing in sailings]), boxes.pools[0]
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


if __name__ == "__main__":
    given, limits = linerplan.read_case(sys.argv[1]), map(float, sys.argv[2:])
    answer = timed_mip(given, *limits) if given.boxes_feel_the_clock else compact_mip(given)
    print(json.dumps(asdict(answer)))
