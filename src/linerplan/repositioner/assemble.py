"""From a plan's moves to the result that users see."""

from collections.abc import Iterator

import numpy as np

from linerplan.arrays import Floats
from linerplan.case.schema import Case
from linerplan.plan.types import PROVEN_GAP, relative_gap, tidy
from linerplan.repositioner.causes import shortages
from linerplan.repositioner.horizon import EmptyMoves, Horizon
from linerplan.repositioner.outcome import Outcome
from linerplan.repositioner.types import Action, DatedPlan, Order, ShipCall, Stock

_IN_A_DAY = ("discharge", "lease", "load", "send", "offhire")


def assemble(case: Case, outcome: Outcome, bound: float) -> DatedPlan:
    horizon, cost = outcome.horizon, outcome.cost
    bound = min(max(tidy(bound), 0.0), cost)
    gap = relative_gap(-cost, -bound)
    return DatedPlan(
        case=case.name,
        status="optimal" if gap <= PROVEN_GAP else "feasible",
        bound=bound,
        gap=round(gap, 9),
        cost=cost,
        costs=outcome.costs,
        unit=case.settings.unit,
        currency=case.settings.currency,
        start_date=horizon.dates[0],
        horizon_days=horizon.days,
        box_types=horizon.box_types,
        orders=orders_of(horizon, outcome.moves),
        shortages=tuple(shortages(outcome)),
        calls=tuple(_calls(outcome)),
        stocks=tuple(_stocks(outcome)),
    )


def orders_of(horizon: Horizon, moves: EmptyMoves) -> tuple[Order, ...]:
    place = {name: i for i, name in enumerate(horizon.places)}
    return tuple(
        sorted(
            _orders(horizon, moves),
            key=lambda x: (x.date, place[x.port], x.ship or "", _IN_A_DAY.index(x.action)),
        )
    )


def _entries(boxes: Floats) -> Iterator[tuple[float, list[int]]]:
    for at in np.argwhere(boxes).tolist():
        yield tidy(boxes[tuple(at)]), at


def _orders(horizon: Horizon, moves: EmptyMoves) -> Iterator[Order]:
    dates, places, types = horizon.dates, horizon.places, horizon.box_types
    calls, links = horizon.calls, horizon.links
    at_calls: dict[Action, Floats] = {"load": moves.load, "discharge": moves.discharge}
    for action, boxes in at_calls.items():
        for volume, (kind, call) in _entries(boxes):
            yield Order(
                date=calls.dates[call], port=places[calls.place[call]], box_type=types[kind],
                action=action, volume=volume, ship=calls.names[calls.ship[call]], call=call,
                voyage=calls.voyage[call],
            )  # fmt: skip
    for volume, (kind, link, day) in _entries(moves.send):
        yield Order(
            date=dates[day], port=places[links.origin[link]], box_type=types[kind], action="send",
            volume=volume, destination=places[links.destination[link]], link=link,
            link_name=links.names[link], arrives=dates[day + links.days[link]],
        )  # fmt: skip
    at_places: dict[Action, Floats] = {"lease": moves.lease, "offhire": moves.offhire}
    for action, boxes in at_places.items():
        for volume, (kind, place, day) in _entries(boxes):
            yield Order(
                date=dates[day],
                port=places[place],
                box_type=types[kind],
                action=action,
                volume=volume,
            )


def _calls(outcome: Outcome) -> Iterator[ShipCall]:
    horizon, calls = outcome.horizon, outcome.horizon.calls
    for call, aboard in enumerate(outcome.aboard.T):
        yield ShipCall(
            ship=calls.names[calls.ship[call]],
            voyage=calls.voyage[call],
            port=horizon.places[calls.place[call]],
            date=calls.dates[call],
            room=tidy(calls.room[call]),
            aboard=tuple(aboard.tolist()),
            slots=tidy(horizon.slots @ aboard),
        )


def _stocks(outcome: Outcome) -> Iterator[Stock]:
    horizon = outcome.horizon
    figures = outcome.stock, outcome.short, outcome.need, outcome.returns, horizon.safety_stock
    by_place = np.stack(figures, axis=-1).round(6).swapaxes(0, 1).tolist()
    for port, by_type, limits in zip(
        horizon.places, by_place, horizon.yards.max_stock.T, strict=True
    ):
        for box_type, by_day, limit in zip(horizon.box_types, by_type, limits, strict=True):
            most = float(limit) if np.isfinite(limit) else None
            for date, (stock, short, need, returns, safety) in zip(
                horizon.dates, by_day, strict=True
            ):
                yield Stock(
                    date=date, port=port, box_type=box_type, stock=stock, short=short, need=need,
                    returns=returns, safety_stock=safety, max_stock=most,
                )  # fmt: skip
