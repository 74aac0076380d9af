"""Good rotations with their timetables, fast: a tabu search over calls, for each likely fleet."""

import heapq
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from linerplan.arrays import Bools, Floats, Ints
from linerplan.budget import Budget
from linerplan.errors import InfeasibleError
from linerplan.search.corridor.estimates import Avoided, MoveEstimates
from linerplan.search.corridor.local_search import OBVIOUS
from linerplan.search.corridor.program import Candidate
from linerplan.search.corridor.ring import Ring, States
from linerplan.search.corridor.timed_trial import TimedTrial, Trip
from linerplan.service.fleet import sailable, ship_options
from linerplan.service.sailing import Voyage

_FIRST_WALKS = (6, 3, 1)
_ROUNDS, _THOROUGH_ROUNDS = 3, 12
_PAIRS = 60  # Changes of two ports that are screened at each step, beside all those of one.
_TRIES_A_STEP = 3
# Shares of what the ships cost for each call: the loss that a step may take, and the noise on a guess.
_TOLERANCE, _NOISE = 0.15, 0.02
_MOST_KEPT = 5_000
Fleet = tuple[int, Avoided]


@dataclass
class _Walk:
    """The search for one number of ships and one choice of passages."""

    fleet: Fleet
    best: Trip
    seen: set[bytes] = field(default_factory=set)


class TabuSearch:
    def __init__(self, ring: Ring) -> None:
        self.ring, self._rng = ring, np.random.default_rng(0)
        self._trial = TimedTrial(ring, self._rng)
        self._estimates = MoveEstimates(self._trial)
        self.trips: dict[States, Trip] = {}
        """The best feasible one of each rotation tried."""
        self.best: Trip | None = None
        self._walks: dict[Fleet, _Walk] = {}
        self._rounds = self.rounds_without_gain = 0
        # Each change gives one inner port one of its states.
        changes = [
            (i, s)
            for i, states in enumerate(ring.corridor.options, 1)
            if states[1:]
            for s in states
        ]
        self._slot = np.array([slot for slot, _ in changes], np.int64)
        self._state = np.array([state for _, state in changes], bool).reshape(-1, 2)
        self._ports = len(set(self._slot.tolist()))
        self._surprise = np.zeros(len(changes))
        """How much better than its guess each change has lately turned out."""

    @property
    def profit(self) -> float:
        return self.best.profit if self.best else -math.inf

    def leading(self, count: int) -> list[Candidate]:
        trips = heapq.nlargest(count, self.trips.values(), key=lambda trip: trip.profit)
        return [Candidate(x.states, x.profit, (x.sailing.remembered,)) for x in trips]

    def run_round(self, budget: Budget, tell: Callable[[], None]) -> None:
        before = self.profit
        for walk, start, steps in self._later_round() if self._walks else self._first_round(budget):
            if self.best and budget.spent():
                break
            self._walk(walk, start, steps, budget, tell)
        self._rounds += 1
        gained = self.best is not None and self.profit > before + 1e-4 * abs(self.profit)
        self.rounds_without_gain = 0 if gained else self.rounds_without_gain + 1

    def start_from(
        self, states: States, ships: int, budget: Budget, tell: Callable[[], None]
    ) -> None:
        """A short walk from a rotation that was found elsewhere, on the nearest fleet that can sail it."""
        fleets = sorted(self._fleets(states), key=lambda fleet: abs(fleet[0] - ships))
        nearest = [fleet for fleet in fleets if fleet[0] == fleets[0][0]]
        tried = [(self._try(states, fleet, None, _THOROUGH_ROUNDS), fleet) for fleet in nearest]
        if starts := [(trip, fleet) for trip, fleet in tried if trip]:
            trip, fleet = max(starts, key=lambda start: start[0].profit)
            walk = _Walk(fleet, trip)  # It may pass through rotations that earlier walks have seen.
            self._walk(walk, trip, self._ports, budget, tell)

    def _ranked(self) -> list[_Walk]:
        return sorted(self._walks.values(), key=lambda walk: -walk.best.profit)

    def _first_round(self, budget: Budget) -> Iterator[tuple[_Walk, Trip, int]]:
        """From the obvious rotations, short walks on many fleets, then on the better half, and so on."""
        for states in dict.fromkeys(self.ring.prefer(*order) for order in OBVIOUS):
            for fleet in self._fleets(states):
                if not (self.best and budget.spent()):
                    self._try(states, fleet, None, _ROUNDS)
        for count in _FIRST_WALKS:
            yield from ((walk, walk.best, self._ports // 2 + 1) for walk in self._ranked()[:count])
        yield from self._later_round() if self._walks else ()

    def _later_round(self) -> Iterator[tuple[_Walk, Trip, int]]:
        """One of the best rotations moves to each fleet near its own, and is mended there."""
        ranked = self._ranked()
        source = ranked[min(len(ranked) - 1, (0, 1, 0, 2)[self._rounds % 4])]
        trip, (ships, avoided) = source.best, source.fleet
        near = [
            x
            for x in self._fleets(trip.states)
            if 0 < abs(x[0] - ships) + len(x[1] ^ avoided) <= 1 + 2 * (x[1] != avoided)
        ]
        moved = [(self._try(trip.states, fleet, trip, _THOROUGH_ROUNDS), fleet) for fleet in near]
        starts = sorted(
            ((start, fleet) for start, fleet in moved if start), key=lambda x: -x[0].profit
        )
        yield from (
            (self._walks[fleet], start, self._ports * 2 // 3 + 1) for start, fleet in starts[:2]
        )
        best = self._ranked()[0]
        yield best, best.best, self._ports * min(self._rounds, 4)

    def _walk(
        self, walk: _Walk, start: Trip, steps: int, budget: Budget, tell: Callable[[], None]
    ) -> None:
        """Each step goes to the most promising rotation not yet seen, even if it earns a little less."""
        scale = walk.best.sailing.cost / len(walk.best.sailing.voyage.ports) + 1e-3 * abs(
            walk.best.profit
        )
        now = peak = start
        for _ in range(steps * bool(self._ports)):
            if budget.spent():
                return
            changes, called = self._neighbours(now.called)
            guess = self._estimates.profits(now, walk.fleet[1], np.vstack([now.called, called]))
            gains: Floats = guess[1:] - guess[0] + self._surprise[changes].mean(axis=1)
            order = np.argsort(-gains - _NOISE * scale * self._rng.gumbel(size=len(gains)))
            unseen = (
                i
                for i in order.tolist()
                if gains[i] > -math.inf and called[i].tobytes() not in walk.seen
            )
            tried = []
            for _, i in zip(range(_TRIES_A_STEP), unseen, strict=False):
                walk.seen.add(called[i].tobytes())
                if trip := self._try(self.ring.states_of(called[i]), walk.fleet, now, _ROUNDS):
                    self._surprise[changes[i]] += 0.3 * (trip.profit - now.profit - gains[i])
                    tried.append(trip)
                    if trip.profit > now.profit - _NOISE * scale:
                        break
            self._surprise *= 0.97
            trip = max(tried, key=lambda trip: trip.profit, default=None)
            if trip and abs(trip.profit - peak.profit) < _TOLERANCE * scale / 2:
                trip = self._polished(trip, walk.fleet, _ROUNDS)
            peak = trip if trip and trip.profit > peak.profit else peak
            now = trip if trip and trip.profit > peak.profit - 4 * _TOLERANCE * scale else peak
            tell()
        self._polished(peak, walk.fleet, 2 * _THOROUGH_ROUNDS)

    def _polished(self, trip: Trip, fleet: Fleet, rounds: int) -> Trip:
        again = self._try(trip.states, fleet, trip, rounds)
        return again if again and again.profit > trip.profit else trip

    def _neighbours(self, called: Bools) -> tuple[Ints, Bools]:
        """Every change of one port, and some of two near ones: their numbers, and the slots then called."""
        is_new = (self._state != np.column_stack([called[self._slot], called[-self._slot]])).any(
            axis=1
        )
        single = np.flatnonzero(is_new)
        first = self._rng.integers(len(single), size=_PAIRS)
        second = (first + self._rng.integers(1, 13, size=_PAIRS)) % len(single)
        pairs = single[np.column_stack([first, second])]
        pairs = pairs[self._slot[pairs[:, 0]] != self._slot[pairs[:, 1]]]
        changes = np.vstack([np.column_stack([single, single]), pairs])
        after, row = np.tile(called, (len(changes), 1)), np.arange(len(changes))[:, None]
        after[row, self._slot[changes]] = self._state[changes, 0]
        after[row, -self._slot[changes]] = self._state[changes, 1]
        return changes, after

    def _fleets(self, states: States) -> Iterator[Fleet]:
        """From a few ships fewer than would be cheapest without limits, to one more for the cranes."""
        for voyage, least in self._sailable(states):
            cheapest = min(max(ship_options(voyage.choices[0])), self.ring.most_ships)
            most = min(cheapest + 1, self.ring.most_ships)
            yield from (
                (ships, self._avoided(voyage))
                for ships in range(max(least, cheapest - 3), most + 1)
            )

    def _try(self, states: States, fleet: Fleet, like: Trip | None, rounds: int) -> Trip | None:
        if not (able := [voyage for voyage, least in self._sailable(states) if least <= fleet[0]]):
            return None
        voyage = min(able, key=lambda voyage: len(self._avoided(voyage) ^ fleet[1]))
        if (trip := self._trial.sail(states, voyage, fleet[0], like, rounds)).profit == -math.inf:
            return None
        walk = self._walks.setdefault(fleet, _Walk(fleet, trip))
        walk.best = trip if trip.profit > walk.best.profit else walk.best
        known = self.trips.get(states)
        if trip.is_feasible and (not known or trip.profit > known.profit):
            self.trips[states] = trip
            self.best = trip if trip.profit > self.profit else self.best
        if len(self.trips) > _MOST_KEPT:
            kept = sorted(self.trips.values(), key=lambda trip: -trip.profit)[: _MOST_KEPT // 5]
            self.trips = {trip.states: trip for trip in kept}
        return trip

    def _sailable(self, states: States) -> list[tuple[Voyage, int]]:
        try:
            return sailable(Voyage.of(self.ring.case, self.ring.with_calls(states)[0]))
        except InfeasibleError:
            return []

    def _avoided(self, voyage: Voyage) -> Avoided:
        turn = voyage.service.rotation.index(self.ring.corridor.ports[-1])
        return frozenset(
            (leg < turn, name) for leg, names in enumerate(voyage.avoided) for name in names
        )


def shortlist(ring: Ring, count: int, budget: Budget) -> list[Candidate]:
    """Rotations that are likely to be among the best, where finding each in turn would be slow."""
    search, patience = TabuSearch(ring), max(2, len(ring.corridor.ports) // 4)
    while search.rounds_without_gain < patience and not budget.spent():
        search.run_round(budget, lambda: None)
    return search.leading(count)
