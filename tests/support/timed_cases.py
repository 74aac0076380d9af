"""Small random cases in which time matters."""

import math
import random
from itertools import combinations, pairwise

from linerplan.case.moments import Moment
from linerplan.case.schema import (
    BoxType,
    Call,
    Case,
    Distance,
    Lane,
    Port,
    Service,
    Settings,
    Vessel,
)


def _maybe(rng, value, chance=0.5):
    return value if rng.random() < chance else None


def _ports(rng, names, hubs):
    slow_cranes, given_empties = rng.choice([0, 0.7]), rng.choice([0, 0.6])
    inner = ["required"] * 2 + ["optional"] * 4 + ["out", "back", "both"]
    return [
        Port(
            port=name,
            call="required" if name in (names[0], names[-1]) else rng.choice(inner),
            call_cost=rng.choice([0, 300, 900]),
            stay_hours=rng.choice([6, 12, 24, 40]),
            moves_per_hour=_maybe(rng, rng.choice([0.5, 1, 2.5]), slow_cranes),
            connection_hours=_maybe(rng, rng.choice([0, 6, 30]), 0.7),
            load_cost=rng.choice([0, 20, 60]),
            unload_cost=rng.choice([0, 30]),
            empty_load_cost=_maybe(rng, rng.choice([0, 8])),
            transship_cost=_maybe(rng, rng.choice([0, 4, 40]), hubs),
            lease_cost=_maybe(rng, rng.choice([30, 200, 900]), 0.97),
            storage_cost=rng.choice([0, 15, 90]),
            empties=_maybe(rng, rng.randint(-15, 15), given_empties),
        )
        for name in names
    ]


def _vessel(rng, name):
    return Vessel(
        vessel=name,
        capacity=rng.choice([25, 41, 70, 300]),
        count=rng.choice([None, None, 3, 4, 6]),
        daily_cost=rng.choice([150, 400]),
        min_speed=rng.choice([0, 8, 12]),
        max_speed=rng.choice([16, 22]),
        design_speed=15,
        fuel_per_day=rng.choice([0, 2, 2, 6]),
        idle_fuel_per_day=rng.choice([0, 0.3]),
        suez_fee=rng.choice([None, 200, 1500]),
    )


def _calls(rng, service, ports, miles, windows):
    """Rows for the calls table, cut from a timetable that is most often possible, and its ships."""
    start = now = rng.randint(0, 167)
    times = []
    for a, b in pairwise((*service["rotation"], service["rotation"][0])):
        stay = ports[a].stay_hours + rng.choice([0, 0, 5, 20])
        times += [now, now + stay]
        now += stay + math.ceil(miles[a, b] / rng.choice([9, 12, 14, 15.5]))
    chance = {"all": 1, "some": 0.3, "none": 0}[windows]
    given = [_maybe(rng, Moment("day", float(hours)), chance) for hours in times]
    rows = [
        Call(service=service["service"], port=port, arrive=given[2 * i], depart=given[2 * i + 1])
        for i, port in enumerate(service["rotation"])
    ]
    return rows if any(given) else [], math.ceil((now - start) / 168)


def random_timed_case(seed, *, ports=(3, 4), fixed=0, corridor=False, windows=None):
    """`fixed` services beside a corridor or none. Their `windows` are all, some or none."""
    rng = random.Random(seed)
    names = list("ABCDEFGH"[: rng.randint(*ports)])
    hubs = 0.85 if fixed + corridor > 1 else rng.choice([0, 0.8])
    rows = _ports(rng, names, hubs)
    distances, miles, canals = [], {}, rng.choice([0, 1, 1, 2])
    pairs = list(combinations(range(len(names)), 2))
    by_canal = rng.sample(pairs, min(canals, len(pairs)))
    for i, j in pairs:
        a, b = names[i], names[j]
        miles[a, b] = miles[b, a] = 450 * (j - i) + rng.randint(-200, 300)
        distances.append(Distance(origin=a, destination=b, distance=miles[a, b]))
        if (i, j) in by_canal:
            short = round(0.6 * miles[a, b])
            distances.append(Distance(origin=a, destination=b, distance=short, canal=("suez",)))
    types = rng.choice([[], [], [BoxType(box_type="20"), BoxType(box_type="40", slots=2)]])
    part, musts = rng.choice([0, 0.5]), rng.choice([0, 0, 0, 0.25])
    by_mile = rng.choice([0, 0, 0, 0.5])
    demand = [
        Lane(
            origin=a,
            destination=b,
            volume=rng.randint(1, 30) + part,
            rate=None if rng.random() < by_mile else rng.choice([120, 250, 700]),
            penalty=rng.choice([0, 0, 80]),
            required=rng.random() < musts,
            box_type=rng.choice(types).box_type if types else None,
            max_transit_days=_maybe(
                rng,
                round(miles[a, b] / rng.uniform(9, 20) + rng.choice([0, 20, 50, 120])) / 24,
                0.8,
            ),
        )
        for a, b in (rng.sample(names, 2) for _ in range(rng.randint(2, 7)))
    ]
    vessels = [_vessel(rng, name) for name in ["Small", "Large"][: rng.choice([1, 1, 2])]]
    services, calls = [], []
    if corridor:
        vessel, ships = _maybe(rng, rng.choice(vessels).vessel, 0.7), _maybe(rng, 2, 0.3)
        services.append(Service(service="Main", corridor=tuple(names), vessel=vessel, ships=ships))
    for number in range(fixed):
        rotation = rng.sample(names, rng.randint(2, min(len(names), 3 if fixed > 1 else 4)))
        if len(rotation) > 2 and rng.random() < 0.3:
            rotation.append(rotation[1])
        service = {"service": f"S{number}", "rotation": tuple(rotation)}
        given = windows or rng.choice(["all", "some", "some", "none", "none"])
        its_calls, ships = _calls(rng, service, dict(zip(names, rows, strict=True)), miles, given)
        calls += its_calls
        pinned = windows == "all"
        vessel = _maybe(rng, rng.choice(vessels).vessel, 1 if pinned else 0.85)
        ships = _maybe(rng, ships, 1 if pinned else 0.4)
        services.append(Service(**service, vessel=vessel, ships=ships))
    rng.shuffle(services)
    return Case(
        ports=tuple(rows),
        demand=tuple(demand),
        distances=tuple(distances),
        vessels=tuple(vessels),
        services=tuple(services),
        calls=tuple(calls),
        box_types=tuple(types),
        settings=Settings(
            rate_per_mile=0.4,
            laden_cost_per_mile=rng.choice([0, 0, 0.05]),
            empty_cost_per_mile=rng.choice([0, 0, 0.04]),
            fuel_price=rng.choice([0, 150, 150, 400]),
            empty_balance=rng.choice([None, "cargo", "off"]),
            passages=rng.choice(["shortest", "shortest", "best"]),
            suez_hours=rng.choice([0, 8, 19]),
            connections=rng.choice(["fixed", "timetable"]),
            max_transshipments=rng.choice([None, None, None, 0, 1]),
        ),
    )


THROUGH_CARGO = {
    "ports": "port,call,stay_hours / A,required,24 / B,optional,24 / C,optional,24 / D,required,24",
    "demand": "origin,destination,volume,rate,max_transit_days / A,D,50,100,4.6667 / D,A,50,100,4.6667"
    " / A,B,20,100,20 / C,D,20,100,20",
    "distances": "origin,destination,distance / A,B,300 / B,C,400 / C,D,300",
    "vessels": "vessel,capacity,daily_cost,min_speed,max_speed / V,500,100,10,10",
    "services": "service,vessel,corridor / S,V,A>B>C>D",
    "settings": "setting,value / empty_balance,off",
}
"""Each way takes 100 hours at the one speed, and the cargo between A and D has 12 to spare.

A call at B or C takes 24 and earns 2,000, but loses the 5,000 that rides through it. So the best is
to call at neither: 10,000 less two ships at 700, or 8,600. Without limits it is 4,000 more.
"""
