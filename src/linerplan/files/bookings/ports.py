"""The port that each code or name in a list means, and those that the case gains."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from linerplan.case.columns import fold
from linerplan.case.schema import Case, Port
from linerplan.errors import listing
from linerplan.files.schedules.columns import is_blank
from linerplan.files.schedules.names import Names, distinct
from linerplan.files.schedules.places import may_be_a_port, port_title
from linerplan.sea.gazetteer import KnownPort, by_code, by_schedule_name, near_spellings

_FILLER = re.compile(r"(?i)\W*(unknown|various|other|null|none|nan|n\W?a|x{3,}|z{3,})?\W*|#.*")


def is_filler(text: str) -> bool:
    """Whether it stands for a name that is not known."""
    return bool(_FILLER.fullmatch(text)) or is_blank(text)


@dataclass
class PortFinder:
    case: Case
    added: dict[str, Port] = field(default_factory=dict)
    """By id."""
    guesses: dict[str, str] = field(default_factory=dict)
    """By spelling, what it was taken for where that is not sure."""
    unknown: set[str] = field(default_factory=set)
    """The ids of those added that the gazetteer lacks."""

    def __post_init__(self) -> None:
        self._names, self._of_the_world = Names(self.case), dict[KnownPort, str]()
        self._others: dict[str, str] = {}

    def ids(self, texts: Iterable[str]) -> dict[str, str | None]:
        """Codes go first, so that a port keeps the code that the list gives it."""
        return {x: self.find(x, may_add=True) for x in sorted(texts, key=lambda x: not by_code(x))}

    def find(self, text: str, *, may_add: bool = False) -> str | None:
        if own := self.case.spelling.get(fold(text)) or self._others.get(fold(text)):
            return own
        if is_filler(text) or not may_be_a_port(text):
            return None
        if ids := self._names.in_case(text):
            return self._guessed(text, [self.case.port(port) for port in ids])
        if by_code(bare := text.strip(" .,;*")) and bare != text:
            return self.find(bare, may_add=may_add)
        exact = distinct(by_schedule_name(text))
        world = exact or distinct(near_spellings(text))
        had = [x for x in world if x in self._of_the_world or self._port(x).port in self.case.index]
        if world and (had or may_add):
            first, *rivals = had or [world[0], *(x for x in world[1:] if x.is_main)]
            port = self._port(first, text)
            if port.port not in self.case.index:
                self._of_the_world[first], self.added[port.port] = port.port, port
            return self._guessed(text, [port, *map(self._port, rivals)], is_misspelt=not exact)
        if not may_add:
            return None
        self._others[fold(text)], self.added[text] = text, Port(port=text)
        self.unknown.add(text)
        return text

    def _port(self, known: KnownPort, text: str = "") -> Port:
        if known in self._of_the_world:
            return self.added[self._of_the_world[known]]
        return self._names.port_for(known, text)

    def _guessed(self, text: str, ports: list[Port], *, is_misspelt: bool = False) -> str:
        first, *rivals = ports
        if rivals or is_misspelt:
            others = listing(map(port_title, rivals))
            self.guesses[text] = (
                f"'{text}' is taken for {port_title(first)}{others and f', not {others}'}"
            )
        return first.port
