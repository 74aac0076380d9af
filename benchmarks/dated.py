"""The dated plan for empties, from a tenth of its size, against a plain day-by-day linear program."""

import math
from functools import partial

import linerplan
from benchmarks.depots import depots_case
from benchmarks.measure import measure, verdict
from benchmarks.plain import Answer
from benchmarks.plain_dated import plain_lp

PLACES = (20, 50, 100, 200)
TIMES_FASTER, CUT_OFF = 5, 6


def _reposition(case: linerplan.Case) -> Answer:
    plan = linerplan.reposition(case)
    return Answer(-plan.cost, plan.gap)


def dated_empties() -> None:
    linerplan.reposition("example:empties")  # Compiles, so that no run pays for that.
    print(
        "| Places | Seconds | Peak MB | Cost | Gap | Plain LP, s | Its cost | Against its target |"
    )
    print("| --- " * 8 + "|")
    for places in PLACES:
        load = partial(depots_case, places)
        ours = measure(load, _reposition)
        plain = measure(load, partial(plain_lp, seconds=max(20.0, CUT_OFF * ours.seconds)))
        is_cut_off, ratio = math.isnan(plain.profit), plain.seconds / ours.seconds
        judged = f"{'over ' * is_cut_off}{ratio:.1f}× faster"
        if places == PLACES[-1]:
            met = (
                ratio >= TIMES_FASTER
                and ours.gap <= 1e-3
                and ours.seconds <= 30
                and ours.megabytes < 2000
            )
            judged = verdict(judged, f"{TIMES_FASTER}×, 0.1%, 30 s, 2 GB", met)
        print(
            f"| {places} | {ours.seconds:.3g} | {ours.megabytes:,.0f} | {-ours.profit:,.0f} | {ours.gap:.3%} "
            f"| {plain.seconds:.3g} | {'stopped' if is_cut_off else f'{-plain.profit:,.0f}'} | {judged} |",
            flush=True,
        )
