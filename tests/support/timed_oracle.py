"""The model with timetables, written again as plainly as possible, sharing no logic with it.

Every path is listed, with a switch that turns its lane's limit on. Times, ships and flows are one
program, in which fuel lies above tangents that are added until it is right. Every choice of calls,
vessel and passages is tried. It needs a vessel, a distance for each pair, and times as day numbers.
"""

from collections import defaultdict
from itertools import pairwise, product

import numpy as np

from benchmarks.plain_links import train_of
from tests.support.oracle import (
    INF,
    choices,
    fare,
    is_whole,
    per_box,
    price_of_burning,
    reachable,
    room_on,
    room_taken,
)
from tests.support.plain_solver import maximise

MOST_SHIPS = 6
LONGEST_HOURS = 168 * 2 * MOST_SHIPS
FUEL_ERROR = 0.02


class Program:
    """A sum is a list of (variable, factor)."""

    def __init__(self):
        self.columns, self.rows, self.constant = [], [], 0
        self.one = self.variable(0, 1, 1)

    def variable(self, profit=0, low=0, high=INF, whole=False):
        self.columns.append((profit, low, high, whole))
        return len(self.columns) - 1

    def require(self, terms, low=-INF, high=INF):
        self.rows.append((terms, low, high))

    def solve(self):
        profit, low, high, whole = np.array(self.columns, float).T
        sums, least, most = zip(*self.rows, strict=True)
        terms = [(row, *term) for row, own in enumerate(sums) for term in own]
        best, x = maximise(profit, (low, high), whole, terms, (least, most))
        return self.constant + best, x


def passages(case, vessel, a, b):
    """The rows of distances that a leg may take."""
    rows = [row for row in case.distances if (row.origin, row.destination) == (a, b)]
    rows = rows or [row for row in case.distances if (row.origin, row.destination) == (b, a)]
    rows = [row for row in rows if None not in (vessel.fee(canal) for canal in row.canal)]
    rows.sort(key=lambda row: row.distance)
    return rows if case.settings.passages == "best" else rows[:1]


def extra_fuel(vessel, miles, hours):
    """Tonnes above the idle burn, for a leg with so many hours to sail in."""
    speed = max(miles / hours, vessel.min_speed)
    per_day = vessel.fuel_per_day * (speed / vessel.design_speed) ** 3
    return (per_day - vessel.idle_fuel_per_day) * miles / speed / 24


def add_tangent(lp, call, hours):
    tonnes = extra_fuel(call["vessel"], call["miles"], hours)
    slope = (extra_fuel(call["vessel"], call["miles"], hours + 1e-5) - tonnes) / 1e-5
    lp.require([(call["fuel"], 1), (call["sea"], -slope)], low=tonnes - slope * hours)


def add_service(lp, case, service, legs, fuel_price):
    """Its ships, and its calls, each with the leg that starts there."""
    vessel, count = case.vessel(service.vessel), len(service.rotation)
    weekly = 7 * (vessel.daily_cost + vessel.idle_fuel_per_day * fuel_price)
    ships = lp.variable(-weekly, service.ships or 1, service.ships or MOST_SHIPS, whole=True)
    rows = [row for row in case.calls if row.service == service.service]
    given = [time for row in rows for time in (row.arrive, row.depart)] or [None] * 2 * count
    times = [
        lp.variable(0, time.hours, time.hours) if time else lp.variable(0, -2000, 2000)
        for time in given
    ]
    if not any(given):
        lp.require([(times[0], 1)], 0, 168 if case.settings.connections == "timetable" else 0)
    calls = {}
    for i, (name, leg) in enumerate(zip(service.rotation, legs, strict=True)):
        port, arrive, depart = case.port(name), times[2 * i], times[2 * i + 1]
        lp.constant -= port.call_cost + port.call_cost_per_slot * vessel.capacity
        lp.constant -= sum(vessel.fee(canal) for canal in leg.canal)
        there = [(times[2 * i + 2], 1)] if i + 1 < count else [(times[0], 1), (ships, 168)]
        fastest = leg.distance / vessel.max_speed
        call = calls[service.service, i] = {
            "port": name,
            "next": (service.service, (i + 1) % count),
            "vessel": vessel,
            "miles": leg.distance,
            "arrive": arrive,
            "depart": depart,
            "stay": [(depart, 1), (arrive, -1)],
            "leg": [*there, (depart, -1)],
            "sea": lp.variable(low=fastest),
            "fuel": lp.variable(-fuel_price, -INF),
        }
        in_canals = sum(getattr(case.settings, f"{canal}_hours") for canal in leg.canal)
        lp.require([*call["leg"], (call["sea"], -1)], in_canals, in_canals)
        lp.require(call["stay"], low=port.stay_hours)
        for hours in np.geomspace(fastest, 168 * MOST_SHIPS, 24):
            add_tangent(lp, call, hours)
    return ships, calls


def add_links(case):
    """Each is a leg that ends at a place from which no leg starts."""
    legs = {}
    for n, link in enumerate(case.links):
        legs["start", n] = {"port": link.origin, "next": ("end", n), "miles": 0, "link": link}
        legs["end", n] = {"port": link.destination, "next": None}
    return legs


def paths(calls, origin, destination, hubs, most_changes):
    """Lists of legs. Two in a row that do not follow on one ship are a change."""
    legs = [c for c in calls if calls[c]["next"]]

    def extend(path, changed):
        here = calls[path[-1]]["next"]
        port = calls[here]["port"]
        if port == destination:
            yield path
        if here not in path and here in legs:
            yield from extend([*path, here], changed)
        if port in hubs - {origin, destination, *changed} and len(changed) < most_changes:
            for other in legs:
                if calls[other]["port"] == port and other != here and other not in path:
                    yield from extend([*path, other], [*changed, port])

    return [path for c in legs if calls[c]["port"] == origin for path in extend([c], [])]


def path_hours(lp, case, calls, waits, path):
    """As a sum. `waits` keeps the hours from one ship's arrival to the next one's departure."""
    by_timetable = case.settings.connections == "timetable"
    hours, ashore, landed, here = [], 0, None, None
    for c in path:
        if here == c:
            hours += calls[c]["stay"]
        elif here:
            least = case.port(calls[c]["port"]).connection_hours
            ashore += (24 if by_timetable else 84) if least is None else least
        if link := calls[c].get("link"):
            ashore += 24 * link.days
        else:
            if by_timetable and landed and here != c:
                if (key := (landed, c, ashore)) not in waits:
                    waits[key] = lp.variable(0, ashore, ashore + 168)
                    weeks = lp.variable(0, -30, 30, whole=True)
                    gap = [(calls[c]["depart"], 1), (calls[landed]["arrive"], -1), (weeks, 168)]
                    lp.require([*gap, (waits[key], -1)], 0, 0)
                hours, ashore = [*hours, (waits[key], 1)], 0
            hours += [*calls[c]["leg"], (lp.one, ashore)]
            ashore, landed = 0, calls[c]["next"]
        here = calls[c]["next"]
    return [*hours, (lp.one, ashore)]


def add_flows(lp, case, ship_calls, waits, weight, late_hours):
    settings, whole, sums = case.settings, is_whole(case), defaultdict(list)
    calls, kinds = ship_calls | add_links(case), [x.box_type for x in case.box_types] or [None]

    def ship(origin, destination, kind, lane, rate, per_mile, most_changes):
        """A variable for each path, with the path."""
        prefix, takes = "" if lane else "empty_", room_taken(case, kind, lane)
        fee = {port: per_box(case, port, kind, prefix + "transship_cost") for port in case.index}
        hubs = {port for port in fee if fee[port] is not None}
        for path in paths(calls, origin, destination, hubs, most_changes):
            fares = [
                fare(case, calls[c]["link"], kind, bool(lane)) for c in path if c not in ship_calls
            ]
            if None in fares:
                continue
            cost = sum(fares) + per_box(case, origin, kind, prefix + "load_cost")
            cost += per_box(case, destination, kind, prefix + "unload_cost")
            cost += per_mile * sum(calls[c]["miles"] for c in path)
            lifts = [path[0], calls[path[-1]]["next"]]
            for before, after in pairwise(path):
                if (here := calls[before]["next"]) != after:
                    lifts += [here, after]
                    cost += fee[calls[here]["port"]]
            boxes = lp.variable(weight * (rate - cost), whole=whole)
            for c, what in product(path, takes):
                sums[what, c].append((boxes, takes[what]))
            for c in lifts:
                sums["moves", c].append((boxes, 1))
            yield boxes, path

    cap = INF if settings.max_transshipments is None else settings.max_transshipments
    for lane in case.demand:
        ends, kind, rate = (lane.origin, lane.destination), lane.box_type, lane.rate
        if rate is None:
            rate = settings.rate_per_mile * reachable(case, ship_calls, *ends, kind)
        terms = [(lp.variable(-weight * lane.penalty, high=0 if lane.required else INF), 1)]
        for boxes, path in ship(*ends, kind, lane, rate, settings.laden_cost_per_mile, cap):
            terms.append((boxes, 1))
            if case.empty_balance == "cargo":
                sums["have", lane.destination, kind].append((boxes, -1))
                sums["need", lane.origin, kind].append((boxes, -1))
            if lane.max_transit_days:
                used = lp.variable(high=1, whole=True)
                limit = 24 * lane.max_transit_days + late_hours
                lp.require([(boxes, 1), (used, -lane.volume)], high=0)
                hours = path_hours(lp, case, calls, waits, path)
                lp.require([*hours, (used, LONGEST_HOURS)], high=limit + LONGEST_HOURS)
        lp.require(terms, lane.volume, lane.volume)
    for kind in kinds if case.empty_balance != "off" else ():
        for a, b in product(case.index, case.index):
            if a != b:
                for boxes, _ in ship(a, b, kind, None, 0, settings.empty_cost_per_mile, INF):
                    sums["have", a, kind].append((boxes, 1))
                    sums["need", b, kind].append((boxes, 1))
        for port in case.index:
            given, lease = (per_box(case, port, kind, x) or 0 for x in ("empties", "lease_cost"))
            to_lease = 0 if per_box(case, port, kind, "lease_cost") is None else INF
            reused, leased = lp.variable(), lp.variable(-weight * lease, high=to_lease)
            stored = lp.variable(-weight * per_box(case, port, kind, "storage_cost"))
            have, need = max(given, 0), max(-given, 0)
            lp.require([*sums["have", port, kind], (reused, 1), (stored, 1)], have, have)
            lp.require([*sums["need", port, kind], (reused, 1), (leased, 1)], need, need)
    for n, link in enumerate(case.links):
        rows = [m for m in range(len(case.links)) if train_of(case, m) == n]
        taken = [term for m in rows for term in sums["slots", ("start", m)]]
        lp.require(taken, high=INF if link.capacity is None else link.capacity)
    for c, call in ship_calls.items():
        for what, most in room_on(case.vessel(call["vessel"].vessel)).items():
            lp.require(sums[what, c], high=most)
        if pace := case.port(call["port"]).moves_per_hour:
            lp.require([*sums["moves", c], *((x, -pace * f) for x, f in call["stay"])], high=0)


def _profit_by(case, services, legs, futures, late_hours, to_beat):
    lp, calls, fleet = Program(), {}, defaultdict(list)
    fuel_price = sum(weight * price_of_burning(future) for weight, future in futures)
    for service, its_legs in zip(services, legs, strict=True):
        ships, its_calls = add_service(lp, case, service, its_legs, fuel_price)
        fleet[service.vessel].append((ships, 1))
        calls |= its_calls
    for vessel in case.vessels:
        lp.require(fleet[vessel.vessel], high=INF if vessel.count is None else vessel.count)
    waits = {}
    for weight, future in futures:
        add_flows(lp, future, calls, waits, weight, late_hours)
    while True:
        profit, x = lp.solve()
        if profit <= to_beat:
            return -INF
        error = fuel_price * sum(
            extra_fuel(call["vessel"], call["miles"], x[call["sea"]]) - x[call["fuel"]]
            for call in calls.values()
        )
        if error <= FUEL_ERROR:
            return profit - error
        for call, factor in product(calls.values(), (0.96, 0.99, 1, 1.01, 1.04)):
            add_tangent(lp, call, factor * x[call["sea"]])


def fixed_profit(case, services, futures=None, late_hours=0, best=-INF):
    """With calls and vessels settled. `futures` are (probability, case), on one timetable."""
    every = [
        product(*(
            passages(case, case.vessel(service.vessel), *leg)
            for leg in pairwise((*service.rotation, service.rotation[0]))
        ))
        for service in services
    ]  # fmt: skip
    for legs in product(*every):
        best = max(best, _profit_by(case, services, legs, futures or [(1, case)], late_hours, best))
    return best


def best_profit(case, futures=None, late_hours=0):
    best = -INF
    for services in choices(case):
        best = fixed_profit(case, services, futures, late_hours, best)
    return best
