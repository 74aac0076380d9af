"""The audit can fail: each rule catches a plan, or a case, that was tampered with."""

from dataclasses import replace

import pytest

import linerplan
from linerplan.errors import AuditError
from linerplan.plan.audit import audit


@pytest.fixture(scope="module")
def plan(asia_europe_plan):
    return asia_europe_plan


def first(rows, **changes):
    return (replace(rows[0], **changes), *rows[1:])


@pytest.mark.parametrize(
    ("tamper", "fault"),
    [
        (lambda p: replace(p, profit=p.profit + 10), "profit is not revenue less costs"),
        (lambda p: replace(p, revenue=p.revenue + 10), "revenue is not the sum"),
        (lambda p: replace(p, empties=p.empties[1:]), "not the sum of its paths"),
        (lambda p: replace(p, rejected=p.rejected[1:]), "is not its volume"),
        (lambda p: replace(p, cargo=first(p.cargo, volume=0.5)), "moves 0.5 boxes"),
        (lambda p: replace(p, cargo=first(p.cargo, path=p.cargo[-1].path)), "is broken"),
        (lambda p: replace(p, services=first(p.services, ships=3)), "weekly departure"),
        (lambda p: replace(p, services=first(p.services, speed=40)), "speed range"),
        (
            lambda p: replace(p, ports=first(p.ports, boxes=first(p.ports[0].boxes, leased=7))),
            "do not balance",
        ),
    ],
)
def test_a_tampered_plan_is_withheld(asia_europe, plan, tamper, fault):
    with pytest.raises(AuditError, match=fault):
        audit(asia_europe, tamper(plan))


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"vessels.capacity": 100}, "over capacity"),
        ({"vessels.count": 2}, "than the fleet has"),
        ({"ports.draft": 5}, "too deep"),
        ({"closed_canals": "suez"}, "shortest open passage"),
        ({"demand.required": "yes"}, "required cargo"),
    ],
)
def test_a_plan_for_another_case_is_withheld(asia_europe, plan, change, fault):
    with pytest.raises(AuditError, match=fault):
        audit(linerplan.change(asia_europe, set=change), plan)
