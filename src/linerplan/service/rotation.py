"""Rotations on a corridor: the paper's Rules 1 and 2, its slot form and its Algorithm 1.

A corridor of n ports has 2n - 2 slots on a ring: the ports in order, then the inner ones in
reverse. A rotation is the set of slots that are called.
"""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, product

from linerplan.case.columns import CellError, fold, split_ports
from linerplan.case.names import call_spelling, open_loop, ports_in
from linerplan.case.schema import Case, Service
from linerplan.errors import InputError, refuse, suggest

Rotation = tuple[str, ...]
State = tuple[bool, bool]
"""Whether an inner port is called on the way out, and on the way back."""

SKIP, OUT, BACK, BOTH = (False, False), (True, False), (False, True), (True, True)
_STATES = {
    "required": (OUT, BACK, BOTH),
    "optional": (SKIP, OUT, BACK, BOTH),
    "out": (OUT,),
    "back": (BACK,),
    "both": (BOTH,),
    "never": (SKIP,),
}
_WORDS = {
    SKIP: "is never called",
    OUT: "is called only on the way out",
    BACK: "is called only on the way back",
    BOTH: "is called both ways",
}


def rotation_text(rotation: Sequence[str]) -> str:
    return " > ".join(rotation)


@dataclass(frozen=True)
class Corridor:
    ports: tuple[str, ...]
    options: tuple[tuple[State, ...], ...]
    """The states open to each inner port."""

    @classmethod
    def of(cls, case: Case, service: Service) -> "Corridor":
        def options(port: str) -> tuple[State, ...]:
            return tuple(
                s
                for s in _STATES[case.port(port).call]
                if s != SKIP or port not in service.must_call
            )

        return cls(service.corridor, tuple(map(options, service.corridor[1:-1])))

    @property
    def slots(self) -> tuple[str, ...]:
        return self.ports + self.ports[-2:0:-1]

    def count(self) -> int:
        return math.prod(map(len, self.options))

    def every(self) -> Iterator[tuple[State, ...]]:
        return product(*self.options)

    def draw(self, rng: random.Random) -> tuple[State, ...]:
        """Algorithm 1: toss a coin for the way out, then for the way back if there is a choice."""
        states = []
        for options in self.options:
            out = rng.choice(sorted({state[0] for state in options}))
            states.append(rng.choice([state for state in options if state[0] == out]))
        return tuple(states)

    def called(self, states: Sequence[State]) -> list[bool]:
        """Which slots are called."""
        return [True, *(s[0] for s in states), True, *(s[1] for s in reversed(states))]

    def rotation(self, states: Sequence[State]) -> Rotation:
        return tuple(p for p, call in zip(self.slots, self.called(states), strict=True) if call)

    def slot_form(self, states: Sequence[State]) -> str:
        slots = zip(self.slots, self.called(states), strict=True)
        return " ".join([*(port if call else "0" for port, call in slots), self.ports[0]])

    def allows(self, rotation: Rotation) -> bool:
        try:
            self.states(rotation)
        except InputError:
            return False
        return True

    def states(self, rotation: Rotation) -> tuple[State, ...]:
        """The states of a rotation, which may start at any of its calls. Refuses a broken rule."""
        first, last, inner = self.ports[0], self.ports[-1], self.ports[1:-1]
        for port in rotation:
            if port not in self.ports:
                raise refuse(f"port {port} is not on the corridor", _FREE_ROTATION)
        for end in (first, last):
            if (times := rotation.count(end)) != 1:
                fault = f"is called {times} times" if times else "is never called"
                raise _broken(1, f"port {end} {fault}", "Call each end of the corridor once.")
        start = rotation.index(first)
        calls = rotation[start:] + rotation[:start]
        turn = calls.index(last)
        out, back = calls[1:turn], calls[turn + 1 :]
        for way, part, order in (("out", out, inner), ("back", back, inner[::-1])):
            for before, port in pairwise(part):
                if order.index(port) <= order.index(before):
                    fault = f"port {port} comes after port {before} on the way {way}"
                    raise _broken(2, fault, f"Keep to the corridor's order. {_FREE_ROTATION}")
        states = tuple((port in out, port in back) for port in inner)
        faults = [
            _broken(2, f"port {port} {_WORDS[state]}", _remedy(port, options)).problems[0]
            for port, state, options in zip(inner, states, self.options, strict=True)
            if state not in options
        ]
        if faults:
            raise InputError(*faults)
        return states


_FREE_ROTATION = "To plan any rotation, put it in a services table."


def _broken(rule: int, fault: str, remedy: str) -> InputError:
    return refuse(f"the rotation breaks Rule {rule}: {fault}", remedy)


def _remedy(port: str, options: tuple[State, ...]) -> str:
    wanted = f"it {_WORDS[options[0]]}" if len(options) == 1 else "it is called at least once"
    return f"See that {wanted}, or set ports.call[{port}] to optional."


def parse_rotation(case: Case, text: str, corridor: Corridor | None = None) -> Rotation:
    """Read `1 > 2 > 3`, or on a corridor the slot form `1 2 3 0 1`."""
    try:
        names = split_ports(text)
    except CellError as error:
        raise refuse(*error.args) from None
    marks = tuple(names[0].replace(",", " ").split())
    if len(names) == 1 and corridor and _in_slot_form(case, marks, corridor):
        return _from_slots(case, marks, corridor)
    names, spelling = ports_in(case, names), call_spelling(case)
    for name in names:
        if fold(name) not in spelling:
            remedy = suggest(name, case.index, "Write port ids as A > B > C.")
            raise refuse(f"the rotation names '{name}', which is not in ports", remedy)
    return open_loop(tuple(spelling[fold(name)] for name in names))


def _in_slot_form(case: Case, names: tuple[str, ...], corridor: Corridor) -> bool:
    return len(names) == len(corridor.slots) + 1 or ("0" in names and "0" not in case.index)


def _from_slots(case: Case, marks: tuple[str, ...], corridor: Corridor) -> Rotation:
    slots = (*corridor.slots, corridor.ports[0])
    if len(marks) != len(slots):
        fault = f"the slot form has {len(marks)} places, and this corridor has {len(slots)}"
        raise refuse(fault, f"Put 0 for each skipped call in: {' '.join(slots)}.")
    bits = set(marks) <= {"0", "1"} and len(corridor.ports) > 2
    called = [
        mark == "1" if bits else case.spelling.get(fold(mark)) == port
        for mark, port in zip(marks, slots, strict=True)
    ]
    for place, (mark, port, call) in enumerate(zip(marks, slots, called, strict=True), 1):
        if not call and mark != "0":
            fault = f"place {place} of the slot form belongs to port {port}, not '{mark}'"
            raise refuse(fault, f"Write {port} or 0 there.")
    if not called[-1]:
        raise _broken(1, f"the voyage does not end at port {slots[0]}", "End where it starts.")
    return tuple(port for port, call in zip(corridor.slots, called, strict=False) if call)
