"""The dated plan for empties as the obvious day-by-day program, for benchmarks and tests to compare with.

It shares nothing with the product but the case. That must have a start, a horizon and box types, a
forecast by date, and every cost that applies filled in.
"""

import math
from collections import defaultdict
from collections.abc import Hashable
from itertools import product
from typing import Any

import highspy
import numpy as np
from scipy.sparse import csc_array

import linerplan
from benchmarks.plain import Answer
from benchmarks.plain_links import train_of, types_on


class _Program:
    """Rows are known by a key, and are equations unless they are given a limit."""

    def __init__(self) -> None:
        self.costs: list[float] = []
        self.uppers: list[float] = []
        self.is_boxes: list[bool] = []
        self.terms: defaultdict[Hashable, list[tuple[int, float]]] = defaultdict(list)
        self.equals: defaultdict[Hashable, float] = defaultdict(float)
        self.at_most: dict[Hashable, float] = {}

    def column(
        self,
        cost: float,
        *terms: tuple[Hashable, float],
        upper: float = math.inf,
        boxes: bool = True,
    ) -> None:
        for row, value in terms:
            self.terms[row].append((len(self.costs), value))
        self.costs.append(cost)
        self.uppers.append(upper)
        self.is_boxes.append(boxes)

    def least_cost(self, whole: bool, seconds: float) -> float | None:
        entries = [(i, *term) for i, terms in enumerate(self.terms.values()) for term in terms]
        rows, columns, values = zip(*entries, strict=True)
        matrix = csc_array((values, (rows, columns)), (len(self.terms), len(self.costs)))
        lower = [-math.inf if row in self.at_most else self.equals[row] for row in self.terms]
        upper = [self.at_most.get(row, self.equals[row]) for row in self.terms]
        highs = highspy.Highs()
        for option, value in {
            "output_flag": False,
            "time_limit": seconds,
            "mip_rel_gap": 0.0,
        }.items():
            highs.setOptionValue(option, value)
        highs.passModel(
            len(self.costs), len(self.terms), matrix.nnz, 1, 1, 0.0, np.array(self.costs, float),
            np.zeros(len(self.costs)), np.array(self.uppers, float), np.array(lower, float), np.array(upper, float),
            matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data.astype(float),
            np.zeros(len(self.costs), np.int32),
        )  # fmt: skip
        highs.run()
        if whole:  # Most optima are whole anyway, and branching takes far longer to start.
            boxes = np.flatnonzero(self.is_boxes).astype(np.int32)
            moved = np.array(highs.getSolution().col_value)[boxes]
            if (abs(moved - moved.round()) > 1e-9).any():
                highs.changeColsIntegrality(len(boxes), boxes, np.ones(len(boxes), np.uint8))
                highs.run()
        solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return highs.getObjectiveValue() if solved else None


class _Dated(_Program):
    """A row (port, type, day) says: tonight's stock, less last night's and the day's gains, is 0."""

    def __init__(self, case: linerplan.Case) -> None:
        super().__init__()
        self.case, self.days = case, case.settings.horizon_days
        self.own = {(row.port, row.box_type): row for row in case.port_boxes}
        for port, kind in product(case.index, case.box_types):
            self.yard(port, kind.box_type)
        self.forecast()
        for kind in case.box_types:
            self.ships(kind.box_type, kind.slots)
            self.links(kind.box_type, kind.slots)

    def figure(self, port: str, kind: str, name: str, blank: Any = None) -> Any:
        values = (
            getattr(row, name) for row in (self.own.get((port, kind)), self.case.port(port)) if row
        )
        return next((value for value in values if value is not None), blank)

    def day(self, row: Any) -> int:
        return (row.date - self.case.settings.start_date).days

    def yard(self, port: str, kind: str) -> None:
        def figure(name: str, blank: Any = None) -> Any:
            return self.figure(port, kind, name, blank)

        self.equals[port, kind, 0] += figure("stock", 0)
        for day in range(self.days):
            today = port, kind, day
            stock = [(today, 1), *[((port, kind, day + 1), -1)] * (day + 1 < self.days)]
            for name, cost, sign in (
                ("safety_stock", "safety_cost", -1),
                ("max_stock", "overflow_cost", 1),
            ):
                if figure(name) is not None:
                    self.at_most[name, today] = sign * figure(name)
                    self.column(figure(cost), ((name, today), -1), boxes=False)
                    stock.append(((name, today), sign))
            self.column(figure("storage_cost") / 7, *stock)
            if figure("lease_cost") is not None and day >= figure("lease_days", 0):
                week = "lease", port, kind, day // 7
                self.at_most[week] = figure("max_lease", math.inf)
                self.column(figure("lease_cost"), (today, -1), (week, 1))
            if figure("offhire_cost") is not None:
                self.column(figure("offhire_cost"), (today, 1))

    def forecast(self) -> None:
        for row in self.case.forecast:
            if not 0 <= (day := self.day(row)) < self.days:
                continue
            self.equals[row.port, row.box_type, day] += row.returns - row.need
            terms = [((row.port, row.box_type, day), -1)]
            if row.destination:
                day += self.figure(row.port, row.box_type, "pickup_days", 0) + row.transit_days
                day += self.figure(row.destination, row.box_type, "return_days", 0)
                if day < self.days:
                    self.equals[row.destination, row.box_type, day] += row.need
                    terms.append(((row.destination, row.box_type, day), 1))
            self.column(
                self.figure(row.port, row.box_type, "shortage_cost"), *terms, upper=row.need
            )

    def ships(self, kind: str, slots: float) -> None:
        for row in self.case.aboard:
            self.equals["call", row.ship, kind, 0] += row.empties * (row.box_type == kind)
        for ship, every in self.case.voyages_of.items():
            calls = [call for call in every if 0 <= self.day(call) < self.days]
            for i, call in enumerate(calls):
                here, quay = ("call", ship, kind, i), (call.port, kind, self.day(call))
                self.at_most["room", ship, i] = call.room
                onward = [(("call", ship, kind, i + 1), -1)] * (i + 1 < len(calls))
                self.column(0, (here, 1), *onward, (("room", ship, i), slots))
                self.column(self.figure(call.port, kind, "empty_load_cost"), (here, -1), (quay, 1))
                self.column(
                    self.figure(call.port, kind, "empty_unload_cost"), (here, 1), (quay, -1)
                )

    def links(self, kind: str, slots: float) -> None:
        for i, link in enumerate(self.case.links):
            if kind not in types_on(self.case, link):
                continue
            for day in range(self.days - int(link.days)):
                week = "link", train_of(self.case, i), day // 7
                self.at_most[week] = math.inf if link.capacity is None else link.capacity
                ends = (
                    ((link.origin, kind, day), 1),
                    ((link.destination, kind, day + int(link.days)), -1),
                )
                self.column(link.empty_cost, *ends, (week, slots))


def plain_cost(
    case: linerplan.Case, *, whole: bool = False, seconds: float = math.inf
) -> float | None:
    """The least cost, or None if the time runs out."""
    return _Dated(case).least_cost(whole, seconds)


def plain_lp(case: linerplan.Case, seconds: float) -> Answer:
    cost = plain_cost(case, seconds=seconds)
    return Answer(math.nan if cost is None else -cost, 0.0)
