"""The terminal's commands, made from their declarations."""

from inspect import Parameter, Signature
from typing import Annotated, Any

import typer

import linerplan
from linerplan.cli.given import Given
from linerplan.cli.handlers import HANDLERS, run_on_case
from linerplan.commands.catalogue import COMMANDS
from linerplan.commands.types import Command, Option

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _version(asked: bool) -> None:
    if asked:
        print(f"linerplan {linerplan.__version__}")
        raise typer.Exit


@app.callback()
def about(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Plan a container line's port calls, cargo and empties together, for the most profit.

    Try: linerplan solve example:six-ports
    """


def _parameter(option: Option) -> Parameter:
    """To typer, a default of `...` means that a value is required."""
    if option.flag.startswith("--"):
        default = ... if option.required else [] if option.kind is dict else option.unset
        info = typer.Option(
            default, option.flag, metavar=option.usage.partition(" ")[2] or None, help=option.help,
            min=option.min, max=option.max, show_default=option.shown_default or True,
        )  # fmt: skip
    else:
        default = option.unset if option.usage.startswith("[") else ...
        info = typer.Argument(default, metavar=option.usage, help=option.help)
    typed_as = list[str] if option.kind is dict else option.type
    return Parameter(option.name, Parameter.KEYWORD_ONLY, default=info, annotation=typed_as)


def _add(command: Command) -> None:
    def handle(**typed: Any) -> None:
        HANDLERS.get(command.name, run_on_case)(Given(command, typed))

    # typer learns a command's options from the signature of its function.
    handle.__signature__ = Signature([*map(_parameter, command.options)])  # type: ignore[attr-defined]
    app.command(command.name, help=command.help)(handle)


for _command in COMMANDS.values():
    _add(_command)
