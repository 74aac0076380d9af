"""Real corridors against the plain MIP, without time and with it, each as a whole process."""

from argparse import Namespace

from benchmarks.cut import linerlib_corridor
from benchmarks.measure import has_data, verdict
from benchmarks.processes import process, saved, solve

CUTS = (
    ("Pacific", 25, 21), ("Pacific", 22, 22), ("EuropeAsia", 30, 21), ("EuropeAsia", 24, 22),
    ("WorldSmall", 26, 21), ("WorldLarge", 20, 22), ("Mediterranean", 28, 21), ("Mediterranean", 20, 22),
)  # fmt: skip
TIMED_CUTS = (
    ("Pacific", 24, 31), ("EuropeAsia", 14, 31), ("EuropeAsia", 30, 32), ("WorldSmall", 20, 31),
    ("WorldLarge", 27, 31), ("Mediterranean", 17, 31), ("Mediterranean", 26, 32),
)  # fmt: skip
_GAP_TARGETS = {12: 0.10, 60: 0.05}
_WORTH_TIMING_SECONDS = 3  # Below that, a process is mostly start-up.


def real_corridors() -> None:
    if not has_data("linerlib"):
        return
    print(
        "| Instance, ports, seed | Plain MIP, s | solve, s | Peak MB | Profit | Against its target |"
    )
    print("| --- " * 6 + "|")
    for cut in CUTS:
        with saved(linerlib_corridor(*cut)) as folder:
            plain, ours = process("benchmarks.plain", folder), solve(folder)
        ratio = plain.seconds / ours.seconds
        is_fast = ratio >= 3 or plain.seconds <= _WORTH_TIMING_SECONDS
        met = is_fast and ours.profit >= plain.profit - 2e-4 * abs(plain.profit)
        cells = (
            f"{plain.seconds:.3g} | {ours.seconds:.3g} | {ours.megabytes:.0f} | {ours.profit:,.0f}"
        )
        judged = verdict(f"{ratio:.1f}× faster", "3× where the plain MIP takes over 3 s", met)
        print(f"| {', '.join(map(str, cut))} | {cells} | {judged} |", flush=True)


def timed_gaps(_: Namespace) -> None:
    """Each gap is a bound less that side's own plan, as a share of our plan's revenue."""
    if not has_data("linerlib"):
        return
    print(
        "| Instance, ports, seed | Limit, s | Seconds | Peak MB | Gap | Plain MIP's gap "
        "| Its bound over our plan | Against its target |"
    )
    print("| --- " * 8 + "|")
    for cut in TIMED_CUTS:
        with saved(linerlib_corridor(*cut, transit_limits=True)) as folder:
            states = process("benchmarks.plain", folder, *_GAP_TARGETS).result["states"]
            for (limit, target), (profit, bound) in zip(_GAP_TARGETS.items(), states, strict=True):
                run = solve(folder, "--time-limit", limit)
                gap, plain, over = (
                    x / run.result["revenue"]
                    for x in (run.result["bound"] - run.profit, bound - profit, bound - run.profit)
                )
                is_ahead = gap <= plain or run.result["status"] == "optimal"
                judged = verdict(run.result["status"], f"{target:.0%}", gap < target and is_ahead)
                cells = f"{run.seconds:.3g} | {run.megabytes:.0f} | {gap:.1%} | {plain:.1%} | {over:.1%}"
                print(f"| {', '.join(map(str, cut))} | {limit} | {cells} | {judged} |", flush=True)
