"""What tables, charts and published voyages all read off a service: its stays, speeds and loads."""

from collections.abc import Sequence
from dataclasses import dataclass

from linerplan.plan.types import Leg, ServicePlan, tidy


@dataclass(frozen=True)
class Stay:
    """A call's days in the timetable, and the leg that leaves it."""

    arrive_day: float
    depart_day: float
    leg: Leg
    next_arrive_day: float


def has_weekdays(service: ServicePlan) -> bool:
    """Plans saved without leg speeds count days from each service's first arrival, on no weekday."""
    return any(leg.speed is not None for leg in service.legs)


def leg_speed(service: ServicePlan, leg: Leg) -> float | None:
    return service.speed if leg.speed is None else leg.speed


def share(used: float | None, most: float | None) -> float | None:
    return used / most if most and used is not None else None


def use(service: ServicePlan, leg: Leg) -> float | None:
    return share(leg.laden + leg.empty, service.capacity)


def speed_range(services: Sequence[ServicePlan]) -> str:
    """Of their legs, in knots: `14.0`, `12.0 to 15.3`, or blank without a vessel."""
    speeds = sorted(knots for s in services for leg in s.legs if (knots := leg_speed(s, leg)))
    return " to ".join(dict.fromkeys(f"{knots:.1f}" for knots in speeds[:1] + speeds[-1:]))


def stays(service: ServicePlan) -> list[Stay]:
    """Empty for a service with no vessel, which has no timetable."""
    last_arrival = service.legs[-1].arrive_day or 0
    arrival = tidy(last_arrival - 7 * (service.ships or 0)) if has_weekdays(service) else 0.0
    found = []
    for leg in service.legs:
        if leg.depart_day is None or leg.arrive_day is None:
            return []
        found.append(Stay(arrival, leg.depart_day, leg, leg.arrive_day))
        arrival = leg.arrive_day
    return found
