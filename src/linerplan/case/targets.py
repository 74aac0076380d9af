"""Changes to a case by target: `fuel_price`, `ports.call_cost`, `demand.rate[CNSHA>*]`, `demand.rate[ACME]`."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from linerplan.case.box_codes import types_like
from linerplan.case.calls import with_listed_starts
from linerplan.case.checks.rules import find_problems
from linerplan.case.columns import CellError, Column, fold, split_ports
from linerplan.case.names import call_spelling, resolve_names
from linerplan.case.schema import SETTINGS, TABLES, Case
from linerplan.errors import InputError, Problem, refuse, suggest

Value = str | float | bool | None
_GRAMMAR = re.compile(r"\s*(?:([\w ]+)\.)?([\w ]+?)\s*(?:\[(.*)\])?\s*")
_FACTOR = Column("number", "")
_PORT_COLUMNS = ("port", "origin", "destination")
_LABELS = {"demand": "contract", "links": "link"}
"""The column whose names also select a table's rows."""


@dataclass(frozen=True)
class Target:
    text: str
    table: str
    column: Column
    selector: str | None


@lru_cache(maxsize=100_000)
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
    if columns[name].required and name in TABLES[table].key and not columns[name].dated:
        raise refuse(f"'{text}' would rename rows", "Edit the table itself.")
    return Target(text.strip(), table, columns[name], match[3])


class Editor:
    """Makes any number of changes to a case, and builds the changed case once."""

    def __init__(self, case: Case) -> None:
        self._case, self._tables = case, dict[str, list[Any]]()

    def set(self, text: str, value: Value) -> None:
        """Put a value in every cell of the target. None or an empty text blanks them."""
        target = parse_target(text)
        if value is not None and str(value).strip():
            parsed = _parse(target, value)
        elif target.column.required:
            raise refuse(f"{target.text} cannot be blank", "Give a value.")
        else:
            parsed = target.column.default
        rows = self._rows(target)
        for i in select(self._case, target):
            rows[i] = replace(rows[i], **{target.column.name: parsed})

    def scale(self, text: str, factor: Value) -> None:
        """Multiply every cell of the target. A blank that means 'none' stays blank."""
        target = parse_target(text)
        column, rows, filled = target.column, self._rows(target), False
        if not column.numeric:
            raise refuse(
                f"{target.text} is not a number, so it cannot be scaled", "Set it instead."
            )
        times = _parse(
            Target(target.text, target.table, _FACTOR, None), "" if factor is None else factor
        )
        for i in select(self._case, target):
            value = getattr(rows[i], column.name)
            if value is None and column.inherits:
                value = getattr(rows[i], column.inherits)
            if isinstance(value, str):
                raise refuse(f"{target.text} is {value}, which cannot be scaled", "Set it instead.")
            if value is not None:
                scaled = _parse(target, round(value * times, 0 if column.kind == "whole" else 9))
                rows[i], filled = replace(rows[i], **{column.name: scaled}), True
        if not filled:
            raise refuse(f"{target.text} is blank, so there is nothing to scale", "Set it instead.")

    def changed(self) -> Case:
        tables: dict[str, Any] = {
            name: rows[0] if name == "settings" else tuple(rows)
            for name, rows in self._tables.items()
        }
        return replace(self._case, **tables) if tables else self._case

    def _rows(self, target: Target) -> list[Any]:
        if target.table not in self._tables:
            self._tables[target.table] = list(rows_of(self._case, target.table))
        return self._tables[target.table]


def rows_of(case: Case, table: str) -> Sequence[Any]:
    """The settings count as a table of one row."""
    if table == "settings":
        return (case.settings,)
    rows: Sequence[Any] = case.planned_services if table == "services" else getattr(case, table)
    return rows


def apply_changes(
    case: Case, values: Iterable[tuple[str, Value]], factors: Iterable[tuple[str, Value]] = ()
) -> Case:
    """The case after setting and then scaling targets, checked again as a whole."""
    editor, renamed = Editor(case), False
    for text, value in values:
        editor.set(text, value)
        renamed |= parse_target(text).column.kind in ("text", "ports")
    for text, factor in factors:
        editor.scale(text, factor)
    if (changed := editor.changed()) is case:
        return case
    changed, problems = resolve_names(changed) if renamed else (changed, [])
    if errors := [p for p in (*problems, *find_problems(changed)) if p.is_error]:
        raise InputError(*(replace(p, message=f"after the changes, {p.message}") for p in errors))
    return with_listed_starts(changed) if renamed else changed


def _parse(target: Target, value: str | float | bool) -> Any:
    try:
        return target.column.parse(value)
    except CellError as error:
        raise refuse(f"{target.text}: {error.args[0]}", error.args[1]) from None


def select(case: Case, target: Target) -> Collection[int]:
    """The places of the target's rows. They are kept with the case, for the next scenario."""
    if not (rows := rows_of(case, target.table)):
        raise refuse(f"{target.text}: the case has no {target.table}", "Add the table first.")
    if target.selector is None:
        return range(len(rows))
    known: dict[str, set[int]] = vars(case).setdefault("_selections", {})
    if target.text not in known:
        try:
            known[target.text] = _chosen(case, target, by_label=False)
        except InputError:
            known[target.text] = _chosen(case, target, by_label=True)
    return known[target.text]


def _chosen(case: Case, target: Target, *, by_label: bool) -> set[int]:
    """Ids come first. Only where they select nothing is a name taken for a contract or a link."""

    def found(pattern: str) -> set[int]:
        by_key = _matching(case, target.table, pattern)
        return by_key or (_labelled(case, target.table, pattern) if by_label else set())

    # A name may hold a comma of its own, so the whole is tried before its parts.
    chosen = found(selector := target.selector or "")
    for pattern in () if chosen else selector.split(","):
        if not (places := found(pattern)):
            fault = f"{target.text}: no row of {target.table} matches '{pattern.strip()}'"
            raise refuse(fault, _nearest(case, target.table, pattern.strip()) if by_label else "")
        chosen |= places
    return chosen


def _nearest(case: Case, table: str, pattern: str) -> str:
    rows, key = rows_of(case, table)[:5000], TABLES[table].key
    # A blank between two filled parts must keep its place.
    keys = (">".join(str(getattr(row, name) or "*") for name in key) for row in rows)
    names = [re.sub(r"(>\*)+$", "", text) for text in keys]
    if label := _LABELS.get(table):
        prefix = f"{label}:" * pattern.casefold().startswith(f"{label}:")
        names += [prefix + name for row in rows if (name := getattr(row, label))]
    return suggest(pattern, names)


def _labelled(case: Case, table: str, pattern: str) -> set[int]:
    """The rows of `ACME`, or of `contract:ACME`."""
    if not (label := _LABELS.get(table)):
        return set()
    wanted = fold(re.sub(rf"(?i)^\s*{label}\s*:", "", pattern))
    names = (getattr(row, label) for row in rows_of(case, table))
    return {i for i, name in enumerate(names) if name and fold(name) == wanted}


def ambiguities(case: Case, texts: Iterable[str]) -> Iterator[Problem]:
    """A doubt for each name in a target that is both a port's and a contract's or a link's."""
    for target in map(parse_target, texts):
        label = _LABELS.get(target.table)
        for name in map(str.strip, (target.selector or "").split(",") if label else ()):
            if fold(name) in case.spelling and _labelled(case, target.table, name):
                taken = "port of origin" if _matching(case, target.table, name) else label
                fault = f"in {target.text}, {name} is both a port and a {label}, and is taken as the {taken}"
                remedy = f"Write [{label}:{name}] for the {label}, or [{name}>*] for the port."
                yield Problem(fault, remedy, is_error=False)


def _proper(case: Case, table: str, column: str, name: str) -> str:
    """A name in a target, as the table's own rows spell it."""
    if column in _PORT_COLUMNS:
        spelling = call_spelling(case) if table in ("calls", "voyages") else case.spelling
        return spelling.get(fold(name), name)
    listed = {fold(kind.box_type): kind.box_type for kind in case.box_types}
    if column != "box_type" or fold(name) in listed:
        return name
    like = types_like(name, listed.values())
    return (like.is_sure and like.only) or name


def _matching(case: Case, table: str, pattern: str) -> set[int]:
    rows, key = rows_of(case, table), TABLES[table].key
    try:
        parts = split_ports(pattern)
    except CellError:
        return set()
    places: Sequence[int] = range(len(rows) if len(parts) <= len(key) else 0)
    for name, part in zip(key, parts, strict=False):
        wanted = fold(_proper(case, table, name, part))
        if wanted != "*":
            places = [i for i in places if fold(str(getattr(rows[i], name) or "")) == wanted]
    return set(places)
