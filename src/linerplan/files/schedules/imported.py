"""What an import of schedules did. Its attributes are the keys of its JSON."""

from dataclasses import dataclass

from linerplan.plan.result import Result, optional


@dataclass(frozen=True, kw_only=True)
class ImportedService:
    service: str
    rotation: tuple[str, ...]
    """Empty for one that is no weekly loop, and is only in voyages."""
    ships: int | None
    voyages: int


@dataclass(frozen=True, kw_only=True, repr=False)
class ImportedSchedules(Result):
    """`warnings` has what was guessed and what was skipped."""

    case: str
    """Its path."""
    services: tuple[ImportedService, ...]
    ports: int
    dated_calls: int
    first_date: str | None
    last_date: str | None
    updates: tuple[str, ...] | None = optional()
    """What changed in a case that existed."""
    copy: str | None = optional()
    """Where the files that were changed are kept as they were."""
    to_fill: tuple[str, ...] = ()
    """What the case still needs for a plan."""

    def __repr__(self) -> str:
        return f"<ImportedSchedules {self.case}: {len(self.services)} services>"
