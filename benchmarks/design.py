"""Network design against the LINERLIB records, and what planning the empties with it is worth."""

import csv
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

import linerplan
from benchmarks.measure import DATA, has_data, measure, shared_case

NETWORKS = Path(__file__).parent / "networks"
TARGETS = {
    "Baltic": (20, 0.284, 0.293),
    "WAF": (60, 6.00, 6.2),
    "Mediterranean": (300, -2.08, -0.65),
    "Pacific": (300, 0.94, 6.5),
    "WorldSmall": (600, 53.2, 72),
    "EuropeAsia": (600, 20.7, 39),
    "WorldLarge": (1200, None, 30),
}
"""Seconds; then weekly profit in millions, with transit limits and without."""
WITH_EMPTIES = {"baltic": 20, "west-africa": 60, "pacific": 300}
LEASE_COSTS = (300, 600, 1500)


def _warm_up() -> None:
    """Compile the search, so that no run pays for that."""
    linerplan.design(linerplan.read_case("example:network"), iterations=1)


def _instance(name: str, transit_limits: bool) -> linerplan.Case:
    case = linerplan.import_linerlib(DATA / "linerlib", name, transit_limits=transit_limits)
    return linerplan.change(case, set={"max_calls_per_port": 3}) if name == "Baltic" else case


def _design(case: linerplan.Case, seconds: float, seed: int) -> linerplan.Plan:
    return linerplan.design(case, fresh=True, time_limit=seconds, seed=seed)


def _write(path: Path, header: str, rows: Iterable[Iterable[object]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(), *rows])


def keep(case: linerplan.Case, plan: linerplan.Plan) -> None:
    """Replace the kept network if this one is better. Only its own calls and times are written."""
    folder = NETWORKS / case.name
    if (
        folder.exists()
        and linerplan.evaluate(case, services=folder, time_limit=1).profit >= plan.profit
    ):
        return
    folder.mkdir(parents=True, exist_ok=True)
    services = [[s.service, s.vessel, s.ships, " > ".join(s.rotation)] for s in plan.services]
    _write(folder / "services.csv", "service vessel ships rotation", services)
    calls: list[list[object]] = []
    for service in plan.services:
        days = [round(hours / 24, 6) for hours in service.as_sailed().times]
        calls += (
            [service.service, *call]
            for call in zip(service.rotation, days[::2], days[1::2], strict=True)
        )
        calls.append(
            [service.service, service.rotation[0], round(days[0] + 7 * (service.ships or 0), 6), ""]
        )
    _write(folder / "schedule.csv", "service port arrive depart", calls)


def against_records(options: Namespace, *, transit_limits: bool) -> None:
    if not has_data("linerlib"):
        return
    _warm_up()
    print("| Instance | Limit, s | Longest run, s | Peak MB | Target | Worst | Median | Best | |")
    print("| --- " * 9 + "|")
    for name, (limit, with_limits, without) in TARGETS.items():
        if options.only and name not in options.only:
            continue
        load, seconds = partial(_instance, name, transit_limits), limit * options.share
        runs = [
            measure(load, partial(_design, seconds=seconds, seed=seed))
            for seed in range(options.seeds)
        ]
        profits = sorted(run.profit / 1e6 for run in runs)
        longest, peak = max(run.seconds for run in runs), max(run.megabytes for run in runs)
        figures = " | ".join(f"{x:.3f}" for x in (profits[0], median(profits), profits[-1]))
        target = with_limits if transit_limits else without
        met = "" if target is None else "met" if profits[0] > target and peak < 4000 else "MISSED"
        print(
            f"| {name} | {seconds:g} | {longest:.1f} | {peak:,.0f} | {target} | {figures} | {met} |",
            flush=True,
        )
        if options.keep and transit_limits:
            keep(load(), max(runs, key=lambda run: run.profit).result)


def _paired_profits(case: linerplan.Case, seconds: float, seed: int) -> list[tuple[float, float]]:
    """At each lease cost, the profit with empties after going on without them, and with them."""
    blind = replace(case, settings=replace(case.settings, empty_balance="off"))
    start = _design(blind, seconds, seed)
    go_on = partial(linerplan.design, services=start, time_limit=seconds, seed=seed + 1000)
    without = go_on(blind)
    cases = (linerplan.change(case, set={"ports.lease_cost": cost}) for cost in LEASE_COSTS)
    return [
        (linerplan.evaluate(dear, services=without).profit, go_on(dear).profit) for dear in cases
    ]


def joint_planning(options: Namespace) -> None:
    if not has_data("cases"):
        return
    _warm_up()
    print("| Case | Each run, s | Lease | Without: median | With: median | Gain of each pair |")
    print("| --- " * 6 + "|")
    for region, limit in WITH_EMPTIES.items():
        name, seconds = f"{region}-network-empties", limit * options.share
        by_seed = [
            _paired_profits(shared_case(name), seconds, seed) for seed in range(options.seeds)
        ]
        for cost, pairs in zip(LEASE_COSTS, zip(*by_seed, strict=True), strict=True):
            medians = " | ".join(f"{median(profits):,.0f}" for profits in zip(*pairs, strict=True))
            gains = ", ".join(f"{joint - without:+,.0f}" for without, joint in pairs)
            print(f"| {name} | {seconds:g} | {cost:,} | {medians} | {gains} |", flush=True)
