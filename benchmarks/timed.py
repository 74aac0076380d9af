"""Planning with transit limits: two corridors and a network with a given timetable."""

from argparse import Namespace
from functools import partial

import linerplan
from benchmarks.measure import DATA, HEADER, has_data, measure, row, shared_case, verdict
from benchmarks.processes import process, solve

_PLAIN_TEN_MINUTES = 10_138_432
_PATIENCE = 20  # The plain MIP is stopped once it has taken this many times as long.


def _without_limits() -> linerplan.Case:
    case = shared_case("europe-asia-timetable")
    return linerplan.change(case, set={"demand.max_transit_days": None})


def with_limits() -> None:
    if not has_data("cases"):
        return
    print(HEADER)
    twelve = DATA / "cases" / "asia-europe-12-timed"
    ours = sorted((solve(twelve) for _ in range(3)), key=lambda run: run.seconds)[1]
    plain = process("benchmarks.plain", twelve, _PATIENCE * ours.seconds)
    ratio, more = plain.seconds / ours.seconds, "over " * (plain.gap > 1e-4)
    met = ours.result["status"] == "optimal" and ratio >= 10 and ours.megabytes < 2000
    row("asia-europe-12-timed, plain MIP", plain)
    row("asia-europe-12-timed, solve", ours, verdict(f"{more}{ratio:.1f}× faster", "10×", met))

    free = measure(_without_limits, linerplan.evaluate, repeats=3)
    limited = measure(partial(shared_case, "europe-asia-timetable"), linerplan.evaluate, repeats=3)
    ratio = limited.seconds / free.seconds
    row("europe-asia-timetable, without limits", free)
    row("europe-asia-timetable", limited, verdict(f"{ratio:.1f}× as long", "3×", ratio <= 3))


def long_corridor(options: Namespace) -> None:
    if not has_data("cases"):
        return
    print(HEADER)
    thirty = partial(shared_case, "asia-europe-30-timed")
    quick, minute, long = (
        measure(thirty, partial(linerplan.solve, time_limit=seconds))
        for seconds in (10, 60, 600 * options.share)
    )
    short = 1 - quick.profit / max(minute.profit, long.profit)
    met = short <= 0.01 and quick.profit > _PLAIN_TEN_MINUTES
    row(
        "asia-europe-30-timed, limit 10 s", quick, verdict(f"{short:.2%} below the best", "1%", met)
    )
    row("asia-europe-30-timed, limit 60 s", minute)
    row(f"asia-europe-30-timed, limit {600 * options.share:g} s", long)
