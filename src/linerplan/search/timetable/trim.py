"""The timetables that burn the least fuel while every box keeps its path, its limit and its crane time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from linerplan.arrays import Floats
from linerplan.budget import Budget
from linerplan.case.periods import HEADWAY_HOURS
from linerplan.flow.evaluator import Evaluation
from linerplan.flow.model import Model
from linerplan.flow.solver import Solver
from linerplan.search.hops import sail_hops
from linerplan.search.timetable.course import Course, Times, keep_time
from linerplan.search.timetable.limits import PathTimes, fastest_clock
from linerplan.service.sailing import Sailing
from linerplan.service.timetable import STAYS, Timetable

_STEPS = (0.02, 0.003, 4e-4, 5e-5)  # Each round looks this closely around the last one's speeds.
_COARSE_STEP = 0.08
_ASSURED_SECONDS = 0.5  # Enough for a few services, even after a search that was cut short.
_AROUND = np.arange(-5, 6)
# Among timetables of one cost, this charge for an hour of a box's time puts any waiting where
# fewest boxes are aboard.
_HASTE = 1e-7


def trimmed(evaluation: Evaluation, budget: Budget) -> list[Sailing]:
    if budget.left() < _ASSURED_SECONDS:
        budget = Budget.of(_ASSURED_SECONDS)
    sailings = list(evaluation.sailings)
    for step in _STEPS:
        if (timetables := _cheapest(evaluation, sailings, step, budget)) is None:
            break
        sailings = [s.voyage.sail_by(times) for s, times in zip(sailings, timetables, strict=True)]
    return sailings


def knots_around(sailing: Sailing, step: float, coarse: float) -> Floats:
    """By [leg, speed]: close together near each leg's own speed, and `coarse` over the rest of the range."""
    costs = sailing.voyage.costs
    assert costs
    near = np.array(sailing.leg_speeds)[:, None] * np.exp(step * _AROUND)
    near = near.clip(costs.min_speed or 1e-3, costs.max_speed)
    return np.sort(np.hstack([near, np.tile(costs.speeds(coarse), (len(near), 1))]))


def free_timetables(
    model: Model, evaluation: Evaluation, sailings: Sequence[Sailing], step: float, coarse: float
) -> list[Times]:
    """Timetables on which each path in use keeps its limit. The steps are those of `knots_around`."""
    paths, times = evaluation.paths, list[Times]()
    for sailing, first in zip(sailings, paths.network.start, strict=False):
        course = Course.of(sailing.voyage.choices[0], (sailing.ships or 1,) * 2)
        start = paths.clock.events[2 * first + 1]
        course = replace(course, start_hours=(start - HEADWAY_HOURS, start + HEADWAY_HOURS))
        called = model.variables(len(course.calls), 0, 1, 1)
        sailed, no_work = sail_hops(model, course.hops, called), np.zeros(len(called))
        knots = knots_around(sailing, step, coarse)
        times.append(keep_time(model, paths.case, course, called, sailed, knots, no_work))
    _keep_limits(model, evaluation, times)
    return times


def _cheapest(
    evaluation: Evaluation, sailings: Sequence[Sailing], step: float, budget: Budget
) -> list[Timetable] | None:
    network, stowage, model = evaluation.paths.network, evaluation.stowage, Model()
    times = free_timetables(model, evaluation, sailings, step, _COARSE_STEP)
    moves = stowage.cargo.moves_by_call(network) + stowage.empties.moves_by_call(network)
    pace = np.array([port.moves_per_hour or np.inf for own in times for port in own.course.calls])
    stays = evaluation.paths.clock.spells[STAYS][: len(pace)]
    rows = model.constraints(len(pace), np.minimum(moves[: len(pace)] / pace, stays))
    model.add(rows[:, None], np.concatenate([own.events for own in times]).reshape(-1, 2), [-1, 1])
    solver = Solver(model)
    if solver.solve(budget) != "solved":
        return None
    values = solver.values()
    return [Timetable.of(values[own.events], own.course.ships[0]) for own in times]


def _keep_limits(model: Model, evaluation: Evaluation, times: Sequence[Times]) -> None:
    paths, cargo = evaluation.paths, evaluation.stowage.cargo
    limit = paths.boxes.limit_hours[evaluation.stowage.lanes]
    # A path that is in time only to the minute may stay as late as it is.
    hours = np.maximum(limit, paths.clock.path_hours(*cargo.rides, len(limit)))
    fastest = fastest_clock(paths.case, paths.network, [own.course for own in times])
    clock = PathTimes(model, fastest, times, [np.zeros(len(own.called)) for own in times])
    limited = np.flatnonzero(np.isfinite(limit))
    clock.at_most([cargo.paths[i] for i in limited.tolist()], hours[limited], like=paths.clock)
    path, board, leave = (x[cargo.rides[1] < paths.network.ship_calls] for x in cargo.rides)
    events = np.concatenate([own.events for own in times])
    model.earn(events[2 * leave], -_HASTE * cargo.volume[path])
    model.earn(events[2 * board + 1], _HASTE * cargo.volume[path])
