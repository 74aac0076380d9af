"""One run: plan, carry out the orders as the ships come in, and plan again."""

from collections import defaultdict
from dataclasses import dataclass

import linerplan
from benchmarks.maro.case import Parameters, build_case, iso_date
from benchmarks.maro.schedule import forecast_calls
from benchmarks.maro.sight import Sight
from benchmarks.maro.simulator import Arrival, Move, Score, Simulator

DAYS = 1120
"""The length of MARO's published runs."""


@dataclass(frozen=True)
class Order:
    day: int
    move: Move


@dataclass(frozen=True)
class Orders:
    made_on: int
    large: float
    """From this many boxes, an order is planned again if its ship is early or late."""
    by_call: dict[tuple[int, int], Order]
    """By ship and the number of its call, which unlike its date is certain."""

    def are_stale(self, arrival: Arrival, replan_days: int) -> bool:
        order = self.by_call.get((arrival.ship, arrival.number))
        if order and order.day != arrival.day and abs(order.move.boxes) >= self.large:
            return True
        return arrival.day >= self.made_on + replan_days


def run(topology: str, seed: int | None, parameters: Parameters, days: int = DAYS) -> Score:
    simulator = Simulator(topology, seed, days)
    orders = None
    for arrival in simulator.arrivals():
        if orders is None or orders.are_stale(arrival, parameters.replan_days):
            orders = plan_orders(simulator.look(), parameters)
        if order := orders.by_call.get((arrival.ship, arrival.number)):
            simulator.move(clipped(order.move, arrival))
    return simulator.score()


def plan_orders(sight: Sight, parameters: Parameters) -> Orders:
    calls = forecast_calls(sight, parameters.horizon_days)
    plan = linerplan.reposition(build_case(sight, calls, parameters), workers=1)
    loaded: dict[tuple[str, str, str], float] = defaultdict(float)
    for order in plan.orders:
        sign = {"load": 1, "discharge": -1}[order.action]
        loaded[order.ship, order.port, order.date] += sign * order.volume
    by_call = {}
    for call in calls:
        day = sight.today + call.day
        key = sight.ships[call.ship].name, sight.ports[call.port], iso_date(day)
        if boxes := round(loaded[key]):
            by_call[call.ship, call.number] = Order(day, Move(call.ship, call.port, boxes))
    daily_orders = sight.ordered.sum() / len(sight.ordered)
    return Orders(sight.today, parameters.large_order_days * daily_orders, by_call)


def clipped(move: Move, arrival: Arrival) -> Move:
    """As much of the move as the boxes and the room that are really there allow."""
    boxes = max(-arrival.can_discharge, min(move.boxes, arrival.can_load))
    return Move(move.ship, move.port, boxes)
