"""Berth windows: the times that the calls table fixes, and the stays that they leave."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from linerplan.arrays import Floats
from linerplan.case.calls import has_windows, listed_calls
from linerplan.case.columns import Assumed
from linerplan.case.moments import MINUTE, WEEK_HOURS
from linerplan.case.periods import HEADWAY_HOURS
from linerplan.case.schema import Call, Case, Service
from linerplan.errors import InfeasibleError, figure
from linerplan.sea.zones import zone_of
from linerplan.service.timetable import STAYS, spans

_CLOSING_SLIP_HOURS = 12
"""The closing row is the next voyage's berth, whose hour may differ, if only by summer time."""
_BRIEFEST_STAY_HOURS = 4
"""For a weekday to be made this week, a default stay that is not typed may shrink to this."""


@dataclass(frozen=True)
class Windows:
    fixed: Floats
    """By event, in hours after a Monday at 00:00 UTC. NaN where the time is blank."""
    ships: int | None = None
    """The weeks of the round trip, where a last row settles them."""
    fewest_ships: int | None = None
    """Where a last row gives only a weekday, the weeks to the first one that the ship can make."""
    listed: Floats = field(default_factory=lambda: np.zeros(0))
    """As `fixed`, but by the rows of calls, a closing one included."""


def read_windows(case: Case, service: Service, least: Floats) -> Windows | None:
    """The fixed times of a service whose spells take at least `least` hours, or None if it has none."""
    calls, size = listed_calls(case, service), len(least)
    if not has_windows(calls):
        return None
    times = _listed_times(case, calls, least)
    fixed, closing = times[:size].copy(), np.flatnonzero(~np.isnan(times[size:])).tolist()
    if not closing:
        return Windows(fixed, listed=times)
    event = closing[0]
    home, moment = times[size + event], (calls[-1].arrive, calls[-1].depart)[event]
    weeks = _weeks_until(home, event, fixed, least)
    if weeks is None:
        raise InfeasibleError(
            f"Service {service.service} is not weekly: its last row is "
            f"{figure((home - fixed[event]) / 24)} days after its first call at {calls[0].port}, "
            "which is not a whole number of weeks. Correct a time."
        )
    is_weekday = bool(moment and moment.kind == "weekday")
    # A weekday, or a time with no counterpart in the first row, leaves room for more weeks.
    if service.ships not in (None, weeks) and not (is_weekday or np.isnan(fixed[event])):
        raise InfeasibleError(
            f"Service {service.service} returns to {calls[0].port} after {weeks} weeks in calls, "
            f"which takes {weeks} ships, and it has {service.ships}. Correct one, or leave ships blank."
        )
    lap = weeks if is_weekday else service.ships or weeks
    for event in (event for event in closing if np.isnan(fixed[event])):
        fixed[event] = times[size + event] - HEADWAY_HOURS * lap
    if is_weekday:
        return Windows(fixed, service.ships, weeks, times)
    return Windows(fixed, lap, None, times)


def _listed_times(case: Case, calls: Sequence[Call], least: Floats) -> Floats:
    """Hours in UTC. A weekday, and so too the first date, falls in the first week that can be made."""
    moments = [moment for call in calls for moment in (call.arrive, call.depart)]
    ports = [case.port(call.port) for call in calls]
    least = np.resize(least, len(moments))
    brief = least.copy()
    for i, (call, port) in enumerate(zip(calls, ports, strict=True)):
        if isinstance(port.stay_hours, Assumed):
            brief[2 * i] = 0 if call.arrive and call.depart else _BRIEFEST_STAY_HOURS

    times, before, date_shift = np.full(len(moments), np.nan), None, None

    def first_week(hours: float, event: int, spells: Floats) -> int:
        start = 0 if before is None else times[before] + spells[before:event].sum() - MINUTE
        return math.ceil((start - hours) / WEEK_HOURS)

    for event, moment in enumerate(moments):
        if not moment:
            continue
        hours = moment.utc_hours(zone_of(ports[event // 2]))
        weeks = first_week(hours, event, brief)
        if before is not None and hours + WEEK_HOURS * weeks - times[before] >= WEEK_HOURS:
            weeks = first_week(hours, event, least)  # An ocean passage has time for its stays.
        if moment.kind == "date":
            weeks = date_shift = weeks if date_shift is None else date_shift
        times[event], before = hours + (0 if moment.kind == "day" else WEEK_HOURS * weeks), event
    return times


def _weeks_until(home: float, event: int, fixed: Floats, least: Floats) -> int | None:
    """The round trip that brings the ship back to an event of its first call at the time `home`."""
    if not np.isnan(fixed[event]):
        weeks = round((home - fixed[event]) / HEADWAY_HOURS)
        is_whole = abs(home - fixed[event] - HEADWAY_HOURS * weeks) <= _CLOSING_SLIP_HOURS
        return weeks if is_whole and weeks > 0 else None
    known = np.flatnonzero(~np.isnan(fixed))
    first = int(known[0]) if len(known) else len(fixed) + event
    latest = fixed[first] - least[event:first].sum() if len(known) else home - least.sum()
    return max(1, math.ceil((home - latest - MINUTE) / HEADWAY_HOURS))


def stays_within(case: Case, service: Service, windows: Windows, least: Floats) -> Floats:
    """By call, the least stay, once the default of stay_hours has given way to the typed times.

    Where two times leave too little for the default stays between them, those stays take half of
    the hours that top speed would leave over, or all of them if there is no leg to sail.
    """
    hours, gives_way = least.copy(), np.zeros(len(least), bool)
    gives_way[STAYS] = [isinstance(case.port(x).stay_hours, Assumed) for x in service.rotation]
    ships = service.ships or windows.ships or windows.fewest_ships
    between = list(spans(windows.fixed, ships or 0))
    for span, total in between if ships else between[:-1]:
        stays = span[gives_way[span]]
        if len(stays) and least[span].sum() > total + MINUTE:
            left = max(0.0, total - least[span].sum() + least[stays].sum())
            hours[stays] = left / len(stays) / (1 if len(span) == 1 else 2)
    return hours[STAYS]


def ships_for(windows: Windows, least: Floats) -> int:
    """The fewest ships with which the last fixed time leads round to the first."""
    *_, (span, hours) = spans(windows.fixed, 0)
    return max(1, math.ceil((least[span].sum() - hours - MINUTE) / HEADWAY_HOURS))
