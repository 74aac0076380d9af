"""Cases for tests: written by hand, drawn at random, or taken from the reference data."""

import os
import random
from dataclasses import replace
from itertools import combinations, pairwise
from pathlib import Path

import pytest

from linerplan.case.schema import (
    BoxType,
    Case,
    Distance,
    Lane,
    Port,
    PortBox,
    Service,
    Settings,
    Vessel,
)

ROOT = Path(__file__).parents[2]
DATA = Path(os.environ.get("LINERPLAN_DATA", ROOT.parent / "shared"))
SIX_PORTS = ROOT / "src/linerplan/examples/six-ports"
BEST = "1 > 2 > 3 > 6 > 5 > 4"


def reference(*parts):
    path = DATA.joinpath(*parts)
    if not path.exists():
        pytest.skip(f"{'/'.join(parts)} is not in LINERPLAN_DATA, and may not be redistributed")
    return path


def write_tables(folder, **tables):
    """A case folder from CSV text, in which ` / ` ends a row."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text.replace(" / ", "\n") + "\n", encoding="utf-8")
    return folder


def _port(rng, name, hubs):
    def maybe(value, chance=0.5):
        return value if rng.random() < chance else None

    return Port(
        port=name,
        draft=maybe(rng.choice([9.0, 14.0]), 0.15),
        call=rng.choice(
            ["required"] * 3 + ["optional"] * 6 + ["out", "back", "both", "both", "never"]
        ),
        call_cost=rng.choice([0, -200, 300, 900, 4000]),
        call_cost_per_slot=rng.choice([0, 3]),
        stay_hours=rng.choice([24, 24, 6, 50]),
        load_cost=rng.choice([0, 20, 60]),
        unload_cost=rng.choice([0, 30]),
        empty_load_cost=maybe(rng.choice([0, 8])),
        empty_unload_cost=maybe(5),
        transship_cost=maybe(rng.choice([0, 4, 40]), hubs),
        empty_transship_cost=maybe(2, hubs / 3),
        lease_cost=maybe(rng.choice([30, 200, 900]), 0.93),
        storage_cost=rng.choice([0, 15, 90]),
        empties=maybe(rng.randint(-25, 25), 0.6),
    )


def _vessel(rng, name):
    return Vessel(
        vessel=name,
        capacity=rng.choice([25, 41, 70, 300]),
        count=rng.choice([None, 3, 4, 8]),
        daily_cost=rng.choice([40, 300]),
        draft=rng.choice([None, 8.0, 12.0]),
        min_speed=rng.choice([0, 8, 12]),
        max_speed=rng.choice([None, 14, 22]),
        design_speed=15,
        fuel_per_day=rng.choice([0, 2, 9]),
        idle_fuel_per_day=rng.choice([0, 0.5]),
        suez_fee=rng.choice([None, 500, 6000]),
        panama_fee=rng.choice([None, 300]),
    )


def _distances(rng, names):
    if rng.random() < 0.3:
        return [
            Distance(origin=a, destination=b, distance=rng.randint(1, 9) * 60)
            for a, b in pairwise(names)
        ]
    rows = []
    for (i, a), (j, b) in combinations(enumerate(names), 2):
        miles = 250 * (j - i) + rng.randint(-150, 200)
        if j > i + 1 and rng.random() < 0.15:
            continue
        if rng.random() < 0.9:
            rows.append(Distance(origin=a, destination=b, distance=miles))
        else:
            rows.append(Distance(origin=a, destination=b, distance=miles, draft=10))
        if rng.random() < 0.25:
            canal = rng.choice([("suez",), ("panama",), ("suez", "panama")])
            rows.append(Distance(origin=a, destination=b, distance=miles * 0.6, canal=canal))
        if rng.random() < 0.15:
            rows.append(Distance(origin=b, destination=a, distance=miles + 90))
    return rows


def random_case(seed, *, ports=(2, 5), hubs=None, fixed=0, corridor=True, tariff=True, whole=None):
    """A small case that mixes every option. `fixed` services sail beside the corridor."""
    rng = random.Random(seed)
    names = list("ABCDEFGH"[: rng.randint(*ports)])
    hubs = rng.choice([0, 0.8]) if hubs is None else hubs
    rows = [_port(rng, name, hubs) for name in names]
    rows = [
        replace(p, call="required", draft=None) if p.port in (names[0], names[-1]) else p
        for p in rows
    ]
    types = rng.choice([[], [], [BoxType(box_type="20"), BoxType(box_type="40", slots=2)]])
    part = 0 if (rng.random() < 0.7 if whole is None else whole) else 0.5
    by_mile, musts = rng.choice([0, 0.5, 1]) * tariff, rng.choice([0, 0, 0.15, 0.6])
    demand = [
        Lane(
            origin=origin,
            destination=destination,
            volume=rng.randint(0, 30) + part,
            rate=None if rng.random() < by_mile else rng.choice([60, 250, 700]),
            penalty=rng.choice([0, 0, 80]),
            required=rng.random() < musts,
            box_type=rng.choice(types).box_type if types else None,
        )
        for origin, destination in (rng.sample(names, 2) for _ in range(rng.randint(1, 10)))
    ]
    vessels = [_vessel(rng, name) for name in ["Small", "Large"][: rng.choice([0, 1, 1, 2])]]

    def service(name, **calls):
        vessel = rng.choice([None, *(v.vessel for v in vessels * 2)])
        return Service(
            service=name, vessel=vessel, ships=rng.choice([None, None, None, 3]), **calls
        )

    services = [service("Main", corridor=tuple(names))] * corridor
    for number in range(fixed):
        calls = rng.sample(names, rng.randint(2, min(4, len(names))))
        if len(calls) > 2 and rng.random() < 0.4:
            calls.append(calls[1])
        services.append(service(f"S{number}", rotation=tuple(calls)))
    rng.shuffle(services)
    return Case(
        ports=tuple(rows),
        demand=tuple(demand),
        distances=tuple(_distances(rng, names)),
        vessels=tuple(vessels),
        services=tuple(services),
        box_types=tuple(types),
        port_boxes=tuple(
            PortBox(
                port=name, box_type="40", load_cost=45, lease_cost=350, empties=rng.randint(-9, 9)
            )
            for name in names
            if types and rng.random() < 0.5
        ),
        settings=Settings(
            rate_per_mile=rng.choice([0.2, 0.6]),
            laden_cost_per_mile=rng.choice([0, 0.05, 0.3]),
            empty_cost_per_mile=rng.choice([0, 0.04]),
            fuel_price=rng.choice([0, 150]),
            empty_balance=rng.choice([None, "given", "cargo", "cargo", "off"]),
            closed_canals=rng.choice([(), (), ("suez",)]),
        ),
    )


AWKWARD_NAMES = ["=1+1", "<b>", "[red]", "{=2*3}", "<script>alert(1)</script>", "\x1b[2J"]


def awkward_case(folder):
    """Names that a spreadsheet, a browser or a terminal might obey."""
    legs = list(pairwise(AWKWARD_NAMES))
    return write_tables(
        folder,
        ports=" / ".join(["port,lease_cost", *(f"{name},5" for name in AWKWARD_NAMES)]),
        demand=" / ".join(["origin,destination,volume,rate", *(f"{a},{b},3,100" for a, b in legs)]),
        distances=" / ".join(["origin,destination,distance", *(f"{a},{b},10" for a, b in legs)]),
        settings="setting,value / currency,<i>",
    )
