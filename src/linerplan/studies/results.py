"""What the commands other than solve return."""

from dataclasses import dataclass

from linerplan.errors import Problem
from linerplan.plan.types import Result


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
