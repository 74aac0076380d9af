"""The tables of a plan for scenarios, with their units and their items in plain words."""

from dataclasses import replace

from linerplan.report.columns import WEEKLY, in_words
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


def with_words(table: Table) -> Table:
    def worded(column: Column) -> Column:
        if column.name == "item":
            return replace(column, words=lambda item: _ITEMS.get(item) or in_words(item))
        if column.name == "value":
            return replace(column, holds="text with ports")
        return replace(column, unit=WEEKLY) if column.kind == "money" else column

    return replace(table, columns=list(map(worded, table.columns)))
