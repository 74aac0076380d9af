"""The table `headers`, in which the user says what the headers of their own files mean."""

from collections.abc import Iterable

from linerplan.case.schema import Meaning
from linerplan.files.headers import header_key, squash
from linerplan.files.sources import table_named


def table_meant(row: Meaning) -> str:
    """A row may name its table as the file or sheet does, as `fleet` does `vessels`."""
    return table_named(row.table) or squash(row.table)


def meanings_for(rows: Iterable[Meaning], table: str) -> dict[str, str]:
    """By `header_key`, the column that a header means. It is blank for one to pass over."""
    return {header_key(x.header): x.column or "" for x in rows if table_meant(x) == table}
