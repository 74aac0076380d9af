"""A carrier's published workbooks, from import to dated orders.

    python -m benchmarks.schedules [FOLDER]

The schedules are real, and every vessel, cost, lane and stock is illustrative. The case and its
results are left in FOLDER, if one is given.
"""

import csv
import random
import subprocess
import sys
import time
import warnings
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import linerplan
from benchmarks.measure import DATA, has_data
from linerplan.files.output.atomic import Value, csv_bytes
from linerplan.sea.positions import locate, miles_apart

WORKBOOKS = [DATA / "schedules" / f"{x}.xlsx" for x in ("asia-europe", "intra-asia", "oceania")]
TODAY = "2020-08-03"
"""By then every service that changed in 2020 had its last rotation."""
VESSELS = """\
vessel,capacity,daily_cost,min_speed,max_speed,design_speed,fuel_per_day,idle_fuel_per_day,suez_fee
Panamax,4500,14000,10,24,19,75,5,330000
Post-Panamax,8500,26000,10,24,20,125,7,480000
Megamax,14000,42000,10,24,20,165,9,680000
"""
PORT_COSTS = {
    "call_cost": 10_000, "call_cost_per_slot": 2, "load_cost": 110, "unload_cost": 110,
    "empty_load_cost": 50, "empty_unload_cost": 50, "transship_cost": 90, "lease_cost": 550,
    "storage_cost": 20, "shortage_cost": 1500,
}  # fmt: skip


def command(*arguments: object) -> float:
    """The seconds of a whole process."""
    start = time.perf_counter()
    run = [sys.executable, "-m", "linerplan", *map(str, arguments)]
    subprocess.run(run, check=True, capture_output=True)
    return time.perf_counter() - start


def fill_in(folder: Path) -> None:
    """Each service has cargo between its far ports, twice as much out of the Far East as back."""
    case, draw = linerplan.read_case(folder), random.Random(1)
    points = {port.port: locate(port).point or (0, 0) for port in case.ports}
    exporters = {port for port, (east, north) in points.items() if east > 95 and north > -8}
    demand: dict[tuple[str, str], float] = {}
    for service in case.services:
        ports = sorted(set(service.rotation))
        lanes = [(a, b) for a in ports for b in ports if miles_apart(points[a], points[b]) > 2000]
        boxes = 1100 * (service.ships or 6) / max(len(lanes), 1)
        for a, b in lanes:
            share = draw.uniform(0.4, 1.6) * (2 if a in exporters else 1)
            demand[a, b] = demand.get((a, b), 0) + round(boxes * share)

    def rate(a: str, b: str) -> float:
        return round(
            450 + miles_apart(points[a], points[b]) * (0.2 if a in exporters else 0.07), -1
        )

    def exports(port: str) -> float:
        return sum(boxes for (origin, _), boxes in demand.items() if origin == port)

    def vessel(ships: int) -> str:
        return "Megamax" if ships > 9 else "Post-Panamax" if ships > 6 else "Panamax"

    def write(table: str, header: list[Value], rows: Iterable[list[Value]]) -> None:
        (folder / f"{table}.csv").write_bytes(csv_bytes([header, *rows]))

    (folder / "vessels.csv").write_text(VESSELS, encoding="utf-8")
    services: list[list[Value]] = [
        [s.service, vessel(s.ships or 0), s.ships] for s in case.services
    ]
    write("services", ["service", "vessel", "ships"], services)
    priced: list[list[Value]] = [[a, b, boxes, rate(a, b)] for (a, b), boxes in demand.items()]
    write("demand", ["origin", "destination", "volume", "rate"], priced)
    stocked: list[list[Value]] = [
        [x.port, x.name, 2 * exports(x.port), *PORT_COSTS.values()] for x in case.ports
    ]
    write("ports", ["port", "name", "stock", *PORT_COSTS], stocked)
    settings: list[list[Value]] = [["fuel_price", 350], ["start_date", TODAY], ["horizon_days", 84]]
    write("settings", ["setting", "value"], [*settings, ["suez_hours", case.settings.suez_hours]])


def each_loop(folder: Path) -> None:
    times = [
        command("import-schedules", *WORKBOOKS, "--out", folder / f"all-{i}") for i in range(3)
    ]
    fill_in(folder / "all-0")
    case = linerplan.read_case(folder / "all-0")
    with (DATA / "schedules" / "expected.csv").open(encoding="utf-8") as file:
        expected = {x["service"]: (int(x["calls"]), int(x["ships"])) for x in csv.DictReader(file)}
    right = [s for s in case.services if expected.get(s.service) == (len(s.rotation), s.ships)]
    print(
        f"Imported in {median(times):.1f} s: {len(right)} of {len(expected)} loops are as expected"
    )
    for knots in (24, 22):
        vessels = tuple(replace(vessel, max_speed=float(knots)) for vessel in case.vessels)
        faults = []
        for service in right:
            calls = tuple(case.calls_of[service.service])
            alone = replace(case, services=(service,), calls=calls, vessels=vessels, voyages=())
            try:
                linerplan.evaluate(alone)
            except linerplan.InfeasibleError as error:
                faults.append(str(error))
        print(
            f"At up to {knots} knots, {len(right) - len(faults)} can be evaluated",
            *faults,
            sep="\n  ",
        )


def whole_network(folder: Path) -> None:
    case, plan = folder / "line", folder / "week.json"
    command("import-schedules", *WORKBOOKS, "--from", TODAY, "--out", case)
    fill_in(case)
    more_cargo = "--scale", "demand.volume[CNSHA>*]=1.2"
    steps = {
        "evaluate": (case, "--out", plan),
        "compare": (plan, case, *more_cargo, "--out", folder / "what-if.xlsx"),
        "reposition": (case, "--out", folder / "orders.json"),
    }
    for name, arguments in steps.items():
        print(f"{name}: {command(name, *arguments):.1f} s")
    week, orders = linerplan.read_plan(plan), linerplan.read_plan(folder / "orders.json")
    print(f"{len(week.services)} services: {week.status}, gap {week.gap:.2%}")
    print(f"{len(orders.orders):,} orders at {len(orders.calls):,} calls: gap {orders.gap:.2%}")


def main() -> None:
    warnings.simplefilter("ignore", linerplan.CaseWarning)
    if not has_data("schedules"):
        return
    with TemporaryDirectory() as scratch:
        folder = Path(sys.argv[1] if sys.argv[1:] else scratch)
        each_loop(folder)
        whole_network(folder)


if __name__ == "__main__":
    main()
