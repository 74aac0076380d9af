"""Run one piece of work in a fresh process, so that its time and peak memory are its own."""

import os
import resource
import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from typing import Any

import linerplan

DATA = Path(os.environ.get("LINERPLAN_DATA", Path(__file__).parents[2] / "shared"))
HEADER = "| Work | Seconds | Peak MB | Profit | Gap | Against its target |\n" + "| --- " * 6 + "|"


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    profit: float
    gap: float | None
    result: Any


def shared_case(name: str) -> linerplan.Case:
    return linerplan.read_case(DATA / "cases" / name)


def has_data(folder: str) -> bool:
    if not (found := (DATA / folder).is_dir()):
        print(
            f"Skipped the work that needs {folder}: set LINERPLAN_DATA to the folder that holds it."
        )
    return found


def megabytes(max_rss: float) -> float:
    return max_rss / (1e6 if sys.platform == "darwin" else 1e3)


def _timed(load: Callable[[], Any], work: Callable[[Any], Any], repeats: int) -> Run:
    warnings.simplefilter("ignore", linerplan.CaseWarning)
    times = []
    for _ in range(repeats):
        case = load()
        started = time.perf_counter()
        result = work(case)
        times.append(time.perf_counter() - started)
    peak = sum(
        resource.getrusage(who).ru_maxrss
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    return Run(
        median(times),
        megabytes(peak),
        result.profit,
        result.gap,
        result,
    )


def measure(load: Callable[[], Any], work: Callable[[Any], Any], repeats: int = 1) -> Run:
    """The median time of `work`, model building included and reading the case left out."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_timed, load, work, repeats).result()


def row(name: str, run: Run, verdict: str = "") -> None:
    gap = "" if run.gap is None else f"{run.gap:.4%}"
    print(
        f"| {name} | {run.seconds:.3g} | {run.megabytes:,.0f} | {run.profit:,.0f} | {gap} | {verdict} |",
        flush=True,
    )


def verdict(measured: str, target: str, met: bool) -> str:
    return f"{measured}; target {target}: {'met' if met else 'MISSED'}"
