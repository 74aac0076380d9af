"""The average of plans that sail the same services: expected money, loads and flows."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import fields, replace
from typing import Any

from linerplan.plan.types import Plan, tidy

_FIXED = (
    "distance",
    "latitude",
    "longitude",
    "speed",
    "depart_day",
    "arrive_day",
    "canal_hours",
    "utc_offset",
    "days",
)


def _mean(items: Sequence[Any], weights: Sequence[float]) -> Any:
    """Figures are averaged, within tuples and records too. Names and counts are alike in all."""
    first = items[0]
    if isinstance(first, float):
        return tidy(sum(weight * item for item, weight in zip(items, weights, strict=True)))
    if isinstance(first, tuple):
        return tuple(_mean(column, weights) for column in zip(*items, strict=True))
    if not hasattr(first, "__dataclass_fields__"):
        return first
    names = [field.name for field in fields(first) if field.name not in _FIXED]
    return replace(
        first, **{name: _mean([getattr(item, name) for item in items], weights) for name in names}
    )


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


def expected_plan(plans: Sequence[Plan], chances: Sequence[float]) -> Plan:
    total = sum(chances)
    weights = [chance / total if total else 1 / len(plans) for chance in chances]
    mean = {
        name: _mean([getattr(plan, name) for plan in plans], weights)
        for name in ("revenue", "costs", "services", "ports", "links")
    }
    return replace(
        plans[0],
        profit=tidy(mean["revenue"] - mean["costs"].total),
        cargo=_pooled([plan.cargo for plan in plans], weights, lambda x: (x.lane, x.path)),
        empties=_pooled(
            [plan.empties for plan in plans], weights, lambda x: (x.carrier, x.box_type, x.path)
        ),
        rejected=_pooled([plan.rejected for plan in plans], weights, lambda x: x.lane),
        **mean,
    )
