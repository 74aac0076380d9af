"""The search knows only ships. Cargo of a place where none calls is moved to its gateway port."""

from dataclasses import replace
from itertools import compress

import numpy as np

from linerplan.arrays import Floats, Ints
from linerplan.case.boxes import Boxes
from linerplan.case.links import has_types, taking
from linerplan.case.schema import Case


def _gateways(case: Case, box_type: str | None, *, outward: bool) -> tuple[Ints, Floats, Floats]:
    """For each place, the port that its cheapest links join, and a box's cost and hours on them."""
    is_port = [port.kind == "port" and port.call != "never" for port in case.ports]
    gateway, hours = np.arange(len(case.ports)), np.zeros(len(case.ports))
    cost = np.where(is_port, 0.0, np.inf)
    of_type = compress(case.links, taking(case.links, box_type))
    links = [link for link in of_type if link.cost is not None and link.capacity != 0]
    for _ in range(is_port.count(False) if links else 0):
        for link in links:
            ends = case.index[link.origin], case.index[link.destination]
            place, onward = ends if outward else ends[::-1]
            change = case.ports[onward].transship_cost
            if (
                change is not None
                and (total := cost[onward] + change + (link.cost or 0)) < cost[place]
            ):
                gateway[place], cost[place] = gateway[onward], total
                hours[place] = (
                    hours[onward] + 24 * link.days + case.connection_hours(case.ports[onward])
                )
    return gateway, np.nan_to_num(cost, posinf=0), hours


def _of_lanes(case: Case, boxes: Boxes, *, outward: bool) -> tuple[Ints, Floats, Floats]:
    """The same for each lane's origin or destination, by the links that take its type."""
    types = [pool.box_type if has_types(case.links) else None for pool in boxes.pools]
    found = {box_type: _gateways(case, box_type, outward=outward) for box_type in set(types)}
    gateway, cost, hours = map(np.array, zip(*(found[x] for x in types), strict=True))
    at = boxes.pool, boxes.origin if outward else boxes.destination
    return gateway[at], cost[at], hours[at]


def by_gateways(case: Case, boxes: Boxes) -> Boxes:
    """Each lane between its gateways, with the links' cost off its rate and their time off its limit."""
    if not case.links:
        return boxes
    out, out_cost, out_hours = _of_lanes(case, boxes, outward=True)
    back, back_cost, back_hours = _of_lanes(case, boxes, outward=False)
    load, unload = boxes.table("load_cost"), boxes.table("unload_cost")
    # The margin will be charged the gateways' handling, in place of that of the lane's own ends.
    handling = load[boxes.pool, boxes.origin] + unload[boxes.pool, boxes.destination]
    handling -= load[boxes.pool, out] + unload[boxes.pool, back]
    by_sea = out != back
    return replace(
        boxes,
        origin=np.where(by_sea, out, boxes.origin),
        destination=np.where(by_sea, back, boxes.destination),
        rate=boxes.rate - by_sea * (out_cost + back_cost + handling),
        limit_hours=boxes.limit_hours - out_hours - back_hours,
    )
