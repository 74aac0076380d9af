"""The flow model of fixed services, whose cargo paths are generated as they prove worthwhile."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from linerplan.arrays import Bools, Floats, Ints
from linerplan.budget import Budget
from linerplan.case.boxes import boxes_of
from linerplan.case.schema import Case
from linerplan.flow.constraints import (
    CargoPaths,
    Flows,
    balance_empties,
    count_empty_moves,
    most_moves,
    sell_cargo,
    share_capacity,
)
from linerplan.flow.decompose import NOISE, decompose
from linerplan.flow.finder import LanePath, PathFinder, Prices
from linerplan.flow.model import Model
from linerplan.flow.solver import QUICK_PRESOLVE, Outcome, Solver
from linerplan.plan.pricing import Moves, Stowage, lane_rates
from linerplan.service.clock import Clock
from linerplan.service.network import Path

# Among equally cheap plans, this charge for each box on each leg picks one with no idle riding.
_NUDGE = 1e-6
_PATHS_A_ROUND = 500
# The first paths alone can make a poor plan. So the time limit does not count until the rounds have
# added up to this many rows times columns, which finishes a small model and takes a moment.
_ASSURED_WORK, _MORE_FOR_A_GUESS = 50_000_000, 3
_GUESSING_SHARE = 0.6  # Of the time, at most. On a large network, a good guess gains the most.
_PRIMAL_SIMPLEX, _DUAL_SIMPLEX = 4, 1


class PathModel:
    def __init__(
        self, case: Case, clock: Clock, sailing_cost: float, budget: Budget, known: Iterable[LanePath] = ()
    ) -> None:  # fmt: skip
        """It starts from those `known` paths that are in time, or else from a guess."""
        if clock.network.links != case.links:  # A softened case keeps the clock, but not the fares.
            clock = replace(clock, network=replace(clock.network, links=case.links))
        network = clock.network
        self.case, self.clock, self.network, self.boxes = case, clock, network, boxes_of(case)
        self.rates, self.finder = lane_rates(case, network), PathFinder(case, clock, _NUDGE)
        model = self.model = Model()
        model.offset = -sailing_cost
        self.carried = sell_cargo(model, self.boxes, self.rates)
        self.moves = most_moves(model, self.boxes, clock)
        self._cargo = CargoPaths(model, case, network, self.carried, self.moves)
        self.empties = balance_empties(model, case, network, self.carried)
        count_empty_moves(model, self.moves, self.empties)
        loads = self._cargo.loads + (self.empties.loads if self.empties else [])
        self.limits = share_capacity(model, case, network, loads)
        self.flows = Flows(self.carried, loads, self.limits, self.empties)
        self._nudged = np.concatenate(
            [load.columns.ravel() for load in loads if not load.is_weight]
        )
        # A tiny cost on each lift stops the solver from shipping an empty to the port it is in.
        if self.empties:
            exchanged = [] if self.empties.exchange is None else [self.empties.exchange.ravel()]
            self._nudged = np.concatenate([self._nudged, self.empties.loaded.ravel(), *exchanged])
        model.earn(self._nudged, -_NUDGE)
        self.paths: dict[LanePath, int] = {}
        """The column of each lane's path."""
        start = self.finder.in_time(list(known))
        self._add(start or self.finder.first_paths(self.rates, budget.share(_GUESSING_SHARE)))
        self._is_guess = not start
        self._set_aside = np.zeros(0, np.int64)
        """The columns of a round that was stopped. They are held at 0 until there is time again."""
        self.solver = Solver(model, **QUICK_PRESOLVE)

    def offer(self, paths: Iterable[LanePath]) -> bool:
        """Add the paths that are new, and say whether any was."""
        if added := self._add(paths):
            self.solver.take_new_columns()
        return added

    def optimise(self, budget: Budget) -> Outcome:
        """Solve over all paths. When stopped, the solution is the best on the paths so far."""
        self.solver.configure(simplex_strategy=_DUAL_SIMPLEX)
        assured = _ASSURED_WORK * (_MORE_FOR_A_GUESS if self._is_guess else 1)
        outcome, work, self._is_guess = self.solver.solve(), 0, False
        while outcome == "solved":
            prices, worth = self.prices(), self.worth()
            for most in (_PATHS_A_ROUND, None):
                better = self.finder.best_paths(prices, worth, most)
                if new := [path for path in better if path not in self.paths]:
                    break
            if not new and not len(self._set_aside):
                break
            work += self.model.row_count * self.model.column_count
            if work > assured and budget.spent():
                return "stopped"
            outcome = self._solve_with(new, budget if work > assured else Budget())
        return outcome

    def _solve_with(self, new: list[LanePath], budget: Budget) -> Outcome:
        """One round. On a very large network it can take longer than all before it."""
        self.offer(new)
        self.solver.set_bounds(self._set_aside, 0, np.inf)
        self.solver.configure(simplex_strategy=_PRIMAL_SIMPLEX)
        columns = np.array([*self._set_aside, *(self.paths[key] for key in new)], np.int64)
        outcome = self.solver.solve_with_new_columns(columns, budget)
        self._set_aside = columns if outcome == "stopped" else columns[:0]
        return outcome

    def profit_of(self, values: Floats) -> float:
        nudges = _NUDGE * values[self._nudged].sum()
        return float(self.model.offset + self.model.profits() @ values + nudges)

    def is_whole(self, values: Floats) -> bool:
        boxes = values[self.model.columns_of("boxes")]
        return bool((abs(boxes - boxes.round()) < 1e-6).all())

    def legs_ridden(self, chosen: Bools) -> tuple[Floats, tuple[Ints, Ints]]:
        """What a box on each chosen path adds to the loads: amounts, by load column and path column."""
        following, entries, heavier = self.network.following.tolist(), [], self._cargo.heavier
        for (lane, path), column in self.paths.items():
            for call, leave in path if chosen[column] else ():
                loads = self._cargo.loads[self.boxes.pool[lane]].columns[0]
                while call != leave:
                    entries.append((1.0, loads[call], column))
                    if heavier:
                        entries.append(
                            (self.boxes.heavier[lane], heavier.load.columns[0, call], column)
                        )
                    call = following[call]
        amounts, loads, riders = np.array(entries).reshape(-1, 3).T
        return amounts, (loads.astype(np.int64), riders.astype(np.int64))

    def prices(self) -> Prices:
        """What the solved model charges for room on board and for a lift."""
        duals = np.maximum(self.solver.duals(), 0)
        limits, free = self.limits, np.zeros(len(self.network))

        def price(rows: Ints | None) -> Floats:
            return free if rows is None else duals[rows]

        slot = [price(limits.slots) + price(limits.treaty.get(x.carrier)) for x in self.boxes.pools]
        return Prices(np.array(slot), price(limits.plugs), price(limits.tonnes), price(self.moves))

    def worth(self) -> Floats:
        """By lane, the most that a new path may cost at those prices and still gain."""
        # The dual of a lane that carries nothing may overstate its worth; its own margin caps it.
        excess = np.minimum(self.solver.reduced_profits()[self.carried], 0) * ~self.boxes.required
        worth: Floats = excess - self.solver.duals()[self._cargo.lane_rows]
        return worth

    def gains(self) -> Floats:
        """By lane, what one more box of demand would earn, after the slots and lifts that it takes."""
        return np.maximum(self.solver.reduced_profits()[self.carried], 0)

    def _add(self, paths: Iterable[LanePath]) -> bool:
        new = [key for key in dict.fromkeys(paths) if key not in self.paths]
        if new:
            columns = self._cargo.add(
                np.array([lane for lane, _ in new]), [path for _, path in new]
            )
            self.paths.update(zip(new, columns.tolist(), strict=True))
        return bool(new)

    def stowage(self, values: Floats) -> Stowage:
        values = np.where(abs(values - values.round()) < 10 * NOISE, values.round(), values)
        volumes = values.tolist()
        used = sorted(key for key, column in self.paths.items() if volumes[column] > NOISE)
        lanes = np.array([lane for lane, _ in used], np.int64)
        volume = np.array([volumes[self.paths[key]] for key in used], float)
        cargo = Moves(self.boxes.pool[lanes], volume.round(9), [path for _, path in used])
        nothing = np.zeros_like(self.boxes.table("empties"))
        passed_on = provided = nothing
        if not (empties := self.empties):
            return Stowage(lanes, cargo, _moves([]), nothing, nothing, nothing, passed_on, provided)
        if empties.exchange is not None:
            passed_on, provided = values[empties.exchange[:, 0]] - values[empties.exchange[:, 1]]
        reused, moves = values[empties.reused], []
        for k, streams in enumerate(empties.streams):
            ends = values[empties.loaded[k]], values[empties.unloaded[k]]
            for origin, end, path, boxes in decompose(self.network, streams, 0, values, *ends):
                if origin == end:
                    reused[k, origin] += boxes
                else:
                    moves.append((k, boxes, path))
        return Stowage(
            lanes,
            cargo,
            _moves(moves),
            reused,
            values[empties.leased],
            values[empties.stored],
            passed_on,
            provided,
        )


def _moves(moves: list[tuple[int, float, Path]]) -> Moves:
    pool: Ints = np.array([move[0] for move in moves], np.int64)
    volume = np.array([move[1] for move in moves], float).round(9)
    return Moves(pool, volume, [move[2] for move in moves])
