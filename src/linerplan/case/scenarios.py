"""The scenarios table: what a scenario may change, and how it changes the case."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from linerplan.case.columns import fold
from linerplan.case.schema import PER_BOX, Case, Change
from linerplan.case.targets import parse_target, scale_value, set_value
from linerplan.errors import InputError, Problem

VARIABLE = {
    "demand": ("volume", "rate", "penalty"),
    "ports": (*PER_BOX, "call_cost", "call_cost_per_slot"),
    "port_boxes": PER_BOX,
    "vessels": ("capacity", "daily_cost"),
    "settings": ("fuel_price", "rate_per_mile", "laden_cost_per_mile", "empty_cost_per_mile"),
}
"""The columns that can change while every ship keeps to its rotation and timetable."""
_ROUNDING = 0.011  # Thirds written as 0.33 are meant to make 1.


def grouped(case: Case) -> list[list[Change]]:
    rows: dict[str, list[Change]] = {}
    for row in case.scenarios:
        rows.setdefault(fold(row.scenario), []).append(row)
    return list(rows.values())


def probability_of(rows: Sequence[Change]) -> float | None:
    return next((row.probability for row in rows if row.probability is not None), None)


def under(case: Case, rows: Sequence[Change]) -> Case:
    """The case as a scenario has it. Filling in empties must not switch the kind of balance."""
    case = replace(
        case, scenarios=(), settings=replace(case.settings, empty_balance=case.empty_balance)
    )
    for row in rows:
        if row.target:
            case = (
                scale_value(case, row.target, row.factor)
                if row.value is None
                else set_value(case, row.target, row.value)
            )
    return case


def scenario_problems(case: Case) -> Iterator[Problem]:
    checked: dict[tuple[str | None, bool], tuple[Problem, ...]] = {}
    for rows in grouped(case):
        if probability_of(rows) is None:
            yield case.problem(
                "scenarios",
                rows[0],
                "probability",
                f"{rows[0].scenario} has no probability",
                "Give it on one row.",
            )
        for i, row in enumerate(rows):
            if row.probability not in (None, probability_of(rows)):
                yield case.problem(
                    "scenarios",
                    row,
                    "probability",
                    f"{row.scenario} has two probabilities",
                    "Keep one.",
                )
            if (row.value is not None) + (row.factor is not None) != bool(row.target):
                fault = (
                    "a target takes exactly one of value and factor"
                    if row.target
                    else "there is a figure but no target"
                )
                yield case.problem("scenarios", row, "target", fault, "Fill in or clear the cell.")
            elif row.target:
                # Tables of many scenarios repeat their targets, and a sound factor stays sound.
                key = row.target, row.value is None
                if checked.get(key) != () or not row.factor:
                    checked[key] = _target_faults(case, rows[: i + 1])
                yield from (
                    case.problem("scenarios", row, "target", p.message, p.remedy)
                    for p in checked[key]
                )
    total = sum(probability_of(rows) or 0 for rows in grouped(case))
    if case.scenarios and not math.isclose(total, 1, abs_tol=1e-6):
        close = abs(total - 1) <= _ROUNDING
        remedy = "They were scaled to make 1." if close else "Make them add up to 1."
        yield case.problem(
            "scenarios",
            None,
            "probability",
            f"the probabilities add up to {total:g}",
            remedy,
            is_error=not close,
        )


def _target_faults(case: Case, rows: Sequence[Change]) -> tuple[Problem, ...]:
    """Faults of the last row. The earlier ones count only if they fill what it scales."""
    try:
        target = parse_target(rows[-1].target or "")
        if target.column.name not in VARIABLE.get(target.table, ()):
            fault = (
                f"{target.text} cannot differ by scenario, because the rotation is fixed beforehand"
            )
            return (Problem(fault, "Compare its values with sweep instead."),)
        if target.column.name == "empties" and target.table == "ports" and len(case.carriers) > 1:
            return (
                Problem("it is not clear whose empties these are", "Change them in port_boxes."),
            )
        fills = [
            row for row in rows[:-1] if row.target == rows[-1].target and row.value is not None
        ]
        under(case, [*fills, rows[-1]])
    except InputError as error:
        return error.problems
    return ()
