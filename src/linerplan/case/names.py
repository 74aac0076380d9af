"""Tie each name in a case to the row it refers to, however it was spelled."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any

from linerplan.case.box_codes import type_named, types_like
from linerplan.case.columns import fold
from linerplan.case.schema import TABLES, Case
from linerplan.case.stocks import add_up_spellings
from linerplan.errors import Problem, listing, suggest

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
        "rotation": "calls",
        "corridor": "calls",
        "must_call": "calls",
        "carrier": "carriers",
    },
    "links": {"origin": "ports", "destination": "ports", "box_type": "box_types"},
    "calls": {"port": "calls"},
    "port_boxes": {"port": "ports", "box_type": "box_types", "carrier": "carriers"},
    "voyages": {"ship": "ships", "port": "calls"},
    "aboard": {"box_type": "box_types"},
    "forecast": {"port": "ports", "box_type": "box_types", "destination": "ports"},
}
"""By table and column, the kind of name that it holds. `calls` are ports where a ship calls."""
Finder = Callable[[str], Sequence[str]]
"""Gives the ids of the ports that a code or name may mean, beyond those that the case lists."""
_WORD = re.compile(r"[^\s,;/|\\\-–—，、]+")
_MOST_WORDS = 8
_MOST_SUGGESTIONS = 200  # Each one compares against every known name.


class _Names:
    """The names of one table, remembering each spelling that has been looked up."""

    def __init__(self, table: str, known: Mapping[str, str]) -> None:
        self.table, self.known = table, known
        self.seen: dict[str, str | None] = {}
        self.complaints: dict[str, tuple[str, str]] = {}

    def find(self, name: str) -> str | None:
        if name not in self.seen:
            self.seen[name] = self._look_up(name)
        return self.seen[name]

    def _look_up(self, name: str) -> str | None:
        return self.known.get(fold(name))

    def rivals(self, name: str) -> Sequence[str]:
        """The rows that a name could equally mean."""
        return ()

    def is_assumed(self, name: str) -> bool:
        """Whether a name that was found could well have meant something else."""
        return False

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

    def complaint(self, name: str) -> tuple[str, str]:
        """The fault and the remedy, for a name that was not found."""
        if name not in self.complaints:
            fault, remedy = (
                f"'{name}' is not in {self.table}",
                f"Correct it, or add it to {self.table}.",
            )
            if rivals := self.rivals(name):
                fault, remedy = f"'{name}' could be any of {listing(rivals)}", "Write one of them."
            elif len(self.complaints) < _MOST_SUGGESTIONS:
                remedy = suggest(name, self.known.values(), remedy)
            self.complaints[name] = fault, remedy
        return self.complaints[name]


class _Places(_Names):
    def __init__(
        self, case: Case, known: Mapping[str, str], by_other_name: Finder | None = None
    ) -> None:
        super().__init__("ports", known)
        self._ports, self._by_other_name = case.ports, by_other_name

    def _look_up(self, name: str) -> str | None:
        if found := super()._look_up(name):
            return found
        return ids[0] if len(ids := self.rivals(name)) == 1 else None

    def rivals(self, name: str) -> Sequence[str]:
        named = [port.port for port in self._ports if port.name and fold(port.name) == fold(name)]
        return named or (self._by_other_name(name) if self._by_other_name else ())


class _BoxTypes(_Names):
    def __init__(self, case: Case) -> None:
        super().__init__("box_types", {fold(b.box_type): b.box_type for b in case.box_types})

    def _look_up(self, name: str) -> str | None:
        return type_named(name, list(self.known.values()))

    def rivals(self, name: str) -> Sequence[str]:
        return types_like(name, self.known.values()).names

    def is_assumed(self, name: str) -> bool:
        return fold(name) not in self.known and not types_like(name, self.known.values()).is_sure


def call_spelling(case: Case) -> dict[str, str]:
    """`Case.spelling` for where a ship calls: there, no depot competes for a port's name."""
    ports = tuple(port for port in case.ports if port.kind == "port")
    return case.spelling | Case(ports=ports, demand=()).spelling


def resolve_names(
    case: Case,
    unread: Iterable[str] = (),
    by_other_name: Finder | None = None,
    by_any_name: Finder | None = None,
) -> tuple[Case, list[Problem]]:
    """The case with every reference in its proper spelling, less the rows that refer to nothing.

    References to an `unread` table are not reported: its own fault has been. `by_any_name` also
    takes a note after a name, and so is not for a rotation, where that may be the next port.
    """
    ships = {fold(name): name for name in reversed(case.voyages_of)}
    names = {
        "ships": _Names("voyages", ships),
        "ports": _Places(case, case.spelling, by_any_name),
        "calls": _Places(case, call_spelling(case), by_other_name),
        "vessels": _Names("vessels", {fold(v.vessel): v.vessel for v in case.vessels}),
        "box_types": _BoxTypes(case),
        "carriers": _Names("carriers", {fold(name): name for name in reversed(case.carriers)}),
        "contracts": _Names("contracts", {fold(name): name for name in reversed(case.contracts)}),
    }
    silent, met = set(unread), set[tuple[str, str, str]]()
    problems: list[Problem] = []

    def is_proper(value: Any, target: str) -> bool:
        return not value or (isinstance(value, str) and names[target].find(value) == value)

    def is_all_proper(table: str) -> bool:
        """A long table has few distinct names, so this is much quicker than going row by row."""
        return all(
            is_proper(value, target)
            for column, target in _REFERENCES[table].items()
            for value in set(map(attrgetter(column), getattr(case, table)))
        )

    def resolve(table: str, row: Any) -> Any:
        changes, whole = {}, True
        for column, target in _REFERENCES[table].items():
            value = getattr(row, column)
            if is_proper(value, target):
                continue
            written = (value,) if isinstance(value, str) else value
            if not isinstance(value, str):
                written = names[target].in_list(value)
            found = tuple(names[target].find(name) for name in written)
            for name, match in zip(written, found, strict=True):
                if match is None:
                    whole = False
                    if target not in silent:
                        fault, remedy = names[target].complaint(name)
                        if not isinstance(value, str) and len(value) == 1:
                            remedy += " Write calls as A > B > C."
                        problems.append(case.problem(table, row, column, fault, remedy))
                elif (table, column, name) not in met:
                    met.add((table, column, name))
                    if names[target].is_assumed(name):
                        problems.append(_assumed(case, table, row, name, match))
            changes[column] = found[0] if isinstance(value, str) else found
        if not whole:
            return None
        return replace(row, **changes) if changes else row

    case = add_up_spellings(case, problems)
    tables: dict[str, Any] = {}
    for table in _REFERENCES:
        rows = getattr(case, table)
        if table == "services" or not is_all_proper(table):  # Only services hold lists of names.
            rows = (found for row in rows if (found := resolve(table, row)) is not None)
        tables[table] = tuple(rows)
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


def _assumed(case: Case, table: str, row: Any, spelling: str, box_type: str) -> Problem:
    fault = f"'{spelling}' is taken as {box_type}, though it could mean another size of box"
    remedy = "If that is wrong, correct it, or add it to box_types."
    return case.problem(table, row, "box_type", fault, remedy, is_error=False)


def ports_in(case: Case, parts: tuple[str, ...]) -> tuple[str, ...]:
    """The names in a typed rotation, whichever marks separate them."""
    return _Names("ports", call_spelling(case)).in_list(parts)


def open_loop(calls: tuple[str, ...]) -> tuple[str, ...]:
    """A rotation without the repeat of its first port that people write at the end."""
    return calls[:-1] if len(calls) > 2 and calls[0] == calls[-1] else calls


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
