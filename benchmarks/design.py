"""Network design against the LINERLIB records, and what planning the empties with it is worth."""

import csv
from argparse import Namespace
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

import linerplan
from benchmarks.measure import DATA, has_data, measure, shared_case

NETWORKS = Path(__file__).parent / "networks"
TARGETS = {
    "Baltic": (20, 0.29),
    "WAF": (60, 6.0),
    "Mediterranean": (300, -1.29),
    "Pacific": (300, 3.07),
    "WorldSmall": (600, 58.14),
    "EuropeAsia": (600, 30.37),
    "WorldLarge": (1200, 25.41),
}
"""Seconds, and weekly profit in millions."""
WITH_EMPTIES = {"baltic": 20, "west-africa": 60, "pacific": 300}


def _warm_up() -> None:
    """Compile the search, so that no run pays for that."""
    linerplan.design(linerplan.read_case("example:network"), iterations=1)


def _design(case: linerplan.Case, seconds: float, seed: int) -> linerplan.Plan:
    return linerplan.design(case, fresh=True, time_limit=seconds, seed=seed)


def _keep(case: linerplan.Case, plan: linerplan.Plan) -> None:
    """Replace the kept network if this one is better."""
    path = NETWORKS / f"{case.name}.csv"
    if path.exists() and linerplan.evaluate(case, services=path).profit >= plan.profit:
        return
    NETWORKS.mkdir(exist_ok=True)
    with path.open("w", newline="") as file:
        rows = [[s.service, s.vessel, s.ships, " > ".join(s.rotation)] for s in plan.services]
        csv.writer(file, lineterminator="\n").writerows(
            [["service", "vessel", "ships", "rotation"], *rows]
        )


def against_records(options: Namespace) -> None:
    if not has_data("linerlib"):
        return
    _warm_up()
    print("| Instance | Limit, s | Longest run, s | Peak MB | Target | Worst | Median | Best | |")
    print("| --- " * 9 + "|")
    for name, (limit, target) in TARGETS.items():
        if options.only and name not in options.only:
            continue
        load, seconds = (
            partial(linerplan.import_linerlib, DATA / "linerlib", name),
            limit * options.share,
        )
        runs = [
            measure(load, partial(_design, seconds=seconds, seed=seed))
            for seed in range(options.seeds)
        ]
        profits = sorted(run.profit / 1e6 for run in runs)
        longest, peak = max(run.seconds for run in runs), max(run.megabytes for run in runs)
        figures = " | ".join(f"{x:.3f}" for x in (profits[0], median(profits), profits[-1]))
        met = "met" if profits[0] > target and peak < 4000 else "MISSED"
        print(
            f"| {name} | {seconds:g} | {longest:.1f} | {peak:,.0f} | {target} | {figures} | {met} |",
            flush=True,
        )
        if options.keep:
            _keep(load(), max(runs, key=lambda run: run.profit).result)


def _one_after_the_other(case: linerplan.Case, seconds: float, seed: int) -> linerplan.Plan:
    """Design for cargo alone. Then plan cargo and empties anew, as well as that network allows."""
    blind = replace(case, settings=replace(case.settings, empty_balance="off"))
    return linerplan.evaluate(case, services=_design(blind, seconds, seed))


def joint_planning(options: Namespace) -> None:
    if not has_data("cases"):
        return
    _warm_up()
    print(
        "| Case | Limit, s | Empties after: median | best | Empties planned in: median | best | Gain in median |"
    )
    print("| --- " * 7 + "|")
    for region, limit in WITH_EMPTIES.items():
        name, seconds = f"{region}-network-empties", limit * options.share
        after, joint = (
            [
                measure(partial(shared_case, name), partial(way, seconds=seconds, seed=seed)).profit
                for seed in range(options.seeds)
            ]
            for way in (_one_after_the_other, _design)
        )
        figures = " | ".join(
            f"{f(profits):,.0f}" for profits in (after, joint) for f in (median, max)
        )
        print(
            f"| {name} | {seconds:g} | {figures} | {median(joint) - median(after):+,.0f} |",
            flush=True,
        )
