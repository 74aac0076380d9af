"""MARO itself: start it, look at it, and move boxes in it.

Its pending events, its data container, and the demand curve, noise and seed in its configuration
would give away the future. Nothing here reads them, and no other module is handed the simulator.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from importlib.util import find_spec
from math import ceil
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.maro.sight import Ship, Sight

RANDOM_STREAMS = ("route_init", "order_init", "buffer_time", "order_number")
"""MARO seeds each stream by its place in this order. Only this one gives its published figures."""


@dataclass(frozen=True)
class Arrival:
    """A ship in port, waiting to be told what to do with empties."""

    day: int
    ship: int
    port: int
    number: int
    """Of the call, among all of this ship's."""
    can_load: int
    can_discharge: int


@dataclass(frozen=True)
class Move:
    ship: int
    port: int
    boxes: int
    """Loaded if positive, discharged if negative."""


@dataclass(frozen=True)
class Score:
    ordered: int
    shortage: int
    moved: int
    """MARO's `operation_number`: empties loaded or discharged to order."""
    pushed_off: int
    """Empties that had to make way for laden boxes, which `moved` leaves out."""


def is_installed() -> bool:
    return find_spec("maro") is not None


def topologies() -> list[str]:
    from maro.simulator.scenarios import cim

    folder = Path(cim.__file__).parent / "topologies"
    return sorted(config.parent.name for config in folder.glob("*/config.yml"))


class Simulator:
    """One run. MARO's random streams are global, so finish one run before starting the next."""

    def __init__(self, topology: str, seed: int | None, days: int) -> None:
        from maro.simulator import Env
        from maro.simulator.utils import random

        random.clear()
        for stream in RANDOM_STREAMS:
            random.create_instance(stream)
        self._env = Env(scenario="cim", topology=topology, durations=days)
        if seed is not None:
            self._env.set_seed(seed)
            self._env.reset(keep_seed=True)
        self._ports = tuple(port.name for port in self._env.current_frame.ports)
        self._ships = tuple(self._ship(vessel) for vessel in self._env.current_frame.vessels)
        self._past = _Past(days, len(self._ports), len(self._ships))
        self._waiting: Arrival | None = None
        self._action: Any = None
        self._pushed_off = 0

    def _ship(self, vessel: Any) -> Ship:
        published = self._env.configs["vessels"][vessel.name]
        route = self._env.configs["routes"][published["route"]["route_name"]]
        first = [stop["port_name"] for stop in route].index(published["route"]["initial_port_name"])
        route = route[first:] + route[:first]
        stay, speed = published["parking"]["duration"], published["sailing"]["speed"]
        return Ship(
            vessel.name,
            vessel.capacity,
            tuple(self._ports.index(stop["port_name"]) for stop in route),
            tuple(stay + ceil(stop["distance_to_next_port"] / speed) for stop in route),
        )

    def arrivals(self) -> Iterator[Arrival]:
        """Run to the end, pausing at each arrival for a `move`."""
        while True:
            action, self._action, self._waiting = self._action, None, None
            _, event, done = self._env.step(action)
            if done:
                return
            self._pushed_off += event.early_discharge
            self._past.catch_up(self._env)
            self._waiting = Arrival(
                event.tick,
                event.vessel_idx,
                event.port_idx,
                self._env.current_frame.vessels[event.vessel_idx].last_loc_idx,
                event.action_scope.load,
                event.action_scope.discharge,
            )
            yield self._waiting

    def move(self, move: Move) -> None:
        """MARO would move boxes between any ship and any port, so that is checked here."""
        from maro.simulator.scenarios.cim.common import Action, ActionType

        waiting = self._waiting
        if waiting is None or (move.ship, move.port) != (waiting.ship, waiting.port):
            raise ValueError(f"{move} is not for the ship and port of {waiting}")
        kind = ActionType.LOAD if move.boxes > 0 else ActionType.DISCHARGE
        self._action = Action(move.ship, move.port, abs(move.boxes), kind)

    def look(self) -> Sight:
        frame, past, today = self._env.current_frame, self._past, self._env.tick

        def by_destination(matrix: Any) -> Any:
            return np.array(matrix[:], float).reshape(-1, len(self._ports))

        return Sight(
            today=today,
            ports=self._ports,
            ships=self._ships,
            arrivals=tuple(tuple(days) for days in past.arrivals),
            stock=np.array([port.empty for port in frame.ports], float),
            empties_aboard=np.array([vessel.empty for vessel in frame.vessels], float),
            laden_aboard=by_destination(frame.matrix[0].full_on_vessels),
            laden_waiting=by_destination(frame.matrix[0].full_on_ports),
            with_shippers=np.array([port.on_shipper for port in frame.ports], float),
            with_consignees=np.array([port.on_consignee for port in frame.ports], float),
            ordered=past.ordered[: today + 1].copy(),
            packed=past.packed[: today + 1].copy(),
            packing_days=past.packing_days(),
            unpacking_days=past.unpacking_days(today),
        )

    def score(self) -> Score:
        metrics = self._env.metrics
        return Score(
            int(metrics["order_requirements"]),
            int(metrics["container_shortage"]),
            int(metrics["operation_number"]),
            self._pushed_off,
        )


class _Past:
    """A record of the events that have happened."""

    def __init__(self, days: int, ports: int, ships: int) -> None:
        self.arrivals = [[0] for _ in range(ships)]
        self.ordered = np.zeros((days, ports, ports))
        self.packed = np.zeros((days, ports))
        self._delivered = np.zeros(days)
        self._unpacked = np.zeros(days)
        self._seen_with_shippers = self._seen_released = 0
        self._events_read = 0

    def catch_up(self, env: Any) -> None:
        from maro.simulator.scenarios.cim.events import Events

        finished = env.get_finished_events()
        for event in finished[self._events_read :]:
            day, what = event.tick, event.payload
            match event.event_type:
                case Events.ORDER:
                    self.ordered[day, what.src_port_idx, what.dest_port_idx] += what.quantity
                case Events.RETURN_FULL:
                    self.packed[day, what.src_port_idx] += what.quantity
                case Events.DISCHARGE_FULL:
                    self._delivered[day] += what.quantity
                case Events.RETURN_EMPTY:
                    self._unpacked[day] += what.quantity
                case Events.VESSEL_ARRIVAL:
                    self.arrivals[what.vessel_idx].append(day)
        self._events_read = len(finished)
        for port in env.current_frame.ports:
            self._seen_with_shippers += port.on_shipper
            self._seen_released += port.fulfillment

    # By Little's law, the mean stay is the boxes held divided by the boxes that come in a day.

    def packing_days(self) -> float:
        return self._seen_with_shippers / max(self._seen_released, 1)

    def unpacking_days(self, today: int) -> float:
        held = np.cumsum(self._delivered - self._unpacked)[: today + 1]
        return float(held.sum() / max(self._delivered.sum(), 1))
