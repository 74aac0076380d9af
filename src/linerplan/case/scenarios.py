"""The scenarios table: what a scenario may change, and how it changes the case."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

from linerplan.case.columns import fold
from linerplan.case.schema import PER_BOX, Case, Change
from linerplan.case.targets import Editor, parse_target
from linerplan.errors import InputError, Problem

VARIABLE = {
    "demand": ("volume", "rate", "penalty"),
    "ports": (*PER_BOX, "call_cost", "call_cost_per_slot"),
    "port_boxes": PER_BOX,
    "vessels": ("capacity", "daily_cost", "reefer_plugs", "deadweight"),
    "links": ("cost", "empty_cost", "capacity"),
    "settings": (
        "fuel_price",
        "carbon_price",
        "rate_per_mile",
        "laden_cost_per_mile",
        "empty_cost_per_mile",
    ),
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
    """The case as a scenario has it."""
    editor = Editor(case)
    editor.set("empty_balance", case.empty_balance)  # Filling in empties must not switch it.
    for row in rows:
        try:
            if row.target and row.value is None:
                editor.scale(row.target, row.factor)
            elif row.target:
                editor.set(row.target, row.value)
        except InputError as error:
            raise InputError(*_at(case, row, error.problems)) from None
    return replace(editor.changed(), scenarios=())


def _at(case: Case, row: Change, problems: Iterable[Problem]) -> list[Problem]:
    return [case.problem("scenarios", row, "target", p.message, p.remedy) for p in problems]


def scenario_problems(case: Case) -> Iterator[Problem]:
    yield from _probability_problems(case)
    for rows in grouped(case):
        faults = [_at(case, row, _row_faults(case, row)) for row in rows]
        yield from chain(*faults)
        try:
            under(case, [row for row, fault in zip(rows, faults, strict=True) if not fault])
        except InputError as error:
            yield from error.problems


def _probability_problems(case: Case) -> Iterator[Problem]:
    def problem(row: Change | None, fault: str, remedy: str, *, is_error: bool = True) -> Problem:
        return case.problem("scenarios", row, "probability", fault, remedy, is_error=is_error)

    total = 0.0
    for rows in grouped(case):
        total += (chance := probability_of(rows)) or 0
        if chance is None:
            yield problem(rows[0], f"{rows[0].scenario} has no probability", "Give it on one row.")
        for row in rows:
            if row.probability not in (None, chance):
                yield problem(row, f"{row.scenario} has two probabilities", "Keep one.")
    if case.scenarios and not math.isclose(total, 1, abs_tol=1e-6):
        close = abs(total - 1) <= _ROUNDING
        remedy = "They were scaled to make 1." if close else "Make them add up to 1."
        yield problem(None, f"the probabilities add up to {total:g}", remedy, is_error=not close)


def _row_faults(case: Case, row: Change) -> tuple[Problem, ...]:
    figures = (row.value is not None) + (row.factor is not None)
    if not row.target:
        return (Problem("there is a figure but no target", "Name one, or clear the figure."),) * (
            figures > 0
        )
    wrong = (Problem("a target takes exactly one of value and factor", "Fill in just one."),) * (
        figures != 1
    )
    return _cannot_vary(case, row.target) or wrong


def _cannot_vary(case: Case, text: str) -> tuple[Problem, ...]:
    try:
        target = parse_target(text)
    except InputError as error:
        return error.problems
    if target.column.name not in VARIABLE.get(target.table, ()):
        fault = f"{text} cannot differ by scenario, because the rotation is fixed beforehand"
        return (Problem(fault, "Compare its values with sweep instead."),)
    if (target.table, target.column.name) == ("ports", "empties") and len(case.carriers) > 1:
        return (Problem("it is not clear whose empties these are", "Change them in port_boxes."),)
    return ()
