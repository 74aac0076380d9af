"""A changed case remembers its changes, and keeps its doubts up to date."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace

from linerplan.case.checks.rules import find_problems
from linerplan.case.columns import Assumed, as_text
from linerplan.case.scenarios import scenario_problems
from linerplan.case.schema import Case
from linerplan.case.targets import Value, ambiguities, apply_changes, parse_target, rows_of, select
from linerplan.errors import InputError, Problem

Changes = Mapping[str, Value]
Check = Callable[[Case], Iterable[Problem]]
"""Doubts that a change may raise or settle, but which need a higher layer, such as the map."""
_RECORD = re.compile(r"(?:set|scale) ([^\[=]+(?:\[.*?\])?)=", re.DOTALL)


def record_of(verb: str, target: str, value: Value) -> str:
    """A change as the outputs record it, such as `set closed_canals=suez`."""
    return f"{verb} {target.strip()}={'' if value is None else as_text(value)}"


def target_of(record: str) -> str:
    match = _RECORD.match(record)
    return match[1] if match else record


def with_doubts(case: Case, problems: Iterable[Problem]) -> Case:
    doubts = tuple(dict.fromkeys((*case.doubts, *map(str, problems))))
    return case if doubts == case.doubts else replace(case, doubts=doubts)


def with_changes(
    case: Case, values: Changes, factors: Changes, *checks: Check
) -> tuple[Case, list[Problem]]:
    """The case with targets set and then scaled, and the doubts that this raises."""
    changed = apply_changes(case, values.items(), factors.items())
    if changed is case:
        return case, []
    if faults := [problem for problem in scenario_problems(changed) if problem.is_error]:
        raise InputError(*faults)
    records = (
        *(record_of("set", *item) for item in values.items()),
        *(record_of("scale", *item) for item in factors.items()),
    )
    changed, raised = rechecked(case, replace(changed, changes=(*case.changes, *records)), *checks)
    raised += ambiguities(case, (*values, *factors))
    if changed.empty_balance != case.empty_balance and not changed.settings.empty_balance:
        fault = (
            f"the changes switch empty_balance from {case.empty_balance} to {changed.empty_balance}"
        )
        raised.append(Problem(fault, "Set empty_balance to say which is meant.", is_error=False))
    return with_doubts(changed, raised), raised


def rechecked(before: Case, after: Case, *checks: Check) -> tuple[Case, list[Problem]]:
    """The altered case without the doubts that no longer hold, and those that are new."""
    checks = (find_problems, scenario_problems, *checks)
    old, new = (
        {str(p): p for check in checks for p in check(case) if not p.is_error}
        for case in (before, after)
    )
    standing = tuple(doubt for doubt in after.doubts if doubt in new or doubt not in old)
    raised = [problem for text, problem in new.items() if text not in (*old, *standing)]
    return replace(after, doubts=standing), raised


def _is_same(old: object, new: object) -> bool:
    return old == new and isinstance(old, Assumed) == isinstance(new, Assumed)


def needless_changes(
    before: Case, after: Case, values: Changes, factors: Changes
) -> Iterator[Problem]:
    """Changes that a later one undoes, or that leave every cell as it was."""
    set_later: dict[tuple[str, str], set[int]] = {}
    for verb, changes in (("set", values), ("scale", factors)):
        for text, value in reversed(list(changes.items())):
            target = parse_target(text)
            name, places = target.column.name, select(before, target)
            old, new = rows_of(before, target.table), rows_of(after, target.table)
            later = set_later.setdefault((target.table, name), set()) if verb == "set" else set()
            lead = f"{record_of(verb, text, value)} has no effect"
            if later.issuperset(places):
                fault = f"{lead}: a later change sets the same cells"
                yield Problem(fault, "Give the wider change first.", is_error=False)
            elif all(_is_same(getattr(old[i], name), getattr(new[i], name)) for i in places):
                yield Problem(f"{lead}: it leaves every value as it was", is_error=False)
            later.update(places)
