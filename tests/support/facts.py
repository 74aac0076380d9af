"""Plugs, weights, carbon, links and a depot, added at random to a case that has none."""

import random
from dataclasses import replace

from linerplan.case.schema import BoxType, Lane, Link, Port


def with_weights(case, seed):
    """Ships have so few plugs and tonnes that these often run out before the slots do."""
    rng = random.Random(f"weights {seed}")
    types = [
        replace(
            kind,
            reefer=rng.random() < 0.6,
            weight=rng.choice([8, 14, 21]),
            tare=rng.choice([0, 2, 4]),
        )
        for kind in case.box_types or [BoxType(box_type="20")]
    ]
    return replace(
        case,
        box_types=tuple(types),
        demand=tuple(
            replace(
                lane,
                box_type=lane.box_type or "20",
                weight=rng.choice([None, None, 5, 27]),
                required=lane.required and rng.random() < 0.3,
            )
            for lane in case.demand
        ),
        vessels=tuple(
            replace(
                vessel,
                reefer_plugs=rng.choice([None, 0, 6, 6, 15, 15]),
                deadweight=rng.choice([None, 90, 170, 333]),
            )
            for vessel in case.vessels
        ),
        settings=replace(case.settings, carbon_price=rng.choice([0, 40])),
    )


def with_links(case, seed, most=4):
    """Links between its ports, and most often both ways to a depot that has cargo of its own."""
    rng, names = random.Random(f"links {seed}"), list(case.index)
    ends = [rng.sample(names, 2) for _ in range(rng.randint(1, most))]
    if rng.random() < 0.6:
        depot = Port(
            port="Depot",
            kind="depot",
            load_cost=10,
            lease_cost=300,
            storage_cost=60,
            transship_cost=rng.choice([None, 5]),
        )
        lanes = [
            Lane(
                origin=a,
                destination=b,
                volume=rng.randint(1, 20),
                rate=600,
                box_type=case.demand[0].box_type,
                max_transit_days=case.demand[-1].max_transit_days and rng.choice([3, 6, 11]),
            )
            for a, b in (("Depot", rng.choice(names)), (rng.choice(names), "Depot"))
        ]
        ends = [*ends[1:], ("Depot", rng.choice(names)), (rng.choice(names), "Depot")]
        case = replace(case, ports=(*case.ports, depot), demand=(*case.demand, *lanes))
    links = []
    for a, b in ends:
        cost = rng.choice([None, 0, 15, 15, 90, 90])
        links.append(
            Link(
                origin=a,
                destination=b,
                cost=cost,
                empty_cost=rng.choice([3, 40] if cost is None else [None, 3, 40]),
                days=rng.choice([0, 0.5, 2, 4]),
                capacity=rng.choice([None, 5, 13]),
            )
        )
    return replace(case, links=tuple(links))


def with_link_types(case, seed):
    """Each link becomes rows for some of the types, most often with one capacity between them."""
    rng, links = random.Random(f"link types {seed}"), []
    if not case.box_types:
        kinds = BoxType(box_type="20"), BoxType(box_type="40", slots=2)
        demand = tuple(replace(x, box_type=rng.choice(kinds).box_type) for x in case.demand)
        case = replace(case, box_types=kinds, demand=demand)
    choices = [None, *(kind.box_type for kind in case.box_types)]
    for link in case.links:
        name, capacity = rng.choice([None, "Rail"]), link.capacity or rng.choice([None, 7])
        links += [
            replace(
                link,
                link=name,
                box_type=box_type,
                cost=link.cost and link.cost + rng.choice([0, 25]),
                empty_cost=link.empty_cost and link.empty_cost + rng.choice([0, 25]),
                days=rng.choice([link.days, link.days, 1]),
                capacity=rng.choice([capacity] * 4 + [None, 9]),
            )
            for box_type in rng.sample(choices, rng.choice([1, 2, 2, len(choices)]))
        ]
    # Few of the case's own lanes would put two types on one link, where sharing can bind.
    rivals = [
        Lane(origin=x.origin, destination=x.destination, box_type=kind.box_type, volume=6, rate=700)
        for x in (case.links[-2:] if case.demand else ())
        for kind in case.box_types
    ]
    return replace(case, links=tuple(links), demand=(*case.demand, *rivals))


def with_facts(case, seed, most_links=4):
    return with_weights(with_links(case, seed, most_links), seed)
