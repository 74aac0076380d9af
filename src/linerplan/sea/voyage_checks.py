"""Whether ships could make the dated calls that the voyages table gives them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise

from linerplan.case.dated_schema import Voyage
from linerplan.case.days import day_text
from linerplan.case.schema import Case
from linerplan.errors import Problem, figure, listing
from linerplan.sea.positions import locate
from linerplan.sea.sailable import FASTEST_KNOTS, Seaway
from linerplan.sea.zones import zone_of

_SLOWEST_KNOTS, _LONG_AWAY_DAYS = 8, 25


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
    called = {call.port for call in case.voyages}
    if not any(locate(case.port(port)).point for port in called) and not case.distances:
        return
    ports = case.ports if case.distances else tuple(x for x in case.ports if x.port in called)
    seaway = Seaway(replace(case, ports=ports, settings=replace(case.settings, closed_canals=())))
    legs = [pair for calls in case.voyages_of.values() for pair in pairwise(calls)]
    if fast := [x for x in legs if x[0].date <= x[1].date and _knots(seaway, *x) > FASTEST_KNOTS]:
        before, call = fast[0]
        days, rows = (
            (call.date - before.date).days,
            listing(str(x.row) for _, x in fast[1:] if x.row),
        )
        fault = (
            f"{call.ship} would sail the {figure(seaway.miles(before.port, call.port))} miles from "
            f"{before.port} to {call.port} in {days} day{'s' * (days != 1)}, which no ship can"
        ) + (f" (likewise rows {rows})" if rows else "")
        remedy = (
            "Correct the date, whose day and month may be swapped, or give each ship its own name."
        )
        yield case.problem("voyages", call, "date", fault, remedy, is_error=False)
    for calls in case.voyages_of.values():
        yield from _swapped_at_an_end(case, seaway, calls)


def _knots(seaway: Seaway, before: Voyage, call: Voyage) -> float:
    return seaway.knots(before.port, call.port, (call.date - before.date).days)


def _swapped_at_an_end(case: Case, seaway: Seaway, calls: Sequence[Voyage]) -> Iterator[Problem]:
    """Elsewhere a swapped day and month puts the calls out of order, but here it makes a crawl."""
    for leg, end in ((calls[-2:], 1), (calls[:2], 0)) if len(calls) > 1 else ():
        call, days = leg[end], (leg[1].date - leg[0].date).days
        if call.date.day > 12 or days < _LONG_AWAY_DAYS or _knots(seaway, *leg) > _SLOWEST_KNOTS:
            continue
        mended = list(leg)
        mended[end] = replace(call, date=date(call.date.year, call.date.day, call.date.month))
        if (
            mended[0].date <= mended[1].date
            and _SLOWEST_KNOTS < _knots(seaway, *mended) < FASTEST_KNOTS
        ):
            fault = f"{call.ship} takes {days} days from {leg[0].port} to {leg[1].port}"
            remedy = f"Is {day_text(mended[end].date)} meant, with day and month swapped?"
            yield case.problem("voyages", call, "date", fault, remedy, is_error=False)
            return
