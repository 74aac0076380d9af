"""What a plan for scenarios adds to a report."""

from collections.abc import Iterator

from linerplan.files.atomic import Value
from linerplan.plan.types import Plan
from linerplan.report.tables import Column, Table


def uncertainty_facts(plan: Plan) -> Iterator[tuple[str, str]]:
    if not (facts := plan.uncertainty) or not plan.scenarios:
        return
    yield (
        "Spread",
        f"{facts.worst:,.0f} to {facts.best:,.0f} "
        f"over {len(plan.scenarios):,} scenarios, deviation {facts.deviation:,.0f}",
    )
    blend = (
        f"; with risk {facts.risk:g}, the objective is {facts.objective:,.0f}" if facts.risk else ""
    )
    yield "Worst tail", f"the worst {100 * facts.tail:g}% average {facts.tail_mean:,.0f}{blend}"
    if facts.gain_over_average is not None:
        what = " in the objective" if facts.risk else ""
        yield "Hedging", f"gains {facts.gain_over_average:,.0f}{what} over planning for the average"
    elif facts.average_plan:
        yield "Hedging", "is needed: the plan for the average cannot serve every scenario"
    if facts.value_of_perfect_information is not None:
        least = "" if facts.perfect_information_proven else "at least "
        yield (
            "Foresight",
            f"perfect information would add {least}{facts.value_of_perfect_information:,.0f}",
        )
    if check := facts.check:
        failed = (
            f"; {check.infeasible:,} have no feasible plan and are left out"
            if check.infeasible
            else ""
        )
        if check.mean is None:
            yield "Fresh draws", f"too few were judged for an interval ({check.draws}){failed}"
        else:
            interval = f"95% interval {check.low:,.0f} to {check.high:,.0f}"
            yield (
                "Fresh draws",
                f"{check.draws:,} of them average {check.mean:,.0f} ({interval}){failed}",
            )


def uncertainty_tables(plan: Plan) -> list[Table]:
    if not plan.uncertainty or not plan.scenarios:
        return []
    figures = {name: value for name, value in vars(plan.uncertainty).items() if name != "check"}
    if plan.uncertainty.check:
        figures |= {f"check_{name}": value for name, value in vars(plan.uncertainty.check).items()}
    summary: list[list[Value]] = [
        [name, ("no", "yes")[value] if isinstance(value, bool) else value]
        for name, value in figures.items()
        if value is not None
    ]
    columns = [
        Column("scenario"),
        Column("probability", "share"),
        Column("profit", "money"),
        Column("best_profit", "money", "With foresight"),
    ]
    rows: list[list[Value]] = [
        [s.scenario, s.probability, s.profit, s.best_profit]
        for s in sorted(plan.scenarios, key=lambda s: s.profit)
    ]
    return [
        Table("uncertainty", "Uncertainty", [Column("item"), Column("value", "amount")], summary),
        Table("scenarios", "Scenarios, worst first", columns, rows),
    ]
