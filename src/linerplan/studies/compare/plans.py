"""The comparison of two plans. It needs neither of their cases, and solves nothing."""

from collections.abc import Iterator

from linerplan.errors import refuse
from linerplan.plan.types import Plan, tidy
from linerplan.studies.compare import boxes
from linerplan.studies.compare.boxes import pair
from linerplan.studies.compare.services import call_changes, matched, service_change
from linerplan.studies.compare.types import Comparison, Side

_ROUNDING = 0.01
"""The most by which a plan's lines may miss its profit."""


def compare_plans(a: Plan, b: Plan, names: tuple[str, str] | None = None) -> Comparison:
    check_measures((a.currency, a.unit), (b.currency, b.unit))
    name_a, name_b = names or (a.case, b.case)
    money_a, money_b = _money(a, name_a), _money(b, name_b)
    totals_a, totals_b = _totals(a), _totals(b)
    services, cargo = matched(a.services, b.services), tuple(boxes.lane_changes(a, b))
    return Comparison(
        a=_side(a, name_a),
        b=_side(b, name_b),
        currency=a.currency,
        unit=a.unit,
        gain=tidy(b.profit - a.profit),
        within_gaps=_within_gaps(a, b),
        lines={line: pair(money_a[line], money_b[line]) for line in money_a},
        totals={x: pair(totals_a[x], totals_b[x]) for x in totals_a if x in totals_b},
        cargo_won=tidy(sum(max(0, lane.volume.change) for lane in cargo)),
        cargo_lost=tidy(sum(max(0, -lane.volume.change) for lane in cargo)),
        services=tuple(service_change(*match) for match in services),
        calls=tuple(change for match in services for change in call_changes(*match)),
        cargo=cargo,
        empties=tuple(boxes.empty_changes(a, b)),
        ports=tuple(boxes.port_changes(a, b)),
        links=tuple(boxes.link_changes(a, b)),
        changes=tuple(change for change in b.changes if change not in a.changes),
        warnings=tuple(_warnings(a, b)),
    )


def check_measures(a: tuple[str, str], b: tuple[str, str]) -> None:
    """Each side is its currency and its unit."""
    for setting, old, new in zip(("currency", "unit"), a, b, strict=True):
        if old.casefold() != new.casefold():
            raise refuse(
                f"the {setting} of A is {old} and that of B is {new}, so they cannot be compared",
                f"Convert the figures of one case to the other's {setting}, and plan it again.",
            )


def _side(plan: Plan, name: str) -> Side:
    return Side(
        name=name, status=plan.status, profit=plan.profit, bound=plan.bound, changes=plan.changes, plan=plan
    )  # fmt: skip


def _money(plan: Plan, name: str) -> dict[str, float]:
    lines = {"revenue": plan.revenue} | {line: -cost for line, cost in plan.costs.lines().items()}
    if not abs(sum(lines.values()) - plan.profit) <= _ROUNDING:
        raise refuse(
            f"the revenue and costs of {name} do not add up to its profit",
            "Give the plan as it was saved, or price it again with evaluate --services.",
        )
    return lines


def _within_gaps(a: Plan, b: Plan) -> bool | None:
    """A longer search can only raise a profit, so the poorer plan's gap alone can turn the order."""
    poorer, richer = sorted((a, b), key=lambda plan: plan.profit)
    if poorer.profit == richer.profit:
        return True
    return None if poorer.bound is None else poorer.bound >= richer.profit


def _totals(plan: Plan) -> dict[str, float]:
    totals = {
        "services": len(plan.services),
        "calls": sum(len(service.rotation) for service in plan.services),
        "ships": sum(service.ships or 0 for service in plan.services),
        "miles": sum(service.distance for service in plan.services),
        "cargo_carried": sum(flow.volume for flow in plan.cargo),
        "cargo_left_behind": sum(lane.volume for lane in plan.rejected),
        "transshipped": sum(p.transshipped_laden + p.transshipped_empty for p in plan.ports),
        "empties_moved": sum(flow.volume for flow in plan.empties),
        "empties_leased": sum(port.leased for port in plan.ports),
        "empties_stored": sum(port.stored for port in plan.ports),
    }
    # A plan saved without its tonnes did not burn none.
    if all(service.fuel_tonnes is not None for service in plan.services):
        totals["fuel_tonnes"] = sum(service.fuel_tonnes or 0 for service in plan.services)
        totals["co2_tonnes"] = sum(service.co2_tonnes or 0 for service in plan.services)
    return totals


def _warnings(a: Plan, b: Plan) -> Iterator[str]:
    yield from (text if text in b.warnings else f"A: {text}" for text in a.warnings)
    yield from (f"B: {text}" for text in b.warnings if text not in a.warnings)
    if not {port.port for port in a.ports} & {port.port for port in b.ports}:
        yield "the plans have no port id in common, so no call or lane is matched."
    if bool(a.scenarios) != bool(b.scenarios):
        yield f"only {'A' if a.scenarios else 'B'} has scenarios, and its figures are their averages."
