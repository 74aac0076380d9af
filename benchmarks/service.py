"""One service: the exact planner against enumeration and the plain MIP, and how it grows."""

from functools import partial

import linerplan
from benchmarks.generate import shipping_corridor, tariff_corridor
from benchmarks.measure import HEADER, has_data, measure, row, shared_case, verdict
from benchmarks.plain import compact_mip


def against_baselines() -> None:
    print(HEADER)
    cases = {
        "seeded-tariff-150": partial(tariff_corridor, 150, 1),
        "seeded-shipping-40": partial(shipping_corridor, 40, 1),
        "seeded-shipping-50": partial(shipping_corridor, 50, 2),
    }
    _against_enumeration("seeded-tariff-12", partial(tariff_corridor, 12, 1))
    if has_data("cases"):
        _against_enumeration("tariff-12", partial(shared_case, "tariff-12"))
        cases |= {name: partial(shared_case, name) for name in ("tariff-200", "asia-europe-45")}
    for name, load in cases.items():
        plain, ours = measure(load, compact_mip), measure(load, linerplan.solve, repeats=3)
        ratio = plain.seconds / ours.seconds
        row(f"{name}, plain MIP", plain)
        row(
            f"{name}, solve",
            ours,
            verdict(f"{ratio:.1f}× faster", "3×, 2 GB", ratio >= 3 and ours.megabytes < 2000),
        )
        if "tariff" not in name:
            quick = measure(load, partial(linerplan.solve, time_limit=2))
            short = 1 - quick.profit / ours.profit
            met = short <= 0.01 and quick.seconds <= 3
            row(f"{name}, limit 2 s", quick, verdict(f"{short:.2%} below the optimum", "1%", met))


def _against_enumeration(name: str, load: partial[linerplan.Case]) -> None:
    listed = measure(load, partial(linerplan.solve, method="enumerate"))
    ours = measure(load, linerplan.solve, repeats=5)
    ratio = listed.seconds / ours.seconds
    row(f"{name}, enumerate", listed)
    row(f"{name}, solve", ours, verdict(f"{ratio:.0f}× faster", "300×", ratio >= 300))


def growth() -> None:
    print(HEADER)
    for make, name in ((tariff_corridor, "seeded-tariff"), (shipping_corridor, "seeded-shipping")):
        for size in (20, 50, 100, 200):
            row(f"{name}-{size}", measure(partial(make, size, 3), linerplan.solve))
