"""Why each lane is left behind, and the rate at which one more box would be carried."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from linerplan.arrays import Floats, Ints
from linerplan.budget import Budget
from linerplan.case.periods import GRACE_HOURS
from linerplan.flow.asking import Asking
from linerplan.flow.asking_exactly import Rise
from linerplan.flow.finder import LanePath, Prices
from linerplan.flow.full_legs import Fault, Room
from linerplan.flow.paths import PathModel
from linerplan.flow.questions import Questions
from linerplan.plan.pricing import Stowage
from linerplan.plan.types import FullLeg, Reason, Rejected, tidy
from linerplan.service.sailing import Sailing

_MOST_WORK = 150_000  # Lanes solved again times columns.
_LARGE = 5_000  # Columns, above which the duals stand for every lane.
_ANY_PRICE = 1e15
_NOISE = 1e-3


@dataclass(frozen=True)
class _Why:
    reason: Reason
    leg: FullLeg | None = None
    rise: Rise = Rise(math.inf, True)
    best_days: float | None = None


def explain_rejected(
    room: Room, questions: Questions, sailings: Sequence[Sailing], stowage: Stowage,
    profit: float, budget: Budget, *, each_alone: bool,
) -> tuple[Rejected, ...]:  # fmt: skip
    """With `each_alone`, as many lanes as a moment allows are solved again, the largest losses first."""
    paths, linear = room.paths, questions.linear
    boxes, case = paths.boxes, paths.case
    left = stowage.left_behind(boxes)
    if not len(lanes := np.flatnonzero(left)):
        return ()
    why, rates = _out_of_reach(paths, questions, lanes), _rates(paths, sailings)
    by_loss = lanes[np.argsort(-(rates * left)[lanes], kind="stable")].tolist()
    carried, is_small = boxes.volume - left, each_alone and linear.model.column_count <= _LARGE
    if within_reach := [lane for lane in by_loss if lane not in why]:
        if budget.spent():
            linear.solver.solve()
        else:
            linear.optimise(budget)
        judge = _Judge(linear, room, within_reach)
        why |= judge.by_the_duals()
        if is_small:
            asking = Asking(questions, profit, budget)
            for lane in within_reach[: _MOST_WORK // linear.model.column_count]:
                if budget.interrupt.is_set():
                    break
                if asked := asking.ask(lane, carried[lane]):
                    why[lane] = judge.again(lane, asked.prices, asked.net, asked.rise)
    unproven = [lane for lane in by_loss if not why[lane].rise.proven]
    if is_small and unproven and (exact := questions.exact):
        for lane in unproven:
            rise = exact.rise(lane, carried[lane], why[lane].rise.amount)
            why[lane] = replace(why[lane], rise=rise)
    served = set(paths.network.port.tolist())

    def rejected(lane: int) -> Rejected:
        row, pool, rise = case.demand[lane], boxes.pools[boxes.pool[lane]], why[lane].rise
        ends = {int(boxes.origin[lane]), int(boxes.destination[lane])}
        needed = tidy(round(paths.rates[lane] + rise.amount, 3))
        return Rejected(
            origin=row.origin,
            destination=row.destination,
            volume=round(float(left[lane]), 9),
            box_type=pool.box_type,
            lane=lane,
            carrier=pool.carrier,
            contract=row.contract,
            reason=why[lane].reason,
            rate=round(float(rates[lane]), 9),
            revenue_lost=tidy(rates[lane] * left[lane]),
            leg=why[lane].leg,
            rate_to_carry=needed if math.isfinite(needed) else None,
            rate_proven=rise.proven,
            best_transit_days=why[lane].best_days,
            lacks_connection=(why[lane].reason == "not_called" and ends <= served) or None,
        )

    return tuple(map(rejected, lanes.tolist()))


def _rates(paths: PathModel, sailings: Sequence[Sailing]) -> Floats:
    """A lane that is paid by the mile, and that no ship serves, is counted by its direct passage."""
    boxes = paths.boxes
    unserved = boxes.by_mile & (paths.rates == 0)
    if not (sailings and unserved.any()):
        return paths.rates
    miles = sailings[0].voyage.charts[0].miles[boxes.origin, boxes.destination]
    tariff = paths.case.settings.rate_per_mile * np.nan_to_num(miles, posinf=0)
    return np.where(unserved, tariff, paths.rates)


def _no_prices(paths: PathModel) -> Prices:
    return Prices.of_slots(np.zeros(len(paths.network)), len(paths.boxes.pools))


def _out_of_reach(paths: PathModel, questions: Questions, lanes: Ints) -> dict[int, _Why]:
    """The lanes with no path, or none in time."""
    boxes, finder = paths.boxes, paths.finder
    if finder.is_limited:
        hours = finder.fastest_hours()
    else:
        routes = (finder.routes(k, _no_prices(paths)) for k in range(len(boxes.pools)))
        price = np.array([x.price(boxes.origin, boxes.destination) for x in routes])
        hours = np.where(np.isinf(price[boxes.pool, np.arange(len(boxes.pool))]), np.inf, 0)
    slow = lanes[hours[lanes] > boxes.limit_hours[lanes] + GRACE_HOURS].tolist()
    hopeful = questions.could_be_in_time() if slow else np.zeros(0, bool)
    why = {
        lane: _Why("too_slow", None, Rise(math.inf, not hopeful[lane]), tidy(hours[lane] / 24))
        for lane in slow
    }
    return why | dict.fromkeys(lanes[np.isinf(hours[lanes])].tolist(), _Why("not_called"))


class _Judge:
    """A lane lacks room if a path on which it would pay is full. Otherwise it is unprofitable."""

    def __init__(self, paths: PathModel, room: Room, lanes: Sequence[int]) -> None:
        self._paths, self._lanes, self._room = paths, lanes, room
        self._plain = self._cheapest(_no_prices(paths))
        """Each lane's path if room cost nothing, as `_priced` has it at the duals."""
        self._priced = self._cheapest(paths.prices())

    def by_the_duals(self) -> dict[int, _Why]:
        paths, prices = self._paths, self._paths.prices()
        net = paths.worth() + paths.gains()
        faults = self._faults(self._lanes, prices, net)
        price = paths.finder.path_prices([self._priced[x][0] for x in self._lanes], prices)
        return {
            lane: _why(faults.get(lane), Rise(max(cost - net[lane], 0), False))
            for lane, cost in zip(self._lanes, price.tolist(), strict=True)
        }

    def again(self, lane: int, prices: Prices, net: float, rise: Rise) -> _Why:
        """At the prices that hold when the lane's next box is on board."""
        nets = np.full(len(self._paths.rates), net)
        return _why(self._faults([lane], prices, nets).get(lane), rise)

    def _cheapest(self, prices: Prices) -> dict[int, tuple[LanePath, float]]:
        """By lane, its best path at some prices, and what that costs before any price of room."""
        finder, worth = self._paths.finder, np.full(len(self._paths.rates), -np.inf)
        worth[self._lanes] = _ANY_PRICE
        found = finder.best_paths(prices, worth)
        costs = finder.path_prices(found, _no_prices(self._paths)).tolist()
        return {path[0]: (path, cost) for path, cost in zip(found, costs, strict=True)}

    def _faults(self, lanes: Sequence[int], prices: Prices, net: Floats) -> dict[int, Fault]:
        faults: dict[int, Fault] = {}
        for best in (self._priced, self._plain):
            paying = [best[x][0] for x in lanes if x not in faults and net[x] > best[x][1] + _NOISE]
            faults |= self._room.faults(paying, prices) if paying else {}
        return faults


def _why(fault: Fault | None, rise: Rise) -> _Why:
    return _Why(*fault, rise) if fault else _Why("unprofitable", None, rise)
