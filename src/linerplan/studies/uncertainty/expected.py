"""The average of plans that sail the same services: expected money, loads and flows."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import fields, replace
from typing import Any

from linerplan.case.boxes import boxes_of
from linerplan.case.schema import Case
from linerplan.plan.margins import FIGURES, by_contract
from linerplan.plan.types import LaneMargin, Leg, Marginals, Plan, Rejected, ServicePlan, tidy
from linerplan.plan.unsailable import nearly_empty
from linerplan.studies.uncertainty.futures import Future

_FIXED = (
    "distance",
    "via",
    "latitude",
    "longitude",
    "speed",
    "depart_day",
    "arrive_day",
    "canal_hours",
    "utc_offset",
    "days",
    "capacity",
    "reefer_plugs",
    "deadweight",
    "full_in",
)


def in_scenario(plan: Plan, future: Future, case: Case, base: Case) -> Plan:
    """The plan of one future's `case`, ready to be averaged.

    Its ships and links have their own sizes again, so each leg now says whether it was full.
    """
    boxes = boxes_of(case)
    room_for_a_box = (boxes.slots.max() if boxes.whole else 1e-3) - 1e-6

    def marked(leg: Leg, capacity: float) -> Leg:
        is_full = capacity - leg.laden - leg.empty < room_for_a_box
        names = None if future.seed else (future.name,) * bool(is_full and future.probability)
        return replace(leg, full_chance=float(is_full), full_in=names)

    def own_size(service: ServicePlan) -> ServicePlan:
        if not (vessel := base.vessel(service.vessel)):
            return service
        return replace(
            service,
            capacity=vessel.capacity,
            reefer_plugs=vessel.reefer_plugs,
            deadweight=vessel.deadweight,
            legs=tuple(marked(leg, service.capacity or math.inf) for leg in service.legs),
        )

    services = tuple(map(own_size, plan.services))
    links = zip(plan.links or (), base.links, strict=True)
    return replace(
        plan,
        services=services,
        links=plan.links and tuple(replace(x, capacity=own.capacity) for x, own in links),
        rejected=tuple(replace(left, scenario=future.name) for left in plan.rejected),
        warnings=_rejudged(plan, services),
    )


def _rejudged(plan: Plan, services: Sequence[ServicePlan]) -> tuple[str, ...]:
    """The plan's warnings, with its ships judged nearly empty by other loads."""
    outdated = set(nearly_empty(plan.services))
    return (*(text for text in plan.warnings if text not in outdated), *nearly_empty(services))


def _mean(items: Sequence[Any], weights: Sequence[float]) -> Any:
    """Figures are averaged, within tuples and records too. Names and counts are alike in all."""
    first = items[0]
    if any(item is None for item in items):  # As a limit that only some scenarios set.
        return None
    if isinstance(first, float):
        return tidy(sum(weight * item for item, weight in zip(items, weights, strict=True)))
    if isinstance(first, tuple):
        return tuple(_mean(column, weights) for column in zip(*items, strict=True))
    if not hasattr(first, "__dataclass_fields__"):
        return first
    names = [field.name for field in fields(first) if field.name not in _FIXED]
    means = {name: _mean([getattr(item, name) for item in items], weights) for name in names}
    if isinstance(first, Leg) and first.full_in is not None:
        means["full_in"] = tuple(name for leg in items for name in leg.full_in)
    return replace(first, **means)


def _pooled(
    lists: Sequence[Sequence[Any]], weights: Sequence[float], key: Callable[[Any], Hashable]
) -> tuple[Any, ...]:
    """Flows with the same key, as one with their expected volume and mean rate."""
    sums: dict[Hashable, list[Any]] = {}
    for flows, weight in zip(lists, weights, strict=True):
        for flow in flows if weight else ():
            entry = sums.setdefault(key(flow), [flow, 0.0, 0.0])
            entry[1] += weight * flow.volume
            entry[2] += weight * flow.volume * (getattr(flow, "rate", None) or 0)
    return tuple(
        replace(
            flow,
            volume=round(volume, 9),
            **({"rate": round(revenue / volume, 9)} if revenue else {}),
        )
        for flow, volume, revenue in sorted(sums.values(), key=lambda entry: entry[0].lane or 0)
    )


def _rejected(plans: Sequence[Plan], weights: Sequence[float]) -> tuple[Rejected, ...]:
    """Each lane has the reason and the rate of the scenario in which it is hardest to carry."""
    by_lane = defaultdict[int, list[Rejected]](list)
    for plan, weight in zip(plans, weights, strict=True):
        for left in plan.rejected if weight else ():
            by_lane[left.lane].append(left)
    return tuple(
        replace(
            max(by_lane[mean.lane], key=lambda x: math.inf if x.rate_to_carry is None else x.rate_to_carry),
            volume=mean.volume,
            rate=mean.rate,
            revenue_lost=tidy(mean.volume * (mean.rate or 0)),
            rate_proven=all(x.rate_proven for x in by_lane[mean.lane]),
        )
        for mean in _pooled([plan.rejected for plan in plans], weights, lambda x: x.lane)
    )  # fmt: skip


def _lanes(plans: Sequence[Plan], weights: Sequence[float]) -> tuple[LaneMargin, ...]:
    """A lane counts as 0 in a scenario that does not list it."""
    by_lane = defaultdict[int, list[tuple[LaneMargin, float]]](list)
    for plan, weight in zip(plans, weights, strict=True):
        for lane in (plan.lanes or ()) if weight else ():
            by_lane[lane.lane].append((lane, weight))

    def mean(listed: list[tuple[LaneMargin, float]]) -> LaneMargin:
        figures: dict[str, Any] = {
            name: tidy(sum(weight * getattr(lane, name) for lane, weight in listed))
            for name in FIGURES
        }
        return replace(listed[0][0], **figures)

    return tuple(mean(by_lane[lane]) for lane in sorted(by_lane))


def _marginals(plans: Sequence[Plan]) -> Marginals | None:
    known = [plan.marginals for plan in plans if plan.marginals]
    estimated = dict.fromkeys(kind for marginals in known for kind in marginals.estimated)
    return replace(known[0], estimated=tuple(estimated)) if known else None


def expected_plan(plans: Sequence[Plan], chances: Sequence[float]) -> Plan:
    total = sum(chances)
    weights = [chance / total if total else 1 / len(plans) for chance in chances]
    mean = {
        name: _mean([getattr(plan, name) for plan in plans], weights)
        for name in ("revenue", "costs", "services", "ports", "links", "unshared")
    }
    lanes = _lanes(plans, weights)
    return replace(
        plans[0],
        profit=tidy(mean["revenue"] - mean["costs"].total),
        cargo=_pooled([plan.cargo for plan in plans], weights, lambda x: (x.lane, x.path)),
        empties=_pooled(
            [plan.empties for plan in plans], weights, lambda x: (x.carrier, x.box_type, x.path)
        ),
        rejected=_rejected(plans, weights),
        lanes=lanes,
        contracts=by_contract(lanes),
        marginals=_marginals(plans),
        warnings=_rejudged(plans[0], mean["services"]),
        **mean,
    )
