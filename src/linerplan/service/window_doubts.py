"""What a planner must be told about the way that times and limits will be taken."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from linerplan.arrays import Floats
from linerplan.case.calls import listed_calls
from linerplan.case.moments import MINUTE, WEEK_HOURS
from linerplan.case.schema import Case, Service, Vessel
from linerplan.errors import InfeasibleError, Problem, figure, listing
from linerplan.sea.chart import chart_for
from linerplan.sea.narrows import title
from linerplan.service.sailing import UNLIMITED_KNOTS, Voyage
from linerplan.service.windows import listed_times

_LONGEST_STAY_HOURS = 6 * 24


def _vessels_for(case: Case, service: Service) -> list[Vessel]:
    return [vessel for vessel in case.vessels if service.vessel in (None, vessel.vessel)]


def listed_voyage(case: Case, service: Service) -> Voyage | None:
    """A service of the calls table on its vessel, or on the fastest that can sail it."""
    vessels = _vessels_for(case, service) if listed_calls(case, service) else []
    for vessel in sorted(vessels, key=lambda vessel: -(vessel.max_speed or math.inf)):
        try:
            return Voyage.of(case, replace(service, vessel=vessel.vessel))
        except InfeasibleError:
            continue  # Why it cannot sail is told elsewhere.
    return None


def window_doubts(case: Case) -> Iterator[Problem]:
    for service in case.services:
        if voyage := listed_voyage(case, service):
            yield from _weeks_lost(case, voyage)
            yield from _canals_missed(case, voyage)


def _weeks_lost(case: Case, voyage: Voyage) -> Iterator[Problem]:
    """Weekdays that fall a week later than the planner is likely to have meant."""
    calls, least = listed_calls(case, voyage.service), np.tile(voyage.least_spells, 2)
    times = listed_times(case, calls, voyage.least_spells)
    for before, event in pairwise(np.flatnonzero(~np.isnan(times)).tolist()):
        call, column = calls[event // 2], ("arrive", "depart")[event % 2]
        moment, hours = getattr(call, column), times[event] - times[before]
        typed, needed = hours - WEEK_HOURS, least[before:event].sum()
        is_stay = event % 2 and before == event - 1
        if moment.kind != "weekday":
            continue
        if is_stay and typed > -MINUTE:
            cause = f"a stay of {figure(typed)} hours is less than its stay_hours, {figure(needed)}"
            remedy = f"Lower the stay_hours of {call.port}, or move the window."
        elif is_stay and hours > _LONGEST_STAY_HOURS:
            cause, remedy = (
                "it comes before the arrival on the same weekday",
                "Correct one of them.",
            )
        elif not is_stay and typed > -MINUTE and _is_a_miss(typed, needed):
            origin = calls[before // 2].port
            cause = (
                f"it is {figure(typed)} hours from {origin}, and {voyage.service.vessel} needs "
                f"{figure(needed)} at top speed"
            )
            remedy = "Move the window or raise max_speed. If that week is meant, write day numbers or dates."
        else:
            continue
        fault = f"{moment} at {call.port} is read a week later, as day {figure(times[event] / 24)}: {cause}"
        yield case.problem("calls", call, column, fault, remedy, is_error=False)


def _is_a_miss(typed_hours: float, needed_hours: float) -> bool:
    """Every ocean leg passes its weekday a few times, which is no cause for a warning.

    It is one if a day more would have done, or if the later week leaves less than half speed.
    """
    return needed_hours - typed_hours <= 24 or typed_hours + WEEK_HOURS > 2 * needed_hours


def _canals_missed(case: Case, voyage: Voyage) -> Iterator[Problem]:
    calls = listed_calls(case, voyage.service)
    for call, chart, (origin, end) in zip(calls, voyage.charts, voyage.legs, strict=False):
        for row in call.canals:
            if row.canal not in chart.canals(origin, end):
                fault = (
                    f"{title(row.canal)} is listed, but {voyage.service.vessel} is not planned "
                    f"through it on {call.port} > {case.ports[end].port}"
                )
                remedy = (
                    f"See that it is open, that the vessel has a {row.canal}_fee, and that any "
                    "row in distances names it under canal."
                )
                yield case.problem("calls", row, "port", fault, remedy, is_error=False)


def limit_doubts(case: Case) -> Iterator[Problem]:
    """Lanes that no timetable can carry, since even a direct sailing at top speed is too slow."""
    limited = [lane for lane in case.demand if lane.max_transit_days and lane.volume]
    if not limited or not case.vessels:
        return
    hours: Floats = np.min(
        [chart_for(case, v).miles / (v.max_speed or UNLIMITED_KNOTS) for v in case.vessels], axis=0
    )
    late = [
        (lane, best / 24)
        for lane in limited
        if 24 * (lane.max_transit_days or 0) + MINUTE
        < (best := hours[case.index[lane.origin], case.index[lane.destination]])
        < math.inf
    ]
    if late:
        named = (
            f"{x.origin} > {x.destination} ({figure(days)} days against {figure(x.max_transit_days or 0)})"
            for x, days in late
        )
        fault = f"even a direct sailing at top speed misses the limit of {listing(named, 3)}"
        remedy = "Raise the limit, or that cargo is left behind."
        yield case.problem("demand", late[0][0], "max_transit_days", fault, remedy, is_error=False)
