"""The digests and tables of results other than plans."""

from functools import singledispatch

from linerplan.files.atomic import Value
from linerplan.plan.types import Result
from linerplan.report.tables import Column, Digest, Table
from linerplan.service.rotation import rotation_text
from linerplan.studies.results import Findings, Point, Ranked, Ranking, Reach, Sweep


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


_RANKED = [
    Column("rank", "amount"), Column("profit", "money"), Column("behind", "money"), Column("revenue", "money"),
    Column("cost", "money"), Column("calls", "amount"), Column("vessel"), Column("ships", "amount"),
    Column("rotation"), Column("slots"),
]  # fmt: skip


def _ranked_rows(rotations: tuple[Ranked, ...]) -> list[list[Value]]:
    return [
        [
            r.rank, r.profit, rotations[0].profit - r.profit, r.revenue, r.cost, r.calls, r.vessel, r.ships,
            rotation_text(r.rotation), r.slots,
        ]
        for r in rotations
    ]  # fmt: skip


@study_tables.register
def _(ranking: Ranking) -> list[Table]:
    title = f"Rotations by profit, in {ranking.currency} a week"
    return [Table("rotations", title, _RANKED, _ranked_rows(ranking.rotations))]


@study_digest.register
def _(ranking: Ranking) -> Digest:
    proven = ranking.status == "optimal"
    facts = [("Best", rotation_text(best.rotation)) for best in ranking.rotations[:1]]
    facts.append(
        (
            "Status",
            "no other rotation beats these" if proven else "not proven: others may be better",
        )
    )
    if ranking.infeasible:
        facts.append(
            ("Left out", f"{ranking.infeasible:,} of the rotations tried have no feasible plan")
        )
    headline = f"{len(ranking.rotations):,} rotations"
    headline += "".join(
        f", the best earning {r.profit:,.0f} {ranking.currency} a week"
        for r in ranking.rotations[:1]
    )
    shown = [column.name for column in _RANKED if column.name not in ("slots", "revenue")]
    return Digest(ranking.case, headline, facts, [study_tables(ranking)[0].keep(*shown)])


def setting_of(point: Point) -> list[Value]:
    return [str(value) if isinstance(value, bool) else value for value in point.values.values()]


def setting_text(point: Point) -> str:
    return ", ".join(Column("", "exact").show(value) or "blank" for value in setting_of(point))


@study_tables.register
def _(sweep: Sweep) -> list[Table]:
    targets = [Column(target, "exact", target) for target in sweep.targets]
    columns = [
        *targets, Column("status"), *(Column(name, "money") for name in ("profit", "bound", "revenue", "cost")),
        Column("calls", "amount"), Column("vessel"), Column("ships", "amount"), Column("changed"),
        Column("rotation"), Column("reason"),
    ]  # fmt: skip
    rows: list[list[Value]] = []
    for p in sweep.points:
        services = p.plan.services if p.plan else ()
        rows.append([
            *setting_of(p), p.status, p.profit, p.bound, p.revenue, p.cost, p.calls,
            services[0].vessel if len(services) == 1 else None, sum(s.ships or 0 for s in services) or None,
            "yes" if p.changed else None, p.decision, p.reason and " ".join(p.reason.split()),
        ])  # fmt: skip
    tables = [
        Table("sweep", f"The best plan at each value, in {sweep.currency} a week", columns, rows)
    ]
    if ranked := [
        [*setting_of(p), *row] for p in sweep.points for row in _ranked_rows(p.rotations or ())
    ]:
        tables.append(
            Table("rotations", "Every rotation at each value", [*targets, *_RANKED], ranked)
        )
    return tables


@study_digest.register
def _(sweep: Sweep) -> Digest:
    changes = [point for point in sweep.points if point.changed]
    headline = (
        f"The best rotation changes {'once' if len(changes) == 1 else f'{len(changes)} times'}"
    )
    headline += f" over {len(sweep.points)} values"
    if not changes:
        headline = "One rotation is best at every value that has a plan"
    facts = [("Varied", ", ".join(sweep.targets))]
    facts += [(f"At {setting_text(point)}", point.decision or "") for point in changes[:6]]
    table = study_tables(sweep)[0]
    table = table.keep(
        *(column.name for column in table.columns if column.name not in ("bound", "revenue"))
    )
    return Digest(sweep.case, headline, facts, [table], sweep.warnings)
