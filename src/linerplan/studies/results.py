"""What the commands other than solve return."""

from dataclasses import dataclass, field

from linerplan.case.schema import Case
from linerplan.errors import Problem
from linerplan.plan.result import Result, optional
from linerplan.plan.types import Plan, Status


@dataclass(frozen=True, kw_only=True)
class Reach(Result):
    """Miles sailed forward from each port (row) to each (column)."""

    ports: tuple[str, ...]
    distances: tuple[tuple[float, ...], ...]


@dataclass(frozen=True, kw_only=True)
class Findings(Result):
    ok: bool
    """No problem is an error."""
    problems: tuple[Problem, ...]
    understood: tuple[str, ...]
    case: Case | None = field(default=None, repr=False, compare=False)
    """As much of it as could be read. The JSON leaves it out."""


@dataclass(frozen=True, kw_only=True)
class Ranked:
    rank: int
    rotation: tuple[str, ...]
    slots: str
    """The paper's slot form."""
    calls: int
    profit: float
    revenue: float
    cost: float
    vessel: str | None
    ships: int | None


@dataclass(frozen=True, kw_only=True)
class Ranking(Result):
    case: str
    status: Status
    """`optimal` when no rotation left out is better than one listed."""
    currency: str
    infeasible: int
    """How many of the rotations tried have no plan."""
    rotations: tuple[Ranked, ...]


@dataclass(frozen=True, kw_only=True)
class Point:
    values: dict[str, str | float | bool | None]
    status: str
    """That of the plan, `infeasible`, or `stopped` if time ran out before any plan."""
    profit: float | None = None
    bound: float | None = None
    revenue: float | None = None
    cost: float | None = None
    calls: int | None = None
    speed: float | None = None
    """In knots. For a network, all its miles over all its hours at sea."""
    rotation: tuple[str, ...] | None = None
    """None for a network, whose rotations are in `decision`."""
    decision: str | None = None
    changed: bool = False
    """Whether the rotation differs from that at the previous value."""
    cut_short: bool = False
    """Whether time ran out before it was done. With a plan, more time may find a better one."""
    reason: str | None = optional()
    rotations: tuple[Ranked, ...] | None = optional()
    plan: Plan | None = field(default=None, repr=False)


@dataclass(frozen=True, kw_only=True)
class Sweep(Result):
    case: str
    currency: str
    targets: tuple[str, ...]
    chooses_calls: bool
    """False when every rotation is fixed."""
    points: tuple[Point, ...]
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Member:
    carrier: str
    alone: float
    pooled: float
    """Its own revenue less its own costs in the pooled plan, before any payment."""
    shapley: float
    payment: float
    """What it receives (+) or pays (-) to end with its Shapley value."""
    least_core: float | None
    """Only where some group would leave the Shapley split."""
    least_core_payment: float | None
    empties_given: float
    empties_taken: float


@dataclass(frozen=True, kw_only=True)
class Payment:
    split: str
    """`shapley` or `least_core`."""
    payer: str
    payee: str
    amount: float


@dataclass(frozen=True, kw_only=True)
class SlotUse:
    """A partner's boxes on a service."""

    service: str
    owner: str
    user: str
    laden: float
    empty: float
    peak_slots: float
    slot_miles: float


@dataclass(frozen=True, kw_only=True)
class Group:
    carriers: tuple[str, ...]
    profit: float
    """On its own, without the other carriers."""
    shortfall: float
    """How much more that is than its members' Shapley values. Above 0, it would leave."""


@dataclass(frozen=True, kw_only=True)
class Alliance(Result):
    case: str
    status: Status
    """`optimal` when the plan of every group is proven."""
    currency: str
    shared: str
    alone: float
    pooled: float
    gain: float
    stable: bool
    """Whether no group would do better by leaving the Shapley split."""
    least_core_shortfall: float | None
    """The most that any group falls short under the least-core split. Above 0, no split is stable."""
    carriers: tuple[Member, ...]
    payments: tuple[Payment, ...]
    slots: tuple[SlotUse, ...]
    groups: tuple[Group, ...]
    plan: Plan
