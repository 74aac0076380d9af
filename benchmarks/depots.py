"""Seeded cases for the dated plan for empties."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np

import linerplan
from linerplan.case.dated_schema import Aboard, Forecast, VoyageCall
from linerplan.case.schema import BoxType, Link, Port, PortBox, Settings

START = date(2027, 1, 4)
TYPES = (("20DC", 1), ("40HC", 2), ("40RF", 2))


def depots_case(places: int, days: int = 112, seed: int = 0) -> linerplan.Case:
    """Three quarters are ports, on weekly loops of five to eight calls. Each depot has a link each way."""
    draw = np.random.default_rng(seed)

    def pick(low: int, high: int, step: int = 1) -> float:
        return float(step * draw.integers(low, high + 1))

    ports = [f"P{i}" for i in range(places - places // 4)]
    depots = {f"D{i}": ports[3 * i] for i in range(places // 4)}
    common = {"max_lease": 40, "shortage_cost": 1500, "safety_cost": 10, "overflow_cost": 15}
    rows = []
    for name in (*ports, *depots):
        lift = pick(4, 9, 10)
        port = Port(
            port=name, kind="depot" if name in depots else "port", empty_load_cost=lift, empty_unload_cost=lift,
            storage_cost=pick(1, 5, 7), lease_days=int(pick(2, 7)), max_stock=400, **common,
        )  # fmt: skip
        port = replace(port, lease_cost=pick(5, 7, 100)) if draw.random() < 0.6 else port
        rows.append(replace(port, offhire_cost=250) if draw.random() < 0.4 else port)
    links = [
        Link(origin=a, destination=b, empty_cost=pick(10, 19, 10), days=pick(1, 3), capacity=200)
        for depot, port in depots.items()
        for a, b in ((depot, port), (port, depot))
    ]
    voyages, aboard = [], []
    for number, first in enumerate(range(0, len(ports), 4)):
        others = draw.choice(
            [p for p in ports if p not in ports[first : first + 4]], int(pick(1, 4)), False
        )
        loop = [*ports[first : first + 4], *map(str, others)]
        ships = len(loop) - 1
        offsets = np.sort(draw.choice(7 * ships, len(loop), replace=False))
        for ship in range(ships):
            name = f"S{number}-{ship}"
            calls = sorted(
                (day, port)
                for port, offset in zip(loop, offsets, strict=True)
                for day in range((offset + 7 * ship) % (7 * ships), days, 7 * ships)
            )
            voyages += [
                VoyageCall(ship=name, port=port, date=START + timedelta(day), room=pick(3, 23, 20))
                for day, port in calls
            ]
            aboard += [Aboard(ship=name, box_type=kind, empties=pick(0, 2, 5)) for kind, _ in TYPES]
    stocks, forecast = [], []
    for name in (*ports, *depots):
        for kind, _ in TYPES:
            need, returns = pick(1, 20), pick(1, 20)
            stocks.append(
                PortBox(port=name, box_type=kind, stock=pick(4, 23, 10), safety_stock=3 * need)
            )
            forecast += [
                Forecast(
                    date=START + timedelta(day), port=name, box_type=kind,
                    need=pick(0, int(2 * need)), returns=pick(0, int(2 * returns)),
                )
                for day in range(days)
                if day % 7 < 5
            ]  # fmt: skip
    return linerplan.Case(
        name=f"depots-{places}", ports=tuple(rows), demand=(), links=tuple(links), port_boxes=tuple(stocks),
        box_types=tuple(BoxType(box_type=kind, slots=slots) for kind, slots in TYPES),
        voyages=tuple(voyages), aboard=tuple(aboard), forecast=tuple(forecast),
        settings=Settings(start_date=START, horizon_days=days),
    )  # fmt: skip
