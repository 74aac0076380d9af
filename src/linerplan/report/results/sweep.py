"""The best plan at each value of a sweep."""

from dataclasses import replace

from linerplan.case.targets import parse_target
from linerplan.files.output.atomic import Value
from linerplan.report.columns import MEAN_SPEED, ROTATION, coded, counted, in_words, weekly_money
from linerplan.report.presentation import Presentation, if_any_rows
from linerplan.report.results.plan.transit import count_at_limit
from linerplan.report.results.rank import RANKED, in_common, ranked_rows
from linerplan.report.sweep_values import setting_of, setting_text
from linerplan.report.tables import ALL_ROWS, Block, Column, Digest, Table
from linerplan.studies.results import Sweep

_MOST_ROTATIONS = 6  # More would push a sweep's table off the screen.


def _varied(sweep: Sweep, text: str) -> Column:
    """A factor such as `x2` has no unit."""
    target = parse_target(text)
    title = in_words(target.column.name) + f" in {target.table}" * (target.table != "settings")
    title += f" [{target.selector}]" if target.selector else ""
    has_texts = any(isinstance(p.values[text], str) and p.values[text] for p in sweep.points)
    unit = "" if has_texts else target.column.full_unit.replace("money", "{currency}")
    return Column(text, "exact", text, title, unit)


def _best_plans(sweep: Sweep) -> Table:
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
    return Table(
        "sweep", title, columns, rows, spare=spare, overview_rows=20, page_rows=ALL_ROWS, is_wide=True
    )  # fmt: skip


def _rotations(sweep: Sweep) -> Table:
    columns = [*(_varied(sweep, target) for target in sweep.targets), *RANKED]
    rows = [[*setting_of(p), *row] for p in sweep.points for row in ranked_rows(p.rotations or ())]
    return Table("rotations", "Every rotation at each value", columns, rows, is_wide=True)


def _headline(sweep: Sweep) -> str:
    planned = [point for point in sweep.points if point.plan]
    values = counted(len(sweep.points), "value")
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


def _digest(sweep: Sweep, _width: int) -> Digest:
    facts, hidden = [("Varied", ", ".join(sweep.targets))], {"bound", "revenue"}
    if sweep.chooses_calls:
        changes = [point for point in sweep.points if point.changed]
        facts += [(f"At {setting_text(point)}", point.decision or "") for point in changes[:6]]
    if decision := in_common(point.decision for point in sweep.points if point.decision):
        count = max((len(p.plan.services) for p in sweep.points if p.plan), default=0)
        calls = decision if count <= _MOST_ROTATIONS else f"the same {count} services throughout"
        facts.append(("Rotation" if sweep.chooses_calls else "Fixed calls", calls))
        hidden |= {"calls", "rotation"}
    if vessel := in_common(s.vessel for p in sweep.points if p.plan for s in p.plan.services):
        facts.append(("Vessel", vessel))
        hidden.add("vessel")
    table = _best_plans(sweep)
    shown = [column.name for column in table.columns if column.name not in hidden]
    shown.insert(shown.index("changed"), shown.pop(shown.index("lanes_at_limit")))  # By the speed.
    table = table.keep(*shown)
    if any(column.name == "lanes_at_limit" for column in table.columns):
        note = (
            "Knots: over the whole voyage. At limit: lanes within an hour of their transit limit."
        )
        table = replace(table, note=note)
    return Digest(sweep.case, _headline(sweep), facts, [table])


def _page(sweep: Sweep, digest: Digest) -> list[Block]:
    from linerplan.report.charts.plots import sweep_figures

    return [*digest.tables, *sweep_figures(sweep), _rotations(sweep).keep()]


SWEEP = Presentation[Sweep](
    tables={"sweep": _best_plans, "rotations": if_any_rows(_rotations)},
    digest=_digest,
    page=_page,
    plans=lambda sweep: [point.plan for point in sweep.points if point.plan],
)
