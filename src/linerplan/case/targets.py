"""Changes to a case by target: `fuel_price`, `ports.call_cost`, `demand.volume[CNSHA>*]`."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from linerplan.case.checks import find_problems
from linerplan.case.columns import CellError, Column, fold, split_ports
from linerplan.case.names import resolve_names
from linerplan.case.schema import SETTINGS, TABLES, Case
from linerplan.errors import InputError, refuse, suggest

Value = str | float | bool | None
_GRAMMAR = re.compile(r"\s*(?:([\w ]+)\.)?([\w ]+?)\s*(?:\[(.*)\])?\s*")
_PORT_COLUMNS = ("port", "origin", "destination")


@dataclass(frozen=True)
class Target:
    text: str
    table: str
    column: Column
    selector: str | None


def parse_target(text: str) -> Target:
    match = _GRAMMAR.fullmatch(text)
    if not match:
        raise refuse(
            f"'{text}' is not a target", "Write setting, table.column or table.column[rows]."
        )
    table, name = ("_".join((part or "").casefold().split()) for part in match.group(1, 2))
    table = table or "settings"
    columns = SETTINGS if table == "settings" else TABLES[table].columns if table in TABLES else {}
    if name not in columns:
        known = [
            f"{t.name}.{c}" for t in TABLES.values() if t.name != "settings" for c in t.columns
        ]
        same = [target for target in (*SETTINGS, *known) if target.rpartition(".")[2] == name]
        remedy = suggest(
            text.partition("[")[0], same or [*SETTINGS, *known], "See docs/case-format.md."
        )
        raise refuse(f"'{text}' is not a known target", remedy)
    if table == "settings" and match[3] is not None:
        raise refuse(f"'{text}' selects rows of a setting", f"Write just {name}.")
    if columns[name].required and name in TABLES[table].key:
        raise refuse(f"'{text}' would rename rows", "Edit the table itself.")
    return Target(text.strip(), table, columns[name], match[3])


def set_value(case: Case, text: str, value: Value) -> Case:
    """The case with a value in every cell of the target. None or an empty text blanks them."""
    target = parse_target(text)
    if value is None or not str(value).strip():
        if target.column.required:
            raise refuse(f"{target.text} cannot be blank", "Give a value.")
        return _apply(case, target, lambda row: target.column.default)
    parsed = _parse(target, value)
    return _apply(case, target, lambda row: parsed)


def scale_value(case: Case, text: str, factor: Value) -> Case:
    """The case with every cell of the target multiplied. A blank that means 'none' stays blank."""
    target = parse_target(text)
    column = target.column
    if not column.numeric:
        raise refuse(f"{target.text} is not a number, so it cannot be scaled", "Set it instead.")
    times = _parse(replace(target, column=Column("number", "")), "" if factor is None else factor)
    filled = False

    def scaled(row: Any) -> Any:
        nonlocal filled
        value = getattr(row, column.name)
        if value is None and column.inherits:
            value = getattr(row, column.inherits)
        if value is None:
            return None
        filled = True
        return _parse(target, round(value * times, 0 if column.kind == "whole" else 9))

    changed = _apply(case, target, scaled)
    if not filled:
        raise refuse(f"{target.text} is blank, so there is nothing to scale", "Set it instead.")
    return changed


def apply_changes(
    case: Case, values: Iterable[tuple[str, Value]], factors: Iterable[tuple[str, Value]] = ()
) -> Case:
    """The case after setting and then scaling targets, checked again as a whole."""
    changed = case
    renamed = False
    for text, value in values:
        changed = set_value(changed, text, value)
        renamed |= parse_target(text).column.kind in ("text", "ports")
    for text, factor in factors:
        changed = scale_value(changed, text, factor)
    if changed is case:
        return case
    changed, problems = resolve_names(changed) if renamed else (changed, [])
    if errors := [p for p in (*problems, *find_problems(changed)) if p.is_error]:
        raise InputError(*(replace(p, message=f"after the changes, {p.message}") for p in errors))
    return changed


def _parse(target: Target, value: str | float | bool) -> Any:
    try:
        return target.column.parse(value)
    except CellError as error:
        raise refuse(f"{target.text}: {error.args[0]}", error.args[1]) from None


def _apply(case: Case, target: Target, new_value: Callable[[Any], Any]) -> Case:
    name = target.column.name
    if target.table == "settings":
        return replace(case, settings=replace(case.settings, **{name: new_value(case.settings)}))
    rows = case.planned_services if target.table == "services" else getattr(case, target.table)
    chosen = _select(case, target, rows)
    table: dict[str, Any] = {
        target.table: tuple(
            replace(row, **{name: new_value(row)}) if i in chosen else row
            for i, row in enumerate(rows)
        )
    }
    return replace(case, **table)


def _select(case: Case, target: Target, rows: tuple[Any, ...]) -> set[int]:
    if not rows:
        raise refuse(f"{target.text}: the case has no {target.table}", "Add the table first.")
    if target.selector is None:
        return set(range(len(rows)))
    key = TABLES[target.table].key
    keys = [tuple(fold(getattr(row, name) or "") for name in key) for row in rows]

    def matching(pattern: str) -> set[int]:
        try:
            parts = split_ports(pattern)
        except CellError:
            return set()
        wanted = [
            fold(case.spelling.get(fold(part), part) if name in _PORT_COLUMNS else part)
            for name, part in zip(key, parts, strict=False)
        ]
        return {
            i
            for i, have in enumerate(keys)
            if len(parts) <= len(key)
            and all(w in ("*", h) for w, h in zip(wanted, have, strict=False))
        }

    if whole := matching(target.selector):  # A name may hold a comma of its own.
        return whole
    chosen: set[int] = set()
    for pattern in target.selector.split(","):
        if not (found := matching(pattern)):
            known = (">".join(filter(None, (getattr(row, n) for n in key))) for row in rows[:5000])
            fault = f"{target.text}: no row of {target.table} matches '{pattern.strip()}'"
            raise refuse(fault, suggest(pattern.strip(), known))
        chosen |= found
    return chosen
