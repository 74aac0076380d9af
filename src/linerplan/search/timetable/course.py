"""One service's time in a mixed-integer program: its ships, stays, speeds and fuel.

Between each two possible calls lies a stretch. A hop that skips calls spreads its miles over the
stretches that it covers, so a skipped call still has a time: about when the ship passes it. That
keeps the times of a relaxed solution close to those of a real one, and so the bound tight.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from linerplan.arrays import Bools, Floats, Ints
from linerplan.case.boxes import boxes_of
from linerplan.case.moments import MINUTE
from linerplan.case.periods import HEADWAY_HOURS
from linerplan.case.schema import Case, Port, Sailed, Service, Vessel
from linerplan.flow.model import Model
from linerplan.search.hops import Hops
from linerplan.service.costs import Legs, ShipCosts, cycle_hours, under_way_cost
from linerplan.service.sailing import Voyage
from linerplan.service.timetable import LEGS, STAYS, spans

_MILES_A_UNIT = 100  # Keeps the columns of speed near the size of the others.


@dataclass(frozen=True)
class Course:
    service: Service
    vessel: Vessel
    costs: ShipCosts
    calls: tuple[Port, ...]
    must_call: Bools
    may_call: Bools
    hops: Hops
    shares: Floats
    """By [hop, stretch]: the part of the hop that lies there."""
    fixed: Floats
    """By event; NaN where the time is open."""
    ships: tuple[int, int]
    """The fewest and the most."""
    most_wait: float = math.inf
    """Hours of the round trip that may be spent waiting."""
    start_hours: tuple[float, float] = (0, HEADWAY_HOURS)
    """The range of its first departure, where it has no windows."""

    @classmethod
    def of(cls, voyage: Voyage, ships: tuple[int, int]) -> "Course":
        """A fixed rotation, with a hop for each passage that any of its variants takes."""
        assert voyage.vessel and voyage.costs
        ways = {(leg, way): x for x in voyage.choices for leg, way in enumerate(x.avoided)}
        tail, size = np.array([leg for leg, _ in ways]), len(voyage.calls)
        legs = Legs.joined([x.legs[leg] for (leg, _), x in ways.items()])
        hops = Hops(tail, tail + 1, legs, tuple(avoided for _, avoided in ways))
        every = np.ones(size, bool)
        return cls(
            voyage.service, voyage.vessel, voyage.costs, voyage.calls, every, every, hops,
            np.eye(size)[tail], voyage.fixed_times, ships,
        )  # fmt: skip

    @property
    def has_windows(self) -> bool:
        return not np.isnan(self.fixed).all()

    @cached_property
    def stay_hours(self) -> Floats:
        return np.array([port.stay_hours for port in self.calls], float)

    @cached_property
    def fixed_spells(self) -> Floats:
        weeks = self.ships[0] if self.ships[0] == self.ships[1] else np.nan
        return np.diff(self.fixed, append=self.fixed[0] + HEADWAY_HOURS * weeks)

    @cached_property
    def least_spells(self) -> Floats:
        hours = self.hops.legs.miles / self.costs.max_speed + self.hops.legs.canal_hours
        stretch = np.arange(len(self.calls))
        covers = (self.hops.tail[:, None] <= stretch) & (stretch < self.hops.head[:, None])
        legs = np.where(covers, self.shares * hours[:, None], np.inf).min(axis=0, initial=1e9)
        return np.column_stack([self.stay_hours * self.must_call, legs]).ravel()

    def most_spells(self, most_work: Floats) -> Floats:
        """Apart from `most_wait`. `most_work` is what the cranes may add to each stay."""
        cycle = cycle_hours(self.ships[1])
        if self.has_windows:
            return np.where(np.isnan(self.fixed_spells), cycle, self.fixed_spells)
        hours = self.hops.legs.miles / (self.vessel.min_speed or 1e-9) + self.hops.legs.canal_hours
        legs = (self.shares * hours[:, None]).max(axis=0, initial=0)
        stays = (self.stay_hours + most_work) * self.may_call
        return np.minimum(np.column_stack([stays, legs]).ravel(), cycle)

    def with_wait_limited(self, case: Case) -> "Course":
        """With a week of waiting in all, one ship fewer would carry the same cargo no slower."""
        is_free = not (self.service.ships or self.has_windows)
        if is_free and case.settings.connections == "fixed":
            return replace(self, most_wait=HEADWAY_HOURS)
        return self


@dataclass(frozen=True)
class Times:
    """The columns of a course."""

    course: Course
    called: Ints
    sailed: Ints
    ships: Ints
    events: Ints
    work: Ints
    """By call: the hours beyond its least stay for which the cranes work."""

    def service(self, values: Floats) -> Service:
        """The service with the calls of a solution, which remembers how that sails them."""
        course, made = self.course, values[self.called] > 0.5
        hops = np.flatnonzero(values[self.sailed] > 0.5)
        rotation = tuple(
            port.port for port, is_made in zip(course.calls, made, strict=True) if is_made
        )
        sailed = Sailed(
            rotation=rotation,
            vessel=course.vessel.vessel,
            ships=round(values[self.ships[0]]),
            avoided=tuple(
                course.hops.avoided[hop] for hop in hops[np.argsort(course.hops.tail[hops])]
            ),
            times=tuple(values[self.events[np.repeat(made, 2)]].tolist()),
        )
        return replace(course.service, rotation=rotation, sailed=sailed)


def most_work_hours(case: Case, course: Course) -> Floats:
    """By call, the most that the cranes could add to its least stay, even given one more slot or empty."""
    boxes = boxes_of(case)
    capacity = (
        case.vessel(course.vessel.vessel) or course.vessel
    ).capacity  # A scenario may change it.
    moves = np.full(len(case.ports), 2 * (capacity + 1) / boxes.slots.min())
    hubs = np.isfinite([boxes.table("transship_cost"), boxes.table("empty_transship_cost")]).any(
        axis=(0, 1)
    )
    if not case.shares("empties"):
        trade = boxes.by_port(boxes.origin, boxes.volume) + boxes.by_port(
            boxes.destination, boxes.volume
        )
        own = (2 * trade + abs(boxes.table("empties")) + 1).sum(axis=0)
        moves = np.where(hubs, moves, np.minimum(moves, own))
    hours = [moves[case.index[x.port]] / (x.moves_per_hour or np.inf) for x in course.calls]
    return np.asarray(np.maximum(np.array(hours) - course.stay_hours, 0))


def keep_time(
    model: Model, case: Case, course: Course, called: Ints, sailed: Ints, knots: Floats, most_work: Floats
) -> Times:  # fmt: skip
    """Charter, fuel, and a time for every event. Fuel is exact at the speeds in `knots`."""
    costs, size, legs = course.costs, len(course.calls), course.hops.legs
    idle = costs.idle_cost
    ships = model.variables(1, -costs.standing_cost, *course.ships, "integer")
    events = _events(model, case, course)
    spells = model.equations(2 * size)
    model.add(spells, np.roll(events, -1))
    model.add(spells, events, -1)
    model.add(spells[-1], ships, HEADWAY_HOURS)

    work = model.variables(size, upper=most_work)
    model.add(spells[STAYS], called, -course.stay_hours)
    model.add(spells[STAYS], work, -1)
    may_skip = ~course.must_call
    busy = may_skip & (most_work > 0)
    model.at_most(work[busy], most_work[busy], called[busy])

    # The miles of a stretch are sailed at a mix of speeds, apart for each price of fuel.
    hop, stretch = np.nonzero(course.shares)
    parts, part = np.unique(
        np.column_stack([stretch, legs.tonne_price[hop]]), axis=0, return_inverse=True
    )
    lies_in, price, share = parts[:, 0].astype(int), parts[:, 1:], course.shares[hop, stretch]
    pace, tonnes = costs.corners(np.broadcast_to(knots, (size, knots.shape[-1]))[lies_in])
    at_speed = model.variables(
        pace.shape, -_MILES_A_UNIT * under_way_cost(tonnes, price, pace, idle)
    )
    miles = model.equations(len(parts))
    model.add(miles[:, None], at_speed, _MILES_A_UNIT)
    model.add(miles[part.ravel()], sailed[hop], -share * legs.miles[hop])
    model.add(spells[LEGS][lies_in, None], at_speed, -_MILES_A_UNIT * pace)
    model.add(spells[LEGS][stretch], sailed[hop], -share * legs.canal_hours[hop])
    if not costs.min_speed:  # Nothing stops the ship from sailing slower still.
        has_miles = course.shares.T @ course.hops.legs.miles > 0
        model.add(spells[LEGS], model.variables(size, idle * has_miles), -1)

    # Waiting in port is no worse than waiting at sea, except that a window may rule it out.
    most = np.full(2 * size, min(course.most_wait, cycle_hours(course.ships[1])), float)
    most[LEGS] *= course.has_windows
    waits = model.variables(2 * size, 0, -_forgiven(course), most)
    model.add(spells, waits, -1)
    model.at_most(waits[STAYS][may_skip], most[STAYS][may_skip], called[may_skip])
    model.add(model.constraints(1, upper=course.most_wait), waits)
    return Times(course, called, sailed, ships, events, work)


def _events(model: Model, case: Case, course: Course) -> Ints:
    is_open = np.isnan(course.fixed)
    lower, upper = np.where(is_open, -np.inf, course.fixed), np.where(is_open, np.inf, course.fixed)
    if not course.has_windows:  # Its weekday matters only to boxes that change ship.
        lower[1] = upper[1] = course.stay_hours[0]
        if case.settings.connections == "timetable":
            lower[1], upper[1] = course.start_hours
    return model.variables(len(is_open), 0, lower, upper)


def _forgiven(course: Course) -> Floats:
    """By spell, the seconds by which a window is too early. Times are compared to the minute."""
    forgiven = np.zeros(len(course.fixed))
    for span, hours in spans(course.fixed, course.ships[0]) if course.has_windows else ():
        forgiven[span[-1]] = np.clip(course.least_spells[span].sum() - hours, 0, MINUTE)
    return forgiven
