"""Planning for 100 sampled scenarios, and how evaluation grows with their number."""

import random
from dataclasses import replace
from functools import partial

import linerplan
from benchmarks.measure import HEADER, has_data, measure, row, shared_case, verdict
from linerplan.case.schema import Change


def _noisy() -> linerplan.Case:
    """Every lane's volume has a standard deviation of 30%."""
    case = shared_case("asia-europe-12")
    return replace(
        case, demand=tuple(replace(lane, volume_sd=0.3 * lane.volume) for lane in case.demand)
    )


def _listed() -> linerplan.Case:
    """A table of 100 scenarios, each with its own fuel price and a factor for every lane."""
    case, rng, rows = shared_case("asia-europe-12"), random.Random(1), []
    for name in map(str, range(100)):
        market = rng.uniform(0.5, 1.5)
        rows.append(
            Change(
                scenario=name, probability=0.01, target="fuel_price", value=rng.uniform(400, 900)
            )
        )
        for lane in case.demand:
            target = f"demand.volume[{lane.origin}>{lane.destination}]"
            rows.append(Change(scenario=name, target=target, factor=market * rng.uniform(0.6, 1.4)))
    return replace(case, scenarios=tuple(rows))


def many_scenarios() -> None:
    if not has_data("cases"):
        return
    print(HEADER)
    for name, load, options in (
        ("sampled", _noisy, {"sample": 100}),
        ("listed, risk 0.5", _listed, {"risk": 0.5}),
    ):
        run = measure(load, partial(linerplan.solve, **options))
        met = (
            run.gap is not None and run.gap <= 0.001 and run.seconds <= 60 and run.megabytes < 2000
        )
        row(f"asia-europe-12, 100 {name}", run, verdict(run.result.status, "0.1%, 60 s, 2 GB", met))
    rotation = linerplan.solve(_noisy()).services[0].rotation
    few, many = (
        measure(_noisy, partial(linerplan.evaluate, rotation=rotation, sample=n), repeats=3)
        for n in (100, 1000)
    )
    ratio = many.seconds / few.seconds
    row("evaluate 100 scenarios", few)
    row("evaluate 1,000 scenarios", many, verdict(f"{ratio:.1f}× as long", "12×", ratio <= 12))
