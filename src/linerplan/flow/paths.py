"""The flow model of fixed services, whose cargo paths are generated as they prove worthwhile."""

from collections.abc import Iterable

import numpy as np

from linerplan.arrays import Bools, Floats, Ints
from linerplan.budget import Budget
from linerplan.case.boxes import boxes_of
from linerplan.case.schema import Case
from linerplan.flow.constraints import (
    Rides,
    balance_empties,
    lane_margins,
    partner_slots,
    sell_cargo,
    share_capacity,
)
from linerplan.flow.decompose import NOISE, decompose
from linerplan.flow.model import Model
from linerplan.flow.prices import guess_slot_prices
from linerplan.flow.solver import QUICK_PRESOLVE, Outcome, Solver
from linerplan.plan.pricing import Moves, Stowage, flatten, lane_rates
from linerplan.service.network import Network, Path, Routes

# Among equally cheap plans, this charge for each box on each leg picks one with no idle riding.
_NUDGE = 1e-6
_WORTHWHILE = 1e-5
_MANY_LANES, _MANY_SERVICES = 500, 8
_PATHS_A_ROUND = 500
# The first paths alone can make a poor plan. So the time limit does not count until the rounds have
# added up to this many columns, which is enough to finish a small model and takes a moment.
_ASSURED_WORK = 40_000
_PRIMAL_SIMPLEX, _DUAL_SIMPLEX = 4, 1


class PathModel:
    def __init__(self, case: Case, network: Network, sailing_cost: float) -> None:
        self.case, self.network, self.boxes = case, network, boxes_of(case)
        self.rates = lane_rates(case, network)
        model = self.model = Model()
        model.offset = -sailing_cost
        self.carried = sell_cargo(model, self.boxes, self.rates)
        self._on_paths = model.equations(len(self.carried))
        model.add(self._on_paths, self.carried, -1)
        per_mile = -case.settings.laden_cost_per_mile
        self._riding = _NUDGE - per_mile * network.miles
        self._laden = [
            Rides(model, network, k, per_mile, np.inf) for k in range(len(self.boxes.pools))
        ]
        self.empties = balance_empties(model, case, network, self.carried)
        loads = [rides.load for rides in self._laden] + (self.empties.loads if self.empties else [])
        self.capacity, self.treaty = share_capacity(model, case, network, loads)
        self._nudged = np.concatenate([load.columns.ravel() for load in loads])
        # A tiny cost on each lift stops the solver from shipping an empty to the port it is in.
        if self.empties:
            exchanged = [] if self.empties.exchange is None else [self.empties.exchange.ravel()]
            self._nudged = np.concatenate([self._nudged, self.empties.loaded.ravel(), *exchanged])
        model.earn(self._nudged, -_NUDGE)
        self.paths: dict[tuple[int, Path], int] = {}
        """The column of each lane's path."""
        self._add(self._first_paths())
        self.solver = Solver(model, **QUICK_PRESOLVE)

    def offer(self, paths: Iterable[tuple[int, Path]]) -> bool:
        """Add the paths that are new, and say whether any was."""
        if added := self._add(paths):
            self.solver.take_new_columns()
        return added

    def optimise(self, budget: Budget) -> Outcome:
        """Solve over all paths. When stopped, the solution is the best on the paths so far."""
        self.solver.configure(simplex_strategy=_DUAL_SIMPLEX)
        work = 0
        while (outcome := self.solver.solve()) == "solved":
            duals = self.solver.duals()
            # The dual of a lane that carries nothing may overstate its worth; its own margin caps it.
            excess = (
                np.minimum(self.solver.reduced_profits()[self.carried], 0) * ~self.boxes.required
            )
            prices, worth = self._slot_prices(np.maximum(duals, 0)), excess - duals[self._on_paths]
            for most in (_PATHS_A_ROUND, None):
                better = self._best_paths(prices, worth, most)
                if (new := [path for path in better if path not in self.paths]) or not better:
                    break
            if not new:
                break
            work += self.model.column_count
            if work > _ASSURED_WORK and budget.spent():
                return "stopped"
            self.offer(new)
            self.solver.configure(simplex_strategy=_PRIMAL_SIMPLEX)
        return outcome

    def profit_of(self, values: Floats) -> float:
        nudges = _NUDGE * values[self._nudged].sum()
        return float(self.model.offset + self.model.profits() @ values + nudges)

    def is_whole(self, values: Floats) -> bool:
        boxes = values[self.model.columns_of("boxes")]
        return bool((abs(boxes - boxes.round()) < 1e-6).all())

    def legs_ridden(self, chosen: Bools) -> tuple[Ints, Ints]:
        """For the chosen columns that are paths, pairs of a leg's load column and a path on that leg."""
        following, pairs = self.network.following.tolist(), []
        for (lane, path), column in self.paths.items():
            for call, leave in path if chosen[column] else ():
                loads = self._laden[self.boxes.pool[lane]].load.columns[0]
                while call != leave:
                    pairs.append((loads[call], column))
                    call = following[call]
        loads, riders = np.array(pairs, np.int64).reshape(-1, 2).T
        return loads, riders

    def routes(self, pool: int, leg_price: Floats) -> Routes:
        """The cheapest paths of a pool, on the ships that are open to it."""
        mine = self.boxes.pools[pool]
        usable = partner_slots(self.case, self.network, mine.carrier) > 0
        return Routes(self.network, leg_price, mine.transship_cost, usable)

    def _slot_prices(self, duals: Floats) -> Floats:
        """By [pool, leg]."""
        treaty = {carrier: duals[rows] for carrier, rows in self.treaty.items()}
        return np.array(
            [duals[self.capacity] + treaty.get(pool.carrier, 0) for pool in self.boxes.pools]
        )

    def _first_paths(self) -> list[tuple[int, Path]]:
        boxes, network = self.boxes, self.network
        if len(boxes.volume) < _MANY_LANES or len(network.capacity) < _MANY_SERVICES:
            return self._best_paths(np.zeros(len(network)), np.full(len(boxes.volume), np.inf))
        margin = lane_margins(boxes, self.rates)
        worth = np.where(boxes.required, np.inf, margin + 0.01 * abs(margin))
        guesses = guess_slot_prices(boxes, network, margin, self._riding)
        return [path for prices in guesses for path in self._best_paths(prices, worth)]

    def _best_paths(
        self, slot_price: Floats, worth: Floats, most: int | None = None
    ) -> list[tuple[int, Path]]:
        """The cheapest path of each lane where that costs less than a box is worth.

        With `most`, only so many of each pool: those that promise the greatest gain.
        """
        boxes, found = self.boxes, list[tuple[int, Path]]()
        slot_price = np.broadcast_to(slot_price, (len(boxes.pools), len(self.network)))
        for k, pool in enumerate(boxes.pools):
            routes = self.routes(k, self._riding + pool.slots * slot_price[k])
            price = routes.price(boxes.origin, boxes.destination)
            lanes = np.flatnonzero(
                (price < worth - _WORTHWHILE) & (boxes.pool == k) & (boxes.volume > 0)
            )
            if most:
                lanes = lanes[
                    np.argsort((price[lanes] - worth[lanes]) * boxes.volume[lanes])[:most]
                ]
            paths = routes.paths(boxes.origin[lanes], boxes.destination[lanes])
            found += zip(lanes.tolist(), paths, strict=True)
        return found

    def _add(self, paths: Iterable[tuple[int, Path]]) -> bool:
        new = [key for key in dict.fromkeys(paths) if key not in self.paths]
        if not new:
            return False
        lanes = np.array([lane for lane, _ in new])
        path, board, leave = flatten([path for _, path in new])
        pool = self.boxes.pool[lanes[path]]
        change = np.flatnonzero(path[1:] == path[:-1]) + 1
        lifts = self.boxes.table("transship_cost")[pool[change], self.network.port[board[change]]]
        columns = self.model.variables(
            len(new), -np.bincount(path[change], lifts, len(new)), kind="boxes"
        )
        self.model.add(self._on_paths[lanes], columns)
        for k, rides in enumerate(self._laden):
            rides.add(board[pool == k], leave[pool == k], columns[path[pool == k]])
        self.paths.update(zip(new, columns.tolist(), strict=True))
        return True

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
