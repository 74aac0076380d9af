"""The digests and tables of results other than plans."""

from functools import singledispatch

from linerplan.files.atomic import Value
from linerplan.plan.types import Result
from linerplan.report.tables import Column, Digest, Table
from linerplan.studies.results import Findings, Reach


@singledispatch
def study_digest(result: Result) -> Digest:
    raise TypeError(f"{type(result).__name__} is not a result of linerplan")


@singledispatch
def study_tables(result: Result) -> list[Table]:
    return list(study_digest(result).tables)


@study_digest.register
def _(reach: Reach) -> Digest:
    columns = [Column("from/to", label="From/to"), *(Column(p, "amount", p) for p in reach.ports)]
    rows: list[list[Value]] = [
        [p, *row] for p, row in zip(reach.ports, reach.distances, strict=True)
    ]
    table = Table("reach", "Miles from each port (row) to each (column)", columns, rows)
    return Digest("Reachable distances", f"{len(reach.ports)} ports", tables=[table])


def findings_headline(findings: Findings) -> str:
    errors = sum(problem.is_error for problem in findings.problems)
    counts = ((errors, "error"), (len(findings.problems) - errors, "warning"))
    return ", ".join(f"{n:,} {word}{'s' * (n > 1)}" for n, word in counts if n) or "no problems"


@study_digest.register
def _(findings: Findings) -> Digest:
    columns = [
        Column("level"),
        Column("file"),
        Column("row", "amount"),
        Column("column"),
        Column("problem"),
        Column("remedy"),
    ]
    rows: list[list[Value]] = [
        ["error" if p.is_error else "warning", p.file, p.row, p.column, p.message, p.remedy]
        for p in findings.problems
    ]
    facts = [
        (label, fact) for label, _, fact in (line.partition(": ") for line in findings.understood)
    ]
    return Digest(
        "Check", findings_headline(findings), facts, [Table("problems", "Problems", columns, rows)]
    )
