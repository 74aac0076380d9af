"""python -m benchmarks [GROUP ...]"""

import compileall
import os
import platform
import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial

import linerplan
from benchmarks import (
    answers,
    bookings,
    corridors,
    dated,
    design,
    desk,
    distances,
    limits,
    network,
    releases,
    scenarios,
    service,
    timed,
)
from benchmarks.maro import table as maro

GROUPS = {
    "service": service.against_baselines,
    "growth": service.growth,
    "corridors": corridors.real_corridors,
    "releases": releases.against_releases,
    "timed": timed.with_limits,
    "network": network.against_arc_lp,
    "answers": answers.answers,
    "reposition": dated.dated_empties,
    "scenarios": scenarios.many_scenarios,
    "desk": desk.answers,
    "distances": distances.against_linerlib,
    "bookings": bookings.growth,
    "limits": limits.whole_commands,
}
LONG: dict[str, Callable[[Namespace], None]] = {
    "gaps": corridors.timed_gaps,
    "long-corridor": timed.long_corridor,
    "design": partial(design.against_records, transit_limits=True),
    "design-unlimited": partial(design.against_records, transit_limits=False),
    "joint": design.joint_planning,
    "maro": maro.against_targets,
}


def main() -> None:
    parser = ArgumentParser("python -m benchmarks")
    parser.add_argument(
        "groups",
        nargs="*",
        help=f"of {', '.join(GROUPS | LONG)}; by default all but the last six",
    )
    parser.add_argument("--seeds", type=int, default=3, help="runs of each design")
    parser.add_argument(
        "--share", type=float, default=1, help="of each long run's time limit to use"
    )
    parser.add_argument("--only", nargs="*", choices=design.TARGETS, help="instances to design")
    parser.add_argument(
        "--keep", action="store_true", help="save better designs in benchmarks/networks"
    )
    maro.add_arguments(parser)
    options = parser.parse_args()
    if unknown := set(options.groups) - set(GROUPS | LONG):
        parser.error(f"unknown group {', '.join(unknown)}")
    warnings.simplefilter("ignore", linerplan.CaseWarning)
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    compileall.compile_dir(linerplan.__path__[0], quiet=2)  # As an install would leave it.
    for name in options.groups or GROUPS:
        print(f"\n{name}\n")
        if name in LONG:
            LONG[name](options)
        else:
            GROUPS[name]()


if __name__ == "__main__":
    main()
