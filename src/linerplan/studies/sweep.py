"""The best plan at each value of some targets, and where the best rotation changes."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

from linerplan.budget import Budget
from linerplan.case.schema import Case
from linerplan.case.targets import Value, apply_changes, parse_target
from linerplan.errors import InfeasibleError, NoPlanYetError, refuse
from linerplan.plan.types import Plan
from linerplan.search.solve import solve_services
from linerplan.search.workers import Workers
from linerplan.service.rotation import Corridor, rotation_text
from linerplan.studies.rank import rank_rotations
from linerplan.studies.results import Point, Sweep

MOST_POINTS = 2_000
SECONDS_A_POINT = 60


@dataclass(frozen=True)
class _Task:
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
    budget, count = workers.budget, workers.count
    tasks = [
        _Task(
            _case_at(case, values), values, budget.alone(), math.ceil((size - i) / count), rank_all
        )
        for i, values in enumerate(grid)
    ]
    answers = workers.map(_solve_point, tasks, lambda: budget.report(None))
    points = [
        point or Point(values=task.values, status="stopped")
        for point, task in zip(answers, tasks, strict=True)
    ]
    if not any(point.plan for point in points):
        if all(point.status == "infeasible" for point in points):
            raise InfeasibleError(f"No value has a plan. At the first: {points[0].reason}")
        raise budget.no_plan()
    for i in range(1, size):
        before = points[i - _step_back(i, [len(axis) for axis in axes.values()])]
        points[i] = _compared(points[i], before, tasks[i].case, budget)
    first = next(point.plan for point in points if point.plan)
    return Sweep(
        case=case.name,
        currency=case.settings.currency,
        targets=tuple(axes),
        points=tuple(points),
        warnings=first.warnings,
    )


def _axis(text: str, values: Sequence[Value]) -> list[Value]:
    if isinstance(values, str):
        raise refuse(f"the values of {text} are one text", "Give a list of values.")
    numeric = parse_target(text).column.numeric

    def tidy(value: Value) -> Value:
        value = value.strip() if isinstance(value, str) else value
        try:
            return float(value) if numeric and value is not None else value
        except ValueError:
            return value

    return [tidy(value) for value in values]


def _case_at(case: Case, values: Mapping[str, Value]) -> Case:
    """A number written as `x1.1` scales the target instead of setting it."""
    factors = {
        target: value[1:]
        for target, value in values.items()
        if isinstance(value, str)
        and re.match(r"[x×*]", value)
        and parse_target(target).column.numeric
    }
    return apply_changes(
        case, [item for item in values.items() if item[0] not in factors], factors.items()
    )


def _step_back(index: int, sizes: Sequence[int]) -> int:
    """How far back in the grid the point lies that differs from this by one step of one target."""
    step = 1
    for size in reversed(sizes):
        if index // step % size:
            break
        step *= size
    return step


def _solve_point(task: _Task) -> Point:
    budget = task.budget.share(1 / task.rounds_left)
    if math.isinf(budget.deadline):
        budget = budget.at_most(SECONDS_A_POINT)
    try:
        point = _point(task.values, solve_services(task.case, task.case.planned_services, budget))
        return (
            replace(point, rotations=rank_rotations(task.case, None, budget).rotations)
            if task.rank_all
            else point
        )
    except InfeasibleError as error:
        return Point(values=task.values, status="infeasible", reason=str(error))
    except NoPlanYetError:
        return Point(values=task.values, status="stopped")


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
        rotation=plan.services[0].rotation if alone else None,
        decision="; ".join(
            ("" if alone else f"{s.service}: ") + rotation_text(s.rotation) for s in plan.services
        ),
        plan=plan,
    )


def _compared(point: Point, before: Point, case: Case, budget: Budget) -> Point:
    """Mark a change of rotation, unless the earlier rotation ties here: then keep that one."""
    if not point.plan or not before.plan or point.decision == before.decision:
        return point
    services = []
    for service, earlier in zip(case.planned_services, before.plan.services, strict=True):
        corridor = Corridor.of(case, service) if service.corridor else None
        if budget.spent() or not (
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
    return replace(_point(point.values, held.with_bound(point.bound)), rotations=point.rotations)
