"""The commands that read and write carriers' schedules."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import linerplan
from linerplan.cli import options as o
from linerplan.cli.run import deliver, doubts_only_on_failure, say


def import_schedules(
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Workbooks, CSV files or DCSA replies.")],
    out: o.ImportedCase,
    start: Annotated[str | None, Option("--from", metavar="DATE", help="Leave out voyages that end before it.")] = None,
    headers: o.Headers = None, json: o.Json = False, encoding: o.Encoding = None,
) -> None:  # fmt: skip
    """Make or update a case from carriers' schedules."""
    with doubts_only_on_failure():
        result = linerplan.import_schedules(
            files, out, start=start, encoding=encoding, headers=headers
        )
    deliver(result, json, None)


def export_schedules(
    plan: Annotated[Path, Argument(metavar="PLAN", help="A weekly plan, saved as JSON.")],
    start: Annotated[str, Option("--from", metavar="DATE", help="The first day on which a voyage may begin.")],
    weeks: Annotated[int, Option(metavar="N", help="Each service has a voyage for each week.")],
    out: Annotated[list[Path], Option(metavar="FILE", help=".json (DCSA), .xlsx, .csv or .ics. Repeatable.")],
    carrier: Annotated[str, Option(metavar="CODE", help="The line's SMDG code, for DCSA.")] = "XXX",
) -> None:  # fmt: skip
    """Write a plan's dated voyages, to publish."""
    for path in out:
        linerplan.export_schedules(plan, path, start=start, weeks=weeks, carrier=carrier)
        say(f"Saved {path}")
