"""python -m benchmarks [GROUP ...]"""

import os
import platform
import sys

from benchmarks import network, scenarios, service

GROUPS = {
    "service": service.against_baselines,
    "growth": service.growth,
    "network": network.against_arc_lp,
    "scenarios": scenarios.many_scenarios,
}
LONG: dict[str, object] = {}

if __name__ == "__main__":
    known = GROUPS | LONG
    if unknown := set(sys.argv[1:]) - set(known):
        sys.exit(f"Unknown: {', '.join(unknown)}. The groups are {', '.join(known)}.")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for name in sys.argv[1:] or GROUPS:
        print(f"\n{name}\n")
        known[name]()
