"""Real corridors without time, against the plain MIP, each as a whole process."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.cut import linerlib_corridor
from benchmarks.measure import has_data, verdict
from linerplan.files.output.write_case import write_case

CUTS = (
    ("Pacific", 28, 1), ("Pacific", 22, 2), ("EuropeAsia", 30, 1), ("EuropeAsia", 24, 2),
    ("WorldSmall", 26, 1), ("Mediterranean", 28, 1), ("Mediterranean", 20, 2),
)  # fmt: skip


def _process(*arguments: str) -> tuple[float, float]:
    started = time.perf_counter()
    done = subprocess.run([sys.executable, "-m", *arguments], check=True, capture_output=True)
    return time.perf_counter() - started, json.loads(done.stdout)["profit"]


def real_corridors() -> None:
    if not has_data("linerlib"):
        return
    print("| Instance, ports, seed | Plain MIP, s | solve, s | Profit | Against its target |")
    print("| --- " * 5 + "|")
    for cut in CUTS:
        with tempfile.TemporaryDirectory() as folder:
            write_case(linerlib_corridor(*cut), Path(folder))
            plain, best = _process("benchmarks.plain", folder)
            ours, profit = _process("linerplan", "solve", folder, "--json")
        met = plain >= 3 * ours and profit >= best - 2e-4 * abs(best)
        judged = verdict(f"{plain / ours:.1f}× faster", "3×", met)
        name = ", ".join(map(str, cut))
        print(f"| {name} | {plain:.3g} | {ours:.3g} | {profit:,.0f} | {judged} |", flush=True)
