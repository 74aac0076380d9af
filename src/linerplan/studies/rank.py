"""Rotations by profit: all of a small corridor, a random draw, or the true best of a large one."""

import math
import random
from collections.abc import Iterable, Sequence
from dataclasses import replace

from linerplan.budget import Budget
from linerplan.case.schema import Case, Service
from linerplan.errors import refuse
from linerplan.plan.types import PROVEN_GAP, relative_gap
from linerplan.search.corridor.ring import Ring, States
from linerplan.search.corridor.tabu_search import shortlist
from linerplan.search.enumeration import if_in_time, usable_rings
from linerplan.search.incumbent import Incumbent
from linerplan.search.one_corridor import open_programs
from linerplan.search.pace import before_timetabling
from linerplan.search.solve import MOST_ASSIGNMENTS, check_size, why_no_rotation
from linerplan.search.vessels import assignment_count, assignments
from linerplan.service.rotation import Corridor, Rotation
from linerplan.studies.results import Ranked, Ranking

_LISTED_PER_WANTED = 20  # Listing costs about a twentieth of one more exact search.
_EXACT = 1e-9


class _Ranks:
    """Each rotation tried, on the vessel that suits it best."""

    def __init__(self, case: Case, budget: Budget) -> None:
        self.incumbent = Incumbent(case, budget)
        self.rows: dict[Rotation, Ranked] = {}
        self.tried: set[Rotation] = set()
        self.are_proven = True
        """False once a rotation's best timetable is in doubt."""

    def add(self, ring: Ring, states: States, services: Sequence[Service] = ()) -> None:
        """`services` have those calls, and may remember a timetable."""
        rotation = ring.corridor.rotation(states)
        self.tried.add(rotation)
        evaluation = self.incumbent.offer(services or ring.with_calls(states))
        if evaluation and relative_gap(evaluation.profit, evaluation.bound) > PROVEN_GAP:
            self.are_proven = not self.incumbent.case.boxes_feel_the_clock
        if not evaluation or (
            rotation in self.rows and self.rows[rotation].profit >= evaluation.profit
        ):
            return
        revenue, costs = evaluation.money()
        self.rows[rotation] = Ranked(
            rank=0,
            rotation=rotation,
            slots=ring.corridor.slot_form(states),
            calls=len(rotation),
            profit=round(revenue - costs.total, 6),
            revenue=revenue,
            cost=round(costs.total, 6),
            vessel=ring.service.vessel,
            ships=evaluation.sailings[ring.at].ships,
        )
        self.incumbent.budget.report(self.incumbent.profit)

    def best(self, top: int | None) -> list[Ranked]:
        return sorted(self.rows.values(), key=lambda row: (-row.profit, row.calls, row.slots))[:top]

    def floor(self, top: int) -> float:
        """What a rotation must beat to be among the best."""
        return self.best(top)[-1].profit if len(self.rows) >= top else -math.inf


def rank_rotations(
    case: Case, top: int | None, budget: Budget, draws: int | None = None, seed: int = 0
) -> Ranking:
    services = case.planned_services
    corridors = [i for i, service in enumerate(services) if service.corridor]
    if len(corridors) != 1 or assignment_count(case, services) > MOST_ASSIGNMENTS:
        fault = f"rank needs exactly one corridor, and the case has {len(corridors)}"
        raise refuse(fault, "Give one service a corridor, and the others a rotation and a vessel.")
    if any(number is not None and number < 1 for number in (top, draws)):
        raise refuse("the number of rotations must be 1 or more")
    check_size(services)
    at, ranks = corridors[0], _Ranks(case, budget)
    rings = usable_rings(ranks.incumbent, assignments(case, services), at)
    count = sum(ring.corridor.count() for ring in rings)
    if draws:
        rng, corridor = random.Random(seed), Corridor.of(case, services[at])
        drawn = dict.fromkeys(corridor.draw(rng) for _ in range(draws))
        _list(
            ranks,
            ((ring, states) for states in drawn for ring in rings),
            len(drawn) * len(rings),
            budget,
        )
        proven = False
    elif (
        top is None or count <= _LISTED_PER_WANTED * top or not all(ring.provable for ring in rings)
    ):
        proven = _list(
            ranks,
            ((ring, states) for ring in rings for states in ring.corridor.every()),
            count,
            budget,
        )
    else:
        proven = _peel(ranks, rings, top, budget)
    if not ranks.rows and budget.spent():
        raise budget.no_plan()
    if not ranks.rows and (proven or not rings):
        raise why_no_rotation(case, services, at, budget)
    proven = proven and ranks.incumbent.refusals_are_proven
    return Ranking(
        case=case.name,
        status="optimal" if proven and ranks.are_proven else "feasible",
        currency=case.settings.currency,
        infeasible=len(ranks.tried) - len(ranks.rows),
        rotations=tuple(replace(row, rank=place) for place, row in enumerate(ranks.best(top), 1)),
    )


def _list(
    ranks: _Ranks, candidates: Iterable[tuple[Ring, States]], count: int, budget: Budget
) -> bool:
    done = 0
    for ring, states in if_in_time(candidates, count, budget, "Ask for the best few with --top"):
        ranks.add(ring, states)
        done += 1
    return done == count


def _peel(ranks: _Ranks, rings: list[Ring], top: int, budget: Budget) -> bool:
    """Solve, rule the winner out, and solve again, until nothing that is left can make the list."""
    incumbent, listed = ranks.incumbent, list[tuple[Ring, States]]()
    if incumbent.suits_tabu_search(rings[0]):
        likely = budget.share(0.5)
        for done, ring in enumerate(rings):
            for likely_one in shortlist(ring, top, likely.share(0.8 / (len(rings) - done))):
                ranks.add(ring, likely_one.states, likely_one.services)
                listed.append((ring, likely_one.states))
    programs = open_programs(incumbent, rings)
    for program in programs:
        for ring, states in listed:
            if ring is program.ring:
                program.exclude(states)
    while programs and not budget.spent():
        program, floor = max(programs, key=lambda program: program.bound), ranks.floor(top)
        if program.bound <= floor + 1e-4:
            return True
        searching = before_timetabling(incumbent.case, budget)
        found = program.next_best(
            searching, _EXACT, floor, lambda *_: budget.report(incumbent.profit)
        )
        if found:
            ranks.add(program.ring, found.states, found.services)
            program.exclude(found.states)
        # The rest are ruled out only to within the program's gap.
        elif program.bound <= floor or relative_gap(floor, program.bound) <= PROVEN_GAP:
            programs.remove(program)
        else:
            return False
    return not programs
