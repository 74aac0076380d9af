"""The best plan at each value of some targets, and where the best rotation changes."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

from linerplan.budget import Budget
from linerplan.case.calls import dropped_windows
from linerplan.case.changes import with_changes, with_doubts
from linerplan.case.checks.effects import idle_targets, recorded_targets
from linerplan.case.columns import as_text
from linerplan.case.schema import Case
from linerplan.case.targets import Value, parse_target
from linerplan.errors import InfeasibleError, NoPlanYetError, refuse
from linerplan.plan.types import Plan, tidy
from linerplan.sea.figure_doubts import figure_doubts
from linerplan.search.pace import before_finishing, first_plan_seconds
from linerplan.search.solve import solve_services
from linerplan.service.rotation import Corridor, rotation_text
from linerplan.studies.rank import rank_rotations
from linerplan.studies.results import Point, Sweep
from linerplan.workers.pool import Workers

MOST_POINTS = 2_000
SECONDS_A_POINT = 60
_LEAST_FIRST_PLANS = 2
"""A point gets the time for so many hurried plans. Fewer points then have a plan, but a fair one."""


@dataclass(frozen=True)
class _PointTask:
    case: Case
    values: dict[str, Value]
    budget: Budget
    rounds_left: int
    """How many tasks, this one included, its worker still has to share the time between."""
    rank_all: bool


def sweep_case(
    case: Case, vary: Mapping[str, Sequence[Value]], workers: Workers, *, rank_all: bool
) -> Sweep:
    axes = {target: _axis(target, values) for target, values in vary.items()}
    size = math.prod(map(len, axes.values()))
    if not axes or not 0 < size <= MOST_POINTS:
        raise refuse(
            f"the sweep has {size * bool(axes):,} points",
            f"Vary targets over 1 to {MOST_POINTS:,} in all.",
        )
    grid = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    # Points that end together take turns at finishing their plans, which is done in Python.
    budget, count = before_finishing(case, workers.budget), workers.count
    tasks = [
        _PointTask(
            _case_at(case, values), values, budget.alone(), math.ceil((size - i) / count), rank_all
        )
        for i, values in enumerate(grid)
    ]
    idle = _idle_throughout(case, tasks)
    points = _solve_points(tasks, workers)
    if not any(point.plan for point in points):
        if all(point.status == "infeasible" for point in points):
            raise InfeasibleError(f"No value has a plan. At the first: {points[0].reason}")
        raise budget.no_plan()
    for i in range(1, size):
        before = points[i - _step_back(i, [len(axis) for axis in axes.values()])]
        points[i] = _compared(points[i], before, tasks[i].case, budget)
    points = [_recorded(point, task.case) for point, task in zip(points, tasks, strict=True)]
    return Sweep(
        case=case.name,
        currency=case.settings.currency,
        targets=tuple(axes),
        chooses_calls=any(s.corridor for task in tasks for s in task.case.planned_services),
        points=tuple(points),
        changes=case.changes,
        warnings=(*_overwritten(case, axes), *idle, *_warnings(points), *_out_of_time(points)),
    )


def _recorded(point: Point, case: Case) -> Point:
    if not point.plan:
        return point
    warnings = (*case.doubts, *point.plan.warnings)
    return replace(point, plan=replace(point.plan, changes=case.changes, warnings=warnings))


def _overwritten(case: Case, axes: Mapping[str, Sequence[Value]]) -> Iterator[str]:
    """The changes whose cells the sweep sets anew at every point."""
    for text, record in recorded_targets(case):
        changed = parse_target(text)
        for name, values in axes.items():
            varied = parse_target(name)
            if (
                (varied.table, varied.column) == (changed.table, changed.column)
                and varied.selector in (None, changed.selector)
                and not any(_is_factor(name, value) for value in values)
            ):
                yield f"{record} has no effect: varying {name} sets the same cells."


def _idle_throughout(case: Case, tasks: Sequence[_PointTask]) -> list[str]:
    """The doubts about changes and varied targets that hold at every point."""
    labels = [*recorded_targets(case), *((text, f"varying {text}") for text in tasks[0].values)]
    idle = [str(problem) for problem in idle_targets(tasks[0].case, labels)]
    for task in tasks[1:]:
        if idle:
            here = set(map(str, idle_targets(task.case, labels)))
            idle = [doubt for doubt in idle if doubt in here]
    return idle


def _warnings(points: Sequence[Point]) -> Iterator[str]:
    """Each kind of warning once, with the first point that has it unless all have it alike."""
    plans = [(point, point.plan.warnings) for point in points if point.plan]
    common = set.intersection(*(set(warnings) for _, warnings in plans))
    said = set[str]()
    for point, warnings in plans:
        at = ", ".join(
            f"{text}={as_text('' if x is None else x)}" for text, x in point.values.items()
        )
        kinds = {w: re.sub(r"\d[\d,.]*", "", w) for w in warnings}
        yield from (w if w in common else f"At {at}: {w}" for w in kinds if kinds[w] not in said)
        said.update(kinds.values())


def _out_of_time(points: Sequence[Point]) -> Iterator[str]:
    stopped = sum(point.status == "stopped" for point in points)
    hurried = sum(point.cut_short for point in points) - stopped
    counts = (stopped, "stopped with no plan"), (hurried, "cut short with the best plan so far")
    if parts := [f"{count:,} {what}" for count, what in counts if count]:
        yield f"The time ran out. Of {len(points):,} points: {', and '.join(parts)}. Allow more time."


def _axis(text: str, values: Sequence[Value]) -> list[Value]:
    if isinstance(values, str):
        raise refuse(f"the values of {text} are one text", "Give a list of values.")
    numeric = parse_target(text).column.numeric

    def read(value: Value) -> Value:
        value = value.strip() if isinstance(value, str) else value
        try:
            return float(value) if numeric and value is not None else value
        except ValueError:
            return value

    return [read(value) for value in values]


def _is_factor(target: str, value: Value) -> bool:
    """A number written as `x1.1` scales the target instead of setting it."""
    return str(value).startswith(("x", "×", "*")) and parse_target(target).column.numeric


def _case_at(case: Case, values: Mapping[str, Value]) -> Case:
    factors = {text: str(value)[1:] for text, value in values.items() if _is_factor(text, value)}
    settings = {target: value for target, value in values.items() if target not in factors}
    changed = with_changes(case, settings, factors, figure_doubts)[0]
    return with_doubts(changed, dropped_windows(changed))


def _step_back(index: int, sizes: Sequence[int]) -> int:
    """How far back in the grid the point lies that differs from this by one step of one target."""
    step = 1
    for size in reversed(sizes):
        if index // step % size:
            break
        step *= size
    return step


def _solve_points(tasks: Sequence[_PointTask], workers: Workers) -> list[Point]:
    """As many as there is time for. One plan is made however little time there is."""
    budget = workers.budget
    answers = workers.map(_solve_if_in_time, tasks, lambda: budget.report(None))
    has_plan = any(point and point.plan for point in answers)
    for i, task in enumerate(tasks):
        if not (has_plan or answers[i] or budget.interrupt.is_set()):
            answers[i] = point = _solve_point(task)
            has_plan = point.plan is not None
    return [point or _stopped(task) for point, task in zip(answers, tasks, strict=True)]


def _stopped(task: _PointTask) -> Point:
    return Point(values=task.values, status="stopped", cut_short=True)


def _solve_if_in_time(task: _PointTask) -> Point | None:
    return _solve_point(task) if task.budget.allows(first_plan_seconds(task.case)) else None


def _solve_point(task: _PointTask) -> Point:
    case, left = task.case, task.budget.left()
    seconds = SECONDS_A_POINT if math.isinf(left) else left / task.rounds_left
    budget = task.budget.at_most(max(seconds, _LEAST_FIRST_PLANS * first_plan_seconds(case)))
    budget = budget.afresh()
    try:
        plan = solve_services(case, case.planned_services, budget)
    except InfeasibleError as error:
        return Point(values=task.values, status="infeasible", reason=str(error))
    except NoPlanYetError:
        return _stopped(task)
    point, is_proven = _point(task.values, plan), plan.status == "optimal"
    if task.rank_all:
        try:
            ranking = rank_rotations(case, None, budget)
        except NoPlanYetError:
            return replace(point, cut_short=True)
        point = replace(point, rotations=ranking.rotations)
        is_proven = is_proven and ranking.status == "optimal"
    return replace(point, cut_short=not is_proven and budget.ran_out.is_set())


def _point(values: dict[str, Value], plan: Plan) -> Point:
    alone = len(plan.services) == 1
    return Point(
        values=values,
        status=plan.status,
        profit=plan.profit,
        bound=plan.bound,
        revenue=plan.revenue,
        cost=round(plan.costs.total, 6),
        calls=sum(len(service.rotation) for service in plan.services),
        speed=_mean_speed(plan),
        rotation=plan.services[0].rotation if alone else None,
        decision="; ".join(
            ("" if alone else f"{s.service}: ") + rotation_text(s.rotation) for s in plan.services
        ),
        plan=plan,
    )


def _mean_speed(plan: Plan) -> float | None:
    timed = [(service.distance, service.speed) for service in plan.services if service.speed]
    sea_hours = sum(miles / speed for miles, speed in timed)
    return tidy(sum(miles for miles, _ in timed) / sea_hours) if sea_hours else None


def _compared(point: Point, before: Point, case: Case, budget: Budget) -> Point:
    """Mark a change of rotation, unless the earlier rotation ties here: then keep that one."""
    if not point.plan or not before.plan or point.decision == before.decision:
        return point
    services = []
    for service, earlier in zip(case.planned_services, before.plan.services, strict=True):
        corridor = Corridor.of(case, service) if service.corridor else None
        if not budget.allows(first_plan_seconds(case)) or not (
            corridor.allows(earlier.rotation) if corridor else service.rotation == earlier.rotation
        ):
            return replace(point, changed=True)
        services.append(replace(service, corridor=(), rotation=earlier.rotation))
    try:
        held = solve_services(case, services, budget.quiet().at_most(SECONDS_A_POINT))
    except (InfeasibleError, NoPlanYetError):
        return replace(point, changed=True)
    if held.profit < point.plan.profit - 1e-3:
        return replace(point, changed=True)
    kept = _point(point.values, held.with_bound(point.bound))
    return replace(kept, rotations=point.rotations, cut_short=point.cut_short)
