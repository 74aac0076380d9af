"""Seeded corridors of real ports, cut from LINERLIB's instances with assumed costs for empties."""

import random
from dataclasses import replace
from itertools import combinations

import numpy as np

import linerplan
from benchmarks.measure import DATA
from linerplan.case.schema import Case, Service
from linerplan.sea.chart import chart_for
from linerplan.service.sailing import fits

_SHIPS = 14


def linerlib_corridor(instance: str, size: int, seed: int, transit_limits: bool = False) -> Case:
    """On the largest vessel that enough ports take. Busier ports are likelier to be drawn."""
    case = linerplan.import_linerlib(DATA / "linerlib", instance, transit_limits=transit_limits)
    rng = random.Random(seed)
    vessel = max(
        (v for v in case.vessels if sum(fits(port, v) for port in case.ports) >= size),
        key=lambda vessel: vessel.capacity,
    )
    trade = dict.fromkeys((port.port for port in case.ports if fits(port, vessel)), 1.0)
    for lane in case.demand:
        for end in {lane.origin, lane.destination} & set(trade):
            trade[end] += lane.volume
    drawn = sorted(trade, key=lambda port: rng.expovariate(trade[port]))[:size]
    miles = chart_for(case, vessel).miles
    order = [case.ports[i].port for i in _shortest_path(miles, [case.index[x] for x in drawn])]
    ports = [
        replace(
            port,
            call="required" if port.port in (order[0], order[-1]) else "optional",
            transship_cost=None,
            empty_load_cost=round(port.load_cost / 2),
            empty_unload_cost=round(port.unload_cost / 2),
            lease_cost=600,
            storage_cost=150,
        )
        for port in map(case.port, order)
    ]
    inside = set(order).issuperset
    return Case(
        name=f"{instance}-{size}-{seed}",
        ports=tuple(ports),
        demand=tuple(
            replace(x, penalty=0) for x in case.demand if inside((x.origin, x.destination))
        ),
        distances=tuple(x for x in case.distances if inside((x.origin, x.destination))),
        vessels=(replace(vessel, count=_SHIPS),),
        services=(Service(service="Loop", vessel=vessel.vessel, corridor=tuple(order)),),
        settings=replace(case.settings, empty_balance="cargo"),
    )


def _shortest_path(miles: np.ndarray, ports: list[int]) -> list[int]:
    """A geographic order: from one of the two farthest ports to the other, by insertion and reversals."""
    path = list(max(combinations(ports, 2), key=lambda pair: miles[pair]))
    for port in (port for port in ports if port not in path):
        detours = miles[path[:-1], port] + miles[port, path[1:]] - miles[path[:-1], path[1:]]
        path.insert(int(detours.argmin()) + 1, port)
    improved = True
    while improved:
        improved = False
        for i, j in combinations(range(1, len(path) - 1), 2):
            a, b, c, d = path[i - 1], path[i], path[j], path[j + 1]
            if miles[a, c] + miles[b, d] < miles[a, b] + miles[c, d] - 1:
                path[i : j + 1], improved = path[j : i - 1 : -1], True
    return path
