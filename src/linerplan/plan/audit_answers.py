"""Check that a plan's margins, contributions and shares of fuel add up to its totals."""

from collections.abc import Iterable, Iterator

from linerplan.errors import AuditError, listing
from linerplan.plan.types import Plan

_ROUNDING = 1e-6  # Of each figure in a plan.


def _sums(plan: Plan) -> Iterator[tuple[str, Iterable[float], float]]:
    """What is added up, its parts, and the total that they must make."""
    lanes, rest, costs = plan.lanes, plan.unshared, plan.costs
    assert lanes is not None
    assert rest
    ships = [-service.cost for service in plan.services]
    yield "the lanes' margins", [*(x.margin for x in lanes), *ships, -rest.empties], plan.profit
    if plan.contracts:
        margins = (x.margin for x in plan.contracts)
        yield "the contracts' margins", [*margins, *ships, -rest.empties], plan.profit
    contributions = [service.contribution or 0 for service in plan.services]
    others = [rest.link_margin, -rest.empties, -costs.penalties]
    yield "the services' contributions", [*contributions, *others], plan.profit
    yield "the lanes' revenues", (x.revenue for x in lanes), plan.revenue
    yield "the lanes' lifts", (x.handling for x in lanes), costs.laden_handling
    for name in ("fuel_tonnes", "co2_tonnes"):
        total = sum(getattr(service, name) or 0 for service in plan.services)
        yield f"the lanes' {name}", (getattr(x, name) for x in (*lanes, rest)), total


def audit_answers(plan: Plan) -> Plan:
    faults = []
    for name, figures, total in _sums(plan):
        parts = list(figures)
        allowed = 1e-3 + _ROUNDING * len(parts) + 1e-9 * sum(map(abs, parts))
        if not abs(sum(parts) - total) <= allowed:
            faults.append(f"{name} make {sum(parts)}, not {total}")
    if faults:
        raise AuditError(f"The plan failed its audit and is withheld: {listing(faults)}.")
    return plan
