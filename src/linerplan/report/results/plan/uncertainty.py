"""What a plan for scenarios adds to a report."""

from collections.abc import Iterator

from linerplan.errors import listing
from linerplan.files.output.atomic import Value
from linerplan.plan.types import Plan
from linerplan.report.columns import WEEKLY, fields_of, in_words, weekly_money, yes_or_no
from linerplan.report.tables import Column, Table

_MONEY = {
    "objective": "Objective",
    "objective_bound": "Upper bound on the objective",
    "tail_mean": "Mean profit in the worst tail",
    "deviation": "Standard deviation of profit",
    "worst": "Worst profit",
    "best": "Best profit",
    "average_plan_profit": "Expected profit of the plan for the average",
    "gain_over_average": "Gain over the plan for the average",
    "perfect_information": "Expected profit with perfect foresight",
    "value_of_perfect_information": "Value of perfect foresight",
    "check_mean": "Mean profit on fresh draws",
    "check_low": "Low end of its 95% interval",
    "check_high": "High end of its 95% interval",
}
_ITEMS = {
    **{item: f"{words} ({WEEKLY})" for item, words in _MONEY.items()},
    "risk": "Weight on the worst tail (0 to 1)",
    "tail": "Probability of the worst tail (0 to 1)",
    "average_plan": "Plan for the average",
    "perfect_information_proven": "That value is proven",
    "check_draws": "Fresh draws",
    "check_infeasible": "Fresh draws with no feasible plan",
}


def uncertainty_facts(plan: Plan) -> Iterator[tuple[str, str]]:
    if not (facts := plan.uncertainty) or not plan.scenarios:
        return
    span = f"{facts.worst:,.0f} to {facts.best:,.0f} over {len(plan.scenarios):,} scenarios"
    yield "Spread", f"{span}, deviation {facts.deviation:,.0f}"
    blend = (
        f"; with risk {facts.risk:g}, the objective is {facts.objective:,.0f}" if facts.risk else ""
    )
    yield "Worst tail", f"the worst {100 * facts.tail:g}% average {facts.tail_mean:,.0f}{blend}"
    yield from _when_full(plan)
    if facts.gain_over_average is not None:
        what = " in the objective" if facts.risk else ""
        yield "Hedging", f"gains {facts.gain_over_average:,.0f}{what} over planning for the average"
    elif facts.average_plan:
        yield "Hedging", "is needed: the plan for the average cannot serve every scenario"
    if (value := facts.value_of_perfect_information) is not None:
        least = "" if facts.perfect_information_proven else "at least "
        yield "Foresight", f"perfect information would add {least}{value:,.0f}"
    if check := facts.check:
        failed = (
            f"; {check.infeasible:,} have no feasible plan and are left out"
            if check.infeasible
            else ""
        )
        if check.mean is None:
            yield "Fresh draws", f"too few were judged for an interval ({check.draws}){failed}"
        else:
            mean = f"{check.mean:,.0f} (95% interval {check.low:,.0f} to {check.high:,.0f})"
            yield "Fresh draws", f"{check.draws:,} of them average {mean}{failed}"


def _when_full(plan: Plan) -> Iterator[tuple[str, str]]:
    legs = [leg for service in plan.services for leg in service.legs]
    if names := listing(dict.fromkeys(name for leg in legs for name in leg.full_in or ())):
        yield "Full", f"some leg has no room in {names}"
    elif chance := max((leg.full_chance or 0 for leg in legs), default=0):
        yield "Full", f"the fullest leg has no room in {chance:.0%} of the draws"


def uncertainty(plan: Plan) -> Table | None:
    if not plan.uncertainty or not plan.scenarios:
        return None
    figures = {name: value for name, value in vars(plan.uncertainty).items() if name != "check"}
    if plan.uncertainty.check:
        figures |= {f"check_{name}": value for name, value in vars(plan.uncertainty.check).items()}
    summary: list[list[Value]] = [
        [name, yes_or_no(value) if isinstance(value, bool) else value]
        for name, value in figures.items()
        if value is not None
    ]
    item = Column("item", words=lambda name: _ITEMS.get(name) or in_words(name))
    value = Column("value", "amount", holds="text with ports")
    return Table("uncertainty", "Uncertainty", [item, value], summary)


def scenarios(plan: Plan) -> Table | None:
    if not plan.uncertainty or not plan.scenarios:
        return None
    columns = [
        Column("scenario"),
        Column("probability", "share"),
        weekly_money("profit"),
        weekly_money("best_profit", "With foresight"),
    ]
    rows = fields_of(sorted(plan.scenarios, key=lambda s: s.profit), columns)
    return Table("scenarios", "Scenarios, worst first", columns, rows, terminal_rows=12)
