"""What a run does: as a call of the public API, and as the command that does the same."""

import os
import re
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, Field

import linerplan
from linerplan.errors import refuse

SERVICES_FILE, PREVIOUS_FILE = "services.json", "previous.json"
BASE_FILE = "base.json"


class Recipe(BaseModel):
    command: Literal["solve", "evaluate", "design", "reposition", "alliance"]
    time_limit: float = Field(default=60, gt=0, le=7 * 24 * 3600)
    set: dict[str, str] = {}
    scale: dict[str, str] = {}
    rotation: str | None = None
    keep: list[str] = []
    fresh: bool = False
    max_changes: int | None = Field(default=None, ge=0)
    call_worth: bool = False
    baseline: Literal["cargo-first"] | None = None
    encoding: str | None = None
    decimal: str | None = None
    has_services: bool = False
    """Whether it sails the services of another run's plan, which are copied beside its case."""
    has_previous: bool = False
    """Likewise for a dated plan to keep close to."""
    has_base: bool = False
    """Likewise for the plan that a what-if was asked of, where it may cost berth windows."""

    def options(self, folder: Path) -> dict[str, Any]:
        """Those that the command has and that are given, by the name of the argument and flag."""
        names = {
            "solve": ("baseline", "call_worth"),
            "evaluate": ("rotation", "call_worth"),
            "design": ("keep", "fresh", "max_changes", "baseline"),
            "reposition": (),
            "alliance": (),
        }[self.command]
        given = self.model_dump(include={*names}, exclude_defaults=True)
        given |= {"previous": folder / PREVIOUS_FILE} if self.has_previous else {}
        return given | {"time_limit": self.time_limit}

    def check(self) -> None:
        """Refuse what the command line would, so that the command shown always runs."""
        if self.has_previous and self.command != "reposition":
            raise refuse(f"{self.command} takes no previous plan", "Only reposition does.")
        if self.has_services and self.command in ("solve", "alliance"):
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
        return getattr(linerplan, self.command)(case, progress=progress, **self.options(folder))

    def arguments(self, path: Path, folder: Path) -> list[str]:
        flags: dict[str, Any] = {
            "services": folder / SERVICES_FILE if self.has_services else None,
            "set": [f"{target}={value}" for target, value in self.set.items()],
            "scale": [f"{target}={factor}" for target, factor in self.scale.items()],
            "encoding": self.encoding,
            "decimal": self.decimal,
            **self.options(folder),
            "time_limit": f"{self.time_limit:g}",
        }
        words = [self.command, str(path)]
        for name, given in flags.items():
            for value in given if isinstance(given, list) else [given] * (given is not None):
                words += [f"--{name.replace('_', '-')}", *[str(value)] * (value is not True)]
        return words


def command_line(arguments: list[str]) -> str:
    """Quoted for this system's shell. On Windows that is PowerShell, since cmd has no safe quotes."""

    def for_powershell(word: str) -> str:
        doubled = re.sub("['‘’‚‛]", r"\g<0>\g<0>", word)
        return word if re.fullmatch(r"[\w:\\.=-]+", word) else f"'{doubled}'"

    return " ".join(
        map(for_powershell if os.name == "nt" else shlex.quote, ["linerplan", *arguments])
    )
