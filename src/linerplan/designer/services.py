"""Between a case's services and the loops of the search."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from linerplan.case.columns import fold
from linerplan.case.schema import Case, Sailed, Service
from linerplan.designer.fleet import WaysRound, by_capacity
from linerplan.designer.kernel import structures
from linerplan.designer.kernel.structures import FIGURES, LEG, RELATIVE_SPEED, REST, ROUND, STAY
from linerplan.designer.loops import Loop, LoopNetwork
from linerplan.errors import refuse
from linerplan.service.sailing import Sailing
from linerplan.service.timetable import STAYS
from linerplan.service.ways import SHORTEST


class Start:
    """The services that a search starts from, as they were sailed. The first `kept` stay as they are."""

    def __init__(
        self, case: Case, sailings: Sequence[Sailing], kept: int, max_changes: int | None
    ) -> None:
        self._case, self.kept, self._max_changes = case, kept, max_changes
        self._vessels = by_capacity(case)
        self._services = [replace(sailing.remembered, corridor=()) for sailing in sailings]
        _check_size(sailings)
        self.network = LoopNetwork(
            tuple(self._loop(sailing, i < kept) for i, sailing in enumerate(sailings))
        )

    @property
    def rules(self) -> dict[str, Any]:
        """The fields of `Rules` that limit the changes."""
        if self._max_changes is None:
            return {}
        loops = self.network.loops
        ports = np.zeros((len(loops), structures.CALLS), np.int32)
        for row, loop in zip(ports, loops, strict=True):
            row[: len(loop.ports)] = loop.ports
        return {
            "max_changes": self._max_changes,
            "start_calls": [len(loop.ports) for loop in loops],
            "start_vessel": [loop.vessel for loop in loops],
            "start_port_at": ports,
        }

    def _loop(self, sailing: Sailing, is_kept: bool) -> Loop:
        case, voyage, ships = self._case, sailing.voyage, sailing.ships or 1
        assert sailing.timetable and voyage.vessel
        calls = np.zeros((len(voyage.ports), FIGURES))
        calls[:, RELATIVE_SPEED] = (
            np.array(sailing.leg_speeds) / sailing.speed if sailing.speed else 1
        )
        calls[:, STAY] = sailing.timetable.spells[STAYS]
        waits = calls[:, STAY] - voyage.idle_spells[STAYS]
        calls[:, REST] = waits / (1 + waits.max())
        calls[:, ROUND] = [bool(canals) for canals in voyage.avoided]
        pinned = bool(voyage.windows or (is_kept and voyage.service.ships))
        most = ships if pinned or case.boxes_feel_the_clock else max(ships, case.settings.max_ships)
        return Loop(
            self._vessels.index(voyage.vessel), tuple(voyage.ports.tolist()), ships,
            min(most, structures.SHIPS - 1), pinned, calls=calls,
        )  # fmt: skip

    def with_windows(self, network: LoopNetwork) -> LoopNetwork:
        """A service that has come back to its calls gets its berth windows back, if it has the ships."""
        loops = list(network.loops)
        for was in (loop for loop in self.network.loops[self.kept :] if loop.pinned):
            same = [i for i in range(self.kept, len(loops)) if _like(loops[i], was)]
            if (
                same
                and loops[same[0]].ships >= was.ships
                and not any(loops[i].pinned for i in same)
            ):
                loops[same[0]] = replace(was, changes=loops[same[0]].changes)
        return replace(network, loops=tuple(loops))

    def services(self, network: LoopNetwork) -> list[Service]:
        """A service that came through keeps its name. New ones follow, numbered from the largest."""
        loops = dict(enumerate(self.with_windows(network).loops))
        found: dict[int, Service] = {}
        for place, was in enumerate(self.network.loops):
            service = self._services[place]
            if place < self.kept:
                loop = _like(loops.pop(place), was)
                found[place] = (
                    service
                    if was.pinned or not loop
                    else replace(self._sailed(service, loop), ships=None)
                )
                continue
            # Under a limit on changes, a loop is counted against the service in its own place.
            for other in [place] if self._max_changes is not None else list(loops):
                if other >= self.kept and (loop := _like(loops[other], was)):
                    del loops[other]
                    if loop.pinned:
                        found[place] = service
                    else:
                        found[place] = self._sailed(self._changed(service, loop, was), loop)
                    break
            else:
                if self._max_changes is not None and set(loops[place].ports) & set(was.ports):
                    loop = min(
                        loops.pop(place).cyclic_shifts, key=lambda x: x.ports[0] != was.ports[0]
                    )
                    found[place] = self._sailed(self._changed(service, loop, was), loop)
        new = [
            min(loop.cyclic_shifts, key=lambda x: x.ports) for loop in loops.values() if loop.ports
        ]
        new.sort(key=lambda loop: (-loop.vessel, loop.ports))
        names = self._free_names("D{}")
        return [
            *found.values(),
            *(self._sailed(self._service(next(names), loop), loop) for loop in new),
        ]

    def _free_names(self, pattern: str) -> Iterator[str]:
        taken = {fold(service.service) for service in (*self._services, *self._case.services)}
        taken |= {fold(call.service) for call in self._case.calls}
        names = (pattern.replace("{}", str(number)) for number in count(1))
        return (name for name in names if fold(name) not in taken)

    def _changed(self, service: Service, loop: Loop, was: Loop) -> Service:
        """Berth windows go with a name and its calls, so leaving only the windows takes a new name."""
        name = service.service
        if was.pinned and loop.ports == was.ports:
            name = next(self._free_names(name + " v{}"))
        return replace(self._service(name, loop), carrier=service.carrier)

    def _service(self, name: str, loop: Loop) -> Service:
        calls = tuple(self._case.ports[port].port for port in loop.ports)
        return Service(service=name, vessel=self._vessels[loop.vessel].vessel, rotation=calls)

    def _sailed(self, service: Service, loop: Loop) -> Service:
        """With the search's ships, and its times and passages as the start for the exact ones."""
        if loop.calls is None:
            return service
        avoided = [SHORTEST] * len(loop.ports)
        for i in np.flatnonzero(loop.calls[:, ROUND]).tolist():
            ways = WaysRound.of(self._case, self._vessels[loop.vessel])
            avoided[i] = ways.avoided[loop.ports[i], loop.ports[(i + 1) % len(loop.ports)]]
        spells = loop.calls[:, [STAY, LEG]].ravel()
        sailed = Sailed(
            rotation=service.rotation, vessel=service.vessel, ships=loop.ships,
            avoided=tuple(avoided), times=tuple((np.cumsum(spells) - spells).tolist()),
        )  # fmt: skip
        return replace(service, ships=loop.ships, sailed=sailed)


def _like(loop: Loop, other: Loop) -> Loop | None:
    """The loop shifted to start as the other does, if it makes the same calls on the same vessel."""
    same = (x for x in loop.cyclic_shifts if (x.vessel, x.ports) == (other.vessel, other.ports))
    return next(same, None)


def _check_size(sailings: Sequence[Sailing]) -> None:
    if len(sailings) > structures.SERVICES or any(
        len(s.voyage.ports) > structures.CALLS or (s.ships or 0) >= structures.SHIPS
        for s in sailings
    ):
        fault = (
            f"design takes up to {structures.SERVICES} services of up to {structures.CALLS} calls "
            f"and {structures.SHIPS - 1} ships"
        )
        raise refuse(fault, "Split the longest, or start with --fresh.")
