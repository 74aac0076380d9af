"""Warnings of a plan that is best by the model, but that no line would sail."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from linerplan.case.calls import listed_calls
from linerplan.case.schema import FASTEST_KNOTS, Case, Service
from linerplan.errors import listing
from linerplan.plan.types import Leg, ServicePlan
from linerplan.service.sailing import Sailing
from linerplan.service.timetable import STAYS

_SLOWEST_KNOTS = 10
_SHORT_MILES = 200  # Pilotage and the wait for a berth make any shorter leg look slow.
_LONG_STAY_DAYS = 4
_LEAST_USE = 0.2


def unlikely_speeds(case: Case, services: Sequence[ServicePlan]) -> Iterator[str]:
    tops = {s.service: max(leg.speed or 0 for leg in s.legs) for s in services}
    if speeds := listing(
        f"{name} at {top:.0f}" for name, top in tops.items() if top > FASTEST_KNOTS
    ):
        yield (
            f"No container ship sails above {FASTEST_KNOTS} knots, and this plan has {speeds}. "
            "Give each vessel its max_speed."
        )
    crawling = [(s, knots) for s in services if (knots := _slowest(case, s)) < _SLOWEST_KNOTS]
    if speeds := listing(f"{service.service} at {knots:.1f}" for service, knots in crawling):
        vessels = filter(None, (case.vessel(service.vessel) for service, _ in crawling))
        is_given = all(vessel.min_speed for vessel in vessels)
        yield (
            f"Lines seldom sail below {_SLOWEST_KNOTS} knots, and this plan has {speeds}. "
            + ("Raise min_speed" if is_given else "Give each vessel its min_speed")
            + ", or use fewer ships."
        )


def _chosen_legs(case: Case, service: ServicePlan) -> list[Leg]:
    """A leg between two berth windows is the planner's own. A closing weekday leaves its weeks open."""
    rows = listed_calls(case, Service(service=service.service, rotation=service.rotation))
    given = {
        at
        for at, (a, b) in enumerate(pairwise(rows))
        if a.depart and b.arrive and (at + 1 < len(service.legs) or b.arrive.kind != "weekday")
    }
    return [leg for at, leg in enumerate(service.legs) if at not in given]


def _slowest(case: Case, service: ServicePlan) -> float:
    """In knots, as they are shown."""
    chosen = _chosen_legs(case, service)
    speeds = [leg.speed for leg in chosen if leg.distance >= _SHORT_MILES]
    # Where all its legs are short, its mean speed stands for them.
    if len(chosen) == len(service.legs):
        speeds.append(service.speed)
    return round(min(filter(None, speeds), default=_SLOWEST_KNOTS), 1)


def long_stays(case: Case, sailings: Sequence[Sailing]) -> Iterator[str]:
    """Those that the plan chose. A stay that the case gives is the planner's own."""
    stays = []
    for sailing in sailings:
        if not sailing.timetable:
            continue
        service, hours = sailing.voyage.service, sailing.timetable.spells[STAYS]
        rows = listed_calls(case, service)
        for at, port in enumerate(sailing.voyage.calls):
            is_given = bool(rows and rows[at].arrive and rows[at].depart)
            if not is_given and hours[at] >= max(24 * _LONG_STAY_DAYS, port.stay_hours + 24):
                stays.append(f"{service.service} for {hours[at] / 24:.1f} days at {port.port}")
    if stays:
        yield (
            f"Few terminals give a ship a berth for {_LONG_STAY_DAYS} days, and this plan keeps {listing(stays)}. "
            "Use fewer ships, add a call, check moves_per_hour, or give that call its berth window."
        )


def long_waits(case: Case, services: Sequence[ServicePlan]) -> Iterator[str]:
    """Where a window keeps a ship from its berth, it waits outside, and no stay shows that."""
    waits = [
        f"{service.service} for {days:.1f} days before {leg.destination}"
        for service in services
        for leg in _chosen_legs(case, service)
        if (days := _days_at_anchor(leg)) >= _LONG_STAY_DAYS
    ]
    if waits:
        yield f"This plan leaves ships at anchor: {listing(waits)}. Use fewer ships, or add a call."


def _days_at_anchor(leg: Leg) -> float:
    if leg.depart_day is None or leg.arrive_day is None or not leg.speed:
        return 0
    return (
        leg.arrive_day - leg.depart_day - (leg.distance / leg.speed + (leg.canal_hours or 0)) / 24
    )


def nearly_empty(services: Sequence[ServicePlan]) -> Iterator[str]:
    uses = {s.service: max(_use(s, leg) for leg in s.legs) for s in services if s.capacity}
    if ships := listing(
        f"{name} is at most {math.ceil(100 * use)}% full" if use else f"{name} carries nothing"
        for name, use in uses.items()
        if use < _LEAST_USE
    ):
        yield (
            f"This plan sails ships nearly empty: {ships}. "
            "Check the demand, try a smaller vessel, or withdraw the service."
        )


def _use(service: ServicePlan, leg: Leg) -> float:
    """Of slots, plugs or deadweight, whichever is nearest to its limit."""
    loads = (
        (leg.laden + leg.empty, service.capacity),
        (leg.reefers, service.reefer_plugs),
        (leg.weight, service.deadweight),
    )
    return max((load or 0) / limit for load, limit in loads if limit)
