"""Put a priced stowage into the words of a plan."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from linerplan.arrays import Floats
from linerplan.case.boxes import boxes_of
from linerplan.case.links import capacity_holders
from linerplan.case.schema import Case
from linerplan.plan.cautions import cautions
from linerplan.plan.margins import with_margins
from linerplan.plan.pricing import Moves, Stowage, price
from linerplan.plan.types import (
    Flow,
    Leg,
    LinkPlan,
    Marginals,
    Plan,
    PortBoxes,
    PortPlan,
    Rejected,
    Ride,
    ServicePlan,
    tidy,
)
from linerplan.sea.positions import locate
from linerplan.sea.zones import known_zone
from linerplan.service.clock import Clock
from linerplan.service.network import Network
from linerplan.service.sailing import Sailing
from linerplan.service.timetable import LEGS


@dataclass(frozen=True)
class Values:
    """What one more is worth: a slot by leg and by service, and an empty by [pool, port]."""

    slot: Floats
    round_trip: Floats
    empty: Floats
    marginals: Marginals


@dataclass(frozen=True)
class Assembly:
    case: Case
    sailings: Sequence[Sailing]
    clock: Clock
    stowage: Stowage
    rates: Floats
    values: Values
    rejected: tuple[Rejected, ...]

    def plan(self) -> Plan:
        case = self.case
        revenue, costs = price(case, self.sailings, self.network, self.stowage, self.rates)
        services, cargo = self._services(), self._flows(self.stowage.cargo, laden=True)
        plan = Plan(
            case=case.name,
            status="feasible",
            bound=None,
            gap=None,
            profit=tidy(revenue - costs.total),
            revenue=revenue,
            costs=costs,
            unit=case.settings.unit,
            currency=case.settings.currency,
            services=services,
            cargo=cargo,
            empties=self._flows(self.stowage.empties, laden=False),
            rejected=self.rejected,
            ports=self._ports(),
            links=self._links() if case.links else None,
            marginals=self.values.marginals,
            warnings=cautions(case, self.sailings, services, cargo),
        )
        return with_margins(plan, case, self.network, self.stowage, self.rates, self.values.empty)

    @property
    def network(self) -> Network:
        return self.clock.network

    def _slots(self, moves: Moves) -> Floats:
        return moves.on_legs(self.network, boxes_of(self.case).slots[moves.pool])

    def _links(self) -> tuple[LinkPlan, ...]:
        network, cargo, empties = self.network, self.stowage.cargo, self.stowage.empties
        laden, empty = self._slots(cargo), self._slots(empties)
        cost = cargo.fares(network, laden=True) + empties.fares(network, laden=False)
        names = self.case.link_names
        return tuple(
            LinkPlan(
                link=name,
                origin=link.origin,
                destination=link.destination,
                days=link.days,
                capacity=link.capacity,
                laden=tidy(laden[leg]),
                empty=tidy(empty[leg]),
                cost=tidy(cost[leg]),
                slot_value=tidy(round(self.values.slot[leg], 3)),
                box_type=link.box_type,
                shares_capacity_with=None if holder == name else holder,
            )
            for link, name, holder, leg in zip(
                network.links,
                names,
                [names[row] for row in capacity_holders(network.links)],
                range(network.ship_calls, len(network), 2),
                strict=True,
            )
        )

    def _services(self) -> tuple[ServicePlan, ...]:
        network = self.network
        laden, empty = self._slots(self.stowage.cargo), self._slots(self.stowage.empties)
        moves = self.stowage.cargo.moves_by_call(network) + self.stowage.empties.moves_by_call(
            network
        )
        depart = self.clock.events[LEGS] / 24
        arrive = depart + self.clock.spells[LEGS] / 24
        reefers = self.stowage.reefers(boxes_of(self.case), network)
        weight = self.stowage.tonnes(boxes_of(self.case), network)
        co2, services = self.case.settings.fuel_co2, list[ServicePlan]()
        for sailing, first in zip(self.sailings, network.start, strict=False):
            voyage = sailing.voyage
            vessel, speeds, legs = voyage.vessel, sailing.leg_speeds, []
            plugs, deadweight = (vessel.reefer_plugs, vessel.deadweight) if vessel else (None, None)
            fuel = sailing.leg_tonnes.tolist()
            for call, chart in enumerate(voyage.charts, first):
                a, b = network.port[call], network.port[network.following[call]]
                legs.append(
                    Leg(
                        origin=self.case.ports[a].port,
                        destination=self.case.ports[b].port,
                        distance=tidy(network.miles[call]),
                        laden=tidy(laden[call]),
                        empty=tidy(empty[call]),
                        slot_value=tidy(round(self.values.slot[call], 3)),
                        canals=chart.canals(a, b),
                        estimated=bool(chart.estimated[a, b]),
                        depart_day=tidy(depart[call]) if speeds else None,
                        arrive_day=tidy(arrive[call]) if speeds else None,
                        speed=tidy(speeds[call - first]) if speeds else None,
                        moves=tidy(moves[call]),
                        canal_hours=tidy(voyage.legs.canal_hours[call - first]) or None,
                        reefers=None if plugs is None else tidy(reefers[call]),
                        weight=None if deadweight is None else tidy(weight[call]),
                        fuel_tonnes=tidy(fuel[call - first]) if fuel else None,
                        co2_tonnes=tidy(co2 * fuel[call - first]) if fuel else None,
                        via=chart.via(a, b),
                    )
                )
            services.append(
                ServicePlan(
                    service=voyage.service.service,
                    vessel=voyage.service.vessel,
                    capacity=voyage.vessel.capacity if voyage.vessel else None,
                    ships=sailing.ships,
                    speed=None if sailing.speed is None else tidy(sailing.speed),
                    cost=tidy(sailing.cost),
                    slot_value=tidy(round(self.values.round_trip[len(services)], 3)),
                    rotation=voyage.service.rotation,
                    legs=tuple(legs),
                    carrier=voyage.service.carrier,
                    reefer_plugs=plugs,
                    deadweight=deadweight,
                    fuel_tonnes=tidy(sailing.tonnes) if fuel else None,
                    co2_tonnes=tidy(co2 * sailing.tonnes) if fuel else None,
                )
            )
        return tuple(services)

    def _flows(self, moves: Moves, *, laden: bool) -> tuple[Flow, ...]:
        network, pools = self.network, boxes_of(self.case).pools
        names = [network.services[s].service for s in network.service]
        link = [*[None] * network.ship_calls, *(i // 2 for i in range(2 * len(network.links)))]
        ports = [self.case.ports[port].port for port in network.port]
        number = (np.arange(len(network)) - network.start[network.service]).tolist()
        days = (self.clock.path_hours(*moves.rides, len(moves.paths)) / 24).round(6)
        lanes = self.stowage.lanes.tolist() if laden else [None] * len(moves.paths)
        rates = self.rates.round(9).tolist()
        return tuple(
            Flow(
                origin=ports[path[0][0]],
                destination=ports[path[-1][1]],
                volume=volume,
                box_type=pools[pool].box_type,
                path=tuple(
                    [
                        Ride(names[a], ports[a], ports[b], number[a], number[b], link[a])
                        for a, b in path
                    ]
                ),
                distance=miles,
                transit_days=transit,
                lane=lane,
                rate=None if lane is None else rates[lane],
                max_transit_days=None if lane is None else self.case.demand[lane].max_transit_days,
                contract=None if lane is None else self.case.demand[lane].contract,
                carrier=pools[pool].carrier,
            )
            for path, pool, volume, miles, transit, lane in zip(
                moves.paths,
                moves.pool.tolist(),
                moves.volume.tolist(),
                moves.total(network, network.miles).round(6).tolist(),
                [day if day >= 0 else None for day in days.tolist()],
                lanes,
                strict=True,
            )
        )

    def _ports(self) -> tuple[PortPlan, ...]:
        boxes, stowage = boxes_of(self.case), self.stowage
        exports, imports, laden_changed = stowage.cargo.lifts(boxes, self.network)
        out, into, empty_changed = stowage.empties.lifts(boxes, self.network)
        balance = boxes.table("empties") + (imports - exports) * (
            self.case.empty_balance == "cargo"
        )
        ports = []
        for p, port in enumerate(self.case.ports):
            place = locate(port)
            by_pool = tuple(
                PortBoxes(
                    box_type=pool.box_type,
                    balance=tidy(balance[k, p]),
                    reused=tidy(stowage.reused[k, p]),
                    shipped_in=tidy(into[k, p]),
                    shipped_out=tidy(out[k, p]),
                    leased=tidy(stowage.leased[k, p]),
                    stored=tidy(stowage.stored[k, p]),
                    empty_value=tidy(round(self.values.empty[k, p], 3)),
                    carrier=pool.carrier,
                    passed_on=tidy(stowage.passed_on[k, p]) if pool.carrier else None,
                    provided=tidy(stowage.provided[k, p]) if pool.carrier else None,
                )
                for k, pool in enumerate(boxes.pools)
            )
            zone = known_zone(port) if self.case.vessels or port.utc_offset else None
            ports.append(
                PortPlan(
                    port=port.port,
                    name=place.name,
                    longitude=place.point[0] if place.point else None,
                    latitude=place.point[1] if place.point else None,
                    leased=tidy(stowage.leased[:, p].sum()),
                    stored=tidy(stowage.stored[:, p].sum()),
                    transshipped_laden=tidy(laden_changed[:, p].sum()),
                    transshipped_empty=tidy(empty_changed[:, p].sum()),
                    empty_value=by_pool[0].empty_value if len(by_pool) == 1 else None,
                    boxes=by_pool,
                    utc_offset=(zone.standard or None) if zone else None,
                    time_zone=str(zone) if zone else None,
                )
            )
        return tuple(ports)
