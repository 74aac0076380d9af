"""Seeded cases of any size. All their figures are illustrative."""

import math
import random
from itertools import combinations, pairwise, permutations

from linerplan.case.schema import Case, Distance, Lane, Port, Service, Settings, Vessel


def tariff_corridor(size: int, seed: int, density: float = 0.6) -> Case:
    """The paper's model: a chain of legs, required cargo paid by the mile, and given empties."""
    rng = random.Random(seed)
    names = [str(i + 1) for i in range(size)]
    ports = [
        Port(
            port=name,
            call_cost=rng.randint(5, 20) * 1000,
            load_cost=(lift := rng.randint(8, 15) * 10),
            unload_cost=lift,
            lease_cost=rng.randint(4, 8) * 500,
            storage_cost=rng.randint(2, 9) * 10,
            empties=rng.randint(-10, 10) * 10,
        )
        for name in names
    ]
    return Case(
        name=f"seeded-tariff-{size}",
        ports=tuple(ports),
        demand=tuple(
            Lane(origin=a, destination=b, volume=rng.randint(1, 7) * 10, required=True)
            for a, b in permutations(names, 2)
            if rng.random() < density
        ),
        distances=tuple(
            Distance(origin=a, destination=b, distance=rng.randint(3, 10) * 10)
            for a, b in pairwise(names)
        ),
        settings=Settings(rate_per_mile=10, laden_cost_per_mile=2, empty_cost_per_mile=2),
    )


def shipping_corridor(size: int, seed: int, lanes_per_port: int = 20) -> Case:
    """Optional ports along 10,000 miles of coast, and half as much cargo again as the ship holds."""
    rng = random.Random(seed)
    names = [f"P{i + 1}" for i in range(size)]
    along = sorted(rng.uniform(0, 10_000) for _ in names)
    place = {name: (x, rng.uniform(-400, 400)) for name, x in zip(names, along, strict=True)}
    weight = {name: rng.lognormvariate(0, 1) for name in names}
    ports = [
        Port(
            port=name,
            call="optional",
            call_cost=rng.randint(20, 60) * 1000,
            load_cost=(lift := rng.randint(8, 25) * 10),
            unload_cost=lift,
            empty_load_cost=lift / 2,
            empty_unload_cost=lift / 2,
            lease_cost=rng.randint(4, 8) * 100,
            storage_cost=150,
        )
        for name in names
    ]
    pairs = list(permutations(names, 2))
    pairs = rng.sample(pairs, min(len(pairs), lanes_per_port * size))
    pull = [weight[a] * weight[b] * (1 if place[a] < place[b] else 0.5) for a, b in pairs]
    boxes = 27_000 / sum(pull)
    demand = [
        Lane(
            origin=a,
            destination=b,
            volume=math.ceil(boxes * share),
            rate=round((500 + 0.16 * math.dist(place[a], place[b])) * rng.uniform(0.7, 1.3)),
        )
        for (a, b), share in zip(pairs, pull, strict=True)
    ]
    vessel = Vessel(
        vessel="Mainliner", capacity=6000, count=16, daily_cost=45_000, min_speed=12, max_speed=22,
        design_speed=17, fuel_per_day=110, idle_fuel_per_day=9,
    )  # fmt: skip
    return Case(
        name=f"seeded-shipping-{size}",
        ports=tuple(ports),
        demand=tuple(demand),
        distances=tuple(
            Distance(origin=a, destination=b, distance=math.ceil(math.dist(place[a], place[b])))
            for a, b in combinations(names, 2)
        ),
        vessels=(vessel,),
        services=(Service(service="Loop", vessel="Mainliner", corridor=tuple(names)),),
        settings=Settings(fuel_price=600, empty_balance="cargo"),
    )


def hub_network(size: int, seed: int, lanes_per_port: int = 20) -> Case:
    """Regions of eight ports, each on a feeder loop from its hub, and main lines among the hubs."""
    rng = random.Random(seed)
    names = [f"P{i + 1}" for i in range(size)]
    regions = [names[first : first + 8] for first in range(0, size, 8)]
    hubs, place = [region[0] for region in regions], {}
    for region in regions:
        x, y = rng.uniform(0, 8000), rng.uniform(0, 3000)
        place |= {name: (x + rng.uniform(0, 500), y + rng.uniform(0, 500)) for name in region}
    mains = [
        sorted(dict.fromkeys((*pair, *rng.sample(hubs, min(4, len(hubs))))), key=place.__getitem__)
        for pair in pairwise(hubs)
    ]
    loops = [("Feeder", region) for region in regions if len(region) > 1]
    loops += [("Mainliner", main) for main in mains]
    legs = {tuple(sorted(leg)) for _, calls in loops for leg in pairwise([*calls, calls[0]])}
    ship = {"min_speed": 12, "max_speed": 22, "design_speed": 17}
    return Case(
        name=f"seeded-network-{size}",
        ports=tuple(
            Port(
                port=name, call_cost=rng.randint(5, 20) * 1000, load_cost=100, unload_cost=100,
                transship_cost=rng.randint(5, 15) * 10, lease_cost=rng.randint(4, 8) * 100, storage_cost=150,
            )
            for name in names
        ),
        demand=tuple(
            Lane(origin=a, destination=b, volume=rng.randint(1, 40), rate=rng.randint(8, 30) * 100)
            for a, b in rng.sample(list(permutations(names, 2)), lanes_per_port * size)
        ),
        distances=tuple(
            Distance(origin=a, destination=b, distance=math.ceil(math.dist(place[a], place[b])))
            for a, b in sorted(legs)
        ),
        vessels=(
            Vessel(vessel="Feeder", capacity=2000, daily_cost=12_000, fuel_per_day=35, **ship),
            Vessel(vessel="Mainliner", capacity=3000, daily_cost=25_000, fuel_per_day=60, **ship),
        ),
        services=tuple(
            Service(service=f"S{number}", vessel=vessel, rotation=tuple(calls))
            for number, (vessel, calls) in enumerate(loops, 1)
        ),
        settings=Settings(fuel_price=600, empty_balance="cargo"),
    )  # fmt: skip
