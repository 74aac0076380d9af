"""A comparison. Its attributes are the keys of its JSON, and every change is B less A."""

from dataclasses import dataclass, field
from typing import Literal

from linerplan.plan.result import Result, optional
from linerplan.plan.types import Plan, Status


@dataclass(frozen=True, kw_only=True)
class Side:
    name: str
    status: Status
    profit: float
    bound: float | None
    changes: tuple[str, ...]
    plan: Plan = field(repr=False)


@dataclass(frozen=True)
class Pair:
    """One figure in both plans."""

    a: float
    b: float
    change: float


@dataclass(frozen=True, kw_only=True)
class ServiceSummary:
    service: str
    vessel: str | None
    ships: int | None
    speed: float | None
    distance: float
    rotation: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class ServiceChange:
    change: Literal["same", "changed", "added", "dropped"]
    a: ServiceSummary | None
    b: ServiceSummary | None


@dataclass(frozen=True, kw_only=True)
class CallChange:
    service: str
    """Its name in B, if it sails there."""
    port: str
    change: Literal["added", "dropped", "moved"]
    follows_a: str | None
    """The port of the call before it."""
    follows_b: str | None


@dataclass(frozen=True, kw_only=True)
class LaneChange:
    origin: str
    destination: str
    box_type: str | None
    contract: str | None
    carrier: str | None
    volume: Pair
    revenue: Pair
    transit_days: Pair | None
    """The mean over its boxes, where both plans carry some and have a timetable."""


@dataclass(frozen=True, kw_only=True)
class EmptyChange:
    origin: str
    destination: str
    box_type: str | None
    volume: Pair


@dataclass(frozen=True, kw_only=True)
class PortChange:
    port: str
    box_type: str | None
    leased: Pair
    stored: Pair


@dataclass(frozen=True, kw_only=True)
class LinkChange:
    link: str
    origin: str
    destination: str
    laden: Pair
    empty: Pair
    cost: Pair
    box_type: str | None = optional()


@dataclass(frozen=True, kw_only=True)
class LostWindows:
    """Where B's change also costs services their berth windows, the two effects apart."""

    services: tuple[str, ...]
    gain: float
    """From losing the windows alone."""
    cargo_won: float
    cargo_lost: float
    gain_of_change: float
    """The rest of the comparison's `gain`: that of the change, with those times free on both sides."""
    gain_if_kept: float | None
    """That of the change where the calls that remain keep their windows. None if they cannot."""
    proven: bool
    """Whether all the plans behind these figures are optimal."""


@dataclass(frozen=True, kw_only=True)
class Comparison(Result):
    """Its `changes` are those made to B's case and not to A's."""

    a: Side
    b: Side
    currency: str
    unit: str
    gain: float
    within_gaps: bool | None
    """Whether the poorer plan's bound reaches the other's profit. None if it has no bound."""
    lines: dict[str, Pair]
    """Revenue, and each cost as a negative figure. Their changes add up to `gain`."""
    totals: dict[str, Pair]
    cargo_won: float
    cargo_lost: float
    services: tuple[ServiceChange, ...]
    calls: tuple[CallChange, ...]
    """This list and those below hold only what differs."""
    cargo: tuple[LaneChange, ...]
    empties: tuple[EmptyChange, ...]
    ports: tuple[PortChange, ...]
    links: tuple[LinkChange, ...]
    lost_windows: LostWindows | None = optional()
