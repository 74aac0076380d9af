"""Which service of one plan is which of another, and how their calls differ."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import product

from linerplan.plan.types import ServicePlan, tidy
from linerplan.service.rotation import Rotation
from linerplan.studies.compare.types import CallChange, ServiceChange, ServiceSummary

_LEAST_LIKENESS = 0.4
"""Above the third that two shuttles from one hub have in common."""
_SAME_KNOTS, _SAME_MILES = 0.005, 0.5
Match = tuple[ServicePlan | None, ServicePlan | None]


def matched(before: Sequence[ServicePlan], after: Sequence[ServicePlan]) -> list[Match]:
    """By name, and the rest by likeness, the most alike first."""
    named = {service.service: j for j, service in enumerate(after)}
    partner = {i: named.pop(s.service) for i, s in enumerate(before) if s.service in named}
    likeness = {
        (i, j): _likeness(before[i], after[j])
        for i, j in product(range(len(before)), named.values())
        if i not in partner
    }
    for i, j in sorted(likeness, key=likeness.__getitem__, reverse=True):
        if likeness[i, j][0] >= _LEAST_LIKENESS and i not in partner and j not in partner.values():
            partner[i] = j
    return [
        *((s, after[partner[i]] if i in partner else None) for i, s in enumerate(before)),
        *((None, s) for j, s in enumerate(after) if j not in partner.values()),
    ]


def _likeness(a: ServicePlan, b: ServicePlan) -> tuple[float, int, bool, bool]:
    """The share of their ports that both call. Legs, vessel and ships break a tie."""
    ports_a, ports_b = set(a.rotation), set(b.rotation)
    legs_a, legs_b = ({(leg.origin, leg.destination) for leg in s.legs} for s in (a, b))
    shared = len(ports_a & ports_b) / max(1, len(ports_a | ports_b))
    return shared, len(legs_a & legs_b), a.vessel == b.vessel, a.ships == b.ships


def service_change(a: ServicePlan | None, b: ServicePlan | None) -> ServiceChange:
    if not a or not b:
        return ServiceChange(change="dropped" if a else "added", a=_sailing(a), b=_sailing(b))
    same = (
        (a.vessel, a.ships) == (b.vessel, b.ships)
        and abs((a.speed or 0) - (b.speed or 0)) < _SAME_KNOTS
        and abs(a.distance - b.distance) < _SAME_MILES
        and same_loop(a.rotation, b.rotation)
    )
    return ServiceChange(change="same" if same else "changed", a=_sailing(a), b=_sailing(b))


def _sailing(s: ServicePlan | None) -> ServiceSummary | None:
    if s is None:
        return None
    return ServiceSummary(
        service=s.service, vessel=s.vessel, ships=s.ships, speed=s.speed,
        distance=tidy(s.distance), rotation=s.rotation,
    )  # fmt: skip


def same_loop(a: Rotation, b: Rotation) -> bool:
    """A rotation may be written from any of its calls."""
    return a == b or any(a == b[i:] + b[:i] for i in range(len(b)))


def call_changes(a: ServicePlan | None, b: ServicePlan | None) -> Iterator[CallChange]:
    """The fewest changes. A port that leaves one place in the loop for another has moved."""
    old, new = a.rotation if a else (), b.rotation if b else ()
    name = next(service.service for service in (b, a) if service)
    kept = kept_calls(old, new)
    added = sorted(set(range(len(new))) - set(kept.values()))
    for i, port in enumerate(old):
        if i in kept:
            continue
        j = next((j for j in added if new[j] == port), None)
        if j is not None:
            added.remove(j)
        yield CallChange(
            service=name, port=port, change="dropped" if j is None else "moved",
            follows_a=old[i - 1], follows_b=None if j is None else new[j - 1],
        )  # fmt: skip
    for j in added:
        yield CallChange(
            service=name, port=new[j], change="added", follows_a=None, follows_b=new[j - 1]
        )


def kept_calls(old: Rotation, new: Rotation) -> dict[int, int]:
    """The most calls that keep their order, by their place in `old`, with their place in `new`."""
    return max((dict(_in_order(old, new, first)) for first in range(len(new))), key=len, default={})


def _in_order(old: Rotation, new: Rotation, first: int) -> list[tuple[int, int]]:
    """The most calls that keep their order when `new` is read from `first`, by their two places.

    This is the longest common subsequence, by Hunt and Szymanski's method.
    """
    steps: dict[str, list[int]] = {}
    for step in reversed(range(len(new))):
        steps.setdefault(new[(first + step) % len(new)], []).append(step)
    ends: list[int] = []
    chains: list[list[tuple[int, int]]] = [[]]
    for i, port in enumerate(old):
        for step in steps.get(port, ()):
            length = bisect_left(ends, step)
            if ends[length : length + 1] != [step]:
                ends[length : length + 1] = [step]
                chains[length + 1 : length + 2] = [
                    [*chains[length], (i, (first + step) % len(new))]
                ]
    return chains[-1]
