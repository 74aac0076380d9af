"""What a run does: as a call of the public API, and as the command that does the same."""

import os
import re
import shlex
from collections.abc import Callable
from itertools import chain
from pathlib import Path
from typing import Any

from pydantic import Field

import linerplan
from linerplan.commands.catalogue import COMMANDS
from linerplan.commands.types import Command, Pairs
from linerplan.desk.forms import Asked, asked_options
from linerplan.errors import refuse

SERVICES_FILE, PREVIOUS_FILE = "services.json", "previous.json"
BASE_FILE = "base.json"


class Recipe(Asked):  # type: ignore[misc]
    """What the form asked for, and what the desk adds to every command."""

    time_limit: float = Field(default=60, gt=0, le=7 * 24 * 3600)
    set: Pairs = Field(default_factory=dict)
    scale: Pairs = Field(default_factory=dict)
    encoding: str | None = None
    decimal: str | None = None
    has_services: bool = False
    """Whether it sails the services of another run's plan, which are copied beside its case."""
    has_previous: bool = False
    """Likewise for a dated plan to keep close to."""
    has_base: bool = False
    """Likewise for the plan that a what-if was asked of, where it may cost berth windows."""

    @property
    def declared(self) -> Command:
        return COMMANDS[self.command]

    def options(self, folder: Path) -> dict[str, Any]:
        """Those that the command has and that are given, by the name of the argument."""
        changed = self.model_dump(exclude_defaults=True)
        given = {o.name: changed[o.name] for o in asked_options(self.declared) if o.name in changed}
        return given | ({"previous": folder / PREVIOUS_FILE} if self.has_previous else {})

    def check(self) -> None:
        """Refuse what the command line would, so that the command shown always runs."""
        if self.has_previous and not self.declared.takes("previous"):
            raise refuse(f"{self.command} takes no previous plan", "Only reposition does.")
        if self.has_services and not self.declared.takes("services"):
            fault = f"{self.command} chooses its own calls"
            raise refuse(fault, "Use evaluate to sail those of a run.")
        if self.has_services and self.command == "evaluate" and self.rotation is not None:
            raise refuse("both a rotation and a run's services are given", "Give one of them.")

    def case(self, path: Path, folder: Path) -> linerplan.Case:
        return linerplan.change(self._unchanged(path, folder), set=self.set, scale=self.scale)

    def _unchanged(self, path: Path, folder: Path) -> linerplan.Case:
        read = linerplan.read_case(path, encoding=self.encoding, decimal=self.decimal)
        return (
            linerplan.change(read, services=folder / SERVICES_FILE) if self.has_services else read
        )

    def against_base(
        self, path: Path, folder: Path, progress: Callable[[linerplan.Progress], None]
    ) -> Any:
        """The comparison with the base. Its plan B is that of `run`."""
        return linerplan.compare(
            folder / BASE_FILE, self._unchanged(path, folder), set=self.set, scale=self.scale,
            time_limit=self.time_limit, progress=progress,
        )  # fmt: skip

    def arguments_against_base(self, path: Path, folder: Path) -> list[str]:
        return ["compare", str(folder / BASE_FILE), *self.arguments(path, folder)[1:]]

    def run(
        self, case: linerplan.Case, folder: Path, progress: Callable[[linerplan.Progress], None]
    ) -> Any:
        options = self.options(folder)
        if self.declared.takes("time_limit"):
            options |= {"time_limit": self.time_limit, "progress": progress}
        return self.declared.call(case, **options)

    def arguments(self, path: Path, folder: Path) -> list[str]:
        given = {
            "services": folder / SERVICES_FILE if self.has_services else None,
            **self.model_dump(include={"set", "scale", "encoding", "decimal"}),
            **self.options(folder),
            "time_limit": f"{self.time_limit:g}",
        }
        flags = {option.name: option.flag for option in self.declared.options}
        words = (_words(flags[name], value) for name, value in given.items() if name in flags)
        return [self.command, str(path), *chain.from_iterable(words)]


def _words(flag: str, value: Any) -> list[str]:
    if isinstance(value, dict):
        value = [f"{key}={item}" for key, item in value.items()]
    if isinstance(value, list):
        return [word for item in value for word in (flag, str(item))]
    return [] if value is None else [flag] if value is True else [flag, str(value)]


def command_line(arguments: list[str]) -> str:
    """Quoted for this system's shell. On Windows that is PowerShell, since cmd has no safe quotes."""

    def for_powershell(word: str) -> str:
        doubled = re.sub("['‘’‚‛]", r"\g<0>\g<0>", word)
        return word if re.fullmatch(r"[\w:\\.=-]+", word) else f"'{doubled}'"

    return " ".join(
        map(for_powershell if os.name == "nt" else shlex.quote, ["linerplan", *arguments])
    )
