"""A result of every kind and of every example, each made as cheaply as it can be."""

import warnings
from dataclasses import replace
from functools import cache
from itertools import pairwise

import linerplan
from linerplan.flow.shortfall import timeless
from tests.support.cases import ROOT

_LOOP = "KRPUS > CNSHA > CNYTN > SGSIN > LKCMB > ESVLC > NLRTM > DEHAM"


def _example(name):
    return timeless(linerplan.read_case(f"example:{name}"))


_MAKERS = {
    "six-ports": lambda: linerplan.solve(
        "example:six-ports", baseline="1 2 3 4 5 6 5 4 3 2 1", call_worth=True
    ),
    "asia-europe": lambda: linerplan.evaluate(_example("asia-europe"), _LOOP),
    "network": lambda: linerplan.evaluate("example:network"),
    "uncertain": lambda: linerplan.evaluate(_example("uncertain"), _LOOP),
    "alliance": lambda: linerplan.alliance(_example("alliance"), workers=1),
    "empties": lambda: linerplan.reposition("example:empties", time_limit=1e-6),
    "changed orders": lambda: replace(
        linerplan.read_plan(ROOT / "tests/released/4557f8e/dated-plan.json"), order_changes=()
    ),
    "compare": lambda: linerplan.compare(result_of("asia-europe"), result_of("uncertain")),
    "rank": lambda: linerplan.rank("example:six-ports", 3),
    "sweep": lambda: linerplan.sweep(
        "example:six-ports", {"ports.lease_cost": [0, 900]}, workers=1
    ),
    "reach": lambda: linerplan.reach(case := _example("asia-europe"), list(case.index)),
    "check": lambda: linerplan.check(linerplan.change("example:network", set={"fuel_price": 5})),
}
KINDS = tuple(_MAKERS)


@cache
def result_of(kind):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return _MAKERS[kind]()


NAMES = {
    "P0": "Manzanillo",
    "P1": "Manzanillo",
    "P2": "",
    "P3": "Great Northern Multipurpose Terminal (East)",
    "P4": "上海洋山深水港区四期自动化码头",
    "P5": "=1+1",
    "P6": "Here > There",
    "P7": "P8",
} | {f"P{i}": f"Harbour {i}" for i in range(8, 30)}
SERVICES = ("R&G [Asia]: the very long round-the-world loop", "华东华南内贸精品快航一线")
_PORTS = list(NAMES)
LONG_LOOP = {
    "ports": " / ".join(["port,name,lease_cost", *(f"{a},{b},5" for a, b in NAMES.items())]),
    "distances": " / ".join(
        ["origin,destination,distance", *(f"{a},{b},300" for a, b in pairwise([*_PORTS, "P0"]))]
    ),
    "demand": "origin,destination,volume,rate / P0,P4,400,12345678 / P1,P2,50,900 / P3,P6,20,900",
    "vessels": "vessel,capacity,max_speed / Very large geared ice-class feeder,300,20",
    "services": f"service,ships,rotation / {SERVICES[0]},9,{' > '.join(_PORTS)} / {SERVICES[1]},1,P3 > P4",
}
"""Thirty calls, with namesakes, a port with no name, and names that are long, wide or like code."""
