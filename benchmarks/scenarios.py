"""Planning for 100 sampled scenarios, and how evaluation grows with their number."""

from dataclasses import replace
from functools import partial

import linerplan
from benchmarks.measure import HEADER, has_data, measure, row, shared_case, verdict


def _noisy() -> linerplan.Case:
    """Every lane's volume has a standard deviation of 30%."""
    case = shared_case("asia-europe-12")
    return replace(
        case, demand=tuple(replace(lane, volume_sd=0.3 * lane.volume) for lane in case.demand)
    )


def many_scenarios() -> None:
    if not has_data("cases"):
        return
    print(HEADER)
    for risk in (0, 0.5):
        run = measure(_noisy, partial(linerplan.solve, sample=100, risk=risk))
        met = (
            run.gap is not None and run.gap <= 0.001 and run.seconds <= 60 and run.megabytes < 2000
        )
        row(
            f"asia-europe-12, solve 100 scenarios, risk {risk}",
            run,
            verdict("see gap", "0.1%, 60 s, 2 GB", met),
        )
    rotation = linerplan.solve(_noisy()).services[0].rotation
    few, many = (
        measure(_noisy, partial(linerplan.evaluate, rotation=rotation, sample=n), repeats=3)
        for n in (100, 1000)
    )
    ratio = many.seconds / few.seconds
    row("evaluate 100 scenarios", few)
    row("evaluate 1,000 scenarios", many, verdict(f"{ratio:.1f}× as long", "12×", ratio <= 12))
