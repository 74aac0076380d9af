"""Every function that takes a case also takes its path."""

import os

from linerplan.api.record import warn
from linerplan.case.schema import Case
from linerplan.errors import InputError, refuse
from linerplan.files.read import read_tables

CaseOrPath = Case | str | os.PathLike[str]


def as_case(given: CaseOrPath) -> Case:
    """The case itself, or the one in a folder, a workbook or `example:NAME`."""
    if isinstance(given, Case):
        return given
    if not isinstance(given, str | os.PathLike):
        raise refuse(
            f"a case is needed, but a value of type {type(given).__name__} was given",
            "Give a Case, the path of its folder or workbook, or example:NAME.",
        )
    reading = read_tables(os.fspath(given), None, None)
    if reading.has_errors:
        raise InputError(*reading.problems)
    return warn(reading.case, reading.problems)
