"""Today's code against earlier releases, each as a whole process, taking turns."""

from contextlib import ExitStack
from pathlib import Path
from statistics import median

from benchmarks.corridors import CUTS
from benchmarks.cut import linerlib_corridor
from benchmarks.generate import tariff_corridor
from benchmarks.measure import has_data, verdict
from benchmarks.processes import release, saved, solve

FIRST, WITH_TIME = "629a344", "4557f8e"


def against_releases() -> None:
    print("| Case | Release | Its seconds | Seconds now | Peak MB | Against its target |")
    print("| --- " * 6 + "|")
    made = {"seeded-tariff-160": tariff_corridor(160, 21)}
    if has_data("linerlib"):
        made |= {", ".join(map(str, cut)): linerlib_corridor(*cut) for cut in CUTS[::2]}
    with ExitStack() as stack:
        first = stack.enter_context(release(FIRST))
        _compare("example:six-ports", "example:six-ports", FIRST, first, turns=11, most=1)
        for name, case in made.items():
            _compare(name, stack.enter_context(saved(case)), FIRST, first, turns=3, most=1)
        timed = stack.enter_context(release(WITH_TIME))
        _compare(
            "example:asia-europe", "example:asia-europe", WITH_TIME, timed, turns=3, most=1 / 3
        )


def _compare(name: str, case: object, commit: str, source: Path, turns: int, most: float) -> None:
    """`most` is the target, as a share of the release's time."""
    runs = [(solve(case, source=source), solve(case)) for _ in range(turns)]
    then, now = (median(run.seconds for run in side) for side in zip(*runs, strict=True))
    old, new = runs[0]
    is_same = new.result["status"] == "optimal" and new.profit >= old.profit - 2e-4 * abs(
        old.profit
    )
    judged = verdict(f"{now / then:.2f}× as long", f"{most:.2f}×", is_same and now <= most * then)
    print(
        f"| {name} | {commit} | {then:.3g} | {now:.3g} | {new.megabytes:.0f} | {judged} |",
        flush=True,
    )
