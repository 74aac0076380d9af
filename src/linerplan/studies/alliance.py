"""Carriers alone and in every group, and a split of what they gain together."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from linerplan.arrays import Floats
from linerplan.budget import Budget
from linerplan.case.boxes import boxes_of
from linerplan.case.schema import Case, Service
from linerplan.errors import InfeasibleError, refuse
from linerplan.flow.evaluator import Evaluation
from linerplan.plan.audit import slots_on_legs
from linerplan.plan.pricing import Moves, price
from linerplan.plan.types import Plan, tidy
from linerplan.search.incumbent import Incumbent
from linerplan.search.solve import search
from linerplan.studies.parts import Part, fit_together, side_by_side
from linerplan.studies.results import Alliance, Group, Member, Payment, SlotUse
from linerplan.studies.sharing import least_core, membership, settle, shapley
from linerplan.workers.pool import Workers

MOST_CARRIERS = 8
_NOTICEABLE = 0.5  # Of money: less is rounding, and no reason to leave.


@dataclass(frozen=True)
class _GroupTask:
    case: Case
    start: tuple[Service, ...]
    budget: Budget
    rounds_left: int
    is_shown: bool


@dataclass(frozen=True)
class _Solved:
    plan: Plan
    part: Part
    books: dict[str, float]

    @classmethod
    def of(
        cls, best: Evaluation, bound: float | None, budget: Budget, *, is_shown: bool
    ) -> "_Solved":
        """Only the plan of all the carriers is shown, so only it needs exact marginal figures."""
        case, plan = best.paths.case, best.plan(budget, exact_values=is_shown).with_bound(bound)
        books = {name: _books(best, name) for name in case.carriers}
        return cls(plan, Part(case, best.sailings, best.stowage, plan.profit), books)


def study_alliance(case: Case, workers: Workers) -> Alliance:
    names = case.carriers
    if not 2 <= len(names) <= MOST_CARRIERS:
        remedy = (
            "Merge the smallest: an exact split plans every group of them."
            if names[1:]
            else "Fill in the carrier columns."
        )
        raise refuse(
            f"alliance takes 2 to {MOST_CARRIERS} carriers, and the case has {len(names)}", remedy
        )
    members = [
        tuple(name for name, bit in zip(names, row, strict=True) if bit)
        for row in membership(len(names))
    ]
    solved = _solve_groups(case, members, workers)
    worth = np.array([0.0, *(solved[group].plan.profit for group in members[1:])])
    together = solved[names]
    books = np.array([together.books[name] for name in names])
    fair = shapley(worth, len(names))
    short = worth - membership(len(names)) @ fair
    stable = bool(short.max() < _NOTICEABLE)
    core, least = (None, None) if stable else least_core(worth, len(names), fair)
    splits = {"shapley": fair} | ({} if core is None else {"least_core": core})
    alone = sum(solved[name,].plan.profit for name in names)
    groups = [
        Group(carriers=members[i], profit=float(worth[i]), shortfall=tidy(short[i]))
        for i in range(1, len(members) - 1)
    ]
    return Alliance(
        case=case.name,
        status="optimal"
        if all(s.plan.status == "optimal" for s in solved.values())
        else "feasible",
        currency=case.settings.currency,
        shared=case.settings.share,
        alone=tidy(alone),
        pooled=together.plan.profit,
        gain=tidy(together.plan.profit - alone),
        stable=stable,
        least_core_shortfall=None if least is None else tidy(least),
        carriers=tuple(
            _member(
                name,
                solved[name,].plan.profit,
                books[i],
                fair[i],
                None if core is None else core[i],
                together.plan,
            )
            for i, name in enumerate(names)
        ),
        payments=tuple(
            Payment(split=split, payer=names[payer], payee=names[payee], amount=tidy(amount))
            for split, shares in splits.items()
            for payer, payee, amount in settle(shares - books)
        ),
        slots=tuple(_slot_uses(case, together.plan)),
        groups=tuple(sorted(groups, key=lambda group: -group.shortfall)),
        plan=together.plan,
    )


def _solve_groups(
    case: Case, groups: Sequence[tuple[str, ...]], workers: Workers
) -> dict[tuple[str, ...], _Solved]:
    """Each group starts from what its members do alone, so that pooling never loses."""
    solved: dict[tuple[str, ...], _Solved] = {}
    waiting = len(groups) - 1
    for stage in ([g for g in groups if len(g) == 1], [g for g in groups[::-1] if len(g) > 1]):
        tasks = [
            _GroupTask(
                _case_of(case, group, solved),
                _start(case, group, solved),
                workers.budget.alone(),
                math.ceil((waiting - i) / workers.count),
                group == groups[-1],
            )
            for i, group in enumerate(stage)
        ]
        answers = workers.map(_solve, tasks, lambda: workers.budget.report(None))
        # A split needs every group. One that Ctrl-C skipped keeps its members' own rotations.
        solved |= {
            group: answer or _solve(task)
            for group, task, answer in zip(stage, tasks, answers, strict=True)
        }
        waiting -= len(stage)
        used = _ships_alone(case.carriers, solved)
        for vessel in case.vessels:
            if vessel.count is not None and used[vessel.vessel] > vessel.count:
                fault = f"alone, the carriers sail {used[vessel.vessel]} {vessel.vessel} ships, of {vessel.count}"
                raise refuse(
                    fault,
                    "Give each carrier its own vessel class, or fix the ships of each service.",
                )
    for group in sorted(groups[1:], key=len):
        solved[group] = _no_less_than_its_parts(group, solved, workers.budget)
    return solved


def _no_less_than_its_parts(
    group: tuple[str, ...], solved: dict[tuple[str, ...], _Solved], budget: Budget
) -> _Solved:
    """A search that is cut short, or rounding, may leave a group below two parts of it kept apart."""
    own = solved[group]
    splits = [
        [solved[some].part, solved[tuple(name for name in group if name not in some)].part]
        for size in range(1, len(group) // 2 + 1)
        for some in combinations(group, size)
    ]
    for parts in sorted(splits, key=lambda parts: -sum(part.profit for part in parts)):
        if sum(part.profit for part in parts) <= own.plan.profit + 1e-6:
            break
        if fit_together(own.part.case, parts):
            apart = side_by_side(own.part.case, parts, budget)
            is_everyone = group == max(solved, key=len)
            return _Solved.of(apart, own.plan.bound, budget, is_shown=is_everyone)
    return own


def _ships_alone(
    carriers: Sequence[str], solved: dict[tuple[str, ...], _Solved]
) -> Counter[str | None]:
    used = Counter[str | None]()
    for name in carriers if solved else ():
        for service in solved[name,].plan.services:
            used[service.vessel] += service.ships or 0
    return used


def _case_of(case: Case, group: tuple[str, ...], solved: dict[tuple[str, ...], _Solved]) -> Case:
    """The group's cargo, services and empties, and the ships that outsiders do not need."""
    taken = _ships_alone([name for name in case.carriers if name not in group], solved)
    return replace(
        case,
        demand=tuple(lane for lane in case.demand if lane.carrier in group),
        services=tuple(service for service in case.services if service.carrier in group),
        port_boxes=tuple(row for row in case.port_boxes if row.carrier in (None, *group)),
        vessels=tuple(
            replace(v, count=v.count and v.count - taken[v.vessel]) for v in case.vessels
        ),
        settings=replace(case.settings, empty_balance=case.empty_balance),
        sails=False,
    )


def _start(
    case: Case, group: tuple[str, ...], solved: dict[tuple[str, ...], _Solved]
) -> tuple[Service, ...]:
    if len(group) == 1:
        return ()
    sailings = [sailing for name in group for sailing in solved[name,].part.sailings]
    own = {sailing.voyage.service.service: sailing.remembered for sailing in sailings}
    return tuple(own[service.service] for service in case.services if service.service in own)


def _solve(task: _GroupTask) -> _Solved:
    case, budget = task.case, task.budget.share(1 / task.rounds_left)
    incumbent = Incumbent(case, budget)
    try:
        if task.start:
            incumbent.offer(task.start)
        bound = search(incumbent, case.services)
    except InfeasibleError as error:
        raise error.led_by(f"For {' and '.join(case.carriers)} alone:") from None
    best = incumbent.best
    assert isinstance(best, Evaluation)
    return _Solved.of(best, bound, budget, is_shown=task.is_shown)


def _books(evaluation: Evaluation, carrier: str) -> float:
    """A carrier earns its cargo's revenue, and pays for its own boxes and its own ships."""
    paths = evaluation.paths
    boxes, stowage = boxes_of(paths.case), evaluation.stowage
    mine = np.array([pool.carrier == carrier for pool in boxes.pools], float)

    def own(moves: Moves) -> Moves:
        return replace(moves, volume=moves.volume * mine[moves.pool])

    def at_ports(amounts: Floats) -> Floats:
        return np.where(mine[:, None] > 0, amounts, 0)

    stowage = replace(
        stowage,
        cargo=own(stowage.cargo),
        empties=own(stowage.empties),
        leased=at_ports(stowage.leased),
        stored=at_ports(stowage.stored),
    )
    sailings = [
        sailing for sailing in evaluation.sailings if sailing.voyage.service.carrier == carrier
    ]
    revenue, costs = price(paths.case, sailings, paths.network, stowage, paths.rates)
    others_penalties = float(boxes.penalty * boxes.volume @ (1 - mine[boxes.pool]))
    return revenue - costs.total + others_penalties


def _member(
    name: str, alone: float, pooled: float, fair: float, core: float | None, plan: Plan
) -> Member:
    handed = [
        x or 0
        for port in plan.ports
        for b in port.boxes
        if b.carrier == name
        for x in (b.passed_on, b.provided)
    ]
    return Member(
        carrier=name,
        alone=alone,
        pooled=tidy(pooled),
        shapley=tidy(fair),
        payment=tidy(fair - pooled),
        least_core=None if core is None else tidy(core),
        least_core_payment=None if core is None else tidy(core - pooled),
        empties_given=tidy(sum(x for x in handed if x > 0)),
        empties_taken=tidy(-sum(x for x in handed if x < 0)),
    )


def _slot_uses(case: Case, plan: Plan) -> Iterator[SlotUse]:
    for user in case.carriers:
        cargo, empties = (
            [flow for flow in flows if flow.carrier == user] for flows in (plan.cargo, plan.empties)
        )
        loads = slots_on_legs(case, plan, [*cargo, *empties])
        for service in plan.services:
            load = loads[service.service]
            if service.carrier != user and max(load) > 1e-6:
                laden, empty = (
                    sum(
                        flow.volume
                        for flow in flows
                        if any(ride.service == service.service for ride in flow.path)
                    )
                    for flows in (cargo, empties)
                )
                yield SlotUse(
                    service=service.service,
                    owner=service.carrier or "",
                    user=user,
                    laden=tidy(laden),
                    empty=tidy(empty),
                    peak_slots=tidy(max(load)),
                    slot_miles=tidy(
                        sum(
                            slots * leg.distance
                            for slots, leg in zip(load, service.legs, strict=True)
                        )
                    ),
                )
