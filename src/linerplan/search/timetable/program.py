"""The exact model with time: timetables, and flows on listed paths that a switch holds to their limits."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from linerplan.arrays import Floats, Ints
from linerplan.case.boxes import boxes_of
from linerplan.case.schema import Case, Service
from linerplan.flow.branch_and_bound import BranchAndBound, fractions
from linerplan.flow.constraints import (
    CargoPaths,
    Flows,
    balance_empties,
    count_empty_moves,
    sell_cargo,
    share_capacity,
)
from linerplan.flow.finder import LanePath, PathFinder
from linerplan.flow.listing import every_path
from linerplan.flow.model import Model
from linerplan.flow.solver import Solver
from linerplan.plan.pricing import lane_rates
from linerplan.search.hops import sail_hops
from linerplan.search.timetable.course import Course, Times, keep_time, most_work_hours
from linerplan.search.timetable.limits import PathTimes, fastest_clock
from linerplan.service.costs import call_price
from linerplan.service.network import Network, flatten

Futures = Sequence[tuple[Case, float]]
"""The cases that one timetable must serve, each with its probability."""
_LIKE_A_CALL = 100  # So many boxes or hours, until the search has learnt what each switch costs.


@dataclass(frozen=True)
class Demand:
    """One future's cargo, with every path that it might take."""

    case: Case
    weight: float
    paths: Sequence[LanePath]


def list_demands(
    futures: Futures, network: Network, courses: Sequence[Course], most_paths: int
) -> list[Demand] | None:
    """None if there are too many paths in all."""
    certain = np.concatenate([course.must_call for course in courses])
    possible = np.concatenate([course.may_call for course in courses])
    demands = []
    for case, weight in futures:
        finder = PathFinder(case, fastest_clock(case, network, courses))
        if (paths := every_path(finder, most_paths // len(futures), certain, possible)) is None:
            return None
        demands.append(Demand(case, weight, paths))
    return demands


@dataclass(frozen=True)
class Choice:
    """The columns, by call, with which the first course chooses its calls."""

    called: Ints
    alone: Ints


class TimedModel:
    def __init__(
        self,
        model: Model,
        case: Case,
        network: Network,
        courses: Sequence[Course],
        knots: Sequence[Floats],
        demands: Sequence[Demand],
        choice: Choice | None = None,
    ) -> None:
        """`case` has the mean prices, and `knots` the speeds at which each course's fuel is exact."""
        self.model, self._network, self._choice = model, network, choice
        work = [
            np.max([most_work_hours(x.case, course) for x in demands], axis=0) for course in courses
        ]
        self.times = [
            self._sail(case, course, speeds, most, choice if course is courses[0] else None)
            for course, speeds, most in zip(courses, knots, work, strict=True)
        ]
        for vessel in case.vessels:
            mine = [own.ships for own in self.times if own.course.vessel.vessel == vessel.vessel]
            if mine and vessel.count is not None:
                model.add(model.constraints(1, upper=vessel.count), np.concatenate(mine))
        self._opened = np.full(len(network), -1)
        if choice:
            self._opened[: len(choice.called)] = choice.called
        paths = [path for demand in demands for _, path in demand.paths]
        limits = np.concatenate([
            boxes_of(demand.case).limit_hours[[lane for lane, _ in demand.paths]] for demand in demands
        ])  # fmt: skip
        clock = PathTimes(model, fastest_clock(case, network, courses), self.times, work)
        ends = np.cumsum([len(demand.paths) for demand in demands])
        self.switches = clock.switches(paths, limits)
        self._switch_of = np.split(self.switches.of_path, ends[:-1])
        self._switched: list[tuple[Ints, Ints]] = []
        """Columns of boxes, and the switch of each."""

    def _sail(
        self, case: Case, course: Course, knots: Floats, work: Floats, choice: Choice | None
    ) -> Times:
        prices = [-call_price(port, course.vessel) for port in course.calls]
        called = choice.called if choice else self.model.variables(len(prices), prices, 1, 1)
        sailed = sail_hops(self.model, course.hops, called)
        return keep_time(self.model, case, course, called, sailed, knots, work)

    def carry(self, number: int, demand: Demand) -> Flows:
        """The flows of one of the demands, at their full profit."""
        model, case, network, boxes = self.model, demand.case, self._network, boxes_of(demand.case)
        calls = [slice(*network.start[i : i + 2]) for i in range(len(self.times))]
        network = Network.joining(  # A scenario may change capacities and fares.
            case,
            network.services[: len(calls)],
            [network.port[x] for x in calls],
            [network.miles[x] for x in calls],
        )
        carried, moves = sell_cargo(model, boxes, lane_rates(case, network)), self._crane_hours()
        cargo = CargoPaths(model, case, network, carried, moves)
        lanes, paths = (
            np.array([lane for lane, _ in demand.paths], np.int64),
            [x for _, x in demand.paths],
        )
        columns, switch = cargo.add(lanes, paths), self._switch_of[number]
        model.at_most(columns[switch >= 0], boxes.volume[lanes[switch >= 0]], switch[switch >= 0])
        self._switched.append((columns[switch >= 0], switch[switch >= 0]))
        if self._choice:
            self._only_at_calls(self._choice, demand, lanes, columns)
        empties = balance_empties(model, case, network, carried, self._opened)
        count_empty_moves(model, moves, empties)
        loads = cargo.loads + (empties.loads if empties else [])
        return Flows(carried, loads, share_capacity(model, case, network, loads), empties)

    def _crane_hours(self) -> Ints | None:
        """Rows by call: its moves fit in the hours for which the cranes work."""
        pace = np.array(
            [x.moves_per_hour or 0 for own in self.times for x in own.course.calls], float
        )
        if not pace.any():
            return None
        upper = np.full(len(self._network), np.inf)
        upper[np.flatnonzero(pace)] = 0
        every = self.model.constraints(len(upper), upper=upper)
        rows = every[: len(pace)]
        least = np.concatenate([own.course.stay_hours for own in self.times])
        self.model.add(rows, np.concatenate([own.called for own in self.times]), -pace * least)
        self.model.add(rows, np.concatenate([own.work for own in self.times]), -pace)
        return every

    def _only_at_calls(self, choice: Choice, demand: Demand, lanes: Ints, columns: Ints) -> None:
        """A lane's boxes go on and off only at calls that are made.

        A box that would ride through the other call of its origin or destination does so only if
        that one is skipped, unless the cranes there give it a reason.
        """
        size, (path, board, leave) = len(choice.called), flatten([x for _, x in demand.paths])
        hurried = np.array([bool(port.moves_per_hour) for port in self.times[0].course.calls])
        is_end = np.diff(path, prepend=-1) != 0, np.diff(path, append=-1) != 0
        volume = boxes_of(demand.case).volume
        for call, at_end in zip((board, leave), is_end, strict=True):
            on = np.flatnonzero(board < size)
            slot, twin = call[on], -call[on] % size
            passes_twin = ((twin - board[on]) % size < (leave[on] - board[on]) % size) & (
                twin != slot
            )
            needs_alone = passes_twin & at_end[on] & ~hurried[slot]
            for switches, chosen in (
                (choice.called, np.ones(len(on), bool)),
                (choice.alone, needs_alone),
            ):
                key = lanes[path[on[chosen]]] * size + slot[chosen]
                keys, place = np.unique(key, return_inverse=True)
                wholly = np.bincount(place, needs_alone[chosen], len(keys)) == np.bincount(
                    place, minlength=len(keys)
                )
                # Where every path needs the call to be alone, that row implies the one for the call.
                implied = wholly & (switches is choice.called)
                rows = self.model.constraints(len(keys), upper=np.where(implied, np.inf, 0))
                self.model.add(rows[place], columns[path[on[chosen]]])
                self.model.add(rows, switches[keys % size], -volume[keys // size])

    def tree(
        self, solver: Solver, also_whole: Ints | None = None, weights: Floats | None = None
    ) -> BranchAndBound:
        """A switch matters only while it carries boxes that are late, and by how much of each."""
        whole, switches = self.model.columns_of("integer"), self.switches
        whole = whole if also_whole is None else np.append(whole, also_whole)
        boxes, switch = map(np.concatenate, zip(*self._switched, strict=True))
        place = np.zeros(self.model.column_count, np.int64)
        place[whole] = np.arange(len(whole))
        most_hours = self.model.row_bounds()[1][switches.rows]

        def distances(values: Floats) -> Floats:
            carried = np.bincount(place[switch], values[boxes], len(whole))[place[switches.columns]]
            late = solver.row_values()[switches.rows] - most_hours
            late += switches.most_late_hours * (1 - values[switches.columns])
            result = fractions(values[whole])
            result[:, place[switches.columns]] = np.stack([carried, late]) / _LIKE_A_CALL
            return result

        return BranchAndBound(solver, whole, distances, weights)

    def services(self, values: Floats) -> list[Service]:
        return [own.service(values) for own in self.times]
