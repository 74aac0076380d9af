"""Good rotations with their timetables, fast: simulated annealing over calls, ships and passages."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from linerplan.budget import Budget
from linerplan.case.schema import Service
from linerplan.errors import InfeasibleError
from linerplan.search.corridor.pilot import Pilot, Trip
from linerplan.search.corridor.ring import Ring, States
from linerplan.search.corridor.scout import OBVIOUS
from linerplan.service.fleet import sailable, ship_options
from linerplan.service.sailing import MOST_SHIPS, Voyage

_HOT, _COLD = 0.03, 0.002  # As shares of what the ships cost for each call.
_STARTS = 4
_ROUNDS, _THOROUGH_ROUNDS = 2, 10
_MOST_VOYAGES = 5_000
Fleet = tuple[int, frozenset[tuple[bool, str]]]
"""The ships, and each canal that is avoided, with whether that is on the way out."""


@dataclass(frozen=True)
class _Chain:
    fleet: Fleet
    trip: Trip


class Roamer:
    def __init__(self, ring: Ring) -> None:
        self.ring, self._rng = ring, np.random.default_rng(0)
        self._pilot = Pilot(ring, self._rng)
        self.trips: dict[States, Trip] = {}
        """The best feasible one of each rotation tried, less those excluded."""
        self.best: Trip | None = None
        self._excluded: set[States] = set()
        self._open = [i for i, options in enumerate(ring.corridor.options) if len(options) > 1]
        self._chains: list[_Chain] | None = None
        self._steps = 3 * len(self._open) + 5
        self._voyages: dict[States, list[tuple[Voyage, int]]] = {}

    @property
    def profit(self) -> float:
        return self.best.profit if self.best else -math.inf

    def services(self, states: States) -> tuple[Service, ...]:
        trip = self.trips.get(states)
        return (trip.sailing.remembered,) if trip else self.ring.with_calls(states)

    def exclude(self, states: States) -> None:
        self._excluded.add(states)
        self.trips.pop(states, None)
        self.best = max(self.trips.values(), key=lambda trip: trip.profit, default=None)

    def cool(self, budget: Budget, tell: Callable[[], None]) -> bool:
        """One cooling of each chain, longer each time and with fewer chains. Say whether it gained."""
        before = self.profit
        if self._chains is None:
            self._chains = self._starts(budget)
        chains = [self._anneal(chain, budget, tell) for chain in self._chains]
        chains.sort(key=lambda chain: -chain.trip.profit)
        self._chains, self._steps = chains[: max(1, len(chains) // 2)], min(2 * self._steps, 5_000)
        return self.profit > before + 1e-5 * abs(self.profit) if self.best else False

    def _starts(self, budget: Budget) -> list[_Chain]:
        """The obvious rotations on each fleet that might suit them. The best few fleets go on."""
        best: dict[Fleet, Trip] = {}
        for states in dict.fromkeys(self.ring.prefer(*order) for order in OBVIOUS):
            for fleet in self._fleets(states):
                if self.best and budget.spent():
                    break
                trip = self._try(states, fleet, None, _ROUNDS)
                if trip and (fleet not in best or trip.profit > best[fleet].profit):
                    best[fleet] = trip
        ranked = sorted(best.items(), key=lambda pair: -pair[1].profit)
        return [_Chain(fleet, trip) for fleet, trip in ranked[:_STARTS]]

    def _fleets(self, states: States) -> Iterator[Fleet]:
        for voyage, least in self._sailable(states):
            cheapest = max(ship_options(voyage.choices[0]))
            for ships in range(
                max(least, min(cheapest, self._most_ships) - 3),
                min(cheapest + 1, self._most_ships) + 1,
            ):
                yield ships, self._avoided(voyage)

    @property
    def _most_ships(self) -> int:
        assert self.ring.vessel
        count = self.ring.vessel.count
        return min(self.ring.service.ships or MOST_SHIPS, MOST_SHIPS if count is None else count)

    def _anneal(self, chain: _Chain, budget: Budget, tell: Callable[[], None]) -> _Chain:
        best = now = chain
        scale = chain.trip.sailing.cost / len(chain.trip.sailing.voyage.ports) + 1e-3 * abs(
            chain.trip.profit
        )
        for step in range(self._steps):
            if budget.spent():
                break
            temperature = scale * _HOT * (_COLD / _HOT) ** (step / self._steps)
            needed = now.trip.profit + temperature * math.log(1 - self._rng.random())
            states, fleet = self._neighbour(now)
            rounds = (
                _ROUNDS if fleet == now.fleet and states != now.trip.states else _THOROUGH_ROUNDS
            )
            trip = self._try(states, fleet, now.trip, rounds)
            if (
                trip and trip.profit > needed - 0.1 * scale
            ):  # Close enough to be worth a better timetable.
                again = self._try(states, fleet, trip, 2 * _ROUNDS)
                trip = again if again and again.profit > trip.profit else trip
            if trip and trip.profit >= needed:
                now = _Chain(fleet, trip)
                best = now if trip.profit > best.trip.profit else best
            tell()
        return best

    def _neighbour(self, chain: _Chain) -> tuple[States, Fleet]:
        """One port or two near ones change their calls; now and then the ships or a passage change."""
        rng, options = self._rng, self.ring.corridor.options
        states, (ships, avoided), luck = list(chain.trip.states), chain.fleet, rng.random()
        if self._open and luck > 0.06:
            at = int(rng.integers(len(self._open)))
            near = self._open[max(0, at - 3) : at + 4] if rng.random() < 0.6 else self._open
            for i in [self._open[at], *([near[rng.integers(len(near))]] * (luck > 0.65))]:
                others = [state for state in options[i] if state != states[i]]
                states[i] = others[rng.integers(len(others))]
        if luck < 0.03 or luck > 0.97:
            rivals = [self._avoided(voyage) for voyage, _ in self._sailable(tuple(states))] or [
                avoided
            ]
            avoided = rivals[rng.integers(len(rivals))]
            ships += len(avoided) - len(chain.fleet[1]) + int(rng.integers(-1, 2))
        return tuple(states), (ships, avoided)

    def _try(self, states: States, fleet: Fleet, like: Trip | None, rounds: int) -> Trip | None:
        ships = self.ring.service.ships or fleet[0]
        able = [
            voyage for voyage, least in self._sailable(states) if least <= ships <= self._most_ships
        ]
        if not able:
            return None
        voyage = min(able, key=lambda voyage: len(self._avoided(voyage) ^ fleet[1]))
        trip = self._pilot.sail(states, voyage, ships, like, rounds)
        known = self.trips.get(states)
        if (
            trip.is_feasible
            and states not in self._excluded
            and (not known or trip.profit > known.profit)
        ):
            self.trips[states] = trip
            self.best = trip if trip.profit > self.profit else self.best
        return trip if trip.profit > -math.inf else None

    def _sailable(self, states: States) -> list[tuple[Voyage, int]]:
        if len(self._voyages) > _MOST_VOYAGES:
            self._voyages.clear()
            kept = sorted(self.trips.values(), key=lambda trip: -trip.profit)[: _MOST_VOYAGES // 5]
            self.trips = {trip.states: trip for trip in kept}
        if states not in self._voyages:
            try:
                self._voyages[states] = sailable(
                    Voyage.of(self.ring.case, self.ring.with_calls(states)[0])
                )
            except InfeasibleError:
                self._voyages[states] = []
        return self._voyages[states]

    def _avoided(self, voyage: Voyage) -> frozenset[tuple[bool, str]]:
        turn = voyage.service.rotation.index(self.ring.corridor.ports[-1])
        return frozenset(
            (leg < turn, name) for leg, names in enumerate(voyage.avoided) for name in names
        )
