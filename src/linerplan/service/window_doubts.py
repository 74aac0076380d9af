"""What a planner must be told about the way that times and limits will be taken."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from linerplan.arrays import Floats
from linerplan.case.calls import listed_calls
from linerplan.case.moments import MINUTE, WEEK_HOURS
from linerplan.case.periods import HEADWAY_HOURS
from linerplan.case.schema import Case, Service, Vessel
from linerplan.errors import InfeasibleError, Problem, figure, listing
from linerplan.sea.chart import chart_for
from linerplan.sea.narrows import title
from linerplan.service.costs import UNLIMITED_KNOTS
from linerplan.service.missed_window import doubt_of_estimate
from linerplan.service.sailing import Voyage
from linerplan.service.timetable import spans

_LONGEST_STAY_HOURS = 6 * 24
_SLOWEST_KNOTS = 10
"""No timetable is drawn up for less, whatever the vessel could do."""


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
            if voyage.windows:
                yield from _weeks_lost(case, voyage, voyage.windows.listed)
                yield from _closing_slip(case, voyage, voyage.windows.listed)
                yield from _ships_that_fit(case, voyage)
            yield from _canals_missed(case, voyage)


def _weeks_lost(case: Case, voyage: Voyage, times: Floats) -> Iterator[Problem]:
    """Weekdays that fall a week later than the planner is likely to have meant."""
    calls, least = listed_calls(case, voyage.service), np.tile(voyage.least_spells, 2)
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
            legs = voyage.passages[before // 2 : event // 2]
            excess = (needed - typed) * ((voyage.vessel and voyage.vessel.max_speed) or math.inf)
            remedy = " ".join((*doubt_of_estimate(legs, excess), remedy))
        else:
            continue
        fault = f"{moment} at {call.port} is read a week later, as day {figure(times[event] / 24)}: {cause}"
        yield case.problem("calls", call, column, fault, remedy, is_error=False)


def _is_a_miss(typed_hours: float, needed_hours: float) -> bool:
    """Every ocean leg passes its weekday a few times, which is no cause for a warning.

    It is one if a day more would have done, or if the later week leaves less than half speed.
    """
    return needed_hours - typed_hours <= 24 or typed_hours + WEEK_HOURS > 2 * needed_hours


def _closing_slip(case: Case, voyage: Voyage, times: Floats) -> Iterator[Problem]:
    """Summer time explains an hour between the first row and the closing one, and no more."""
    size, calls = 2 * len(voyage.calls), listed_calls(case, voyage.service)
    if len(times) > size:
        slip = abs((times[size] - times[0] + WEEK_HOURS / 2) % WEEK_HOURS - WEEK_HOURS / 2)
        if slip > 1 + MINUTE:
            fault = (
                f"the return to {calls[0].port} is {figure(slip)} hours off whole weeks after the "
                "first call, whose time is used"
            )
            yield case.problem(
                "calls", calls[-1], "arrive", fault, "Make them agree.", is_error=False
            )


def _ships_that_fit(case: Case, voyage: Voyage) -> Iterator[Problem]:
    """A closing weekday comes round every week, so it may be meant for one ship more."""
    vessel, windows = voyage.vessel, voyage.windows
    if not (vessel and windows and windows.fewest_ships) or voyage.service.ships:
        return
    *_, (span, hours) = spans(windows.fixed, 0)
    miles = voyage.legs.miles[span[span % 2 == 1] // 2].sum()
    knots = max(vessel.min_speed, _SLOWEST_KNOTS)
    longest = voyage.idle_spells[span].sum() + miles / knots
    most = math.floor((longest - hours) / HEADWAY_HOURS)
    if len(fits := [str(ships) for ships in range(windows.fewest_ships, most + 1)]) > 1:
        fault = (
            f"{', '.join(fits[:-1])} and {fits[-1]} ships {'both' if len(fits) == 2 else 'all'} fit "
            f"the weekdays of {voyage.service.service} at {knots:g} knots or more. The number that "
            "earns most is taken"
        )
        call, remedy = listed_calls(case, voyage.service)[-1], "Give its ships, or write dates."
        yield case.problem("calls", call, "arrive", fault, remedy, is_error=False)


def _canals_missed(case: Case, voyage: Voyage) -> Iterator[Problem]:
    calls = listed_calls(case, voyage.service)
    for call, chart, (origin, end) in zip(calls, voyage.charts, voyage.ends, strict=False):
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
