"""A plan. Its attributes are the keys of the JSON plan; money and volumes are per week."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from linerplan.case.columns import CANALS
from linerplan.case.periods import HEADWAY_HOURS
from linerplan.case.schema import Sailed
from linerplan.plan.result import Result, optional

PROVEN_GAP = 1e-4
Status = Literal["optimal", "feasible"]
Reason = Literal[
    "not_called", "too_slow", "no_slots", "no_plugs", "no_weight", "link_full", "unprofitable"
]
Valued = Literal["services", "links", "legs", "ports"]


@dataclass(frozen=True, kw_only=True)
class Costs:
    laden_transport: float
    laden_handling: float
    empty_transport: float
    empty_handling: float
    transshipment: float
    leasing: float
    storage: float
    port_calls: float
    canals: float
    charter: float
    fuel: float
    penalties: float
    links: float = 0.0
    carbon: float = 0.0

    def lines(self) -> dict[str, float]:
        return dict(vars(self))

    @property
    def total(self) -> float:
        return sum(self.lines().values())


@dataclass(frozen=True, kw_only=True)
class Leg:
    origin: str
    destination: str
    distance: float
    laden: float
    """Slots taken by laden boxes."""
    empty: float
    slot_value: float
    """The profit that one more slot on this leg would add."""
    canals: tuple[str, ...]
    estimated: bool
    depart_day: float | None
    """The timetable, in which day 0 is a Monday at 00:00 UTC."""
    arrive_day: float | None
    speed: float | None = optional()
    moves: float | None = optional()
    """Boxes lifted on and off, laden and empty, at the call from which the leg starts."""
    canal_hours: float | None = optional()
    reefers: float | None = optional()
    """Laden reefers on board, where the vessel has a number of plugs."""
    weight: float | None = optional()
    """Tonnes of boxes on board, where the vessel has a deadweight."""
    fuel_tonnes: float | None = optional()
    """On the leg and in the stay before it."""
    co2_tonnes: float | None = optional()
    via: tuple[str, ...] | None = optional()
    """On an estimated leg, the canals, straits and shoals that it passes, in no order."""
    full_chance: float | None = optional()
    """With scenarios, the probability that it has no room for another box."""
    full_in: tuple[str, ...] | None = optional()
    """The scenarios in which it has none. Left out for a sample."""


@dataclass(frozen=True, kw_only=True)
class ServicePlan:
    service: str
    vessel: str | None
    capacity: float | None
    ships: int | None
    speed: float | None
    cost: float
    """Calls, canals, charter, fuel and carbon."""
    slot_value: float
    """What ships one slot larger would earn more, after their higher port dues."""
    rotation: tuple[str, ...]
    legs: tuple[Leg, ...]
    carrier: str | None = optional()
    reefer_plugs: float | None = optional()
    deadweight: float | None = optional()
    fuel_tonnes: float | None = optional()
    co2_tonnes: float | None = optional()
    cargo_margin: float | None = optional()
    """Its share, by miles, of the margin on the cargo that it carries."""
    contribution: float | None = optional()
    """`cargo_margin` less `cost`."""

    @property
    def distance(self) -> float:
        return sum(leg.distance for leg in self.legs)

    def as_sailed(self) -> Sailed:
        """Its ships, passages and timetable, for a later search to start from."""
        days = [(leg.depart_day, leg.arrive_day) for leg in self.legs]
        times = [24 * day for pair in days for day in pair if day is not None]
        return Sailed(
            rotation=self.rotation,
            vessel=self.vessel,
            ships=self.ships,
            avoided=tuple(frozenset(CANALS) - set(leg.canals) for leg in self.legs),
            # The last leg's arrival is that of the first call, a round trip later.
            times=(times[-1] - HEADWAY_HOURS * self.ships, *times[:-1])
            if times and self.ships
            else (),
        )


@dataclass(frozen=True, slots=True)
class Ride:
    """Part of a path on one service. The call numbers index its rotation, from 0."""

    service: str
    board: str
    leave: str
    board_call: int
    leave_call: int
    link: int | None = optional()
    """On a link, its place in the links table from 0. `service` is then its name, and the calls 0 and 1."""


@dataclass(frozen=True, kw_only=True)
class LinkPlan:
    link: str
    origin: str
    destination: str
    days: float
    capacity: float | None
    laden: float
    """Slots taken by laden boxes."""
    empty: float
    cost: float
    slot_value: float
    box_type: str | None = optional()
    """The only type that it takes."""
    shares_capacity_with: str | None = optional()
    """The first of the links that have one `capacity` between them, named on the others."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Flow:
    origin: str
    destination: str
    volume: float
    box_type: str | None
    path: tuple[Ride, ...]
    distance: float
    transit_days: float | None
    lane: int | None = optional()
    """Cargo only: its place in the demand table, from 0."""
    rate: float | None = optional()
    max_transit_days: float | None = optional()
    contract: str | None = optional()
    carrier: str | None = optional()


@dataclass(frozen=True, slots=True, kw_only=True)
class FullLeg:
    """A leg of a service, or a link, that has no room for a box."""

    service: str
    origin: str
    destination: str
    call: int | None = optional()
    """On a ship, the place in the rotation from which the leg starts."""
    link: int | None = optional()
    cranes_at: str | None = optional()
    """The end of the leg at which the stay is too short for one more lift, if that is the fault."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Rejected:
    origin: str
    destination: str
    volume: float
    box_type: str | None
    lane: int
    carrier: str | None = optional()
    contract: str | None = optional()
    reason: Reason | None = optional()
    rate: float | None = optional()
    revenue_lost: float | None = optional()
    leg: FullLeg | None = None
    rate_to_carry: float | None = None
    """The rate above which one more box would be carried. None where no rate would do."""
    rate_proven: bool | None = optional()
    """False where `rate_to_carry` is an estimate, or is None only because none was found."""
    best_transit_days: float | None = optional()
    """Where the lane is `too_slow`."""
    lacks_connection: bool | None = optional()
    """True where the lane is `not_called` though both of its ports are served."""
    scenario: str | None = optional()
    """The one whose reason, leg and rate these are."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Margin:
    """What some cargo earns before the ships are paid for: its revenue less the six costs after it."""

    contract: str | None = optional()
    volume: float
    revenue: float
    handling: float
    transshipment: float
    transport: float
    links: float
    empties: float
    """The value of the empties that it needs, less that of those it frees."""
    penalties: float
    margin: float
    fuel_tonnes: float
    co2_tonnes: float


@dataclass(frozen=True, slots=True, kw_only=True)
class LaneMargin(Margin):
    lane: int
    origin: str
    destination: str
    box_type: str | None
    carrier: str | None = optional()


@dataclass(frozen=True, kw_only=True)
class Unshared:
    """What the lanes or the services leave over, without which they would not add up."""

    empties: float
    """All that empties cost, less what the lanes are charged for them."""
    link_margin: float
    """The margin on cargo that rides no ship."""
    fuel_tonnes: float
    """Of services that carry no cargo."""
    co2_tonnes: float


@dataclass(frozen=True, kw_only=True)
class PortBoxes:
    """The balance of one box type at one port."""

    box_type: str | None
    balance: float
    """Surplus (+) or deficit (-), before any empty is moved."""
    reused: float
    shipped_in: float
    shipped_out: float
    leased: float
    stored: float
    empty_value: float
    """The profit that one more empty here would add."""
    carrier: str | None = optional()
    passed_on: float | None = optional()
    """In an alliance: spare empties handed to partners (+), or taken over from them (-)."""
    provided: float | None = optional()
    """In an alliance: partners' need that this carrier meets (+), or its own that they meet (-)."""


@dataclass(frozen=True, kw_only=True)
class PortPlan:
    port: str
    name: str | None
    latitude: float | None
    longitude: float | None
    leased: float
    stored: float
    transshipped_laden: float
    transshipped_empty: float
    empty_value: float | None
    """None with several box types: each has its own in `boxes`."""
    boxes: tuple[PortBoxes, ...]
    utc_offset: float | None = optional()
    """In standard time. Left out where it is 0."""
    time_zone: str | None = optional()
    """Its name, or one such as `UTC+08:00`. With neither key, the port's times are in UTC."""

    @property
    def balance(self) -> float:
        return sum(boxes.balance for boxes in self.boxes)


@dataclass(frozen=True, kw_only=True)
class CallWorth:
    service: str
    call: int
    """Its place in the rotation, from 0."""
    port: str
    worth: float | None
    """The profit lost if this call alone is dropped. None where no plan without it was found."""
    proven: bool
    at_least: float | None = optional()
    """Where `worth` is not proven, the least that it can be."""
    reason: str | None = optional()
    """Why there is no `worth`, or what else went with the call."""


@dataclass(frozen=True, kw_only=True)
class Marginals:
    """How to read the values of a slot and of an empty, and the rates that would carry a box."""

    held: tuple[str, ...]
    """What stays as it is in the plan. All else is planned again."""
    estimated: tuple[Valued, ...]
    """Those whose values are not exactly what planning again would give."""


@dataclass(frozen=True, kw_only=True)
class CargoFirst:
    """The plan that chose a baseline's services, in which empties cost nothing."""

    profit: float
    status: Status


@dataclass(frozen=True, kw_only=True)
class Baseline:
    """Today's services or those chosen for cargo alone, and what the plan gains over them."""

    rotation: tuple[str, ...]
    profit: float
    revenue: float
    costs: Costs
    gain: float
    services: tuple[ServicePlan, ...] | None = optional()
    """Unless the baseline was given as a rotation. For a network, `rotation` is empty."""
    status: Status | None = optional()
    """Whether `profit` is proven the most that its services can earn."""
    cargo_first: CargoFirst | None = optional()


@dataclass(frozen=True, kw_only=True)
class Scenario:
    scenario: str
    probability: float
    profit: float
    best_profit: float | None = optional()
    """With services chosen for this scenario alone."""


@dataclass(frozen=True, kw_only=True)
class Check:
    """The mean profit on draws that played no part in the choice, with its 95% confidence interval."""

    draws: int
    infeasible: int
    mean: float | None
    low: float | None
    high: float | None


@dataclass(frozen=True, kw_only=True)
class Uncertainty:
    risk: float
    tail: float
    objective: float
    """(1 - risk) * expected profit + risk * `tail_mean`. The plan's status and gap refer to this."""
    objective_bound: float | None
    tail_mean: float
    """The mean profit in the worst `tail` of the probability."""
    deviation: float
    worst: float
    best: float
    average_plan: str | None = optional()
    """The rotations that are best for the average of the scenarios."""
    average_plan_profit: float | None = optional()
    """Their expected profit. Left out if some scenario makes them infeasible."""
    gain_over_average: float | None = optional()
    """In the objective."""
    perfect_information: float | None = optional()
    value_of_perfect_information: float | None = optional()
    perfect_information_proven: bool | None = optional()
    check: Check | None = optional()


@dataclass(frozen=True, kw_only=True, repr=False)
class Plan(Result):
    format: int = 1
    case: str
    status: Status
    bound: float | None
    gap: float | None
    profit: float
    revenue: float
    costs: Costs
    unit: str
    currency: str
    services: tuple[ServicePlan, ...]
    cargo: tuple[Flow, ...]
    empties: tuple[Flow, ...]
    rejected: tuple[Rejected, ...]
    ports: tuple[PortPlan, ...]
    warnings: tuple[str, ...] = ()
    links: tuple[LinkPlan, ...] | None = optional()
    lanes: tuple[LaneMargin, ...] | None = optional()
    contracts: tuple[Margin, ...] | None = optional()
    unshared: Unshared | None = optional()
    marginals: Marginals | None = optional()
    call_worth: tuple[CallWorth, ...] | None = optional()
    baseline: Baseline | None = optional()
    scenarios: tuple[Scenario, ...] | None = optional()
    uncertainty: Uncertainty | None = optional()

    def __repr__(self) -> str:
        return f"<Plan {self.case}: {self.status}, profit {self.profit:,.0f} {self.currency}>"

    def with_bound(self, bound: float | None) -> "Plan":
        """The plan with the status that a proven upper bound gives it."""
        if bound is None or not math.isfinite(bound):
            return replace(self, status="feasible", bound=None, gap=None)
        bound = max(tidy(bound), self.profit)
        gap = relative_gap(self.profit, bound)
        status: Status = "optimal" if gap <= PROVEN_GAP else "feasible"
        return replace(self, status=status, bound=bound, gap=round(gap, 9))


def relative_gap(profit: float, bound: float) -> float:
    return max(0.0, bound - profit) / max(abs(profit), 1.0)


def tidy(value: float) -> float:
    """A figure without the noise of floating point."""
    return round(float(value), 6) + 0.0
