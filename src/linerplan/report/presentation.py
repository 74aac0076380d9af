"""All that the formats need to know of one kind of result."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

from linerplan.case.schema import Case
from linerplan.plan.result import Result
from linerplan.plan.types import Plan
from linerplan.report.tables import READING_WIDTH, SUMMARY, Block, Digest, Table, summary_table

R = TypeVar("R", bound=Result)
CHANGES = "Changes"


@dataclass(frozen=True)
class View:
    """What the desk shows."""

    digest: Digest
    tables: Sequence[Table]
    extras: Mapping[str, Any] = field(default_factory=dict)
    """Plain data for its maps and forms."""

    def amended(self, *tables: Table, **extras: Any) -> "View":
        """The tables take the places of their namesakes."""
        others = {table.name: table for table in tables}
        return View(self.digest, [others.get(t.name, t) for t in self.tables], extras)


@dataclass(frozen=True, kw_only=True)
class Presentation(Generic[R]):
    tables: Mapping[str, Callable[[R], Table | None]]
    """In order, by the names of their files and sheets. None stands for one that a result lacks."""
    digest: Callable[[R, int], Digest]
    """For a width in letters."""
    page: Callable[[R, Digest], Iterable[Block]] = lambda _, digest: digest.tables
    """It imports its charts only when it is called, since they take long to load."""
    view: Callable[[R, View, Case | None], View] = lambda _, view, __: view
    """It amends the digest and full tables. The case places ports that the result does not."""
    pro_formas: Callable[[R], Sequence[Digest]] = lambda _: ()
    """One for each service, titled with its name."""
    plans: Callable[[R], Sequence[Plan]] = lambda _: ()
    """The weekly plans in it, which know the units and the names of their ports."""
    ports: Callable[[R], Iterable[str]] = lambda _: ()
    """Those that it holds only by id. UN/LOCODEs among them still have a name."""
    changes_label: str = CHANGES
    is_weekly: bool = True
    has_map: bool = False

    def digest_of(self, result: R, width: int = READING_WIDTH) -> Digest:
        """Whatever its kind, a result shows the changes and warnings that it was made with."""
        digest = self.digest(result, width)
        changes = [(self.changes_label, "; ".join(result.changes))] if result.changes else []
        return replace(digest, facts=[*digest.facts, *changes], warnings=result.warnings)

    def tables_of(self, result: R) -> list[Table]:
        """The changes and warnings end the summary, which is added to a result that has none."""
        tables = {name: table for name, make in self.tables.items() if (table := make(result))}
        notes = [["change", text] for text in result.changes]
        notes += [["warning", text] for text in result.warnings]
        if notes:
            summary = tables.get(SUMMARY, summary_table([], "text"))
            tables[SUMMARY] = replace(summary, rows=[*summary.rows, *notes])
        return [replace(table, name=name) for name, table in tables.items()]

    def view_of(self, result: R, case: Case | None = None) -> View:
        return self.view(result, View(self.digest_of(result), self.tables_of(result)), case)


def if_any_rows(make: Callable[[R], Table]) -> Callable[[R], Table | None]:
    return lambda result: table if (table := make(result)).rows else None
