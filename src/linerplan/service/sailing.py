"""A rotation on a vessel class, and the ways in which it can be sailed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from linerplan.arrays import Floats, Ints
from linerplan.case.calls import as_listed, has_windows
from linerplan.case.moments import MINUTE
from linerplan.case.periods import HEADWAY_HOURS
from linerplan.case.schema import Case, Port, Sailed, Service, Vessel
from linerplan.errors import InfeasibleError, figure
from linerplan.sea.chart import Chart, chart_for
from linerplan.sea.closed import why_closed
from linerplan.service.costs import (
    UNLIMITED_KNOTS,
    Legs,
    ShipCosts,
    call_price,
    cycle_hours,
    fewest_ships,
    speed_knots,
)
from linerplan.service.missed_window import Passage, check_windows
from linerplan.service.timetable import LEGS, STAYS, Timetable, even_timetable
from linerplan.service.ways import SHORTEST, Avoided, Way, way_between, way_choices, ways_between
from linerplan.service.windows import Windows, read_windows, ships_for, stays_within

MOST_VARIANTS = 256


def fits(port: Port, vessel: Vessel | None) -> bool:
    return not vessel or port.draft is None or (vessel.draft or 0) <= port.draft


@dataclass(frozen=True)
class Voyage:
    """A rotation on a vessel class, before its ships and timetable are settled. Arrays are by leg."""

    service: Service
    vessel: Vessel | None
    calls: tuple[Port, ...]
    """Each with the stay_hours that its windows leave it."""
    ports: Ints
    avoided: tuple[Avoided, ...]
    charts: tuple[Chart, ...]
    """For each leg, the chart that holds its passage."""
    legs: Legs
    costs: ShipCosts | None
    """None with no vessel."""
    windows: Windows | None = None
    variants: tuple["Voyage", ...] = ()
    """The same calls by other passages, where those may be chosen."""
    combinations: int = 1
    """Of its legs' passages. Beyond `MOST_VARIANTS`, only those cheapest to sail are variants."""

    @classmethod
    def of(cls, case: Case, service: Service, *, choosing: bool = False) -> "Voyage":
        """Lay out a service's rotation, or say why its vessel cannot sail it.

        With `choosing` it has its variants even where the case keeps to the shortest passages.
        """
        voyage, sailed = cls._by_the_shortest(case, service), service.as_sailed
        if case.calls and voyage.vessel:
            voyage = voyage._with_windows(case)
        if sailed and sailed.binding:
            keeps_time = sailed.times and (case.boxes_feel_the_clock or case.calls)
            windows = Windows(np.array(sailed.times), sailed.ships) if keeps_time else None
            return replace(voyage.avoiding(case, sailed.avoided), windows=windows)
        may_choose = choosing or case.settings.passages == "best"
        if not (may_choose and (voyage.canals or voyage.legs.canal_hours.any())):
            return voyage
        ways = [ways_between(case, voyage.vessel, *ends) for ends in voyage.ends]
        combinations = math.prod(map(len, ways))
        legs_differ = case.boxes_feel_the_passage or case.boxes_feel_the_clock or voyage.windows
        every = bool(legs_differ) and combinations <= MOST_VARIANTS
        first, *others = map(voyage._by, way_choices(ways, every=every))
        return replace(first, variants=tuple(others), combinations=combinations)

    @classmethod
    def _by_the_shortest(cls, case: Case, service: Service) -> "Voyage":
        vessel = case.vessel(service.vessel)
        ports = np.array([case.index[port] for port in service.rotation], np.int64)
        following = np.concatenate([ports[1:], ports[:1]])
        calls = tuple(case.ports[i] for i in ports)
        chart = chart_for(case, vessel)
        legs = Legs.on(case, vessel, chart, ports, following)
        for port in calls:
            if vessel and not fits(port, vessel):
                raise InfeasibleError(f"Service {service.service}: {too_shallow(port, vessel)}")
        for leg in np.flatnonzero(np.isinf(legs.miles)):
            ends = calls[leg].port, case.ports[following[leg]].port
            raise InfeasibleError(f"Service {service.service}: {no_passage(case, vessel, *ends)}")
        return cls(
            service=service,
            vessel=vessel,
            calls=calls,
            ports=ports,
            avoided=(SHORTEST,) * len(ports),
            charts=(chart,) * len(ports),
            legs=legs,
            costs=ShipCosts.of(case, vessel) if vessel else None,
        )

    def _with_windows(self, case: Case) -> "Voyage":
        if not (windows := read_windows(case, self.service, self.least_spells)):
            return self._with_stays_of_lost_windows(case)
        stays = stays_within(case, self.service, windows, self.least_spells).tolist()
        return replace(self._staying(stays), windows=windows)

    def _with_stays_of_lost_windows(self, case: Case) -> "Voyage":
        """A service that is given other calls needs no longer in a port than its typed times did."""
        if self.service.corridor or not has_windows(case.calls_of.get(self.service.service, ())):
            return self
        try:
            before = self._by_the_shortest(case, replace(as_listed(case, self.service), ships=None))
            typed = before._with_windows(case).calls
        except InfeasibleError:
            return self
        return self._staying(
            [
                min(x.stay_hours for x in (port, *typed) if x.port == port.port)
                for port in self.calls
            ]
        )

    def _staying(self, stays: Sequence[float]) -> "Voyage":
        calls = tuple(
            port if hours == port.stay_hours else replace(port, stay_hours=hours)
            for port, hours in zip(self.calls, stays, strict=True)
        )
        return replace(self, calls=calls)

    def avoiding(self, case: Case, avoided: Sequence[Avoided]) -> "Voyage":
        """With each leg keeping out of the given canals, and no other choice."""
        if not any(avoided) and not any(self.avoided):
            return replace(self, variants=(), combinations=1)
        pairs = zip(self.ends, avoided, strict=True)
        return self._by([way_between(case, self.vessel, *ends, skip) for ends, skip in pairs])

    def _by(self, ways: Sequence[Way]) -> "Voyage":
        return replace(
            self,
            avoided=tuple(way.avoided for way in ways),
            charts=tuple(way.chart for way in ways),
            legs=Legs(*np.array([way.leg.figures for way in ways]).T),
            variants=(),
            combinations=1,
        )

    @property
    def ends(self) -> list[tuple[int, int]]:
        """The two ports of each leg."""
        ports = self.ports.tolist()
        return list(zip(ports, ports[1:] + ports[:1], strict=True))

    @property
    def passages(self) -> list[Passage]:
        ends = self.calls[1:] + self.calls[:1]
        return list(
            map(Passage, self.calls, ends, self.legs.miles.tolist(), self.charts, self.ends)
        )

    @property
    def choices(self) -> tuple["Voyage", ...]:
        """Itself and its variants, each with no choice left."""
        return (replace(self, variants=(), combinations=1), *self.variants)

    @cached_property
    def miles(self) -> float:
        return float(self.legs.miles.sum())

    @cached_property
    def canals(self) -> float:
        return float(self.legs.fees.sum())

    @cached_property
    def port_calls(self) -> float:
        return sum(call_price(port, self.vessel) for port in self.calls)

    @cached_property
    def idle_hours(self) -> float:
        return sum(port.stay_hours for port in self.calls) + float(self.legs.canal_hours.sum())

    @cached_property
    def idle_spells(self) -> Floats:
        """The least stays, and the hours in canals."""
        stays = np.array([port.stay_hours for port in self.calls], float)
        return np.column_stack([stays, self.legs.canal_hours]).ravel()

    @cached_property
    def least_spells(self) -> Floats:
        least = self.idle_spells.copy()
        least[LEGS] += self.legs.miles / (self.costs.max_speed if self.costs else UNLIMITED_KNOTS)
        return least

    @property
    def fixed_times(self) -> Floats:
        """By event; NaN where the time is open."""
        return self.windows.fixed if self.windows else np.full(2 * len(self.ports), np.nan)

    @property
    def fixed_ships(self) -> int | None:
        return self.service.ships or (self.windows.ships if self.windows else None)

    @property
    def fixed_spells(self) -> Floats:
        """By spell; NaN where its length is open."""
        times = self.fixed_times
        return np.diff(times, append=times[0] + HEADWAY_HOURS * (self.fixed_ships or np.nan))

    def least_ships(self) -> int:
        """The ships that the service has been given, or else the fewest that keep it weekly."""
        assert self.vessel
        have, top = self.fixed_ships, self.vessel.max_speed
        if self.windows:
            ships = have or ships_for(self.windows, self.least_spells)
            name, fixed = self.service.service, self.windows.fixed
            check_windows(name, self.vessel, self.passages, fixed, self.least_spells, ships)
            return ships
        need = fewest_ships(top or math.inf, self.miles, self.idle_hours)
        if have is not None and have < need:
            raise InfeasibleError(
                f"Service {self.service.service} is short of ships: it has {have} and needs at "
                f"least {need}. Its {len(self.ports)} calls{' and canals' * self.legs.canal_hours.any().item()} "
                f"take {figure(self.idle_hours)} hours and its {figure(self.miles)} miles"
                + (f" take {self.miles / top:,.0f} more at {top:g} knots" if top else " take more")
                + f", but a weekly round trip allows {cycle_hours(have):,}. "
                "Add ships, drop calls, or leave ships blank."
            )
        return have or need

    def sail(self, ships: int | None) -> "Sailing":
        """As cheaply as so many ships can: at one speed, or at one between each two windows."""
        if not self.costs or not ships:
            return Sailing(self, ships, None, np.zeros(len(self.ports)))
        if self.windows:
            return self.sail_by(self.even_timetable(ships))
        speed = speed_knots(self.costs.min_speed, self.miles, self.idle_hours, ships)
        return Sailing(self, ships, speed, self.legs.miles / (speed or 1))

    def sail_by(self, timetable: Timetable) -> "Sailing":
        assert self.costs
        sea_hours = self.sea_hours(timetable.spells)
        speed = self.miles / float(sea_hours.sum()) if sea_hours.any() else self.costs.min_speed
        return Sailing(self, timetable.ships, speed, sea_hours, timetable)

    def even_timetable(self, ships: int, idle: Floats | None = None) -> Timetable:
        assert self.vessel
        idle = self.idle_spells if idle is None else idle
        return even_timetable(idle, self.legs.miles, self.vessel.min_speed, self.fixed_times, ships)

    def sea_hours(self, spells: Floats) -> Floats:
        """By leg, within the vessel's range of speeds. Any axes before the last are timetables."""
        assert self.costs
        return self.costs.sea_hours(self.legs.miles, spells[..., LEGS] - self.legs.canal_hours)

    def under_way_cost(self, spells: Floats) -> Floats:
        """All that depends on how the same ships share out their hours. Any axes are as above."""
        assert self.costs
        return np.asarray(self.costs.under_way(self.legs, self.sea_hours(spells)).sum(axis=-1))

    def allows(self, timetable: Timetable) -> bool:
        """Whether the ship can keep the timetable, and that keeps the windows."""
        missed = abs(timetable.events - self.fixed_times) > MINUTE
        in_time = (timetable.spells >= self.least_spells - MINUTE).all()
        return bool(in_time and not missed.any() and self.fixed_ships in (None, timetable.ships))


@dataclass(frozen=True)
class Sailing:
    """A voyage with its ships and timetable, and so its speed and weekly cost."""

    voyage: Voyage
    ships: int | None
    speed: float | None
    """Its miles over its hours under way."""
    sea_hours: Floats
    """By leg, under way."""
    chosen: Timetable | None = None
    """None where it sails at one speed throughout."""

    @property
    def charter(self) -> float:
        return (self.ships or 0) * self.voyage.costs.charter if self.voyage.costs else 0.0

    @cached_property
    def fuel(self) -> float:
        """With its carbon."""
        if not (costs := self.voyage.costs) or not self.ships:
            return 0.0
        under_way = float(costs.under_way(self.voyage.legs, self.sea_hours).sum())
        return costs.idle_cost * cycle_hours(self.ships) + under_way

    @cached_property
    def cost(self) -> float:
        return self.voyage.port_calls + self.voyage.canals + self.charter + self.fuel

    @cached_property
    def leg_tonnes(self) -> Floats:
        """The fuel burnt on each leg and in the stay before it. Empty with no vessel."""
        if not (costs := self.voyage.costs) or not self.timetable:
            return np.zeros(0)
        idle = self.timetable.spells[STAYS] + self.timetable.spells[LEGS] - self.sea_hours
        return costs.tonnes(self.voyage.legs.miles, self.sea_hours) + costs.idle_tonnes * idle

    @property
    def tonnes(self) -> float:
        return float(self.leg_tonnes.sum())

    @cached_property
    def timetable(self) -> Timetable | None:
        if self.chosen or not (self.voyage.vessel and self.ships):
            return self.chosen
        return self.voyage.even_timetable(self.ships)

    @property
    def leg_speeds(self) -> list[float]:
        """Empty with no vessel. A leg of no miles has the service's speed."""
        if not self.timetable or self.speed is None:
            return []
        pairs = zip(self.voyage.legs.miles, self.sea_hours, strict=True)
        return [float(miles / hours) if miles else self.speed for miles, hours in pairs]

    @property
    def remembered(self) -> Service:
        """The service, with the way it is sailed as a start for the next search."""
        service = self.voyage.service
        times = tuple(self.timetable.events.tolist()) if self.timetable else ()
        sailed = Sailed(
            rotation=service.rotation,
            vessel=service.vessel,
            ships=self.ships,
            avoided=self.voyage.avoided,
            times=times,
        )
        return replace(service, sailed=sailed)

    @property
    def settled(self) -> Service:
        """The service with all that was chosen for it fixed, to be sailed so in any scenario."""
        service = self.remembered
        assert service.sailed
        return replace(service, ships=self.ships, sailed=replace(service.sailed, binding=True))


def too_shallow(port: Port, vessel: Vessel) -> str:
    return (
        f"port {port.port} takes a draft of {port.draft:g} m, and {vessel.vessel} draws "
        f"{vessel.draft:g} m. Use a smaller vessel, or leave the port out."
    )


def no_passage(case: Case, vessel: Vessel | None, origin: str, destination: str) -> str:
    to_whom = f" to {vessel.vessel}" if vessel else ""
    cause = why_closed(case, vessel, origin, destination)
    return f"no passage from {origin} to {destination} is open{to_whom}. {cause}"
