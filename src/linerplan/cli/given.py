"""What was typed after a command's name."""

from collections.abc import Mapping, Sequence
from typing import Any

from linerplan.commands.types import Command, Option, Pairs
from linerplan.errors import refuse


class Given:
    def __init__(self, command: Command, typed: Mapping[str, Any]) -> None:
        self.command, self._typed = command, typed
        self._options = {option.name: option for option in command.options}

    def __getitem__(self, name: str) -> Any:
        """None if the command has no such option."""
        option, value = self._options.get(name), self._typed.get(name)
        return _pairs(option, value) if option and option.kind is dict else value

    def without(self, *names: str) -> dict[str, Any]:
        """The other options, as keyword arguments."""
        return {name: self[name] for name in self._options if name not in names}


def _pairs(option: Option, texts: Sequence[str] | None) -> Pairs:
    """Split each TARGET=VALUE at the first `=` outside the target's brackets."""
    found: Pairs = {}
    for text in texts or ():
        bracketed = "[" in text.partition("=")[0] and "]=" in text.replace("] =", "]=")
        target, sign, value = text.replace("] =", "]=").partition("]=" if bracketed else "=")
        if not sign:
            remedy = f"Write {option.usage.partition('=')[0]}=VALUE."
            raise refuse(f"{option.flag} {text} has no '='", remedy)
        target = target.strip() + "]" * bracketed
        if target in found and option.flag != "--set":
            raise refuse(f"{option.flag} names {target} twice", "Give it once.")
        found.pop(target, None)  # The last setting of a target applies last.
        found[target] = value
    return found
