"""What a planner must be told about the passages that legs take."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from linerplan.case.columns import CANALS
from linerplan.case.schema import Case, Distance, Vessel
from linerplan.errors import Problem, figure, listing
from linerplan.sea.chart import (
    Chart,
    Pair,
    chart_for,
    named_passages,
    places_of,
    points_of,
    set_aside,
    waters_for,
)
from linerplan.sea.guess import unnamed_passages
from linerplan.sea.narrows import BIT, Waters, limits, title, too_small_for

_MOST_LISTED = 3
_TRUSTED_ROWS = 10  # Judging a row means loading the sea lanes, which is slow.


@dataclass(frozen=True)
class Crossing:
    """A vessel on a leg, with the chart that holds its passage."""

    vessel: Vessel | None
    chart: Chart
    origin: int
    destination: int

    @property
    def pair(self) -> Pair:
        return self.origin, self.destination


def round_trip(ports: Sequence[int]) -> Iterable[Pair]:
    return pairwise([*ports, *ports[:1]])


def passage_doubts(case: Case) -> Iterable[Problem]:
    """Doubts about the legs of fixed rotations, and between neighbours on corridors."""
    crossings = []
    for service in case.planned_services:
        ports = [case.index[port] for port in service.rotation or service.corridor]
        if not service.rotation:
            ports += ports[-2:0:-1]
        vessels = [case.vessel(service.vessel)] if service.vessel else [*case.vessels]
        for vessel in vessels or [None]:
            chart = chart_for(case, vessel)
            crossings += [Crossing(vessel, chart, *pair) for pair in round_trip(ports)]
    return crossing_doubts(case, crossings, thorough=True)


def crossing_doubts(
    case: Case, crossings: Sequence[Crossing], *, thorough: bool = False
) -> Iterator[Problem]:
    """Unless `thorough`, a table that names canals on many rows is trusted to name them all."""
    yield from _rows_set_aside(case, crossings)
    sailed = [leg for leg in crossings if math.isfinite(leg.chart.miles[leg.pair])]
    doubted = CANALS if thorough or len(named_passages(case)) < _TRUSTED_ROWS else ()
    yield from _unnamed_canals(case, sailed, doubted)
    for vessel in dict.fromkeys(leg.vessel for leg in sailed):
        if vessel:
            legs = list({leg.pair: leg for leg in sailed if leg.vessel == vessel}.values())
            yield from _long_ways(case, vessel, legs)
            yield from _tight_passages(case, vessel, legs)


def _name(case: Case, pair: Pair) -> str:
    return f"{case.ports[pair[0]].port} > {case.ports[pair[1]].port}"


def _about_rows(case: Case, rows: Sequence[Distance], fault: str, remedy: str) -> Problem:
    given = (f"{row.origin} > {row.destination} ({figure(row.distance)} miles)" for row in rows)
    message = f"the distance given for {listing(given, _MOST_LISTED)} seems to use {fault}"
    return case.problem("distances", rows[0], "canal", message, remedy, is_error=False)


def _rows_set_aside(case: Case, crossings: Sequence[Crossing]) -> Iterator[Problem]:
    """Rows that a closure took away, where an estimate or nothing stands in for them."""
    index, without_row = case.index, {x.pair for x in crossings if not x.chart.row(*x.pair)}
    missed = {
        row: names
        for row, names in set_aside(case).items()
        if {pair := (index[row.origin], index[row.destination]), pair[::-1]} & without_row
    }
    for name in case.settings.closed_canals:
        if rows := [row for row, names in missed.items() if name in names]:
            yield _about_rows(
                case, rows, f"{title(name)}, which is closed, so it was set aside",
                "The way round, if there is one, is estimated. Add a row for it to use your own.",
            )  # fmt: skip


def _unnamed_canals(
    case: Case, legs: Sequence[Crossing], canals: Sequence[str]
) -> Iterator[Problem]:
    """Rows that seem to use a canal whose fee they would owe, or which the vessel cannot pass."""
    places = places_of(case)
    points = points_of(places)
    found: dict[str, dict[Distance, None]] = {}
    for leg in legs:
        row = leg.chart.row(*leg.pair)
        if row and leg.vessel and all(places[port][1] for port in leg.pair):
            tight = too_small_for(case, leg.vessel)
            suspects = [
                canal
                for canal in canals
                if (leg.vessel.fee(canal) != 0 or canal in tight)
                and (row.origin, row.destination, canal) not in named_passages(case)
            ]
            for canal in unnamed_passages(points, leg.pair, row.distance, row.canal, suspects):
                found.setdefault(canal, {})[row] = None
    for canal, rows in found.items():
        yield _about_rows(
            case, list(rows), f"{title(canal)} but does not say so, and no fee is paid",
            f"If it does, write {canal} under canal, and give a {canal}_fee to the vessels that "
            "may pass.",
        )  # fmt: skip


def _long_ways(case: Case, vessel: Vessel, legs: Sequence[Crossing]) -> Iterator[Problem]:
    """Canals that would shorten a leg, but for a blank fee or the size of the vessel."""
    tight = too_small_for(case, vessel)
    for canal in CANALS:
        if canal in case.settings.closed_canals:
            continue
        if vessel.fee(canal) is None:
            saved = _saved_with_a_fee(case, vessel, canal, legs)
            cause = f"{vessel.vessel} has no {canal}_fee, so it keeps out of {title(canal)}"
            remedy = f"Give the fee if it may pass, or add {canal} to closed_canals."
        elif canal in tight:
            saved = list(_saved_if_it_fitted(case, vessel, canal, legs))
            cause = f"{title(canal)} {limits(canal)}, so {vessel.vessel} keeps out of it"
            remedy = "If it does pass, give the leg a row in distances, with its canal and draft."
        else:
            continue
        worst_first = sorted(saved, key=lambda leg: -leg[1])
        if longer := [
            f"{figure(x)} more miles on {_name(case, p)}" for p, x in worst_first if x > 0
        ]:
            message = f"{cause} and sails {listing(longer, _MOST_LISTED)}"
            yield case.problem("vessels", vessel, f"{canal}_fee", message, remedy, is_error=False)


def _saved_with_a_fee(
    case: Case, vessel: Vessel, canal: str, legs: Sequence[Crossing]
) -> list[tuple[Pair, float]]:
    may_be_estimated = canal not in too_small_for(case, vessel) and any(
        leg.chart.estimated[leg.pair] for leg in legs
    )
    if not may_be_estimated and not any(canal == x[2] for x in named_passages(case)):
        return []
    fee: dict[str, Any] = {f"{canal}_fee": 0.0}
    now, opened = chart_for(case, vessel), chart_for(case, replace(vessel, **fee))
    return [(leg.pair, now.miles[leg.pair] - opened.miles[leg.pair]) for leg in legs]


def _saved_if_it_fitted(
    case: Case, vessel: Vessel, canal: str, legs: Sequence[Crossing]
) -> Iterator[tuple[Pair, float]]:
    waters, now = waters_for(case, vessel), chart_for(case, vessel)
    opened = Waters(waters.barred, waters.tight - {canal})
    points = points_of(places_of(case))
    for leg in legs:
        if now.estimated[leg.pair]:
            from linerplan.sea.routes import estimate

            miles, passed = estimate(points[leg.origin], points, opened)
            if passed[leg.destination] & BIT[canal]:
                yield leg.pair, now.miles[leg.pair] - miles[leg.destination]


def _tight_passages(case: Case, vessel: Vessel, legs: Sequence[Crossing]) -> Iterator[Problem]:
    for name in sorted(too_small_for(case, vessel)):
        if through := [x.pair for x in legs if name in (x.chart.via(*x.pair) or ())]:
            named = listing((_name(case, pair) for pair in through), _MOST_LISTED)
            message = (
                f"{vessel.vessel} is too large for {title(name)}, which {limits(name)}, "
                f"but has no better way on {named}"
            )
            remedy = "Check that it can pass, part laden if need be, or use a smaller vessel."
            yield case.problem("vessels", vessel, "draft", message, remedy, is_error=False)
