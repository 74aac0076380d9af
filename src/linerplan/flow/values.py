"""What one more slot on a service, a link or a leg, and one more empty at a port, is worth."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from linerplan.arrays import Floats, Ints
from linerplan.budget import Budget
from linerplan.flow.asking_exactly import UnansweredError
from linerplan.flow.constraints import Flows
from linerplan.flow.full_legs import Room
from linerplan.flow.model import Model
from linerplan.flow.questions import Questions
from linerplan.flow.solver import Solver
from linerplan.plan.assemble import Values
from linerplan.plan.types import Marginals, Valued
from linerplan.service.sailing import Sailing

_HAIR = 1e-4
_MOST_WORK = 150_000  # Questions times columns. Above it, the duals stand as they are.
_MOST_EXACT_WORK = 2_500  # Likewise, for the ports in the mixed-integer program.


def marginal_values(
    questions: Questions, sailings: Sequence[Sailing], room: Room, budget: Budget, *, each_alone: bool
) -> Values:  # fmt: skip
    easing = _Easing(questions, budget, each_alone=each_alone)
    network, boxes = questions.linear.network, questions.linear.boxes
    legs, ships = np.arange(len(network)), network.ship_calls
    is_full = (easing.duals[legs] > 1e-4) | (room.slots < boxes.slots[:, None]).any(axis=0)
    by_service = [legs[network.service == at] for at in range(len(sailings))]
    # A ship with room may be full on a timetable that only just loses to this one.
    full = [
        at for at, own in enumerate(by_service) if is_full[own].any() or not questions.is_complete
    ]

    round_trip, slot = np.zeros(len(sailings)), np.zeros(len(network))
    round_trip[full] = easing.gains("services", [easing.with_treaty(by_service[i]) for i in full])
    on_links, on_ships = legs[is_full & (legs >= ships)], legs[is_full & (legs < ships)]
    slot[on_links] = easing.gains("links", list(on_links[:, None]))
    slot[on_ships] = easing.gains("legs", list(on_ships[:, None]))
    empty = np.zeros(boxes.table("empties").shape)
    if len(at_ports := easing.at_ports):
        # With room everywhere, whole empties flow as in a transport problem, whose duals are exact.
        has_room = not is_full.any() and np.isinf([room.plugs, room.tonnes, room.lifts]).all()
        is_plain = has_room and boxes.whole and easing.is_exact
        gains = (
            easing.duals[at_ports].sum(axis=1)
            if is_plain
            else easing.gains("ports", list(at_ports))
        )
        empty = gains.reshape(empty.shape)
    dues = [
        sum(x.call_cost_per_slot for x in s.voyage.calls) * bool(s.voyage.vessel) for s in sailings
    ]
    marginals = Marginals(held=questions.held, estimated=tuple(easing.estimated))
    return Values(np.maximum(slot, 0), np.maximum(round_trip, 0) - dues, empty, marginals)


def _limit_rows(flows: Flows) -> Ints:
    """The slots of each leg, each partner's share of them, and each port's need and supply of empties."""
    rows = [flows.limits.slots, *flows.limits.treaty.values()]
    if flows.empties:
        rows += [flows.empties.need.ravel(), flows.empties.supply.ravel()]
    return np.concatenate(rows)


def _ease(model: Model, rows: Ints, by: Floats, solver: Solver) -> None:
    # Links that share a capacity have one row, which the solver must be given only once.
    distinct, first = np.unique(rows, return_index=True)
    solver.set_row_bounds(
        distinct, *(bounds[distinct] + by[first] for bounds in model.row_bounds())
    )


class _Easing:
    """A question is some places in `_limit_rows`, each of which is eased by its `step`."""

    def __init__(self, questions: Questions, budget: Budget, *, each_alone: bool) -> None:
        paths = self._paths = questions.linear
        self._questions, self._budget, self._each_alone = questions, budget, each_alone
        self._given, self._legs = paths.boxes.table("empties"), len(paths.network)
        self._rows = _limit_rows(paths.flows)
        self._slot_rows = self._legs * (1 + len(paths.limits.treaty))
        self.at_ports = np.arange(self._slot_rows, len(self._rows)).reshape(2, -1).T
        self.step = self._steps()
        self.estimated: list[Valued] = []
        if each_alone:
            paths.optimise(budget)
        self._profit, self.is_exact = paths.solver.profit, each_alone and questions.is_exact()
        # Where limits tie, many sets of duals are optimal, and most overstate a gain. Those that
        # remain when every limit is eased by a hair overstate it least.
        _ease(paths.model, self._rows, _HAIR * self.step, paths.solver)
        paths.optimise(budget)
        self.duals = paths.solver.duals()[self._rows] * self.step
        """What each step would gain."""
        _ease(paths.model, self._rows, 0 * self.step, paths.solver)

    def _steps(self) -> Floats:
        """A slot, a partner's share of a slot, and an empty."""
        most = self._paths.model.row_bounds()[1][self._rows[: self._slot_rows]].reshape(
            -1, self._legs or 1
        )
        is_shared = np.isfinite(most) & (most > 0)
        shares = np.divide(most, most[:1], out=np.zeros_like(most), where=is_shared)
        shares[:1] = 1
        # At a port in deficit, one more empty is one fewer needed.
        fewer = self._given.clip(-1, 0).ravel()[: len(self.at_ports)]
        return np.concatenate([shares.ravel(), fewer, 1 + fewer])

    def with_treaty(self, legs: Ints) -> Ints:
        return (np.arange(0, self._slot_rows, self._legs)[:, None] + legs).ravel()

    def gains(self, kind: Valued, asked: Sequence[Ints]) -> Floats:
        """Each question by itself, as exactly as a moment allows."""
        gains = np.array([self.duals[which].sum() for which in asked], float)
        is_exact = np.zeros(len(asked), bool)
        if self._each_alone and len(asked) * self._paths.model.column_count <= _MOST_WORK:
            for i, which in enumerate(asked):
                if not self._budget.interrupt.is_set():
                    gains[i], is_exact[i] = self._linear_gain(which)
            # A slot on one leg alone cannot be bought, so it is valued with boxes that may be split.
            rough = np.flatnonzero(~is_exact).tolist() if kind != "legs" else []
            exact = self._questions.exact if rough else None
            if exact and (
                kind != "ports" or len(rough) * exact.model.column_count <= _MOST_EXACT_WORK
            ):
                rows = _limit_rows(exact.flows)
                with suppress(UnansweredError):
                    for i in rough:
                        ease = partial(_ease, exact.model, rows[asked[i]], self.step[asked[i]])
                        gains[i], is_exact[i] = exact.gain(ease), True
        if not is_exact.all():
            self.estimated.append(kind)
        return gains

    def _linear_gain(self, which: Ints) -> tuple[float, bool]:
        paths = self._paths
        _ease(paths.model, self._rows[which], self.step[which], paths.solver)
        paths.optimise(Budget())
        gain, is_exact = paths.solver.profit - self._profit, self._questions.is_exact()
        _ease(paths.model, self._rows[which], 0 * self.step[which], paths.solver)
        return gain, self.is_exact and is_exact
