"""Whether ships could make the dated calls that the voyages table gives them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise

from linerplan.case.dated_schema import VoyageCall
from linerplan.case.days import day_text
from linerplan.case.schema import FASTEST_KNOTS, Case, Distance
from linerplan.errors import Problem, figure, likewise
from linerplan.sea.positions import locate, miles_apart
from linerplan.sea.sailable import CRAWL_KNOTS, Seaway
from linerplan.sea.zones import zone_of

Leg = tuple[VoyageCall, VoyageCall]
_LONG_AWAY_DAYS = 25
_MOST_DETOUR = 2.5
"""Few ways by sea are more times the great circle. From Rotterdam to Shanghai it is 2.2."""


def calls_out_of_order(case: Case) -> Iterator[Problem]:
    """Only a leg that crosses the date line eastwards can end on the day before it began."""
    for ship, calls in case.voyages_of.items():
        for before, call in (pair for pair in pairwise(calls) if pair[1].date < pair[0].date):
            ahead, behind = (zone_of(case.port(x.port)).standard for x in (before, call))
            if (before.date - call.date).days == 1 and ahead - behind > 12:
                continue
            fault = (
                f"{ship} calls at {call.port} on {day_text(call.date)}, which is before its "
                f"call at {before.port} on {day_text(before.date)} in row {before.row}"
            )
            remedy = "List each ship's calls in order. If it is late, move its later calls too."
            yield case.problem("voyages", call, "date", fault, remedy)


def voyage_doubts(case: Case) -> Iterator[Problem]:
    legs = [leg for calls in case.voyages_of.values() for leg in pairwise(calls)]
    # Elsewhere a swapped day and month puts the calls out of order, but at an end it makes a crawl.
    swaps = [swap for calls in case.voyages_of.values() for swap in _swaps_at_the_ends(calls)]
    typed = {frozenset((x.origin, x.destination)): x.distance for x in _longest_first(case)}
    points = {port.port: locate(port).point for port in case.ports if legs}

    def may_be_fast(before: VoyageCall, call: VoyageCall) -> bool:
        start, end, days = points[before.port], points[call.port], (call.date - before.date).days
        direct = miles_apart(start, end) * _MOST_DETOUR if start and end else 0.0
        miles = typed.get(frozenset((before.port, call.port)), direct)
        return days >= 0 and miles > FASTEST_KNOTS * 24 * (days + 0.5)

    if not ((suspects := [leg for leg in legs if may_be_fast(*leg)]) or swaps):
        return  # Which spares most cases the estimating of their distances.
    ends = (call.port for leg in (*suspects, *(leg for leg, _ in swaps)) for call in leg)
    seaway = Seaway(map(case.port, ends), case.distances)
    if fast := [leg for leg in suspects if _knots(seaway, *leg) > FASTEST_KNOTS]:
        yield _too_fast(case, seaway, fast)
    for (before, call), mended in swaps:
        is_crawl = 0 < _knots(seaway, before, call) < CRAWL_KNOTS
        if is_crawl and CRAWL_KNOTS < _knots(seaway, *mended) < FASTEST_KNOTS:
            wrong, right = (call, mended[1]) if mended[0] is before else (before, mended[0])
            days = (call.date - before.date).days
            fault = f"{call.ship} takes {days} days from {before.port} to {call.port}"
            remedy = f"Is {day_text(right.date)} meant, with day and month swapped?"
            yield case.problem("voyages", wrong, "date", fault, remedy, is_error=False)


def _longest_first(case: Case) -> list[Distance]:
    return sorted(case.distances, key=lambda row: -row.distance) if case.voyages else []


def _knots(seaway: Seaway, before: VoyageCall, call: VoyageCall) -> float:
    return seaway.knots(before.port, call.port, (call.date - before.date).days)


def _too_fast(case: Case, seaway: Seaway, legs: Sequence[Leg]) -> Problem:
    (before, call), *others = legs
    days, miles = (call.date - before.date).days, seaway.miles(before.port, call.port)
    fault = (
        f"{call.ship} would sail the {figure(miles)} miles from {before.port} to {call.port} "
        f"in {days} day{'s' * (days != 1)}, which no ship can"
    ) + likewise(x.row for _, x in others)
    remedy = "Correct the date, whose day and month may be swapped, or give each ship its own name."
    return case.problem("voyages", call, "date", fault, remedy, is_error=False)


def _swaps_at_the_ends(calls: Sequence[VoyageCall]) -> Iterator[tuple[Leg, Leg]]:
    """A long first or last leg, and the shorter one that swapping day and month would make it."""

    def swapped(call: VoyageCall) -> VoyageCall:
        day = call.date
        return replace(call, date=date(day.year, day.day, day.month)) if day.day <= 12 else call

    if len(calls) > 1:
        first, last = (calls[0], calls[1]), (calls[-2], calls[-1])
        for leg, mended in (
            (last, (last[0], swapped(last[1]))),
            (first, (swapped(first[0]), first[1])),
        ):
            days, fewer = ((b.date - a.date).days for a, b in (leg, mended))
            if days >= _LONG_AWAY_DAYS and 0 <= fewer < days:
                yield leg, mended
