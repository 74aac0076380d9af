"""The time that a path takes in a mixed-integer program, and the switch that holds it to its limit."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from linerplan.arrays import Floats, Ints
from linerplan.case.periods import GRACE_HOURS, HEADWAY_HOURS, ROUNDING_HOURS
from linerplan.case.schema import Case
from linerplan.flow.model import Model
from linerplan.search.timetable.course import Course, Times
from linerplan.service.clock import Clock, Connections
from linerplan.service.network import Network, Path, flatten
from linerplan.service.timetable import STAYS

_MOST_NESTED = 1_500


@dataclass(frozen=True)
class Switches:
    """Whole columns, each of which is 1 only if its path is in time."""

    of_path: Ints
    """-1 for a path that always is."""
    columns: Ints
    rows: Ints
    """By column, as is `most_late_hours`: the row that holds it."""
    most_late_hours: Floats


def fastest_clock(case: Case, network: Network, courses: Sequence[Course]) -> Clock:
    fixed = np.concatenate([course.fixed_spells for course in courses])
    least = np.concatenate([course.least_spells for course in courses])
    events = np.concatenate([course.fixed for course in courses])
    spells = np.where(np.isnan(fixed), least, fixed)
    return Clock.by_spells(case, network, events, spells, np.full(len(network), np.inf))


class PathTimes:
    def __init__(
        self, model: Model, fastest: Clock, times: Sequence[Times], most_work: Sequence[Floats]
    ) -> None:
        self._model, self._fastest, self._network = model, fastest, fastest.network
        self._courses = [own.course for own in times]
        self._events = np.concatenate([own.events for own in times])
        self._ships = np.concatenate([own.ships for own in times])[
            self._network.service[: self._network.ship_calls]
        ]
        most = [
            course.most_spells(work) for course, work in zip(self._courses, most_work, strict=True)
        ]
        self._most_spells = np.concatenate([*most, fastest.spells[2 * self._network.ship_calls :]])

    def switches(self, paths: Sequence[Path], limit_hours: Floats) -> Switches:
        pairs = list(zip(paths, limit_hours.tolist(), strict=True))
        number = {pair: i for i, pair in enumerate(dict.fromkeys(pairs))}
        distinct, limit = [path for path, _ in number], np.array([hours for _, hours in number])
        slowest = self._slowest_hours(distinct)
        at = np.flatnonzero(slowest > limit + GRACE_HOURS)
        risky, slowest = [distinct[i] for i in at], slowest[at]
        # A path that is in time only to the minute, even at its fastest, may be that late.
        spare = limit[at] - self._fastest.path_hours(*flatten(risky), len(risky))
        most_late = slowest - limit[at] + np.minimum(spare, 0)
        columns = self._model.variables(len(at), upper=1, kind="integer")
        rows = self.at_most(risky, slowest + ROUNDING_HOURS)
        self._model.add(rows, columns, most_late)
        self._imply_inner_rides(risky, spare.clip(0), columns)
        of_path = np.full(len(distinct), -1)
        of_path[at] = columns
        return Switches(of_path[[number[pair] for pair in pairs]], columns, rows, most_late)

    def _imply_inner_rides(self, paths: Sequence[Path], spare_hours: Floats, switch: Ints) -> None:
        """If a ride is in time, so is any within it that has no less to spare at the fastest.

        These rows rule out no plan, but giving up one ride then gives up all those around it.
        """
        network, (path, board, leave) = self._network, flatten(paths)
        is_direct = np.bincount(path)[path] == 1
        for service, course in enumerate(self._courses):
            mine = np.flatnonzero(is_direct & (network.service[board] == service))
            if course.has_windows or len(mine) > _MOST_NESTED:
                continue
            size, start, spare = len(course.calls), board[mine], spare_hours[path[mine]]
            length = (leave[mine] - start) % size
            holds = (start - start[:, None]) % size + length <= length[:, None]
            implies = holds & (spare[:, None] <= spare) & ~np.eye(len(mine), dtype=bool)
            through_another = implies.astype(np.float32) @ implies.astype(np.float32) > 0
            outer, inner = switch[path[mine]][np.array(np.nonzero(implies & ~through_another))]
            self._model.at_most(outer, 1, inner)

    def at_most(self, paths: Sequence[Path], hours: Floats, like: Clock | None = None) -> Ints:
        """Rows that keep each path within its hours. With `like`, boxes catch the same ships as on that clock."""
        model, fastest, rides = self._model, self._fastest, flatten(paths)
        open_ = self._open_connections(*rides)
        known = fastest.hours_off_ships(*rides, len(paths))
        known -= np.bincount(open_.path, open_.least_hours, len(paths))
        rows = model.constraints(len(paths), upper=hours - known)
        path, board, leave = (x[rides[1] < self._network.ship_calls] for x in rides)
        model.add(rows[path], self._events[2 * leave])
        model.add(rows[path], self._events[2 * board + 1], -1)
        model.add(rows[path], self._ships[board], HEADWAY_HOURS * (leave < board))
        model.add(rows[open_.path], self._waits(open_, like))
        return rows

    def _open_connections(self, path: Ints, board: Ints, leave: Ints) -> Connections:
        """Those whose hours depend on times that are still to be chosen."""
        each, known = self._fastest.connections(path, board, leave), self._fastest.events
        apart = known[2 * each.departure + 1] - known[2 * each.arrival]
        return each[np.isnan(apart) & self._fastest.weekly]

    def _waits(self, each: Connections, like: Clock | None) -> Ints:
        """A column for the hours of each: the two calls' times apart, give or take whole weeks."""
        keys = np.column_stack([each.arrival, each.departure, each.least_hours])
        _, pairs, place = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        model, arrival, departure = self._model, each.arrival[pairs], each.departure[pairs]
        least = each.least_hours[pairs] - ROUNDING_HOURS
        if like:
            now = like.waits(each)[pairs]
            apart = like.events[2 * departure + 1] - like.events[2 * arrival]
            least, same = np.minimum(least, now), np.round((now - apart) / HEADWAY_HOURS)
            weeks = model.variables(len(pairs), 0, same, same)
        else:
            latest = np.nan_to_num(abs(self._fastest.events)).max() // HEADWAY_HOURS
            far = 2 * (max(course.ships[1] for course in self._courses) + latest) + 10
            far += least.max(initial=0) // HEADWAY_HOURS
            weeks = model.variables(len(pairs), 0, -far, far, "integer")
        waits = model.variables(len(pairs), 0, least, least + HEADWAY_HOURS)
        rows = model.equations(len(pairs))
        model.add(rows, waits, -1)
        model.add(rows, self._events[2 * departure + 1])
        model.add(rows, self._events[2 * arrival], -1)
        model.add(rows, weeks, HEADWAY_HOURS)
        return waits[place.ravel()]

    def _slowest_hours(self, paths: Sequence[Path]) -> Floats:
        """No ride is slower than all its spells at their longest, or than the rest at their shortest allow."""
        network, fastest, (path, board, leave) = self._network, self._fastest, flatten(paths)
        by_call = self._most_spells.reshape(-1, 2).sum(axis=1)
        wait = np.array(
            [0 if c.has_windows else c.most_wait for c in self._courses] + [0] * len(network.links)
        )
        longest = network.along(by_call, board, leave) - self._most_spells[STAYS][board]
        cycle = HEADWAY_HOURS * np.array([course.ships[1] for course in self._courses])
        spare = np.zeros(len(wait))
        spare[: len(cycle)] = (
            cycle - np.bincount(np.repeat(network.service, 2), fastest.spells)[: len(cycle)]
        )
        service = network.service[board]
        rides = np.minimum(
            longest + wait[service], fastest.ride_hours(board, leave) + spare[service]
        )
        aboard = np.bincount(path, np.where(board < network.ship_calls, rides, 0), len(paths))
        missed = np.bincount(self._open_connections(path, board, leave).path, None, len(paths))
        off_ships = fastest.hours_off_ships(path, board, leave, len(paths))
        return np.asarray(aboard + off_ships + HEADWAY_HOURS * missed, float)
