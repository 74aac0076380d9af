"""A result as CSV files, one for each table."""

from linerplan.files.output.atomic import csv_bytes
from linerplan.plan.result import Result
from linerplan.report.registry import tables_of
from linerplan.report.tables import MARK, Marked, Table


def csv_files(result: Result) -> dict[str, bytes]:
    return {f"{table.name}.csv": _csv(table) for table in tables_of(result)}


def _csv(table: Table) -> bytes:
    rows = (
        [f"{MARK}{value:.15g}" if isinstance(value, Marked) else value for value in row]
        for row in table.rows
    )
    return csv_bytes([[column.name for column in table.columns], *rows])
