"""What one name in a schedule may mean: ports of the case, ports of the world, or a canal."""

from dataclasses import dataclass, field
from functools import cached_property

from linerplan.case.columns import fold
from linerplan.case.names import call_spelling
from linerplan.case.schema import Case, Port
from linerplan.errors import suggest
from linerplan.files.schedules.canals import canal_named
from linerplan.sea.gazetteer import KnownPort, by_code, by_schedule_name
from linerplan.sea.positions import is_near, locate, same_place


@dataclass
class Names:
    case: Case
    _seen: dict[str, list[str]] = field(default_factory=dict)

    def in_case(self, text: str) -> list[str]:
        """The ids of the case's ports that it may mean."""
        if text not in self._seen:
            spelling = self._spelling
            # The gazetteer has the port of Suez by its Arabic name.
            own = spelling.get(fold(text)) or (fold(text) == "suez" and spelling.get("egsuz"))
            ports = () if own or ("canal" in fold(text) and canal_named(text)) else self._quays
            found = [own] if own else [p.port for p in ports if same_place(text, p)]
            if ports and not found and not canal_named(text):
                codes = [known.codes[0] for known in by_schedule_name(text)]
                found = [p.port for p in ports if any(same_place(code, p) for code in codes)]
            self._seen[text] = found
        return self._seen[text]

    @cached_property
    def _spelling(self) -> dict[str, str]:
        return call_spelling(self.case)

    @cached_property
    def _quays(self) -> list[Port]:
        return [port for port in self.case.ports if port.kind != "depot"]

    def canal(self, text: str) -> str | None:
        return None if self.in_case(text) else canal_named(text)

    def is_place(self, text: str) -> bool:
        return bool(text and (self.in_case(text) or canal_named(text) or by_schedule_name(text)))

    def remedy(self, unknown: str) -> str:
        known = [*self.case.index, *filter(None, (locate(port).name for port in self.case.ports))]
        return suggest(unknown, known, "Correct it, or add it to ports.")

    def port_for(self, known: KnownPort, text: str = "") -> Port:
        """The case's own row for a port of the world, or else a new one under its code."""
        code = text.replace(" ", "").upper()
        code = code if code in known.codes and by_code(text) else known.codes[0]
        own = self.in_case(code)
        return self.case.port(own[0]) if own else Port(port=code, name=known.names[0])


def distinct(ports: tuple[KnownPort, ...]) -> list[KnownPort]:
    """Namesakes that liners call, less the terminals that lie beside an earlier one."""
    called = [port for port in ports if port.is_main or port.is_terminal] or list(ports)
    return [
        port
        for i, port in enumerate(called)
        if not any(is_near(port.point, earlier.point) for earlier in called[:i])
    ]
