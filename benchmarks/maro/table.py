"""`python -m benchmarks maro`: a row for each topology and seed, against its target."""

import time
from argparse import ArgumentParser, Namespace
from dataclasses import dataclass

from benchmarks.maro import simulator
from benchmarks.maro.case import Parameters
from benchmarks.maro.episode import run
from benchmarks.maro.simulator import Score
from benchmarks.measure import DATA, verdict

HEADER = (
    "| Topology | Seed | Ordered | Shortage | Moved | Pushed off | Seconds | Against its target |\n"
    + "| --- " * 8
    + "|"
)


@dataclass(frozen=True)
class Target:
    below: int | None
    """Boxes short. None stands for 0.1% of the orders."""
    aim: int


TOYS = ("toy.4p_ssdd", "toy.5p_ssddd", "toy.6p_sssbdd")
TARGETS = {
    **{f"{toy}_{level}": Target(None, 0) for level in ("l0.0", "l0.4") for toy in TOYS},
    "toy.4p_ssdd_l0.8": Target(149_000, 130_000),
    "toy.5p_ssddd_l0.8": Target(144_000, 120_000),
    "toy.6p_sssbdd_l0.8": Target(52_000, 25_000),
    "global_trade.22p_l0.0": Target(736_000, 700_000),
    "global_trade.22p_l0.8": Target(1_010_000, 980_000),
}
"""For the default seed. They are printed beside the scores, and the policy never sees them."""


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--topology", nargs="+", help="MARO's topologies to run; by default those with a target"
    )
    parser.add_argument(
        "--seed", nargs="+", type=int, help="MARO's seeds to run; by default the topology's own"
    )


def against_targets(options: Namespace) -> None:
    if not simulator.is_installed():
        raise SystemExit(
            "MARO is not installed. Install it beside linerplan with\n\n"
            f"    bash {DATA / 'maro' / 'install.sh'} VENV\n\n"
            "where VENV is the folder of this Python's virtual environment. "
            "If the script is not there, set LINERPLAN_DATA to the folder that holds maro/."
        )
    topologies = options.topology or list(TARGETS)
    known = simulator.topologies()
    if unknown := [name for name in topologies if name not in known]:
        raise SystemExit(f"MARO has no topology {', '.join(unknown)}. It has {', '.join(known)}.")
    print(HEADER)
    for seed in options.seed or [None]:
        for topology in topologies:
            started = time.perf_counter()
            score = run(topology, seed, Parameters())
            print(row(topology, seed, score, time.perf_counter() - started), flush=True)


def row(topology: str, seed: int | None, score: Score, seconds: float) -> str:
    target = TARGETS.get(topology) if seed is None else None
    return (
        f"| {topology} | {'default' if seed is None else seed} | {score.ordered:,} "
        f"| {score.shortage:,} | {score.moved:,} | {score.pushed_off:,} | {seconds:.0f} "
        f"| {_judged(score, target) if target else ''} |"
    )


def _judged(score: Score, target: Target) -> str:
    below = score.ordered / 1000 if target.below is None else target.below
    aim = f"aim {target.aim:,}: {'met' if score.shortage <= target.aim else 'missed'}"
    return verdict(aim, f"below {below:,.0f}", score.shortage < below)
