"""From a case with voyages and a forecast to the arrays of its horizon."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import accumulate, compress

import numpy as np

from linerplan.arrays import Bools, Floats, Ints
from linerplan.case.boxes import boxes_of
from linerplan.case.dated_schema import Forecast
from linerplan.case.days import day_text
from linerplan.case.links import capacity_holders, has_types, taking
from linerplan.case.schema import Case
from linerplan.errors import InputError, Problem, listing
from linerplan.repositioner.horizon import Bookings, Horizon, HorizonCalls, Links, Yards
from linerplan.repositioner.safety import safety_stocks
from linerplan.repositioner.transit import earliest_arrivals
from linerplan.repositioner.yards import YardFigures


@dataclass(frozen=True)
class _Daily:
    """The forecast, with one entry for each row and day in the horizon."""

    kind: Ints
    place: Ints
    day: Ints
    destination: Ints
    transit_days: Ints
    """-1 where it is blank, as `destination` is."""
    need: Floats
    returns: Floats
    variance: Floats


def build_horizon(
    case: Case, start: date, days: int, cargo_on_links: Floats, doubts: list[Problem]
) -> Horizon:
    """`cargo_on_links` has the slots a week that laden boxes take, by row of links."""
    boxes, figures = boxes_of(case), YardFigures(case, doubts)
    box_types = tuple(pool.box_type for pool in boxes.pools)
    kinds = {name: k for k, name in enumerate(box_types)} | {None: 0}
    calls, links = _calls(case, start, days, kinds), _links(case, box_types, cargo_on_links)
    daily = _daily(case, start, days, kinds)
    doubts += _doubts(case, start, days, calls, daily)

    def by_day(amount: Floats) -> Floats:
        totals = np.zeros((len(box_types), len(case.ports), days))
        np.add.at(totals, (daily.kind, daily.place, daily.day), amount)
        return totals

    variance, given_safety = by_day(daily.variance), figures["safety_stock"]
    from_spread = figures.is_blank("safety_stock") & variance.any(axis=2)
    shortage_cost = figures.shortage_cost(by_day(daily.need).sum(axis=2) > 0)
    has_safety, has_limit = from_spread | (given_safety > 0), np.isfinite(figures["max_stock"])
    yards = Yards(
        stock=figures["stock"].round(6),
        load_cost=figures["empty_load_cost"],
        unload_cost=figures["empty_unload_cost"],
        night_cost=figures["storage_cost"] / 7,
        shortage_cost=shortage_cost,
        safety_cost=figures.nightly_cost("safety_cost", shortage_cost, days, has_safety),
        max_stock=figures["max_stock"],
        overflow_cost=figures.nightly_cost("overflow_cost", shortage_cost, days, has_limit),
        lease_cost=figures["lease_cost"],
        lease_days=figures["lease_days"],
        max_lease=figures["max_lease"],
        offhire_cost=figures["offhire_cost"],
    )
    computed = safety_stocks(variance, case.settings.service_level, calls, links, yards)
    return Horizon(
        start=start,
        days=days,
        places=tuple(case.index),
        box_types=box_types,
        slots=boxes.slots,
        yards=yards,
        calls=calls,
        links=links,
        bookings=_bookings(case, daily, figures, calls, links, days, doubts),
        returns=by_day(daily.returns),
        safety_stock=np.where(from_spread[:, :, None], computed, given_safety[:, :, None]),
    )


def _calls(case: Case, start: date, days: int, kinds: dict[str | None, int]) -> HorizonCalls:
    dated = [
        (call, (day - start).days)
        for calls in case.voyages_of.values()
        # Past the date line a call may be on the day before the last. It is planned for that one's.
        for call, day in zip(calls, accumulate((x.date for x in calls), max), strict=True)
        if 0 <= (day - start).days < days
    ]
    within = [call for call, _ in dated]
    number = {name: i for i, name in enumerate(dict.fromkeys(call.ship for call in within))}
    aboard = np.zeros((max(kinds.values()) + 1, len(number)))
    for row in case.aboard:
        if row.ship in number:
            aboard[kinds[row.box_type], number[row.ship]] += row.empties
    return HorizonCalls(
        names=tuple(number),
        aboard=aboard.round(6),
        ship=np.array([number[call.ship] for call in within], np.int64),
        place=np.array([case.index[call.port] for call in within], np.int64),
        day=np.array([day for _, day in dated], np.int64),
        room=np.array([call.room for call in within], float),
        voyage=tuple(call.voyage for call in within),
        dates=tuple(str(call.date) for call in within),
    )


def _links(case: Case, box_types: Sequence[str | None], cargo: Floats) -> Links:
    links = case.links
    unused = Links(
        names=tuple(link.link for link in links),
        origin=np.array([case.index[link.origin] for link in links], np.int64),
        destination=np.array([case.index[link.destination] for link in links], np.int64),
        cost=np.array([x.cost if x.empty_cost is None else x.empty_cost for x in links], float),
        days=np.array([math.ceil(link.days) for link in links], np.int64),
        capacity=np.array([np.inf if x.capacity is None else x.capacity for x in links], float),
        takes=np.array([taking(links, box_type) for box_type in box_types], bool),
        holder=np.array(capacity_holders(links), np.int64),
    )
    left = unused.capacity - unused.against_capacity(cargo)
    return replace(unused, capacity=np.maximum(left, 0))


def _shares(amount: float, days: int) -> list[float]:
    """Equal parts, which are whole if the amount is: 10 over 7 days is 1, 2, 1, 2, 1, 2, 1."""
    if days == 1 or amount % 1:
        return [amount / days] * days
    return [round(amount * (i + 1) / days) - round(amount * i / days) for i in range(days)]


def _daily(case: Case, start: date, days: int, kinds: dict[str | None, int]) -> _Daily:
    def entries(row: Forecast) -> Iterator[tuple[float, ...]]:
        destination = case.index[row.destination] if row.destination else -1
        transit = -1 if row.transit_days is None else row.transit_days
        amounts = zip(_shares(row.need, row.days), _shares(row.returns, row.days), strict=True)
        for day, (need, returns) in enumerate(amounts, (row.first_day - start).days):
            if 0 <= day < days:
                where = kinds[row.box_type], case.index[row.port], day, destination, transit
                yield *where, need, returns, row.need_sd**2 / row.days

    table = np.array([entry for row in case.forecast for entry in entries(row)], float)
    columns = table.reshape(-1, 8).T
    return _Daily(*columns[:5].astype(np.int64), *columns[5:].round(6))


def _bookings(
    case: Case,
    daily: _Daily,
    figures: YardFigures,
    calls: HorizonCalls,
    links: Links,
    days: int,
    doubts: list[Problem],
) -> Bookings:
    """Rows that differ in nothing are one booking."""
    kind, bound = daily.kind, (daily.destination >= 0) & (daily.need > 0)
    ready = daily.day + figures["pickup_days"][kind, daily.place].astype(np.int64)
    landed = ready + daily.transit_days
    if (blank := bound & (daily.transit_days < 0)).any():
        # Types that the same links take are worked out together.
        for takes in {tuple(row) for row in links.takes.tolist()}:
            alike = blank & (links.takes == takes).all(axis=1)[kind]
            asked = daily.place[alike], ready[alike], daily.destination[alike]
            landed[alike] = earliest_arrivals(case, calls, takes, days, *asked)
        doubts += _never_landed(case, daily, blank, landed < days)
    back_day = landed + figures["return_days"][kind, daily.destination].astype(np.int64)
    back = np.where(bound & (back_day < days), [daily.destination, back_day], -1)
    keys, booking = np.unique(
        np.stack([kind, daily.place, daily.day, *back])[:, daily.need > 0],
        axis=1,
        return_inverse=True,
    )
    need = np.bincount(booking.ravel(), daily.need[daily.need > 0], keys.shape[1]).astype(float)
    return Bookings(keys[0], keys[1], keys[2], need, keys[3], keys[4])


def _never_landed(case: Case, daily: _Daily, asked: Bools, lands: Bools) -> Iterator[Problem]:
    ids, is_by_type = list(case.index), has_types(case.links)
    of_type = [f" ({pool.box_type})" * is_by_type for pool in boxes_of(case).pools]
    columns = (x[asked].tolist() for x in (daily.place, daily.destination, daily.kind))
    lanes = [(a, b, of_type[kind]) for a, b, kind in zip(*columns, strict=True)]
    served = set(compress(lanes, lands[asked]))
    unserved = (lane for lane in dict.fromkeys(lanes) if lane not in served)
    if lost := [f"{ids[a]} > {ids[b]}{box_type}" for a, b, box_type in unserved]:
        fault = f"no ship or link carries {listing(lost)} within the horizon, so those boxes never come back"
        remedy = "Add the calls, or give transit_days."
        yield case.problem("forecast", None, "destination", fault, remedy, is_error=False)


def _doubts(
    case: Case, start: date, days: int, calls: HorizonCalls, daily: _Daily
) -> Iterator[Problem]:
    """Tables that miss the horizon, which is what a wrong date or start looks like."""
    end = start + timedelta(days=days - 1)
    span = f"from {day_text(start)} to {day_text(end)}"
    remedy = "Correct the dates, start_date or horizon_days."
    if case.forecast and not len(daily.day):
        raise InputError(case.problem("forecast", None, "date", f"no row is {span}", remedy))
    if case.voyages and not calls.names:
        yield case.problem("voyages", None, "date", f"no call is {span}", remedy, is_error=False)
    elif unseen := [row for row in case.aboard if row.empties and row.ship not in calls.names]:
        fault = f"{listing(dict.fromkeys(x.ship for x in unseen))} makes no call {span}, so its empties are left out"
        yield case.problem("aboard", unseen[0], "ship", fault, "", is_error=False)
    if len(daily.day) and "forecast" in case.sources and daily.day.max() < days - 7:
        last = day_text(start + timedelta(days=int(daily.day.max())))
        fault = f"it ends on {last}, so nothing is needed or returned from then to {day_text(end)}"
        remedy = "Extend it, or shorten horizon_days."
        yield case.problem("forecast", None, "date", fault, remedy, is_error=False)
