"""What the boxes earn, given which rides are in time and which calls are made."""

from dataclasses import dataclass

import numpy as np

from linerplan.arrays import Bools, Floats, Ints
from linerplan.case.boxes import boxes_of
from linerplan.case.periods import GRACE_HOURS
from linerplan.flow.constraints import CargoPaths, balance_empties, sell_cargo, share_capacity
from linerplan.flow.model import Model
from linerplan.flow.shortfall import ease
from linerplan.flow.solver import Solver
from linerplan.search.corridor.dual.arcs import SpeedArcs, shortest_rides
from linerplan.search.corridor.rides import LaneSlots
from linerplan.search.corridor.ring import Ring

_REQUIRED_PENALTY = 2  # Times the best rate. Any penalty gives a bound, and a huge one is slow to.
_FIRST_LEVELS = (0.15, 0.3, 0.5, 0.8)
"""The first prices are the mean of those at which such shares of the cargo are in time."""
_TONNES_A_BOX = 12


@dataclass(frozen=True)
class LaneRides:
    """The ways in which each lane could be in time. On any rotation, just one is its shortest ride."""

    lane: Ints
    board: Ints
    leave: Ints
    boards_alone: Bools
    """Whether it boards on the wrong way, which it does only if its origin has no other call."""
    leaves_alone: Bools
    limit_hours: Floats
    stretch: Ints
    """By [board or leave, ride]: the slots between which it is sure to be aboard."""
    least_miles: Floats

    @property
    def is_detour(self) -> Bools:
        return self.boards_alone | self.leaves_alone

    @classmethod
    def of(cls, ring: Ring, arcs: SpeedArcs) -> "LaneRides":
        slots, boxes, size = LaneSlots.of(ring), boxes_of(ring.case), len(ring.ports)
        early, late, number = np.indices((2, 2, len(slots.lanes))).reshape(3, -1)
        ends = np.stack([slots.board[early, number], slots.leave[late, number]])
        main = np.stack([slots.board[0, number], slots.leave[0, number]])
        is_new = ((ends != main) == np.stack([early, late])).all(axis=0)
        slots_on, hours = (ends[1] - ends[0]) % size, arcs.least_hours + arcs.legs.canal_hours
        fastest = shortest_rides(arcs.tail, arcs.span, hours, ring.stay_hours)[ends[0], slots_on]
        miles = shortest_rides(arcs.tail, arcs.span, arcs.legs.miles, np.zeros(size))
        # A change of ship may cut a detour short by any amount.
        may_cut = (early + late > 0) & _may_change_ship(ring)
        limit = np.where(may_cut, np.inf, boxes.limit_hours[slots.lanes[number]] + GRACE_HOURS)
        kept = is_new & np.isfinite(fastest) & (fastest <= limit)
        return cls(
            lane=slots.lanes[number][kept],
            board=ends[0, kept],
            leave=ends[1, kept],
            boards_alone=early[kept] > 0,
            leaves_alone=late[kept] > 0,
            limit_hours=limit[kept],
            stretch=np.where(may_cut, main, ends)[:, kept],
            least_miles=np.where(may_cut, 0, miles[ends[0], slots_on])[kept],
        )


def _may_change_ship(ring: Ring) -> bool:
    costs = boxes_of(ring.case).table("transship_cost")[:, ring.ports]
    return bool(np.isfinite(costs).any()) and ring.case.settings.max_transshipments != 0


@dataclass(frozen=True)
class FlowPlane:
    """No flows earn more than the constant, and the worth of each ride in time and call made."""

    constant: float
    ride_worth: Floats
    call_worth: Floats
    prices: Floats
    """Of room and of empties, from which the rest follows."""

    @classmethod
    def mean(cls, *planes: "FlowPlane") -> "FlowPlane":
        figures = zip(*(vars(plane).values() for plane in planes), strict=True)
        return cls(*(np.mean(each, axis=0) for each in figures))


class FlowPlanes:
    """The flows' linear program. Its profit is concave in the rides and calls, so duals give planes."""

    def __init__(self, ring: Ring, rides: LaneRides) -> None:
        case, network, model = ease(ring.case, _REQUIRED_PENALTY), ring.network, Model()
        boxes = boxes_of(case)
        self._rides, self._volume = rides, boxes.volume[rides.lane]
        self._called = model.variables(len(ring.ports), upper=1)
        carried = sell_cargo(model, boxes, boxes.rate)
        cargo = CargoPaths(model, case, network, carried, None)
        self._paths = cargo.add(rides.lane, [((a, b),) for a, b in rides.stretch.T.tolist()])
        if not ring.fixed_route:  # The network then has no miles.
            model.earn(self._paths, -case.settings.laden_cost_per_mile * rides.least_miles)
        empties = balance_empties(model, case, network, carried, self._called)
        limits = share_capacity(
            model, case, network, cargo.loads + (empties.loads if empties else [])
        )
        priced = [limits.slots, limits.plugs, limits.tonnes, *limits.treaty.values()]
        priced += [empties.supply, empties.need] if empties else []
        self._rows = np.concatenate([rows.ravel() for rows in priced if rows is not None])
        is_weight = np.isin(self._rows, () if limits.tonnes is None else limits.tonnes)
        self._unit = np.where(is_weight, 1 / _TONNES_A_BOX, 1)
        # Room and empties can be bought and sold near their last prices, which keeps the next near them.
        self._traded = model.variables((2, len(self._rows)), upper=0)
        model.add(self._rows, self._traded, [[-1], [1]])
        self._solver = Solver(model, presolve="off")
        # A lane's rides exclude each other, so its own limit would only take their worth away.
        self._solver.set_bounds(carried, 0, np.inf)

    def first(self) -> FlowPlane | None:
        """None if there are no flows even with every call."""
        likely, every = np.where(self._rides.is_detour, 0.1, 1), np.ones(len(self._called))
        planes = [self._at(likely * level, every) for level in _FIRST_LEVELS]
        self._solver.set_bounds(self._traded, 0, np.inf)
        found = [plane for plane in planes if plane]
        return FlowPlane.mean(*found) if found else None

    def near(self, last: FlowPlane, step: Floats, in_time: Floats, called: Floats) -> FlowPlane:
        """The lowest plane at a mix of rotations, of those whose prices are within a step of the last."""
        step = step * self._unit
        self._solver.set_profit(self._traded, [-last.prices - step, last.prices - step])
        return self._at(in_time, called) or last

    def _at(self, in_time: Floats, called: Floats) -> FlowPlane | None:
        # At a share of exactly nothing, any price at all would be a right dual.
        solver, in_time, called = self._solver, in_time + 1e-4, called + 1e-3
        solver.set_bounds(self._paths, 0, self._volume * in_time)
        solver.set_bounds(self._called, called, called)
        if solver.solve() != "solved":
            return None
        gains = solver.reduced_profits()
        rides, calls = np.maximum(gains[self._paths], 0) * self._volume, gains[self._called]
        constant = solver.profit - rides @ in_time - calls @ called
        return FlowPlane(float(constant), rides, calls, solver.duals()[self._rows])
