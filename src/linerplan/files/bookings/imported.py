"""What an import of bookings did. Its attributes are the keys of its JSON."""

from dataclasses import dataclass

from linerplan.plan.result import Result, optional


@dataclass(frozen=True, kw_only=True)
class Tally:
    rows: int
    boxes: float
    money: float


@dataclass(frozen=True, kw_only=True)
class LeftOut(Tally):
    reason: str
    file: str
    first_rows: tuple[int, ...]


@dataclass(frozen=True, kw_only=True, repr=False)
class ImportedBookings(Result):
    """What was `read` is what was `used` and what was `left_out`. Their money is the bookings' own."""

    case: str
    """Its path."""
    currency: str
    first_day: str
    last_day: str
    weeks: int
    lanes: int
    """The rows of demand."""
    weekly_boxes: float
    weekly_revenue: float
    read: Tally
    used: Tally
    left_out: tuple[LeftOut, ...]
    priced_by_rates: Tally
    """Of those used, with the money that the rate sheet gives them."""
    unpriced: Tally
    """Of those used. They get the mean rate of their lane, if it has one."""
    ports_added: tuple[str, ...]
    box_types_added: tuple[str, ...]
    headers: dict[str, str]
    """By file, what each header was taken to be."""
    copy: str | None = optional()
    """Where the files that were changed are kept as they were."""
    to_fill: tuple[str, ...] = ()
    """What the case still needs for a plan."""

    def __repr__(self) -> str:
        return f"<ImportedBookings {self.case}: {self.lanes} lanes over {self.weeks} weeks>"
