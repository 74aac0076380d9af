"""What a planner can see: the published network, today's boxes, and the past.

Ports and ships are numbered as in the simulator, and days are counted from the start of the run.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Ship:
    name: str
    capacity: int
    rotation: tuple[int, ...]
    """Its ports in order, from the one where it starts."""
    leg_days: tuple[int, ...]
    """The published days from its arrival at each of those to its arrival at the next."""


@dataclass(frozen=True)
class Sight:
    """The state on a day, once that day's orders are taken and its laden boxes are loaded."""

    today: int
    ports: tuple[str, ...]
    ships: tuple[Ship, ...]
    arrivals: tuple[tuple[int, ...], ...]
    """By ship, the day of each call so far. The first is day 0."""
    stock: Array
    """Empties, by port."""
    empties_aboard: Array
    """By ship."""
    laden_aboard: Array
    """By ship and destination."""
    laden_waiting: Array
    """By origin and destination."""
    with_shippers: Array
    """Boxes being packed, by port."""
    with_consignees: Array
    """Boxes being unpacked, by port."""
    ordered: Array
    """By day up to today, origin and destination."""
    packed: Array
    """Laden boxes that shippers brought in, by day up to today and port."""
    packing_days: float
    """How long a shipper has kept a box, on average."""
    unpacking_days: float
    """How long a consignee has kept a box, on average."""
