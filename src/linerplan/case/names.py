"""Tie each name in a case to the row it refers to, however it was spelled."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from linerplan.case.columns import fold
from linerplan.case.schema import TABLES, Case
from linerplan.errors import Problem, suggest

_REFERENCES = {
    "demand": {
        "origin": "ports",
        "destination": "ports",
        "box_type": "box_types",
        "contract": "contracts",
        "carrier": "carriers",
    },
    "distances": {"origin": "ports", "destination": "ports"},
    "services": {
        "vessel": "vessels",
        "rotation": "ports",
        "corridor": "ports",
        "must_call": "ports",
        "carrier": "carriers",
    },
    "links": {"origin": "ports", "destination": "ports"},
    "calls": {"port": "ports"},
    "port_boxes": {"port": "ports", "box_type": "box_types", "carrier": "carriers"},
    "voyages": {"ship": "ships", "port": "ports"},
    "aboard": {"box_type": "box_types"},
    "forecast": {"port": "ports", "box_type": "box_types", "destination": "ports"},
}
_WORD = re.compile(r"[^\s,;/|\\\-–—，、]+")
_MOST_WORDS = 8
_MOST_SUGGESTIONS = 200  # Each one compares against every known name.


class _Names:
    """The names of one table, remembering each spelling that has been looked up."""

    def __init__(self, table: str, known: Mapping[str, str]) -> None:
        self.table, self.known = table, known
        self.seen: dict[str, str | None] = {}
        self.remedies: dict[str, str] = {}

    def find(self, name: str) -> str | None:
        if name not in self.seen:
            self.seen[name] = self.known.get(fold(name))
        return self.seen[name]

    def in_list(self, parts: tuple[str, ...]) -> tuple[str, ...]:
        """The names among the parts between `>`. Spaces alone separate only where there is no `>`."""
        names: list[str] = []
        for part in parts:
            is_one = len(parts) > 1 and _WORD.findall(part) == part.split()
            names += (part,) if is_one else self._split(part)
        return tuple(names)

    def _split(self, text: str) -> tuple[str, ...]:
        """The names in a list typed without `>`.

        A name may hold a separator itself, as Fos-sur-Mer does, so the longest known one is taken.
        """
        words, names, at = list(_WORD.finditer(text)), list[str](), 0
        unknown_from = None
        while at < len(words) and not self.find(text):
            start = words[at].start()
            ends = range(min(at + _MOST_WORDS, len(words)), at, -1)
            end = next((e for e in ends if self.find(text[start : words[e - 1].end()])), None)
            if (
                end is None
                and unknown_from is not None
                and text[words[at - 1].end() : start] == " "
            ):
                names.pop()  # Unknown words with only a space between them are one name.
                start = unknown_from
            unknown_from, at = (start, at + 1) if end is None else (None, end)
            names.append(text[start : words[at - 1].end()])
        return tuple(names) or (text,)

    def remedy(self, name: str) -> str:
        if name not in self.remedies:
            add = f"Correct it, or add it to {self.table}."
            few = len(self.remedies) < _MOST_SUGGESTIONS
            self.remedies[name] = suggest(name, self.known.values(), add) if few else add
        return self.remedies[name]


def resolve_names(case: Case, unread: Iterable[str] = ()) -> tuple[Case, list[Problem]]:
    """The case with every reference in its proper spelling, less the rows that refer to nothing.

    References to an `unread` table are not reported: its own fault has been.
    """
    ships = {fold(name): name for name in reversed(case.voyages_of)}
    names = {
        "ships": _Names("voyages", ships),
        "ports": _Names("ports", case.spelling),
        "vessels": _Names("vessels", {fold(v.vessel): v.vessel for v in case.vessels}),
        "box_types": _Names("box_types", {fold(b.box_type): b.box_type for b in case.box_types}),
        "carriers": _Names("carriers", {fold(name): name for name in reversed(case.carriers)}),
        "contracts": _Names("contracts", {fold(name): name for name in reversed(case.contracts)}),
    }
    silent = set(unread)
    problems: list[Problem] = []

    def resolve(table: str, row: Any) -> Any:
        changes, whole = {}, True
        for column, target in _REFERENCES[table].items():
            value = getattr(row, column)
            if not value or (isinstance(value, str) and names[target].find(value) == value):
                continue
            written = (value,) if isinstance(value, str) else value
            if not isinstance(value, str):
                written = names[target].in_list(value)
            found = tuple(names[target].find(name) for name in written)
            for name, match in zip(written, found, strict=True):
                if match is None:
                    whole = False
                    if target not in silent:
                        fault = f"'{name}' is not in {target}"
                        remedy = names[target].remedy(name)
                        if not isinstance(value, str) and len(value) == 1:
                            remedy += " Write calls as A > B > C."
                        problems.append(case.problem(table, row, column, fault, remedy))
            changes[column] = found[0] if isinstance(value, str) else found
        if not whole:
            return None
        return replace(row, **changes) if changes else row

    tables: dict[str, Any] = {}
    for table in _REFERENCES:
        rows = (resolve(table, row) for row in getattr(case, table))
        tables[table] = tuple(row for row in rows if row is not None)
    tables["aboard"] = tuple(
        replace(row, ship=ships.get(fold(row.ship), row.ship)) for row in tables["aboard"]
    )
    case = replace(case, **tables)
    called = {name: tuple(call.port for call in calls) for name, calls in case.calls_of.items()}
    services = tuple(
        s
        if s.corridor and not s.rotation
        else replace(s, rotation=open_loop(s.rotation or called.get(s.service, ())))
        for s in case.services
    )
    return replace(case, services=services), problems


def ports_in(case: Case, parts: tuple[str, ...]) -> tuple[str, ...]:
    """The names in a typed rotation, whichever marks separate them."""
    return _Names("ports", case.spelling).in_list(parts)


def open_loop(calls: tuple[str, ...]) -> tuple[str, ...]:
    """A rotation without the repeat of its first port that people write at the end."""
    return calls[:-1] if len(calls) > 2 and calls[0] == calls[-1] else calls


def box_length(name: str) -> int | None:
    """The feet that the name of a box type gives, as in `40HC` or `Dry 20'`."""
    match = re.search(r"(?<!\d)(20|40|45)(?!\d)", name)
    return int(match[1]) if match else None


def repeated_keys(case: Case) -> Iterable[Problem]:
    """Rows that give a name which an earlier row has taken."""
    for table in ("ports", "vessels", "services", "box_types", "port_boxes"):
        key, first = TABLES[table].key, dict[tuple[str, ...], Any]()
        for row in getattr(case, table):
            parts = [getattr(row, name) or "" for name in key]
            earlier = first.setdefault(tuple(map(fold, parts)), row)
            if earlier is not row:
                fault = f"'{' '.join(filter(None, parts))}' is already in row {earlier.row}"
                yield case.problem(table, row, key[0], fault, "Keep one row, or rename one.")
