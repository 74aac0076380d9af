"""A command that linerplan does not have. A test loads it into new processes as `sitecustomize`."""

from dataclasses import replace
from typing import Literal

import linerplan
from linerplan.commands import options as o
from linerplan.commands.catalogue import COMMANDS
from linerplan.commands.types import Command, Option, Pairs


def recover(case, *, late=None, on_time=0.9, tries=None, pace="slow", skip=(), **search):
    """A plan that says what it was asked."""
    asked = f"late {late}, on time {on_time}, tries {tries}, pace {pace}, skip {skip}"
    return replace(linerplan.solve(case, **search), warnings=(asked,))


linerplan.recover = recover
COMMANDS["recover"] = Command("recover", "Bring late ships back to their timetables.", [
    o.CASE,
    Option("--late SHIP=DAYS", Pairs, "A ship that is behind.", label="Late ships"),
    Option("--on-time SHARE", float, "Of all calls.", default=0.9, max=1, label="Share on time"),
    Option("--tries N", int, "For each ship.", min=1, label="Tries"),
    Option("--pace", Literal["slow", "fast"], "Of catching up.", default="slow", label="Pace"),
    Option("--omit PORT", list[str], "A call to leave out.", keyword="skip", label="Ports to omit"),
    *o.CHANGES, *o.OUTPUTS, *o.SEARCH, *o.READING,
], label="Catch up after delays")  # fmt: skip
