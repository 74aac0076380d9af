"""The table `headers`, in which the user says what the headers of their own files mean."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping

from linerplan.case.columns import Column, squash
from linerplan.case.import_schema import AS_TYPED
from linerplan.case.schema import SETTINGS, TABLES, Case, Meaning
from linerplan.errors import Problem, suggest
from linerplan.files.containers.sources import table_named
from linerplan.files.tables.headers import Headers, header_key

SCHEDULES = "schedules"
"""The name in `headers` for the files of import-schedules."""
_SINGULARS = {"booking": "bookings", "rate": "rates", "schedule": SCHEDULES}


def table_meant(row: Meaning) -> str:
    """A row may name its table as the file or sheet does, as `fleet` does `vessels`."""
    return table_named(row.table) or _SINGULARS.get(squash(row.table), squash(row.table))


def meanings_for(rows: Iterable[Meaning], *tables: str) -> dict[str, str]:
    """By `header_key`, the column that a header means. It is blank for one to pass over."""
    return {header_key(x.header): x.column or "" for x in rows if table_meant(x) in tables}


def columns_to_mean(table: str) -> Mapping[str, Column]:
    """What a header of this table can be said to mean. The name of a setting counts as a header."""
    if table in (SCHEDULES, "calls"):
        voyages = TABLES["voyages"].columns
        more = voyages if table == SCHEDULES else {x: voyages[x] for x in ("ship", "voyage")}
        return more | TABLES["calls"].columns
    return AS_TYPED[table].columns | (SETTINGS if table == "settings" else {})


def row_of_headers(table: str, header: str, column: str) -> str:
    """As it would be typed into headers.csv."""
    csv.writer(text := io.StringIO(), lineterminator="").writerow((table, header, column))
    return f"`{text.getvalue()}`"


def if_misread(table: str, header: str, column: str) -> str:
    """The remedy for a header that may mean this other column."""
    return f"If that is wrong, add the row {row_of_headers(table, header, column)} to the table headers."


def meaning_faults(case: Case) -> Iterator[Problem]:
    tables = [name for name in (*AS_TYPED, SCHEDULES) if name != "headers"]
    types = [kind.box_type for kind in case.box_types]
    first: dict[tuple[str, str], Meaning] = {}
    for row in case.headers:
        if (table := table_meant(row)) not in tables:
            fault = f"'{row.table}' is not a table"
            yield case.problem("headers", row, "table", fault, suggest(row.table, tables))
            continue
        columns = columns_to_mean(table)
        if row.column and not Headers(columns, types, any_type=True).read(row.column):
            fault = f"'{row.column}' is not a column of {table}"
            yield case.problem("headers", row, "column", fault, suggest(row.column, columns))
        earlier = first.setdefault((table, header_key(row.header)), row)
        if earlier.column != row.column:
            fault = f"'{row.header}' has another meaning in row {earlier.row}"
            yield case.problem("headers", row, "header", fault, "Keep one row.")


def unmet_meanings(case: Case) -> Iterator[Problem]:
    """A row may be for another file of its kind, so it is doubted only beside an unknown header."""
    for row in case.headers:
        table = table_meant(row)
        taken, meanings = case.taken_headers.get(table, ()), meanings_for(case.headers, table)
        unknown = [x.text for x in taken if not x.column and header_key(x.text) not in meanings]
        is_met = table == "settings" or any(
            header_key(x.text) == header_key(row.header) for x in taken
        )
        if unknown and not is_met:
            fault = f"{case.sources[table]} has no header '{row.header}'"
            remedy = suggest(row.header, unknown)
            yield case.problem("headers", row, "header", fault, remedy, is_error=False)


def lasting_meanings(case: Case) -> tuple[Meaning, ...]:
    """The rows to save. A case is saved under our own names, which no row may then turn aside."""
    return tuple(
        row
        for row in case.headers
        if (table := table_meant(row)) not in TABLES
        or header_key(row.header) not in map(header_key, columns_to_mean(table))
    )
