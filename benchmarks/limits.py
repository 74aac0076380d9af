"""How far each command outlasts its time limit, as a whole process."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import linerplan
from benchmarks.depots import depots_case
from benchmarks.generate import hub_network
from benchmarks.measure import DATA, has_data, verdict

_MOST_OVER, _PROMPT = 0.5, 2
_FUEL_PRICES = ",".join(map(str, range(400, 800, 20)))
# Each has its limit in seconds. A case is an example, a reference case or one that is generated.
COMMANDS = (
    (5, "solve asia-europe-30-timed"),
    (5, "solve asia-europe-45 --out plan.xlsx --out plan.json"),
    (5, "solve asia-europe-30-timed --call-worth"),
    (5, "solve europe-asia-open --baseline plan-of-today.json"),
    (5, "evaluate europe-asia-open"),
    (5, "evaluate europe-asia-open --set demand.volume_sd=3 --sample 10"),
    (5, "solve asia-europe-30 --set demand.volume_sd=3 --sample 10"),
    (5, "compare europe-asia-open --set fuel_price=700"),
    (5, f"sweep europe-asia-open --vary fuel_price={_FUEL_PRICES}"),
    (5, "rank asia-europe-30"),
    (3, "alliance example:alliance"),
    (8, "design example:network"),
    (8, "design example:network --max-changes 2"),
    (10, "design europe-asia-open"),
    (10, "evaluate network-824"),
    (10, "reposition depots-200"),
    (10, "reposition depots-1400"),
)


def _placed(word: str, folder: Path) -> str:
    """The path of a reference case or of one of our own files. Any other word stays as it is."""
    if (DATA / "cases" / word).is_dir():
        return str(DATA / "cases" / word)
    return str(folder / word) if (folder / word).exists() or word.startswith("plan.") else word


def _run(command: str, seconds: float, folder: Path) -> tuple[float, float | None]:
    """The seconds until the process ends, and until it first says that a first plan is late."""
    arguments = [_placed(word, folder) for word in command.split()]
    started, said = time.perf_counter(), None
    with subprocess.Popen(
        [sys.executable, "-m", "linerplan", *arguments, "--time-limit", str(seconds)],
        stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True,
    ) as process:  # fmt: skip
        for line in process.stderr or ():
            if said is None and "first plan" in line:
                said = time.perf_counter() - started
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return time.perf_counter() - started, said


def whole_commands() -> None:
    if not has_data("cases"):
        return
    # These compile, so that no run pays for that.
    linerplan.reposition("example:empties")
    linerplan.design("example:network", iterations=1)
    print("| Command | Limit, s | Over it, s | Warned at, s | Against its target |")
    print("| --- " * 5 + "|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        linerplan.write(hub_network(824, seed=1), folder / "network-824")
        for places in (200, 1400):
            linerplan.write(depots_case(places), folder / f"depots-{places}")
        today = linerplan.evaluate(DATA / "cases" / "europe-asia-open", time_limit=3)
        linerplan.write(today, folder / "plan-of-today.json")
        for limit, command in COMMANDS:
            seconds, said = _run(command, limit, folder)
            is_in_time = seconds - limit <= _MOST_OVER
            judged = verdict(
                "in time" if is_in_time else "late",
                f"{_MOST_OVER} s over, or a word in {_PROMPT} s",
                is_in_time or (said is not None and said <= _PROMPT),
            )
            shown, warned = (
                command.replace(_FUEL_PRICES, "400,...,780"),
                f"{said:.1f}" if said else "",
            )
            print(
                f"| `{shown}` | {limit} | {seconds - limit:+.1f} | {warned} | {judged} |",
                flush=True,
            )
