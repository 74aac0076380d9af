"""The declared commands that the desk offers: the fields of their form, and what it may send."""

from pathlib import Path
from typing import Any, Literal, get_args

from pydantic import Field, create_model

from linerplan.commands.catalogue import COMMANDS
from linerplan.commands.types import Command, Option

_OFFERED = [command for command in COMMANDS.values() if command.label]
_CONTROLS = {
    bool: "tick", int: "whole", float: "number", str: "text", Literal: "choice", list: "list",
    dict: "pairs", Path: "plan",
}  # fmt: skip
"""For each type of option, the name of its control in `static/controls.js`."""


def _field(option: Option) -> dict[str, Any]:
    shown = ("name", "label", "placeholder", "default", "min", "max", "ticked")
    return {name: getattr(option, name) for name in shown} | {
        "control": "tick" if option.ticked else _CONTROLS[option.kind],
        "choices": get_args(option.type) if option.kind is Literal else (),
    }


FORMS = [
    {"name": c.name, "label": c.label, "fields": [_field(o) for o in c.options if o.label]}
    for c in _OFFERED
]


def asked_options(command: Command) -> list[Option]:
    """Those whose values the page sends. It never sends a path, but names the run of a plan."""
    return [option for option in command.options if option.label and option.type is not Path]


def _checked(option: Option) -> Any:
    allowed = Literal[option.ticked] if option.ticked else option.type
    allowed = allowed | None if option.unset is None else allowed
    return allowed, Field(option.unset, ge=option.min, le=option.max)


_NAME: Any = Literal[*(command.name for command in _OFFERED)]
_FIELDS = {option.name: _checked(option) for c in _OFFERED for option in asked_options(c)}
Asked: Any = create_model("Asked", command=(_NAME, ...), **_FIELDS)
"""A command, and a value for each option of any command. Those that it lacks are ignored."""
