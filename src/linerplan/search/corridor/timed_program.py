"""The exact program for a corridor's calls, ships and timetable, among any fixed services."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from linerplan.arrays import Floats
from linerplan.budget import Budget
from linerplan.case.boxes import boxes_of
from linerplan.case.periods import HEADWAY_HOURS
from linerplan.flow.model import Model
from linerplan.flow.solver import Solver
from linerplan.plan.types import PROVEN_GAP
from linerplan.sea.chart import chart_for
from linerplan.search.corridor.calls import branching_weights, choose_calls
from linerplan.search.corridor.program import Candidate, Watcher, rule_out
from linerplan.search.corridor.ring import Ring, States
from linerplan.search.corridor.ships import SailedHops, pay_by_mile
from linerplan.search.hops import Hops
from linerplan.search.timetable.course import Course, most_work_hours
from linerplan.search.timetable.exact import ships_worth_trying
from linerplan.search.timetable.program import Choice, Demand, Futures, TimedModel, list_demands
from linerplan.service.costs import Legs, fewest_ships, speed_knots

_MOST_PATHS = 4_000
_LEAST_GAP = PROVEN_GAP / 4
_SPEED_STEP = (
    0.01  # Between tangents to the fuel curve, which then understate it by 0.008% at most.
)


class TimedProgram:
    def __init__(self, ring: Ring, courses: Sequence[Course], demands: Sequence[Demand]) -> None:
        """The corridor's own course comes first."""
        self.ring, self.bound, model = ring, math.inf, Model()
        self._calls = calls = choose_calls(model, ring)
        knots = [course.costs.speeds(_SPEED_STEP) for course in courses]
        choice = Choice(calls.called, calls.alone)
        self._timed = timed = TimedModel(
            model, ring.case, ring.network, courses, knots, demands, choice
        )
        legs = None if ring.fixed_route else SailedHops(courses[0].hops, timed.times[0].sailed)
        for number, demand in enumerate(demands):
            with model.weighted(demand.weight):
                loads = timed.carry(number, demand).loads
                pay_by_mile(model, replace(ring, case=demand.case), legs, loads)
        weights = branching_weights(model, ring, calls, others=1.0)
        self._tree = timed.tree(Solver(model), weights=weights)
        self.switches = len(timed.switches.columns)
        """The paths that may be late. The length of a proof goes by their number."""

    @classmethod
    def of(cls, ring: Ring, futures: Futures = ()) -> "TimedProgram | None":
        """None where there are too many paths, or a rate by the mile, which changes with the calls.

        With `futures`, one timetable serves them all, and `ring` has their mean figures.
        """
        case, futures = ring.case, futures or [(ring.case, 1.0)]
        if any(boxes_of(future).by_mile.any() for future, _ in futures) or not ring.provable:
            return None
        others = [Course.of(x, ships_worth_trying(case, futures, x, math.inf)) for x in ring.others]
        courses = [course.with_wait_limited(case) for course in (_course(ring, futures), *others)]
        demands = list_demands(futures, ring.network, courses, _MOST_PATHS)
        return None if demands is None else cls(ring, courses, demands)

    def relax(self, budget: Budget) -> None:
        if not self._tree.nodes:
            self.bound = self._tree.solve(budget, 0, most_nodes=1).bound

    def next_best(
        self, budget: Budget, gap: float, floor: float, watcher: Watcher
    ) -> Candidate | None:
        tree, gap = self._tree, max(gap, _LEAST_GAP)
        found = tree.solve(
            budget,
            gap,
            floor,
            tell=lambda: watcher(tree.so_far.profit, min(self.bound, tree.so_far.bound)),
        )
        self.bound = min(self.bound, found.bound)
        if found.values is None or found.profit <= floor:
            return None
        own, *others = self._timed.services(found.values)
        services = (*others[: self.ring.at], own, *others[self.ring.at :])
        states = self.ring.states_of(found.values[self._calls.called] > 0.5)
        return Candidate(states, found.profit, services)

    def exclude(self, states: States) -> None:
        rule_out(self._tree.solver, self.ring, self._calls, states)
        self._tree.restart()

    def sharpen(self, knots: float | None) -> None:
        """Each leg has its own speed, so there is no one tangent to add."""


def _course(ring: Ring, futures: Futures) -> Course:
    assert ring.vessel
    hops, calls = ring.hops.sailable(), tuple(ring.case.ports[port] for port in ring.ports)
    course = Course(
        ring.service, ring.vessel, ring.costs, calls, ring.must_call, ring.may_call, hops, _shares(ring, hops),
        np.full(2 * len(calls), np.nan), (1, 1),
    )  # fmt: skip
    return replace(course, ships=_ships(ring, course, futures))


def _shares(ring: Ring, hops: Hops) -> Floats:
    """A skipped port is passed where the hop comes nearest to it, as far as the distances can tell."""
    size, miles = (
        len(ring.ports),
        np.nan_to_num(chart_for(ring.case, ring.vessel).miles, posinf=1e6),
    )
    shares = np.zeros((len(hops.tail), size))
    for hop, (tail, head) in enumerate(zip(hops.tail.tolist(), hops.head.tolist(), strict=True)):
        ports = ring.ports[np.arange(tail, head + 1) % size]
        direct = max(miles[ports[0], ports[-1]], 1e-9)
        passed = (miles[ports[0], ports] + direct - miles[ports, ports[-1]]) / (2 * direct)
        passed[0], passed[-1] = 0, 1
        shares[hop, tail:head] = np.diff(np.maximum.accumulate(passed.clip(0, 1)))
    return shares


def _ships(ring: Ring, course: Course, futures: Futures) -> tuple[int, int]:
    """From the fewest that any rotation needs, to the number that would be cheapest for the longest."""
    case, hops = ring.case, course.hops
    if ring.service.ships:
        return ring.service.ships, ring.service.ships
    fewest = max(1, math.ceil(course.least_spells.sum() / HEADWAY_HOURS - 1e-9))
    longest = np.zeros(len(course.calls) + 1)
    for hop in np.argsort(hops.head, kind="stable").tolist():
        longest[hops.head[hop]] = max(
            longest[hops.head[hop]], longest[hops.tail[hop]] + hops.legs.miles[hop]
        )
    work = np.max([most_work_hours(future, course) for future, _ in futures], axis=0)
    canals = (course.shares * hops.legs.canal_hours[:, None]).max(axis=0, initial=0).sum()
    miles, idle = float(longest[-1]), float((course.stay_hours + work) @ course.may_call + canals)

    # Were every leg as dear as the dearest, the most ships would be worth their cost.
    costs, dearest = course.costs, hops.legs.tonne_price.max(initial=0)
    whole_way = Legs(*np.array([miles, 0, 0, dearest]))

    def cost(ships: int) -> float:
        knots = speed_knots(costs.min_speed, miles, idle, ships)
        under_way = costs.under_way(whole_way, whole_way.miles / (knots or 1))
        return ships * costs.standing_cost + float(under_way)

    most = fewest_ships(costs.max_speed, miles, idle)
    while most < ring.most_ships and cost(most + 1) < cost(most) - 1e-7:
        most += 1
    may_change = np.isfinite(boxes_of(case).table("transship_cost")).any()
    most += len(course.calls) * bool(may_change and case.settings.connections == "timetable")
    return fewest, max(fewest, min(most, ring.most_ships))
