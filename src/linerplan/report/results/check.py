"""What a check of a case found, and what it understood."""

from linerplan.report.columns import coded, counted
from linerplan.report.presentation import Presentation
from linerplan.report.tables import Column, Digest, Table
from linerplan.studies.results import Findings


def _problems(findings: Findings) -> Table:
    columns = [coded("level"), Column("file"), Column("row", "amount")]
    columns += map(Column, ("column", "problem", "remedy"))
    rows = [
        ("error" if p.is_error else "warning", p.file, p.row, p.column, p.message, p.remedy)
        for p in findings.problems
    ]
    return Table(
        "problems", "Problems", columns, rows, overview_rows=20, problems=findings.problems
    )


def _digest(findings: Findings, _width: int) -> Digest:
    errors = sum(problem.is_error for problem in findings.problems)
    counts = ((errors, "error"), (len(findings.problems) - errors, "warning"))
    headline = ", ".join(counted(n, word) for n, word in counts if n) or "no problems"
    facts = [
        (label, fact) for label, _, fact in (line.partition(": ") for line in findings.understood)
    ]
    return Digest("Check", headline, facts, [_problems(findings)])


FINDINGS = Presentation[Findings](tables={"problems": _problems}, digest=_digest)
