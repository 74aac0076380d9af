"""Cases for the dated plan for empties."""

import random
from datetime import date, timedelta

from linerplan.case.dated_schema import Aboard, Forecast, VoyageCall
from linerplan.case.schema import BoxType, Case, Link, Port, PortBox, Settings

START = date(2027, 1, 4)
SHUTTLE = {
    "ports": "port,stock,empty_load_cost,empty_unload_cost,storage_cost,shortage_cost"
    " / A,50,10,10,7,1000 / B,0,20,20,14,1000",
    "voyages": "ship,port,date,room / Ada,A,2027-01-05,100 / Ada,B,2027-01-08,100",
    "forecast": "date,port,need / 2027-01-09,B,30",
    "settings": "setting,value / start_date,2027-01-04 / horizon_days,7",
}
"""The best plan ships 30: 900 to lift, 50 + 6 × 20 nights at A at 1, and 30 nights at B at 2."""
SHUTTLE_COST = 900 + 170 + 60


def orders(plan):
    return [(x.date[5:], x.port, x.action, x.volume) for x in plan.orders]


def random_dated_case(seed, *, whole=True):
    rng = random.Random(seed)
    days = rng.randint(3, 17)

    def boxes(most):
        return rng.randint(0, most) if whole else round(rng.uniform(0, most), 2)

    def maybe(value):
        return rng.choice([None, value])

    def day(number):
        return START + timedelta(days=number)

    seaports = [f"P{i}" for i in range(rng.randint(2, 4))]
    places = [*seaports, *["D"] * rng.randint(0, 1)]
    kinds = [
        BoxType(box_type=f"T{i}", slots=rng.choice([1, 2, 2.25])) for i in range(rng.randint(1, 3))
    ]
    ports = [
        Port(
            port=name, kind="depot" if name == "D" else "port", empty_load_cost=rng.choice([0, 20, 60]),
            empty_unload_cost=rng.choice([0, 30]), storage_cost=rng.choice([0, 7, 40]),
            lease_cost=maybe(rng.randint(100, 900)), lease_days=maybe(rng.randint(0, 8)),
            max_lease=maybe(rng.choice([0, 5, 7.5])), offhire_cost=maybe(rng.choice([0, 50])),
            shortage_cost=rng.choice([150, 1000]), safety_stock=maybe(rng.choice([4, 6.5, 20])),
            safety_cost=rng.choice([0, 5, 30]), max_stock=maybe(rng.choice([0, 9.25, 15])),
            overflow_cost=rng.choice([3, 25]), pickup_days=maybe(1), return_days=maybe(2),
        )
        for name in places
    ]  # fmt: skip
    voyages, aboard = [], []
    for ship in "XYZ"[: rng.randint(0, 3)]:
        calls = [(d, rng.choice(seaports)) for d in sorted(rng.choices(range(days + 2), k=5))]
        voyages += [
            VoyageCall(ship=ship, port=port, date=day(d), room=rng.randint(7, 25))
            for d, port in dict.fromkeys(calls)
        ]
        aboard += [Aboard(ship=ship, box_type=kind.box_type, empties=boxes(1)) for kind in kinds]
    forecast = [
        Forecast(
            date=day(rng.randrange(days)), port=rng.choice(places), box_type=rng.choice(kinds).box_type,
            need=boxes(15), returns=boxes(12),
            **rng.choice([{}, {"destination": rng.choice(places), "transit_days": rng.randint(0, 5)}]),
        )
        for _ in range(rng.randint(1, 30))
    ]  # fmt: skip
    links = [
        Link(origin=a, destination=b, empty_cost=rng.choice([0, 80]), days=rng.randint(0, 4), capacity=maybe(11))
        for a, b in (rng.sample(places, 2) for _ in range(rng.randint(0, 4)))
    ]  # fmt: skip
    stocks = [
        PortBox(port=name, box_type=kind.box_type, stock=boxes(20), lease_cost=rng.choice([None, None, 300]))
        for name in places
        for kind in kinds
    ]  # fmt: skip
    return Case(
        ports=tuple(ports), demand=(), box_types=tuple(kinds), port_boxes=tuple(stocks), links=tuple(links),
        voyages=tuple(voyages), aboard=tuple(aboard), forecast=tuple(forecast),
        settings=Settings(start_date=START, horizon_days=days),
    )  # fmt: skip
