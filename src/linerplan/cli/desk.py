"""The command that starts the desk, whose libraries are an extra."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from linerplan.cli import options as o
from linerplan.cli.run import say
from linerplan.errors import refuse

_NEEDED = ("starlette", "uvicorn", "python_multipart", "platformdirs", "filelock")


def desk(
    case: Annotated[str | None, Argument(metavar="[CASE]", help="A case to open. It is never written to.")] = None,
    port: Annotated[int, Option(metavar="N", min=0, max=65535, help="To listen on.", show_default="a free one")] = 0,
    folder: Annotated[Path | None, Option(metavar="PATH", help="Where edits and runs are kept.")] = None,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
    encoding: o.Encoding = None, decimal: o.Decimal = None,
) -> None:  # fmt: skip
    """Open the planning desk in the browser."""
    if not all(map(find_spec, _NEEDED)):
        raise refuse(
            "the desk needs the extra linerplan[desk], which is not installed",
            'In the folder that you installed linerplan from, run: pip install ".[desk]"',
        )
    from linerplan.desk.server import serve

    serve(case, folder, port, say, browse=not no_browser, encoding=encoding, decimal=decimal)
