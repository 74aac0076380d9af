"""List every cargo path that could be in a best plan, where there are few enough."""

from collections.abc import Iterator

import numpy as np

from linerplan.arrays import Bools
from linerplan.case.periods import GRACE_HOURS
from linerplan.flow.finder import LanePath, PathFinder
from linerplan.flow.transit import TimedRoutes
from linerplan.service.network import Path

_STEPS_A_PATH = 30  # The listing gives up after so many dead ends for each path that it may find.


class _TooManyError(Exception):
    pass


def every_path(
    finder: PathFinder, most: int, certain: Bools | None = None, possible: Bools | None = None
) -> list[LanePath] | None:
    """The paths that are in time on the finder's clock, or None if there are over `most`.

    Where calls are still to be chosen, `certain` and `possible` mark those of the ships that must and may be made.
    """
    boxes, everywhere = finder.boxes, np.ones(len(finder.network), bool)
    # A box has no reason to ride through its own origin or destination, unless to spare the cranes.
    unhurried = np.array(
        [not finder.case.ports[p].moves_per_hour for p in finder.network.port], bool
    )
    links = everywhere[finder.network.ship_calls :]
    shuns = unhurried if certain is None else unhurried & np.append(certain, links)
    lister = _Lister(
        shuns, everywhere if possible is None else np.append(possible, links), _STEPS_A_PATH * most
    )
    found: list[LanePath] = []
    try:
        for lane in np.flatnonzero(boxes.volume).tolist():
            ends = int(boxes.origin[lane]), int(boxes.destination[lane])
            limit = min(boxes.limit_hours[lane] + GRACE_HOURS, 1e300)
            for path in lister.paths(finder.timed[boxes.pool[lane]], *ends, limit):
                found.append((lane, path))
                if len(found) > most:
                    return None
    except _TooManyError:
        return None
    return found


class _Lister:
    def __init__(self, shuns: Bools, possible: Bools, steps: int) -> None:
        self._shuns, self._possible, self._steps_left = shuns.tolist(), possible.tolist(), steps

    def paths(self, routes: TimedRoutes, origin: int, end: int, limit: float) -> Iterator[Path]:
        """No path changes ship twice at one port, or passes one call twice: staying put is no worse."""
        network, column = routes.network, routes.column[end]
        port, following = network.port.tolist(), network.following.tolist()

        def onward(board: int, hours: float, path: Path, passed: frozenset[int]) -> Iterator[Path]:
            arriving, boarding = routes.fastest_after(len(path))
            if (
                board in passed
                or not self._possible[board]
                or hours + boarding[board, column] > limit
            ):
                return
            rides = slice(*routes.rides.first[board : board + 2])
            ride_hours = dict(
                zip(
                    routes.rides.head[rides].tolist(),
                    routes.rides.hours[rides].tolist(),
                    strict=True,
                )
            )
            hubs, call, aboard = {origin, *(port[a] for a, _ in path), port[board]}, board, {board}
            while (call := following[call]) not in passed and call != board:
                self._steps_left -= 1
                if self._steps_left < 0:
                    raise _TooManyError
                aboard.add(call)
                so_far = hours + ride_hours.get(call, np.inf)
                if self._possible[call] and so_far + arriving[call, column] <= limit:
                    if port[call] == end:
                        yield (*path, (board, call))
                    elif port[call] not in hubs:
                        for change in range(*routes.changes.first[call : call + 2]):
                            yield from onward(
                                int(routes.changes.head[change]),
                                so_far + routes.changes.hours[change],
                                (*path, (board, call)),
                                passed | aboard,
                            )
                if self._shuns[call] and port[call] in (origin, end):
                    return

        for board in routes.boardings(np.array([origin]))[1].tolist():
            yield from onward(board, 0.0, (), frozenset())
