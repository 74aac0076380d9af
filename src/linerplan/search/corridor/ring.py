"""One corridor on one vessel class, among any fixed services: all that its model is built from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from linerplan.arrays import Bools, Floats, Ints
from linerplan.case.boxes import boxes_of
from linerplan.case.schema import Case, Service, Vessel
from linerplan.errors import InfeasibleError
from linerplan.sea.chart import chart_for
from linerplan.search.hops import Hops
from linerplan.service.costs import Legs, ShipCosts, call_price, most_ships
from linerplan.service.network import Network
from linerplan.service.rotation import BACK, BOTH, OUT, SKIP, Corridor, State
from linerplan.service.sailing import Voyage, fits, too_shallow
from linerplan.service.ways import SHORTEST, ways_between

States = tuple[State, ...]


@dataclass(frozen=True)
class FixedRoute:
    """A ring on which skipping a call saves nothing but the call."""

    miles: Floats
    """After each slot."""
    fees: float
    canal_hours: float


@dataclass(frozen=True)
class Ring:
    case: Case
    services: tuple[Service, ...]
    at: int
    """Which service is the corridor. The others have their rotation and vessel."""

    @property
    def service(self) -> Service:
        return self.services[self.at]

    @cached_property
    def vessel(self) -> Vessel | None:
        return self.case.vessel(self.service.vessel)

    @cached_property
    def costs(self) -> ShipCosts:
        assert self.vessel
        return ShipCosts.of(self.case, self.vessel)

    @property
    def most_ships(self) -> int:
        assert self.vessel
        return most_ships(self.service.ships, self.vessel)

    @cached_property
    def others(self) -> list[Voyage]:
        return [Voyage.of(self.case, s) for i, s in enumerate(self.services) if i != self.at]

    @cached_property
    def corridor(self) -> Corridor:
        """The corridor, less the calls that the vessel's draft rules out."""
        corridor = Corridor.of(self.case, self.service)
        options = [(BOTH,), *corridor.options, (BOTH,)]
        for i, port in enumerate(map(self.case.port, corridor.ports)):
            if self.vessel and not fits(port, self.vessel):
                if SKIP not in options[i]:
                    raise InfeasibleError(
                        f"Service {self.service.service}: {too_shallow(port, self.vessel)}"
                    )
                options[i] = (SKIP,)
        return replace(corridor, options=tuple(options[1:-1]))

    @cached_property
    def ports(self) -> Ints:
        """The port of each slot."""
        return np.array([self.case.index[port] for port in self.corridor.slots], np.int64)

    @cached_property
    def call_prices(self) -> Floats:
        return np.array(
            [call_price(self.case.ports[port], self.vessel) for port in self.ports], float
        )

    @cached_property
    def stay_hours(self) -> Floats:
        return np.array([self.case.ports[port].stay_hours for port in self.ports], float)

    @cached_property
    def stretch_miles(self) -> Floats:
        """From each slot to the next, as far as they are known."""
        miles = chart_for(self.case, self.vessel).miles[self.ports, np.roll(self.ports, -1)]
        return np.nan_to_num(miles, posinf=0)

    def _slots_where(self, every: bool) -> Bools:
        test = all if every else any
        states = [(test(s[0] for s in o), test(s[1] for s in o)) for o in self.corridor.options]
        return np.array(self.corridor.called(states))

    @cached_property
    def must_call(self) -> Bools:
        return self._slots_where(every=True)

    @cached_property
    def may_call(self) -> Bools:
        return self._slots_where(every=False)

    @cached_property
    def hops(self) -> Hops:
        size, may = len(self.ports), np.append(self.may_call, True)
        tail, head = np.triu_indices(size + 1, 1)
        skipped = np.cumsum(np.append(self.must_call, True))
        possible = may[tail] & may[head] & (skipped[head - 1] == skipped[tail])
        tail, head = tail[possible], head[possible]
        chart, a, b = chart_for(self.case, self.vessel), self.ports[tail], self.ports[head % size]
        legs = Legs.on(self.case, self.vessel, chart, a, b)
        by_canal = np.flatnonzero(legs.fees + legs.canal_hours).tolist()
        longer = [
            (hop, way)
            for hop in (by_canal if self.case.settings.passages == "best" else ())
            for way in ways_between(self.case, self.vessel, int(a[hop]), int(b[hop]))[1:]
        ]
        same = [hop for hop, _ in longer]
        return Hops(
            np.append(tail, tail[same]),
            np.append(head, head[same]),
            Legs.joined([legs, *(way.leg for _, way in longer)]),
            (*(SHORTEST,) * len(a), *(way.avoided for _, way in longer)),
        )

    @cached_property
    def fixed_route(self) -> FixedRoute | None:
        hops, size = self.hops, len(self.ports)
        if not np.isfinite(hops.legs.miles).all() or np.ptp(hops.legs.tonne_price):
            return None
        _, shortest = np.unique(hops.tail, return_index=True)
        totals = []
        for figure in (hops.legs.miles, hops.legs.fees, hops.legs.canal_hours):
            step = np.zeros(size)
            step[hops.tail[shortest]] = figure[shortest]
            before = np.concatenate([[0], np.cumsum(step)])
            if not np.allclose(
                before[hops.head] - before[hops.tail], figure, rtol=1e-10, atol=1e-8
            ):
                return None
            totals.append(step)
        return FixedRoute(totals[0], float(totals[1].sum()), float(totals[2].sum()))

    @cached_property
    def network(self) -> Network:
        """Every slot as a call, then the other services. Slots have miles only on a chain."""
        miles = self.fixed_route.miles if self.fixed_route else np.zeros(len(self.ports))
        return Network.joining(
            self.case,
            [self.service, *(other.service for other in self.others)],
            [self.ports, *(other.ports for other in self.others)],
            [miles, *(other.legs.miles for other in self.others)],
        )

    @property
    def stands_alone(self) -> bool:
        return len(self.services) == 1 and not self.case.links

    @property
    def provable(self) -> bool:
        """Across several services, the per-mile tariff is beyond a linear model.

        So are costs by the mile on other services whose passages are still open.
        """
        if self.case.boxes_feel_the_passage and any(other.variants for other in self.others):
            return False
        return self.stands_alone or not boxes_of(self.case).by_mile.any()

    def with_calls(self, states: Sequence[State]) -> tuple[Service, ...]:
        chosen = replace(self.service, rotation=self.corridor.rotation(states))
        return (*self.services[: self.at], chosen, *self.services[self.at + 1 :])

    def states_of(self, called: Bools) -> States:
        size = len(self.ports)
        return tuple((bool(called[i]), bool(called[size - i])) for i in range(1, size // 2))

    def prefer(self, *order: State) -> States:
        """Each port in the first of these states that is open to it."""
        order = (*order, OUT, BACK, BOTH, SKIP)
        return tuple(next(s for s in order if s in options) for options in self.corridor.options)
