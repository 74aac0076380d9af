"""Each place's figures for each type of box, with the defaults that a blank cell takes."""

import numpy as np

from linerplan.arrays import Bools, Floats
from linerplan.case.boxes import boxes_of, port_figures
from linerplan.case.schema import YARD, Case
from linerplan.errors import Problem, figure, listing

LEAST_SHORTAGE_COST, LEASES_IN_A_SHORTAGE = 2_000, 3
_LEAST_NIGHTS = 100
_BLANK = {"max_stock": np.inf, "max_lease": np.inf, "offhire_cost": np.inf}


class YardFigures:
    """Arrays by [type, place]. `doubts` gains a warning for each default that could matter."""

    def __init__(self, case: Case, doubts: list[Problem]) -> None:
        self._case, self._doubts, self._boxes = case, doubts, boxes_of(case)
        by_type = [port_figures(case, YARD, p.box_type, p.carrier) for p in self._boxes.pools]
        self._given = {name: np.array([figures[name] for figures in by_type]) for name in YARD}

    def __getitem__(self, name: str) -> Floats:
        if name not in YARD:
            return self._boxes.table(name)
        return np.where(self.is_blank(name), _BLANK.get(name, 0.0), self._given[name])

    def is_blank(self, name: str) -> Bools:
        blank: Bools = np.isnan(self._given[name])
        return blank

    def shortage_cost(self, matters: Bools) -> Floats:
        leases = self["lease_cost"]
        dearest = leases[np.isfinite(leases)].max(initial=0)
        default = max(LEAST_SHORTAGE_COST, LEASES_IN_A_SHORTAGE * dearest)
        words = f"a box that is short costs {figure(default)} {self._case.settings.currency}"
        return self._or_default("shortage_cost", default, matters, words)

    def nightly_cost(self, name: str, shortage_cost: Floats, days: int, matters: Bools) -> Floats:
        """By default so low that all the nights together cost less than a lost booking."""
        nights = max(_LEAST_NIGHTS, days + 1)
        side = "below its safety stock" if name == "safety_cost" else "above max_stock"
        words = f"a box {side} costs 1/{nights} of shortage_cost a night"
        return self._or_default(name, shortage_cost / nights, matters, words)

    def _or_default(self, name: str, default: float | Floats, matters: Bools, words: str) -> Floats:
        blank, case = self.is_blank(name), self._case
        if ports := [case.ports[i] for i in np.flatnonzero((blank & matters).any(axis=0))]:
            fault = (
                f"{name} is blank at {listing((port.port for port in ports), 4)}, so {words} there"
            )
            remedy = "Fill it in, in ports or port_boxes."
            self._doubts.append(case.problem("ports", None, name, fault, remedy, is_error=False))
        return np.where(blank, default, self._given[name])
