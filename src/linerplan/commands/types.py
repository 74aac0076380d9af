"""What a declaration can say of a command and of its options."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, get_origin

import linerplan

Pairs = dict[str, str]
"""In the terminal, a repeatable `--flag KEY=VALUE`."""


@dataclass(frozen=True)
class Option:
    usage: str
    """As help shows it: `--seed N`, `--fresh`, an argument `CASE`, or an optional one `[CASE]`."""
    type: Any
    help: str
    _: KW_ONLY
    keyword: str | None = None
    """The public function's name for it, where that is not the flag's."""
    default: Any = None
    shown_default: str | None = None
    required: bool = False
    min: int | None = None
    max: int | None = None
    is_input: bool = False
    """It names a file that `--out` must not overwrite."""
    label: str | None = None
    """In the desk's form for a run. The desk offers only options that have one."""
    placeholder: str | None = None
    ticked: str | None = None
    """The desk offers only this value, as a box to tick."""

    @property
    def flag(self) -> str:
        return self.usage.partition(" ")[0]

    @property
    def name(self) -> str:
        return self.keyword or self.flag.strip("-[]").replace("-", "_").lower()

    @property
    def kind(self) -> Any:
        """Its type, less that of any items: `list` for `list[str]`."""
        return get_origin(self.type) or self.type

    @property
    def unset(self) -> Any:
        """Its value when it is not given."""
        return self.kind() if self.kind in (bool, list, dict) else self.default


@dataclass(frozen=True)
class Command:
    name: str
    """It calls the public function of this name, with `_` for `-`."""
    help: str
    options: list[Option]
    _: KW_ONLY
    label: str | None = None
    """In the desk's form for a run. The desk offers only commands that have one."""
    is_dated: bool = False
    """Its plan has a cost over some days, rather than a weekly profit."""

    def takes(self, name: str) -> bool:
        return any(option.name == name for option in self.options)

    def call(self, *arguments: Any, **options: Any) -> Any:
        return getattr(linerplan, self.name.replace("-", "_"))(*arguments, **options)
