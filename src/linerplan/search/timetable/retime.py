"""Improve a network's timetables one service at a time, at the prices of its last flows."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from linerplan.arrays import Floats
from linerplan.flow.constraints import lane_margins
from linerplan.flow.evaluator import Evaluation
from linerplan.flow.finder import LanePath, PathFinder
from linerplan.search.timetable.local_search import TimetableSearch, Waits, Wishes
from linerplan.service.clock import Clock
from linerplan.service.fleet import Options, sailable, share_ships
from linerplan.service.network import flatten
from linerplan.service.sailing import Sailing, Voyage

_LEAST_SHARE = (
    0.02  # Of its margin, a box is worth at least this, even where another would take its slot.
)
_MOST_VARIANTS = 4


class Retiming:
    """One round: the paths in use and some that faster ships would open, each with its worth."""

    def __init__(
        self, now: Evaluation, fastest: Clock, boldness: float, rng: np.random.Generator
    ) -> None:
        """`boldness`, up to 1, is how far towards `fastest` it looks, and how far it trusts the gains."""
        paths, stowage = now.paths, now.stowage
        self._case, self._network, self._rng = paths.case, paths.network, rng
        self.sailings = list(now.sailings)
        prices, worth, boxes = paths.prices(), paths.worth(), paths.boxes
        spells = paths.clock.spells + boldness * np.minimum(fastest.spells - paths.clock.spells, 0)
        hopeful = PathFinder(paths.case, replace(fastest, spells=spells))
        used = set(now.used_paths)
        new = [x for x in hopeful.best_paths(prices, worth, len(worth)) if x not in used]
        new_lanes = np.array([lane for lane, _ in new], np.int64)
        gains = (worth[new_lanes] - hopeful.path_prices(new, prices)) * boxes.volume[new_lanes]
        margin = np.maximum(lane_margins(boxes, paths.rates), 0)[stowage.lanes]
        held = np.maximum(paths.gains()[stowage.lanes], _LEAST_SHARE * margin / boldness)
        self.paths: list[LanePath] = [*now.used_paths, *new]
        self._worth = np.append(held * stowage.cargo.volume, boldness**0.5 * gains)
        self._limit = boxes.limit_hours[np.append(stowage.lanes, new_lanes)]
        self._rides = flatten([path for _, path in self.paths])
        self._pace = np.array(
            [self._case.ports[p].moves_per_hour or 0 for p in self._network.port], float
        )
        self._moves = stowage.cargo.moves_by_call(self._network) + stowage.empties.moves_by_call(
            self._network
        )
        self._lift_price = prices.lift
        self._move_lost = float(margin @ stowage.cargo.volume) / max(self._moves.sum(), 1)

    def redeploy(self, voyages: Sequence[Voyage], rounds: int) -> None:
        """Weigh other ships and passages for every service, and share the fleet accordingly."""
        offers: list[Options] = []
        net_cost: dict[int, float] = {}
        for service, voyage in enumerate(voyages):
            wishes, now, options = self._wishes(service), self.sailings[service], Options()
            for variant, ships, start in self._starts(voyage, now):
                search = TimetableSearch(variant, wishes, self._rng)
                first = start.timetable if start and start.timetable else search.start(ships)
                sailing, paid = search.improve(first, rounds)
                if ships not in options or sailing.cost - paid < net_cost[id(options[ships])]:
                    options[ships], net_cost[id(sailing)] = sailing, sailing.cost - paid
            offers.append(options)
        for vessel in self._case.vessels:
            mine = [i for i, voyage in enumerate(voyages) if voyage.service.vessel == vessel.vessel]
            chosen = share_ships(
                vessel, [offers[i] for i in mine], cost_of=lambda s: net_cost[id(s)]
            )
            for service, sailing in zip(mine, chosen, strict=True):
                self.sailings[service] = sailing

    def retime(self, services: Sequence[int], rounds: int) -> None:
        """Each in turn, so that it sees what those before it have done."""
        for service in services:
            sailing = self.sailings[service]
            assert sailing.timetable
            search = TimetableSearch(sailing.voyage, self._wishes(service), self._rng)
            self.sailings[service] = search.improve(sailing.timetable, rounds)[0]

    def _starts(self, voyage: Voyage, now: Sailing) -> list[tuple[Voyage, int, Sailing | None]]:
        """The sailing as it is, and its nearest rivals in ships and passages."""
        starts: list[tuple[Voyage, int, Sailing | None]] = [(now.voyage, now.ships or 1, now)]
        if self._rng.random() < 0.3 and len(self.sailings) > 4:
            return starts
        variants = sailable(voyage)
        for at in self._rng.permutation(len(variants))[:_MOST_VARIANTS].tolist():
            variant, least = variants[at]
            usual = round((now.ships or 1) * (variant.miles + 1) / (now.voyage.miles + 1))
            for ships in (
                {least} if voyage.fixed_ships else {max(least, usual + n) for n in (-1, 0, 1)}
            ):
                starts.append((variant, ships, None))
        return starts

    def _wishes(self, service: int) -> Wishes:
        network, (path, board, leave) = self._network, self._rides
        clock = Clock.of(self._case, network, self.sailings)
        first, end = network.start[service : service + 2]
        mine = (network.service[board] == service) & np.isfinite(self._limit[path])
        chosen, local = np.unique(path[mine], return_inverse=True)
        hours = (self._limit - clock.path_hours(path, board, leave, len(self._limit)))[chosen]
        hours += np.bincount(local, clock.ride_hours(board[mine], leave[mine]), len(chosen))
        waits = None
        each = clock.connections(path, board, leave)
        touches = (network.service[np.stack([each.arrival, each.departure])] == service).any(axis=0)
        each = each[touches & np.isfinite(self._limit[each.path])]
        if clock.weekly and len(each.path):
            arrival, departure = each.arrival, each.departure
            of_path = np.searchsorted(chosen, each.path)
            hours += np.bincount(of_path, clock.waits(each), len(chosen))
            events = np.concatenate([2 * arrival, 2 * departure + 1])
            is_own = (2 * first <= events) & (events < 2 * end)
            places = np.where(
                is_own, events - 2 * first, 2 * (end - first) + np.arange(len(events))
            )
            came, leaves = places.reshape(2, -1)
            waits = Waits(of_path, came, leaves, each.least_hours, clock.events[events])
        calls = slice(first, end)
        pace: Floats = self._pace[calls]
        busy = self._moves[calls] / np.where(pace > 0, pace, np.inf)
        lost = pace * np.maximum(self._lift_price[calls], self._move_lost)
        return Wishes(
            self._worth[chosen], hours, local, board[mine] - first, leave[mine] - first,
            busy, lost, pace * self._lift_price[calls], waits,
        )  # fmt: skip
