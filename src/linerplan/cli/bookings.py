"""The command that makes demand from bookings."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import linerplan
from linerplan.cli import options as o
from linerplan.cli.run import deliver, doubts_only_on_failure


def import_bookings(
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Shipments, one a row: CSV files or workbooks.")],
    out: o.ImportedCase,
    rates: Annotated[list[Path] | None, Option(metavar="FILE", help="A rate sheet. Repeatable.")] = None,
    start: Annotated[str | None, Option("--from", metavar="DATE", help="The first day to count.")] = None,
    end: Annotated[str | None, Option("--to", metavar="DATE", help="The last day to count.")] = None,
    by_contract: Annotated[bool, Option("--by-contract", help="Give each contract rows of its own.")] = False,
    replace: Annotated[bool, Option("--replace", help="Replace a demand that has rows. A copy is kept.")] = False,
    headers: o.Headers = None, json: o.Json = False, encoding: o.Encoding = None, decimal: o.Decimal = None,
) -> None:  # fmt: skip
    """Make a case's weekly demand from bookings and rates."""
    with doubts_only_on_failure():
        result = linerplan.import_bookings(
            files, out, rates=rates, start=start, end=end, by_contract=by_contract, replace=replace,
            headers=headers, encoding=encoding, decimal=decimal,
        )  # fmt: skip
    deliver(result, json, None)
