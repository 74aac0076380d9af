"""The model of docs/model.md, written again as plainly as possible, sharing no logic with it.

Every lane has its own flow on every leg, and every choice of calls, vessel and ships is tried.
"""

import math
from collections import defaultdict
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from benchmarks.plain_links import train_of, types_on
from tests.support.plain_solver import maximise

INF = math.inf
WAYS = {
    "required": ["o", "b", "ob"],
    "optional": ["", "o", "b", "ob"],
    "out": ["o"],
    "back": ["b"],
    "both": ["ob"],
    "never": [""],
}


def rotations(case, corridor):
    inner = corridor[1:-1]
    for ways in product(*(WAYS[case.port(port).call] for port in inner)):
        out = [port for port, way in zip(inner, ways, strict=True) if "o" in way]
        back = [port for port, way in zip(inner, ways, strict=True) if "b" in way]
        yield (corridor[0], *out, corridor[-1], *back[::-1])


def passages(case, vessel, avoid=()):
    """Miles and fees for each pair of ports."""

    def fees(row):
        return [getattr(vessel, f"{canal}_fee") for canal in row.canal] if vessel else []

    def is_open(row):
        deep = vessel and vessel.draft and row.draft and vessel.draft > row.draft
        closed = {*case.settings.closed_canals, *avoid}
        return not (deep or None in fees(row) or set(row.canal) & closed)

    rows, names = defaultdict(list), list(case.index)
    for row in case.distances:
        rows[row.origin, row.destination].append(row)
    given = {
        (a, b): min(((r.distance, sum(fees(r))) for r in listed if is_open(r)), default=(INF, 0))
        for a, b in product(names, names)
        if (listed := rows[a, b] or rows[b, a])
    }
    chain = defaultdict(lambda: (INF, 0), given)
    for via, a, b in product(names, names, names):
        if chain[a, via][0] + chain[via, b][0] < chain[a, b][0]:
            chain[a, b] = tuple(x + y for x, y in zip(chain[a, via], chain[via, b], strict=True))
    return {**chain, **given}


def leg_choices(case, service):
    """Every way to give each leg a passage, as miles and fees. None is both longer and dearer."""
    vessel, calls = case.vessel(service.vessel), service.rotation
    avoids = [(), ("suez",), ("panama",), ("suez", "panama")]
    seas = [
        passages(case, vessel, x) for x in avoids[: 4 if case.settings.passages == "best" else 1]
    ]
    legs = [{sea[a, b] for sea in seas} for a, b in zip(calls, (*calls[1:], calls[0]), strict=True)]
    return product(*(
        [min(leg), *(x for x in leg if x[0] < INF and x[1] < min((y[1] for y in leg if y < x), default=0))]
        for leg in legs
    ))  # fmt: skip


def price_of_burning(case):
    return case.settings.fuel_price + case.settings.fuel_co2 * case.settings.carbon_price


def fare(case, link, kind, laden):
    """None where the link does not take such a box."""
    if kind not in types_on(case, link):
        return None
    return link.cost if laden or link.empty_cost is None else link.empty_cost


def room_on(vessel):
    room = vessel and (vessel.capacity, vessel.reefer_plugs, vessel.deadweight)
    return {
        name: INF if most is None else most
        for name, most in zip(("slots", "plugs", "tonnes"), room or [None] * 3, strict=True)
    }


def room_taken(case, kind, lane=None):
    """By one box of a lane, or by an empty."""
    for row in case.box_types:
        if row.box_type == kind:
            laden = lane and (row.weight if lane.weight is None else lane.weight)
            return {
                "slots": row.slots,
                "plugs": int(row.reefer and bool(lane)),
                "tonnes": laden if lane else row.tare,
            }
    return {"slots": 1, "plugs": 0, "tonnes": (lane and lane.weight) or 0}


def sailing_costs(case, service, legs):
    """The miles of each leg, and the weekly cost for each number of ships that works."""
    vessel, ports = case.vessel(service.vessel), [case.port(port) for port in service.rotation]
    miles, stay = sum(leg[0] for leg in legs), sum(port.stay_hours for port in ports)
    fixed = sum(
        p.call_cost + p.call_cost_per_slot * (vessel.capacity if vessel else 0) for p in ports
    )
    costs = {}
    if miles < INF and not vessel:
        costs[0] = fixed
    elif miles < INF and all((p.draft or INF) >= (vessel.draft or 0) for p in ports):
        for ships in [service.ships] if service.ships else range(1, 16):
            if 168 * ships > stay and miles / (168 * ships - stay) <= (vessel.max_speed or INF):
                speed = max(miles / (168 * ships - stay), vessel.min_speed)
                days = miles / speed / 24
                fuel = vessel.fuel_per_day * (speed / vessel.design_speed) ** 3 * days
                fuel += vessel.idle_fuel_per_day * (7 * ships - days)
                costs[ships] = fixed + sum(leg[1] for leg in legs) + 7 * ships * vessel.daily_cost
                costs[ships] += fuel * price_of_burning(case)
    return [leg[0] for leg in legs], costs


def per_box(case, port, kind, name):
    for wanted in (kind, None):
        for row in case.port_boxes:
            if (row.port, row.box_type) == (port, wanted) and getattr(row, name) is not None:
                return getattr(row, name)
    value = getattr(case.port(port), name)
    if value is None and name.startswith("empty_"):
        return per_box(case, port, kind, name.removeprefix("empty_"))
    return value


def reachable(case, calls, origin, destination, own_kind):
    """By trying every ride; with changes of ship only if no one service will do."""
    direct = defaultdict(lambda: INF)
    for start in calls:
        at, miles = calls[start]["next"], calls[start]["miles"]
        while at != start:
            pair = calls[start]["port"], calls[at]["port"]
            direct[pair] = min(direct[pair], miles)
            at, miles = calls[at]["next"], miles + calls[at]["miles"]
    if direct[origin, destination] == INF:
        links = [x for x in case.links if fare(case, x, own_kind, laden=True) is not None]
        direct.update({(x.origin, x.destination): 0 for x in links})
        kinds = [kind.box_type for kind in case.box_types] or [None]
        for via, a, b in product(case.index, repeat=3):
            if any(per_box(case, via, kind, "transship_cost") is not None for kind in kinds):
                direct[a, b] = min(direct[a, b], direct[a, via] + direct[via, b])
    return direct[origin, destination] if direct[origin, destination] < INF else 0


class Program:
    def __init__(self):
        self.profit, self.upper, self.terms = [], [], []
        self.rows, self.limits = {}, defaultdict(lambda: (0, 0))

    def variable(self, profit, *terms, upper=INF):
        self.terms += [
            (self.rows.setdefault(row, len(self.rows)), len(self.profit), x) for row, x in terms
        ]
        self.profit.append(profit)
        self.upper.append(upper)

    def solve(self, whole):
        bounds = [0] * len(self.upper), self.upper
        limits = list(zip(*(self.limits[row] for row in self.rows), strict=True))
        # Most optima are whole anyway, and branching takes far longer to start.
        profit, x = maximise(self.profit, bounds, False, self.terms, limits)
        if whole and x is not None and np.abs(x - x.round()).max() > 1e-9:
            profit, _ = maximise(self.profit, bounds, True, self.terms, limits)
        return profit


def flow_profit(case, services, miles, whole, more_slots=()):
    """The best profit before the costs of sailing. `more_slots` names legs that get one more."""
    lp, settings, calls = Program(), case.settings, {}
    kinds = [kind.box_type for kind in case.box_types] or [None]
    for s, service in enumerate(services):
        vessel = case.vessel(service.vessel)
        for i, port in enumerate(service.rotation):
            calls[s, i] = {
                "port": port,
                "next": (s, (i + 1) % len(service.rotation)),
                "miles": miles[s][i],
            }
            for what, most in room_on(vessel).items():
                lp.limits[what, (s, i)] = (0, most + (what == "slots" and (s, i) in more_slots))
    places = {c: call["port"] for c, call in calls.items()}
    for n, link in enumerate(case.links):
        places |= {("start", n): link.origin, ("end", n): link.destination}
        lp.limits["link", n] = (0, INF if link.capacity is None else link.capacity)

    def commodity(name, kind, lane, per_mile, source, sink):
        prefix, takes = "" if lane else "empty_", room_taken(case, kind, lane)
        for c, call in calls.items():
            room = [((what, c), amount) for what, amount in takes.items()]
            lp.variable(
                -per_mile * call["miles"], ((name, c), -1), ((name, call["next"]), 1), *room
            )
        for n, link in enumerate(case.links):
            if (price := fare(case, link, kind, bool(lane))) is not None:
                ends = ((name, ("start", n)), -1), ((name, ("end", n)), 1)
                lp.variable(-price, *ends, (("link", train_of(case, n)), takes["slots"]))
        for place, port in places.items():
            here = name, place
            if (change := per_box(case, port, kind, prefix + "transship_cost")) is not None:
                lp.variable(-change, (here, -1), ((name, port), 1))
                lp.variable(0, (here, 1), ((name, port), -1))
            if row := source(port):
                lp.variable(-per_box(case, port, kind, prefix + "load_cost"), (here, 1), (row, 1))
            if row := sink(port):
                lp.variable(
                    -per_box(case, port, kind, prefix + "unload_cost"), (here, -1), (row, 1)
                )

    for n, lane in enumerate(case.demand):
        rate, kind = lane.rate, lane.box_type
        if rate is None:
            rate = settings.rate_per_mile * reachable(
                case, calls, lane.origin, lane.destination, kind
            )
        terms = [(("on", n), -1), (("off", n), -1), (("lane", n), 1)]
        if case.empty_balance == "cargo":
            terms += [(("have", lane.destination, kind), -1), (("need", lane.origin, kind), -1)]
        lp.limits["lane", n] = (lane.volume, lane.volume)
        lp.variable(rate, *terms)
        lp.variable(-lane.penalty, (("lane", n), 1), upper=0 if lane.required else INF)
        ends = {lane.origin: ("on", n)}.get, {lane.destination: ("off", n)}.get
        commodity(("cargo", n), kind, lane, settings.laden_cost_per_mile, *ends)
    for kind in kinds if case.empty_balance != "off" else ():
        have, need = ({port: (row, port, kind) for port in case.index} for row in ("have", "need"))
        for port in case.index:
            given = per_box(case, port, kind, "empties") or 0
            lp.limits[have[port]], lp.limits[need[port]] = (
                (max(given, 0),) * 2,
                (max(-given, 0),) * 2,
            )
            lp.variable(0, (have[port], 1), (need[port], 1))
            lp.variable(-per_box(case, port, kind, "storage_cost"), (have[port], 1))
            if (lease := per_box(case, port, kind, "lease_cost")) is not None:
                lp.variable(-lease, (need[port], 1))
        commodity(("empty", kind), kind, None, settings.empty_cost_per_mile, have.get, need.get)
    return lp.solve(whole)


def is_whole(case):
    return all(lane.volume % 1 == 0 for lane in case.demand)


def fixed_profit(case, services, whole=None):
    """The profit of services whose calls and vessels are settled."""
    every = product(*(leg_choices(case, service) for service in services))
    return max(_profit_by(case, services, legs, whole) for legs in every)


def _profit_by(case, services, legs, whole):
    miles, costs = zip(*map(partial(sailing_costs, case), services, legs), strict=True)
    cheapest = INF
    for ships in product(*costs):
        used = {
            v.vessel: sum(n for n, s in zip(ships, services, strict=True) if s.vessel == v.vessel)
            for v in case.vessels
        }
        if all(v.count is None or used[v.vessel] <= v.count for v in case.vessels):
            cheapest = min(cheapest, sum(cost[n] for cost, n in zip(costs, ships, strict=True)))
    if cheapest == INF:
        return -INF
    return flow_profit(case, services, miles, is_whole(case) if whole is None else whole) - cheapest


def choices(case):
    """Every way to settle the case's calls and vessels."""
    return product(*(
        [
            replace(service, rotation=rotation, vessel=vessel)
            for rotation in (rotations(case, service.corridor) if service.corridor else [service.rotation])
            for vessel in ([service.vessel] if service.vessel else [v.vessel for v in case.vessels] or [None])
        ]
        for service in case.planned_services
    ))  # fmt: skip


def best_profit(case):
    return max(fixed_profit(case, services) for services in choices(case))
