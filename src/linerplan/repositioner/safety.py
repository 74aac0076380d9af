"""Safety stocks that follow from the spread of need and the time to the next supply."""

from statistics import NormalDist

import numpy as np

from linerplan.arrays import Floats, Ints
from linerplan.repositioner.horizon import HorizonCalls, Links, Yards


def safety_stocks(
    variance: Floats, service_level: float, calls: HorizonCalls, links: Links, yards: Yards
) -> Floats:
    """By [type, place, day]: z times the deviation of the need from tomorrow to the next supply."""
    days = variance.shape[2]
    z = NormalDist().inv_cdf(max(service_level, 0.5))
    last = np.minimum(_next_supply(days, calls, links, yards), days - 1)
    so_far = np.cumsum(variance, axis=2)
    ahead = np.take_along_axis(so_far, last, axis=2) - so_far
    stocks: Floats = np.ceil(np.round(z * np.sqrt(np.maximum(ahead, 0)), 6))
    return stocks


def _next_supply(days: int, calls: HorizonCalls, links: Links, yards: Yards) -> Ints:
    """The first day after each night on which a ship or a link can bring boxes.

    A lease is what a safety stock should spare, so it counts only where neither comes any more.
    """
    today = np.arange(days)
    supply = np.full((yards.stock.shape[1], days), days)
    later = calls.day > 0
    supply[calls.place[later], calls.day[later] - 1] = calls.day[later]
    supply = np.minimum.accumulate(supply[:, ::-1], axis=1)[:, ::-1]
    supply = np.tile(supply, (len(links.takes), 1, 1))
    for link in np.flatnonzero(links.capacity > 0):
        at = links.takes[:, link], links.destination[link]
        supply[at] = np.minimum(supply[at], today + max(1, links.days[link]))
    can_lease = np.isfinite(yards.lease_cost) & (yards.max_lease > 0)
    wait = np.where(can_lease, np.maximum(yards.lease_days, 1), days).astype(np.int64)
    return np.where(supply < days, supply, today + wait[:, :, None])
