"""The digests and tables of results other than plans."""

from collections.abc import Iterable
from dataclasses import replace
from functools import singledispatch

from linerplan.case.targets import parse_target
from linerplan.files.bookings.imported import ImportedBookings
from linerplan.files.output.atomic import Value
from linerplan.files.schedules.imported import ImportedSchedules
from linerplan.plan.result import Result
from linerplan.report.columns import (
    MEAN_SPEED,
    NAUTICAL_MILES,
    ROTATION,
    coded,
    in_words,
    matrix_columns,
    weekly_money,
)
from linerplan.report.results.imports import bookings_digest, schedules_digest
from linerplan.report.results.plan.transit import count_at_limit
from linerplan.report.tables import Column, Digest, Table
from linerplan.service.rotation import rotation_text
from linerplan.studies.results import Findings, Point, Ranked, Ranking, Reach, Sweep

_LONGEST_MEANING = 16  # Letters. A longer one would crowd a chart's axis.
_MOST_ROTATIONS = 6  # More would push a sweep's table off the screen.


@singledispatch
def study_digest(result: Result) -> Digest:
    raise TypeError(f"{type(result).__name__} is not a result of linerplan")


@singledispatch
def study_tables(result: Result) -> list[Table]:
    return list(study_digest(result).tables)


@study_digest.register
def _(reach: Reach) -> Digest:
    columns = matrix_columns(reach.ports, "amount", NAUTICAL_MILES)
    rows: list[list[Value]] = [
        [p, *row] for p, row in zip(reach.ports, reach.distances, strict=True)
    ]
    table = Table(
        "reach", "Miles from each port (row) to each (column)", columns, rows, is_matrix=True
    )
    return Digest("Reachable distances", f"{len(reach.ports)} ports", tables=[table])


study_digest.register(ImportedSchedules, schedules_digest)
study_digest.register(ImportedBookings, bookings_digest)


def findings_headline(findings: Findings) -> str:
    errors = sum(problem.is_error for problem in findings.problems)
    counts = ((errors, "error"), (len(findings.problems) - errors, "warning"))
    return ", ".join(f"{n:,} {word}{'s' * (n > 1)}" for n, word in counts if n) or "no problems"


@study_digest.register
def _(findings: Findings) -> Digest:
    columns = [
        coded("level"),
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
    Column("rank", "amount"), weekly_money("profit"), weekly_money("behind", title="Behind the best"),
    weekly_money("revenue"), weekly_money("cost"), Column("calls", "amount"), Column("vessel"),
    Column("ships", "amount"), ROTATION, Column("slots", title="In slot form"),
]  # fmt: skip


def _only(texts: Iterable[str | None]) -> str | None:
    """What every row has in common is said once, above the table, to keep it narrow."""
    distinct = set(texts)
    return distinct.pop() if len(distinct) == 1 else None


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
    return [
        Table("rotations", title, _RANKED, _ranked_rows(ranking.rotations), spare=("cost", "calls"))
    ]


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
    hidden = {"slots", "revenue"}
    if vessel := _only(r.vessel for r in ranking.rotations):
        facts.append(("Vessel", vessel))
        hidden.add("vessel")
    shown = [column.name for column in _RANKED if column.name not in hidden]
    table = study_tables(ranking)[0].keep(*shown)
    figures = [(weekly_money("best_profit"), best.profit) for best in ranking.rotations[:1]]
    return Digest(ranking.case, headline, facts, [table], figures=figures)


def setting_of(point: Point) -> list[Value]:
    def labelled(target: str, value: str | float | bool | None) -> Value:
        if value in (None, ""):
            meaning = parse_target(target).column.if_blank
            return f"blank ({meaning})" if len(meaning) <= _LONGEST_MEANING else "blank"
        return str(value) if isinstance(value, bool) else value

    return [labelled(target, value) for target, value in point.values.items()]


def setting_texts(point: Point) -> list[str]:
    return [Column("", "exact").show(value) for value in setting_of(point)]


def setting_text(point: Point) -> str:
    return ", ".join(setting_texts(point))


def _varied(sweep: Sweep, text: str) -> Column:
    """A factor such as `x2` has no unit."""
    target = parse_target(text)
    title = in_words(target.column.name) + f" in {target.table}" * (target.table != "settings")
    title += f" [{target.selector}]" if target.selector else ""
    has_texts = any(isinstance(p.values[text], str) and p.values[text] for p in sweep.points)
    unit = "" if has_texts else target.column.full_unit.replace("money", "{currency}")
    return Column(text, "exact", text, title, unit)


@study_tables.register
def _(sweep: Sweep) -> list[Table]:
    targets = [_varied(sweep, target) for target in sweep.targets]
    columns = [
        *targets, coded("status"), *map(weekly_money, ("profit", "bound", "revenue", "cost")),
        Column("calls", "amount"), Column("vessel"), Column("ships", "amount"), MEAN_SPEED,
        coded("changed", title="Rotation changed"), ROTATION, Column("reason"),
        Column("lanes_at_limit", "amount", "At limit", "Lanes at their limit"),
        coded("cut_short", title="Cut short by the time limit"),
    ]  # fmt: skip
    rows: list[list[Value]] = []
    for p in sweep.points:
        services = p.plan.services if p.plan else ()
        rows.append([
            *setting_of(p), p.status, p.profit, p.bound, p.revenue, p.cost, p.calls,
            services[0].vessel if len(services) == 1 else None, sum(s.ships or 0 for s in services) or None,
            p.speed, "yes" if p.changed else None, p.decision, p.reason and " ".join(p.reason.split()),
            count_at_limit(p.plan) if p.plan else None, "yes" if p.cut_short else None,
        ])  # fmt: skip
    title = f"The best plan at each value, in {sweep.currency} a week"
    spare = ("cost", "lanes_at_limit", "calls", "vessel", "ships", "speed", "changed")
    tables = [Table("sweep", title, columns, rows, spare=spare)]
    if ranked := [
        [*setting_of(p), *row] for p in sweep.points for row in _ranked_rows(p.rotations or ())
    ]:
        tables.append(
            Table("rotations", "Every rotation at each value", [*targets, *_RANKED], ranked)
        )
    return tables


def _sweep_headline(sweep: Sweep) -> str:
    planned = [point for point in sweep.points if point.plan]
    values = f"{len(sweep.points):,} value{'s' * (len(sweep.points) > 1)}"
    if not sweep.chooses_calls:
        profits = sorted(round(point.profit or 0) for point in planned)
        low, high = profits[0], profits[-1]
        span = f"is {low:,}" if low == high else f"runs from {low:,} to {high:,}"
        some = f"{len(planned):,} of " * (len(planned) < len(sweep.points))
        return f"Profit {span} {sweep.currency} a week over {some}{values}"
    if changes := sum(point.changed for point in planned):
        times = "once" if changes == 1 else f"{changes} times"
        return f"The best rotation changes {times} over {values}"
    if len({point.decision for point in planned}) > 1:
        return f"The best rotation differs among the {values}"
    proven = all(point.status == "optimal" for point in planned)
    return (
        f"One rotation is {'best' if proven else 'the best found'} at every value that has a plan"
    )


@study_digest.register
def _(sweep: Sweep) -> Digest:
    facts, hidden = [("Varied", ", ".join(sweep.targets))], {"bound", "revenue"}
    if sweep.chooses_calls:
        changes = [point for point in sweep.points if point.changed]
        facts += [(f"At {setting_text(point)}", point.decision or "") for point in changes[:6]]
    if decision := _only(point.decision for point in sweep.points if point.decision):
        count = max((len(p.plan.services) for p in sweep.points if p.plan), default=0)
        calls = decision if count <= _MOST_ROTATIONS else f"the same {count} services throughout"
        facts.append(("Rotation" if sweep.chooses_calls else "Fixed calls", calls))
        hidden |= {"calls", "rotation"}
    if vessel := _only(s.vessel for p in sweep.points if p.plan for s in p.plan.services):
        facts.append(("Vessel", vessel))
        hidden.add("vessel")
    table = study_tables(sweep)[0]
    shown = [column.name for column in table.columns if column.name not in hidden]
    shown.insert(shown.index("changed"), shown.pop(shown.index("lanes_at_limit")))  # By the speed.
    table = table.keep(*shown)
    if any(column.name == "lanes_at_limit" for column in table.columns):
        note = (
            "Knots: over the whole voyage. At limit: lanes within an hour of their transit limit."
        )
        table = replace(table, note=note)
    return Digest(sweep.case, _sweep_headline(sweep), facts, [table])
