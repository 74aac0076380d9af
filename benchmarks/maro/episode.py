"""One run: plan every few days, and carry out the plan's orders as the ships come in."""

from collections import defaultdict

import linerplan
from benchmarks.maro.case import Parameters, build_case, iso_date
from benchmarks.maro.schedule import forecast_calls
from benchmarks.maro.sight import Sight
from benchmarks.maro.simulator import Arrival, Move, Score, Simulator

DAYS = 1120
"""The length of MARO's published runs."""
Moves = dict[tuple[int, int], Move]
"""By ship and the number of its call, so that an order holds when the ship is early or late."""


def run(topology: str, seed: int | None, parameters: Parameters, days: int = DAYS) -> Score:
    simulator = Simulator(topology, seed, days)
    moves: Moves = {}
    next_plan = 0
    for arrival in simulator.arrivals():
        if arrival.day >= next_plan:
            moves = planned_moves(simulator.look(), parameters)
            next_plan = arrival.day + parameters.replan_days
        if move := moves.get((arrival.ship, arrival.number)):
            simulator.move(clipped(move, arrival))
    return simulator.score()


def planned_moves(sight: Sight, parameters: Parameters) -> Moves:
    calls = forecast_calls(sight, parameters.horizon_days)
    plan = linerplan.reposition(build_case(sight, calls, parameters), workers=1)
    loaded: dict[tuple[str, str, str], float] = defaultdict(float)
    for order in plan.orders:
        sign = {"load": 1, "discharge": -1}[order.action]
        loaded[order.ship, order.port, order.date] += sign * order.volume
    moves = {}
    for call in calls:
        key = sight.ships[call.ship].name, sight.ports[call.port], iso_date(sight.today + call.day)
        if boxes := round(loaded[key]):
            moves[call.ship, call.number] = Move(call.ship, call.port, boxes)
    return moves


def clipped(move: Move, arrival: Arrival) -> Move:
    """As much of the move as the boxes and the room that are really there allow."""
    boxes = max(-arrival.can_discharge, min(move.boxes, arrival.can_load))
    return Move(move.ship, move.port, boxes)
