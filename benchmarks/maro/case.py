"""The case that is handed to `linerplan.reposition`: the forecasts as an equipment desk's tables."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np

import linerplan
from benchmarks.maro.demand import forecast_orders
from benchmarks.maro.laden import LadenFlow
from benchmarks.maro.schedule import Call
from benchmarks.maro.sight import Array, Sight

FIRST_DAY = date(2027, 1, 4)
"""MARO has no calendar, and any date would do."""
Row = dict[str, Any]


@dataclass(frozen=True)
class Parameters:
    """One set serves every topology. MARO scores shortage alone, so only the costs' ratios count."""

    replan_days: int = 3
    horizon_days: int = 252
    """Several round trips, so that the plan sees what becomes of a box after it is used."""
    shortage_cost: float = 1000
    handling_cost: float = 2
    safety_days: float = 10
    """Each port's safety stock, in days of its mean need. It covers late ships."""
    safety_cost: float = 18


def iso_date(day: int) -> str:
    return (FIRST_DAY + timedelta(day)).isoformat()


def build_case(sight: Sight, calls: list[Call], parameters: Parameters) -> linerplan.Case:
    import polars as pl  # Here, so that the other benchmarks' peak memory does not count it.

    orders = forecast_orders(sight.ordered, parameters.horizon_days)
    laden = LadenFlow(sight, calls, orders)
    tables = {
        "ports": _ports(sight, orders, parameters),
        "voyages": _voyages(sight, calls, laden),
        "aboard": _aboard(sight, calls),
        "forecast": [*_returns(sight, laden), *_needs(sight, orders, laden)],
    }
    return linerplan.from_frames(
        **{
            name: pl.DataFrame(list(rows), infer_schema_length=None)
            for name, rows in tables.items()
        },
        settings={"start_date": iso_date(sight.today), "horizon_days": parameters.horizon_days},
    )


def _ports(sight: Sight, orders: Array, parameters: Parameters) -> Iterator[Row]:
    daily_need = orders.sum(axis=2).mean(axis=0)
    for name, stock, need in zip(sight.ports, sight.stock, daily_need, strict=True):
        yield {
            "port": name,
            "stock": stock,
            "shortage_cost": parameters.shortage_cost,
            "safety_stock": round(parameters.safety_days * need),
            "safety_cost": parameters.safety_cost,
            "storage_cost": 0,
            "empty_load_cost": parameters.handling_cost,
            "empty_unload_cost": parameters.handling_cost,
        }


def _voyages(sight: Sight, calls: list[Call], laden: LadenFlow) -> Iterator[Row]:
    # Each ship's last call before today says how many empties can be aboard.
    for ship, arrivals in zip(sight.ships, sight.arrivals, strict=True):
        number = len(arrivals) - 1 - (arrivals[-1] == sight.today)
        yield {
            "ship": ship.name,
            "port": sight.ports[ship.rotation[number % len(ship.rotation)]],
            "date": iso_date(arrivals[number]),
            "room": ship.capacity,
        }
    for call in calls:
        yield {
            "ship": sight.ships[call.ship].name,
            "port": sight.ports[call.port],
            "date": iso_date(sight.today + call.day),
            "room": round(laden.room[call]),
        }


def _aboard(sight: Sight, calls: list[Call]) -> Iterator[Row]:
    for ship in sorted({call.ship for call in calls}):
        yield {"ship": sight.ships[ship].name, "empties": sight.empties_aboard[ship]}


def _returns(sight: Sight, laden: LadenFlow) -> Iterator[Row]:
    for day, port in np.argwhere(laden.returns).tolist():
        yield {
            "date": iso_date(sight.today + day),
            "port": sight.ports[port],
            "returns": round(laden.returns[day, port]),
        }


def _needs(sight: Sight, orders: Array, laden: LadenFlow) -> Iterator[Row]:
    """MARO takes a day's orders before its ships come in, so each is needed the day before."""
    for origin, name in enumerate(sight.ports):
        for day, destination, boxes in deal(orders[:, origin]):
            row = {"date": iso_date(sight.today + day), "port": name, "need": round(boxes)}
            back_on = laden.back_on(origin, destination, ordered_on=day + 1)
            if back_on is not None and back_on < len(orders):
                row |= {"destination": sight.ports[destination], "transit_days": back_on - day}
            yield row


def deal(orders: Array) -> Iterator[tuple[int, int, float]]:
    """A port's orders by day and destination, as one (day, destination, boxes) for each day.

    That keeps the case small. A day's boxes all go to the destination furthest behind its share.
    """
    owed = np.zeros(orders.shape[1])
    for day, boxes in enumerate(orders.sum(axis=1).tolist()):
        if boxes > 0:
            owed += orders[day]
            destination = int(owed.argmax())
            owed[destination] -= boxes
            yield day, destination, boxes
