"""The audit of a plan's timetables and of every box's time, from the plan's own figures."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from linerplan.case.calls import has_windows
from linerplan.case.columns import Assumed
from linerplan.case.moments import Moment
from linerplan.case.schema import Case, Port, Vessel
from linerplan.plan.types import Flow, Plan, ServicePlan
from linerplan.sea.zones import zone_of

Faults = Iterator[str]
Times = list[tuple[float, float]]
"""The arrival and departure of each call, in hours."""
_MINUTE = 1 / 60 + 1e-4  # With the rounding of days to six decimals.
_WEEK = 168


def call_times(service: ServicePlan) -> Times:
    hours = service.as_sailed().times
    return list(zip(hours[::2], hours[1::2], strict=True))


def _timed(case: Case, plan: Plan) -> Iterator[tuple[ServicePlan, Vessel, Times]]:
    for service in plan.services:
        if vessel := case.vessel(service.vessel):
            yield service, vessel, call_times(service)


def least_stay(case: Case, service: ServicePlan, port: Port) -> float:
    """Typed times beat the default of stay_hours."""
    is_timed = has_windows(case.calls_of.get(service.service, []))
    return 0.0 if is_timed and isinstance(port.stay_hours, Assumed) else port.stay_hours


def stays_are_long_enough(case: Case, plan: Plan) -> Faults:
    moves = defaultdict[tuple[str, int], float](float)
    for flow in (*plan.cargo, *plan.empties):
        for ride in flow.path:
            moves[ride.service, ride.board_call] += flow.volume
            moves[ride.service, ride.leave_call] += flow.volume
    for service, _, times in _timed(case, plan):
        for call, (port, (arrive, depart)) in enumerate(
            zip(map(case.port, service.rotation), times, strict=True)
        ):
            work = moves[service.service, call] / (port.moves_per_hour or math.inf)
            if depart - arrive < max(least_stay(case, service, port), work) - _MINUTE:
                yield f"{service.service} stays too short a time at {port.port}"


def legs_keep_their_speed(case: Case, plan: Plan) -> Faults:
    tonnes = 0.0
    for service, vessel, _ in _timed(case, plan):
        tonnes += vessel.idle_fuel_per_day * 7 * (service.ships or 0)
        for leg in service.legs:
            if not leg.distance:
                continue
            speed, name = leg.speed or 1e-9, f"{service.service} from {leg.origin}"
            hours = 24 * ((leg.arrive_day or 0) - (leg.depart_day or 0))
            spare = hours - sum(map(case.canal_hours, leg.canals)) - leg.distance / speed
            tolerance = _MINUTE + hours * 1e-6 / speed
            if not vessel.min_speed - 1e-5 <= speed <= (vessel.max_speed or math.inf) + 1e-5:
                yield f"{name} sails outside its vessel's speed range"
            if spare < -tolerance or (spare > tolerance and speed > vessel.min_speed + 1e-5):
                yield f"the speed of {name} does not fit its timetable"
            burn = vessel.fuel_per_day * (speed / (vessel.design_speed or 1)) ** 3
            tonnes += (burn - vessel.idle_fuel_per_day) * leg.distance / speed / 24
    settings = case.settings
    carbon = settings.carbon_price * settings.fuel_co2
    for line, price, paid in (
        ("fuel", settings.fuel_price, plan.costs.fuel),
        ("carbon", carbon, plan.costs.carbon),
    ):
        if not math.isclose(tonnes * price, paid, rel_tol=1e-4, abs_tol=0.1):
            yield f"{line} is not the sum over the legs"


def windows_are_kept(case: Case, plan: Plan) -> Faults:
    freed = {service.service for service in case.services if service.leaves_windows}
    for service, _, times in _timed(case, plan):
        calls = [] if service.service in freed else case.calls_of.get(service.service, [])
        if (
            tuple(call.port for call in calls[: len(times)]) != service.rotation
            or len(calls) > len(times) + 1
        ):
            continue
        windows = [(call.arrive, call.depart) for call in calls]
        if len(calls) > len(times):  # A closing row fixes only what the first row leaves blank.
            arrive, depart = windows.pop()
            windows[0] = (windows[0][0] or arrive, windows[0][1] or depart)
        for port, moments, hours in zip(service.rotation, windows, times, strict=True):
            for moment, hour in zip(moments, hours, strict=True):
                if moment and not _is_at(moment, hour, case.port(port)):
                    yield f"{service.service} misses its window at {port}"


def _is_at(moment: Moment, hours: float, port: Port) -> bool:
    """Services are weekly, so a whole week earlier or later is the same berth."""
    late = hours - moment.utc_hours(zone_of(port))
    return abs((late + _WEEK / 2) % _WEEK - _WEEK / 2) <= _MINUTE


def boxes_are_in_time(case: Case, plan: Plan) -> Faults:
    times = {
        service.service: (own, _WEEK * (service.ships or 0))
        for service, _, own in _timed(case, plan)
    }
    most = case.settings.max_transshipments
    for flow in plan.cargo:
        name, limit = (
            f"{flow.origin} > {flow.destination}",
            case.demand[flow.lane or 0].max_transit_days,
        )
        if most is not None and len(flow.path) > most + 1:
            yield f"cargo {name} changes ship too often"
        if any(
            (a.service, a.leave_call) == (b.service, b.board_call) for a, b in pairwise(flow.path)
        ):
            yield f"cargo {name} changes to the call that it left"
        if times:
            hours = _transit_hours(case, flow, times)
            if abs(hours - 24 * (flow.transit_days or 0)) > _MINUTE:
                yield f"the transit time of {name} is not that of its path"
            if limit and hours > 24 * limit + _MINUTE:
                yield f"cargo {name} takes longer than its limit"


def _transit_hours(case: Case, flow: Flow, times: dict[str, tuple[Times, int]]) -> float:
    """A link has no timetable: it leaves once the box is ready. A ship after it is still weekly."""
    total, arrived, wait = 0.0, None, 0.0
    for step, ride in enumerate(flow.path):
        wait += case.connection_hours(case.port(ride.board)) if step else 0.0
        if ride.link is not None:
            wait += 24 * case.links[ride.link].days
            continue
        calls, lap = times[ride.service]
        departs, arrives = calls[ride.board_call][1], calls[ride.leave_call][0]
        if arrived is not None and case.settings.connections == "timetable":
            wait += (departs - arrived - wait + _MINUTE / 2) % _WEEK - _MINUTE / 2
        total += wait + arrives - departs + lap * (ride.leave_call < ride.board_call)
        arrived, wait = arrives, 0.0
    return total + wait


TIME_RULES = (stays_are_long_enough, legs_keep_their_speed, windows_are_kept, boxes_are_in_time)
