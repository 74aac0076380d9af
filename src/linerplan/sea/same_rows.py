"""A key for what is cached about a table of distances, which may have a million rows."""

from dataclasses import dataclass

from linerplan.case.schema import Distance


@dataclass(frozen=True, eq=False)
class SameRows:
    """Compared by identity, not row by row."""

    rows: tuple[Distance, ...]

    def __hash__(self) -> int:
        return id(self.rows)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SameRows) and other.rows is self.rows
