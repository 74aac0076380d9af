"""A dated plan for empties. Its attributes are the keys of its JSON; dates are ISO text."""

from dataclasses import dataclass
from typing import Literal

from linerplan.plan.result import Result, optional
from linerplan.plan.types import Status

Action = Literal["load", "discharge", "send", "lease", "offhire"]
Cause = Literal["too_dear", "no_room", "no_boxes", "too_soon", "no_supply"]


@dataclass(frozen=True, kw_only=True)
class DatedCosts:
    handling: float
    links: float
    leasing: float
    offhire: float
    storage: float
    shortage: float
    safety: float
    overflow: float

    def lines(self) -> dict[str, float]:
        return dict(vars(self))


@dataclass(frozen=True, slots=True, kw_only=True)
class Order:
    date: str
    port: str
    box_type: str | None
    action: Action
    volume: float
    ship: str | None = optional()
    voyage: str | None = optional()
    destination: str | None = optional()
    call: int | None = optional()
    """With a ship, its place in the plan's `calls`, from 0."""
    link: int | None = optional()
    """With a destination, the link's place in the links table, from 0."""
    link_name: str | None = optional()
    arrives: str | None = optional()


@dataclass(frozen=True, slots=True, kw_only=True)
class Stock:
    """One day at one place. `stock` is what is left that night."""

    date: str
    port: str
    box_type: str | None
    stock: float
    short: float
    need: float
    returns: float
    safety_stock: float
    max_stock: float | None


@dataclass(frozen=True, slots=True, kw_only=True)
class ShipCall:
    ship: str
    voyage: str | None = optional()
    port: str
    date: str
    room: float
    aboard: tuple[float, ...]
    """The empties on leaving, of each of the plan's `box_types`."""
    slots: float
    """What they take."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Shortage:
    """Days in a row, or with a weekend between, on which a place is short for one reason."""

    date: str
    until: str
    port: str
    box_type: str | None
    volume: float
    cause: Cause
    detail: str


@dataclass(frozen=True, slots=True, kw_only=True)
class OrderChange:
    date: str
    port: str
    box_type: str | None
    action: Action
    ship: str | None = optional()
    destination: str | None = optional()
    before: float
    volume: float
    date_before: str | None = optional()
    """Where the ship's call has moved."""
    reason: str | None = optional()


@dataclass(frozen=True, kw_only=True, repr=False)
class DatedPlan(Result):
    format: int = 1
    case: str
    status: Status
    bound: float
    """No plan costs less."""
    gap: float
    cost: float
    costs: DatedCosts
    unit: str
    currency: str
    start_date: str
    horizon_days: int
    box_types: tuple[str | None, ...]
    orders: tuple[Order, ...]
    shortages: tuple[Shortage, ...]
    calls: tuple[ShipCall, ...]
    stocks: tuple[Stock, ...]
    warnings: tuple[str, ...] = ()
    order_changes: tuple[OrderChange, ...] | None = optional()
    """Against the previous plan, on the days that both cover."""
    cost_of_keeping: float | None = optional()
    """What keeping the previous plan's orders adds to the cost."""

    def __repr__(self) -> str:
        return f"<DatedPlan {self.case}: {self.status}, cost {self.cost:,.0f} {self.currency}>"
