"""A group of carriers never earns less than its parts, however badly its own search goes."""

from dataclasses import replace

import linerplan
from linerplan.flow.evaluator import evaluate_sailings
from linerplan.studies import alliance

TRIO = {
    "ports": "port,lease_cost,storage_cost,empty_load_cost / A,50,10,5 / B,50,10,5",
    "demand": "origin,destination,carrier,volume,rate / B,A,West,7,100 / A,B,North,14,100 / A,B,South,4,100",
    "distances": "origin,destination,distance / A,B,100",
    "vessels": "vessel,capacity / V,10",
    "services": "service,carrier,rotation / N,North,A > B / S,South,B > A / W,West,A > B",
}


def test_a_pooled_plan_that_carries_nothing_gives_way_to_its_best_parts(make_case, monkeypatch):
    case, solve = make_case(**TRIO), alliance._solve
    fair = linerplan.alliance(case)
    worth = {group.carriers: group.profit for group in fair.groups}

    def spoiled(task):
        found = solve(task)
        if len(task.case.carriers) < 3:
            return found
        idle = replace(task.case, demand=tuple(replace(x, rate=0.0) for x in task.case.demand))
        poor = evaluate_sailings(idle, found.part.sailings, task.budget).plan(task.budget)
        return replace(found, plan=poor.with_bound(None))

    monkeypatch.setattr(alliance, "_solve", spoiled)
    result = linerplan.alliance(case)
    splits = [
        worth[name,] + worth[tuple(other for other in case.carriers if other != name)]
        for name in case.carriers
    ]
    assert result.alone < result.pooled == max(splits) <= fair.pooled
    assert sum(member.pooled for member in result.carriers) == result.pooled
    assert result.status == "feasible"
