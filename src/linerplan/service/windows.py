"""Berth windows: the times that the calls table fixes, and whether a ship can keep them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from linerplan.arrays import Floats
from linerplan.case.calls import listed_calls
from linerplan.case.moments import MINUTE, WEEK_HOURS, clock_text
from linerplan.case.schema import Call, Case, Port, Service
from linerplan.errors import InfeasibleError, figure
from linerplan.service.timetable import spans


@dataclass(frozen=True)
class Windows:
    fixed: Floats
    """By event, in hours after a Monday at 00:00 UTC. NaN where the time is blank."""
    ships: int | None = None
    """The weeks of the round trip, where a last row gives the return to the first port."""


def read_windows(case: Case, service: Service, least: Floats) -> Windows | None:
    """The fixed times of a service whose spells take at least `least` hours, or None if it has none."""
    calls, size = listed_calls(case, service), len(least)
    moments = [moment for call in calls for moment in (call.arrive, call.depart)]
    if not any(moments):
        return None
    times = listed_times(case, calls, least)
    fixed, ships, closed = times[:size], service.ships, False
    for event in np.flatnonzero(~np.isnan(times[size:])).tolist():
        home, moment = times[size + event], moments[size + event]
        assert moment
        weeks = _weeks_until(home, event, fixed, least)
        if weeks is None:
            fault = f"its last row is not a whole number of weeks after its first call at {calls[0].port}"
            raise InfeasibleError(
                f"Service {service.service} is not weekly: {fault}. Correct a time."
            )
        # A weekday, or a time with no counterpart in the first row, leaves room for more weeks.
        is_loose = moment.kind == "weekday" or np.isnan(fixed[event])
        if ships and ships != weeks and not is_loose:
            raise InfeasibleError(
                f"Service {service.service} returns to {calls[0].port} after {weeks} weeks in calls, "
                f"which takes {weeks} ships, and it has {ships}. Correct one, or leave ships blank."
            )
        ships, closed = ships or weeks, True
        if np.isnan(fixed[event]):
            fixed[event] = home - WEEK_HOURS * ships
    return Windows(fixed, ships if closed else None)


def listed_times(case: Case, calls: Sequence[Call], least: Floats) -> Floats:
    """Hours in UTC. A weekday, and so too the first date, falls in the first week that can be made."""
    moments = [moment for call in calls for moment in (call.arrive, call.depart)]
    offsets = [case.port(call.port).utc_offset for call in calls for _ in range(2)]
    times, earliest, date_shift = np.full(len(moments), np.nan), -math.inf, None
    for event, moment in enumerate(moments):
        if moment:
            hours = moment.hours - (0 if moment.kind == "day" else offsets[event])
            start = 0.0 if earliest == -math.inf else earliest - MINUTE
            weeks = math.ceil((start - hours) / WEEK_HOURS)
            if moment.kind == "date":
                weeks = date_shift = weeks if date_shift is None else date_shift
            times[event] = earliest = hours + (0 if moment.kind == "day" else WEEK_HOURS * weeks)
        earliest += least[event % len(least)]
    return times


def _weeks_until(home: float, event: int, fixed: Floats, least: Floats) -> int | None:
    """The round trip that brings the ship back to an event of its first call at the time `home`."""
    if not np.isnan(fixed[event]):
        weeks = round((home - fixed[event]) / WEEK_HOURS)
        is_whole = abs(home - fixed[event] - WEEK_HOURS * weeks) <= MINUTE
        return weeks if is_whole and weeks > 0 else None
    known = np.flatnonzero(~np.isnan(fixed))
    first = int(known[0]) if len(known) else len(fixed) + event
    latest = fixed[first] - least[event:first].sum() if len(known) else home - least.sum()
    return max(1, math.ceil((home - latest - MINUTE) / WEEK_HOURS))


def ships_for(windows: Windows, least: Floats) -> int:
    """The fewest ships with which the last fixed time leads round to the first."""
    *_, (span, hours) = spans(windows.fixed, 0)
    return max(1, math.ceil((least[span].sum() - hours - MINUTE) / WEEK_HOURS))


def check_windows(
    service: Service, ports: Sequence[Port], windows: Windows, least: Floats, ships: int
) -> None:
    """Name the first time that the ship cannot make, however fast it sails."""
    for span, hours in spans(windows.fixed, ships):
        if (short := least[span].sum() - hours) <= MINUTE:
            continue
        event = (int(span[-1]) + 1) % len(least)
        port, due = ports[event // 2], windows.fixed[span[0]] + hours
        before = ports[int(span[0]) // 2]

        def when(time: float, port: Port = port) -> str:
            return f"day {figure(time / 24)} ({clock_text(time + port.utc_offset)})"

        remedy = (
            f"Move the window, or lower the stay_hours of {port.port}."
            if len(span) == 1 and event % 2
            else f"Move the window or the one at {before.port}, or drop a call between them"
            + (", or add a ship." if event <= span[0] else ".")
        )
        raise InfeasibleError(
            f"Service {service.service} cannot keep its window at {port.port}, call "
            f"{event // 2 + 1}: it must {'depart' if event % 2 else 'arrive'} on {when(due)}, and "
            f"at best it can on {when(due + short)}. {remedy}"
        )
